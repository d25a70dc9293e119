//! Vector loops over the rows for the search's estimates. No proof rests on their accuracy.

use crate::bound::outline::Site;
use crate::likelihood::standardise;
use crate::numeric::exp::{GAUSSIAN_SCALE, exp2};
use crate::numeric::log::log2;
use crate::numeric::simd::{Isa, Job, LANES, Vector, lanes, lanes_mut};
use core::f64::consts::{LN_2, TAU};

/// A density, relative to its row's largest ceiling, is raised to 2 to this power. That keeps its
/// reciprocal's square finite, and its products clear of the slow subnormal numbers.
const LEAST_EXPONENT: f64 = -200.0;
/// 2 to that power.
pub(super) const LEAST_DENSITY: f64 = f64::from_bits((1023 - 200) << 52);

/// Defines a function whose body is compiled once for each instruction set, as `V`.
macro_rules! vectorised {
    ($(#[$doc:meta])* fn $name:ident<$a:lifetime, $v:ident>($($argument:ident: $type:ty),* $(,)?) $(-> $output:ty)? $body:block) => {
        $(#[$doc])*
        pub(super) fn $name<$a>($($argument: $type),*) $(-> $output)? {
            struct Arguments<$a> {
                $($argument: $type),*
            }

            #[allow(unused_parens, reason = "the type is `()` if none is given")]
            impl Job for Arguments<'_> {
                type Output = ($($output)?);

                #[inline(always)]
                fn run<$v: Vector>(self) -> Self::Output {
                    let Self { $($argument),* } = self;
                    $body
                }
            }

            Isa::best().run(Arguments { $($argument),* })
        }
    };
}

vectorised! {
    /// Adds `factor` times `terms` to `sums`.
    fn add_multiple<'a, V>(sums: &'a mut [f64], factor: f64, terms: &'a [f64]) {
        for (sum, term) in lanes_mut(sums).iter_mut().zip(lanes(terms)) {
            *sum = V::load(term).mul_add(V::splat(factor), V::load(sum)).to_array();
        }
    }
}

vectorised! {
    /// Multiplies `products` by `factors`, entry by entry.
    fn scale_by<'a, V>(products: &'a mut [f64], factors: &'a [f64]) {
        for (product, factor) in lanes_mut(products).iter_mut().zip(lanes(factors)) {
            *product = (V::load(product) * V::load(factor)).to_array();
        }
    }
}

vectorised! {
    /// Writes `numerators` over `denominators`, entry by entry.
    fn divide<'a, V>(numerators: &'a [f64], denominators: &'a [f64], out: &'a mut [f64]) {
        for ((out, numerator), denominator) in out.iter_mut().zip(numerators).zip(denominators) {
            *out = numerator / denominator;
        }
    }
}

vectorised! {
    /// Σ weight · ln density, for densities that are not below [`LEAST_DENSITY`] by much.
    fn log_sum<'a, V>(weights: &'a [f64], densities: &'a [f64]) -> f64 {
        let mut sum = V::splat(0.0);
        let mut logs = [0.0; 8 * LANES];
        for (weights, densities) in weights.chunks(logs.len()).zip(densities.chunks(logs.len())) {
            for (log, &density) in logs.iter_mut().zip(densities) {
                *log = log2(density);
            }
            for (weight, log) in lanes(weights).iter().zip(lanes(&logs)) {
                sum = V::load(weight).mul_add(V::load(log), sum);
            }
        }
        LN_2 * sum.sum()
    }
}

vectorised! {
    /// Writes the logarithm, to base 2, of each density times 2^top.
    fn absolute_logs<'a, V>(densities: &'a [f64], tops: &'a [f64], out: &'a mut [f64]) {
        for ((out, &density), top) in out.iter_mut().zip(densities).zip(tops) {
            *out = top + log2(density);
        }
    }
}

vectorised! {
    /// Replaces each logarithm by 2 to the power of it less its row's top.
    fn relative_densities<'a, V>(logs: &'a mut [f64], tops: &'a [f64]) {
        for (log, top) in lanes_mut(logs).iter_mut().zip(lanes(tops)) {
            *log = exp2((V::load(log) - V::load(top)).max(V::splat(LEAST_EXPONENT))).to_array();
        }
    }
}

vectorised! {
    /// Adds the log-density of each value, under the Gaussian at `site`, to `logs`. A missing value
    /// adds only the constant that these logarithms lack.
    fn add_log_density<'a, V>(logs: &'a mut [f64], site: Site, values: &'a [f64]) {
        let height = -log2(site.std_dev);
        let refund = V::splat(0.5 * log2(TAU) - height);
        for (log, value) in lanes_mut(logs).iter_mut().zip(lanes(values)) {
            let (z, is_missing) = standardise(V::load(value), site.mean, GAUSSIAN_SCALE / site.std_dev);
            *log = z.neg_mul_add(z, is_missing.mul_add(refund, V::load(log) + V::splat(height))).to_array();
        }
    }
}

vectorised! {
    /// Σ weight, Σ weight · z and Σ weight · z², where z is a value in the standard units of `site`.
    /// Missing values are left out.
    fn moments<'a, V>(weights: &'a [f64], site: Site, values: &'a [f64]) -> [f64; 3] {
        let mut sums = [V::splat(0.0); 3];
        for (weight, value) in lanes(weights).iter().zip(lanes(values)) {
            let (z, is_missing) = standardise(V::load(value), site.mean, 1.0 / site.std_dev);
            let weight = is_missing.neg_mul_add(V::load(weight), V::load(weight));
            let weighted = weight * z;
            sums = [sums[0] + weight, sums[1] + weighted, weighted.mul_add(z, sums[2])];
        }
        [sums[0].sum(), sums[1].sum(), sums[2].sum()]
    }
}
