//! Views of a vector with one entry for each unknown of the Newton system.
//!
//! Each particle in turn has 1 + 2d entries: one for its weight, then those for its position. The
//! rows of the Gram matrix are in the same order.

/// The number of unknowns of one particle.
#[inline]
pub(super) fn per_particle(d: usize) -> usize {
    1 + 2 * d
}

/// A vector over the unknowns.
#[derive(Clone, Copy)]
pub(super) struct Unknowns<'a> {
    d: usize,
    entries: &'a [f64],
}

/// One particle's entries.
pub(super) struct Part<'a> {
    pub weight: f64,
    pub position: &'a [f64],
}

impl<'a> Unknowns<'a> {
    #[inline]
    pub(super) fn new(d: usize, entries: &'a [f64]) -> Self {
        Self { d, entries }
    }

    #[inline]
    pub(super) fn particles(self) -> impl Iterator<Item = Part<'a>> {
        self.entries
            .chunks_exact(per_particle(self.d))
            .map(|part| Part {
                weight: part[0],
                position: &part[1..],
            })
    }
}

/// [`Unknowns`] to write.
pub(super) struct UnknownsMut<'a> {
    d: usize,
    entries: &'a mut [f64],
}

/// A [`Part`] to write.
pub(super) struct PartMut<'a> {
    pub weight: &'a mut f64,
    pub position: &'a mut [f64],
}

impl<'a> UnknownsMut<'a> {
    #[inline]
    pub(super) fn new(d: usize, entries: &'a mut [f64]) -> Self {
        Self { d, entries }
    }

    #[inline]
    pub(super) fn particles(self) -> impl Iterator<Item = PartMut<'a>> {
        self.entries
            .chunks_exact_mut(per_particle(self.d))
            .map(|part| {
                let (weight, position) = part.split_at_mut(1);
                PartMut {
                    weight: &mut weight[0],
                    position,
                }
            })
    }
}

// A *mask* is such a vector of these two factors, which zero the held entries of another.

/// In a mask, an unknown that may move.
pub(super) const FREE: f64 = 1.0;
/// In a mask, an unknown that is held at a bound of the domain. A weight never is.
pub(super) const HELD: f64 = 0.0;
