//! Step 7: the sums over the rows.

use super::*;
use crate::Counted;
use crate::numeric::exp::EXP_ROUNDINGS;
use crate::observation::pass::{ADDITIONS_ACROSS_LANES, block_depth, block_rows};
use crate::observation::row_errors::*;
use crate::observation::smoothing::{PEAK_ROUNDINGS_PER_AXIS, RELATIVE_PEAK_ROUNDINGS_PER_AXIS};
use crate::polynomial::Polynomial;
use crate::probes::{self, Probe, compensated_sums, most_roundings, watch};
use crate::report::*;

const TAU: f64 = 0.3;
/// The feature's mean. It is far from 0, so that a formula that cancels it shows.
const MEAN: f64 = 1000.0;
/// The feature's u. The sizes and the errors of an entry rise with ρ, which is within 1e-9 of 1 for
/// the first.
const STD_DEVS: [f64; 3] = [1e4, 0.4, 0.001];

/// A feature, and equal rows that are `distance` times σ away on each axis.
struct Case {
    d: usize,
    x: Vec<Counted>,
    cells: Vec<Counted>,
    weights: Vec<Counted>,
}

impl Case {
    fn new(d: usize, rows: usize, u: f64, distance: f64) -> Self {
        let cell = Counted::position(MEAN + distance * u.hypot(TAU));
        Self {
            d,
            x: [vec![Counted::position(MEAN); d], vec![Counted::input(u); d]].concat(),
            cells: vec![cell; rows * d],
            weights: vec![Counted::input(0.7); rows],
        }
    }

    fn sample(&self) -> Sample<'_> {
        let data = Matrix::row_major(&self.cells, self.weights.len(), self.d).unwrap();
        let sample = Sample::new(data, Counted::input(TAU)).unwrap();
        sample.with_weights(&self.weights).unwrap()
    }

    fn scratch(&self) -> Vec<Counted> {
        vec![Counted::NAN; Scratch::len(self.d)]
    }

    /// The jet, and its stated errors.
    fn jet(&self, order: Order) -> (Vec<Counted>, JetErrors) {
        let mut jet = vec![Counted::NAN; order.jet_len(self.d)];
        let sample = self.sample();
        let errors = sample.data_term(&self.x, order, &mut jet, &mut self.scratch());
        (jet, errors.unwrap())
    }

    /// The moments, before `finish`.
    fn sums(&self) -> Vec<Counted> {
        let mut entries = vec![Counted::NAN; Order::Hessian.jet_len(self.d)];
        let sums = &mut JetMut::new(Order::Hessian, self.d, &mut entries);
        let (sample, memory) = (self.sample(), &mut self.scratch());
        let scratch = &mut Scratch::new(self.d, memory);
        sample.sum_rows(Point::new(&self.x), sums, scratch).unwrap();
        entries
    }

    fn norm_squared(&self) -> Interval {
        let norm = self
            .sample()
            .norm_squared(&mut Control::new(), &mut self.scratch());
        norm.unwrap()
    }

    /// The computed ‖y‖² / W₀².
    fn mean_of_pairs(&self) -> Counted {
        watch(Probe::Centre, || self.norm_squared())[0]
    }

    fn exponent_roundings(&self) -> f64 {
        let of_jet = most_roundings(Probe::Exponent, || self.jet(Order::Value));
        let of_norm = most_roundings(Probe::Exponent, || self.norm_squared());
        largest([of_jet, of_norm])
    }

    /// W₀, and the feature's peak over that.
    fn peaks(&self) -> [Counted; 2] {
        let smoothing = self.sample().smoothing;
        [smoothing.peak, smoothing.relative_peak(&self.x[self.d..])]
    }

    /// The proof's count for a row, but for its exponent and the additions after its block.
    fn allowed_roundings(&self) -> f64 {
        let peak = (PEAK_ROUNDINGS_PER_AXIS + RELATIVE_PEAK_ROUNDINGS_PER_AXIS) * self.d;
        let in_block = block_rows(self.d) / LANES + ADDITIONS_ACROSS_LANES;
        let total_weight = TOTAL_WEIGHT_ALLOWANCES().value * self.sum_roundings();
        (peak + in_block + POLYNOMIAL_ROUNDINGS) as f64 + EXP_ROUNDINGS().value + total_weight
    }

    fn sum_roundings(&self) -> f64 {
        Sum::roundings(self.weights.len()).value
    }

    /// The proof's bounds for the computed `mean`, if a row has `fixed` roundings.
    fn allowed_errors(&self, mean: f64, fixed: f64) -> [f64; 3] {
        let mean = mean.max(LEAST_MEAN().value);
        let far = (-mean.ln()).max(ERROR_DEGREE().value);
        let count = fixed + (self.d + EXPONENT_ROUNDINGS) as f64 * far;
        let error = NEAR_AND_FAR_FACTOR().value * mean * relative(count);
        majorants_at(far).map(|majorant| error * majorant)
    }
}

/// The most that `count` gives for one row.
fn worst(d: usize, count: impl Fn(&Case) -> f64) -> f64 {
    largest(STD_DEVS.map(|u| count(&Case::new(d, 1, u, 1.0))))
}

/// The most additions of a moment over `rows` rows. One row has none.
fn additions(d: usize, rows: usize) -> f64 {
    let [one, all] = [1, rows].map(|rows| Case::new(d, rows, STD_DEVS[1], 1.0).sums());
    largest(one.iter().zip(all).map(|(one, all)| all.chain - one.chain))
}

#[test]
fn the_factors_of_a_term_are_within_their_counts() {
    let (per_axis, rest) = line_above(DIMENSIONS, |d| worst(d, Case::exponent_roundings));
    at_most("7: E, for each axis", per_axis, 1.0);
    at_most("7: E, the rest", rest, EXPONENT_ROUNDINGS as f64);

    // On one axis E is the rounded square of z.
    let z = 0.5 * (worst(1, Case::exponent_roundings) - 1.0);
    at_most("7: z", z, 6.0);

    let per_axis = |which: usize| {
        let count = |case: &Case| case.peaks()[which].roundings();
        let (per_axis, rest) = line_above(DIMENSIONS, |d| worst(d, count));
        per_axis + rest
    };
    at_most(
        "7: W₀, for each axis",
        per_axis(0),
        PEAK_ROUNDINGS_PER_AXIS as f64,
    );
    let allowed = RELATIVE_PEAK_ROUNDINGS_PER_AXIS as f64;
    at_most("7: P / W₀, for each axis", per_axis(1), allowed);
}

#[test]
fn the_polynomials_are_within_their_count_at_every_distance() {
    let of_jet = |case: &Case| {
        let peak: f64 = case.peaks().map(Counted::roundings).iter().sum();
        let fixed = peak + EXP_ROUNDINGS().value + probes::sum_roundings();
        let of_exponent = Polynomial::EXPONENT * case.exponent_roundings();
        let of_term = Polynomial::constant(fixed) + of_exponent;
        polynomial_roundings(&case.jet(Order::Hessian).0, case.d, of_term)
    };
    let derived = largest(DIMENSIONS.map(|d| worst(d, of_jet)));
    at_most("7: a polynomial", derived, POLYNOMIAL_ROUNDINGS as f64);

    // The compensated sums of ‖y‖² are in this count, and have an allowance of their own too.
    let of_norm = Case::new(2, 1, 0.4, 1.0).mean_of_pairs().chain - EXP_ROUNDINGS().value;
    at_most("7: a pair's term", of_norm, POLYNOMIAL_ROUNDINGS as f64);
}

#[test]
fn the_sums_are_no_deeper_than_is_counted() {
    let across_lanes = largest(DIMENSIONS.map(|d| additions(d, LANES)));
    at_most(
        "7: the additions across lanes",
        across_lanes,
        ADDITIONS_ACROSS_LANES as f64,
    );

    // One dimension for each sweep that takes second moments, and for each size of a block.
    for d in [1, 3, 4, 7] {
        let what = format!("7: the additions in a block, d = {d}");
        at_most(&what, additions(d, block_rows(d)), block_depth(d) as f64);
    }

    let rows = 2 * block_rows(1) + LANES + 1;
    let blocks = Case::new(1, rows, 0.4, 1.0).sample().rows.blocks();
    let across_blocks = additions(1, rows) - additions(1, block_rows(1));
    at_most(
        "7: the additions across 4 blocks",
        across_blocks,
        blocks as f64,
    );

    // The passes of ‖y‖² meet in compensated sums alone.
    let [one, all] = [1, 3 * LANES + 1].map(|rows| Case::new(1, rows, 0.4, 1.0).mean_of_pairs());
    let in_block = additions(1, 3 * LANES);
    at_most(
        "7: the additions of ‖y‖² for 25 rows",
        all.chain - one.chain,
        in_block,
    );
}

#[test]
fn every_compensated_sum_is_allowed_for() {
    let case = Case::new(1, 3, 0.4, 1.0);
    let allowed = TOTAL_WEIGHT_ALLOWANCES().value;

    let of_jet = compensated_sums(|| case.jet(Order::Value).0[0]);
    at_most("7: the compensated sums of a jet", of_jet, allowed);
    let of_norm = compensated_sums(|| case.mean_of_pairs());
    at_most("7: the compensated sums of ‖y‖²", of_norm, allowed + 1.0);
}

#[test]
fn the_near_rows_and_the_far_rows_are_both_covered() {
    let (jet, _) = Case::new(2, 1, 0.4, 1.0).jet(Order::Hessian);
    let degree = largest(jet.iter().map(|entry| 0.5 * entry.error.degree() as f64));
    at_most(
        "7: the degree of a row's error in E",
        degree,
        ERROR_DEGREE().value,
    );

    // The spare part of the factor must cover a row that `exp2` drops, whose E is at least this.
    let dropped = -f64::MIN_POSITIVE.ln();
    let [.., majorant] = majorants_at(dropped);
    let spare = (NEAR_AND_FAR_FACTOR().value - 2.0) * LEAST_MEAN().value * relative(1.0);
    covers("the dropped rows", spare, f64::MIN_POSITIVE * majorant);
}

#[test]
fn the_stated_errors_of_a_jet_have_every_term() {
    for (d, rows, distance) in [(1, 1, 0.0), (3, 1100, 4.0), (1, 1, 35.0)] {
        let case = Case::new(d, rows, 0.4, distance);
        let (jet, stated) = case.jet(Order::Value);

        let [peak, relative_peak] = case.peaks();
        let peak = peak.value * relative_peak.value;
        let fixed = case.allowed_roundings() + case.sample().rows.blocks() as f64;
        let needed = case.allowed_errors(jet[0].value / peak, fixed);
        for (stated, needed) in stated.into_iter().zip(needed) {
            covers("the rows' error", stated.value, peak * needed);
        }
    }
}

/// A product that underflows loses less than the least normal double, before or after its factor W₀.
#[test]
fn underflow_is_allowed_for_under_any_peak() {
    for tau in [1e-100, 1e100] {
        let smoothing = Smoothing::new(Counted::input(tau), 1).unwrap();
        let needed = f64::MIN_POSITIVE * smoothing.peak.value.max(1.0);
        covers("underflow", smoothing.underflow().value, needed);
    }
}

#[test]
fn the_enclosures_of_the_norm_have_every_term() {
    let case = Case::new(3, 5, 0.4, 0.0);
    let peak = case.peaks()[0].value;

    probes::with_roundoff(probes::MAGNIFIED_ROUNDOFF, || {
        let fixed = case.allowed_roundings() + case.sum_roundings();
        let [mean_error, ..] = case.allowed_errors(1.0, fixed);
        let stated = watch(Probe::Radius, || case.norm_squared())[0];
        covers("the error of ‖y‖² / W₀²", stated.value, mean_error);

        // The rows are equal, so ‖y‖ = W₀.
        let peak_error = relative((PEAK_ROUNDINGS_PER_AXIS * case.d) as f64);
        let stated = case.norm_squared().upper().value / (peak * peak) - 1.0;
        covers("the error of ‖y‖²", stated, mean_error + 2.0 * peak_error);
        let stated = case.sample().norm_bound().value / peak - 1.0;
        covers("the error of W₀", stated, peak_error);
    });
}
