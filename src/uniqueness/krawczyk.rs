//! Krawczyk's test, which proves that a box around the centre holds a stationary measure: step 3 of
//! docs/uniqueness.md.
//!
//! A coordinate on the boundary of the domain is *held* there, and its equation is left out. The
//! other equations are F(z) = F(0) + A z + R(z). For any matrix C, the map z ↦ z - C F(z) takes the
//! box |z| ≤ radii into the one with the radii
//!
//! ```text
//! |C F(0)| + |I - C A| radii + |C| (a bound on |R| over the box).
//! ```
//!
//! If those are smaller, the map has a fixed point by Brouwer's theorem; and C is invertible, so F
//! vanishes there.

use super::enclosed::{EnclosedMatrix, flushed, magnitude};
use super::equations::{Equations, factor_jacobian};
use super::halt::{Halt, Step, poll, require};
use super::movement::{AtomMove, Movement};
use crate::control::{Control, Status};
use crate::kernel::Order;
use crate::numeric::interval::Interval;
use crate::numeric::linalg::cholesky_solve;
use crate::numeric::square_matrix::{Square, SquareMut};
use crate::numeric::workspace::{split, total};

/// A box that is tried is this many times the image of the one before. A larger factor needs fewer
/// tries, and gives a larger radius.
const INFLATION: f64 = 1.0625;
/// The boxes that are tried. Far from a singular Jacobian, the first passes.
const TRIES: usize = 16;

/// A box around the centre that is proved to hold a stationary measure.
#[derive(Clone, Copy)]
pub(super) struct Stationary<'a> {
    pub equations: Equations<'a>,
    /// A bound on each unknown. It is 0 for one that is held.
    pub radii: &'a [f64],
    pub movement: Movement,
}

impl Stationary<'_> {
    /// How far an atom of the stationary measure is from the centre's.
    pub(super) fn atom_move(&self, atom: usize) -> AtomMove {
        atom_move(&self.equations, self.radii, atom)
    }
}

/// The scratch of [`enclose_stationary`] for `n` unknowns.
pub(super) fn scratch_len(n: usize) -> usize {
    total(layout(n))
}

/// (A, C, |I - C A|, |C F(0)|, the bounds on |R|, the image's radii).
fn layout(n: usize) -> [usize; 6] {
    let cells = n.saturating_mul(n);
    [EnclosedMatrix::memory_len(n), cells, cells, n, n, n]
}

/// Finds a box that passes the test, and writes its `radii`. `residual` bounds ‖r‖ at the centre.
pub(super) fn enclose_stationary<'a>(
    equations: Equations<'a>,
    residual: f64,
    control: &mut Control,
    radii: &'a mut [f64],
    scratch: &mut [f64],
) -> Step<Stationary<'a>> {
    let n = equations.len();
    let [jacobian, inverse, defect, step, remainders, image] = split(scratch, layout(n))?;
    let image = &mut image[..n];

    let mut jacobian = EnclosedMatrix::new(n, jacobian);
    equations.enclose_jacobian(&mut jacobian);
    write_inverse(&equations, &jacobian, control, inverse, defect)?;
    let inverse = Square::new(n, inverse);
    write_defect(&equations, &jacobian, inverse, control, defect)?;
    write_step(&equations, inverse, step);

    let map = Map {
        equations,
        inverse,
        defect: Square::new(n, defect),
        step,
    };
    image.copy_from_slice(step);
    for _ in 0..TRIES {
        for (radius, image) in radii.iter_mut().zip(&*image) {
            *radius = INFLATION * image;
        }

        let moves = (0..equations.centre.len()).map(|atom| atom_move(&equations, radii, atom));
        let Some(movement) = Movement::new(residual, moves) else {
            break;
        };
        map.write_image(radii, &movement, remainders, image);

        if free(&equations).all(|i| image[i] < radii[i]) {
            return Ok(Stationary {
                equations,
                radii,
                movement,
            });
        }
    }
    Err(Halt::Unproved(Status::NotIsolated))
}

/// The map z ↦ z - C F(z). All of it is 0 in the rows and columns of held unknowns.
struct Map<'a> {
    equations: Equations<'a>,
    /// C.
    inverse: Square<'a>,
    /// Bounds |I - C A|.
    defect: Square<'a>,
    /// Bounds |C F(0)|.
    step: &'a [f64],
}

impl Map<'_> {
    /// Bounds the image of the box with these `radii`, whose `movement` is given.
    fn write_image(
        &self,
        radii: &[f64],
        movement: &Movement,
        remainders: &mut [f64],
        image: &mut [f64],
    ) {
        for (index, remainder) in remainders.iter_mut().enumerate() {
            *remainder = bound_remainder(&self.equations, radii, movement, index);
        }

        for i in free(&self.equations) {
            let linear = weighted_sum(self.defect.row(i), radii);
            let curved = weighted_sum(self.inverse.row(i), remainders);
            image[i] = (linear + curved + self.step[i]).upper();
        }
    }
}

/// Bounds |R| in one equation, over the box with these `radii`, whose `movement` is given.
pub(super) fn bound_remainder(
    equations: &Equations,
    radii: &[f64],
    movement: &Movement,
    index: usize,
) -> f64 {
    let unknown = equations.unknown(index);
    let order = match unknown.coordinate {
        None => Order::Value,
        Some(_) => Order::Gradient,
    };
    movement.remainder(order, atom_move(equations, radii, unknown.atom).offset)
}

/// The unknowns that are not held.
fn free<'a>(equations: &'a Equations) -> impl Iterator<Item = usize> + 'a {
    (0..equations.len()).filter(|&index| !equations.is_blocked(index, 0.0))
}

/// How far an atom moves in the box with these `radii`.
fn atom_move(equations: &Equations, radii: &[f64], atom: usize) -> AtomMove {
    let own = &radii[atom * equations.block_len()..][..equations.block_len()];
    let omega = equations.centre.omega()[atom];

    let mut scaled_offset = Interval::from(0.0);
    for &radius in &own[1..] {
        scaled_offset = scaled_offset + radius;
    }
    AtomMove {
        omega,
        weight: own[0],
        offset: (scaled_offset / omega).upper(),
    }
}

/// Encloses Σ |weightᵢ| boundᵢ.
fn weighted_sum(weights: &[f64], bounds: &[f64]) -> Interval {
    let mut sum = Interval::from(0.0);
    for (&weight, &bound) in weights.iter().zip(bounds) {
        if weight != 0.0 {
            sum = sum + Interval::from(weight.abs()) * bound;
        }
    }
    sum
}

/// Writes C: about the inverse of the Jacobian. It need not be right.
fn write_inverse(
    equations: &Equations,
    jacobian: &EnclosedMatrix,
    control: &mut Control,
    inverse: &mut [f64],
    scratch: &mut [f64],
) -> Step<()> {
    let mut factor = SquareMut::new(equations.len(), scratch);
    let is_held = |index| equations.is_blocked(index, 0.0);
    let is_definite = factor_jacobian(jacobian, 0.0, is_held, &mut factor);
    require(is_definite, Status::NotIsolated)?;

    inverse.fill(0.0);
    let mut inverse = SquareMut::new(equations.len(), inverse);
    for i in free(equations) {
        poll(control)?;
        let row = inverse.row_mut(i);
        row[i] = 1.0;
        cholesky_solve(factor.view(), row);

        for (k, entry) in row.iter_mut().enumerate() {
            *entry = if is_held(k) { 0.0 } else { flushed(*entry) };
        }
    }
    Ok(())
}

/// Writes bounds on the entries of |I - C A|.
fn write_defect(
    equations: &Equations,
    jacobian: &EnclosedMatrix,
    inverse: Square,
    control: &mut Control,
    defect: &mut [f64],
) -> Step<()> {
    defect.fill(0.0);
    let mut defect = SquareMut::new(equations.len(), defect);
    for i in free(equations) {
        poll(control)?;
        for j in free(equations) {
            let identity = Interval::from(if i == j { 1.0 } else { 0.0 });
            let product = times_column(inverse.row(i), |k| jacobian.get(k, j));
            defect[(i, j)] = magnitude(identity - product);
        }
    }
    Ok(())
}

/// Writes bounds on the entries of |C F(0)|.
fn write_step(equations: &Equations, inverse: Square, step: &mut [f64]) {
    step.fill(0.0);
    for i in free(equations) {
        step[i] = magnitude(times_column(inverse.row(i), |k| equations.value(k)));
    }
}

/// Encloses Σ rowₖ · column(k).
fn times_column(row: &[f64], column: impl Fn(usize) -> Interval) -> Interval {
    let mut sum = Interval::from(0.0);
    for (k, &entry) in row.iter().enumerate() {
        if entry != 0.0 {
            sum = sum + column(k) * entry;
        }
    }
    sum
}
