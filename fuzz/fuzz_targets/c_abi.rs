//! Any sequence of C calls ends without a panic or a stray access, reports its errors, and writes its
//! outputs only on success.
#![no_main]

use cpgd_capi::*;
use host::Host;
use std::ffi::c_void;
use std::ptr::null_mut;

macro_rules! call {
    ($h:ident, $f:ident($($argument:expr),*)) => {{
        let mut error: cpgd_error = std::mem::zeroed();
        let code = $f($($argument,)* &mut error);
        $h.judge(stringify!($f), code, &error)
    }};
}

#[path = "c_abi/geometry.rs"]
mod geometry;
#[path = "c_abi/host.rs"]
mod host;
#[path = "c_abi/owned.rs"]
mod owned;
#[path = "c_abi/proof.rs"]
mod proof;
#[path = "c_abi/solvers.rs"]
mod solvers;

struct Handles {
    y: *mut cpgd_observation,
    problem: *mut cpgd_problem,
    solver: *mut cpgd_solver,
    descent: *mut cpgd_descent,
    average: *mut cpgd_cesaro_average,
}

/// `user` holds d, the value of every entry, the error bound, and the code to return.
unsafe extern "C" fn data_term(
    user: *mut c_void,
    _: *const f64,
    order: i32,
    jet: *mut f64,
    errors: *mut f64,
) -> i32 {
    unsafe {
        let [d, value, bound, code] = *user.cast::<[f64; 4]>();
        std::slice::from_raw_parts_mut(jet, jet_len(d as usize, order)).fill(value);
        errors.cast::<[f64; 3]>().write([bound; 3]);
        code as i32
    }
}

unsafe extern "C" fn norm_squared(user: *mut c_void, enclosure: *mut cpgd_interval) -> i32 {
    unsafe {
        let [_, value, bound, code] = *user.cast::<[f64; 4]>();
        enclosure.write(cpgd_interval {
            lower: value,
            upper: value + bound,
        });
        code as i32
    }
}

unsafe extern "C" fn suggest_mean(user: *mut c_void, _: f64, mean: *mut f64) -> i32 {
    unsafe {
        let [d, _, bound, _] = *user.cast::<[f64; 4]>();
        std::slice::from_raw_parts_mut(mean, d as usize).fill(bound);
    }
    0
}

fn jet_len(d: usize, order: i32) -> usize {
    (0..=order.clamp(0, 2) as u32).map(|j| (2 * d).pow(j)).sum()
}

unsafe fn set_up(h: &mut Host, s: &mut Handles) -> bool {
    let len = cpgd_observation_memory_len();
    let (tau, d, m, n) = (h.number(), h.dimension(), h.room(&[len], 0.0), h.size(len));
    unsafe {
        let kind = h.byte() % 4;
        if kind < 2 {
            let (data, weights, _) = h.matrix();
            call!(
                h,
                cpgd_sample_init(data, weights, tau, m, n, h.maybe(&mut s.y))
            );
        } else if kind == 2 {
            call!(
                h,
                cpgd_exact_mixture_init(h.measure_of(d).0, tau, m, n, h.maybe(&mut s.y))
            );
        } else {
            let state = [d as f64, h.number(), h.number(), f64::from(h.slips())];
            let callbacks = cpgd_callbacks {
                size: 0,
                user: h.keep(vec![state]).cast(),
                data_term: (!h.slips()).then_some(data_term),
                norm_squared: (!h.slips()).then_some(norm_squared),
                suggest_mean: (!h.slips()).then_some(suggest_mean),
                thread_safe: h.constant(2),
            };
            h.has_callbacks = true;
            call!(
                h,
                cpgd_observation_init(h.sized(callbacks), d, tau, m, n, h.maybe(&mut s.y))
            );
        }
        if kind == 1 {
            let (m, n) = h.memory(|len, e| cpgd_compressed_sample_memory_len(s.y, len, e));
            call!(
                h,
                cpgd_compressed_sample_init(s.y, h.control(), m, n, h.maybe(&mut s.y))
            );
        }
        let (m, n) = h.memory(|len, e| cpgd_problem_memory_len(s.y, len, e));
        call!(
            h,
            cpgd_problem_init(
                s.y,
                h.number() / 16.0,
                h.domain(),
                m,
                n,
                h.maybe(&mut s.problem)
            )
        )
    }
}

unsafe fn evaluate(h: &mut Host, s: &Handles) -> bool {
    let p = if h.slips() { s.y.cast() } else { s.problem };
    let (d, count, order, mu) = (h.d, h.count(3), h.constant(3), h.measure());
    let (points, x) = (h.input(&[2, d, count]), h.input(&[2, d]));
    unsafe {
        let (w, n) = h.memory(|len, e| cpgd_problem_workspace_len(p, len, e));
        match h.byte() % 18 {
            0 => call!(h, cpgd_problem_objective(p, mu, w, n, h.output(&[]))),
            1 => call!(
                h,
                cpgd_problem_relative_objective(p, mu, w, n, h.output(&[]))
            ),
            2 => call!(
                h,
                cpgd_problem_first_variation(p, mu, points, count, w, n, h.output(&[count]))
            ),
            3 => call!(
                h,
                cpgd_problem_dual_certificate(p, mu, points, count, w, n, h.output(&[count]))
            ),
            4 => call!(
                h,
                cpgd_problem_gradient(
                    p,
                    mu,
                    h.constant(2),
                    points,
                    count,
                    w,
                    n,
                    h.output(&[2, d, count])
                )
            ),
            5 => call!(
                h,
                cpgd_problem_hessian(
                    p,
                    mu,
                    h.constant(2),
                    points,
                    count,
                    w,
                    n,
                    h.output(&[4, d, d, count])
                )
            ),
            6 => call!(h, cpgd_problem_with_norm(p, h.control(), w, n, h.one(0))),
            7 => call!(h, cpgd_problem_step_limits(p, mu, h.result())),
            8 => call!(h, cpgd_problem_a_priori_step_limits(p, mu, h.result())),
            9 => call!(
                h,
                cpgd_problem_domain_step_limit(p, h.domain(), h.number(), h.output(&[]))
            ),
            10 => call!(h, cpgd_problem_enclose(p, mu, w, n, h.result())),
            11 => call!(
                h,
                cpgd_problem_enclose_first_variation(
                    p,
                    mu,
                    x,
                    order,
                    w,
                    n,
                    h.output(&[2, jet_len(d, order)]).cast()
                )
            ),
            12 => call!(
                h,
                cpgd_problem_duality_gap(p, mu, h.constant(3), h.number(), w, n, h.result())
            ),
            13 => {
                let (mu, atoms) = h.measure_of(d);
                let (w, n) =
                    h.memory(|len, e| cpgd_problem_diagnostics_workspace_len(p, atoms, len, e));
                call!(
                    h,
                    cpgd_problem_diagnostics(p, mu, w, n, h.output(&[atoms]), h.result())
                )
            }
            14 => {
                let proof = h.proof();
                let (w, n) =
                    h.memory(|len, e| cpgd_problem_certify_workspace_len(p, proof, count, len, e));
                call!(
                    h,
                    cpgd_problem_certify(
                        p,
                        mu,
                        proof,
                        h.control(),
                        w,
                        n,
                        h.output(&[2, d]),
                        h.result()
                    )
                )
            }
            15 => call!(
                h,
                cpgd_sample_bounding_box(s.y, h.output(&[d]), h.output(&[d]))
            ),
            16 => call!(
                h,
                cpgd_observation_norm_squared(s.y, h.control(), w, n, h.output(&[2]).cast())
            ),
            // The jet and its bounds are a callback's own, so they may be NaN.
            _ => call!(
                h,
                cpgd_observation_data_term(
                    s.y,
                    x,
                    order,
                    w,
                    n,
                    h.room(&[jet_len(d, order)], 0.0),
                    h.room(&[3], 0.0)
                )
            ),
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let h = &mut Host::new(bytes);
    let s = &mut Handles {
        y: null_mut(),
        problem: null_mut(),
        solver: null_mut(),
        descent: null_mut(),
        average: null_mut(),
    };
    unsafe {
        set_up(h, s);
        for _ in 0..12 {
            match h.byte() % 9 {
                _ if h.bytes.is_empty() => break,
                0 => geometry::geometry(h),
                1 | 2 => evaluate(h, s),
                3 => owned::owned(h),
                4 => proof::likelihood_bound(h),
                _ => solvers::step(h, s),
            };
        }
    }
});
