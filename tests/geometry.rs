//! The laws of the Fisher-Rao geometry, and its accuracy at the extremes.

mod common;

use approx::assert_relative_eq;
use common::precise::big;
use common::*;
use cpgd::{Domain, Error, Geometry};
use proptest::prelude::*;

/// A geometry, three points and a tangent vector.
#[derive(Debug)]
struct Scene {
    geometry: Geometry,
    x: Vec<f64>,
    y: Vec<f64>,
    z: Vec<f64>,
    v: Vec<f64>,
}

impl Scene {
    fn exp(&self, x: &[f64], v: &[f64]) -> Vec<f64> {
        written(x.len(), |out| self.geometry.exp(x, v, out))
    }

    fn log(&self, x: &[f64], y: &[f64]) -> Vec<f64> {
        written(x.len(), |out| self.geometry.log(x, y, out))
    }

    fn along(&self, time: f64) -> Vec<f64> {
        written(self.x.len(), |out| {
            self.geometry.geodesic(&self.x, &self.y, time, out)
        })
    }

    fn distance(&self, x: &[f64], y: &[f64]) -> f64 {
        self.geometry.distance(x, y).unwrap()
    }

    fn transport(&self, to: &[f64], v: &[f64]) -> Vec<f64> {
        written(v.len(), |out| self.geometry.transport(&self.x, to, v, out))
    }

    /// -Γ(a, b) at x.
    fn bend(&self, x: &[f64], a: &[f64], b: &[f64]) -> Vec<f64> {
        let (d, mut out) = (x.len() / 2, vec![0.0; x.len()]);
        for k in 0..d {
            let gamma = self.geometry.christoffel(x[d + k]).unwrap();
            out[k] = -gamma.t_tu * (a[k] * b[d + k] + a[d + k] * b[k]);
            out[d + k] = -gamma.u_tt * a[k] * b[k] - gamma.u_uu * a[d + k] * b[d + k];
        }
        out
    }
}

fn scenes() -> impl Strategy<Value = Scene> {
    (any::<u64>(), 1..5usize, prop_oneof![Just(0.0), 0.05..1.0]).prop_map(|(seed, d, tau)| {
        let mut draws = Draws(seed);
        let [x, y, z] = [(); 3].map(|()| draws.point(d));
        Scene {
            geometry: Geometry::new(tau).unwrap(),
            x,
            y,
            z,
            v: draws.many(2 * d, -0.05, 0.05),
        }
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn exp_and_log_invert_each_other(s in scenes()) {
        // A coordinate of either result is a difference of numbers near 1.
        assert_relative_eq!(
            s.log(&s.x, &s.exp(&s.x, &s.v)),
            s.v,
            max_relative = ROUNDING,
            epsilon = CANCELLED
        );
        assert_relative_eq!(
            s.exp(&s.x, &s.log(&s.x, &s.y)),
            s.y,
            max_relative = ROUNDING,
            epsilon = CANCELLED
        );
    }

    #[test]
    fn geodesics_have_constant_speed(s in scenes(), time in 0.01..0.99) {
        let (length, velocity) = (s.distance(&s.x, &s.y), derivative(|h| s.along(time + h)));
        let speed = s
            .geometry
            .inner_product(&s.along(time), &velocity, &velocity)
            .unwrap()
            .sqrt();
        assert_relative_eq!(speed, length, max_relative = DIFFERENCE);
        assert_relative_eq!(
            s.distance(&s.x, &s.along(time)),
            time * length,
            max_relative = ROUNDING
        );
        assert_eq!([s.along(0.0), s.along(1.0)], [s.x, s.y]);
    }

    #[test]
    fn geodesics_solve_the_geodesic_equation(s in scenes(), time in 0.1..0.9) {
        let velocity = |time: f64| scaled(&s.log(&s.along(time), &s.y), 1.0 / (1.0 - time));
        assert_relative_eq!(
            derivative(|h| s.along(time + h)),
            velocity(time),
            max_relative = DIFFERENCE,
            epsilon = DIFFERENCE_NOISE
        );
        assert_relative_eq!(
            derivative(|h| velocity(time + h)),
            s.bend(&s.along(time), &velocity(time), &velocity(time)),
            max_relative = DIFFERENCE,
            epsilon = DIFFERENCE_NOISE
        );
    }

    #[test]
    fn christoffel_symbols_are_compatible_with_the_metric(s in scenes()) {
        // For constant fields a and b, the derivative of ⟨a, b⟩ along v is ⟨Γ(v, a), b⟩ + ⟨a, Γ(v, b)⟩.
        let (a, b) = (&s.y, &s.z);

        let product = |x: &[f64], a: &[f64], b: &[f64]| s.geometry.inner_product(x, a, b).unwrap();
        let moved = |h: f64| {
            s.x.iter()
                .zip(&s.v)
                .map(|(x, v)| x + h * v)
                .collect::<Vec<_>>()
        };
        let expected =
            -product(&s.x, &s.bend(&s.x, &s.v, a), b) - product(&s.x, a, &s.bend(&s.x, &s.v, b));
        assert_relative_eq!(
            derivative(|h| vec![product(&moved(h), a, b)])[0],
            expected,
            max_relative = DIFFERENCE,
            epsilon = DIFFERENCE_NOISE
        );
    }

    #[test]
    fn the_distance_is_symmetric_and_obeys_the_triangle_inequality(s in scenes()) {
        assert_eq!(s.distance(&s.x, &s.y), s.distance(&s.y, &s.x));
        assert_eq!(s.distance(&s.x, &s.x), 0.0);
        assert!(s.distance(&s.x, &s.z) <= s.distance(&s.x, &s.y) + s.distance(&s.y, &s.z));
    }

    #[test]
    fn transport_is_a_parallel_isometry(s in scenes()) {
        let (a, b) = (s.transport(&s.y, &s.v), s.transport(&s.y, &s.z));
        // The terms of an inner product, and of a rotated vector, can cancel.
        assert_relative_eq!(
            s.geometry.inner_product(&s.y, &a, &b).unwrap(),
            s.geometry.inner_product(&s.x, &s.v, &s.z).unwrap(),
            max_relative = ROUNDING,
            epsilon = CANCELLED
        );
        assert_relative_eq!(
            s.transport(&s.y, &s.log(&s.x, &s.y)),
            scaled(&s.log(&s.y, &s.x), -1.0),
            max_relative = ROUNDING,
            epsilon = CANCELLED
        );

        let field = |time: f64| s.transport(&s.along(time), &s.v);
        assert_relative_eq!(
            derivative(|h| field(0.5 + h)),
            s.bend(
                &s.along(0.5),
                &derivative(|h| s.along(0.5 + h)),
                &field(0.5)
            ),
            max_relative = DIFFERENCE,
            epsilon = DIFFERENCE_NOISE
        );
    }

    #[test]
    fn the_two_distances_are_comparable_nearby(s in scenes()) {
        let near = s.exp(&s.x, &s.v);
        let (semi, full) = (
            s.geometry.semi_distance(&s.x, &near).unwrap(),
            s.distance(&s.x, &near),
        );
        prop_assume!(semi <= 0.3025 / ((s.x.len() / 2) as f64).sqrt());
        assert!(semi * semi / 2.84 <= full * full && full * full <= semi * semi / 0.13139);
    }

    #[test]
    fn a_step_that_leaves_reports_the_largest_fraction_that_stays(s in scenes(), size in 1.0..8.0) {
        let d = s.x.len() / 2;
        let (lower, upper) = ([vec![-2.5; d], vec![0.25; d]].concat(), vec![2.5; 2 * d]);
        let (domain, v) = (
            Domain::new(&lower, &upper).unwrap(),
            scaled(&s.v, 10f64.powf(size)),
        );
        let step = |fraction: f64| {
            s.geometry
                .exp_within(&domain, &s.x, &scaled(&v, fraction), &mut workspace(2 * d))
        };

        let fraction = match step(1.0) {
            Err(Error::LeavesDomain { fraction, .. }) => fraction,
            other => other.map(|()| 1.0).unwrap(),
        };
        assert!(step(fraction).is_ok());

        let mut path = (0..=200).map(|i| {
            s.exp(
                &s.x,
                &scaled(&v, fraction * (1.0 - 1e-9) * f64::from(i) / 200.0),
            )
        });
        assert!(path.all(|x| domain.contains(&x)));

        let beyond = s.geometry.exp_within(
            &domain,
            &s.x,
            &scaled(&v, fraction * (1.0 + 1e-6)),
            &mut workspace(2 * d),
        );
        assert!(
            fraction == 1.0
                || (beyond.is_err()
                    && !domain.contains(&s.exp(&s.x, &scaled(&v, fraction * (1.0 + 1e-6)))))
        );
    }

    #[test]
    fn projections_are_the_nearest_points_of_the_box(s in scenes(), seed in any::<u64>()) {
        let d = s.x.len() / 2;
        let (lower, upper) = (
            [vec![-0.5; d], vec![0.6; d]].concat(),
            [vec![0.5; d], vec![1.5; d]].concat(),
        );
        let (domain, mut draws) = (Domain::new(&lower, &upper).unwrap(), Draws(seed));

        let (mut flat, mut curved) = (s.x.clone(), s.x.clone());
        domain.project(&mut flat).unwrap();
        s.geometry.project(&domain, &mut curved).unwrap();
        assert!(domain.contains(&flat) && domain.contains(&curved));

        let euclidean = |y: &[f64]| {
            y.iter()
                .zip(&s.x)
                .map(|(a, b)| (a - b).powi(2))
                .sum::<f64>()
        };
        for _ in 0..50 {
            let mut other: Vec<f64> = curved
                .iter()
                .map(|v| v + draws.between(-0.1, 0.1))
                .collect();
            domain.project(&mut other).unwrap();
            assert!(
                euclidean(&flat) <= euclidean(&other)
                    && s.distance(&s.x, &curved) <= s.distance(&s.x, &other)
            );
        }
    }
}

#[test]
fn the_top_of_an_arc_can_leave_a_box_that_holds_both_ends() {
    let (geometry, x, y) = (Geometry::new(0.0).unwrap(), [-1.0, 1.0], [1.0, 1.0]);
    let velocity = written(2, |out| geometry.log(&x, &y, out));
    let within = |top: f64| {
        geometry.exp_within(
            &Domain::new(&[-2.0, 0.5], &[2.0, top]).unwrap(),
            &x,
            &velocity,
            &mut [0.0; 2],
        )
    };

    assert!(within(1.415).is_ok());
    assert!(
        matches!(within(1.414), Err(Error::LeavesDomain { axis: 0, fraction }) if (0.48..0.5).contains(&fraction))
    );
}

#[test]
fn a_geodesic_that_reaches_u_zero_is_an_error_with_the_time_of_arrival() {
    // Straight down, v = v₀ e^(-time · u |du| / v₀²), and u = 0 where v² = τ²/2.
    let mut end = [7.0; 2];
    let result = Geometry::new(1.0)
        .unwrap()
        .exp(&[0.0, 1.0], &[0.0, -3.0], &mut end);
    let Err(Error::LeavesDomain { fraction, .. }) = result else {
        panic!("{result:?}")
    };
    assert_relative_eq!(fraction, 3f64.ln() / 4.0, max_relative = ROUNDING);
    assert_eq!(end, [7.0; 2]);
}

#[test]
fn exp_is_accurate_for_near_vertical_tiny_and_long_steps_and_for_small_u() {
    for (tau, u, dt, du) in [
        (0.5, 1.0, 1e-12, 30.0),
        (0.5, 1.0, 1e-9, -0.7),
        (0.0, 1.0, 1e-30, 200.0),
        (0.0, 1.0, 1e-3, -100.0),
        (0.0, 2.0, 150.0, 90.0),
        (0.5, 1.0, 1e-14, 3e-15),
        (1.0, 1e-9, 2e-10, 1e-9),
        (1.0, 1e-9, 1e-20, -3e-10),
        (1.0, 1e-8, 1e-5, 5e7),
        (1e100, 3e99, 1e99, 1e99),
    ] {
        // The closed form as first written, at a precision where its cancellations do not matter.
        let v2 = big(u).square() + big(tau).square() / 2.0;
        let (a, b) = (big(dt) / v2.sqrt(), big(u) * du / v2.clone());
        let length = (a.square() + b.square()).sqrt();
        let (up, down) = (length.exp(), (-length.clone()).exp());
        let s = (up.clone() - down.clone()) / 2.0 / length;
        let divisor = (up + down) / 2.0 - b * s.clone();
        let expected = [
            s * dt / divisor.clone(),
            (v2 / divisor.square() - big(tau).square() / 2.0).sqrt(),
        ];

        let geometry = Geometry::new(tau).unwrap();
        let end = written(2, |out| geometry.exp(&[0.0, u], &[dt, du], out));
        let expected = expected.map(|value| value.to_f64());
        assert_relative_eq!(end[..], expected[..], max_relative = REFERENCE);
    }
}

#[test]
fn log_and_distance_keep_a_change_of_u_far_below_tau() {
    let (geometry, x, y) = (Geometry::new(1.0).unwrap(), [0.0, 1e-9], [0.0, 2e-9]);
    assert_relative_eq!(
        geometry.distance(&x, &y).unwrap(),
        3e-18 / 2f64.sqrt(),
        max_relative = REFERENCE
    );
    assert_relative_eq!(
        written(2, |out| geometry.log(&x, &y, out))[1],
        1.5e-9,
        max_relative = REFERENCE
    );
}

#[test]
fn the_grid_has_equal_weights_at_the_centres_of_its_cells() {
    let (mut omega, mut points) = ([0.0; 4], [0.0; 8]);
    Domain::new(&[0.0, 1.0], &[4.0, 16.0])
        .unwrap()
        .grid(&[2, 2], &mut omega, &mut points)
        .unwrap();
    assert_eq!(omega, [0.25; 4]);
    assert_relative_eq!(
        points,
        [1.0, 2.0, 3.0, 2.0, 1.0, 8.0, 3.0, 8.0],
        max_relative = ROUNDING
    );
}
