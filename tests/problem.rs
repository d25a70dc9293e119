//! J and J': Taylor slopes, the exact expansion, equivariance, layouts and bad arguments.

mod common;

use approx::assert_relative_eq;
use common::*;
use cpgd::{
    Domain, Error, ExactMixture, Geometry, Kernel, Matrix, Measure, Metric, Problem, Sample,
};
use proptest::prelude::*;

/// The gradient and the Hessian at `points`.
fn derivatives(
    problem: &Problem,
    measure: &Measure,
    metric: Metric,
    points: &[f64],
) -> (Vec<f64>, Vec<f64>) {
    let memory = &mut workspace(problem.workspace_len());
    let gradient = written(points.len(), |out| {
        problem.gradient(measure, metric, points, out, memory)
    });
    (
        gradient,
        written(points.len() * 2 * problem.dimension(), |out| {
            problem.hessian(measure, metric, points, out, memory)
        }),
    )
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn taylor_remainders_along_geodesics_have_orders_two_and_three(seed: u64, d in 1..7usize) {
        let (case, mut draws) = (Case::random(seed, d, 40), Draws(!seed));
        let (sample, measure, geometry) = (
            case.sample(),
            case.measure(),
            Geometry::new(case.tau).unwrap(),
        );
        let (problem, x, v) = (
            case.problem(&sample),
            [draws.many(d, 0.5, 1.5), draws.many(d, 0.6, 1.2)].concat(),
            draws.many(2 * d, -1.0, 1.0),
        );

        let (gradient, hessian) = derivatives(&problem, &measure, Metric::Riemannian, &x);
        let slope = geometry.inner_product(&x, &gradient, &v).unwrap();
        let curvature = dot(
            &v,
            &hessian
                .chunks(2 * d)
                .map(|row| dot(row, &v))
                .collect::<Vec<_>>(),
        );

        let at = |h: f64| {
            first_variation(
                &problem,
                &measure,
                &written(2 * d, |out| geometry.exp(&x, &scaled(&v, h), out)),
            )[0]
        };
        // Both directions together, so that two terms cannot cancel.
        let both =
            |error: &dyn Fn(f64) -> f64| order_of(5e-3, |h| error(h).abs() + error(-h).abs());
        assert!(both(&|h| at(h) - at(0.0) - h * slope) > 2.0 - SLOPE);
        assert!(both(&|h| at(h) - at(0.0) - h * slope - 0.5 * h * h * curvature) > 3.0 - SLOPE);
    }

    #[test]
    fn the_objective_expands_exactly(seed: u64, d in 1..6usize) {
        // J(μ + σ) - J(μ) = ∫ J' dσ + ‖Ψσ‖²/2, for the signed σ = ν - μ.
        let case = Case::random(seed, d, 30);
        let (sample, other, kernel) = (
            case.sample(),
            Case::random(!seed, d, 1),
            Kernel::new(case.tau).unwrap(),
        );
        let problem = case.problem(&sample);

        let (sigma, points) = (
            [scaled(&case.omega, -1.0), other.omega.clone()].concat(),
            [&case.points[..], &other.points].concat(),
        );
        let row = |x: &[f64]| {
            dot(
                &sigma,
                &points
                    .chunks(2 * d)
                    .map(|y| kernel.value(x, y).unwrap())
                    .collect::<Vec<_>>(),
            )
        };
        let expected = dot(&sigma, &first_variation(&problem, &case.measure(), &points))
            + 0.5 * dot(&sigma, &points.chunks(2 * d).map(row).collect::<Vec<_>>());
        assert_relative_eq!(
            objective(&problem, &other.measure()),
            objective(&problem, &case.measure()) + expected,
            max_relative = ROUNDING
        );
    }

    #[test]
    fn a_shift_and_a_scale_carry_through(
        seed: u64,
        d in 1..4usize,
        shift in -100.0..100.0,
        power in -30.0..30.0,
    ) {
        let (case, scale) = (Case::random(seed, d, 30), 10f64.powf(power));
        let (moved, factor) = (
            case.in_units(shift * scale, scale),
            scale.powf(-0.5 * d as f64),
        );
        let [
            (j, gradient, hessian),
            (moved_j, moved_gradient, moved_hessian),
        ] = [&case, &moved].map(|case| {
            let sample = case.sample();
            let (gradient, hessian) = derivatives(
                &case.problem(&sample),
                &case.measure(),
                Metric::Riemannian,
                &case.points,
            );
            (
                objective(&case.problem(&sample), &case.measure()),
                gradient,
                hessian,
            )
        });

        assert_relative_eq!(moved_j, j * factor * factor, max_relative = ROUNDING);
        assert_relative_eq!(
            scaled(&moved_gradient, 1.0 / (factor * scale)),
            gradient,
            max_relative = ROUNDING
        );
        assert_relative_eq!(
            scaled(&moved_hessian, scale * scale / factor),
            hessian,
            max_relative = ROUNDING
        );
    }

    #[test]
    fn a_batch_equals_its_points_and_the_portable_path_agrees(
        seed: u64,
        d in 1..12usize,
        n in 1..1200usize,
    ) {
        let case = Case::random(seed, d, n);
        let (sample, portable) = (case.sample(), case.sample().portable());
        let (gradients, hessians) = derivatives(
            &case.problem(&sample),
            &case.measure(),
            Metric::Euclidean,
            &case.points,
        );
        let (gradient, hessian) = derivatives(
            &case.problem(&sample),
            &case.measure(),
            Metric::Euclidean,
            &case.points[4 * d..],
        );
        assert!(gradients.ends_with(&gradient) && hessians.ends_with(&hessian));

        let plain = derivatives(
            &case.problem(&portable),
            &case.measure(),
            Metric::Euclidean,
            &case.points,
        );
        // The terms of the atoms and of the rows, of either sign, cancel in each entry.
        assert_relative_eq!(
            [plain.0, plain.1].concat(),
            [gradients, hessians].concat(),
            max_relative = 1e-14,
            epsilon = 1e-15
        );
    }

    #[test]
    fn an_exact_mixture_has_no_residual_at_its_truth(seed: u64, d in 1..5usize) {
        let case = Case::random(seed, d, 1);
        let y = ExactMixture::new(case.measure(), case.tau).unwrap();
        assert_relative_eq!(
            objective(&case.problem(&y), &case.measure()),
            case.kappa * case.measure().mass(),
            max_relative = ROUNDING
        );
        // The atoms' term cancels the observation's, and leaves only κ.
        assert_relative_eq!(
            first_variation(&case.problem(&y), &case.measure(), &Draws(seed).point(d))[0],
            case.kappa,
            max_relative = 1e-15,
            epsilon = 1e-15
        );
    }
}

#[test]
fn no_layout_changes_a_bit() {
    fn law(seed: u64, rows: u16, columns: u8, padding: u8) -> bool {
        let (n, d) = (1 + usize::from(rows) % 2500, 1 + usize::from(columns) % 5);
        let (case, stride) = (Case::random(seed, d, n), d + usize::from(padding) % 4);
        let by_column: Vec<f64> = (0..n * d).map(|i| case.cells[i % n * d + i / n]).collect();
        let padded: Vec<f64> = (0..n * stride)
            .map(|i| {
                if i % stride < d {
                    case.cells[i / stride * d + i % stride]
                } else {
                    f64::NAN
                }
            })
            .collect();
        let reversed =
            ndarray::Array2::from_shape_fn((n, d), |(i, k)| case.cells[(n - 1 - i) * d + k]);
        let layouts = [
            Matrix::row_major(&case.cells, n, d),
            Matrix::column_major(&by_column, n, d),
            Matrix::strided(&padded, n, d, stride, 1),
            Matrix::try_from(reversed.slice(ndarray::s![..;-1, ..])),
        ];

        let results = layouts.map(|matrix| {
            let sample = Sample::new(matrix.unwrap(), case.tau).unwrap();
            let sample = if padding < 128 {
                sample
            } else {
                sample.with_weights(&case.weights).unwrap()
            };
            (
                objective(&case.problem(&sample), &case.measure()),
                derivatives(
                    &case.problem(&sample),
                    &case.measure(),
                    Metric::Euclidean,
                    &case.points,
                ),
            )
        });
        results.iter().all(|result| *result == results[0])
    }

    let generator = quickcheck::Gen::from_size_and_seed(100, 1);
    quickcheck::QuickCheck::new()
        .rng(generator)
        .tests(40)
        .quickcheck(law as fn(u64, u16, u8, u8) -> bool);
}

#[test]
fn a_weight_counts_copies_in_any_units() {
    let case = Case::random(1, 1, 1);
    let value = |cells: &[f64], weights: &[f64]| {
        let sample = Sample::new(rows(cells, 1), 0.5)
            .unwrap()
            .with_weights(weights)
            .unwrap();
        objective(&case.problem(&sample), &case.measure())
    };

    for unit in [1e-290, 1.0, 1e290] {
        assert_relative_eq!(
            value(&[0.3, 9.0, -1.0], &[3.0 * unit, 0.0, unit]),
            value(&[0.3, 0.3, 0.3, -1.0], &[1.0; 4]),
            max_relative = ROUNDING
        );
    }
}

#[cfg(target_arch = "x86_64")]
#[test]
fn a_plain_build_takes_the_vector_path() {
    let wide = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
    assert_eq!(
        Case::random(1, 1, 1).sample().instruction_set() != "portable",
        wide
    );
}

#[test]
fn errors_name_the_argument_the_place_and_the_value() {
    fn message<T: std::fmt::Debug>(result: cpgd::Result<T>) -> String {
        result.unwrap_err().to_string()
    }
    let sample = Sample::new(rows(&[1.0, 2.0], 1), 0.5).unwrap();
    for (got, expected) in [
        (
            message(Matrix::column_major(&[1.0, 2.0, f64::NAN, 4.0], 2, 2)),
            "row 0, column 1 (counting from 0) is NaN",
        ),
        (
            message(Matrix::row_major(&[1.0, f64::INFINITY], 2, 1)),
            "row 1, column 0 (counting from 0) is inf",
        ),
        (
            message(Matrix::strided(&[1.0; 4], 3, 2, usize::MAX, 1)),
            "data has length 4",
        ),
        (
            message(Sample::new(rows(&[], 1), 0.5)),
            "the number of rows is 0.0",
        ),
        (message(Sample::new(rows(&[1.0], 1), 0.0)), "tau is 0.0"),
        (
            message(Sample::new(rows(&[1.0; 4], 4), 1e100)),
            "rescale the data",
        ),
        (
            message(sample.with_weights(&[1.0, -2.0])),
            "weights[1] is -2.0",
        ),
        (
            message(sample.with_weights(&[0.0, 0.0])),
            "the sum of the weights is 0.0",
        ),
        (
            message(sample.with_weights(&[1.0])),
            "weights has length 1, but needs 2",
        ),
        (
            message(Measure::new(1, &[1.0], &[0.0, -1.0])),
            "points[1] is -1.0",
        ),
        (
            message(Domain::new(&[0.0, 2.0], &[1.0, 1.0])),
            "[1] is 1.0, but must be at least the lower bound",
        ),
        (
            message(Problem::new(
                &sample,
                f64::NAN,
                Domain::new(&[0.0, 1.0], &[0.0, 1.0]).unwrap(),
            )),
            "kappa is NaN",
        ),
    ] {
        assert!(got.contains(expected), "{got}");
    }

    let case = Case::random(1, 1, 1);
    let short = case
        .problem(&sample)
        .objective(&case.measure(), &mut [0.0; 3]);
    assert!(matches!(
        short,
        Err(Error::WorkspaceTooSmall { actual: 3, .. })
    ));
}
