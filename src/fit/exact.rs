//! The chosen BLASSO problem on all the rows, for a certificate or for the paper's estimator.

use super::prepare::Prepared;
use super::warnings::Remarks;
use crate::blasso::scaled::scale_column;
use crate::blasso::{self, Solution, SolveSettings};
use crate::control::Control;
use crate::error::Result;
use crate::kernel::Kernel;
use crate::likelihood::Components;
use crate::numeric::matrix::Matrix;
use crate::numeric::workspace::with_capacity;

/// Solves the problem of `rough` accurately, for a scaled copy of all the rows. It is certified if
/// the settings ask for that.
pub(super) fn solve_on_all_rows(
    prepared: &Prepared,
    rough: &Solution,
    control: &mut Control,
) -> Result<Solution> {
    let Prepared {
        columns, settings, ..
    } = prepared;
    let rows = prepared.rows.held()?;
    let row_count = rows.data.rows();

    let mut cells = with_capacity(row_count * columns.len())?;
    for column in columns {
        let start = cells.len();
        cells.extend((0..row_count).map(|row| rows.data.get(row, column.index)));
        scale_column(
            &mut cells[start..],
            column.centre,
            column.scale,
            rows.weights,
        );
    }
    let scaled = Matrix::column_major(&cells, row_count, columns.len())?;
    let sample = blasso::sample_of(scaled, rows.weights, rough.tau())?;

    let mut options = SolveSettings::new(rough.tau(), rough.kappa()).seed(settings.seed);
    if let Some(certify) = settings.certify {
        options = options.certify(certify);
    }
    blasso::run(
        sample,
        rough.domain(),
        Some(rough.measure()),
        &options,
        control,
    )
}

/// The paper's estimator for `solution`, within the cap on components. If the solution has no
/// atoms, it is `fallback`.
pub(super) fn estimator(
    prepared: &Prepared,
    solution: &Solution,
    fallback: Components,
) -> Result<(Components, Remarks)> {
    let cap = prepared.settings.cap();
    let atoms = Components::from_measure(&solution.measure(), &Kernel::new(solution.tau())?);

    let remarks = Remarks {
        no_atoms: atoms.is_empty(),
        capped: atoms.len() > cap,
        hurried: false,
    };
    let components = if atoms.is_empty() {
        fallback
    } else {
        atoms.heaviest(cap)
    };
    Ok((components, remarks))
}
