//! Chooses the columns to read: those asked for, or else the numeric ones.

use crate::cell::Kind;
use crate::error::{count, list, quote};
use crate::header::Header;
use crate::sample::{Row, column_kinds};
use crate::{Error, ErrorKind, FORMULA_STARTS, MAX_COLUMNS, Options};

pub(crate) struct Columns {
    pub names: Vec<String>,
    /// The field that holds each column.
    pub fields: Vec<usize>,
    /// The field that holds the weights.
    pub weights: Option<usize>,
}

pub(crate) fn choose(
    header: &Header,
    data: &[Row],
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Columns, Error> {
    let kinds = column_kinds(data, header.names.len());
    let weights = options
        .weights
        .as_ref()
        .map(|name| position(header, name))
        .transpose()?;
    let others: Vec<usize> = (0..kinds.len()).filter(|&j| Some(j) != weights).collect();
    if options.columns.is_empty() {
        let fields = numeric(header, &kinds, &others, data.len(), notes)?;
        let names = fields.iter().map(|&j| header.names[j].clone()).collect();
        return Ok(Columns {
            names,
            fields,
            weights,
        });
    }
    let wanted = &options.columns;
    check_count(wanted.len())?;
    let by_name: Result<Vec<usize>, Error> =
        wanted.iter().map(|name| position(header, name)).collect();
    let fields = match by_name {
        Err(_) if !header.present => by_position(wanted, &kinds, others, notes)?,
        fields => fields?,
    };
    for (i, field) in fields.iter().enumerate() {
        let problem = if Some(*field) == weights {
            "cannot be both data and weights"
        } else if fields[..i].contains(field) || wanted[..i].contains(&wanted[i]) {
            "is asked for twice"
        } else {
            continue;
        };
        return Err(Error::new(
            ErrorKind::Columns,
            format!("column {} {problem}", quote(&wanted[i])),
        ));
    }
    Ok(Columns {
        names: wanted.clone(),
        fields,
        weights,
    })
}

/// The column of that name, or else the only one that differs from it just in case or padding.
fn position(header: &Header, name: &str) -> Result<usize, Error> {
    let names = &header.names;
    let guarded = |other: &String| {
        other.strip_prefix('\'') == Some(name) && name.trim_start().starts_with(FORMULA_STARTS)
    };
    if let Some(j) = names
        .iter()
        .position(|other| other == name)
        .or_else(|| names.iter().position(guarded))
    {
        return Ok(j);
    }
    let folded = name.trim().to_lowercase();
    let mut close = (0..names.len()).filter(|&j| {
        names[j]
            .chars()
            .flat_map(char::to_lowercase)
            .eq(folded.chars())
    });
    match (close.next(), close.next()) {
        (Some(j), None) => Ok(j),
        _ => Err(Error::new(
            ErrorKind::Columns,
            format!(
                "no column is named {}; the table has {}",
                quote(name),
                list(names)
            ),
        )),
    }
}

fn by_position(
    wanted: &[String],
    kinds: &[Kind],
    mut fields: Vec<usize>,
    notes: &mut Vec<String>,
) -> Result<Vec<usize>, Error> {
    if fields.len() != wanted.len() {
        fields.retain(|&j| kinds[j] == Kind::Number);
    }
    if fields.len() != wanted.len() {
        let message = format!(
            "the table has no header and {}, so it cannot be matched with {}; add a header, or pass --header if it has one",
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

fn numeric(
    header: &Header,
    kinds: &[Kind],
    fields: &[usize],
    rows_seen: usize,
    notes: &mut Vec<String>,
) -> Result<Vec<usize>, Error> {
    let (mut used, mut text, mut empty) = (Vec::new(), Vec::new(), Vec::new());
    for &j in fields {
        match kinds[j] {
            _ if j == 0 && header.index => {
                notes.push("left out the unnamed first column, a row index".into())
            }
            Kind::Number => used.push(j),
            Kind::Word => text.push(&header.names[j]),
            Kind::Missing => empty.push(&header.names[j]),
        }
    }
    if !text.is_empty() {
        notes.push(format!(
            "left out {} of text or dates: {}",
            count(text.len(), "column"),
            list(&text)
        ));
    }
    if !empty.is_empty() {
        notes.push(format!(
            "left out {} with no value in the first {}: {}",
            count(empty.len(), "column"),
            count(rows_seen, "row"),
            list(&empty)
        ));
    }
    if used.is_empty() {
        let message = format!(
            "no column of numbers is left to use among {}; name one with --columns, or check --separator",
            list(&header.names)
        );
        return Err(Error::new(ErrorKind::Empty, message));
    }
    check_count(used.len())?;
    Ok(used)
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
