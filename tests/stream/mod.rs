//! `fit_stream` gives what `fit` gives, whatever the blocks and the ranks, and never leaves a rank waiting.

mod sources;

use crate::common::draw;
use approx::assert_relative_eq;
use core::ops::ControlFlow;
use core::time::Duration;
use cpgd::{
    CertifySettings, Control, Error, Fit, FitSettings, Mixture, Progress, ProveSettings, Status,
    fit, fit_stream,
};
use sources::{Data, Fault, on_ranks};

fn blobs(n: usize) -> Data {
    let means = [-4.0, 0.0, 0.0, 5.0, 4.0, 1.0];
    let std_devs = [0.6, 1.0, 0.8, 0.5, 0.7, 1.2];
    let truth = Mixture::new(2, &[0.2, 0.3, 0.5], &means, &std_devs).unwrap();
    Data::new(2, draw(&truth, n, 1))
}

/// Two blobs that are tilted alike.
fn tilted(n: usize) -> Data {
    let truth = Mixture::new(
        2,
        &[0.4, 0.6],
        &[-4.0, 0.0, 4.0, 3.0],
        &[1.0, 0.2, 1.0, 0.2],
    )
    .unwrap();
    let mut data = Data::new(2, draw(&truth, n, 2));
    for row in data.cells.chunks_exact_mut(2) {
        row[1] += 0.9 * row[0];
    }
    data
}

/// A table of `n` rows for each option that a stream supports.
fn cases(n: usize) -> Vec<(Data, FitSettings)> {
    let plain = FitSettings::default;
    let weighted = |weight: fn(usize) -> f64| Data {
        weights: Some((0..n).map(weight).collect()),
        ..blobs(n)
    };

    // Some rows lack both cells, and the first half of the table lacks none.
    let mut gappy = blobs(n);
    for (place, cell) in gappy.cells.iter_mut().enumerate().skip(n) {
        if place % 7 == 0 || place % 11 == 1 {
            *cell = f64::NAN;
        }
    }

    let mut bins = blobs(n);
    for row in bins.cells.chunks_exact_mut(2) {
        row[0] = row[0].floor();
        row[1] = if row[0] < 5.0 { row[0] + 1.0 } else { f64::NAN };
    }

    let mut numbered = blobs(n);
    for (place, row) in numbered.cells.chunks_exact_mut(2).enumerate() {
        row[1] = place as f64;
    }

    let start = Mixture::new(2, &[0.5, 0.5], &[-2.0, 2.0, 4.0, 1.0], &[1.0; 4]).unwrap();
    vec![
        (blobs(n), plain()),
        (weighted(|row| (row % 3) as f64), plain()),
        (weighted(|row| 0.1 + 0.1 * (row % 4) as f64), plain()),
        (
            weighted(|row| 1e3 / (1 + row % 5) as f64),
            plain().sampling_weights(true),
        ),
        (gappy, plain()),
        (bins, plain().intervals(true)),
        (numbered, plain().components(1)),
        (blobs(n), plain().counts(2..=3)),
        (blobs(n), plain().start(start).min_std_devs(vec![0.65])),
        (tilted(n), plain().decorrelate(true).max_components(2)),
    ]
}

fn in_memory(data: &Data, settings: &FitSettings) -> Fit {
    let weights = data.weights.as_deref();
    fit(
        data.matrix(0..data.rows()),
        weights,
        settings,
        &mut Control::new(),
    )
    .unwrap()
}

#[track_caller]
fn assert_alike(found: &Fit, expected: &Fit) {
    assert_eq!(found.mixture.components(), expected.mixture.components());
    assert_eq!(
        found.mixture.axes().is_some(),
        expected.mixture.axes().is_some()
    );
    assert_eq!((found.rows, found.status), (expected.rows, expected.status));
    assert_eq!(found.warning_codes, expected.warning_codes);
    assert_relative_eq!(
        found.total_weight,
        expected.total_weight,
        max_relative = 1e-14
    );
    assert_relative_eq!(found.bic, expected.bic, max_relative = 1e-9);
    for (found, expected) in found.mixture.means().zip(expected.mixture.means()) {
        assert_relative_eq!(found, expected, epsilon = 1e-4, max_relative = 1e-4);
    }
}

#[test]
fn a_small_stream_gives_the_bits_of_the_fit_in_memory() {
    for (data, settings) in cases(600) {
        let expected = in_memory(&data, &settings).to_json();
        for block in [1, 77] {
            let found = fit_stream(&data.source(block), &settings, &mut Control::new());
            assert_eq!(found.unwrap().to_json(), expected, "{settings:?}");
        }
    }
}

#[test]
fn ranks_agree_to_the_bit_and_match_one_process() {
    for (data, settings) in cases(600) {
        // The first rank has no rows, and the third has one.
        let fits = on_ranks(&data, &[0, 0, 250, 251], |source| {
            fit_stream(&source, &settings, &mut Control::new()).unwrap()
        });
        assert!(fits.iter().all(|fit| fit.to_json() == fits[0].to_json()));
        assert_alike(&fits[0], &in_memory(&data, &settings));
    }
}

#[test]
fn a_rare_cluster_is_found_in_a_long_stream_whatever_its_blocks_and_ranks() {
    // More rows than the second subsample takes, and the rare ones last.
    const ROWS: usize = 400_000;
    const RARE: usize = 24;
    let truth = Mixture::new(1, &[0.4, 0.6], &[-3.0, 3.0], &[1.0, 0.7]).unwrap();
    let rare = Mixture::new(1, &[1.0], &[12.0], &[0.3]).unwrap();
    let data = Data::new(
        1,
        [draw(&truth, ROWS - RARE, 3), draw(&rare, RARE, 4)].concat(),
    );
    let settings = FitSettings::default();

    let streamed = fit_stream(&data.source(1000), &settings, &mut Control::new()).unwrap();
    assert_eq!(streamed.mixture.components(), 3);
    let rare_rows = streamed.mixture.weights()[2] * ROWS as f64;
    assert_relative_eq!(rare_rows, RARE as f64, max_relative = 1e-6);
    let scored = streamed.mixture.bic(data.matrix(0..ROWS), None).unwrap();
    assert_relative_eq!(streamed.bic, scored, max_relative = 1e-12);
    assert_alike(&streamed, &in_memory(&data, &settings));

    let recut = fit_stream(
        &data.source(99_991),
        &settings,
        &mut Control::new().threads(2),
    );
    assert_eq!(recut.unwrap().to_json(), streamed.to_json());

    let fits = on_ranks(&data, &[0, ROWS - RARE / 2], |source| {
        fit_stream(&source, &settings, &mut Control::new()).unwrap()
    });
    assert_alike(&fits[1], &streamed);
}

#[test]
fn a_stop_on_one_rank_stops_all_with_one_mixture() {
    // The larger table has a second subsample, and the smaller has learned axes.
    let plain = FitSettings::default().max_components(2);
    for (data, settings) in [
        (blobs(17_000), plain.clone()),
        (tilted(200), plain.decorrelate(true)),
    ] {
        let run = |stopper: usize, limit: usize| {
            on_ranks(&data, &[0, 90], |source| {
                let mut polls = 0;
                let mut count = |_: &Progress| {
                    polls += 1;
                    if source.rank == stopper && polls > limit {
                        return ControlFlow::Break(());
                    }
                    ControlFlow::Continue(())
                };
                let fit = fit_stream(
                    &source,
                    &settings,
                    &mut Control::new().on_progress(&mut count),
                );
                (fit.unwrap(), polls)
            })
        };

        let polls = run(0, usize::MAX)[0].1;
        let limits = (0..6).map(|sixth| sixth * polls / 6).chain([polls - 1]);
        for (turn, limit) in limits.enumerate() {
            let fits = run(turn % 2, limit);
            let (first, second) = (&fits[0].0, &fits[1].0);
            assert_eq!([first.status, second.status], [Status::Interrupted; 2]);
            assert_eq!((&first.mixture, first.bic), (&second.mixture, second.bic));
        }
    }

    let statuses = on_ranks(&blobs(300), &[0, 90], |source| {
        let limit = [Duration::MAX, Duration::ZERO][source.rank];
        let mut control = Control::new().time_limit(limit);
        let fit = fit_stream(&source, &FitSettings::default(), &mut control).unwrap();
        (fit.status, control.stopped())
    });
    assert_eq!(statuses, [(Status::TimeLimit, Some(Status::TimeLimit)); 2]);
}

#[test]
fn a_fault_in_any_pass_on_one_rank_fails_all() {
    let (data, settings) = (blobs(200), FitSettings::default());
    let run = |fault: Fault, pass: usize| {
        on_ranks(&data, &[0, 90], |mut source| {
            source.fault = (source.rank == 1).then_some((fault, pass));
            let outcome = fit_stream(&source, &settings, &mut Control::new());
            (outcome.err(), source.passes.get())
        })
    };

    let passes = run(Fault::Fails, usize::MAX)[1].1;
    let faults = [
        (Fault::Fails, Error::Source(7)),
        (Fault::LosesRows, Error::SourceChanged),
        (Fault::NeverEnds, Error::SourceChanged),
        (Fault::SwapsBlocks, Error::SourceChanged),
    ];
    for pass in 1..passes {
        let (fault, error) = faults[pass % faults.len()];
        let outcomes = run(fault, pass);
        assert_eq!(outcomes[1].0, Some(error), "{fault:?} in pass {pass}");
        assert_eq!(
            outcomes[0].0,
            Some(Error::Ranks("the fit failed on another rank"))
        );
    }
    assert!(passes > faults.len());
}

#[test]
fn ranks_that_do_not_match_are_told_so() {
    let data = blobs(100);
    let unlike = on_ranks(&data, &[0, 50], |source| {
        let settings = FitSettings::default().seed(source.rank as u64);
        fit_stream(&source, &settings, &mut Control::new()).unwrap_err()
    });
    assert!(
        unlike
            .iter()
            .all(|error| error.to_string().contains("same columns and settings"))
    );

    let misnumbered = on_ranks(&data, &[0, 50], |mut source| {
        source.rank = 0;
        fit_stream(&source, &FitSettings::default(), &mut Control::new()).unwrap_err()
    });
    assert!(
        misnumbered
            .iter()
            .all(|error| error.to_string().contains("numbered from 0"))
    );
}

#[test]
fn a_stream_is_refused_as_a_matrix_is() {
    let weighted = |weights: Vec<f64>| Data {
        weights: Some(weights),
        ..Data::new(1, (0..40_000).map(f64::from).collect())
    };
    let mut one_negative = vec![1.0; 40_000];
    one_negative[39_000] = -1.0;

    let plain = FitSettings::default;
    for (data, settings) in [
        (Data::new(2, Vec::new()), plain()),
        (weighted(one_negative), plain()),
        (weighted(vec![0.0; 40_000]), plain()),
        (weighted(vec![1e308; 40_000]), plain()),
        (Data::new(1, vec![f64::NAN; 3]), plain()),
        (Data::new(2, vec![1.0, f64::NAN, 2.0, f64::NAN]), plain()),
        (Data::new(2, vec![1.0, f64::NAN]), plain().intervals(true)),
        (
            Data::new(2, vec![1.0, 2.0, 4.0, 3.0]),
            plain().intervals(true),
        ),
        (
            Data::new(2, vec![1.0, 2.0, 4.0, f64::NAN]),
            plain().decorrelate(true),
        ),
        (blobs(3), plain().components(4)),
    ] {
        let matrix = data.matrix(0..data.rows());
        let expected = fit(
            matrix,
            data.weights.as_deref(),
            &settings,
            &mut Control::new(),
        );
        let found = fit_stream(&data.source(999), &settings, &mut Control::new());
        assert_eq!(found.unwrap_err(), expected.unwrap_err());
    }

    let data = blobs(10);
    for settings in [
        plain().prove(ProveSettings::default()),
        plain().certify(CertifySettings::default()),
        plain().refine(false),
    ] {
        let source = data.source(5);
        let error = fit_stream(&source, &settings, &mut Control::new()).unwrap_err();
        assert!(matches!(error, Error::Incompatible { .. }), "{error}");
        assert_eq!(source.passes.get(), 0);
    }
}
