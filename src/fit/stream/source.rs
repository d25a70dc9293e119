//! What a caller supplies for a fit of rows that are not all in memory.

use crate::error::Result;
use crate::numeric::matrix::Matrix;

/// Rows that [`fit_stream`](crate::fit_stream) can pass over, again and again.
///
/// Several processes, the *ranks*, can share a table. Each then has a source for its own rows, with
/// [`rank`](Self::rank) and [`sum`](Self::sum). The table is the rows of rank 0, then those of rank 1,
/// and so on. Every method is called on the thread that called the fit.
pub trait RowSource {
    /// The number of columns of every block.
    fn columns(&self) -> usize;

    /// Calls `visit` with each block of rows in turn, and with their weights unless all are 1.
    ///
    /// Every pass must give the same rows in the same order. They may be cut into blocks in any way,
    /// and there need not be any. [`Matrix::with_missing`] makes a block that has missing cells.
    ///
    /// # Errors
    /// That of `visit`, which ends the pass, or one of the source's own, such as
    /// [`Error::Source`](crate::Error::Source). The fit returns it.
    #[allow(
        clippy::type_complexity,
        reason = "an alias would hide what a block is"
    )]
    fn pass(&self, visit: &mut dyn FnMut(Matrix, Option<&[f64]>) -> Result<()>) -> Result<()>;

    /// The place of this process among the ranks, from 0.
    fn rank(&self) -> usize {
        0
    }

    /// Replaces each of `values` by its sum over all the ranks, with the same bits on each of them: an
    /// all-reduce. The values may be infinite or NaN. The default is for a process that is alone.
    ///
    /// # Errors
    /// The source's own. The fit then has no way to tell the other ranks, so it must fail on them too.
    fn sum(&self, values: &mut [f64]) -> Result<()> {
        let _ = values;
        Ok(())
    }
}
