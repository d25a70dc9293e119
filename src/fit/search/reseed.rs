//! The quick search for many components: splits, and fresh starts from many equal components.
//!
//! Splits find a few clusters well. Under many, they leave wide components that give up one cluster a
//! round, or that cross each other so that no move of two or three gains. Narrow components of one
//! width settle on all the clusters at once, and those that are too many are soon removed.

use super::local::Search;
use super::seeding::spread_out;
use crate::error::Result;
use crate::likelihood::{Ascent, Components, Passes};
use crate::numeric::random::Random;
use crate::numeric::square;
use libm::sqrt;

/// Fewer components than this are found as soon by splits.
const LEAST_COMPONENTS: usize = 24;
/// Splits go on while a round adds this share of the components.
const FAST_GROWTH: f64 = 0.7;
/// If it adds less than this share, they have nearly all been found.
const SLOW_GROWTH: f64 = 0.2;
/// Unless they overlap this much: the chance that two labels drawn for one row differ.
const LEAST_OVERLAP: f64 = 0.1;
/// Each start has this many times the seeds of the last, and the first as many for each component.
/// More cover every cluster sooner, and take longer to prune.
const SEEDS_GROWTH: usize = 2;
/// The same where the last start shows that they were far too few, or shows nothing.
const SEEDS_LEAP: usize = 3;
/// And these besides, which matter where the components are few.
const SPARE_SEEDS: usize = 2;
/// The most seeds, over the cap on components.
const SEEDS_PER_CAP: f64 = 1.6;
/// The least rows for each seed.
const ROWS_PER_SEED: usize = 10;
/// The steps of EM in which the components keep one width and one weight.
const TIED_STEPS: usize = 6;
/// Another start follows one of which this share of the seeds was kept.
const MOSTLY_KEPT: f64 = 0.7;
/// At this share they were far too few.
const ALL_KEPT: f64 = 0.95;
/// Components that overlap this much may be a smooth cover of many small clusters, which no start
/// shows before it has about a seed for each.
const TANGLED: f64 = 0.25;
/// So up to this many cells, starts go on from a tangle even while they gain nothing.
const CELLS_TO_PERSIST: usize = 1 << 16;

/// Whether a larger table will follow, on which clusters that overlap can better be told apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sequel {
    MoreRows,
    None,
}

impl Search<'_, '_> {
    /// A rough mixture with about the number of components that the table supports.
    pub(super) fn explore(
        &mut self,
        mut state: Ascent,
        sequel: Sequel,
        random: &mut Random,
    ) -> Result<Ascent> {
        let mut growth = 0.0;
        while let Some(better) = self.split_quickly(&state)? {
            let count = better.components.len();
            let rise = count as f64 / state.components.len() as f64 - 1.0;
            state = better;
            if count >= LEAST_COMPONENTS && rise < FAST_GROWTH {
                growth = rise;
                break;
            }
        }

        let least_overlap = match sequel {
            Sequel::MoreRows => TANGLED,
            Sequel::None => LEAST_OVERLAP,
        };
        if growth >= SLOW_GROWTH || self.overlap(&state) >= least_overlap {
            state = self.reseed(state, random)?;
        }
        self.grow(state)
    }

    /// The best of `state` and of fresh starts from more and more seeds.
    fn reseed(&mut self, mut state: Ascent, random: &mut Random) -> Result<Ascent> {
        let for_cap = (SEEDS_PER_CAP * self.max_components as f64) as usize;
        let most_seeds = for_cap.min(self.table.len() / ROWS_PER_SEED);

        let mut seeds = state.components.len();
        let mut factor = SEEDS_GROWTH;
        while seeds < most_seeds && !self.is_hurried() && !self.is_stopped() {
            seeds = (factor * seeds + SPARE_SEEDS).min(most_seeds);
            let start = spread_out(self.table, self.criterion.columns, seeds, random)?;
            let start = self.tied(start)?;
            let fresh = self.prune(start)?;

            let share_kept = fresh.components.len() as f64 / seeds as f64;
            let is_better = self.improves(&fresh, &state);
            if is_better {
                state = fresh;
            }

            // Seeds that are too few for the clusters are mostly kept, or else leave a tangle.
            let may_be_a_tangle = self.overlap(&state) >= TANGLED
                && (is_better || self.table.cells.len() <= CELLS_TO_PERSIST);
            if share_kept < MOSTLY_KEPT && !may_be_a_tangle {
                break;
            }
            factor = if share_kept >= ALL_KEPT || !is_better {
                SEEDS_LEAP
            } else {
                SEEDS_GROWTH
            };
        }
        Ok(state)
    }

    /// The chance that two labels drawn for one row differ.
    fn overlap(&self, state: &Ascent) -> f64 {
        let agreeing: f64 = (0..state.components.len())
            .map(|j| state.moments.squares(j))
            .sum();
        let all: f64 = self
            .table
            .weights
            .iter()
            .map(|&weight| square(weight))
            .sum();
        1.0 - agreeing / all
    }

    /// Some steps of EM for equal weights, and the same standard deviations in all.
    fn tied(&mut self, mut components: Components) -> Result<Components> {
        // The seeds are as narrow as a row is near to one, so that the first step is that of k-means.
        let narrowing = libm::pow(components.len() as f64, -1.0 / components.d as f64);
        for j in 0..components.len() {
            components
                .std_devs_mut(j)
                .iter_mut()
                .for_each(|sigma| *sigma *= narrowing);
        }

        for _ in 0..TIED_STEPS {
            components.raise_to(&self.criterion.floors);
            let moments = self.data.moments(&components)?;
            for k in 0..components.d {
                let mut scatter = 0.0;
                for j in 0..components.len() {
                    let z = moments.standardised(j, k);
                    let sigma = components.std_devs(j)[k];
                    components.mean_mut(j)[k] += sigma * z.mean;
                    scatter += moments.count(j)
                        * square(sigma)
                        * (z.mean_square - square(z.mean)).max(0.0);
                }

                let sigma = sqrt(scatter / self.table.total());
                for j in 0..components.len() {
                    components.std_devs_mut(j)[k] = sigma;
                }
            }
        }
        Ok(components)
    }
}
