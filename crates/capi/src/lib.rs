//! The C ABI of cpgd. Each function converts its arguments and calls the library.
//!
//! The comments on public items become include/cpgd.h.
//!
//! A function that can fail runs its body inside `Call::run`, which turns a failure or a panic into
//! a code. The body turns each pointer into a checked reference, and the `Call` refuses an array
//! that is written if it overlaps another. Then the body calls the library, and writes the result
//! last. Of several bad arguments, the one reported is the first that the body checks.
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

// What every function shares. C sees none of it.
mod call;
mod failure;
mod handle;
mod pointer;
mod tagged;

// The header lists the functions in this order, which the blank lines keep rustfmt from sorting.
mod version;

mod error;

mod views;

mod defaults;

mod status;

mod control;

mod kernel;

mod geometry;

mod domain;

mod order;

mod callbacks;

mod observation;

mod problem;

mod evaluate;

mod guards;

mod enclosures;

mod diagnostics;

mod gap;

mod certificate;

mod uniqueness;

mod solver;

mod descent;

mod cesaro;

mod likelihood_bound;

#[cfg(feature = "std")]
mod owned;

#[cfg(all(test, feature = "std"))]
mod variants;

#[cfg(feature = "std")]
pub use owned::*;
pub use {
    callbacks::*, certificate::*, cesaro::*, control::*, defaults::*, descent::*, diagnostics::*,
    domain::*, enclosures::*, error::*, evaluate::*, gap::*, geometry::*, guards::*, kernel::*,
    likelihood_bound::*, observation::*, order::*, problem::*, solver::*, status::*, uniqueness::*,
    version::*, views::*,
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
