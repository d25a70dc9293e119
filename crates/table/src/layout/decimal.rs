//! Finds the format of the numbers from the cells in use.

use super::columns::Columns;
use super::row::{Cell, Row};
use crate::cell::{Dressed, Format, Kind, StatedMarks, integer};
use crate::error::{Error, ErrorKind};
use crate::options::{Decimal, Separator};
use crate::wording::quote;

/// Among numbers such as `1.502`, a whole number in this range suggests that they are thousands.
const UNGROUPED: std::ops::Range<i64> = 10..1_000;

/// What the numbers in use say of the decimal mark.
pub(super) struct Evidence<'a> {
    /// For each field in use.
    columns: Vec<ColumnEvidence<'a>>,
    /// Whether the kind of file settles that the mark is a point.
    has_point: bool,
}

/// The numbers of a column that hold a point or a comma, by the last of these in each.
#[derive(Default)]
struct ColumnEvidence<'a> {
    point: Witnesses<'a>,
    comma: Witnesses<'a>,
    /// A whole number that is `UNGROUPED`.
    ungrouped: Option<Witness<'a>>,
}

#[derive(Default)]
struct Witnesses<'a> {
    /// How many are numbers only if this is the decimal mark, as `1,5` is for the comma.
    sure: usize,
    /// Whether one of those also groups its thousands, as `1.234,5` and `1.234.567` do.
    grouped: bool,
    /// The first in which it could as well group thousands, as in `1,234`.
    unsure: Option<Witness<'a>>,
}

#[derive(Clone, Copy)]
struct Witness<'a> {
    text: &'a [u8],
    line: u64,
    field: usize,
}

impl<'a> Evidence<'a> {
    pub fn gather(
        data: &'a [Row],
        columns: &Columns,
        missing: &StatedMarks,
        has_point: bool,
    ) -> Self {
        let mut evidence = Vec::new();
        evidence.resize_with(columns.fields_in_use().count(), ColumnEvidence::default);

        for row in data {
            for (column, field) in evidence.iter_mut().zip(columns.fields_in_use()) {
                if row.kind(field) == Kind::Number && !missing.has_word(row.text(field)) {
                    column.add(&row.cells[field], row.start.line, field);
                }
            }
        }

        Self {
            columns: evidence,
            has_point,
        }
    }

    fn sure_of(&self, mark: Decimal) -> usize {
        self.columns.iter().map(|column| column.of(mark).sure).sum()
    }

    /// The mark that more cells are sure of.
    pub fn decimal(&self) -> Decimal {
        if !self.has_point && self.sure_of(Decimal::Comma) > self.sure_of(Decimal::Point) {
            Decimal::Comma
        } else {
            Decimal::Point
        }
    }

    /// The format of each field in use.
    pub fn formats(
        &self,
        separator: Separator,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Format>, Error> {
        let decimal = self.decimal();
        let is_sure = self.has_point || self.sure_of(decimal) > 0;
        if !is_sure {
            self.report_doubt(separator, notes)?;
        }

        // Among `1.5` and `2.25`, a `1,234` is more likely a slip than a thousand.
        let mut formats = Vec::new();
        for column in &self.columns {
            let own = column.of(decimal);
            let is_whole = own.sure == 0 && own.unsure.is_none();
            if is_sure && (is_whole || own.grouped) {
                formats.push(Format::grouped(decimal));
                column.note_thousands(decimal, notes);
            } else {
                formats.push(Format::cautious(decimal));
            }
        }
        Ok(formats)
    }

    /// Where no cell is sure of its mark, refuses `1,234`, and takes `1.234` as a decimal unless it
    /// stands beside `913`.
    fn report_doubt(&self, separator: Separator, notes: &mut Vec<String>) -> Result<(), Error> {
        for column in &self.columns {
            if let Some(number) = column.comma.unsure {
                return Err(decimals_or_thousands("comma", number, ""));
            }
            if let (Some(number), Some(whole)) = (column.point.unsure, column.ungrouped) {
                let beside = format!(", beside {}", quote(whole.text));
                return Err(decimals_or_thousands("point", number, &beside));
            }
        }

        // Semicolons go with decimal commas, beside which a point groups thousands.
        if separator == Separator::Semicolon
            && let Some(number) = self.columns.iter().find_map(|column| column.point.unsure)
        {
            notes.push(format!(
                "read the point in {} as a decimal mark; \
                 pass --decimal comma if it groups thousands",
                quote(number.text)
            ));
        }
        Ok(())
    }
}

impl<'a> ColumnEvidence<'a> {
    fn of(&self, mark: Decimal) -> &Witnesses<'a> {
        match mark {
            Decimal::Point => &self.point,
            Decimal::Comma => &self.comma,
        }
    }

    fn add(&mut self, cell: &Cell<'a>, line: u64, field: usize) {
        let witness = Witness {
            text: cell.text,
            line,
            field,
        };

        if !cell.dressed {
            self.add_digits(cell.text, witness);
        } else if let Some(number) = Dressed::of(cell.text) {
            let digits = number.digits.as_bytes();
            let is_grouped =
                digits.contains(&b',') && number.value(Format::grouped(Decimal::Point)).is_some();
            if number.implies_point() && is_grouped {
                self.point.sure += 1;
                self.point.grouped = true;
            } else {
                self.add_digits(digits, witness);
            }
        }
    }

    fn add_digits(&mut self, digits: &[u8], witness: Witness<'a>) {
        let is_mark = |b: &u8| matches!(b, b'.' | b',');
        let Some(last) = digits.iter().rposition(is_mark) else {
            if self.ungrouped.is_none() && integer(digits).is_some_and(|n| UNGROUPED.contains(&n)) {
                self.ungrouped = Some(witness);
            }
            return;
        };

        let (own, other, other_mark) = match digits[last] {
            b'.' => (&mut self.point, &mut self.comma, Decimal::Comma),
            _ => (&mut self.comma, &mut self.point, Decimal::Point),
        };
        let has_several_marks = digits[..last].iter().any(is_mark);
        let could_group = could_end_thousands(&digits[last + 1..])
            && Format::grouped(other_mark).parse(digits).is_some();

        match (could_group, has_several_marks) {
            (true, false) => own.unsure = own.unsure.or(Some(witness)),
            (true, true) => {
                other.sure += 1;
                other.grouped = true;
            }
            (false, _) => {
                own.sure += 1;
                own.grouped |= has_several_marks;
            }
        }
    }

    /// Tells of a `1,234` that is read as thousands on the word of other columns alone.
    fn note_thousands(&self, decimal: Decimal, notes: &mut Vec<String>) {
        let other = match decimal {
            Decimal::Point => &self.comma,
            Decimal::Comma => &self.point,
        };
        if let Some(number) = other.unsure
            && !self.of(decimal).grouped
        {
            notes.push(format!(
                "read the mark in {} as grouping thousands, since other columns have the other \
                 decimal mark",
                quote(number.text)
            ));
        }
    }
}

/// A quick test of what follows a mark: three digits, and no fourth.
fn could_end_thousands(rest: &[u8]) -> bool {
    rest.len() >= 3 && !rest.get(3).is_some_and(u8::is_ascii_digit)
}

fn decimals_or_thousands(mark: &str, number: Witness, beside: &str) -> Error {
    let message = format!(
        "the {mark} in {} could mark decimals or thousands{beside}; \
         pass --decimal comma or --decimal point",
        quote(number.text)
    );
    let error = Error::new(ErrorKind::Ambiguous, message);
    error.at_line(number.line).at_field(number.field)
}
