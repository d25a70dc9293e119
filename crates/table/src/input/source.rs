//! A window that slides over the text.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};

use memchr::memchr_iter;

use super::line_ends;
use crate::error::{Error, ErrorKind};
use crate::limits::MAX_LINE_BYTES;
use crate::record::End;

/// The head, which decides the layout, has this many bytes, or more to hold `HEAD_LINES` lines.
/// A longer head gives more evidence, and delays the streaming.
const HEAD_BYTES: usize = 256 << 10;
const HEAD_LINES: usize = 64;
/// The head stops growing past this, where it holds a header and a row of the greatest length.
const MAX_HEAD_BYTES: usize = 2 * MAX_LINE_BYTES;
/// The head doubles, but by no more than this, so that it overshoots its limit by little.
const MAX_HEAD_STEP: usize = MAX_LINE_BYTES / 4;

/// Where the text comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Text,
    /// A sheet, written out with tabs. If it has fractions, they have the stated mark, or a point.
    Sheet {
        has_fractions: bool,
    },
}

/// The start of the input, below the lines that the user skips.
#[derive(Clone, Copy)]
pub(crate) struct Head<'a> {
    pub bytes: &'a [u8],
    pub end: End,
    /// The number of its first line, from 1.
    pub first_line: u64,
    pub origin: Origin,
}

/// The text that has been read and not yet consumed.
pub(crate) struct Source<'a> {
    reader: Box<dyn Read + 'a>,
    cancel: Option<&'a AtomicBool>,
    buffer: Vec<u8>,
    /// `buffer[..ready]` is the window. Up to `filled` come carriage returns that wait for the
    /// next byte to show whether they belong to a `\r\n`.
    ready: usize,
    filled: usize,
    ended: bool,
    skipped_lines: u64,
    origin: Origin,
    /// The name of the sheet that the text comes from.
    sheet: Option<String>,
}

impl<'a> Source<'a> {
    pub(super) fn new(text: impl Read + 'a, cancel: Option<&'a AtomicBool>) -> Self {
        Self {
            reader: Box::new(text),
            cancel,
            buffer: Vec::new(),
            ready: 0,
            filled: 0,
            ended: false,
            skipped_lines: 0,
            origin: Origin::Text,
            sheet: None,
        }
    }

    /// Marks the text as that of a sheet.
    pub(super) fn of_sheet(mut self, name: String, has_fractions: bool) -> Self {
        self.origin = Origin::Sheet { has_fractions };
        self.sheet = Some(name);
        self
    }

    /// Names the sheet, if there is one, in an error about the text.
    pub fn place(&self, error: Error) -> Error {
        match &self.sheet {
            Some(name) => error.in_sheet(name),
            None => error,
        }
    }

    /// Passes over the first `lines`, whatever they hold.
    pub fn skip_lines(&mut self, lines: u64) -> Result<(), Error> {
        while self.skipped_lines < lines {
            self.extend(HEAD_BYTES)?;
            if self.is_exhausted() {
                let message = format!("nothing is left of the input after --skip {lines}");
                return Err(Error::new(ErrorKind::Empty, message));
            }

            let mut bytes = self.ready;
            for line_end in memchr_iter(b'\n', &self.buffer[..self.ready]) {
                self.skipped_lines += 1;
                if self.skipped_lines == lines {
                    bytes = line_end + 1;
                    break;
                }
            }
            self.consume(bytes);
        }
        Ok(())
    }

    /// Reads the head into the window, where it stays.
    pub fn head(&mut self) -> Result<Head<'_>, Error> {
        self.extend(HEAD_BYTES.saturating_sub(self.filled))?;
        while !self.ended && self.filled <= MAX_HEAD_BYTES && self.lines() < HEAD_LINES {
            self.extend(self.filled.min(MAX_HEAD_STEP))?;
        }

        Ok(Head {
            bytes: self.window(),
            end: self.end(),
            first_line: self.skipped_lines + 1,
            origin: self.origin,
        })
    }

    pub fn window(&self) -> &[u8] {
        &self.buffer[..self.ready]
    }

    /// Where the window ends.
    pub fn end(&self) -> End {
        if self.ended {
            End::OfInput
        } else {
            End::OfWindow
        }
    }

    /// Whether all of the input has been consumed.
    fn is_exhausted(&self) -> bool {
        self.ended && self.window().is_empty()
    }

    /// Drops the first `bytes` of the window.
    pub fn consume(&mut self, bytes: usize) {
        self.buffer.copy_within(bytes..self.filled, 0);
        self.ready -= bytes;
        self.filled -= bytes;
    }

    /// Reads exactly `bytes` more, or to the end, so that nothing depends on the reader's pace.
    pub fn extend(&mut self, bytes: usize) -> Result<(), Error> {
        if self.ended {
            return Ok(());
        }

        let target = self.filled + bytes;
        if target > self.buffer.len() {
            self.buffer.try_reserve_exact(target - self.buffer.len())?;
            self.buffer.resize(target, 0);
        }

        self.fill_to(target)?;
        self.unify_line_ends();
        Ok(())
    }

    fn fill_to(&mut self, target: usize) -> Result<(), Error> {
        while !self.ended && self.filled < target {
            check_cancel(self.cancel)?;

            match self.reader.read(&mut self.buffer[self.filled..target]) {
                Ok(0) => self.ended = true,
                Ok(bytes) => self.filled += bytes,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(io_error(error)),
            }
        }
        Ok(())
    }

    /// Takes the bytes beyond the window into it, as far as their line ends are decided.
    fn unify_line_ends(&mut self) {
        let fresh = &mut self.buffer[self.ready..self.filled];
        let undecided = if self.ended {
            0
        } else {
            line_ends::undecided(fresh)
        };

        self.filled = self.ready + line_ends::unify(fresh, undecided);
        self.ready = self.filled - undecided;
    }

    fn lines(&self) -> usize {
        memchr_iter(b'\n', self.window()).count()
    }
}

/// A reader of this crate sends its own error inside `error`.
pub(super) fn io_error(error: io::Error) -> Error {
    match error.downcast::<Error>() {
        Ok(own) => own,
        Err(error) => Error::new(ErrorKind::Io, format!("cannot read the table: {error}")),
    }
}

pub(super) fn check_cancel(cancel: Option<&AtomicBool>) -> Result<(), Error> {
    if cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
        let message = "interrupted while reading the table";
        return Err(Error::new(ErrorKind::Cancelled, message));
    }
    Ok(())
}
