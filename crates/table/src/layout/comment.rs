//! Comment lines. Above the data, one is a title or the header. `body` does not look for the mark,
//! so among the data a comment is parsed as any other record.

const MARK: &[u8] = b"# ";

/// What follows the mark, if `text` starts with a comment.
pub(super) fn strip_mark(text: &[u8]) -> Option<&[u8]> {
    text.strip_prefix(MARK)
}
