//! Step 5: the bound on the model is lowered by more than its error.

use super::*;
use crate::Counted;
use crate::probes::allowance;
use crate::report::*;

/// The roundings of an entry of g or H as it is given.
pub(crate) const GIVEN_ROUNDINGS: f64 = 2.0;

/// By its contract: it moves by no more than c and e/2 do, and it is no larger than they are. Its
/// own roundings are those of its worse branch.
pub(crate) fn least_on_segment(c: Counted, e: Counted) -> Counted {
    let on_exact = |e| least_on_segment_as_written(Counted::signed(0.7), Counted::signed(e));
    let own_roundings = largest([0.3, 0.9].map(|e| on_exact(e).chain));

    let mut least = Counted::signed(least_on_segment_as_written(c, e).value);
    least.chain = c.chain.max(e.chain);
    least.size = c.size + e.size * 0.5;
    least.error = c.error + e.error * 0.5;
    least.rounded(own_roundings)
}

/// The bound for n coordinates, if g, H, w and L have these sizes in every entry.
fn bound(n: usize, [g, h, w, l]: [f64; 4]) -> Counted {
    let given = |value| Counted::signed(value).rounded(GIVEN_ROUNDINGS);
    let (hessian, factor) = (vec![given(h); n * n], vec![Counted::signed(l); n * n]);
    let quadratic = Quadratic {
        gradient: &vec![given(g); n],
        hessian: Square::new(n, &hessian),
    };
    quadratic.bound_from(Guess {
        factor: Square::new(n, &factor),
        w: &vec![Counted::signed(w); n],
    })
}

/// The most roundings of a term.
fn chain(n: usize) -> f64 {
    bound(n, [0.7, -0.9, 0.3, 0.6]).chain
}

#[test]
fn a_term_is_within_its_count() {
    // `dot` goes in fours, so for large n the chain is a quadratic along the multiples of 4.
    let [at_24, at_28, at_32] = [24, 28, 32].map(chain);
    let per_entry = (at_32 - 2.0 * at_28 + at_24) / 32.0;
    let per_coordinate = (at_28 - at_24) / 4.0 - 52.0 * per_entry;
    let beyond = |n: usize| chain(n) - (per_entry * n as f64 + per_coordinate) * n as f64;
    let rest = largest((2..=32).step_by(2).map(beyond));

    at_most("5: the factor of n²", per_entry, ROUNDINGS_PER_ENTRY as f64);
    at_most(
        "5: the factor of n",
        per_coordinate,
        ROUNDINGS_PER_COORDINATE as f64,
    );
    at_most("5: the rest", rest, FIXED_ROUNDINGS as f64);
}

#[test]
fn the_allowance_has_every_term() {
    let n = 4;
    let triangle = (n * (n + 1) / 2) as f64;
    let count = ROUNDINGS_PER_ENTRY * n * n + ROUNDINGS_PER_COORDINATE * n + FIXED_ROUNDINGS;

    let sizes @ [g, h, w, l] = [0.7, -0.9, -0.3, 0.6];
    let of_model = n as f64 * g + triangle * -h;
    let of_guess = n as f64 * -w + triangle * l;
    let magnitudes = of_model + of_guess * of_guess;

    let stated = allowance(|| -bound(n, sizes));
    covers("the allowance", stated, count as f64 * magnitudes);
    covers("the magnitudes", magnitudes, bound(n, sizes).size.at_one());
    covers("the allowance", stated, bound(n, sizes).error.at_one());
}
