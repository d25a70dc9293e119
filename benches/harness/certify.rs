//! One timed certificate, or proof of uniqueness.

use crate::request::{Atoms, Corners, Request, Result, Table, timed};
use cpgd::{
    Certificate, CertifySettings, Control, DualPoint, Measure, Observation, Problem, Sample,
};
use serde_json::{Value, json};
use std::time::Duration;

/// The problem of the request for the observation `y`, with ‖y‖² kept.
pub fn problem<'a>(
    request: &Request,
    y: &'a dyn Observation,
    corners: &'a Corners,
) -> Result<Problem<'a>> {
    let problem = Problem::new(y, request.number("kappa")?, corners.domain()?)?;
    Ok(problem.with_norm(&mut Control::new(), &mut vec![0.0; problem.workspace_len()])?)
}

pub fn describe(certificate: &Certificate) -> Value {
    json!({
        "status": certificate.status.name(),
        "boxes": certificate.boxes,
        "lower_bound": certificate.bounds.lower_bound,
        "upper_bound": certificate.bounds.upper_bound,
        "relative_gap": certificate.bounds.relative_gap,
    })
}

/// Times `Problem::certify` on the given measure, in a workspace whose pages are already mapped.
pub fn certify(request: &Request) -> Result<Value> {
    let (table, corners, atoms) = (
        Table::read(request)?,
        Corners::read(request)?,
        Atoms::read(request)?,
    );
    let sample = Sample::new(table.matrix()?, request.number("tau")?)?;
    let (problem, measure) = (problem(request, &sample, &corners)?, atoms.measure()?);
    let (settings, threads) = (
        CertifySettings::default().gap(request.number("gap")?),
        request.count("threads")?,
    );
    // Zeros would be mapped at their first use, inside the timing.
    let mut workspace = vec![1.0; settings.workspace_len(&problem, threads)];
    let mut point = vec![0.0; 2 * problem.dimension()];
    let fallback = problem.duality_gap(&measure, DualPoint::Fallback, &mut workspace)?;
    let limit = Duration::try_from_secs_f64(request.number("time_limit")?)?;
    let mut control = Control::new().threads(threads).time_limit(limit);
    let (certificate, seconds) = timed(|| {
        problem.certify(
            &measure,
            &settings,
            &mut control,
            &mut point,
            &mut workspace,
        )
    });
    Ok(
        json!({ "seconds": seconds, "certificate": describe(&certificate?), "fallback": fallback.relative_gap }),
    )
}

/// Times `Problem::polish` on the given measure, and `Problem::certify_unique` on its result.
pub fn unique(request: &Request) -> Result<Value> {
    let (table, corners) = (Table::read(request)?, Corners::read(request)?);
    let sample = Sample::new(table.matrix()?, request.number("tau")?)?;
    let problem = problem(request, &sample, &corners)?;
    let atoms = Atoms::read(request)?;
    let measure = atoms.measure()?;

    let settings = CertifySettings::default();
    let mut workspace = vec![1.0; problem.uniqueness_workspace_len(&settings, measure.len(), 1)];
    let mut omega = measure.omega().to_vec();
    let mut points = measure.points().to_vec();
    let mut point = vec![0.0; 2 * problem.dimension()];

    let (uniqueness, seconds) = timed(|| {
        let control = &mut Control::new();
        problem.polish(&measure, control, &mut omega, &mut points, &mut workspace)?;
        let polished = Measure::new(problem.dimension(), &omega, &points)?;
        problem.certify_unique(&polished, &settings, control, &mut point, &mut workspace)
    });
    let uniqueness = uniqueness?;
    Ok(json!({
        "seconds": seconds,
        "status": uniqueness.status.name(),
        "radius": uniqueness.radius,
        "atoms_on_boundary": uniqueness.atoms_on_boundary,
        "least_curvature": uniqueness.least_curvature,
        "least_gram_eigenvalue": uniqueness.least_gram_eigenvalue,
        "boxes": uniqueness.boxes,
    }))
}
