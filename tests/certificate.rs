//! The certificate is sound for any measure, under any budget, in any units.

mod common;
mod uniqueness;

use approx::assert_relative_eq;
use common::definition::exact;
use common::precise::big;
use common::*;
use cpgd::{
    Certificate, CertifySettings, Control, DualPoint, Error, Interval, JetErrors, Measure,
    Observation, Order, Sample, Status,
};
use proptest::prelude::*;

fn settings() -> CertifySettings {
    CertifySettings::default().open_boxes(1 << 14)
}

fn fallback(case: &Case) -> cpgd::Bounds {
    let sample = case.sample();
    let problem = case.problem(&sample);
    problem
        .duality_gap(
            &case.measure(),
            DualPoint::Fallback,
            &mut workspace(problem.workspace_len()),
        )
        .unwrap()
}

/// Checks a certificate of `case` against 256-bit objectives of its own measure and of `best`, and
/// against J' at many points.
#[track_caller]
fn assert_sound(case: &Case, certificate: &Certificate, best: &Case) {
    let bounds = certificate.bounds;
    assert!(
        big(bounds.lower_bound) <= best.exact_objective(),
        "{certificate:?}"
    );
    assert!(
        case.exact_objective() <= big(bounds.upper_bound),
        "{certificate:?}"
    );
    assert!(big(bounds.upper_bound) - bounds.lower_bound <= big(bounds.gap));
    assert!(big(bounds.gap) <= big(bounds.relative_gap) * bounds.upper_bound);
    assert!(bounds.lower_bound >= fallback(case).lower_bound);

    let (mut draws, m) = (Draws(1), 2 * case.d);
    let inside = |i: usize, fraction: f64| {
        (case.lower[i] + fraction * (case.upper[i] - case.lower[i]))
            .clamp(case.lower[i], case.upper[i])
    };
    let mut points: Vec<f64> = (0..3000 * m)
        .map(|i| inside(i % m, draws.between(-0.1, 1.1)))
        .collect();
    points.extend(&best.points);

    let values = first_variation(&case.problem(&case.sample()), &case.measure(), &points);
    let lowest = (0..values.len())
        .min_by(|&a, &b| values[a].total_cmp(&values[b]))
        .unwrap();
    assert!(
        big(certificate.least_first_variation.lower())
            <= case.exact_first_variation(&exact(&points[m * lowest..][..m]))
    );
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn spoiled_measures_get_true_bounds_and_no_certificate(
        seed: u64,
        d in 1..3usize,
        kind in 0..4u8,
        size in 0.05..0.5,
    ) {
        let best = Case::random(seed, d, 12).solved();
        let (mut spoiled, heaviest) = (
            best.clone(),
            (0..best.omega.len())
                .max_by(|&a, &b| best.omega[a].total_cmp(&best.omega[b]))
                .unwrap(),
        );
        match kind {
            0 => spoiled.omega[heaviest] = 0.0,
            1 => spoiled.points[2 * d * heaviest] *= 1.0 - size,
            2 => spoiled.omega[heaviest] *= 1.0 + size,
            _ => spoiled.omega[heaviest] *= 1.0 - size,
        }

        let (certificate, point) = certify(
            &spoiled.problem(&spoiled.sample()),
            &spoiled.measure(),
            settings(),
            &mut Control::new(),
        )
        .unwrap();
        assert_sound(&spoiled, &certificate, &best);
        assert_eq!(certificate.status, Status::GapNotReached);

        // The best point attains the enclosure's upper end, and the search's margin is at most 1/16.
        let least = certificate.least_first_variation;
        assert!(
            spoiled
                .exact_first_variation(&exact(&point))
                .is_between(least.upper() - 1e-12, least.upper())
        );
        assert!(
            least.upper() > 0.0 || least.width() <= least.lower().abs() / 16.0 + 1e-12,
            "{certificate:?}"
        );
    }

    #[test]
    fn any_budget_gives_a_true_bound(
        seed: u64,
        d in 1..4usize,
        boxes in 0..300u64,
        room in 1..40usize,
    ) {
        let case = Case::random(seed, d, 8).solved();
        let certificate = case
            .certify(settings().max_boxes(boxes).open_boxes(room))
            .unwrap();
        assert_sound(&case, &certificate, &case);
        assert!(certificate.boxes <= boxes);
        assert!(
            [Status::BoxLimit, Status::MemoryLimit].contains(&certificate.status)
                == (certificate.bounds.relative_gap > 1e-6)
        );
    }
}

#[test]
fn it_is_sound_and_tight_in_any_units() {
    for (d, shift, scale, gap) in [
        (1, 0.0, 1.0, 1e-9),
        (1, 1e9, 1.0, 1e-6),
        (2, -1e9, 1.0, 1e-6),
        (1, 0.0, 1e100, 1e-6),
        (1, 0.0, 1e-100, 1e-6),
        (2, 0.0, 1e100, 1e-6),
        (2, 0.0, 1e-100, 1e-6),
    ] {
        let case = Case::random(3, d, 12).in_units(shift, scale).solved();
        let certificate = case.certify(settings().gap(gap)).unwrap();
        assert_sound(&case, &certificate, &case);
        assert_eq!(certificate.status, Status::Certified, "{d} {shift} {scale}");
    }
}

#[test]
fn it_is_sound_with_underflowing_tails_boundary_atoms_and_zero_width_axes() {
    let base = Case::random(4, 2, 10);
    let mut far = Case {
        lower: vec![-3.0, -3.0, 0.5, 0.5],
        upper: vec![90.0, 3.0, 0.6, 0.6],
        ..base.clone()
    };
    far.cells[0] = 90.0;
    let cramped = Case {
        lower: vec![-0.5, -0.5, 0.9, 0.9],
        upper: vec![0.5, 0.5, 1.0, 1.0],
        ..base.clone()
    };
    let flat = Case {
        lower: vec![-3.0, 0.7, 0.5, 0.25],
        upper: vec![3.0, 0.7, 0.5, 3.0],
        ..base.clone()
    };
    let point = Case {
        lower: vec![1.0; 4],
        upper: vec![1.0; 4],
        ..base
    };

    for case in [far, cramped, flat, point].map(|case| case.solved()) {
        let certificate = case.certify(settings()).unwrap();
        assert_sound(&case, &certificate, &case);
        assert_eq!(certificate.status, Status::Certified);
        assert!(!case.omega.is_empty());
    }
}

#[test]
fn the_empty_measure_is_certified_exactly_when_kappa_is_large() {
    let case = Case {
        omega: vec![],
        points: vec![],
        ..Case::random(5, 1, 10)
    };
    let poor = case.certify(settings()).unwrap();
    assert_sound(&case, &poor, &case.solved());
    assert_eq!(poor.status, Status::GapNotReached);

    let large = Case {
        kappa: 1.001 * (case.kappa - poor.least_first_variation.lower()),
        ..case
    };
    assert_eq!(large.certify(settings()).unwrap().status, Status::Certified);
}

#[test]
fn a_gap_below_the_rounding_ends_with_a_true_bound() {
    let case = Case::random(6, 1, 10).solved();
    let certificate = case.certify(settings().gap(0.0)).unwrap();
    assert_sound(&case, &certificate, &case);
    assert!(
        certificate.bounds.relative_gap < 1e-8 && certificate.boxes < 10_000,
        "{certificate:?}"
    );
    assert_eq!(certificate.status, Status::PrecisionLimit);
}

#[test]
fn a_small_memory_finishes_and_threads_change_no_bit() {
    let case = Case::random(7, 2, 12).solved();
    let (sample, measure) = (case.sample(), case.measure());
    let run = |threads| {
        certify(
            &case.problem(&sample),
            &measure,
            CertifySettings::default(),
            &mut Control::new().threads(threads),
        )
        .unwrap()
    };

    let roomy = run(1);
    assert!(roomy.0.boxes > 5000 && roomy == run(2) && roomy == run(7));

    let cramped = case.certify(settings().open_boxes(256)).unwrap();
    assert!(cramped.status == Status::Certified && cramped.boxes < roomy.0.boxes * 11 / 10);
}

#[test]
fn a_stopped_search_says_so_even_in_high_dimension_or_inside_the_norm() {
    for (d, n, polls) in [(2, 12, 20), (10, 12, 50), (1, 40_000, 0)] {
        let (case, mut stop) = (Case::random(8, d, n), stop_after(polls));
        let run = |control: &mut Control| {
            certify(
                &case.problem(&case.sample()),
                &case.measure(),
                settings(),
                control,
            )
            .unwrap()
            .0
        };

        let (stopped, late) = (
            run(&mut Control::new().on_progress(&mut stop)),
            run(&mut Control::new().time_limit(std::time::Duration::ZERO)),
        );
        assert_eq!(
            (stopped.status, late.status),
            (Status::Interrupted, Status::TimeLimit)
        );

        if n < 100 {
            assert_sound(&case, &stopped, &case.solved());
        } else {
            let sample = case.sample();
            let [best, own] = [&case.solved(), &case]
                .map(|other| objective(&case.problem(&sample), &other.measure()));
            assert!(stopped.bounds.lower_bound <= best && own <= stopped.bounds.upper_bound);
        }
    }
}

#[test]
fn the_gap_for_a_given_alpha_is_the_papers_formula() {
    // J - J* ≤ J + ‖h‖²/2 + ⟨h, y⟩ with h = α r.
    let (case, alpha) = (Case::random(9, 2, 8).solved(), 0.8);
    let (sample, measure) = (case.sample(), case.measure());

    let cross = measure.atoms().fold(big(0.0), |sum, (omega, x)| {
        sum + case.exact_data_term(&exact(x)) * omega
    });
    let expected = -(case.exact_residual_squared() * (0.5 * alpha * alpha)
        + (cross - case.exact_norm_squared()) * alpha)
        .to_f64();
    let problem = case.problem(&sample);

    for dual in [
        DualPoint::Alpha(alpha),
        DualPoint::LowerBound(case.kappa - case.kappa / alpha),
    ] {
        assert_relative_eq!(
            problem
                .duality_gap(&measure, dual, &mut workspace(problem.workspace_len()))
                .unwrap()
                .lower_bound,
            expected,
            max_relative = 1e-10
        );
    }
}

#[test]
fn an_atom_outside_the_domain_is_refused() {
    let mut case = Case::random(1, 1, 5);
    case.points[3] = 0.1;
    assert_eq!(
        case.certify(settings()),
        Err(Error::OutsideDomain {
            atom: 1,
            coordinate: 1,
            value: 0.1
        })
    );
}

/// A sample whose values are too low by `bias`, and which states `error` as its bound.
struct Biased<'a> {
    sample: Sample<'a>,
    bias: f64,
    error: f64,
}

impl Observation for Biased<'_> {
    fn dimension(&self) -> usize {
        self.sample.dimension()
    }
    fn tau(&self) -> f64 {
        self.sample.tau()
    }
    fn scratch_len(&self) -> usize {
        self.sample.scratch_len()
    }
    fn data_term(
        &self,
        x: &[f64],
        order: Order,
        jet: &mut [f64],
        scratch: &mut [f64],
    ) -> cpgd::Result<JetErrors> {
        let errors = self.sample.data_term(x, order, jet, scratch)?;
        jet[0] -= self.bias;
        Ok([errors[0] + self.error, errors[1], errors[2]])
    }
    fn norm_squared(&self, control: &mut Control, scratch: &mut [f64]) -> cpgd::Result<Interval> {
        self.sample.norm_squared(control, scratch)
    }
}

#[test]
fn an_observations_stated_error_enters_the_bound_and_none_is_refused() {
    let case = Case {
        omega: vec![],
        points: vec![],
        ..Case::random(2, 1, 10)
    };
    let run = |error| {
        certify(
            &case.problem(&Biased {
                sample: case.sample(),
                bias: 0.02,
                error,
            }),
            &case.measure(),
            settings(),
            &mut Control::new(),
        )
    };

    assert_sound(&case, &run(0.0201).unwrap().0, &case.solved());
    for unstated in [f64::INFINITY, f64::NAN, -1.0] {
        assert_eq!(run(unstated), Err(Error::NoErrorBounds));
    }
}

/// The usual value of the register that holds the floating-point mode.
#[cfg(target_arch = "x86_64")]
const STANDARD: u32 = 0x1f80;
/// Its bits for rounding down, up and toward zero, for flush-to-zero, and for subnormals read as zero.
#[cfg(target_arch = "x86_64")]
const OTHER_MODES: [u32; 5] = [0x2000, 0x4000, 0x6000, 0x8000, 0x40];

#[cfg(target_arch = "x86_64")]
fn swap_mode(mode: u32) -> u32 {
    use std::arch::asm;
    let mut old = 0u32;
    // SAFETY: both pointers are valid, and each test restores the mode before it asserts.
    unsafe { asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &raw mut old, in(reg) &raw const mode) };
    old & !0x3f
}

#[cfg(target_arch = "x86_64")]
#[test]
fn nothing_is_enclosed_in_another_floating_point_mode() {
    let case = Case::random(1, 1, 10);
    let sample = case.sample();
    let problem = case.problem(&sample);
    let memory = &mut workspace(problem.workspace_len());

    for bits in OTHER_MODES {
        swap_mode(STANDARD | bits);
        let enclosures = problem.enclose(&case.measure(), memory);
        swap_mode(STANDARD);
        assert_eq!(enclosures.map(drop), Err(Error::FloatingPointMode));
    }
}

#[cfg(target_arch = "x86_64")]
#[test]
fn a_changed_floating_point_mode_is_refused_and_left_as_found() {
    let large = Case::random(1, 1, 32_768);
    let case = Case::random(1, 1, 10).solved();
    let (sample, measure) = (case.sample(), case.measure());
    let problem = case.problem(&sample);

    for mode in OTHER_MODES.map(|bits| STANDARD | bits) {
        swap_mode(mode);
        let (during, tainted) = (
            certify(&problem, &measure, settings(), &mut Control::new()),
            case.sample(),
        );
        let solved = cpgd::solve(
            rows(&case.cells, 1),
            None,
            &cpgd::SolveSettings::new(0.5, 0.01),
            &mut Control::new(),
        );
        assert_eq!(
            (swap_mode(STANDARD), during),
            (mode, Err(Error::FloatingPointMode))
        );
        assert_eq!(solved.unwrap().status(), Some(Status::Converged));
        assert!(
            certify(
                &case.problem(&tainted),
                &measure,
                settings(),
                &mut Control::new()
            )
            .is_err()
        );

        let mut change = |_: &cpgd::Progress| {
            swap_mode(mode);
            std::ops::ControlFlow::Continue(())
        };
        let midway = certify(
            &problem,
            &measure,
            settings(),
            &mut Control::new().on_progress(&mut change),
        );
        swap_mode(STANDARD);
        assert_eq!(midway, Err(Error::FloatingPointMode));

        let control = &mut Control::new().on_progress(&mut change);
        let unique = uniqueness::prove_under(&case, &sample, settings(), control);
        swap_mode(STANDARD);
        assert_eq!(unique, Err(Error::FloatingPointMode));

        // Changed at one look and restored at the next, inside the double sum of ‖y‖².
        let mut modes = [mode, STANDARD].into_iter();
        let mut flicker = |_: &cpgd::Progress| {
            modes.next().map(swap_mode);
            std::ops::ControlFlow::Continue(())
        };
        let (long, scratch) = (large.sample(), &mut workspace(problem.workspace_len()));
        let norm = large
            .problem(&long)
            .with_norm(&mut Control::new().on_progress(&mut flicker), scratch)
            .map(drop);
        swap_mode(mode);
        let errors = sample.data_term(&[0.0, 1.0], Order::Value, &mut [0.0], scratch);
        swap_mode(STANDARD);
        assert_eq!(
            (norm, errors),
            (Err(Error::FloatingPointMode), Ok([f64::INFINITY; 3]))
        );
    }
}

#[test]
fn diagnostics_have_their_closed_forms_for_a_separated_exact_mixture() {
    // At the optimum r = -κ Σ Ψδ, so η = Σ K(·, xⱼ), whose Hessian at an atom is minus the metric.
    let points = [-40.0, 1.0, 40.0, 1.0];
    let y = cpgd::ExactMixture::new(Measure::new(1, &[0.3, 0.2], &points).unwrap(), 0.5).unwrap();
    let case = Case {
        kappa: 0.05,
        lower: vec![-40.0, 0.5],
        upper: vec![50.0, 2.0],
        ..Case::random(1, 1, 1)
    };
    let (problem, optimum) = (
        case.problem(&y),
        Measure::new(1, &[0.25, 0.15], &points).unwrap(),
    );

    let (mut curvatures, memory) = (
        [0.0; 2],
        &mut workspace(problem.diagnostics_workspace_len(2)),
    );
    let found = problem
        .diagnostics(&optimum, &mut curvatures, memory)
        .unwrap();
    assert_relative_eq!(
        [
            curvatures[0],
            curvatures[1],
            found.least_gram_eigenvalue.unwrap(),
        ],
        [1.0; 3],
        max_relative = ROUNDING
    );
    assert_relative_eq!(
        written(2, |out| {
            problem.dual_certificate(&optimum, &[40.0, 1.0, 41.5, 1.0], out, memory)
        })[..],
        [1.0, (-0.5f64).exp()][..],
        max_relative = ROUNDING
    );

    let delta = 2.0 * (11.9 + 3.0 * 7.62f64.ln()).sqrt();
    assert_relative_eq!(
        [
            found.separation.unwrap(),
            found.required_separation.unwrap(),
        ],
        [80.0 / 1.5, 8.0 * delta + 16f64.ln().sqrt()],
        max_relative = ROUNDING
    );
    assert_eq!(found.atoms_on_boundary, 1);

    let close = Measure::new(1, &[0.1, 0.1], &[0.0, 1.0, 0.5, 1.0]).unwrap();
    assert!(
        (0.0..1e-3).contains(
            &problem
                .diagnostics(&close, &mut curvatures, memory)
                .unwrap()
                .least_gram_eigenvalue
                .unwrap()
        )
    );

    let narrow = Case {
        lower: vec![-40.0, 0.4],
        ..case.clone()
    };
    assert_eq!(
        narrow
            .problem(&y)
            .diagnostics(&optimum, &mut curvatures, memory)
            .unwrap()
            .required_separation,
        None
    );
}
