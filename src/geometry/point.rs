//! Views of a point: its d means, then its d standard deviations, in one slice.
//!
//! A tangent vector (dt₁…dt_d, du₁…du_d) has the same layout, and uses the same views.

/// A point (t₁…t_d, u₁…u_d).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point<'a>(&'a [f64]);

impl<'a> Point<'a> {
    /// The point with these 2d coordinates.
    #[inline(always)]
    pub(crate) fn new(coordinates: &'a [f64]) -> Self {
        debug_assert!(coordinates.len().is_multiple_of(2));
        Self(coordinates)
    }

    /// The number of axes d.
    #[inline(always)]
    pub(crate) fn dimension(self) -> usize {
        self.0.len() / 2
    }

    /// All 2d coordinates.
    #[inline(always)]
    pub(crate) fn coordinates(self) -> &'a [f64] {
        self.0
    }

    /// (t₁…t_d).
    #[inline(always)]
    pub(crate) fn means(self) -> &'a [f64] {
        &self.0[..self.dimension()]
    }

    /// (u₁…u_d).
    #[inline(always)]
    pub(crate) fn std_devs(self) -> &'a [f64] {
        &self.0[self.dimension()..]
    }

    /// tₖ.
    #[inline(always)]
    pub(crate) fn mean(self, k: usize) -> f64 {
        self.0[k]
    }

    /// uₖ.
    #[inline(always)]
    pub(crate) fn std_dev(self, k: usize) -> f64 {
        self.0[self.dimension() + k]
    }

    /// (tₖ, uₖ).
    #[inline(always)]
    pub(crate) fn axis(self, k: usize) -> (f64, f64) {
        (self.mean(k), self.std_dev(k))
    }

    /// (tₖ, uₖ) on each axis in turn.
    #[inline(always)]
    pub(crate) fn axes(self) -> impl Iterator<Item = (f64, f64)> + Clone {
        let means = self.means().iter().copied();
        means.zip(self.std_devs().iter().copied())
    }
}

/// A [`Point`] to write.
#[derive(Debug)]
pub(crate) struct PointMut<'a>(&'a mut [f64]);

impl<'a> PointMut<'a> {
    /// The point with these 2d coordinates.
    #[inline(always)]
    pub(crate) fn new(coordinates: &'a mut [f64]) -> Self {
        debug_assert!(coordinates.len().is_multiple_of(2));
        Self(coordinates)
    }

    /// The point as it stands.
    #[inline(always)]
    pub(crate) fn view(&self) -> Point<'_> {
        Point(self.0)
    }

    /// Sets (tₖ, uₖ).
    #[inline(always)]
    pub(crate) fn set_axis(&mut self, k: usize, (t, u): (f64, f64)) {
        let d = self.view().dimension();
        self.0[k] = t;
        self.0[d + k] = u;
    }
}

/// What one of the 2d coordinates of a point stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coordinate {
    /// tₖ, on this axis.
    Mean(usize),
    /// uₖ, on this axis.
    StdDev(usize),
}

impl Coordinate {
    /// Coordinate `index` of a point with `dimension` axes.
    #[inline(always)]
    pub(crate) fn at(index: usize, dimension: usize) -> Self {
        if index < dimension {
            Self::Mean(index)
        } else {
            Self::StdDev(index - dimension)
        }
    }

    /// The axis k.
    #[inline(always)]
    pub(crate) fn axis(self) -> usize {
        match self {
            Self::Mean(k) | Self::StdDev(k) => k,
        }
    }

    /// Its place in the pair (t, u) of its axis: 0 or 1.
    #[inline(always)]
    pub(crate) fn place(self) -> usize {
        match self {
            Self::Mean(_) => 0,
            Self::StdDev(_) => 1,
        }
    }
}
