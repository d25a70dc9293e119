//! Keeps the records in a file, as doubles, where memory would not hold them. It is written once, and
//! read back a block at a time as often as is needed.
//!
//! A block is its number of rows, its columns, its weights and its carried columns, all as this machine
//! has them in memory.

use std::cell::RefCell;
use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::error::{Error, ErrorKind};
use crate::store::{Records, Store};
use crate::text_column::TextColumn;

/// The cells of a block. More would take fewer system calls, and leave the cache.
const BLOCK_CELLS: usize = 1 << 17;
/// A block ends early once it has this many bytes of carried text.
const BLOCK_TEXT_BYTES: usize = 4 << 20;
const WORD_BYTES: usize = size_of::<u64>();

/// What a spool needs of its file.
pub(crate) trait File: Read + Write + Seek {}

impl<T: Read + Write + Seek> File for T {}

/// Writes a spool. Where its blocks end depends on the records alone, and not on how they arrive.
pub(crate) struct Writer {
    file: Box<dyn File>,
    /// The rows that are not yet written.
    block: Store,
    bytes: Vec<u8>,
}

impl Writer {
    /// For records like those of the `empty` store.
    pub fn new(file: Box<dyn File>, empty: Store) -> Self {
        Self {
            file,
            block: empty,
            bytes: Vec::new(),
        }
    }

    /// As [`Store::append`], with the `carried` cells of the same records.
    pub fn append(&mut self, cells: &[f64], carried: &[TextColumn]) -> Result<(), Error> {
        let width = self.block.width();
        let block_rows = BLOCK_CELLS.div_ceil(width + carried.len());

        let mut done = 0;
        while done < cells.len() / width {
            // Any record may be the one that fills the block with text.
            let room = match carried {
                [] => block_rows - self.block.rows(),
                _ => 1,
            };
            let count = room.min(cells.len() / width - done);
            self.block.append(&cells[done * width..][..count * width])?;
            for (column, given) in self.block.carried.iter_mut().zip(carried) {
                column.push_text(given.cell(done))?;
            }
            done += count;

            let text_bytes: usize = self.block.carried.iter().map(|c| c.parts().0.len()).sum();
            if self.block.rows() == block_rows || text_bytes >= BLOCK_TEXT_BYTES {
                self.write_block()?;
            }
        }
        Ok(())
    }

    fn write_block(&mut self) -> Result<(), Error> {
        let Self { file, block, bytes } = self;
        bytes.clear();
        bytes.extend((block.rows() as u64).to_ne_bytes());

        let columns = (0..block.columns()).map(|j| block.column(j));
        for values in columns.chain(block.weights()) {
            bytes.extend(values.iter().flat_map(|value| value.to_ne_bytes()));
        }
        for column in &block.carried {
            let (text, ends) = column.parts();
            bytes.extend(ends.iter().flat_map(|&end| (end as u64).to_ne_bytes()));
            bytes.extend(text.as_bytes());
        }

        block.truncate(0);
        file.write_all(bytes)
            .map_err(|error| failure("write", error))
    }

    /// The spool of the first `rows` records.
    pub fn finish(mut self, rows: usize) -> Result<Spool, Error> {
        if self.block.rows() > 0 {
            self.write_block()?;
        }
        self.file.flush().map_err(|error| failure("write", error))?;

        Ok(Spool {
            file: RefCell::new(self.file),
            empty: self.block.like(),
            rows,
        })
    }
}

/// A spool that has been written.
pub(crate) struct Spool {
    file: RefCell<Box<dyn File>>,
    empty: Store,
    rows: usize,
}

impl Spool {
    /// The blocks, in order. They end with the first error.
    pub fn blocks(&self) -> impl Iterator<Item = Result<Store, Error>> {
        let mut reader = Reader {
            spool: self,
            offset: 0,
            bytes: Vec::new(),
        };
        let mut lacking = self.rows;
        std::iter::from_fn(move || {
            if lacking == 0 {
                return None;
            }

            let mut block = reader.block().map_err(|error| failure("read", error));
            match &mut block {
                Ok(block) => {
                    block.truncate(lacking);
                    lacking -= block.rows();
                }
                Err(_) => lacking = 0,
            }
            Some(block)
        })
    }
}

impl Records for Spool {
    fn each_block(&self, visit: &mut dyn FnMut(&Store)) -> Result<(), Error> {
        for block in self.blocks() {
            visit(&block?);
        }
        Ok(())
    }
}

/// One reading of a spool, from its start.
struct Reader<'a> {
    spool: &'a Spool,
    offset: u64,
    bytes: Vec<u8>,
}

impl Reader<'_> {
    fn block(&mut self) -> io::Result<Store> {
        let empty = &self.spool.empty;
        let rows = self.counts(1)?[0];
        let values = self.numbers(rows * empty.columns())?;
        let weights = match empty.weights() {
            Some(_) => Some(self.numbers(rows)?),
            None => None,
        };

        let mut block = Store::of_columns(rows, values, weights);
        for column in &empty.carried {
            let ends = self.counts(rows)?;
            let text = str::from_utf8(self.bytes(ends[rows - 1])?).map_err(io::Error::other)?;
            let column = TextColumn::of_parts(&column.name, text.into(), ends);
            block.carried.push(column);
        }
        Ok(block)
    }

    fn numbers(&mut self, len: usize) -> io::Result<Vec<f64>> {
        let (words, _) = self.bytes(len * WORD_BYTES)?.as_chunks();
        Ok(words.iter().copied().map(f64::from_ne_bytes).collect())
    }

    fn counts(&mut self, len: usize) -> io::Result<Vec<usize>> {
        let (words, _) = self.bytes(len * WORD_BYTES)?.as_chunks();
        let count = |&word| u64::from_ne_bytes(word) as usize;
        Ok(words.iter().map(count).collect())
    }

    fn bytes(&mut self, len: usize) -> io::Result<&[u8]> {
        if self.bytes.len() < len {
            self.bytes.resize(len, 0);
        }

        let mut file = self.spool.file.borrow_mut();
        file.seek(SeekFrom::Start(self.offset))?;
        file.read_exact(&mut self.bytes[..len])?;
        self.offset += len as u64;
        Ok(&self.bytes[..len])
    }
}

fn failure(verb: &str, error: io::Error) -> Error {
    let message = format!("cannot {verb} the temporary copy of its rows: {error}");
    Error::new(ErrorKind::Spool, message)
}
