//! A mixture as tables.

use super::layout::{self, Column};
use crate::tilt::Correlations;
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

    if mixture.group_count() < mixture.components() {
        let groups = mixture.groups().iter().map(|group| (group + 1).to_string());
        columns.push(Column::new("group", groups));
    }

    layout::numbered("component", &columns)
}

/// Each component's correlation for every pair of columns. Empty without learned axes.
pub fn correlations(mixture: &Mixture) -> String {
    let names = mixture.columns();
    let Some(correlations) = Correlations::new(mixture, names.len()) else {
        return String::new();
    };

    let mut columns = Vec::new();
    for a in 0..names.len() {
        for b in a + 1..names.len() {
            let cells =
                (0..mixture.components()).map(|j| format!("{:.3}", correlations.get(j, a, b)));
            columns.push(Column::new(&format!("{} ~ {}", names[a], names[b]), cells));
        }
    }
    layout::numbered("component", &columns)
}

/// Each group's weight, and the mean ± standard deviation of its components taken together.
pub fn groups(mixture: &Mixture) -> String {
    let mut groups = vec![Group::default(); mixture.group_count()];
    let gaussians = mixture.means().zip(mixture.std_devs());
    for (j, (means, std_devs)) in gaussians.enumerate() {
        let member = (mixture.weights()[j], means, std_devs);
        groups[mixture.groups()[j]].members.push(member);
    }

    let weights = groups.iter().map(|group| weight(group.weight()));
    let mut columns = vec![Column::new("weight", weights)];
    for (k, name) in mixture.columns().iter().enumerate() {
        columns.push(Column::gaussians(
            name,
            groups.iter().map(|group| group.moments(k)),
        ));
    }
    layout::numbered("group", &columns)
}

#[derive(Clone, Default)]
struct Group<'a> {
    /// The weight, the means and the standard deviations of each of its components.
    members: Vec<(f64, &'a [f64], &'a [f64])>,
}

impl Group<'_> {
    fn weight(&self) -> f64 {
        self.members.iter().map(|(weight, ..)| weight).sum()
    }

    /// The mean and the standard deviation in column `k`.
    fn moments(&self, k: usize) -> (f64, f64) {
        let total = self.weight();
        let members = || self.members.iter().map(|(w, t, u)| (w / total, t[k], u[k]));

        let mean: f64 = members().map(|(share, t, _)| share * t).sum();
        let variances = members().map(|(share, t, u)| share * (u * u + (t - mean).powi(2)));
        (mean, variances.sum::<f64>().sqrt())
    }
}

fn weight(weight: f64) -> String {
    if weight < SMALL_WEIGHT {
        format!("{weight:.1e}")
    } else {
        format!("{weight:.4}")
    }
}
