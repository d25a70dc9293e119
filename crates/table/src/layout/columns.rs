//! Chooses the columns to read: those asked for, or else the numeric ones.

use super::form::Form;
use super::header::Header;
use super::near_miss;
use super::row::{Row, column_kinds};
use crate::cell::{Kind, StatedMarks};
use crate::error::{Error, ErrorKind};
use crate::limits::MAX_COLUMNS;
use crate::options::Options;
use crate::remarks::{Remarks, code};
use crate::wording::{count, list, quote};

/// A spreadsheet runs a cell that starts with one of these, unless an apostrophe stands before it.
/// A name in a header matches with or without that apostrophe.
pub const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// So many columns that cannot be read get a warning each, and the rest share one.
const MAX_WARNINGS: usize = 10;

/// The columns to read.
pub(crate) struct Columns {
    pub names: Vec<String>,
    /// The field that holds each column.
    pub fields: Vec<usize>,
    /// The field that holds the weights.
    pub weights: Option<usize>,
    /// The fields that are carried through as text.
    pub carried: Vec<usize>,
}

impl Columns {
    /// The fields of the columns, and then that of the weights.
    pub fn fields_in_use(&self) -> impl Iterator<Item = usize> {
        self.fields.iter().copied().chain(self.weights)
    }
}

pub(super) fn choose(
    header: &Header,
    data: &[Row],
    missing: &StatedMarks,
    options: &Options,
    remarks: &mut Remarks,
) -> Result<Columns, Error> {
    let weights = match &options.weights {
        Some(name) => Some(field_named(header, name)?),
        None => None,
    };

    let mut carried = Vec::new();
    for name in &options.carried {
        carried.push(field_named(header, name)?);
    }

    let chooser = Chooser {
        header,
        kinds: column_kinds(data, header.names.len()),
        data,
        missing,
        weights,
        carried,
    };
    if options.columns.is_empty() {
        chooser.numeric(remarks)
    } else {
        chooser.asked_for(&options.columns, &mut remarks.notes)
    }
}

/// What is known of the fields.
struct Chooser<'a> {
    header: &'a Header,
    /// What each field mostly holds, in `data`, the rows of the sample.
    kinds: Vec<Kind>,
    data: &'a [Row<'a>],
    missing: &'a StatedMarks,
    weights: Option<usize>,
    carried: Vec<usize>,
}

impl Chooser<'_> {
    /// Every field but that of the weights and those that are carried.
    fn candidates(&self) -> impl Iterator<Item = usize> {
        (0..self.kinds.len())
            .filter(|field| Some(*field) != self.weights && !self.carried.contains(field))
    }

    /// The columns that are mostly numbers, with notes on the others.
    fn numeric(&self, remarks: &mut Remarks) -> Result<Columns, Error> {
        let names = &self.header.names;

        let mut fields = Vec::new();
        let mut text = Vec::new();
        let mut empty = Vec::new();
        let mut unreadable = Vec::new();
        for field in self.candidates() {
            if field == 0 && self.header.has_index {
                remarks
                    .notes
                    .push("left out the unnamed first column, a row index".into());
                continue;
            }
            if self.header.labels.binary_search(&field).is_ok() {
                text.push(&names[field]);
                continue;
            }
            if let Some(why) = self.why_unreadable(field) {
                unreadable.push(format!("column {}: {why}", quote(&names[field])));
                continue;
            }
            match self.kinds[field] {
                Kind::Number => fields.push(field),
                Kind::Word => text.push(&names[field]),
                Kind::Missing => empty.push(&names[field]),
            }
        }
        self.note_left_out(&text, &empty, &mut remarks.notes);
        warn_of_unreadable(&unreadable, remarks);

        if fields.is_empty() {
            return Err(no_column_left(names, &unreadable));
        }
        check_count(fields.len())?;

        Ok(Columns {
            names: fields.iter().map(|&field| names[field].clone()).collect(),
            fields,
            weights: self.weights,
            carried: self.carried.clone(),
        })
    }

    /// Why a field that holds measurements cannot be read as numbers, if that is so.
    fn why_unreadable(&self, field: usize) -> Option<String> {
        match self.kinds[field] {
            Kind::Number => {
                let (_, misfit) = Form::of(self.data, field, self.missing);
                misfit.map(near_miss::advice_on_unit)
            }
            Kind::Word => near_miss::explain(self.data, field),
            Kind::Missing => None,
        }
    }

    fn note_left_out(&self, text: &[&String], empty: &[&String], notes: &mut Vec<String>) {
        if !text.is_empty() {
            notes.push(format!(
                "left out {} of text or dates: {}",
                count(text.len(), "column"),
                list(text)
            ));
        }

        if !empty.is_empty() {
            notes.push(format!(
                "left out {} with no value in the first {}: {}",
                count(empty.len(), "column"),
                count(self.data.len(), "row"),
                list(empty)
            ));
        }
    }

    /// The columns `wanted`: by name, or else by position if the table has no header.
    fn asked_for(&self, wanted: &[String], notes: &mut Vec<String>) -> Result<Columns, Error> {
        check_count(wanted.len())?;

        let by_name: Result<Vec<usize>, Error> = wanted
            .iter()
            .map(|name| field_named(self.header, name))
            .collect();
        let fields = match by_name {
            Ok(fields) => fields,
            Err(error) if self.header.present => return Err(error),
            Err(_) => self.by_position(wanted, notes)?,
        };
        self.check_distinct(wanted, &fields)?;

        Ok(Columns {
            names: wanted.to_vec(),
            fields,
            weights: self.weights,
            carried: self.carried.clone(),
        })
    }

    /// All the fields, or else the numeric ones, if there are as many as are `wanted`.
    fn by_position(&self, wanted: &[String], notes: &mut Vec<String>) -> Result<Vec<usize>, Error> {
        let mut fields: Vec<usize> = self.candidates().collect();
        if fields.len() != wanted.len() {
            fields.retain(|&field| self.kinds[field] == Kind::Number);
        }

        if fields.len() != wanted.len() {
            let message = format!(
                "the table has no header and {}, so it cannot be matched with {}; \
                 add a header, or pass --header if it has one",
                count(fields.len(), "numeric column"),
                list(wanted)
            );
            return Err(Error::new(ErrorKind::Columns, message));
        }

        notes.push(format!(
            "the table has no header, so its columns are taken in order as {}",
            list(wanted)
        ));
        Ok(fields)
    }

    /// Refuses a name or a field that is used twice.
    fn check_distinct(&self, wanted: &[String], fields: &[usize]) -> Result<(), Error> {
        for (i, (name, field)) in wanted.iter().zip(fields).enumerate() {
            let refuse = |problem: &str| {
                let message = format!("column {} {problem}", quote(name));
                Err(Error::new(ErrorKind::Columns, message))
            };

            if Some(*field) == self.weights {
                return refuse("cannot be both data and weights");
            }
            if fields[..i].contains(field) || wanted[..i].contains(name) {
                return refuse("is asked for twice");
            }
        }
        Ok(())
    }
}

/// Each of the `unreadable` names a column, and says why.
fn warn_of_unreadable(unreadable: &[String], remarks: &mut Remarks) {
    for column in unreadable.iter().take(MAX_WARNINGS) {
        remarks.warn(code::COLUMN_DROPPED, format!("left out {column}"));
    }
    if unreadable.len() > MAX_WARNINGS {
        let more = count(unreadable.len() - MAX_WARNINGS, "more column");
        remarks.warn(
            code::COLUMN_DROPPED,
            format!("left out {more} for such causes"),
        );
    }
}

fn no_column_left(names: &[String], unreadable: &[String]) -> Error {
    let message = match unreadable.first() {
        Some(column) => format!("no column of numbers is left to use without {column}"),
        None => format!(
            "no column of numbers is left to use among {}; name one with --columns, \
             or check --separator and --na",
            list(names)
        ),
    };
    Error::new(ErrorKind::Empty, message)
}

/// The field of that name, or else one whose name differs from it only slightly.
fn field_named(header: &Header, name: &str) -> Result<usize, Error> {
    let names = &header.names;
    let field = names
        .iter()
        .position(|other| other == name)
        .or_else(|| guarded_formula(names, name))
        .or_else(|| only_match_in_any_case(names, name));

    field.ok_or_else(|| {
        let message = format!(
            "no column is named {}; the table has {}",
            quote(name),
            list(names)
        );
        Error::new(ErrorKind::Columns, message)
    })
}

/// The field that has `name` behind the apostrophe that keeps it from being a formula.
fn guarded_formula(names: &[String], name: &str) -> Option<usize> {
    if !name.trim_start().starts_with(FORMULA_STARTS) {
        return None;
    }
    names
        .iter()
        .position(|other| other.strip_prefix('\'') == Some(name))
}

/// The field that differs from `name` just in case or padding, unless there are several.
fn only_match_in_any_case(names: &[String], name: &str) -> Option<usize> {
    let folded = name.trim().to_lowercase();
    let mut matches = (0..names.len()).filter(|&field| {
        let lowercase = names[field].chars().flat_map(char::to_lowercase);
        lowercase.eq(folded.chars())
    });

    match (matches.next(), matches.next()) {
        (Some(field), None) => Some(field),
        _ => None,
    }
}

fn check_count(columns: usize) -> Result<(), Error> {
    if columns > MAX_COLUMNS {
        let message = format!(
            "{columns} columns are more than the limit of {MAX_COLUMNS}; choose some with --columns"
        );
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(())
}
