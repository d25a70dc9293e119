//! Bounds on the derivatives of a feature: step 1 of docs/uniqueness.md.
//!
//! A point near an atom of the centre is given by its *offset* ξ in that atom's local frame:
//! (t - t_c) / v_c and ln(v / v_c) on each axis. proofs/uniqueness.py checks these constants.

/// The bounds of [`PARTIAL_NORMS`] hold at offsets with Σ|ξᵢ| up to this.
pub(super) const MAX_OFFSET: f64 = 0.002;

/// Entry k bounds the norm of every partial derivative of order k of the feature. At the centre the
/// largest are the roots of 1, 1/2, 7/4 and 139/8.
pub(super) const PARTIAL_NORMS: [f64; 4] = [1.0, 0.71, 1.33, 4.2];

/// Bounds the norm of the feature's third derivative along any line, at a point of that line and for
/// a step of Euclidean length 1 in that point's own frame.
pub(super) const THIRD_NORM_ALONG_LINE: f64 = 4.71;

/// The bound of [`SECOND_NORM_NEARBY`] holds at offsets with Σ|ξᵢ| up to this.
pub(super) const NEARBY: f64 = 0.5;

/// Bounds the norm of every second partial derivative of the feature.
pub(super) const SECOND_NORM_NEARBY: f64 = 2.36;
