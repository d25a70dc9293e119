//! The report of `cpgd fit`.

use super::flags::Args;
use crate::text::layout::{self, Column};
use crate::text::number::{self, SCORE_PLACE};
use crate::text::proof::{self, Subject};
use crate::text::{self, count};
use crate::verdict::Verdict;
use cpgd::{CountScore, Fit, Mixture, PathStep};

/// The last place shown of a score that is a mean over the rows, whose differences are small.
const MEAN_SCORE_PLACE: i32 = -4;

/// Up to this many columns, the correlations of all their pairs fit in a table.
const MAX_CORRELATED_COLUMNS: usize = 5;

/// The components, and the further parts that the flags ask for.
pub fn report(
    fit: &Fit,
    verdict: Option<&Verdict>,
    args: &Args,
    start: Option<&Mixture>,
) -> String {
    let mixture = &fit.mixture;
    let mut parts = vec![components(fit)];
    if args.rows.sampling_weights.is_some() {
        parts.push(text::effective_size(fit.total_weight));
    }
    if args.decorrelates(start) {
        parts.push(axes(mixture));
    }
    if mixture.group_count() < mixture.components() {
        parts.push(groups(mixture));
    }
    if args.counts.is_some() {
        parts.push(counts(fit));
    }
    if args.method.path {
        parts.push(path(&fit.path));
    }
    if args.certificate().is_some() {
        parts.push(certificate(fit));
    }
    if let Some(verdict) = verdict {
        parts.push(verdict.report());
    }
    parts.join("\n")
}

fn components(fit: &Fit) -> String {
    let mixture = &fit.mixture;
    format!(
        "{} for {} (mean ± standard deviation)\n\n{}\nLog-likelihood {}, BIC {}, AIC {}. Status: {}.\n",
        count(mixture.components(), "component"),
        count(fit.rows, "row"),
        text::components(mixture),
        number::to_place(fit.log_likelihood, SCORE_PLACE),
        number::to_place(fit.bic, SCORE_PLACE),
        number::to_place(fit.aic, SCORE_PLACE),
        fit.status
    )
}

/// Whether the learned axes were kept, and the tilt that they give.
fn axes(mixture: &Mixture) -> String {
    if mixture.axes().is_none() {
        return "No learned axes were kept, since none were found that lower the BIC.\n".into();
    }

    let kept = "The learned axes were kept, so the components are tilted. The means and standard \
                deviations are in the data's units.";
    if mixture.dimension() > MAX_CORRELATED_COLUMNS {
        return layout::paragraph(kept);
    }
    let kept = layout::paragraph(&format!(
        "{kept} The correlations within each component are:"
    ));
    format!("{kept}\n{}", text::correlations(mixture))
}

fn groups(mixture: &Mixture) -> String {
    format!(
        "The components form {}, by their overlap. `cpgd predict --groups` labels rows by group.\n\n{}",
        count(mixture.group_count(), "group"),
        text::groups(mixture)
    )
}

/// The best scores of each number of components.
fn counts(fit: &Fit) -> String {
    let column = |heading, cell: fn(&CountScore) -> String| {
        Column::new(heading, fit.counts.iter().map(cell))
    };
    let is_chosen = |score: &CountScore| score.components == fit.mixture.components();
    let chosen = |score| if is_chosen(score) { "yes" } else { "no" }.to_owned();

    layout::table(
        &column("components", |score| score.components.to_string()),
        &[
            column("log-likelihood", |score| {
                number::to_place(score.log_likelihood, SCORE_PLACE)
            }),
            column("BIC", |score| number::to_place(score.bic, SCORE_PLACE)),
            Column::new("chosen", fit.counts.iter().map(chosen)),
        ],
    )
}

/// The BLASSO problems that were tried.
fn path(steps: &[PathStep]) -> String {
    if steps.is_empty() {
        return "No BLASSO problem was tried.\n".into();
    }

    let column =
        |heading, cell: fn(&PathStep) -> String| Column::new(heading, steps.iter().map(cell));

    let mut columns = vec![
        column("tau", |step| format!("{:.3e}", step.tau)),
        column("kappa", |step| format!("{:.3e}", step.kappa)),
        column("atoms", |step| step.atoms.to_string()),
        column("components", |step| step.components.to_string()),
        column("BIC", |step| number::to_place(step.bic, SCORE_PLACE)),
    ];
    if steps.iter().any(|step| step.held_out.is_some()) {
        columns.push(column("held-out log-density", held_out));
    }

    layout::numbered("step", &columns)
}

fn held_out(step: &PathStep) -> String {
    match step.held_out {
        Some(value) => number::to_place(value, MEAN_SCORE_PLACE),
        None => String::new(),
    }
}

fn certificate(fit: &Fit) -> String {
    if let Some(blasso) = &fit.blasso
        && let Some(certificate) = blasso.solution.certificate()
    {
        let names = text::scaled_names(blasso, fit.mixture.columns());
        proof::statement(certificate, &blasso.solution, &names, Subject::Model)
    } else {
        "There is no certificate: the fit ended without a BLASSO solution.\n".into()
    }
}
