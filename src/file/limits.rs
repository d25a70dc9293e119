//! Checks the size of what a JSON text holds, before any of it is built.
//!
//! The parser's lists grow without asking, so a lack of memory there would abort the process. One
//! pass over the bytes, which allocates nothing, refuses what is past a limit and bounds the memory
//! that parsing and loading will take. That much is then asked for, in a way that may fail.

use super::error::FileError;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use serde::de::value::Error as ProbeError;
use serde::de::{DeserializeOwned, Deserializer, Error as _, Visitor};

/// The most entries of a list or an object, and the most bytes of a string. Both are far above what
/// a valid model has, and leave room for the particles of any solver.
const MAX_ENTRIES: usize = 1 << 20;
const MAX_STRING_BYTES: usize = 1 << 20;
/// serde_json builds nothing deeper.
const MAX_DEPTH: usize = 128;
const KEY_BYTES_SHOWN: usize = 40;

/// Bounds on the bytes that each part takes at the peak: in a list that has doubled, in serde's
/// buffer for a flattened or untyped key, and in the copies that loading makes.
const ENTRY_COST: u64 = 96;
const LIST_COST: u64 = 256;
const OBJECT_COST: u64 = 1024;
/// An error may repeat a string, with escapes.
const STRING_BYTE_COST: u64 = 16;
/// The bound may be this much, and `COST_PER_BYTE` for each byte of the text. No file that holds
/// real numbers comes near it.
const FREE_COST: u64 = 1 << 30;
const COST_PER_BYTE: u64 = 16;

/// Checks the keys of `text` that `T` reads. The parser passes over the others without building them.
pub(super) fn check<T: DeserializeOwned>(text: &str, kind: &str) -> Result<(), FileError> {
    let cost = Scan::new(keys_of::<T>())
        .cost(text.as_bytes())
        .map_err(|excess| FileError(format!("not a valid {kind} file: {excess}")))?;

    if cost > FREE_COST + COST_PER_BYTE * text.len() as u64 {
        return Err(FileError(format!(
            "not a valid {kind} file: it holds too many values for its size"
        )));
    }

    let mut room = Vec::<u8>::new();
    let asked = room.try_reserve_exact(usize::try_from(cost).unwrap_or(usize::MAX));
    // An allocation that is never used could be optimised away.
    core::hint::black_box(&mut room);
    asked.map_err(|_| FileError(format!("not enough memory to read the {kind} file")))
}

/// A pass over a text, which need not be valid JSON.
struct Scan<'a> {
    /// The keys of the outer object that are read, or `None` for all.
    keys: Option<&'static [&'static str]>,
    /// The key of the outer object that the scan is under, and whether it is read.
    key: &'a [u8],
    is_read: bool,
    depth: usize,
    /// The commas so far in each list or object that is open.
    commas: [usize; MAX_DEPTH + 1],
    cost: u64,
}

impl<'a> Scan<'a> {
    fn new(keys: Option<&'static [&'static str]>) -> Self {
        Self {
            keys,
            key: b"",
            is_read: true,
            depth: 0,
            commas: [0; MAX_DEPTH + 1],
            cost: 0,
        }
    }

    /// The bound on the memory, or else what is past a limit.
    fn cost(mut self, mut text: &'a [u8]) -> Result<u64, String> {
        let mut last_string: &[u8] = b"";

        while let [byte, rest @ ..] = text {
            text = rest;
            match byte {
                b'"' => {
                    (last_string, text) = split_string(text);
                    self.add_string(last_string)?;
                }
                b':' if self.depth == 1 => self.enter_key(last_string),
                b',' => self.add_entry()?,
                b'[' => self.open(LIST_COST),
                b'{' => self.open(OBJECT_COST),
                b']' | b'}' => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
        }
        Ok(self.cost)
    }

    fn enter_key(&mut self, key: &'a [u8]) {
        let is_among = |keys: &[&str]| keys.iter().any(|known| known.as_bytes() == key);
        self.key = key;

        // With an escape it could spell any key. The program reads the `columns` of any file.
        self.is_read = self.keys.is_none_or(is_among) || key.contains(&b'\\') || key == b"columns";
    }

    fn open(&mut self, cost: u64) {
        self.depth += 1;
        self.commas[self.depth.min(MAX_DEPTH)] = 0;

        // To pass over a list, the parser keeps a byte in a list of its own, which may double.
        self.cost += if self.is_read { cost + ENTRY_COST } else { 2 };
    }

    fn add_entry(&mut self) -> Result<(), String> {
        // Between the keys of the outer object, the next may be one that is read.
        if self.depth == 1 {
            (self.key, self.is_read) = (b"", true);
        }
        if !self.is_read {
            return Ok(());
        }

        let commas = &mut self.commas[self.depth.min(MAX_DEPTH)];
        *commas += 1;
        self.cost += ENTRY_COST;
        if *commas >= MAX_ENTRIES {
            return Err(self.excess("a list or object", MAX_ENTRIES, "entries"));
        }
        Ok(())
    }

    fn add_string(&mut self, string: &[u8]) -> Result<(), String> {
        if !self.is_read {
            return Ok(());
        }

        self.cost += STRING_BYTE_COST * string.len() as u64;
        if string.len() > MAX_STRING_BYTES {
            return Err(self.excess("a string", MAX_STRING_BYTES, "bytes"));
        }
        Ok(())
    }

    fn excess(&self, what: &str, limit: usize, unit: &str) -> String {
        let place = match self.key {
            b"" => "it".into(),
            key => format!(
                "{:?}",
                String::from_utf8_lossy(&key[..key.len().min(KEY_BYTES_SHOWN)])
            ),
        };
        format!("{place} has {what} past the limit of {limit} {unit}")
    }
}

/// From just inside a quote: the string as it is written, and the text after it.
fn split_string(text: &[u8]) -> (&[u8], &[u8]) {
    let mut at = 0;
    while let Some(&byte) = text.get(at) {
        match byte {
            b'"' => return (&text[..at], &text[at + 1..]),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
    (text, b"")
}

/// The keys that `T` reads, or `None` if it buffers them all, as a struct with a flattened field does.
fn keys_of<T: DeserializeOwned>() -> Option<&'static [&'static str]> {
    let mut keys = None;
    let _ = T::deserialize(KeyProbe(&mut keys));
    keys
}

/// A deserializer that only notes which fields it is asked for.
struct KeyProbe<'a>(&'a mut Option<&'static [&'static str]>);

impl<'de> Deserializer<'de> for KeyProbe<'_> {
    type Error = ProbeError;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, ProbeError> {
        Err(ProbeError::custom("a probe has no value"))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ProbeError> {
        *self.0 = Some(fields);
        self.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}
