//! Reads the cells of one field in use, and words what is wrong with one.

use crate::cell::{self, Dressed, Format, Kind, StatedMarks};
use crate::error::{Error, ErrorKind};
use crate::layout::{Form, Layout};
use crate::wording::{advice_on_bound, quote};

#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    /// Its place in a parsed row.
    pub slot: usize,
    format: Format,
    /// Whether each finite number stands for itself, with nothing more to check.
    is_plain: bool,
    holds_weights: bool,
    field: usize,
    name: &'a str,
    form: &'a Form,
    missing: &'a StatedMarks,
}

impl<'a> Column<'a> {
    pub fn new(layout: &'a Layout, slot: usize, field: usize) -> Self {
        let holds_weights = layout.columns.weights == Some(field);
        let form = &layout.forms[slot];

        Self {
            slot,
            format: layout.formats[slot],
            is_plain: !holds_weights && form.unit.is_empty() && !layout.missing.has_any_number(),
            holds_weights,
            field,
            name: &layout.header.names[field],
            form,
            missing: &layout.missing,
        }
    }

    /// The value of a cell, which is NaN if it is missing.
    #[inline(always)]
    pub fn value(&self, text: &[u8]) -> Result<f64, Error> {
        match self.format.parse(text) {
            Some(value) if self.is_plain && !value.is_infinite() => Ok(value),
            bare => self.checked_value(text, bare),
        }
    }

    /// The same, for a cell that has the value `bare` if it is read as a bare number.
    #[inline(never)]
    fn checked_value(&self, text: &[u8], bare: Option<f64>) -> Result<f64, Error> {
        let value = match bare {
            Some(value) if value.is_nan() || self.missing.has_number(value) => return Ok(f64::NAN),
            Some(value) if self.form.unit.is_empty() => Some(value),
            _ if self.missing.has_word(text) => return Ok(f64::NAN),
            _ if self.form.is_bare() => None,
            _ => self.form.parse(text, self.format),
        };

        match value {
            None => Err(self.unreadable(text)),
            Some(value) if self.missing.has_number(value) => Ok(f64::NAN),
            Some(value) if value.is_infinite() => Err(self.bad(
                text,
                "is not a finite number; name it with --na if it marks a missing value",
            )),
            Some(value) if self.holds_weights && value < 0.0 => {
                Err(self.bad(text, "is a negative weight"))
            }
            Some(value) => Ok(value),
        }
    }

    #[cold]
    fn unreadable(&self, text: &[u8]) -> Error {
        let has_the_form =
            |number: Dressed| number.unit == self.form.unit && number.value(self.format).is_none();
        let is_bare_number = self.form.unit.is_empty() && cell::kind(text) == Kind::Number;

        let problem = if is_bare_number || Dressed::of(text).is_some_and(has_the_form) {
            "has another decimal mark, or groups its digits; \
             state the mark with --decimal point or --decimal comma"
                .into()
        } else if cell::is_bound(text) {
            format!(
                "is not a number; {}, or drop such cells with --na",
                advice_on_bound(text)
            )
        } else if !self.form.unit.is_empty() {
            format!(
                "is not a number in {}, as the others are; correct it, name it with --na, \
                 or choose other columns with --columns",
                quote(&self.form.unit)
            )
        } else {
            "is not a number; correct it, name it with --na if it marks a missing value, \
             skip its line with --comment or --skip, or choose other columns with --columns"
                .into()
        };
        self.bad(text, &problem)
    }

    #[cold]
    fn bad(&self, text: &[u8], problem: &str) -> Error {
        let message = format!("{} in {} {problem}", quote(text), quote(self.name));
        Error::new(ErrorKind::Cell, message).at_field(self.field)
    }
}
