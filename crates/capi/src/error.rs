//! Error codes, and the report that goes with one.

use core::ffi::c_char;

/// CPGD_OK, or one of CPGD_ERROR_*. A later version may add codes.
pub type cpgd_code = i32;

/// Success.
pub const CPGD_OK: cpgd_code = 0;
/// A pointer is NULL or misaligned, or is no live handle of the right type.
pub const CPGD_ERROR_POINTER: cpgd_code = 1;
/// An array that is written overlaps another argument.
pub const CPGD_ERROR_OVERLAP: cpgd_code = 2;
/// An integer is none of the constants of its type.
pub const CPGD_ERROR_ENUM: cpgd_code = 3;
/// The `size` of a struct is not set, or is larger than this version of the library knows.
pub const CPGD_ERROR_STRUCT_SIZE: cpgd_code = 4;
/// A number is outside its range. Sets `value`, and `index` for an array.
pub const CPGD_ERROR_INVALID_VALUE: cpgd_code = 5;
/// A cell of the data is infinite, beyond 1e130, or NaN without the setting `missing`. Sets `index` (the
/// row), `coordinate` (the column) and `value`.
pub const CPGD_ERROR_INVALID_CELL: cpgd_code = 6;
/// Two arguments disagree on a length or a dimension.
pub const CPGD_ERROR_WRONG_LENGTH: cpgd_code = 7;
/// A memory or a workspace is too short. Sets `index` to the doubles needed.
pub const CPGD_ERROR_WORKSPACE_TOO_SMALL: cpgd_code = 8;
/// A count is past a limit of the library, or a size overflows.
pub const CPGD_ERROR_TOO_LARGE: cpgd_code = 9;
/// A point lies outside the domain. Sets `index` (the atom), `coordinate` and `value`.
pub const CPGD_ERROR_OUTSIDE_DOMAIN: cpgd_code = 10;
/// A geodesic leaves the domain. Sets `coordinate` to the axis, and `value` to the largest fraction
/// of the velocity that stays inside.
pub const CPGD_ERROR_LEAVES_DOMAIN: cpgd_code = 11;
/// A result does not fit a double.
pub const CPGD_ERROR_OVERFLOW: cpgd_code = 12;
/// A proof was asked for under flush-to-zero, or a rounding mode other than to nearest.
pub const CPGD_ERROR_FLOATING_POINT_MODE: cpgd_code = 13;
/// A proof was asked of an observation that states no error bounds.
pub const CPGD_ERROR_NO_ERROR_BOUNDS: cpgd_code = 14;
/// A callback of the observation failed. Sets `value` to what it returned.
pub const CPGD_ERROR_OBSERVATION: cpgd_code = 15;
/// Memory could not be allocated.
pub const CPGD_ERROR_OUT_OF_MEMORY: cpgd_code = 16;
/// A text is not UTF-8, or is not a model or a solution file.
pub const CPGD_ERROR_TEXT: cpgd_code = 17;
/// This build, or this kind of observation, cannot do that.
pub const CPGD_ERROR_UNSUPPORTED: cpgd_code = 18;
/// The handle is inside a call that changes it, or a panic ended such a call.
pub const CPGD_ERROR_BUSY: cpgd_code = 19;
/// A bug in the library was caught. Please report it.
pub const CPGD_ERROR_PANIC: cpgd_code = 20;
/// Two things were asked for that cannot be had together. The message names both.
pub const CPGD_ERROR_INCOMPATIBLE: cpgd_code = 21;
/// A callback of a source of rows failed. Sets `value` to what it returned.
pub const CPGD_ERROR_SOURCE: cpgd_code = 22;
/// A source gave other rows than in its first pass.
pub const CPGD_ERROR_SOURCE_CHANGED: cpgd_code = 23;
/// Another of the ranks that share a fit has failed, or the ranks do not match.
pub const CPGD_ERROR_RANKS: cpgd_code = 24;
/// A proof found a mixture above its own bound. This is a fault in cpgd, and nothing is proved.
pub const CPGD_ERROR_FALSE_BOUND: cpgd_code = 25;

/// Why a call failed. The comment on each code says which numbers it sets; the others are 0.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct cpgd_error {
    /// What the call returned.
    pub code: cpgd_code,
    /// A position, a row or an atom.
    pub index: usize,
    /// A column, a coordinate or an axis.
    pub coordinate: usize,
    /// The number at fault.
    pub value: f64,
    /// The cause in words: UTF-8, ended by NUL.
    pub message: [c_char; 512],
}
