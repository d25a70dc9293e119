//! A large sample in up to three dimensions, spread onto a grid with a proved error.
//!
//! A feature's variance is σ² = τ²/2 + v². So the data term is the integral of the sample smoothed
//! by τ²/2 against a Gaussian of width v, and the trapezoid rule takes such an integral almost
//! exactly. Its nodes act as rows whose features have σ = v, and the sum separates by axis.
//! Step 8 of docs/proof.md derives the error bounds.

use super::grid::{Contract, MAX_POWERS, Moments, Spread};
use super::grid_errors::GridErrors;
use super::moments::finish;
use super::pass::add_pair;
use super::sample::Sample;
use super::shape::{AXES, SPACING, Shape, Window};
use super::{Observation, check_request};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::geometry::axis::width;
use crate::geometry::point::Point;
use crate::kernel::jet::{JetMut, NO_ERROR_BOUNDS};
use crate::kernel::{JetErrors, Order};
use crate::numeric::interval::Interval;
use crate::numeric::rounding::{Sum, check_mode};
use crate::numeric::simd::{LANES, aligned};
use crate::numeric::square;
use crate::numeric::workspace::split;
use core::f64::consts::PI;
use libm::sqrt;

/// The rows spread between two looks at the control. Fewer make a stop prompter, and call the
/// progress callback more often.
const ROWS_PER_POLL: usize = 1 << 14;

/// The same y as a [`Sample`], at a cost that does not grow with the rows.
///
/// Its error bounds and its enclosure of ‖y‖² refer to the full sample, so a certificate on it is
/// one on the data as given. They are about n · 1e-16 of the values.
///
/// ```
/// use cpgd::{CompressedSample, Control, Matrix, Observation, Order, Sample};
///
/// let sample = Sample::new(Matrix::row_major(&[-0.3, 0.0, 0.4, 2.0], 4, 1)?, 0.5)?;
/// let mut memory = vec![0.0; CompressedSample::memory_len(&sample)?];
/// let grid = CompressedSample::new(sample, &mut Control::new(), &mut memory)?.unwrap();
///
/// // The two data terms differ by no more than their stated errors.
/// let mut scratch = vec![0.0; sample.scratch_len().max(grid.scratch_len())];
/// let (mut on_rows, mut on_grid) = ([0.0], [0.0]);
/// let row_errors = sample.data_term(&[0.0, 0.3], Order::Value, &mut on_rows, &mut scratch)?;
/// let grid_errors = grid.data_term(&[0.0, 0.3], Order::Value, &mut on_grid, &mut scratch)?;
/// assert!((on_rows[0] - on_grid[0]).abs() <= row_errors[0] + grid_errors[0]);
/// # Ok::<(), cpgd::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct CompressedSample<'a> {
    sample: Sample<'a>,
    shape: Shape,
    grid: &'a [f64],
    /// The factor that makes the grid's total 1.
    normaliser: f64,
}

impl<'a> CompressedSample<'a> {
    /// The memory, in doubles, of the grid for `sample`.
    ///
    /// # Errors
    /// [`TooLarge`](crate::Error::TooLarge) for more than three columns, or a range so many times τ
    /// that the grid would pass 2¹⁶ nodes an axis or 2²⁴ in all.
    pub fn memory_len(sample: &Sample) -> Result<usize> {
        let shape = Shape::covering(&sample.rows, sample.tau())?;
        Ok(memory_len(&shape))
    }

    /// Spreads `sample` onto a grid in `memory`. Returns `None` if `control` stops the work.
    ///
    /// # Errors
    /// Those of [`memory_len`](Self::memory_len), and
    /// [`WorkspaceTooSmall`](crate::Error::WorkspaceTooSmall) if `memory` is shorter than that.
    pub fn new(
        mut sample: Sample<'a>,
        control: &mut Control,
        memory: &'a mut [f64],
    ) -> Result<Option<Self>> {
        let shape = Shape::covering(&sample.rows, sample.tau())?;
        let [memory] = split(memory, [memory_len(&shape)])?;
        let grid = &mut aligned(memory)[..shape.node_count()];
        grid.fill(0.0);

        let rows = sample.len();
        for start in (0..rows).step_by(ROWS_PER_POLL) {
            let stop = control.poll(Stage::Compress, start as u64, Some(rows as u64));
            if stop.is_some() {
                return Ok(None);
            }
            // The progress callback may have changed the mode.
            sample.standard_mode &= check_mode().is_ok();

            sample.isa.run(Spread {
                rows: &sample.rows,
                range: start..rows.min(start + ROWS_PER_POLL),
                shape: &shape,
                grid,
            });
        }

        // On each axis, e^(-Δ²/τ²) times h / (τ √π) is h times the normal density of variance τ²/2.
        let mut normaliser = 1.0 / sample.total;
        for _ in 0..sample.dimension() {
            normaliser *= SPACING / sqrt(PI);
        }

        Ok(Some(Self {
            sample,
            shape,
            grid,
            normaliser,
        }))
    }

    /// The nodes that the feature at `x` reaches.
    fn windows(&self, x: Point) -> [Window; AXES] {
        let unused = AXES - x.dimension();
        let mut windows = [Window::UNUSED; AXES];
        for (k, axis) in (unused..AXES).enumerate() {
            let (t, u) = x.axis(k);
            windows[axis] = self.shape.window(axis, t, width(u, self.tau()));
        }
        windows
    }

    /// The moments of the feature at `x` that a jet of this order needs. Each derivative raises
    /// their degree by up to 2.
    fn moments(&self, x: Point, order: Order, scratch: &mut [f64]) -> Moments {
        let windows = self.windows(x);
        match order {
            Order::Value => self.contract::<1>(&windows, scratch),
            Order::Gradient => self.contract::<3>(&windows, scratch),
            Order::Hessian => self.contract::<MAX_POWERS>(&windows, scratch),
        }
    }

    fn contract<const POWERS: usize>(
        &self,
        windows: &[Window; AXES],
        scratch: &mut [f64],
    ) -> Moments {
        self.sample.isa.run(Contract::<POWERS> {
            shape: &self.shape,
            grid: self.grid,
            windows,
            scratch,
        })
    }

    /// The peak P′ = P Π σ/v of the feature at `x` on the grid, where P is its peak on the rows.
    fn peak(&self, x: Point) -> f64 {
        let smoothing = &self.sample.smoothing;
        let mut relative_peak = smoothing.relative_peak(x.std_devs());
        for &u in x.std_devs() {
            relative_peak /= sqrt(smoothing.rho(u));
        }
        relative_peak * smoothing.peak
    }

    fn errors(&self) -> GridErrors {
        GridErrors {
            dimension: self.dimension(),
            rows: self.sample.len(),
            nodes: self.grid.len(),
            girth: self.shape.girth(),
        }
    }
}

impl Observation for CompressedSample<'_> {
    fn dimension(&self) -> usize {
        self.sample.dimension()
    }

    fn tau(&self) -> f64 {
        self.sample.tau()
    }

    fn scratch_len(&self) -> usize {
        // Room to align, and the tables of a contraction. `finish` reuses those, and needs less.
        LANES + MAX_POWERS * self.shape.girth()
    }

    fn data_term(
        &self,
        x: &[f64],
        order: Order,
        jet: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<JetErrors> {
        check_request(self, x, order, jet, scratch)?;
        let x = Point::new(x);
        let mut jet = JetMut::new(order, x.dimension(), jet);
        let scratch = aligned(scratch);

        let moments = self.moments(x, order, scratch);
        write_sums(&moments, x.dimension(), &mut jet);
        let mean = jet.view().value() * self.normaliser;

        // A node is a row with σ = v, and so with ρ = 1.
        let peak = self.peak(x);
        finish(&mut jet, |_| 1.0, peak * self.normaliser, scratch);

        if self.sample.check_modes().is_err() {
            return Ok(NO_ERROR_BOUNDS);
        }
        let underflow = self.sample.smoothing.underflow();
        let errors = self.errors().of_jet(mean);
        Ok(errors.map(|error| peak * error + underflow))
    }

    fn norm_squared(&self, _: &mut Control, _: &mut [f64]) -> Result<Interval> {
        self.sample.check_modes()?;

        // ‖y‖² is the sum of the squared nodes over hᵈ. `mean` is that over W₀².
        let mut squares = Sum::default();
        for node in self.grid {
            squares.add(square(node * self.normaliser));
        }
        let mut mean = squares.value();
        for _ in 0..self.dimension() {
            mean *= sqrt(2.0 * PI) / SPACING;
        }

        let mean = Interval::around(mean, self.errors().of_norm(mean));
        Ok((mean * self.sample.smoothing.peak_enclosure().square()).non_negative())
    }

    fn is_nonnegative(&self) -> bool {
        true
    }

    fn norm_bound(&self) -> f64 {
        self.sample.norm_bound()
    }

    fn suggest_mean(&self, fraction: f64, mean: &mut [f64]) -> bool {
        self.sample.suggest_mean(fraction, mean)
    }
}

/// The nodes, and room to align them.
fn memory_len(shape: &Shape) -> usize {
    shape.node_count() + LANES
}

/// Lays out the moments of a grid of `d` axes as a [`Pass`](super::pass::Pass) does its sums.
fn write_sums(moments: &Moments, d: usize, jet: &mut JetMut) {
    // The sum of G zₖⁱ zₗʲ.
    let moment = |k: usize, i: usize, l: usize, j: usize| {
        let unused = AXES - d;
        let mut powers = [0; AXES];
        powers[unused + k] += i;
        powers[unused + l] += j;
        moments[powers[0]][powers[1]][powers[2]]
    };

    let order = jet.order();
    jet.entries_mut().fill(0.0);
    let mut sums = jet.parts();
    *sums.value = moments[0][0][0];

    if order >= Order::Gradient {
        for k in 0..d {
            sums.gradient[k] = moment(k, 1, k, 0);
            sums.gradient[d + k] = moment(k, 2, k, 0);
        }
    }

    if order == Order::Hessian {
        for k in 0..d {
            for l in k..d {
                let pair = [(1, 1), (1, 2), (2, 1), (2, 2)].map(|(i, j)| moment(k, i, l, j));
                add_pair(&mut sums.hessian, k, l, pair);
            }
        }
    }
}
