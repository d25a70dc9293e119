//! The part that allocates: solutions, mixtures and fits.

mod text;

mod solution;

mod mixture;

mod scores;

mod fit;

pub use {fit::*, mixture::*, scores::*, solution::*, text::*};

use std::boxed::Box;

fn boxed<T>(value: T) -> *mut T {
    Box::into_raw(Box::new(value))
}

unsafe fn release<T>(pointer: *mut T) {
    if !pointer.is_null() {
        drop(unsafe { Box::from_raw(pointer) });
    }
}
