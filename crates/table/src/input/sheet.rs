//! Writes the cells of a sheet as text with tabs, one line for each of its rows.

use calamine::DataRef;

use crate::cell::{self, Dressed, Kind};
use crate::error::{Error, ErrorKind};
use crate::options::Decimal;

/// A sheet with fewer rows that hold a number is taken for a cover or for notes.
const MIN_ROWS_OF_A_TABLE: usize = 5;

pub(super) struct Sheet {
    pub text: Vec<u8>,
    pub has_fractions: bool,
    pub holds_table: bool,
}

pub(super) struct SheetWriter {
    decimal: Option<Decimal>,
    /// The most bytes of text. One cell far from the others, or one long text in many, takes a lot.
    room: u64,
    /// Each line starts at the sheet's first column, and ends with its own last cell.
    ragged: Vec<u8>,
    /// The row and the column of the last cell, from 0.
    last: Option<(u32, u32)>,
    /// The first and the last column that hold anything.
    left: u32,
    right: u32,
    has_fractions: bool,
    rows_with_numbers: usize,
    last_row_with_number: Option<u32>,
}

impl SheetWriter {
    pub fn new(decimal: Option<Decimal>, room: u64) -> Self {
        Self {
            decimal,
            room,
            ragged: Vec::new(),
            last: None,
            left: u32::MAX,
            right: 0,
            has_fractions: false,
            rows_with_numbers: 0,
            last_row_with_number: None,
        }
    }

    /// Adds the next cell, in the order of reading.
    pub fn add(&mut self, (row, column): (u32, u32), value: &DataRef) -> Result<(), Error> {
        let text = self.text_of(value);
        if text.is_empty() {
            return Ok(());
        }
        if self.last >= Some((row, column)) {
            let message = "the cells are out of order; save the workbook again";
            return Err(Error::new(ErrorKind::Malformed, message).at_line(u64::from(row) + 1));
        }

        let (last_row, last_column) = self.last.unwrap_or((0, 0));
        let tabs = if row == last_row {
            column - last_column
        } else {
            column
        };
        repeat(
            &mut self.ragged,
            b'\n',
            (row - last_row) as usize,
            self.room,
        )?;
        repeat(&mut self.ragged, b'\t', tabs as usize, self.room)?;
        append(&mut self.ragged, text.as_bytes(), self.room)?;

        self.last = Some((row, column));
        self.left = self.left.min(column);
        self.right = self.right.max(column);
        self.count_number(row, text.as_bytes());
        Ok(())
    }

    /// A number keeps every bit, and a date is a word that is no number.
    fn text_of(&mut self, value: &DataRef) -> String {
        match value {
            DataRef::Empty => String::new(),
            DataRef::Int(number) => number.to_string(),
            DataRef::Float(number) => self.number(*number),
            DataRef::SharedString(text) => field(text),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                field(text)
            }
            DataRef::Bool(truth) => truth.to_string().to_uppercase(),
            DataRef::Error(_) => "#N/A".into(),
            DataRef::DateTime(time) => date(time),
        }
    }

    fn number(&mut self, number: f64) -> String {
        let text = format!("{number:?}");
        if let Some(whole) = text.strip_suffix(".0") {
            return whole.into();
        }

        self.has_fractions = true;
        match self.decimal {
            Some(Decimal::Comma) => text.replace('.', ","),
            _ => text,
        }
    }

    fn count_number(&mut self, row: u32, text: &[u8]) {
        if self.rows_with_numbers < MIN_ROWS_OF_A_TABLE
            && self.last_row_with_number != Some(row)
            && (cell::kind(text) == Kind::Number || Dressed::of(text).is_some())
        {
            self.rows_with_numbers += 1;
            self.last_row_with_number = Some(row);
        }
    }

    /// Gives each line that is not blank the columns from the first to the last in use.
    pub fn finish(self) -> Result<Sheet, Error> {
        let mut text = Vec::new();
        for line in self.ragged.split(|&b| b == b'\n') {
            if !line.is_empty() {
                let tabs = memchr::memchr_iter(b'\t', line).count();
                append(&mut text, &line[self.left as usize..], self.room)?;
                repeat(&mut text, b'\t', self.right as usize - tabs, self.room)?;
            }
            append(&mut text, b"\n", self.room)?;
        }

        Ok(Sheet {
            text,
            has_fractions: self.has_fractions,
            holds_table: self.rows_with_numbers >= MIN_ROWS_OF_A_TABLE,
        })
    }
}

/// A text as one field on one line.
fn field(text: &str) -> String {
    let text = text.trim().replace(['\t', '\r', '\n'], " ");
    if text.contains('"') {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

/// As ISO 8601 has it.
fn date(time: &calamine::ExcelDateTime) -> String {
    /// The day number of the year 10000, where a spreadsheet's calendar ends.
    const END_OF_CALENDAR: f64 = 2_958_466.0;
    const SECONDS_PER_DAY: f64 = 86_400.0;

    let days = time.as_f64();
    if time.is_duration() || !(1.0..END_OF_CALENDAR).contains(&days) {
        let seconds = (days.abs() * SECONDS_PER_DAY).round() as u64;
        let sign = if days < 0.0 { "-" } else { "" };
        return format!(
            "{sign}{:02}:{:02}:{:02}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        );
    }

    match time.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
        }
    }
}

fn append(text: &mut Vec<u8>, bytes: &[u8], room: u64) -> Result<(), Error> {
    reserve(text, bytes.len(), room)?;
    text.extend_from_slice(bytes);
    Ok(())
}

fn repeat(text: &mut Vec<u8>, byte: u8, times: usize, room: u64) -> Result<(), Error> {
    reserve(text, times, room)?;
    text.resize(text.len() + times, byte);
    Ok(())
}

fn reserve(text: &mut Vec<u8>, bytes: usize, room: u64) -> Result<(), Error> {
    if text.len() as u64 + bytes as u64 > room {
        let message = format!(
            "as text, the sheet is past this workbook's limit of {} MiB; \
             delete stray cells far from the table, or save it as CSV",
            room >> 20
        );
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(text.try_reserve(bytes)?)
}
