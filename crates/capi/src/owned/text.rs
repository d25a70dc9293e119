//! Strings in both directions.

use crate::call::{Call, check_pointer};
use crate::error::*;
use core::ffi::{CStr, c_char};
use std::{ffi::CString, string::String, vec::Vec};

/// Releases a string from one of the X_to_json functions. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_string_free(string: *mut c_char) {
    if !string.is_null() {
        drop(unsafe { CString::from_raw(string) });
    }
}

pub(super) fn c_string(name: &'static str, text: &str) -> Result<CString> {
    CString::new(text).map_err(|_| {
        Failure::Argument(
            CPGD_ERROR_TEXT,
            name,
            "holds a NUL, which a C string cannot",
        )
    })
}

fn utf8<'a>(name: &'static str, bytes: &'a [u8]) -> Result<&'a str> {
    str::from_utf8(bytes).map_err(|_| Failure::Argument(CPGD_ERROR_TEXT, name, "is not UTF-8"))
}

impl Call {
    pub(super) unsafe fn json<'a>(&mut self, json: *const c_char, len: usize) -> Result<&'a str> {
        utf8("json", unsafe { self.input("json", json.cast(), len)? })
    }

    pub(super) unsafe fn columns(
        &mut self,
        names: *const *const c_char,
        d: usize,
    ) -> Result<Option<Vec<String>>> {
        let read = |&name| {
            check_pointer("a name in columns", name)?;
            Ok(utf8(
                "a name in columns",
                unsafe { CStr::from_ptr(name) }.to_bytes(),
            )?
            .into())
        };
        (!names.is_null())
            .then(|| {
                unsafe { self.input("columns", names, d)? }
                    .iter()
                    .map(read)
                    .collect()
            })
            .transpose()
    }
}

/// An array of C strings.
pub(super) struct Strings {
    _owners: Vec<CString>,
    pub(super) pointers: Vec<*const c_char>,
}

impl Strings {
    pub(super) fn new(name: &'static str, texts: &[String]) -> Result<Self> {
        let owners = texts
            .iter()
            .map(|text| c_string(name, text))
            .collect::<Result<Vec<_>>>()?;
        Ok(Self {
            pointers: owners.iter().map(|text| text.as_ptr()).collect(),
            _owners: owners,
        })
    }
}
