//! The optimum that is proved unique lies within the radius, and no other measure passes for it.

use crate::common::definition::{exact, feature, kernel};
use crate::common::precise::{Big, big};
use crate::common::*;
use approx::assert_relative_eq;
use cpgd::{
    Algorithm, Annotations, CertifySettings, Control, Error, ExactMixture, Measure, Observation,
    Solution, SolveSettings, Status, Uniqueness,
};

fn settings() -> CertifySettings {
    CertifySettings::default().open_boxes(1 << 14)
}

/// The proof for the measure of `case` and the observation `y`, with room for 7 threads.
pub fn prove_under(
    case: &Case,
    y: &dyn Observation,
    settings: CertifySettings,
    control: &mut Control,
) -> cpgd::Result<(Uniqueness, Vec<f64>)> {
    let problem = case.problem(y);
    let mut best = workspace(2 * case.d);
    let mut memory = workspace(problem.uniqueness_workspace_len(&settings, case.omega.len(), 7));

    let found =
        problem.certify_unique(&case.measure(), &settings, control, &mut best, &mut memory)?;
    Ok((found, best))
}

fn prove(case: &Case) -> Uniqueness {
    prove_under(case, &case.sample(), settings(), &mut Control::new())
        .unwrap()
        .0
}

fn polished(case: &Case) -> Case {
    let sample = case.sample();
    let problem = case.problem(&sample);
    let mut memory = workspace(problem.uniqueness_workspace_len(&settings(), case.omega.len(), 1));

    let mut result = case.clone();
    let (omega, points) = (&mut result.omega, &mut result.points);
    let status = problem.polish(
        &case.measure(),
        &mut Control::new(),
        omega,
        points,
        &mut memory,
    );
    assert_eq!(status, Ok(Status::Converged));
    result
}

/// A case on one axis, with τ = 0.5, κ = 0.05, t within ±45 and u from 0.5 to 2.
fn on_a_line(omega: &[f64], points: &[f64]) -> Case {
    Case {
        tau: 0.5,
        kappa: 0.05,
        lower: vec![-45.0, 0.5],
        upper: vec![45.0, 2.0],
        omega: omega.into(),
        points: points.into(),
        ..Case::random(1, 1, 1)
    }
}

/// The proof for the measure of `case`, if the data are the mixture of `omega` at `points`.
fn prove_for_mixture(case: &Case, omega: &[f64], points: &[f64]) -> (Uniqueness, Vec<f64>) {
    let y = ExactMixture::new(Measure::new(case.d, omega, points).unwrap(), case.tau).unwrap();
    prove_under(case, &y, settings(), &mut Control::new()).unwrap()
}

/// The weights and then the points of the stationary measure near that of `case`, from the
/// definitions, by Newton's method with the first Jacobian. Coordinates on a bound stay there.
fn exact_optimum(case: &Case) -> Vec<Big> {
    const H: f64 = 1e-20;
    let (p, m) = (case.omega.len(), 2 * case.d);
    let mut z = exact(&[&case.omega[..], &case.points].concat());
    let is_free = |&i: &usize| {
        let bounds = |k: usize| [case.lower[k % m], case.upper[k % m]];
        i < p || !bounds(i - p).contains(&case.points[i - p])
    };
    let free: Vec<usize> = (0..z.len()).filter(is_free).collect();
    let nudge = |z: &[Big], i: usize, step: f64| {
        let mut moved = z.to_vec();
        moved[i] = moved[i].clone() + step;
        moved
    };

    let total_weight = exact(&case.weights)
        .into_iter()
        .reduce(|a, b| a + b)
        .unwrap();
    let first_variation = |z: &[Big], x: &[Big]| {
        let mut sum = big(case.kappa);
        for (omega, atom) in z.iter().zip(z[p..].chunks(m)) {
            sum = sum + kernel(x, atom, case.tau) * omega.clone();
        }
        for (row, &weight) in case.cells.chunks(case.d).zip(&case.weights) {
            sum = sum - feature(x, row, case.tau) * weight / total_weight.clone();
        }
        sum
    };
    let equations = |z: &[Big]| -> Vec<Big> {
        let atom = |j: usize| &z[p + m * j..][..m];
        let values: Vec<Big> = (0..p).map(|j| first_variation(z, atom(j))).collect();
        let slope = |j: usize, k: usize| {
            (first_variation(z, &nudge(atom(j), k, H * H)) - values[j].clone()) / (H * H)
        };
        let equation = |&i: &usize| match i.checked_sub(p) {
            None => values[i].clone(),
            Some(k) => slope(k / m, k % m),
        };
        free.iter().map(equation).collect()
    };

    let at_start = equations(&z);
    let columns = free.iter().map(|&i| equations(&nudge(&z, i, H)));
    let columns: Vec<Vec<Big>> = columns.collect();
    let jacobian = |row: usize| {
        let slope = |column: &Vec<Big>| (column[row].clone() - at_start[row].clone()) / H;
        columns.iter().map(slope).collect::<Vec<Big>>()
    };

    for steps_left in (0..3).rev() {
        let rows = equations(&z).into_iter().enumerate();
        let system = rows.map(|(row, value)| [jacobian(row), vec![value]].concat());
        for (&i, step) in free.iter().zip(eliminate(system.collect())) {
            assert!(steps_left > 0 || step.is_between(-1e-24, 1e-24));
            z[i] = z[i].clone() - step;
        }
    }
    z
}

/// Solves a system whose last column is its right side, and which needs no pivoting.
fn eliminate(mut rows: Vec<Vec<Big>>) -> Vec<Big> {
    let n = rows.len();
    for k in 0..n {
        let pivot_row = rows[k].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|&(i, _)| i != k) {
            let factor = row[k].clone() / pivot_row[k].clone();
            for (entry, above) in row.iter_mut().zip(&pivot_row) {
                *entry = entry.clone() - factor.clone() * above.clone();
            }
        }
    }
    (0..n)
        .map(|k| rows[k][n].clone() / rows[k][k].clone())
        .collect()
}

#[track_caller]
fn assert_within_radius(case: &Case, found: &Uniqueness, optimum: &[Big]) {
    assert_eq!(found.atoms * (1 + 2 * case.d), optimum.len(), "{found:?}");
    let radius = found.radius.unwrap();
    for (&given, exact) in case.omega.iter().chain(&case.points).zip(optimum) {
        assert!(
            (exact.clone() - given).is_between(-radius, radius),
            "{found:?}"
        );
    }
}

#[test]
fn far_apart_atoms_seen_exactly_have_the_optimum_and_the_constants_of_the_closed_form() {
    // The optimum is the truth with each weight less κ. There η = Σ K(·, xⱼ), so ε₂ = 1 and Υ = I.
    let points = [-40.0, 1.0, 40.0, 0.7];
    let optimum = [big(0.3) - 0.05, big(0.2) - 0.05];
    let optimum = [&optimum[..], &exact(&points)].concat();

    for shift in [0.0, 1e-3] {
        let case = on_a_line(&[0.25, 0.15], &nudged(&points, 3, shift));
        let (found, _) = prove_for_mixture(&case, &[0.3, 0.2], &points);

        assert_within_radius(&case, &found, &optimum);
        assert!(found.radius.unwrap() < shift + 1e-12, "{found:?}");
        assert_eq!(found.atoms_on_boundary, Some(0));
        for bound in [found.least_curvature, found.least_gram_eigenvalue] {
            assert!((0.9999..=1.0).contains(&bound.unwrap()), "{found:?}");
        }
    }
}

#[test]
fn the_optimum_at_256_bits_lies_within_the_radius_inside_and_on_the_boundary() {
    let mut flat = Case::random(2, 2, 4);
    flat.upper[3] = flat.lower[3];
    let mut narrow = Case::random(5, 1, 6);
    (narrow.lower[0], narrow.upper[1]) = (-0.5, 0.6);

    let mut on_boundary = Vec::new();
    for case in [Case::random(3, 1, 10), narrow, flat] {
        let solved = case.solved();
        let centre = polished(&solved);
        let optimum = exact_optimum(&centre);

        assert_within_radius(&solved, &prove(&solved), &optimum);
        let found = prove(&centre);
        assert_within_radius(&centre, &found, &optimum);
        assert!(found.radius.unwrap() < 1e-9, "{found:?}");
        on_boundary.push(found.atoms_on_boundary.unwrap());
    }
    assert!(on_boundary[1] > 0 && on_boundary[2] > 0, "{on_boundary:?}");
}

#[test]
fn the_proved_constants_are_just_below_their_estimates() {
    let case = Case {
        cells: read_csv(&fixture("cross.csv"), 2),
        weights: vec![1.0; 1000],
        tau: 0.7,
        kappa: 0.03,
        lower: vec![-3.0, -3.0, 0.1, 0.1],
        upper: vec![3.0, 3.0, 4.0, 4.0],
        ..Case::random(1, 2, 1)
    };
    let case = polished(&case.solved());
    let found = prove(&case);
    assert_eq!(found.atoms_on_boundary, Some(0));

    let (sample, atoms) = (case.sample(), case.omega.len());
    let problem = case.problem(&sample);
    let memory = &mut workspace(problem.diagnostics_workspace_len(atoms));
    let estimates = problem
        .diagnostics(&case.measure(), &mut workspace(atoms), memory)
        .unwrap();

    for (bound, estimate) in [
        (found.least_curvature, estimates.least_curvature),
        (found.least_gram_eigenvalue, estimates.least_gram_eigenvalue),
    ] {
        assert!(
            (0.9999..=1.0).contains(&(bound.unwrap() / estimate.unwrap())),
            "{found:?}"
        );
    }
}

#[test]
fn a_spoiled_measure_is_not_proved_or_gets_a_radius_that_covers_the_damage() {
    for seed in 0..6 {
        let best = polished(&Case::random(seed, 1, 12).solved());
        let (omega, points) = (&best.omega, &best.points);
        let with = |omega: Vec<f64>, points: Vec<f64>| Case {
            omega,
            points,
            ..best.clone()
        };
        let with_extra = |taken: f64, weight: f64, x: &[f64]| {
            with(
                [&nudged(omega, 0, -taken)[..], &[weight]].concat(),
                [points, x].concat(),
            )
        };

        let half = 0.5 * omega[0];
        for spoiled in [
            with(omega[1..].into(), points[2..].into()),
            with(nudged(omega, 0, -omega[0]), points.clone()),
            with(omega.clone(), nudged(points, 0, -points[0].signum())),
            with_extra(0.0, 1e-9, &[2.9, 0.3]),
            with_extra(0.0, 0.0, &[2.9, 0.3]),
            with_extra(half, half, &points[..2]),
            with_extra(half, half, &nudged(&points[..2], 0, 1e-9)),
            with_extra(half, half, &nudged(&points[..2], 0, 1e-3)),
        ] {
            let found = prove(&spoiled);
            assert_ne!(found.status, Status::Proved, "{spoiled:?}");
            assert_eq!((found.radius, found.least_curvature), (None, None));
        }

        for damage in [1e-7, 1e-4, 1e-2] {
            let found = prove(&with(omega.clone(), nudged(points, 0, damage)));
            assert_relative_eq!(found.radius.unwrap(), damage, epsilon = 1e-8);
            assert!(found.radius.unwrap() >= damage - prove(&best).radius.unwrap());
        }
    }
}

#[test]
fn a_stationary_measure_that_lacks_an_atom_is_not_optimal_and_the_best_point_shows_where() {
    let case = on_a_line(&[0.25], &[-40.0, 1.0]);
    let (found, best) = prove_for_mixture(&case, &[0.3, 0.050_001], &[-40.0, 1.0, 40.0, 0.7]);

    assert_eq!(found.status, Status::NotOptimal);
    approx::assert_abs_diff_eq!(best[..], [40.0, 0.7], epsilon = 0.02);
}

#[test]
fn a_degenerate_optimum_is_not_proved() {
    let status = |x: [f64; 2], omega: &[f64], points: &[f64]| {
        prove_for_mixture(&on_a_line(&[0.25], &x), omega, points)
            .0
            .status
    };

    // J' touches 0 where there is no atom.
    let touching = status([-40.0, 1.0], &[0.3, 0.05], &[-40.0, 1.0, 40.0, 0.7]);
    assert_eq!(touching, Status::PrecisionLimit);
    // J' has no slope across the boundary on which the atom lies.
    assert_eq!(status([0.0, 0.5], &[0.3], &[0.0, 0.5]), Status::FlatMinimum);
}

#[test]
fn the_empty_optimum_and_a_domain_of_one_point_are_proved() {
    let x = [0.0, 1.0];
    let empty = on_a_line(&[], &[]);
    let (found, _) = prove_for_mixture(&empty, &[0.04, 0.04], &[0.0, 1.0, 9.0, 1.0]);
    assert_eq!(
        (found.status, found.atoms, found.radius),
        (Status::Proved, 0, Some(0.0))
    );
    assert_eq!(
        prove_for_mixture(&empty, &[0.06], &x).0.status,
        Status::NotOptimal
    );

    let point = Case {
        lower: x.into(),
        upper: x.into(),
        ..on_a_line(&[0.25], &x)
    };
    let (found, _) = prove_for_mixture(&point, &[0.3], &x);
    assert_within_radius(&point, &found, &[big(0.3) - 0.05, big(0.0), big(1.0)]);
    assert_eq!(
        (found.atoms_on_boundary, found.least_curvature),
        (Some(1), None)
    );
}

#[test]
fn it_is_proved_in_any_units() {
    let best = polished(&Case::random(3, 1, 10).solved());
    let plain = prove(&best);

    for (shift, scale) in [(0.0, 1e-100), (0.0, 1e100), (1e8, 1.0)] {
        let found = prove(&best.in_units(shift, scale));
        assert_eq!(found.status, Status::Proved, "{shift}, {scale}");
        let [curvature, expected] = [found, plain].map(|proof| proof.least_curvature.unwrap());
        assert_relative_eq!(curvature, expected, max_relative = 1e-3);
    }
}

#[test]
fn threads_change_no_bit_and_each_limit_has_its_status() {
    let case = Case::random(4, 2, 12).solved();
    let sample = case.sample();
    let under = |settings, mut control: Control| {
        prove_under(&case, &sample, settings, &mut control)
            .unwrap()
            .0
    };

    let alone = under(settings(), Control::new());
    assert_eq!(alone.status, Status::Proved);
    assert_eq!(under(settings(), Control::new().threads(3)), alone);

    let short = settings().max_boxes(alone.boxes / 2);
    assert_eq!(under(short, Control::new()).status, Status::BoxLimit);
    assert_eq!(
        under(settings().open_boxes(2), Control::new()).status,
        Status::MemoryLimit
    );
    for polls in [0, 3, 20, 40, 100] {
        let found = under(
            settings(),
            Control::new().on_progress(&mut stop_after(polls)),
        );
        assert_eq!((found.status, found.radius), (Status::Interrupted, None));
    }
}

#[test]
fn too_many_atoms_are_a_limit_and_need_no_matrix() {
    let crowd = on_a_line(&[1e-5; 100_000], &[0.0, 1.0].repeat(100_000));
    let (found, _) = prove_for_mixture(&crowd, &[1.0], &[0.0, 1.0]);

    assert_eq!((found.status, found.boxes), (Status::MemoryLimit, 0));
}

#[test]
fn bad_arguments_are_refused() {
    let mut case = Case::random(1, 1, 4);
    let sample = case.sample();
    let (problem, measure) = (case.problem(&sample), case.measure());
    let needed = problem.uniqueness_workspace_len(&settings(), 3, 1);
    let refusal = |best: &mut [f64], len: usize| {
        let memory = &mut workspace(len);
        problem
            .certify_unique(&measure, &settings(), &mut Control::new(), best, memory)
            .unwrap_err()
    };

    assert!(matches!(
        refusal(&mut [0.0; 2], needed - 1),
        Error::WorkspaceTooSmall { .. }
    ));
    assert!(matches!(
        refusal(&mut [0.0; 3], needed),
        Error::WrongLength { .. }
    ));
    assert_eq!(
        problem.uniqueness_workspace_len(&settings(), usize::MAX, 1),
        usize::MAX
    );

    case.points[0] = 4.0;
    let outside = prove_under(&case, &case.sample(), settings(), &mut Control::new());
    assert!(matches!(outside, Err(Error::OutsideDomain { atom: 0, .. })));
}

#[test]
fn solve_brings_any_algorithms_answer_to_the_optimum_and_its_file_keeps_the_proof() {
    let cells = Case::random(3, 1, 30).cells;
    let base = SolveSettings::new(0.3, 0.02).unique(true);
    let solve =
        |settings| cpgd::solve(rows(&cells, 1), None, &settings, &mut Control::new()).unwrap();
    let best = solve(base);

    // Twenty particles after a few steps hold duplicates, and one particle lacks an atom.
    let descent = base.algorithm(Algorithm::Natural).max_iterations(20);
    let finer = base.certify(settings().gap(1e-11));
    for solution in [descent, descent.particles(1), finer].map(solve) {
        let radii =
            [&solution, &best].map(|solution| solution.uniqueness().unwrap().radius.unwrap());
        let [found, expected] = [&solution, &best].map(Solution::measure);
        assert!(radii[0] < 1e-9 && radii[1] < 1e-9, "{radii:?}");
        approx::assert_abs_diff_eq!(
            found.omega(),
            expected.omega(),
            epsilon = radii[0] + radii[1]
        );
        approx::assert_abs_diff_eq!(
            found.points(),
            expected.points(),
            epsilon = radii[0] + radii[1]
        );

        // The certificate is that of the polished measure.
        let certificate = solution.certificate().unwrap();
        let case = Case {
            cells: cells.clone(),
            weights: vec![1.0; 30],
            tau: 0.3,
            kappa: 0.02,
            ..Case::random(3, 1, 1).with_measure(&found)
        };
        let bounds = certificate.bounds;
        assert_eq!(certificate.status, Status::Certified);
        assert!(
            case.exact_objective()
                .is_between(bounds.lower_bound, bounds.upper_bound)
        );
    }

    assert_eq!(Solution::from_json(&best.to_json()).unwrap(), best);
    let cramped = solve(base.particles(1));
    let failure = cramped.uniqueness().unwrap();
    assert_eq!(
        (failure.status, cramped.status()),
        (Status::NotOptimal, Some(Status::ParticleLimit))
    );

    let annotated = best.to_json_with(&Annotations::default().uniqueness(failure));
    assert_eq!(
        Solution::from_json(&annotated).unwrap().uniqueness(),
        Some(failure)
    );
}
