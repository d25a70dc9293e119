//! The pipeline with another start, for the benchmark that measures what the BLASSO's adds.

use super::input::Input;
use super::prepare::Prepared;
use super::search::{Criterion, Search};
use super::start::{Path, Start};
use super::{Fit, FitSettings, refined_fit};
use crate::control::Control;
use crate::error::Result;
use crate::likelihood::Components;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Random;
use crate::threads::Crew;
use alloc::vec;
use alloc::vec::Vec;

/// The standard deviation that each component starts with, in scaled units.
const START_WIDTH: f64 = 0.25;

/// `fit`, with the BLASSO's path replaced by the means that `start` chooses. It gets the scaled
/// rows, column by column, and their weights.
pub fn fit_from(
    data: Matrix,
    settings: &FitSettings,
    start: impl FnOnce(&[f64], &[f64]) -> Vec<Vec<f64>>,
) -> Result<Fit> {
    let mut control = Control::new();
    let mut random = Random::new(settings.seed);
    let input = Input::new(data, None, settings)?;
    let prepared = Prepared::new(
        input.weighed(settings)?,
        settings,
        Crew::solo(),
        &mut random,
    )?;
    let table = &prepared.table;

    let mut components = Components::empty(table.d);
    for mean in start(&table.cells, &table.weights) {
        components.push(1.0, &[mean, vec![START_WIDTH; table.d]].concat());
    }
    components.rescale(1.0);

    let criterion = Criterion::new(&prepared, table)?;
    let state = Search::new(&prepared, table, &criterion, &mut control).prune(components)?;
    let start = Start {
        components: state.components,
        path: Path::default(),
    };
    refined_fit(&prepared, start, &mut random, &mut control)
}
