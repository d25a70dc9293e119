//! The edges of a cell on one axis, cut into pieces (step 2).
//!
//! A sum of Gaussian densities obeys the heat equation in (t, u²). So its largest value on a
//! rectangle lies on the bottom edge, where u is least, or on the two sides. The pieces cover those
//! edges exactly, whatever rounding does: each starts at the double where the last one ended. Their
//! lengths affect only how tight the bound is.

use core::ops::ControlFlow;

/// The longest cubic piece, in standard deviations. At 2.6 its divisors would reach 0.
const LONGEST_STEP: f64 = 2.0;
/// The shortest step that is aimed for. A finer one would gain less than rounding costs.
const SHORTEST_STEP: f64 = 1e-4;
/// A piece of a side loses as much as one of the bottom if its ln u changes this many times less:
/// the fourth root of 60 / 3, which are the fourth moments of the two scores.
pub(crate) const SIDE_STEEPNESS: f64 = 2.11;
/// A piece with a step of H standard deviations overstates the density by about H⁴ over this.
const LOSS_DIVISOR: f64 = 512.0;
/// Rounding may stretch a cubic piece by this factor. A longer one becomes flat, so that it does not
/// worsen the divisors that all the pieces of an edge share.
const STRETCH: f64 = 1.25;
/// The bottom is cut finely only within this many standard deviations of a row. Farther out, a
/// density is below 2e-8 of its peak, and one flat piece will do.
const REACH: f64 = 6.0;
/// The least factor by which the step grows when the pieces are too many.
const COARSENING: f64 = 1.3;

/// One axis of a cell: the least and the greatest mean, and likewise for the standard deviation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub means: [f64; 2],
    pub std_devs: [f64; 2],
}

#[cfg(feature = "alloc")]
impl Span {
    /// The site of the span that is nearest to `site`. NaN gives the lower end.
    pub(crate) fn nearest(self, site: Site) -> Site {
        Site {
            mean: site.mean.max(self.means[0]).min(self.means[1]),
            std_dev: site.std_dev.max(self.std_devs[0]).min(self.std_devs[1]),
        }
    }

    /// The middle mean, and the middle standard deviation by ratio.
    pub(crate) fn middle(self) -> Site {
        Site {
            mean: self.means[0].midpoint(self.means[1]),
            std_dev: libm::sqrt(self.std_devs[0] * self.std_devs[1]),
        }
    }
}

/// One axis of a component.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Site {
    pub mean: f64,
    pub std_dev: f64,
}

impl Site {
    /// The span that holds this site alone.
    pub(super) fn span(self) -> Span {
        Span {
            means: [self.mean; 2],
            std_devs: [self.std_dev; 2],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Edge {
    /// The mean varies, at the least standard deviation.
    Bottom,
    /// The standard deviation varies, at the least or the greatest mean.
    Side,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Piece {
    /// A short piece, which has four controls.
    Cubic {
        edge: Edge,
        /// In the order of the walk.
        ends: [Site; 2],
        /// Whether the piece before is cubic and ends where this one starts. The two then share a
        /// control.
        joined: bool,
    },
    /// Any other part. Its one control is the largest density that the part gives each row.
    Flat(Span),
}

impl Piece {
    /// The controls that this piece adds to those before it.
    pub(crate) fn controls(self) -> usize {
        match self {
            Self::Cubic { joined: true, .. } => 3,
            Self::Cubic { joined: false, .. } => 4,
            Self::Flat(_) => 1,
        }
    }
}

/// The step, in standard deviations, at which an axis overstates the log-likelihood of rows of
/// `total_weight` by about `loss` nats.
pub(crate) fn step_for(loss: f64, total_weight: f64) -> f64 {
    libm::sqrt(libm::sqrt(LOSS_DIVISOR * loss / total_weight))
        .clamp(SHORTEST_STEP, LONGEST_STEP / STRETCH)
}

/// One column of the rows.
#[derive(Clone, Copy)]
pub(crate) struct Column<'a> {
    /// NaN is a cell that is missing.
    pub values: &'a [f64],
    pub least: f64,
    pub greatest: f64,
    pub has_missing: bool,
}

impl<'a> Column<'a> {
    pub(crate) fn new(values: &'a [f64]) -> Self {
        let least = values.iter().copied().fold(f64::INFINITY, f64::min);
        let greatest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        Self {
            values,
            least,
            greatest,
            has_missing: values.iter().any(|value| value.is_nan()),
        }
    }

    /// The same findings, for the same values in another place.
    #[cfg(feature = "alloc")]
    pub(crate) fn with_values(self, values: &[f64]) -> Column<'_> {
        Column {
            values,
            least: self.least,
            greatest: self.greatest,
            has_missing: self.has_missing,
        }
    }

    /// The greatest value up to `place`, and the least beyond it. Either may be infinite.
    fn around(&self, place: f64) -> (f64, f64) {
        let mut below = f64::NEG_INFINITY;
        let mut above = f64::INFINITY;
        for &value in self.values {
            if value <= place {
                below = below.max(value);
            } else {
                above = above.min(value);
            }
        }
        (below, above)
    }
}

/// A way to cut the edges of a span.
#[derive(Clone, Copy)]
pub(crate) struct Outline<'a> {
    pub column: Column<'a>,
    span: Span,
    /// The length of a piece, in standard deviations. Infinity makes the whole span one flat piece.
    step: f64,
    controls: usize,
}

impl<'a> Outline<'a> {
    /// Pieces of about `step` standard deviations, or longer ones if those would have more than
    /// `max_controls` controls. There is always one.
    pub(crate) fn new(column: Column<'a>, span: Span, step: f64, max_controls: usize) -> Self {
        let mut outline = Self {
            column,
            span,
            step,
            controls: 0,
        };
        loop {
            let mut controls = 0;
            let counted = outline.walk(&mut |piece| {
                controls += piece.controls();
                if controls > max_controls.max(1) {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            });
            if counted.is_continue() {
                return Self {
                    controls,
                    ..outline
                };
            }

            // The factor grows too, so that a span of any size is done with in a few rounds.
            let factor = libm::sqrt(outline.step / step).max(COARSENING);
            outline.step *= factor;
        }
    }

    /// The number of controls of all the pieces.
    pub(crate) fn controls(&self) -> usize {
        self.controls
    }

    /// Calls `visit` on each piece in turn.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(Piece)) {
        let _ = self.walk(&mut |piece| {
            visit(piece);
            ControlFlow::Continue(())
        });
    }

    /// Down the left side, along the bottom and up the right side.
    fn walk(&self, visit: &mut dyn FnMut(Piece) -> ControlFlow<()>) -> ControlFlow<()> {
        if self.step.is_infinite() {
            return visit(Piece::Flat(self.span));
        }

        let Span {
            means: [left, right],
            std_devs: [narrow, wide],
        } = self.span;
        let mut walk = Walk {
            step: self.step,
            last_end: None,
            visit,
        };

        // A side that has no row beyond it is not needed: widening the rectangle past it for ever
        // adds only bottom, on which every density falls away from the corner.
        if narrow < wide && left > self.column.least {
            walk.side(left, wide, narrow)?;
        }
        self.walk_bottom(&mut walk)?;
        if narrow < wide && right < self.column.greatest {
            walk.side(right, narrow, wide)?;
        }
        ControlFlow::Continue(())
    }

    fn walk_bottom(&self, walk: &mut Walk) -> ControlFlow<()> {
        let [left, right] = self.span.means;
        let std_dev = self.span.std_devs[0];
        let reach = REACH.max(self.step) * std_dev;
        if right - left <= 2.0 * reach {
            return walk.bottom(left, right, std_dev);
        }

        // Stretches that are near a row alternate with gaps.
        let mut from = left;
        while from < right {
            let (row_before, row_after) = self.column.around(from + reach);
            let near_until = (row_before + reach).next_up();
            let to;
            if near_until > from {
                to = near_until.max(from + reach).min(right);
                walk.bottom(from, to, std_dev)?;
            } else {
                to = (row_after - reach)
                    .next_down()
                    .max(from.next_up())
                    .min(right);
                walk.flat(Span {
                    means: [from, to],
                    std_devs: [std_dev; 2],
                })?;
            }
            from = to;
        }
        ControlFlow::Continue(())
    }
}

/// Hands out pieces, and knows which of them join.
struct Walk<'a> {
    step: f64,
    /// Where the last piece ended, if it was cubic.
    last_end: Option<Site>,
    visit: &'a mut dyn FnMut(Piece) -> ControlFlow<()>,
}

impl Walk<'_> {
    /// Equal pieces from the mean `from` to the mean `to`.
    fn bottom(&mut self, from: f64, to: f64, std_dev: f64) -> ControlFlow<()> {
        // Far from 0 the doubles can be sparser than the step, and no piece is shorter than their gap.
        let farthest = from.abs().max(to.abs());
        let doubles = (to - from) / (farthest.next_up() - farthest);
        let pieces = self
            .pieces((to - from) / std_dev)
            .min((doubles as usize).max(1));

        let mut start = from;
        for piece in 1..=pieces {
            let share = piece as f64 / pieces as f64;
            let end = if piece == pieces {
                to
            } else {
                (from + share * (to - from)).clamp(start, to)
            };
            let ends = [start, end].map(|mean| Site { mean, std_dev });
            self.piece(Edge::Bottom, ends, (end - start) / std_dev)?;
            start = end;
        }
        ControlFlow::Continue(())
    }

    /// Pieces of equal ratio from the standard deviation `from` to `to`, which may be the smaller.
    fn side(&mut self, mean: f64, from: f64, to: f64) -> ControlFlow<()> {
        let length = |from: f64, to: f64| SIDE_STEEPNESS * libm::log(to / from).abs();
        let pieces = self.pieces(length(from, to));
        let ratio = libm::pow(to / from, 1.0 / pieces as f64);

        let mut start = from;
        for piece in 1..=pieces {
            let end = if piece == pieces {
                to
            } else {
                (start * ratio).clamp(start.min(to), start.max(to))
            };
            let ends = [start, end].map(|std_dev| Site { mean, std_dev });
            self.piece(Edge::Side, ends, length(start, end))?;
            start = end;
        }
        ControlFlow::Continue(())
    }

    /// The pieces for an edge of this `length`: at least one.
    fn pieces(&self, length: f64) -> usize {
        (libm::ceil(length / self.step) as usize).max(1)
    }

    fn piece(&mut self, edge: Edge, ends: [Site; 2], length: f64) -> ControlFlow<()> {
        let [start, end] = ends;
        if length > 0.0 && length <= (STRETCH * self.step).min(LONGEST_STEP) {
            let joined = self.last_end.replace(end) == Some(start);
            return (self.visit)(Piece::Cubic { edge, ends, joined });
        }

        self.flat(Span {
            means: [start.mean, end.mean],
            std_devs: [
                start.std_dev.min(end.std_dev),
                start.std_dev.max(end.std_dev),
            ],
        })
    }

    fn flat(&mut self, span: Span) -> ControlFlow<()> {
        self.last_end = None;
        (self.visit)(Piece::Flat(span))
    }
}
