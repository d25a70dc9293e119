//! How far the grid's sums are from those over the full sample: step 8 of docs/proof.md.
//!
//! The errors of a jet are relative to the peak P′ of the feature on the grid, and that of ‖y‖² to
//! W₀².

use crate::kernel::JetErrors;
use crate::numeric::rounding::{Sum, roundings};

/// On each axis, covers the trapezoid rule, the two cut-offs and the rounding of the feature's
/// exponent, in a value (steps 8.2 to 8.4).
const VALUE_ERROR_PER_AXIS: f64 = 4e-15;
/// The same in a derivative.
const DERIVATIVE_ERROR_PER_AXIS: f64 = 5e-12;

/// For each node of an axis, the roundings by which the placing of rows and features on the grid
/// moves a value (step 8.5).
const VALUE_PLACEMENT_ROUNDINGS: f64 = 2.0;
/// The same for a derivative.
const DERIVATIVE_PLACEMENT_ROUNDINGS: f64 = 300.0;

/// The roundings that each axis adds to a node: those of a row's Gaussian, and of the spacing
/// (step 8.6).
const NODE_ROUNDINGS_PER_AXIS: usize = 600;
/// The roundings that a node's term takes on its way into a jet, but for the additions along the
/// axes (step 8.6).
const TERM_ROUNDINGS: f64 = 200.0;
/// The magnitudes of a derivative's terms add up to less than this: 5 for each of the two axes that
/// can have a polynomial (step 8.6).
const DERIVATIVE_MAJORANT: f64 = 25.0;

/// The roundings of ‖y‖² but for those of its nodes and of their sum (step 8.8).
const NORM_ROUNDINGS: f64 = 20.0;

/// The sizes on which the errors depend.
pub(super) struct GridErrors {
    pub dimension: usize,
    /// The rows of the sample.
    pub rows: usize,
    /// The nodes of the grid.
    pub nodes: usize,
    /// At least the sum of the axes' lengths M, in nodes.
    pub girth: usize,
}

impl GridErrors {
    /// Bounds the errors of the jet whose computed value, over P′, is `mean`.
    pub(super) fn of_jet(&self, mean: f64) -> JetErrors {
        let axes = self.dimension as f64;
        let girth = self.girth as f64;

        let axis_additions = girth;
        let relative = roundings(self.node_roundings() + axis_additions + TERM_ROUNDINGS);

        let value_sums = relative * mean;
        let value_quadrature = axes * VALUE_ERROR_PER_AXIS;
        let value_placement = roundings(VALUE_PLACEMENT_ROUNDINGS * girth);
        let value = value_sums + value_quadrature + value_placement;

        let derivative_sums = DERIVATIVE_MAJORANT * relative;
        let derivative_quadrature = axes * DERIVATIVE_ERROR_PER_AXIS;
        let derivative_placement = roundings(DERIVATIVE_PLACEMENT_ROUNDINGS * girth);
        let derivative = derivative_sums + derivative_quadrature + derivative_placement;

        [value, derivative, derivative]
    }

    /// Bounds the error of ‖y‖² / W₀², whose computed value is `mean`.
    pub(super) fn of_norm(&self, mean: f64) -> f64 {
        let square_roundings = 2.0 * self.node_roundings();
        let sum_roundings = Sum::roundings(self.nodes);
        let relative = roundings(square_roundings + sum_roundings + NORM_ROUNDINGS);

        let sums = relative * mean;
        let quadrature = self.dimension as f64 * VALUE_ERROR_PER_AXIS;
        let placement = roundings(VALUE_PLACEMENT_ROUNDINGS * self.girth as f64);
        sums + quadrature + placement
    }

    /// The roundings in a normalised node.
    fn node_roundings(&self) -> f64 {
        let row_additions = self.rows;
        let gaussian_roundings = NODE_ROUNDINGS_PER_AXIS * self.dimension;
        let total_weight_roundings = Sum::roundings(self.rows);
        (row_additions + gaussian_roundings) as f64 + total_weight_roundings
    }
}
