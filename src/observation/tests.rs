//! The error bounds of the observations against 256-bit values, on inputs that each need one of their
//! terms.

use super::rows::Rows;
use super::shape::{AXES, SPACING, STENCIL, Shape};
use super::{CompressedSample, ExactMixture, Observation, Sample};
use crate::control::{Control, Progress};
use crate::kernel::Order;
use crate::measure::Measure;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::numeric::rounding::ROUNDOFF;
use crate::precise::{Big, big};
use core::ops::ControlFlow;
use std::vec;
use std::vec::Vec;

pub(crate) const TAU: f64 = 0.3;

/// v².
pub(crate) fn width_squared(u: f64, tau: f64) -> Big {
    big(u).square() + big(tau).square() / 2.0
}

/// K on one axis, from its definition, for t' - t, v² and v'².
fn kernel_of(shift: Big, own: Big, other: Big) -> Big {
    let variance = own.clone() + other.clone();
    let prefactor = ((own * other).sqrt() * 2.0 / variance.clone()).sqrt();
    prefactor * (-shift.square() / variance / 2.0).exp()
}

/// K on one axis.
pub(crate) fn kernel([t, u]: [f64; 2], [other_t, other_u]: [f64; 2], tau: f64) -> Big {
    let shift = big(other_t) - t;
    kernel_of(shift, width_squared(u, tau), width_squared(other_u, tau))
}

/// The jet at `x` of `weight` · K(·, `atom`) on one axis, by differences.
fn exact_jet(x: [f64; 2], atom: [f64; 2], weight: Big) -> [Big; 7] {
    const STEP: f64 = 1e-20;
    let own = width_squared(x[1], TAU);
    let at = |a: f64, s: f64| {
        let shift = big(atom[0]) - x[0] - own.sqrt() * (a * STEP);
        let moved = own.clone() * big(2.0 * s * STEP).exp();
        kernel_of(shift, moved, width_squared(atom[1], TAU)) * weight.clone()
    };

    let first = |a: f64, s: f64| (at(a, s) - at(-a, -s)) / STEP / 2.0;
    let second = |a: f64, s: f64| (at(a, s) + at(-a, -s) - at(0.0, 0.0) * 2.0) / STEP / STEP;
    let mixed = (second(1.0, 1.0) - second(1.0, -1.0)) / 4.0;
    [
        at(0.0, 0.0),
        first(1.0, 0.0),
        first(0.0, 1.0),
        second(1.0, 0.0),
        mixed.clone(),
        mixed,
        second(0.0, 1.0),
    ]
}

/// W₀ on one axis.
fn peak(tau: f64) -> Big {
    big(1.0) / (Big::pi() * 2.0 * big(tau).square()).sqrt().sqrt()
}

/// A row is an atom at u = 0, of the weight W₀.
fn exact_jet_of_row(x: [f64; 2], row: f64) -> [Big; 7] {
    exact_jet(x, [row, 0.0], peak(TAU))
}

/// Asserts that the jet of `y` at `x` is within its stated errors of `exact`, whose length gives its
/// order.
#[track_caller]
fn assert_within_errors(y: &dyn Observation, x: &[f64], exact: &[Big]) {
    let order = if exact.len() == 1 {
        Order::Value
    } else {
        Order::Hessian
    };
    let mut jet = vec![0.0; exact.len()];
    let scratch = &mut vec![0.0; y.scratch_len()];
    let errors = y.data_term(x, order, &mut jet, scratch).unwrap();

    for order in order.and_below() {
        let error = errors[order as usize];
        for i in order.entries(y.dimension()) {
            let miss = exact[i].clone() - jet[i];
            let holds = error.is_finite() && miss.is_between(-error, error);
            assert!(holds, "entry {i} at {x:?} is not within {error:e}");
        }
    }
}

#[track_caller]
fn assert_norm_encloses(y: &dyn Observation, control: &mut Control, exact: Big) {
    let norm = y.norm_squared(control, &mut vec![0.0; y.scratch_len()]);
    let norm = norm.unwrap();
    assert!(exact.is_between(norm.lower(), norm.upper()), "{norm:?}");
}

/// The weight 1, and then weights that each addition to it rounds away, with their sum.
pub(crate) fn lossy_weights(count: usize, small: f64) -> (Vec<f64>, Big) {
    let mut weights = vec![small; count];
    weights[0] = 1.0;
    (weights, big(small) * (count - 1) as f64 + 1.0)
}

fn mixture<'a>(omega: &'a [f64], points: &'a [f64]) -> ExactMixture<'a> {
    ExactMixture::new(Measure::new(1, omega, points).unwrap(), TAU).unwrap()
}

fn column<'a>(cells: &'a [f64], weights: &'a [f64]) -> Sample<'a> {
    let data = Matrix::row_major(cells, cells.len(), 1).unwrap();
    let sample = Sample::new(data, TAU).unwrap();
    sample.with_weights(weights).unwrap()
}

fn on_grid(sample: Sample, test: impl FnOnce(&CompressedSample)) {
    let memory = &mut vec![0.0; CompressedSample::memory_len(&sample).unwrap()];
    let grid = CompressedSample::new(sample, &mut Control::new(), memory);
    test(&grid.unwrap().unwrap());
}

#[test]
fn the_atoms_allow_for_their_additions() {
    let (omega, mass) = lossy_weights(4096, 0.4 * ROUNDOFF);
    let (x, atom) = ([0.1, 0.6], [0.0, 0.5]);
    let points = atom.repeat(omega.len());
    assert_within_errors(&mixture(&omega, &points), &x, &exact_jet(x, atom, mass));
}

#[test]
fn the_atoms_allow_for_a_large_exponent_and_for_those_left_out() {
    // E is near 50, or near the cut-off. ρ is near 1, where the derivatives are largest.
    let (atom, weight) = ([0.0, 0.1], 1e100);
    let mut random = Random::new(1);
    for distance in [10.0; 40].into_iter().chain([14.0; 10]) {
        let u = 5.0 + random.uniform();
        let x = [u * (distance + 0.3 * random.uniform()), u];
        let exact = exact_jet(x, atom, big(weight));
        assert_within_errors(&mixture(&[weight], &atom), &x, &exact);
    }
}

#[test]
fn the_atoms_allow_for_a_weight_that_underflows() {
    let (x, atom, weight) = ([1.3, 0.6], [0.0, 0.5], 0f64.next_up());
    let exact = exact_jet(x, atom, big(weight));
    assert_within_errors(&mixture(&[weight], &atom), &x, &exact);
}

#[test]
fn the_rows_allow_for_a_large_exponent_and_for_its_underflow() {
    let sample = column(&[0.1], &[1.0]);
    let mut random = Random::new(2);
    for distance in [32.0; 20].into_iter().chain([37.0, 38.0, 50.0]) {
        let u = 5.0 + random.uniform();
        let x = [u * (distance + random.uniform()), u];
        assert_within_errors(&sample, &x, &exact_jet_of_row(x, 0.1));
    }
}

#[test]
fn the_rows_allow_for_the_additions_across_blocks() {
    const BLOCK: usize = 1024;
    let (weights, _) = lossy_weights(800 * BLOCK, 0.99 * ROUNDOFF / BLOCK as f64);
    let cells = vec![0.0; weights.len()];

    let x = [0.0, 0.5];
    let exact = peak(TAU) * kernel(x, [0.0; 2], TAU);
    assert_within_errors(&column(&cells, &weights), &x, &[exact]);
}

#[test]
fn the_total_weight_loses_nothing_to_its_additions() {
    // Only the total sees the light rows, which are far from the feature.
    let (weights, total) = lossy_weights(4096, 0.99 * ROUNDOFF);
    let mut cells = vec![100.0; weights.len()];
    cells[0] = 0.0;

    let x = [0.0, 0.5];
    let exact = peak(TAU) * kernel(x, [0.0; 2], TAU) / total;
    assert_within_errors(&column(&cells, &weights), &x, &[exact]);
}

#[test]
fn a_peak_that_underflows_is_allowed_for() {
    // W₀ is 1e149, and the peak over that is 1e-345.
    let (tau, u) = (1e-100, 1e130);
    let sample = Sample::new(Matrix::row_major(&[0.0; 3], 1, 3).unwrap(), tau).unwrap();
    let x = [0.0, 0.0, 0.0, u, u, u];

    let on_axis = peak(tau) * kernel([0.0, u], [0.0; 2], tau);
    let exact = [on_axis.square() * on_axis];
    assert_within_errors(&sample, &x, &exact);
    on_grid(sample, |grid| assert_within_errors(grid, &x, &exact));
}

#[test]
fn a_norm_that_is_stopped_is_still_enclosed() {
    // The fewest rows that take a second batch. They are equal, so ‖y‖ = W₀.
    let (rows, d) = (16 * 256 + 1, 7);
    let cells = vec![0.0; rows * d];
    let sample = Sample::new(Matrix::row_major(&cells, rows, d).unwrap(), TAU).unwrap();

    let mut stop = |_: &Progress| ControlFlow::Break(());
    let control = &mut Control::new().on_progress(&mut stop);
    let exact = (0..d).fold(big(1.0), |product, _| product * peak(TAU).square());
    assert_norm_encloses(&sample, control, exact);
    assert!(control.stopped().is_some());
}

#[test]
fn the_grid_allows_for_the_additions_of_a_node() {
    let (weights, _) = lossy_weights(8192, 0.4 * ROUNDOFF);
    let cells = vec![0.0; weights.len()];

    on_grid(column(&cells, &weights), |grid| {
        let x = [0.1, 0.5];
        assert_within_errors(grid, &x, &exact_jet_of_row(x, 0.0));
        assert_norm_encloses(grid, &mut Control::new(), peak(TAU).square());
    });
}

#[test]
fn the_grid_allows_for_the_placing_of_rows_on_a_long_axis() {
    // The first row is the origin, and has no other effect.
    let mut random = Random::new(3);
    for _ in 0..12 {
        let row = (65_000.0 + random.uniform()) * SPACING * TAU - 4000.1;
        on_grid(column(&[-4000.1, row], &[1e-30, 1.0]), |grid| {
            for _ in 0..8 {
                let x = [row + 4.0 * TAU * random.signed(), 0.0];
                let exact = peak(TAU) * kernel(x, [row, 0.0], TAU);
                assert_within_errors(grid, &x, &[exact]);
            }
        });
    }
}

#[test]
fn a_window_of_the_grid_has_every_node_within_ten_widths() {
    let rows = Rows::new(
        Matrix::row_major(&[0.0, 0.0, 90.0, 0.0], 2, 2).unwrap(),
        None,
    );
    let shape = Shape::covering(&rows, TAU).unwrap();
    let axis = AXES - 2;

    let mut random = Random::new(4);
    for distance in [3.0, 1e18].repeat(100) {
        // One end of the feature's reach is near the middle of the grid.
        let v = distance * (1.0 + random.uniform()) / 10.0;
        let side = random.signed().signum();
        let t = 45.0 + side * 10.0 * v;

        let window = shape.window(axis, t, v).nodes;
        let in_nodes = |x: Big| x / (SPACING * TAU) + (STENCIL / 2) as f64;
        let first = in_nodes(big(t) - big(v) * 10.0).to_f64().ceil().max(0.0);
        let last = in_nodes(big(t) + big(v) * 10.0).to_f64().floor();
        let last = last.min((shape.nodes[axis] - 1) as f64);
        if first <= last {
            let has_both = window.contains(&(first as usize)) && window.contains(&(last as usize));
            assert!(has_both, "{window:?} for the nodes {first} to {last}");
        }
    }
}
