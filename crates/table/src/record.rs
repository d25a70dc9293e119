//! Splits text into records and fields.
//!
//! Quoting follows RFC 4180. The `csv` crate hides blank lines, which are missing values in a
//! table of one column, and has no runs of spaces as a separator; the tests check against it.

use memchr::{memchr, memchr_iter, memchr2, memchr3, memrchr};

use crate::{Error, ErrorKind, MAX_FIELDS, MAX_LINE_BYTES, Separator};

/// A field without its padding and outer quotes. Inner quotes are still doubled.
#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    pub text: &'a [u8],
    pub quoted: bool,
}

/// The extent of one record.
pub(crate) struct Record {
    /// Its length, line end included.
    pub bytes: usize,
    pub lines: u64,
    pub fields: usize,
}

/// Passes each field of the first record of `text` to `visit`, with its index. A blank line has
/// one empty field. `None` means that the record goes on past `text`, which is not `whole`.
#[inline]
pub(crate) fn split<'a>(
    text: &'a [u8],
    whole: bool,
    separator: Separator,
    mut visit: impl FnMut(usize, Field<'a>) -> Result<(), Error>,
) -> Result<Option<Record>, Error> {
    let mark = match separator {
        Separator::Comma => b',',
        Separator::Semicolon => b';',
        Separator::Tab => b'\t',
        Separator::Pipe => b'|',
        Separator::Spaces => b' ',
        Separator::None => b'\n',
    };
    let spaces = separator == Separator::Spaces;
    let skip_padding = |at: usize| {
        at + text[at..]
            .iter()
            .take_while(|&&b| b == b' ' || (b == b'\t' && mark != b'\t'))
            .count()
    };
    let (mut at, mut lines) = (0, 1);
    for index in 0..MAX_FIELDS {
        let start = skip_padding(at);
        at = start;
        let mut inner = None;
        if text.get(start) == Some(&b'"') {
            let Some(length) = closing_quote(&text[start + 1..]) else {
                if whole || text.len() > MAX_LINE_BYTES {
                    return Err(unclosed_quote(index));
                }
                return Ok(None);
            };
            inner = Some(&text[start + 1..][..length]);
            at += length + 2;
        }
        let rest = &text[at..];
        let length = if spaces {
            memchr3(b' ', b'\t', b'\n', rest)
        } else {
            memchr2(mark, b'\n', rest)
        };
        let bare = &rest[..length.unwrap_or(rest.len())];
        at += bare.len();
        let mut field = Field {
            text: text[start..at].trim_ascii_end(),
            quoted: false,
        };
        if spaces {
            at = skip_padding(at);
        }
        if at > MAX_LINE_BYTES {
            return Err(Error::new(
                ErrorKind::Limit,
                format!(
                    "the line is longer than the limit of {} MiB",
                    MAX_LINE_BYTES >> 20
                ),
            ));
        }
        if at == text.len() && !whole {
            return Ok(None);
        }
        if let Some(inner) = inner {
            let breaks = memchr_iter(b'\n', inner).count() as u64;
            lines += breaks;
            if bare.trim_ascii().is_empty() {
                field = Field {
                    text: inner.trim_ascii(),
                    quoted: true,
                };
            } else if breaks > 0 {
                // A stray quote has met another, and would swallow the rows between them.
                return Err(unclosed_quote(index));
            }
        }
        visit(index, field)?;
        if text.get(at).is_none_or(|&b| b == b'\n') {
            return Ok(Some(Record {
                bytes: text.len().min(at + 1),
                lines,
                fields: index + 1,
            }));
        }
        at += usize::from(!spaces);
    }
    Err(Error::new(
        ErrorKind::Limit,
        format!("the line has more fields than the limit of {MAX_FIELDS}"),
    ))
}

fn closing_quote(text: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr(b'"', &text[at..])?;
        if text.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

pub(crate) fn unclosed_quote(index: usize) -> Error {
    Error::new(ErrorKind::Malformed, "a quote opens here and is not closed").at_field(index)
}

/// The length of a run of whole records at the start of `text`: about `wanted` bytes, and 0 if
/// not even one is complete. A malformed record ends the search and is included, so that the
/// parser meets and reports it.
pub(crate) fn whole_records(text: &[u8], wanted: usize, separator: Separator) -> usize {
    let part = &text[..wanted.min(text.len())];
    let unquoted = &part[..memchr(b'"', part).unwrap_or(part.len())];
    let mut at = memrchr(b'\n', unquoted).map_or(0, |end| end + 1);
    while at < part.len() {
        match split(&text[at..], false, separator, |_, _| Ok(())) {
            Ok(Some(record)) => at += record.bytes,
            Ok(None) => break,
            Err(_) => return text.len(),
        }
    }
    at
}
