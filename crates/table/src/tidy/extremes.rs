//! The least and the greatest of some values.

/// The extremes are sought in this many lanes, which the compiler can take at once.
const LANES: usize = 8;

/// Missing values have no part in them.
#[derive(Clone, Copy)]
pub(super) struct Extremes {
    pub least: f64,
    pub greatest: f64,
}

impl Extremes {
    /// Those of no values.
    pub const NONE: Self = Self {
        least: f64::INFINITY,
        greatest: f64::NEG_INFINITY,
    };

    /// With one more value.
    pub fn and(self, value: f64) -> Self {
        Self {
            least: self.least.min(value),
            greatest: self.greatest.max(value),
        }
    }

    /// With more `values`.
    pub fn and_all(self, values: &[f64]) -> Self {
        let mut least = [f64::INFINITY; LANES];
        let mut greatest = [f64::NEG_INFINITY; LANES];
        let mut take = |chunk: &[f64]| {
            for ((least, greatest), &value) in least.iter_mut().zip(&mut greatest).zip(chunk) {
                *least = if value < *least { value } else { *least };
                *greatest = if value > *greatest { value } else { *greatest };
            }
        };

        let (chunks, rest) = values.as_chunks::<LANES>();
        for chunk in chunks {
            take(chunk);
        }
        take(rest);

        Self {
            least: least.into_iter().fold(self.least, f64::min),
            greatest: greatest.into_iter().fold(self.greatest, f64::max),
        }
    }
}
