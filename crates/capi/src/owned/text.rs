//! Strings in both directions.

use crate::call::Call;
use crate::error::CPGD_ERROR_TEXT;
use crate::failure::{Failure, Result};
use crate::pointer::check_pointer;
use core::ffi::{CStr, c_char};
use std::ffi::CString;
use std::string::String;
use std::vec::Vec;

/// Releases a string from one of the X_to_json functions. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_string_free(string: *mut c_char) {
    if !string.is_null() {
        drop(unsafe { CString::from_raw(string) });
    }
}

/// Hands the text of a file to C, which releases it with `cpgd_string_free`.
pub(super) fn json_for_c(json: &str) -> Result<*mut c_char> {
    Ok(c_string("json", json)?.into_raw())
}

fn c_string(name: &'static str, text: &str) -> Result<CString> {
    let fault = "holds a NUL, which a C string cannot";
    CString::new(text).map_err(|_| Failure::argument(CPGD_ERROR_TEXT, name, fault))
}

fn utf8<'a>(name: &'static str, bytes: &'a [u8]) -> Result<&'a str> {
    str::from_utf8(bytes).map_err(|_| Failure::argument(CPGD_ERROR_TEXT, name, "is not UTF-8"))
}

impl Call {
    pub(super) unsafe fn json<'a>(&mut self, json: *const c_char, len: usize) -> Result<&'a str> {
        let bytes = unsafe { self.input("json", json.cast(), len)? };
        utf8("json", bytes)
    }

    /// The names of `dimension` columns, or `None` for NULL.
    pub(super) unsafe fn columns(
        &mut self,
        columns: *const *const c_char,
        dimension: usize,
    ) -> Result<Option<Vec<String>>> {
        if columns.is_null() {
            return Ok(None);
        }
        let pointers = unsafe { self.input("columns", columns, dimension)? };

        let mut names = Vec::new();
        for &pointer in pointers {
            check_pointer("a name in columns", pointer)?;
            let bytes = unsafe { CStr::from_ptr(pointer) }.to_bytes();
            names.push(utf8("a name in columns", bytes)?.into());
        }
        Ok(Some(names))
    }
}

/// An array of C strings.
pub(super) struct Strings {
    /// Keeps alive what `pointers` point at.
    _owners: Vec<CString>,
    pub(super) pointers: Vec<*const c_char>,
}

impl Strings {
    pub(super) fn new(name: &'static str, texts: &[String]) -> Result<Self> {
        let mut owners = Vec::new();
        for text in texts {
            owners.push(c_string(name, text)?);
        }

        Ok(Self {
            pointers: owners.iter().map(|text| text.as_ptr()).collect(),
            _owners: owners,
        })
    }
}
