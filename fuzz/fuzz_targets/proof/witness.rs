//! Mixtures to hold a bound against, with a likelihood and an EM that share no code with the library.

use arbitrary::{Result, Unstructured};
use cpgd::Mixture;
use cpgd_fuzz::{Table, magnitude, number, several};
use std::f64::consts::TAU;

/// Some 90 roundings, relative to the magnitudes of a sum's terms. No term here passes through half
/// as many.
const ROUNDING: f64 = 1e-14;
/// A squared distance that overflowed is at least this.
const OVERFLOWED: f64 = 1e300;
/// The steps of EM that a witness may take. A few rows need no more to come close to a maximum.
const MOST_STEPS: usize = 40;

/// A true value lies between these.
#[derive(Clone, Copy, Debug)]
pub struct Enclosure {
    pub lower: f64,
    pub upper: f64,
}

/// The rows of positive weight, each with that weight.
pub struct Rows<'a>(Vec<(&'a [f64], f64)>);

impl<'a> Rows<'a> {
    pub fn as_given(table: &'a Table) -> Self {
        let mut rows = Vec::new();
        for (i, row) in table.cells.chunks(table.columns).enumerate() {
            let weight = table.weights.as_ref().map_or(1.0, |weights| weights[i]);
            if weight > 0.0 {
                rows.push((row, weight));
            }
        }
        Self(rows)
    }

    /// As a fit and a proof count them: weights that average less than 1 are scaled up.
    pub fn as_copies(table: &'a Table) -> Self {
        let mut rows = Self::as_given(table);
        let scale = (rows.0.len() as f64 / rows.total()).max(1.0);
        for (_, weight) in &mut rows.0 {
            *weight *= scale;
        }
        rows
    }

    fn total(&self) -> f64 {
        self.0.iter().map(|(_, weight)| weight).sum()
    }
}

/// A box of points (t₁…t_d, u₁…u_d).
#[derive(Debug)]
pub struct Cell {
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Cell {
    /// Every Gaussian whose standard deviations are at least `floors`.
    pub fn above(floors: &[f64]) -> Self {
        Self {
            lower: [&vec![f64::MIN; floors.len()], floors].concat(),
            upper: vec![f64::MAX; 2 * floors.len()],
        }
    }

    /// The box between two points, which may have no width.
    pub fn draw(input: &mut Unstructured, table: &Table) -> Result<Self> {
        let first = draw_point(input, table)?;
        let second = draw_point(input, table)?;

        let pairs = || first.iter().zip(&second);
        Ok(Self {
            lower: pairs().map(|(a, &b)| a.min(b)).collect(),
            upper: pairs().map(|(a, &b)| a.max(b)).collect(),
        })
    }

    pub fn corners(&self) -> Vec<f64> {
        [&self.lower[..], &self.upper].concat()
    }

    /// The nearest value that coordinate `i` may have. A NaN becomes the least.
    fn nearest(&self, i: usize, value: f64) -> f64 {
        value.max(self.lower[i]).min(self.upper[i])
    }

    fn project(&self, point: &mut [f64]) {
        for (i, value) in point.iter_mut().enumerate() {
            *value = self.nearest(i, *value);
        }
    }
}

/// A point on the table's scale, whose means are often those of a row.
fn draw_point(input: &mut Unstructured, table: &Table) -> Result<Vec<f64>> {
    let d = table.columns;
    let mut point = if input.arbitrary()? {
        several(d, |_| Ok(table.offset + table.scale * number(input)?))?
    } else {
        let row = input.choose_index(table.cells.len() / d)?;
        table.cells[row * d..][..d].to_vec()
    };
    point.extend(several(d, |_| Ok(table.scale * magnitude(input, 135)?))?);
    Ok(point)
}

/// A mixture, whose weights count as divided by their sum.
#[derive(Clone, Debug, PartialEq)]
pub struct Witness {
    weights: Vec<f64>,
    points: Vec<Vec<f64>>,
}

impl From<&Mixture> for Witness {
    fn from(mixture: &Mixture) -> Self {
        let components = mixture.means().zip(mixture.std_devs());
        Self {
            weights: mixture.weights().to_vec(),
            points: components.map(|(t, u)| [t, u].concat()).collect(),
        }
    }
}

impl Witness {
    /// A mixture with one component in each of `homes`, after any number of steps towards a maximum.
    pub fn draw(
        input: &mut Unstructured,
        table: &Table,
        rows: &Rows,
        homes: &[&Cell],
    ) -> Result<Self> {
        let mut witness = Self {
            weights: several(homes.len(), |_| magnitude(input, 100))?,
            points: several(homes.len(), |_| draw_point(input, table))?,
        };
        for (point, home) in witness.points.iter_mut().zip(homes) {
            home.project(point);
        }

        for _ in input.int_in_range(0..=MOST_STEPS)?..MOST_STEPS {
            witness.climb(rows, homes);
        }
        Ok(witness)
    }

    pub fn moved_into(&self, cell: &Cell) -> Self {
        let mut moved = self.clone();
        for point in &mut moved.points {
            cell.project(point);
        }
        moved
    }

    pub fn to_mixture(&self) -> cpgd::Result<Mixture> {
        let d = self.dimension();
        let total: f64 = self.weights.iter().sum();
        let weights: Vec<f64> = self.weights.iter().map(|weight| weight / total).collect();

        let (means, std_devs): (Vec<_>, Vec<_>) =
            self.points.iter().map(|point| point.split_at(d)).unzip();
        Mixture::new(d, &weights, &means.concat(), &std_devs.concat())
    }

    pub fn count(&self) -> usize {
        self.weights.len()
    }

    fn dimension(&self) -> usize {
        self.points[0].len() / 2
    }

    /// About the log-density of every row of the table, whatever its weight.
    pub fn log_densities(&self, table: &Table) -> Vec<f64> {
        let rows = table.cells.chunks(table.columns);
        rows.map(|row| self.log_density(row).upper).collect()
    }

    pub fn log_likelihood(&self, rows: &Rows) -> Enclosure {
        let mut sum = Enclosure {
            lower: 0.0,
            upper: 0.0,
        };
        for &(row, weight) in &rows.0 {
            let level = self.log_density(row);
            sum.lower += weight * level.lower;
            sum.upper += weight * level.upper;
        }
        sum
    }

    /// The BIC, with the price of `count` components.
    pub fn bic(&self, count: usize, rows: &Rows) -> Enclosure {
        let parameters = (count * (2 * self.dimension() + 1) - 1) as f64;
        let price = parameters * rows.total().ln();
        let error = ROUNDING * (parameters + price);

        let log_likelihood = self.log_likelihood(rows);
        Enclosure {
            lower: price - error - 2.0 * log_likelihood.upper,
            upper: price + error - 2.0 * log_likelihood.lower,
        }
    }

    fn log_density(&self, row: &[f64]) -> Enclosure {
        let terms = self.log_terms(row);
        Enclosure {
            lower: log_of_sum(terms.iter().map(|term| term.lower)),
            upper: log_of_sum(terms.iter().map(|term| term.upper)),
        }
    }

    /// The logarithm of each component's part of the density at `row`. The enclosures are wide enough
    /// for the sums that follow too.
    fn log_terms(&self, row: &[f64]) -> Vec<Enclosure> {
        let log_total = self.weights.iter().sum::<f64>().ln();

        let mut terms = Vec::new();
        for (weight, point) in self.weights.iter().zip(&self.points) {
            let (means, std_devs) = point.split_at(row.len());
            let mut peak = weight.ln() - log_total;
            let mut size = 1.0 + weight.ln().abs() + log_total.abs();
            let mut distance = 0.0;
            for ((cell, mean), std_dev) in row.iter().zip(means).zip(std_devs) {
                peak -= std_dev.ln() + 0.5 * TAU.ln();
                size += std_dev.ln().abs() + 1.0;
                distance += 0.5 * ((cell - mean) / std_dev).powi(2);
            }

            terms.push(Enclosure {
                lower: peak - ROUNDING * size - (1.0 + ROUNDING) * distance,
                upper: peak + ROUNDING * size - (1.0 - ROUNDING) * distance.min(OVERFLOWED),
            });
        }
        terms
    }

    /// One step of EM that keeps each component in its home. It need not be accurate, since any
    /// mixture is a witness.
    fn climb(&mut self, rows: &Rows, homes: &[&Cell]) {
        let mut shares = vec![Vec::new(); self.count()];
        for &(row, weight) in &rows.0 {
            let terms = self.log_terms(row);
            let level = log_of_sum(terms.iter().map(|term| term.upper));
            for (shares, term) in shares.iter_mut().zip(terms) {
                shares.push((row, weight * (term.upper - level).exp()));
            }
        }

        let d = self.dimension();
        for (j, shares) in shares.into_iter().map(Rows).enumerate() {
            let mass = shares.total();
            let weight = mass / rows.total();
            if !weight.is_normal() {
                continue;
            }

            self.weights[j] = weight;
            let point = &mut self.points[j];
            for k in 0..d {
                let moment = |about: f64, power: i32| -> f64 {
                    let term =
                        |&(row, share): &(&[f64], f64)| share / mass * (row[k] - about).powi(power);
                    shares.0.iter().map(term).sum()
                };
                point[k] = homes[j].nearest(k, point[k] + moment(point[k], 1));
                point[d + k] = homes[j].nearest(d + k, moment(point[k], 2).sqrt());
            }
        }
    }
}

/// ln Σ e^`logs`.
fn log_of_sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let top = logs.clone().fold(f64::MIN, f64::max);
    top + logs.map(|log| (log - top).exp()).sum::<f64>().ln()
}
