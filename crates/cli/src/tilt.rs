//! What the reports and the plots need to know of a mixture with learned axes.

use cpgd::Mixture;

/// A variance along an axis is a sum whose terms cancel. Its rounding error is within this share of
/// their magnitudes.
const CANCELLATION: f64 = 1e-12;

/// The correlations within each component, among a mixture's first columns.
pub struct Correlations {
    columns: usize,
    /// A matrix for each component, row by row.
    values: Vec<f64>,
}

impl Correlations {
    /// Those of up to `most` columns. `None` without learned axes, when they are all 0.
    pub fn new(mixture: &Mixture, most: usize) -> Option<Self> {
        mixture.axes()?;
        let d = mixture.dimension();
        let columns = d.min(most);

        let mut values = Vec::new();
        for (covariance, std_devs) in mixture.covariances().zip(mixture.std_devs()) {
            for a in 0..columns {
                for b in 0..columns {
                    let correlation = covariance[a * d + b] / std_devs[a] / std_devs[b];
                    values.push(correlation.clamp(-1.0, 1.0));
                }
            }
        }
        Some(Self { columns, values })
    }

    pub fn get(&self, component: usize, a: usize, b: usize) -> f64 {
        self.values[(component * self.columns + a) * self.columns + b]
    }
}

/// For each of the mixture's own axes, learned or not: whether some component is narrower than the
/// floor along it.
pub fn below_floors(mixture: &Mixture, floors: &[f64]) -> Vec<bool> {
    let d = mixture.dimension();
    let Some(axes) = mixture.axes() else {
        let is_below = |k: usize| mixture.std_devs().any(|std_devs| std_devs[k] < floors[k]);
        return (0..d).map(is_below).collect();
    };

    let mut below = vec![false; d];
    for covariance in mixture.covariances() {
        for (k, axis) in axes.chunks_exact(d).enumerate() {
            let terms = (0..d * d).map(|at| axis[at / d] * covariance[at] * axis[at % d]);
            let greatest_variance: f64 = terms.map(|term| term + CANCELLATION * term.abs()).sum();
            below[k] |= greatest_variance < floors[k] * floors[k];
        }
    }
    below
}
