//! Proofs of the likelihood.

use crate::common::*;
use crate::take;
use cpgd::*;
use cpgd_capi::*;
use std::ffi::{CStr, c_void};
use std::mem::offset_of;
use std::ptr::{null, null_mut};
use std::slice::from_raw_parts;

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
        match &rust.below_floor {
            Some(below) => {
                let mixture = take(get!(cpgd_mixture_to_json(c.below_floor)));
                assert_eq!(mixture, below.mixture.to_json());
                assert_eq!(c.below_floor_log_likelihood, below.log_likelihood);
            }
            None => assert!(c.below_floor.is_null()),
        }

        let codes = from_raw_parts(c.warning_codes, c.warnings_len).iter();
        let codes = codes.map(|&code| CStr::from_ptr(code).to_str().unwrap());
        assert_eq!(codes.collect::<Vec<_>>(), rust.warning_codes);
    }
}

#[test]
fn a_tree_can_run_out_of_room_and_a_narrow_peak_is_reported() -> Result<()> {
    let truth = Mixture::new(
        1,
        &[0.47, 0.47, 0.06],
        &[-1.6, 1.6, 5.0],
        &[1.0, 1.0, 0.002],
    )?;
    let rows: Vec<f64> = truth.sample(1).take(400).flat_map(|(_, row)| row).collect();
    let matrix = Matrix::row_major(&rows, 400, 1)?;
    let wide = FitSettings::default().min_std_devs(vec![0.4]);
    let model = fit(matrix, None, &wide, &mut Control::new())?.mixture;

    let settings = ProveSettings::default()
        .min_std_devs(vec![0.4])
        .open_nodes(1);
    let expected = prove(matrix, None, &model, &settings, &mut Control::new())?;
    assert_eq!(expected.status, Status::MemoryLimit);
    assert!(expected.below_floor.is_some());

    let data = cpgd_matrix {
        data: rows.as_ptr(),
        rows: 400,
        columns: 1,
        row_stride: 1,
        column_stride: 1,
    };
    let given = cpgd_prove_settings {
        min_std_devs: &0.4,
        min_std_devs_len: 1,
        open_nodes: 1,
        ..Default::default()
    };
    unsafe {
        let model = c_mixture(&model);
        let proof = get!(cpgd_prove(&data, null(), model, &given, null()));
        assert_same_proof(proof, &expected);
        cpgd_mixture_free(model);
        cpgd_proof_free(proof);
    }
    Ok(())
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

    // `close_model` is beaten by more than a gap of 1e-3.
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
                fitted_weight: 99.0,
                ..c
            },
            rust().fitted_weight(99.0),
            Status::Certified,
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
