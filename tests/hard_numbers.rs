//! Inputs that break other mixture libraries.

mod common;

use approx::assert_relative_eq;
use common::*;
use cpgd::{Control, Fit, FitSettings, fit};

/// Also checks that the result is finite and survives its file.
fn fit_rows(cells: &[f64], d: usize, weights: Option<&[f64]>) -> Fit {
    let fitted = fit(
        rows(cells, d),
        weights,
        &FitSettings::default(),
        &mut Control::new(),
    )
    .unwrap();
    assert_eq!(Fit::from_json(&fitted.to_json()).unwrap(), fitted);
    fitted
}

fn count(cells: &[f64], d: usize) -> usize {
    fit_rows(cells, d, None).mixture.components()
}

/// Two clear clusters, of 0.4 n and 0.6 n rows.
fn blobs(seed: u64, d: usize, n: usize) -> Vec<f64> {
    let mut draws = Draws(seed);
    [
        draws.cluster(2 * n / 5, &vec![0.0; d], &vec![1.0; d]),
        draws.cluster(3 * n / 5, &vec![8.0; d], &vec![1.5; d]),
    ]
    .concat()
}

fn warns(fitted: &Fit, words: &str) -> bool {
    fitted
        .warnings
        .iter()
        .any(|warning| warning.contains(words))
}

#[test]
fn shifts_and_scales_move_the_parameters_and_keep_the_labels() {
    let cells = blobs(1, 2, 500);
    let plain = fit_rows(&cells, 2, None);
    assert_eq!((plain.mixture.components(), plain.warnings.len()), (2, 0));

    for (shift, scales) in [
        (1e9, [1.0; 2]),
        (1e12, [1.0; 2]),
        (0.0, [1e-9; 2]),
        (0.0, [1e9; 2]),
        (0.0, [1e-8, 1e7]),
        (0.0, [1e-100, 1e100]),
    ] {
        let moved: Vec<f64> = cells
            .iter()
            .enumerate()
            .map(|(i, x)| shift + scales[i % 2] * x)
            .collect();
        let fitted = fit_rows(&moved, 2, None).mixture;
        assert_eq!(
            fitted.predict(rows(&moved, 2)).unwrap().labels,
            plain.mixture.predict(rows(&cells, 2)).unwrap().labels
        );

        let back = |rows: Vec<&[f64]>, shift: f64| {
            rows.concat()
                .iter()
                .enumerate()
                .map(|(i, x)| (x - shift) / scales[i % 2])
                .collect::<Vec<_>>()
        };
        // Doubles near 1e12 are 1.2e-4 apart.
        let tolerance = 1e-6 + shift * f64::EPSILON;
        // The shift cancels, and so do the rows of the cluster at 0, whose spread is 1.
        assert_relative_eq!(
            back(fitted.means().collect(), shift),
            plain.mixture.means().collect::<Vec<_>>().concat(),
            max_relative = tolerance,
            epsilon = tolerance
        );
        assert_relative_eq!(
            back(fitted.std_devs().collect(), 0.0),
            plain.mixture.std_devs().collect::<Vec<_>>().concat(),
            max_relative = tolerance
        );
    }
}

#[test]
fn ten_copies_of_a_value_are_a_component() {
    for seed in 0..10 {
        let fitted = fit_rows(
            &[Draws(seed).cluster(100, &[0.0], &[1.0]), vec![10.0; 10]].concat(),
            1,
            None,
        );
        assert_relative_eq!(
            fitted.mixture.weights()[..],
            [10.0 / 11.0, 1.0 / 11.0][..],
            max_relative = 1e-9
        );
        assert!(warns(&fitted, "floor"));
    }
}

#[test]
fn identical_rows_give_a_finite_fit_and_a_warning() {
    for (d, n) in [(1, 200), (2, 100), (2, 1000), (5, 400)] {
        let half = fit_rows(
            &[
                Draws(2).cluster(n, &vec![0.0; d], &vec![1.0; d]),
                vec![0.5; n * d],
            ]
            .concat(),
            d,
            None,
        );
        assert!(
            half.mixture.components() == 2 && warns(&half, "floor"),
            "{d} {n}: {half:?}"
        );

        let all = fit_rows(&vec![7.0; n * d], d, None);
        assert!(all.mixture.means().eq([&vec![7.0; d][..]]) && warns(&all, "floor"));
    }
}

#[test]
fn rounded_clusters_get_one_component_each() {
    for (d, n) in [
        (1, 300),
        (1, 5000),
        (1, 50_000),
        (2, 1000),
        (2, 30_000),
        (4, 3000),
    ] {
        assert_eq!(
            count(
                &blobs(3, d, n).iter().map(|x| x.round()).collect::<Vec<_>>(),
                d
            ),
            2,
            "{d} {n}"
        );
    }
}

#[test]
fn a_constant_column_changes_nothing_and_is_named() {
    let cells = blobs(4, 2, 400);
    let wider: Vec<f64> = cells
        .chunks(2)
        .flat_map(|row| [row[0], 0.1, row[1]])
        .collect();
    let fitted = fit_rows(&wider, 3, None);
    assert_relative_eq!(
        fitted.mixture.weights(),
        fit_rows(&cells, 2, None).mixture.weights(),
        max_relative = 1e-9
    );
    assert!(warns(&fitted, "\"x2\" is constant"));
    assert_eq!(fitted.blasso.unwrap().columns, [0, 2]);
}

#[test]
fn far_rows_leave_both_blobs_in_place() {
    for (d, strays) in [
        (1, vec![1e6]),
        (2, vec![1e6, 1e6]),
        (2, vec![1e6, 3.0]),
        (2, vec![-9999.0; 4]),
        (3, vec![1e100; 3]),
    ] {
        let cells = [blobs(5, d, 500), strays].concat();
        let fitted = fit_rows(&cells, d, None);

        let heavy = fitted
            .mixture
            .means()
            .zip(fitted.mixture.weights())
            .filter(|pair| *pair.1 > 0.1)
            .map(|pair| pair.0[0]);
        // The rows of the blob at 0 cancel in its mean, which has a standard error of 0.07.
        assert_relative_eq!(
            heavy.collect::<Vec<_>>()[..],
            [0.0, 8.0][..],
            max_relative = 0.035,
            epsilon = 0.2
        );
        assert!(fitted.mixture.components() == 3 && warns(&fitted, "outliers"));

        let predicted = fit_rows(&blobs(5, d, 500), d, None)
            .mixture
            .predict(rows(&cells, d))
            .unwrap();
        assert!(predicted.log_density.iter().all(|value| value.is_finite()));
        for row in predicted.probabilities.chunks(2) {
            assert_relative_eq!(row.iter().sum::<f64>(), 1.0, max_relative = 1e-14);
        }
    }
}

#[test]
fn a_few_rows_give_one_component() {
    for (d, n) in [(1, 1), (3, 1), (1, 2), (3, 2), (2, 3), (5, 10), (60, 10)] {
        for seed in 0..20 {
            assert_eq!(
                count(&Draws(seed).cluster(n, &vec![0.0; d], &vec![1.0; d]), d),
                1,
                "{d} {n} {seed}"
            );
        }
    }
}

#[test]
fn a_weight_counts_copies_and_zero_is_no_row() {
    for d in [1, 2, 5] {
        let mut cells = blobs(6, d, 300);
        cells[0] = 1e9;
        let weights: Vec<f64> = (0..300).map(|i| [0.0, 3.0, 1.0][i % 3]).collect();
        let copies: Vec<f64> = cells
            .chunks(d)
            .zip(&weights)
            .flat_map(|(row, &w)| row.repeat(w as usize))
            .collect();

        let (weighted, copied) = (
            fit_rows(&cells, d, Some(&weights)),
            fit_rows(&copies, d, None),
        );
        assert_eq!((weighted.rows, weighted.total_weight), (200, 400.0));
        assert_relative_eq!(
            weighted.mixture.weights(),
            copied.mixture.weights(),
            max_relative = 1e-6
        );
        assert_relative_eq!(weighted.bic, copied.bic, max_relative = 1e-9);
        assert!(
            weighted
                .mixture
                .weights()
                .iter()
                .all(|&weight| weight * 400.0 > 6.5),
            "a spike: {weighted:?}"
        );
    }
}

#[test]
fn weights_that_sum_to_one_are_scaled_and_bad_ones_are_errors() {
    let cells = blobs(7, 1, 200);
    let fitted = fit_rows(&cells, 1, Some(&[0.005; 200]));
    assert!(warns(&fitted, "scaled to average 1"));
    assert_relative_eq!(
        fitted.bic,
        fit_rows(&cells, 1, None).bic,
        max_relative = 1e-9
    );

    for (weights, words) in [
        (vec![-1.0; 200], "weights[0] is -1.0"),
        (vec![0.0; 200], "sum of the weights"),
        (vec![1.0; 199], "length 199"),
    ] {
        let error = fit(
            rows(&cells, 1),
            Some(&weights),
            &FitSettings::default(),
            &mut Control::new(),
        )
        .unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_cap_that_binds_is_a_warning() {
    let cells: Vec<f64> = (0..5)
        .flat_map(|j| Draws(j).cluster(100, &[10.0 * j as f64, 0.0], &[1.0; 2]))
        .collect();
    for cap in 1..=6 {
        let fitted = fit(
            rows(&cells, 2),
            None,
            &FitSettings::default().max_components(cap),
            &mut Control::new(),
        )
        .unwrap();
        assert_eq!(
            (fitted.mixture.components(), warns(&fitted, "cap")),
            (cap.min(5), cap < 5)
        );
    }
}

#[test]
fn long_parallel_clusters_get_their_count() {
    for (k, length) in [(2, 30.0), (4, 100.0), (8, 1000.0)] {
        let cells: Vec<f64> = (0..k)
            .flat_map(|j| Draws(j).cluster(200, &[0.0, 6.0 * j as f64], &[length, 1.0]))
            .collect();
        assert_eq!(count(&cells, 2), k as usize);
    }
}

#[test]
fn many_columns_are_fitted_with_or_without_the_blasso() {
    for d in [100, 900] {
        let fitted = fit_rows(&blobs(8, d, 150), d, None);
        assert_eq!(
            (fitted.mixture.components(), fitted.blasso.is_none()),
            (2, d > 800)
        );
    }
}

#[test]
fn threads_change_no_bit() {
    let cells = blobs(9, 3, 60_000);
    let [one, two, seven] = [1, 2, 7].map(|threads| {
        fit(
            rows(&cells, 3),
            None,
            &FitSettings::default().seed(5),
            &mut Control::new().threads(threads),
        )
        .unwrap()
    });
    assert!(one == two && one == seven);
}
