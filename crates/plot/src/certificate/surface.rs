//! Evaluates a certificate on a grid over t and log u.

use super::contour::Grid;
use super::input::Certificate;
use crate::error::{Error, require};
use crate::range::{Range, steps};

/// Even intervals of the grid in t and in log u. More give smoother contours, and each node costs
/// one evaluation.
const T_INTERVALS: usize = 160;
const U_INTERVALS: usize = 64;
/// The grid also passes through this many atoms, whose peaks may be narrower than its cells.
const ATOMS_ON_GRID: usize = 16;
/// A single u is drawn as a band of this many decades to each side.
const SINGLE_U_MARGIN: f64 = 0.1;
/// Values are held within this, so that contours can be interpolated between them.
const LARGEST_VALUE: f64 = 1e30;

/// A certificate as the panel shows it. Positions are fractions of the two ranges.
pub(super) struct Surface {
    /// The range of t.
    pub across: Range,
    /// The range of the base-10 logarithm of u.
    pub up: Range,
    pub atoms: Vec<(f64, f64)>,
    pub grid: Grid,
}

impl Surface {
    /// Fails if the certificate is NaN at a node.
    pub fn evaluate(certificate: &Certificate) -> Result<Self, Error> {
        let (t_min, t_max) = certificate.t_range;
        let (u_min, u_max) = certificate.u_range;
        let across = range_or_band(t_min, t_max, u_min);
        let up = range_or_band(u_min.log10(), u_max.log10(), SINGLE_U_MARGIN);

        let place = |&(t, u): &(f64, f64)| (across.fraction(t), up.fraction(u.log10()));
        let atoms: Vec<(f64, f64)> = certificate.atoms.iter().map(place).collect();
        let xs = nodes(T_INTERVALS, atoms.iter().map(|&(x, _)| x));
        let ys = nodes(U_INTERVALS, atoms.iter().map(|&(_, y)| y));

        // A band, or rounding, can put a node outside the domain.
        let mut values = Vec::with_capacity(xs.len() * ys.len());
        for &y in &ys {
            let u = 10f64.powf(up.at(y)).clamp(u_min, u_max);
            for &x in &xs {
                let t = across.at(x).clamp(t_min, t_max);
                let value = (certificate.eta)(t, u);
                values.push(value.clamp(-LARGEST_VALUE, LARGEST_VALUE));
            }
        }
        require(
            !values.iter().any(|value| value.is_nan()),
            "the certificate is NaN somewhere",
        )?;

        Ok(Self {
            across,
            up,
            atoms,
            grid: Grid { xs, ys, values },
        })
    }
}

/// The range `low..high`, or a band of `margin` to each side if that is one point.
fn range_or_band(low: f64, high: f64, margin: f64) -> Range {
    let margin = if low == high { margin } else { 0.0 };
    Range::new(low - margin, high + margin)
}

/// Ascending fractions of one side at which to evaluate.
fn nodes(intervals: usize, atoms: impl Iterator<Item = f64>) -> Vec<f64> {
    let at_atoms = atoms
        .take(ATOMS_ON_GRID)
        .filter(|x| (0.0..=1.0).contains(x));
    let mut nodes: Vec<f64> = steps(0.0, 1.0, intervals).chain(at_atoms).collect();

    nodes.sort_by(f64::total_cmp);
    nodes.dedup();
    nodes
}
