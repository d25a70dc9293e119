//! Hooks for this project's benchmarks. They are no part of the API, and may change at any time.

use crate::fit::Fitter;
use crate::numeric::exp::exp2;
use crate::numeric::simd::{Isa, Job, Vector, lanes};
use crate::threads::Crew;
use crate::{Control, Fit, FitSettings, Matrix, Result};
use alloc::vec::Vec;
use core::hint::black_box;

/// Σ 2ˣ over whole vectors of `exponents`: the vector exponential and nothing else.
pub fn sum_of_exp2(exponents: &[f64]) -> f64 {
    struct Exps<'a>(&'a [f64]);
    impl Job for Exps<'_> {
        type Output = f64;
        #[inline(always)]
        fn run<V: Vector>(self) -> f64 {
            let mut sum = V::splat(0.0);
            for x in lanes(self.0) {
                sum = sum + exp2(V::load(x));
            }
            sum.sum()
        }
    }
    Isa::best().run(Exps(exponents))
}

/// Does `rounds` · 96 independent scalar FMAs, in vectors, as fast as the core can.
pub fn fma_chains(rounds: usize) -> f64 {
    struct Chains(usize);
    impl Job for Chains {
        type Output = f64;
        #[inline(always)]
        fn run<V: Vector>(self) -> f64 {
            let (a, mut total) = (V::splat(black_box(0.5)), V::splat(0.0));
            let mut chains = [a; 6];
            for chain in &mut chains {
                *chain = V::splat(black_box(1.0));
            }
            for _ in 0..2 * self.0 {
                for chain in &mut chains {
                    *chain = chain.mul_add(a, a);
                }
            }
            for chain in chains {
                total = total + chain;
            }
            total.sum()
        }
    }
    Isa::best().run(Chains(rounds))
}

/// `fit`, with the BLASSO's path replaced by the means that `start` chooses. It gets the scaled
/// rows, column by column, and their weights.
pub fn fit_from(
    data: Matrix,
    settings: &FitSettings,
    start: impl FnOnce(&[f64], &[f64]) -> Vec<Vec<f64>>,
) -> Result<Fit> {
    Fitter::new(data, None, settings, Crew::solo())?.finish_from(start, &mut Control::new())
}
