//! The kernel against its definition, its derivatives against differences, and the paper's bounds.

mod common;

use approx::assert_relative_eq;
use common::definition::{exact, feature, kernel};
use common::*;
use cpgd::{Geometry, Kernel};
use proptest::prelude::*;

/// Orthonormal directions are sampled by normalising a random one.
fn unit(geometry: &Geometry, x: &[f64], draws: &mut Draws) -> Vec<f64> {
    let v = draws.many(x.len(), -1.0, 1.0);
    scaled(&v, 1.0 / geometry.inner_product(x, &v, &v).unwrap().sqrt())
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn it_matches_its_definition_and_is_symmetric_with_a_unit_diagonal(
        seed: u64,
        d in 1..6usize,
        tau in 0.05..2.0,
    ) {
        let (k, mut draws) = (Kernel::new(tau).unwrap(), Draws(seed));
        let (x, y) = (draws.point(d), draws.point(d));

        let value = k.value(&x, &y).unwrap();
        assert_relative_eq!(
            value,
            kernel(&exact(&x), &exact(&y), tau).to_f64(),
            max_relative = REFERENCE
        );
        assert_eq!(
            (k.value(&y, &x).unwrap(), k.value(&x, &x).unwrap()),
            (value, 1.0)
        );

        assert_relative_eq!(
            k.feature(&x, &y[..d]).unwrap(),
            feature(&exact(&x), &y[..d], tau).to_f64(),
            max_relative = REFERENCE
        );

        let w: f64 = x[d..]
            .iter()
            .map(|u| (std::f64::consts::TAU * (2.0 * u * u + tau * tau)).powf(-0.25))
            .product();
        assert_relative_eq!(k.normalisation(&x).unwrap(), w, max_relative = REFERENCE);

        assert_relative_eq!(
            Geometry::new(tau).unwrap().semi_distance(&x, &y).unwrap(),
            (-2.0 * value.ln()).sqrt(),
            max_relative = ROUNDING
        );
    }

    #[test]
    fn it_is_positive_semi_definite(seed: u64, d in 1..4usize, tau in 0.05..2.0) {
        let (k, mut draws) = (Kernel::new(tau).unwrap(), Draws(seed));
        let points: Vec<_> = (0..12).map(|_| draws.point(d)).collect();
        let mut matrix: Vec<Vec<f64>> = points
            .iter()
            .map(|x| points.iter().map(|y| k.value(x, y).unwrap()).collect())
            .collect();

        // Elimination meets only positive pivots exactly when the shifted matrix is definite.
        (0..12).for_each(|i| matrix[i][i] += ROUNDING);
        for i in 0..12 {
            let pivot = matrix[i].clone();
            assert!(pivot[i] > 0.0);
            for row in &mut matrix[i + 1..] {
                let factor = row[i] / pivot[i];
                row.iter_mut()
                    .zip(&pivot)
                    .for_each(|(cell, p)| *cell -= factor * p);
            }
        }
    }

    #[test]
    fn its_derivatives_match_differences(seed: u64, d in 1..4usize, tau in 0.05..2.0) {
        let (k, mut draws, m) = (Kernel::new(tau).unwrap(), Draws(seed), 2 * d);
        let (x, y) = (draws.point(d), draws.point(d));
        let gradient = |x: &[f64], y: &[f64]| written(m, |out| k.gradient(x, y, out));
        let (hessian, mixed) = (
            written(m * m, |out| k.hessian(&x, &y, out)),
            written(m * m, |out| k.mixed(&x, &y, out)),
        );

        for j in 0..m {
            let column = |matrix: &[f64]| (0..m).map(|i| matrix[i * m + j]).collect::<Vec<_>>();
            assert_relative_eq!(
                gradient(&x, &y)[j],
                derivative(|h| vec![k.value(&nudged(&x, j, h), &y).unwrap()])[0],
                max_relative = DIFFERENCE,
                epsilon = DIFFERENCE_NOISE
            );
            assert_relative_eq!(
                column(&hessian),
                derivative(|h| gradient(&nudged(&x, j, h), &y)),
                max_relative = DIFFERENCE,
                epsilon = DIFFERENCE_NOISE
            );
            assert_relative_eq!(
                column(&mixed),
                derivative(|h| gradient(&x, &nudged(&y, j, h))),
                max_relative = DIFFERENCE,
                epsilon = DIFFERENCE_NOISE
            );
        }
    }

    #[test]
    fn the_metric_is_its_mixed_derivative_on_the_diagonal(
        seed: u64,
        d in 1..5usize,
        tau in 0.05..2.0,
    ) {
        let (x, m) = (Draws(seed).point(d), 2 * d);
        let metric = written(m, |out| Geometry::new(tau).unwrap().metric(&x, out));
        let expected: Vec<f64> = (0..m * m)
            .map(|i| if i / m == i % m { metric[i / m] } else { 0.0 })
            .collect();

        // An entry off the diagonal is 0 because its terms cancel.
        assert_relative_eq!(
            written(m * m, |out| Kernel::new(tau).unwrap().mixed(&x, &x, out)),
            expected,
            max_relative = ROUNDING,
            epsilon = CANCELLED
        );
    }

    #[test]
    fn covariant_derivatives_obey_the_bounds(
        seed: u64,
        d in 1..4usize,
        tau in 0.05..1.0,
        close: bool,
    ) {
        // Along geodesics, covariant derivatives are plain ones. The step leaves errors near 1e-4.
        const STEP: f64 = 0.005;
        let (k, geometry, mut draws) = (
            Kernel::new(tau).unwrap(),
            Geometry::new(tau).unwrap(),
            Draws(seed),
        );
        let x = draws.point(d);
        let y = if close { x.clone() } else { draws.point(d) };
        let (v, w) = (
            unit(&geometry, &x, &mut draws),
            unit(&geometry, &y, &mut draws),
        );

        let along = |x: &[f64], v: &[f64]| {
            [-STEP, 0.0, STEP].map(|h| written(2 * d, |out| geometry.exp(x, &scaled(v, h), out)))
        };
        let (xs, ys) = (along(&x, &v), along(&y, &if close { v } else { w }));

        let stencils = [
            vec![0.0, 1.0, 0.0],
            scaled(&[-0.5, 0.0, 0.5], 1.0 / STEP),
            scaled(&[1.0, -2.0, 1.0], 1.0 / (STEP * STEP)),
        ];
        for (i, j) in (0..9).map(|pair| (pair / 3, pair % 3)) {
            let inner = xs
                .clone()
                .map(|x| dot(&stencils[j], &ys.clone().map(|y| k.value(&x, &y).unwrap())));
            assert!(dot(&stencils[i], &inner).abs() <= Kernel::derivative_bound(d, i, j).unwrap());
        }
    }
}

#[test]
fn the_bounds_are_the_papers() {
    let b02 = 66f64.sqrt();
    let expected = [
        1.0,
        6f64.sqrt(),
        b02,
        6f64.sqrt(),
        6.0,
        6f64.sqrt() * b02,
        b02,
        6f64.sqrt() * b02,
        252.0,
    ];
    let got: Vec<f64> = (0..9)
        .map(|pair| Kernel::derivative_bound(3, pair / 3, pair % 3).unwrap())
        .collect();
    assert_relative_eq!(got[..], expected[..], max_relative = ROUNDING);
    assert!(Kernel::derivative_bound(3, 3, 0).is_err());
}

#[test]
fn points_too_far_apart_to_square_give_zeros() {
    let (k, x, y) = (
        Kernel::new(1e-120).unwrap(),
        [-1e130, 1e-120],
        [1e130, 1e-120],
    );
    assert_eq!(k.value(&x, &y).unwrap(), 0.0);
    assert_eq!(written(4, |out| k.hessian(&x, &y, out)), [0.0; 4]);
}
