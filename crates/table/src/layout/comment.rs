//! Comments. Above the data, one is a title or the header. Among the data it is skipped.

use memchr::{memchr, memmem};

use crate::cell::starts_with_spreadsheet_error;
use crate::error::{Error, ErrorKind};
use crate::limits::MAX_LINE_BYTES;
use crate::options::Comment;
use crate::record::first_line;

const USUAL_MARK: &str = "#";
/// The mark where `#` alone starts labels, such as `#12` or `#ff8800`.
const SPACED_MARK: &str = "# ";
/// `#` starts labels if it starts this many rows in ten, and comments if it starts up to half.
const LABELLED_ROWS_IN_TEN: usize = 9;
/// One of these is the mark if no line starts with `#`, and some below the first start with it.
const OTHER_MARKS: [&str; 2] = ["%", "//"];

/// What starts a comment in this table.
pub(crate) struct Comments {
    /// Empty if nothing does.
    mark: Vec<u8>,
    /// Only a mark that the user stated also starts a comment after the cells of a row.
    stated: bool,
}

/// A line that has a comment.
pub(crate) struct Commented<'a> {
    /// The cells before the mark: none, if the whole line is a comment.
    pub cells: &'a [u8],
    /// What follows the mark.
    pub remark: &'a [u8],
    /// The whole line, with its line end.
    pub line: &'a [u8],
}

/// The lines from the top of a table down. Those with a digit could be its rows.
#[derive(Default)]
struct Census {
    marked: usize,
    marked_rows: usize,
    rows: usize,
}

impl Census {
    fn are_comments(&self) -> bool {
        2 * self.marked_rows <= self.rows
    }

    /// The first of the rows may be a header with a digit in a name.
    fn are_labels(&self) -> bool {
        10 * self.marked_rows >= LABELLED_ROWS_IN_TEN * self.rows.saturating_sub(1)
    }
}

impl Comments {
    pub(super) fn usually(mark: &str) -> Self {
        Self {
            mark: mark.into(),
            stated: false,
        }
    }

    pub(super) fn stated(comment: &Comment) -> Self {
        let mark = match comment {
            Comment::Mark(mark) => mark.as_str(),
            Comment::None => "",
        };
        Self {
            mark: mark.into(),
            stated: true,
        }
    }

    /// Decides from the start of a table what starts its comments.
    pub(super) fn detect(text: &[u8]) -> Result<Self, Error> {
        let usual = Self::usually(USUAL_MARK);
        let Some(census) = usual.census(text) else {
            let mut others = OTHER_MARKS.map(Self::usually).into_iter();
            let is_used = |other: &Self| {
                other
                    .census(text)
                    .is_some_and(|census| census.marked > 0 && census.are_comments())
            };
            return Ok(others.find(is_used).unwrap_or(usual));
        };

        if census.are_comments() {
            Ok(usual)
        } else if census.are_labels() {
            Ok(Self::usually(SPACED_MARK))
        } else {
            let message = "most rows start with \"#\", which could mark comments or be part of a \
                           label; pass --comment '#' or --comment none";
            Err(Error::new(ErrorKind::Ambiguous, message))
        }
    }

    /// Counts the lines that could be rows and have the mark, or gives `None` if no line has it.
    fn census(&self, text: &[u8]) -> Option<Census> {
        if !self.may_occur_in(text) {
            return None;
        }
        let is_marked = |line: &&[u8]| self.find(line).is_some();
        let lines = text
            .split(|&b| b == b'\n')
            .filter(|line| !line.trim_ascii().is_empty());
        lines.clone().find(is_marked)?;

        // Comments above the table say nothing of its rows, unless every line has the mark.
        let lines = lines.filter(|line| !line.starts_with(SPACED_MARK.as_bytes()));
        let top = lines
            .clone()
            .position(|line| !is_marked(&line))
            .unwrap_or(0);

        let mut census = Census::default();
        for line in lines.skip(top) {
            let has_digit = line.iter().any(u8::is_ascii_digit);
            census.marked += usize::from(is_marked(&line));
            census.marked_rows += usize::from(has_digit && is_marked(&line));
            census.rows += usize::from(has_digit);
        }
        Some(census)
    }

    /// Whether the mark stays part of the first name in a header, as in `#id` and `% fat`.
    pub(super) fn may_start_name(&self, commented: &Commented) -> bool {
        !self.stated
            && !commented
                .line
                .trim_ascii_start()
                .starts_with(SPACED_MARK.as_bytes())
    }

    /// A quick test that spares most tables the search in each line.
    pub fn may_occur_in(&self, text: &[u8]) -> bool {
        self.mark
            .first()
            .is_some_and(|&b| memchr(b, text).is_some())
    }

    /// The first line of `text`, if it has a comment.
    pub fn find<'a>(&self, text: &'a [u8]) -> Option<Commented<'a>> {
        let indent = text.iter().take_while(|&&b| b == b' ').count();
        let at = if self.mark.is_empty() {
            return None;
        } else if self.starts(&text[indent..]) {
            indent
        } else if self.stated {
            self.after_cells(first_line(text))?
        } else {
            return None;
        };

        let line = first_line(text);
        (line.len() <= MAX_LINE_BYTES).then(|| Commented {
            cells: line[..at].trim_ascii_end(),
            remark: line.get(at + self.mark.len()..).unwrap_or_default(),
            line,
        })
    }

    fn starts(&self, text: &[u8]) -> bool {
        text.starts_with(&self.mark) && !starts_with_spreadsheet_error(text)
    }

    /// The place of the first mark that follows a space or a tab, outside quotes.
    fn after_cells(&self, line: &[u8]) -> Option<usize> {
        let mut quotes = 0;
        let mut counted = 0;
        memmem::find_iter(line, &self.mark).find(|&at| {
            quotes += line[counted..at].iter().filter(|&&b| b == b'"').count();
            counted = at;
            matches!(line[..at], [.., b' ' | b'\t']) && quotes % 2 == 0 && self.starts(&line[at..])
        })
    }
}
