//! The paper's two rates of convergence. docs/experiments.md has the figures that these print.

mod common;

use common::*;
use cpgd::{Algorithm, CesaroAverage, Descent, DescentSettings, Domain, Status};

/// Two clusters of 100 rows, and the optimum for them.
fn optimum() -> Case {
    let mut draws = Draws(1);
    let cells = [-4.0, 4.0].map(|mean| draws.cluster(100, &[mean], &[0.6]));
    let problem = Case {
        d: 1,
        cells: cells.concat(),
        weights: vec![1.0; 200],
        tau: 0.5,
        kappa: 0.05,
        lower: vec![-6.0, 0.2],
        upper: vec![6.0, 1.5],
        omega: Vec::new(),
        points: Vec::new(),
    };
    problem.solved()
}

/// The weight of each particle at the start.
const START_WEIGHT: f64 = 0.02;

/// The optimum's atoms and a grid, all of one weight. With those atoms among the particles, the term of
/// the proposition for the grid's spacing is 0, and the rate shows alone.
fn global_start(optimum: &Case) -> Case {
    let (mut omega, mut points) = ([0.0; 24], [0.0; 48]);
    let domain = Domain::new(&optimum.lower, &optimum.upper).unwrap();
    domain.grid(&[8, 3], &mut omega, &mut points).unwrap();

    let mut start = optimum.clone();
    start.points.extend(points);
    start.omega = vec![START_WEIGHT; start.points.len() / 2];
    start
}

/// J - J* for the Cesàro average of `steps` iterates, with the step sizes of the proposition.
fn excess_of_average(optimum: &Case, start: &Case, steps: usize) -> f64 {
    let particles = start.omega.len();
    let sample = optimum.sample();
    let problem = optimum.problem(&sample);
    let settings = DescentSettings::new(Algorithm::Riemannian)
        .step_sizes(1.0 / (steps as f64).sqrt(), 0.0)
        .tolerance(0.0)
        .max_iterations(steps);
    let mut memory = workspace(Descent::workspace_len(&problem, particles));
    let mut descent = Descent::new(problem, settings, &start.measure(), &mut memory).unwrap();

    let mut memory = workspace(CesaroAverage::workspace_len(1, particles));
    let mut average = CesaroAverage::new(1, &mut memory).unwrap();
    for _ in 0..steps {
        average.push(&descent.measure()).unwrap();
        descent.step().unwrap();
    }

    let problem = optimum.problem(&sample);
    objective(&problem, &average.measure()) - objective(&problem, &optimum.measure())
}

#[test]
fn the_cesaro_average_converges_as_the_log_over_the_root_of_its_steps() {
    let optimum = optimum();
    let start = global_start(&optimum);
    let entropy = |&omega: &f64| omega * ((omega / START_WEIGHT).ln() - 1.0);
    let divergence = optimum.omega.iter().map(entropy).sum::<f64>() + start.measure().mass();
    println!("H = {divergence:.2}");

    let mut constants = Vec::new();
    for steps in [16, 64, 256, 1024, 4096, 16384] {
        let excess = excess_of_average(&optimum, &start, steps);
        let root = (steps as f64).sqrt();
        let constant = excess * root / (steps as f64).ln();
        println!("K = {steps}: {excess:.2e}, which is {constant:.3} ln K / √K");
        assert!((0.0..(divergence + 1.0) / root).contains(&excess));
        constants.push(constant);
    }

    // If the excess stood still, sixteen times the steps would triple this.
    assert!(constants[5] < 1.1 * constants[3]);
}

#[test]
fn near_the_optimum_the_guarded_descent_converges_linearly() {
    const STRETCH: usize = 60;

    let optimum = optimum();
    let mut start = optimum.clone();
    start.omega = scaled(&optimum.omega, 1.1);
    start
        .points
        .iter_mut()
        .for_each(|coordinate| *coordinate += 0.05);

    let sample = optimum.sample();
    let problem = optimum.problem(&sample);
    let least = objective(&problem, &optimum.measure());
    let settings = DescentSettings::new(Algorithm::Guarded)
        .tolerance(0.0)
        .max_iterations(usize::MAX);
    let mut memory = workspace(Descent::workspace_len(&problem, start.omega.len()));
    let mut descent = Descent::new(
        optimum.problem(&sample),
        settings,
        &start.measure(),
        &mut memory,
    )
    .unwrap();

    let mut excesses = Vec::new();
    for stretch in 0..5 {
        let excess = objective(&problem, &descent.measure()) - least;
        println!("k = {}: {excess:.2e}", stretch * STRETCH);
        excesses.push(excess);
        for _ in 0..STRETCH {
            assert_eq!(descent.step().unwrap(), Status::Running);
        }
    }

    // Under any power of k, these factors would tend to 1. Here they settle far below it.
    let factors: Vec<f64> = excesses.windows(2).map(|pair| pair[1] / pair[0]).collect();
    assert!(
        factors.iter().all(|factor| (0.0..0.2).contains(factor)),
        "{factors:?}"
    );
    assert!((factors[3] / factors[2]).ln().abs() < 0.1, "{factors:?}");
}
