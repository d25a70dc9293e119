//! The duality gap at a dual point that the caller chooses.

use crate::call::Call;
use crate::error::{cpgd_code, cpgd_error};
use crate::failure::{Failure, Result};
use crate::problem::{cpgd_problem, workspace_needed};
use crate::tagged::{Tagged, TaggedOut};
use crate::views::cpgd_measure;
use cpgd::{Bounds, DualPoint};

/// How cpgd_problem_duality_gap chooses its dual point: one of CPGD_DUAL_POINT_*.
pub type cpgd_dual_point = i32;

/// From J' >= kappa - |r|, which always holds. `value` is ignored.
pub const CPGD_DUAL_POINT_FALLBACK: cpgd_dual_point = 0;
/// `value` is a lower bound on J' over the domain. The result holds if that bound does.
pub const CPGD_DUAL_POINT_LOWER_BOUND: cpgd_dual_point = 1;
/// `value` is an alpha in [0, 1]. The result holds if alpha J' >= (alpha - 1) kappa over the domain.
pub const CPGD_DUAL_POINT_ALPHA: cpgd_dual_point = 2;

pub(crate) fn dual_point_of(dual: cpgd_dual_point, value: f64) -> Result<DualPoint> {
    match dual {
        CPGD_DUAL_POINT_FALLBACK => Ok(DualPoint::Fallback),
        CPGD_DUAL_POINT_LOWER_BOUND => Ok(DualPoint::LowerBound(value)),
        CPGD_DUAL_POINT_ALPHA => Ok(DualPoint::Alpha(value)),
        _ => Err(Failure::unknown_constant("dual", dual)),
    }
}

/// lower_bound <= the optimum <= J(mu) <= upper_bound.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_bounds {
    /// sizeof this struct.
    pub size: usize,
    /// No measure on the domain has a smaller objective.
    pub lower_bound: f64,
    /// This measure's objective is no larger.
    pub upper_bound: f64,
    /// Their difference, rounded up.
    pub gap: f64,
    /// gap / upper_bound, rounded up.
    pub relative_gap: f64,
}

unsafe impl Tagged for cpgd_bounds {}

impl From<Bounds> for cpgd_bounds {
    fn from(bounds: Bounds) -> Self {
        Self {
            size: size_of::<Self>(),
            lower_bound: bounds.lower_bound,
            upper_bound: bounds.upper_bound,
            gap: bounds.gap,
            relative_gap: bounds.relative_gap,
        }
    }
}

/// The paper's duality gap, without a search. The atoms must lie in the domain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_duality_gap(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    dual: cpgd_dual_point,
    value: f64,
    workspace: *mut f64,
    workspace_len: usize,
    bounds: *mut cpgd_bounds,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        Call::run(error, |call| {
            let problem = call.handle(problem)?.inner;
            let measure = call.measure(measure)?;
            let workspace = call.workspace(workspace, workspace_len, workspace_needed(&problem))?;
            let dual = dual_point_of(dual, value)?;
            let out = TaggedOut::new("bounds", bounds)?;

            out.set(problem.duality_gap(&measure, dual, workspace)?.into())
        })
    }
}
