//! Starts with one component more or fewer than a good mixture.

use super::node::Hint;
use crate::likelihood::Components;
use crate::numeric::square;
use alloc::vec::Vec;
use libm::log;

/// The most starts of each kind that are made from one mixture.
const MAX_VARIANTS: usize = 8;
/// The halves of a split component start this many standard deviations from its mean,
const SPLIT_OFFSET: f64 = 0.6;
/// and with this share of its width, which keeps its variance.
const SPLIT_WIDTH: f64 = 0.8;

/// Starts with one component fewer: each merges one of the pairs that are most alike.
pub(super) fn merges(mixture: &Components) -> Vec<Components> {
    let mut pairs = Vec::new();
    for i in 1..mixture.len() {
        let likenesses = (0..i).map(|j| (mixture.likeness(i, j), i, j));
        pairs.extend(likenesses.max_by(|a, b| a.0.total_cmp(&b.0)));
    }
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));

    let merge = |&(_, i, j): &(f64, usize, usize)| {
        let mut start = mixture.select((0..mixture.len()).filter(|&l| l != i && l != j));
        start.extend(&mixture.merged(i, j));
        start
    };
    pairs.iter().take(MAX_VARIANTS).map(merge).collect()
}

/// Starts with one component more: each splits one of the heaviest along one axis.
pub(super) fn splits(mixture: &Components) -> Vec<Components> {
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

/// Starts with one component more: each adds an atom of the root's relaxation. Those that stand
/// highest above the mixture come first, which finds narrow components that no split leads to.
pub(super) fn births(mixture: &Components, root: &Hint) -> Vec<Components> {
    let mut atoms = Components::empty(mixture.d);
    for (&weight, sites) in root.weights.iter().zip(root.sites.chunks_exact(mixture.d)) {
        atoms.push_sites(weight, sites);
    }

    let prominence = |j: usize| {
        let place = atoms.mean(j);
        let terms = (0..mixture.len()).map(|l| log_term(mixture, l, place));
        let height = log_term(&atoms, j, place) - terms.fold(f64::MIN, f64::max);
        atoms.weights[j] * height
    };
    let mut order: Vec<(f64, usize)> = (0..atoms.len()).map(|j| (prominence(j), j)).collect();
    order.sort_by(|a, b| b.0.total_cmp(&a.0));

    let birth = |&(_, j): &(f64, usize)| {
        let mut start = mixture.clone();
        start.push(atoms.weights[j], atoms.point(j));
        start.rescale(1.0);
        start
    };
    order.iter().take(MAX_VARIANTS).map(birth).collect()
}

/// The logarithm of component j's weighted density at `place`, up to a constant.
fn log_term(components: &Components, j: usize, place: &[f64]) -> f64 {
    let axes = components
        .mean(j)
        .iter()
        .zip(components.std_devs(j))
        .zip(place);
    let fall: f64 = axes
        .map(|((mean, &sigma), x)| log(sigma) + 0.5 * square((x - mean) / sigma))
        .sum();
    log(components.weights[j]) - fall
}
