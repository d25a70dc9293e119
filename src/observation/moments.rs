//! From the moments of a pass over the rows to the jet of the data term.
//!
//! A [`Pass`](super::pass::Pass) with the scales `GAUSSIAN_SCALE / σ` sums e, e φᵢ and e φᵢ φⱼ for
//! φ = (z₁ … z_d, z₁² … z_d²). The y of [`pair`](crate::kernel::pair) is sqrt(2 ρ ln 2) z, so the
//! slope of ln K along coordinate i is shiftᵢ + gainᵢ φᵢ, and a jet is linear in those sums.

use crate::kernel::Order;
use crate::kernel::jet::{JetMut, JetParts};
use crate::kernel::pair::{add_curvature, log_curvature};
use crate::numeric::square_matrix::SquareMut;
use core::f64::consts::LN_2;
use libm::sqrt;

/// The scratch that [`finish`] needs: 2d gains, 2d shifts, and ρ on each axis.
pub(super) fn scratch_len(d: usize) -> usize {
    5 * d
}

/// Turns the sums in `jet` into the jet itself. `rho_of` gives ρ on an axis, and `factor` turns the
/// first sum into the value.
pub(super) fn finish(
    jet: &mut JetMut,
    rho_of: impl Fn(usize) -> f64,
    factor: f64,
    scratch: &mut [f64],
) {
    let order = jet.order();
    let JetParts {
        value,
        gradient,
        mut hessian,
    } = jet.parts();

    let total = *value;
    *value = factor * total;
    if order == Order::Value {
        return;
    }

    // The first moments become those of (y, y²).
    let slopes = Slopes::new(gradient.len() / 2, rho_of, scratch);
    for (sum, gain) in gradient.iter_mut().zip(slopes.gain) {
        *sum *= gain;
    }

    // The Hessian reads them, so it goes before the gradient takes their place.
    if order == Order::Hessian {
        slopes.finish_hessian(total, gradient, factor, &mut hessian);
    }
    for (sum, shift) in gradient.iter_mut().zip(slopes.shift) {
        *sum = factor * (*sum + shift * total);
    }
}

/// The slopes of ln K, as shiftᵢ + gainᵢ φᵢ.
struct Slopes<'a> {
    gain: &'a [f64],
    shift: &'a [f64],
    /// ρ on each axis.
    rho: &'a [f64],
}

impl<'a> Slopes<'a> {
    #[inline]
    fn new(d: usize, rho_of: impl Fn(usize) -> f64, scratch: &'a mut [f64]) -> Self {
        let (gain, scratch) = scratch.split_at_mut(2 * d);
        let (shift, scratch) = scratch.split_at_mut(2 * d);
        let rho = &mut scratch[..d];

        for (k, rho) in rho.iter_mut().enumerate() {
            *rho = rho_of(k);
            let (a, s) = (k, d + k);

            // ∂s = ½ - ρ + y².
            shift[s] = 0.5 - *rho;
            gain[s] = 2.0 * LN_2 * *rho;

            // ∂a = y.
            shift[a] = 0.0;
            gain[a] = sqrt(gain[s]);
        }
        Self { gain, shift, rho }
    }

    /// Turns the upper triangle Σ e φᵢ φⱼ into `factor` · Σ e (∇ln K ∇ln Kᵀ + ∇²ln K). `total` is
    /// Σ e, and `first` holds gainᵢ Σ e φᵢ.
    #[inline]
    fn finish_hessian(&self, total: f64, first: &[f64], factor: f64, second: &mut SquareMut) {
        let Self { gain, shift, rho } = *self;
        let d = rho.len();

        for (i, row) in second.rows_mut().enumerate() {
            let slope = first[i] + shift[i] * total;
            for j in i..2 * d {
                row[j] = row[j] * gain[i] * gain[j] + shift[i] * first[j] + shift[j] * slope;
            }
        }

        for k in 0..d {
            let moments = [total, first[k], first[d + k]];
            add_curvature(second, k, log_curvature(rho[k], moments));
        }

        second.mirror_upper();
        for entry in second.entries_mut() {
            *entry *= factor;
        }
    }
}
