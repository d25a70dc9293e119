//! What a certificate proves, in one sentence that is true as printed.

use super::number::{Direction, bound, exact};
use super::{label, layout};
use cpgd::{Certificate, Solution, Status};

/// With more columns than this, the domain is listed under the sentence.
const INLINE_COLUMNS: usize = 3;

/// Whose objective the certificate bounds.
#[derive(Clone, Copy)]
pub enum Subject {
    Solution,
    /// The BLASSO solution inside a model, for the scaled columns.
    Model,
}

pub fn statement(
    certificate: &Certificate,
    solution: &Solution,
    names: &[String],
    subject: Subject,
) -> String {
    let (domain, bounds) = (solution.domain(), certificate.bounds);
    let range = |i: usize| {
        format!(
            "[{}, {}]",
            exact(domain.lower()[i]),
            exact(domain.upper()[i])
        )
    };
    let axes = names
        .iter()
        .enumerate()
        .map(|(k, name)| [label(name), range(k), range(names.len() + k)]);
    let (place, listing) = if names.len() <= INLINE_COLUMNS {
        let axis =
            |[name, t, u]: [String; 3]| format!("{name}: mean in {t}, standard deviation in {u}");
        (
            format!("({})", axes.map(axis).collect::<Vec<_>>().join("; ")),
            String::new(),
        )
    } else {
        let heading = ["column", "mean in", "standard deviation in"].map(String::from);
        (
            "listed below".into(),
            layout::left(&[heading].into_iter().chain(axes).collect::<Vec<_>>()),
        )
    };
    let (data, whose, caveat) = match subject {
        Subject::Solution => ("", "this solution", ""),
        Subject::Model => (
            "the centred and scaled columns (rounded to doubles), ",
            "the model's BLASSO solution",
            "This proves nothing about the fitted mixture, its likelihood or the number of components.\n",
        ),
    };
    format!(
        "Proved: for {data}tau = {} and kappa = {}, no measure on the domain {place} has a BLASSO objective \
         below {}, and that of {whose} is at most {}, so it is within {} of the optimum, a relative gap of \
         at most {}.\n{listing}{caveat}Status: {}, after {} boxes. {}\n",
        exact(solution.tau()),
        exact(solution.kappa()),
        bound(bounds.lower_bound, 10, Direction::Down),
        bound(bounds.upper_bound, 10, Direction::Up),
        bound(bounds.gap, 3, Direction::Up),
        bound(bounds.relative_gap, 3, Direction::Up),
        certificate.status,
        certificate.boxes,
        advice(certificate.status),
    )
}

fn advice(status: Status) -> String {
    let remedy = match status {
        Status::Certified => return "The gap that was asked for is proved.".into(),
        Status::TimeLimit => {
            "Raise --time-limit or --gap; the cost grows steeply with the number of columns."
        }
        Status::BoxLimit => "Raise --max-boxes or --gap.",
        Status::MemoryLimit => "Raise --open-boxes or --gap.",
        Status::PrecisionLimit => "Rounding errors are larger than that gap: raise --gap.",
        Status::ParticleLimit => {
            "The solution needs more atoms: raise kappa, or --particles of `cpgd solve`."
        }
        Status::Interrupted => "Let the proof run to its end.",
        _ => {
            "It takes a better solution: `cpgd solve --gap` with the default algorithm looks for one."
        }
    };
    format!("The bounds hold, but the gap that was asked for is not proved. {remedy}")
}
