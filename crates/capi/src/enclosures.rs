//! Proved enclosures of J and J'.

use crate::call::Call;
use crate::error::{cpgd_code, cpgd_error};
use crate::order::{cpgd_order, order_of};
use crate::problem::{cpgd_problem, workspace_needed};
use crate::tagged::{Tagged, TaggedOut};
use crate::views::{cpgd_interval, cpgd_measure};
use core::slice;
use cpgd::{Enclosures, Interval};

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

impl From<Enclosures> for cpgd_enclosures {
    fn from(enclosures: Enclosures) -> Self {
        Self {
            size: size_of::<Self>(),
            objective: enclosures.objective.into(),
            observation_norm: enclosures.observation_norm.into(),
            residual_norm: enclosures.residual_norm.into(),
            mass: enclosures.mass.into(),
            slackness: enclosures.slackness.into(),
        }
    }
}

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
        Call::run(error, |call| {
            let problem = call.handle(problem)?.inner;
            let measure = call.measure(measure)?;
            let workspace = call.workspace(workspace, workspace_len, workspace_needed(&problem))?;
            let out = TaggedOut::new("enclosures", enclosures)?;

            out.set(problem.enclose(&measure, workspace)?.into())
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
        Call::run(error, |call| {
            let problem = call.handle(problem)?.inner;
            let measure = call.measure(measure)?;
            let workspace = call.workspace(workspace, workspace_len, workspace_needed(&problem))?;
            let x = call.point("x", x, problem.dimension())?;
            let order = order_of(order)?;
            let jet_len = order.jet_len(problem.dimension());
            let enclosures = call.output("enclosures", enclosures, jet_len)?;

            // An `Interval` has no C layout, so the jet is built in the workspace, then copied.
            let (jet, workspace) = take_intervals(workspace, jet_len);
            problem.enclose_first_variation(&measure, x, order, jet, workspace)?;

            for (enclosure, &interval) in enclosures.iter_mut().zip(&*jet) {
                *enclosure = interval.into();
            }
            Ok(())
        })
    }
}

/// Turns the start of `workspace` into `count` intervals, and returns them with the rest of it.
fn take_intervals(workspace: &mut [f64], count: usize) -> (&mut [Interval], &mut [f64]) {
    const { assert!(size_of::<Interval>() == size_of::<[f64; 2]>()) };
    const { assert!(align_of::<Interval>() <= align_of::<f64>()) };

    let (room, rest) = workspace.split_at_mut(2 * count);
    let start = room.as_mut_ptr().cast::<Interval>();

    // SAFETY: `room` has the size and the alignment of `count` intervals, and each is written
    // before the slice is made.
    unsafe {
        for i in 0..count {
            start.add(i).write(Interval::from(0.0));
        }
        (slice::from_raw_parts_mut(start, count), rest)
    }
}
