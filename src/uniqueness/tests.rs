//! Each term of the proof, at moves and errors so large that it shows. tests/uniqueness/ has the
//! whole proof, from outside.

use super::basin::{self, curvature_needed};
use super::difference::Difference;
use super::enclosed::EnclosedMatrix;
use super::equations::Equations;
use super::gram::least_gram_eigenvalue;
use super::krawczyk::{self, Stationary, bound_remainder, enclose_stationary};
use super::movement::{AtomMove, Movement};
use super::norms::{MAX_OFFSET, NEARBY, SECOND_NORM_NEARBY};
use super::prove::{Attempt, Finding};
use crate::certificate::{Corners, Lifted};
use crate::geometry::axis::{rescale, width};
use crate::geometry::point::Point;
use crate::kernel::jet::JetMut;
use crate::numeric::random::Random;
use crate::numeric::square_matrix::Square;
use crate::precise::{Big, big};
use crate::{
    CertifySettings, Control, Domain, ExactMixture, Interval, JetErrors, Measure, Observation,
    Order, Problem, Result, Status,
};
use approx::{assert_abs_diff_eq, assert_relative_eq};
use std::{vec, vec::Vec};

const TAU: f64 = 0.5;
const KAPPA: f64 = 0.1;
const LOWER: [f64; 2] = [-6.0, 0.5];
const UPPER: [f64; 2] = [6.0, 2.0];

// Steps 1 and 2, on one axis and at 256 bits.

/// Σ c φ(t, v), as terms (c, t, v).
#[derive(Clone, Default)]
struct Combination(Vec<(Big, Big, Big)>);

impl Combination {
    /// The derivative of this `order` along the line (t, ln v) = θ `step`, by differences.
    fn derivative(order: usize, step: [f64; 2], theta: f64) -> Self {
        const H: f64 = 1.0 / (1u64 << 28) as f64;
        let binomials = [
            &[1.0][..],
            &[-1.0, 1.0],
            &[1.0, -2.0, 1.0],
            &[-1.0, 3.0, -3.0, 1.0],
        ];

        let terms = binomials[order].iter().enumerate().map(|(i, &binomial)| {
            let at = big(theta) + (i as f64 - 0.5 * order as f64) * H;
            let factor = big(binomial / H.powi(order as i32));
            (factor, at.clone() * step[0], (at * step[1]).exp())
        });
        Self(terms.collect())
    }

    /// A derivative in ln v, along which the partial derivatives are largest.
    fn along_width(order: usize, offset: f64) -> Self {
        Self::derivative(order, [0.0, 1.0], offset)
    }

    fn plus(mut self, factor: f64, other: &Self) -> Self {
        let terms = other.0.iter().cloned();
        self.0.extend(terms.map(|(c, t, v)| (c * factor, t, v)));
        self
    }

    fn dot(&self, other: &Self) -> f64 {
        let mut sum = big(0.0);
        for (c, t, v) in &self.0 {
            for (other_c, other_t, w) in &other.0 {
                let variance = v.square() + w.square();
                let mut kernel = (v.clone() * w.clone() * 2.0 / variance.clone()).sqrt();
                if t != other_t {
                    kernel =
                        kernel * (-(t.clone() - other_t.clone()).square() / variance / 2.0).exp();
                }
                sum = sum + kernel * c.clone() * other_c.clone();
            }
        }
        sum.to_f64()
    }

    fn norm(&self) -> f64 {
        self.dot(self).sqrt()
    }
}

/// Δ for an atom that moves in ln v, and its linear part.
fn change_of(atom: AtomMove) -> [Combination; 2] {
    let [start, end] = [0.0, atom.offset].map(|offset| Combination::along_width(0, offset));
    let gain = |feature| Combination::default().plus(atom.weight, feature);
    [
        gain(&end).plus(atom.omega, &end).plus(-atom.omega, &start),
        gain(&start).plus(atom.omega * atom.offset, &Combination::along_width(1, 0.0)),
    ]
}

fn atom(omega: f64, weight: f64, offset: f64) -> AtomMove {
    AtomMove {
        omega,
        weight,
        offset,
    }
}

#[test]
fn the_change_of_the_residual_is_bounded_tightly() {
    for moved in [atom(3.0, 0.2, 0.0), atom(3.0, 0.0, MAX_OFFSET)] {
        let movement = Movement::new(2.0, [moved; 2].into_iter()).unwrap();
        let change = 2.0 * change_of(moved)[0].norm();

        assert!((0.99..=1.0).contains(&(change / movement.change())));
        assert!(movement.residual_after() >= 2.0 + change);
    }

    for offset in [1.01 * MAX_OFFSET, f64::NAN] {
        assert!(Movement::new(1.0, [atom(1.0, 0.0, offset)].into_iter()).is_none());
    }
}

/// In each case one term is all of the bound, and the residual or the move is aligned with it.
#[test]
fn each_term_of_the_drift_and_of_the_remainder_is_nearly_attained() {
    const X: f64 = MAX_OFFSET;
    let still = atom(0.0, 0.0, 0.0);

    // (the order, that of the derivative that r is, the offset of the point, another atom's move).
    let drifts = [
        (Order::Gradient, Some(2), X, still),
        (Order::Hessian, Some(3), X, still),
        (Order::Gradient, None, 0.0, atom(1.0, 0.0, X)),
        (Order::Value, None, 0.0, atom(1.0, 0.1, 0.0)),
    ];
    let remainders = [
        (Order::Value, Some(2), X, still),
        (Order::Gradient, Some(3), X, still),
        (Order::Value, None, X, atom(1.0, 0.0, 1e-3 * X)),
        (Order::Gradient, None, 0.0, atom(0.0, 0.1, X)),
        (Order::Value, None, 0.0, atom(1.0, 0.0, X)),
    ];

    let cases = drifts.iter().chain(&remainders).enumerate();
    for (case, &(order, aligned, offset, other)) in cases {
        let k = order as usize;
        let r = aligned.map_or(Combination::default(), |k| Combination::along_width(k, 0.0));
        let movement = Movement::new(r.norm(), [other].into_iter()).unwrap();

        let [before, after] = [0.0, offset].map(|offset| Combination::along_width(k, offset));
        let [change, linear_change] = change_of(other);
        let drift = after.clone().plus(-1.0, &before).dot(&r) + after.dot(&change);

        let share = if case < drifts.len() {
            drift / movement.drift(order, offset)
        } else {
            let of_point = offset * Combination::along_width(k + 1, 0.0).dot(&r);
            (drift - of_point - before.dot(&linear_change)) / movement.remainder(order, offset)
        };
        // The last case has ⟨φ, φ″⟩ = -½ against ‖φ″‖.
        let least = if case == 8 { 0.37 } else { 0.98 };
        assert!((least..=1.0).contains(&share.abs()), "case {case}: {share}");
    }
}

#[test]
fn the_curvature_needed_covers_the_third_derivative_all_along_a_step() {
    let step = [0.5, -(0.75f64.sqrt())];
    for (reach, least_share) in [(1e-3, 0.97), (0.5, 0.3)] {
        let third_norm = Combination::derivative(3, step, reach).norm();
        let share = 2.0 * third_norm * reach / 3.0 / curvature_needed(2.0, reach);
        assert!((least_share..=1.0).contains(&share), "{share}");
    }
}

#[test]
fn the_second_derivative_is_bounded_tightly_at_the_narrowest_point_nearby() {
    let narrow = big(-NEARBY).exp();
    let mut second = Combination::derivative(2, [1.0, 0.0], 0.0);
    second
        .0
        .iter_mut()
        .for_each(|(_, _, v)| *v = narrow.clone());

    assert!((0.99..=1.0).contains(&(second.norm() / SECOND_NORM_NEARBY)));
}

// Steps 3 to 7, on mixtures that are seen exactly.

/// A mixture whose data term is off by nearly the `errors` that it states.
struct Blurred<'a> {
    exact: ExactMixture<'a>,
    errors: JetErrors,
}

impl<'a> Blurred<'a> {
    fn new(omega: &'a [f64], points: &'a [f64], errors: JetErrors) -> Self {
        let truth = Measure::new(points.len() / omega.len() / 2, omega, points).unwrap();
        let exact = ExactMixture::new(truth, TAU).unwrap();
        Self { exact, errors }
    }

    fn sharp(omega: &'a [f64], points: &'a [f64]) -> Self {
        Self::new(omega, points, [0.0; 3])
    }

    fn problem(&'a self, lower: &'a [f64], upper: &'a [f64]) -> Problem<'a> {
        Problem::new(self, KAPPA, Domain::new(lower, upper).unwrap()).unwrap()
    }
}

impl Observation for Blurred<'_> {
    fn dimension(&self) -> usize {
        self.exact.dimension()
    }

    fn tau(&self) -> f64 {
        TAU
    }

    fn scratch_len(&self) -> usize {
        self.exact.scratch_len()
    }

    fn data_term(
        &self,
        x: &[f64],
        order: Order,
        jet: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<JetErrors> {
        let mut errors = self.exact.data_term(x, order, jet, scratch)?;
        for order in order.and_below() {
            let k = order as usize;
            errors[k] += self.errors[k].abs();
            for entry in &mut jet[order.entries(self.dimension())] {
                *entry += 0.999 * self.errors[k];
            }
        }
        Ok(errors)
    }

    fn norm_squared(&self, control: &mut Control, scratch: &mut [f64]) -> Result<Interval> {
        self.exact.norm_squared(control, scratch)
    }
}

/// Memory that lasts for the rest of a test.
fn memory(len: usize) -> &'static mut [f64] {
    vec![f64::NAN; len].leak()
}

fn equations<'a>(problem: &'a Problem<'a>, omega: &'a [f64], points: &'a [f64]) -> Equations<'a> {
    let d = problem.dimension();
    let centre = Measure::new(d, omega, points).unwrap();
    let jets = memory(Equations::memory_len(d, omega.len()));
    Equations::new(problem, centre, jets, memory(problem.scratch_len)).unwrap()
}

fn residual(equations: &Equations) -> f64 {
    let scratch = memory(equations.problem.workspace_len());
    let parts = equations.problem.enclose(&equations.centre, scratch);
    parts.unwrap().residual_norm.upper()
}

fn enclose(equations: Equations) -> Option<Stationary> {
    let n = equations.len();
    let (radii, scratch) = (memory(n), memory(krawczyk::scratch_len(n)));
    enclose_stationary(
        equations,
        residual(&equations),
        &mut Control::new(),
        radii,
        scratch,
    )
    .ok()
}

/// The box with these `radii`, without the test.
fn assume<'a>(equations: Equations<'a>, radii: &'a [f64]) -> Stationary<'a> {
    let mut stationary = Stationary {
        equations,
        radii,
        movement: Movement::new(0.0, [].into_iter()).unwrap(),
    };
    let moves = (0..equations.centre.len()).map(|atom| stationary.atom_move(atom));
    stationary.movement = Movement::new(residual(&equations), moves).unwrap();
    stationary
}

/// The weights and points of `centre` after a change `z` of the unknowns.
fn moved(centre: &Measure, z: &[f64]) -> [Vec<f64>; 2] {
    let d = centre.dimension();
    let [mut omega, mut points] = [Vec::new(), Vec::new()];
    for ((weight, x), part) in centre.atoms().zip(z.chunks(1 + 2 * d)) {
        omega.push(weight + part[0]);
        points.extend((0..d).map(|k| x[k] + width(x[d + k], TAU) * part[1 + k] / weight));
        points.extend((d..2 * d).map(|i| rescale(x[i], TAU, part[1 + i] / weight)));
    }
    [omega, points]
}

fn polished(problem: &Problem, omega: &[f64], points: &[f64]) -> [Vec<f64>; 2] {
    let start = Measure::new(problem.dimension(), omega, points).unwrap();
    let [mut omega, mut points] = [omega.to_vec(), points.to_vec()];
    let scratch = memory(super::polish::workspace_len(problem, start.len()));

    let status = problem.polish(
        &start,
        &mut Control::new(),
        &mut omega,
        &mut points,
        scratch,
    );
    assert_eq!(status, Ok(Status::Converged));
    [omega, points]
}

/// The whole proof around a centre that is not polished.
fn attempt(problem: &Problem, omega: &[f64], points: &[f64]) -> Finding {
    let settings = CertifySettings::default().open_boxes(256);
    let centre = Measure::new(1, omega, points).unwrap();
    let workspace = memory(problem.uniqueness_workspace_len(&settings, centre.len(), 1));

    let attempt = Attempt {
        problem,
        settings: &settings,
        centre,
        given: centre,
    };
    attempt
        .run(&mut Control::new(), &mut [0.0; 2], workspace)
        .unwrap()
}

#[test]
fn the_jacobian_is_the_derivative_of_the_equations() {
    const H: f64 = 1e-6;
    let y = Blurred::sharp(&[1.0], &[0.3, -0.2, 0.9, 1.3]);
    let problem = y.problem(&[-6.0, -6.0, 0.1, 0.1], &[6.0; 4]);
    let points = [0.0, 0.4, 0.6, 1.1, 0.9, -0.7, 1.4, 0.5];
    let at_centre = equations(&problem, &[0.7, 0.4], &points);

    let n = at_centre.len();
    let mut jacobian = EnclosedMatrix::new(n, memory(EnclosedMatrix::memory_len(n)));
    at_centre.enclose_jacobian(&mut jacobian);

    for column in 0..n {
        let [ahead, behind] = [H, -H].map(|step| {
            let mut z = vec![0.0; n];
            z[column] = step;
            let [omega, moved] = moved(&at_centre.centre, &z);
            let there = equations(&problem, &omega, &moved);

            // A derivative in t stays in the centre's frame.
            let in_frame = |row| match (there.unknown(row).atom, there.unknown(row).coordinate) {
                (j, Some(k @ ..2)) => {
                    width(points[4 * j + 2 + k], TAU) / width(moved[4 * j + 2 + k], TAU)
                }
                _ => 1.0,
            };
            let values = (0..n).map(|row| there.value(row).midpoint() * in_frame(row));
            values.collect::<Vec<f64>>()
        });

        for row in 0..n {
            let difference = (ahead[row] - behind[row]) / (2.0 * H);
            assert_abs_diff_eq!(
                jacobian.get(row, column).midpoint(),
                difference,
                epsilon = 1e-8
            );
        }
    }
}

/// The residual is nearly -y, which has a narrow atom on either side of the centre's.
#[test]
fn the_remainder_of_a_slope_is_bounded_where_the_third_derivative_is_large() {
    let mut largest_share = 0.0f64;
    for step in 1..=12 {
        let t = 0.5 * f64::from(step);
        let truth = [-t, 0.8, t, 0.8];
        let y = Blurred::sharp(&[1e3; 2], &truth);
        let problem = y.problem(&LOWER, &UPPER);
        let at_centre = equations(&problem, &[1.0], &[0.0, 1.0]);

        // A second difference leaves twice the remainder.
        let z = [0.0, 0.0, 1e-3];
        let [ahead, behind] = [1.0, -1.0].map(|sign| {
            let [omega, points] = moved(&at_centre.centre, &z.map(|entry| sign * entry));
            equations(&problem, &omega, &points).value(2).midpoint()
        });
        let remainder = 0.5 * (ahead + behind) - at_centre.value(2).midpoint();

        let bound = bound_remainder(&at_centre, &z, &assume(at_centre, &z).movement, 2);
        largest_share = largest_share.max(remainder.abs() / bound);
    }
    assert!((0.3..=1.0).contains(&largest_share), "{largest_share}");
}

#[test]
fn the_box_covers_each_error_of_the_jets() {
    let x = [0.0, 1.0];
    let optimum = Measure::new(1, &[1.0 - KAPPA], &x).unwrap();

    // A false value or slope hides a move of the centre. A false Hessian shortens the step back.
    for (errors, z) in [
        ([1e-4, 0.0, 0.0], [1e-4, 0.0, 0.0]),
        ([0.0, 1e-5, 0.0], [0.0, 1.8e-5, 1.8e-5]),
        ([0.0, 0.0, -0.05], [0.0, 1e-5, 1e-5]),
    ] {
        let y = Blurred::new(&[1.0], &x, errors);
        let problem = y.problem(&LOWER, &UPPER);
        let [omega, points] = moved(&optimum, &z);
        let stationary = enclose(equations(&problem, &omega, &points)).unwrap();

        for (radius, distance) in stationary.radii.iter().zip(z) {
            assert!(distance <= *radius, "{errors:?}: {:?}", stationary.radii);
        }
    }
}

/// Two close atoms make the Jacobian nearly singular, so that one Newton step is far from exact.
#[test]
fn a_box_around_a_rough_centre_holds_the_stationary_measure() {
    let truth = [-1.5, 1.0, 1.5, 0.8];
    let y = Blurred::sharp(&[1.0, 0.7], &truth);
    let problem = y.problem(&LOWER, &UPPER);
    let [omega, points] = polished(&problem, &[0.9, 0.6], &truth);
    let optimum = Measure::new(1, &omega, &points).unwrap();

    let mut random = Random::new(3);
    let mut passed = 0;
    for case in 0..200 {
        let size = [1e-5, 1e-4, 1e-3, 1e-2][case % 4];
        let mut z: Vec<f64> = (0..6).map(|_| 1e-5 * random.signed()).collect();
        z[case / 4 % 6] = size * random.signed();

        let [omega, points] = moved(&optimum, &z);
        let Some(stationary) = enclose(equations(&problem, &omega, &points)) else {
            continue;
        };
        passed += 1;

        for (j, (true_weight, x)) in optimum.atoms().enumerate() {
            let [v, true_v] = [points[2 * j + 1], x[1]].map(|u| width(u, TAU));
            let offset = [(x[0] - points[2 * j]) / v, (true_v / v).ln()];
            let change = [
                true_weight - omega[j],
                omega[j] * offset[0],
                omega[j] * offset[1],
            ];
            for (change, radius) in change.iter().zip(&stationary.radii[3 * j..]) {
                assert!(change.abs() <= *radius, "case {case}: {change} > {radius}");
            }
        }
    }
    assert!((50..200).contains(&passed), "{passed}");
}

#[test]
fn the_distance_is_that_of_the_farthest_corner_of_the_box() {
    let y = Blurred::sharp(&[1.0], &[0.0, 1.0]);
    let problem = y.problem(&LOWER, &UPPER);
    let equations = equations(&problem, &[0.25], &[0.5, 0.6]);
    let centre = equations.centre;

    for radii in [[1e-4, 0.0, 0.0], [0.0, 1e-4, 0.0], [0.0, 0.0, 1e-4]] {
        for given in [
            centre,
            Measure::new(1, &[0.25002], &[0.50002, 0.60002]).unwrap(),
        ] {
            let farthest = [1.0, -1.0].map(|sign| {
                let corner = moved(&centre, &radii.map(|radius| sign * radius)).concat();
                let pairs = corner
                    .iter()
                    .zip(given.omega().iter().chain(given.points()));
                pairs.fold(0.0, |most: f64, (a, b)| most.max((a - b).abs()))
            });

            let distance = assume(equations, &radii).distance_from(&given);
            assert_relative_eq!(distance, farthest[0].max(farthest[1]), max_relative = 1e-9);
        }
    }
}

#[test]
fn a_box_that_reaches_no_weight_a_bound_or_another_atom_is_not_admissible() {
    let y = Blurred::sharp(&[1.0], &[0.0, 1.0]);
    let problem = y.problem(&LOWER, &UPPER);
    let is_admissible = |omega: f64, x: [f64; 2]| {
        let (omega, points) = ([1.0, omega], [0.0, 1.0, x[0], x[1]]);
        let radii = [0.0, 1e-4, 1e-4, 0.5, 1e-4, 1e-4];
        assume(equations(&problem, &omega, &points), &radii).is_admissible()
    };

    assert!(is_admissible(1.0, [3.0, 1.0]) && is_admissible(1.0, [0.0, 1.001]));
    assert!(!is_admissible(0.5, [3.0, 1.0]));
    assert!(!is_admissible(1.0, [3.0, 0.50001]));
    assert!(!is_admissible(1.0, [5.99999, 1.0]));
    assert!(!is_admissible(1.0, [0.0001, 1.0001]));

    // The proof stops at such a box: the stationary measure here has a u just below the bound.
    let y = Blurred::sharp(&[1.0], &[0.0, 0.499_999]);
    let finding = attempt(&y.problem(&LOWER, &UPPER), &[0.9], &[0.0, 0.500_001]);
    assert_eq!(finding.uniqueness.status, Status::NotIsolated);
}

#[test]
fn the_slope_and_the_hessian_at_an_atom_are_enclosed_over_the_box() {
    for (truth, bound, inward) in [(-7.0, -6.0, 1.0), (7.0, 6.0, -1.0)] {
        let truth = [truth, 1.0];
        let y = Blurred::sharp(&[1.0], &truth);
        let problem = y.problem(&LOWER, &UPPER);
        let (x, radii) = ([bound, 1.2], [1e-4, 0.0, 5e-4]);
        let stationary = assume(equations(&problem, &[0.5], &x), &radii);
        let hessian = stationary.enclose_hessian(0, 0..2, memory(8));

        for sign in [1.0, -1.0] {
            let [omega, x] = moved(&stationary.equations.centre, &radii.map(|r| sign * r));
            let measure = Measure::new(1, &omega, &x).unwrap();
            let jet = &mut JetMut::new(Order::Hessian, 1, memory(7));
            problem
                .jet(&measure, Point::new(&x), jet, memory(problem.scratch_len))
                .unwrap();

            let share = stationary.inward_slope(0, 0) / (inward * jet.view().gradient()[0]);
            assert!((0.99..=1.0).contains(&share), "{share}");
            for (i, j) in [(0, 0), (0, 1), (1, 1)] {
                assert!(hessian.get(i, j).contains(jet.view().hessian()[(i, j)]));
            }
        }
    }
}

/// Only t is free, so that the least of the cubic bound on J' is plain. A far atom, which nothing
/// explains, makes ‖r‖ large.
#[test]
fn the_cubic_bound_is_positive_up_to_the_edge_of_a_basin_and_not_far_beyond() {
    for (nearest, t) in [(0.0, 0.0), (-6.5, -6.0), (7.7, 6.0)] {
        let truth = [nearest, 1.0, 50.0, 1.0];
        let y = Blurred::sharp(&[1.0, 30.0], &truth);
        let problem = y.problem(&[-6.0, 1.0], &[6.0, 1.0]);
        let x = [t, 1.0];
        let omega = [crate::kernel::pair::value(&x, &truth[..2], TAU) - KAPPA];
        let equations = equations(&problem, &omega, &x);
        let reach = enclose(equations)
            .unwrap()
            .basin_radius(0, memory(12))
            .unwrap();

        let slope = equations.jet(0).gradient(0).midpoint().abs();
        let curvature = equations.jet(0).hessian(0, 0).midpoint();
        let least = |reach: f64| {
            let loss = curvature_needed(residual(&equations), reach);
            slope * reach + 0.5 * (curvature - loss) * reach * reach
        };
        assert!(
            least(reach) > 0.0 && least(1.25 * reach) < 0.0,
            "{t}: {reach}"
        );
    }
}

#[test]
fn a_basin_needs_a_slope_into_the_domain_and_leaves_room_for_the_move() {
    let y = Blurred::sharp(&[1.0], &[0.0, 0.501]);
    let problem = y.problem(&LOWER, &UPPER);
    let radius = |x: [f64; 2], radii: [f64; 3]| {
        let stationary = assume(equations(&problem, &[0.9], &x), &radii);
        stationary
            .basin_radius(0, memory(basin::scratch_len(1)))
            .ok()
    };

    assert_eq!(radius([0.0, 0.5], [0.0; 3]), None);

    let [still, moving] = [0.0, 0.9e-6].map(|r| radius([0.0, 0.501], [0.0, r, 0.0]).unwrap());
    assert_relative_eq!(still - moving, 1e-6, max_relative = 1e-6);
}

#[test]
fn a_hessian_that_may_be_singular_gives_no_basin() {
    // The Hessian is κ I/2.
    let y = Blurred::new(&[1.0], &[0.0, 1.0], [0.0, 0.0, -0.5 * KAPPA]);
    let problem = y.problem(&LOWER, &UPPER);
    let stationary = assume(equations(&problem, &[0.9], &[0.0, 1.0]), &[0.0; 3]);

    assert!(
        stationary
            .basin_radius(0, memory(basin::scratch_len(1)))
            .is_err()
    );
}

#[test]
fn a_lifted_search_bounds_the_sum() {
    // J' is at least κ - 0.04, which needs no search.
    let y = Blurred::sharp(&[0.04], &[0.0, 1.0]);
    let problem = y.problem(&LOWER, &UPPER);
    let settings = CertifySettings::default().open_boxes(256);

    for lift in [-0.059, -0.061] {
        let lifted = Lifted {
            problem: &problem,
            measure: &Measure::new(1, &[], &[]).unwrap(),
            residual: 0.04,
            lift: &|_| lift,
        };
        let workspace = memory(settings.workspace_len(&problem, 1));
        let outcome = lifted.search(&settings, &mut Control::new(), &mut [0.0; 2], workspace);
        assert_eq!(outcome.unwrap().least_bound > 0.0, lift > -0.06);
    }
}

fn difference<'a>(stationary: &Stationary<'a>) -> Difference<'a> {
    let centre = stationary.equations.centre;
    let d = centre.dimension();
    let stored = memory(Difference::memory_len(d, centre.len()));
    Difference::new(stationary, stored, memory(basin::scratch_len(d))).unwrap()
}

fn least_on(difference: &Difference, lower: &[f64], upper: &[f64]) -> f64 {
    difference.least_on(Corners {
        lower: Point::new(lower),
        upper: Point::new(upper),
    })
}

#[test]
fn a_box_needs_no_bound_exactly_when_its_corners_lie_in_a_basin() {
    let x = [0.3, -1.0, 0.4, 2.0];
    let y = Blurred::sharp(&[1.0], &x);
    let problem = y.problem(&[-6.0, -6.0, 0.1, 0.1], &[6.0; 4]);
    let stationary = enclose(equations(&problem, &[0.9], &x)).unwrap();
    let radius = stationary
        .basin_radius(0, memory(basin::scratch_len(2)))
        .unwrap();
    let difference = difference(&stationary);

    let mut random = Random::new(5);
    let mut held = 0;
    for _ in 0..400 {
        let ends = [0; 4].map(|_| [0; 2].map(|_| 0.7 * radius * random.signed()));
        let [lower, upper] = [f64::min, f64::max].map(|end| {
            let z = [&[0.0][..], &ends.map(|[a, b]| 0.9 * end(a, b))].concat();
            moved(&stationary.equations.centre, &z)[1].clone()
        });

        let farthest: f64 = ends.iter().map(|[a, b]| (a * a).max(b * b)).sum();
        let is_held = least_on(&difference, &lower, &upper) == f64::INFINITY;
        assert_eq!(is_held, farthest.sqrt() <= radius);
        held += usize::from(is_held);
    }
    assert!((100..300).contains(&held), "{held}");

    // Past what is nearby, only ‖Δ‖ is used.
    let z = [0.0, 0.0, 0.0, -0.5 * NEARBY, -0.5 * NEARBY];
    let [_, beyond] = moved(&stationary.equations.centre, &z);
    assert_eq!(
        least_on(&difference, &beyond, &beyond),
        -stationary.movement.change()
    );
}

/// One atom of the centre is off in one way, and the other is then brought to rest, or not. A far
/// atom that nothing explains makes the basins small.
#[test]
fn the_difference_of_the_first_variations_is_bounded_near_the_atoms_and_away_from_them() {
    let truth = [-2.0, 1.0, 2.0, 0.45, 50.0, 1.0];
    let y = Blurred::sharp(&[1.0, 0.7, 100.0], &truth);
    let problem = y.problem(&LOWER, &UPPER);
    let [omega, points] = polished(&problem, &[0.9, 0.6], &[-2.0, 1.0, 2.0, 0.5]);
    let optimum = Measure::new(1, &omega, &points).unwrap();
    let value = |measure: &Measure, x: &[f64]| {
        let scratch = &mut vec![0.0; problem.scratch_len];
        problem
            .enclose_value(measure, Point::new(x), scratch)
            .unwrap()
            .midpoint()
    };

    let mut random = Random::new(6);
    for case in 0..40 {
        let mut z = [0.0; 6];
        z[case % 5] = if case % 2 == 0 { 1e-6 } else { -1e-6 };
        let [mut omega, mut points] = moved(&optimum, &z);
        if case >= 10 {
            rest_one_atom(&problem, 1 - case % 5 / 3, &mut omega, &mut points);
        }
        let stationary = enclose(equations(&problem, &omega, &points)).unwrap();
        let (centre, difference) = (stationary.equations.centre, difference(&stationary));

        for probe in 0..60 {
            let size = [5e-4, 2e-3, 0.02, 0.2, 1.0][probe % 5];
            let step = [0.0, size * random.signed(), size * random.signed()];
            let atom = Measure::new(1, &[1.0], centre.point(probe % 2)).unwrap();
            let [_, mut x] = moved(&atom, &step);
            problem.domain.clamp(&mut x);

            let least = least_on(&difference, &x, &x);
            let exact = value(&optimum, &x) - value(&centre, &x);
            assert!(
                least <= exact || least == f64::INFINITY,
                "{case} at {x:?}: {least} > {exact}"
            );
        }
    }
}

/// Solves the equations of one atom alone.
fn rest_one_atom(problem: &Problem, atom: usize, omega: &mut [f64], points: &mut [f64]) {
    for _ in 0..12 {
        let (weights, places) = (omega.to_vec(), points.to_vec());
        let equations = equations(problem, &weights, &places);
        let mut z = [0.0; 6];
        for (i, diagonal) in [1.0, 0.55, 0.55].into_iter().enumerate() {
            if !equations.is_blocked(3 * atom + i, 0.0) {
                z[3 * atom + i] = -equations.value(3 * atom + i).midpoint() / diagonal;
            }
        }
        let [weights, places] = moved(&equations.centre, &z);
        omega.copy_from_slice(&weights);
        points.copy_from_slice(&places);
    }
}

/// A second atom of the truth is just heavy enough to enter the optimum. Too much weight on the first
/// lifts the centre's J' above 0 there.
#[test]
fn a_centre_with_a_positive_first_variation_does_not_vouch_for_the_stationary_measure() {
    let truth = [-2.0, 1.0, 2.0, 1.0];
    let status = |second: f64, excess: f64| {
        let weights = [1.0, second];
        let y = Blurred::sharp(&weights, &truth);
        let problem = y.problem(&LOWER, &UPPER);
        let [omega, points] = polished(&problem, &[0.9], &truth[..2]);
        attempt(&problem, &[omega[0] + excess], &points)
            .uniqueness
            .status
    };

    let [mut light, mut heavy] = [0.5 * KAPPA, KAPPA];
    for _ in 0..16 {
        let middle = 0.5 * (light + heavy);
        match status(middle, 0.0) {
            Status::Proved => light = middle,
            Status::NotOptimal => heavy = middle,
            other => panic!("{other} at {middle}"),
        }
    }
    assert_eq!(status(heavy, 3e-4), Status::PrecisionLimit);
}

#[test]
fn the_bound_on_the_centres_first_variation_covers_a_lack_of_weight() {
    let y = Blurred::sharp(&[1.0], &[0.0, 1.0]);
    let finding = attempt(&y.problem(&LOWER, &UPPER), &[0.9 - 1e-6], &[0.0, 1.0]);

    assert!((-1.1e-6..=-1e-6).contains(&finding.least_first_variation.unwrap()));
}

#[test]
fn the_bound_on_upsilon_holds_for_atoms_that_move_together() {
    let y = Blurred::sharp(&[1.0], &[0.0, 1.0]);
    let problem = y.problem(&LOWER, &UPPER);
    let centre = Measure::new(1, &[1.0, 1.0], &[-1.0, 1.0, 1.0, 0.8]).unwrap();

    for (offset, least_share) in [(0.0, 0.9999), (MAX_OFFSET, 0.7)] {
        let matrix = &mut EnclosedMatrix::new(6, memory(72));
        let offsets = [offset; 2].into_iter();
        let bound = least_gram_eigenvalue(
            &centre,
            TAU,
            offsets,
            &mut Control::new(),
            matrix,
            memory(36),
        );

        let [omega, points] = moved(&centre, &[0.0, offset, 0.0, 0.0, -offset, 0.0]);
        let closer = Measure::new(1, &omega, &points).unwrap();
        let scratch = memory(problem.diagnostics_workspace_len(2));
        let estimates = problem
            .diagnostics(&closer, &mut [0.0; 2], scratch)
            .unwrap();

        let share = bound.unwrap() / estimates.least_gram_eigenvalue.unwrap();
        assert!((least_share..=1.0).contains(&share), "{share}");
    }
}

// Step 8.

#[test]
fn the_eigenvalue_bound_covers_the_widths_and_any_factor() {
    // The least eigenvalue is 1, and 0.8 with each entry at its worst.
    let mut matrix = EnclosedMatrix::new(2, memory(8));
    for (i, j, entry) in [(0, 0, 2.0), (0, 1, 1.0), (1, 0, 1.0), (1, 1, 2.0)] {
        matrix.set(i, j, Interval::around(entry, 0.1));
    }

    let bound = matrix
        .eigenvalue_bound(&mut Control::new(), memory(4))
        .unwrap();
    assert!((0.799_99..=0.8).contains(&bound), "{bound}");
    assert_eq!(
        matrix.eigenvalue_bound_near(1.1, memory(4)),
        f64::NEG_INFINITY
    );

    let mut random = Random::new(8);
    for _ in 0..200 {
        let factor = [0; 4].map(|_| 1.5 * random.signed());
        let shift = 3.0 * random.uniform();
        assert!(matrix.eigenvalue_bound_from(shift, Square::new(2, &factor)) <= 0.8);
    }
}
