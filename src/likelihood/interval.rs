//! A row that is known only to lie in an interval.
//!
//! Its likelihood is the probability of the interval, and EM takes the moments of the Gaussian that is
//! cut down to it. Both are differences that cancel in the tails and on narrow intervals, so each of
//! those has a form of its own.

use super::log_normaliser;
use super::moments::Standardised;
use core::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2};
use libm::{erf, erfc, exp, log, sqrt};

/// An interval is narrow if the log-density changes by less than this across it. The midpoint rule,
/// with one correction, then errs by under 1e-10.
const NARROW: f64 = 0.01;
/// From this many standard deviations on, Mills' ratio comes from its continued fraction.
const FAR: f64 = 8.0;
/// The terms of that fraction, which reach 1e-16 there.
const FRACTION_TERMS: u32 = 24;
/// An end is held within this many standard deviations, so that its square is finite.
const FARTHEST: f64 = 1e150;

/// What a Gaussian says of one row.
pub(super) struct Likelihood {
    /// In nats: of the interval's probability, or of the density if the interval is a point.
    pub log: f64,
    /// Given that the row lies in its interval.
    pub moments: Standardised,
}

/// For the row [`low`, `high`], whose ends may be infinite.
pub(super) fn likelihood(low: f64, high: f64, mean: f64, std_dev: f64) -> Likelihood {
    let standard = |end: f64| ((end - mean) / std_dev).clamp(-FARTHEST, FARTHEST);
    let (a, b) = (standard(low), standard(high));
    let width = ((high - low) / std_dev).min(FARTHEST);
    let middle = a.midpoint(b);

    if width * middle.abs().max(1.0) < NARROW {
        let log_length = if low < high { log(high - low) } else { 0.0 };
        let mut narrow = at_midpoint(middle, width);
        narrow.log += log_length - log(std_dev);
        narrow
    } else if a > 0.0 {
        in_upper_tail(a, width)
    } else if b < 0.0 {
        let mut mirrored = in_upper_tail(-b, width);
        mirrored.moments.mean = -mirrored.moments.mean;
        mirrored
    } else {
        across_the_mean(a, b)
    }
}

/// The mean density over a narrow interval, to second order in its `width`.
fn at_midpoint(z: f64, width: f64) -> Likelihood {
    let variance = width * width / 12.0;
    Likelihood {
        log: log_normaliser(1) - 0.5 * z * z + 0.5 * variance * (z * z - 1.0),
        moments: Standardised {
            mean: z * (1.0 - variance),
            mean_square: z * z * (1.0 - 2.0 * variance) + variance,
        },
    }
}

/// For a ≤ 0 ≤ b, where nothing cancels.
fn across_the_mean(a: f64, b: f64) -> Likelihood {
    let probability = 0.5 * (erf(b * FRAC_1_SQRT_2) - erf(a * FRAC_1_SQRT_2));
    let density = |z: f64| exp(log_normaliser(1) - 0.5 * z * z);
    Likelihood {
        log: log(probability),
        moments: Standardised {
            mean: (density(a) - density(b)) / probability,
            mean_square: 1.0 + (a * density(a) - b * density(b)) / probability,
        },
    }
}

/// For [a, a + `width`] with a > 0. Everything is taken relative to the density at a.
fn in_upper_tail(a: f64, width: f64) -> Likelihood {
    let b = a + width;
    let fall = exp(-0.5 * width * (a + b));
    let probability = mills_ratio(a) - fall * mills_ratio(b);
    Likelihood {
        log: log_normaliser(1) - 0.5 * a * a + log(probability),
        moments: Standardised {
            mean: (1.0 - fall) / probability,
            mean_square: 1.0 + (a - b * fall) / probability,
        },
    }
}

/// The probability beyond z > 0, over the density at z.
fn mills_ratio(z: f64) -> f64 {
    if z < FAR {
        return sqrt(FRAC_PI_2) * erfc(z * FRAC_1_SQRT_2) * exp(0.5 * z * z);
    }

    // Laplace's fraction, 1 / (z + 1 / (z + 2 / (z + …))).
    let mut denominator = z;
    for term in (1..=FRACTION_TERMS).rev() {
        denominator = z + f64::from(term) / denominator;
    }
    1.0 / denominator
}

impl Likelihood {
    /// The logarithm as the passes take it: to base 2, and without the constant of a row.
    pub(super) fn level(&self) -> f64 {
        (self.log - log_normaliser(1)) / LN_2
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    /// The three integrals by Simpson's rule, relative to the density at the end nearest the mean.
    fn integrated(a: f64, b: f64) -> [f64; 3] {
        const STEPS: u32 = 20_000;
        let nearest = 0f64.clamp(a, b);
        let mut sums = [0.0; 3];
        for step in 0..=STEPS {
            let z = a + (b - a) * f64::from(step) / f64::from(STEPS);
            let weight = if step % STEPS == 0 {
                1.0
            } else {
                f64::from(2 + 2 * (step % 2))
            };
            let density = weight * exp(-0.5 * (z - nearest) * (z + nearest));
            sums = [
                sums[0] + density,
                sums[1] + density * z,
                sums[2] + density * z * z,
            ];
        }

        let probability = sums[0] * (b - a) / f64::from(3 * STEPS);
        let log = log_normaliser(1) - 0.5 * nearest * nearest + log(probability);
        [log, sums[1] / sums[0], sums[2] / sums[0]]
    }

    #[test]
    fn every_form_agrees_with_quadrature() {
        let (mean, std_dev) = (3.0, 0.5);
        for a in [-300.0, -9.0, -2.0, -0.25, 0.0, 1.0, 7.5, 8.5, 40.0] {
            for width in [2f64.powi(-20), 2f64.powi(-8), 2f64.powi(-6), 0.25, 1.0] {
                let found = likelihood(
                    mean + a * std_dev,
                    mean + (a + width) * std_dev,
                    mean,
                    std_dev,
                );
                let [log, first, second] = integrated(a, a + width);
                assert_relative_eq!(found.log, log, max_relative = 1e-9);
                assert_relative_eq!(found.moments.mean, first, max_relative = 1e-9);
                assert_relative_eq!(found.moments.mean_square, second, max_relative = 1e-5);
            }
        }
    }

    #[test]
    fn an_open_end_is_a_far_one_and_a_point_is_a_density() {
        for a in [-3.0, 0.5, 12.0] {
            let [log, first, second] = integrated(a, a + 14.0);
            let above = likelihood(a, f64::INFINITY, 0.0, 1.0);
            let below = likelihood(f64::NEG_INFINITY, -a, 0.0, 1.0);
            for (found, sign) in [(above, 1.0), (below, -1.0)] {
                assert_relative_eq!(found.log, log, max_relative = 1e-9);
                assert_relative_eq!(found.moments.mean, sign * first, max_relative = 1e-9);
                assert_relative_eq!(found.moments.mean_square, second, max_relative = 1e-9);
            }
        }

        let point = likelihood(7.0, 7.0, 1.0, 2.0);
        assert_relative_eq!(point.log, log_normaliser(1) - 4.5 - LN_2);
        assert_eq!((point.moments.mean, point.moments.mean_square), (3.0, 9.0));
    }
}
