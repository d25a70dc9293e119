//! Newton's method on the equations of a stationary measure. It finds the centre of the proof, and
//! no bound rests on it.

use super::enclosed::EnclosedMatrix;
use super::equations::{Equations, factor_jacobian};
use super::halt::{Halt, Step, poll, require};
use crate::control::{Control, Status};
use crate::error::Result;
use crate::geometry::axis::{Site, rescale};
use crate::geometry::point::{Point, PointMut};
use crate::kernel::pair;
use crate::measure::Measure;
use crate::numeric::linalg::{cholesky_solve, max_abs};
use crate::numeric::square_matrix::SquareMut;
use crate::numeric::workspace::{split, total};
use crate::problem::Problem;
use crate::validate::check_length;

/// The most steps. From a solver's answer it takes two or three.
const MAX_STEPS: usize = 40;
/// An equation is solved once its value is below this share of its enclosure's width. A smaller
/// share gives a slightly smaller radius, and may never be met.
const SOLVED_SHARE: f64 = 1.0 / 32.0;
/// It also ends at a step that is no shorter than the one before, if both are below this. The doubles
/// near a mean that is far from 0 may be too sparse to solve the equations.
const STALLED_LENGTH: f64 = 1e-4;
/// The longest step, in the local frame and relative to a weight. A longer one is cut to this.
const MAX_LENGTH: f64 = 0.125;

/// What is added in turn to the diagonal of a Jacobian, until it is positive definite.
const DAMPINGS: [f64; 6] = [0.0, 1e-8, 1e-6, 1e-4, 1e-2, 1.0];

/// An atom is no longer near its start once their kernel value is below this: a quarter of a width.
const LEAST_OVERLAP: f64 = 0.984;
/// Nor once its weight has changed by more than this factor.
const MAX_WEIGHT_FACTOR: f64 = 2.0;

/// Marks an unknown that may change in a step.
const FREE: f64 = 1.0;
/// Marks one that a bound of the domain holds.
const HELD: f64 = 0.0;

impl Problem<'_> {
    /// Writes the stationary measure near `measure` to `omega` and `points`, to within rounding, so
    /// that [`certify_unique`](Self::certify_unique) can prove the least radius for it. It keeps the
    /// atoms and their order, and proves nothing.
    ///
    /// Returns [`Status::Converged`], [`Status::NotIsolated`] if Newton's method finds no such
    /// measure, [`Status::MemoryLimit`] if the atoms have more than 2,048 parameters, or why
    /// `control` stopped it. Unless it converged, it writes `measure` itself.
    ///
    /// A workspace of [`uniqueness_workspace_len`](Self::uniqueness_workspace_len) doubles is enough.
    ///
    /// # Errors
    /// The [errors of any evaluation](Self#errors-of-any-evaluation) and
    /// [of any proof](Self#errors-of-any-proof), and
    /// * [`OutsideDomain`](crate::Error::OutsideDomain) if an atom is;
    /// * [`WrongLength`](crate::Error::WrongLength) unless `omega` and `points` are as long as the
    ///   measure's.
    pub fn polish(
        &self,
        measure: &Measure,
        control: &mut Control,
        omega: &mut [f64],
        points: &mut [f64],
        workspace: &mut [f64],
    ) -> Result<Status> {
        self.check_measure(measure)?;
        self.domain.check_inside(measure.points())?;
        check_length("omega", omega.len(), measure.len())?;
        check_length("points", points.len(), measure.points().len())?;

        let Err(halt) = newton(self, measure, control, omega, points, workspace) else {
            return Ok(Status::Converged);
        };
        omega.copy_from_slice(measure.omega());
        points.copy_from_slice(measure.points());
        match halt {
            Halt::Unproved(status) => Ok(status),
            Halt::Error(error) => Err(error),
        }
    }
}

/// The workspace of [`Problem::polish`].
pub(super) fn workspace_len(problem: &Problem, atoms: usize) -> usize {
    total(layout(problem, atoms))
}

/// (the jets, the Jacobian, its factor, the marks of the unknowns, a step, the scratch of an
/// evaluation).
fn layout(problem: &Problem, atoms: usize) -> [usize; 6] {
    let n = Equations::count(problem.dimension(), atoms);
    [
        Equations::memory_len(problem.dimension(), atoms),
        EnclosedMatrix::memory_len(n),
        n.saturating_mul(n),
        n,
        n,
        problem.scratch_len,
    ]
}

/// Takes Newton steps from `start`, in `omega` and `points`.
fn newton(
    problem: &Problem,
    start: &Measure,
    control: &mut Control,
    omega: &mut [f64],
    points: &mut [f64],
    workspace: &mut [f64],
) -> Step<()> {
    let d = problem.dimension();
    require(
        Equations::are_few_enough(d, start.len()),
        Status::MemoryLimit,
    )?;

    let [jets, jacobian, factor, marks, step, scratch] =
        split(workspace, layout(problem, start.len()))?;
    omega.copy_from_slice(start.omega());
    points.copy_from_slice(start.points());

    let mut last_length = f64::INFINITY;
    for _ in 0..MAX_STEPS {
        poll(control)?;
        let measure = Measure::trusted(d, omega, points);
        require(is_near(start, &measure, problem.tau), Status::NotIsolated)?;

        // Hold each coordinate whose slope pushes it against a bound.
        let equations = Equations::new(problem, measure, jets, scratch)?;
        for (index, mark) in marks.iter_mut().enumerate() {
            let is_held = equations.is_blocked(index, -equations.value(index).midpoint());
            *mark = if is_held { HELD } else { FREE };
        }
        if is_solved(&equations, marks) {
            return Ok(());
        }

        let mut jacobian = EnclosedMatrix::new(equations.len(), jacobian);
        equations.enclose_jacobian(&mut jacobian);
        write_step(&equations, &jacobian, control, marks, factor, step)?;

        let length = make_relative(omega, step);
        if last_length <= length && length < STALLED_LENGTH {
            return Ok(());
        }
        last_length = length;
        advance(problem, (MAX_LENGTH / length).min(1.0), step, omega, points);
    }
    Err(Halt::Unproved(Status::NotIsolated))
}

/// Whether each atom of `measure` has a positive weight, and is near that of `start`.
fn is_near(start: &Measure, measure: &Measure, tau: f64) -> bool {
    let mut pairs = start.atoms().zip(measure.atoms());
    pairs.all(|((first_weight, first), (weight, x))| {
        let factors = 1.0 / MAX_WEIGHT_FACTOR..=MAX_WEIGHT_FACTOR;
        factors.contains(&(weight / first_weight)) && pair::value(first, x, tau) >= LEAST_OVERLAP
    })
}

fn is_solved(equations: &Equations, marks: &[f64]) -> bool {
    let free = (0..equations.len()).filter(|&index| marks[index] == FREE);
    free.map(|index| equations.value(index))
        .all(|value| value.midpoint().abs() <= SOLVED_SHARE * value.width())
}

/// Writes the Newton step. If it would push a coordinate out through a bound, that one is held too.
fn write_step(
    equations: &Equations,
    jacobian: &EnclosedMatrix,
    control: &mut Control,
    marks: &mut [f64],
    factor: &mut [f64],
    step: &mut [f64],
) -> Step<()> {
    let mut factor = SquareMut::new(equations.len(), factor);
    loop {
        let is_held = |index: usize| marks[index] == HELD;
        factor_damped(jacobian, is_held, control, &mut factor)?;

        for (index, entry) in step.iter_mut().enumerate() {
            *entry = -marks[index] * equations.value(index).midpoint();
        }
        cholesky_solve(factor.view(), step);

        let mut is_final = true;
        for (index, mark) in marks.iter_mut().enumerate() {
            if *mark == FREE && equations.is_blocked(index, step[index]) {
                *mark = HELD;
                is_final = false;
            }
        }
        if is_final {
            return Ok(());
        }
    }
}

/// Factors the Jacobian, with the least damping that allows it.
fn factor_damped(
    jacobian: &EnclosedMatrix,
    is_held: impl Fn(usize) -> bool,
    control: &mut Control,
    factor: &mut SquareMut,
) -> Step<()> {
    for damping in DAMPINGS {
        poll(control)?;
        if factor_jacobian(jacobian, damping, &is_held, factor) {
            return Ok(());
        }
    }
    Err(Halt::Unproved(Status::NotIsolated))
}

/// Divides each atom's part of a step by its weight, and returns the largest entry.
fn make_relative(omega: &[f64], step: &mut [f64]) -> f64 {
    let block_len = step.len() / omega.len();
    for (part, weight) in step.chunks_exact_mut(block_len).zip(omega) {
        for entry in part {
            *entry /= weight;
        }
    }
    max_abs(step)
}

/// Takes a `share` of a relative step, and stays in the domain.
fn advance(problem: &Problem, share: f64, step: &[f64], omega: &mut [f64], points: &mut [f64]) {
    let d = problem.dimension();
    let atoms = omega.iter_mut().zip(points.chunks_exact_mut(2 * d));

    for ((weight, x), part) in atoms.zip(step.chunks_exact(1 + 2 * d)) {
        *weight += *weight * share * part[0];

        for (k, (a, b)) in Point::new(&part[1..]).axes().enumerate() {
            let site = Site::of(Point::new(x), k, problem.tau);
            let t = site.t + site.v * share * a;
            let u = rescale(site.u, problem.tau, share * b);
            PointMut::new(x).set_axis(k, (t, u));
        }
        problem.domain.clamp(x);
    }
}
