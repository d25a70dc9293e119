//! A failed allocation that grows with the data is an error, never an abort.

use cpgd::{Control, Error, FitSettings, Matrix, Mixture, Selection, fit};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

const ROWS: usize = 3000;
/// A double for every third row. Nothing that is sized by the components alone comes near it.
const LARGE: usize = ROWS / 3 * size_of::<f64>();

thread_local! {
    /// The large allocations that this thread may still make.
    static ALLOWED: Cell<usize> = const { Cell::new(usize::MAX) };
}

struct Rationed;

// SAFETY: it either fails or passes the call on to the system's allocator.
unsafe impl GlobalAlloc for Rationed {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() >= LARGE {
            let Some(left) = ALLOWED.get().checked_sub(1) else {
                return std::ptr::null_mut();
            };
            ALLOWED.set(left);
        }
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Rationed = Rationed;

#[test]
fn fit_reports_each_failure_to_allocate_for_its_rows() {
    let truth = Mixture::new(2, &[0.5, 0.5], &[0.0, 0.0, 3.0, 1.0], &[1.0; 4]).unwrap();
    let cells: Vec<f64> = truth
        .sample(1)
        .take(ROWS)
        .flat_map(|(_, row)| row)
        .collect();
    let data = Matrix::row_major(&cells, ROWS, 2).unwrap();

    for selection in [Selection::Bic, Selection::HeldOut] {
        let settings = FitSettings::default()
            .selection(selection)
            .tau(0.5)
            .kappa(0.05);
        let rationed = |allowed: usize| {
            ALLOWED.set(allowed);
            let result = fit(data, None, &settings, &mut Control::new());
            (result, allowed - ALLOWED.replace(usize::MAX))
        };

        let (result, needed) = rationed(usize::MAX);
        assert_eq!(result.unwrap().mixture.components(), 2);

        for allowed in 0..needed {
            let (result, _) = rationed(allowed);
            assert!(
                matches!(result, Err(Error::OutOfMemory(_))),
                "with {allowed} of {needed}"
            );
        }
    }
}
