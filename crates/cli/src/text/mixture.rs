//! A mixture as a table.

use super::layout::{self, Column};
use cpgd::Mixture;

/// Four decimals would show at most one digit of a weight below this, so it gets an exponent.
const SMALL_WEIGHT: f64 = 1e-3;

/// Each component's weight, and its mean ± standard deviation in each column.
pub fn components(mixture: &Mixture) -> String {
    let weights = mixture.weights().iter().copied().map(weight);
    let mut columns = vec![Column::new("weight", weights)];
    for (k, name) in mixture.columns().iter().enumerate() {
        let components = mixture.means().zip(mixture.std_devs());
        columns.push(Column::gaussians(
            name,
            components.map(|(t, u)| (t[k], u[k])),
        ));
    }

    layout::numbered("component", &columns)
}

fn weight(weight: f64) -> String {
    if weight < SMALL_WEIGHT {
        format!("{weight:.1e}")
    } else {
        format!("{weight:.4}")
    }
}
