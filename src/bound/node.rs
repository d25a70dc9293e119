//! The bound for one list of cells, in a caller's workspace.

use super::envelope::Envelope;
use super::jensen::{CellView, Counts, Jensen, add_ceilings};
use super::outline::{Column, Outline, Span, step_for};
use super::room::Room;
use super::supremum::MAX_RESOLVED_AXES;
use crate::error::Result;
use crate::geometry::Domain;
use crate::numeric::matrix::Matrix;
use crate::numeric::rounding::{Sum, check_mode};
use crate::numeric::simd::LANES;
use crate::numeric::workspace::{split, total};
use crate::observation::rows::{Rows, total_weight};
use crate::validate::{Range, check_count, check_length, check_result};
use core::f64::consts::{LOG2_E, TAU};

const DEFAULT_LOSS: f64 = 0.1;
const DEFAULT_MAX_CONTROLS: usize = 256;
/// A guess is held within ± this, so that differences of guesses and ceilings stay finite.
const LARGEST_GUESS: f64 = 1e300;

/// A proved upper bound on the log-likelihood of every Gaussian mixture with diagonal covariances
/// whose components lie in given *cells*: boxes of means and standard deviations.
///
/// It is for those who write a search of their own. It holds for any number of components, rounding
/// included, and it does not allocate. [`on_boxes`](Self::on_boxes) is the form that `prove` uses.
///
/// ```
/// use cpgd::{LikelihoodBound, Matrix};
///
/// // The best single Gaussian for these rows is the standard one.
/// let rows = [-1.0, 1.0];
/// let log_densities = [-0.5 - 0.5 * std::f64::consts::TAU.ln(); 2];
/// let attained: f64 = log_densities.iter().sum();
///
/// // No mixture with means in [-1, 1] and standard deviations in [1, 2] does better.
/// let bound = LikelihoodBound::new(Matrix::row_major(&rows, 2, 1)?, None)?.loss(1e-3);
/// let mut workspace = vec![0.0; bound.workspace_len()];
/// let most = bound.on_cells(&[-1.0, 1.0, 1.0, 2.0], &log_densities, &mut workspace)?;
/// assert!(attained <= most && most < attained + 0.01);
/// # Ok::<(), cpgd::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct LikelihoodBound<'a> {
    pub(super) rows: Rows<'a>,
    pub(super) total_weight: f64,
    loss: f64,
    max_controls: usize,
}

impl<'a> LikelihoodBound<'a> {
    /// For the log-likelihood Σ wᵢ ln f(row i), where `weights` gives w or else all are 1.
    ///
    /// # Errors
    /// [`InvalidValue`](crate::Error::InvalidValue) if there are no rows, a weight is negative or
    /// not finite, or their sum is outside 1e-300 to 1e300.
    /// [`WrongLength`](crate::Error::WrongLength) unless there is a weight for each row.
    pub fn new(data: Matrix<'a>, weights: Option<&'a [f64]>) -> Result<Self> {
        Ok(Self {
            rows: Rows::new(data, weights),
            total_weight: total_weight(data, weights)?,
            loss: DEFAULT_LOSS,
            max_controls: DEFAULT_MAX_CONTROLS,
        })
    }

    /// How finely to sample the cells: an aim for the nats that each column adds to the bound. The
    /// default is 0.1. A sixteenth of the loss takes twice the controls. It is no limit: with few rows,
    /// or where the best mixture presses against a cell's edge, sampling adds several times more.
    pub fn loss(self, loss: f64) -> Self {
        Self { loss, ..self }
    }

    /// The most *controls*, or places at which a cell is sampled, on each axis. The default is 256.
    /// Memory grows with this, and time with as much as its power d. Fewer are used, or only the first
    /// axes get any, where a cell would take more than 4e9 multiplications or an axis more than 128 MB.
    /// Where either limit binds, the bound is looser than [`loss`](Self::loss) asks.
    pub fn max_controls(self, max_controls: usize) -> Self {
        Self {
            max_controls,
            ..self
        }
    }

    /// The workspace, in doubles, of [`on_cells`](Self::on_cells) and [`on_boxes`](Self::on_boxes).
    pub fn workspace_len(&self) -> usize {
        total(self.layout()).max(total(self.priced_layout()))
    }

    /// Bounds the log-likelihood of every mixture on `cells`, which holds for each cell its lower
    /// corner and then its upper one: 4d values, as a corner is (t₁…t_d, u₁…u_d).
    ///
    /// `log_densities` has a guess for each row. Any finite guess gives a true bound. The tightest
    /// is the log-density of the best mixture on the cells, of any number of components.
    ///
    /// # Errors
    /// - [`InvalidValue`](crate::Error::InvalidValue) if there is no cell, a cell is no valid
    ///   [`Domain`], a guess is not finite, or a setting is outside its range.
    /// - [`WrongLength`](crate::Error::WrongLength) and
    ///   [`WorkspaceTooSmall`](crate::Error::WorkspaceTooSmall) for arrays that do not fit.
    /// - [`Overflow`](crate::Error::Overflow) if the bound fits no double.
    /// - [`FloatingPointMode`](crate::Error::FloatingPointMode) in a mode where nothing is proved.
    pub fn on_cells(
        &self,
        cells: &[f64],
        log_densities: &[f64],
        workspace: &mut [f64],
    ) -> Result<f64> {
        self.check(cells, log_densities)?;
        let d = self.rows.data.columns();
        let [columns, weights, guess, ceilings, flat, envelopes, scratch] =
            split(workspace, self.layout())?;

        // Copy the rows that count, and turn the guess into this layer's logarithms.
        let rows = self.counted().count();
        let log_normaliser = 0.5 * d as f64 * libm::log(TAU);
        for (place, (row, weight)) in self.counted().enumerate() {
            for k in 0..d {
                columns[k * rows + place] = self.rows.data.get(row, k);
            }
            weights[place] = weight;
            guess[place] = (LOG2_E * (log_densities[row] + log_normaliser))
                .clamp(-LARGEST_GUESS, LARGEST_GUESS);
        }

        let jensen = Jensen::new(self.counts(&weights[..rows]), &guess[..rows], d);

        let room = self.room();
        let mut bound = f64::MIN;
        for corners in cells.chunks_exact(4 * d) {
            let ceilings = &mut ceilings[..rows];
            ceilings.fill(0.0);

            let mut axes = [Envelope::EMPTY; MAX_RESOLVED_AXES];
            let mut memories =
                envelopes.chunks_exact_mut(Envelope::memory_len(room.controls, rows));
            for (k, values) in columns.chunks_exact(rows).take(d).enumerate() {
                if k < room.axes
                    && let Some(memory) = memories.next()
                {
                    axes[k] =
                        Envelope::build(&self.outline(values, corners, k, room.controls), memory);
                    add_ceilings(ceilings, axes[k].ceilings);
                } else {
                    let axis = Envelope::build(&self.outline(values, corners, k, 1), flat);
                    add_ceilings(ceilings, axis.ceilings);
                }
            }

            let cell = CellView {
                ceilings,
                axes: &axes[..room.axes],
            };
            bound = bound.max(jensen.on_cell(cell, bound, scratch));
        }

        check_result("the bound on the log-likelihood", &[bound])?;
        Ok(bound)
    }

    pub(super) fn check(&self, cells: &[f64], log_densities: &[f64]) -> Result<()> {
        check_mode()?;
        Range::NonNegative.check("loss", self.loss)?;
        check_count("max_controls", self.max_controls, usize::MAX)?;

        check_length("log_densities", log_densities.len(), self.rows.data.rows())?;
        Range::Finite.check_all("log_densities", log_densities)?;

        let corner_len = 2 * self.rows.data.columns();
        let count = check_count(
            "the number of cells",
            cells.len().div_ceil(2 * corner_len),
            usize::MAX,
        )?;
        check_length("cells", cells.len(), count * 2 * corner_len)?;
        for corners in cells.chunks_exact(2 * corner_len) {
            let (lower, upper) = corners.split_at(corner_len);
            Domain::new(lower, upper)?;
        }
        Ok(())
    }

    /// The rows that count with their weights, and then copies of weight 0 up to a whole vector.
    pub(super) fn counted(&self) -> impl Iterator<Item = (usize, f64)> {
        let rows = (0..self.rows.data.rows()).filter(|&row| self.rows.counts(row));
        let count = rows.clone().count();
        let padding = rows
            .clone()
            .cycle()
            .take(count.next_multiple_of(LANES) - count);
        rows.map(|row| (row, self.rows.weight(row)))
            .chain(padding.map(|row| (row, 0.0)))
    }

    /// For the `weights` that [`counted`](Self::counted) gave.
    pub(super) fn counts<'w>(&self, weights: &'w [f64]) -> Counts<'w> {
        Counts {
            weights,
            relative_error: 0.0,
            total: Sum::enclosure(self.total_weight, self.rows.data.rows()),
        }
    }

    /// The outline of axis k of the cell with these `corners`.
    fn outline<'b>(
        &self,
        values: &'b [f64],
        corners: &[f64],
        k: usize,
        max_controls: usize,
    ) -> Outline<'b> {
        let step = step_for(self.loss, self.total_weight);
        Outline::new(Column::new(values), span(corners, k), step, max_controls)
    }

    /// The most rows that can count, with the padding.
    pub(super) fn padded_rows(&self) -> usize {
        self.rows
            .data
            .rows()
            .checked_next_multiple_of(LANES)
            .unwrap_or(usize::MAX)
    }

    fn room(&self) -> Room {
        let room = Room::new(self.rows.data.columns(), self.padded_rows());
        Room {
            controls: room.controls.min(self.max_controls),
            ..room
        }
    }

    fn layout(&self) -> [usize; 7] {
        let rows = self.padded_rows();
        let room = self.room();

        let columns = rows.saturating_mul(self.rows.data.columns());
        let flat = Envelope::memory_len(1, rows);
        let envelopes = Envelope::memory_len(room.controls, rows).saturating_mul(room.axes);
        let scratch = Jensen::scratch_len(room.axes, room.controls, rows);
        [columns, rows, rows, rows, flat, envelopes, scratch]
    }
}

/// Axis k of the cell with these `corners`.
pub(super) fn span(corners: &[f64], k: usize) -> Span {
    let d = corners.len() / 4;
    let (lower, upper) = corners.split_at(2 * d);
    Span {
        means: [lower[k], upper[k]],
        std_devs: [lower[d + k], upper[d + k]],
    }
}
