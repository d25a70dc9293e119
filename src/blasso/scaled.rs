//! A BLASSO solution for columns that were centred and scaled.

use super::Solution;
use alloc::vec::Vec;

/// A BLASSO solution for the columns (x - centre) / scale, with each of those two operations rounded
/// to a double. Its certificate is for those doubles.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ScaledSolution {
    /// The solution. It is a rough one, on a subsample, unless it was certified or the refinement
    /// was skipped.
    pub solution: Solution,
    /// The columns of the data that it has, counting from 0. Constant ones are left out.
    pub columns: Vec<usize>,
    /// The centre of each of those.
    pub centres: Vec<f64>,
    /// The scale of each of those.
    pub scales: Vec<f64>,
}
