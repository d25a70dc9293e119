//! The bound on the likelihood for one node of a search.

use crate::call::Call;
use crate::defaults::{CPGD_DEFAULT, given_count, given_number};
use crate::error::{cpgd_code, cpgd_error};
use crate::failure::Result;
use crate::pointer::{Out, check_workspace_len};
use crate::tagged::{self, Tagged};
use crate::views::{corners_len, cpgd_matrix};
use cpgd::{LikelihoodBound, Matrix};

/// How finely cpgd_likelihood_bound samples a cell. The bound is true whatever they are.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_likelihood_bound_settings {
    /// sizeof this struct.
    pub size: usize,
    /// The nats that sampling is meant to add to the bound in each column. It is an aim and no limit. The
    /// default is 0.1. A sixteenth of the loss takes twice the controls.
    pub loss: f64,
    /// The most controls, or places at which a cell is sampled, on each axis. The default is 256. The
    /// workspace grows with this, and time with as much as its power d. Where it binds, the bound is
    /// looser than `loss` asks. Fewer are used where a cell would take more than 4e9 multiplications.
    pub max_controls: i64,
    /// With 1, a NaN in the data is missing, and is left out of its row's density. The default is 0.
    pub missing: i32,
}

unsafe impl Tagged for cpgd_likelihood_bound_settings {}

impl Default for cpgd_likelihood_bound_settings {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            loss: CPGD_DEFAULT.into(),
            max_controls: CPGD_DEFAULT.into(),
            missing: CPGD_DEFAULT,
        }
    }
}

/// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_likelihood_bound_settings_init(
    settings: *mut cpgd_likelihood_bound_settings,
    size: usize,
) -> cpgd_code {
    unsafe { tagged::init(settings, size) }
}

fn likelihood_bound<'a>(
    data: Matrix<'a>,
    weights: Option<&'a [f64]>,
    given: cpgd_likelihood_bound_settings,
) -> Result<LikelihoodBound<'a>> {
    let mut bound = LikelihoodBound::new(data, weights)?;
    if let Some(loss) = given_number(given.loss) {
        bound = bound.loss(loss);
    }
    if let Some(max_controls) = given_count("max_controls", given.max_controls)? {
        bound = bound.max_controls(max_controls);
    }
    Ok(bound)
}

/// The workspace, in doubles, of cpgd_likelihood_bound with these arguments and any cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_likelihood_bound_workspace_len(
    data: *const cpgd_matrix,
    weights: *const f64,
    settings: *const cpgd_likelihood_bound_settings,
    len: *mut usize,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let settings = tagged::read("settings", settings)?;
            let data = call.matrix_with(data, settings.missing)?;
            let weights = call.weights(weights, data)?;
            let on_rows = likelihood_bound(data, weights, settings)?;
            let out = Out::new("len", len)?;

            out.set(check_workspace_len(on_rows.workspace_len())?)
        })
    }
}

/// A proved upper bound, rounding included, on the log-likelihood of every Gaussian mixture with diagonal
/// covariances whose components lie in `count` cells. It holds for any number of components. It is the
/// bound for components that have no price, for those who write a search of their own.
///
/// `weights` is NULL, or multiplies the log-density of each row. A cell is a box of means and standard
/// deviations, and takes 4d doubles of `cells`: the point (t_min, u_min), then the point (t_max, u_max).
/// `log_densities` has a guess for each row. Any finite guess gives a true bound, and the tightest is the
/// log-density of the best mixture on the cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_likelihood_bound(
    data: *const cpgd_matrix,
    weights: *const f64,
    settings: *const cpgd_likelihood_bound_settings,
    cells: *const f64,
    count: usize,
    log_densities: *const f64,
    workspace: *mut f64,
    workspace_len: usize,
    bound: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let settings = tagged::read("settings", settings)?;
            let data = call.matrix_with(data, settings.missing)?;
            let weights = call.weights(weights, data)?;
            let on_rows = likelihood_bound(data, weights, settings)?;
            let cells_len = corners_len(data.columns()).saturating_mul(count);
            let cells = call.input("cells", cells, cells_len)?;
            let log_densities = call.input("log_densities", log_densities, data.rows())?;
            let workspace = call.workspace(workspace, workspace_len, on_rows.workspace_len())?;
            let out = Out::new("bound", bound)?;

            out.set(on_rows.on_cells(cells, log_densities, workspace)?)
        })
    }
}
