//! Structs that start with their size, and settings that may be left at their default.

use crate::call::{call, check_pointer};
use crate::error::*;
use core::ptr::{copy, null_mut};

/// # Safety
///
/// The type is `repr(C)`, its first field is `size: usize`, and any bits are valid in every field.
/// A field added later must not start inside the padding at the end of an earlier version.
pub(crate) unsafe trait Tagged: Copy {}

fn check_size<T>(name: &'static str, size: usize) -> Result<usize> {
    let fault = if size == 0 || !size.is_multiple_of(size_of::<usize>()) {
        "has a `size` that is not sizeof the struct"
    } else if size > size_of::<T>() {
        "has a `size` that is too large: it is not set, or the library is older than the header"
    } else {
        return Ok(size);
    };
    Err(Failure::Argument(CPGD_ERROR_STRUCT_SIZE, name, fault))
}

unsafe fn size_at<T: Tagged>(name: &'static str, pointer: *const T) -> Result<usize> {
    check_pointer(name, pointer)?;
    check_size::<T>(name, unsafe { pointer.cast::<usize>().read() })
}

/// The caller's fields over the defaults.
pub(crate) unsafe fn read<T: Tagged + Default>(name: &'static str, pointer: *const T) -> Result<T> {
    let mut value = T::default();
    if !pointer.is_null() {
        unsafe {
            copy(
                pointer.cast::<u8>(),
                (&raw mut value).cast(),
                size_at(name, pointer)?,
            )
        };
    }
    Ok(value)
}

pub(crate) unsafe fn init<T: Tagged + Default>(pointer: *mut T, size: usize) -> cpgd_code {
    unsafe {
        call(null_mut(), |_| {
            check_pointer("settings", pointer)?;
            TaggedOut {
                pointer,
                size: check_size::<T>("settings", size)?,
            }
            .set(T::default())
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
        Ok(Self {
            pointer,
            size: unsafe { size_at(name, pointer)? },
        })
    }

    pub(crate) fn set(self, value: T) -> Result<()> {
        // SAFETY: the caller vouched for `size` bytes, which are no more than those of `value`.
        unsafe {
            copy(
                (&raw const value).cast::<u8>(),
                self.pointer.cast(),
                self.size,
            );
            self.pointer.cast::<usize>().write(self.size);
        }
        Ok(())
    }
}

/// A field of the settings, which is `None` at CPGD_DEFAULT. Any other bad value, NaN too, goes on
/// to be refused.
pub(crate) fn number(value: f64) -> Option<f64> {
    (value != -1.0).then_some(value)
}

pub(crate) fn count(name: &'static str, value: i64) -> Result<Option<usize>> {
    match value {
        -1 => Ok(None),
        ..0 => Err(invalid(name, value as f64, "at least 0, or CPGD_DEFAULT")),
        _ => Ok(Some(usize::try_from(value).unwrap_or(usize::MAX))),
    }
}

pub(crate) fn flag(name: &'static str, value: i32) -> Result<Option<bool>> {
    match value {
        -1 => Ok(None),
        0 | 1 => Ok(Some(value == 1)),
        _ => Err(invalid(name, value.into(), "0, 1 or CPGD_DEFAULT")),
    }
}

pub(crate) fn step_sizes(alpha: f64, beta: f64) -> Result<Option<(f64, f64)>> {
    match (number(alpha), number(beta)) {
        (None, Some(_)) => Err(invalid("alpha", alpha, "given, because beta is")),
        (Some(_), None) => Err(invalid("beta", beta, "given, because alpha is")),
        (alpha, beta) => Ok(alpha.zip(beta)),
    }
}

/// The variant that a constant names, where the constants count from 0 in the order of `variants`.
pub(crate) fn variant<T: Copy>(name: &'static str, value: i32, variants: &[T]) -> Result<T> {
    usize::try_from(value)
        .ok()
        .and_then(|i| variants.get(i).copied())
        .ok_or(Failure::Enum(name, value))
}

/// Calls a method of a builder only for a value that was given.
pub(crate) trait Given: Sized {
    fn given<V>(self, value: Option<V>, set: impl FnOnce(Self, V) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<T> Given for T {}
