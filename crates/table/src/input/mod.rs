//! Turns the input into ASCII-compatible bytes whose lines end in `\n`.

mod container;
mod encoding;
mod line_ends;
mod source;

pub(crate) use source::{Head, Source};

use std::io::{Cursor, Read};

use crate::error::Error;
use crate::options::Options;
use source::io_error;

/// This many bytes tell what kind of file the input is, and its encoding.
const SNIFF_BYTES: u64 = 1024;

/// Finds out what `reader` holds, and opens it as text.
pub(crate) fn open<'a>(
    mut reader: impl Read + 'a,
    options: &Options<'a>,
) -> Result<Source<'a>, Error> {
    let start = read_start(&mut reader)?;

    // To state an encoding is to state that the input is text.
    let encoding = match options.encoding {
        Some(stated) => Some(stated.0),
        None => {
            container::require_none(&start)?;
            encoding::detect(&start)?
        }
    };

    let text = encoding::decode(rejoin(start, reader), encoding);
    Ok(Source::new(text, options.cancel))
}

fn read_start(reader: impl Read) -> Result<Vec<u8>, Error> {
    let mut start = Vec::new();
    let mut reader = reader.take(SNIFF_BYTES);
    reader.read_to_end(&mut start).map_err(io_error)?;
    Ok(start)
}

/// The whole input again: the `start` that was read from it, and then the rest.
fn rejoin(start: Vec<u8>, rest: impl Read) -> impl Read {
    // A terminal reports the end of input once, and would block if it were asked again.
    let has_ended = (start.len() as u64) < SNIFF_BYTES;
    let limit = if has_ended { 0 } else { u64::MAX };
    Cursor::new(start).chain(rest.take(limit))
}
