//! Turns the input into a window of ASCII-compatible bytes whose lines end in `\n`.

use std::io::{self, Cursor, Read};
use std::sync::atomic::{AtomicBool, Ordering};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use memchr::{memchr, memchr_iter};

use crate::{Error, ErrorKind, MAX_LINE_BYTES, Options};

/// The head, which decides the layout, has this many bytes, or more to hold `HEAD_LINES` lines.
const HEAD_BYTES: usize = 256 << 10;
const HEAD_LINES: usize = 64;
/// Bytes examined for the encoding.
const SNIFF_BYTES: u64 = 1024;

/// The start of the input.
#[derive(Clone, Copy)]
pub(crate) struct Head<'a> {
    pub bytes: &'a [u8],
    /// Whether the input ends here.
    pub whole: bool,
}

pub(crate) struct Source<'a> {
    reader: Box<dyn Read + 'a>,
    cancel: Option<&'a AtomicBool>,
    buffer: Vec<u8>,
    /// `buffer[..ready]` is the window. Up to `filled` come carriage returns that wait for the
    /// next byte to show whether they belong to a `\r\n`.
    ready: usize,
    filled: usize,
    ended: bool,
}

impl<'a> Source<'a> {
    pub fn open(mut reader: impl Read + 'a, options: &Options<'a>) -> Result<Self, Error> {
        let mut start = Vec::new();
        reader
            .by_ref()
            .take(SNIFF_BYTES)
            .read_to_end(&mut start)
            .map_err(io_error)?;
        let encoding = match options.encoding {
            Some(encoding) => Some(encoding.0),
            None => sniff(&start)?,
        };
        // A terminal reports the end of input once, and would block if it were asked again.
        let rest = if (start.len() as u64) < SNIFF_BYTES {
            0
        } else {
            u64::MAX
        };
        let decoder = DecodeReaderBytesBuilder::new()
            .encoding(encoding)
            .bom_override(true)
            .strip_bom(true)
            .utf8_passthru(true)
            .build(Cursor::new(start).chain(reader.take(rest)));
        Ok(Self {
            reader: Box::new(decoder),
            cancel: options.cancel,
            buffer: Vec::new(),
            ready: 0,
            filled: 0,
            ended: false,
        })
    }

    pub fn head(&mut self) -> Result<Head<'_>, Error> {
        self.extend(HEAD_BYTES)?;
        while !self.ended
            && self.filled <= 2 * MAX_LINE_BYTES
            && memchr_iter(b'\n', self.window()).count() < HEAD_LINES
        {
            self.extend(self.filled.min(MAX_LINE_BYTES / 4))?;
        }
        Ok(Head {
            bytes: self.window(),
            whole: self.ended,
        })
    }

    pub fn window(&self) -> &[u8] {
        &self.buffer[..self.ready]
    }

    /// Whether the window reaches the end of the input.
    pub fn ended(&self) -> bool {
        self.ended
    }

    /// Drops the first `bytes` of the window.
    pub fn consume(&mut self, bytes: usize) {
        self.buffer.copy_within(bytes..self.filled, 0);
        self.ready -= bytes;
        self.filled -= bytes;
    }

    /// Reads exactly `bytes` more, or to the end, so that nothing depends on the reader's pace.
    pub fn extend(&mut self, bytes: usize) -> Result<(), Error> {
        let target = self.filled + bytes;
        if target > self.buffer.len() {
            self.buffer.try_reserve_exact(target - self.buffer.len())?;
            self.buffer.resize(target, 0);
        }
        while !self.ended && self.filled < target {
            if self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
                return Err(Error::new(
                    ErrorKind::Cancelled,
                    "interrupted while reading the table",
                ));
            }
            match self.reader.read(&mut self.buffer[self.filled..target]) {
                Ok(0) => self.ended = true,
                Ok(n) => self.filled += n,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(io_error(error)),
            }
        }
        self.unify_line_ends();
        Ok(())
    }

    /// Rewrites `\r\n`, a lone `\r`, and the `\r\r\n` of a file converted twice, as `\n`.
    fn unify_line_ends(&mut self) {
        let text = &mut self.buffer[..self.filled];
        let waiting = if self.ended {
            0
        } else {
            text[self.ready..]
                .iter()
                .rev()
                .take(2)
                .take_while(|&&b| b == b'\r')
                .count()
        };
        let end = text.len() - waiting;
        let (mut from, mut to) = (self.ready, self.ready);
        while let Some(length) = memchr(b'\r', &text[from..end]) {
            text.copy_within(from..from + length, to);
            from += length + 1;
            to += length;
            if !matches!(text[from..], [b'\n', ..] | [b'\r', b'\n', ..]) {
                text[to] = b'\n';
                to += 1;
            }
        }
        if from != to {
            text.copy_within(from.., to);
        }
        self.filled -= from - to;
        self.ready = self.filled - waiting;
    }
}

fn io_error(error: io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read the table: {error}"))
}

/// Refuses what is not text, and finds UTF-16 without a byte-order mark.
fn sniff(start: &[u8]) -> Result<Option<&'static encoding_rs::Encoding>, Error> {
    let refuse = |what: &str| {
        Err(Error::new(
            ErrorKind::Malformed,
            format!("the input is {what}"),
        ))
    };
    match start {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return refuse("a spreadsheet or a zip archive; save the table as CSV");
        }
        [0x1F, 0x8B, ..] | [0x28, 0xB5, 0x2F, 0xFD, ..] | [0xFD, b'7', b'z', b'X', ..] => {
            return refuse("compressed; decompress it first");
        }
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return refuse("UTF-32; save it as UTF-8");
        }
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => return Ok(None),
        _ => {}
    }
    // In UTF-16 the high byte of each digit and separator is zero.
    let zeros = |first| {
        start
            .iter()
            .skip(first)
            .step_by(2)
            .filter(|&&b| b == 0)
            .count()
    };
    for (high, encoding) in [(1, UTF_16LE), (0, UTF_16BE)] {
        if 4 * zeros(high) > start.len() && 8 * zeros(1 - high) < zeros(high) {
            return Ok(Some(encoding));
        }
    }
    let controls = start
        .iter()
        .filter(|b| b.is_ascii_control() && !b.is_ascii_whitespace())
        .count();
    if controls > 64 {
        return refuse(
            "binary, not a text table; save it as CSV, or name its encoding with --encoding",
        );
    }
    Ok(None)
}
