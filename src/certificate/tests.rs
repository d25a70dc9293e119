//! Certificates and step limits against closed forms at 256 bits, on inputs that each need one of
//! their terms.

use super::boxes::{Batch, Corners};
use super::gap::Gap;
use super::{Certificate, CertifySettings, DualPoint, StepLimits};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::geometry::Domain;
use crate::kernel::Order;
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::numeric::random::Random;
use crate::numeric::rounding::ROUNDOFF;
use crate::observation::tests::{TAU, kernel, lossy_weights, width_squared};
use crate::observation::{ExactMixture, Observation};
use crate::precise::{Big, big};
use crate::problem::tests::{Change, Distorted, TRUTH, one_atom, wide_domain};
use crate::problem::{Enclosures, Problem};
use std::vec;

const KAPPA: f64 = 0.125;

fn empty() -> Measure<'static> {
    Measure::new(1, &[], &[]).unwrap()
}

fn certify(
    y: &dyn Observation,
    domain: Domain,
    measure: &Measure,
    settings: CertifySettings,
) -> Result<Certificate> {
    let problem = Problem::new(y, KAPPA, domain)?;
    let workspace = &mut vec![0.0; settings.workspace_len(&problem, 1)];
    let control = &mut Control::new();
    problem.certify(measure, &settings, control, &mut [0.0; 2], workspace)
}

fn few_boxes() -> CertifySettings {
    CertifySettings::default().open_boxes(64)
}

/// For [`one_atom`], the optimum is that atom with its weight less κ. For every smaller weight the
/// best dual point gives exactly J*, so the bound has no slack.
#[test]
fn the_gap_encloses_the_optimum_where_it_has_no_slack() {
    let optimum = KAPPA - KAPPA * KAPPA / 2.0;
    let loose = [[0.0, 0.0], [0.01, 0.0], [0.0, 0.01]].map(Distorted::in_norm);
    for (y, omega) in loose
        .iter()
        .flat_map(|y| [0.0, 0.5, 0.9375].map(|w| (y, w)))
    {
        let weights = [omega];
        let measure = Measure::new(1, &weights, &TRUTH).unwrap();
        let objective = (1.0 - omega) * (1.0 - omega) / 2.0 + KAPPA * omega;

        let problem = Problem::new(y, KAPPA, wide_domain()).unwrap();
        let workspace = &mut vec![0.0; problem.workspace_len()];
        let certificate = certify(y, wide_domain(), &measure, few_boxes()).unwrap();
        let duals = [
            DualPoint::Fallback,
            DualPoint::LowerBound(KAPPA + omega - 1.0),
        ];
        let gaps = duals.map(|dual| problem.duality_gap(&measure, dual, workspace).unwrap());

        for bounds in gaps.into_iter().chain([certificate.bounds]) {
            assert!(bounds.lower_bound <= optimum, "{bounds:?} for {omega}");
            assert!(bounds.upper_bound >= objective, "{bounds:?} for {omega}");
            assert!(big(bounds.gap) >= big(bounds.upper_bound) - bounds.lower_bound);
            assert!(big(bounds.relative_gap) >= big(bounds.gap) / bounds.upper_bound);
        }
    }
}

#[test]
fn the_gap_rounds_its_free_bounds_and_its_alpha_down() {
    let gap_for = |residual: f64, norm: f64| {
        let parts = Enclosures {
            objective: Interval::ENTIRE,
            observation_norm: Interval::between(0.0, norm),
            residual_norm: Interval::between(0.0, residual),
            mass: Interval::ENTIRE,
            slackness: Interval::ENTIRE,
        };
        Gap::new(parts, KAPPA)
    };

    for (residual, norm) in [(0.3, 0.7), (0.7, 0.3)] {
        let gap = gap_for(residual, norm);
        assert!(big(gap.fallback()) <= big(KAPPA) - residual);
        assert!(big(gap.free_bound()) <= big(KAPPA) - residual.min(norm));
        assert!(big(gap.largest_alpha(-norm)) <= big(KAPPA) / (big(KAPPA) + norm));
    }
}

#[test]
fn the_gap_refuses_an_atom_outside_the_domain() {
    // Its objective is below the optimum on the domain, and so is no upper bound on that.
    let (y, measure) = (one_atom(), Measure::new(1, &[0.875], &TRUTH).unwrap());
    let domain = Domain::new(&[1.0, 0.5], &[2.0, 2.0]).unwrap();
    let problem = Problem::new(&y, KAPPA, domain).unwrap();
    let workspace = &mut vec![0.0; problem.workspace_len()];

    let gap = problem.duality_gap(&measure, DualPoint::Fallback, workspace);
    assert!(matches!(gap, Err(Error::OutsideDomain { .. })));
    let certificate = certify(&y, domain, &measure, few_boxes());
    assert!(matches!(certificate, Err(Error::OutsideDomain { .. })));
}

/// Two atoms far apart. The least J' is at the heavier, and the lighter is a decoy that is nearly as
/// good. The free bound is well below both.
#[test]
fn the_cover_loses_no_box_however_the_search_ends() {
    let mut random = Random::new(1);
    for case in 0..600 {
        let u = 0.5 + random.uniform();
        let side = random.signed().signum();
        let omega = [1.0, 0.99 - 0.01 * random.uniform()];
        let [heavier, lighter] = [side, -side].map(|side| side * (9.0 + random.uniform()));
        let points = [heavier, u, lighter, u];
        let y = ExactMixture::new(Measure::new(1, &omega, &points).unwrap(), TAU).unwrap();

        // Most domains have one u alone, so that few boxes are near the least J'.
        let [low_u, high_u] = if case % 5 == 0 { [0.5, 1.5] } else { [u; 2] };
        let (lower, upper) = ([-10.0, low_u], [10.0, high_u]);
        let settings = CertifySettings::default()
            .open_boxes([1, 4, 8, 64][case % 4])
            .max_boxes((150.0 * random.uniform()) as u64);

        let domain = Domain::new(&lower, &upper).unwrap();
        let certificate = certify(&y, domain, &empty(), settings).unwrap();
        let least = certificate.least_first_variation;
        assert!(least.lower() <= KAPPA - 1.0, "case {case}: {least:?}");

        // J* is at most the J of the atoms with their weights less κ.
        let attained = KAPPA * (omega[0] + omega[1] - KAPPA) + 1e-12;
        let lower_bound = certificate.bounds.lower_bound;
        assert!(lower_bound <= attained, "case {case}: {lower_bound}");
    }
}

/// The least J' is on a face, where a box has a tight bound and a poor centre. That box waits until a
/// decoy's centre brings the threshold down to its bound.
#[test]
fn the_cover_keeps_a_box_that_closes_while_it_waits() {
    let mut random = Random::new(2);
    for case in 0..300 {
        let (face, beyond) = ([10.0, 1.0], [11.0 + random.uniform(), 1.0]);
        let on_face = kernel(face, beyond, TAU);
        let omega = [1.0, on_face.to_f64() * (1.0 - 0.012 * random.uniform())];
        let points = [beyond, [-9.0 + random.signed(), 1.0]].concat();
        let y = ExactMixture::new(Measure::new(1, &omega, &points).unwrap(), TAU).unwrap();

        let lower = [-14.0 + random.signed(), 1.0];
        let domain = Domain::new(&lower, &face).unwrap();
        let certificate = certify(&y, domain, &empty(), few_boxes()).unwrap();
        let bound = certificate.least_first_variation.lower();
        assert!(big(bound) <= big(KAPPA) - on_face, "case {case}");
    }
}

#[test]
fn the_cover_has_no_gap_between_two_halves() {
    let memory = &mut vec![0.0; Batch::memory_len(3, 1)];
    let (root, halves) = memory.split_at_mut(Batch::memory_len(1, 1));
    let (mut root, mut halves) = (Batch::new(1, root), Batch::new(1, halves));
    let (lower, upper) = wide_domain().corners();
    root.push_root(Corners { lower, upper }, -1.0);
    halves.push_halves(root.items().next().unwrap().record(), 0, 0.1);

    let corners = halves.items().map(|half| {
        let Corners { lower, upper } = half.record().corners();
        [lower.axis(0), upper.axis(0)]
    });
    assert!(corners.eq([[(-3.0, 0.5), (0.1, 2.0)], [(0.1, 0.5), (4.0, 2.0)]]));
}

#[test]
fn the_cover_may_be_the_domain_alone_with_its_free_bound() {
    // The corner that the search tries first is the truth, where J' = κ - ‖y‖.
    let domain = Domain::new(&TRUTH, &[1.0, 2.0]).unwrap();
    let certificate = certify(&one_atom(), domain, &empty(), few_boxes()).unwrap();
    assert_eq!(certificate.boxes, 0);
    assert!(certificate.least_first_variation.contains(KAPPA - 1.0));
}

/// Asserts that the certificate of no atoms encloses the least J' = κ - K(·, truth) on a box. The box
/// must be so small and so far from the truth that this is at a corner.
#[track_caller]
fn assert_encloses_least(y: &Distorted, truth: [f64; 2], lower: [f64; 2], upper: [f64; 2]) {
    let corners = [lower, [lower[0], upper[1]], [upper[0], lower[1]], upper];
    let values = corners.map(|corner| big(KAPPA) - kernel(corner, truth, TAU));
    let least = values
        .iter()
        .min_by(|a, b| a.partial_cmp(b).unwrap())
        .unwrap();

    let domain = Domain::new(&lower, &upper).unwrap();
    let certificate = certify(y, domain, &empty(), few_boxes()).unwrap();
    let enclosure = certificate.least_first_variation;
    assert!(certificate.boxes > 0, "a free bound must not settle it");
    assert!(
        least.is_between(enclosure.lower(), enclosure.upper()),
        "{enclosure:?} on {lower:?} to {upper:?} for {y:?}"
    );
}

/// Small boxes on both sides of the truth, where J' is convex and where it is concave. They are
/// long in t, in u, or in both.
fn small_boxes() -> impl Iterator<Item = ([f64; 2], [f64; 2])> {
    let sides = [[2e-3, 0.0], [0.0, 2e-3], [2e-3, 2e-3]];
    let places = [-3.0, -2.0, -0.7, 0.7, 2.0, 3.0].into_iter();
    places.flat_map(move |t| sides.map(|[dt, du]| ([t, 0.8], [t + dt, 0.8 + du])))
}

#[test]
fn a_box_allows_for_the_errors_of_its_jet() {
    for order in Order::Hessian.and_below() {
        for change in [Change::Erase, Change::Add(-0.03), Change::Add(0.03)] {
            for (lower, upper) in small_boxes() {
                assert_encloses_least(&Distorted::in_jet(order, change), TRUTH, lower, upper);
            }
        }
    }
}

#[test]
fn a_box_allows_for_the_remainder_of_the_largest_residual() {
    // For all that is stated, ‖r‖ may be 0.
    let y = Distorted::in_norm([1.0, 0.0]);
    for (lower, upper) in small_boxes() {
        assert_encloses_least(&y, TRUTH, lower, upper);
    }
}

#[test]
fn a_box_of_two_doubles_is_covered_from_either_end() {
    // The doubles here are 1/16 apart.
    let truth = [4e14, 1.0];
    let y = Distorted {
        inner: ExactMixture::new(Measure::new(1, &[1.0], &truth).unwrap(), TAU).unwrap(),
        ..Distorted::in_norm([0.0; 2])
    };
    for offset in [-2.0625, -2.0, 2.0, 2.0625] {
        let t = truth[0] + offset;
        assert_encloses_least(&y, truth, [t, 0.8], [t.next_up(), 0.8]);
    }
}

/// Asserts that `limit` is `exact`, rounded down.
#[track_caller]
fn assert_just_below(limit: f64, exact: Big) {
    let holds = exact.is_between(limit, limit * (1.0 + 1e-10));
    assert!(holds, "{limit:e} for {:e}", exact.to_f64());
}

/// Asserts that these are the lemma's limits on one axis, for the bounds B on the mass and Y on ‖y‖.
#[track_caller]
fn assert_limits(limits: StepLimits, mass: Big, norm: f64) {
    let residual = mass.clone() + norm;
    let b02 = big(14.0).sqrt();
    let coupling = b02.sqrt() * residual.clone();

    let for_alpha = mass.clone() * 5.0 + norm + 1.0 + coupling.clone();
    let for_beta = big(28.0).sqrt() * residual.clone() / 2.0 + b02 * mass + coupling;
    assert_just_below(limits.alpha, big(0.5) / for_alpha);
    assert_just_below(limits.beta, big(0.5) / for_beta);
    assert!(big(limits.gradient_bound) >= big(2.0).sqrt() * residual);
}

#[test]
fn the_guards_are_the_lemmas_limits_for_the_present_mass() {
    let y = one_atom();
    let problem = Problem::new(&y, KAPPA, wide_domain()).unwrap();
    assert_limits(
        problem.step_limits(&empty()).unwrap(),
        big(0.0),
        y.norm_bound(),
    );

    let (omega, mass) = lossy_weights(100, 0.99 * ROUNDOFF);
    let points = TRUTH.repeat(omega.len());
    let measure = Measure::new(1, &omega, &points).unwrap();
    assert_limits(problem.step_limits(&measure).unwrap(), mass, y.norm_bound());

    let beyond_the_lemma = Problem::new(&y, 1.5, wide_domain()).unwrap();
    assert!(beyond_the_lemma.step_limits(&measure).is_err());
}

#[test]
fn the_guards_are_the_lemmas_limits_for_the_largest_mass() {
    let y = one_atom();
    let norm = y.norm_bound();
    let problem = Problem::new(&y, KAPPA, wide_domain()).unwrap();

    // K is at least the product of its least prefactor and its least exponential.
    let prefactor = kernel([0.0, 0.5], [0.0, 2.0], TAU);
    let exponential = kernel([-3.0, 0.5], [4.0, 0.5], TAU);
    let largest_mass = big(norm).exp() * norm / (prefactor * exponential);
    assert_limits(
        problem.a_priori_step_limits(&empty()).unwrap(),
        largest_mass,
        norm,
    );

    let heavy = Measure::new(1, &[1e30], &TRUTH).unwrap();
    assert_limits(
        problem.a_priori_step_limits(&heavy).unwrap(),
        big(1e30),
        norm,
    );
}

#[test]
fn the_guards_keep_a_step_from_each_face_of_the_domain() {
    let y = one_atom();
    let problem = Problem::new(&y, KAPPA, wide_domain()).unwrap();

    let v = |u: f64| width_squared(u, TAU).sqrt();
    let upright = |low: f64, high: f64| (v(high) / v(low)).ln();
    let sideways = |low: f64, high: f64| {
        let ratio = (big(high) - low) / v(1.1);
        (ratio.clone() + (ratio.square() + 1.0).sqrt()).ln()
    };

    for (lower, upper, length) in [
        ([0.0, 0.51], [1.0, 1.1], upright(0.5, 0.51)),
        ([0.0, 0.9], [1.0, 1.99], upright(1.99, 2.0)),
        ([-2.99, 0.9], [1.0, 1.1], sideways(-3.0, -2.99)),
        ([0.0, 0.9], [3.99, 1.1], sideways(3.99, 4.0)),
    ] {
        let inner = Domain::new(&lower, &upper).unwrap();
        let limit = problem.domain_step_limit(&inner, 3.0).unwrap();
        assert_just_below(limit, length / big(2.0).sqrt() / 3.0);
    }
}
