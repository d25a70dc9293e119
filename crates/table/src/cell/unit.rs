//! Tells units of measurement from other words.

/// These also take one of the `PREFIXES`.
const METRIC: [&str; 27] = [
    "m", "g", "s", "l", "L", "mol", "M", "Hz", "N", "Pa", "J", "W", "Wh", "V", "A", "K", "T", "S",
    "eV", "bar", "cal", "pc", "Jy", "Bq", "Gy", "B", "Ω",
];
const PREFIXES: [&str; 13] = [
    "p", "n", "u", "µ", "μ", "m", "c", "d", "h", "k", "M", "G", "T",
];
/// These match in any letter case, and in the plural.
const OTHERS: [&str; 56] = [
    "%", "‰", "°", "°c", "°f", "℃", "deg", "degc", "degf", "degree", "celsius", "rad", "arcsec",
    "mag", "sec", "secs", "mins", "hr", "yr", "seconds", "minutes", "hours", "days", "weeks",
    "months", "years", "in", "inch", "inches", "ft", "feet", "mi", "mile", "lb", "oz", "gram",
    "meter", "metre", "mph", "kph", "mpg", "rpm", "bpm", "ppm", "ppb", "psi", "atm", "mmhg", "db",
    "ha", "px", "ohm", "volt", "percent", "unitless", "a.u.",
];
/// These are units only beside surer ones, since columns are often named so.
const ALSO_NAMES: [&str; 5] = ["min", "count", "counts", "day", "year"];

pub(super) const CURRENCY_SIGNS: [char; 10] = ['$', '€', '£', '¥', '₹', '₩', '₽', '₺', '₪', '¢'];
pub(super) const CURRENCY_CODES: [&str; 12] = [
    "USD", "EUR", "GBP", "CHF", "JPY", "CNY", "INR", "CAD", "AUD", "SEK", "NOK", "DKK",
];

/// How much a text looks like a unit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    None,
    /// `m`, `min`: as well a name.
    Possible,
    /// `mm`, `m/s`.
    Likely,
    /// `(g)`, `[anything]`.
    Bracketed,
}

pub(crate) fn likeness(text: &[u8]) -> Likeness {
    if matches!(text, [b'(', .., b')'] | [b'[', .., b']']) {
        return Likeness::Bracketed;
    }

    // A compound such as `kg/m^3` or `m s-1` is judged by its factors.
    let text = super::decode(text);
    let is_joint = |c: char| "/*·^ -²³⁻¹".contains(c) || c.is_ascii_digit();
    let factors: Vec<&str> = text.split(is_joint).filter(|f| !f.is_empty()).collect();
    let is_known = |factor: &&str| is_unit(factor) || is_also_a_name(factor);

    match factors[..] {
        [] => Likeness::None,
        _ if !factors.iter().all(is_known) => Likeness::None,
        [only] if is_also_a_name(only) => Likeness::Possible,
        _ => Likeness::Likely,
    }
}

fn is_also_a_name(word: &str) -> bool {
    let is_letter = word.len() == 1 && word.as_bytes()[0].is_ascii_alphabetic();
    ALSO_NAMES.contains(&word) || (is_letter && (METRIC.contains(&word) || "hdtCF".contains(word)))
}

fn is_unit(word: &str) -> bool {
    let has_prefix = |prefix: &&str| {
        word.strip_prefix(prefix)
            .is_some_and(|w| METRIC.contains(&w))
    };
    let lowercase = word.to_lowercase();
    let singular = lowercase.strip_suffix('s').unwrap_or(&lowercase);

    METRIC.contains(&word)
        || PREFIXES.iter().any(has_prefix)
        || OTHERS.contains(&&*lowercase)
        || OTHERS.contains(&singular)
        || CURRENCY_CODES.contains(&word)
        || word.chars().all(|c| CURRENCY_SIGNS.contains(&c))
}
