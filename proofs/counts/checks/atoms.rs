//! Step 6: the jet of the atoms.

use super::*;
use crate::Counted;
use crate::polynomial::Polynomial;
use crate::probes::{MARK, Probe, most_roundings};
use crate::report::*;

const TAU: f64 = 0.3;
/// The feature's mean. It is far from 0, so that a formula that cancels it shows.
const MEAN: f64 = 1000.0;
/// The standard deviations (u, u′) of the feature and of the atom. The sizes and the errors of an
/// entry rise with ρ, which is within 1e-9 of 1 for the first pair.
const STD_DEVS: [(f64, f64); 3] = [(1e4, 0.01), (0.7, 0.6), (0.01, 30.0)];

/// A feature, and an atom that is `distance` times σ away on each axis.
struct Case {
    x: Vec<Counted>,
    atom: Vec<Counted>,
}

impl Case {
    fn new(d: usize, (u, other_u): (f64, f64), distance: f64) -> Self {
        let sigma = (u * u + other_u * other_u + TAU * TAU).sqrt();
        let point = |t, u| [vec![Counted::position(t); d], vec![Counted::input(u); d]].concat();
        Self {
            x: point(MEAN, u),
            atom: point(MEAN + distance * sigma, other_u),
        }
    }

    /// The jet of `copies` of the atom, with each entry starting at `start`, and its stated errors.
    fn jet(&self, copies: usize, start: Counted) -> (Vec<Counted>, JetErrors) {
        let d = self.x.len() / 2;
        let atoms = Atoms {
            omega: &vec![Counted::input(0.7); copies],
            points: &self.atom.repeat(copies),
        };
        let mut entries = vec![start; Order::Hessian.jet_len(d)];
        let errors = add_atoms(
            Point::new(&self.x),
            atoms,
            Counted::input(TAU),
            &mut JetMut::new(Order::Hessian, d, &mut entries),
            &mut vec![Counted::NAN; atoms_scratch_len(d)],
        );
        (entries, errors)
    }

    fn one_term(&self) -> Vec<Counted> {
        self.jet(1, Counted::literal(0.0)).0
    }

    fn exponent_roundings(&self) -> f64 {
        most_roundings(Probe::Exponent, || self.one_term())
    }

    fn prefactor_roundings(&self) -> f64 {
        let scratch = &mut vec![Counted::NAN; atoms_scratch_len(self.x.len() / 2)];
        let mut pair = Pair::new(Point::new(&self.x), Counted::input(TAU), scratch);
        let (prefactor_squared, _) = pair.load(Point::new(&self.atom));
        sqrt(prefactor_squared).roundings()
    }
}

fn worst(d: usize, count: impl Fn(&Case) -> f64) -> f64 {
    largest(STD_DEVS.map(|std_devs| count(&Case::new(d, std_devs, 1.0))))
}

fn exp_roundings() -> f64 {
    exp(Counted::input(-1.0)).roundings()
}

#[test]
fn the_factors_of_a_term_are_within_their_counts() {
    let (per_axis, rest) = line_above(DIMENSIONS, |d| worst(d, Case::exponent_roundings));
    at_most("6: E, for each axis", per_axis, 1.0);
    at_most("6: E, the rest", rest, EXPONENT_ROUNDINGS as f64);

    let (per_axis, rest) = line_above(DIMENSIONS, |d| worst(d, Case::prefactor_roundings));
    let allowed = PREFACTOR_ROUNDINGS_PER_AXIS as f64;
    at_most("6: the prefactor, for each axis", per_axis, allowed);
    let allowed = PREFACTOR_ROOT_ROUNDINGS as f64;
    at_most("6: the prefactor, the rest", rest, allowed);

    at_most("6: exp", exp_roundings(), SCALAR_EXP_ROUNDINGS as f64);

    let products =
        |case: &Case| case.one_term()[0].chain - case.prefactor_roundings() - exp_roundings();
    let products = largest(DIMENSIONS.map(|d| worst(d, products)));
    at_most("6: the products", products, PRODUCT_ROUNDINGS as f64);
}

#[test]
fn the_polynomials_are_within_their_count_at_every_distance() {
    let count = |case: &Case| {
        let jet = case.one_term();
        let of_exponent = Polynomial::EXPONENT * case.exponent_roundings();
        let of_term = Polynomial::constant(jet[0].chain) + of_exponent;
        polynomial_roundings(&jet, case.x.len() / 2, of_term)
    };
    let derived = largest(DIMENSIONS.map(|d| worst(d, count)));
    at_most("6: a polynomial", derived, POLYNOMIAL_ROUNDINGS as f64);
}

/// No term passes through more additions than the start of its sum.
#[test]
fn the_additions_are_within_their_count() {
    let start = Counted::signed(1.0).rounded(MARK);
    let for_each_atom = |copies: usize| {
        let (jet, _) = Case::new(2, STD_DEVS[1], 1.0).jet(copies, start);
        largest(jet.iter().map(|entry| entry.chain - MARK)) / copies as f64
    };
    let derived = largest((1..=5).map(for_each_atom));
    at_most(
        "6: the additions, for each atom",
        derived,
        ADDITIONS_PER_ATOM as f64,
    );
}

#[test]
fn the_stated_errors_have_every_term() {
    for (d, copies, distance) in [(1, 1, 0.0), (1, 3, 6.0), (3, 50, 2.0)] {
        let case = Case::new(d, STD_DEVS[1], distance);
        let (jet, stated) = case.jet(copies, Counted::literal(0.0));

        let exponent = 0.5 * d as f64 * distance * distance;
        let fixed = PREFACTOR_ROUNDINGS_PER_AXIS * d
            + PREFACTOR_ROOT_ROUNDINGS
            + SCALAR_EXP_ROUNDINGS
            + PRODUCT_ROUNDINGS
            + POLYNOMIAL_ROUNDINGS
            + ADDITIONS_PER_ATOM * copies;
        let count = fixed as f64 + (d + EXPONENT_ROUNDINGS) as f64 * exponent;
        for (stated, majorant) in stated.into_iter().zip(majorants_at(exponent)) {
            let needed = jet[0].value * relative(count) * majorant;
            covers("the atoms' error", stated.value, needed);
        }
    }
}

/// e⁻ᴱ times a majorant falls from E = 2 on.
#[test]
fn an_atom_that_is_left_out_is_covered() {
    let cutoff = CUTOFF().value;
    assert!(cutoff >= 2.0);

    let [.., majorant] = majorants_at(cutoff);
    covers("a far atom", NEGLECTED().value, (-cutoff).exp() * majorant);
}
