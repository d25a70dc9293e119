//! Handles that live at the start of a caller's array of doubles.
//!
//! The array holds a `Head`, then the value, then the extra doubles that the value borrows. The
//! pointer that C gets has the value's type, but is the address of the head.

use crate::call::{Access, Call};
use crate::error::{CPGD_ERROR_BUSY, CPGD_ERROR_POINTER};
use crate::failure::{Failure, Result};
use crate::pointer::{check_len, check_pointer};
use core::slice;

/// A type that needs no drop, and that C holds by a pointer.
pub(crate) trait Handle: Sized {
    /// Tells the type from the others and from stray memory.
    const TAG: [u8; 8];
    /// What messages call the argument.
    const NAME: &'static str;
}

/// The tag of memory that holds no handle.
const NO_TAG: [u8; 8] = [0; 8];

#[derive(Clone, Copy)]
#[repr(C)]
struct Head {
    tag: [u8; 8],
    /// The doubles in use, this head among them.
    len: usize,
    /// 1 while a call changes the value, and else 0. It is no `bool`, because a head is read from
    /// memory that may hold any bits.
    busy: usize,
}

#[repr(C)]
struct Slot<T> {
    head: Head,
    value: T,
}

/// The doubles for a handle that keeps `extra_len` doubles behind it.
pub(crate) const fn handle_len<T: Handle>(extra_len: usize) -> usize {
    const { assert!(align_of::<Slot<T>>() <= align_of::<f64>()) };
    const { assert!(!core::mem::needs_drop::<T>()) };

    let slot_len = size_of::<Slot<T>>().div_ceil(size_of::<f64>());
    slot_len.saturating_add(extra_len)
}

/// As `handle_len`, but an error if no array can be that long.
pub(crate) fn checked_handle_len<T: Handle>(extra_len: usize) -> Result<usize> {
    check_len::<f64>("the memory", handle_len::<T>(extra_len))
}

impl Call {
    /// Builds a handle in `memory`, and lends `build` the `extra_len` doubles behind it. Call it
    /// after every other argument has been claimed.
    pub(crate) unsafe fn place<T: Handle>(
        &mut self,
        memory: *mut f64,
        memory_len: usize,
        extra_len: usize,
        build: impl FnOnce(&'static mut [f64]) -> Result<T>,
    ) -> Result<*mut T> {
        let needed = checked_handle_len::<T>(extra_len)?;
        if check_len::<f64>("the memory", memory_len)? < needed {
            return Err(Failure::too_short(needed, memory_len));
        }
        self.claim("the memory", memory, needed, Access::Write)?;

        // A handle that was here before is gone, even if this one fails.
        let slot = memory.cast::<Slot<T>>();
        unsafe { (*slot).head.tag = NO_TAG };

        let extra = unsafe { slice::from_raw_parts_mut(memory.add(needed - extra_len), extra_len) };
        let value = build(extra)?;
        let head = Head {
            tag: T::TAG,
            len: needed,
            busy: 0,
        };
        unsafe { slot.write(Slot { head, value }) };
        Ok(slot.cast())
    }

    /// The value of a handle, to read.
    pub(crate) unsafe fn handle<T: Handle>(&mut self, handle: *const T) -> Result<&'static T> {
        unsafe {
            let slot = self.slot(handle, Access::Read)?;
            Ok(&(*slot).value)
        }
    }

    /// Lends the handle to `work`. A callback that uses it meanwhile gets an error.
    pub(crate) unsafe fn change<T: Handle>(
        &mut self,
        handle: *mut T,
        work: impl FnOnce(&mut Self, &mut T) -> Result<()>,
    ) -> Result<()> {
        unsafe {
            let slot = self.slot(handle, Access::Write)?;

            (*slot).head.busy = 1;
            let result = work(self, &mut (*slot).value);
            (*slot).head.busy = 0;
            result
        }
    }

    /// Checks that `handle` is live and idle, and claims all its memory.
    unsafe fn slot<T: Handle>(&mut self, handle: *const T, access: Access) -> Result<*mut Slot<T>> {
        let slot = handle.cast::<Slot<T>>().cast_mut();
        check_pointer(T::NAME, slot)?;

        let head = unsafe { slot.cast::<Head>().read() };
        if head.tag != T::TAG {
            let fault = "is no live handle of its type";
            return Err(Failure::argument(CPGD_ERROR_POINTER, T::NAME, fault));
        }
        if head.busy != 0 {
            let fault = "is inside a call that changes it";
            return Err(Failure::argument(CPGD_ERROR_BUSY, T::NAME, fault));
        }

        self.claim(T::NAME, slot.cast::<f64>(), head.len, access)?;
        Ok(slot)
    }
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;
    use crate::error::{CPGD_ERROR_PANIC, CPGD_OK};
    use core::ptr::null_mut;

    impl Handle for u32 {
        const TAG: [u8; 8] = *b"testonly";
        const NAME: &'static str = "number";
    }

    #[test]
    fn a_handle_that_a_panic_left_half_changed_is_refused() {
        let mut memory = [0.0; 8];
        unsafe {
            let placed = Call::default().place(memory.as_mut_ptr(), 8, 0, |_| Ok(7u32));
            let handle = placed.ok().unwrap();
            let read = || Call::run(null_mut(), |call| call.handle(handle).map(drop));
            assert_eq!(read(), CPGD_OK);

            let code = Call::run(null_mut(), |call| call.change(handle, |_, _| panic!()));
            assert_eq!(code, CPGD_ERROR_PANIC);
            assert_eq!(read(), CPGD_ERROR_BUSY);
        }
    }
}
