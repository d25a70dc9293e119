//! The enclosures against 256-bit values, on inputs that each need one of their terms.

use super::Problem;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::geometry::Domain;
use crate::kernel::{JetErrors, Order};
use crate::measure::Measure;
use crate::numeric::interval::Interval;
use crate::numeric::rounding::ROUNDOFF;
use crate::observation::tests::{TAU, lossy_weights};
use crate::observation::{ExactMixture, Observation};
use crate::precise::{Big, big};
use std::vec;

/// The one atom of most tests' observations. Its weight is 1, and so ‖y‖ = 1.
pub(crate) const TRUTH: [f64; 2] = [0.0, 1.0];

pub(crate) fn one_atom() -> ExactMixture<'static> {
    ExactMixture::new(Measure::new(1, &[1.0], &TRUTH).unwrap(), TAU).unwrap()
}

pub(crate) fn wide_domain() -> Domain<'static> {
    Domain::new(&[-3.0, 0.5], &[4.0, 2.0]).unwrap()
}

/// What is done to each entry of one order of a jet.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    Add(f64),
    Erase,
}

/// An observation that is far from exact, and says so truly.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Distorted<'a> {
    pub inner: ExactMixture<'a>,
    pub order: Order,
    pub change: Change,
    /// How far the enclosure of ‖y‖² is widened downward, and upward.
    pub norm_slack: [f64; 2],
}

impl Distorted<'_> {
    /// [`one_atom`], with `change` made at `order`.
    pub(crate) fn in_jet(order: Order, change: Change) -> Self {
        Self {
            inner: one_atom(),
            order,
            change,
            norm_slack: [0.0; 2],
        }
    }

    /// [`one_atom`], with a wide enclosure of ‖y‖².
    pub(crate) fn in_norm(norm_slack: [f64; 2]) -> Self {
        Self {
            norm_slack,
            ..Self::in_jet(Order::Value, Change::Add(0.0))
        }
    }
}

impl Observation for Distorted<'_> {
    fn dimension(&self) -> usize {
        self.inner.dimension()
    }

    fn tau(&self) -> f64 {
        self.inner.tau()
    }

    fn scratch_len(&self) -> usize {
        self.inner.scratch_len()
    }

    fn data_term(
        &self,
        x: &[f64],
        order: Order,
        jet: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<JetErrors> {
        let mut errors = self.inner.data_term(x, order, jet, scratch)?;
        if order < self.order {
            return Ok(errors);
        }

        let mut largest_change = 0.0;
        for entry in &mut jet[self.order.entries(self.dimension())] {
            let changed = match self.change {
                Change::Add(bias) => *entry + bias,
                Change::Erase => 0.0,
            };
            largest_change = (changed - *entry).abs().max(largest_change);
            *entry = changed;
        }
        errors[self.order as usize] += largest_change * (1.0 + 1e-12);
        Ok(errors)
    }

    fn norm_squared(&self, control: &mut Control, scratch: &mut [f64]) -> Result<Interval> {
        let [down, up] = self.norm_slack;
        Ok(self.inner.norm_squared(control, scratch)? + Interval::new(-down, up)?)
    }
}

/// The zero observation, which states `error` as its bounds.
struct Zero {
    error: f64,
}

impl Observation for Zero {
    fn dimension(&self) -> usize {
        1
    }

    fn tau(&self) -> f64 {
        TAU
    }

    fn data_term(&self, _: &[f64], _: Order, jet: &mut [f64], _: &mut [f64]) -> Result<JetErrors> {
        jet.fill(0.0);
        Ok([self.error; 3])
    }

    fn norm_squared(&self, _: &mut Control, _: &mut [f64]) -> Result<Interval> {
        Ok(Interval::from(0.0))
    }
}

#[track_caller]
fn assert_encloses(enclosure: Interval, exact: Big) {
    let holds = exact.is_between(enclosure.lower(), enclosure.upper());
    assert!(holds, "{enclosure:?} misses {:e}", exact.to_f64());
}

/// Encloses the jet of J' at `x`.
fn jet(y: &dyn Observation, kappa: f64, measure: &Measure, x: [f64; 2]) -> Result<[Interval; 7]> {
    let problem = Problem::new(y, kappa, wide_domain())?;
    let workspace = &mut vec![0.0; problem.workspace_len()];
    let mut jet = [Interval::ENTIRE; 7];
    problem.enclose_first_variation(measure, &x, Order::Hessian, &mut jet, workspace)?;
    Ok(jet)
}

#[test]
fn the_enclosures_of_a_measure_allow_for_the_observations_errors() {
    let (omega, kappa) = (0.5, 0.125);
    let weights = [omega];
    let measure = Measure::new(1, &weights, &TRUTH).unwrap();

    let biased = [-0.01, 0.01].map(|bias| Distorted::in_jet(Order::Value, Change::Add(bias)));
    let loose = [[0.1, 0.0], [0.0, 0.1]].map(Distorted::in_norm);
    for y in biased.into_iter().chain(loose) {
        let problem = Problem::new(&y, kappa, wide_domain()).unwrap();
        let workspace = &mut vec![0.0; problem.workspace_len()];
        let parts = problem.enclose(&measure, workspace).unwrap();

        // r = (ω - 1) Ψδ.
        let residual = big(1.0 - omega);
        assert_encloses(parts.objective, residual.square() / 2.0 + kappa * omega);
        assert_encloses(parts.slackness, (big(kappa) - residual.clone()) * omega);
        assert_encloses(parts.residual_norm, residual);
        assert_encloses(parts.observation_norm, big(1.0));

        let kept = problem.with_norm(&mut Control::new(), workspace).unwrap();
        assert!(kept.norm_bound() >= 1.0);
    }
}

#[test]
fn the_energy_allows_for_the_errors_of_the_kernel() {
    // K(x, x) = 1, and its equal factors all round the same way.
    let d = 1000;
    for u in [0.3, 0.7, 1.1, 1.3, 1.9] {
        let x = [vec![0.0; d], vec![u; d]].concat();
        let measure = Measure::new(d, &[1.0], &x).unwrap();
        assert_encloses(measure.energy(TAU, &mut vec![0.0; 6 * d]), big(1.0));
    }
}

#[test]
fn the_mass_allows_for_its_additions() {
    let (omega, mass) = lossy_weights(100, 0.99 * ROUNDOFF);
    let points = TRUTH.repeat(omega.len());
    let measure = Measure::new(1, &omega, &points).unwrap();
    assert_encloses(measure.mass_enclosure(), mass.clone());

    // The atoms are equal, so ‖y‖ is their mass.
    let y = ExactMixture::new(measure, TAU).unwrap();
    assert!(big(y.norm_bound()) >= mass);
}

#[test]
fn the_first_variation_allows_for_atoms_that_kappa_or_the_data_term_absorbs() {
    let omega = [0.4 * ROUNDOFF; 4096];
    let points = TRUTH.repeat(omega.len());
    let measure = Measure::new(1, &omega, &points).unwrap();
    let mass = big(omega[0]) * omega.len() as f64;

    let [value, ..] = jet(&Zero { error: 0.0 }, 1.0, &measure, TRUTH).unwrap();
    assert_encloses(value, mass.clone() + 1.0);

    let [value, ..] = jet(&one_atom(), 1e-9, &measure, TRUTH).unwrap();
    assert_encloses(value, mass + 1e-9 - 1.0);
}

#[test]
fn the_first_variation_allows_for_the_additions_of_its_atoms() {
    let (omega, mass) = lossy_weights(4096, 0.4 * ROUNDOFF);
    let points = TRUTH.repeat(omega.len());
    let measure = Measure::new(1, &omega, &points).unwrap();

    let [value, ..] = jet(&Zero { error: 0.0 }, 1e-9, &measure, TRUTH).unwrap();
    assert_encloses(value, mass + 1e-9);
}

#[test]
fn the_first_variation_allows_for_the_observations_errors_at_each_order() {
    let (empty, x) = (Measure::new(1, &[], &[]).unwrap(), [0.7, 0.6]);
    let tight = jet(&one_atom(), 0.1, &empty, x).unwrap();

    for order in Order::Hessian.and_below() {
        let y = Distorted::in_jet(order, Change::Erase);
        let wide = jet(&y, 0.1, &empty, x).unwrap();
        for (wide, tight) in wide.into_iter().zip(tight) {
            assert!(wide.contains(tight.midpoint()), "{order:?}: {wide:?}");
        }
    }
}

#[test]
fn an_error_bound_that_states_nothing_is_refused() {
    let empty = Measure::new(1, &[], &[]).unwrap();
    for error in [-1e-30, f64::NAN, f64::INFINITY] {
        let refusal = jet(&Zero { error }, 1.0, &empty, TRUTH);
        assert_eq!(refusal, Err(Error::NoErrorBounds));
    }
}
