//! Step-size guards, enclosures and diagnostics.

use crate::call::{Out, call, check_len};
use crate::callbacks::{cpgd_order, order_of};
use crate::error::*;
use crate::problem::cpgd_problem;
use crate::tagged::{Tagged, TaggedOut};
use crate::views::*;
use cpgd::{Interval, StepLimits};

/// Limits on the step sizes of Riemannian descent, rounded down.
///
/// Take omega <- omega exp(-alpha J') for every particle and x <- exp_x(-beta grad J') for any of them,
/// all from the same measure. Within the limits, and in exact arithmetic, J falls by at least half the
/// sum of omega (alpha J'^2 + beta |grad J'|^2), the second term over the particles that move.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_step_limits {
    /// sizeof this struct.
    pub size: usize,
    /// The limit on alpha.
    pub alpha: f64,
    /// The limit on beta. cpgd_problem_domain_step_limit gives the one that keeps particles inside.
    pub beta: f64,
    /// An upper bound on the norm of grad J' anywhere.
    pub gradient_bound: f64,
}

unsafe impl Tagged for cpgd_step_limits {}

impl From<StepLimits> for cpgd_step_limits {
    fn from(
        StepLimits {
            alpha,
            beta,
            gradient_bound,
            ..
        }: StepLimits,
    ) -> Self {
        Self {
            size: size_of::<Self>(),
            alpha,
            beta,
            gradient_bound,
        }
    }
}

/// The limits for the next step from `measure`. They need kappa <= 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_step_limits(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    limits: *mut cpgd_step_limits,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let out = TaggedOut::new("limits", limits)?;
            out.set(
                c.handle(problem)?
                    .inner
                    .step_limits(&c.measure(measure)?)?
                    .into(),
            )
        })
    }
}

/// The paper's limits, which hold for every step from `initial` on while the particles stay in the
/// domain. They are often tiny or 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_a_priori_step_limits(
    problem: *const cpgd_problem,
    initial: *const cpgd_measure,
    limits: *mut cpgd_step_limits,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let out = TaggedOut::new("limits", limits)?;
            out.set(
                c.handle(problem)?
                    .inner
                    .a_priori_step_limits(&c.measure(initial)?)?
                    .into(),
            )
        })
    }
}

/// The largest beta <= 1 with which no particle in the box `inner` can leave the domain, if the norm
/// of grad J' is at most `gradient_norm`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_domain_step_limit(
    problem: *const cpgd_problem,
    inner: *const cpgd_domain,
    gradient_norm: f64,
    beta: *mut f64,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let out = Out::new("beta", beta)?;
            out.set(
                c.handle(problem)?
                    .inner
                    .domain_step_limit(&c.domain(inner)?, gradient_norm)?,
            )
        })
    }
}

/// Proved enclosures of the quantities of one measure.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_enclosures {
    /// sizeof this struct.
    pub size: usize,
    /// J(mu).
    pub objective: cpgd_interval,
    /// The norm of y.
    pub observation_norm: cpgd_interval,
    /// The norm of the residual r = Psi mu - y.
    pub residual_norm: cpgd_interval,
    /// The sum of omega.
    pub mass: cpgd_interval,
    /// The sum of omega J' over the atoms, which is 0 at an optimum.
    pub slackness: cpgd_interval,
}

unsafe impl Tagged for cpgd_enclosures {}

/// Encloses J(mu) and its parts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_enclose(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    workspace: *mut f64,
    workspace_len: usize,
    enclosures: *mut cpgd_enclosures,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (problem, measure, workspace) =
                c.evaluation(problem, measure, (workspace, workspace_len))?;
            let out = TaggedOut::new("enclosures", enclosures)?;
            let parts = problem.enclose(&measure, workspace)?;
            out.set(cpgd_enclosures {
                size: size_of::<cpgd_enclosures>(),
                objective: parts.objective.into(),
                observation_norm: parts.observation_norm.into(),
                residual_norm: parts.residual_norm.into(),
                mass: parts.mass.into(),
                slackness: parts.slackness.into(),
            })
        })
    }
}

/// Encloses J' at the point x, with its Euclidean derivatives in (t, u) up to `order`. Writes as many
/// intervals as a jet has doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_enclose_first_variation(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    x: *const f64,
    order: cpgd_order,
    workspace: *mut f64,
    workspace_len: usize,
    enclosures: *mut cpgd_interval,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (problem, measure, workspace) =
                c.evaluation(problem, measure, (workspace, workspace_len))?;
            let (x, order) = (c.point("x", x, problem.dimension())?, order_of(order)?);
            let out = c.output("enclosures", enclosures, order.jet_len(problem.dimension()))?;
            // An `Interval` has no C layout, so the jet is built in the workspace and then converted.
            const {
                assert!(
                    size_of::<Interval>() == size_of::<[f64; 2]>()
                        && align_of::<Interval>() <= align_of::<f64>()
                )
            };
            let (room, workspace) = workspace.split_at_mut(2 * out.len());
            let jet = room.as_mut_ptr().cast::<Interval>();
            (0..out.len()).for_each(|i| jet.add(i).write(Interval::from(0.0)));
            let jet = core::slice::from_raw_parts_mut(jet, out.len());
            problem.enclose_first_variation(&measure, x, order, jet, workspace)?;
            out.iter_mut()
                .zip(jet)
                .for_each(|(to, from)| *to = (*from).into());
            Ok(())
        })
    }
}

/// Floating-point estimates of the quantities in the paper's non-degeneracy assumption. A field that
/// does not apply is NaN.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_diagnostics {
    /// sizeof this struct.
    pub size: usize,
    /// The least curvature over the atoms. It should be positive.
    pub least_curvature: f64,
    /// The least eigenvalue of the Gram matrix of the atoms' features and their derivatives. It should
    /// be positive.
    pub least_gram_eigenvalue: f64,
    /// The least semi-distance between two atoms.
    pub separation: f64,
    /// The separation that the paper's theorem asks for. It needs two atoms and tau <= u_min.
    pub required_separation: f64,
    /// The number of atoms on the boundary of the domain. The assumption allows none.
    pub atoms_on_boundary: usize,
}

unsafe impl Tagged for cpgd_diagnostics {}

/// The workspace, in doubles, to diagnose a measure of `atoms` atoms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_diagnostics_workspace_len(
    problem: *const cpgd_problem,
    atoms: usize,
    len: *mut usize,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let needed = c.handle(problem)?.inner.diagnostics_workspace_len(atoms);
            Out::new("len", len)?.set(check_len::<f64>("the workspace", needed)?)
        })
    }
}

/// Estimates the diagnostics, and writes the curvature at each atom.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cpgd_problem_diagnostics(
    problem: *const cpgd_problem,
    measure: *const cpgd_measure,
    workspace: *mut f64,
    workspace_len: usize,
    curvatures: *mut f64,
    diagnostics: *mut cpgd_diagnostics,
    error: *mut cpgd_error,
) -> cpgd_code {
    unsafe {
        call(error, |c| {
            let (problem, measure) = (c.handle(problem)?.inner, c.measure(measure)?);
            let workspace = c.workspace(
                workspace,
                workspace_len,
                problem.diagnostics_workspace_len(measure.len()),
            )?;
            let out = TaggedOut::new("diagnostics", diagnostics)?;
            let found = problem.diagnostics(
                &measure,
                c.output("curvatures", curvatures, measure.len())?,
                workspace,
            )?;
            out.set(cpgd_diagnostics {
                size: size_of::<cpgd_diagnostics>(),
                least_curvature: found.least_curvature.unwrap_or(f64::NAN),
                least_gram_eigenvalue: found.least_gram_eigenvalue.unwrap_or(f64::NAN),
                separation: found.separation.unwrap_or(f64::NAN),
                required_separation: found.required_separation.unwrap_or(f64::NAN),
                atoms_on_boundary: found.atoms_on_boundary,
            })
        })
    }
}
