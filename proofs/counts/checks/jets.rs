//! The end of step 6: joining κ, the data term and the atoms.

use super::*;
use crate::Counted;
use crate::control::Control;
use crate::geometry::Domain;
use crate::kernel::Order;
use crate::numeric::interval::Interval;
use crate::observation::Observation;
use crate::probes::{MARK, allowance};
use crate::report::*;

/// An observation that gives one number for every entry of a jet, and one error bound.
pub(crate) struct Stated {
    pub entry: Counted,
    pub error: f64,
}

impl Observation for Stated {
    fn dimension(&self) -> usize {
        1
    }

    fn tau(&self) -> Counted {
        Counted::input(0.3)
    }

    fn data_term(
        &self,
        _: &[Counted],
        _: Order,
        jet: &mut [Counted],
        _: &mut [Counted],
    ) -> Result<JetErrors> {
        jet.fill(self.entry);
        Ok([Counted::input(self.error); 3])
    }

    fn norm_squared(&self, _: &mut Control, _: &mut [Counted]) -> Result<Interval> {
        Ok(Interval::ENTIRE)
    }
}

const KAPPA: f64 = 0.7;

/// The jet of J′ at the place of `atoms` equal atoms, and its stated errors.
fn jet_of(y: Stated, atoms: usize, weight: f64) -> (Vec<Counted>, JetErrors) {
    let x = [Counted::signed(0.1), Counted::input(0.9)];
    let (omega, points) = (vec![Counted::input(weight); atoms], x.repeat(atoms));
    let measure = Measure::new(1, &omega, &points).unwrap();
    let problem = Problem::new(&y, Counted::input(KAPPA), Domain::new(&x, &x).unwrap()).unwrap();

    let mut entries = vec![Counted::NAN; Order::Hessian.jet_len(1)];
    let jet = &mut JetMut::new(Order::Hessian, 1, &mut entries);
    let scratch = &mut vec![Counted::NAN; problem.scratch_len];
    let errors = problem.jet(&measure, Point::new(&x), jet, scratch);
    (entries, errors.unwrap())
}

#[test]
fn the_data_term_passes_through_no_more_additions_than_are_counted() {
    let entry = Counted::signed(1.3).rounded(MARK);
    let beyond_the_atoms = |atoms: usize| {
        let (jet, _) = jet_of(Stated { entry, error: 0.0 }, atoms, 0.7);
        largest(jet.iter().map(|entry| entry.chain - MARK)) - (ADDITIONS_PER_ATOM * atoms) as f64
    };
    let derived = largest((0..=3).map(beyond_the_atoms));
    at_most("6: the addition of κ", derived, KAPPA_ROUNDINGS as f64);
}

#[test]
fn the_stated_errors_have_the_additions_of_kappa_and_of_the_data_term() {
    let entry = Counted::signed(-1.3);
    for atoms in [0, 5] {
        let (_, stated) = jet_of(Stated { entry, error: 0.0 }, atoms, 0.0);
        let additions = (ADDITIONS_PER_ATOM * atoms + KAPPA_ROUNDINGS) as f64;
        for (stated, size) in stated.into_iter().zip([KAPPA + 1.3, 1.3, 1.3]) {
            covers(
                "the start's error",
                stated.value,
                size * relative(additions),
            );
        }
    }
}

#[test]
fn the_sum_of_the_errors_is_rounded_up() {
    let entry = Counted::signed(0.0);
    let gradient_error = || jet_of(Stated { entry, error: 1.0 }, 0, 0.0).1[1];
    covers("the sum of the errors", allowance(gradient_error), 1.0);
}
