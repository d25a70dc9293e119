//! Each function that allocates gives the bits of the Rust call that it stands for.
#![cfg(feature = "std")]

mod common;

use common::*;
use cpgd::*;
use cpgd_capi::*;
use std::ffi::{CStr, c_char, c_void};
use std::mem::offset_of;
use std::ptr::{null, null_mut};
use std::slice::from_raw_parts;

unsafe fn take(json: *mut c_char) -> String {
    unsafe {
        let text = CStr::from_ptr(json).to_str().unwrap().to_owned();
        cpgd_string_free(json);
        text
    }
}

#[test]
fn every_setting_of_solve_reaches_rust() -> Result<()> {
    let proof = cpgd_certify_settings {
        max_boxes: 100,
        ..Default::default()
    };
    let given = cpgd_solve_settings {
        u_min: 0.2,
        u_max: 0.9,
        algorithm: CPGD_ALGORITHM_NATURAL,
        particles: 3,
        alpha: 0.3,
        beta: 0.1,
        max_iterations: 7,
        certify: &proof,
        seed: 5,
        ..Default::default()
    };

    let budget = CertifySettings::default().max_boxes(100);
    let settings = SolveSettings::new(TAU, KAPPA)
        .u_min(0.2)
        .u_max(0.9)
        .algorithm(Algorithm::Natural)
        .particles(3)
        .step_sizes(0.3, 0.1)
        .max_iterations(7)
        .certify(budget)
        .seed(5);
    let rust = solve(matrix(), Some(&WEIGHTS), &settings, &mut Control::new())?;

    unsafe {
        let solution = get!(cpgd_solve(
            &DATA,
            WEIGHTS.as_ptr(),
            TAU,
            KAPPA,
            &given,
            null()
        ));
        assert_eq!(take(get!(cpgd_solution_to_json(solution))), rust.to_json());

        let info = get!(cpgd_solution_inspect(solution) -> cpgd_solution_info);
        assert_eq!(
            (read(info.measure), Some(info.objective)),
            (rust.measure(), rust.objective())
        );
        assert_same_certificate(&*info.certificate, rust.certificate().unwrap());

        let again = get!(cpgd_certify(&DATA, WEIGHTS.as_ptr(), solution, &proof, null()) -> cpgd_certificate);
        assert_same_certificate(
            &again,
            &certify(
                matrix(),
                Some(&WEIGHTS),
                &rust,
                &budget,
                &mut Control::new(),
            )?,
        );
        cpgd_solution_free(solution);
    }
    Ok(())
}

#[test]
fn a_unique_optimum_reaches_c_unless_the_callers_structs_end_before_it() -> Result<()> {
    let control = &mut Control::new();
    let rust = solve(
        matrix(),
        None,
        &SolveSettings::new(TAU, KAPPA).unique(true),
        control,
    )?;
    let again = certify_unique(matrix(), None, &rust, &CertifySettings::default(), control)?;
    assert_eq!(again.1.status, Status::Proved);

    let mut given = cpgd_solve_settings {
        unique: 1,
        ..Default::default()
    };
    unsafe {
        let solution = get!(cpgd_solve(&DATA, null(), TAU, KAPPA, &given, null()));
        let info = get!(cpgd_solution_inspect(solution) -> cpgd_solution_info);
        assert_same_uniqueness(&*info.uniqueness, rust.uniqueness().unwrap());

        let mut certificate = *info.certificate;
        let found = get!(cpgd_certify_unique(&DATA, null(), solution, null(), null(), &mut certificate) -> cpgd_uniqueness);
        assert_same_certificate(&certificate, &again.0);
        assert_same_uniqueness(&found, &again.1);
        cpgd_solution_free(solution);

        given.size = offset_of!(cpgd_solve_settings, unique);
        let solution = get!(cpgd_solve(&DATA, null(), TAU, KAPPA, &given, null()));
        let info = get!(cpgd_solution_inspect(solution) -> cpgd_solution_info);
        assert!(info.uniqueness.is_null() && info.certificate.is_null());
        cpgd_solution_free(solution);
    }
    Ok(())
}

#[test]
fn every_setting_of_fit_reaches_rust() -> Result<()> {
    let (names, proof) = (
        [c"größe".as_ptr(), c"a\"b".as_ptr()],
        cpgd_certify_settings {
            gap: 0.01,
            ..Default::default()
        },
    );
    let base = cpgd_fit_settings {
        columns: names.as_ptr(),
        ..Default::default()
    };
    let named = FitSettings::default().columns(vec!["größe".into(), "a\"b".into()]);

    for (given, settings) in [
        (
            cpgd_fit_settings {
                tau: 0.4,
                kappa: 0.02,
                refine: 0,
                scale_columns: 0,
                certify: &proof,
                ..base
            },
            named
                .clone()
                .tau(0.4)
                .kappa(0.02)
                .refine(false)
                .scale_columns(false)
                .certify(CertifySettings::default().gap(0.01)),
        ),
        (
            cpgd_fit_settings {
                max_components: 1,
                seed: 3,
                selection: CPGD_SELECTION_HELD_OUT,
                ..base
            },
            named
                .max_components(1)
                .seed(3)
                .selection(Selection::HeldOut),
        ),
    ] {
        let rust = fit(matrix(), Some(&WEIGHTS), &settings, &mut Control::new())?;

        unsafe {
            let fitted = get!(cpgd_fit_new(&DATA, WEIGHTS.as_ptr(), &given, null()));
            assert_eq!(take(get!(cpgd_fit_to_json(fitted))), rust.to_json());

            let (info, scaled) = (
                get!(cpgd_fit_inspect(fitted) -> cpgd_fit_info),
                rust.blasso.unwrap(),
            );
            assert_eq!(
                [info.total_weight, info.log_likelihood, info.bic, info.aic],
                [rust.total_weight, rust.log_likelihood, rust.bic, rust.aic]
            );
            assert_eq!(
                (info.warnings_len, info.path_len),
                (rust.warnings.len(), rust.path.len())
            );
            assert_eq!(from_raw_parts(info.blasso_centres, 2), scaled.centres);
            assert_eq!(from_raw_parts(info.blasso_scales, 2), scaled.scales);

            let (a, b) = (
                get!(cpgd_fit_path_step(fitted, 0) -> cpgd_path_step),
                rust.path[0],
            );
            assert_eq!(
                (a.tau, a.kappa, a.atoms, a.components, a.bic),
                (b.tau, b.kappa, b.atoms, b.components, b.bic)
            );
            cpgd_fit_free(fitted);
        }
    }
    Ok(())
}

#[test]
fn predictions_and_scores_agree_with_rust() -> Result<()> {
    let (weights, means, std_devs) = ([0.4, 0.6], [-2.0, 0.0, 2.0, 1.0], [1.0, 0.5, 2.0, 0.7]);
    let (r, other) = (
        Mixture::new(2, &weights, &means, &std_devs)?,
        Mixture::new(2, &[1.0], &[0.0; 2], &[1.0; 2])?,
    );

    unsafe {
        let m = get!(cpgd_mixture_new(
            2,
            2,
            weights.as_ptr(),
            means.as_ptr(),
            std_devs.as_ptr(),
            null()
        ));
        let json = other.to_json();
        let o = get!(cpgd_mixture_from_json(json.as_ptr().cast(), json.len()));

        let (mut labels, mut probabilities, expected) = ([9; 6], [0.0; 12], r.predict(matrix())?);
        assert_eq!(
            get!(cpgd_mixture_predict(m, &DATA, labels.as_mut_ptr(), probabilities.as_mut_ptr()) -> [6]),
            expected.log_density
        );
        assert_eq!(
            (labels.to_vec(), probabilities.to_vec()),
            (expected.labels, expected.probabilities)
        );
        assert_eq!(
            get!(cpgd_mixture_predict(m, &DATA, null_mut(), null_mut()) -> [6]),
            expected.log_density
        );
        assert_eq!(
            get!(cpgd_mixture_log_likelihood(m, &DATA, null())),
            r.log_likelihood(matrix(), None)?
        );
        assert_eq!(
            get!(cpgd_mixture_bic(m, &DATA, WEIGHTS.as_ptr())),
            r.bic(matrix(), Some(&WEIGHTS))?
        );
        assert_eq!(
            get!(cpgd_mixture_aic(m, &DATA, null())),
            r.aic(matrix(), None)?
        );
        assert_eq!(
            get!(cpgd_mixture_kl_divergence(m, o, 50, 2)),
            r.kl_divergence(&other, 50, 2)?
        );

        for (code, ground) in [
            (CPGD_GROUND_DISTANCE_SEMI, GroundDistance::Semi),
            (CPGD_GROUND_DISTANCE_FISHER_RAO, GroundDistance::FisherRao),
            (CPGD_GROUND_DISTANCE_EUCLIDEAN, GroundDistance::Euclidean),
        ] {
            assert_eq!(
                get!(cpgd_mixture_transport_cost(m, o, code)),
                r.transport_cost(&other, ground)?
            );
        }

        cpgd_mixture_free(m);
        cpgd_mixture_free(o);
    }
    Ok(())
}

#[test]
fn a_name_that_c_cannot_hold_is_refused_and_not_cut() -> Result<()> {
    let json = Mixture::new(1, &[1.0], &[0.0], &[1.0])?
        .with_columns(vec!["a\0b".into()])?
        .to_json();
    let mut mixture = null_mut();
    let code = unsafe {
        cpgd_mixture_from_json(json.as_ptr().cast(), json.len(), &mut mixture, null_mut())
    };
    assert_eq!((code, mixture), (CPGD_ERROR_TEXT, null_mut()));
    Ok(())
}

/// One Gaussian over both clusters of the rows, which two components beat.
fn broad_model() -> Mixture {
    Mixture::new(2, &[1.0], &[0.1, 0.6], &[2.0, 0.6]).unwrap()
}

/// A component on each cluster.
fn close_model() -> Mixture {
    Mixture::new(2, &[0.47, 0.53], &[-1.97, 0.0, 1.87, 1.0], &[0.4; 4]).unwrap()
}

unsafe fn c_mixture(mixture: &Mixture) -> *mut cpgd_mixture {
    let json = mixture.to_json();
    unsafe { get!(cpgd_mixture_from_json(json.as_ptr().cast(), json.len())) }
}

unsafe fn assert_same_proof(proof: *const cpgd_proof, rust: &Proof) {
    unsafe {
        assert_eq!(take(get!(cpgd_proof_to_json(proof))), rust.to_json());

        let c = get!(cpgd_proof_inspect(proof) -> cpgd_proof_info);
        let status = CStr::from_ptr(cpgd_status_name(c.status));
        assert_eq!(status.to_str(), Ok(rust.status.name()));
        assert_eq!(
            (c.same_count, c.components, c.nodes),
            (rust.same_count.into(), rust.components, rust.nodes)
        );
        assert_eq!(
            [
                c.log_likelihood,
                c.total_weight,
                c.bic_lower_bound,
                c.bic_gap
            ],
            [
                rust.log_likelihood,
                rust.total_weight,
                rust.bic_lower_bound,
                rust.bic_gap
            ]
        );
        assert_eq!(c.bic, rust.bic(rust.components, rust.log_likelihood));

        let floors = from_raw_parts(c.min_std_devs, c.min_std_devs_len);
        let counts = from_raw_parts(c.possible_components, c.possible_components_len);
        let bounds = from_raw_parts(c.log_likelihood_bounds, c.log_likelihood_bounds_len);
        assert_eq!(floors, rust.min_std_devs);
        assert_eq!(counts, rust.possible_components);
        assert_eq!(bounds, rust.log_likelihood_bounds);

        let best = from_raw_parts(c.best_log_likelihoods, c.best_log_likelihoods_len);
        let found = |&value: &f64| (!value.is_nan()).then_some(value);
        assert_eq!(
            best.iter().map(found).collect::<Vec<_>>(),
            rust.best_log_likelihoods
        );

        match &rust.better {
            Some(better) => {
                assert_eq!(take(get!(cpgd_mixture_to_json(c.better))), better.to_json())
            }
            None => assert!(c.better.is_null()),
        }
    }
}

#[test]
fn every_setting_of_prove_reaches_rust() -> Result<()> {
    let floors = [0.4, 0.35];
    let c = cpgd_prove_settings {
        min_std_devs: floors.as_ptr(),
        min_std_devs_len: 2,
        ..Default::default()
    };
    let rust = || ProveSettings::default().min_std_devs(floors.into());

    // No proof closes a gap of 1e-3 in a node or two, and `close_model` is beaten by more.
    let best = prove(
        matrix(),
        Some(&WEIGHTS),
        &close_model(),
        &rust().max_nodes(0),
        &mut Control::new(),
    )?
    .better
    .unwrap();

    for (model, given, settings, status) in [
        (broad_model(), c, rust(), Status::Refuted),
        (
            broad_model(),
            cpgd_prove_settings {
                bic_gap: 100.0,
                ..c
            },
            rust().bic_gap(100.0),
            Status::Certified,
        ),
        (
            broad_model(),
            cpgd_prove_settings {
                same_count: 1,
                min_std_devs_len: 1,
                bic_gap: 5.0,
                ..c
            },
            rust().same_count(true).min_std_devs(vec![0.4]).bic_gap(5.0),
            Status::Certified,
        ),
        (
            best.clone(),
            cpgd_prove_settings {
                bic_gap: 1e-3,
                max_nodes: 0,
                ..c
            },
            rust().bic_gap(1e-3).max_nodes(0),
            Status::BoxLimit,
        ),
        (
            best,
            cpgd_prove_settings {
                bic_gap: 1e-3,
                open_nodes: 1,
                ..c
            },
            rust().bic_gap(1e-3).open_nodes(1),
            Status::MemoryLimit,
        ),
    ] {
        let expected = prove(
            matrix(),
            Some(&WEIGHTS),
            &model,
            &settings,
            &mut Control::new(),
        )?;
        assert_eq!(expected.status, status, "{settings:?}");

        unsafe {
            let model = c_mixture(&model);
            let proof = get!(cpgd_prove(&DATA, WEIGHTS.as_ptr(), model, &given, null()));
            cpgd_mixture_free(model);
            assert_same_proof(proof, &expected);
            cpgd_proof_free(proof);
        }
    }
    Ok(())
}

#[test]
fn a_proof_with_no_settings_stops_when_its_callback_asks() -> Result<()> {
    unsafe extern "C" fn stop_proving(_: *mut c_void, stage: cpgd_stage, _: u64, _: u64) -> i32 {
        (stage == CPGD_STAGE_PROVE).into()
    }
    let control = cpgd_control {
        on_progress: Some(stop_proving),
        ..Default::default()
    };

    let mut on_progress = |progress: &Progress| match progress.stage {
        Stage::Prove => std::ops::ControlFlow::Break(()),
        _ => std::ops::ControlFlow::Continue(()),
    };
    let mut stopped = Control::new().on_progress(&mut on_progress);
    let rust = prove(
        matrix(),
        None,
        &close_model(),
        &ProveSettings::default(),
        &mut stopped,
    )?;
    assert_eq!(rust.nodes, 0);

    unsafe {
        let model = c_mixture(&close_model());
        let proof = get!(cpgd_prove(&DATA, null(), model, null(), &control));
        assert_same_proof(proof, &rust);
        cpgd_proof_free(proof);
        cpgd_mixture_free(model);
    }
    Ok(())
}

#[test]
fn a_fit_has_its_floors_and_a_proof_that_survives_its_file() -> Result<()> {
    let floors = [0.6, 0.5];
    let aim = cpgd_prove_settings {
        bic_gap: 0.5,
        ..Default::default()
    };
    let given = cpgd_fit_settings {
        prove: &aim,
        min_std_devs: floors.as_ptr(),
        min_std_devs_len: 2,
        ..Default::default()
    };

    let settings = FitSettings::default()
        .min_std_devs(floors.into())
        .prove(ProveSettings::default().bic_gap(0.5));
    let rust = fit(matrix(), Some(&WEIGHTS), &settings, &mut Control::new())?;
    let proof = rust.proof.as_ref().unwrap();
    assert_eq!(proof.min_std_devs, floors);

    unsafe {
        let fitted = get!(cpgd_fit_new(&DATA, WEIGHTS.as_ptr(), &given, null()));
        let json = take(get!(cpgd_fit_to_json(fitted)));
        assert_eq!(json, rust.to_json());

        for fit in [
            fitted,
            get!(cpgd_fit_from_json(json.as_ptr().cast(), json.len())),
        ] {
            assert_same_proof(get!(cpgd_fit_inspect(fit) -> cpgd_fit_info).proof, proof);
            cpgd_fit_free(fit);
        }
    }
    Ok(())
}

#[test]
fn a_caller_whose_structs_end_before_the_proof_gets_a_plain_fit() -> Result<()> {
    let rust = fit(matrix(), None, &FitSettings::default(), &mut Control::new())?;
    // What lies past the caller's struct would be refused, if it were read.
    let older = cpgd_fit_settings {
        size: offset_of!(cpgd_fit_settings, prove),
        prove: std::ptr::without_provenance(1),
        min_std_devs_len: 7,
        ..Default::default()
    };

    unsafe {
        let fitted = get!(cpgd_fit_new(&DATA, null(), &older, null()));
        assert_eq!(take(get!(cpgd_fit_to_json(fitted))), rust.to_json());

        let mut info = get!(cpgd_fit_inspect(fitted) -> cpgd_fit_info);
        assert!(info.proof.is_null());

        info.size = offset_of!(cpgd_fit_info, proof);
        info.proof = std::ptr::without_provenance(1);
        ok!(cpgd_fit_inspect(fitted, &mut info));
        assert_eq!(info.proof.addr(), 1);
        cpgd_fit_free(fitted);
    }
    Ok(())
}

#[test]
fn bad_settings_of_a_proof_are_refused_alone_and_in_a_fit() {
    let c = cpgd_prove_settings::default();
    let model = unsafe { c_mixture(&close_model()) };

    for (given, code, cause) in [
        (
            cpgd_prove_settings { size: 0, ..c },
            CPGD_ERROR_STRUCT_SIZE,
            "prove settings",
        ),
        (
            cpgd_prove_settings { bic_gap: 0.0, ..c },
            CPGD_ERROR_INVALID_VALUE,
            "bic_gap",
        ),
        (
            cpgd_prove_settings {
                bic_gap: f64::NAN,
                ..c
            },
            CPGD_ERROR_INVALID_VALUE,
            "bic_gap",
        ),
        (
            cpgd_prove_settings { same_count: 2, ..c },
            CPGD_ERROR_INVALID_VALUE,
            "same_count",
        ),
        (
            cpgd_prove_settings { max_nodes: -2, ..c },
            CPGD_ERROR_INVALID_VALUE,
            "max_nodes",
        ),
        (
            cpgd_prove_settings { open_nodes: 0, ..c },
            CPGD_ERROR_INVALID_VALUE,
            "open_nodes",
        ),
    ] {
        let in_a_fit = cpgd_fit_settings {
            prove: &given,
            ..Default::default()
        };
        unsafe {
            assert_refused(
                refusal!(cpgd_prove(&DATA, null(), model, &given, null())),
                code,
                cause,
            );
            assert_refused(
                refusal!(cpgd_fit_new(&DATA, null(), &in_a_fit, null())),
                code,
                cause,
            );
        }
    }
    unsafe { cpgd_mixture_free(model) };
}

#[test]
fn bad_floors_are_refused_by_a_proof_and_by_a_fit() {
    let floors = [0.5, 0.5, 0.5, 0.0];
    let model = unsafe { c_mixture(&close_model()) };

    for (min_std_devs, min_std_devs_len, code) in [
        (null(), 2, CPGD_ERROR_POINTER),
        (floors.as_ptr(), 0, CPGD_ERROR_WRONG_LENGTH),
        (floors.as_ptr(), 3, CPGD_ERROR_WRONG_LENGTH),
        (floors.as_ptr(), usize::MAX, CPGD_ERROR_TOO_LARGE),
        (floors[2..].as_ptr(), 2, CPGD_ERROR_INVALID_VALUE),
    ] {
        let aim = cpgd_prove_settings {
            min_std_devs,
            min_std_devs_len,
            ..Default::default()
        };
        let settings = cpgd_fit_settings {
            min_std_devs,
            min_std_devs_len,
            ..Default::default()
        };

        let by_proof = unsafe { refusal!(cpgd_prove(&DATA, null(), model, &aim, null())) };
        let by_fit = unsafe { refusal!(cpgd_fit_new(&DATA, null(), &settings, null())) };
        assert_refused(by_proof, code, "min_std_devs");
        assert_refused(by_fit, code, "min_std_devs");
    }
    unsafe { cpgd_mixture_free(model) };
}

#[test]
fn a_missing_model_or_proof_and_a_model_of_other_columns_are_refused() -> Result<()> {
    unsafe {
        let missing = refusal!(cpgd_prove(&DATA, null(), null(), null(), null()));
        assert_refused(missing, CPGD_ERROR_POINTER, "model");

        let narrow = c_mixture(&Mixture::new(1, &[1.0], &[0.0], &[1.0])?);
        let mismatched = refusal!(cpgd_prove(&DATA, null(), narrow, null(), null()));
        assert_refused(mismatched, CPGD_ERROR_WRONG_LENGTH, "a row of the data");
        cpgd_mixture_free(narrow);

        assert_refused(
            refusal!(cpgd_proof_to_json(null())),
            CPGD_ERROR_POINTER,
            "proof",
        );
        cpgd_proof_free(null_mut());
    }
    Ok(())
}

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

/// Blocks of four of `ROWS`, with their weights. A block that is `spoiled` has a NaN in its second row.
struct Blocks {
    spoiled: Option<usize>,
    code: i32,
    sums: usize,
}

unsafe extern "C" fn next_block(
    user: *mut c_void,
    index: usize,
    block: *mut cpgd_matrix,
    weights: *mut *const f64,
) -> i32 {
    static SPOILED: [f64; 8] = [0.0, 1.0, f64::NAN, 2.0, 0.5, 0.1, 0.2, 0.3];
    let (blocks, block) = unsafe { (&*user.cast::<Blocks>(), &mut *block) };
    let start = WEIGHTS.len().min(4 * index);
    block.rows = (WEIGHTS.len() - start).min(4);
    block.data = if blocks.spoiled == Some(index) {
        SPOILED.as_ptr()
    } else {
        ROWS[2 * start..].as_ptr()
    };
    unsafe { *weights = WEIGHTS[start..].as_ptr() };
    blocks.code
}

unsafe extern "C" fn count_sums(user: *mut c_void, _: *mut f64, _: usize) -> i32 {
    unsafe { (*user.cast::<Blocks>()).sums += 1 };
    0
}

#[test]
fn a_source_gives_the_fit_of_its_rows_and_names_its_faults() -> Result<()> {
    let blocks = Box::into_raw(Box::new(Blocks {
        spoiled: None,
        code: 0,
        sums: 0,
    }));
    let source = cpgd_source {
        user: blocks.cast(),
        columns: 2,
        block: Some(next_block),
        sum: Some(count_sums),
        ..Default::default()
    };
    let expected = fit(
        matrix(),
        Some(&WEIGHTS),
        &FitSettings::default(),
        &mut Control::new(),
    )?;

    unsafe {
        let fitted: *mut cpgd_fit = get!(cpgd_fit_stream(&source, null(), null()));
        assert_eq!(take(get!(cpgd_fit_to_json(fitted))), expected.to_json());
        cpgd_fit_free(fitted);

        (*blocks).spoiled = Some(1);
        let refusal = refusal!(cpgd_fit_stream(&source, null(), null()));
        assert_refused(refusal, CPGD_ERROR_INVALID_CELL, "row 5, column 0");
        let missing = cpgd_fit_settings {
            missing: 1,
            ..Default::default()
        };
        cpgd_fit_free(get!(cpgd_fit_stream(&source, &missing, null())));

        (*blocks).code = 9;
        let refusal = refusal!(cpgd_fit_stream(&source, null(), null()));
        assert_refused(refusal, CPGD_ERROR_SOURCE, "code 9");

        // Even a rank whose arguments are refused comes to the others' first sum.
        (*blocks).sums = 0;
        let lacking = cpgd_source {
            block: None,
            ..source
        };
        let refusal = refusal!(cpgd_fit_stream(&lacking, null(), null()));
        assert_refused(refusal, CPGD_ERROR_POINTER, "source.block");
        assert_eq!(Box::from_raw(blocks).sums, 1);
    }
    Ok(())
}
