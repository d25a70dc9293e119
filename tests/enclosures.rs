//! Every enclosure holds an independent 256-bit value, and is tight.

mod common;

use approx::abs_diff_eq;
use common::definition::{exact, kernel};
use common::precise::{Big, big};
use common::*;
use cpgd::{CompressedSample, Control, Interval, Observation, Order};
use proptest::prelude::*;

#[track_caller]
fn assert_encloses(enclosure: Interval, value: &Big, widest: f64) {
    assert!(
        value.is_between(enclosure.lower(), enclosure.upper()),
        "{enclosure:?} misses {:e}",
        value.to_f64()
    );
    assert!(
        enclosure.width() <= widest,
        "{enclosure:?} is wider than {widest:e}"
    );
}

/// Checks J, ‖y‖, ‖r‖ and the jet of J' at `x`, each to `tightness` of its natural scale.
fn check(case: &Case, y: &dyn Observation, x: &[f64], tightness: f64) {
    let (problem, measure, m) = (case.problem(y), case.measure(), 2 * case.d);
    let memory = &mut workspace(problem.workspace_len());
    let (parts, norm, residual) = (
        problem.enclose(&measure, memory).unwrap(),
        case.exact_norm_squared().sqrt(),
        case.exact_residual_squared().sqrt(),
    );

    let scale = norm.to_f64() + measure.mass() + case.kappa;
    assert_encloses(
        parts.objective,
        &case.exact_objective(),
        tightness * scale * scale,
    );
    assert_encloses(parts.observation_norm, &norm, tightness * scale);
    assert_encloses(
        parts.residual_norm,
        &residual,
        tightness * scale * (scale / residual.to_f64()),
    );

    let mut jet = vec![Interval::ENTIRE; Order::Hessian.jet_len(case.d)];
    problem
        .enclose_first_variation(&measure, x, Order::Hessian, &mut jet, memory)
        .unwrap();
    for (i, (enclosure, value)) in jet.into_iter().zip(case.exact_jet(x)).enumerate() {
        let order = i32::from(i > 0) + i32::from(i > m);
        assert_encloses(
            enclosure,
            &value,
            tightness * scale * (30.0 / case.tau).powi(order),
        );
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn enclosures_hold_and_are_tight_on_both_paths(seed: u64, d in 1..5usize) {
        let (case, x) = (Case::random(seed, d, 11), Draws(!seed).point(d));
        check(&case, &case.sample(), &x, 1e-12);
        check(&case, &case.sample().portable(), &x, 1e-12);
    }

    #[test]
    fn the_compressed_sample_encloses_the_full_one(
        seed: u64,
        d in 1..4usize,
        u in prop_oneof![Just(0.0), 0.0..3.0],
    ) {
        let (case, mut x) = (Case::random(seed, d, 9), Draws(!seed).point(d));
        x[d] = u;

        let mut memory = workspace(CompressedSample::memory_len(&case.sample()).unwrap());
        let compressed = CompressedSample::new(case.sample(), &mut Control::new(), &mut memory)
            .unwrap()
            .unwrap();
        check(&case, &compressed, &x, 1e-11);
    }
}

#[test]
fn enclosures_hold_at_large_offsets_and_extreme_scales() {
    for (d, shift, scale) in [
        (1, 1e9, 1.0),
        (2, -1e9, 1.0),
        (1, 0.0, 1e100),
        (1, 0.0, 1e-100),
        (2, 0.0, 1e100),
        (2, 3e-91, 1e-100),
    ] {
        let case = Case::random(5, d, 9).in_units(shift, scale);
        check(&case, &case.sample(), &case.points[..2 * d], 1e-12);

        let mut memory = workspace(CompressedSample::memory_len(&case.sample()).unwrap());
        let compressed = CompressedSample::new(case.sample(), &mut Control::new(), &mut memory)
            .unwrap()
            .unwrap();
        check(&case, &compressed, &case.points[..2 * d], 1e-11);
    }
}

#[test]
fn the_data_terms_own_error_bound_holds_and_is_relative_into_the_underflow() {
    let case = Case::random(2, 1, 2100);
    let (sample, mut scratch) = (case.sample(), workspace(case.sample().scratch_len()));
    let mut inexact = 0;
    for t in [
        0.0, 1.0, 3.0, 7.0, 15.0, 25.0, 28.0, 31.0, 34.0, 37.0, 40.0, 1e6,
    ] {
        let mut value = [0.0];
        let error = sample
            .data_term(&[t, 0.3], Order::Value, &mut value, &mut scratch)
            .unwrap()[0];
        let miss = (case.exact_data_term(&exact(&[t, 0.3])) - value[0])
            .to_f64()
            .abs();
        assert!(
            miss <= error && error <= 1e-11 * value[0] + 1e-255,
            "at {t}: {miss:e}, {error:e}"
        );
        inexact += usize::from(miss > 2.0 * f64::EPSILON * value[0]);
    }

    assert!(inexact > 0, "the cases must need their bounds");
}

#[test]
fn the_atoms_own_error_bound_holds_where_it_is_needed() {
    let case = Case::random(2, 3, 1);
    let y = cpgd::ExactMixture::new(case.measure(), case.tau).unwrap();
    let (mut draws, mut inexact) = (Draws(5), 0);
    for _ in 0..40 {
        let (x, mut value) = (
            [draws.many(3, -6.0, 6.0), draws.many(3, 0.5, 2.0)].concat(),
            [0.0],
        );
        let error = y
            .data_term(
                &x,
                Order::Value,
                &mut value,
                &mut workspace(y.scratch_len()),
            )
            .unwrap()[0];

        let terms = case
            .measure()
            .atoms()
            .map(|(omega, atom)| kernel(&exact(&x), &exact(atom), case.tau) * omega);
        let miss = terms
            .fold(big(-value[0]), |sum, term| sum + term)
            .to_f64()
            .abs();
        assert!(
            miss <= error && error <= 1e-12 * value[0] + 1e-38,
            "{miss:e}, {error:e}"
        );
        inexact += usize::from(miss > 2.0 * f64::EPSILON * value[0]);
    }

    assert!(inexact > 0, "the cases must need their bounds");
}

#[test]
fn a_large_compressed_sample_agrees_with_its_rows_within_the_two_bounds() {
    for d in 1..=3 {
        let (case, mut draws) = (Case::random(3, d, 6000), Draws(9));
        let (sample, mut memory) = (
            case.sample(),
            workspace(CompressedSample::memory_len(&case.sample()).unwrap()),
        );
        let compressed = CompressedSample::new(sample, &mut Control::new(), &mut memory)
            .unwrap()
            .unwrap();
        let mut scratch = workspace(sample.scratch_len().max(compressed.scratch_len()));
        let both: [&dyn Observation; 2] = [&sample, &compressed];

        for reach in [1.0, 2.0, 4.0, 10.0, 1e3, 1e40].repeat(10) {
            let x = [draws.many(d, -reach, reach), draws.many(d, 0.0, reach)].concat();
            let [(a, first), (b, second)] = both.map(|y| {
                let mut jet = workspace(Order::Hessian.jet_len(d));
                (
                    y.data_term(&x, Order::Hessian, &mut jet, &mut scratch)
                        .unwrap(),
                    jet,
                )
            });
            for (i, (p, q)) in first.iter().zip(second).enumerate() {
                let order = usize::from(i > 0) + usize::from(i > 2 * d);
                // The bounds that the two state are absolute.
                let bound = a[order] + b[order];
                assert!(abs_diff_eq!(*p, q, epsilon = bound), "{x:?}, entry {i}");
            }
        }

        let [a, b] = both.map(|y| y.norm_squared(&mut Control::new(), &mut scratch).unwrap());
        assert!(a.lower() <= b.upper() && b.lower() <= a.upper() && b.width() < 1e-10 * b.lower());
    }
}

#[test]
fn interval_operations_enclose_every_result_and_lose_only_a_few_ulps() {
    fn law(ends: (f64, f64, f64, f64), tame: bool) -> bool {
        let tamed = |x: f64| {
            if !x.is_finite() {
                0.0
            } else if tame {
                f64::from_bits(x.to_bits() & !(0x7fe << 52) | (0x3fe << 52))
            } else {
                x
            }
        };
        let [a, b, c, d] = [ends.0, ends.1, ends.2, ends.3].map(tamed);
        let (x, y) = (
            Interval::new(a.min(b), a.max(b)).unwrap(),
            Interval::new(c.min(d), c.max(d)).unwrap(),
        );

        let holds =
            |interval: Interval, value: Big| value.is_between(interval.lower(), interval.upper());
        let corners = [(a, c), (a, d), (b, c), (b, d)].into_iter().all(|(p, q)| {
            // 256 bits cannot hold the sum of doubles far apart, but then round it to a true end.
            holds(x + y, big(p) + q)
                && holds(x - y, big(p) - q)
                && holds(x * y, big(p) * q)
                && holds(-x, -big(p))
                && (q == 0.0 || holds(x / y, big(p) / q))
                && holds(x.square(), big(p).square())
                && (p <= 0.0 || (holds(x.sqrt(), big(p).sqrt()) && holds(x.ln(), big(p).ln())))
                && (p.abs() > 1e4 || holds(x.exp(), big(p).exp()))
        });

        let point = Interval::from(a.abs());
        let results = [
            point + c,
            point * c,
            point / 3.0,
            point.sqrt(),
            point.exp(),
            point.ln(),
        ];
        corners
            && (!tame
                || a == 0.0
                || results
                    .iter()
                    .all(|r| r.width() <= 5.0 * f64::EPSILON * r.midpoint().abs() + 1e-320))
    }

    let generator = quickcheck::Gen::from_size_and_seed(100, 1);
    quickcheck::QuickCheck::new()
        .rng(generator)
        .tests(600)
        .quickcheck(law as fn((f64, f64, f64, f64), bool) -> bool);
}

#[test]
fn intervals_never_hold_nan() {
    let (zero, all) = (Interval::from(0.0), Interval::ENTIRE);
    for result in [
        zero * all,
        all - all,
        all / all,
        zero / zero,
        Interval::from(f64::NAN),
        Interval::from(1e308) * 1e308 * 0.0,
    ] {
        assert!(result.contains(0.0));
    }
    assert!(Interval::new(1.0, 0.0).is_err() && Interval::new(f64::NAN, 0.0).is_err());
}
