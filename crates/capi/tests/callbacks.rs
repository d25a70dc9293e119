//! A caller's observation: when it is certified, and on which threads it runs.

mod common;

use common::*;
use cpgd::{Control, Observation, Order};
use cpgd_capi::*;
use std::collections::HashSet;
use std::ffi::c_void;
use std::ptr::{null, null_mut};
use std::sync::Mutex;
use std::thread::{self, ThreadId};

#[derive(Default)]
struct Host {
    states_bounds: bool,
    writes_nothing: bool,
    code: i32,
    /// Gives up the core until a second thread has called, so that a busy machine cannot starve it.
    waits_for_company: bool,
    threads: Mutex<HashSet<ThreadId>>,
}

unsafe extern "C" fn data_term(
    user: *mut c_void,
    x: *const f64,
    order: cpgd_order,
    jet: *mut f64,
    errors: *mut f64,
) -> i32 {
    let (sample, order) = (
        rust_sample(),
        [Order::Value, Order::Gradient, Order::Hessian][order as usize],
    );
    unsafe {
        let host = &*user.cast::<Host>();
        host.threads.lock().unwrap().insert(thread::current().id());
        if host.waits_for_company && host.threads.lock().unwrap().len() == 1 {
            thread::sleep(std::time::Duration::from_millis(1));
        }

        if !host.writes_nothing {
            let (x, jet) = (
                std::slice::from_raw_parts(x, 4),
                std::slice::from_raw_parts_mut(jet, order.jet_len(2)),
            );
            let bounds = sample
                .data_term(x, order, jet, &mut vec![0.0; sample.scratch_len()])
                .unwrap();
            if host.states_bounds {
                errors.cast::<[f64; 3]>().write(bounds);
            }
        }
        host.code
    }
}

unsafe extern "C" fn norm_squared(_: *mut c_void, enclosure: *mut cpgd_interval) -> i32 {
    let sample = rust_sample();
    let norm = sample
        .norm_squared(&mut Control::new(), &mut vec![0.0; sample.scratch_len()])
        .unwrap();
    unsafe { enclosure.write(norm.into()) };
    0
}

fn problem(host: &Host, norm_squared: cpgd_norm_squared_fn, thread_safe: i32) -> *mut cpgd_problem {
    let user = std::ptr::from_ref(host).cast_mut().cast();
    let callbacks = cpgd_callbacks {
        user,
        data_term: Some(data_term),
        norm_squared,
        thread_safe,
        ..Default::default()
    };
    let len = cpgd_observation_memory_len();
    unsafe {
        c_problem(get!(cpgd_observation_init(
            &callbacks,
            2,
            TAU,
            memory(len),
            len
        )))
    }
}

#[test]
fn stated_bounds_enclose_the_optimum_of_the_sample_on_the_calling_thread() {
    let host = Host {
        states_bounds: true,
        ..Host::default()
    };
    let ours = unsafe { c_certified(problem(&host, Some(norm_squared), 0), 4) }.unwrap();
    let direct = unsafe { c_certified(c_problem(c_sample()), 1) }.unwrap();
    assert_eq!(
        (ours.status, direct.status),
        (CPGD_STATUS_CERTIFIED, CPGD_STATUS_CERTIFIED)
    );
    assert!(ours.lower_bound <= direct.upper_bound && direct.lower_bound <= ours.upper_bound);
    assert_eq!(
        *host.threads.lock().unwrap(),
        HashSet::from([thread::current().id()])
    );
}

#[cfg(feature = "std")]
#[test]
fn thread_safe_callbacks_run_on_other_threads() {
    let host = Host {
        states_bounds: true,
        waits_for_company: true,
        ..Host::default()
    };
    unsafe { c_certified(problem(&host, Some(norm_squared), 1), 4) }.unwrap();
    assert!(host.threads.lock().unwrap().len() > 1);
}

#[test]
fn without_bounds_it_solves_and_is_not_certified() {
    for (states_bounds, norm) in [(false, Some(norm_squared as _)), (true, None)] {
        let host = Host {
            states_bounds,
            ..Host::default()
        };
        unsafe {
            let p = problem(&host, norm, 0);
            let len = get!(cpgd_solver_memory_len(p, null()));
            let solver = get!(cpgd_solver_init(p, null(), memory(len), len));
            assert_eq!(get!(cpgd_solver_run(solver, null())), CPGD_STATUS_CONVERGED);
            assert_eq!(c_certified(p, 1).err(), Some(CPGD_ERROR_NO_ERROR_BOUNDS));
        }
    }
}

#[test]
fn a_callback_that_fails_or_writes_nothing_is_an_error() {
    for (host, expected) in [
        (
            Host {
                code: 7,
                ..Host::default()
            },
            CPGD_ERROR_OBSERVATION,
        ),
        (
            Host {
                writes_nothing: true,
                ..Host::default()
            },
            CPGD_ERROR_INVALID_VALUE,
        ),
    ] {
        let (p, mut value) = (problem(&host, None, 0), 1.5);
        let code = unsafe {
            cpgd_problem_relative_objective(p, &MEASURE, memory(9999), 9999, &mut value, null_mut())
        };
        assert_eq!((code, value), (expected, 1.5));
    }
}
