//! The C ABI of cpgd. Each function converts its arguments and calls the library.
//!
//! The comments on public items become include/cpgd.h.
//!
//! # Safety
//!
//! All functions share one contract, which the top of the header spells out: a pointer is null, or
//! is valid for as many elements as its comment says, for as long as its comment says.

#![no_std]
#![deny(missing_docs)]
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

#[cfg(any(feature = "std", test))]
extern crate std;

mod call;
mod handle;
mod tagged;

// The header lists the functions in this order.
mod version;

mod error;

mod views;

mod control;

mod kernel;

mod geometry;

mod observation;

mod callbacks;

mod problem;

mod guards;

mod certificate;

mod solver;

mod descent;

#[cfg(feature = "std")]
mod owned;

#[cfg(feature = "std")]
pub use owned::*;
pub use {
    callbacks::*, certificate::*, control::*, descent::*, error::*, geometry::*, guards::*,
    kernel::*, observation::*, problem::*, solver::*, version::*, views::*,
};

/// cbindgen:ignore
// Without `std` a static library builds only with `panic = "abort"`, so nothing can unwind into C.
#[cfg(all(not(feature = "std"), panic = "abort"))]
mod bare {
    unsafe extern "C" {
        safe fn abort() -> !;
    }

    #[panic_handler]
    fn panic(_: &core::panic::PanicInfo) -> ! {
        abort()
    }
}
