//! Products and sums of long arrays, on the widest instructions.
//!
//! Every array is a whole number of vectors long, and a *stack* is several of them one after
//! another.

use super::simd::{Isa, Job, LANES, Vector, lanes, lanes_mut};

/// The arrays of each side whose products are summed at once, at most.
pub(crate) const TOGETHER: usize = 4;

/// The roundings that a term of [`cross_dots`] passes through: its product, the additions along its lane,
/// and three across the lanes.
pub(crate) fn dot_roundings(length: usize) -> f64 {
    (1 + length / LANES + 3) as f64
}

/// Writes the dot products of the first array of `few` with each of `stack`, then those of the
/// second, and so on. Every array has this `length`. Each result has the same bits however many there
/// are, but `stack` is read once for up to [`TOGETHER`] of them.
pub(crate) fn cross_dots(stack: &[f64], few: &[f64], length: usize, out: &mut [f64]) {
    Isa::best().run(Dots {
        stack: lanes(stack),
        few: lanes(few),
        vectors: length / LANES,
        out,
    });
}

/// Writes the products of `a` and `b`, entry by entry.
pub(crate) fn multiply(a: &[f64], b: &[f64], out: &mut [f64]) {
    Isa::best().run(Multiply { a, b, out });
}

struct Dots<'a> {
    stack: &'a [[f64; LANES]],
    few: &'a [[f64; LANES]],
    /// The length of an array.
    vectors: usize,
    out: &'a mut [f64],
}

impl Job for Dots<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(mut self) {
        let count = self.few.len() / self.vectors;
        let mut done = 0;
        while done < count {
            done += match count - done {
                TOGETHER.. if V::MANY_REGISTERS => self.sweep::<V, TOGETHER, TOGETHER>(done),
                3 if V::MANY_REGISTERS => self.sweep::<V, 3, TOGETHER>(done),
                2 if V::MANY_REGISTERS => self.sweep::<V, 2, TOGETHER>(done),
                2.. => self.sweep::<V, 2, 2>(done),
                _ => self.sweep::<V, 1, TOGETHER>(done),
            };
        }
    }
}

impl Dots<'_> {
    /// Takes F arrays of `few`, from `first` on, through the stack S arrays at a time. Returns F.
    #[inline(always)]
    fn sweep<V: Vector, const F: usize, const S: usize>(&mut self, first: usize) -> usize {
        let stacked = self.stack.len() / self.vectors;
        let mut few = [&self.few[..0]; F];
        for (f, array) in few.iter_mut().enumerate() {
            *array = &self.few[(first + f) * self.vectors..][..self.vectors];
        }

        for start in (0..stacked).step_by(S) {
            // A short last group repeats its last array.
            let mut group = [few[0]; S];
            for (s, array) in group.iter_mut().enumerate() {
                *array = &self.stack[(start + s).min(stacked - 1) * self.vectors..][..self.vectors];
            }

            let sums = sum_products::<V, F, S>(few, group, self.vectors);
            for (f, sums) in sums.iter().enumerate() {
                for (s, sum) in sums.iter().enumerate() {
                    if start + s < stacked {
                        self.out[(first + f) * stacked + start + s] = sum.sum();
                    }
                }
            }
        }
        F
    }
}

/// For each array of `few` and each of `group`, the sums of their products along the lanes.
#[inline(always)]
#[allow(
    clippy::needless_range_loop,
    reason = "fixed-length index loops unroll into registers"
)]
fn sum_products<V: Vector, const F: usize, const S: usize>(
    few: [&[[f64; LANES]]; F],
    group: [&[[f64; LANES]]; S],
    vectors: usize,
) -> [[V; S]; F] {
    let mut sums = [[V::splat(0.0); S]; F];
    for i in 0..vectors {
        for s in 0..S {
            let entry = V::load(&group[s][i]);
            for f in 0..F {
                sums[f][s] = V::load(&few[f][i]).mul_add(entry, sums[f][s]);
            }
        }
    }
    sums
}

struct Multiply<'a> {
    a: &'a [f64],
    b: &'a [f64],
    out: &'a mut [f64],
}

impl Job for Multiply<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        for ((out, a), b) in lanes_mut(self.out)
            .iter_mut()
            .zip(lanes(self.a))
            .zip(lanes(self.b))
        {
            *out = (V::load(a) * V::load(b)).to_array();
        }
    }
}
