//! The paper's algorithms and the step-size guards.

mod common;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use common::*;
use cpgd::{
    Algorithm, CesaroAverage, Control, Descent, DescentSettings, Domain, ExactMixture, Geometry,
    Measure, Metric, Problem, Status,
};
use proptest::prelude::*;

/// The iterates of up to `steps` steps, the start included, and the last status.
fn iterates(
    case: &Case,
    problem: Problem,
    settings: DescentSettings,
    steps: usize,
) -> (Vec<(Case, cpgd::StepReport)>, Status) {
    let mut memory = workspace(Descent::workspace_len(&problem, case.omega.len()));
    let mut descent = Descent::new(problem, settings, &case.measure(), &mut memory).unwrap();
    let (mut all, mut status) = (vec![(case.clone(), descent.last_step())], Status::Running);
    while status == Status::Running && all.len() <= steps {
        status = descent.step().unwrap();
        all.extend(
            (status == Status::Running)
                .then(|| (case.with_measure(&descent.measure()), descent.last_step())),
        );
    }
    (all, status)
}

fn one_step(case: &Case, algorithm: Algorithm, alpha: f64, beta: f64) -> Case {
    iterates(
        case,
        case.problem(&case.sample()),
        DescentSettings::new(algorithm).step_sizes(alpha, beta),
        1,
    )
    .0
    .remove(1)
    .0
}

/// J' and its gradient at the atoms.
fn slopes(case: &Case, metric: Metric) -> (Vec<f64>, Vec<f64>) {
    let sample = case.sample();
    let (problem, measure) = (case.problem(&sample), case.measure());
    let gradients = written(case.points.len(), |out| {
        problem.gradient(
            &measure,
            metric,
            &case.points,
            out,
            &mut workspace(problem.workspace_len()),
        )
    });
    (first_variation(&problem, &measure, &case.points), gradients)
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_guarded_step_obeys_the_lemma_and_stays_inside(
        seed: u64,
        d in 1..6usize,
        backtrack: bool,
        margin in 0.01..0.3,
    ) {
        let mut case = Case::random(seed, d, 25);
        // The first particle is frozen, and the second starts on the edge of the inner domain.
        (case.points[0], case.points[2 * d]) = (2.999, -3.0 + margin);

        let (lower, upper): (Vec<f64>, Vec<f64>) = case
            .lower
            .iter()
            .zip(&case.upper)
            .map(|(a, b)| (a + 0.1 * margin, b - margin))
            .unzip();
        let (inner, sample, geometry) = (
            Domain::new(&lower, &upper).unwrap(),
            case.sample(),
            Geometry::new(case.tau).unwrap(),
        );
        let problem = case.problem(&sample);
        let problem = problem
            .with_norm(&mut Control::new(), &mut workspace(problem.workspace_len()))
            .unwrap();

        let settings = DescentSettings::new(if backtrack {
            Algorithm::Backtracking
        } else {
            Algorithm::Guarded
        })
        .inner_domain(inner);
        let (all, _) = iterates(&case, problem, settings, 25);
        assert_eq!(all.len(), 26);

        for pair in all.windows(2) {
            let ((before, _), (after, report)) = (&pair[0], &pair[1]);
            let ((values, gradients), mut expected) = (slopes(before, Metric::Riemannian), 0.0);
            for (j, (omega, x)) in before.measure().atoms().enumerate() {
                let (g, next) = (
                    &gradients[2 * d * j..][..2 * d],
                    &after.points[2 * d * j..][..2 * d],
                );
                let norm_squared = if inner.contains(x) {
                    geometry.inner_product(x, g, g).unwrap()
                } else {
                    0.0
                };
                expected +=
                    0.5 * omega * (report.alpha * values[j].powi(2) + report.beta * norm_squared);
                // The particle went the whole way, so nothing had to be projected.
                // A short step is the difference of its two ends.
                assert_relative_eq!(
                    geometry.distance(x, next).unwrap(),
                    report.beta * norm_squared.sqrt(),
                    max_relative = ROUNDING,
                    epsilon = CANCELLED
                );
                assert!(problem.domain().contains(next));
            }

            assert_relative_eq!(
                report.guaranteed_decrease,
                expected,
                max_relative = ROUNDING
            );
            assert!(
                expected > 0.0
                    && objective(&problem, &before.measure())
                        - objective(&problem, &after.measure())
                        >= expected
            );
        }

        assert_eq!(all[25].0.points[..2 * d], case.points[..2 * d]);
    }

    #[test]
    fn natural_and_riemannian_steps_agree_to_first_order(seed: u64, d in 1..4usize) {
        let case = Case::random(seed, d, 25);
        for other in [Algorithm::Riemannian, Algorithm::LogScale] {
            let apart = |beta: f64| {
                let [a, b] = [Algorithm::Natural, other]
                    .map(|algorithm| one_step(&case, algorithm, 0.1, beta).points);
                a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum()
            };
            assert_abs_diff_eq!(order_of(0.02, apart), 2.0, epsilon = SLOPE);
        }
    }

    #[test]
    fn one_step_of_each_update_is_the_papers_formula(seed: u64, d in 1..4usize) {
        let (case, alpha, beta) = (Case::random(seed, d, 25), 0.3, 0.01);
        for (algorithm, metric) in [
            (Algorithm::Euclidean, Metric::Euclidean),
            (Algorithm::Natural, Metric::Riemannian),
            (Algorithm::LogScale, Metric::Riemannian),
        ] {
            let (next, (values, gradients)) = (
                one_step(&case, algorithm, alpha, beta),
                slopes(&case, metric),
            );
            let moved = case
                .points
                .iter()
                .zip(&gradients)
                .enumerate()
                .map(|(i, (x, g))| match algorithm {
                    Algorithm::LogScale if i % (2 * d) >= d => {
                        0.25 + (x - 0.25) * (-beta * g / (x - 0.25)).exp()
                    }
                    _ => x - beta * g,
                });
            assert_relative_eq!(
                next.points,
                moved.collect::<Vec<_>>(),
                max_relative = ROUNDING
            );
            assert_relative_eq!(
                next.omega,
                case.omega
                    .iter()
                    .zip(&values)
                    .map(|(w, v)| w * (-alpha * v).exp())
                    .collect::<Vec<_>>(),
                max_relative = ROUNDING
            );
        }
    }

    #[test]
    fn adagrad_accumulates_per_particle(seed: u64, d in 1..3usize) {
        let case = Case::random(seed, d, 25);
        let (all, _) = iterates(
            &case,
            case.problem(&case.sample()),
            DescentSettings::new(Algorithm::AdaGrad),
            4,
        );

        let mut sums = [[0.0; 2]; 3];
        for pair in all.windows(2) {
            let (values, gradients) = slopes(&pair[0].0, Metric::Riemannian);
            for (j, ((omega, x), g)) in pair[0]
                .0
                .measure()
                .atoms()
                .zip(gradients.chunks(2 * d))
                .enumerate()
            {
                sums[j][0] += values[j] * values[j];
                sums[j][1] += Geometry::new(case.tau)
                    .unwrap()
                    .inner_product(x, g, g)
                    .unwrap()
                    / (2 * d) as f64;

                let mut next: Vec<f64> = x
                    .iter()
                    .zip(g)
                    .map(|(x, g)| x - g / (sums[j][1].sqrt() + 1e-8))
                    .collect();
                next[d..].iter_mut().for_each(|u| *u = u.abs());
                assert_relative_eq!(
                    pair[1].0.points[2 * d * j..][..2 * d],
                    next[..],
                    max_relative = ROUNDING
                );
                assert_relative_eq!(
                    pair[1].0.omega[j],
                    omega * (-values[j] / (sums[j][0].sqrt() + 1e-8)).exp(),
                    max_relative = ROUNDING
                );
            }
        }
    }
}

#[test]
fn the_limits_are_the_lemmas_rounded_down() {
    let mut case = Case::random(4, 2, 25);
    (case.lower, case.upper, case.points) = (
        vec![-0.5, -0.5, 1.0, 1.0],
        vec![0.5, 0.5, 1.2, 1.2],
        [0.0, 0.1, 1.1, 1.0].repeat(3),
    );
    let sample = case.sample();
    let memory = &mut workspace(case.problem(&sample).workspace_len());
    let problem = case
        .problem(&sample)
        .with_norm(&mut Control::new(), memory)
        .unwrap();

    let y = case.exact_norm_squared().sqrt().to_f64();
    let formulas = |b: f64| {
        [
            0.5 / (5.0 * b + y + 1.0 + 6f64.sqrt() * (y + b)),
            0.5 / (112f64.sqrt() * (y + b) / 2.0 + 6.0 * b + 6f64.sqrt() * (y + b)),
        ]
    };

    let limits = problem.step_limits(&case.measure()).unwrap();
    for (got, exact) in [limits.alpha, limits.beta]
        .into_iter()
        .zip(formulas(case.measure().mass()))
    {
        assert!(got <= exact && got > exact * (1.0 - ROUNDING));
    }

    // The least kernel value is between opposite corners, for the narrowest or for unequal widths.
    let kernel = |u: f64| {
        cpgd::Kernel::new(case.tau)
            .unwrap()
            .value(&case.lower, &[0.5, 0.5, u, u])
            .unwrap()
    };
    let (prior, expected) = (
        problem.a_priori_step_limits(&case.measure()).unwrap(),
        formulas(y * y.exp() / kernel(1.0).min(kernel(1.2))),
    );
    assert!(
        prior.alpha <= expected[0] && prior.alpha > 0.95 * expected[0] && prior.beta <= expected[1]
    );

    case.kappa = 1.5;
    assert!(
        case.problem(&case.sample())
            .step_limits(&case.measure())
            .unwrap_err()
            .to_string()
            .contains("kappa is 1.5")
    );
}

#[test]
fn the_domain_limit_is_the_distance_to_the_outside() {
    let case = Case::random(4, 1, 5);
    let (sample, geometry) = (case.sample(), Geometry::new(case.tau).unwrap());
    for (lower, upper, edge) in [
        ([-2.9, 1.0], [1.0, 1.5], [-3.0, 0.1f64.hypot(1.5)]),
        ([-1.0, 1.0], [1.0, 2.9], [-1.0, 3.0]),
    ] {
        let limit = case
            .problem(&sample)
            .domain_step_limit(&Domain::new(&lower, &upper).unwrap(), 2.0)
            .unwrap();
        assert_relative_eq!(
            2.0 * limit,
            geometry.distance(&[lower[0], upper[1]], &edge).unwrap(),
            max_relative = ROUNDING
        );
    }
}

#[test]
fn guarded_descent_converges_linearly_near_a_separated_exact_mixture() {
    let truth = Measure::new(1, &[0.3, 0.2], &[-6.0, 0.8, 6.0, 0.6]).unwrap();
    let y = ExactMixture::new(truth, 0.3).unwrap();
    let (omega, points) = (vec![0.2, 0.25], vec![-5.7, 0.9, 6.2, 0.5]);
    let case = Case {
        kappa: 0.05,
        lower: vec![-9.0, 0.3],
        upper: vec![9.0, 2.0],
        omega,
        points,
        ..Case::random(1, 1, 1)
    };

    // The features are orthogonal to 1e-14, so the optimum only shrinks each weight by κ.
    let optimum = objective(
        &case.problem(&y),
        &Measure::new(1, &[0.25, 0.15], truth.points()).unwrap(),
    );

    let mut steps_needed = Vec::new();
    for algorithm in [Algorithm::Guarded, Algorithm::Backtracking] {
        let (all, _) = iterates(
            &case,
            case.problem(&y),
            DescentSettings::new(algorithm).tolerance(0.0),
            1000,
        );
        let gaps: Vec<f64> = all
            .iter()
            .map(|(case, _)| objective(&case.problem(&y), &case.measure()) - optimum)
            .collect();

        let reach = |gap: f64| gaps.iter().position(|&g| g < gap).unwrap() as f64;
        // Linear convergence takes as long for the last three decades as for the three before.
        assert!(reach(1e-11) - reach(1e-8) <= 1.3 * (reach(1e-8) - reach(1e-5)) + 2.0);
        steps_needed.push(reach(1e-11));
    }

    assert!(steps_needed[1] < steps_needed[0] / 10.0, "{steps_needed:?}");
}

#[test]
fn a_step_that_overflows_is_reported_and_not_taken() {
    let mut case = Case::random(1, 1, 5);
    case.points[1] = 1e-130;
    let settings = DescentSettings::new(Algorithm::AdaGrad).step_sizes(1.0, 1e3);
    let (all, status) = iterates(&case, case.problem(&case.sample()), settings, 3);
    assert_eq!((all.len(), status), (1, Status::Degenerate));
}

#[test]
fn a_run_resumes_where_it_stopped() {
    let case = Case::random(6, 2, 20);
    let (sample, settings) = (
        case.sample(),
        DescentSettings::new(Algorithm::AdaGrad).max_iterations(7),
    );
    let mut memory = workspace(Descent::workspace_len(&case.problem(&sample), 3));
    let mut descent = Descent::new(
        case.problem(&sample),
        settings,
        &case.measure(),
        &mut memory,
    )
    .unwrap();

    let mut stop = stop_after(3);
    assert_eq!(
        descent
            .run(&mut Control::new().on_progress(&mut stop))
            .unwrap(),
        Status::Interrupted
    );
    assert_eq!(
        descent.run(&mut Control::new()).unwrap(),
        Status::IterationLimit
    );

    let (all, _) = iterates(&case, case.problem(&sample), settings, 10);
    assert_eq!(descent.measure(), all[10].0.measure());

    descent.warm_start(&case.measure()).unwrap();
    descent.step().unwrap();
    assert_eq!(descent.measure(), all[1].0.measure());
}

#[test]
fn the_cesaro_average_from_a_grid_is_the_mean_of_the_iterates() {
    let mut case = Case::random(8, 1, 30);
    (case.omega, case.points) = (vec![0.0; 24], vec![0.0; 48]);
    Domain::new(&case.lower, &case.upper)
        .unwrap()
        .grid(&[8, 3], &mut case.omega, &mut case.points)
        .unwrap();
    let (sample, x) = (case.sample(), [0.4, 0.7]);
    let problem = case.problem(&sample);

    for (beta, atoms) in [(0.0, 24), (0.05, 24 * 21)] {
        let (all, _) = iterates(
            &case,
            problem,
            DescentSettings::new(Algorithm::Riemannian).step_sizes(0.2, beta),
            20,
        );

        let mut memory = workspace(CesaroAverage::workspace_len(1, atoms));
        let mut average = CesaroAverage::new(1, &mut memory).unwrap();
        all.iter()
            .for_each(|(iterate, _)| average.push(&iterate.measure()).unwrap());
        assert_eq!(average.measure().len(), atoms);

        // J' is affine in μ.
        let mean = all
            .iter()
            .map(|(iterate, _)| first_variation(&problem, &iterate.measure(), &x)[0])
            .sum::<f64>()
            / 21.0;
        assert_relative_eq!(
            first_variation(&problem, &average.measure(), &x)[0],
            mean,
            max_relative = ROUNDING
        );

        assert!(average.push(&Case::random(1, 1, 1).measure()).is_err());
    }
}
