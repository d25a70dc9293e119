//! The certificate: from a measure, through the search, to bounds on the optimum and a status.

use super::boxes::Batch;
use super::gap::{Bounds, Gap};
use super::open_boxes::OpenBoxes;
use super::search::{Goal, Outcome, Search};
use super::settings::CertifySettings;
use super::taylor::BoxBounder;
use crate::control::{Control, Status};
use crate::error::Result;
use crate::geometry::point::Point;
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::numeric::rounding::check_mode;
use crate::numeric::workspace::split;
use crate::problem::Problem;
use crate::validate::{check_length, invalid};

/// The gap asked for is past the precision if it is below this many widths of J's enclosure.
const UNREACHABLE_WIDTHS: f64 = 2.0;
/// The precision is blamed only if the gap proved is below this many of those widths. A larger gap
/// is the measure's own.
const NEARLY_OPTIMAL_WIDTHS: f64 = 1e3;

/// What is proved about a measure, rounding included: of the BLASSO objective on the problem's
/// domain, and not of the likelihood or the true number of components.
///
/// Every bound is true whatever the status.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// The bounds on the optimum and on this measure's objective.
    pub bounds: Bounds,
    /// Encloses the infimum of J' over the domain. The dual certificate η = 1 - J'/κ is therefore
    /// at most 1 - `lower`/κ.
    pub least_first_variation: Interval,
    /// [`Status::Certified`] if the gap asked for is proved, and else why not.
    pub status: Status,
    /// The number of boxes bounded.
    pub boxes: u64,
}

impl Problem<'_> {
    /// Proves how far `measure` is from the global optimum. It may come from any solver, but its
    /// atoms must lie in the domain. `best_point` gets the point with the least J' that was found,
    /// which is where a particle should be born if J' < 0 there.
    ///
    /// The workspace holds [`CertifySettings::workspace_len`] doubles.
    ///
    /// ```
    /// use cpgd::{CertifySettings, Control, Domain, ExactMixture, Measure, Problem, Status};
    ///
    /// let x = [0.0, 1.0];
    /// let y = ExactMixture::new(Measure::new(1, &[1.0], &x)?, 0.5)?;
    /// let problem = Problem::new(&y, 0.1, Domain::new(&[-3.0, 0.5], &[3.0, 2.0])?)?;
    ///
    /// let settings = CertifySettings::default().gap(1e-6).open_boxes(1024);
    /// let mut workspace = vec![0.0; settings.workspace_len(&problem, 1)];
    /// let mut certify = |omega: f64| {
    ///     let omega = [omega];
    ///     let measure = Measure::new(1, &omega, &x)?;
    ///     problem.certify(&measure, &settings, &mut Control::new(), &mut [0.0; 2], &mut workspace)
    /// };
    ///
    /// // The optimum is the true atom, with its weight less κ.
    /// assert_eq!(certify(0.9)?.status, Status::Certified);
    /// assert_eq!(certify(0.5)?.status, Status::GapNotReached);
    /// # Ok::<(), cpgd::Error>(())
    /// ```
    ///
    /// # Errors
    /// A search that stops at a limit is no error: see [`Certificate::status`]. The errors are those
    /// [of any evaluation](Self#errors-of-any-evaluation) and
    /// [of any proof](Self#errors-of-any-proof), and
    /// * [`InvalidValue`](crate::Error::InvalidValue) for a gap outside [0, 1] or no open boxes,
    ///   and if the search finds that the observation's error bounds are false;
    /// * [`TooLarge`](crate::Error::TooLarge) for more than 2³⁰ open boxes;
    /// * [`OutsideDomain`](crate::Error::OutsideDomain) if an atom is;
    /// * [`WrongLength`](crate::Error::WrongLength) unless `best_point` has 2d elements.
    pub fn certify(
        &self,
        measure: &Measure,
        settings: &CertifySettings,
        control: &mut Control,
        best_point: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<Certificate> {
        let goal = Goal::BestBound;
        self.search(measure, settings, goal, control, best_point, workspace)
    }

    /// As [`certify`](Self::certify), with a choice of when to give up.
    pub(crate) fn search(
        &self,
        measure: &Measure,
        settings: &CertifySettings,
        goal: Goal,
        control: &mut Control,
        best_point: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<Certificate> {
        let d = self.dimension();
        settings.check()?;
        self.check_measure(measure)?;
        self.domain.check_inside(measure.points())?;
        check_length("best_point", best_point.len(), 2 * d)?;
        let [open, batch, scratch] = split(workspace, settings.layout(self, 1))?;

        // Step 2: enclose J(μ), ‖r‖ and the other parts of the duality gap.
        let parts = self.enclose_under(measure, control, scratch)?;
        let gap = Gap::new(parts, self.kappa);

        // Start from the least J' at the atoms, or at a corner, which serves if there are none.
        let bounder = BoxBounder {
            problem: self,
            measure,
            residual: parts.residual_norm.upper(),
        };
        let open = OpenBoxes::new(settings.open_boxes, d, open);
        let allowance = gap.allowance(settings.gap);
        let mut search = Search::new(bounder, settings, goal, allowance, open, best_point);
        let atoms = measure.atoms().map(|(_, x)| x);
        for x in atoms.chain([self.domain.lower()]).map(Point::new) {
            let value = self.enclose_value(measure, x, scratch)?;
            search.offer(value.upper(), x);
        }

        // Steps 3 to 5: bound J' on the whole domain.
        let outcome = search.run(gap.free_bound(), Batch::new(d, batch), control, scratch)?;
        check_mode()?;
        if outcome.least_bound > outcome.best_value {
            return Err(invalid(
                "the proved least J'",
                outcome.least_bound,
                "below a value that J' takes: the observation's bounds are false",
            ));
        }

        // Step 1: turn that into a bound on the optimum, no worse than the paper's fallback.
        let fallback = gap.for_lower_bound(gap.fallback());
        let bounds = gap.for_lower_bound(outcome.least_bound).or_better(fallback);

        let status = if bounds.relative_gap <= settings.gap {
            Status::Certified
        } else if let Some(stop) = outcome.stop.or(control.stopped()) {
            stop
        } else {
            why_short(&outcome, &bounds, parts.objective, settings.gap)
        };
        Ok(Certificate {
            bounds,
            least_first_variation: Interval::between(outcome.least_bound, outcome.best_value),
            status,
            boxes: outcome.boxes,
        })
    }
}

/// Why a search that ran to its end did not prove the `relative_gap` that was asked for.
fn why_short(outcome: &Outcome, bounds: &Bounds, objective: Interval, relative_gap: f64) -> Status {
    if outcome.ran_out_of_room {
        return Status::MemoryLimit;
    }

    let rounding = objective.width();
    let is_unreachable = UNREACHABLE_WIDTHS * rounding > relative_gap * bounds.upper_bound;
    let is_nearly_optimal = bounds.gap < NEARLY_OPTIMAL_WIDTHS * rounding;
    if is_unreachable && is_nearly_optimal {
        Status::PrecisionLimit
    } else {
        Status::GapNotReached
    }
}
