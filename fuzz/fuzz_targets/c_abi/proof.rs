//! The calls that bound the likelihood.

use crate::host::Host;
use cpgd_capi::*;
use std::ptr::{null, null_mut};

pub unsafe fn likelihood_bound(h: &mut Host) -> bool {
    let (data, weights, rows) = h.matrix();
    let settings = cpgd_likelihood_bound_settings {
        size: 0,
        loss: h.setting(),
        max_controls: h.limit(16),
        missing: h.constant(2),
    };
    let settings = h.sized(settings);

    // Arbitrary corners are mostly out of order, and equal ones never are.
    let count = h.count(3);
    let shape = [4, h.d, count];
    let cells = if h.byte() < 128 {
        let value = h.number();
        h.room(&shape, value)
    } else {
        h.input(&shape)
    };
    let guess = h.input(&[rows]);

    unsafe {
        let (workspace, len) = h.memory(|len, error| {
            cpgd_likelihood_bound_workspace_len(data, weights, settings, len, error)
        });
        call!(
            h,
            cpgd_likelihood_bound(
                data,
                weights,
                settings,
                cells,
                count,
                guess,
                workspace,
                len,
                h.output(&[])
            )
        )
    }
}

/// No floors, or some number of them that may not suit the columns.
pub fn floors(h: &mut Host) -> (*const f64, usize) {
    if h.byte() < 128 {
        return (null(), h.size(0));
    }
    let len = h.count(3);
    (h.input(&[len]), len)
}

pub fn prove_settings(h: &mut Host) -> *const cpgd_prove_settings {
    let (min_std_devs, min_std_devs_len) = floors(h);
    let settings = cpgd_prove_settings {
        size: 0,
        bic_gap: h.setting(),
        min_std_devs,
        min_std_devs_len,
        same_count: h.constant(2),
        max_nodes: h.limit(8),
        open_nodes: h.limit(8),
        sampling_weights: h.rare_flag(),
        missing: h.constant(2),
        fitted_weight: h.setting(),
        evidence: h.constant(2),
    };
    h.sized(settings)
}

pub unsafe fn prove(
    h: &mut Host,
    data: *const cpgd_matrix,
    weights: *const f64,
    model: *const cpgd_mixture,
) {
    let settings = prove_settings(h);
    let mut proof = null_mut();
    unsafe {
        call!(
            h,
            cpgd_prove(
                data,
                weights,
                model,
                settings,
                h.control(),
                h.maybe(&mut proof)
            )
        );
        read_proof(h, proof);
        cpgd_proof_free(proof);
    }
}

pub unsafe fn read_proof_of_fit(h: &mut Host, fit: *const cpgd_fit) {
    unsafe {
        let mut info = cpgd_fit_info {
            size: size_of::<cpgd_fit_info>(),
            ..std::mem::zeroed()
        };
        call!(h, cpgd_fit_inspect(fit, &mut info));
        read_proof(h, info.proof);
    }
}

/// Follows every pointer of a proof, which may be NULL.
unsafe fn read_proof(h: &mut Host, proof: *const cpgd_proof) {
    unsafe {
        let mut json = null_mut();
        call!(h, cpgd_proof_to_json(proof, h.maybe(&mut json)));
        cpgd_string_free(json);
        call!(h, cpgd_proof_inspect(proof, h.result()));
        call!(h, cpgd_proof_least_bic(proof, h.count(4), h.output(&[])));

        let mut info = cpgd_proof_info {
            size: size_of::<cpgd_proof_info>(),
            ..std::mem::zeroed()
        };
        if !call!(h, cpgd_proof_inspect(proof, &mut info)) {
            return;
        }
        call!(h, cpgd_mixture_inspect(info.better, h.result()));

        let numbers = std::slice::from_raw_parts::<f64>;
        let floors = numbers(info.min_std_devs, info.min_std_devs_len);
        let bounds = numbers(info.log_likelihood_bounds, info.log_likelihood_bounds_len);
        let best = numbers(info.best_log_likelihoods, info.best_log_likelihoods_len);
        assert!(floors.iter().chain(bounds).all(|value| value.is_finite()));
        assert!(!best.iter().any(|value| value.is_infinite()));
        assert_eq!(best.len() + 1, bounds.len());

        // A damaged file may hold any counts, so these are only read.
        let counts =
            std::slice::from_raw_parts(info.possible_components, info.possible_components_len);
        std::hint::black_box(counts.iter().max());
    }
}
