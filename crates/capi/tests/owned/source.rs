//! Fits of rows that come in blocks.

use crate::common::*;
use crate::take;
use cpgd::*;
use cpgd_capi::*;
use std::ffi::c_void;
use std::ptr::null;

/// Blocks of four of `ROWS`, with their weights. A block that is `spoiled` has a NaN in its second row.
struct Blocks {
    spoiled: Option<usize>,
    code: i32,
    sums: usize,
}

unsafe extern "C" fn next_block(
    user: *mut c_void,
    index: usize,
    block: *mut cpgd_matrix,
    weights: *mut *const f64,
) -> i32 {
    static SPOILED: [f64; 8] = [0.0, 1.0, f64::NAN, 2.0, 0.5, 0.1, 0.2, 0.3];
    let (blocks, block) = unsafe { (&*user.cast::<Blocks>(), &mut *block) };
    let start = WEIGHTS.len().min(4 * index);
    block.rows = (WEIGHTS.len() - start).min(4);
    block.data = if blocks.spoiled == Some(index) {
        SPOILED.as_ptr()
    } else {
        ROWS[2 * start..].as_ptr()
    };
    unsafe { *weights = WEIGHTS[start..].as_ptr() };
    blocks.code
}

unsafe extern "C" fn count_sums(user: *mut c_void, _: *mut f64, _: usize) -> i32 {
    unsafe { (*user.cast::<Blocks>()).sums += 1 };
    0
}

#[test]
fn a_source_gives_the_fit_of_its_rows_and_names_its_faults() -> Result<()> {
    let blocks = Box::into_raw(Box::new(Blocks {
        spoiled: None,
        code: 0,
        sums: 0,
    }));
    let source = cpgd_source {
        user: blocks.cast(),
        columns: 2,
        block: Some(next_block),
        sum: Some(count_sums),
        ..Default::default()
    };
    let expected = fit(
        matrix(),
        Some(&WEIGHTS),
        &FitSettings::default(),
        &mut Control::new(),
    )?;

    unsafe {
        let fitted: *mut cpgd_fit = get!(cpgd_fit_stream(&source, null(), null()));
        assert_eq!(take(get!(cpgd_fit_to_json(fitted))), expected.to_json());
        cpgd_fit_free(fitted);

        (*blocks).spoiled = Some(1);
        let refusal = refusal!(cpgd_fit_stream(&source, null(), null()));
        assert_refused(refusal, CPGD_ERROR_INVALID_CELL, "row 5, column 0");
        let missing = cpgd_fit_settings {
            missing: 1,
            ..Default::default()
        };
        cpgd_fit_free(get!(cpgd_fit_stream(&source, &missing, null())));

        (*blocks).code = 9;
        let refusal = refusal!(cpgd_fit_stream(&source, null(), null()));
        assert_refused(refusal, CPGD_ERROR_SOURCE, "code 9");

        // Even a rank whose arguments are refused comes to the others' first sum.
        (*blocks).sums = 0;
        let lacking = cpgd_source {
            block: None,
            ..source
        };
        let refusal = refusal!(cpgd_fit_stream(&lacking, null(), null()));
        assert_refused(refusal, CPGD_ERROR_POINTER, "source.block");
        assert_eq!(Box::from_raw(blocks).sums, 1);
    }
    Ok(())
}
