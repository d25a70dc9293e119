//! Products and sums of long arrays, on the widest instructions.
//!
//! Every array is a whole number of vectors long, and a *stack* is several of them one after
//! another.

use super::simd::{Isa, Job, LANES, Vector, lanes, lanes_mut};

/// The arrays of a stack whose sums are held in registers at once.
const GROUP: usize = 4;

/// The roundings that a term of [`dots`] passes through: its product, the additions along its lane,
/// and three across the lanes.
pub(crate) fn dot_roundings(length: usize) -> f64 {
    (1 + length / LANES + 3) as f64
}

/// Writes the dot product of `vector` with each array of `stack`, as far as `out` goes.
pub(crate) fn dots(stack: &[f64], vector: &[f64], out: &mut [f64]) {
    Isa::best().run(Dots { stack, vector, out });
}

/// Writes the products of `a` and `b`, entry by entry.
pub(crate) fn multiply(a: &[f64], b: &[f64], out: &mut [f64]) {
    Isa::best().run(Multiply { a, b, out });
}

struct Dots<'a> {
    stack: &'a [f64],
    vector: &'a [f64],
    out: &'a mut [f64],
}

impl Job for Dots<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let vector = lanes(self.vector);
        let mut stack = lanes(self.stack);

        let (groups, rest) = self.out.as_chunks_mut::<GROUP>();
        for group in groups {
            *group = dot_group::<V, GROUP>(stack, vector);
            stack = &stack[GROUP * vector.len()..];
        }
        match rest.len() {
            1 => rest.copy_from_slice(&dot_group::<V, 1>(stack, vector)),
            2 => rest.copy_from_slice(&dot_group::<V, 2>(stack, vector)),
            3 => rest.copy_from_slice(&dot_group::<V, 3>(stack, vector)),
            _ => {}
        }
    }
}

/// The dot products of `vector` with the first G arrays of `stack`.
#[inline(always)]
fn dot_group<V: Vector, const G: usize>(
    stack: &[[f64; LANES]],
    vector: &[[f64; LANES]],
) -> [f64; G] {
    let mut arrays = [vector; G];
    for (j, array) in arrays.iter_mut().enumerate() {
        *array = &stack[j * vector.len()..][..vector.len()];
    }

    let mut sums = [V::splat(0.0); G];
    for (i, entry) in vector.iter().enumerate() {
        let entry = V::load(entry);
        for j in 0..G {
            sums[j] = V::load(&arrays[j][i]).mul_add(entry, sums[j]);
        }
    }

    let mut totals = [0.0; G];
    for j in 0..G {
        totals[j] = sums[j].sum();
    }
    totals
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
