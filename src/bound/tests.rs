//! Each step of the bound against 256-bit values. A step is tested alone, so that the slack of the
//! others cannot hide the loss of one of its terms.

use super::divisors::Bulge;
use super::envelope::{Envelope, Peak, cubic_above, relative};
use super::jensen::{Counts, add_ceilings, weighted_ratios, weighted_sum};
use super::outline::{Column, Edge, Outline, Piece, Site, Span};
use super::supremum::{largest_sum, scratch_len};
use crate::numeric::interval::Interval;
use crate::numeric::random::Random;
use crate::numeric::rounding::{ROUNDOFF, Sum};
use crate::numeric::simd::{Isa, Job, LANES, Vector};
use crate::precise::{Big, big};
use std::vec;
use std::vec::Vec;

/// The vector formulas, each on one pair of numbers.
#[derive(Clone, Copy)]
enum Formula {
    Peak(Peak, f64),
    Relative(f64, f64),
    Cubic(f64, f64),
}

impl Job for Formula {
    type Output = [f64; 4];

    #[inline(always)]
    fn run<V: Vector>(self) -> [f64; 4] {
        let [a, b, c, d] = match self {
            Self::Peak(peak, value) => [peak.at(V::splat(value)); 4],
            Self::Relative(log, ceiling) => [relative(V::splat(log), V::splat(ceiling)); 4],
            Self::Cubic(start, end) => cubic_above(V::splat(start), V::splat(end)),
        };
        [
            a.to_array()[0],
            b.to_array()[0],
            c.to_array()[0],
            d.to_array()[0],
        ]
    }
}

impl Formula {
    fn on_every_path(self) -> impl Iterator<Item = [f64; 4]> {
        Isa::available().map(move |isa| isa.run(self))
    }
}

fn ln_2() -> Big {
    big(2.0).ln()
}

fn power_of_two(exponent: Big) -> Big {
    (exponent * ln_2()).exp()
}

/// The density at `value`, without its factor 1 / √(2π).
fn density(value: f64, mean: Big, std_dev: Big) -> Big {
    (-((big(value) - mean) / std_dev.clone()).square() / 2.0).exp() / std_dev
}

fn bernstein(coefficients: [Big; 4], theta: f64) -> Big {
    let (theta, rest) = (big(theta), big(1.0) - theta);
    let [a, b, c, d] = coefficients;
    (a * rest.clone() + b * 3.0 * theta.clone()) * rest.square()
        + (c * 3.0 * rest + d * theta.clone()) * theta.square()
}

/// The Gaussian at θ along a piece.
fn along([start, end]: [Site; 2], theta: f64) -> (Big, Big) {
    let mix = |a: Big, b: Big| a * (big(1.0) - theta) + b * theta;
    let precision = |site: Site| big(1.0) / big(site.std_dev).square();
    let std_dev = big(1.0) / mix(precision(start), precision(end)).sqrt();
    (mix(big(start.mean), big(end.mean)), std_dev)
}

fn exact_counts(weights: &[f64], relative_error: f64) -> Counts<'_> {
    Counts {
        weights,
        relative_error,
        total: Interval::ENTIRE,
    }
}

#[test]
fn a_gaussian_on_a_piece_obeys_the_corner_inequality_and_the_divisors() {
    let mut random = Random::new(1);
    for round in 0..60 {
        let length = 2.0 * random.uniform().powi(3);
        let start = Site {
            mean: random.signed(),
            std_dev: 0.5 + random.uniform(),
        };
        let (edge, end) = if round % 2 == 0 {
            (
                Edge::Bottom,
                Site {
                    mean: start.mean + length * start.std_dev,
                    ..start
                },
            )
        } else {
            (
                Edge::Side,
                Site {
                    std_dev: start.std_dev * (-length / 2.11).exp(),
                    ..start
                },
            )
        };
        let bulge = Bulge::of(edge, [start, end]);
        let divisors = bulge.reciprocals().map(|reciprocal| big(1.0) / reciprocal);

        // Among the places are those where each bound is tight.
        for theta in [0.0, 5.0 / 32.0, 0.5, 27.0 / 32.0, 1.0, random.uniform()] {
            let value = 4.0 * random.signed();
            let at = |theta: f64| {
                let (mean, std_dev) = along([start, end], theta);
                density(value, mean, std_dev).ln()
            };
            let excess = (at(theta) - at(0.0) * (big(1.0) - theta) - at(1.0) * theta).exp();

            assert!(
                excess <= big(bulge.headroom()) + 1e-60,
                "γ of {bulge:?} at {theta}"
            );
            let product = excess * bernstein(divisors.clone(), theta);
            assert!(product <= big(1.0), "Q of {bulge:?} at {theta}");
            assert!(
                product >= big(1.0 - length.powi(4) / 100.0 - 1e-12),
                "{bulge:?} is loose"
            );
        }
    }
}

#[test]
fn the_cubic_lies_above_its_exponential() {
    let mut random = Random::new(2);
    for round in 0..120 {
        let reach = [1e-6, 1.0, 100.0][round % 3];
        let (start, end) = (-reach * random.uniform(), -reach * random.uniform());
        for theta in [0.0, 0.5, 1.0, random.uniform()] {
            let exact = power_of_two(big(start) * (big(1.0) - theta) + big(end) * theta);
            for coefficients in Formula::Cubic(start, end).on_every_path() {
                assert!(
                    bernstein(coefficients.map(big), theta) >= exact,
                    "{start} to {end} at {theta}"
                );
            }
        }
    }
}

#[test]
fn a_peak_is_never_below_the_log_density() {
    let mut random = Random::new(3);
    for round in 0..600 {
        // Either the height or the fall is the larger part.
        let height = [0.0, 400.0][round % 2] * random.signed();
        let std_dev = (100.0 * random.signed()).exp();
        let mean = std_dev * random.signed();
        let value = mean + std_dev * [1e9, 0.1, 3.0][round % 3] * random.signed();

        let fall = ((big(value) - mean) / std_dev).square() / 2.0 / ln_2();
        for [log, ..] in Formula::Peak(Peak::new([mean; 2], std_dev, height), value).on_every_path()
        {
            assert!(
                big(log) >= big(height) - fall.clone(),
                "{value} under {mean} ± {std_dev}"
            );
        }
    }
}

#[test]
fn differences_and_sums_of_logarithms_round_up() {
    let mut random = Random::new(4);
    for _ in 0..200 {
        let ceiling = random.signed() / 3.0;
        let log = ceiling - 90.0 * random.uniform();
        for [difference, ..] in Formula::Relative(log, ceiling).on_every_path() {
            assert!(big(difference) >= big(log) - ceiling && difference <= 0.0);
        }

        let mut sum = [log];
        add_ceilings(&mut sum, &[ceiling]);
        assert!(big(sum[0]) >= big(log) + ceiling);
    }
}

/// A span at any scale, some rows in and around it, and a step.
fn random_axis(random: &mut Random) -> (Span, Vec<f64>, f64) {
    let scale = (40.0 * random.signed()).exp();
    let offset = scale * [0.0, 1e9, 1e17][(3.0 * random.uniform()) as usize];
    let width = scale * [0.0, 1.0, 100.0][(3.0 * random.uniform()) as usize] * random.uniform();
    let span = Span {
        means: [offset, offset + width],
        std_devs: [scale, scale * (1.0 + (4.0 * random.signed()).max(0.0))],
    };
    let values = (0..LANES)
        .map(|_| offset + (width + 3.0 * scale) * 1.5 * random.signed())
        .collect();
    (span, values, 0.2 + 1.4 * random.uniform())
}

#[test]
fn the_pieces_cover_the_bottom_and_the_sides_that_have_rows_beyond() {
    let mut random = Random::new(5);
    for round in 0..300 {
        let (span, values, step) = random_axis(&mut random);
        let column = Column::new(&values);
        let max_controls = [1000, 12][round % 2];
        let outline = Outline::new(column, span, step, max_controls);
        assert!(outline.controls() <= max_controls);

        let mut parts = Vec::new();
        outline.for_each(|piece| {
            parts.push(match piece {
                Piece::Flat(part) => part,
                Piece::Cubic { ends: [a, b], .. } => Span {
                    means: [a.mean, b.mean],
                    std_devs: [a.std_dev.min(b.std_dev), a.std_dev.max(b.std_dev)],
                },
            });
        });

        // From one end of an edge, the parts that lie on it lead to the other.
        let covers = |[from, to]: [f64; 2], ranges: Vec<[f64; 2]>| {
            let reach = |at: f64| {
                ranges
                    .iter()
                    .filter(|r| r[0] <= at)
                    .map(|r| r[1])
                    .fold(at, f64::max)
            };
            !ranges.is_empty() && (0..ranges.len()).fold(from, |at, _| reach(at)) == to
        };
        let on_bottom = parts
            .iter()
            .filter(|part| part.std_devs[0] == span.std_devs[0]);
        assert!(covers(
            span.means,
            on_bottom.map(|part| part.means).collect()
        ));

        let [left, right] = span.means;
        for (mean, is_needed) in [
            (left, left > column.least),
            (right, right < column.greatest),
        ] {
            let on_side = parts
                .iter()
                .filter(|part| part.means[0] <= mean && mean <= part.means[1]);
            assert!(
                !is_needed || covers(span.std_devs, on_side.map(|part| part.std_devs).collect())
            );
        }
    }
}

#[test]
fn a_gaussian_on_a_piece_is_below_the_weighted_mean_of_its_controls() {
    let mut random = Random::new(6);
    for _ in 0..40 {
        let (span, values, step) = random_axis(&mut random);
        let outline = Outline::new(Column::new(&values), span, step, 24);
        let mut memory = vec![f64::NAN; Envelope::memory_len(outline.controls(), LANES)];
        let envelope = Envelope::build(&outline, &mut memory);

        let mut written = 0;
        outline.for_each(|piece| {
            written += piece.controls();
            let Piece::Cubic { edge, ends, .. } = piece else {
                return;
            };

            // The weights are the Bernstein basis times the divisors, over their sum.
            let mut reciprocals = Bulge::of(edge, ends).reciprocals();
            if ends[0].std_dev < ends[1].std_dev {
                reciprocals.reverse();
            }
            let divisor = |j: usize| big(1.0) / reciprocals[j];
            for theta in [0.0, 5.0 / 32.0, 0.5, 1.0] {
                let row = (LANES as f64 * random.uniform()) as usize;
                let control = |j: usize| divisor(j) * envelope.control(written - 4 + j)[row];
                let mean = bernstein([0, 1, 2, 3].map(control), theta)
                    / bernstein([0, 1, 2, 3].map(divisor), theta);

                let (t, u) = along(ends, theta);
                let exact = density(values[row], t, u);
                let ceiling = power_of_two(big(envelope.ceilings[row]));
                assert!(exact <= mean * ceiling.clone(), "{ends:?} at {theta}");
                assert!(exact <= ceiling * envelope.headroom, "{ends:?} at {theta}");
            }
        });
    }
}

#[test]
fn a_flat_piece_has_the_height_of_its_narrowest_gaussian_and_the_fall_of_its_widest() {
    let mut random = Random::new(8);
    for _ in 0..20 {
        let narrow = (100.0 * random.signed()).exp();
        let wide = 3.0 * narrow;
        let peak = Peak::of(Span {
            means: [0.0; 2],
            std_devs: [narrow, wide],
        });
        for (value, std_dev) in [(0.0, narrow), (5.0 * wide, wide)] {
            for [log, ..] in Formula::Peak(peak, value).on_every_path() {
                assert!(power_of_two(big(log)) >= density(value, big(0.0), big(std_dev)));
            }
        }
    }
}

/// The walk over several axes takes the controls into its weights, which must be positive.
#[test]
fn the_controls_of_a_steep_piece_are_raised_to_be_positive() {
    for (start, end) in [(0.0, -50.0), (-50.0, 0.0)] {
        for coefficients in Formula::Cubic(start, end).on_every_path() {
            assert!(coefficients.iter().all(|&control| control > 0.0));
        }
    }
    for [exponent, ..] in Formula::Relative(-5000.0, 0.0).on_every_path() {
        assert!(exponent >= -100.0);
    }
}

#[test]
fn a_missing_cell_has_the_density_1_under_every_control() {
    let mut values = [0.3; LANES];
    values[2] = f64::NAN;
    let span = Span {
        means: [-1.0, 1.0],
        std_devs: [2.0, 3.0],
    };
    let outline = Outline::new(Column::new(&values), span, 0.5, 100);
    let mut memory = vec![0.0; Envelope::memory_len(outline.controls(), LANES)];
    let envelope = Envelope::build(&outline, &mut memory);

    for control in 0..envelope.len() {
        let density = power_of_two(big(envelope.ceilings[2])) * envelope.control(control)[2];
        assert!((density / (Big::pi() * 2.0).sqrt()).is_between(1.0, 1.0 + 1e-14));
    }
}

/// A vector of ones, and then many terms that each addition to those rounds away.
fn lossy_terms() -> (Vec<f64>, Big) {
    let mut terms = vec![0.99 * ROUNDOFF; 200 * LANES];
    terms[..LANES].fill(1.0);
    let sum = terms.iter().fold(big(0.0), |sum, &term| sum + term);
    (terms, sum)
}

#[test]
fn the_largest_sum_allows_for_its_additions() {
    let (weights, exact) = lossy_terms();
    let ones = vec![1.0; weights.len()];
    let axis = Envelope {
        ceilings: &ones,
        controls: &ones,
        headroom: 1.0,
    };

    let mut scratch = vec![0.0; scratch_len(1, 1, weights.len())];
    assert!(big(largest_sum(&[axis], &weights, 0.0, &mut scratch)) >= exact);
}

/// Nothing is rounded here, so the room that is left for rounding shows.
#[test]
fn the_largest_sum_has_room_for_two_roundings_on_each_axis() {
    let ones = [1.0; LANES];
    let axis = Envelope {
        ceilings: &ones,
        controls: &ones,
        headroom: 1.0,
    };

    let mut scratch = vec![0.0; scratch_len(6, 1, LANES)];
    let bound = largest_sum(&[axis; 6], &[0.125; LANES], 0.0, &mut scratch);
    assert!(big(bound) >= big((2.0 * 6.0 + 5.0) * ROUNDOFF) + 1.0);
}

#[test]
fn a_branch_that_is_left_out_counts_with_the_corner_inequality() {
    // One row, midway between the ends of a piece on the second axis, where γ is all that is lost.
    let values = [0.0; LANES];
    let spans = [[0.0, 0.0], [-0.5, 0.5]].map(|means| Span {
        means,
        std_devs: [1.0; 2],
    });
    let mut memory = [[0.0; 5 * LANES]; 2];
    let [first, second] = &mut memory;
    let axes = [(spans[0], first), (spans[1], second)].map(|(span, memory)| {
        Envelope::build(&Outline::new(Column::new(&values), span, 1.0, 4), memory)
    });

    let mut scratch = vec![0.0; scratch_len(2, 4, LANES)];
    for enough in [0.0, f64::INFINITY] {
        let largest = largest_sum(&axes, &[0.125; LANES], enough, &mut scratch);
        let ceiling = power_of_two(big(axes[0].ceilings[0]) + axes[1].ceilings[0]);
        assert!(ceiling * largest >= big(1.0), "with {enough} as enough");
    }
}

#[test]
fn a_weighted_sum_allows_for_rounding_underflow_and_uncertain_weights() {
    let contains = |sum: Interval, exact: Big| exact.is_between(sum.lower(), sum.upper());

    let (terms, exact) = lossy_terms();
    let ones = vec![1.0; terms.len()];
    assert!(contains(
        weighted_sum(exact_counts(&ones, 0.0), &terms),
        exact.clone()
    ));
    assert!(contains(
        weighted_sum(exact_counts(&ones, 1e-9), &terms),
        exact * (1.0 + 0.99e-9)
    ));

    let least = 0f64.next_up();
    let tiny = vec![least; terms.len()];
    let exact = big(least) * 0.25 * terms.len() as f64;
    assert!(contains(
        weighted_sum(exact_counts(&tiny, 0.0), &vec![0.25; terms.len()]),
        exact
    ));
}

#[test]
fn the_weighted_ratios_are_not_understated() {
    let mut random = Random::new(7);
    for round in 0..60 {
        let weight_error = [0.0, 1e-9][round % 2];
        let mut weights: [f64; LANES] = core::array::from_fn(|_| 1.0 + random.uniform());
        let guess: [f64; LANES] = core::array::from_fn(|_| random.signed() / 3.0);
        let mut ceilings: [f64; LANES] = core::array::from_fn(|_| -190.0 * random.uniform());

        // One row sets the shift, one is raised, and one would underflow.
        ceilings[0] = guess[0] + 0.1;
        ceilings[1] = -5000.0;
        weights[2] = 1e-320;

        let mut ratios = [0.0; LANES];
        let log_scale = weighted_ratios(
            exact_counts(&weights, weight_error),
            &ceilings,
            &guess,
            &mut ratios,
        );
        for i in 0..LANES {
            let exact =
                power_of_two(big(ceilings[i]) - guess[i]) * weights[i] * (big(1.0) + weight_error);
            assert!(
                big(log_scale).exp() * ratios[i] >= exact,
                "row {i} of round {round}"
            );
        }
    }
}

#[test]
fn a_ratio_has_room_for_its_roundings_and_is_raised_before_it_underflows() {
    let mut ceilings = [0.0; LANES];
    ceilings[1] = -1100.0;
    let counts = exact_counts(&[1e300; LANES], 0.0);
    let mut ratios = [0.0; LANES];
    let log_scale = weighted_ratios(counts, &ceilings, &[0.0; LANES], &mut ratios);

    assert!(big(ratios[1]) >= power_of_two(big(-1100.0)) * 1e300);
    // The shift is 0. Two subtractions reach to 200 each, and `exp2` and the product take 7.
    assert!(big(log_scale) >= (ln_2() * 400.0 + 7.0) * ROUNDOFF);
}

#[test]
fn a_total_weight_allows_for_the_error_of_a_compensated_sum() {
    // Ogita, Rump and Oishi's bound, for more terms than a test could add.
    let terms = 1usize << 30;
    let share = big(terms as f64 * ROUNDOFF);
    let error = (share.clone() / (big(1.0) - share)).square() + ROUNDOFF;

    let total = Sum::enclosure(1.0, terms);
    for side in [-1.0, 1.0] {
        assert!((big(1.0) / (error.clone() * side + 1.0)).is_between(total.lower(), total.upper()));
    }
}
