//! Bringing a solution to the optimum, and proving that optimum unique.

use super::certify::certify_measure;
use super::settings::SolveSettings;
use super::solution::Solution;
use super::solvers::{refine, sorted_solution};
use crate::certificate::{Certificate, CertifySettings, DualPoint};
use crate::control::{Control, Status};
use crate::error::Result;
use crate::geometry::point::Point;
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::numeric::workspace::zeros;
use crate::problem::Problem;
use crate::uniqueness::{Attempt, Finding, Uniqueness};

/// The most attempts at the proof. Each but the first follows a run of the default solver, and may
/// cost a branch and bound.
const MAX_ATTEMPTS: usize = 8;

/// Replaces `solution`, which has a certificate, with the optimum if that is proved unique. Otherwise
/// it only gains the status that says why not.
pub(super) fn make_unique(
    problem: &Problem,
    mut solution: Solution,
    settings: &SolveSettings,
    proof: &CertifySettings,
    control: &mut Control,
) -> Result<Solution> {
    let mut candidate = solution.clone();
    let mut missing = zeros(2 * problem.dimension())?;
    let mut boxes = 0;

    for attempt in 1..=MAX_ATTEMPTS {
        let budget = proof.max_boxes(proof.max_boxes - boxes);
        let finding = polish_and_prove(problem, &mut candidate, &budget, control, &mut missing)?;
        boxes += finding.uniqueness.boxes;
        solution.uniqueness = Some(Uniqueness {
            boxes,
            atoms: solution.measure().len(),
            ..finding.uniqueness
        });

        if let Some(least) = finding.least_first_variation {
            let certificate =
                certify_optimum(problem, &candidate, least, &solution, proof, control)?;
            let status = match (settings.algorithm, solution.status) {
                (Some(_), Some(of_descent)) => of_descent,
                _ => certificate.status,
            };
            solution = sorted_solution(problem, &candidate.measure(), status, Some(certificate))?;
            solution.uniqueness = Some(Uniqueness {
                boxes,
                ..finding.uniqueness
            });
            break;
        }

        // The solver merges atoms, drops them and gives birth. A second run needs a new place for that.
        let birth = match finding.uniqueness.status {
            Status::NotOptimal if attempt < MAX_ATTEMPTS => Some(&missing[..]),
            Status::NotIsolated | Status::FlatMinimum if attempt == 1 => None,
            _ => break,
        };
        match refine(*problem, &candidate.measure(), birth, settings, control)? {
            Some(refined) => candidate = refined,
            None => break,
        }
    }
    Ok(solution)
}

/// Polishes `candidate` in place, and tries the proof around it.
fn polish_and_prove(
    problem: &Problem,
    candidate: &mut Solution,
    settings: &CertifySettings,
    control: &mut Control,
    best_point: &mut [f64],
) -> Result<Finding> {
    let rough = candidate.measure();
    let threads = control.thread_count();
    let mut workspace = zeros(problem.uniqueness_workspace_len(settings, rough.len(), threads))?;
    let mut omega = zeros(rough.len())?;
    let mut points = zeros(rough.points().len())?;

    let status = problem.polish(&rough, control, &mut omega, &mut points, &mut workspace)?;
    if status != Status::Converged {
        return Ok(Finding::unproved(status, rough.len(), 0));
    }

    let centre = Measure::new(problem.dimension(), &omega, &points)?;
    *candidate = Solution::new(problem.tau, problem.kappa, problem.domain, centre)?;
    let attempt = Attempt {
        problem,
        settings,
        centre,
        given: centre,
    };
    attempt.run(control, best_point, &mut workspace)
}

/// The certificate of `optimum`, whose J' is proved to be at least `least`. That spares it a search,
/// unless a smaller gap is asked for. The boxes of the `earlier` solution's certificate count too.
fn certify_optimum(
    problem: &Problem,
    optimum: &Solution,
    least: f64,
    earlier: &Solution,
    settings: &CertifySettings,
    control: &mut Control,
) -> Result<Certificate> {
    let measure = optimum.measure();
    let spent_boxes = earlier.certificate().map_or(0, |earlier| earlier.boxes);
    let mut scratch = zeros(problem.workspace_len())?;

    let bounds = problem.duality_gap(&measure, DualPoint::LowerBound(least), &mut scratch)?;
    if bounds.relative_gap > settings.gap {
        let budget = settings.max_boxes(settings.max_boxes - spent_boxes);
        let mut certificate = certify_measure(problem, &measure, &budget, control)?;
        certificate.boxes += spent_boxes;

        // A search that is cut short may prove less than is known.
        if certificate.least_first_variation.lower() < least {
            let at_most = certificate.least_first_variation.upper();
            certificate.least_first_variation = Interval::between(least, at_most);
        }
        certificate.bounds = certificate.bounds.or_better(bounds);
        return Ok(certificate);
    }

    // The infimum of J' is at most its value at any point of the domain.
    let x = measure
        .atoms()
        .next()
        .map_or(problem.domain.lower(), |(_, x)| x);
    let value = problem.enclose_value(&measure, Point::new(x), &mut scratch)?;
    Ok(Certificate {
        bounds,
        least_first_variation: Interval::between(least, value.upper()),
        status: Status::Certified,
        boxes: spent_boxes,
    })
}
