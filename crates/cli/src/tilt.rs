//! The correlations that learned axes give a mixture, for the reports and the plots.

use cpgd::Mixture;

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
