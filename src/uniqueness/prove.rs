//! The proof of uniqueness: from a measure, through a centre and the steps of docs/uniqueness.md, to
//! a radius and a status.

use super::basin;
use super::difference::Difference;
use super::enclosed::EnclosedMatrix;
use super::equations::Equations;
use super::gram::least_gram_eigenvalue;
use super::halt::{Halt, Step, require};
use super::krawczyk::{self, Stationary, enclose_stationary};
use super::polish;
use super::result::Uniqueness;
use crate::certificate::{CertifySettings, Lifted, Outcome};
use crate::control::{Control, Status};
use crate::error::Result;
use crate::measure::Measure;
use crate::numeric::workspace::{split, total};
use crate::problem::Problem;
use crate::validate::check_length;

impl Problem<'_> {
    /// The workspace, in doubles, of [`certify_unique`](Self::certify_unique) for a measure of
    /// `atoms` atoms, on `threads` threads.
    pub fn uniqueness_workspace_len(
        &self,
        settings: &CertifySettings,
        atoms: usize,
        threads: usize,
    ) -> usize {
        total(self.uniqueness_layout(settings, atoms, threads))
    }

    /// Proves that the problem has one optimum, with an atom near each atom of `measure` and no
    /// other, and bounds their distance. The measure may come from any solver, but its atoms must lie
    /// in the domain. [`polish`](Self::polish) gives the one with the least radius.
    ///
    /// Of `settings`, only the budgets count. With [`Status::NotOptimal`], `best_point` gets a point
    /// where an atom is missing. The workspace holds
    /// [`uniqueness_workspace_len`](Self::uniqueness_workspace_len) doubles.
    ///
    /// ```
    /// use cpgd::{CertifySettings, Control, Domain, ExactMixture, Measure, Problem, Status};
    ///
    /// let x = [0.0, 1.0];
    /// let y = ExactMixture::new(Measure::new(1, &[1.0], &x)?, 0.5)?;
    /// let problem = Problem::new(&y, 0.1, Domain::new(&[-3.0, 0.5], &[3.0, 2.0])?)?;
    ///
    /// let settings = CertifySettings::default().open_boxes(1024);
    /// let mut workspace = vec![0.0; problem.uniqueness_workspace_len(&settings, 1, 1)];
    /// let (guess, mut control) = (Measure::new(1, &[0.901], &x)?, Control::new());
    /// let proof =
    ///     problem.certify_unique(&guess, &settings, &mut control, &mut [0.0; 2], &mut workspace)?;
    ///
    /// // The optimum is the true atom, with its weight less κ.
    /// assert_eq!(proof.status, Status::Proved);
    /// approx::assert_relative_eq!(proof.radius.unwrap(), 0.001, max_relative = 1e-6);
    /// # Ok::<(), cpgd::Error>(())
    /// ```
    ///
    /// # Errors
    /// A proof that fails is no error: see [`Uniqueness::status`]. The errors are those of
    /// [`certify`](Self::certify).
    pub fn certify_unique(
        &self,
        measure: &Measure,
        settings: &CertifySettings,
        control: &mut Control,
        best_point: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<Uniqueness> {
        let d = self.dimension();
        settings.check()?;
        check_length("best_point", best_point.len(), 2 * d)?;
        let layout = self.uniqueness_layout(settings, measure.len(), 1);
        let [omega, points, workspace] = split(workspace, layout)?;

        let status = self.polish(measure, control, omega, points, workspace)?;
        if status != Status::Converged {
            return Ok(Uniqueness::unproved(status, measure.len(), 0));
        }

        let attempt = Attempt {
            problem: self,
            settings,
            centre: Measure::trusted(d, omega, points),
            given: *measure,
        };
        Ok(attempt.run(control, best_point, workspace)?.uniqueness)
    }

    /// (the centre's weights, its points, what polishing it and then the proof need).
    fn uniqueness_layout(
        &self,
        settings: &CertifySettings,
        atoms: usize,
        threads: usize,
    ) -> [usize; 3] {
        let d = self.dimension();
        let work = if Equations::are_few_enough(d, atoms) {
            let proof = total(Attempt::layout(self, settings, atoms, threads));
            proof.max(polish::workspace_len(self, atoms))
        } else {
            0
        };
        [atoms, atoms.saturating_mul(2 * d), work]
    }
}

/// An attempt at the proof. It is sound for any centre in the domain.
pub(crate) struct Attempt<'a> {
    pub problem: &'a Problem<'a>,
    pub settings: &'a CertifySettings,
    pub centre: Measure<'a>,
    /// The measure from which the radius is taken. It has as many atoms as the centre.
    pub given: Measure<'a>,
}

/// What an attempt showed.
pub(crate) struct Finding {
    pub uniqueness: Uniqueness,
    /// If it is proved: a lower bound on the centre's J' over the domain.
    #[cfg_attr(not(feature = "alloc"), expect(dead_code))]
    pub least_first_variation: Option<f64>,
}

impl Finding {
    pub(crate) fn unproved(status: Status, atoms: usize, boxes: u64) -> Self {
        Self {
            uniqueness: Uniqueness::unproved(status, atoms, boxes),
            least_first_variation: None,
        }
    }
}

impl Attempt<'_> {
    /// (the jets, the radii of the unknowns, the bounds at each atom, a scratch for each step in turn).
    fn layout(
        problem: &Problem,
        settings: &CertifySettings,
        atoms: usize,
        threads: usize,
    ) -> [usize; 4] {
        let d = problem.dimension();
        let n = Equations::count(d, atoms);
        let scratch = krawczyk::scratch_len(n)
            .max(basin::scratch_len(d))
            .max(settings.workspace_len(problem, threads));
        [
            Equations::memory_len(d, atoms),
            n,
            Difference::memory_len(d, atoms),
            scratch,
        ]
    }

    /// The arguments are those of [`Problem::certify_unique`], and have been checked.
    pub(crate) fn run(
        &self,
        control: &mut Control,
        best_point: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<Finding> {
        let mut boxes = 0;
        match self.take_steps(control, &mut boxes, best_point, workspace) {
            Ok(finding) => Ok(finding),
            Err(Halt::Unproved(status)) => Ok(Finding::unproved(status, self.centre.len(), boxes)),
            Err(Halt::Error(error)) => Err(error),
        }
    }

    fn take_steps(
        &self,
        control: &mut Control,
        boxes: &mut u64,
        best_point: &mut [f64],
        workspace: &mut [f64],
    ) -> Step<Finding> {
        let (problem, centre) = (self.problem, self.centre);
        let layout = Self::layout(problem, self.settings, centre.len(), 1);
        let [jets, radii, at_atoms, scratch] = split(workspace, layout)?;

        // Steps 3 and 4: a stationary measure lies near the centre.
        let parts = problem.enclose_under(&centre, control, scratch)?;
        let residual = parts.residual_norm.upper();
        let equations = Equations::new(problem, centre, jets, scratch)?;
        let stationary = enclose_stationary(equations, residual, control, radii, scratch)?;
        require(stationary.is_admissible(), Status::NotIsolated)?;

        // Step 5: its J' is positive around each atom.
        let difference = Difference::new(&stationary, at_atoms, scratch)?;

        // Step 7, which comes first so that no stop can waste a finished search.
        let least_curvature = least_curvature(&stationary, scratch)?;
        let least_gram_eigenvalue = gram_eigenvalue(&stationary, control, scratch)?;

        // Step 6: its J', which is the centre's plus their difference, is positive on the rest.
        let lifted = Lifted {
            problem,
            measure: &centre,
            residual,
            lift: &|corners| difference.least_on(corners),
        };
        let outcome = lifted.search(self.settings, control, best_point, scratch)?;
        *boxes = outcome.boxes;

        let change = stationary.movement.change();
        let is_positive = outcome.least_bound.min(outcome.best_value) > 0.0;
        require(is_positive, why_short(&outcome, change))?;

        Ok(Finding {
            uniqueness: Uniqueness {
                status: Status::Proved,
                atoms: centre.len(),
                radius: Some(stationary.distance_from(&self.given)),
                atoms_on_boundary: Some(stationary.atoms_on_boundary()),
                least_curvature,
                least_gram_eigenvalue,
                boxes: outcome.boxes,
            },
            least_first_variation: Some(-change),
        })
    }
}

/// A lower bound on ε₂ over the atoms.
fn least_curvature(stationary: &Stationary, scratch: &mut [f64]) -> Step<Option<f64>> {
    let mut least = None;
    for atom in 0..stationary.equations.centre.len() {
        if let Some(curvature) = stationary.curvature(atom, scratch)? {
            least = Some(curvature.min(least.unwrap_or(curvature)));
        }
    }
    Ok(least)
}

/// A lower bound on the least eigenvalue of Υ, if there are atoms.
fn gram_eigenvalue(
    stationary: &Stationary,
    control: &mut Control,
    scratch: &mut [f64],
) -> Step<Option<f64>> {
    let Equations {
        problem, centre, ..
    } = stationary.equations;
    if centre.is_empty() {
        return Ok(None);
    }

    let n = stationary.equations.len();
    let [matrix, factor] = split(scratch, [EnclosedMatrix::memory_len(n), n * n])?;
    let matrix = &mut EnclosedMatrix::new(n, matrix);
    let offsets = (0..centre.len()).map(|atom| stationary.atom_move(atom).offset);
    least_gram_eigenvalue(&centre, problem.tau, offsets, control, matrix, factor).map(Some)
}

/// Why a search did not prove J' positive. `change` bounds ‖Δ‖.
fn why_short(outcome: &Outcome, change: f64) -> Status {
    // The best value counts the difference as -‖Δ‖ or more, and it is ‖Δ‖ or less.
    if outcome.best_value < -2.0 * change {
        return Status::NotOptimal;
    }

    match outcome.stop {
        Some(Status::GapNotReached) | None if outcome.ran_out_of_room => Status::MemoryLimit,
        Some(Status::GapNotReached) | None => Status::PrecisionLimit,
        Some(limit) => limit,
    }
}
