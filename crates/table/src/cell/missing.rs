//! The marks that stand for a missing value.

/// What R, pandas, Julia, Excel, SQL, SAS and Weka write.
const MARKS: [&str; 11] = [
    "", "NA", "N/A", "#N/A", "<NA>", "NaN", "NULL", "None", "missing", ".", "?",
];

/// Whether a cell is one of the marks, in any letter case.
#[inline]
pub(super) fn is_mark(text: &[u8]) -> bool {
    MARKS
        .iter()
        .any(|mark| text.eq_ignore_ascii_case(mark.as_bytes()))
}
