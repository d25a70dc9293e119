//! One call from C: its arrays kept apart, its failure reported, and its panic caught.

use crate::error::{CPGD_OK, cpgd_code, cpgd_error};
use crate::failure::{Failure, Result};
use crate::pointer::{check_len, check_pointer, check_workspace_len, points_len};
use core::slice;

/// The most arrays and handles that one call can borrow. It is fixed because the core cannot
/// allocate; a function that takes more must raise it.
const MAX_CLAIMS: usize = 8;

/// What a call does with the memory of an argument.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Access {
    #[default]
    Read,
    Write,
}

/// The bytes of one argument, from the address `start` up to `end`.
#[derive(Clone, Copy, Default)]
struct Claim {
    name: &'static str,
    start: usize,
    end: usize,
    access: Access,
}

impl Claim {
    fn clashes_with(&self, other: &Self) -> bool {
        let overlap = self.start < other.end && other.start < self.end;
        overlap && (self.access == Access::Write || other.access == Access::Write)
    }
}

/// The arrays that a call has borrowed. C allows `f(x, x)`, and Rust's references do not.
#[derive(Default)]
pub(crate) struct Call {
    claims: [Claim; MAX_CLAIMS],
    count: usize,
}

impl Call {
    /// Runs `body`, and turns its failure into a code and a report in `error`.
    pub(crate) unsafe fn run(
        error: *mut cpgd_error,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> cpgd_code {
        let Err(failure) = catch_panic(|| body(&mut Self::default())) else {
            return CPGD_OK;
        };

        let report = failure.report();
        if !error.is_null() {
            unsafe { error.write_unaligned(report) };
        }
        report.code
    }

    /// Records that the call uses `len` elements from `start`, unless an earlier claim forbids it.
    pub(crate) fn claim<T>(
        &mut self,
        name: &'static str,
        start: *const T,
        len: usize,
        access: Access,
    ) -> Result<()> {
        check_pointer(name, start)?;
        let bytes = check_len::<T>(name, len)? * size_of::<T>();
        let claim = Claim {
            name,
            start: start.addr(),
            end: start.addr().saturating_add(bytes),
            access,
        };

        for earlier in &self.claims[..self.count] {
            if claim.clashes_with(earlier) {
                return Err(Failure::Overlap(name, earlier.name));
            }
        }

        self.claims[self.count] = claim;
        self.count += 1;
        Ok(())
    }

    /// An array to read. If it is empty, its pointer may be anything.
    pub(crate) unsafe fn input<'a, T>(
        &mut self,
        name: &'static str,
        start: *const T,
        len: usize,
    ) -> Result<&'a [T]> {
        if len == 0 {
            return Ok(&[]);
        }
        self.claim(name, start, len, Access::Read)?;
        Ok(unsafe { slice::from_raw_parts(start, len) })
    }

    /// An array to write. If it is empty, its pointer may be anything.
    pub(crate) unsafe fn output<'a, T>(
        &mut self,
        name: &'static str,
        start: *mut T,
        len: usize,
    ) -> Result<&'a mut [T]> {
        if len == 0 {
            return Ok(&mut []);
        }
        self.claim(name, start, len, Access::Write)?;
        Ok(unsafe { slice::from_raw_parts_mut(start, len) })
    }

    /// The 2d doubles of a point or a tangent vector, to read.
    pub(crate) unsafe fn point<'a>(
        &mut self,
        name: &'static str,
        start: *const f64,
        dimension: usize,
    ) -> Result<&'a [f64]> {
        unsafe { self.input(name, start, points_len(dimension, 1)) }
    }

    /// The 2d doubles of a point or a tangent vector, to write.
    pub(crate) unsafe fn point_mut<'a>(
        &mut self,
        name: &'static str,
        start: *mut f64,
        dimension: usize,
    ) -> Result<&'a mut [f64]> {
        unsafe { self.output(name, start, points_len(dimension, 1)) }
    }

    /// A workspace. Every call is held to the length that its query gave, even where less would do,
    /// so that a caller cannot come to rely on less.
    pub(crate) unsafe fn workspace<'a>(
        &mut self,
        start: *mut f64,
        len: usize,
        needed: usize,
    ) -> Result<&'a mut [f64]> {
        if len < check_workspace_len(needed)? {
            return Err(Failure::too_short(needed, len));
        }
        unsafe { self.output("the workspace", start, len) }
    }
}

#[cfg(feature = "std")]
fn catch_panic(body: impl FnOnce() -> Result<()>) -> Result<()> {
    use crate::error::CPGD_ERROR_PANIC;
    use std::panic::{AssertUnwindSafe, catch_unwind};
    use std::string::String;

    // A handle that the panic left half changed stays marked as busy.
    let payload = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(result) => return result,
        Err(payload) => payload,
    };

    let text = if let Some(formatted) = payload.downcast_ref::<String>() {
        formatted.as_str()
    } else if let Some(literal) = payload.downcast_ref::<&str>() {
        literal
    } else {
        "no message"
    };
    let message = std::format!("a bug in cpgd: {text}");
    Err(Failure::Message(CPGD_ERROR_PANIC, message))
}

/// Without `std` a panic aborts, so there is nothing to catch.
#[cfg(not(feature = "std"))]
fn catch_panic(body: impl FnOnce() -> Result<()>) -> Result<()> {
    body()
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;
    use crate::error::{CPGD_ERROR_PANIC, CPGD_ERROR_TEXT};
    use core::ffi::CStr;
    use std::string::String;

    fn message_of(body: impl FnOnce(&mut Call) -> Result<()>) -> (cpgd_code, String) {
        let mut error = Failure::unknown_constant("", 0).report();
        let code = unsafe { Call::run(&mut error, body) };
        assert_eq!(code, error.code);

        let message = unsafe { CStr::from_ptr(error.message.as_ptr()) };
        (code, message.to_str().unwrap().into())
    }

    #[test]
    fn a_panic_becomes_a_code_with_its_message() {
        let (code, message) = message_of(|call| panic!("{} claims", call.count));
        assert_eq!(code, CPGD_ERROR_PANIC);
        assert_eq!(message, "a bug in cpgd: 0 claims");
    }

    #[test]
    fn a_long_message_is_cut_between_characters() {
        let (_, message) = message_of(|_| Err(Failure::Message(CPGD_ERROR_TEXT, "τ".repeat(400))));
        assert_eq!(message, "τ".repeat(255));
    }
}
