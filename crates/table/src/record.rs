//! Splits text into records and fields.
//!
//! Quoting follows RFC 4180. The `csv` crate hides blank lines, which are missing values in a
//! table of one column, and has no runs of spaces as a separator; the tests check against it.

use memchr::{memchr, memchr_iter, memchr2, memchr3, memrchr};

use crate::error::{Error, ErrorKind};
use crate::limits::{MAX_FIELDS, MAX_LINE_BYTES};
use crate::options::Separator;

/// What the end of a piece of text is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    /// Nothing follows, so it also ends a record.
    OfInput,
    /// More may follow, so a record that reaches it is incomplete.
    OfWindow,
}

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
/// one empty field. `None` means that the record goes on past the end of the window.
#[inline(always)]
pub(crate) fn split<'a>(
    text: &'a [u8],
    end: End,
    separator: Separator,
    mut visit: impl FnMut(usize, Field<'a>) -> Result<(), Error>,
) -> Result<Option<Record>, Error> {
    let mut scanner = Scanner::new(text, end, separator);

    for index in 0..MAX_FIELDS {
        let Some(field) = scanner.field(index)? else {
            return Ok(None);
        };
        visit(index, field)?;

        if scanner.at_line_end() {
            return Ok(Some(Record {
                bytes: text.len().min(scanner.at + 1),
                lines: scanner.lines,
                fields: index + 1,
            }));
        }
        scanner.skip_separator();
    }

    Err(too_many_fields())
}

/// A place in a record. Its methods run for every field of the input, so they are all inlined.
struct Scanner<'a> {
    text: &'a [u8],
    end: End,
    /// The byte between fields. A space stands for any run of spaces and tabs.
    mark: u8,
    at: usize,
    /// The lines that the record has touched so far.
    lines: u64,
}

impl<'a> Scanner<'a> {
    #[inline(always)]
    fn new(text: &'a [u8], end: End, separator: Separator) -> Self {
        let mark = match separator {
            Separator::Comma => b',',
            Separator::Semicolon => b';',
            Separator::Tab => b'\t',
            Separator::Pipe => b'|',
            Separator::Spaces => b' ',
            Separator::None => b'\n',
        };

        Self {
            text,
            end,
            mark,
            at: 0,
            lines: 1,
        }
    }

    /// Takes the next field, or gives `None` if it goes on past the end of the window.
    #[inline(always)]
    fn field(&mut self, index: usize) -> Result<Option<Field<'a>>, Error> {
        self.skip_padding();
        let start = self.at;

        // A field is a part in quotes, if it starts with one, and then a bare part.
        let mut in_quotes = None;
        if self.text.get(start) == Some(&b'"') {
            in_quotes = self.take_quoted();
            if in_quotes.is_none() {
                let may_yet_close = self.end == End::OfWindow && self.text.len() <= MAX_LINE_BYTES;
                if may_yet_close {
                    return Ok(None);
                }
                return Err(unclosed_quote(index));
            }
        }
        let bare = self.take_bare();
        let as_written = self.text[start..self.at].trim_ascii_end();

        // Spaces at the end of a line start no further field.
        if self.splits_at_spaces() {
            self.skip_padding();
        }
        if self.at > MAX_LINE_BYTES {
            return Err(line_too_long());
        }
        if self.at == self.text.len() && self.end == End::OfWindow {
            return Ok(None);
        }

        // Quotes count only around a whole field. In `"big" nail` they are part of the text.
        if let Some(inner) = in_quotes {
            let breaks = memchr_iter(b'\n', inner).count() as u64;
            self.lines += breaks;

            if bare.trim_ascii().is_empty() {
                return Ok(Some(Field {
                    text: inner.trim_ascii(),
                    quoted: true,
                }));
            }
            if breaks > 0 {
                // A stray quote has met another, and would swallow the rows between them.
                return Err(unclosed_quote(index));
            }
        }

        Ok(Some(Field {
            text: as_written,
            quoted: false,
        }))
    }

    /// From an opening quote, takes the text up to the closing one, if there is one.
    #[inline(always)]
    fn take_quoted(&mut self) -> Option<&'a [u8]> {
        let rest = &self.text[self.at + 1..];
        let length = closing_quote(rest)?;

        self.at += length + 2;
        Some(&rest[..length])
    }

    /// Takes the text up to the next separator or line end.
    #[inline(always)]
    fn take_bare(&mut self) -> &'a [u8] {
        let rest = &self.text[self.at..];
        let length = if self.splits_at_spaces() {
            memchr3(b' ', b'\t', b'\n', rest)
        } else {
            end_of_field(self.mark, rest)
        };

        let bare = &rest[..length.unwrap_or(rest.len())];
        self.at += bare.len();
        bare
    }

    /// Skips spaces, and tabs unless each of them ends a field.
    #[inline(always)]
    fn skip_padding(&mut self) {
        let mark = self.mark;
        let is_padding = |&&b: &&u8| b == b' ' || (b == b'\t' && mark != b'\t');
        self.at += self.text[self.at..].iter().take_while(is_padding).count();
    }

    /// Steps over the mark after a field. A run of spaces has already been skipped as padding.
    #[inline(always)]
    fn skip_separator(&mut self) {
        self.at += usize::from(!self.splits_at_spaces());
    }

    #[inline(always)]
    fn at_line_end(&self) -> bool {
        self.text.get(self.at).is_none_or(|&b| b == b'\n')
    }

    #[inline(always)]
    fn splits_at_spaces(&self) -> bool {
        self.mark == b' '
    }
}

/// The position of the first `mark` or line end. Most fields are so short that the call of a
/// vectorised search costs more than the search, so their first words are tested in place.
#[inline(always)]
fn end_of_field(mark: u8, text: &[u8]) -> Option<usize> {
    const WORD_BYTES: usize = size_of::<u64>();
    const WORDS_IN_PLACE: usize = 3;
    const ONES: u64 = u64::from_le_bytes([1; WORD_BYTES]);

    // The lowest bit that is set lies in the first byte of `word` that equals `byte`.
    let matches = |word: u64, byte: u8| {
        let difference = word ^ (ONES * u64::from(byte));
        difference.wrapping_sub(ONES) & !difference & (ONES << 7)
    };

    for at in (0..WORDS_IN_PLACE).map(|word| word * WORD_BYTES) {
        let Some(&bytes) = text[at..].first_chunk() else {
            break;
        };
        let word = u64::from_le_bytes(bytes);
        let found = matches(word, mark) | matches(word, b'\n');
        if found != 0 {
            return Some(at + (found.trailing_zeros() / u8::BITS) as usize);
        }
    }
    memchr2(mark, b'\n', text)
}

/// The first line of `text`, with its line end if it has one.
pub(crate) fn first_line(text: &[u8]) -> &[u8] {
    memchr(b'\n', text).map_or(text, |end| &text[..=end])
}

/// The position of the first quote that is not doubled.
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

/// The length of a run of whole records at the start of `text`: about `wanted` bytes, and 0 if
/// not even one is complete. A malformed record ends the search and is included, so that the
/// parser meets and reports it. `commented` gives the length of a line that has a comment, in which
/// a quote opens nothing.
pub(crate) fn whole_records(
    text: &[u8],
    wanted: usize,
    separator: Separator,
    commented: impl Fn(&[u8]) -> Option<usize>,
) -> usize {
    let part = &text[..wanted.min(text.len())];

    // Before the first quote, every line end is the end of a record.
    let unquoted = &part[..memchr(b'"', part).unwrap_or(part.len())];
    let mut at = memrchr(b'\n', unquoted).map_or(0, |line_end| line_end + 1);

    // From there on, only splitting can tell.
    while at < part.len() {
        if let Some(length) = commented(&text[at..]) {
            at += length;
            continue;
        }
        match split(&text[at..], End::OfWindow, separator, |_, _| Ok(())) {
            Ok(Some(record)) => at += record.bytes,
            Ok(None) => break,
            Err(_) => return text.len(),
        }
    }
    at
}

#[cold]
pub(crate) fn unclosed_quote(index: usize) -> Error {
    let message = "a quote opens here and is not closed; close it, \
                   or pass over the line with --skip or --comment";
    Error::new(ErrorKind::Malformed, message).at_field(index)
}

#[cold]
fn line_too_long() -> Error {
    let mebibytes = MAX_LINE_BYTES >> 20;
    let message = format!("the line is longer than the limit of {mebibytes} MiB");
    Error::new(ErrorKind::Limit, message)
}

#[cold]
fn too_many_fields() -> Error {
    let message = format!("the line has more fields than the limit of {MAX_FIELDS}");
    Error::new(ErrorKind::Limit, message)
}
