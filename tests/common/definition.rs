//! The problem as the paper defines it, in (t, u) and at 256 bits. Derivatives are differences.

use super::Case;
use super::precise::{Big, big};

fn sum(terms: impl Iterator<Item = Big>) -> Big {
    terms.fold(big(0.0), |sum, term| sum + term)
}

pub fn exact(x: &[f64]) -> Vec<Big> {
    x.iter().map(|&v| big(v)).collect()
}

pub fn kernel(x: &[Big], y: &[Big], tau: f64) -> Big {
    let (d, tau2) = (x.len() / 2, big(tau).square());
    let (mut fourth_power, mut exponent) = (big(1.0), big(0.0));
    for k in 0..d {
        let (u2, w2) = (x[d + k].square(), y[d + k].square());
        let variance = u2.clone() + w2.clone() + tau2.clone();
        fourth_power = fourth_power * (u2 * 2.0 + tau2.clone()) * (w2 * 2.0 + tau2.clone())
            / variance.square();
        exponent = exponent - (x[k].clone() - y[k].clone()).square() / variance / 2.0;
    }
    fourth_power.sqrt().sqrt() * exponent.exp()
}

pub fn feature(x: &[Big], z: &[f64], tau: f64) -> Big {
    let (d, tau2) = (z.len(), big(tau).square());
    let (mut fourth_power, mut exponent) = (big(1.0), big(0.0));
    for k in 0..d {
        let variance = x[d + k].square() + tau2.clone();
        fourth_power = fourth_power * (x[d + k].square() * 2.0 + tau2.clone())
            / (Big::pi() * 2.0)
            / variance.square();
        exponent = exponent - (x[k].clone() - z[k]).square() / variance / 2.0;
    }
    fourth_power.sqrt().sqrt() * exponent.exp()
}

impl Case {
    fn mean_over_rows(&self, term: impl Fn(&[f64]) -> Big) -> Big {
        sum(self
            .cells
            .chunks(self.d)
            .zip(&self.weights)
            .map(|(row, &w)| term(row) * w))
            / sum(exact(&self.weights).into_iter())
    }

    fn over_atoms(&self, term: impl Fn(&[Big]) -> Big) -> Big {
        sum(self
            .measure()
            .atoms()
            .map(|(omega, x)| term(&exact(x)) * omega))
    }

    pub fn exact_data_term(&self, x: &[Big]) -> Big {
        self.mean_over_rows(|row| feature(x, row, self.tau))
    }

    pub fn exact_first_variation(&self, x: &[Big]) -> Big {
        self.over_atoms(|atom| kernel(x, atom, self.tau)) - self.exact_data_term(x) + self.kappa
    }

    pub fn exact_norm_squared(&self) -> Big {
        let variance = big(self.tau).square();
        let peak = (0..self.d).fold(big(1.0), |peak, _| {
            peak / (Big::pi() * 2.0 * variance.clone()).sqrt()
        });
        let pair = |a: &[f64], b: &[f64]| {
            (-sum(a.iter().zip(b).map(|(&a, &b)| (big(a) - b).square())) / variance.clone() / 2.0)
                .exp()
        };
        peak * self.mean_over_rows(|a| self.mean_over_rows(|b| pair(a, b)))
    }

    pub fn exact_residual_squared(&self) -> Big {
        let own = self.over_atoms(|x| {
            self.over_atoms(|y| kernel(x, y, self.tau)) - self.exact_data_term(x) * 2.0
        });
        own + self.exact_norm_squared()
    }

    pub fn exact_objective(&self) -> Big {
        self.exact_residual_squared() / 2.0 + self.over_atoms(|_| big(self.kappa))
    }

    /// J', its gradient and its Hessian at `x`. Steps of 1e-20 τ leave errors near 1e-36.
    pub fn exact_jet(&self, x: &[f64]) -> Vec<Big> {
        let (m, h) = (x.len(), big(1e-20) * self.tau);
        let at = |steps: &[(usize, f64)]| {
            let mut moved = exact(x);
            steps
                .iter()
                .for_each(|&(i, sign)| moved[i] = moved[i].clone() + h.clone() * sign);
            self.exact_first_variation(&moved)
        };

        let mut jet = vec![at(&[])];
        jet.extend((0..m).map(|i| (at(&[(i, 1.0)]) - at(&[(i, -1.0)])) / h.clone() / 2.0));
        for (i, j) in (0..m).flat_map(|i| (0..m).map(move |j| (i, j))) {
            let corners = [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)].into_iter();
            let mixed =
                || sum(corners.map(|(a, b)| at(&[(i, a), (j, b)]) * (a * b))) / h.square() / 4.0;
            jet.push(if j < i {
                jet[1 + m + j * m + i].clone()
            } else {
                mixed()
            });
        }
        jet
    }
}
