//! The proof of the likelihood: against EM from many starts, and against 256-bit values.

mod common;

use approx::assert_relative_eq;
use common::Draws;
use common::em::{Component, Data, components_of, mixture_of};
use common::precise::{Big, big};
use cpgd::{
    Control, Error, Fit, FitSettings, LikelihoodBound, Matrix, Mixture, Progress, Proof,
    ProveSettings, Stage, Status, fit, prove,
};
use std::ops::ControlFlow;

/// A table, as the library and as the opponent see it.
struct Table {
    data: Data,
    cells: Vec<f64>,
}

impl Table {
    fn new(rows: Vec<Vec<f64>>, weights: Vec<f64>) -> Self {
        Self {
            cells: rows.concat(),
            data: Data { rows, weights },
        }
    }

    fn drawn(truth: &Mixture, rows: usize, seed: u64) -> Self {
        Self::new(
            truth.sample(seed).take(rows).map(|(_, row)| row).collect(),
            vec![1.0; rows],
        )
    }

    fn matrix(&self) -> Matrix<'_> {
        Matrix::row_major(&self.cells, self.data.rows.len(), self.data.rows[0].len()).unwrap()
    }

    fn fit(&self, settings: &FitSettings) -> Fit {
        fit(
            self.matrix(),
            Some(&self.data.weights),
            settings,
            &mut Control::new(),
        )
        .unwrap()
    }

    fn prove(&self, model: &Mixture, settings: &ProveSettings) -> Proof {
        self.prove_under(model, settings, Control::new())
    }

    fn prove_under(
        &self,
        model: &Mixture,
        settings: &ProveSettings,
        mut control: Control,
    ) -> Proof {
        prove(
            self.matrix(),
            Some(&self.data.weights),
            model,
            settings,
            &mut control,
        )
        .unwrap()
    }

    /// The best of EM from `starts` random starts of `count` components, narrow and wide.
    fn best_of_em(&self, count: usize, floors: &[f64], starts: usize, draws: &mut Draws) -> f64 {
        let mut best = f64::NEG_INFINITY;
        for _ in 0..starts {
            let mut component = || {
                let widening = draws.between(0.0, 3.0).exp();
                Component {
                    weight: 1.0 / count as f64,
                    mean: self.data.rows[draws.below(self.data.rows.len())].clone(),
                    std_devs: floors.iter().map(|floor| floor * widening).collect(),
                }
            };
            let start = (0..count).map(|_| component()).collect();
            best = best.max(self.data.log_likelihood(&self.data.em(start, floors, 30)));
        }
        best
    }

    /// Checks every claim of `proof` against EM, for up to two components more than the model has.
    fn assert_unbeaten(&self, proof: &Proof, draws: &mut Draws) {
        let model_bic = proof.bic(proof.components, proof.log_likelihood);
        for count in 1..=proof.components + 2 {
            // The opponent's own sum is rounded.
            let attained = self.best_of_em(count, &proof.min_std_devs, 8, draws);
            let attained = attained - 1e-13 * attained.abs().max(proof.total_weight);

            let bounds = &proof.log_likelihood_bounds;
            assert!(
                attained <= bounds[count.min(bounds.len()) - 1],
                "{count}: {attained} in {proof:?}"
            );

            let bic = proof.bic(count, attained);
            assert!(bic >= proof.bic_lower_bound, "{count}: {bic} in {proof:?}");
            assert!(
                bic > model_bic || proof.possible_components.contains(&count),
                "{count} in {proof:?}"
            );
            if !proof.same_count || count == proof.components {
                assert!(
                    bic >= model_bic - proof.bic_gap,
                    "{count}: {bic} in {proof:?}"
                );
            }
        }
    }
}

/// A small table that may have ties, weights, an outlier, an extreme scale and a large offset.
fn awkward_table(d: usize, draws: &mut Draws) -> Table {
    let count = 1 + draws.below(3);
    let means: Vec<f64> = (0..count * d).map(|_| draws.between(-5.0, 5.0)).collect();
    let std_devs: Vec<f64> = (0..count * d).map(|_| draws.between(0.6, 1.5)).collect();
    let truth = Mixture::new(d, &vec![1.0 / count as f64; count], &means, &std_devs).unwrap();
    let Data {
        mut rows,
        mut weights,
    } = Table::drawn(&truth, 15 + draws.below(30), draws.below(1000) as u64).data;

    if draws.below(3) == 0 {
        rows[0][0] = [40.0, -1e4, 1e9][draws.below(3)];
    }
    let is_rounded = draws.below(3) == 0;
    let scale = [1.0, 1e-100, 1e100][draws.below(3)];
    let offset = [0.0, 1e8][draws.below(2)];
    for cell in rows.iter_mut().flatten() {
        *cell = scale
            * (offset
                + if is_rounded {
                    (2.0 * *cell).round() / 2.0
                } else {
                    *cell
                });
    }
    if draws.below(3) == 0 {
        weights.fill_with(|| draws.between(1.2, 3.0));
        weights[1] = 0.0;
    }
    Table::new(rows, weights)
}

fn three_clusters() -> Table {
    let truth = Mixture::new(1, &[0.4, 0.35, 0.25], &[-6.0, 0.0, 9.0], &[1.0, 1.0, 1.0]).unwrap();
    Table::drawn(&truth, 150, 1)
}

/// Clusters that overlap, so that a proof needs a tree.
fn overlapping_clusters() -> Table {
    let truth = Mixture::new(1, &[0.4, 0.35, 0.25], &[-4.0, 0.0, 4.5], &[1.0, 1.0, 1.0]).unwrap();
    Table::drawn(&truth, 300, 1)
}

fn on_a_line(means: &[f64]) -> Vec<Component> {
    let component = |&mean| Component {
        weight: 1.0 / means.len() as f64,
        mean: vec![mean],
        std_devs: vec![1.0],
    };
    means.iter().map(component).collect()
}

#[test]
fn no_bound_lies_below_what_em_attains() {
    let mut draws = Draws(1);
    let mut finished = 0;
    for round in 0..36 {
        let table = awkward_table([1, 1, 2, 1, 3, 4][round % 6], &mut draws);
        let settings = ProveSettings::default()
            .same_count(round % 4 == 3)
            .max_nodes(2000);
        let fitted = table.fit(&FitSettings::default().prove(settings));
        let proof = fitted.proof.unwrap();

        assert_relative_eq!(
            proof.log_likelihood,
            fitted.log_likelihood,
            max_relative = 1e-12
        );
        assert_eq!(proof.status == Status::Certified, proof.bic_gap <= 0.1);
        table.assert_unbeaten(&proof, &mut draws);
        finished += usize::from(proof.status == Status::Certified);
    }
    assert!(
        finished >= 12,
        "only {finished} proofs were tight enough to test the bounds"
    );
}

/// `count` clusters on a jittered lattice in `d` columns, with some rows each.
fn many_clusters(d: usize, count: usize, draws: &mut Draws) -> (Table, Mixture) {
    let side = (count as f64).powf(1.0 / d as f64).ceil() as usize;
    let place = |cell: usize| (cell / d / side.pow((cell % d) as u32) % side) as f64;
    let means: Vec<f64> = (0..count * d)
        .map(|cell| 12.0 * place(cell) + draws.between(-2.0, 2.0))
        .collect();
    let std_devs: Vec<f64> = (0..count * d).map(|_| draws.between(0.8, 1.3)).collect();
    let truth = Mixture::new(d, &vec![1.0 / count as f64; count], &means, &std_devs).unwrap();
    (
        Table::drawn(&truth, 25 * count, draws.below(1000) as u64),
        truth,
    )
}

#[test]
fn no_bound_lies_below_em_with_many_components_or_columns() {
    let mut draws = Draws(6);
    for (d, count) in [(1, 30), (2, 30), (2, 9), (3, 5), (4, 2), (1, 12)] {
        let (table, truth) = many_clusters(d, count, &mut draws);
        let floors = vec![0.9; d];
        let best = table.data.em(components_of(&truth), &floors, 200);
        let settings = ProveSettings::default()
            .min_std_devs(floors.clone())
            .bic_gap(1.0);
        let proof = table.prove(&mixture_of(&best), &settings);
        assert!(
            matches!(proof.status, Status::Certified | Status::Refuted),
            "{proof:?}"
        );

        // Random starts would not come near, so these drop or double each of a few components.
        let mut rivals = vec![best.clone()];
        for j in 0..count.min(4) {
            let mut fewer = best.clone();
            let mut twin = fewer.remove(j);
            twin.mean[0] += 0.5;
            rivals.extend([fewer, [best.clone(), vec![twin]].concat()]);
        }
        for start in rivals {
            let bound = proof.log_likelihood_bounds[start.len() - 1];
            let attained = table
                .data
                .log_likelihood(&table.data.em(start, &floors, 40));
            assert!(
                attained <= bound + 1e-13 * bound.abs(),
                "{d} columns, {count} clusters"
            );
        }
    }
}

/// One wide cluster, and a peak that is far below half its width.
fn narrow_peak() -> Table {
    let truth = Mixture::new(1, &[0.92, 0.08], &[0.0, 0.3], &[1.0, 0.004]).unwrap();
    Table::drawn(&truth, 400, 3)
}

#[test]
fn a_fit_adopts_a_peak_below_the_floor_and_proves_that() {
    let table = narrow_peak();
    let wide = mixture_of(&table.data.em(on_a_line(&[0.0]), &[0.1], 1));
    let settings = FitSettings::default().start(wide);
    let fitted = table.fit(
        &settings
            .clone()
            .prove(ProveSettings::default().bic_gap(2.0)),
    );
    let proof = fitted.proof.unwrap();
    assert_eq!((proof.status, proof.components), (Status::Certified, 2));
    assert!(proof.min_std_devs[0] < 0.004 && proof.below_floor.is_none());
    assert!(fitted.warning_codes.contains(&"better_adopted".into()));

    // A floor that was given to the proof stays, so the peak is only reported.
    let fitted = table.fit(&settings.prove(ProveSettings::default().min_std_devs(vec![0.5])));
    assert!(fitted.warning_codes.contains(&"better_below_floor".into()));
    assert_eq!(Fit::from_json(&fitted.to_json()).as_ref(), Ok(&fitted));
}

#[test]
fn a_proof_reports_a_peak_below_its_floor_and_no_peak_where_there_is_none() {
    let table = narrow_peak();
    let wide = mixture_of(&table.data.em(on_a_line(&[0.0]), &[0.1], 1));
    let proof = table.prove(&wide, &ProveSettings::default());
    assert_eq!(proof.status, Status::Certified);
    assert_eq!(proof.warning_codes, ["better_below_floor"]);

    let below = proof.below_floor.as_ref().unwrap();
    let attained = table.data.log_likelihood(&components_of(&below.mixture));
    assert_relative_eq!(below.log_likelihood, attained, max_relative = 1e-12);
    assert!(proof.bic(2, attained) < proof.bic_lower_bound - 50.0);

    let table = three_clusters();
    let model = table.fit(&FitSettings::default()).mixture;
    let proof = table.prove(&model, &ProveSettings::default());
    assert!(proof.below_floor.is_none() && proof.warnings.is_empty());
}

#[test]
fn a_proof_warns_of_weights_that_it_scales_and_of_another_total_weight() {
    let table = three_clusters();
    let model = table.fit(&FitSettings::default()).mixture;
    let settings = ProveSettings::default().fitted_weight(150.0);
    assert!(table.prove(&model, &settings).warnings.is_empty());

    let weighed = |weight: f64| Table::new(table.data.rows.clone(), vec![weight; 150]);
    let codes = |weight: f64| weighed(weight).prove(&model, &settings).warning_codes;
    assert_eq!(codes(0.25), ["weights_scaled_up"]);
    assert_eq!(codes(1.01), ["fractional_weights", "other_total_weight"]);
}

#[test]
fn the_fit_is_certified_with_its_count_alone_possible() {
    let table = three_clusters();
    let plain = table.fit(&FitSettings::default());
    let proved = table.fit(&FitSettings::default().prove(ProveSettings::default()));
    assert_eq!((&proved.mixture, proved.bic), (&plain.mixture, plain.bic));
    assert_eq!(Fit::from_json(&proved.to_json()).as_ref(), Ok(&proved));

    let proof = proved.proof.unwrap();
    let narrowest = plain
        .mixture
        .std_devs()
        .map(|u| u[0])
        .fold(f64::INFINITY, f64::min);
    assert_eq!(proof.status, Status::Certified);
    assert_eq!(proof.min_std_devs, [narrowest / 2.0]);
    assert_eq!(proof.possible_components, [3]);
    assert!((plain.bic - 0.1..plain.bic).contains(&proof.bic_lower_bound));
    assert!((1..=4).all(|count| proof.best_log_likelihood(count).is_some()));
}

#[test]
fn a_component_too_few_or_too_many_is_refuted_but_may_be_best_for_its_count() {
    let table = three_clusters();
    let settings = ProveSettings::default().min_std_devs(vec![0.7]);
    for means in [&[-3.0, 9.0][..], &[-6.5, -5.5, 0.0, 9.0]] {
        let model = mixture_of(&table.data.em(on_a_line(means), &[0.7], 50));
        let proof = table.prove(&model, &settings);
        assert_eq!(proof.status, Status::Refuted);

        let better = proof.better.as_ref().unwrap();
        let attained = table.data.log_likelihood(&components_of(better));
        assert_eq!(better.components(), 3);
        assert_relative_eq!(
            proof.best_log_likelihood(3).unwrap(),
            attained,
            max_relative = 1e-12
        );
        assert!(
            proof.bic_lower_bound > proof.bic(3, attained) - 0.1,
            "the rival is proved best"
        );

        // The best of the model's own count is certified as that.
        let own_count = settings.clone().same_count(true);
        let best = table.prove(&model, &own_count).better.unwrap_or(model);
        let proof = table.prove(&best, &own_count);
        assert_eq!(
            (proof.status, best.components()),
            (Status::Certified, means.len())
        );
        table.assert_unbeaten(&proof, &mut Draws(2));
    }
}

#[test]
fn a_local_optimum_is_refuted() {
    let table = three_clusters();

    // Two components share the last cluster, and one covers the other two.
    let mut start = on_a_line(&[-3.0, 8.5, 9.5]);
    start[0].std_devs = vec![3.0];
    let stuck = table.data.em(start, &[0.5], 2000);
    let moved = table.data.em(stuck.clone(), &[0.5], 1);
    assert_relative_eq!(
        table.data.log_likelihood(&stuck),
        table.data.log_likelihood(&moved),
        max_relative = 1e-9
    );

    let settings = ProveSettings::default()
        .min_std_devs(vec![0.5])
        .same_count(true);
    let proof = table.prove(&mixture_of(&stuck), &settings);
    assert_eq!(proof.status, Status::Refuted);
    assert!(
        table
            .data
            .log_likelihood(&components_of(&proof.better.unwrap()))
            > proof.log_likelihood + 10.0
    );
}

#[test]
fn the_fit_adopts_a_better_mixture_unless_it_has_an_objection() {
    let table = three_clusters();
    let settings = FitSettings::default().prove(ProveSettings::default().min_std_devs(vec![0.5]));

    let capped = table.fit(&settings.clone().max_components(2));
    assert_eq!(
        (capped.mixture.components(), capped.proof.unwrap().status),
        (2, Status::Refuted)
    );
    assert!(
        capped
            .warnings
            .last()
            .unwrap()
            .contains("The cap on the number of components rejects it")
    );

    // Four rows that nearly coincide are worth a component to the BIC, but not to the guards.
    let mut rows = table.data.rows.clone();
    rows.extend([0.5, 0.500001, 0.500002, 0.500003].map(|value| vec![value]));
    let spiked = Table::new(rows, vec![1.0; 154]);
    let proof = ProveSettings::default()
        .min_std_devs(vec![0.002])
        .max_nodes(300);
    let guarded = spiked.fit(&FitSettings::default().prove(proof));
    assert_eq!(
        (guarded.mixture.components(), guarded.proof.unwrap().status),
        (3, Status::Refuted)
    );
    assert!(
        guarded
            .warnings
            .last()
            .unwrap()
            .contains("guards against spikes")
    );

    // Among many small tables, the fit's local search misses some optimum.
    let truth = Mixture::new(1, &[0.7, 0.15, 0.15], &[0.0, -1.0, 1.5], &[2.0, 0.25, 0.25]).unwrap();
    let missed = (0..200).find_map(|seed| {
        let table = Table::drawn(&truth, 120, seed);
        let plain = FitSettings::default().min_std_devs(vec![0.2]);
        let proved = table.fit(&plain.clone().prove(ProveSettings::default()));
        let is_adopted = proved
            .warnings
            .iter()
            .any(|warning| warning.contains("and this is it"));
        is_adopted.then(|| (table.fit(&plain), proved, table))
    });
    let (plain, proved, table) = missed.unwrap();
    assert!(proved.bic < plain.bic - 0.05);
    assert_relative_eq!(
        proved.bic,
        proved.mixture.bic(table.matrix(), None).unwrap(),
        max_relative = 1e-12
    );
    assert_eq!(
        proved.proof.unwrap().components,
        proved.mixture.components()
    );
}

#[test]
fn a_floor_holds_for_the_fit_and_its_proof() {
    let table = three_clusters();
    let fitted = table.fit(
        &FitSettings::default()
            .min_std_devs(vec![1.5])
            .prove(ProveSettings::default()),
    );
    assert!(fitted.mixture.std_devs().all(|u| u == [1.5]));
    assert!(fitted.warnings[0].contains("the floor that was given"));

    let proof = fitted.proof.unwrap();
    assert_eq!(
        (proof.status, &proof.min_std_devs[..]),
        (Status::Certified, &[1.5][..])
    );
}

#[test]
fn a_proof_that_is_cut_short_says_why_and_stays_true() {
    let table = overlapping_clusters();
    let model = table.fit(&FitSettings::default()).mixture;
    let settings = ProveSettings::default();

    let mut at_once = |_: &Progress| ControlFlow::Break(());
    let mut after_some_nodes = |progress: &Progress| match progress.stage {
        Stage::Prove if progress.done > 0 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let cases = [
        (
            settings.clone(),
            Control::new().on_progress(&mut at_once),
            Status::Interrupted,
        ),
        (
            settings.clone(),
            Control::new().on_progress(&mut after_some_nodes),
            Status::Interrupted,
        ),
        (
            settings.clone(),
            Control::new().time_limit(Default::default()),
            Status::TimeLimit,
        ),
        (
            settings.clone().max_nodes(5),
            Control::new(),
            Status::BoxLimit,
        ),
        (
            settings.clone().open_nodes(1),
            Control::new(),
            Status::MemoryLimit,
        ),
    ];
    for (settings, control, status) in cases {
        let proof = table.prove_under(&model, &settings, control);
        assert_eq!(proof.status, status);
        assert!(proof.bic_gap > 0.1 && proof.possible_components.contains(&3));
        table.assert_unbeaten(&proof, &mut Draws(3));
    }
}

#[test]
fn a_short_run_narrows_the_gap() {
    let (table, _) = many_clusters(4, 3, &mut Draws(7));
    let model = table.fit(&FitSettings::default()).mixture;
    let gap = |nodes| {
        table
            .prove(&model, &ProveSettings::default().max_nodes(nodes))
            .bic_gap
    };
    assert!(gap(2000) < gap(0) / 3.0, "{} and {}", gap(2000), gap(0));
}

#[test]
fn many_columns_get_true_bounds() {
    let d = 9;
    let means = [vec![-2.0; d], vec![2.0; d]].concat();
    let table = Table::drawn(
        &Mixture::new(d, &[0.5, 0.5], &means, &vec![1.0; 2 * d]).unwrap(),
        40,
        1,
    );
    let model = table.fit(&FitSettings::default()).mixture;

    let mut polls = 0;
    let mut soon = |progress: &Progress| {
        polls += usize::from(progress.stage == Stage::Prove);
        if polls < 6 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    let proof = table.prove_under(
        &model,
        &ProveSettings::default(),
        Control::new().on_progress(&mut soon),
    );
    assert!(proof.possible_components.contains(&2) && !proof.possible_components.contains(&1));
    table.assert_unbeaten(&proof, &mut Draws(4));
}

#[test]
fn neither_threads_nor_the_way_that_copies_are_written_change_a_bit() {
    let rounded: Vec<Vec<f64>> = overlapping_clusters()
        .data
        .rows
        .iter()
        .map(|row| vec![(4.0 * row[0]).round()])
        .collect();
    let twice = Table::new([rounded.clone(), rounded.clone()].concat(), vec![1.0; 600]);
    let weighted = Table::new(rounded, vec![2.0; 300]);

    let model = weighted.fit(&FitSettings::default()).mixture;
    let settings = ProveSettings::default().min_std_devs(vec![1.5]);
    let proof = weighted.prove(&model, &settings);
    assert!(proof.nodes > 20, "{proof:?}");
    assert_eq!(
        weighted.prove_under(&model, &settings, Control::new().threads(3)),
        proof
    );
    assert_eq!(
        twice.prove(&model, &settings).log_likelihood_bounds,
        proof.log_likelihood_bounds
    );
}

#[test]
fn many_rows_in_one_column_are_proved_on_coarser_ones() {
    let truth = Mixture::new(1, &[0.4, 0.6], &[-2.0, 2.0], &[1.0, 1.0]).unwrap();
    let table = Table::drawn(&truth, 30_000, 1);
    let fitted = table.fit(&FitSettings::default().prove(ProveSettings::default()));
    let proof = fitted.proof.unwrap();
    assert_eq!(
        (proof.status, &proof.possible_components[..]),
        (Status::Certified, &[2][..])
    );

    let attained = table.data.log_likelihood(&components_of(&fitted.mixture));
    assert!((attained..attained + 0.05).contains(&proof.log_likelihood_bounds[1]));
}

#[test]
fn bad_settings_are_named() {
    let table = three_clusters();
    let model = mixture_of(&on_a_line(&[0.0]));
    let refusal = |model: &Mixture, settings: ProveSettings| {
        prove(table.matrix(), None, model, &settings, &mut Control::new())
            .unwrap_err()
            .to_string()
    };

    let default = ProveSettings::default;
    assert!(refusal(&model, default().bic_gap(0.0)).starts_with("bic_gap is 0.0"));
    assert!(
        refusal(&model, default().min_std_devs(vec![f64::NAN]))
            .starts_with("min_std_devs[0] is NaN")
    );
    assert!(
        refusal(&model, default().min_std_devs(vec![1.0; 2]))
            .starts_with("min_std_devs has length 2")
    );
    let wide = Mixture::new(2, &[1.0], &[0.0; 2], &[1.0; 2]).unwrap();
    assert!(refusal(&wide, default()).starts_with("a row of the data has length 1"));
}

/// The log-density of a mixture at each row, from the definition.
fn exact_log_densities(rows: &[Vec<f64>], components: &[Component]) -> Vec<Big> {
    let density = |row: &[f64], component: &Component| {
        let mut density = big(component.weight);
        for ((&cell, &mean), &sigma) in row.iter().zip(&component.mean).zip(&component.std_devs) {
            let z = (big(cell) - mean) / sigma;
            density = density * (-z.square() / 2.0).exp() / sigma / (Big::pi() * 2.0).sqrt();
        }
        density
    };
    let mixture = |row: &Vec<f64>| {
        components
            .iter()
            .fold(big(0.0), |sum, part| sum + density(row, part))
    };
    rows.iter().map(|row| mixture(row).ln()).collect()
}

#[test]
fn the_bound_for_a_node_holds_against_256_bits_and_is_tight_on_small_cells() {
    let mut draws = Draws(5);
    for round in 0..48 {
        let d = [1, 2, 3, 7][round % 4];
        let scale = draws.between(-200.0, 200.0).exp();
        let rows: Vec<Vec<f64>> = (0..7)
            .map(|_| (0..d).map(|_| scale * draws.between(-2.0, 2.0)).collect())
            .collect();
        let table = Table::new(
            rows,
            (0..7)
                .map(|row| f64::from(row) * draws.between(0.0, 9.0))
                .collect(),
        );

        // The best mixture of its count, in cells around it of no size, of a little or of much.
        let count = 1 + round / 4 % 2;
        let start = |j: usize| Component {
            weight: 1.0 / count as f64,
            mean: table.data.rows[j + 1].clone(),
            std_devs: vec![scale; d],
        };
        let best = table
            .data
            .em((0..count).map(start).collect(), &vec![0.7 * scale; d], 400);
        let size = [0.0, 1e-3, 0.8][round / 8 % 3];
        let mut cells = Vec::new();
        for component in &best {
            for side in [-size, size] {
                cells.extend(
                    component
                        .mean
                        .iter()
                        .map(|mean| mean + side * scale * draws.between(0.0, 1.0)),
                );
                cells.extend(
                    component
                        .std_devs
                        .iter()
                        .map(|sigma| sigma * (side * draws.between(0.0, 1.0)).exp()),
                );
            }
        }

        let total_weight = best
            .iter()
            .fold(big(0.0), |sum, component| sum + component.weight);
        let logs: Vec<Big> = exact_log_densities(&table.data.rows, &best)
            .into_iter()
            .map(|log| log - total_weight.ln())
            .collect();
        let exact = logs
            .iter()
            .zip(&table.data.weights)
            .fold(big(0.0), |sum, (log, &weight)| sum + log.clone() * weight);
        let guess: Vec<f64> = logs.iter().map(Big::to_f64).collect();

        let bound = LikelihoodBound::new(table.matrix(), Some(&table.data.weights))
            .unwrap()
            .max_controls(12);
        let mut workspace = vec![f64::NAN; bound.workspace_len()];
        let most = bound.on_cells(&cells, &guess, &mut workspace).unwrap();
        assert!(big(most) >= exact, "round {round}");
        if size == 0.0 && count == 1 {
            assert!(most < exact.to_f64() + 1e-7, "round {round} is loose");
        }

        if d <= 5 {
            let gain = [0.0, 0.3, 5.0][round % 3];
            let lowered = gain / table.data.weights.iter().sum::<f64>();
            let guess: Vec<f64> = guess.iter().map(|log| log - lowered).collect();
            let base = bound
                .on_boxes(&cells, &guess, gain, &mut workspace)
                .unwrap();
            assert!(big(base) + gain * count as f64 >= exact, "round {round}");
            if size == 0.0 && count == 1 {
                assert!(
                    base + gain < exact.to_f64() + 1e-6,
                    "round {round} is loose"
                );
            }
        }

        let wild: Vec<f64> = guess
            .iter()
            .map(|log| log + draws.between(-1e3, 1e3))
            .collect();
        assert!(
            big(bound.on_cells(&cells, &wild, &mut workspace).unwrap()) >= exact,
            "round {round}"
        );
    }
}

#[test]
fn the_bound_for_a_node_refuses_what_does_not_fit() {
    let bound = LikelihoodBound::new(Matrix::row_major(&[0.0, 1.0], 2, 1).unwrap(), None).unwrap();
    let mut workspace = vec![0.0; bound.workspace_len()];
    let cell = [0.0, 1.0, 1.0, 2.0];

    let mut refusal =
        |cells: &[f64], guess: &[f64]| bound.on_cells(cells, guess, &mut workspace).unwrap_err();
    assert!(matches!(
        refusal(&[], &[0.0; 2]),
        Error::InvalidValue { .. }
    ));
    assert!(matches!(
        refusal(&cell[..3], &[0.0; 2]),
        Error::WrongLength {
            argument: "cells",
            ..
        }
    ));
    assert!(matches!(
        refusal(&[0.0, 0.0, 1.0, 2.0], &[0.0; 2]),
        Error::InvalidValue { .. }
    ));
    assert!(matches!(
        refusal(&cell, &[0.0, f64::NAN]),
        Error::InvalidValue { index: Some(1), .. }
    ));
    assert!(matches!(
        bound.on_cells(&cell, &[0.0; 2], &mut [0.0; 9]),
        Err(Error::WorkspaceTooSmall { .. })
    ));
    assert!(matches!(
        bound.on_boxes(&cell, &[0.0; 2], -1.0, &mut workspace),
        Err(Error::InvalidValue {
            argument: "gain",
            ..
        })
    ));
}
