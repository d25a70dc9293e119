//! The version of the header, and of the library that is linked.

use core::ffi::c_char;

/// The version of this header, as major * 1000000 + minor * 1000 + patch.
pub const CPGD_VERSION_NUMBER: u32 = 1000;

/// The version of the linked library, in the form of CPGD_VERSION_NUMBER.
#[unsafe(no_mangle)]
pub extern "C" fn cpgd_version_number() -> u32 {
    CPGD_VERSION_NUMBER
}

/// The version of the linked library, such as "1.2.3". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn cpgd_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[test]
fn the_number_is_the_version_of_the_package() {
    let major: u32 = env!("CARGO_PKG_VERSION_MAJOR").parse().unwrap();
    let minor: u32 = env!("CARGO_PKG_VERSION_MINOR").parse().unwrap();
    let patch: u32 = env!("CARGO_PKG_VERSION_PATCH").parse().unwrap();

    let number = major * 1_000_000 + minor * 1000 + patch;
    assert_eq!(CPGD_VERSION_NUMBER, number);
}
