//! Values on the heap that C holds until it releases them.

use std::boxed::Box;

/// Hands `value` to C.
pub(super) fn boxed<T>(value: T) -> *mut T {
    Box::into_raw(Box::new(value))
}

/// Takes back and drops a value from `boxed`. NULL is allowed.
pub(super) unsafe fn release<T>(pointer: *mut T) {
    if !pointer.is_null() {
        drop(unsafe { Box::from_raw(pointer) });
    }
}
