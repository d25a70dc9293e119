//! The two components that a column's skewness and kurtosis point to.

use crate::likelihood::Components;
use crate::numeric::square;
use libm::sqrt;

/// The halvings that find the root of the moments' cubic, to about 1e-9.
const BISECTIONS: usize = 30;
/// The least product of the matched means, which leaves each a thousandth of the variance.
const LEAST_PRODUCT: f64 = -0.999;
/// A matched pair is of no use if one of the two has less than this share of the weight.
const LEAST_MATCHED_SHARE: f64 = 1e-4;

/// The skewness and the excess kurtosis of a component's rows on one axis.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub axis: usize,
    pub skewness: f64,
    pub kurtosis: f64,
}

impl Shape {
    /// Jarque and Bera's statistic, up to a factor.
    pub(super) fn oddness(self) -> f64 {
        square(self.skewness) + 0.25 * square(self.kurtosis)
    }

    /// The two components of equal width that have these moments. Where they overlap heavily the
    /// likelihood is so flat that no cruder start gets there.
    ///
    /// In standard units, if their means have the product p, then their sum is -skewness / p and
    /// each has the variance 1 + p.
    pub(super) fn matched(self, parent: &Components) -> Option<Components> {
        let product = self.product_of_means();
        let half_sum = -0.5 * self.skewness / product;
        let half_gap = sqrt(square(half_sum) - product);

        let sigma = parent.std_devs(0)[self.axis];
        let mut pair = parent.select([0, 0]);
        for (half, side) in [-1.0, 1.0].into_iter().enumerate() {
            pair.weights[half] *= 0.5 * (1.0 - side * half_sum / half_gap);
            pair.mean_mut(half)[self.axis] += sigma * (half_sum + side * half_gap);
            pair.std_devs_mut(half)[self.axis] *= sqrt(1.0 + product);
        }

        let least = LEAST_MATCHED_SHARE * parent.weights[0];
        pair.weights
            .iter()
            .all(|&weight| weight > least)
            .then_some(pair)
    }

    /// The root in (-1, 0) of 2p³ + kurtosis · p + skewness².
    fn product_of_means(self) -> f64 {
        let (mut low, mut high) = (LEAST_PRODUCT, 0.0);
        for _ in 0..BISECTIONS {
            let p = 0.5 * (low + high);
            if p * (2.0 * p * p + self.kurtosis) + square(self.skewness) < 0.0 {
                low = p;
            } else {
                high = p;
            }
        }
        low
    }
}
