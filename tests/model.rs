//! The model's densities, draws and scores, and its files.

mod common;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use common::*;
use cpgd::{
    CertifySettings, Control, Fit, FitSettings, GroundDistance, Mixture, Solution, SolveSettings,
};
use proptest::prelude::*;

fn random_mixture(draws: &mut Draws, d: usize, weights: &[f64]) -> Mixture {
    let (k, total) = (weights.len(), weights.iter().sum::<f64>());
    Mixture::new(
        d,
        &scaled(weights, 1.0 / total),
        &draws.many(k * d, -3.0, 3.0),
        &draws.many(k * d, 0.3, 2.0),
    )
    .unwrap()
}

/// The least cost over every assignment of the `left` columns to the rows from `row` on.
fn cheapest(costs: &[Vec<f64>], row: usize, left: u32) -> f64 {
    let options = (0..costs.len())
        .filter(|j| left & (1 << j) != 0)
        .map(|j| costs[row][j] + cheapest(costs, row + 1, left & !(1 << j)));
    options.reduce(f64::min).unwrap_or(0.0)
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn predictions_match_the_definition(
        seed: u64,
        d in 1..7usize,
        k in 1..6usize,
        n in 1..700usize,
    ) {
        let mut draws = Draws(seed);
        let (weights, cells, counts) = (
            draws.many(k, 0.1, 1.0),
            draws.many(n * d, -3.0, 3.0),
            draws.many(n, 0.0, 3.0),
        );
        let mixture = random_mixture(&mut draws, d, &weights);

        let (predicted, mut total) = (mixture.predict(rows(&cells, d)).unwrap(), 0.0);
        for (i, row) in cells.chunks(d).enumerate() {
            let density = |(t, u): (&[f64], &[f64])| {
                (0..d)
                    .map(|k| {
                        (-0.5 * ((row[k] - t[k]) / u[k]).powi(2)).exp()
                            / u[k]
                            / std::f64::consts::TAU.sqrt()
                    })
                    .product::<f64>()
            };
            let terms: Vec<f64> = mixture
                .means()
                .zip(mixture.std_devs())
                .map(density)
                .zip(mixture.weights())
                .map(|(f, w)| f * w)
                .collect();
            let sum = terms.iter().sum::<f64>();
            assert_relative_eq!(
                predicted.probabilities[i * k..][..k],
                scaled(&terms, 1.0 / sum)[..],
                max_relative = REFERENCE
            );
            // The terms of a log-density can cancel.
            assert_relative_eq!(
                predicted.log_density[i],
                sum.ln(),
                max_relative = 1e-14,
                epsilon = CANCELLED
            );
            assert!(terms.iter().all(|&term| term <= terms[predicted.labels[i]]));
            total += counts[i] * sum.ln();
        }

        let (data, parameters) = (rows(&cells, d), (k * (2 * d + 1) - 1) as f64);
        let got = [
            mixture.log_likelihood(data, Some(&counts)),
            mixture.bic(data, Some(&counts)),
            mixture.aic(data, Some(&counts)),
        ];
        assert_relative_eq!(
            got.map(Result::unwrap),
            [
                total,
                parameters * counts.iter().sum::<f64>().ln() - 2.0 * total,
                2.0 * (parameters - total)
            ],
            max_relative = ROUNDING
        );

        assert_eq!(predicted.probabilities_array().dim(), (n, k));
        assert!(
            mixture
                .to_arrays()
                .1
                .rows()
                .into_iter()
                .map(|row| row.to_vec())
                .eq(mixture.std_devs().map(<[f64]>::to_vec))
        );
    }

    #[test]
    fn transport_equals_the_best_assignment_of_equal_shares(
        seed: u64,
        d in 1..3usize,
        shares in (0..4usize, 0..4usize),
    ) {
        // With weights in sevenths, some optimal plan moves whole sevenths.
        const SPLITS: [&[f64]; 4] = [&[7.0], &[3.0, 4.0], &[1.0, 2.0, 1.0, 3.0], &[1.0; 7]];
        let (mut draws, geometry) = (Draws(seed), cpgd::Geometry::new(0.0).unwrap());
        let [(a, from), (b, to)] = [SPLITS[shares.0], SPLITS[shares.1]].map(|split| {
            let mixture = random_mixture(&mut draws, d, split);
            let points = mixture
                .means()
                .zip(mixture.std_devs())
                .zip(split)
                .flat_map(|((t, u), &count)| vec![[t, u].concat(); count as usize])
                .collect::<Vec<_>>();
            (mixture, points)
        });

        for ground in [
            GroundDistance::Semi,
            GroundDistance::FisherRao,
            GroundDistance::Euclidean,
        ] {
            let cost = |x: &Vec<f64>, y: &Vec<f64>| match ground {
                GroundDistance::Semi => (0..d)
                    .map(|k| {
                        (x[k] - y[k]).powi(2) / (x[d + k].powi(2) + y[d + k].powi(2))
                            + ((x[d + k].powi(2) + y[d + k].powi(2)) / (2.0 * x[d + k] * y[d + k]))
                                .ln()
                    })
                    .sum::<f64>()
                    .sqrt(),
                GroundDistance::FisherRao => geometry.distance(x, y).unwrap(),
                _ => x
                    .iter()
                    .zip(y)
                    .map(|(a, b)| (a - b).powi(2))
                    .sum::<f64>()
                    .sqrt(),
            };
            let costs: Vec<Vec<f64>> = from
                .iter()
                .map(|x| to.iter().map(|y| cost(x, y)).collect())
                .collect();
            assert_relative_eq!(
                a.transport_cost(&b, ground).unwrap(),
                cheapest(&costs, 0, 127) / 7.0,
                max_relative = ROUNDING
            );
        }
    }

    #[test]
    fn a_file_keeps_every_bit_and_every_name(seed: u64, name in "\\PC*", power in -120..120i32) {
        let mut draws = Draws(seed);
        let (means, std_devs) = (
            scaled(&draws.many(2, -1.0, 1.0), 10f64.powi(power)),
            scaled(&draws.many(2, 0.1, 1.0), 10f64.powi(power)),
        );
        let mixture = Mixture::new(2, &[1.0], &means, &std_devs)
            .unwrap()
            .with_columns(vec![name, "\"a\"\n\\".into()])
            .unwrap();
        assert_eq!(Mixture::from_json(&mixture.to_json()).unwrap(), mixture);
    }
}

#[test]
fn draws_have_the_mixtures_moments_and_repeat_with_the_seed() {
    let mixture = Mixture::new(1, &[0.25, 0.75], &[-3.0, 5.0], &[0.5, 2.0]).unwrap();
    let first: Vec<f64> = mixture
        .sample(1)
        .take(40_000)
        .filter(|draw| draw.0 == 0)
        .map(|draw| draw.1[0] + 3.0)
        .collect();

    let n = first.len() as f64;
    // Four standard errors.
    assert_abs_diff_eq!(n, 10_000.0, epsilon = 350.0);
    assert_abs_diff_eq!(first.iter().sum::<f64>() / n, 0.0, epsilon = 0.02);
    assert_abs_diff_eq!((dot(&first, &first) / n).sqrt(), 0.5, epsilon = 0.014);

    assert!(
        draw(&mixture, 9, 4) == draw(&mixture, 9, 4)
            && draw(&mixture, 9, 4) != draw(&mixture, 9, 5)
    );
}

#[test]
fn the_monte_carlo_divergence_matches_the_closed_form() {
    let [p, q] = [(0.0, 1.0), (1.0, 2.0)]
        .map(|(mean, sigma)| Mixture::new(1, &[1.0], &[mean], &[sigma]).unwrap());
    assert_relative_eq!(
        p.kl_divergence(&q, 100_001, 1).unwrap(),
        2f64.ln() + 0.25 - 0.5,
        max_relative = 0.017
    );
    assert_eq!(p.kl_divergence(&p, 10, 1).unwrap(), 0.0);
}

#[test]
fn files_of_format_1_open_whole() {
    let read = |name| std::fs::read_to_string(fixture(name)).unwrap();
    let parsed = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    let (model, solution) = (read("model_format_1.json"), read("solution_format_1.json"));
    assert_eq!(
        parsed(&Fit::from_json(&model).unwrap().to_json()),
        parsed(&model)
    );
    assert_eq!(
        parsed(&Solution::from_json(&solution).unwrap().to_json()),
        parsed(&solution)
    );
}

#[test]
fn a_damaged_file_gets_an_error_that_names_the_cause() {
    let cells = Case::random(1, 1, 100).cells;
    let model = cpgd::fit(
        rows(&cells, 1),
        None,
        &FitSettings::default(),
        &mut Control::new(),
    )
    .unwrap()
    .to_json();
    let solution = cpgd::solve(
        rows(&cells, 1),
        None,
        &SolveSettings::new(0.4, 0.02).certify(CertifySettings::default()),
        &mut Control::new(),
    )
    .unwrap();
    assert_eq!(Solution::from_json(&solution.to_json()).unwrap(), solution);

    let edited = |text: &str, key: &str, value: &str| {
        let mut file: serde_json::Value = serde_json::from_str(text).unwrap();
        *file.pointer_mut(key).unwrap() = value.parse().unwrap();
        file.to_string()
    };
    let (of_model, of_solution) = (
        |text: &str| Fit::from_json(text).unwrap_err().to_string(),
        |text: &str| Solution::from_json(text).unwrap_err().to_string(),
    );

    for (message, words) in [
        (of_model(&model[..model.len() / 2]), "cut short"),
        (of_model("x,y\n1,2"), "not valid JSON"),
        (of_model(&edited(&model, "/format", "3")), "format 3"),
        (
            of_model(&edited(&model, "/weights/0", "0.9")),
            "the sum of the weights",
        ),
        (
            of_model(&edited(&model, "/std_devs/1/0", "0")),
            "std_devs[1] is 0.0",
        ),
        (
            of_model(&edited(&model, "/means/1", "[1, 2]")),
            "means[1] has 2 values",
        ),
        (
            of_model(&edited(&model, "/blasso/tau", "-1")),
            "tau is -1.0",
        ),
        (of_model(&solution.to_json()), "missing field `columns`"),
        (
            of_solution(&edited(&solution.to_json(), "/omega/0", "-1")),
            "omega[0] is -1.0",
        ),
        (
            of_solution(&edited(&solution.to_json(), "/domain/u_max", "[]")),
            "u_max has length 0",
        ),
    ] {
        assert!(message.contains(words), "{message}");
    }

    let foreign =
        Solution::from_json(&edited(&solution.to_json(), "/certificate", "\"trust me\"")).unwrap();
    assert!(foreign.certificate().is_none() && foreign.measure() == solution.measure());
}
