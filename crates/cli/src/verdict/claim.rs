//! What is proved, whatever the status.

use super::case::Verdict;
use super::counts::{self, Counts};
use crate::text::layout::paragraph;
use crate::text::number::{Direction, GAP_DIGITS, plain_bound};
use crate::text::{count, list, quoted};

/// With more columns than this, the floors are listed after the claim.
const INLINE_COLUMNS: usize = 3;
/// The significant digits of a floor. It is rounded up, so that the class as printed lies inside the
/// class that is proved.
const FLOOR_DIGITS: usize = 4;

/// The claim, and what must be said beside it.
pub fn paragraphs(verdict: &Verdict) -> String {
    let mut text = if verdict.proof.same_count {
        paragraph(&for_own_count(verdict)) + &paragraph(&for_other_counts(verdict))
    } else {
        paragraph(&for_any_count(verdict))
    };

    if verdict.model.dimension() > INLINE_COLUMNS {
        text += &paragraph(&format!("The floors are {}.", floors(verdict)));
    }

    if verdict.proof.learned_axes {
        text += &paragraph(
            "This holds for those axes alone, and for the rows as mapped onto them and rounded. \
             Every BIC here counts the parameters of the axes. Other axes may allow a better mixture.",
        );
    }

    if let Some(narrow) = places_below_the_floor(verdict) {
        text += &paragraph(&format!(
            "The model is not one of these mixtures: it has a standard deviation below the floor \
             {narrow}. To judge it against mixtures as narrow as itself, lower --min-std."
        ));
    }
    text
}

pub fn captions(verdict: &Verdict) -> [String; 2] {
    let proof = verdict.proof;
    let claim = if proof.same_count {
        format!(
            "no mixture of {} has a log-likelihood above {}; the model's is {}",
            count(proof.components, "component"),
            own_bound(verdict),
            verdict.estimate(proof.log_likelihood)
        )
    } else {
        format!(
            "no mixture has a BIC below {}; the model's is {}",
            least_bic(verdict),
            verdict.estimate(verdict.model_bic())
        )
    };

    let class = if proof.learned_axes {
        "diagonal in the learned axes; floors"
    } else {
        "diagonal covariances; standard deviations of at least"
    };

    [
        format!("{}: {claim}", proof.status),
        format!("{class} {}", floors(verdict)),
    ]
}

fn for_any_count(verdict: &Verdict) -> String {
    let proof = verdict.proof;
    let consequence = if proof.possible_components.is_empty() {
        "this model's BIC is below all of theirs".into()
    } else {
        format!(
            "this model's BIC is at most {} from the global minimum above this floor, and {}",
            gap(proof.bic_gap),
            possible_counts(verdict)
        )
    };

    format!(
        "{} has a BIC below {}. So {consequence}.",
        no_mixture(verdict, "any number of components"),
        least_bic(verdict)
    )
}

fn for_own_count(verdict: &Verdict) -> String {
    let proof = verdict.proof;
    let components = count(proof.components, "component");
    let consequence = if proof.bic_gap == 0.0 {
        "none has a higher one than this model".into()
    } else {
        // At one count, the BIC falls by twice what the log-likelihood rises.
        format!(
            "this model's is at most {} below the global maximum for {components} above this floor, which is {} in BIC",
            gap(proof.bic_gap / 2.0),
            gap(proof.bic_gap)
        )
    };

    format!(
        "{} has a log-likelihood above {}. So {consequence}.",
        no_mixture(verdict, &components),
        own_bound(verdict)
    )
}

fn for_other_counts(verdict: &Verdict) -> String {
    format!(
        "Other numbers of components were not searched. With any number the BIC is at least {}. \
         This model's is {}, and {}.",
        least_bic(verdict),
        verdict.estimate(verdict.model_bic()),
        possible_counts(verdict)
    )
}

/// The start of a claim, which states its class: the mixtures with these `components`.
fn no_mixture(verdict: &Verdict, components: &str) -> String {
    let floors = if verdict.model.dimension() > INLINE_COLUMNS {
        "the floors below".into()
    } else {
        floors(verdict)
    };

    format!(
        "Proved, for the data as doubles: no Gaussian mixture with {}, \
         {components} and standard deviations of at least {floors}",
        covariances(verdict)
    )
}

fn covariances(verdict: &Verdict) -> &'static str {
    if verdict.proof.learned_axes {
        "covariances diagonal along the model's learned axes"
    } else {
        "diagonal covariances"
    }
}

/// `0.5 in "a", 2 in "b" and 0.1 in "c"`, or `0.5 along axis 1 and 2 along axis 2`.
fn floors(verdict: &Verdict) -> String {
    let floor = |(k, &floor): (usize, &f64)| {
        let floor = plain_bound(floor, FLOOR_DIGITS, Direction::Up);
        if verdict.proof.learned_axes {
            format!("{floor} along axis {}", k + 1)
        } else {
            format!("{floor} in {}", quoted(&verdict.model.columns()[k]))
        }
    };
    let floors = verdict.proof.min_std_devs.iter();
    series(floors.enumerate().map(floor).collect(), " and ")
}

/// A clause on the counts that are not ruled out, to follow one on the model's BIC.
fn possible_counts(verdict: &Verdict) -> String {
    let runs = counts::possible(verdict.proof);
    let labels = runs.iter().map(|run| run.label(" or more")).collect();

    let every_count = Counts {
        first: 1,
        last: None,
    };
    let components = match runs[..] {
        [] => return "no mixture can match it".into(),
        [run] if run == every_count => return "no number of components is ruled out".into(),
        [run] if run.last == Some(1) => count(1, "component"),
        [.., Counts { last: None, .. }] => series(labels, ", or ") + " components",
        _ => series(labels, " or ") + " components",
    };
    format!("only mixtures of {components} can match or beat it")
}

/// Where the model is narrower than the floor, if anywhere: `in "a", "b"`, or `along axis 2`.
fn places_below_the_floor(verdict: &Verdict) -> Option<String> {
    let floors = &verdict.proof.min_std_devs;
    let is_below = |&k: &usize| {
        verdict
            .model
            .axis_std_devs()
            .any(|each| each[k] < floors[k])
    };
    let mut places = (0..floors.len()).filter(is_below).peekable();

    if places.peek().is_none() {
        None
    } else if verdict.proof.learned_axes {
        let axes = places.map(|k| format!("axis {}", k + 1)).collect();
        Some(format!("along {}", series(axes, " and ")))
    } else {
        let names: Vec<String> = places.map(|k| verdict.model.columns()[k].clone()).collect();
        Some(format!("in {}", list(&names)))
    }
}

/// The lower bound on the BIC of any count.
fn least_bic(verdict: &Verdict) -> String {
    verdict.bound(verdict.proof.bic_lower_bound, Direction::Down)
}

/// The upper bound on the log-likelihood of the model's own count.
fn own_bound(verdict: &Verdict) -> String {
    let proof = verdict.proof;
    let bound = proof.log_likelihood_bounds[proof.components - 1];
    verdict.bound(bound, Direction::Up)
}

fn gap(gap: f64) -> String {
    plain_bound(gap, GAP_DIGITS, Direction::Up)
}

/// `items` with commas between them, and `last_link` before the last.
fn series(mut items: Vec<String>, last_link: &str) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() {
        last
    } else {
        items.join(", ") + last_link + &last
    }
}
