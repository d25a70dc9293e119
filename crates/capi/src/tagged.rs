//! Structs that start with their size, so that they can grow at their end.
//!
//! A caller built on an older header has shorter structs. Only the first `size` bytes of one are
//! read or written.

use crate::call::Call;
use crate::error::{CPGD_ERROR_STRUCT_SIZE, cpgd_code};
use crate::failure::{Failure, Result};
use crate::pointer::check_pointer;
use core::ptr::{copy, null_mut};

/// # Safety
///
/// The type is `repr(C)`, its first field is `size: usize`, and any bits are valid in every field.
/// A field added later must not start inside the padding at the end of an earlier version.
pub(crate) unsafe trait Tagged: Copy {}

fn check_size<T>(name: &'static str, size: usize) -> Result<usize> {
    if size == 0 || !size.is_multiple_of(size_of::<usize>()) {
        let fault = "has a `size` that is not sizeof the struct";
        return Err(Failure::argument(CPGD_ERROR_STRUCT_SIZE, name, fault));
    }
    if size > size_of::<T>() {
        let fault = "has a `size` that is too large: it is not set, \
                     or the library is older than the header";
        return Err(Failure::argument(CPGD_ERROR_STRUCT_SIZE, name, fault));
    }
    Ok(size)
}

/// The `size` field of the caller's struct, once it is checked.
unsafe fn size_at<T: Tagged>(name: &'static str, pointer: *const T) -> Result<usize> {
    check_pointer(name, pointer)?;
    let size = unsafe { pointer.cast::<usize>().read() };
    check_size::<T>(name, size)
}

/// The caller's fields over the defaults. NULL gives the defaults alone.
pub(crate) unsafe fn read<T: Tagged + Default>(name: &'static str, pointer: *const T) -> Result<T> {
    let mut value = T::default();
    if !pointer.is_null() {
        let size = unsafe { size_at(name, pointer)? };
        unsafe { copy(pointer.cast::<u8>(), (&raw mut value).cast(), size) };
    }
    Ok(value)
}

/// Writes the defaults into a caller's struct of `size` bytes.
pub(crate) unsafe fn init<T: Tagged + Default>(pointer: *mut T, size: usize) -> cpgd_code {
    unsafe {
        Call::run(null_mut(), |_| {
            check_pointer("settings", pointer)?;
            let size = check_size::<T>("settings", size)?;

            TaggedOut { pointer, size }.set(T::default())
        })
    }
}

/// A place for as much of a result as the caller has room for.
pub(crate) struct TaggedOut<T> {
    pointer: *mut T,
    size: usize,
}

impl<T: Tagged> TaggedOut<T> {
    pub(crate) unsafe fn new(name: &'static str, pointer: *mut T) -> Result<Self> {
        let size = unsafe { size_at(name, pointer)? };
        Ok(Self { pointer, size })
    }

    /// Whether the caller's struct is long enough to have the field at `offset`.
    #[cfg(feature = "std")]
    pub(crate) fn has_field(&self, offset: usize) -> bool {
        offset < self.size
    }

    /// Writes the result, with the caller's `size`. It cannot fail, and returns the `Ok` with which
    /// a call ends.
    pub(crate) fn set(self, value: T) -> Result<()> {
        let bytes = (&raw const value).cast::<u8>();
        // SAFETY: the caller vouched for `size` bytes, which are no more than those of `value`.
        unsafe {
            copy(bytes, self.pointer.cast(), self.size);
            self.pointer.cast::<usize>().write(self.size);
        }
        Ok(())
    }
}
