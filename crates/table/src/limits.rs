//! The sizes past which a table is refused.

/// The most columns in use, not counting the weights.
pub const MAX_COLUMNS: usize = 1_000;
/// The most columns present, in use or not.
pub const MAX_FIELDS: usize = 100_000;
/// The longest record, in bytes.
pub const MAX_LINE_BYTES: usize = 16 << 20;

/// Compressed input may unpack to this many bytes, or to `MAX_EXPANSION` times its size if that is
/// more. Tables shrink some 3 to 30 times, and a file made to exhaust memory 1,000 times.
pub(crate) const FREE_UNPACKED_BYTES: u64 = 32 << 20;
pub(crate) const MAX_EXPANSION: u64 = 200;
/// A workbook is held in memory, and so is the text of its sheet.
pub(crate) const MAX_WORKBOOK_BYTES: u64 = 128 << 20;
/// The most that a workbook may unpack to, however large it is.
pub(crate) const MAX_UNPACKED_WORKBOOK_BYTES: u64 = 1 << 30;

/// The most that so many compressed bytes may unpack to.
pub(crate) fn unpacked_bytes(packed: u64) -> u64 {
    packed
        .saturating_mul(MAX_EXPANSION)
        .max(FREE_UNPACKED_BYTES)
}
