//! Random starts, by Arthur and Vassilvitskii's k-means++.

use crate::error::Result;
use crate::fit::columns::Column;
use crate::fit::subsample::subsample;
use crate::likelihood::{Components, Table};
use crate::numeric::random::Random;
use crate::numeric::square;
use crate::numeric::workspace::{filled, zeros};
use alloc::vec::Vec;

/// A component starts with this share of each column's spread. Being narrow and all alike, the
/// components share out the rows in the first step much as k-means would.
const START_WIDTH: f64 = 0.3;
/// A row's squared distance, in spreads, is capped at this for each column. Otherwise outliers would
/// get every centre.
const FARTHEST: f64 = 25.0;

/// The centres are drawn from about this many rows each. Every centre costs a pass over those.
const ROWS_PER_CENTRE: usize = 16;
/// But from no fewer rows than this.
const LEAST_ROWS: usize = 4096;

/// `count` components at rows of `table`, each drawn with odds of its weight times its squared
/// distance from those before it.
pub(super) fn spread_out(
    table: &Table,
    columns: &[Column],
    count: usize,
    random: &mut Random,
) -> Result<Components> {
    let mut components = Components::empty(table.d);
    let picks = subsample(
        &table.rows(),
        (ROWS_PER_CENTRE * count).max(LEAST_ROWS),
        |_| false,
        random,
    )?;
    let table = &table.select(&picks)?;
    let mut nearest = filled(table.len(), FARTHEST * table.d as f64)?;
    let mut distances = zeros(table.len())?;

    for _ in 0..count {
        // A cell that is missing is taken at its column's centre, and adds no distance.
        let row = draw(&table.weights, &nearest, random);
        let cells = (0..table.d).map(|k| table.column(k)[row]);
        let mean: Vec<f64> = cells
            .map(|cell| if cell.is_nan() { 0.0 } else { cell })
            .collect();

        distances.fill(0.0);
        for (k, column) in columns.iter().enumerate() {
            let inverse = 1.0 / column.spread;
            for (distance, cell) in distances.iter_mut().zip(table.column(k)) {
                *distance += square((cell - mean[k]) * inverse).max(0.0);
            }
        }
        for (nearest, &distance) in nearest.iter_mut().zip(&distances) {
            *nearest = nearest.min(distance);
        }

        components.weights.push(1.0 / count as f64);
        components.points.extend(mean);
        components
            .points
            .extend(columns.iter().map(|column| START_WIDTH * column.spread));
    }
    Ok(components)
}

/// A row, with odds of its weight times its distance.
fn draw(weights: &[f64], distances: &[f64], random: &mut Random) -> usize {
    let odds = || {
        weights
            .iter()
            .zip(distances)
            .map(|(weight, distance)| weight * distance)
    };
    let mut left = random.uniform() * odds().sum::<f64>();
    for (row, odds) in odds().enumerate() {
        left -= odds;
        if left < 0.0 {
            return row;
        }
    }
    weights.len() - 1
}
