//! A node's relaxation: the best mixture on its cells, with any number of components.
//!
//! That is a concave problem in the weights of all the products of controls. It is solved by column
//! generation: find the products that the rows pull on hardest, add them, and step the weights. None
//! of this needs to be right. The solution only serves as the guess in [`Relaxation::prove`].

use super::blend::{Atom, Blend};
use super::buffer::{Buffer, Spares};
use super::cells::{Cell, CellMaker};
use super::kernels::{absolute_logs, relative_densities, scale_by};
use super::node::{Hint, Node};
use super::rows::RowSet;
use super::scope::Scope;
use crate::bound::jensen::Jensen;
use crate::bound::outline::Site;
use crate::bound::supremum::Choice;
use crate::error::Result;
use crate::likelihood::log_normaliser;
use crate::numeric::interval::Interval;
use crate::numeric::rounding::check_mode;
use crate::numeric::vectors::{TOGETHER, cross_dots, dots, multiply};
use alloc::vec::Vec;
use core::f64::consts::LN_2;

/// The most atoms in the mixture. A step costs their square times the rows.
const MAX_ATOMS: usize = 400;
/// The most densities of atoms that are held, which is 256 MB.
const MAX_COLUMNS_LEN: usize = 1 << 25;
/// Newton's model is trusted once no atom is pulled on by more than this many times the total weight.
const NEWTON_PULL: f64 = 3.0;
/// A bound is sought this share of the tolerance below what is asked, so that its last roundings do
/// not tip it over.
const MARGIN: f64 = 1e-3;

pub(super) struct Relaxation<'a> {
    scope: &'a Scope,
    /// The rows of the node in hand.
    pub rows: &'a RowSet,
    pub cells: Vec<Cell>,
    /// It comes after the cells, so that it is dropped after them and can keep their memory.
    maker: CellMaker<'a>,
    pub blend: Blend,
    /// Each row's largest ceiling, which the blend's densities are relative to.
    pub tops: Buffer,
    /// The log-likelihood of a density of 2^top at every row.
    pub top_log_likelihood: f64,
    /// For each cell in turn, each row's ceiling relative to its top.
    scales: Buffer,
    /// For each cell, the product that was last pulled on hardest.
    probes: Vec<Choice>,
    /// The axis that a climb begins with. It moves on each time.
    first_axis: usize,
    /// The products that would raise the likelihood.
    wanted: Vec<Atom>,
    /// The hardest pull on any product that was tried, over the total weight.
    hardest_pull: f64,
    /// At least the square of the floor over the node's least standard deviation, in one column.
    pub narrowness: f64,
    guess: Buffer,
    scratch: Buffer,
    sums: Vec<f64>,
    work: usize,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(scope: &'a Scope, spares: &'a mut Spares) -> Self {
        Self {
            scope,
            maker: CellMaker::new(scope, spares),
            rows: &scope.exact,
            cells: Vec::new(),
            blend: Blend::default(),
            tops: Buffer::default(),
            top_log_likelihood: 0.0,
            scales: Buffer::default(),
            probes: Vec::new(),
            first_axis: 0,
            wanted: Vec::new(),
            hardest_pull: f64::INFINITY,
            narrowness: 1.0,
            guess: Buffer::default(),
            scratch: Buffer::default(),
            sums: Vec::new(),
            work: 0,
        }
    }

    /// Roughly the multiplications so far. It measures time in a way that is the same in every run.
    pub(super) fn work(&self) -> usize {
        self.work + self.blend.work + 8 * self.maker.work
    }

    /// Takes up `node`, on the rows of its grade and from its hint.
    pub(super) fn load(&mut self, node: &Node) -> Result<()> {
        check_mode()?;
        self.rows = self.scope.rows(node.grade);
        self.cells.clear();
        for spans in node.cells() {
            self.cells.push(self.maker.cell(spans, node.grade)?);
        }

        let narrowest = node
            .cells()
            .map(|spans| spans[0].std_devs[0])
            .fold(f64::INFINITY, f64::min);
        self.narrowness = (Interval::from(self.scope.floors.least[0]) / narrowest)
            .square()
            .upper();

        self.scale_to_tops()?;
        self.follow_hint(node)
    }

    /// Makes every density relative to its row's largest ceiling, so that none underflows.
    fn scale_to_tops(&mut self) -> Result<()> {
        let rows = self.rows.len();
        self.tops.resize(rows)?;
        self.tops.copy_from_slice(&self.cells[0].ceilings);
        for cell in &self.cells[1..] {
            for (top, &ceiling) in self.tops.iter_mut().zip(cell.ceilings.iter()) {
                *top = if ceiling > *top { ceiling } else { *top };
            }
        }

        self.scales.resize(self.cells.len() * rows)?;
        for (cell, scales) in self.cells.iter().zip(self.scales.chunks_exact_mut(rows)) {
            scales.copy_from_slice(&cell.ceilings);
            relative_densities(scales, &self.tops);
        }

        let mut sum = [0.0];
        dots(&self.tops, self.rows.weights(), &mut sum);
        self.top_log_likelihood = LN_2 * sum[0] + self.rows.total() * log_normaliser(self.rows.d);

        let most_controls = self
            .cells
            .iter()
            .map(Cell::most_controls)
            .max()
            .unwrap_or(0);
        self.sums.resize(TOGETHER * most_controls, 0.0);
        self.guess.resize(rows)?;
        self.scratch.resize(Jensen::scratch_len(
            self.cells[0].axes.len(),
            most_controls,
            rows,
        ))
    }

    /// Starts from the products that are most like the Gaussians of the node's hint.
    fn follow_hint(&mut self, node: &Node) -> Result<()> {
        let Hint {
            cells,
            weights,
            sites,
        } = &node.hint;
        self.blend.reset(self.rows.len())?;
        self.probes.clear();
        self.probes.resize(node.len(), Choice::default());

        let mut inside = Vec::with_capacity(self.rows.d);
        for ((&cell, &weight), sites) in cells
            .iter()
            .zip(weights)
            .zip(sites.chunks_exact(self.rows.d))
        {
            inside.clear();
            inside.extend(
                node.cell(cell)
                    .iter()
                    .zip(sites)
                    .map(|(span, &site)| span.nearest(site)),
            );
            let choice = self.cells[cell].nearest(&inside);
            self.probes[cell] = choice;
            if self.has_room() {
                self.add(Atom { cell, choice }, weight)?;
            }
        }

        self.blend.evaluate(self.rows.weights());
        Ok(())
    }

    fn has_room(&self) -> bool {
        self.blend.atoms.len() < (MAX_COLUMNS_LEN / self.rows.len()).clamp(1, MAX_ATOMS)
    }

    fn add(&mut self, atom: Atom, weight: f64) -> Result<()> {
        let rows = self.rows.len();
        if let Some(column) = self.blend.add(atom, weight)? {
            column.copy_from_slice(&self.scales[atom.cell * rows..][..rows]);
            for (axis, &control) in self.cells[atom.cell].axes.iter().zip(&atom.choice) {
                scale_by(column, axis.envelope().control(control));
            }
        }
        Ok(())
    }

    /// The mixture in hand, as a hint for this node or its children.
    pub(super) fn hint(&self, node: &Node) -> Hint {
        let mut hint = Hint::default();
        for (atom, &weight) in self.blend.atoms.iter().zip(&self.blend.weights) {
            if weight > 0.0 {
                hint.cells.push(atom.cell);
                hint.weights.push(weight);
                hint.sites
                    .extend((0..self.rows.d).map(|k| self.site(node, atom, k)));
            }
        }
        hint
    }

    /// The Gaussian that an atom most resembles on axis k.
    pub(super) fn site(&self, node: &Node, atom: &Atom, k: usize) -> Site {
        match self.cells[atom.cell].axes.get(k) {
            Some(axis) => axis.sites[atom.choice[k]],
            None => node.cell(atom.cell)[k].middle(),
        }
    }

    /// The log-likelihood of the mixture in hand, on these rows. The relaxation's is no lower.
    pub(super) fn attained(&self) -> f64 {
        self.top_log_likelihood + self.blend.log_likelihood
    }

    /// The allowance of the rows, for mixtures on the node's cells.
    pub(super) fn allowance(&self) -> f64 {
        (self.rows.allowance * self.narrowness).next_up()
    }

    /// Looks near the atoms for products that would raise the likelihood. Returns about how much
    /// more than is [`attained`](Self::attained) a bound from this mixture would be.
    pub(super) fn look_around(&mut self) -> f64 {
        self.wanted.clear();
        self.hardest_pull = 1.0;
        for cell in 0..self.cells.len() {
            if self.cells[cell].axes.len() == 1 {
                self.scan_line(cell);
            } else {
                self.climb_from_atoms(cell);
            }
        }
        self.rows.total() * libm::log(self.hardest_pull)
    }

    /// With one axis, every control is tried, and each local maximum is wanted.
    fn scan_line(&mut self, cell: usize) {
        let mut choice = Choice::default();
        let count = self.pull_along(cell, &[choice], 0);
        for control in 0..count {
            let pull = self.sums[control];
            let beats_last = control == 0 || pull > self.sums[control - 1];
            let beats_next = control + 1 == count || pull >= self.sums[control + 1];
            if beats_last && beats_next {
                choice[0] = control;
                self.want(Atom { cell, choice }, pull);
            }
        }
    }

    /// With more, the best control is taken on one axis after another, from several starts.
    fn climb_from_atoms(&mut self, cell: usize) {
        let own = self.blend.atoms.iter().filter(|atom| atom.cell == cell);
        let mut starts: Vec<Choice> = own.map(|atom| atom.choice).collect();
        if !starts.contains(&self.probes[cell]) {
            starts.push(self.probes[cell]);
        }

        let mut hardest = 0.0;
        for choices in starts.chunks_mut(TOGETHER) {
            let pulls = self.climb(cell, choices);
            for (&choice, pull) in choices.iter().zip(pulls) {
                self.want(Atom { cell, choice }, pull);
                if pull > hardest {
                    hardest = pull;
                    self.probes[cell] = choice;
                }
            }
        }
    }

    /// Moves a few `choices` to their best control on each axis once. Returns the pull on each.
    fn climb(&mut self, cell: usize, choices: &mut [Choice]) -> [f64; TOGETHER] {
        let axes = self.cells[cell].axes.len();
        self.first_axis += 1;

        let mut pulls = [0.0; TOGETHER];
        for axis in (0..axes).cycle().skip(self.first_axis % axes).take(axes) {
            let count = self.pull_along(cell, choices, axis);
            for ((choice, pull), sums) in choices
                .iter_mut()
                .zip(&mut pulls)
                .zip(self.sums.chunks_exact(count))
            {
                for (control, &sum) in sums.iter().enumerate() {
                    if sum > *pull {
                        *pull = sum;
                        choice[axis] = control;
                    }
                }
            }
        }
        pulls
    }

    /// Writes to `sums`, for a few `choices` in turn, the pull on each product that differs from it on
    /// the `varied` axis alone. Returns how many there are for each.
    fn pull_along(&mut self, cell: usize, choices: &[Choice], varied: usize) -> usize {
        let rows = self.rows.len();
        let axes = &self.cells[cell].axes;
        let pulls = &mut self.scratch[..choices.len() * rows];
        for (pulls, choice) in pulls.chunks_exact_mut(rows).zip(choices) {
            multiply(&self.blend.pull, &self.scales[cell * rows..], pulls);
            for (k, axis) in axes.iter().enumerate() {
                if k != varied {
                    scale_by(pulls, axis.envelope().control(choice[k]));
                }
            }
        }

        let envelope = axes[varied].envelope();
        cross_dots(envelope.controls, pulls, rows, &mut self.sums);
        self.work += choices.len() * (envelope.controls.len() + axes.len() * rows);
        envelope.len()
    }

    fn want(&mut self, atom: Atom, pull: f64) {
        let pull = pull / self.rows.total();
        if pull > 1.0 {
            self.wanted.push(atom);
            self.hardest_pull = self.hardest_pull.max(pull);
        }
    }

    /// Adds the products that are wanted, and steps the weights. Returns whether that got anywhere.
    pub(super) fn improve(&mut self) -> Result<bool> {
        while self.has_room()
            && let Some(atom) = self.wanted.pop()
        {
            self.add(atom, 0.0)?;
        }

        let counts = self.rows.weights();
        if self.hardest_pull > NEWTON_PULL {
            self.blend.em_step(counts);
            return Ok(true);
        }
        Ok(self.blend.newton_step(counts, self.rows.total()))
    }

    /// A proved bound on the node's log-likelihood, with the mixture in hand as the guess. A bound of
    /// `enough` will do. The hardest pull in each cell is wanted for the next step.
    pub(super) fn prove(&mut self, enough: f64) -> Result<f64> {
        // A caller's code may have run since the node was loaded.
        check_mode()?;
        absolute_logs(&self.blend.density, &self.tops, &mut self.guess);
        let jensen = Jensen::new(self.rows.counts(), &self.guess, self.rows.d);

        let enough = enough - self.allowance() - MARGIN * self.scope.tolerance;
        let mut bound = f64::MIN;
        for (index, cell) in self.cells.iter().enumerate() {
            let (on_cell, largest) =
                cell.with_view(|view| jensen.on_cell(view, enough, &mut self.scratch));
            bound = bound.max(on_cell);
            self.work += largest.work;

            if on_cell > enough && largest.sum > 0.0 {
                self.wanted.push(Atom {
                    cell: index,
                    choice: largest.choice,
                });
                self.probes[index] = largest.choice;
            }
        }

        let log_pull = (bound - self.attained()) / self.rows.total();
        self.hardest_pull = self.hardest_pull.max(libm::exp(log_pull));
        Ok((Interval::from(bound) + self.allowance()).upper())
    }
}
