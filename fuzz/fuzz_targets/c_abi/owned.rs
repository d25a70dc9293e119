//! The calls that allocate.

use crate::host::Host;
use crate::proof;
use cpgd_capi::*;
use std::ffi::{CStr, c_char};
use std::ptr::{null, null_mut};

/// The text of a file, perhaps cut short or with a byte changed. It releases `json`.
unsafe fn damaged(h: &mut Host, json: *mut c_char) -> (*const c_char, usize) {
    let mut text = unsafe { CStr::from_ptr(json) }.to_bytes().to_vec();
    unsafe { cpgd_string_free(json) };
    if h.slips() {
        let at = h.bytes.choose_index(text.len()).unwrap_or(0);
        text[at] = h.byte();
    }
    let len = text.len();
    (h.keep(text).cast(), h.size(len))
}

/// A model with learned axes and a group, unless its file is damaged.
unsafe fn tilted(h: &mut Host) -> *mut cpgd_mixture {
    let mut text = include_bytes!("../../seeds/json/axes.json").to_vec();
    if h.slips() {
        let at = h.bytes.choose_index(text.len()).unwrap_or(0);
        text[at] = h.byte();
    }
    let mut mixture = null_mut();
    unsafe {
        call!(
            h,
            cpgd_mixture_from_json(text.as_ptr().cast(), text.len(), &mut mixture)
        )
    };
    mixture
}

/// Predicts with any settings, and reads the covariances.
unsafe fn use_groups_and_axes(
    h: &mut Host,
    mixture: *const cpgd_mixture,
    info: &cpgd_mixture_info,
) {
    let (data, _, rows) = h.matrix();
    // Whole, since the length of an output depends on `groups`.
    let settings = cpgd_predict_settings {
        size: h.size(size_of::<cpgd_predict_settings>()),
        groups: h.constant(2),
        missing: h.constant(2),
    };
    let classes = if settings.groups == 1 {
        info.group_count
    } else {
        info.components
    };
    let entries = [info.components, info.dimension, info.dimension];

    unsafe {
        call!(
            h,
            cpgd_mixture_predict_with(
                mixture,
                data,
                &settings,
                h.room(&[rows], 0),
                h.output(&[rows, classes]),
                h.output(&[rows])
            )
        );
        call!(h, cpgd_mixture_covariances(mixture, h.output(&entries)));
        call!(h, cpgd_mixture_inspect(mixture, h.result()));
    }
}

pub unsafe fn owned(h: &mut Host) -> bool {
    let (mut fit, mut solution, mut mixture, mut json) =
        (null_mut(), null_mut(), null_mut(), null_mut());
    let ((data, weights, rows), d, certify) = (
        h.matrix(),
        h.d,
        if h.byte() < 200 { null() } else { h.proof() },
    );
    let name = [c"a".as_ptr(), c"\xff".as_ptr(), null(), c"".as_ptr()]
        [h.byte().saturating_sub(252) as usize];
    let columns = h.room(&[d], name);
    unsafe {
        match h.byte() % 5 {
            0 => {
                let (min_std_devs, min_std_devs_len) = proof::floors(h);
                let prove = if h.byte() < 200 {
                    null()
                } else {
                    proof::prove_settings(h)
                };
                let start = if h.byte() < 224 {
                    null_mut()
                } else {
                    tilted(h)
                };
                let first_count = h.rare_limit(2);
                let last_count = if first_count < 0 && !h.slips() {
                    first_count
                } else {
                    h.limit(4)
                };
                let settings = cpgd_fit_settings {
                    size: 0,
                    max_components: h.limit(4),
                    seed: h.byte().into(),
                    tau: h.setting(),
                    kappa: h.setting(),
                    selection: h.constant(2),
                    refine: h.constant(2),
                    scale_columns: h.constant(2),
                    certify,
                    columns,
                    prove,
                    min_std_devs,
                    min_std_devs_len,
                    components: h.rare_limit(4),
                    first_count,
                    last_count,
                    start,
                    decorrelate: h.rare_flag(),
                    sampling_weights: h.rare_flag(),
                    intervals: h.rare_flag(),
                    missing: h.constant(2),
                };
                call!(
                    h,
                    cpgd_fit_new(
                        data,
                        weights,
                        h.sized(settings),
                        h.control(),
                        h.maybe(&mut fit)
                    )
                );
                cpgd_mixture_free(start);
                call!(h, cpgd_fit_inspect(fit, h.result()));
                proof::read_proof_of_fit(h, fit);
                call!(h, cpgd_fit_path_step(fit, h.count(4), h.result()));
                if call!(h, cpgd_fit_to_json(fit, h.maybe(&mut json))) {
                    let ((text, len), mut again) = (damaged(h, json), null_mut());
                    call!(h, cpgd_fit_from_json(text, len, &mut again));
                    call!(h, cpgd_mixture_from_json(text, len, &mut mixture));
                    proof::read_proof_of_fit(h, again);
                    cpgd_fit_free(again);
                }
            }
            1 => {
                let algorithm = h.constant(8).wrapping_sub(1);
                let settings = cpgd_solve_settings {
                    size: 0,
                    u_min: h.setting(),
                    u_max: h.setting(),
                    algorithm,
                    particles: h.limit(8),
                    alpha: h.setting(),
                    beta: h.setting(),
                    max_iterations: h.limit(30),
                    certify,
                    seed: h.byte().into(),
                    unique: h.constant(2),
                    t_min: core::ptr::null(),
                    t_max: core::ptr::null(),
                };
                call!(
                    h,
                    cpgd_solve(
                        data,
                        weights,
                        h.number(),
                        h.number() / 16.0,
                        h.sized(settings),
                        h.control(),
                        h.maybe(&mut solution)
                    )
                );
            }
            2 => {
                _ = call!(
                    h,
                    cpgd_solution_new(
                        h.number(),
                        h.number(),
                        h.domain(),
                        h.measure(),
                        h.maybe(&mut solution)
                    )
                )
            }
            3 => mixture = tilted(h),
            _ => {
                let (k, d) = (h.count(3), h.dimension());
                let shares = if h.slips() {
                    h.input(&[k])
                } else {
                    h.room(&[k], 1.0 / k as f64)
                };
                call!(
                    h,
                    cpgd_mixture_new(
                        d,
                        k,
                        shares,
                        h.input(&[k, d]),
                        h.input(&[k, d]),
                        columns,
                        h.maybe(&mut mixture)
                    )
                );
            }
        }
        if call!(h, cpgd_solution_to_json(solution, h.maybe(&mut json))) {
            let ((text, len), mut again) = (damaged(h, json), null_mut());
            call!(h, cpgd_solution_from_json(text, len, &mut again));
            call!(h, cpgd_solution_inspect(again, h.result()));
            call!(
                h,
                cpgd_certify(data, weights, again, h.proof(), h.control(), h.result())
            );
            call!(h, cpgd_mixture_from_solution(again, &mut mixture));
            cpgd_solution_free(again);
        }
        let mut info = cpgd_mixture_info {
            size: size_of::<cpgd_mixture_info>(),
            ..std::mem::zeroed()
        };
        call!(h, cpgd_mixture_inspect(mixture, &mut info));
        use_groups_and_axes(h, mixture, &info);
        let count = h.count(5);
        call!(
            h,
            cpgd_mixture_predict(
                mixture,
                data,
                h.room(&[rows], 0),
                h.output(&[rows, info.components]),
                h.output(&[rows])
            )
        );
        call!(
            h,
            cpgd_mixture_sample(
                mixture,
                count,
                1,
                h.room(&[count], 0),
                h.output(&[count, info.dimension])
            )
        );
        for score in [
            cpgd_mixture_log_likelihood,
            cpgd_mixture_bic,
            cpgd_mixture_aic,
        ] {
            call!(h, score(mixture, data, weights, h.output(&[])));
        }
        call!(
            h,
            cpgd_mixture_transport_cost(mixture, h.maybe(mixture), h.constant(3), h.output(&[]))
        );
        call!(
            h,
            cpgd_mixture_kl_divergence(mixture, h.maybe(mixture), count, 1, h.output(&[]))
        );
        if h.byte() >= 128 {
            proof::prove(h, data, weights, mixture);
        }
        cpgd_fit_free(fit);
        cpgd_solution_free(solution);
        cpgd_mixture_free(mixture);
    }
    true
}
