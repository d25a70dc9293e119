//! Fields of settings that may be left at their default. Each reader gives `None` for such a field.

use crate::failure::{Failure, Result};

/// In a signed or floating-point field of some settings: the default.
pub const CPGD_DEFAULT: i32 = -1;

/// A floating-point field. Any bad value, NaN too, goes on to the library to be refused.
pub(crate) fn given_number(value: f64) -> Option<f64> {
    (value != f64::from(CPGD_DEFAULT)).then_some(value)
}

/// A field that counts. A count past `usize::MAX` saturates.
pub(crate) fn given_count(name: &'static str, value: i64) -> Result<Option<usize>> {
    if value == i64::from(CPGD_DEFAULT) {
        return Ok(None);
    }
    if value < 0 {
        let expected = "at least 0, or CPGD_DEFAULT";
        return Err(Failure::invalid(name, value as f64, expected));
    }
    Ok(Some(usize::try_from(value).unwrap_or(usize::MAX)))
}

/// A field that is on or off.
pub(crate) fn given_flag(name: &'static str, value: i32) -> Result<Option<bool>> {
    match value {
        CPGD_DEFAULT => Ok(None),
        0 => Ok(Some(false)),
        1 => Ok(Some(true)),
        _ => Err(Failure::invalid(name, value.into(), "0, 1 or CPGD_DEFAULT")),
    }
}

/// The step sizes (alpha, beta), which are given together or not at all.
pub(crate) fn given_step_sizes(alpha: f64, beta: f64) -> Result<Option<(f64, f64)>> {
    match (given_number(alpha), given_number(beta)) {
        (None, None) => Ok(None),
        (Some(alpha), Some(beta)) => Ok(Some((alpha, beta))),
        (None, Some(_)) => Err(Failure::invalid("alpha", alpha, "given, because beta is")),
        (Some(_), None) => Err(Failure::invalid("beta", beta, "given, because alpha is")),
    }
}
