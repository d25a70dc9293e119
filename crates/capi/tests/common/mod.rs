//! One small problem, and shorthands for calling the C functions on it.
#![allow(dead_code)]

use cpgd_capi::*;
use std::ptr::{null, null_mut};

pub const TAU: f64 = 0.5;
pub const KAPPA: f64 = 0.01;
pub static ROWS: [f64; 12] = [
    -2.3, 0.1, -2.0, -0.3, -1.6, 0.4, 1.7, 1.0, 2.1, 0.8, 2.4, 1.5,
];
pub static WEIGHTS: [f64; 6] = [1.0, 2.0, 1.0, 3.0, 1.0, 0.5];
pub static LOWER: [f64; 4] = [-3.0, -1.0, 0.3, 0.3];
pub static UPPER: [f64; 4] = [3.0, 2.0, 1.5, 1.5];
pub static OMEGA: [f64; 2] = [0.2, 0.3];
pub static POINTS: [f64; 8] = [-1.9, 0.1, 0.5, 0.6, 2.0, 1.1, 0.7, 0.4];

pub const DATA: cpgd_matrix = cpgd_matrix {
    data: ROWS.as_ptr(),
    rows: 6,
    columns: 2,
    row_stride: 2,
    column_stride: 1,
};
pub const DOMAIN: cpgd_domain = cpgd_domain {
    dimension: 2,
    lower: LOWER.as_ptr(),
    upper: UPPER.as_ptr(),
};
pub const MEASURE: cpgd_measure = cpgd_measure {
    dimension: 2,
    len: 2,
    omega: OMEGA.as_ptr(),
    points: POINTS.as_ptr(),
};

/// Calls a C function, which must succeed.
#[macro_export]
macro_rules! ok {
    ($f:ident($($argument:expr),*)) => {{
        let mut error: cpgd_error = std::mem::zeroed();
        let code = $f($($argument,)* &mut error);
        assert_eq!(code, CPGD_OK, "{:?}", std::ffi::CStr::from_ptr(error.message.as_ptr()));
    }};
}

/// The last output of a C function: one value, `[n]` doubles, or a struct with a `size`.
#[macro_export]
macro_rules! get {
    ($f:ident($($argument:expr),*)) => {{
        let mut out = std::mem::MaybeUninit::uninit();
        ok!($f($($argument,)* out.as_mut_ptr()));
        out.assume_init()
    }};
    ($f:ident($($argument:expr),*) -> [$n:expr]) => {{
        let mut out = vec![f64::NAN; $n];
        ok!($f($($argument,)* out.as_mut_ptr()));
        out
    }};
    ($f:ident($($argument:expr),*) -> $result:ident) => {{
        let mut out = $result { size: size_of::<$result>(), ..std::mem::zeroed() };
        ok!($f($($argument,)* &mut out));
        out
    }};
}

/// The code and the message of a C function, which must fail and leave its last output alone.
#[macro_export]
macro_rules! refusal {
    ($f:ident($($argument:expr),*)) => {{
        let mut error: cpgd_error = std::mem::zeroed();
        let untouched = std::mem::zeroed();
        let mut out = untouched;
        let code = $f($($argument,)* &mut out, &mut error);
        assert_ne!(code, CPGD_OK);
        assert_eq!(out, untouched);

        let message = std::ffi::CStr::from_ptr(error.message.as_ptr());
        (code, message.to_str().unwrap().to_owned())
    }};
}

/// Asserts that a `refusal!` has this `code`, and a message that names its `cause`.
#[track_caller]
pub fn assert_refused((found, message): (cpgd_code, String), code: cpgd_code, cause: &str) {
    assert_eq!(found, code, "{message}");
    assert!(message.contains(cause), "{message}");
}

/// Memory of exactly this length, which is not cleared and lives for the rest of the test.
pub fn memory(len: usize) -> *mut f64 {
    vec![f64::NAN; len].leak().as_mut_ptr()
}

pub fn filled(len: usize, write: impl FnOnce(&mut [f64]) -> cpgd::Result<()>) -> Vec<f64> {
    let mut out = vec![0.0; len];
    write(&mut out).unwrap();
    out
}

pub fn matrix() -> cpgd::Matrix<'static> {
    cpgd::Matrix::row_major(&ROWS, 6, 2).unwrap()
}

pub fn measure() -> cpgd::Measure<'static> {
    cpgd::Measure::new(2, &OMEGA, &POINTS).unwrap()
}

pub fn domain() -> cpgd::Domain<'static> {
    cpgd::Domain::new(&LOWER, &UPPER).unwrap()
}

pub fn rust_sample() -> cpgd::Sample<'static> {
    cpgd::Sample::new(matrix(), TAU)
        .unwrap()
        .with_weights(&WEIGHTS)
        .unwrap()
}

pub fn rust_problem() -> cpgd::Problem<'static> {
    cpgd::Problem::new(Box::leak(Box::new(rust_sample())), KAPPA, domain()).unwrap()
}

pub fn c_sample() -> *mut cpgd_observation {
    let len = cpgd_observation_memory_len();
    unsafe {
        get!(cpgd_sample_init(
            &DATA,
            WEIGHTS.as_ptr(),
            TAU,
            memory(len),
            len
        ))
    }
}

pub unsafe fn c_problem(observation: *const cpgd_observation) -> *mut cpgd_problem {
    unsafe {
        let len = get!(cpgd_problem_memory_len(observation));
        get!(cpgd_problem_init(
            observation,
            KAPPA,
            &DOMAIN,
            memory(len),
            len
        ))
    }
}

/// Solves and certifies on up to `threads` threads.
pub unsafe fn c_certified(
    problem: *const cpgd_problem,
    threads: usize,
) -> Result<cpgd_certificate, cpgd_code> {
    unsafe {
        let len = get!(cpgd_solver_memory_len(problem, null()));
        let solver = get!(cpgd_solver_init(problem, null(), memory(len), len));

        let len = get!(cpgd_problem_certify_workspace_len(problem, null(), threads));
        let control = cpgd_control {
            threads: threads as i64,
            ..Default::default()
        };
        let mut found = cpgd_certificate {
            size: size_of::<cpgd_certificate>(),
            ..std::mem::zeroed()
        };

        match cpgd_solver_run_certified(
            solver,
            null(),
            &control,
            memory(len),
            len,
            &mut found,
            null_mut(),
        ) {
            CPGD_OK => Ok(found),
            code => Err(code),
        }
    }
}

pub unsafe fn read(measure: cpgd_measure) -> cpgd::Measure<'static> {
    let cpgd_measure {
        dimension,
        len,
        omega,
        points,
    } = measure;
    let slice = |at, len| unsafe { std::slice::from_raw_parts(at, len) };
    cpgd::Measure::new(
        dimension,
        slice(omega, len),
        slice(points, 2 * dimension * len),
    )
    .unwrap()
}

pub fn ends(interval: cpgd_interval) -> cpgd::Interval {
    cpgd::Interval::new(interval.lower, interval.upper).unwrap()
}

pub fn assert_same_certificate(c: &cpgd_certificate, rust: &cpgd::Certificate) {
    let b = rust.bounds;
    assert_eq!(
        [c.lower_bound, c.upper_bound, c.gap, c.relative_gap],
        [b.lower_bound, b.upper_bound, b.gap, b.relative_gap]
    );
    assert_eq!(
        (ends(c.least_first_variation), c.boxes),
        (rust.least_first_variation, rust.boxes)
    );
    assert_eq!(
        unsafe { std::ffi::CStr::from_ptr(cpgd_status_name(c.status)) }.to_str(),
        Ok(rust.status.name())
    );
}

pub fn assert_same_uniqueness(c: &cpgd_uniqueness, rust: &cpgd::Uniqueness) {
    let stated = |value: f64| (!value.is_nan()).then_some(value);
    assert_eq!(
        [c.radius, c.least_curvature, c.least_gram_eigenvalue].map(stated),
        [
            rust.radius,
            rust.least_curvature,
            rust.least_gram_eigenvalue
        ]
    );
    assert_eq!(
        (c.atoms, c.atoms_on_boundary, c.boxes),
        (rust.atoms, rust.atoms_on_boundary.unwrap_or(0), rust.boxes)
    );
    assert_eq!(
        unsafe { std::ffi::CStr::from_ptr(cpgd_status_name(c.status)) }.to_str(),
        Ok(rust.status.name())
    );
}
