//! Finds the encoding of the text, and decodes it.

use std::io::Read;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::{Error, ErrorKind};

/// Text is UTF-16 if more than one byte in this many is a high byte that is zero. That is half of
/// the characters, and leaves the rest to names in other scripts.
const BYTES_PER_HIGH_ZERO: usize = 4;
/// Its high bytes must also be zero this many times as often as its low bytes, which tells it from
/// binary data that has zeros everywhere.
const HIGH_ZEROS_PER_LOW_ZERO: usize = 8;
/// An input that starts with more control characters than this is binary. Fewer may be strays in a
/// table.
const MAX_CONTROLS: usize = 64;

/// The encoding of a text that starts so, if it is UTF-16 without a byte-order mark. Refuses what
/// cannot be decoded.
pub(super) fn detect(start: &[u8]) -> Result<Option<&'static Encoding>, Error> {
    let refuse = |message: &str| Err(Error::new(ErrorKind::Malformed, message));

    // The decoder follows the byte-order marks of UTF-16, but not those of UTF-32.
    match start {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return refuse("the input is UTF-32; save it as UTF-8");
        }
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => return Ok(None),
        _ => {}
    }

    if let Some(encoding) = unmarked_utf_16(start) {
        return Ok(Some(encoding));
    }

    if is_binary(start) {
        return refuse(
            "the input is binary, not a text table; save it as CSV, \
             or name its encoding with --encoding",
        );
    }
    Ok(None)
}

/// In UTF-16 the high byte of each digit and separator is zero.
fn unmarked_utf_16(start: &[u8]) -> Option<&'static Encoding> {
    let zeros_from = |first: usize| {
        let every_other = start.iter().skip(first).step_by(2);
        every_other.filter(|&&b| b == 0).count()
    };
    let (even, odd) = (zeros_from(0), zeros_from(1));

    let fits = |high_zeros: usize, low_zeros: usize| {
        BYTES_PER_HIGH_ZERO * high_zeros > start.len()
            && HIGH_ZEROS_PER_LOW_ZERO * low_zeros < high_zeros
    };
    if fits(odd, even) {
        Some(UTF_16LE)
    } else if fits(even, odd) {
        Some(UTF_16BE)
    } else {
        None
    }
}

fn is_binary(start: &[u8]) -> bool {
    let is_control = |b: &&u8| b.is_ascii_control() && !b.is_ascii_whitespace();
    start.iter().filter(is_control).count() > MAX_CONTROLS
}

/// Decodes to UTF-8, from the encoding of a byte-order mark if there is one, and else from
/// `encoding`. With neither, the bytes pass through unchecked.
pub(super) fn decode(bytes: impl Read, encoding: Option<&'static Encoding>) -> impl Read {
    DecodeReaderBytesBuilder::new()
        .encoding(encoding)
        .bom_override(true)
        .strip_bom(true)
        .utf8_passthru(true)
        .build(bytes)
}
