//! Hooks for this project's benchmarks. They are no part of the API, and may change at any time.

use crate::numeric::exp::exp2;
use crate::numeric::simd::{Isa, Job, Vector, lanes};
use core::hint::black_box;

pub use crate::fit::unstable::fit_from;

/// Σ 2ˣ over whole vectors of `exponents`: the vector exponential and nothing else.
pub fn sum_of_exp2(exponents: &[f64]) -> f64 {
    Isa::best().run(Exponentials(exponents))
}

struct Exponentials<'a>(&'a [f64]);

impl Job for Exponentials<'_> {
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

/// Does `rounds` · 96 independent scalar FMAs, in vectors, as fast as the core can.
pub fn fma_chains(rounds: usize) -> f64 {
    Isa::best().run(Chains { rounds })
}

/// Chains that do not wait for each other: enough to hide the latency of an FMA.
const CHAINS: usize = 6;
/// The FMAs of each chain in a round. With eight lanes, that makes 96.
const LINKS: usize = 2;

struct Chains {
    rounds: usize,
}

impl Job for Chains {
    type Output = f64;

    #[inline(always)]
    fn run<V: Vector>(self) -> f64 {
        let half = V::splat(black_box(0.5));
        let mut chains = [half; CHAINS];
        for chain in &mut chains {
            *chain = V::splat(black_box(1.0));
        }

        for _ in 0..LINKS * self.rounds {
            for chain in &mut chains {
                *chain = chain.mul_add(half, half);
            }
        }

        let mut total = V::splat(0.0);
        for chain in chains {
            total = total + chain;
        }
        total.sum()
    }
}
