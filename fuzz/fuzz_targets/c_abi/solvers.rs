//! The calls of the solvers.

use crate::{Handles, host::Host};
use cpgd_capi::*;
use std::ptr::null;

pub unsafe fn step(h: &mut Host, s: &mut Handles) -> bool {
    let (p, d) = (s.problem, h.dimension());
    unsafe {
        match h.byte() % 14 {
            0 => {
                let settings = cpgd_solver_settings {
                    size: 0,
                    max_particles: h.limit(8),
                    tolerance: h.setting(),
                    max_iterations: h.limit(30),
                    seed: h.byte().into(),
                };
                let settings = h.sized(settings);
                let (m, n) = h.memory(|len, e| cpgd_solver_memory_len(p, settings, len, e));
                call!(
                    h,
                    cpgd_solver_init(p, settings, m, n, h.maybe(&mut s.solver))
                )
            }
            1 => call!(h, cpgd_solver_warm_start(s.solver, h.measure())),
            2 => call!(h, cpgd_solver_step(s.solver, h.one(0))),
            3 => call!(h, cpgd_solver_run(s.solver, h.control(), h.one(0))),
            4 => call!(h, cpgd_solver_inspect(s.solver, h.result())),
            5 => {
                let proof = h.proof();
                let (w, n) =
                    h.memory(|len, e| cpgd_problem_certify_workspace_len(p, proof, 2, len, e));
                call!(
                    h,
                    cpgd_solver_run_certified(s.solver, proof, h.control(), w, n, h.result())
                )
            }
            6 => {
                let inner_domain = if h.byte() < 128 { null() } else { h.domain() };
                let settings = cpgd_descent_settings {
                    size: 0,
                    alpha: h.setting(),
                    beta: h.setting(),
                    inner_domain,
                    epsilon: h.setting(),
                    tolerance: h.setting(),
                    max_iterations: h.limit(30),
                };
                let (mu, len) = h.measure_of(d);
                let (m, n) = h.memory(|out, e| cpgd_descent_memory_len(p, len, out, e));
                call!(
                    h,
                    cpgd_descent_init(
                        p,
                        h.constant(7),
                        h.sized(settings),
                        mu,
                        m,
                        n,
                        h.maybe(&mut s.descent)
                    )
                )
            }
            7 => call!(h, cpgd_descent_warm_start(s.descent, h.measure())),
            8 => call!(h, cpgd_descent_step(s.descent, h.one(0))),
            9 => call!(h, cpgd_descent_run(s.descent, h.control(), h.one(0))),
            10 => call!(h, cpgd_descent_inspect(s.descent, h.result())),
            11 => {
                let atoms = h.count(8);
                let (m, n) = h.memory(|len, e| cpgd_cesaro_average_memory_len(d, atoms, len, e));
                call!(
                    h,
                    cpgd_cesaro_average_init(d, atoms, m, n, h.maybe(&mut s.average))
                )
            }
            12 => call!(h, cpgd_cesaro_average_push(s.average, h.measure())),
            _ => call!(
                h,
                cpgd_cesaro_average_measure(s.average, h.one(std::mem::zeroed()))
            ),
        }
    }
}
