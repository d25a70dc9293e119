//! Turns the input into ASCII-compatible bytes whose lines end in `\n`.

mod container;
mod encoding;
mod gzip;
mod line_ends;
mod sheet;
mod source;
mod workbook;

pub(crate) use source::{Head, Origin, Source};

use std::io::{Cursor, Read};

use crate::error::{Error, ErrorKind};
use crate::options::Options;
use container::Container;
use gzip::Gzip;
use source::io_error;

/// This many bytes tell what kind of file the input is, and its encoding.
const SNIFF_BYTES: u64 = 1024;

/// Finds out what `reader` holds, and opens it as text.
pub(crate) fn open<'a>(
    mut reader: impl Read + 'a,
    options: &Options<'a>,
    notes: &mut Vec<String>,
) -> Result<Source<'a>, Error> {
    let start = read_start(&mut reader)?;

    match (Container::detect(&start), &options.sheet) {
        (Some(Container::Zip), _) => {
            let (name, sheet) = workbook::read(rejoin(start, reader), options, notes)?;
            let source = Source::new(Cursor::new(sheet.text), options.cancel);
            Ok(source.of_sheet(name, sheet.has_fractions))
        }
        (None | Some(Container::Gzip), Some(_)) => {
            let message = "--sheet is for .xlsx workbooks, and the input is not one";
            Err(Error::new(ErrorKind::Malformed, message))
        }
        (Some(Container::Gzip), None) => {
            let mut unpacked = Gzip::new(rejoin(start, reader));
            let start = read_start(&mut unpacked)?;
            open_text(start, unpacked, options)
        }
        _ => open_text(start, reader, options),
    }
}

/// Opens an input whose `start` has been read, and must not be a container.
fn open_text<'a>(
    start: Vec<u8>,
    rest: impl Read + 'a,
    options: &Options<'a>,
) -> Result<Source<'a>, Error> {
    // To state an encoding is to state that the input is text.
    let encoding = match (options.encoding, Container::detect(&start)) {
        (Some(stated), _) => Some(stated.0),
        (None, Some(container)) => return Err(container.refusal()),
        (None, None) => encoding::detect(&start)?,
    };

    let text = encoding::decode(rejoin(start, rest), encoding);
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
