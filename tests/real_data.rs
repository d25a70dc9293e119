//! Learned axes, groups, missing cells, sampling weights, intervals and given counts.

mod common;
mod stream;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use common::Draws;
use common::em::{Component, Data, components_of};
use cpgd::{
    Control, Error, Fit, FitSettings, Matrix, Mixture, ProveSettings, Sample, Status, fit, prove,
};
use std::f64::consts::{SQRT_2, TAU};

/// A fit converges to 1e-10 nats a row, which leaves its parameters within about the root of that.
const CONVERGED: f64 = 1e-4;

fn matrix(cells: &[f64], d: usize) -> Matrix<'_> {
    Matrix::with_missing(cells, cells.len() / d, d, d, 1).unwrap()
}

fn try_fit(
    cells: &[f64],
    d: usize,
    weights: Option<&[f64]>,
    settings: FitSettings,
) -> cpgd::Result<Fit> {
    fit(matrix(cells, d), weights, &settings, &mut Control::new())
}

fn fitted(cells: &[f64], d: usize, settings: FitSettings) -> Fit {
    let result = try_fit(cells, d, None, settings).unwrap();
    assert_eq!(Fit::from_json(&result.to_json()).as_ref(), Ok(&result));
    result
}

fn plain() -> FitSettings {
    FitSettings::default()
}

fn has_code(fit: &Fit, code: &str) -> bool {
    fit.warning_codes.iter().any(|own| own == code)
}

/// Rows of unit spread about each of `centres` in turn.
fn round_clusters(centres: &[&[f64]], rows: usize, seed: u64) -> Vec<f64> {
    let mut draws = Draws(seed);
    let cells = centres
        .iter()
        .cycle()
        .take(rows)
        .flat_map(|centre| centre.iter());
    cells.map(|mean| mean + draws.normal()).collect()
}

/// Two long clusters side by side, on a slant, in columns of very different units.
fn tilted_clusters(rows: usize) -> Vec<f64> {
    let round = round_clusters(&[&[0.0, 0.0], &[0.0, 7.0]], rows, 1);
    let tilt = |z: &[f64]| [1e9 + 1e3 * (5.0 * z[0] + z[1]), 1e-3 * (5.0 * z[0] - z[1])];
    round.chunks(2).flat_map(tilt).collect()
}

#[test]
fn learned_axes_give_tilted_clusters_one_component_each() {
    let cells = tilted_clusters(600);
    let before = fitted(&cells, 2, plain());
    let after = fitted(&cells, 2, plain().decorrelate(true));
    assert!(before.mixture.components() > 2 && has_code(&before, "correlated"));
    assert_eq!(
        (after.mixture.components(), after.mixture.parameters()),
        (2, 11)
    );
    assert!(after.bic < before.bic && after.warnings.is_empty());
    assert!(
        after.to_json().contains("\"format\": 2") && before.to_json().contains("\"format\": 1")
    );

    // The density is that of full covariances, from the definition.
    let mixture = &after.mixture;
    let mut log_likelihood = 0.0;
    for (row, found) in cells
        .chunks(2)
        .zip(mixture.log_density(matrix(&cells, 2)).unwrap())
    {
        let mut density = 0.0;
        for ((weight, mean), s) in mixture
            .weights()
            .iter()
            .zip(mixture.means())
            .zip(mixture.covariances())
        {
            let (x, y) = (row[0] - mean[0], row[1] - mean[1]);
            let determinant = s[0] * s[3] - s[1] * s[2];
            let distance = (s[3] * x * x - 2.0 * s[1] * x * y + s[0] * y * y) / determinant;
            density += weight * (-0.5 * distance).exp() / (TAU * determinant.sqrt());
        }
        assert_relative_eq!(found, density.ln(), max_relative = 1e-8);
        log_likelihood += found;
    }
    assert_relative_eq!(after.log_likelihood, log_likelihood, max_relative = 1e-12);
    assert_relative_eq!(
        after.bic,
        11.0 * 600f64.ln() - 2.0 * log_likelihood,
        max_relative = 1e-12
    );
}

#[test]
fn samples_along_learned_axes_have_the_stated_covariance() {
    let mixture = fitted(&tilted_clusters(600), 2, plain().decorrelate(true)).mixture;
    let (mean, std_devs) = (
        mixture.means().next().unwrap(),
        mixture.std_devs().next().unwrap(),
    );
    let covariance = mixture.covariances().next().unwrap();

    let draws = mixture
        .sample(1)
        .filter(|(component, _)| *component == 0)
        .take(20_000);
    let mut moments = [0.0; 3];
    for (_, row) in draws {
        let [x, y] = [0, 1].map(|k| (row[k] - mean[k]) / std_devs[k]);
        moments = [moments[0] + x * x, moments[1] + x * y, moments[2] + y * y];
    }

    // Each mean has a standard error of 0.01.
    let correlation = covariance[1] / std_devs[0] / std_devs[1];
    for (moment, expected) in moments.into_iter().zip([1.0, correlation, 1.0]) {
        assert_abs_diff_eq!(moment / 20_000.0, expected, epsilon = 0.04);
    }
    assert!(correlation > 0.9);
}

#[test]
fn axes_are_kept_only_if_they_pay_and_survive_awkward_columns() {
    let round = round_clusters(&[&[0.0, 0.0], &[6.0, 0.0]], 400, 2);
    assert_eq!(
        fitted(&round, 2, plain().decorrelate(true)).mixture,
        fitted(&round, 2, plain()).mixture
    );

    let widened: Vec<f64> = round
        .chunks(2)
        .flat_map(|x| [x[0], 5.0, x[1], x[0] + x[1]])
        .collect();
    let collinear = fitted(&widened, 4, plain().decorrelate(true));
    assert_eq!(collinear.mixture.components(), 2);
    assert!(has_code(&collinear, "collinear") && has_code(&collinear, "constant_column"));

    let few_rows = fitted(&round[..9], 3, plain().decorrelate(true));
    assert!(few_rows.bic.is_finite());
}

#[test]
fn a_model_with_axes_is_proved_along_them_and_cannot_be_edited_in_part() {
    let cells = tilted_clusters(200);
    let settings = ProveSettings::default()
        .bic_gap(1.0)
        .same_count(true)
        .max_nodes(30);
    let result = fitted(&cells, 2, plain().decorrelate(true).prove(settings.clone()));
    let own = result.proof.as_ref().unwrap();
    let judged = prove(
        matrix(&cells, 2),
        None,
        &result.mixture,
        &settings,
        &mut Control::new(),
    )
    .unwrap();
    for proof in [own, &judged] {
        assert!(
            proof.learned_axes
                && proof.status != Status::Refuted
                && proof.least_bic(2) <= result.bic
        );
        assert_relative_eq!(
            proof.bic(2, proof.log_likelihood),
            result.bic,
            max_relative = 1e-12
        );
    }

    let mut file: serde_json::Value = serde_json::from_str(&result.to_json()).unwrap();
    file["means"][1][1] = 3.0.into();
    let refusal = Mixture::from_json(&file.to_string())
        .unwrap_err()
        .to_string();
    assert!(
        refusal.starts_with("means[1] and std_devs[1] do not follow"),
        "{refusal}"
    );
}

#[test]
fn groups_join_a_cluster_with_heavy_tails_but_no_chain_of_clusters() {
    // Each cluster has a core and a halo, and a wide background touches them all.
    let means = [0.0, 0.0, 12.0, 12.0, 24.0, 24.0, 12.0];
    let std_devs = [0.7, 2.0, 0.7, 2.0, 0.7, 2.0, 30.0];
    let weights = [0.15, 0.12, 0.15, 0.12, 0.15, 0.12, 0.19];
    let truth = Mixture::new(1, &weights, &means, &std_devs).unwrap();
    let cells: Vec<f64> = truth
        .sample(1)
        .take(6000)
        .flat_map(|(_, row)| row)
        .collect();

    let mixture = fitted(&cells, 1, plain()).mixture;
    assert!(mixture.components() >= 6 && mixture.group_count() <= 4);

    let places = matrix(&[-2.0, 0.0, 2.0, 10.0, 12.0, 14.0, 22.0, 24.0, 26.0], 1);
    let grouped = mixture.predict_groups(places).unwrap();
    let labels: Vec<&[usize]> = grouped.labels.chunks(3).collect();
    assert!(
        labels
            .iter()
            .all(|cluster| cluster.iter().all(|label| *label == cluster[0]))
    );
    assert!(labels[0] != labels[1] && labels[1] != labels[2] && labels[0] != labels[2]);
    for probabilities in grouped.probabilities.chunks(mixture.group_count()) {
        assert_relative_eq!(probabilities.iter().sum::<f64>(), 1.0, max_relative = 1e-12);
    }
}

/// `cells` with about 30% of them missing.
fn with_gaps(cells: &[f64]) -> Vec<f64> {
    let mut draws = Draws(9);
    cells
        .iter()
        .map(|&cell| {
            if draws.between(0.0, 1.0) < 0.3 {
                f64::NAN
            } else {
                cell
            }
        })
        .collect()
}

/// The log-density of a row's known cells, from the definition.
fn marginal_log_density(components: &[Component], row: &[f64]) -> f64 {
    let density = |component: &Component| {
        let known = (0..row.len()).filter(|&k| !row[k].is_nan());
        known.fold(component.weight, |density, k| {
            let z = (row[k] - component.mean[k]) / component.std_devs[k];
            density * (-0.5 * z * z).exp() / (component.std_devs[k] * TAU.sqrt())
        })
    };
    components.iter().map(density).sum::<f64>().ln()
}

/// Checks that `components` are a maximum of `log_likelihood` in every mean and standard deviation.
fn assert_maximum(components: &[Component], log_likelihood: impl Fn(&[Component]) -> f64) {
    let best = log_likelihood(components);
    for j in 0..components.len() {
        for k in 0..components[j].mean.len() {
            for (shift, stretch) in [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)] {
                let mut moved = components.to_vec();
                let step = 10.0 * CONVERGED * moved[j].std_devs[k];
                moved[j].mean[k] += shift * step;
                moved[j].std_devs[k] += stretch * step;
                assert!(log_likelihood(&moved) < best, "component {j}, column {k}");
            }
        }
    }
}

#[test]
fn missing_cells_are_left_out_of_each_row_s_density() {
    let cells = with_gaps(&round_clusters(
        &[&[0.0, 0.0, 0.0], &[5.0, 5.0, 0.0], &[0.0, 5.0, 5.0]],
        450,
        3,
    ));
    let result = fitted(&cells, 3, plain());
    let blank_rows = cells
        .chunks(3)
        .filter(|row| row.iter().all(|cell| cell.is_nan()))
        .count();
    assert!(blank_rows > 0 && result.warnings.is_empty());
    assert_eq!(
        (result.mixture.components(), result.rows),
        (3, 450 - blank_rows)
    );

    let components = components_of(&result.mixture);
    let log_likelihood = |parts: &[Component]| {
        cells
            .chunks(3)
            .map(|row| marginal_log_density(parts, row))
            .sum::<f64>()
    };
    assert_relative_eq!(
        result.log_likelihood,
        log_likelihood(&components),
        max_relative = 1e-12
    );
    assert_maximum(&components, log_likelihood);

    // A row of which nothing is known has the density 1, so the error is absolute.
    let prediction = result.mixture.predict(matrix(&cells, 3)).unwrap();
    for (row, found) in cells.chunks(3).zip(prediction.log_density) {
        assert_abs_diff_eq!(
            found,
            marginal_log_density(&components, row),
            epsilon = 1e-12
        );
    }
}

#[test]
fn a_proof_covers_missing_cells_and_the_blasso_refuses_them() {
    let cells = with_gaps(&round_clusters(&[&[0.0, 0.0], &[7.0, 7.0]], 80, 4));
    let settings = plain()
        .min_std_devs(vec![0.9])
        .prove(ProveSettings::default());
    let result = fitted(&cells, 2, settings);
    let proof = result.proof.unwrap();
    assert_eq!(
        (proof.status, &proof.possible_components[..]),
        (Status::Certified, &[2][..])
    );
    assert!(
        (result.log_likelihood..result.log_likelihood + 0.05)
            .contains(&proof.log_likelihood_bounds[1])
    );

    let single = fitted(&cells, 2, plain().components(1)).log_likelihood;
    assert!((single..single + 1e-6).contains(&proof.log_likelihood_bounds[0]));

    assert!(matches!(
        Sample::new(matrix(&cells, 2), 1.0),
        Err(Error::InvalidCell { .. })
    ));
}

#[test]
fn sampling_weights_count_for_their_effective_size_whatever_their_scale() {
    let mut draws = Draws(5);
    let mut right = 0;
    for seed in 0..10 {
        let cells = round_clusters(&[&[0.0, 0.0], &[6.0, 6.0]], 200, seed);
        let weights: Vec<f64> = (0..200).map(|_| 500.0 * draws.normal().exp()).collect();
        let smaller: Vec<f64> = weights.iter().map(|weight| weight / 4096.0).collect();

        let result = try_fit(&cells, 2, Some(&weights), plain().sampling_weights(true)).unwrap();
        assert_eq!(
            try_fit(&cells, 2, Some(&smaller), plain().sampling_weights(true)).unwrap(),
            result
        );

        let kish = weights.iter().sum::<f64>().powi(2) / weights.iter().map(|w| w * w).sum::<f64>();
        assert_relative_eq!(result.total_weight, kish, max_relative = 1e-12);
        right += usize::from(result.mixture.components() == 2 && result.warnings.is_empty());
    }
    assert!(right >= 9, "{right} of 10");
}

#[test]
fn intervals_are_fitted_by_their_probabilities() {
    // Bins of two widths, open ends, and some exact values.
    let values = round_clusters(&[&[0.0], &[6.0]], 2000, 6);
    let interval = |&x: &f64| match x {
        ..-1.0 => [f64::NAN, -1.0],
        ..3.0 => [x.floor(), x.floor() + 1.0],
        ..5.0 => [x, x],
        ..7.0 => [5.0, 7.0],
        _ => [7.0, f64::NAN],
    };
    let cells: Vec<f64> = values.iter().flat_map(interval).collect();
    let result = fitted(&cells, 2, plain().intervals(true));
    assert_eq!(
        (result.mixture.dimension(), result.mixture.components()),
        (1, 2)
    );
    assert!(result.warnings.is_empty());

    let log_likelihood = |parts: &[Component]| {
        let below = |end: f64, open: f64| {
            let share = |part: &Component| {
                0.5 * libm::erfc((part.mean[0] - end) / part.std_devs[0] / SQRT_2)
            };
            if end.is_nan() {
                open
            } else {
                parts.iter().map(|part| part.weight * share(part)).sum()
            }
        };
        let of_row = |row: &[f64]| match row {
            [low, high] if low == high => marginal_log_density(parts, &row[..1]),
            _ => (below(row[1], 1.0) - below(row[0], 0.0)).ln(),
        };
        cells.chunks(2).map(of_row).sum::<f64>()
    };
    let components = components_of(&result.mixture);
    assert_relative_eq!(
        result.log_likelihood,
        log_likelihood(&components),
        max_relative = 1e-11
    );
    assert_maximum(&components, log_likelihood);

    let backwards = try_fit(&[0.0, 1.0, 3.0, 2.0], 2, None, plain().intervals(true)).unwrap_err();
    assert_eq!(
        backwards.to_string(),
        "the high end of interval[1] is 2.0, but must be at least its low end"
    );

    let all_open_above = [1.0, f64::NAN, 2.0, f64::NAN];
    let unbounded = try_fit(&all_open_above, 2, None, plain().intervals(true)).unwrap_err();
    assert!(unbounded.to_string().contains("with a high end"));
}

#[test]
fn a_lower_bic_that_is_not_chosen_is_explained() {
    let mut cells = round_clusters(&[&[0.0, 0.0], &[9.0, 9.0]], 250, 1);
    let without_stray = fitted(&cells, 2, plain().counts(1..=2));
    assert!(!has_code(&without_stray, "count_passed_over"));

    // A component on this row alone is as narrow as the floor lets it be.
    cells.extend([-4.0, 4.0]);
    let result = fitted(&cells, 2, plain().counts(1..=3));
    assert_eq!(result.mixture.components(), 2);
    assert!(result.counts[2].bic < result.bic);
    assert!(has_code(&result, "count_passed_over"));

    // A count that was given needs no excuse.
    let given = fitted(&cells, 2, plain().counts(1..=3).components(1));
    assert!(!has_code(&given, "count_passed_over"));
}

#[test]
fn each_count_of_a_range_is_at_least_as_good_as_em_from_the_truth() {
    let centres: [&[f64]; 4] = [&[0.0, 0.0], &[5.0, 0.0], &[0.0, 9.0], &[14.0, 9.0]];
    let cells = round_clusters(&centres, 400, 7);
    let data = Data {
        rows: cells.chunks(2).map(Vec::from).collect(),
        weights: vec![1.0; 400],
    };

    let result = fitted(&cells, 2, plain().counts(2..=6));
    assert_eq!(result.mixture.components(), 4);
    assert_eq!(
        result
            .counts
            .iter()
            .map(|count| count.components)
            .collect::<Vec<_>>(),
        [2, 3, 4, 5, 6]
    );
    assert!(
        result
            .counts
            .is_sorted_by(|a, b| a.log_likelihood < b.log_likelihood)
    );

    for count in &result.counts[..3] {
        let start = centres
            .iter()
            .rev()
            .take(count.components)
            .map(|centre| Component {
                weight: 1.0 / count.components as f64,
                mean: centre.to_vec(),
                std_devs: vec![2.0; 2],
            });
        let rival = data.log_likelihood(&data.em(start.collect(), &[0.01; 2], 100));
        assert!(
            count.log_likelihood > rival - 1e-6,
            "{count:?} against {rival}"
        );

        let alone = fitted(
            &cells,
            2,
            plain().components(count.components).max_components(1),
        );
        assert_eq!(alone.mixture.components(), count.components);
        assert_relative_eq!(alone.bic, count.bic, max_relative = 1e-9);
    }

    let too_many = try_fit(&cells[..6], 2, None, plain().components(4)).unwrap_err();
    assert!(
        too_many
            .to_string()
            .ends_with("distinct rows, exceeds the limit of 3")
    );
    assert_eq!(
        fitted(&cells[..6], 2, plain().components(3))
            .mixture
            .components(),
        3
    );
}

#[test]
fn a_given_count_is_proved_for_itself() {
    let cells = round_clusters(&[&[0.0], &[6.0], &[20.0]], 150, 8);
    let proof = fitted(
        &cells,
        1,
        plain().components(2).prove(ProveSettings::default()),
    )
    .proof
    .unwrap();
    assert_eq!(
        (proof.status, proof.same_count, proof.components),
        (Status::Certified, true, 2)
    );
}

#[test]
fn a_start_takes_the_place_of_the_path() {
    let cells = round_clusters(&[&[0.0], &[6.0], &[20.0]], 300, 9);
    let rough = Mixture::new(1, &[0.5, 0.5], &[2.0, 18.0], &[4.0, 4.0]).unwrap();

    let grown = fitted(&cells, 1, plain().start(rough.clone()));
    assert!(grown.path.is_empty() && grown.blasso.is_none() && grown.warnings.is_empty());
    assert_relative_eq!(
        grown.bic,
        fitted(&cells, 1, plain()).bic,
        max_relative = 1e-9
    );
    assert_eq!(
        fitted(&cells, 1, plain().start(rough).components(2))
            .mixture
            .components(),
        2
    );

    let cells = tilted_clusters(300);
    let tilted = fitted(&cells, 2, plain().decorrelate(true));
    let again = fitted(
        &cells,
        2,
        plain().decorrelate(true).start(tilted.mixture.clone()),
    );
    assert_relative_eq!(again.bic, tilted.bic, max_relative = 1e-5);
}

#[test]
fn a_start_is_followed_on_more_rows_than_one_subsample() {
    let cells = round_clusters(&[&[0.0], &[6.0], &[20.0]], 20_000, 9);
    let rough = Mixture::new(1, &[0.5, 0.5], &[2.0, 18.0], &[4.0, 4.0]).unwrap();

    let grown = fitted(&cells, 1, plain().start(rough.clone()));
    assert_eq!(grown.mixture.components(), 3);
    assert!(grown.bic < rough.bic(matrix(&cells, 1), None).unwrap());

    let held = fitted(&cells, 1, plain().start(rough).components(2));
    assert_eq!(held.mixture.components(), 2);
}

#[test]
fn a_file_without_counts_keeps_its_warning_codes() {
    let mut result = fitted(&[1.0, 1.0, 1.0], 1, plain());
    result.counts.clear();
    let read = Fit::from_json(&result.to_json()).unwrap();
    assert!(has_code(&read, "constant_column"));
}

#[test]
fn groups_that_only_renumber_the_components_are_written_back() {
    let text = r#"{"format": 1, "columns": ["x"], "weights": [0.5, 0.5],
        "means": [[0], [9]], "std_devs": [[1], [1]], "groups": [1, 0]}"#;
    let written = Mixture::from_json(text).unwrap().to_json();
    assert_eq!(Mixture::from_json(&written).unwrap().groups(), [1, 0]);
}

#[test]
fn options_that_do_not_combine_are_both_named() {
    let cells = [0.0, 1.0, 2.0, 3.0, 4.0, f64::NAN];
    let (whole, incomplete) = (&cells[..4], &cells[..]);
    let start = Mixture::new(2, &[1.0], &[0.0; 2], &[1.0; 2]).unwrap();
    for (cells, settings, words) in [
        (
            incomplete,
            plain().decorrelate(true),
            "learned axes cannot be combined with missing cells",
        ),
        (
            incomplete,
            plain().refine(false),
            "the unrefined estimator cannot be combined with missing",
        ),
        (
            whole,
            plain().intervals(true).prove(ProveSettings::default()),
            "a proof cannot be combined with intervals",
        ),
        (
            whole,
            plain().start(start).tau(1.0),
            "a choice of tau, kappa or held-out selection cannot",
        ),
        (
            whole,
            plain().components(1).refine(false),
            "the unrefined estimator cannot be combined with a given",
        ),
    ] {
        let refusal = try_fit(cells, 2, None, settings).unwrap_err().to_string();
        assert!(refusal.starts_with(words), "{refusal}");
    }
}

#[test]
fn narrow_clusters_on_a_coarse_lattice_keep_their_count() {
    for seed in 0..12 {
        let mut draws = Draws(seed);
        let means = [draws.between(0.0, 1.0), draws.between(5.0, 6.0)];
        let cells: Vec<f64> = (0..40_000)
            .map(|row| (means[row % 2] + 0.4 * draws.normal()).round())
            .collect();
        assert_eq!(
            fitted(&cells, 1, plain().seed(seed)).mixture.components(),
            2,
            "about {means:?}"
        );
    }
}

/// A split for the clump pays until it is refined, and then its removal does.
#[test]
fn two_moves_that_undo_each_other_do_not_use_up_the_search() {
    let table = common::read_csv(&common::fixture("cases/small_clump.csv"), 3);
    let cells: Vec<f64> = table.chunks(3).flat_map(|row| [row[0], row[1]]).collect();
    let weights: Vec<f64> = table.chunks(3).map(|row| row[2]).collect();

    let result = try_fit(&cells, 2, Some(&weights), plain()).unwrap();
    assert!(!has_code(&result, "search_cut_short"));
}

#[test]
fn clean_samples_get_no_warning() {
    for (seed, d) in (0..12).zip([1, 2, 3, 8].into_iter().cycle()) {
        let mut draws = Draws(seed);
        let means: Vec<f64> = (0..4 * d)
            .map(|place| 4.5 * (place / d) as f64 + draws.between(20.0, 21.0))
            .collect();
        let truth = Mixture::new(
            d,
            &[0.1, 0.2, 0.3, 0.4],
            &means,
            &draws.many(4 * d, 0.5, 1.2),
        )
        .unwrap();
        let cells: Vec<f64> = truth
            .sample(seed)
            .take(800)
            .flat_map(|(_, row)| row)
            .collect();

        // As measured, and as a lab would write them down.
        let rounded: Vec<f64> = cells.iter().map(|cell| (10.0 * cell).round()).collect();
        for cells in [cells, rounded] {
            assert_eq!(fitted(&cells, d, plain()).warnings, [""; 0], "seed {seed}");
        }
    }
}
