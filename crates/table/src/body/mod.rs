//! Streams the records below the header to their keeper, in blocks that threads share.

mod column;
mod footer;
mod parser;
mod skipped;

use std::thread;

use crate::error::Error;
use crate::input::Source;
use crate::layout::Layout;
use crate::record::{End, whole_records};
use crate::remarks::Remarks;
use crate::store::Store;
use crate::text_column::TextColumn;
use footer::Footer;
use parser::{Block, Parser};
use skipped::Skipped;

/// One thread's share of a round: long enough to pay for starting the thread.
const BLOCK_BYTES: usize = 1 << 20;
/// Reading and appending are serial, so more threads would only take memory.
const MAX_THREADS: usize = 8;

/// Takes a run of records: their row-major cells, in which a weight comes last, and their carried text.
pub(crate) type Keeper<'a> = &'a mut dyn FnMut(&[f64], &[TextColumn]) -> Result<(), Error>;

/// Where the records end.
#[derive(Clone, Copy)]
pub(crate) struct Ending {
    /// Their number. The keeper may have had more, since blank rows at the end are padding.
    pub rows: usize,
    /// Whether the last has a label such as `Total` or `Mean`.
    pub is_summary: bool,
}

/// An empty store for the records of `layout`.
pub(crate) fn store(layout: &Layout) -> Store {
    let columns = layout.columns.fields.len();
    let mut store = match layout.columns.weights {
        Some(_) => Store::weighted(columns),
        None => Store::new(columns),
    };
    for &field in &layout.columns.carried {
        let name = &layout.header.names[field];
        store.carried.push(TextColumn::named(name));
    }
    store
}

/// Reads all the records of `source`, whose window still starts with the head.
pub(crate) fn read(
    source: &mut Source,
    layout: &Layout,
    threads: usize,
    keep: Keeper,
    remarks: &mut Remarks,
) -> Result<Ending, Error> {
    let threads = threads.clamp(1, MAX_THREADS);
    let parser = Parser::new(layout);
    let mut blocks: Vec<Block> = (0..threads).map(|_| Block::default()).collect();
    let mut collector = Collector::new(layout, keep);

    source.consume(layout.header.body_start.offset);
    let mut least_read = 0;
    loop {
        // Fill the window with a block for each thread.
        let lacking = (threads * BLOCK_BYTES).saturating_sub(source.window().len());
        source.extend(lacking.max(least_read))?;
        let texts = cut(source.window(), layout, threads);
        if texts.is_empty() && source.end() == End::OfInput {
            break;
        }
        collector.parse(&parser, &texts, &mut blocks)?;

        // A window that holds no whole record has to grow.
        least_read = if texts.is_empty() { BLOCK_BYTES } else { 0 };
        source.consume(texts.iter().map(|text| text.len()).sum());
    }

    let tail = source.window();
    let footer = footer::find(tail, layout, &parser);
    collector.parse(&parser, &[&tail[..tail.len() - footer.bytes]], &mut blocks)?;
    Ok(collector.finish(&footer, remarks))
}

/// Up to `parts` runs of whole records from the start of the window, short of what may be a footer.
fn cut<'t>(window: &'t [u8], layout: &Layout, parts: usize) -> Vec<&'t [u8]> {
    let mut rest = &window[..window.len().saturating_sub(footer::MAX_BYTES)];
    let may_have_comments = layout.comments.may_occur_in(rest);
    let commented = |text: &[u8]| {
        if !may_have_comments {
            return None;
        }
        let line = layout.comments.find(text)?.line;
        line.ends_with(b"\n").then_some(line.len())
    };

    let mut texts = Vec::new();
    while texts.len() < parts {
        let length = whole_records(rest, BLOCK_BYTES, layout.separator, commented);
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
struct Collector<'a> {
    keep: Keeper<'a>,
    rows: usize,
    /// The line of the input where the next block starts.
    next_line: u64,
    /// The number of rows up to the last that is not blank.
    filled_rows: usize,
    comments: Skipped,
    headers: Skipped,
}

impl<'a> Collector<'a> {
    fn new(layout: &Layout, keep: Keeper<'a>) -> Self {
        Self {
            keep,
            rows: 0,
            next_line: layout.header.body_start.line,
            filled_rows: 0,
            comments: Skipped::default(),
            headers: Skipped::default(),
        }
    }

    /// Blocks are taken in order, so the first error is the same on any number of threads.
    fn parse(
        &mut self,
        parser: &Parser,
        texts: &[&[u8]],
        blocks: &mut [Block],
    ) -> Result<(), Error> {
        let results = parse_all(parser, texts, blocks);
        for (block, result) in blocks.iter().zip(results) {
            result.map_err(|error| error.at_line(self.next_line))?;
            self.add(block)?;
        }
        Ok(())
    }

    fn add(&mut self, block: &Block) -> Result<(), Error> {
        self.comments.append(&block.comments);
        self.headers.append(&block.headers);
        self.next_line += block.lines;
        if block.filled_rows > 0 {
            self.filled_rows = self.rows + block.filled_rows;
        }
        self.rows += block.rows;
        (self.keep)(&block.cells, &block.carried)
    }

    fn finish(self, footer: &Footer, remarks: &mut Remarks) -> Ending {
        let rows = self.filled_rows;
        self.comments
            .report("of comments", "--comment none reads them", rows, remarks);
        self.headers.note("of repeated headers or rules", remarks);
        footer.skipped.report(
            "below the table",
            "--skip reaches a second table",
            rows,
            remarks,
        );
        Ending {
            rows,
            is_summary: footer.follows_summary,
        }
    }
}
