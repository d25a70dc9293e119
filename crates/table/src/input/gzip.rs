//! Unpacks gzip as it is read.

use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use crate::error::{Error, ErrorKind};
use crate::limits::{MAX_EXPANSION, unpacked_bytes};

/// The text of one gzip file, or of several that were joined. Its own errors are [`Error`]s.
pub(super) struct Gzip<R> {
    decoder: MultiGzDecoder<Counted<R>>,
    unpacked: u64,
}

impl<R: Read> Gzip<R> {
    pub fn new(reader: R) -> Self {
        Self {
            decoder: MultiGzDecoder::new(Counted {
                reader,
                bytes: 0,
                has_failed: false,
            }),
            unpacked: 0,
        }
    }
}

impl<R: Read> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = match self.decoder.read(buffer) {
            Ok(length) => length,
            Err(error) if self.decoder.get_ref().has_failed => return Err(error),
            Err(error) => {
                let message = format!("the compressed input is damaged or cut short: {error}");
                return Err(io::Error::other(Error::new(ErrorKind::Malformed, message)));
            }
        };

        self.unpacked += length as u64;
        if self.unpacked > unpacked_bytes(self.decoder.get_ref().bytes) {
            let message = format!(
                "the compressed input unpacks to more than the limit of {MAX_EXPANSION} times its \
                 size; if you trust it, decompress it first"
            );
            return Err(io::Error::other(Error::new(ErrorKind::Limit, message)));
        }
        Ok(length)
    }
}

struct Counted<R> {
    reader: R,
    bytes: u64,
    /// Whether the last read failed, which is no fault of the data.
    has_failed: bool,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let result = self.reader.read(buffer);
        self.has_failed = result.is_err();
        self.bytes += *result.as_ref().unwrap_or(&0) as u64;
        result
    }
}
