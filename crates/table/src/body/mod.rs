//! Streams the records below the header into a store, in blocks that threads share.

mod parser;

use std::thread;

use crate::error::Error;
use crate::input::Source;
use crate::layout::Layout;
use crate::options::Separator;
use crate::record::{End, whole_records};
use crate::store::Store;
use crate::text_column::TextColumn;
use parser::{Block, Parser};

/// One thread's share of a round: long enough to pay for starting the thread.
const BLOCK_BYTES: usize = 1 << 20;
/// Reading and appending are serial, so more threads would only take memory.
const MAX_THREADS: usize = 8;

/// Reads all the records of `source`, whose window still starts with the head.
pub(crate) fn read(source: &mut Source, layout: &Layout, threads: usize) -> Result<Store, Error> {
    let threads = threads.clamp(1, MAX_THREADS);
    let parser = Parser::new(layout);
    let mut blocks: Vec<Block> = (0..threads).map(|_| Block::default()).collect();
    let mut collector = Collector::new(layout);

    source.consume(layout.header.body_start.offset);
    let mut least_read = 0;
    while !source.is_exhausted() {
        // Fill the window with a block for each thread.
        let lacking = (threads * BLOCK_BYTES).saturating_sub(source.window().len());
        source.extend(lacking.max(least_read))?;
        let texts = cut(source, layout.separator, threads);

        // Blocks are taken in order, so the first error is the same on any number of threads.
        let results = parse_all(&parser, &texts, &mut blocks);
        for (block, result) in blocks.iter().zip(results) {
            result.map_err(|error| error.at_line(collector.next_line))?;
            collector.add(block)?;
        }

        // A window that holds no whole record has to grow.
        least_read = if texts.is_empty() { BLOCK_BYTES } else { 0 };
        source.consume(texts.iter().map(|text| text.len()).sum());
    }

    Ok(collector.finish())
}

/// Up to `parts` runs of whole records from the start of the window.
fn cut<'t>(source: &'t Source, separator: Separator, parts: usize) -> Vec<&'t [u8]> {
    let mut rest = source.window();
    let mut texts = Vec::new();

    while texts.len() < parts && !rest.is_empty() {
        let mut length = whole_records(rest, BLOCK_BYTES, separator);

        // The last record of the input needs no line end.
        if source.end() == End::OfInput && (length == 0 || rest.len() <= BLOCK_BYTES) {
            length = rest.len();
        }
        if length == 0 {
            break;
        }

        texts.push(&rest[..length]);
        rest = &rest[length..];
    }
    texts
}

/// Parses each text into its block: the first on this thread, and the others on one thread each.
fn parse_all(parser: &Parser, texts: &[&[u8]], blocks: &mut [Block]) -> Vec<Result<(), Error>> {
    let mut results: Vec<Option<Result<(), Error>>> = vec![None; texts.len()];

    thread::scope(|scope| {
        let mut jobs = texts
            .iter()
            .zip(blocks.iter_mut())
            .zip(&mut results)
            .map(|((text, block), result)| move || *result = Some(parser.parse(text, block)));

        let own = jobs.next();
        for job in jobs {
            let _ = thread::Builder::new().spawn_scoped(scope, job);
        }
        if let Some(mut job) = own {
            job();
        }
    });

    // A block whose thread could not start has no result yet.
    let mut complete = Vec::new();
    for ((text, block), result) in texts.iter().zip(blocks).zip(results) {
        complete.push(result.unwrap_or_else(|| parser.parse(text, block)));
    }
    complete
}

/// Joins parsed blocks, in order.
struct Collector {
    store: Store,
    /// The line of the input where the next block starts.
    next_line: u64,
    /// The number of rows up to the last that is not blank.
    filled_rows: usize,
}

impl Collector {
    fn new(layout: &Layout) -> Self {
        let columns = layout.columns.fields.len();
        let mut store = match layout.columns.weights {
            Some(_) => Store::weighted(columns),
            None => Store::new(columns),
        };
        for &field in &layout.columns.carried {
            let name = &layout.header.names[field];
            store.carried.push(TextColumn::named(name));
        }

        Self {
            store,
            next_line: layout.header.body_start.line,
            filled_rows: 0,
        }
    }

    fn add(&mut self, block: &Block) -> Result<(), Error> {
        self.next_line += block.lines;
        if block.filled_rows > 0 {
            self.filled_rows = self.store.rows() + block.filled_rows;
        }
        for (column, cells) in self.store.carried.iter_mut().zip(&block.carried) {
            column.append(cells)?;
        }
        self.store.append(&block.cells)
    }

    /// Blank rows at the end are padding, not records with missing values.
    fn finish(mut self) -> Store {
        self.store.truncate(self.filled_rows);
        self.store
    }
}
