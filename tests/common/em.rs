//! Plain EM with a floor, written from the textbook, as an opponent for the proofs.

use cpgd::Mixture;
use std::f64::consts::TAU;

/// Rows with weights.
pub struct Data {
    pub rows: Vec<Vec<f64>>,
    pub weights: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Component {
    pub weight: f64,
    pub mean: Vec<f64>,
    pub std_devs: Vec<f64>,
}

impl Component {
    fn weighted_log_density(&self, row: &[f64]) -> f64 {
        let mut sum = self.weight.ln();
        for ((cell, mean), sigma) in row.iter().zip(&self.mean).zip(&self.std_devs) {
            sum -= 0.5 * (((cell - mean) / sigma).powi(2) + TAU.ln()) + sigma.ln();
        }
        sum
    }
}

pub fn components_of(mixture: &Mixture) -> Vec<Component> {
    let parts = mixture
        .weights()
        .iter()
        .zip(mixture.means().zip(mixture.std_devs()));
    parts
        .map(|(&weight, (mean, std_devs))| Component {
            weight,
            mean: mean.into(),
            std_devs: std_devs.into(),
        })
        .collect()
}

pub fn mixture_of(components: &[Component]) -> Mixture {
    let weights: Vec<f64> = components
        .iter()
        .map(|component| component.weight)
        .collect();
    let means: Vec<f64> = components
        .iter()
        .flat_map(|component| component.mean.clone())
        .collect();
    let std_devs: Vec<f64> = components
        .iter()
        .flat_map(|component| component.std_devs.clone())
        .collect();
    Mixture::new(components[0].mean.len(), &weights, &means, &std_devs).unwrap()
}

fn log_density(components: &[Component], row: &[f64]) -> f64 {
    let logs: Vec<f64> = components
        .iter()
        .map(|component| component.weighted_log_density(row))
        .collect();
    let top = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    top + logs.iter().map(|log| (log - top).exp()).sum::<f64>().ln()
}

impl Data {
    pub fn log_likelihood(&self, components: &[Component]) -> f64 {
        let rows = self
            .rows
            .iter()
            .zip(&self.weights)
            .filter(|(_, weight)| **weight > 0.0);
        rows.map(|(row, weight)| weight * log_density(components, row))
            .sum()
    }

    /// `steps` steps from `components`, with no standard deviation below `floors`.
    pub fn em(
        &self,
        mut components: Vec<Component>,
        floors: &[f64],
        steps: usize,
    ) -> Vec<Component> {
        let total: f64 = self.weights.iter().sum();
        for _ in 0..steps {
            let levels: Vec<f64> = self
                .rows
                .iter()
                .map(|row| log_density(&components, row))
                .collect();
            for component in &mut components {
                let shares: Vec<f64> = (0..self.rows.len())
                    .map(|i| {
                        self.weights[i]
                            * (component.weighted_log_density(&self.rows[i]) - levels[i]).exp()
                    })
                    .collect();
                let count: f64 = shares.iter().sum();
                component.weight = (count / total).max(1e-200);
                if count < 1e-100 {
                    continue;
                }

                let mean_of = |value: &dyn Fn(&[f64]) -> f64| {
                    self.rows
                        .iter()
                        .zip(&shares)
                        .map(|(row, share)| share / count * value(row))
                        .sum::<f64>()
                };
                for (k, floor) in floors.iter().enumerate() {
                    let mean = component.mean[k] + mean_of(&|row| row[k] - component.mean[k]);
                    component.mean[k] = mean;
                    component.std_devs[k] =
                        mean_of(&|row| (row[k] - mean).powi(2)).sqrt().max(*floor);
                }
            }
        }
        components
    }
}
