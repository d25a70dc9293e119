//! What a checker needs in order to verify a proof without trusting it. docs/evidence.md has the format.

use super::dual::{GUESS_UNIT, Witness};
use super::ledger::Source;
use super::node::{Cut, Parameter};
use super::rows::RowSet;
use super::tree::Step;
use crate::bound::priced::corners;
use crate::error::Result;
use crate::likelihood::Pick;
use crate::numeric::workspace::collected;
use crate::observation::rows::Rows;
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::vec::Vec;

/// More rows are proved on coarser ones, which evidence does not cover, and would take a checker hours.
const MOST_ROWS: usize = 20_000;
/// The guesses of all the planes. A file of this many has some 100 MB.
const MOST_GUESSES: usize = 10_000_000;

/// The planes and trees behind a [`Proof`](crate::Proof), for a checker that shares no code with this
/// library. [`ProveSettings::evidence`](crate::ProveSettings::evidence) asks for it.
#[derive(Clone, Debug, PartialEq)]
pub struct Evidence {
    pub(crate) table: TableFacts,
    pub(crate) claim: Claim,
    pub(crate) planes: Vec<PlaneRecord>,
    /// Places in `planes`.
    pub(crate) lines: Vec<usize>,
    pub(crate) trees: Vec<TreeRecord>,
}

/// How a checker finds the rows that count.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TableFacts {
    pub rows: usize,
    pub total_weight: f64,
    pub weight_scale: f64,
    pub has_missing: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Claim {
    pub min_std_devs: Vec<f64>,
    pub same_count: bool,
    /// The model's.
    pub bic: f64,
    /// Of the mixtures that the model was judged against.
    pub least_bic: f64,
    pub bic_gap: f64,
    /// From this count on, one line bounds them all.
    pub tail: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PlaneRecord {
    /// For each row that counts, in the table's order and in units of [`GUESS_UNIT`].
    pub guess: Vec<i64>,
    pub gains: Vec<Option<f64>>,
    pub excess: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TreeRecord {
    pub count: usize,
    /// Depth first.
    pub nodes: Vec<NodeRecord>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NodeRecord {
    Leaf {
        plane: usize,
    },
    /// Coordinate 2k is the mean of axis k, and 2k + 1 its standard deviation.
    Cut {
        cell: usize,
        coordinate: usize,
        at: f64,
    },
}

impl Evidence {
    /// Whether the proof for a table of this size can have evidence: up to 20,000 rows of positive
    /// weight and 5 columns. Its trees may still grow too large.
    pub fn fits(rows: usize, columns: usize) -> bool {
        rows <= MOST_ROWS && columns <= corners::MAX_AXES
    }

    /// The planes that evidence has room for, on a table of this many `rows`.
    pub(super) fn most_planes(rows: usize) -> usize {
        MOST_GUESSES / rows
    }

    /// From the `sources` of the bounds that the `claim` needs. `exact` holds the distinct `rows`.
    /// `None` if it would be too large.
    pub(super) fn new(
        rows: &Rows,
        exact: &RowSet,
        claim: Claim,
        sources: &[Source],
    ) -> Result<Option<Self>> {
        let mut planes = Planes::default();
        let mut lines = Vec::new();
        let mut trees = Vec::new();
        for source in sources {
            match *source {
                Source::Line(line) => match line.witness() {
                    Some(witness) => lines.push(planes.number(witness)),
                    None => return Ok(None),
                },
                Source::Tree { count, tree } => match &tree.steps {
                    Some(steps) => trees.push(TreeRecord {
                        count,
                        nodes: steps.iter().map(|step| planes.record(step)).collect(),
                    }),
                    None => return Ok(None),
                },
            }
        }

        let picks = Pick::all(rows)?;
        if planes.in_order.len() > Self::most_planes(picks.len()) {
            return Ok(None);
        }
        let place = |pick: &Pick| exact.place_of(|k| rows.data.get(pick.row, k));
        let places = collected(picks.iter().map(place))?;
        let records = planes
            .in_order
            .iter()
            .map(|witness| record(witness, &places));

        Ok(Some(Self {
            table: TableFacts {
                rows: picks.len(),
                total_weight: exact.total(),
                weight_scale: rows.weight_scale,
                has_missing: exact.has_missing(),
            },
            claim,
            planes: records.collect::<Result<_>>()?,
            lines,
            trees,
        }))
    }
}

/// A plane's numbers, for rows that have these `places` among the distinct ones.
fn record(witness: &Witness, places: &[usize]) -> Result<PlaneRecord> {
    let guess = witness.dual.guess();
    Ok(PlaneRecord {
        guess: collected(
            places
                .iter()
                .map(|&place| (guess[place] / GUESS_UNIT) as i64),
        )?,
        gains: witness.dual.gains().into(),
        excess: witness.excess,
    })
}

/// The planes that are used, each with one number however many nodes it closes.
#[derive(Default)]
struct Planes<'a> {
    in_order: Vec<&'a Witness>,
    numbers: BTreeMap<*const Witness, usize>,
}

impl<'a> Planes<'a> {
    fn number(&mut self, witness: &'a Rc<Witness>) -> usize {
        *self.numbers.entry(Rc::as_ptr(witness)).or_insert_with(|| {
            self.in_order.push(witness);
            self.in_order.len() - 1
        })
    }

    fn record(&mut self, step: &'a Step) -> NodeRecord {
        match *step {
            Step::Leaf(ref witness) => NodeRecord::Leaf {
                plane: self.number(witness),
            },
            Step::Cut(Cut {
                cell,
                axis,
                parameter,
                at,
            }) => NodeRecord::Cut {
                cell,
                coordinate: 2 * axis + usize::from(parameter == Parameter::StdDev),
                at,
            },
        }
    }
}
