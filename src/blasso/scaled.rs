//! A BLASSO solution for columns that were centred and scaled.

use super::solution::Solution;
use crate::error::{Error, Result};
use crate::validate::check_length;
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

impl ScaledSolution {
    /// Turns a table into the one that the solution answers, in place, so that
    /// [`certify`](crate::certify) can judge it. `cells` holds the model's columns one after another,
    /// each of `rows` cells. Afterwards it holds those in [`columns`](Self::columns), centred and
    /// scaled, with 0 in the rows of no weight.
    ///
    /// ```
    /// use cpgd::{CertifySettings, Control, FitSettings, Matrix};
    ///
    /// // The first column is constant, so the BLASSO does not see it.
    /// let mut cells = vec![5.0, 5.0, 5.0, 5.0, 10.0, 21.0, 29.0, 43.0];
    /// let data = Matrix::column_major(&cells, 4, 2)?;
    /// let fit = cpgd::fit(data, None, &FitSettings::default(), &mut Control::new())?;
    /// let blasso = fit.blasso.unwrap();
    ///
    /// blasso.scale_columns(&mut cells, 4, None)?;
    /// assert_eq!(cells.len(), 4);
    /// assert_eq!(cells[0], (10.0 - blasso.centres[0]) / blasso.scales[0]);
    ///
    /// let scaled = Matrix::column_major(&cells, 4, 1)?;
    /// let settings = CertifySettings::default();
    /// let proof = cpgd::certify(scaled, None, &blasso.solution, &settings, &mut Control::new())?;
    /// assert!(proof.bounds.lower_bound <= proof.bounds.upper_bound);
    /// # Ok::<(), cpgd::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidValue`] if `columns` does not ascend. [`Error::WrongLength`] if `centres` or
    /// `scales` is not as long as `columns`, if there is not one weight a row, or if `cells` is not
    /// whole columns or lacks one. `cells` is then unchanged.
    pub fn scale_columns(
        &self,
        cells: &mut Vec<f64>,
        rows: usize,
        weights: Option<&[f64]>,
    ) -> Result<()> {
        self.check()?;
        self.check_table(cells, rows, weights)?;

        // The columns ascend, so none is overwritten before it has moved.
        for (to, &from) in self.columns.iter().enumerate() {
            cells.copy_within(from * rows..from * rows + rows, to * rows);
            let column = &mut cells[to * rows..][..rows];
            scale_column(column, self.centres[to], self.scales[to], weights);
        }

        cells.truncate(self.columns.len() * rows);
        Ok(())
    }

    /// The fields are public, so they may hold anything.
    fn check(&self) -> Result<()> {
        check_length("centres", self.centres.len(), self.columns.len())?;
        check_length("scales", self.scales.len(), self.columns.len())?;

        for (k, pair) in self.columns.windows(2).enumerate() {
            if pair[0] >= pair[1] {
                return Err(Error::InvalidValue {
                    argument: "columns",
                    index: Some(k + 1),
                    value: pair[1] as f64,
                    expected: "greater than the one before it",
                });
            }
        }
        Ok(())
    }

    fn check_table(&self, cells: &[f64], rows: usize, weights: Option<&[f64]>) -> Result<()> {
        if let Some(weights) = weights {
            check_length("weights", weights.len(), rows)?;
        }

        let present = cells.len().div_ceil(rows.max(1));
        let needed = self.columns.last().map_or(0, |last| last.saturating_add(1));
        check_length(
            "cells",
            cells.len(),
            rows.saturating_mul(present.max(needed)),
        )
    }
}

/// A cell in scaled units. A model's certificate is for exactly these doubles, so all scaling goes
/// through here.
#[inline]
pub(crate) fn scaled(cell: f64, centre: f64, scale: f64) -> f64 {
    (cell - centre) / scale
}

/// Replaces each cell x of a column with (x - centre) / scale, or with 0 if its row has no weight:
/// such a row took no part in choosing the scale, and might leave the range of a cell.
pub(crate) fn scale_column(cells: &mut [f64], centre: f64, scale: f64, weights: Option<&[f64]>) {
    for (row, cell) in cells.iter_mut().enumerate() {
        let counts = weights.is_none_or(|weights| weights[row] > 0.0);
        *cell = if counts {
            scaled(*cell, centre, scale)
        } else {
            0.0
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Domain, Measure};
    use alloc::vec;

    fn for_columns(columns: [usize; 2]) -> ScaledSolution {
        let domain = Domain::new(&[0.0, 0.0, 1.0, 1.0], &[1.0; 4]).unwrap();
        let measure = Measure::new(2, &[], &[]).unwrap();
        ScaledSolution {
            solution: Solution::new(1.0, 1.0, domain, measure).unwrap(),
            columns: columns.into(),
            centres: vec![1.0, 10.0],
            scales: vec![2.0, 0.5],
        }
    }

    #[test]
    fn scaling_keeps_the_solutions_columns_and_zeroes_rows_of_no_weight() {
        let mut cells = vec![7.0, 7.0, 7.0, 3.0, 1e130, 5.0, 9.0, 1e130, 12.0];
        let weights = [1.0, 0.0, 2.0];

        for_columns([1, 2])
            .scale_columns(&mut cells, 3, Some(&weights))
            .unwrap();
        assert_eq!(cells, [1.0, 0.0, 2.0, -2.0, 0.0, 4.0]);

        for_columns([1, 2])
            .scale_columns(&mut vec![], 0, None)
            .unwrap();
    }

    #[test]
    fn a_table_that_does_not_fit_is_refused_and_left_as_it_was() {
        for (columns, rows, weights, culprit) in [
            ([1, 0], 3, None, "columns[1]"),
            ([1, 1], 3, None, "columns[1]"),
            ([0, 2], 3, None, "cells"),
            ([0, usize::MAX], 3, None, "cells"),
            ([0, 1], 4, None, "cells"),
            ([0, 1], 0, None, "cells"),
            ([0, 1], 3, Some(&[1.0][..]), "weights"),
        ] {
            let mut cells = vec![4.0; 6];
            let result = for_columns(columns).scale_columns(&mut cells, rows, weights);

            let message = alloc::format!("{}", result.unwrap_err());
            assert!(message.starts_with(culprit), "{message}");
            assert_eq!(cells, [4.0; 6]);
        }
    }
}
