//! Fits, and the control that stops them.

use crate::common::*;
use crate::take;
use cpgd::*;
use cpgd_capi::*;
use std::mem::offset_of;
use std::ptr::null;
use std::slice::from_raw_parts;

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
fn a_zeroed_control_is_refused_but_a_limit_of_0_seconds_that_is_meant_is_kept() {
    let zeroed = cpgd_control {
        size: size_of::<cpgd_control>(),
        threads: 2,
        ..unsafe { std::mem::zeroed() }
    };
    let of_older_header = cpgd_control {
        size: offset_of!(cpgd_control, allow_zero_time),
        ..zeroed
    };
    let meant = cpgd_control {
        time_limit: 0.0,
        ..Default::default()
    };

    unsafe {
        let refusal = refusal!(cpgd_fit_new(&DATA, null(), null(), &zeroed));
        assert_refused(refusal, CPGD_ERROR_INVALID_VALUE, "cpgd_control_init");

        for control in [of_older_header, meant] {
            let fit = get!(cpgd_fit_new(&DATA, null(), null(), &control));
            let info = get!(cpgd_fit_inspect(fit) -> cpgd_fit_info);
            assert_eq!(info.status, CPGD_STATUS_TIME_LIMIT);
            cpgd_fit_free(fit);
        }
    }
}
