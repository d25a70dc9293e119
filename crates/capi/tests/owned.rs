//! Each function that allocates gives the bits of the Rust call that it stands for.
#![cfg(feature = "std")]

mod common;

use common::*;
use cpgd::*;
use cpgd_capi::*;
use std::ffi::{CStr, c_char};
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
