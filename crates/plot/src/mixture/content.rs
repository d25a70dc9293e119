//! Chooses the columns, rows and components that the plot shows.

use super::input::{Data, Mixture};
use super::sample::{self, Dot};
use super::view::View;

/// A grid of pairs shows this many columns, the first ones.
pub const MAX_COLUMNS_SHOWN: usize = 6;
/// The most dots in one panel, and in all panels together. Each takes 14 bytes.
const PANEL_DOTS: usize = 6_000;
const TOTAL_DOTS: usize = 8_000;
/// The heaviest components get a curve, an ellipse and a legend entry; all count in the density.
const MAX_COMPONENTS_SHOWN: usize = 30;

/// The data and the mixture, and what is shown of them.
pub(super) struct Content<'a> {
    pub data: Data<'a>,
    pub mixture: Mixture<'a>,
    /// One for each column shown.
    pub views: Vec<View>,
    /// The rows that every scatter draws.
    pub dots: Vec<Dot>,
    /// The components that are outlined, in ascending order.
    pub components: Vec<usize>,
}

impl<'a> Content<'a> {
    pub fn choose(data: Data<'a>, mixture: Mixture<'a>) -> Self {
        let columns = data.names.len().min(MAX_COLUMNS_SHOWN);
        let rows = sample::rows(&data, PANEL_DOTS);
        let views = (0..columns)
            .map(|column| View::new(&data, &mixture, column, &rows))
            .collect();

        let dots = match columns * (columns - 1) / 2 {
            0 => Vec::new(),
            scatters => sample::dots(&data, &mixture, PANEL_DOTS.min(TOTAL_DOTS / scatters)),
        };

        Self {
            data,
            mixture,
            views,
            dots,
            components: heaviest(mixture.weights),
        }
    }

    /// The groups of the components that are outlined, in ascending order.
    pub fn groups(&self) -> Vec<usize> {
        let mut groups: Vec<usize> = self
            .components
            .iter()
            .map(|&j| self.mixture.groups[j])
            .collect();
        groups.sort_unstable();
        groups.dedup();
        groups
    }
}

/// The components with the greatest weights, in ascending order of their numbers.
fn heaviest(weights: &[f64]) -> Vec<usize> {
    let mut components: Vec<usize> = (0..weights.len()).collect();
    components.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    components.truncate(MAX_COMPONENTS_SHOWN);
    components.sort_unstable();
    components
}
