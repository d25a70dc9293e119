//! What a proof of uniqueness shows, or what failed and what would help. It follows the statement of
//! the certificate, which names the problem.

use super::number::{Direction, GAP_DIGITS, bound, plain_bound};
use super::proof::Subject;
use super::words::count;
use cpgd::{Solution, Status, Uniqueness};

/// The significant digits of the bounds on ε₂ and Υ, as of their estimates.
const CONSTANT_DIGITS: usize = 4;
/// A mean is on the edge of its range if it is within this share of τ.
const ON_EDGE: f64 = 1e-3;

/// Where the solution came from, which decides what is left to try.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    /// Our solver has polished it as far as it can.
    Solver(&'a Solution),
    /// It is judged as it was given.
    File,
}

pub fn statement(uniqueness: &Uniqueness, subject: Subject, origin: Origin) -> String {
    let Some(radius) = uniqueness.radius else {
        return format!(
            "Uniqueness is not proved: {}, after {} boxes. {}\n",
            uniqueness.status,
            uniqueness.boxes,
            wider_means(uniqueness, origin).unwrap_or_else(|| advice(uniqueness, origin).into())
        );
    };

    let (claim, constants) = if uniqueness.atoms == 0 {
        ("it has no atoms".into(), String::new())
    } else {
        let whose = match subject {
            Subject::Solution => "this solution's",
            Subject::Model => "that of the model's BLASSO solution",
        };
        let claim = format!(
            "it has exactly {}, and each omega, mean and standard deviation is within {} of {whose}, \
             as the doubles that the JSON gives in full",
            count(uniqueness.atoms, "atom"),
            bound(radius, GAP_DIGITS, Direction::Up),
        );
        (claim, non_degeneracy(uniqueness))
    };
    format!(
        "Proved: that problem has one optimum; {claim}.\n{constants}Uniqueness: proved, after {} boxes.\n",
        uniqueness.boxes
    )
}

/// A line on the paper's assumption, at the optimum.
fn non_degeneracy(uniqueness: &Uniqueness) -> String {
    let at_least = |value: f64| plain_bound(value, CONSTANT_DIGITS, Direction::Down);

    let mut bounds = Vec::new();
    if let Some(curvature) = uniqueness.least_curvature {
        bounds.push(format!(
            "the curvature ε₂ is at least {}",
            at_least(curvature)
        ));
    }
    if let Some(eigenvalue) = uniqueness.least_gram_eigenvalue {
        bounds.push(format!(
            "the least eigenvalue of Υ is at least {}",
            at_least(eigenvalue)
        ));
    }

    let boundary = match uniqueness.atoms_on_boundary {
        Some(atoms @ 1..) => format!(
            "The domain's boundary holds {}, which the paper's non-degeneracy assumption does not \
             allow; there ε₂ is taken along the boundary.",
            count(atoms, "atom")
        ),
        _ => "No atom is on the domain's boundary.".into(),
    };
    format!("At that optimum {}. {boundary}\n", bounds.join(", and "))
}

/// The advice for a proof that failed with a mean on the edge of its range. An atom on the last row has
/// no slope across that edge, so the proof can place it neither inside nor on it.
fn wider_means(uniqueness: &Uniqueness, origin: Origin) -> Option<String> {
    let (Status::FlatMinimum | Status::NotIsolated, Origin::Solver(solution)) =
        (uniqueness.status, origin)
    else {
        return None;
    };
    let (domain, tau) = (solution.domain(), solution.tau());
    let d = solution.measure().dimension();
    let (lower, upper) = (&domain.lower()[..d], &domain.upper()[..d]);

    let is_on_edge = |point: &[f64]| {
        (0..d).any(|k| (point[k] - lower[k]).min(upper[k] - point[k]) <= ON_EDGE * tau)
    };
    solution.measure().atoms().any(|(_, point)| is_on_edge(point)).then(|| {
        let least = lower.iter().copied().fold(f64::INFINITY, f64::min) - tau;
        let greatest = upper.iter().copied().fold(f64::NEG_INFINITY, f64::max) + tau;
        format!(
            "An atom lies on the edge of the range of the means, as one does on a far row. Widen \
             it with --t-min {} --t-max {}",
            plain_bound(least, CONSTANT_DIGITS, Direction::Down),
            plain_bound(greatest, CONSTANT_DIGITS, Direction::Up)
        )
    })
}

fn advice(uniqueness: &Uniqueness, origin: Origin) -> &'static str {
    match (uniqueness.status, origin) {
        (Status::NotIsolated, Origin::File) => {
            "No stationary measure with these atoms could be singled out near this solution. It may \
             be too rough, or have an atom too many: `cpgd solve --unique` merges, drops and polishes."
        }
        (Status::NotIsolated, Origin::Solver(_)) => {
            "No stationary measure with these atoms could be singled out. Unless the solver stopped \
             at a limit, the optimum is degenerate or nearly so, as when atoms crowd together: try \
             a larger --kappa."
        }
        (Status::NotOptimal, Origin::File) => {
            "The stationary measure near this solution is not the optimum, which has an atom \
             elsewhere: `cpgd solve --unique` looks for it."
        }
        (Status::NotOptimal, Origin::Solver(_)) => {
            "The optimum has an atom that the solver did not place: raise --particles, \
             --max-iterations or --kappa."
        }
        (Status::FlatMinimum, Origin::File) => {
            "J' is not proved to rise on every side of an atom. The optimum may have two atoms \
             there: `cpgd solve --unique` looks for them."
        }
        (Status::FlatMinimum, Origin::Solver(_)) => {
            "J' is too flat at an atom to prove that it rises on every side, as when the atom is \
             about to split or to leave the boundary: try a slightly different --kappa or --u-min."
        }
        (Status::PrecisionLimit, _) => {
            "Away from the atoms J' is too close to 0 for its sign to be proved in doubles: try a \
             larger kappa."
        }
        (Status::TimeLimit, _) => {
            "Raise --time-limit; the cost grows steeply with the number of columns."
        }
        (Status::BoxLimit, _) => "Raise --max-boxes.",
        (Status::MemoryLimit, _) if uniqueness.boxes == 0 => {
            "The solution has too many atoms for the proof: try a larger kappa."
        }
        (Status::MemoryLimit, _) => "Raise --open-boxes.",
        _ => "Let the proof run to its end.",
    }
}
