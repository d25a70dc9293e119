//! Each function that allocates gives the bits of the Rust call that it stands for.
#![cfg(feature = "std")]

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

mod fit;
mod mixture;
mod proof;
mod real_data;
mod solve;
mod source;

use cpgd_capi::cpgd_string_free;
use std::ffi::{CStr, c_char};

unsafe fn take(json: *mut c_char) -> String {
    unsafe {
        let text = CStr::from_ptr(json).to_str().unwrap().to_owned();
        cpgd_string_free(json);
        text
    }
}
