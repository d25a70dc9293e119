//! Rewrites `\r\n`, a lone `\r`, and the `\r\r\n` of a file converted twice, as `\n`.

use memchr::memchr;

/// The most carriage returns in one line end.
const MAX_RETURNS: usize = 2;

/// The number of carriage returns at the end of `text` that a `\n` may yet join into one line end.
pub(super) fn undecided(text: &[u8]) -> usize {
    let last = text.iter().rev().take(MAX_RETURNS);
    last.take_while(|&&b| b == b'\r').count()
}

/// Unifies the line ends of `text` in place, and returns its new length. The last `undecided`
/// bytes move up as they are.
pub(super) fn unify(text: &mut [u8], undecided: usize) -> usize {
    let end = text.len() - undecided;

    // Bytes move from `from` back to `to`, over the carriage returns that were dropped.
    let (mut from, mut to) = (0, 0);
    while let Some(length) = memchr(b'\r', &text[from..end]) {
        text.copy_within(from..from + length, to);
        from += length + 1;
        to += length;

        let is_lone = !matches!(text[from..], [b'\n', ..] | [b'\r', b'\n', ..]);
        if is_lone {
            text[to] = b'\n';
            to += 1;
        }
    }

    if from != to {
        text.copy_within(from.., to);
    }
    text.len() - (from - to)
}
