//! Step 4: the loss and the bound of a box are rounded outward by more than their errors.

use super::*;
use crate::Counted;
use crate::certificate::quadratic::checks::GIVEN_ROUNDINGS;
use crate::geometry::Domain;
use crate::probes::allowance;
use crate::problem::jets::checks::Stated;
use crate::report::*;

/// The sides of a box on which the model and the remainder are negligible.
const TINY: f64 = 1e-6;

/// Runs `work` on a square box, for J′ = 1 - 1e-9 with no error but that of this subtraction.
fn on_box<T>(side: f64, residual: f64, work: impl FnOnce(&BoxBounder, Corners) -> T) -> T {
    let y = Stated {
        entry: Counted::signed(1e-9),
        error: 0.0,
    };
    let [lower, upper] = [0.7, 0.7 + side].map(|end| [Counted::input(end); 2]);
    let domain = Domain::new(&lower, &upper).unwrap();
    let bounder = BoxBounder {
        problem: &Problem::new(&y, Counted::input(1.0), domain).unwrap(),
        measure: &Measure::new(1, &[], &[]).unwrap(),
        residual: Counted::input(residual),
    };

    let (lower, upper) = domain.corners();
    work(&bounder, Corners { lower, upper })
}

/// The loss for n coordinates, if ‖r‖, the remainder and the errors of the jet are as given.
fn loss(n: usize, residual: f64, remainder: f64, errors: [f64; 3]) -> Counted {
    let reach = vec![Counted::input(0.7); n].iter().sum();
    let remainder_loss = Counted::input(residual) * Counted::input(remainder);
    on_box(TINY, residual, |bounder, _| {
        bounder.loss(remainder_loss, errors.map(Counted::input), reach, n)
    })
}

fn verdict(side: f64) -> Verdict {
    on_box(side, 1.0, |bounder, corners| {
        let scratch = &mut vec![Counted::NAN; BoxBounder::scratch_len(bounder.problem)];
        let centre = &mut [Counted::NAN; 2];
        let verdict = bounder.bound(corners, Counted::input(0.0), None, centre, scratch);
        verdict.unwrap()
    })
}

#[test]
fn the_loss_is_within_its_count() {
    let (per_coordinate, rest) = line_above(2..=64, |n| loss(n, 0.7, 0.7, [0.7; 3]).roundings());
    let allowed = LOSS_ROUNDINGS_PER_COORDINATE as f64;
    at_most("4: the loss, for each coordinate", per_coordinate, allowed);
    at_most("4: the loss, the rest", rest, LOSS_ROUNDINGS as f64);
}

#[test]
fn the_loss_is_raised_by_more_than_its_error() {
    for n in [2, 1000] {
        let loss = || loss(n, 0.7, 0.7, [0.7; 3]);
        covers(
            "the loss",
            allowance(loss),
            loss().roundings() * loss().value,
        );
    }
}

#[test]
fn the_loss_allows_for_underflow() {
    let without_errors = |residual| loss(2, residual, 0.0, [0.0; 3]).value;
    let of_remainder = 1e3 * REMAINDER_UNDERFLOW().value;
    covers(
        "underflow in the remainder",
        without_errors(1e3),
        of_remainder,
    );
    covers(
        "underflow in the model",
        without_errors(0.0),
        MODEL_UNDERFLOW().value,
    );
}

#[test]
fn the_model_is_scaled_within_the_count_that_step_5_allows() {
    let mut entries = [Counted::signed(0.7); 7];
    let jet = &mut JetMut::new(Order::Hessian, 1, &mut entries);
    let model = model_on_cube(jet, &[Counted::input(0.3); 2]);

    let scaled = model.gradient.iter().chain(model.hessian.entries());
    let derived = largest(scaled.map(|entry| entry.roundings()));
    at_most("5: the scaling of g and H", derived, GIVEN_ROUNDINGS);
}

#[test]
fn a_box_whose_model_could_overflow_gets_no_bound() {
    assert_eq!(verdict(1e6).bound.value, f64::NEG_INFINITY);
}

#[test]
fn the_last_operations_are_rounded_outward() {
    let bound = || -verdict(TINY).bound;
    covers("the bound", allowance(bound), bound().error.at_one());

    let value = || verdict(TINY).centre_value.unwrap();
    covers(
        "the value at the centre",
        allowance(value),
        value().error.at_one(),
    );
}
