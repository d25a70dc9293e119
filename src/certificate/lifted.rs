//! The search of step 3, put to another question: whether J' plus a caller's function is positive.

use super::boxes::{Batch, Corners};
use super::open_boxes::OpenBoxes;
use super::search::{Goal, Lift, Outcome, Search};
use super::settings::CertifySettings;
use super::taylor::BoxBounder;
use crate::control::Control;
use crate::error::Result;
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::numeric::rounding::check_mode;
use crate::numeric::workspace::split;
use crate::problem::Problem;

/// The bound at which a box closes.
const LEAST_POSITIVE: f64 = f64::MIN_POSITIVE;

/// The J' of `measure`, plus a function that `lift` bounds.
pub(crate) struct Lifted<'a> {
    pub problem: &'a Problem<'a>,
    pub measure: &'a Measure<'a>,
    /// An upper bound on ‖r‖.
    pub residual: f64,
    pub lift: Lift<'a>,
}

impl Lifted<'_> {
    /// Tries to prove the sum positive on the domain, which the outcome's least bound then is. Its
    /// best value is an upper bound on J' at `best_point`, plus the lift there.
    pub(crate) fn search(
        &self,
        settings: &CertifySettings,
        control: &mut Control,
        best_point: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<Outcome> {
        let problem = self.problem;
        let d = problem.dimension();
        let [open, batch, scratch] = split(workspace, settings.layout(problem, 1))?;

        let bounder = BoxBounder {
            problem,
            measure: self.measure,
            residual: self.residual,
        };
        let open = OpenBoxes::new(settings.open_boxes, d, open);
        let search = Search::new(
            bounder,
            settings,
            Goal::Floor,
            -LEAST_POSITIVE,
            open,
            best_point,
        );

        // By Cauchy-Schwarz, J' ≥ κ - ‖r‖.
        let (lower, upper) = problem.domain.corners();
        let least_lift = (self.lift)(Corners { lower, upper }).min(f64::MAX);
        let free_bound = (Interval::from(problem.kappa) - self.residual + least_lift).lower();

        let search = search.lifted_by(self.lift);
        let outcome = search.run(free_bound, Batch::new(d, batch), control, scratch)?;
        check_mode()?;
        Ok(outcome)
    }
}
