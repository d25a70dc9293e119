//! Where a search for a new particle starts.

use super::particles::{Particles, shift_point};
use super::settings::Mode;
use crate::numeric::random::{Random, index_at};
use crate::problem::Problem;

/// The kinds of start. Each finds minima of J' that the others miss.
#[derive(Clone, Copy)]
enum Start {
    /// A data row that the measure explains poorly.
    UnexplainedRow,
    AnyRow,
    Anywhere,
    BesideParticle,
}

impl Start {
    /// A uniform number picks the first kind whose threshold it exceeds, and else `UnexplainedRow`.
    /// So these have the chances 0.3, 0.1 and 0.3, and leave it 0.3.
    const THRESHOLDS: [(Self, f64); 3] = [
        (Self::BesideParticle, 0.7),
        (Self::Anywhere, 0.6),
        (Self::AnyRow, 0.3),
    ];

    fn draw(random: &mut Random) -> Self {
        let drawn = random.uniform();
        for (start, threshold) in Self::THRESHOLDS {
            if drawn > threshold {
                return start;
            }
        }
        Self::UnexplainedRow
    }
}

/// The rows drawn to find a poorly explained one. Each costs a kernel value for each particle, and
/// more of them favour outliers.
const ROWS_COMPARED: usize = 3;

/// The chance that a start at an unexplained row takes its widths from a particle.
const BORROWED_WIDTHS_CHANCE: f64 = 0.5;

/// The most that a start beside a particle differs from it on each coordinate of its local frame.
/// A near one slides back into the particle, and a far one is as good as any other point.
const NEIGHBOUR_REACH: Uniform = Uniform {
    low: 0.3,
    span: 1.2,
};

/// How far a random coordinate reaches from the middle of its range, as a fraction of the range.
/// It is more than a half, so that some starts land on the boundary, where minima of J' can lie.
const COORDINATE_REACH: f64 = 0.55;

/// The width of a start at a row, as a fraction of the range of ln u. A sixth of the draws are
/// negative, and give u_min.
const WIDTH_LEVEL: Uniform = Uniform {
    low: -0.2,
    span: 1.2,
};

/// The same in rough mode, which spends its few starts on middling widths.
const ROUGH_WIDTH_LEVEL: Uniform = Uniform {
    low: 0.2,
    span: 0.4,
};

/// The uniform distribution from `low` to `low + span`.
struct Uniform {
    low: f64,
    span: f64,
}

impl Uniform {
    fn draw(&self, random: &mut Random) -> f64 {
        self.low + self.span * random.uniform()
    }
}

/// What starts are drawn from.
pub(super) struct Starts<'a> {
    pub problem: &'a Problem<'a>,
    pub particles: &'a Particles<'a>,
    pub mode: Mode,
    pub random: &'a mut Random,
}

impl<'a> Starts<'a> {
    /// Writes a start to `x`. `scratch` holds a point.
    pub(super) fn draw(&mut self, x: &mut [f64], scratch: &mut [f64]) {
        let scratch = &mut scratch[..x.len()];
        let start = match self.mode {
            Mode::Accurate => Start::draw(self.random),
            Mode::Rough => Start::UnexplainedRow,
        };

        let particle = self.random_particle();
        match (start, particle) {
            (Start::BesideParticle, Some(particle)) => self.beside(particle, x, scratch),
            (Start::BesideParticle, None) | (Start::Anywhere, _) => self.anywhere(x),
            (Start::AnyRow, _) => {
                self.with_one_width_level(x);
                self.move_to_least_explained_row(1, x, scratch);
            }
            (Start::UnexplainedRow, _) => {
                self.with_one_width_level(x);
                self.perhaps_borrow_widths(particle, x);
                self.move_to_least_explained_row(ROWS_COMPARED, x, scratch);
            }
        }
    }

    fn random_particle(&mut self) -> Option<&'a [f64]> {
        let count = self.particles.len();
        if count == 0 {
            return None;
        }

        Some(self.particles.point(index_at(self.random.uniform(), count)))
    }

    /// Writes a point in a random direction from `particle`.
    fn beside(&mut self, particle: &[f64], x: &mut [f64], direction: &mut [f64]) {
        direction.fill_with(|| self.random.signed());
        let reach = NEIGHBOUR_REACH.draw(self.random);
        shift_point(self.problem, particle, reach, direction, x);
    }

    /// Writes a point whose means and widths are all random.
    fn anywhere(&mut self, x: &mut [f64]) {
        self.with_one_width_level(x);

        // Each axis then gets a width of its own.
        for (i, u) in x.iter_mut().enumerate().skip(self.problem.dimension()) {
            *u = self.random_coordinate(i);
        }
    }

    /// Writes a point with random means, and with widths at one random level of their ranges.
    fn with_one_width_level(&mut self, x: &mut [f64]) {
        let d = self.problem.dimension();
        let level = match self.mode {
            Mode::Accurate => WIDTH_LEVEL.draw(self.random),
            Mode::Rough => ROUGH_WIDTH_LEVEL.draw(self.random),
        };

        let (means, widths) = x.split_at_mut(d);
        for (k, (t, u)) in means.iter_mut().zip(widths).enumerate() {
            *t = self.random_coordinate(k);
            *u = self.problem.domain.interpolate(d + k, level);
        }
    }

    fn random_coordinate(&mut self, i: usize) -> f64 {
        let fraction = 0.5 + COORDINATE_REACH * self.random.signed();
        self.problem.domain.interpolate(i, fraction)
    }

    fn perhaps_borrow_widths(&mut self, particle: Option<&[f64]>, x: &mut [f64]) {
        if let Some(particle) = particle
            && self.random.uniform() < BORROWED_WIDTHS_CHANCE
        {
            let d = self.problem.dimension();
            x[d..].copy_from_slice(&particle[d..]);
        }
    }

    /// Moves the means of `x` to whichever of some random `rows` overlaps the particles least. They
    /// stay where they are if the observation suggests no rows.
    fn move_to_least_explained_row(&mut self, rows: usize, x: &mut [f64], candidate: &mut [f64]) {
        let problem = self.problem;
        let mut least_overlap = f64::INFINITY;
        candidate.copy_from_slice(x);

        for _ in 0..rows {
            let means = &mut candidate[..problem.dimension()];
            if !problem
                .observation
                .suggest_mean(self.random.uniform(), means)
            {
                break;
            }
            problem.domain.clamp(candidate);

            let overlap = self.particles.overlap(candidate, 0, problem.tau);
            if overlap < least_overlap {
                least_overlap = overlap;
                x.copy_from_slice(candidate);
            }
        }
    }
}
