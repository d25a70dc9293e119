//! What the tests share: tolerances, seeded inputs, and the problem from its definition.

#![allow(dead_code, reason = "each test file uses its own part")]

pub mod definition;
pub mod em;
pub mod precise;

use cpgd::{
    Certificate, CertifySettings, Control, Domain, Matrix, Measure, Mixture, Observation, Problem,
    Sample, Solver, SolverSettings, Status,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::ops::ControlFlow;

// These are relative: `max_relative` in the macros of `approx`.

/// Against 30-digit values, relative to the value itself.
pub const REFERENCE: f64 = 1e-12;
/// An identity between closed forms of some hundred operations on numbers near 1.
pub const ROUNDING: f64 = 1e-11;
/// A central difference with a step of 1e-5: the step squared, and rounding over the step.
pub const DIFFERENCE: f64 = 1e-7;

// These are absolute: `epsilon`. A value needs one only if a cancellation can bring it near 0.

/// The rounding that is left when terms near 1 cancel.
pub const CANCELLED: f64 = 1e-14;
/// A central difference cancels two values of its function, so its error does not shrink with the
/// derivative.
pub const DIFFERENCE_NOISE: f64 = 1e-9;
/// How far a measured log-log slope may be from a whole order.
pub const SLOPE: f64 = 0.2;

/// The same `cases` on every run.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// SplitMix64, so that test data owe nothing to the library.
pub struct Draws(pub u64);

impl Draws {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        low + (high - low) * (((z ^ (z >> 31)) >> 11) as f64 / (1u64 << 53) as f64)
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    pub fn many(&mut self, count: usize, low: f64, high: f64) -> Vec<f64> {
        (0..count).map(|_| self.between(low, high)).collect()
    }

    pub fn normal(&mut self) -> f64 {
        (-2.0 * (1.0 - self.between(0.0, 1.0)).ln()).sqrt()
            * self.between(0.0, std::f64::consts::TAU).cos()
    }

    /// Means within ±2, and standard deviations from 0.3 to 2.
    pub fn point(&mut self, d: usize) -> Vec<f64> {
        [self.many(d, -2.0, 2.0), self.many(d, 0.3, 2.0)].concat()
    }

    /// `count` rows of a Gaussian.
    pub fn cluster(&mut self, count: usize, mean: &[f64], std_devs: &[f64]) -> Vec<f64> {
        (0..count * mean.len())
            .map(|i| mean[i % mean.len()] + std_devs[i % mean.len()] * self.normal())
            .collect()
    }
}

/// What `write` puts in an array of `len`.
pub fn written(len: usize, write: impl FnOnce(&mut [f64]) -> cpgd::Result<()>) -> Vec<f64> {
    let mut out = vec![f64::NAN; len];
    write(&mut out).unwrap();
    out
}

pub fn scaled(vector: &[f64], factor: f64) -> Vec<f64> {
    vector.iter().map(|v| v * factor).collect()
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The derivative at 0 of a curve, by a central difference.
pub fn derivative(curve: impl Fn(f64) -> Vec<f64>) -> Vec<f64> {
    curve(1e-5)
        .iter()
        .zip(curve(-1e-5))
        .map(|(a, b)| (a - b) / 2e-5)
        .collect()
}

/// `x` with `step` added to coordinate `i`.
pub fn nudged(x: &[f64], i: usize, step: f64) -> Vec<f64> {
    let mut moved = x.to_vec();
    moved[i] += step;
    moved
}

/// The order at which `error` vanishes: its log-log slope over a decade of steps below `step`.
pub fn order_of(step: f64, error: impl Fn(f64) -> f64) -> f64 {
    (error(step).abs() / error(step / 10.0).abs()).log10()
}

/// Scratch that is full of NaN, so that a read before a write shows.
pub fn workspace(len: usize) -> Vec<f64> {
    vec![f64::NAN; len]
}

/// A progress callback that lets `polls` looks pass, and then stops the work.
pub fn stop_after(polls: usize) -> impl FnMut(&cpgd::Progress) -> ControlFlow<()> {
    let mut passes = 0..polls;
    move |_| {
        if passes.next().is_some() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}

pub fn rows(cells: &[f64], d: usize) -> Matrix<'_> {
    Matrix::row_major(cells, cells.len() / d, d).unwrap()
}

pub fn draw(mixture: &Mixture, count: usize, seed: u64) -> Vec<f64> {
    mixture
        .sample(seed)
        .take(count)
        .flat_map(|(_, row)| row)
        .collect()
}

/// The first `d` columns of a CSV file with a header, row by row.
pub fn read_csv(path: &std::path::Path, d: usize) -> Vec<f64> {
    let text = std::fs::read_to_string(path).unwrap();
    text.lines()
        .skip(1)
        .flat_map(|line| {
            line.split(',')
                .take(d)
                .map(|cell| cell.parse::<f64>().unwrap())
        })
        .collect()
}

pub fn fixture(name: &str) -> std::path::PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", "fixtures", name]
        .iter()
        .collect()
}

/// A sample with its problem, and a measure.
#[derive(Clone, Debug)]
pub struct Case {
    pub d: usize,
    pub cells: Vec<f64>,
    pub weights: Vec<f64>,
    pub tau: f64,
    pub kappa: f64,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub omega: Vec<f64>,
    pub points: Vec<f64>,
}

impl Case {
    /// `n` weighted rows in two clusters, and three atoms that fit them badly. τ may exceed u_min.
    pub fn random(seed: u64, d: usize, n: usize) -> Self {
        let mut draws = Draws(seed);
        let cells = (0..n * d)
            .map(|i| if (i / d).is_multiple_of(2) { -1.2 } else { 1.2 } + 0.6 * draws.normal())
            .collect();
        let scale = 0.5f64.powi(d as i32);
        Self {
            d,
            cells,
            weights: draws.many(n, 0.5, 2.0),
            tau: draws.between(0.2, 0.9),
            kappa: scale * draws.between(0.02, 0.1),
            lower: [vec![-3.0; d], vec![0.25; d]].concat(),
            upper: vec![3.0; 2 * d],
            omega: draws.many(3, 0.02 * scale, 0.5 * scale),
            points: (0..3).flat_map(|_| draws.point(d)).collect(),
        }
    }

    /// The same case in other units: x ↦ shift + scale · x.
    pub fn in_units(&self, shift: f64, scale: f64) -> Self {
        let d = self.d;
        let points = |x: &[f64]| {
            x.iter()
                .enumerate()
                .map(|(i, v)| scale * v + if i % (2 * d) < d { shift } else { 0.0 })
                .collect()
        };
        let factor = scale.powf(-0.5 * d as f64);
        Self {
            d,
            cells: self.cells.iter().map(|v| shift + scale * v).collect(),
            weights: self.weights.clone(),
            tau: scale * self.tau,
            kappa: factor * self.kappa,
            lower: points(&self.lower),
            upper: points(&self.upper),
            omega: scaled(&self.omega, factor),
            points: points(&self.points),
        }
    }

    pub fn sample(&self) -> Sample<'_> {
        Sample::new(rows(&self.cells, self.d), self.tau)
            .unwrap()
            .with_weights(&self.weights)
            .unwrap()
    }

    pub fn problem<'a>(&'a self, y: &'a dyn Observation) -> Problem<'a> {
        Problem::new(
            y,
            self.kappa,
            Domain::new(&self.lower, &self.upper).unwrap(),
        )
        .unwrap()
    }

    pub fn measure(&self) -> Measure<'_> {
        Measure::new(self.d, &self.omega, &self.points).unwrap()
    }

    pub fn with_measure(&self, measure: &Measure) -> Self {
        Self {
            omega: measure.omega().to_vec(),
            points: measure.points().to_vec(),
            ..self.clone()
        }
    }

    /// The same case with the default solver's answer as its measure.
    pub fn solved(&self) -> Self {
        let (sample, settings) = (self.sample(), SolverSettings::default().max_particles(64));
        let mut memory = workspace(settings.workspace_len(&self.problem(&sample)));
        let mut solver = Solver::new(self.problem(&sample), settings, &mut memory).unwrap();
        assert_eq!(solver.run(&mut Control::new()).unwrap(), Status::Converged);
        self.with_measure(&solver.measure())
    }

    pub fn certify(&self, settings: CertifySettings) -> cpgd::Result<Certificate> {
        certify(
            &self.problem(&self.sample()),
            &self.measure(),
            settings,
            &mut Control::new(),
        )
        .map(|found| found.0)
    }
}

/// The certificate and the best point, with room for 7 threads.
pub fn certify(
    problem: &Problem,
    measure: &Measure,
    settings: CertifySettings,
    control: &mut Control,
) -> cpgd::Result<(Certificate, Vec<f64>)> {
    let (mut best, mut memory) = (
        workspace(2 * problem.dimension()),
        workspace(settings.workspace_len(problem, 7)),
    );
    problem
        .certify(measure, &settings, control, &mut best, &mut memory)
        .map(|certificate| (certificate, best))
}

pub fn objective(problem: &Problem, measure: &Measure) -> f64 {
    problem
        .objective(measure, &mut workspace(problem.workspace_len()))
        .unwrap()
}

pub fn first_variation(problem: &Problem, measure: &Measure, points: &[f64]) -> Vec<f64> {
    let count = points.len() / (2 * problem.dimension());
    written(count, |out| {
        problem.first_variation(
            measure,
            points,
            out,
            &mut workspace(problem.workspace_len()),
        )
    })
}
