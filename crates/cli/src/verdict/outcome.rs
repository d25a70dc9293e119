//! The status of a proof, and what follows from it.

use super::case::Verdict;
use crate::text::layout::paragraph;
use crate::text::number::{GAP_DIGITS, significant};
use crate::text::{self, count};
use cpgd::{Mixture, Status};

/// The mixture that beats the model, if one does.
pub fn refutation(verdict: &Verdict) -> Option<String> {
    let proof = verdict.proof;
    let better = proof.better.as_ref()?;

    let mut text = format!(
        "Refuted: this mixture of {} (mean ± standard deviation) is proved to beat the model by \
         more than the gap that was asked for.",
        count(better.components(), "component")
    );
    if let Some(log_likelihood) = proof.best_log_likelihood(better.components()) {
        text += &scores(verdict, better, log_likelihood);
    }

    Some(paragraph(&text) + "\n" + &text::components(better))
}

/// The mixture that beats the model from below the floor, if one was found.
pub fn below_floor(verdict: &Verdict) -> Option<String> {
    let below = verdict.proof.below_floor.as_ref()?;
    let text = format!(
        "Below the floor, this mixture of {} (mean ± standard deviation) beats the model.{}",
        count(below.mixture.components(), "component"),
        scores(verdict, &below.mixture, below.log_likelihood)
    );
    Some(paragraph(&text) + "\n" + &text::components(&below.mixture))
}

/// A sentence on the scores of a `rival` of the model.
fn scores(verdict: &Verdict, rival: &Mixture, log_likelihood: f64) -> String {
    let bic = verdict.proof.bic(rival.components(), log_likelihood);
    format!(
        " Its log-likelihood is {} and its BIC {}, about {} lower.",
        verdict.estimate(log_likelihood),
        verdict.estimate(bic),
        significant(verdict.model_bic() - bic, GAP_DIGITS as i32)
    )
}

/// The status, with what to do about it.
pub fn status(verdict: &Verdict) -> String {
    let proof = verdict.proof;
    let advice = match proof.status {
        Status::Certified => String::new(),
        Status::Refuted if verdict.flags.better.is_some() => String::new(),
        Status::Refuted => "To save the better mixture, add --better FILE.json.".into(),
        _ => format!(
            "The bounds hold, but the gap that was asked for is not proved. {}",
            remedy(verdict)
        ),
    };

    let nodes = count(proof.nodes as usize, "node");
    let text = format!(
        "Status of the proof: {}, after {nodes}. {advice}",
        proof.status
    );
    paragraph(text.trim_end())
}

/// What would help a proof that was cut short.
fn remedy(verdict: &Verdict) -> String {
    let easier = if verdict.model.dimension() > 1 {
        "a higher --min-std, a wider --bic-gap or fewer columns"
    } else {
        "a higher --min-std or a wider --bic-gap"
    };

    let proof = verdict.proof;
    match proof.status {
        Status::TimeLimit => format!("Try a longer --time-limit, {easier}."),
        Status::Interrupted => format!("Let it run for longer, or try {easier}."),
        Status::MemoryLimit => format!("Try more --open-boxes, {easier}."),
        Status::BoxLimit if proof.nodes >= verdict.limits.max_nodes() => {
            format!("Try more --max-boxes, {easier}.")
        }
        Status::BoxLimit => format!(
            "The search stopped early, since on a table of this size more nodes would not finish \
             it. Try {easier}."
        ),
        Status::PrecisionLimit => {
            format!("The bounds cannot be made that tight in doubles. Try {easier}.")
        }
        _ => format!("Try {easier}."),
    }
}
