//! The default solver, against optima that an independent prototype found.

mod common;

use approx::assert_relative_eq;
use common::*;
use cpgd::{
    CertifySettings, Control, ExactMixture, Measure, SolveSettings, Solver, SolverSettings, Status,
    solve,
};
use std::path::Path;

/// (file, d, τ, κ, u range, atoms, optimal J, the prototype's boxes).
type Row = (&'static str, usize, f64, f64, [f64; 2], usize, f64, u64);

fn check_row(path: &Path, (_, d, tau, kappa, [u_min, u_max], atoms, optimum, boxes): Row) {
    let (cells, settings) = (
        read_csv(path, d),
        SolveSettings::new(tau, kappa).u_min(u_min).u_max(u_max),
    );

    for seed in 0..3 {
        let plain = solve(
            rows(&cells, d),
            None,
            &settings.seed(seed),
            &mut Control::new(),
        )
        .unwrap();
        assert_eq!(
            (plain.status(), plain.measure().len()),
            (Some(Status::Converged), atoms)
        );
        // The optimum is known to ten digits.
        assert_relative_eq!(plain.objective().unwrap(), optimum, max_relative = 1e-8);
    }

    let proved = solve(
        rows(&cells, d),
        None,
        &settings.certify(CertifySettings::default()),
        &mut Control::new().threads(2),
    )
    .unwrap();
    let certificate = proved.certificate().unwrap();
    assert_eq!(certificate.status, Status::Certified);
    assert!(
        certificate.bounds.relative_gap <= 1e-6 && certificate.boxes <= 2 * boxes,
        "{certificate:?}"
    );
    assert!(
        certificate.bounds.lower_bound <= optimum
            && optimum <= certificate.bounds.upper_bound * (1.0 + 1e-9)
    );
}

#[test]
fn it_reaches_and_certifies_the_known_optima() {
    for row in [
        (
            "two_bumps.csv",
            1,
            0.2,
            1e-2,
            [0.2, 4.0],
            3,
            4.863072555e-3,
            607,
        ),
        (
            "two_bumps.csv",
            1,
            0.2,
            1e-5,
            [0.2, 4.0],
            19,
            9.984636095e-6,
            7_250,
        ),
        (
            "cross.csv",
            2,
            0.7,
            1e-2,
            [0.3, 4.0],
            5,
            1.972781382e-3,
            46_200,
        ),
        (
            "pair_3d.csv",
            3,
            0.7,
            1e-2,
            [0.5, 4.0],
            3,
            1.216459399e-3,
            1_330_000,
        ),
    ] {
        check_row(&fixture(row.0), row);
    }
}

#[test]
#[ignore = "needs the public data sets in the folder that CPGD_DATA names"]
fn it_reaches_and_certifies_the_known_optima_of_public_data() {
    for row in [
        (
            "stamps.csv",
            1,
            0.002,
            0.1,
            [0.001, 0.05],
            8,
            8.707985909e-1,
            1_160,
        ),
        (
            "r15.csv",
            2,
            0.3,
            1e-2,
            [0.15, 3.0],
            21,
            7.150790110e-3,
            526_000,
        ),
    ] {
        check_row(
            &Path::new(&std::env::var("CPGD_DATA").unwrap()).join(row.0),
            row,
        );
    }
}

#[test]
fn stepping_never_raises_the_objective_and_equals_an_interrupted_run() {
    for (seed, d) in [(1, 1), (2, 2), (3, 3), (4, 6)] {
        let (case, settings) = (Case::random(seed, d, 60), SolverSettings::default());
        let sample = case.sample();
        let problem = case.problem(&sample);
        let [mut first, mut second] = [(); 2].map(|()| workspace(settings.workspace_len(&problem)));
        let (mut stepped, mut resumed) = (
            Solver::new(problem, settings, &mut first).unwrap(),
            Solver::new(problem, settings, &mut second).unwrap(),
        );

        let (mut last, memory) = (0.0, &mut workspace(problem.workspace_len()));
        while stepped.step().unwrap() == Status::Running {
            let now = problem
                .relative_objective(&stepped.measure(), memory)
                .unwrap();
            assert!(
                now <= last + 1e-13 * now.abs()
                    && stepped
                        .measure()
                        .atoms()
                        .all(|(_, x)| problem.domain().contains(x))
            );
            assert_relative_eq!(stepped.relative_objective(), now, max_relative = ROUNDING);
            last = now;
        }

        let mut stop = stop_after(9);
        assert_eq!(
            resumed
                .run(&mut Control::new().on_progress(&mut stop))
                .unwrap(),
            Status::Interrupted
        );
        assert_eq!(resumed.run(&mut Control::new()).unwrap(), Status::Converged);
        assert_eq!(resumed.measure(), stepped.measure());
    }
}

#[test]
fn a_warm_start_with_duplicates_and_strays_ends_at_the_same_optimum() {
    let case = Case::random(7, 2, 80).solved();
    let (sample, settings) = (case.sample(), SolverSettings::default());
    let (omega, points) = (
        [&case.omega[..], &case.omega, &[0.0, 5.0]].concat(),
        [&case.points[..], &case.points, &[9.0; 8]].concat(),
    );

    let mut memory = workspace(settings.workspace_len(&case.problem(&sample)));
    let mut solver = Solver::new(case.problem(&sample), settings, &mut memory).unwrap();
    solver
        .warm_start(&Measure::new(2, &omega, &points).unwrap())
        .unwrap();
    assert_eq!(solver.run(&mut Control::new()).unwrap(), Status::Converged);

    assert_eq!(solver.measure().len(), case.omega.len());
    assert_relative_eq!(
        objective(&case.problem(&sample), &solver.measure()),
        objective(&case.problem(&sample), &case.measure()),
        max_relative = 1e-8
    );
}

#[test]
fn running_out_of_particles_is_a_status() {
    let case = Case::random(7, 1, 80);
    for settings in [
        SolveSettings::new(0.3, 1e-3),
        SolveSettings::new(0.3, 1e-3).certify(CertifySettings::default()),
    ] {
        let solution = solve(
            rows(&case.cells, 1),
            None,
            &settings.particles(2),
            &mut Control::new(),
        )
        .unwrap();
        assert_eq!(
            (solution.status(), solution.measure().len()),
            (Some(Status::ParticleLimit), 2)
        );
    }
}

#[test]
fn the_branch_and_bound_gives_birth_where_local_searches_stop_short() {
    let (case, rough) = (
        Case::random(11, 1, 200),
        SolverSettings::default().tolerance(5.0),
    );
    let case = Case {
        kappa: 1e-3,
        ..case
    };
    let (sample, proof) = (case.sample(), CertifySettings::default());
    let problem = case.problem(&sample);

    let mut memory = workspace(rough.workspace_len(&problem));
    let mut solver = Solver::new(problem, rough, &mut memory).unwrap();
    solver.run(&mut Control::new()).unwrap();
    assert_eq!(
        case.with_measure(&solver.measure())
            .certify(proof)
            .unwrap()
            .status,
        Status::GapNotReached
    );

    let certificate = solver
        .run_certified(
            &proof,
            &mut Control::new(),
            &mut workspace(proof.workspace_len(&problem, 1)),
        )
        .unwrap();
    assert_eq!(certificate.status, Status::Certified);
    assert_relative_eq!(
        certificate.bounds.upper_bound,
        objective(&problem, &case.solved().measure()),
        max_relative = 1e-6
    );
}

#[test]
fn it_recovers_an_exact_mixture_with_the_matrix_free_step_too() {
    // In 40 dimensions, 6 particles have 486 unknowns.
    for d in [2, 40] {
        let mut draws = Draws(3);
        let points: Vec<f64> = (0..6)
            .flat_map(|j| [vec![20.0 * f64::from(j); d], draws.many(d, 0.7, 1.3)].concat())
            .collect();
        let y = ExactMixture::new(Measure::new(d, &[0.3; 6], &points).unwrap(), 0.5).unwrap();
        let (lower, upper) = (
            [vec![-5.0; d], vec![0.5; d]].concat(),
            [vec![105.0; d], vec![2.0; d]].concat(),
        );
        let case = Case {
            kappa: 0.01,
            lower,
            upper,
            ..Case::random(1, d, 1)
        };

        let settings = SolverSettings::default().max_particles(20);
        let mut memory = workspace(settings.workspace_len(&case.problem(&y)));
        let mut solver = Solver::new(case.problem(&y), settings, &mut memory).unwrap();
        assert_eq!(solver.run(&mut Control::new()).unwrap(), Status::Converged);
        assert_relative_eq!(
            solver.measure().omega()[..],
            [0.29; 6][..],
            max_relative = 1e-8
        );
    }
}

#[test]
fn a_large_sample_is_solved_compressed_and_certified_for_its_rows() {
    let case = Case {
        weights: vec![1.0; 24_000],
        ..Case::random(2, 2, 24_000)
    };
    let settings = SolveSettings::new(case.tau, case.kappa).certify(CertifySettings::default());
    let solution = solve(rows(&case.cells, 2), None, &settings, &mut Control::new()).unwrap();

    let bounds = solution.certificate().unwrap().bounds;
    let on_rows = objective(&case.problem(&case.sample()), &solution.measure());
    assert_eq!(solution.status(), Some(Status::Certified));
    assert!(bounds.lower_bound <= on_rows && on_rows <= bounds.upper_bound);
}
