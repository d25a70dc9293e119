//! The report of `cpgd solve`.

use crate::diagnostics;
use crate::text::layout::{self, Column};
use crate::text::proof::{self, Subject};
use crate::text::uniqueness::{self, Origin};
use crate::text::{count, number};
use cpgd::{Mixture, Solution, Status};

/// The atoms, any diagnostics, and what is proved. `names` are the solution's columns.
pub fn report(
    solution: &Solution,
    names: &[String],
    diagnostics: Option<&diagnostics::Report>,
) -> String {
    let mut parts = vec![atoms(solution, names)];
    if let Some(diagnostics) = diagnostics {
        parts.push(diagnostics.to_text());
    }
    parts.push(verdict(solution, names));
    if let Some(uniqueness) = solution.uniqueness() {
        parts.push(uniqueness::statement(
            uniqueness,
            Subject::Solution,
            Origin::Solver(solution),
        ));
    }
    parts.join("\n")
}

fn atoms(solution: &Solution, names: &[String]) -> String {
    let atoms = solution.measure().len();
    let objective = match solution.objective() {
        Some(value) => format!("{value:.9e}"),
        None => "not computed".into(),
    };

    if atoms == 0 {
        return format!("No atoms\n\nObjective J: {objective}\n");
    }
    format!(
        "{} for tau = {} and kappa = {} (mean ± standard deviation)\n\n{}\nObjective J: {objective}\n",
        count(atoms, "atom"),
        number::exact(solution.tau()),
        number::exact(solution.kappa()),
        layout::numbered("atom", &atom_columns(solution, names))
    )
}

fn atom_columns(solution: &Solution, names: &[String]) -> Vec<Column> {
    let measure = solution.measure();
    let d = measure.dimension();

    let omega = measure.omega().iter().map(|omega| format!("{omega:.4e}"));
    let mut columns = vec![Column::new("omega", omega)];

    // The probabilities line up with the atoms only if every atom makes a component.
    if let Ok(mixture) = Mixture::from_solution(solution)
        && mixture.components() == measure.len()
    {
        let weights = mixture
            .weights()
            .iter()
            .map(|weight| format!("{weight:.4}"));
        columns.push(Column::new("weight", weights));
    }

    for (k, name) in names.iter().enumerate() {
        let gaussians = measure.atoms().map(|(_, x)| (x[k], x[d + k]));
        columns.push(Column::gaussians(name, gaussians));
    }
    columns
}

fn verdict(solution: &Solution, names: &[String]) -> String {
    match solution.certificate() {
        Some(certificate) => proof::statement(certificate, solution, names, Subject::Solution),
        None => format!(
            "Status: {}. Nothing is proved; --gap 1e-6 asks for a proof.\n",
            solution.status().map_or("unknown", Status::name)
        ),
    }
}

/// What to change, if the solver fell short or found nothing.
pub fn advice(solution: &Solution) -> Option<&'static str> {
    let uniqueness = solution.uniqueness();
    let is_the_optimum = uniqueness.is_some_and(|proof| proof.status == Status::Proved);

    match solution.status()? {
        // Polishing has finished what a descent began.
        Status::IterationLimit | Status::Degenerate if is_the_optimum => None,
        Status::IterationLimit => {
            Some("the solver had not converged at its limit; raise --max-iterations")
        }
        Status::ParticleLimit => {
            Some("the solution needs more atoms; raise --particles or --kappa")
        }
        Status::Degenerate => {
            Some("the next step would reach u = 0 or overflow; lower --alpha and --beta")
        }
        Status::Converged | Status::Certified if solution.measure().is_empty() => {
            Some("the penalty outweighs every atom; lower --kappa")
        }
        _ => None,
    }
}
