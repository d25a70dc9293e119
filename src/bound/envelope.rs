//! The controls of one axis of a cell, at every row (steps 3 and 4).
//!
//! Along a piece, 𝒩(X; θ) is an exponential in θ times e^κ(θ). The cubic P that meets an exponential
//! at both ends and touches it in the middle lies above it, whatever its rate. And e^(-κ) lies above
//! a cubic Q. So 𝒩 ≤ P / Q, which is a weighted mean of the four quotients of their Bernstein
//! coefficients, with weights that do not depend on the row. Those quotients are the *controls*.

use super::divisors::Bulge;
use super::outline::{Edge, Outline, Piece, Span};
use crate::numeric::exp::{GAUSSIAN_SCALE, exp2};
use crate::numeric::interval::Interval;
use crate::numeric::rounding::roundings;
use crate::numeric::simd::{Isa, Job, Vector, lanes, lanes_mut};
use core::f64::consts::LN_2;

/// A control is raised to about 2 to this power of its row's ceiling, so that no product of them
/// underflows. No likelihood near a maximum rests on so little.
pub(super) const LEAST_CONTROL_EXPONENT: f64 = -100.0;
/// 2 to that power.
const LEAST_CONTROL: f64 = 1.0 / (1u128 << 100) as f64;
/// A log-density is raised to this, so that sums of them stay finite.
const LEAST_LOG_DENSITY: f64 = -1e280;

/// The scale is lowered by this many roundings, so that z² is not overstated: 5 in z, counting this
/// product, and half each for the square and for its share of the subtraction. Two more cover the
/// factor's own rounding.
const SCALE_ROUNDINGS: f64 = 8.0;
/// An exponent relative to the ceiling is moved toward 0 by this many roundings: the subtraction,
/// this product, and the factor's own.
const RELATIVE_ROUNDINGS: f64 = 4.0;
/// A Bernstein coefficient errs by fewer than this many roundings of the larger end: its terms add
/// up to at most 2.9 times that, and each passes through at most 23 roundings.
const CUBIC_ROUNDINGS: f64 = 70.0;

/// Functions of the row whose weighted means lie above every Gaussian on the edges of a span.
#[derive(Clone, Copy)]
pub(crate) struct Envelope<'a> {
    /// For each row, the log-density that its controls are relative to.
    pub ceilings: &'a [f64],
    /// One control after another, each with a value for every row. Each value has one rounding that
    /// is not allowed for.
    pub controls: &'a [f64],
    /// No Gaussian of the span exceeds this times a row's ceiling: the corner inequality's e^γ.
    pub headroom: f64,
}

impl<'a> Envelope<'a> {
    /// An envelope with no rows, to fill unused places.
    pub(crate) const EMPTY: Self = Self {
        ceilings: &[],
        controls: &[],
        headroom: 1.0,
    };

    /// The doubles that an envelope takes.
    pub(crate) fn memory_len(controls: usize, rows: usize) -> usize {
        controls.saturating_add(1).saturating_mul(rows)
    }

    /// Evaluates the controls of `outline` in `memory`.
    pub(crate) fn build(outline: &Outline, memory: &'a mut [f64]) -> Self {
        let values = outline.column.values;
        let rows = values.len();
        let memory = &mut memory[..Self::memory_len(outline.controls(), rows)];
        let (ceilings, controls) = memory.split_at_mut(rows);
        let isa = Isa::best();

        // The ceiling of a row is its largest log-density at any end of a piece.
        let mut bulges = LargestBulges::default();
        ceilings.fill(LEAST_LOG_DENSITY);
        let mut raise = |span: Span| {
            isa.run(RaiseCeilings {
                values,
                peak: Peak::of(span),
                ceilings,
            })
        };
        outline.for_each(|piece| match piece {
            Piece::Flat(span) => raise(span),
            Piece::Cubic { edge, ends, joined } => {
                bulges.include(edge, Bulge::of(edge, ends));
                if !joined {
                    raise(ends[0].span());
                }
                raise(ends[1].span());
            }
        });

        let factors = bulges.factors();
        let mut written = 0;
        outline.for_each(|piece| {
            let (peaks, factors) = match piece {
                Piece::Flat(span) => ([Peak::of(span); 2], [1.0; 4]),
                Piece::Cubic { edge, ends, .. } => (
                    ends.map(|end| Peak::of(end.span())),
                    factors.of(edge, ends[0].std_dev < ends[1].std_dev),
                ),
            };
            let out = &mut controls[written * rows..][..piece.controls() * rows];
            isa.run(WriteControls {
                values,
                ceilings,
                peaks,
                factors,
                out,
            });
            written += piece.controls();
        });

        if outline.column.has_missing {
            leave_out_missing(values, ceilings, controls);
        }
        Self {
            ceilings,
            controls,
            headroom: bulges.headroom(),
        }
    }

    /// The number of controls.
    pub(crate) fn len(&self) -> usize {
        self.controls.len() / self.ceilings.len()
    }

    pub(crate) fn control(&self, index: usize) -> &'a [f64] {
        &self.controls[index * self.ceilings.len()..][..self.ceilings.len()]
    }
}

/// A missing cell puts the factor 1 in its row's density, whatever the Gaussian. Without the constant
/// that every cell gets in this layer, that is √(2π).
fn leave_out_missing(values: &[f64], ceilings: &mut [f64], controls: &mut [f64]) {
    let ceiling = (Interval::log_two_pi() / Interval::log_two() / 2.0).upper();
    for row in (0..values.len()).filter(|&row| values[row].is_nan()) {
        ceilings[row] = ceiling;
        for control in controls.chunks_exact_mut(values.len()) {
            control[row] = 1.0;
        }
    }
}

/// The largest bulge among the cubic pieces of each edge, if it has any.
#[derive(Default)]
struct LargestBulges {
    bottom: Option<Bulge>,
    side: Option<Bulge>,
}

impl LargestBulges {
    fn include(&mut self, edge: Edge, bulge: Bulge) {
        let largest = match edge {
            Edge::Bottom => &mut self.bottom,
            Edge::Side => &mut self.side,
        };
        if largest.is_none_or(|largest| bulge.size() > largest.size()) {
            *largest = Some(bulge);
        }
    }

    fn headroom(&self) -> f64 {
        let bulges = [self.bottom, self.side].into_iter().flatten();
        bulges.map(Bulge::headroom).fold(1.0, f64::max)
    }

    fn factors(&self) -> Factors {
        let bottom = self.bottom.map_or([1.0; 4], Bulge::reciprocals);
        let side = self.side.map_or([1.0; 4], Bulge::reciprocals);
        Factors {
            end: bottom[0].max(bottom[3]).max(side[0]).max(side[3]),
            bottom: [bottom[1], bottom[2]],
            side: [side[1], side[2]],
        }
    }
}

/// Upper bounds on 1 over the divisors.
struct Factors {
    /// For the ends of every piece, since neighbours share the control there.
    end: f64,
    /// For the two inner controls.
    bottom: [f64; 2],
    /// Likewise, from the wider end to the narrower.
    side: [f64; 2],
}

impl Factors {
    fn of(&self, edge: Edge, widens: bool) -> [f64; 4] {
        let [first, second] = match edge {
            Edge::Bottom => self.bottom,
            Edge::Side if widens => [self.side[1], self.side[0]],
            Edge::Side => self.side,
        };
        [self.end, first, second, self.end]
    }
}

/// An upper bound on the log-density that any Gaussian of a span gives a row: the height of the
/// narrowest, less the fall of the widest from the nearest mean. For a single site it is tight.
#[derive(Clone, Copy)]
pub(super) struct Peak {
    means: [f64; 2],
    scale: f64,
    height: f64,
}

impl Peak {
    pub(super) fn of(span: Span) -> Self {
        let [narrow, wide] = span.std_devs;
        let height = (-Interval::from(narrow).ln() / Interval::log_two()).upper();
        Self::new(span.means, wide, height)
    }

    /// At least `height`, less the fall of a Gaussian of `std_dev` from the nearest of `means`.
    pub(super) fn new(means: [f64; 2], std_dev: f64, height: f64) -> Self {
        let scale = GAUSSIAN_SCALE / std_dev * (1.0 - roundings(SCALE_ROUNDINGS));
        // The next double is a rounding higher, which covers the height's share of the subtraction.
        Self {
            means,
            scale,
            height: height.next_up(),
        }
    }

    #[inline(always)]
    pub(super) fn at<V: Vector>(&self, values: V) -> V {
        let to_the_left = V::splat(self.means[0]) - values;
        let to_the_right = values - V::splat(self.means[1]);
        let z = to_the_left.max(to_the_right).max(V::splat(0.0)) * V::splat(self.scale);
        z.neg_mul_add(z, V::splat(self.height))
            .max(V::splat(LEAST_LOG_DENSITY))
    }
}

/// An upper bound, in [-100, 0], on a log-density less the ceiling above it.
#[inline(always)]
pub(super) fn relative<V: Vector>(log_density: V, ceiling: V) -> V {
    let difference = (log_density - ceiling) * V::splat(1.0 - roundings(RELATIVE_ROUNDINGS));
    difference.max(V::splat(LEAST_CONTROL_EXPONENT))
}

/// Positive upper bounds on the Bernstein coefficients of the cubic that meets 2^((1 - θ) start +
/// θ end) at θ = 0 and 1, and touches it at ½. Both exponents are in [-100, 0].
#[inline(always)]
pub(super) fn cubic_above<V: Vector>(start: V, end: V) -> [V; 4] {
    let half = V::splat(0.5);
    let two = V::splat(2.0);
    let third = V::splat(1.0 / 3.0);

    let root_first = exp2(start * half);
    let root_last = exp2(end * half);
    let first = root_first * root_first;
    let last = root_last * root_last;
    let middle = root_first * root_last;
    let slope = middle * ((end - start) * V::splat(LN_2));

    let second = (two * (two * middle - slope - first) + last) * third;
    let penultimate = (two * (two * middle + slope - last) + first) * third;

    let error = first.max(last) * V::splat(roundings(CUBIC_ROUNDINGS));
    let least = V::splat(LEAST_CONTROL);
    [
        first + error,
        (second + error).max(least),
        (penultimate + error).max(least),
        last + error,
    ]
}

struct RaiseCeilings<'a> {
    values: &'a [f64],
    peak: Peak,
    ceilings: &'a mut [f64],
}

impl Job for RaiseCeilings<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        for (values, ceiling) in lanes(self.values).iter().zip(lanes_mut(self.ceilings)) {
            *ceiling = self
                .peak
                .at(V::load(values))
                .max(V::load(ceiling))
                .to_array();
        }
    }
}

/// Writes the last controls of a piece: as many as `out` has room for.
struct WriteControls<'a> {
    values: &'a [f64],
    ceilings: &'a [f64],
    peaks: [Peak; 2],
    factors: [f64; 4],
    out: &'a mut [f64],
}

impl Job for WriteControls<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self {
            values,
            ceilings,
            peaks,
            factors,
            out,
        } = self;
        let skipped = factors.len() - out.len() / values.len();
        let (values, ceilings, out) = (lanes(values), lanes(ceilings), lanes_mut(out));

        for (i, (value, ceiling)) in values.iter().zip(ceilings).enumerate() {
            let start = relative(peaks[0].at(V::load(value)), V::load(ceiling));
            let end = relative(peaks[1].at(V::load(value)), V::load(ceiling));
            for (j, coefficient) in cubic_above(start, end).into_iter().enumerate() {
                if j >= skipped {
                    out[(j - skipped) * values.len() + i] =
                        (coefficient * V::splat(factors[j])).to_array();
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The pieces of an outline differ only by rounding, so no test of a whole envelope sees this.
    #[test]
    fn the_longest_piece_of_an_edge_sets_its_headroom() {
        let mut bulges = LargestBulges::default();
        for length in [0.25, 1.0, 0.5] {
            bulges.include(Edge::Bottom, Bulge::Bottom { length });
        }
        assert!(bulges.headroom() >= libm::exp(1.0 / 8.0));
    }
}
