//! Finds what stands below the data and is no part of it: sources, remarks and summaries.
//!
//! A last row with a bad cell must stay an error, so a line starts the footer only if it shows that
//! it is no row.

use super::parser::{Parser, Verdict};
use super::skipped::Skipped;
use crate::cell::{self, Kind};
use crate::layout::{Layout, is_rule};
use crate::record::{End, Field, split};

/// A footer lies within this many bytes of the end. They are held back until the end is seen.
pub(super) const MAX_BYTES: usize = 16 << 10;

/// The labels of rows that sum up those above. `Max` and `Min` are also people, so they count only
/// below one of these.
const SUMMARIES: [&str; 10] = [
    "total",
    "totals",
    "grand total",
    "sum",
    "mean",
    "average",
    "avg",
    "median",
    "summe",
    "gesamt",
];
const FURTHER_SUMMARIES: [&str; 16] = [
    "min",
    "max",
    "minimum",
    "maximum",
    "sd",
    "std",
    "stdev",
    "std dev",
    "standard deviation",
    "se",
    "sem",
    "variance",
    "var",
    "range",
    "count",
    "n",
];

/// Fewer words in a column of numbers, as in `about 5` or `not measured`, are a bad cell.
const WORDS_IN_A_SENTENCE: usize = 3;
const DOS_END_OF_FILE: &[u8] = b"\x1a";

#[derive(Default)]
pub(super) struct Footer {
    /// Its length.
    pub bytes: usize,
    pub skipped: Skipped,
    /// Whether the last record above it is a summary that reads as a row.
    pub follows_summary: bool,
}

/// The footer of `text`, which runs from the start of a record to the end of the input.
pub(super) fn find(text: &[u8], layout: &Layout, parser: &Parser) -> Footer {
    // Most tables end in a row of numbers alone.
    let last = text
        .trim_ascii_end()
        .rsplit(|&b| b == b'\n')
        .next()
        .unwrap_or_default();
    if !last.iter().any(u8::is_ascii_alphabetic) && parser.judge(last) == Verdict::Values {
        return Footer::default();
    }

    let mut search = Search::default();

    let mut rest = text;
    while !rest.is_empty() {
        let Some(line) = Line::read(rest, layout) else {
            return Footer::default();
        };
        if rest.len() <= MAX_BYTES && !line.is_comment {
            let verdict = parser.judge(rest);
            search.take(&line, verdict, layout, rest.len());
        }
        rest = &rest[line.text.len()..];
    }
    search.finish()
}

/// The state of a walk down the last lines.
#[derive(Default)]
struct Search {
    /// The footer, if no data follow.
    footer: Footer,
    /// Whether it is one summary that reads as a row, and nothing else so far.
    is_one_row: bool,
    /// Whether it has a summary.
    has_summary: bool,
    /// Whether the labels of summaries also occur among the data, and so mean nothing.
    summaries_are_data: bool,
    /// Whether a blank line or a rule stands directly above.
    is_set_apart: bool,
}

impl Search {
    /// Takes the next line, which starts `bytes` before the end.
    fn take(&mut self, line: &Line, verdict: Verdict, layout: &Layout, bytes: usize) {
        if line.cells.is_empty() || is_rule(line.text) {
            self.is_set_apart = true;
            return;
        }

        let is_summary = !self.summaries_are_data
            && (line.is_labelled(&SUMMARIES)
                || (self.has_summary && line.is_labelled(&FURTHER_SUMMARIES)));
        let has_begun = self.footer.bytes > 0;
        let is_footer = match verdict {
            _ if is_summary => true,
            Verdict::Values => false,
            Verdict::NoValues => has_begun || (line.cells.len() == 1 && line.is_remark(layout)),
            Verdict::Bad { has_values } => {
                let is_row = has_values && line.fields == layout.header.names.len();
                line.is_remark(layout)
                    || ((has_begun || self.is_set_apart) && !is_row && line.has_letters())
            }
        };
        self.is_set_apart = false;

        if is_footer {
            self.is_one_row = !has_begun && verdict == Verdict::Values;
            self.has_summary |= is_summary;
            self.footer.bytes = self.footer.bytes.max(bytes);
            self.footer.skipped.add(line.text);
            self.footer.skipped.like_data += usize::from(!is_summary && line.is_mostly_numbers());
        } else {
            *self = Self {
                summaries_are_data: self.summaries_are_data || self.has_summary,
                ..Self::default()
            };
        }
    }

    /// One summary that reads as a row keeps its place among the records, as an unlabelled total does.
    fn finish(self) -> Footer {
        if self.is_one_row {
            return Footer {
                follows_summary: true,
                ..Footer::default()
            };
        }
        self.footer
    }
}

struct Line<'a> {
    text: &'a [u8],
    is_comment: bool,
    fields: usize,
    /// The fields that are not empty.
    cells: Vec<Field<'a>>,
}

impl<'a> Line<'a> {
    /// The first record of `text`, or `None` if it is malformed.
    fn read(text: &'a [u8], layout: &Layout) -> Option<Self> {
        let commented = layout.comments.find(text);
        let content = commented.as_ref().map_or(text, |line| line.cells);

        let mut cells = Vec::new();
        let record = split(content, End::OfInput, layout.separator, |_, field| {
            if !field.text.is_empty() {
                cells.push(field);
            }
            Ok(())
        });
        let record = record.ok()??;

        Some(Self {
            text: commented.map_or(&text[..record.bytes], |line| line.line),
            is_comment: content.is_empty(),
            fields: record.fields,
            cells,
        })
    }

    fn is_labelled(&self, labels: &[&str]) -> bool {
        let first = self.cells[0].text;
        let first = first.strip_suffix(b":").unwrap_or(first);
        labels
            .iter()
            .any(|label| first.eq_ignore_ascii_case(label.as_bytes()))
    }

    /// Whether it is prose by its form: it starts as `Source: ` does, has a sentence in place of a
    /// number, or has only words and not the table's width.
    fn is_remark(&self, layout: &Layout) -> bool {
        let width = layout.header.names.len();
        let first = self.cells[0].text;
        let label = first
            .iter()
            .take_while(|&&b| b.is_ascii_alphabetic() || b == b' ')
            .count();
        let has_label = label > 0 && matches!(first[label..], [b':'] | [b':', b' ', ..]);

        let words = first
            .split(|&b| b == b' ')
            .filter(|word| word.iter().any(u8::is_ascii_alphabetic));
        let is_sentence =
            layout.columns.fields.contains(&0) && words.count() >= WORDS_IN_A_SENTENCE;
        if has_label || is_sentence || first == DOS_END_OF_FILE {
            return true;
        }

        let is_one_text = width > 1 && self.cells.len() == 1 && first.contains(&b' ');
        let has_no_number = self
            .cells
            .iter()
            .all(|field| cell::kind(field.text) == Kind::Word);
        has_no_number && self.has_letters() && (is_one_text || self.fields != width)
    }

    fn has_letters(&self) -> bool {
        let is_lettered = |field: &Field| {
            cell::kind(field.text) == Kind::Word
                && cell::decode(field.text).contains(char::is_alphabetic)
        };
        self.cells.iter().any(is_lettered)
    }

    fn is_mostly_numbers(&self) -> bool {
        let numbers = self
            .cells
            .iter()
            .filter(|field| cell::kind(field.text) == Kind::Number);
        2 * numbers.count() >= self.cells.len()
    }
}
