//! The checks on one pointer or length from C, and the place for a result.

use crate::error::{CPGD_ERROR_POINTER, CPGD_ERROR_TOO_LARGE};
use crate::failure::{Failure, Result};

pub(crate) fn check_pointer<T>(name: &'static str, pointer: *const T) -> Result<()> {
    if pointer.is_null() {
        return Err(Failure::argument(CPGD_ERROR_POINTER, name, "is NULL"));
    }
    if !pointer.is_aligned() {
        return Err(Failure::argument(CPGD_ERROR_POINTER, name, "is misaligned"));
    }
    Ok(())
}

/// Returns `len` if an array of that many `T` can exist. Sizes are computed with saturation, so one
/// that overflowed fails here.
pub(crate) fn check_len<T>(name: &'static str, len: usize) -> Result<usize> {
    if len > isize::MAX as usize / size_of::<T>() {
        let fault = "would be larger than the address space";
        return Err(Failure::argument(CPGD_ERROR_TOO_LARGE, name, fault));
    }
    Ok(len)
}

/// Returns `len` if a workspace of that many doubles can exist.
pub(crate) fn check_workspace_len(len: usize) -> Result<usize> {
    check_len::<f64>("the workspace", len)
}

/// The doubles in `count` points of `dimension` axes.
pub(crate) fn points_len(dimension: usize, count: usize) -> usize {
    dimension.saturating_mul(2).saturating_mul(count)
}

pub(crate) unsafe fn borrow<'a, T>(name: &'static str, pointer: *const T) -> Result<&'a T> {
    check_pointer(name, pointer)?;
    Ok(unsafe { &*pointer })
}

/// A place for one result, checked before the work and written after it.
pub(crate) struct Out<T>(*mut T);

impl<T> Out<T> {
    pub(crate) unsafe fn new(name: &'static str, pointer: *mut T) -> Result<Self> {
        check_pointer(name, pointer)?;
        Ok(Self(pointer))
    }

    /// Writes the result. It cannot fail, and returns the `Ok` with which a call ends.
    pub(crate) fn set(self, value: T) -> Result<()> {
        // SAFETY: the caller of `new` vouched for the pointer.
        unsafe { self.0.write(value) };
        Ok(())
    }
}
