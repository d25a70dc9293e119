//! Each function of the core gives the bits of the Rust call that it stands for.

mod common;

use common::*;
use cpgd::*;
use cpgd_capi::*;
use std::ptr::null;

#[test]
fn the_kernel_and_the_geometry_agree_with_rust() -> Result<()> {
    let (k, g) = (Kernel::new(TAU)?, Geometry::new(TAU)?);
    let (x, y, v) = (&POINTS[..4], &POINTS[4..], &[0.1, -0.2, 0.05, 0.03]);
    let (px, py, pv) = (x.as_ptr(), y.as_ptr(), v.as_ptr());

    unsafe {
        assert_eq!(get!(cpgd_kernel_value(TAU, 2, px, py)), k.value(x, y)?);
        assert_eq!(
            get!(cpgd_kernel_gradient(TAU, 2, px, py) -> [4]),
            filled(4, |o| k.gradient(x, y, o))
        );
        assert_eq!(
            get!(cpgd_kernel_hessian(TAU, 2, px, py) -> [16]),
            filled(16, |o| k.hessian(x, y, o))
        );
        assert_eq!(
            get!(cpgd_kernel_mixed(TAU, 2, px, py) -> [16]),
            filled(16, |o| k.mixed(x, y, o))
        );
        assert_eq!(
            get!(cpgd_kernel_feature(TAU, 2, px, pv)),
            k.feature(x, &v[..2])?
        );
        assert_eq!(
            get!(cpgd_kernel_normalisation(TAU, 2, px)),
            k.normalisation(x)?
        );
        assert_eq!(
            get!(cpgd_kernel_derivative_bound(3, 1, 2)),
            Kernel::derivative_bound(3, 1, 2)?
        );

        let gamma = g.christoffel(0.7)?;
        assert_eq!(
            get!(cpgd_geometry_christoffel(TAU, 0.7) -> [3]),
            [gamma.t_tu, gamma.u_tt, gamma.u_uu]
        );
        assert_eq!(
            get!(cpgd_geometry_metric(TAU, 2, px) -> [4]),
            filled(4, |o| g.metric(x, o))
        );
        assert_eq!(
            get!(cpgd_geometry_inner_product(TAU, 2, px, py, pv)),
            g.inner_product(x, y, v)?
        );
        assert_eq!(
            get!(cpgd_geometry_distance(TAU, 2, px, py)),
            g.distance(x, y)?
        );
        assert_eq!(
            get!(cpgd_geometry_semi_distance(TAU, 2, px, py)),
            g.semi_distance(x, y)?
        );
        assert_eq!(
            get!(cpgd_geometry_exp(TAU, 2, px, pv) -> [4]),
            filled(4, |o| g.exp(x, v, o))
        );
        assert_eq!(
            get!(cpgd_geometry_exp_within(TAU, &DOMAIN, px, pv) -> [4]),
            filled(4, |o| g.exp(x, v, o))
        );
        assert_eq!(
            get!(cpgd_geometry_log(TAU, 2, px, py) -> [4]),
            filled(4, |o| g.log(x, y, o))
        );
        assert_eq!(
            get!(cpgd_geometry_geodesic(TAU, 2, px, py, 0.3) -> [4]),
            filled(4, |o| g.geodesic(x, y, 0.3, o))
        );
        assert_eq!(
            get!(cpgd_geometry_transport(TAU, 2, px, py, pv) -> [4]),
            filled(4, |o| g.transport(x, y, v, o))
        );

        let [mut a, mut b, mut c] = [[3.5, 0.0, 0.4, 9.0]; 3];
        ok!(cpgd_geometry_project(TAU, &DOMAIN, a.as_mut_ptr()));
        ok!(cpgd_domain_project(&DOMAIN, c.as_mut_ptr()));
        g.project(&domain(), &mut b)?;
        assert_eq!((a, c), (b, [3.0, 0.0, 0.4, 1.5]));
    }
    Ok(())
}

#[test]
fn evaluations_and_enclosures_agree_with_rust() -> Result<()> {
    let (r, mu, at) = (rust_problem(), measure(), POINTS.as_ptr());
    let s = &mut vec![0.0; r.workspace_len()];

    unsafe {
        let p = c_problem(c_sample());
        let n = get!(cpgd_problem_workspace_len(p));
        let w = memory(n);
        assert_eq!(
            get!(cpgd_problem_objective(p, &MEASURE, w, n)),
            r.objective(&mu, s)?
        );
        assert_eq!(
            get!(cpgd_problem_relative_objective(p, &MEASURE, w, n)),
            r.relative_objective(&mu, s)?
        );
        assert_eq!(
            get!(cpgd_problem_first_variation(p, &MEASURE, at, 2, w, n) -> [2]),
            filled(2, |o| r.first_variation(&mu, &POINTS, o, s))
        );
        assert_eq!(
            get!(cpgd_problem_dual_certificate(p, &MEASURE, at, 2, w, n) -> [2]),
            filled(2, |o| r.dual_certificate(&mu, &POINTS, o, s))
        );

        for (code, metric) in [
            (CPGD_METRIC_EUCLIDEAN, Metric::Euclidean),
            (CPGD_METRIC_RIEMANNIAN, Metric::Riemannian),
        ] {
            assert_eq!(
                get!(cpgd_problem_gradient(p, &MEASURE, code, at, 2, w, n) -> [8]),
                filled(8, |o| r.gradient(&mu, metric, &POINTS, o, s))
            );
            assert_eq!(
                get!(cpgd_problem_hessian(p, &MEASURE, code, at, 2, w, n) -> [32]),
                filled(32, |o| r.hessian(&mu, metric, &POINTS, o, s))
            );
        }

        let (a, b) = (
            get!(cpgd_problem_enclose(p, &MEASURE, w, n) -> cpgd_enclosures),
            r.enclose(&mu, s)?,
        );
        assert_eq!(
            [
                a.objective,
                a.observation_norm,
                a.residual_norm,
                a.mass,
                a.slackness
            ]
            .map(ends),
            [
                b.objective,
                b.observation_norm,
                b.residual_norm,
                b.mass,
                b.slackness
            ]
        );

        let (mut a, mut b) = ([a.mass; 21], [b.mass; 21]);
        ok!(cpgd_problem_enclose_first_variation(
            p,
            &MEASURE,
            at,
            CPGD_ORDER_HESSIAN,
            w,
            n,
            a.as_mut_ptr()
        ));
        r.enclose_first_variation(&mu, &POINTS[..4], Order::Hessian, &mut b, s)?;
        assert_eq!(a.map(ends), b);

        for (code, dual) in [
            (CPGD_DUAL_POINT_FALLBACK, DualPoint::Fallback),
            (CPGD_DUAL_POINT_LOWER_BOUND, DualPoint::LowerBound(0.5)),
            (CPGD_DUAL_POINT_ALPHA, DualPoint::Alpha(0.5)),
        ] {
            let a = get!(cpgd_problem_duality_gap(p, &MEASURE, code, 0.5, w, n) -> cpgd_bounds);
            let b = r.duality_gap(&mu, dual, s)?;
            assert_eq!(
                [a.lower_bound, a.upper_bound, a.gap, a.relative_gap],
                [b.lower_bound, b.upper_bound, b.gap, b.relative_gap]
            );
        }
    }
    Ok(())
}

#[test]
fn guards_diagnostics_and_certificates_agree_with_rust() -> Result<()> {
    let (mu, s) = (measure(), &mut vec![0.0; 1 << 17]);
    let r = rust_problem().with_norm(&mut Control::new(), s)?;

    unsafe {
        let (p, w, n) = (c_problem(c_sample()), memory(s.len()), s.len());
        assert_eq!(
            get!(cpgd_problem_with_norm(p, null(), w, n)),
            CPGD_STATUS_CONVERGED
        );

        for (a, b) in [
            (
                get!(cpgd_problem_step_limits(p, &MEASURE) -> cpgd_step_limits),
                r.step_limits(&mu)?,
            ),
            (
                get!(cpgd_problem_a_priori_step_limits(p, &MEASURE) -> cpgd_step_limits),
                r.a_priori_step_limits(&mu)?,
            ),
        ] {
            assert_eq!(
                [a.alpha, a.beta, a.gradient_bound],
                [b.alpha, b.beta, b.gradient_bound]
            );
        }

        let x = &POINTS[..4];
        let inner = cpgd_domain {
            dimension: 2,
            lower: x.as_ptr(),
            upper: x.as_ptr(),
        };
        assert_eq!(
            get!(cpgd_problem_domain_step_limit(p, &inner, 3.0)),
            r.domain_step_limit(&Domain::new(x, x)?, 3.0)?
        );

        let [mut ours, mut theirs] = [[0.0; 4]; 2];
        let len = get!(cpgd_problem_diagnostics_workspace_len(p, 2));
        let a = get!(cpgd_problem_diagnostics(p, &MEASURE, w, len, ours.as_mut_ptr()) -> cpgd_diagnostics);
        let b = r.diagnostics(&mu, &mut theirs[..2], s)?;
        let stated = |value: f64| Some(value).filter(|value| !value.is_nan());
        assert_eq!(
            [
                a.least_curvature,
                a.least_gram_eigenvalue,
                a.separation,
                a.required_separation
            ]
            .map(stated),
            [
                b.least_curvature,
                b.least_gram_eigenvalue,
                b.separation,
                b.required_separation
            ]
        );
        assert_eq!((ours, a.atoms_on_boundary), (theirs, b.atoms_on_boundary));

        let proof = cpgd_certify_settings {
            gap: 0.01,
            max_boxes: 500,
            open_boxes: 300,
            ..Default::default()
        };
        let settings = CertifySettings::default()
            .gap(0.01)
            .max_boxes(500)
            .open_boxes(300);
        let a = get!(cpgd_problem_certify(p, &MEASURE, &proof, null(), w, n, ours.as_mut_ptr()) -> cpgd_certificate);
        assert_same_certificate(
            &a,
            &r.certify(&mu, &settings, &mut Control::new(), &mut theirs, s)?,
        );
        assert_eq!(ours, theirs);
    }
    Ok(())
}

#[test]
fn polishing_and_the_proof_of_uniqueness_agree_with_rust() -> Result<()> {
    let (r, control) = (rust_problem(), &mut Control::new());
    let options = SolverSettings::default();
    let room = &mut vec![0.0; options.workspace_len(&r)];
    let mut solver = Solver::new(r, options, room)?;
    solver.run(control)?;

    let settings = CertifySettings::default();
    for (mu, status) in [
        (solver.measure(), Status::Proved),
        (measure(), Status::NotIsolated),
    ] {
        let s = &mut vec![0.0; r.uniqueness_workspace_len(&settings, mu.len(), 1)];
        let mut theirs = [mu.omega(), mu.points(), &[0.0; 4]].map(<[f64]>::to_vec);
        let mut ours = theirs.clone();

        let [omega, points, best] = &mut theirs;
        let polished = r.polish(&mu, control, omega, points, s)?;
        let proof = r.certify_unique(&mu, &settings, control, best, s)?;
        assert_eq!(proof.status, status);

        unsafe {
            let (p, mu) = (c_problem(c_sample()), cpgd_measure::from(mu));
            let n = get!(cpgd_problem_uniqueness_workspace_len(p, null(), mu.len, 1));
            let [omega, points, best] = ours.each_mut().map(|array| array.as_mut_ptr());
            let w = memory(n);

            let code = get!(cpgd_problem_polish(p, &mu, null(), w, n, omega, points));
            assert_eq!(code == CPGD_STATUS_CONVERGED, polished == Status::Converged);
            let found = get!(cpgd_problem_certify_unique(p, &mu, null(), null(), w, n, best) -> cpgd_uniqueness);
            assert_same_uniqueness(&found, &proof);
        }
        assert_eq!(ours, theirs);
    }
    Ok(())
}

#[test]
fn every_observation_agrees_with_rust() -> Result<()> {
    let (sample, s) = (rust_sample(), &mut vec![0.0; 1 << 17]);
    let mut grid = vec![0.0; CompressedSample::memory_len(&sample)?];
    let compressed = CompressedSample::new(sample, &mut Control::new(), &mut grid)?.unwrap();

    unsafe {
        let (len, small) = (
            get!(cpgd_compressed_sample_memory_len(c_sample())),
            cpgd_observation_memory_len(),
        );
        let pairs: [(_, &dyn Observation); 3] = [
            (c_sample(), &sample),
            (
                get!(cpgd_compressed_sample_init(
                    c_sample(),
                    null(),
                    memory(len),
                    len
                )),
                &compressed,
            ),
            (
                get!(cpgd_exact_mixture_init(&MEASURE, TAU, memory(small), small)),
                &ExactMixture::new(measure(), TAU)?,
            ),
        ];

        for (c, rust) in pairs {
            let n = get!(cpgd_observation_workspace_len(c));
            let [mut ours, mut theirs] = [[0.0; 21]; 2];
            let errors = get!(cpgd_observation_data_term(c, POINTS.as_ptr(), CPGD_ORDER_HESSIAN, memory(n), n, ours.as_mut_ptr()) -> [3]);
            assert_eq!(
                errors,
                rust.data_term(&POINTS[..4], Order::Hessian, &mut theirs, s)?
            );
            assert_eq!(ours, theirs);
            assert_eq!(
                ends(get!(cpgd_observation_norm_squared(c, null(), memory(n), n))),
                rust.norm_squared(&mut Control::new(), s)?
            );
        }

        let mut lower = [0.0; 2];
        assert_eq!(
            get!(cpgd_sample_bounding_box(c_sample(), lower.as_mut_ptr()) -> [2]),
            [2.4, 1.5]
        );
        assert_eq!(lower, [-2.3, -0.3]);
    }
    Ok(())
}

#[test]
fn the_solver_takes_the_steps_of_rust() -> Result<()> {
    let settings = SolverSettings::default()
        .max_particles(9)
        .tolerance(1e-4)
        .max_iterations(3)
        .seed(4);
    let given = cpgd_solver_settings {
        max_particles: 9,
        tolerance: 1e-4,
        max_iterations: 3,
        seed: 4,
        ..Default::default()
    };

    let mut workspace = vec![0.0; settings.workspace_len(&rust_problem())];
    let mut rust = Solver::new(rust_problem(), settings, &mut workspace)?;
    rust.warm_start(&measure())?;
    rust.step()?;
    assert_eq!(rust.run(&mut Control::new())?, Status::IterationLimit);

    unsafe {
        let p = c_problem(c_sample());
        let len = get!(cpgd_solver_memory_len(p, &given));
        let solver = get!(cpgd_solver_init(p, &given, memory(len), len));

        ok!(cpgd_solver_warm_start(solver, &MEASURE));
        assert_eq!(get!(cpgd_solver_step(solver)), CPGD_STATUS_RUNNING);
        assert_eq!(
            get!(cpgd_solver_run(solver, null())),
            CPGD_STATUS_ITERATION_LIMIT
        );

        let info = get!(cpgd_solver_inspect(solver) -> cpgd_solver_info);
        assert_eq!(
            (read(info.measure), info.relative_objective, info.iterations),
            (rust.measure(), rust.relative_objective(), rust.iterations())
        );
    }
    Ok(())
}

#[test]
fn every_algorithm_takes_the_steps_of_rust() -> Result<()> {
    let (lower, upper) = ([0.0, 0.0, 0.35, 0.35], [2.5, 1.5, 1.0, 1.0]);
    let inner = cpgd_domain {
        dimension: 2,
        lower: lower.as_ptr(),
        upper: upper.as_ptr(),
    };
    let given = cpgd_descent_settings {
        alpha: 0.2,
        beta: 0.1,
        inner_domain: &inner,
        epsilon: 0.01,
        tolerance: 0.0,
        max_iterations: 4,
        ..Default::default()
    };

    for (code, algorithm) in [
        (CPGD_ALGORITHM_EUCLIDEAN, Algorithm::Euclidean),
        (CPGD_ALGORITHM_NATURAL, Algorithm::Natural),
        (CPGD_ALGORITHM_RIEMANNIAN, Algorithm::Riemannian),
        (CPGD_ALGORITHM_LOG_SCALE, Algorithm::LogScale),
        (CPGD_ALGORITHM_GUARDED, Algorithm::Guarded),
        (CPGD_ALGORITHM_BACKTRACKING, Algorithm::Backtracking),
        (CPGD_ALGORITHM_ADAGRAD, Algorithm::AdaGrad),
    ] {
        let settings = DescentSettings::new(algorithm)
            .step_sizes(0.2, 0.1)
            .inner_domain(Domain::new(&lower, &upper)?)
            .epsilon(0.01)
            .tolerance(0.0)
            .max_iterations(4);
        let mut workspace = vec![0.0; Descent::workspace_len(&rust_problem(), 2)];
        let mut rust = Descent::new(rust_problem(), settings, &measure(), &mut workspace)?;
        rust.run(&mut Control::new())?;
        let mut room = vec![0.0; CesaroAverage::workspace_len(2, 4)];
        let mut mean = CesaroAverage::new(2, &mut room)?;

        unsafe {
            let p = c_problem(c_sample());
            let len = get!(cpgd_descent_memory_len(p, 2));
            let descent = get!(cpgd_descent_init(
                p,
                code,
                &given,
                &MEASURE,
                memory(len),
                len
            ));
            assert_eq!(get!(cpgd_descent_step(descent)), CPGD_STATUS_RUNNING);
            ok!(cpgd_descent_warm_start(descent, &MEASURE));
            assert_eq!(
                get!(cpgd_descent_run(descent, null())),
                CPGD_STATUS_ITERATION_LIMIT
            );

            let (info, last) = (
                get!(cpgd_descent_inspect(descent) -> cpgd_descent_info),
                rust.last_step(),
            );
            assert_eq!(read(info.measure), rust.measure(), "{algorithm:?}");
            assert_eq!(
                [info.alpha, info.beta, info.guaranteed_decrease],
                [last.alpha, last.beta, last.guaranteed_decrease]
            );

            let len = get!(cpgd_cesaro_average_memory_len(2, 4));
            let average = get!(cpgd_cesaro_average_init(2, 4, memory(len), len));
            for iterate in [MEASURE, info.measure] {
                ok!(cpgd_cesaro_average_push(average, &iterate));
                mean.push(&read(iterate))?;
            }
            assert_eq!(
                read(get!(cpgd_cesaro_average_measure(average))),
                mean.measure()
            );
        }
    }
    Ok(())
}

/// Two cells, one about each cluster of the rows.
static CELLS: [f64; 16] = [
    -3.0, -1.0, 0.3, 0.3, -1.0, 1.0, 1.0, 1.5, 1.0, 0.0, 0.4, 0.3, 3.0, 2.0, 1.5, 1.0,
];
static GUESS: [f64; 6] = [-1.5, -1.4, -1.9, -1.1, -1.0, -2.0];

#[test]
fn every_setting_of_the_likelihood_bound_reaches_rust() -> Result<()> {
    let weighted = LikelihoodBound::new(matrix(), Some(&WEIGHTS))?;
    let unweighted = LikelihoodBound::new(matrix(), None)?;
    let defaults = cpgd_likelihood_bound_settings::default();
    let fine = cpgd_likelihood_bound_settings {
        loss: 0.01,
        ..defaults
    };
    let few = cpgd_likelihood_bound_settings {
        max_controls: 5,
        ..defaults
    };

    let mut bounds = Vec::new();
    for (weights, given, rust) in [
        (null(), null(), unweighted),
        (WEIGHTS.as_ptr(), &raw const defaults, weighted),
        (WEIGHTS.as_ptr(), &raw const fine, weighted.loss(0.01)),
        (WEIGHTS.as_ptr(), &raw const few, weighted.max_controls(5)),
    ] {
        let len = unsafe { get!(cpgd_likelihood_bound_workspace_len(&DATA, weights, given)) };
        assert_eq!(len, rust.workspace_len());

        let (cells, guess) = (CELLS.as_ptr(), GUESS.as_ptr());
        let bound = unsafe {
            get!(cpgd_likelihood_bound(
                &DATA,
                weights,
                given,
                cells,
                2,
                guess,
                memory(len),
                len
            ))
        };
        assert_eq!(bound, rust.on_cells(&CELLS, &GUESS, &mut vec![0.0; len])?);
        assert!(!bounds.contains(&bound), "{rust:?} must show in the bound");
        bounds.push(bound);
    }
    Ok(())
}

#[test]
fn the_likelihood_bound_refuses_bad_cells_guesses_and_workspaces() {
    let len = unsafe { get!(cpgd_likelihood_bound_workspace_len(&DATA, null(), null())) };
    let workspace = memory(len);
    let refused = |cells, count, guess, len| unsafe {
        refusal!(cpgd_likelihood_bound(
            &DATA,
            null(),
            null(),
            cells,
            count,
            guess,
            workspace,
            len
        ))
    };

    let (cells, guess) = (CELLS.as_ptr(), GUESS.as_ptr());
    let reversed = [UPPER, LOWER].concat();
    let infinite = [f64::INFINITY; 6];
    for (refusal, code, cause) in [
        (refused(null(), 2, guess, len), CPGD_ERROR_POINTER, "cells"),
        (
            refused(cells, 0, guess, len),
            CPGD_ERROR_INVALID_VALUE,
            "cells",
        ),
        (
            refused(cells, usize::MAX / 8 + 2, guess, len),
            CPGD_ERROR_TOO_LARGE,
            "cells",
        ),
        (
            refused(reversed.as_ptr(), 1, guess, len),
            CPGD_ERROR_INVALID_VALUE,
            "t_max",
        ),
        (
            refused(cells, 2, null(), len),
            CPGD_ERROR_POINTER,
            "log_densities",
        ),
        (
            refused(cells, 2, infinite.as_ptr(), len),
            CPGD_ERROR_INVALID_VALUE,
            "log_densities",
        ),
        (
            refused(cells, 2, workspace, len),
            CPGD_ERROR_OVERLAP,
            "log_densities",
        ),
        (
            refused(cells, 2, guess, len - 1),
            CPGD_ERROR_WORKSPACE_TOO_SMALL,
            "workspace",
        ),
    ] {
        assert_refused(refusal, code, cause);
    }
}

#[test]
fn the_likelihood_bound_refuses_bad_settings() {
    let len = unsafe { get!(cpgd_likelihood_bound_workspace_len(&DATA, null(), null())) };
    let (cells, guess) = (CELLS.as_ptr(), GUESS.as_ptr());

    for (loss, max_controls, code, cause) in [
        (f64::NAN, 4, CPGD_ERROR_INVALID_VALUE, "loss"),
        (-2.0, 4, CPGD_ERROR_INVALID_VALUE, "loss"),
        (0.1, 0, CPGD_ERROR_INVALID_VALUE, "max_controls"),
        (0.1, -2, CPGD_ERROR_INVALID_VALUE, "max_controls"),
        (0.1, i64::MAX, CPGD_ERROR_WORKSPACE_TOO_SMALL, "workspace"),
    ] {
        let given = cpgd_likelihood_bound_settings {
            loss,
            max_controls,
            ..Default::default()
        };
        let refusal = unsafe {
            refusal!(cpgd_likelihood_bound(
                &DATA,
                null(),
                &given,
                cells,
                2,
                guess,
                memory(len),
                len
            ))
        };
        assert_refused(refusal, code, cause);
    }
}
