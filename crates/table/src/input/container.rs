//! Recognises, by their first bytes, the files that hold a table in another form than text.

use crate::error::{Error, ErrorKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Container {
    /// A zip archive, as .xlsx and .ods files are.
    Zip,
    /// A compound file, as .xls files and workbooks with a password are.
    CompoundFile,
    Gzip,
    /// Zstandard, xz or bzip2.
    OtherCompression,
}

impl Container {
    pub fn detect(start: &[u8]) -> Option<Self> {
        match start {
            [b'P', b'K', 3, 4, ..] => Some(Self::Zip),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => Some(Self::CompoundFile),
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            [0x28, 0xB5, 0x2F, 0xFD, ..]
            | [0xFD, b'7', b'z', b'X', ..]
            | [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => Some(Self::OtherCompression),
            _ => None,
        }
    }

    /// Says what the input is, and how to make a table of it that is read.
    pub fn refusal(self) -> Error {
        let message = match self {
            Self::Zip => {
                "the input is a zip archive, and not a plain .xlsx workbook; unpack it, \
                 or save the table as CSV or .xlsx"
            }
            Self::CompoundFile => {
                "the input is an .xls workbook, or has a password; save the table as CSV or .xlsx"
            }
            Self::Gzip | Self::OtherCompression => "the input is compressed; decompress it first",
        };
        Error::new(ErrorKind::Malformed, message)
    }
}
