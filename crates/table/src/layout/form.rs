//! The unit and the sign that the numbers of a column are written with.
//!
//! One cell such as `12 mm` or `(3)` may be a name or a slip. It is a number where its column agrees.

use std::collections::BTreeMap;

use super::row::{Cell, Row};
use crate::cell::{Dressed, Format, Kind, Minus, StatedMarks};
use crate::wording::quote;

/// What the numbers of a column wear. The default is nothing.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Form {
    pub unit: String,
    /// How negative numbers are marked, if not by a leading minus.
    minus: Option<Minus>,
}

/// Counts as numbers the dressed cells whose unit most numbers of their column have.
pub(super) fn count_as_numbers(rows: &mut [Row]) {
    // The rows of the dressed cells, by column and unit.
    let mut wearers: BTreeMap<(usize, String), Vec<usize>> = BTreeMap::new();
    for (i, row) in rows.iter().enumerate() {
        for (j, cell) in row.cells.iter().enumerate() {
            if cell.kind == Kind::Word
                && row.is_record()
                && Dressed::is_possible(cell.text)
                && let Some(number) = Dressed::of(cell.text)
            {
                wearers.entry((j, number.unit)).or_default().push(i);
            }
        }
    }
    if wearers.is_empty() {
        return;
    }

    let mut numbers: BTreeMap<usize, usize> = BTreeMap::new();
    for row in rows.iter() {
        for j in (0..row.cells.len()).filter(|&j| row.kind(j) == Kind::Number) {
            *numbers.entry(j).or_default() += 1;
        }
    }
    for ((j, _), wearing) in &wearers {
        *numbers.entry(*j).or_default() += wearing.len();
    }

    for ((j, unit), wearing) in &wearers {
        // Only the negative numbers have a sign, so it needs no majority.
        let is_usual = unit.is_empty() || 2 * wearing.len() > numbers[j];

        // Alone, `(1)` may be a name, and `(3.2)` may not.
        let first = rows[wearing[0]].text(*j);
        let is_no_name =
            wearing.len() > 1 || (unit.is_empty() && first.iter().any(|b| b".,".contains(b)));
        if is_usual && is_no_name {
            for &i in wearing {
                rows[i].cells[*j].kind = Kind::Number;
                rows[i].cells[*j].dressed = true;
            }
        }
    }
}

impl Form {
    /// The form of a column of `data`, or else a cell whose unit is not that of the others.
    pub(super) fn of<'a>(
        data: &'a [Row],
        field: usize,
        missing: &StatedMarks,
    ) -> (Self, Option<&'a [u8]>) {
        let cells = || data.iter().filter_map(|row| row.cells.get(field));
        if !cells().any(|cell| cell.dressed || cell.kind == Kind::Word) {
            return (Self::default(), None);
        }

        let parts = |cell: &Cell| Dressed::of(cell.text);
        let first = cells().find(|cell| cell.dressed).and_then(parts);
        let unit = first.map(|number| number.unit).unwrap_or_default();

        let mut signs = Vec::new();
        let mut misfit = None;
        for cell in cells().filter(|cell| !missing.has_word(cell.text)) {
            let Some(number) = parts(cell) else {
                continue;
            };
            if number.unit == unit {
                signs.extend(number.minus);
            } else if !unit.is_empty() && !is_zero(&number) {
                misfit = misfit.or(Some(cell.text));
            }
        }

        signs.dedup();
        let minus = match signs[..] {
            [only] if only != Minus::Leading => Some(only),
            _ => None,
        };
        (Self { unit, minus }, misfit)
    }

    pub fn is_bare(&self) -> bool {
        *self == Self::default()
    }

    /// The value of a cell that has this form. A zero needs no unit.
    pub fn parse(&self, text: &[u8], format: Format) -> Option<f64> {
        let number = Dressed::of(text)?;
        let has_the_unit = number.unit == self.unit || is_zero(&number);
        let has_the_sign =
            matches!(number.minus, None | Some(Minus::Leading)) || number.minus == self.minus;

        if has_the_unit && has_the_sign {
            number.value(format)
        } else {
            None
        }
    }

    /// Says how the column of this name is read, unless it is bare.
    pub(super) fn note(&self, name: &str, notes: &mut Vec<String>) {
        let name = quote(name);
        if !self.unit.is_empty() {
            let unit = quote(&self.unit);
            notes.push(format!("read the numbers in {name} without their {unit}"));
        }

        let example = match self.minus {
            Some(Minus::Brackets) => "in brackets",
            Some(Minus::Trailing) => "that end in a minus",
            _ => return,
        };
        notes.push(format!("read the numbers {example} in {name} as negative"));
    }
}

fn is_zero(number: &Dressed) -> bool {
    !number.digits.contains(|c| matches!(c, '1'..='9'))
}
