//! What is known of the text before it is split.

use super::arff::{self, Arff};
use super::comment::Comments;
use super::preamble;
use super::row::Position;
use crate::cell::StatedMarks;
use crate::error::Error;
use crate::input::Head;
use crate::options::Options;

pub(super) struct Dialect<'a> {
    /// Where the search for the table starts.
    pub start: Position,
    pub comments: Comments,
    pub missing: StatedMarks,
    pub arff: Option<Arff<'a>>,
}

impl<'a> Dialect<'a> {
    pub fn detect(head: Head<'a>, options: &Options) -> Result<Self, Error> {
        let arff = arff::read(head)?;
        let start = match &arff {
            Some(arff) => arff.data_start,
            None => preamble::skip(head),
        };
        let comments = match (&options.comment, &arff) {
            (Some(comment), _) => Comments::stated(comment),
            (None, Some(_)) => Comments::usually(arff::COMMENT_MARK),
            (None, None) => Comments::detect(&head.bytes[start.offset..])?,
        };

        Ok(Self {
            start,
            comments,
            missing: StatedMarks::new(&options.missing_marks),
            arff,
        })
    }
}
