//! Reads counts and indices, which R, Julia and spreadsheets may write as `1.0`.

use alloc::vec::Vec;
use core::fmt;
use serde::de::{Error, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};

/// Up to here a double holds every whole number.
const LARGEST_EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// For `deserialize_with`, on a field that is a whole number.
pub(super) fn one<'de, D: Deserializer<'de>, T: TryFrom<u64>>(from: D) -> Result<T, D::Error> {
    let number = from.deserialize_any(WholeVisitor)?;
    T::try_from(number)
        .map_err(|_| Error::invalid_value(Unexpected::Unsigned(number), &"a smaller number"))
}

/// The same for a list of them.
pub(super) fn list<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<usize>, D::Error> {
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Entry(#[serde(deserialize_with = "one")] usize);

    let entries = Vec::<Entry>::deserialize(from)?;
    Ok(entries.into_iter().map(|entry| entry.0).collect())
}

/// The same for a list that may be absent, on a field that also has `default`.
pub(super) fn optional_list<'de, D: Deserializer<'de>>(
    from: D,
) -> Result<Option<Vec<usize>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct List(#[serde(deserialize_with = "list")] Vec<usize>);

    Ok(Option::<List>::deserialize(from)?.map(|list| list.0))
}

struct WholeVisitor;

impl Visitor<'_> for WholeVisitor {
    type Value = u64;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a whole number that is not negative")
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<u64, E> {
        Ok(number)
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<u64, E> {
        let whole = number as u64;
        if whole as f64 == number && number <= LARGEST_EXACT {
            Ok(whole)
        } else {
            Err(E::invalid_value(Unexpected::Float(number), &self))
        }
    }
}
