//! The report of `cpgd fit`.

use super::flags::Args;
use crate::text::layout::{self, Column};
use crate::text::proof::{self, Subject};
use crate::text::{self, count, number};
use cpgd::{Fit, PathStep};

/// Four decimals would show at most one digit of a weight below this, so it gets an exponent.
const SMALL_WEIGHT: f64 = 1e-3;
/// The last place shown, as a power of ten, of a score that is a sum over the rows.
const SCORE_PLACE: i32 = -2;
/// The same for a mean over the rows, whose differences are smaller.
const MEAN_SCORE_PLACE: i32 = -4;

/// The components, and the further parts that the flags ask for.
pub fn report(fit: &Fit, args: &Args) -> String {
    let mut parts = vec![components(fit)];
    if args.method.path {
        parts.push(path(&fit.path));
    }
    if args.proof().is_some() {
        parts.push(certificate(fit));
    }
    parts.join("\n")
}

fn components(fit: &Fit) -> String {
    let mixture = &fit.mixture;

    let weights = mixture.weights().iter().copied().map(weight);
    let mut columns = vec![Column::new("weight", weights)];
    for (k, name) in mixture.columns().iter().enumerate() {
        let components = mixture.means().zip(mixture.std_devs());
        columns.push(Column::gaussians(
            name,
            components.map(|(t, u)| (t[k], u[k])),
        ));
    }

    format!(
        "{} for {} (mean ± standard deviation)\n\n{}\nLog-likelihood {}, BIC {}, AIC {}. Status: {}.\n",
        count(mixture.components(), "component"),
        count(fit.rows, "row"),
        layout::numbered("component", &columns),
        number::to_place(fit.log_likelihood, SCORE_PLACE),
        number::to_place(fit.bic, SCORE_PLACE),
        number::to_place(fit.aic, SCORE_PLACE),
        fit.status
    )
}

fn weight(weight: f64) -> String {
    if weight < SMALL_WEIGHT {
        format!("{weight:.1e}")
    } else {
        format!("{weight:.4}")
    }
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
        "Nothing is proved: the fit ended without a BLASSO solution.\n".into()
    }
}
