//! The model of rounding, with an ε that the checks can magnify, and a compensated sum by its
//! contract.

use super::{ROUNDOFF_as_written, Sum, roundings_as_written};
use crate::Counted;
use crate::probes;
use crate::report::{covers, relative};

pub(crate) fn ROUNDOFF() -> Counted {
    ROUNDOFF_as_written() * Counted::literal(probes::roundoff() / probes::EPSILON)
}

/// The roundings of a term that has this factor are of second order, and so make no chain.
pub(crate) fn roundings(count: Counted) -> Counted {
    let mut relative_error = Counted::input(roundings_as_written(count).value);
    relative_error.chain = f64::NEG_INFINITY;
    relative_error
}

impl Sum {
    pub(crate) fn add(&mut self, term: Counted) {
        self.high = self.high.exact_sum(term);
    }

    pub(crate) fn value(self) -> Counted {
        self.high.rounded(probes::sum_roundings())
    }
}

#[test]
fn a_count_of_roundings_has_room_for_the_second_order() {
    for count in [1.0, 1e3, 1e13] {
        let first_order = count * probes::EPSILON;
        let stated = roundings(Counted::input(count)).value;
        covers("roundings", stated, first_order / (1.0 - first_order));
        covers("roundings", stated, relative(count));
    }
}

#[test]
fn a_compensated_sum_is_allowed_the_error_of_its_theorem() {
    for terms in [1, 1 << 20, 1 << 30, 1 << 40] {
        let first_order = terms as f64 * probes::EPSILON;
        let needed = probes::EPSILON + (first_order / (1.0 - first_order)).powi(2);
        let stated = Sum::roundings(terms).value * probes::EPSILON;
        covers("a compensated sum", stated, needed);
    }
}
