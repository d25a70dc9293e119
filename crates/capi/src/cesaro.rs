//! The average of a descent's iterates.

use crate::call::Call;
use crate::error::{cpgd_code, cpgd_error};
use crate::handle::{Handle, checked_handle_len};
use crate::pointer::Out;
use crate::views::cpgd_measure;
use cpgd::CesaroAverage;

/// The Cesaro average of a descent's iterates, of which the paper's global rate speaks.
pub struct cpgd_cesaro_average(CesaroAverage<'static>);

impl Handle for cpgd_cesaro_average {
    const TAG: [u8; 8] = *b"cpgdcesa";
    const NAME: &'static str = "cesaro_average";
}

/// The memory, in doubles, of an average of up to `atoms` atoms. Iterates whose particles stand still
/// share their atoms; otherwise each adds its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_cesaro_average_memory_len(
    dimension: usize,
    atoms: usize,
    len: *mut usize,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |_| {
            let out = Out::new("len", len)?;

            let extra_len = CesaroAverage::workspace_len(dimension, atoms);
            out.set(checked_handle_len::<cpgd_cesaro_average>(extra_len)?)
        })
    }
}

/// An average of no iterates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_cesaro_average_init(
    dimension: usize,
    atoms: usize,
    memory: *mut f64,
    memory_len: usize,
    average: *mut *mut cpgd_cesaro_average,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let out = Out::new("average", average)?;

            let extra_len = CesaroAverage::workspace_len(dimension, atoms);
            let handle = call.place(memory, memory_len, extra_len, |workspace| {
                let average = CesaroAverage::new(dimension, workspace)?;
                Ok(cpgd_cesaro_average(average))
            })?;
            out.set(handle)
        })
    }
}

/// Adds an iterate. If there is no room for it, the call fails and the average is left as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_cesaro_average_push(
    average: *mut cpgd_cesaro_average,
    iterate: *const cpgd_measure,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            call.change(average, |call, average| {
                let iterate = call.measure(iterate)?;
                Ok(average.0.push(&iterate)?)
            })
        })
    }
}

/// The average so far. Its arrays are valid until the next push.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_cesaro_average_measure(
    average: *const cpgd_cesaro_average,
    measure: *mut cpgd_measure,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let out = Out::new("measure", measure)?;
            let average = &call.handle(average)?.0;

            out.set(average.measure().into())
        })
    }
}
