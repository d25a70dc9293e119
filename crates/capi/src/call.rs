//! One call from C: its pointers checked, its failure reported, and its panic caught.

use crate::error::*;
use core::slice;

/// Runs `body`, and turns its failure into a code and a report in `error`.
pub(crate) unsafe fn call(
    error: *mut cpgd_error,
    body: impl FnOnce(&mut Call) -> Result<()>,
) -> cpgd_code {
    let Err(failure) = catch(|| body(&mut Call::default())) else {
        return CPGD_OK;
    };
    let report = failure.report();
    if !error.is_null() {
        unsafe { error.write_unaligned(report) };
    }
    report.code
}

#[cfg(feature = "std")]
fn catch(body: impl FnOnce() -> Result<()>) -> Result<()> {
    use std::panic::{AssertUnwindSafe, catch_unwind};
    // A handle that the panic left half changed stays marked as busy.
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|payload| {
        let owned = payload
            .downcast_ref::<std::string::String>()
            .map(|text| text.as_str());
        let text = owned
            .or(payload.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        Err(Failure::Message(
            CPGD_ERROR_PANIC,
            std::format!("a bug in cpgd: {text}"),
        ))
    })
}

#[cfg(not(feature = "std"))]
fn catch(body: impl FnOnce() -> Result<()>) -> Result<()> {
    body()
}

pub(crate) fn check_pointer<T>(name: &'static str, pointer: *const T) -> Result<()> {
    if pointer.is_null() {
        Err(Failure::Argument(CPGD_ERROR_POINTER, name, "is NULL"))
    } else if !pointer.is_aligned() {
        Err(Failure::Argument(CPGD_ERROR_POINTER, name, "is misaligned"))
    } else {
        Ok(())
    }
}

/// Sizes are computed with saturation, so one that overflowed fails here.
pub(crate) fn check_len<T>(name: &'static str, len: usize) -> Result<usize> {
    if len > isize::MAX as usize / size_of::<T>() {
        return Err(Failure::Argument(
            CPGD_ERROR_TOO_LARGE,
            name,
            "would be larger than the address space",
        ));
    }
    Ok(len)
}

/// The doubles in `count` points of `dimension` axes.
pub(crate) fn points_len(dimension: usize, count: usize) -> usize {
    dimension.saturating_mul(2).saturating_mul(count)
}

pub(crate) unsafe fn borrow<'a, T>(name: &'static str, pointer: *const T) -> Result<&'a T> {
    check_pointer(name, pointer).map(|()| unsafe { &*pointer })
}

/// A place for one result, checked before the work and written after it.
pub(crate) struct Out<T>(*mut T);

impl<T> Out<T> {
    pub(crate) unsafe fn new(name: &'static str, pointer: *mut T) -> Result<Self> {
        check_pointer(name, pointer).map(|()| Self(pointer))
    }

    pub(crate) fn set(self, value: T) -> Result<()> {
        // SAFETY: the caller of `new` vouched for the pointer.
        unsafe { self.0.write(value) };
        Ok(())
    }
}

#[derive(Clone, Copy, Default)]
struct Claim {
    name: &'static str,
    start: usize,
    end: usize,
    written: bool,
}

/// The arrays that a call has borrowed. C allows `f(x, x)`, and Rust's references do not.
#[derive(Default)]
pub(crate) struct Call {
    claims: [Claim; 8],
    count: usize,
}

impl Call {
    pub(crate) fn claim<T>(
        &mut self,
        name: &'static str,
        at: *const T,
        len: usize,
        written: bool,
    ) -> Result<()> {
        check_pointer(name, at)?;
        let end = at
            .addr()
            .saturating_add(check_len::<T>(name, len)? * size_of::<T>());
        let new = Claim {
            name,
            start: at.addr(),
            end,
            written,
        };
        let clashes =
            |old: &&Claim| (old.written || written) && old.start < new.end && new.start < old.end;
        if let Some(old) = self.claims[..self.count].iter().find(clashes) {
            return Err(Failure::Overlap(name, old.name));
        }
        self.claims[self.count] = new;
        self.count += 1;
        Ok(())
    }

    pub(crate) unsafe fn input<'a, T>(
        &mut self,
        name: &'static str,
        at: *const T,
        len: usize,
    ) -> Result<&'a [T]> {
        if len == 0 {
            return Ok(&[]);
        }
        self.claim(name, at, len, false)
            .map(|()| unsafe { slice::from_raw_parts(at, len) })
    }

    pub(crate) unsafe fn output<'a, T>(
        &mut self,
        name: &'static str,
        at: *mut T,
        len: usize,
    ) -> Result<&'a mut [T]> {
        if len == 0 {
            return Ok(&mut []);
        }
        self.claim(name, at, len, true)
            .map(|()| unsafe { slice::from_raw_parts_mut(at, len) })
    }

    pub(crate) unsafe fn point<'a>(
        &mut self,
        name: &'static str,
        at: *const f64,
        d: usize,
    ) -> Result<&'a [f64]> {
        unsafe { self.input(name, at, points_len(d, 1)) }
    }

    pub(crate) unsafe fn point_mut<'a>(
        &mut self,
        name: &'static str,
        at: *mut f64,
        d: usize,
    ) -> Result<&'a mut [f64]> {
        unsafe { self.output(name, at, points_len(d, 1)) }
    }

    /// Holds every call to the length that its query gave, even where less would do today.
    pub(crate) unsafe fn workspace<'a>(
        &mut self,
        at: *mut f64,
        len: usize,
        needed: usize,
    ) -> Result<&'a mut [f64]> {
        if len < check_len::<f64>("the workspace", needed)? {
            return Err(cpgd::Error::WorkspaceTooSmall {
                needed,
                actual: len,
            }
            .into());
        }
        unsafe { self.output("the workspace", at, len) }
    }
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;
    use core::ffi::CStr;

    fn message_of(body: impl FnOnce(&mut Call) -> Result<()>) -> (cpgd_code, std::string::String) {
        let mut error = Failure::Enum("", 0).report();
        let code = unsafe { call(&mut error, body) };
        assert_eq!(code, error.code);
        (
            code,
            unsafe { CStr::from_ptr(error.message.as_ptr()) }
                .to_str()
                .unwrap()
                .into(),
        )
    }

    #[test]
    fn a_panic_becomes_a_code_with_its_message() {
        let (code, message) = message_of(|call| panic!("{} claims", call.count));
        assert_eq!(
            (code, message.as_str()),
            (CPGD_ERROR_PANIC, "a bug in cpgd: 0 claims")
        );
    }

    #[test]
    fn a_long_message_is_cut_between_characters() {
        let (_, message) = message_of(|_| Err(Failure::Message(CPGD_ERROR_TEXT, "τ".repeat(400))));
        assert_eq!(message, "τ".repeat(255));
    }
}
