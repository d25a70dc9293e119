//! The report of `cpgd fit`.

use super::flags::Args;
use crate::text::layout::{self, Column};
use crate::text::number::{self, SCORE_PLACE};
use crate::text::proof::{self, Subject};
use crate::text::{self, count};
use crate::verdict::Verdict;
use cpgd::{Fit, PathStep};

/// The last place shown of a score that is a mean over the rows, whose differences are small.
const MEAN_SCORE_PLACE: i32 = -4;

/// The components, and the further parts that the flags ask for.
pub fn report(fit: &Fit, verdict: Option<&Verdict>, args: &Args) -> String {
    let mut parts = vec![components(fit)];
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

/// The BLASSO problems that were tried.
fn path(steps: &[PathStep]) -> String {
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
