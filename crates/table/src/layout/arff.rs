//! The declarations at the top of an ARFF file, which name its columns.

use super::row::Position;
use crate::error::{Error, ErrorKind};
use crate::input::Head;
use crate::limits::MAX_FIELDS;

pub(super) const COMMENT_MARK: &str = "%";

pub(super) struct Arff<'a> {
    pub names: Vec<&'a [u8]>,
    /// The columns that are declared as classes or strings, whatever their cells look like.
    pub labels: Vec<usize>,
    pub data_start: Position,
}

/// The declarations, if the first line that is no comment starts them.
pub(super) fn read(head: Head<'_>) -> Result<Option<Arff<'_>>, Error> {
    let mut arff = Arff {
        names: Vec::new(),
        labels: Vec::new(),
        data_start: Position::start_of(head),
    };
    let mut has_begun = false;

    for line in head.bytes.split_inclusive(|&b| b == b'\n') {
        arff.data_start = arff.data_start.below(line);
        let (keyword, rest) = first_word(line);
        let is = |word: &str| keyword.eq_ignore_ascii_case(word.as_bytes());

        if keyword.is_empty() || keyword.starts_with(COMMENT_MARK.as_bytes()) {
            continue;
        } else if is("@relation") {
            has_begun = true;
        } else if !has_begun {
            break;
        } else if is("@attribute") && arff.names.len() < MAX_FIELDS {
            arff.declare(rest);
        } else if is("@data") && !arff.names.is_empty() {
            refuse_sparse(head, arff.data_start)?;
            return Ok(Some(arff));
        }
    }

    if has_begun {
        let message = "the ARFF declarations are incomplete or too long; \
                       pass --skip with the number of lines above the data";
        return Err(Error::new(ErrorKind::Malformed, message));
    }
    Ok(None)
}

impl<'a> Arff<'a> {
    /// Adds an attribute: a name, which may be in quotes, and a type.
    fn declare(&mut self, attribute: &'a [u8]) {
        let (name, kind) = match attribute {
            [quote @ (b'\'' | b'"'), rest @ ..] => {
                let mut parts = rest.splitn(2, |b| b == quote);
                (
                    parts.next().unwrap_or_default(),
                    parts.next().unwrap_or_default(),
                )
            }
            _ => first_word(attribute),
        };

        let kind = kind.trim_ascii().to_ascii_lowercase();
        let is_numeric = |word: &&str| kind.starts_with(word.as_bytes());
        if !["numeric", "real", "integer"].iter().any(is_numeric) {
            self.labels.push(self.names.len());
        }
        self.names.push(name);
    }
}

/// The text up to the first space or brace, and the rest.
fn first_word(text: &[u8]) -> (&[u8], &[u8]) {
    let text = text.trim_ascii();
    let end = text
        .iter()
        .position(|&b| b.is_ascii_whitespace() || b == b'{');
    let (word, rest) = text.split_at(end.unwrap_or(text.len()));
    (word, rest.trim_ascii())
}

fn refuse_sparse(head: Head, data: Position) -> Result<(), Error> {
    if head.bytes[data.offset..]
        .trim_ascii_start()
        .starts_with(b"{")
    {
        let message = "the rows are in ARFF's sparse form; save them in full, or as CSV";
        return Err(Error::new(ErrorKind::Malformed, message).at_line(data.line));
    }
    Ok(())
}
