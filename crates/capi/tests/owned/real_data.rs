//! Counts, starts, learned axes, groups, missing cells, sampling weights and intervals.

use crate::common::*;
use crate::take;
use cpgd::*;
use cpgd_capi::*;
use std::ffi::CStr;
use std::mem::offset_of;
use std::ptr::{null, null_mut};
use std::slice::from_raw_parts;

/// x and y - x are independent, and both components are in one group.
const TILTED: &str = r#"{"format": 2, "columns": ["x", "y"], "weights": [0.25, 0.75], "groups": [0, 0],
    "means": [[0, 0], [1, 2]], "std_devs": [[3, 5], [4, 5]],
    "axes": {"origin": [0, 0], "matrix": [[1, 0], [-1, 1]],
             "means": [[0, 0], [1, 1]], "std_devs": [[3, 4], [4, 3]]}}"#;

/// Two columns, of which the second is the larger, so that they can also be intervals.
static GAPPY: [f64; 12] = [
    -2.3,
    -2.0,
    f64::NAN,
    -1.7,
    -1.9,
    -1.4,
    1.7,
    2.0,
    2.1,
    f64::NAN,
    2.4,
    2.9,
];
const GAPPY_DATA: cpgd_matrix = cpgd_matrix {
    data: GAPPY.as_ptr(),
    ..DATA
};

fn gappy() -> Matrix<'static> {
    Matrix::with_missing(&GAPPY, 6, 2, 2, 1).unwrap()
}

unsafe fn loaded(json: &str) -> *mut cpgd_mixture {
    unsafe { get!(cpgd_mixture_from_json(json.as_ptr().cast(), json.len())) }
}

fn round_model() -> Mixture {
    Mixture::new(
        2,
        &[0.4, 0.6],
        &[-2.0, -1.5, 2.0, 2.5],
        &[0.5, 0.6, 0.7, 0.8],
    )
    .unwrap()
}

#[test]
fn every_setting_for_real_data_reaches_rust() -> Result<()> {
    let truth = Mixture::new(2, &[1.0], &[0.0, 0.0], &[3.0, 0.1])?;
    let sheared: Vec<f64> = truth
        .sample(1)
        .take(6)
        .flat_map(|(_, z)| [z[0], z[0] + z[1]])
        .collect();
    let sheared = (
        cpgd_matrix {
            data: sheared.as_ptr(),
            ..DATA
        },
        Matrix::row_major(&sheared, 6, 2)?,
    );
    let (whole, gappy) = ((DATA, matrix()), (GAPPY_DATA, gappy()));
    let start = unsafe { loaded(&round_model().to_json()) };
    let name = [c"age".as_ptr()];
    let (c, rust) = (cpgd_fit_settings::default(), FitSettings::default);

    for ((data, matrix), given, settings) in [
        (
            whole,
            cpgd_fit_settings { components: 3, ..c },
            rust().components(3),
        ),
        (
            whole,
            cpgd_fit_settings {
                first_count: 2,
                last_count: 3,
                ..c
            },
            rust().counts(2..=3),
        ),
        (
            whole,
            cpgd_fit_settings { start, ..c },
            rust().start(round_model()),
        ),
        (
            whole,
            cpgd_fit_settings {
                sampling_weights: 1,
                ..c
            },
            rust().sampling_weights(true),
        ),
        (
            sheared,
            cpgd_fit_settings {
                decorrelate: 1,
                ..c
            },
            rust().decorrelate(true),
        ),
        (gappy, cpgd_fit_settings { missing: 1, ..c }, rust()),
        (
            gappy,
            cpgd_fit_settings {
                missing: 1,
                intervals: 1,
                columns: name.as_ptr(),
                ..c
            },
            rust().intervals(true).columns(vec!["age".into()]),
        ),
    ] {
        let expected = fit(matrix, Some(&WEIGHTS), &settings, &mut Control::new())?;
        assert_eq!(expected.mixture.axes().is_some(), given.decorrelate == 1);

        unsafe {
            let fitted = get!(cpgd_fit_new(&data, WEIGHTS.as_ptr(), &given, null()));
            assert_eq!(take(get!(cpgd_fit_to_json(fitted))), expected.to_json());

            let info = get!(cpgd_fit_inspect(fitted) -> cpgd_fit_info);
            assert_eq!(info.counts_len, expected.counts.len());
            for (i, score) in expected.counts.iter().enumerate() {
                assert_eq!(*info.counts.add(i), score.components);
                assert_eq!(*info.count_log_likelihoods.add(i), score.log_likelihood);
                assert_eq!(*info.count_bics.add(i), score.bic);
            }

            let codes = from_raw_parts(info.warning_codes, info.warning_codes_len).iter();
            let codes: Vec<_> = codes
                .map(|&code| CStr::from_ptr(code).to_str().unwrap())
                .collect();
            assert_eq!(codes, expected.warning_codes);
            cpgd_fit_free(fitted);
        }
    }
    unsafe { cpgd_mixture_free(start) };
    Ok(())
}

#[test]
fn axes_covariances_and_groups_reach_c() -> Result<()> {
    let expected = Mixture::from_json(TILTED)
        .unwrap()
        .predict_groups(matrix())?;
    let by_groups = cpgd_predict_settings {
        groups: 1,
        ..Default::default()
    };

    unsafe {
        let model = loaded(TILTED);
        let info = get!(cpgd_mixture_inspect(model) -> cpgd_mixture_info);
        assert_eq!(from_raw_parts(info.axes, 4), [1.0, 0.0, -1.0, 1.0]);
        assert_eq!(from_raw_parts(info.groups, 2), [0, 0]);
        assert_eq!(info.group_count, 1);
        assert_eq!(
            get!(cpgd_mixture_covariances(model) -> [8]),
            [9.0, 9.0, 9.0, 25.0, 16.0, 16.0, 16.0, 25.0]
        );

        let (mut labels, mut probabilities) = (vec![9; 6], vec![0.0; 6]);
        let log_density = get!(cpgd_mixture_predict_with(model, &DATA, &by_groups, labels.as_mut_ptr(), probabilities.as_mut_ptr()) -> [6]);
        assert_eq!(labels, expected.labels);
        assert_eq!(probabilities, expected.probabilities);
        assert_eq!(log_density, expected.log_density);
        cpgd_mixture_free(model);
    }
    Ok(())
}

#[test]
fn missing_cells_reach_predictions_and_bounds() -> Result<()> {
    let guess = round_model().log_density(gappy())?;
    let cell = [LOWER, UPPER].concat();
    let bound = LikelihoodBound::new(gappy(), None)?.max_controls(4);
    let len = bound.workspace_len();
    let expected = bound.on_cells(&cell, &guess, &mut vec![0.0; len])?;

    let predicting = cpgd_predict_settings {
        missing: 1,
        ..Default::default()
    };
    let bounding = cpgd_likelihood_bound_settings {
        missing: 1,
        max_controls: 4,
        ..Default::default()
    };
    unsafe {
        let model = loaded(&round_model().to_json());
        let log_density = get!(cpgd_mixture_predict_with(model, &GAPPY_DATA, &predicting, null_mut(), null_mut()) -> [6]);
        assert_eq!(log_density, guess);
        cpgd_mixture_free(model);

        assert_eq!(
            get!(cpgd_likelihood_bound_workspace_len(
                &GAPPY_DATA,
                null(),
                &bounding
            )),
            len
        );
        let found = get!(cpgd_likelihood_bound(
            &GAPPY_DATA,
            null(),
            &bounding,
            cell.as_ptr(),
            1,
            guess.as_ptr(),
            memory(len),
            len
        ));
        assert_eq!(found, expected);
    }
    Ok(())
}

#[test]
fn scores_take_missing_cells_only_if_asked_to() -> Result<()> {
    let (rust, weights) = (round_model(), Some(&WEIGHTS[..]));
    let expected = [
        rust.log_likelihood(gappy(), weights)?,
        rust.bic(gappy(), weights)?,
        rust.aic(gappy(), weights)?,
    ];
    let settings = cpgd_predict_settings {
        missing: 1,
        ..Default::default()
    };

    unsafe {
        let (model, weights) = (loaded(&rust.to_json()), WEIGHTS.as_ptr());
        let (mut log_likelihood, mut bic) = (0.0, 0.0);
        let aic = get!(cpgd_mixture_score(
            model,
            &GAPPY_DATA,
            weights,
            &settings,
            &mut log_likelihood,
            &mut bic
        ));
        assert_eq!([log_likelihood, bic, aic], expected);

        let alone = get!(cpgd_mixture_score(
            model,
            &GAPPY_DATA,
            weights,
            &settings,
            null_mut(),
            null_mut()
        ));
        assert_eq!(alone, aic);

        let refusal = refusal!(cpgd_mixture_score(
            model,
            &GAPPY_DATA,
            weights,
            null(),
            null_mut(),
            null_mut()
        ));
        assert_refused(refusal, CPGD_ERROR_INVALID_CELL, "NaN");
        cpgd_mixture_free(model);
    }
    Ok(())
}

#[test]
fn proofs_take_missing_cells_sampling_weights_and_learned_axes() -> Result<()> {
    let given = cpgd_prove_settings {
        max_nodes: 4,
        sampling_weights: 1,
        missing: 1,
        ..Default::default()
    };
    let settings = ProveSettings::default().max_nodes(4).sampling_weights(true);

    for (data, matrix, mixture, learned_axes) in [
        (GAPPY_DATA, gappy(), round_model(), 0),
        (DATA, matrix(), Mixture::from_json(TILTED).unwrap(), 1),
    ] {
        let expected = prove(
            matrix,
            Some(&WEIGHTS),
            &mixture,
            &settings,
            &mut Control::new(),
        )?;

        unsafe {
            let model = loaded(&mixture.to_json());
            let proof = get!(cpgd_prove(&data, WEIGHTS.as_ptr(), model, &given, null()));
            let info = get!(cpgd_proof_inspect(proof) -> cpgd_proof_info);
            assert_eq!(take(get!(cpgd_proof_to_json(proof))), expected.to_json());
            assert_eq!(info.learned_axes, learned_axes);
            for count in [0, 1, 3, usize::MAX] {
                assert_eq!(
                    get!(cpgd_proof_least_bic(proof, count)),
                    expected.least_bic(count)
                );
            }
            cpgd_proof_free(proof);
            cpgd_mixture_free(model);
        }
    }
    Ok(())
}

#[test]
fn nan_is_an_error_unless_the_settings_reach_missing_and_ask_for_it() {
    // The first release's settings end with `columns`, and what lies past them is not theirs.
    let older = cpgd_fit_settings {
        size: offset_of!(cpgd_fit_settings, prove),
        missing: 1,
        ..Default::default()
    };

    unsafe {
        let model = loaded(&round_model().to_json());
        for refusal in [
            refusal!(cpgd_fit_new(&GAPPY_DATA, null(), &older, null())),
            refusal!(cpgd_fit_new(&GAPPY_DATA, null(), null(), null())),
            refusal!(cpgd_prove(&GAPPY_DATA, null(), model, null(), null())),
            refusal!(cpgd_mixture_predict(
                model,
                &GAPPY_DATA,
                null_mut(),
                null_mut()
            )),
            refusal!(cpgd_mixture_log_likelihood(model, &GAPPY_DATA, null())),
            refusal!(cpgd_likelihood_bound_workspace_len(
                &GAPPY_DATA,
                null(),
                null()
            )),
        ] {
            assert_refused(refusal, CPGD_ERROR_INVALID_CELL, "NaN");
        }
        cpgd_mixture_free(model);
    }
}

#[test]
fn an_older_header_is_not_given_marginals_for_a_model() {
    for (json, code, components) in [
        (round_model().to_json(), CPGD_OK, 2),
        (TILTED.into(), CPGD_ERROR_INCOMPATIBLE, 0),
    ] {
        unsafe {
            let model = loaded(&json);
            let mut info = cpgd_mixture_info {
                size: offset_of!(cpgd_mixture_info, axes),
                ..std::mem::zeroed()
            };
            assert_eq!(cpgd_mixture_inspect(model, &mut info, null_mut()), code);
            assert_eq!((info.components, info.group_count), (components, 0));
            cpgd_mixture_free(model);
        }
    }
}

#[test]
fn bad_settings_for_real_data_are_refused_by_name() {
    let start = unsafe { loaded(TILTED) };
    let c = cpgd_fit_settings::default();
    let (invalid, incompatible) = (CPGD_ERROR_INVALID_VALUE, CPGD_ERROR_INCOMPATIBLE);

    for (given, code, cause) in [
        (
            cpgd_fit_settings { components: 0, ..c },
            invalid,
            "components",
        ),
        (
            cpgd_fit_settings { components: 7, ..c },
            CPGD_ERROR_TOO_LARGE,
            "distinct rows",
        ),
        (
            cpgd_fit_settings {
                first_count: 1,
                ..c
            },
            invalid,
            "last_count",
        ),
        (
            cpgd_fit_settings {
                first_count: 3,
                last_count: 2,
                ..c
            },
            invalid,
            "at least the first",
        ),
        (
            cpgd_fit_settings {
                first_count: 1,
                last_count: i64::MAX,
                ..c
            },
            CPGD_ERROR_TOO_LARGE,
            "counts",
        ),
        (cpgd_fit_settings { missing: 2, ..c }, invalid, "missing"),
        (
            cpgd_fit_settings { intervals: 1, ..c },
            invalid,
            "its low end",
        ),
        (
            cpgd_fit_settings { start, ..c },
            incompatible,
            "learned axes",
        ),
    ] {
        let refusal = unsafe { refusal!(cpgd_fit_new(&DATA, null(), &given, null())) };
        assert_refused(refusal, code, cause);
    }

    let missing = cpgd_predict_settings {
        missing: 1,
        ..Default::default()
    };
    unsafe {
        let refusal = refusal!(cpgd_mixture_predict_with(
            start,
            &GAPPY_DATA,
            &missing,
            null_mut(),
            null_mut()
        ));
        assert_refused(refusal, incompatible, "missing cells");
        assert_refused(
            refusal!(cpgd_mixture_covariances(null())),
            CPGD_ERROR_POINTER,
            "mixture",
        );
        assert_refused(
            refusal!(cpgd_proof_least_bic(null(), 1)),
            CPGD_ERROR_POINTER,
            "proof",
        );
        cpgd_mixture_free(start);
    }
}
