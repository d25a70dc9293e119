//! Recognises, by their first bytes, the files that hold a table in another form than text.

use crate::error::{Error, ErrorKind};

#[derive(Clone, Copy)]
enum Container {
    /// A zip archive, as .xlsx and .ods files are.
    Zip,
    /// A compound file, as .xls files are.
    CompoundFile,
    Gzip,
    Zstandard,
    Xz,
}

impl Container {
    fn detect(start: &[u8]) -> Option<Self> {
        match start {
            [b'P', b'K', 3, 4, ..] => Some(Self::Zip),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => Some(Self::CompoundFile),
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => Some(Self::Zstandard),
            [0xFD, b'7', b'z', b'X', ..] => Some(Self::Xz),
            _ => None,
        }
    }

    /// Says what the input is, and how to make text of it.
    fn refusal(self) -> Error {
        let message = match self {
            Self::Zip | Self::CompoundFile => {
                "the input is a spreadsheet or a zip archive; save the table as CSV"
            }
            Self::Gzip | Self::Zstandard | Self::Xz => {
                "the input is compressed; decompress it first"
            }
        };
        Error::new(ErrorKind::Malformed, message)
    }
}

/// Refuses an input that starts as a spreadsheet, an archive or a compressed file does.
pub(super) fn require_none(start: &[u8]) -> Result<(), Error> {
    match Container::detect(start) {
        Some(container) => Err(container.refusal()),
        None => Ok(()),
    }
}
