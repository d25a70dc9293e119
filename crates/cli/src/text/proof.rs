//! What a certificate proves, in one sentence that is true as printed.

use super::layout;
use super::number::{Direction, GAP_DIGITS, bound, exact};
use super::words::label;
use cpgd::{Certificate, Domain, Solution, Status};

/// With more columns than this, the domain is listed under the sentence.
const INLINE_COLUMNS: usize = 3;
/// The significant digits of the two bounds, enough to tell them apart at the default gap.
pub(super) const BOUND_DIGITS: usize = 10;

/// Whose objective the certificate bounds.
#[derive(Clone, Copy)]
pub enum Subject {
    Solution,
    /// The BLASSO solution inside a model, for the scaled columns.
    Model,
}

/// The sentence, and then the status with what to do about it. `names` are the solution's columns.
pub fn statement(
    certificate: &Certificate,
    solution: &Solution,
    names: &[String],
    subject: Subject,
) -> String {
    let bounds = certificate.bounds;
    let DomainText { place, listing } = DomainText::new(&solution.domain(), names);
    let (data, whose, caveat) = match subject {
        Subject::Solution => ("the data", "this solution", ""),
        Subject::Model => (
            "the centred and scaled columns",
            "the model's BLASSO solution",
            "This proves nothing about the fitted mixture, its likelihood or the number of components: \
             `cpgd fit --prove` and `cpgd prove` do that.\n",
        ),
    };

    format!(
        "Proved: for {data}, tau = {} and kappa = {}, all rounded to doubles, no measure on the domain \
         {place} has a BLASSO objective below {}, and that of {whose} is at most {}, so it is within {} of \
         the optimum, a relative gap of at most {}.\n{listing}{caveat}Status: {}, after {} boxes. {}\n",
        exact(solution.tau()),
        exact(solution.kappa()),
        bound(bounds.lower_bound, BOUND_DIGITS, Direction::Down),
        bound(bounds.upper_bound, BOUND_DIGITS, Direction::Up),
        bound(bounds.gap, GAP_DIGITS, Direction::Up),
        bound(bounds.relative_gap, GAP_DIGITS, Direction::Up),
        certificate.status,
        certificate.boxes,
        advice(certificate.status),
    )
}

/// The domain in words.
struct DomainText {
    /// What follows "the domain" in the sentence.
    place: String,
    /// The table under the sentence, which is empty if `place` says it all.
    listing: String,
}

impl DomainText {
    fn new(domain: &Domain, names: &[String]) -> Self {
        let d = names.len();
        let range = |i: usize| {
            let [lower, upper] = [domain.lower()[i], domain.upper()[i]].map(exact);
            format!("[{lower}, {upper}]")
        };
        let axes = (0..d).map(|k| [label(&names[k]), range(k), range(d + k)]);

        if d <= INLINE_COLUMNS {
            let clauses: Vec<String> = axes
                .map(|[name, t, u]| format!("{name}: mean in {t}, standard deviation in {u}"))
                .collect();
            return Self {
                place: format!("({})", clauses.join("; ")),
                listing: String::new(),
            };
        }

        let mut rows = vec![["column", "mean in", "standard deviation in"].map(String::from)];
        rows.extend(axes);
        Self {
            place: "listed below".into(),
            listing: layout::left(&rows),
        }
    }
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
