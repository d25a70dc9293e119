//! Whole sweeps against the excess from its definition, at many points.

use super::walk::Walk;
use super::{Aim, Ending, Sweep};
use crate::bound::outline::{Site, Span};
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::observation::rows::Rows;
use crate::proof::dual::Dual;
use crate::proof::node::{Cells, Cut, Parameter, children};
use crate::proof::rows::RowSet;
use crate::threads::Crew;
use core::f64::consts::{LN_2, TAU};
use std::vec;
use std::vec::Vec;

const DOMAIN: Span = Span {
    means: [-6.0, 6.0],
    std_devs: [0.5, 3.0],
};

struct Problem {
    rows: RowSet,
    cells: Cells,
    dual: Dual,
}

impl Problem {
    /// Even rows under an even guess, so that the excess has many peaks of about one height. The domain
    /// is cut in two cells of different gains.
    fn draw(d: usize, rows: usize, random: &mut Random) -> Self {
        let mut cells: Vec<f64> = (0..rows * d).map(|_| 6.0 * random.signed()).collect();
        if d > 1 {
            cells[1] = f64::NAN;
        }
        let data = Matrix::with_missing(&cells, rows, d, d, 1).unwrap();
        let rows = RowSet::exact(&Rows::new(data, None)).unwrap();

        let cut = Cut {
            cell: 0,
            axis: 0,
            parameter: Parameter::Mean,
            at: random.signed(),
        };
        let gains = [random.uniform(), random.uniform()].map(Some);
        let known = |row: usize| {
            (0..d)
                .filter(|&k| !rows.column(k).values[row].is_nan())
                .count()
        };
        let guess: Vec<f64> = (0..rows.len())
            .map(|row| -3.5 * known(row) as f64)
            .collect();
        let dual = Dual::new(&guess, gains.into_iter()).unwrap();
        let cells = children(&Cells::of_one(vec![DOMAIN; d]), &vec![1], cut).cells;
        Self { rows, cells, dual }
    }

    /// With the cap found by bisection.
    fn excess(&self, cell: usize, sites: &[Site]) -> f64 {
        let log_ratio = |row: usize| {
            let term = |(k, site): (usize, &Site)| {
                let z = (self.rows.column(k).values[row] - site.mean) / site.std_dev;
                Some(-0.5 * (z * z + TAU.ln()) - site.std_dev.ln()).filter(|term| !term.is_nan())
            };
            sites.iter().enumerate().filter_map(term).sum::<f64>() - LN_2 * self.dual.guess()[row]
        };
        let logs: Vec<f64> = (0..self.rows.distinct).map(log_ratio).collect();

        let [mut low, mut high] = [-50.0, 50.0];
        for _ in 0..50 {
            let cap: f64 = 0.5 * (low + high);
            let spent: f64 = logs.iter().map(|log| (log - cap).max(0.0)).sum();
            *(if Some(spent) > self.dual.gains()[cell] {
                &mut low
            } else {
                &mut high
            }) = cap;
        }
        (logs.iter().map(|log| log.min(low).exp()).sum::<f64>() / logs.len() as f64).ln()
    }

    /// The highest excess that a random search with ever shorter steps finds.
    fn highest(&self, random: &mut Random) -> f64 {
        let mut highest = f64::MIN;
        for start in 0..24 {
            let spans = self.cells.spans(start % 2);
            let mut best = (
                f64::MIN,
                spans.iter().map(|span| span.middle()).collect::<Vec<_>>(),
            );
            for step in 0..150 {
                let reach = 6.0 * 0.95f64.powi(step);
                let moved = |(site, span): (&Site, &Span)| {
                    span.nearest(Site {
                        mean: site.mean + reach * random.signed(),
                        std_dev: site.std_dev * (0.5 * reach * random.signed()).exp(),
                    })
                };
                let sites: Vec<Site> = best.1.iter().zip(spans).map(moved).collect();
                let excess = self.excess(start % 2, &sites);
                if excess > best.0 {
                    best = (excess, sites);
                }
            }
            highest = highest.max(best.0);
        }
        highest
    }

    fn sweep(&self, excess: f64) -> Ending {
        self.sweep_up_to(excess, excess - 1e-6)
    }

    fn sweep_up_to(&self, excess: f64, violating_excess: f64) -> Ending {
        let aim = Aim {
            excess,
            violating_excess,
            waste: 1e-9,
            cutoff: -20.0,
        };
        let mut sweep = Sweep::new(&self.rows, &self.cells, &self.dual, aim).unwrap();
        loop {
            if let Some(ending) = sweep.advance(2000, Crew::solo()).unwrap() {
                return ending;
            }
        }
    }
}

#[test]
fn a_box_that_cannot_be_halved_closes_with_its_own_excess() {
    let mut problem = Problem::draw(1, 20, &mut Random::new(2));
    let site = DOMAIN.middle();
    problem.cells = Cells::of_one(vec![Span {
        means: [site.mean; 2],
        std_devs: [site.std_dev; 2],
    }]);

    let exact = problem.excess(0, &[site]);
    let Ending::Covered { excess } = problem.sweep_up_to(exact - 1.0, f64::INFINITY) else {
        panic!("a closed box is covered");
    };
    assert!((exact..exact + 1e-5).contains(&excess));
}

#[test]
fn a_sweep_covers_its_cells_exactly_when_its_aim_is_above_every_excess() {
    let mut random = Random::new(1);
    for (d, rows) in [
        (1, 20),
        (1, 20),
        (1, 150),
        (1, 150),
        (2, 25),
        (2, 25),
        (3, 12),
    ] {
        let problem = Problem::draw(d, rows, &mut random);
        let mut highest = problem.highest(&mut random);
        assert!(matches!(problem.sweep(highest - 1e-4), Ending::Violated(_)));

        // The random search may have missed a peak, which the sweep must then show.
        loop {
            match problem.sweep(highest + 1e-3) {
                Ending::Covered { excess } => break assert!(excess >= highest),
                Ending::Violated(violations) => {
                    let excess = problem.excess(violations[0].cell, &violations[0].sites);
                    assert!(excess > highest);
                    highest = excess;
                }
            }
        }
    }
}

#[test]
fn every_corner_that_a_box_inherits_bounds_the_excess_there() {
    let mut random = Random::new(3);
    let problem = Problem::draw(2, 12, &mut random);
    let aim = Aim {
        excess: problem.highest(&mut random) + 1e-3,
        violating_excess: f64::INFINITY,
        waste: 1e-9,
        cutoff: -20.0,
    };
    let mut sweep = Sweep::new(&problem.rows, &problem.cells, &problem.dual, aim).unwrap();

    let mut checked = 0;
    while checked < 5000 && sweep.advance(1000, Crew::solo()).unwrap().is_none() {
        for (cell, sites, bound) in sweep.walks.iter().flat_map(Walk::known_corners) {
            assert!(bound >= problem.excess(cell, &sites));
            checked += 1;
        }
    }
    assert!(checked > 500);
}
