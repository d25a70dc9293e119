//! The guide's vector loops over the rows. No proof rests on their accuracy.

use crate::bound::outline::Site;
use crate::bound::priced::ratios::capped;
use crate::likelihood::standardise;
use crate::numeric::exp::exp2;
use crate::numeric::log::log2;
use crate::numeric::simd::{Isa, Job, Vector, lanes, lanes_mut};
use core::f64::consts::LN_2;

/// A ratio is kept within 2 to plus and minus this power. That keeps products of ratios finite, and
/// clear of the slow subnormal numbers.
const LARGEST_EXPONENT: f64 = 200.0;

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
    /// Writes 2 to the power of each of `logs`.
    fn powers<'a, V>(logs: &'a [f64], out: &'a mut [f64]) {
        for (out, log) in lanes_mut(out).iter_mut().zip(lanes(logs)) {
            let log = V::load(log).max(V::splat(-LARGEST_EXPONENT));
            *out = exp2(log.min(V::splat(LARGEST_EXPONENT))).to_array();
        }
    }
}

vectorised! {
    /// Writes the logarithm, to base 2, of each of `values`.
    fn logarithms<'a, V>(values: &'a [f64], out: &'a mut [f64]) {
        for (out, &value) in out.iter_mut().zip(values) {
            *out = log2(value);
        }
    }
}

vectorised! {
    /// Writes each row's weight times min(R / b, 1), and returns their sum.
    fn capped_weights<'a, V>(weights: &'a [f64], logs: &'a [f64], cap: f64, out: &'a mut [f64]) -> f64 {
        let mut sum = V::splat(0.0);
        for ((out, weight), log) in lanes_mut(out).iter_mut().zip(lanes(weights)).zip(lanes(logs)) {
            let term = V::load(weight) * capped(V::load(log), cap);
            sum = sum + term;
            *out = term.to_array();
        }
        sum.sum()
    }
}

vectorised! {
    /// Adds an `amount` of a component to the cover of each row: to `capped` where its scaled ratio is
    /// at least 1, and else, times its ratio, to `uncapped`.
    fn add_cover<'a, V>(amount: f64, ratios: &'a [f64], scales: &'a [f64], capped: &'a mut [f64], uncapped: &'a mut [f64]) {
        for (((capped, uncapped), ratio), scale) in capped.iter_mut().zip(uncapped).zip(ratios).zip(scales) {
            let is_capped = ratio * scale >= 1.0;
            *capped += if is_capped { amount } else { 0.0 };
            *uncapped += if is_capped { 0.0 } else { amount * ratio };
        }
    }
}

vectorised! {
    /// Σ weight · φ(ratio · scale), where φ(r) is r up to 1 and 1 + ln r above. Each pair is the
    /// values and their logarithms to base 2.
    fn gross_gain<'a, V>(weights: &'a [f64], ratios: [&'a [f64]; 2], scales: [&'a [f64]; 2]) -> f64 {
        let values = lanes(ratios[0]).iter().zip(lanes(scales[0]));
        let logs = lanes(ratios[1]).iter().zip(lanes(scales[1]));

        let mut sum = V::splat(0.0);
        for ((weight, (ratio, scale)), (log, log_scale)) in lanes(weights).iter().zip(values).zip(logs) {
            let share = (V::load(ratio) * V::load(scale)).min(V::splat(1.0));
            let above = (V::load(log) + V::load(log_scale)).max(V::splat(0.0));
            sum = V::load(weight).mul_add(above.mul_add(V::splat(LN_2), share), sum);
        }
        sum.sum()
    }
}

vectorised! {
    /// Writes min(ratio · scale, 1) times each of `factors`.
    fn scaled_shares<'a, V>(ratios: &'a [f64], scales: &'a [f64], factors: &'a [f64], out: &'a mut [f64]) {
        let rows = lanes(ratios).iter().zip(lanes(scales)).zip(lanes(factors));
        for (out, ((ratio, scale), factor)) in lanes_mut(out).iter_mut().zip(rows) {
            let share = (V::load(ratio) * V::load(scale)).min(V::splat(1.0));
            *out = (share * V::load(factor)).to_array();
        }
    }
}

vectorised! {
    /// The dot product, of whole vectors.
    fn dot<'a, V>(a: &'a [f64], b: &'a [f64]) -> f64 {
        let mut sum = V::splat(0.0);
        for (a, b) in lanes(a).iter().zip(lanes(b)) {
            sum = V::load(a).mul_add(V::load(b), sum);
        }
        sum.sum()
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
