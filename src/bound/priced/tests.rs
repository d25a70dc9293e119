//! Each step of the priced bound against 256-bit values. A step is tested alone, so that the slack of
//! the others cannot hide the loss of one of its terms.

use super::corners::{self, Bulges};
use super::ratios::{Frame, Gain, Profile, Ratios, Width};
use super::smooth::{Capping, Sampling, raised};
use crate::bound::jensen::Counts;
use crate::bound::outline::{Site, Span};
use crate::numeric::interval::Interval;
use crate::numeric::random::Random;
use crate::numeric::rounding::ROUNDOFF;
use crate::numeric::simd::LANES;
use crate::precise::{Big, big};
use std::vec;
use std::vec::Vec;

/// Rows that have one value in all their columns, in whole vectors.
struct Table {
    frame: Frame,
    blocks: Vec<f64>,
}

/// What a [`Table`] is made of.
#[derive(Clone, Copy)]
struct Recipe<'a> {
    d: usize,
    values: &'a [f64],
    /// Of every row. Their total is exact.
    weight: f64,
    weight_error: f64,
    guess: f64,
    cutoff: f64,
}

const PLAIN: Recipe = Recipe {
    d: 1,
    values: &[0.0; LANES],
    weight: 1.0,
    weight_error: 0.0,
    guess: 0.0,
    cutoff: -1e9,
};

impl Recipe<'_> {
    fn table(self) -> Table {
        let counts = Counts {
            weights: &[],
            relative_error: self.weight_error,
            total: Interval::from(self.weight * self.values.len() as f64),
        };
        let has_missing = self.values.iter().any(|value| value.is_nan());
        let frame = Frame::new(self.d, has_missing, counts, self.cutoff);
        let mut blocks = vec![0.0; self.values.len() / LANES * frame.block_len()];
        for (row, &value) in self.values.iter().enumerate() {
            frame.set_row(&mut blocks, row, self.weight, self.guess, |_| value);
        }
        Table { frame, blocks }
    }
}

impl Table {
    fn ratios(&self) -> Ratios<'_> {
        Ratios {
            frame: &self.frame,
            blocks: &self.blocks,
        }
    }

    fn logs(&self, profile: Profile) -> Vec<f64> {
        let mut logs = vec![0.0; self.ratios().len()];
        self.ratios().logs(&vec![profile; self.frame.d], &mut logs);
        logs
    }
}

fn ln_2() -> Big {
    big(2.0).ln()
}

fn log_density(value: f64, Site { mean, std_dev }: Site) -> Big {
    -((big(value) - mean) / std_dev).square() / 2.0 - ((Big::pi() * 2.0).sqrt() * std_dev).ln()
}

fn gain(most: f64) -> Gain {
    Gain { most, waste: 0.0 }
}

#[test]
fn a_log_ratio_has_room_for_the_rounding_of_each_of_its_terms() {
    let d = 40;
    let mut random = Random::new(1);

    // In turn the guess, the height and the distance are far the largest term.
    for (guess, std_dev, z) in [(1e9, 1.0, 0.0), (0.0, 1e-100, 0.0), (0.0, 1.0, 1e4)] {
        for _ in 0..20 {
            let std_dev = std_dev * (1.0 + random.uniform());
            let values = [z * std_dev * (1.0 + random.uniform()); LANES];
            let site = Site { mean: 0.0, std_dev };
            let table = Recipe {
                d,
                values: &values,
                guess,
                ..PLAIN
            }
            .table();

            let exact = log_density(values[0], site) * d as f64 / ln_2() - guess;
            let room = d as f64 * ROUNDOFF * exact.to_f64().abs();
            assert!(big(table.logs(Profile::of_site(site, d))[0]) >= exact + room);
        }
    }
}

#[test]
fn a_profile_lies_above_every_gaussian_of_its_span_and_a_missing_cell_counts_as_1() {
    let values = [f64::NAN, -9.0, -2.0, -0.5, 0.0, 0.7, 1.5, 12.0];
    let table = Recipe {
        values: &values,
        ..PLAIN
    }
    .table();
    let widths = [0.5, 2.0].map(|std_dev| Width::new(std_dev, 1));
    let logs = table.logs(Profile::above([-1.0, 1.0], widths));
    assert_eq!(logs[0], 0.0);

    for (&value, &log) in values.iter().zip(&logs).skip(1) {
        for std_dev in [0.5, 1.0, 2.0] {
            let mean = value.clamp(-1.0, 1.0);
            assert!(big(log) * ln_2() >= log_density(value, Site { mean, std_dev }));
        }
    }
}

#[test]
fn a_cap_spends_no_more_than_the_gain() {
    let mut random = Random::new(2);
    for round in 0..300 {
        // The last weight is so small that its products underflow.
        let (weight, weight_error, most) =
            [(1.0, 0.0, 70.0), (1.0, 1e-6, 70.0), (5e-324, 0.0, 1e-323)][round % 3];
        let values = [0.0; 8 * LANES];
        let table = Recipe {
            values: &values,
            weight,
            weight_error,
            ..PLAIN
        }
        .table();
        let logs: Vec<f64> = values.iter().map(|_| 0.4 * random.uniform()).collect();
        let most = most * (1.0 + random.uniform());

        let cap = table.ratios().cap(&logs, 0.4, gain(most), 0.0);
        let above = logs.iter().filter(|&&log| log > cap);
        let spent = above.fold(big(0.0), |sum, &log| sum + log - cap) * weight * ln_2();
        assert!(
            spent.clone() * (1.0 + weight_error) <= big(most),
            "round {round}"
        );
        assert!(
            weight < 1.0 || spent >= big(0.9 * most),
            "round {round} is wasteful"
        );
    }
}

/// ln of the mean of min(2^log, 2^cap).
fn exact_excess(logs: &[f64], cap: f64) -> Big {
    let share = |log: &f64| ((big(log.min(cap)) - cap) * ln_2()).exp();
    let sum = logs.iter().fold(big(0.0), |sum, log| sum + share(log));
    (sum / logs.len() as f64).ln() + ln_2() * cap
}

#[test]
fn an_excess_is_not_understated() {
    let mut random = Random::new(3);
    for round in 0..150 {
        let (level, weight_error) = [(0.0, 0.0), (1e6, 0.0), (0.0, 1e-6)][round % 3];
        let cap = level * (1.0 + random.uniform());
        let logs: Vec<f64> = (0..LANES).map(|_| cap + 0.01 * random.signed()).collect();

        let table = Recipe {
            weight_error,
            ..PLAIN
        }
        .table();
        let excess = table.ratios().excess(&logs, cap);
        let exact = exact_excess(&logs, cap) + (big(weight_error) + 1.0).ln();
        assert!(exact.is_between(excess - 1e-8, excess), "round {round}");
    }
}

#[test]
fn the_rows_that_are_left_out_are_charged() {
    let values: Vec<f64> = (0..3 * LANES)
        .map(|row| if row % 8 == 3 { 0.1 } else { 2.0 })
        .collect();
    let site = Site {
        mean: 0.0,
        std_dev: 1.0,
    };
    let table = Recipe {
        values: &values,
        cutoff: -4.2,
        ..PLAIN
    }
    .table();
    let logs = table.logs(Profile::of_site(site, 1));
    assert_eq!(table.ratios().count_near(&logs), 3);

    let mut near = Table {
        frame: table.frame,
        blocks: vec![f64::NAN; table.frame.block_len()],
    };
    table.ratios().copy_near(&logs, &mut near.blocks);
    let near_logs = near.logs(Profile::of_site(site, 1));
    let exact = exact_excess(&logs, 0.0);
    assert!(big(near.ratios().excess(&near_logs, 0.0)) >= exact);

    let span = Span {
        means: [0.0; 2],
        std_devs: [1.0; 2],
    };
    assert!(big(smooth_excess(&near, span, &near_logs, 0.0)) >= exact);
}

#[test]
fn the_corners_bound_the_density_of_a_row_between_them() {
    let mut random = Random::new(4);
    for round in 0..90 {
        // The row's density is highest inside the box: along the mean, the width, or both.
        let [length, ratio] =
            [[1.0, 0.0], [0.0, 0.01], [2.0, 3.0]][round % 3].map(|most| most * random.uniform());
        let span = Span {
            means: [0.0, length],
            std_devs: [1.0, 1.0 + ratio],
        };
        let best = match round % 3 {
            1 => Site {
                mean: 0.0,
                std_dev: 1.0 + ratio * random.uniform(),
            },
            _ => Site {
                mean: length * random.uniform(),
                std_dev: 1.0,
            },
        };
        let value = if round % 3 == 1 {
            best.std_dev
        } else {
            best.mean
        };

        let at_corner = |corner: usize| {
            let [std_dev, mean] = corners::ends(corner, 0);
            let site = Site {
                mean: span.means[mean],
                std_dev: span.std_devs[std_dev],
            };
            log_density(value, site).to_f64().next_up()
        };
        let ends: [f64; 4] = core::array::from_fn(at_corner);
        let bulges = [Bulges::new(span)];
        let exact = log_density(value, best);
        assert!(
            big(corners::largest(&ends, &bulges, &mut [0.0; 2])) >= exact,
            "round {round}"
        );

        let coordinate = usize::from(round % 3 != 1);
        let bulge = Bulges::of_edge(&bulges, 0, coordinate);
        assert!(big(corners::on_edge([ends[0], ends[1 << coordinate]], bulge)) >= exact);
    }
}

#[test]
fn bulges_and_folds_are_rounded_up() {
    let mut random = Random::new(5);
    for _ in 0..100 {
        let (length, wide) = (random.uniform(), 1.0 + random.uniform());
        let bulges = Bulges::new(Span {
            means: [0.0, length],
            std_devs: [0.7, wide],
        });
        let ratio = (big(wide) / 0.7).square();
        assert!(big(bulges.mean[1]) >= (big(length) / wide).square() / 2.0);
        assert!(big(bulges.std_dev) >= (ratio.clone() - 1.0).square() / (ratio + 1.0) / 2.0);

        let (end, bulge) = (1.0 + random.uniform(), 1e-3 * random.uniform());
        let exact = big(bulge) / 4.0 + end;
        let axis = Bulges {
            mean: [bulge; 2],
            std_dev: 1e-100,
        };
        assert!(big(corners::on_edge([end; 2], bulge)) >= exact);
        assert!(big(corners::largest(&[end; 4], &[axis], &mut [0.0; 2])) >= exact);
    }
}

fn smooth_excess(table: &Table, span: Span, logs: &[f64], cap: f64) -> f64 {
    let sampling = Sampling {
        step: 0.1,
        max_controls: 64,
    };
    let mut memory = vec![f64::NAN; table.ratios().smooth_memory(sampling)];
    table
        .ratios()
        .smooth_excess(span, Capping { logs, cap }, sampling, &mut memory)
}

#[test]
fn the_smooth_bound_is_just_above_the_sum_with_the_gain_spent_once() {
    let mut random = Random::new(6);
    let span = Span {
        means: [-0.2, 0.2],
        std_devs: [1.0, 1.2],
    };
    for _ in 0..10 {
        let values: Vec<f64> = (0..LANES).map(|_| 2.0 * random.signed()).collect();
        let table = Recipe {
            values: &values,
            guess: -2.0,
            ..PLAIN
        }
        .table();
        let logs = table.logs(Profile::of_site(span.middle(), 1));
        let cap = 0.2;

        let sum_at = |site: Site| {
            let term = |(&value, &log): (&f64, &f64)| {
                (log_density(value, site).to_f64() + (2.0 - (log - cap).max(0.0)) * 2f64.ln()).exp()
            };
            (values.iter().zip(&logs).map(term).sum::<f64>() / LANES as f64).ln()
        };
        let sites = (0..81).map(|place| Site {
            mean: -0.2 + 0.05 * f64::from(place % 9),
            std_dev: 1.0 + 0.025 * f64::from(place / 9),
        });
        let highest = sites.map(sum_at).fold(f64::MIN, f64::max);
        assert!((highest..highest + 1e-3).contains(&smooth_excess(&table, span, &logs, cap)));
    }
}

#[test]
fn a_guess_is_raised_by_no_more_than_was_paid_for() {
    let mut random = Random::new(7);
    for _ in 0..50 {
        let (guess, height) = (100.0 * random.signed(), random.uniform());
        assert!(big(raised(guess, height)) <= big(guess) + height);
    }
    assert_eq!(raised(1.0, 1e-30), 1.0);
}
