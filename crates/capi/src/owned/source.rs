//! A fit of rows that the caller supplies in blocks, alone or as one of several ranks.

use super::fit::cpgd_fit;
use super::fit_settings::cpgd_fit_settings;
use super::heap::boxed;
use crate::call::Call;
use crate::control::{Threads, controlled, cpgd_control};
use crate::error::{CPGD_ERROR_POINTER, cpgd_code, cpgd_error};
use crate::failure::{Failure, Result};
use crate::pointer::{Out, check_pointer};
use crate::tagged::{self, Tagged};
use crate::views::cpgd_matrix;
use core::cell::Cell;
use core::ffi::c_void;
use core::ptr::{null, null_mut};
use cpgd::{Control, Error, FitSettings, Matrix, RowSource};

/// Points `block` at the rows of block number `index`, and returns 0; anything else fails the call with
/// CPGD_ERROR_SOURCE. A pass asks for the blocks 0, 1, 2 and so on, and ends at the first with no rows.
///
/// On entry `block` has no rows and the strides of row-major data, and `*weights` is NULL, which weighs
/// each row 1. Both arrays must stay as they are until the next call.
pub type cpgd_block_fn = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        index: usize,
        block: *mut cpgd_matrix,
        weights: *mut *const f64,
    ) -> i32,
>;

/// Replaces each of `len` values by its sum over all the ranks, with the same bits on each, and returns 0:
/// MPI_Allreduce in place. The values may be infinite or NaN. Any other result fails the call with
/// CPGD_ERROR_SOURCE, and the other ranks cannot then be told.
pub type cpgd_sum_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, values: *mut f64, len: usize) -> i32>;

/// Rows that can be passed over again and again. Each pass must give the same rows in the same order,
/// in blocks of any size. The callbacks run on the calling thread. Every default is 0 or NULL.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_source {
    /// sizeof this struct.
    pub size: usize,
    /// Passed to each callback.
    pub user: *mut c_void,
    /// The number of columns of every block.
    pub columns: usize,
    /// Required, even of a rank that has no rows.
    pub block: cpgd_block_fn,
    /// NULL for a process that is alone.
    pub sum: cpgd_sum_fn,
    /// The place of this process among the ranks, from 0. The table is the rows of rank 0, then those of
    /// rank 1, and so on.
    pub rank: usize,
}

unsafe impl Tagged for cpgd_source {}

impl Default for cpgd_source {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            user: null_mut(),
            columns: 0,
            block: None,
            sum: None,
            rank: 0,
        }
    }
}

/// As cpgd_fit_new, for rows that are too many for memory or that several processes share. The memory
/// does not grow with the rows. A proof, a certificate and the unrefined estimator are
/// CPGD_ERROR_INCOMPATIBLE, and a pass that differs from the first is CPGD_ERROR_SOURCE_CHANGED.
///
/// Ranks must all call it, with the same settings, and all get the same mixture. If one stops, all do.
/// If one fails, for anything but a `source` that cannot be read or a `sum` that fails, the others get
/// CPGD_ERROR_RANKS. A row that an error names is counted among the rank's own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_fit_stream(
    source: *const cpgd_source,
    settings: *const cpgd_fit_settings,
    control: *const cpgd_control,
    fit: *mut *mut cpgd_fit,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            // NULL does not mean the defaults here, because they have no rows.
            check_pointer("source", source)?;
            let table = tagged::read("source", source)?;

            let mut has_joined = false;
            let mut attempt = || {
                if table.block.is_none() {
                    return Err(Failure::argument(
                        CPGD_ERROR_POINTER,
                        "source.block",
                        "is NULL",
                    ));
                }
                let settings = tagged::read("settings", settings)?;
                let source = Source::new(table, settings.missing);
                let out = Out::new("fit", fit)?;
                let settings = call.fit_settings(settings, table.columns)?;

                let fitted = controlled(control, Threads::Any, |control| {
                    has_joined = true;
                    cpgd::fit_stream(&source, &settings, control)
                });
                let fitted = fitted.map_err(|failure| source.failure.take().unwrap_or(failure))?;
                out.set(boxed(cpgd_fit::new(fitted)?))
            };

            let result = attempt();
            if !has_joined {
                tell_of_failure(table);
            }
            result
        })
    }
}

/// Tells the other ranks that this one has failed before its fit began: it joins them with no columns,
/// which the library refuses.
fn tell_of_failure(table: cpgd_source) {
    let source = Source::new(
        cpgd_source {
            columns: 0,
            ..table
        },
        0,
    );
    let _ = cpgd::fit_stream(&source, &FitSettings::default(), &mut Control::new());
}

/// Rows, and their weights if they have any.
type Block<'a> = (Matrix<'a>, Option<&'a [f64]>);

/// A caller's callbacks, as a `RowSource` of the library.
struct Source {
    table: cpgd_source,
    /// The setting that says whether NaN is a missing cell.
    missing: i32,
    /// Why a block was refused. The library carries only a code.
    failure: Cell<Option<Failure>>,
}

impl Source {
    fn new(table: cpgd_source, missing: i32) -> Self {
        Self {
            table,
            missing,
            failure: Cell::new(None),
        }
    }

    /// Block `index`, which is valid until the next is asked for. `None` ends the pass.
    unsafe fn block<'a>(&self, index: usize) -> Result<Option<Block<'a>>> {
        let mut weights = null();
        let mut block = cpgd_matrix {
            data: null(),
            rows: 0,
            columns: self.table.columns,
            row_stride: self.table.columns,
            column_stride: 1,
        };
        if let Some(callback) = self.table.block {
            check_success(unsafe { callback(self.table.user, index, &mut block, &mut weights) })?;
        }
        if block.rows == 0 {
            return Ok(None);
        }

        let mut call = Call::default();
        let data = unsafe { call.matrix_with(&block, self.missing)? };
        Ok(Some((data, unsafe { call.weights(weights, data)? })))
    }

    /// The error with which to end a pass, for a block that has so many `rows_above` it.
    fn refuse(&self, mut failure: Failure, rows_above: usize) -> Error {
        if let Failure::Library(Error::InvalidCell { row, .. }) = &mut failure {
            *row += rows_above;
        }
        self.failure.set(Some(failure));
        Error::Source(1)
    }
}

/// A callback that returns anything but 0 has failed.
fn check_success(code: i32) -> cpgd::Result<()> {
    match code {
        0 => Ok(()),
        _ => Err(Error::Source(code)),
    }
}

impl RowSource for Source {
    fn columns(&self) -> usize {
        self.table.columns
    }

    fn pass(
        &self,
        visit: &mut dyn FnMut(Matrix, Option<&[f64]>) -> cpgd::Result<()>,
    ) -> cpgd::Result<()> {
        let mut rows = 0;
        for index in 0.. {
            // SAFETY: the caller vouched for the callback, and each block is done with before the next.
            let block = unsafe { self.block(index) };
            let Some((data, weights)) = block.map_err(|failure| self.refuse(failure, rows))? else {
                break;
            };
            visit(data, weights)?;
            rows += data.rows();
        }
        Ok(())
    }

    fn rank(&self) -> usize {
        self.table.rank
    }

    fn sum(&self, values: &mut [f64]) -> cpgd::Result<()> {
        let Some(callback) = self.table.sum else {
            return Ok(());
        };
        // SAFETY: the caller vouched for the callback and its `user`.
        check_success(unsafe { callback(self.table.user, values.as_mut_ptr(), values.len()) })
    }
}
