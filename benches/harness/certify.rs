//! One timed certificate.

use crate::request::{Atoms, Corners, Request, Result, Table, timed};
use cpgd::{Certificate, CertifySettings, Control, DualPoint, Observation, Problem, Sample};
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
