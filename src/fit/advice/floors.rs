//! Components that are as narrow or as small as they can be.

use crate::fit::prepare::Prepared;
use crate::fit::warnings::{Cause, Place, Warning};
use crate::likelihood::{Components, Floors};
use crate::mixture::Mixture;
use alloc::vec::Vec;

/// A standard deviation within this factor of its floor is held there, rounding apart.
const AT_FLOOR: f64 = 1.0 + 1e-9;
/// A component with less weight of rows than this has two rows at most.
const FEW_ROWS: f64 = 2.5;
/// A component at its floor is a spike on one value if that is below this share of the column's
/// spread. Otherwise the column is just coarse.
const SPIKE_WIDTH: f64 = 0.02;
/// A spike is on a value if its mean is within this many floors of it.
const ON_A_VALUE: f64 = 0.5;

/// A warning for each column that is constant, or in which a floor holds a component.
pub(super) fn held_components(
    prepared: &Prepared,
    mixture: &Mixture,
    floors: &Floors,
) -> Vec<Warning> {
    let components = &mixture.components;
    let mut warnings = Vec::new();

    for (k, name) in mixture.columns().iter().enumerate() {
        let place = match mixture.learned_axes() {
            Some(_) => Place::Axis(k),
            None => Place::Column(name.clone()),
        };
        let floor_of = |j: usize| floors.at(k, components.mean(j)[k]);
        let held: Vec<usize> = (0..components.len())
            .filter(|&j| components.std_devs(j)[k] <= floor_of(j) * AT_FLOOR)
            .collect();

        if prepared.extents[k].is_constant() {
            warnings.push(Warning::ConstantColumn {
                column: name.clone(),
                floor: components.std_devs(0)[k],
            });
        } else if let Some(&first) = held.first() {
            let cause = match place {
                Place::Axis(_) => Cause::Collinearity,
                Place::Column(_) => cause(prepared, components, k, &held),
            };
            warnings.push(Warning::AtFloor {
                place,
                floor: floor_of(first),
                components: held,
                cause,
            });
        }
    }
    warnings
}

/// The likeliest reason why the `held` components are at their floor in column k.
fn cause(prepared: &Prepared, components: &Components, k: usize, held: &[usize]) -> Cause {
    if prepared.settings.min_std_devs.is_some() {
        return Cause::GivenFloor;
    }
    let Some(column) = prepared.columns.iter().find(|column| column.index == k) else {
        return Cause::Ties;
    };

    let has_spike_on = |value: f64| {
        held.iter().any(|&j| {
            let sigma = components.std_devs(j)[k];
            sigma < SPIKE_WIDTH * column.scale * column.spread
                && (components.mean(j)[k] - value).abs() < ON_A_VALUE * sigma
                && components.weights[j] * prepared.total_weight >= FEW_ROWS
        })
    };

    let extent = prepared.extents[k];
    if has_spike_on(0.0) {
        Cause::Zeros
    } else if let Some(limit) = [extent.low, extent.high]
        .into_iter()
        .find(|&end| has_spike_on(end))
    {
        Cause::Limit(limit)
    } else {
        Cause::Ties
    }
}

pub(super) fn tiny_components(prepared: &Prepared, mixture: &Mixture) -> Option<Warning> {
    let is_tiny = |&j: &usize| mixture.weights()[j] * prepared.total_weight < FEW_ROWS;
    let components: Vec<usize> = (0..mixture.components()).filter(is_tiny).collect();
    (mixture.components() > 1 && !components.is_empty()).then_some(Warning::FewRows { components })
}
