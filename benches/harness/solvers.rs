//! The paper's AdaGrad algorithm, and the default solver.

use crate::certify::{describe, problem};
use crate::request::{Atoms, Corners, Request, Result, Table, timed};
use cpgd::{
    Algorithm, CertifySettings, CompressedSample, Control, Descent, DescentSettings, Observation,
    Problem, Sample, SolveSettings, Solver, SolverSettings, Status,
};
use serde_json::{Value, json};
use std::time::Duration;

/// Runs exactly `iterations` steps, unless one is degenerate. With `compress`, on a grid.
pub fn adagrad(request: &Request) -> Result<Value> {
    let (table, corners, atoms) = (
        Table::read(request)?,
        Corners::read(request)?,
        Atoms::read(request)?,
    );
    let (sample, start) = (
        Sample::new(table.matrix()?, request.number("tau")?)?,
        atoms.measure()?,
    );
    let (mut grid, mut compressed) = (Vec::new(), None);
    if request.0["compress"] == true {
        grid.resize(CompressedSample::memory_len(&sample)?, 0.0);
        compressed = CompressedSample::new(sample, &mut Control::new(), &mut grid)?;
    }
    let y = compressed
        .as_ref()
        .map_or(&sample as &dyn Observation, |y| y);
    let problem = Problem::new(y, request.number("kappa")?, corners.domain()?)?;
    let settings = DescentSettings::new(Algorithm::AdaGrad)
        .tolerance(0.0)
        .max_iterations(request.count("iterations")?);
    let mut workspace = vec![1.0; Descent::workspace_len(&problem, start.len())];
    let mut descent = Descent::new(problem, settings, &start, &mut workspace)?;
    let (status, seconds) = timed(|| descent.run(&mut Control::new()));
    let end = descent.measure();
    Ok(json!({
        "seconds": seconds,
        "status": status?.name(),
        "omega": end.omega(),
        "points": end.points(),
        "relative_objective": problem.relative_objective(&end, &mut vec![0.0; problem.workspace_len()])?,
    }))
}

/// Steps the default solver from the empty measure until J(μ) - J(0) is at most `target`.
pub fn race(request: &Request) -> Result<Value> {
    let (table, corners, target) = (
        Table::read(request)?,
        Corners::read(request)?,
        request.number("target")?,
    );
    let sample = Sample::new(table.matrix()?, request.number("tau")?)?;
    let problem = Problem::new(&sample, request.number("kappa")?, corners.domain()?)?;
    let settings = SolverSettings::default().seed(request.count("seed")? as u64);
    let mut workspace = vec![1.0; settings.workspace_len(&problem)];
    let (end, seconds) = timed(|| -> Result<f64> {
        let mut solver = Solver::new(problem, settings, &mut workspace)?;
        while solver.relative_objective() > target && solver.step()? == Status::Running {}
        Ok(solver.relative_objective())
    });
    Ok(json!({ "seconds": seconds, "reached": end? <= target }))
}

/// The default solver's measure. With a `gap`, it goes on until that is proved.
pub fn solve(request: &Request) -> Result<Value> {
    let (table, corners) = (Table::read(request)?, Corners::read(request)?);
    let sample = Sample::new(table.matrix()?, request.number("tau")?)?;
    let (problem, settings) = (
        problem(request, &sample, &corners)?,
        SolverSettings::default(),
    );
    let proof = request.0["gap"]
        .as_f64()
        .map(|gap| CertifySettings::default().gap(gap));
    let mut workspace = vec![1.0; settings.workspace_len(&problem)];
    let mut search = vec![1.0; proof.map_or(0, |proof| proof.workspace_len(&problem, 1))];
    let mut solver = Solver::new(problem, settings, &mut workspace)?;
    let (status, seconds) = timed(|| match proof {
        Some(proof) => solver
            .run_certified(&proof, &mut Control::new(), &mut search)
            .map(|c| c.status),
        None => solver.run(&mut Control::new()),
    });
    let end = solver.measure();
    Ok(json!({
        "seconds": seconds,
        "status": status?.name(),
        "omega": end.omega(),
        "points": end.points(),
        "relative_objective": solver.relative_objective(),
    }))
}

/// Times `cpgd::solve`, then `cpgd::certify`. Each starts from the rows, and compresses them.
pub fn solve_then_certify(request: &Request) -> Result<Value> {
    let (table, d) = (Table::read(request)?, request.count("d")?);
    let (data, corners) = (table.matrix()?, Corners::read(request)?);
    let settings = SolveSettings::new(request.number("tau")?, request.number("kappa")?)
        .u_min(corners.domain()?.lower()[d])
        .u_max(corners.domain()?.upper()[d]);
    let (solution, solve_seconds) =
        timed(|| cpgd::solve(data, None, &settings, &mut Control::new()));
    let (solution, proof) = (
        solution?,
        CertifySettings::default().gap(request.number("gap")?),
    );
    let mut control =
        Control::new().time_limit(Duration::try_from_secs_f64(request.number("time_limit")?)?);
    let (certificate, seconds) =
        timed(|| cpgd::certify(data, None, &solution, &proof, &mut control));
    Ok(
        json!({ "solve_seconds": solve_seconds, "seconds": seconds, "certificate": describe(&certificate?) }),
    )
}
