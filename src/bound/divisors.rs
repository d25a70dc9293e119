//! What a Gaussian has beyond an exponential along one piece (step 3).
//!
//! Let θ run from 0 to 1 along a piece, linearly in t on the bottom and in 1/u² on a side. Then
//!
//! ```text
//! ln 𝒩(X; θ) = (1 - θ) ln 𝒩(X; 0) + θ ln 𝒩(X; 1) + κ(θ),
//! ```
//!
//! and the *bulge* κ does not depend on the row X. It is at most γ, which gives the corner
//! inequality. More sharply, e^(-κ) is at least a cubic Q, whose Bernstein coefficients are the
//! *divisors*. A longer piece has a larger bulge, so its γ and Q serve any shorter one.

use super::outline::{Edge, Site};
use crate::numeric::interval::Interval;

/// Q touches e^(-κ) here and at 1 less this. Any place gives a true bound, and the tightest is
/// near (2 - √2) / 4.
const TOUCH: f64 = 5.0 / 32.0;

/// The bulge of a piece.
#[derive(Clone, Copy, Debug)]
pub(super) enum Bulge {
    /// κ = θ (1 - θ) H² / 2, for a piece of H standard deviations.
    Bottom { length: f64 },
    /// κ = ½ ln(1 + θ (ρ - 1)) - ½ θ ln ρ, where √ρ is the `ratio` of the wider end to the
    /// narrower, and θ starts at the wider.
    Side { ratio: f64 },
}

impl Bulge {
    /// A bulge that is at least that of the piece between these `ends`.
    pub(super) fn of(edge: Edge, [start, end]: [Site; 2]) -> Self {
        match edge {
            Edge::Bottom => {
                let length = (Interval::from(end.mean) - start.mean) / start.std_dev;
                Self::Bottom {
                    length: length.upper(),
                }
            }
            Edge::Side => {
                let ratio =
                    Interval::from(start.std_dev.max(end.std_dev)) / start.std_dev.min(end.std_dev);
                Self::Side {
                    ratio: ratio.upper(),
                }
            }
        }
    }

    /// The number that grows with the piece, among pieces of one edge.
    pub(super) fn size(self) -> f64 {
        match self {
            Self::Bottom { length } => length,
            Self::Side { ratio } => ratio,
        }
    }

    /// An upper bound on e^γ, and so on e^κ: γ is H² / 8 on the bottom, and ln²(ratio) / 4 on a side.
    pub(super) fn headroom(self) -> f64 {
        let gamma = match self {
            Self::Bottom { length } => Interval::from(length).square() / 8.0,
            Self::Side { ratio } => Interval::from(ratio).ln().square() / 4.0,
        };
        gamma.exp().upper()
    }

    /// Upper bounds on 1 over each divisor. They are infinite if a divisor may not be positive.
    ///
    /// e^(-κ) is a mixture of exponentials in θ, so its fourth derivative is positive. Hence the
    /// cubic that has its value and slope at two places lies below it everywhere.
    pub(super) fn reciprocals(self) -> [f64; 4] {
        let (near, near_slope) = self.value_and_slope(TOUCH);
        let (far, far_slope) = self.value_and_slope(1.0 - TOUCH);

        // The cubic's Bernstein coefficients between the two places.
        let width = Interval::from(1.0 - 2.0 * TOUCH);
        let inner = [
            near,
            near + near_slope * width / 3.0,
            far - far_slope * width / 3.0,
            far,
        ];

        // Those on the whole piece are its blossom at the two ends.
        let start = -(Interval::from(TOUCH) / width);
        let end = Interval::from(1.0 - TOUCH) / width;
        [
            [start, start, start],
            [start, start, end],
            [start, end, end],
            [end, end, end],
        ]
        .map(|places| {
            let divisor = blossom(inner, places);
            if divisor.lower() > 0.0 {
                (Interval::from(1.0) / divisor).upper()
            } else {
                f64::INFINITY
            }
        })
    }

    /// e^(-κ) and its derivative.
    fn value_and_slope(self, theta: f64) -> (Interval, Interval) {
        let theta = Interval::from(theta);
        let rest = -theta + 1.0;
        let (bulge, bulge_slope) = match self {
            Self::Bottom { length } => {
                let half_square = Interval::from(length).square() / 2.0;
                (half_square * theta * rest, half_square * (rest - theta))
            }
            Self::Side { ratio } => {
                let rho = Interval::from(ratio).square();
                let precision = rest + theta * rho;
                let log_rho = rho.ln();
                (
                    (precision.ln() - theta * log_rho) / 2.0,
                    ((rho - 1.0) / precision - log_rho) / 2.0,
                )
            }
        };

        let value = (-bulge).exp();
        (value, -bulge_slope * value)
    }
}

/// De Casteljau's scheme, with a place of its own for each round.
fn blossom(mut coefficients: [Interval; 4], places: [Interval; 3]) -> Interval {
    for (round, place) in places.into_iter().enumerate() {
        for j in 0..places.len() - round {
            coefficients[j] = coefficients[j] + place * (coefficients[j + 1] - coefficients[j]);
        }
    }
    coefficients[0]
}
