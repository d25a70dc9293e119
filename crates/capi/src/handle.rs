//! Handles that live at the start of a caller's array of doubles.

use crate::call::{Call, check_len, check_pointer};
use crate::error::*;

/// A type that needs no drop, with a tag that tells it from the others and from stray memory.
pub(crate) trait Handle: Sized {
    const TAG: [u8; 8];
    const NAME: &'static str;
}

#[derive(Clone, Copy)]
#[repr(C)]
struct Head {
    tag: [u8; 8],
    /// The doubles in use, this head among them.
    len: usize,
    busy: usize,
}

#[repr(C)]
struct Slot<T> {
    head: Head,
    value: T,
}

/// The doubles for a handle that keeps `extra` doubles behind it.
pub(crate) const fn memory_len<T: Handle>(extra: usize) -> usize {
    const { assert!(align_of::<Slot<T>>() <= align_of::<f64>() && !core::mem::needs_drop::<T>()) };
    size_of::<Slot<T>>()
        .div_ceil(size_of::<f64>())
        .saturating_add(extra)
}

pub(crate) fn checked_memory_len<T: Handle>(extra: usize) -> Result<usize> {
    check_len::<f64>("the memory", memory_len::<T>(extra))
}

impl Call {
    /// Builds a handle in `memory`. Call it after every other argument has been claimed.
    pub(crate) unsafe fn place<T: Handle>(
        &mut self,
        (memory, len): (*mut f64, usize),
        extra: usize,
        build: impl FnOnce(&'static mut [f64]) -> Result<T>,
    ) -> Result<*mut T> {
        let needed = checked_memory_len::<T>(extra)?;
        if check_len::<f64>("the memory", len)? < needed {
            return Err(cpgd::Error::WorkspaceTooSmall {
                needed,
                actual: len,
            }
            .into());
        }
        self.claim("the memory", memory, needed, true)?;
        let slot = memory.cast::<Slot<T>>();
        unsafe {
            // A handle that was here before is gone, even if this one fails.
            (*slot).head.tag = [0; 8];
            let value = build(core::slice::from_raw_parts_mut(
                memory.add(needed - extra),
                extra,
            ))?;
            slot.write(Slot {
                head: Head {
                    tag: T::TAG,
                    len: needed,
                    busy: 0,
                },
                value,
            });
        }
        Ok(slot.cast())
    }

    unsafe fn slot<T: Handle>(&mut self, handle: *const T, written: bool) -> Result<*mut Slot<T>> {
        let slot = handle.cast::<Slot<T>>().cast_mut();
        check_pointer(T::NAME, slot)?;
        let head = unsafe { slot.cast::<Head>().read() };
        if head.tag != T::TAG {
            return Err(Failure::Argument(
                CPGD_ERROR_POINTER,
                T::NAME,
                "is no live handle of its type",
            ));
        }
        if head.busy != 0 {
            return Err(Failure::Argument(
                CPGD_ERROR_BUSY,
                T::NAME,
                "is inside a call that changes it",
            ));
        }
        self.claim(T::NAME, slot.cast::<f64>(), head.len, written)
            .map(|()| slot)
    }

    pub(crate) unsafe fn handle<T: Handle>(&mut self, handle: *const T) -> Result<&'static T> {
        unsafe { self.slot(handle, false).map(|slot| &(*slot).value) }
    }

    /// Lends the handle to `work`. A callback that uses it meanwhile gets an error.
    pub(crate) unsafe fn change<T: Handle>(
        &mut self,
        handle: *mut T,
        work: impl FnOnce(&mut Self, &mut T) -> Result<()>,
    ) -> Result<()> {
        unsafe {
            let slot = self.slot(handle, true)?;
            (*slot).head.busy = 1;
            let result = work(self, &mut (*slot).value);
            (*slot).head.busy = 0;
            result
        }
    }
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;
    use crate::call::call;
    use core::ptr::null_mut;

    impl Handle for u32 {
        const TAG: [u8; 8] = *b"testonly";
        const NAME: &'static str = "number";
    }

    #[test]
    fn a_handle_that_a_panic_left_half_changed_is_refused() {
        let mut memory = [0.0; 8];
        unsafe {
            let handle = Call::default()
                .place((memory.as_mut_ptr(), 8), 0, |_| Ok(7u32))
                .ok()
                .unwrap();
            assert_eq!(call(null_mut(), |c| c.handle(handle).map(drop)), CPGD_OK);
            assert_eq!(
                call(null_mut(), |c| c.change(handle, |_, _| panic!())),
                CPGD_ERROR_PANIC
            );
            assert_eq!(
                call(null_mut(), |c| c.handle(handle).map(drop)),
                CPGD_ERROR_BUSY
            );
        }
    }
}
