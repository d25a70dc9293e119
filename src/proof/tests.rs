//! The proved parts of the search, against 256-bit values and against their definitions.

use super::conclusion::Conclusion;
use super::contest::Contest;
use super::dual::{Dual, Plane};
use super::enclosure::{
    half_squared_distance, log_likelihood, single_gaussian_bound, weighted_sum,
};
use super::guide::finds::{Find, Finds};
use super::guide::hint::Hint;
use super::histogram::any_count_bound;
use super::ledger::{Claims, Ledger, Parameters, Pricing};
use super::node::{Cells, Cut, Parameter, children};
use super::rows::RowSet;
use super::scope::{Grade, Scope};
use super::tree::{Finished, Tree};
use crate::bound::outline::Span;
use crate::error::Error;
use crate::likelihood::Components;
use crate::numeric::interval::Interval;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::numeric::rounding::ROUNDOFF;
use crate::observation::rows::Rows;
use crate::precise::{Big, big};
use crate::{Control, Mixture, ProveSettings, Status, prove};
use std::rc::Rc;
use std::vec;
use std::vec::Vec;

fn column<'a>(values: &'a [f64], weights: &'a [f64]) -> Rows<'a> {
    Rows::new(
        Matrix::row_major(values, values.len(), 1).unwrap(),
        Some(weights),
    )
}

fn contains(enclosure: Interval, exact: &Big) -> bool {
    exact.is_between(enclosure.lower(), enclosure.upper())
}

/// Σ weight · ln(density) in one column, from the definition.
fn exact_log_likelihood(values: &[f64], weights: &[f64], mixture: &Components) -> Big {
    let total = mixture
        .weights
        .iter()
        .fold(big(0.0), |sum, &weight| sum + weight);
    let mut sum = big(0.0);
    for (&value, &weight) in values.iter().zip(weights) {
        let mut density = big(0.0);
        for j in 0..mixture.len() {
            let sigma = mixture.std_devs(j)[0];
            let z = (big(value) - mixture.mean(j)[0]) / sigma;
            density = density + (-z.square() / 2.0).exp() * mixture.weights[j] / sigma;
        }
        sum = sum + (density / total.clone() / (Big::pi() * 2.0).sqrt()).ln() * weight;
    }
    sum
}

fn gaussian(mean: f64, std_dev: f64) -> Components {
    Components {
        d: 1,
        weights: vec![1.0],
        points: vec![mean, std_dev],
    }
}

#[test]
fn a_distance_is_enclosed_through_rounding_underflow_and_overflow() {
    let mut random = Random::new(1);
    for round in 0..300 {
        let d = [1, 40][round % 2];
        let reach = [1.0, 1.5e-162, 1e200][round % 3];
        let std_devs: Vec<f64> = (0..d).map(|_| 1.0 + random.uniform()).collect();
        let mean: Vec<f64> = (0..d).map(|_| reach * random.signed() / 7.0).collect();
        let row: Vec<f64> = (0..d).map(|_| reach * random.signed()).collect();

        let exact = (0..d).fold(big(0.0), |sum, k| {
            sum + ((big(row[k]) - mean[k]) / std_devs[k]).square() / 2.0
        });
        assert!(
            contains(half_squared_distance(&row, &mean, &std_devs), &exact),
            "round {round}"
        );
    }
}

#[test]
fn a_log_likelihood_is_enclosed_tightly() {
    let mut random = Random::new(2);
    for _ in 0..20 {
        let scale = (200.0 * random.signed()).exp();
        let values: Vec<f64> = (0..9).map(|_| 5.0 * scale * random.signed()).collect();
        let weights: Vec<f64> = (0..9).map(|_| 3.0 * random.uniform()).collect();
        let points = vec![-scale, 0.3 * scale, 2.0 * scale, scale];
        let mixture = Components {
            d: 1,
            weights: vec![0.3, 0.7 + 1e-9],
            points,
        };

        let rows = RowSet::exact(&column(&values, &weights)).unwrap();
        let enclosure = log_likelihood(&rows, &mixture).unwrap();
        assert!(contains(
            enclosure,
            &exact_log_likelihood(&values, &weights, &mixture)
        ));
        assert!(enclosure.width() < 1e-10);
    }
}

#[test]
fn a_missing_cell_has_the_density_1_in_a_log_likelihood() {
    let data = Matrix::with_missing(&[0.7, f64::NAN], 1, 2, 2, 1).unwrap();
    let rows = RowSet::exact(&Rows::new(data, None)).unwrap();
    let mixture = Components {
        d: 2,
        weights: vec![1.0],
        points: vec![0.1, 0.2, 1.5, 3.0],
    };

    let exact = exact_log_likelihood(&[0.7], &[1.0], &gaussian(0.1, 1.5));
    assert!(contains(log_likelihood(&rows, &mixture).unwrap(), &exact));
}

#[test]
fn the_domain_reaches_the_range() {
    let mut random = Random::new(4);
    for _ in 0..40 {
        let values = [-random.uniform() / 3.0, random.uniform()];
        let scope = Scope::new(&column(&values, &[1.0; 2]), vec![1e-9], 0.05, 0).unwrap();
        let span = scope.domain()[0];

        assert_eq!((span.means, span.std_devs[0]), (values, 1e-9));
        assert!(big(span.std_devs[1]) >= big(values[1]) - values[0]);
    }
}

#[test]
fn the_bound_for_one_gaussian_holds_where_the_mean_is_no_double() {
    let values = [1e15, 1e15 + 0.125];
    let rows = RowSet::exact(&column(&values, &[1.0; 2])).unwrap();
    let best = exact_log_likelihood(&[0.0, 0.125], &[1.0; 2], &gaussian(0.0625, 0.0625));
    assert!(big(single_gaussian_bound(&rows, &[1e-3]).unwrap()) >= best);
}

#[test]
fn the_claims_of_a_proof_are_rounded_against_it() {
    // The best Gaussian is the standard one, and its BIC is below the model's by exactly 2.
    let (values, weights) = ([-1.0, 1.0], [4.0; 2]);
    let exact_bic = |mean: f64| {
        big(8.0).ln() * 2.0 - exact_log_likelihood(&values, &weights, &gaussian(mean, 1.0)) * 2.0
    };
    let proof_for = |bic_gap: f64| {
        let data = Matrix::row_major(&values, 2, 1).unwrap();
        let model = Mixture::new(1, &[1.0], &[0.5], &[1.0]).unwrap();
        let settings = ProveSettings::default().same_count(true).bic_gap(bic_gap);
        prove(data, Some(&weights), &model, &settings, &mut Control::new()).unwrap()
    };

    let proof = proof_for(2.0);
    assert_ne!(proof.status, Status::Refuted);
    assert!(proof.bic_gap >= 2.0);
    assert!(big(proof.bic_lower_bound) <= exact_bic(0.0));
    assert_eq!(proof_for(1.9).status, Status::Refuted);
}

#[test]
fn the_bound_for_one_gaussian_is_its_maximum_with_or_without_the_floor() {
    let (values, weights) = ([-1.0, 1.0, 3.0], [1.0, 6.0, 1.0]);
    let rows = RowSet::exact(&column(&values, &weights)).unwrap();
    for (floor, best_std_dev) in [(0.5, 1.0), (1.0, 1.0), (2.0, 2.0)] {
        let bound = single_gaussian_bound(&rows, &[floor]).unwrap();
        let best = exact_log_likelihood(&values, &weights, &gaussian(1.0, best_std_dev));
        assert!(
            best.is_between(bound - 1e-12, bound),
            "with the floor {floor}"
        );
    }
}

#[test]
fn merged_copies_allow_for_the_rounding_of_their_weights() {
    // Each addition to the first weight rounds the next away.
    let mut weights = vec![0.99 * ROUNDOFF; 16];
    weights[0] = 1.0;
    let exact = weights.iter().fold(big(0.0), |sum, &weight| sum + weight);

    let rows = RowSet::exact(&column(&[5.0; 16], &weights)).unwrap();
    assert_eq!(rows.weights()[0], 1.0);
    assert!(contains(
        weighted_sum(&rows, |_| Interval::from(1.0)),
        &exact
    ));
    assert!(contains(rows.counts().total, &exact));
}

#[test]
fn coarse_rows_state_their_weights_and_their_allowance() {
    let mut random = Random::new(3);
    for round in 0..400 {
        // One stretch, with a single row inside it or with many whose allowances underflow.
        let (count, floor) = if round == 0 {
            (200, 4e161)
        } else {
            (3, 1.0 + random.uniform())
        };
        let mut values: Vec<f64> = (0..count).map(|_| random.signed() / 3.0).collect();
        values.sort_by(f64::total_cmp);
        let mut weights = vec![1.0 + random.uniform(); count];
        (weights[0], weights[count - 1]) = (1e-20, 1e-20);
        let (left, right) = (values[0], values[count - 1]);

        let mut shares = [big(0.0), big(0.0)];
        let mut allowance = big(0.0);
        for (&value, &weight) in values.iter().zip(&weights) {
            let (before, after) = (big(value) - left, big(right) - value);
            shares[0] = shares[0].clone() + after.clone() / (big(right) - left) * weight;
            shares[1] = shares[1].clone() + before.clone() / (big(right) - left) * weight;
            allowance = allowance + before * after * weight / big(floor).square() / 2.0;
        }

        let coarse = RowSet::exact(&column(&values, &weights))
            .unwrap()
            .coarsened(1.0, floor)
            .unwrap();
        assert_eq!(coarse.distinct, 2);
        assert!(big(coarse.allowance) >= allowance, "round {round}");
        for (share, &weight) in shares.into_iter().zip(coarse.weights()) {
            let error = big(weight) * coarse.counts().relative_error;
            assert!(
                big(weight) - error.clone() <= share && share <= error + weight,
                "round {round}"
            );
        }
    }
}

#[test]
fn coarse_rows_keep_the_error_of_the_weights_that_were_merged() {
    // Each addition to the middle row's weight rounds the next away.
    let mut values = vec![0.5; 200];
    let mut weights = vec![0.99 * ROUNDOFF; 200];
    values[..3].copy_from_slice(&[0.0, 1.0, 0.5]);
    weights[..3].copy_from_slice(&[1e-30, 1e-30, 1.0]);
    let middle = big(0.99 * ROUNDOFF) * 197.0 + 1.0;

    let rows = RowSet::exact(&column(&values, &weights)).unwrap();
    let coarse = rows.coarsened(1.0, 1.0).unwrap();
    assert!(big(coarse.allowance) >= middle.clone() / 8.0);
    let total = weighted_sum(&coarse, |_| Interval::from(1.0));
    assert!(contains(total, &middle));
}

/// Random rows seldom err by more than the outward steps of the intervals hide. Here nothing is
/// rounded, so the room that is left for rounding shows.
#[test]
fn an_allowance_has_room_for_six_roundings() {
    let rows = RowSet::exact(&column(&[0.0, 0.5, 1.0], &[1.0, 31.0, 1.0])).unwrap();
    let coarse = rows.coarsened(1.0, 1.0).unwrap();

    let exact = big(31.0) * 0.5 * 0.5 / 2.0;
    let six_roundings = big(3.0 * f64::EPSILON);
    assert!(big(coarse.allowance) >= exact * (six_roundings + 1.0));
}

#[test]
fn a_plane_on_coarse_rows_holds_for_the_data() {
    // For one Gaussian at the floor, the allowance is exactly what sharing the rows loses.
    let values: Vec<f64> = (0..400).map(|i| f64::from(i) / 200.0 - 1.0).collect();
    let weights = vec![1.0; values.len()];
    let scope = Scope::new(&column(&values, &weights), vec![1.0], 0.05, 0).unwrap();
    let rows = scope.rows(Grade::COARSEST);
    assert!(rows.allowance > 1.0);

    // A guess that is too low by 0.25 leaves that Gaussian this excess.
    let guess = |x: &f64| (-0.5 * (x * x + core::f64::consts::TAU.ln()) - 0.25) / 2f64.ln();
    let guess: Vec<f64> = rows.column(0).values.iter().map(guess).collect();
    let dual = Dual::new(&guess, [Some(0.0)].into_iter()).unwrap();
    let bound = Plane::new(rows, dual, 0.25 + 2e-9).at(&[1]);
    let exact = exact_log_likelihood(&values, &weights, &gaussian(0.0, 1.0));
    assert!(exact.is_between(bound - 2e-6, bound));
}

/// A plane with these `gains`, which is about `base` with no component.
fn plane(base: f64, gains: &[Option<f64>]) -> Plane {
    let rows = RowSet::exact(&column(&[0.0], &[1.0])).unwrap();
    let dual = Dual::new(&vec![f64::NAN; rows.len()], gains.iter().copied()).unwrap();
    Plane::new(&rows, dual, base)
}

#[test]
fn a_plane_adds_each_gain_and_says_nothing_of_a_cell_that_has_none() {
    let plane = plane(1.0, &[Some(2.0), None, Some(0.5)]);
    assert!((8.0..8.0 + 1e-12).contains(&plane.at(&[3, 0, 2])));
    assert_eq!(plane.at(&[3, 1, 2]), f64::INFINITY);
}

#[test]
fn no_proposal_of_the_guide_leaves_its_range() {
    assert!(plane(1.0, &[Some(-2.0), Some(f64::NAN)]).at(&[1, 1]) >= 1.0);

    let cut = Cut {
        at: f64::NAN,
        ..CUT
    };
    assert_eq!(
        children(&Cells::of_one(vec![WHOLE]), &vec![1], cut)
            .cells
            .spans(1),
        [WHOLE]
    );

    // A spike below the floor refutes nothing.
    let scope = Scope::new(&column(&[0.0, 0.01], &[4.0; 2]), vec![0.5], 0.05, 0).unwrap();
    let model = Mixture::new(1, &[1.0], &[0.0], &[0.5]).unwrap();
    let mut adopt = |_: &Find, _: &Find| Ok(false);
    let mut contest = Contest::new(&scope, &model, 0.1, false, &mut adopt).unwrap();
    let spike = Find {
        components: gaussian(0.0, 0.01),
        log_likelihood: 25.0,
    };
    assert!(!contest.enter(&spike).unwrap());
}

const WHOLE: Span = Span {
    means: [0.0, 1.0],
    std_devs: [1.0, 4.0],
};
const CUT: Cut = Cut {
    cell: 0,
    axis: 0,
    parameter: Parameter::StdDev,
    at: 3.0,
};

#[test]
fn the_children_of_a_node_share_its_components_in_every_way() {
    let cut = Cut { axis: 1, ..CUT };
    let made = children(&Cells::of_one(vec![WHOLE; 2]), &vec![2], cut);
    let half = |std_devs| [WHOLE, Span { std_devs, ..WHOLE }];

    assert_eq!(made.cells.spans(0), half([1.0, 3.0]));
    assert_eq!(made.cells.spans(1), half([3.0, 4.0]));
    assert_eq!(made.tallies, [[0, 2], [1, 1], [2, 0]]);
}

#[test]
fn a_tree_has_the_largest_bound_of_its_leaves_once_all_are_closed() {
    let scope = Scope::new(&column(&[0.0, 1.0], &[1.0; 2]), vec![1.0], 0.05, 0).unwrap();
    let domain = Rc::new(Cells::of_one(vec![WHOLE]));
    let hint = || Hint::of_mixture(&scope, Grade::COARSEST, &domain, &gaussian(0.5, 2.0), 1.0);

    // Under either threshold every child counts, whether it is closed alone or with another.
    for (gains, threshold) in [([1.0, 2.0], 0.0), ([1.0, 2.0], 9.0), ([2.0, 1.0], 9.0)] {
        let mut tree = Tree::new(Rc::clone(&domain), 3, Rc::new(hint().unwrap()), 9);
        tree.split(CUT, hint().unwrap());
        assert!(tree.open_nodes() == 4 && tree.finish().is_none());

        let mut examined = 0;
        while tree.next().is_some() {
            tree.close(&plane(0.0, &gains.map(Some)), threshold);
            examined += 1;
        }
        assert_eq!(examined == 4, threshold == 0.0);
        let finished = tree.finish().unwrap();
        assert!((6.0..6.0 + 1e-12).contains(&finished.bound));
        assert_eq!(finished.steps.unwrap().len(), 5);
    }
}

#[test]
fn the_bound_for_any_count_is_above_a_comb_and_never_above_the_trivial_bound() {
    let mut random = Random::new(5);
    for round in 0..60 {
        // Two rows close together make a case at the edge of a bin.
        let spread = [0.01, 1.0, 30.0][round % 3];
        let values: Vec<f64> = (0..[2, 25][round % 2])
            .map(|_| spread * random.signed())
            .collect();
        let weights = vec![1.0; values.len()];
        let floor = 0.1 + random.uniform();
        let comb = Components {
            d: 1,
            weights: weights.clone(),
            points: values.iter().flat_map(|&value| [value, floor]).collect(),
        };

        let rows = RowSet::exact(&column(&values, &weights)).unwrap();
        let bound = any_count_bound(&rows, &[floor]).unwrap();
        let trivial = -rows.total() * (floor * core::f64::consts::TAU.sqrt()).ln();
        assert!(bound <= trivial + 1e-9);
        assert!(
            big(bound) >= exact_log_likelihood(&values, &weights, &comb),
            "round {round}"
        );
    }
}

#[test]
fn a_find_above_its_bound_is_an_error() {
    let (values, weights) = ([-1.0, 1.0], [4.0; 2]);
    let scope = Scope::new(&column(&values, &weights), vec![0.5], 0.05, 0).unwrap();
    let model = Mixture::new(1, &[1.0], &[0.0], &[1.0]).unwrap();
    let mut adopt = |_: &Find, _: &Find| Ok(false);
    let contest = Contest::new(&scope, &model, 0.1, false, &mut adopt).unwrap();
    let mut finds = Finds::default();
    finds.keep(&contest.model.find);

    let conclusion = Conclusion {
        scope: &scope,
        contest: &contest,
        finds: &finds,
        ledger: &Ledger::new(Plane::level(contest.model.find.log_likelihood - 1e-9)),
        nodes: 0,
        limit: Status::BoxLimit,
    };
    let error = conclusion
        .proof(&column(&values, &weights), &model)
        .unwrap_err();
    assert!(matches!(error, Error::FalseBound { components: 1, .. }));
}

#[test]
fn a_least_bic_takes_the_least_total_weight() {
    let parameters = Parameters {
        d: 1,
        learned_axes: false,
    };
    let claims = Claims {
        bounds: &[-5.0],
        tail: -5.0,
        pricing: Pricing::new(parameters, Interval::between(8.0, 9.0)),
    };
    assert!(big(claims.least_bic(1)) <= big(8.0).ln() * 2.0 + 10.0);
}

#[test]
fn a_tail_speaks_only_of_the_last_count_and_those_above() {
    let parameters = Parameters {
        d: 1,
        learned_axes: false,
    };
    let pricing = Pricing::new(parameters, Interval::between(8.0, 9.0));
    assert!(big(pricing.least_price()) <= big(8.0).ln() * 1.5);

    let claims = Claims {
        bounds: &[0.0, 1000.0],
        tail: -100.0,
        pricing,
    };
    assert!(claims.least_bic(1) < 5.0);
    assert!((210.0..211.0).contains(&claims.least_bic(2)));
    assert_eq!(claims.least_bic(3), claims.least_bic(2));
}

#[test]
fn a_count_is_bounded_by_every_line_and_by_larger_counts() {
    let mut ledger = Ledger::new(Plane::level(100.0));
    ledger.enter_line(plane(0.0, &[Some(10.0)]));
    ledger.enter(
        3,
        Finished {
            bound: 15.0,
            steps: None,
        },
    );

    let bounds = [1, 2, 3, 4, 20].map(|count| ledger.bound(count).round());
    assert_eq!(bounds, [10.0, 15.0, 15.0, 40.0, 100.0]);
    assert_eq!(ledger.any_count(), 100.0);
    assert_eq!(ledger.line_bound(4, 9.0), 100.0);
}
