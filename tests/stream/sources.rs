//! Sources over rows in memory, and threads that stand in for ranks.

use core::cell::Cell;
use core::ops::Range;
use core::time::Duration;
use cpgd::{Error, Matrix, Result, RowSource};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

/// A rank that is left waiting fails after this long, so that the tests end.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Data {
    pub columns: usize,
    /// Row by row.
    pub cells: Vec<f64>,
    pub weights: Option<Vec<f64>>,
}

impl Data {
    pub fn new(columns: usize, cells: Vec<f64>) -> Self {
        Self {
            columns,
            cells,
            weights: None,
        }
    }

    pub fn rows(&self) -> usize {
        self.cells.len() / self.columns
    }

    pub fn matrix(&self, rows: Range<usize>) -> Matrix<'_> {
        let cells = &self.cells[rows.start * self.columns..];
        Matrix::with_missing(cells, rows.len(), self.columns, self.columns, 1).unwrap()
    }

    /// All the rows, so many to a `block`.
    pub fn source(&self, block: usize) -> Source<'_> {
        Source {
            data: self,
            rows: 0..self.rows(),
            block,
            rank: 0,
            to_each: Vec::new(),
            from_each: Vec::new(),
            fault: None,
            passes: Cell::new(0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Fails,
    LosesRows,
    NeverEnds,
    SwapsBlocks,
}

pub struct Source<'a> {
    data: &'a Data,
    rows: Range<usize>,
    block: usize,
    pub rank: usize,
    to_each: Vec<Sender<Vec<f64>>>,
    from_each: Vec<Receiver<Vec<f64>>>,
    /// A fault, and the one pass that has it.
    pub fault: Option<(Fault, usize)>,
    pub passes: Cell<usize>,
}

impl RowSource for Source<'_> {
    fn columns(&self) -> usize {
        self.data.columns
    }

    fn pass(&self, visit: &mut dyn FnMut(Matrix, Option<&[f64]>) -> Result<()>) -> Result<()> {
        let pass = self.passes.replace(self.passes.get() + 1);
        let has = |fault: Fault| self.fault == Some((fault, pass));

        let mut starts: Vec<usize> = self.rows.clone().step_by(self.block).collect();
        if has(Fault::LosesRows) {
            starts.pop();
        } else if has(Fault::SwapsBlocks) {
            starts.swap(0, 1);
        }

        loop {
            for &start in &starts {
                let rows = start..self.rows.end.min(start + self.block);
                let weights = self.data.weights.as_ref().map(|all| &all[rows.clone()]);
                visit(self.data.matrix(rows), weights)?;
                if has(Fault::Fails) {
                    return Err(Error::Source(7));
                }
            }
            if !has(Fault::NeverEnds) {
                return Ok(());
            }
        }
    }

    fn rank(&self) -> usize {
        self.rank
    }

    fn sum(&self, values: &mut [f64]) -> Result<()> {
        if self.to_each.is_empty() {
            return Ok(());
        }

        for line in &self.to_each {
            line.send(values.to_vec()).unwrap();
        }
        values.fill(0.0);
        for line in &self.from_each {
            let terms = line.recv_timeout(PATIENCE).expect("a rank did not come");
            assert_eq!(terms.len(), values.len());
            for (value, term) in values.iter_mut().zip(terms) {
                *value += term;
            }
        }
        Ok(())
    }
}

/// Runs `work` on a thread for each rank, whose rows begin at `starts`.
pub fn on_ranks<T: Send>(
    data: &Data,
    starts: &[usize],
    work: impl Fn(Source) -> T + Sync,
) -> Vec<T> {
    let ends = starts[1..].iter().copied().chain([data.rows()]);
    let mut sources: Vec<Source> = (starts.iter().zip(ends).enumerate())
        .map(|(rank, (&start, end))| Source {
            rows: start..end,
            rank,
            ..data.source(32 + rank)
        })
        .collect();

    for from in 0..starts.len() {
        for to in 0..starts.len() {
            let (sender, receiver) = channel();
            sources[from].to_each.push(sender);
            sources[to].from_each.push(receiver);
        }
    }

    thread::scope(|scope| {
        let ranks: Vec<_> = (sources.into_iter())
            .map(|source| scope.spawn(|| work(source)))
            .collect();
        ranks.into_iter().map(|rank| rank.join().unwrap()).collect()
    })
}
