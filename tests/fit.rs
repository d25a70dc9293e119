//! `fit` finds the number of components, converges, and honours its options.

mod common;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use common::*;
use cpgd::{
    CertifySettings, Control, Fit, FitSettings, GroundDistance, Mixture, Selection, Status, fit,
};

fn fit_with(cells: &[f64], d: usize, settings: FitSettings) -> Fit {
    fit(rows(cells, d), None, &settings, &mut Control::new()).unwrap()
}

fn two_bumps() -> Mixture {
    Mixture::new(1, &[0.5, 0.5], &[-1.0, 1.0], &[1.0, 1.0]).unwrap()
}

fn cross() -> Mixture {
    let wide = 0.5f64.hypot(2.0);
    Mixture::new(
        2,
        &[1.0 / 3.0; 3],
        &[0.0; 6],
        &[0.5, 2.0, 2.0, 0.5, wide, wide],
    )
    .unwrap()
}

fn three_blobs() -> Mixture {
    Mixture::new(
        2,
        &[0.2, 0.3, 0.5],
        &[-4.0, 100.0, 0.0, 400.0, 4.0, 200.0],
        &[0.6, 40.0, 0.8, 50.0, 0.7, 60.0],
    )
    .unwrap()
}

/// On how many of 20 samples the true number is found.
fn hits(truth: &Mixture, n: usize) -> usize {
    let found = |&seed: &u64| {
        fit_with(
            &draw(truth, n, seed),
            truth.dimension(),
            FitSettings::default(),
        )
        .mixture
        .components()
            == truth.components()
    };
    (0..20).filter(found).count()
}

#[test]
fn the_papers_two_examples_get_their_counts() {
    assert!(hits(&two_bumps(), 5000) >= 18);
    assert!(hits(&cross(), 1000) >= 18);
}

#[test]
fn bumps_that_overlap_into_one_are_told_apart_with_enough_rows() {
    let truth = Mixture::new(1, &[0.5, 0.5], &[-1.0, 1.0], &[1.5, 1.5]).unwrap();
    for seed in 0..3 {
        let cells = draw(&truth, 60_000, seed);
        assert!(
            fit_with(&cells, 1, FitSettings::default()).bic
                <= truth.bic(rows(&cells, 1), None).unwrap()
        );
    }
}

#[test]
fn a_single_gaussian_gives_one_component() {
    for (d, n) in [1, 2, 20].into_iter().flat_map(|d| [(d, 200), (d, 2000)]) {
        let truth = Mixture::new(d, &[1.0], &vec![3.0; d], &vec![2.0; d]).unwrap();
        assert!(hits(&truth, n) >= 19, "{d} dimensions, {n} rows");
    }
}

/// Plain EM, from the textbook.
fn em_step(mixture: &Mixture, cells: &[f64]) -> Mixture {
    let (d, k) = (mixture.dimension(), mixture.components());
    let memberships = mixture.predict(rows(cells, d)).unwrap().probabilities;
    let mean = |j: usize, term: &dyn Fn(&[f64]) -> f64| {
        cells
            .chunks(d)
            .zip(memberships.chunks(k))
            .map(|(row, p)| p[j] * term(row))
            .sum::<f64>()
    };

    let counts: Vec<f64> = (0..k).map(|j| mean(j, &|_| 1.0)).collect();
    let means: Vec<f64> = (0..k * d)
        .map(|i| mean(i / d, &|row| row[i % d]) / counts[i / d])
        .collect();
    let std_devs: Vec<f64> = (0..k * d)
        .map(|i| (mean(i / d, &|row| (row[i % d] - means[i]).powi(2)) / counts[i / d]).sqrt())
        .collect();
    Mixture::new(
        d,
        &scaled(&counts, d as f64 / cells.len() as f64),
        &means,
        &std_devs,
    )
    .unwrap()
}

#[test]
fn overlapping_clusters_are_converged_and_as_good_as_em_from_the_truth() {
    for (truth, n) in [(two_bumps(), 3000), (cross(), 1000)] {
        let (cells, d) = (draw(&truth, n, 77), truth.dimension());
        let fitted = fit_with(&cells, d, FitSettings::default());
        let after_em = |start: &Mixture| {
            (0..1500)
                .fold(start.clone(), |mixture, _| em_step(&mixture, &cells))
                .log_likelihood(rows(&cells, d), None)
                .unwrap()
        };

        assert_eq!(fitted.status, Status::Converged);
        assert!(after_em(&fitted.mixture).max(after_em(&truth)) - fitted.log_likelihood < 1e-4);
        assert_relative_eq!(
            fitted.bic,
            fitted.mixture.bic(rows(&cells, d), None).unwrap(),
            max_relative = ROUNDING
        );
    }
}

#[test]
fn a_large_table_keeps_a_rare_cluster_and_a_lone_outlier_apart() {
    let mut cells = draw(&three_blobs(), 400_000, 1);
    cells.extend(Draws(2).cluster(25, &[15.0, 300.0], &[0.3, 20.0]));
    cells.extend([1e6, 0.0]);
    let fitted = fit(
        rows(&cells, 2),
        None,
        &FitSettings::default(),
        &mut Control::new().threads(2),
    )
    .unwrap();

    let counts = scaled(fitted.mixture.weights(), 400_026.0);
    assert_relative_eq!(counts[3..], [25.0, 1.0][..], max_relative = 1e-3);
    // About four standard errors of a share of the rows.
    assert_abs_diff_eq!(
        fitted.mixture.weights()[..3],
        three_blobs().weights()[..],
        epsilon = 0.003
    );
}

#[test]
fn the_path_is_kept_and_the_certificate_is_of_the_scaled_blasso_solution() {
    let cells = draw(&three_blobs(), 600, 3);
    let (plain, proved) = (
        fit_with(&cells, 2, FitSettings::default()),
        fit_with(
            &cells,
            2,
            FitSettings::default().certify(CertifySettings::default()),
        ),
    );
    assert_eq!(plain.mixture, proved.mixture);
    assert!(
        plain.path.len() > 1
            && plain
                .path
                .windows(2)
                .all(|pair| pair[1].tau == pair[0].tau / 2.0)
    );

    let blasso = proved.blasso.unwrap();
    assert!(
        proved
            .path
            .iter()
            .any(|step| (step.tau, step.kappa) == (blasso.solution.tau(), blasso.solution.kappa()))
    );

    let scaled: Vec<f64> = cells
        .iter()
        .enumerate()
        .map(|(i, x)| (x - blasso.centres[i % 2]) / blasso.scales[i % 2])
        .collect();
    let again = cpgd::certify(
        rows(&scaled, 2),
        None,
        &blasso.solution,
        &CertifySettings::default(),
        &mut Control::new(),
    )
    .unwrap();
    assert_eq!(
        (again.status, blasso.solution.certificate().unwrap().status),
        (Status::Certified, Status::Certified)
    );
}

#[test]
fn without_refinement_it_is_the_papers_estimator() {
    let cells = draw(&cross(), 1000, 5);
    let fitted = fit_with(
        &cells,
        2,
        FitSettings::default()
            .tau(0.7)
            .kappa(0.01)
            .scale_columns(false)
            .refine(false),
    );

    let domain = fitted.blasso.as_ref().unwrap().solution.domain();
    let settings = cpgd::SolveSettings::new(0.7, 0.01)
        .u_min(domain.lower()[2])
        .u_max(domain.upper()[2]);
    let direct = Mixture::from_solution(
        &cpgd::solve(rows(&cells, 2), None, &settings, &mut Control::new()).unwrap(),
    )
    .unwrap();

    assert_eq!(fitted.path.len(), 1);
    assert!(
        fitted
            .mixture
            .transport_cost(&direct, GroundDistance::Euclidean)
            .unwrap()
            < 1e-3
    );
}

#[test]
fn held_out_selection_keeps_the_best_of_several_kappas_for_each_tau() {
    let cells = draw(&three_blobs(), 900, 6);
    let fitted = fit_with(
        &cells,
        2,
        FitSettings::default().selection(Selection::HeldOut),
    );

    let best = fitted
        .path
        .iter()
        .max_by(|a, b| a.held_out.unwrap().total_cmp(&b.held_out.unwrap()))
        .unwrap();
    assert!(fitted.path.len() >= 6 && fitted.mixture.components() == 3);
    assert_eq!(fitted.blasso.unwrap().solution.kappa(), best.kappa);
    // A difference of logarithms is already relative.
    assert_abs_diff_eq!(
        best.held_out.unwrap(),
        fitted.log_likelihood / 900.0,
        epsilon = 0.3
    );
}

#[test]
fn an_interruption_at_any_moment_gives_a_valid_mixture() {
    let cells = draw(&three_blobs(), 500, 7);
    let mut interrupted = 0;
    for polls in (0..400).step_by(7) {
        let mut stop = stop_after(polls);
        let fitted = fit(
            rows(&cells, 2),
            None,
            &FitSettings::default().max_components(2),
            &mut Control::new().on_progress(&mut stop),
        )
        .unwrap();

        assert_eq!(Fit::from_json(&fitted.to_json()).unwrap(), fitted);
        assert_relative_eq!(
            fitted.log_likelihood,
            fitted
                .mixture
                .log_likelihood(rows(&cells, 2), None)
                .unwrap(),
            max_relative = ROUNDING
        );
        assert!(fitted.mixture.components() <= 2);
        interrupted += usize::from(
            fitted.status == Status::Interrupted && fitted.warnings[0].contains("stopped early"),
        );
    }
    assert!(interrupted > 5);
}

#[test]
#[ignore = "needs the public data sets in the folder that CPGD_DATA names"]
fn public_data_reach_their_known_bic_and_counts() {
    for (name, d, bic, count) in [
        ("faithful", 2, 2332.6, None),
        ("galaxies", 1, 1574.5, Some(3)),
        ("stamps", 1, -2991.7, None),
        ("pearson_crabs", 1, f64::INFINITY, Some(2)),
        ("gvhd_pos", 4, 417835.0, None),
        ("r15", 2, 4210.2, Some(15)),
        ("unbalance", 2, 267021.7, Some(8)),
    ] {
        let cells = read_csv(
            &std::path::Path::new(&std::env::var("CPGD_DATA").unwrap()).join(format!("{name}.csv")),
            d,
        );
        for seed in 0..5 {
            let fitted = fit_with(&cells, d, FitSettings::default().seed(seed));
            assert!(
                fitted.bic <= bic + 2.0 && count.is_none_or(|k| k == fitted.mixture.components()),
                "{name}, seed {seed}"
            );
        }
    }
}

/// The components of `truth` that a fit of `rows` of it finds, and its BIC less that of the truth.
fn count_and_excess(truth: &Mixture, rows: usize, settings: FitSettings) -> (usize, f64) {
    let d = truth.dimension();
    let cells = draw(truth, rows, 1);
    let fitted = fit_with(&cells, d, settings);
    let of_truth = truth.bic(common::rows(&cells, d), None).unwrap();
    (fitted.mixture.components(), fitted.bic - of_truth)
}

fn equal_clusters(d: usize, means: &[f64]) -> Mixture {
    let count = means.len() / d;
    let weights = vec![1.0 / count as f64; count];
    Mixture::new(d, &weights, means, &vec![1.0; means.len()]).unwrap()
}

#[test]
fn lattices_of_overlapping_clusters_are_resolved() {
    let place = |index: usize| 4.4 * index as f64;
    let square: Vec<f64> = (0..49).flat_map(|j| [place(j / 7), place(j % 7)]).collect();
    let comb: Vec<f64> = (0..40).map(place).collect();

    for (truth, rows, settings) in [
        (equal_clusters(2, &square), 20_000, FitSettings::default()),
        (
            equal_clusters(2, &square),
            20_000,
            FitSettings::default().components(49),
        ),
        (equal_clusters(1, &comb), 10_000, FitSettings::default()),
    ] {
        let (count, excess) = count_and_excess(&truth, rows, settings);
        assert!(
            count == truth.components() && excess < 0.0,
            "{count}, {excess}"
        );
    }
}

#[test]
fn many_clusters_in_many_columns_are_all_found_on_any_threads() {
    let spread = Mixture::new(1, &[1.0], &[0.0], &[2.0]).unwrap();
    let truth = equal_clusters(12, &draw(&spread, 12 * 70, 2));
    let (count, excess) = count_and_excess(&truth, 7000, FitSettings::default());
    assert!(count == 70 && excess < 0.0, "{count}, {excess}");

    let cells = draw(&truth, 7000, 3);
    let [one, three] = [1, 3].map(|threads| {
        let mut control = Control::new().threads(threads);
        cpgd::fit(
            rows(&cells, 12),
            None,
            &FitSettings::default(),
            &mut control,
        )
        .unwrap()
    });
    assert_eq!(one.mixture, three.mixture);

    // The passes of the search leave terms out, and what is reported does not.
    let whole = one.mixture.log_likelihood(rows(&cells, 12), None).unwrap();
    assert_abs_diff_eq!(one.log_likelihood, whole, epsilon = 1e-8);
}

#[test]
fn a_plain_fit_of_one_subsample_is_the_same_for_every_seed() {
    let skewed: Vec<f64> = draw(&cross(), 600, 4)
        .iter()
        .map(|x| (0.5 * x).exp())
        .collect();
    let [first, second] =
        [0, 1].map(|seed| fit_with(&skewed, 2, FitSettings::default().seed(seed)));
    assert_eq!(first.mixture, second.mixture);
}
