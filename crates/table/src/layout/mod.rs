//! Decides from the head of the input how to read all of it.
//!
//! Every decision is made on a `sample` of records. Where the text can be read in several ways,
//! `score` ranks the readings, and `rivals` checks the best against one that fits as well.

mod arff;
mod columns;
mod comment;
mod decimal;
mod dialect;
mod form;
mod header;
mod near_miss;
mod preamble;
mod rivals;
mod row;
mod sample;
mod score;
mod separator;

pub use columns::FORMULA_STARTS;
pub(crate) use comment::Comments;
pub(crate) use form::Form;
pub(crate) use preamble::is_rule;

use crate::cell::{Format, StatedMarks};
use crate::error::Error;
use crate::input::{Head, Origin};
use crate::options::{Options, Separator};
use crate::remarks::Remarks;
use columns::Columns;
use decimal::Evidence;
use dialect::Dialect;
use header::Header;

/// One reading of the input: all that is needed to parse its records.
pub(crate) struct Layout {
    pub separator: Separator,
    pub comments: Comments,
    pub missing: StatedMarks,
    pub header: Header,
    pub columns: Columns,
    /// For each of the fields in use, how its numbers are written.
    pub formats: Vec<Format>,
    pub forms: Vec<Form>,
}

/// Each decision rests on those before it, and yields to the option that states it.
pub(crate) fn detect(
    head: Head,
    options: &Options,
    remarks: &mut Remarks,
) -> Result<Layout, Error> {
    let dialect = Dialect::detect(head, options)?;
    let sample = separator::detect(head, &dialect, options)?;
    let header = match &dialect.arff {
        Some(arff) => Header::declared(arff, &mut remarks.notes),
        None => header::find(&sample, options, &mut remarks.notes)?,
    };

    let data = header.data(&sample);
    let columns = columns::choose(&header, data, &dialect.missing, options, remarks)?;
    let notes = &mut remarks.notes;

    let mut forms = Vec::new();
    for field in columns.fields_in_use() {
        let (form, _) = Form::of(data, field, &dialect.missing);
        form.note(&header.names[field], notes);
        forms.push(form);
    }

    // ARFF and a sheet's own numbers have a decimal point, and leave no doubt of their columns.
    let is_free_text = head.origin == Origin::Text && dialect.arff.is_none();
    let has_point = dialect.arff.is_some()
        || head.origin
            == Origin::Sheet {
                has_fractions: true,
            };
    let formats = match options.decimal {
        Some(decimal) => vec![Format::grouped(decimal); forms.len()],
        None => {
            let evidence = Evidence::gather(data, &columns, &dialect.missing, has_point);
            if is_free_text && options.separator.is_none() {
                rivals::weigh(&sample, &header, evidence.decimal(), notes)?;
            }
            evidence.formats(sample.separator, notes)?
        }
    };

    Ok(Layout {
        separator: sample.separator,
        comments: dialect.comments,
        missing: dialect.missing,
        header,
        columns,
        formats,
        forms,
    })
}
