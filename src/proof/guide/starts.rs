//! Starts for the ascent of the likelihood, beside a good mixture.

use crate::likelihood::Components;
use alloc::vec::Vec;

/// The most starts of each kind that are made from one mixture.
const MAX_VARIANTS: usize = 8;
/// The halves of a split component start this many standard deviations from its mean,
const SPLIT_OFFSET: f64 = 0.6;
/// and with this share of its width, which keeps its variance.
const SPLIT_WIDTH: f64 = 0.8;

/// Starts with one component fewer: each merges one of the pairs that are most alike.
pub(in crate::proof) fn merges(mixture: &Components) -> Vec<Components> {
    let mut pairs = Vec::new();
    for i in 1..mixture.len() {
        let likenesses = (0..i).map(|j| (mixture.likeness(i, j), i, j));
        pairs.extend(likenesses.max_by(|a, b| a.0.total_cmp(&b.0)));
    }
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));

    let merge = |&(_, i, j): &(f64, usize, usize)| mixture.with_merged(i, j);
    pairs.iter().take(MAX_VARIANTS).map(merge).collect()
}

/// Starts with one component more: each splits one of the heaviest along one axis.
pub(in crate::proof) fn splits(mixture: &Components) -> Vec<Components> {
    let split = |j: usize, k: usize| {
        let mut start = mixture.select((0..mixture.len()).chain([j]));
        for (half, side) in [(j, -1.0), (mixture.len(), 1.0)] {
            start.weights[half] *= 0.5;
            start.mean_mut(half)[k] += side * SPLIT_OFFSET * mixture.std_devs(j)[k];
            start.std_devs_mut(half)[k] *= SPLIT_WIDTH;
        }
        start
    };

    let places = mixture
        .by_weight()
        .into_iter()
        .flat_map(|j| (0..mixture.d).map(move |k| (j, k)));
    places
        .take(MAX_VARIANTS)
        .map(|(j, k)| split(j, k))
        .collect()
}
