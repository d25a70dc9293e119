//! What a proof claims, as assertions. Each gives the proof the benefit of the witnesses' rounding.

use crate::witness::{Cell, Rows, Witness};
use cpgd::{Proof, Status};

/// The numbers are finite, the status follows from them, and no bound is below the proof's own finds.
pub fn agree_with_each_other(proof: &Proof, gap: f64) {
    let scalars = [
        proof.log_likelihood,
        proof.total_weight,
        proof.bic_lower_bound,
        proof.bic_gap,
    ];
    let bounds = &proof.log_likelihood_bounds;
    for value in scalars.iter().chain(bounds).chain(&proof.min_std_devs) {
        assert!(value.is_finite(), "{proof:?}");
    }

    assert!(proof.bic_gap >= 0.0, "{proof:?}");
    assert!(
        proof.status != Status::Certified || proof.bic_gap <= gap,
        "{proof:?}"
    );
    assert_eq!(
        proof.status == Status::Refuted,
        proof.better.is_some(),
        "{proof:?}"
    );
    assert!(
        proof.possible_components.is_sorted_by(|a, b| a < b),
        "{proof:?}"
    );

    // With a component repeated, a find is a mixture of any larger count too.
    assert_eq!(proof.best_log_likelihoods.len() + 1, bounds.len());
    for (place, &found) in proof.best_log_likelihoods.iter().enumerate() {
        if let Some(found) = found {
            let is_bounded = bounds[place..].iter().all(|&bound| found <= bound);
            assert!(found.is_finite() && is_bounded, "{proof:?}");
        }
    }
}

/// The proof has the count and the log-likelihood of `model`.
pub fn are_about(proof: &Proof, model: &Witness, rows: &Rows) {
    assert_eq!(proof.components, model.count());

    let attained = model.log_likelihood(rows);
    assert!(
        (attained.lower..=attained.upper).contains(&proof.log_likelihood),
        "the model has {attained:?} in {proof:?}"
    );
}

/// The better mixture is one that the proof covers, and it beats the model by more than the `gap`.
pub fn are_refuted_by_better(proof: &Proof, model: &Witness, rows: &Rows, gap: f64) {
    let better = Witness::from(proof.better.as_ref().unwrap());
    assert_eq!(better, better.moved_into(&Cell::above(&proof.min_std_devs)));

    let count = judged_count(proof, &better).expect("the better mixture has too many components");
    let lead = model.bic(model.count(), rows).upper - better.bic(count, rows).lower;
    assert!(lead > gap, "the lead is at most {lead:e} in {proof:?}");
}

/// Every bound holds for `witness`, which is above the floors.
pub fn hold_for(proof: &Proof, model: &Witness, witness: &Witness, rows: &Rows) {
    let count = witness.count();
    let bounds = &proof.log_likelihood_bounds;
    let attained = witness.log_likelihood(rows).lower;
    for &bound in &bounds[count.min(bounds.len()) - 1..] {
        assert!(
            attained <= bound,
            "{witness:?} attains {attained:e} in {proof:?}"
        );
    }

    let bic = witness.bic(count, rows).upper;
    let model_bic = model.bic(model.count(), rows).lower;
    assert!(
        proof.bic_lower_bound <= bic,
        "{witness:?} has a BIC of {bic:e} in {proof:?}"
    );
    assert!(
        bic > model_bic || proof.possible_components.contains(&count),
        "{witness:?} matches the model in {proof:?}"
    );

    if let Some(count) = judged_count(proof, witness) {
        let lead = model_bic - witness.bic(count, rows).upper;
        assert!(
            lead <= proof.bic_gap,
            "{witness:?} leads by {lead:e} in {proof:?}"
        );
    }
}

/// The count that `witness` pays for in the BIC, if the model was judged against it. Where one count
/// is judged, a mixture of fewer components is one of that count with some repeated.
fn judged_count(proof: &Proof, witness: &Witness) -> Option<usize> {
    if !proof.same_count {
        return Some(witness.count());
    }
    (witness.count() <= proof.components).then_some(proof.components)
}
