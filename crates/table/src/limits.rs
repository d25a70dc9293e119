//! The sizes past which a table is refused.

/// The most columns in use, not counting the weights.
pub const MAX_COLUMNS: usize = 1_000;
/// The most columns present, in use or not.
pub const MAX_FIELDS: usize = 100_000;
/// The longest record, in bytes.
pub const MAX_LINE_BYTES: usize = 16 << 20;
