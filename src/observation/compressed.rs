//! A large sample in up to three dimensions, spread onto a grid with a proved error.
//!
//! A feature's variance is σ² = τ²/2 + v². So the data term is the integral of the sample smoothed
//! by τ²/2 against a Gaussian of width v, and the trapezoid rule takes such an integral almost
//! exactly. Its nodes act as rows whose features have σ = v, and the sum separates by axis.
//! docs/proof.md derives the error bounds.

use super::grid::{Contract, SPACING, STENCIL, Shape, Spread, Window};
use super::moments::finish;
use super::pass::add_pair;
use super::{Observation, Sample, check_request};
use crate::control::{Control, Stage};
use crate::error::{Error, Result};
use crate::geometry::axis::width;
use crate::kernel::{JetErrors, Order};
use crate::numeric::exp::GAUSSIAN_SCALE;
use crate::numeric::interval::Interval;
use crate::numeric::rounding::{Sum, check_mode, roundings};
use crate::numeric::simd::{LANES, aligned};
use crate::numeric::workspace::split;
use core::f64::consts::PI;
use libm::sqrt;

const MAX_NODES_PER_AXIS: usize = 1 << 16;
const MAX_NODES: usize = 1 << 24;
/// Nodes more than this many widths from a feature are left out.
const REACH: f64 = 10.0;

/// The same y as a [`Sample`], at a cost that does not grow with the rows.
///
/// Its error bounds and its enclosure of ‖y‖² refer to the full sample, so a certificate on it is
/// one on the data as given. They are about n · 1e-16 of the values.
#[derive(Clone, Copy, Debug)]
pub struct CompressedSample<'a> {
    sample: Sample<'a>,
    shape: Shape,
    grid: &'a [f64],
    /// The factor that makes the grid's total 1.
    normaliser: f64,
}

impl<'a> CompressedSample<'a> {
    /// The memory, in doubles, of the grid for `sample`. It is an error to have more than three
    /// columns, or a range so many times τ that the grid would pass 2¹⁶ nodes an axis or 2²⁴ in all.
    pub fn memory_len(sample: &Sample) -> Result<usize> {
        Ok(shape_of(sample)?.nodes.iter().product::<usize>() + LANES)
    }

    /// Spreads `sample` onto a grid in `memory`. Returns `None` if `control` stops the work.
    pub fn new(
        sample: Sample<'a>,
        control: &mut Control,
        memory: &'a mut [f64],
    ) -> Result<Option<Self>> {
        let shape = shape_of(&sample)?;
        let (nodes, rows) = (
            shape.nodes.iter().product::<usize>(),
            sample.rows.data.rows(),
        );
        let [memory] = split(memory, [nodes + LANES])?;
        let grid = &mut aligned(memory)[..nodes];
        grid.fill(0.0);
        let mut standard_mode = sample.standard_mode;
        for start in (0..rows).step_by(1 << 14) {
            if control
                .poll(Stage::Compress, start as u64, Some(rows as u64))
                .is_some()
            {
                return Ok(None);
            }
            standard_mode &= check_mode().is_ok();
            sample.isa.run(Spread {
                rows: &sample.rows,
                range: start..rows.min(start + (1 << 14)),
                shape: &shape,
                grid,
            });
        }
        let normaliser = (0..sample.dimension()).fold(1.0 / sample.total, |product, _| {
            product * (SPACING / sqrt(PI))
        });
        let mut sample = sample;
        sample.standard_mode = standard_mode;
        Ok(Some(Self {
            sample,
            shape,
            grid,
            normaliser,
        }))
    }

    /// The roundings in a normalised node: the additions, and 600 for the Gaussian of each axis.
    fn node_roundings(&self) -> f64 {
        let rows = self.sample.rows.data.rows();
        (rows + 600 * self.dimension()) as f64 + Sum::roundings(rows)
    }

    /// The number of nodes along all the axes together.
    fn girth(&self) -> usize {
        self.shape
            .nodes
            .iter()
            .map(|nodes| nodes.next_multiple_of(LANES))
            .sum()
    }

    fn window(&self, axis: usize, t: f64, v: f64) -> Window {
        let (position, in_nodes) = (self.shape.locate(axis, t), v / self.shape.step);
        let clamp = |node: f64| (node as usize).min(self.shape.nodes[axis]);
        // The slack covers the rounding of the two ends, however far away the feature is.
        let reach = REACH * in_nodes + 2.0 + 1e-12 * position.abs();
        let (start, end) = (clamp(position - reach), clamp(position + reach));
        let nodes = if axis == 2 {
            start - start % LANES..end.next_multiple_of(LANES)
        } else {
            start..end
        };
        let near = position > -reach && position < self.shape.nodes[axis] as f64 + reach;
        Window {
            nodes: if near { nodes } else { 0..0 },
            position,
            scale: GAUSSIAN_SCALE / in_nodes,
        }
    }
}

fn shape_of(sample: &Sample) -> Result<Shape> {
    let too_large = |argument, limit| Error::TooLarge { argument, limit };
    let unused = 3usize
        .checked_sub(sample.dimension())
        .ok_or(too_large("the dimension of a compressed sample", 3))?;
    let mut shape = Shape {
        origin: [0.0; 3],
        nodes: [1; 3],
        step: SPACING * sample.tau(),
    };
    for axis in unused..3 {
        let (low, high) = sample.rows.range(axis - unused);
        shape.origin[axis] = low;
        let last = shape.locate(axis, high);
        if last > (MAX_NODES_PER_AXIS - STENCIL) as f64 {
            return Err(too_large(
                "the number of grid nodes on an axis",
                MAX_NODES_PER_AXIS,
            ));
        }
        shape.nodes[axis] = (last as usize + STENCIL / 2 + 2).next_multiple_of(LANES);
    }
    if shape
        .nodes
        .iter()
        .map(|&nodes| nodes as u64)
        .product::<u64>()
        > MAX_NODES as u64
    {
        return Err(too_large("the number of grid nodes", MAX_NODES));
    }
    Ok(shape)
}

impl Observation for CompressedSample<'_> {
    fn dimension(&self) -> usize {
        self.sample.dimension()
    }

    fn tau(&self) -> f64 {
        self.sample.tau()
    }

    fn scratch_len(&self) -> usize {
        LANES + 5 * self.girth()
    }

    fn data_term(
        &self,
        x: &[f64],
        order: Order,
        jet: &mut [f64],
        scratch: &mut [f64],
    ) -> Result<JetErrors> {
        check_request(self, x, order, jet, scratch)?;
        let (d, smoothing, scratch) = (self.dimension(), &self.sample.smoothing, aligned(scratch));
        let windows = core::array::from_fn(|axis| match (axis + d).checked_sub(3) {
            Some(k) => self.window(axis, x[k], width(x[d + k], self.tau())),
            None => Window {
                nodes: 0..1,
                position: 0.0,
                scale: 0.0,
            },
        });
        let (shape, grid, windows, isa) = (&self.shape, self.grid, &windows, self.sample.isa);
        let sums = match order {
            Order::Value => isa.run(Contract::<1> {
                shape,
                grid,
                windows,
                scratch,
            }),
            Order::Gradient => isa.run(Contract::<3> {
                shape,
                grid,
                windows,
                scratch,
            }),
            Order::Hessian => isa.run(Contract::<5> {
                shape,
                grid,
                windows,
                scratch,
            }),
        };
        // The sum of G zₖⁱ zₗʲ.
        let moment = |k: usize, i: usize, l: usize, j: usize| {
            let mut powers = [0; 3];
            powers[k + 3 - d] += i;
            powers[l + 3 - d] += j;
            sums[powers[0]][powers[1]][powers[2]]
        };
        jet.fill(0.0);
        jet[0] = sums[0][0][0];
        for k in 0..if order > Order::Value { d } else { 0 } {
            (jet[1 + k], jet[1 + d + k]) = (moment(k, 1, k, 0), moment(k, 2, k, 0));
            for l in k..if order == Order::Hessian { d } else { 0 } {
                let pair = [(1, 1), (1, 2), (2, 1), (2, 2)].map(|(i, j)| moment(k, i, l, j));
                add_pair(&mut jet[1 + 2 * d..], d, k, l, pair);
            }
        }
        let peak = x[d..]
            .iter()
            .fold(smoothing.relative_peak(&x[d..]), |peak, &u| {
                peak / sqrt(smoothing.rho(u))
            })
            * smoothing.peak;
        let mean = jet[0] * self.normaliser;
        finish(d, |_| 1.0, peak * self.normaliser, order, jet, scratch);
        if self.sample.check_modes().is_err() {
            return Ok([f64::INFINITY; 3]);
        }
        let (girth, axes) = (self.girth() as f64, d as f64);
        let relative = roundings(self.node_roundings() + girth + 200.0);
        let value = relative * mean + axes * 4e-15 + roundings(2.0 * girth);
        let derivative = 25.0 * relative + axes * 5e-12 + roundings(300.0 * girth);
        Ok([value, derivative, derivative]
            .map(|error| peak * error + 1e-290 * (1.0 + smoothing.peak)))
    }

    fn norm_squared(&self, _: &mut Control, _: &mut [f64]) -> Result<Interval> {
        self.sample.check_modes()?;
        let mut squares = Sum::default();
        self.grid
            .iter()
            .for_each(|node| squares.add(crate::numeric::square(node * self.normaliser)));
        let mean = (0..self.dimension())
            .fold(squares.value(), |mean, _| mean * (sqrt(2.0 * PI) / SPACING));
        let relative =
            roundings(2.0 * self.node_roundings() + Sum::roundings(self.grid.len()) + 20.0);
        let error = relative * mean
            + self.dimension() as f64 * 4e-15
            + roundings(2.0 * self.girth() as f64);
        Ok(
            (Interval::around(mean, error) * self.sample.smoothing.peak_enclosure().square())
                .non_negative(),
        )
    }

    fn norm_bound(&self) -> f64 {
        self.sample.norm_bound()
    }

    fn suggest_mean(&self, fraction: f64, mean: &mut [f64]) -> bool {
        self.sample.suggest_mean(fraction, mean)
    }
}
