//! Ranks search apart, and a stop may catch them at different places. Before they pass over the rows
//! together again, all take what rank 0 has.

use super::stream::Team;
use crate::error::Result;
use crate::likelihood::Components;
use alloc::vec::Vec;

/// Rank 0's `mixtures`, which have `d` columns.
pub(super) fn on_mixtures(
    team: Team,
    mixtures: &[Components],
    d: usize,
) -> Result<Vec<Components>> {
    let counts = mixtures.iter().map(|mixture| mixture.len() as f64);
    let counts = team.of_first_rank(counts.collect())?;
    let numbers = mixtures
        .iter()
        .flat_map(|mixture| mixture.weights.iter().chain(&mixture.points));
    let numbers = team.of_first_rank(numbers.copied().collect())?;

    let mut rest = &numbers[..];
    let mut agreed = Vec::with_capacity(counts.len());
    for count in counts.into_iter().map(|count| count as usize) {
        let (weights, points);
        (weights, rest) = rest.split_at(count);
        (points, rest) = rest.split_at(2 * d * count);

        let mut mixture = Components::empty(d);
        mixture.weights.extend(weights);
        mixture.points.extend(points);
        agreed.push(mixture);
    }
    Ok(agreed)
}
