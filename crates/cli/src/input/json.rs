//! Reading model and solution files.

use super::source::{Source, name};
use anyhow::{Context, Result, anyhow, bail, ensure};
use cpgd::{Fit, Mixture, Solution};
use encoding_rs::{DecoderResult, Encoding, UTF_8};
use std::collections::TryReserveError;
use std::io::Read;
use std::path::Path;

/// A JSON file is read whole, so this bounds the memory that a wrong path can take.
const MAX_MIB: u64 = 128;
const MAX_BYTES: u64 = MAX_MIB << 20;
/// So many bytes show whether a file is JSON.
const SNIFF_BYTES: usize = 1024;
/// Bounds on what a map of a file's keys takes while it grows: for each key, and in copies of the
/// text for their names and the parser's scratch.
const KEY_COST: usize = 256;
const COPIES_OF_TEXT: usize = 3;

/// The mixture of a model file.
pub fn model(path: &Path) -> Result<Mixture> {
    mixture(path, &text(path)?)
}

/// A model, and the total weight of the rows that it was fitted to if its file is a whole fit's.
pub fn fitted_model(path: &Path) -> Result<(Mixture, Option<f64>)> {
    let text = text(path)?;
    let mixture = mixture(path, &text)?;
    Ok((
        mixture,
        Fit::from_json(&text).ok().map(|fit| fit.total_weight),
    ))
}

fn mixture(path: &Path, text: &str) -> Result<Mixture> {
    match Mixture::from_json(text) {
        Ok(mixture) => Ok(mixture),
        Err(_) if Solution::from_json(text).is_ok() => bail!(
            "{} is a BLASSO solution, not a model; make a model with `cpgd fit -o`",
            name(path)
        ),
        Err(error) => bail!("{}: {error}", name(path)),
    }
}

/// The text of a JSON file, if there is also memory to list its keys.
pub fn json(path: &Path) -> Result<String> {
    let text = text(path)?;

    let keys = text.bytes().filter(|&b| b == b':').count();
    let needed = keys
        .saturating_mul(KEY_COST)
        .saturating_add(COPIES_OF_TEXT * text.len());
    let mut room = Vec::<u8>::new();
    let asked = room.try_reserve_exact(needed);
    // An allocation that is never used could be optimised away.
    std::hint::black_box(&mut room);

    ensure!(asked.is_ok(), "not enough memory to read {}", name(path));
    Ok(text)
}

/// The text of a JSON file. A byte-order mark selects UTF-16, which PowerShell's `>` writes.
fn text(path: &Path) -> Result<String> {
    let name = name(path);
    let bytes = read_limited(Source::open(path)?, &name)?;
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((UTF_8, 0));

    // The start tells another kind of file, whatever its later bytes are.
    let start = &bytes[mark..bytes.len().min(SNIFF_BYTES)];
    let (start, _) = encoding.decode_without_bom_handling(start);
    let first = start.trim_start().chars().next();
    ensure!(
        first.is_none_or(|first| first == '{'),
        "{name} is not a JSON object; check the order of the arguments with --help"
    );

    decode(bytes, encoding, mark)
        .map_err(|_| anyhow!("not enough memory to read {name}"))?
        .with_context(|| format!("{name} is cut short, or is not UTF-8 or UTF-16 text"))
}

/// The text after a byte-order mark of `mark` bytes, or `None` if it is malformed.
fn decode(
    mut bytes: Vec<u8>,
    encoding: &'static Encoding,
    mark: usize,
) -> Result<Option<String>, TryReserveError> {
    bytes.drain(..mark);
    if encoding == UTF_8 {
        return Ok(String::from_utf8(bytes).ok());
    }

    let mut decoder = encoding.new_decoder_without_bom_handling();
    let longest = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::new();
    text.try_reserve_exact(longest.unwrap_or(usize::MAX))?;

    let (result, _) = decoder.decode_to_string_without_replacement(&bytes, &mut text, true);
    Ok((result == DecoderResult::InputEmpty).then_some(text))
}

fn read_limited(source: Source, name: &str) -> Result<Vec<u8>> {
    let too_large = || format!("{name} is past the limit of {MAX_MIB} MiB for a JSON file");
    ensure!(
        source.length.is_none_or(|length| length <= MAX_BYTES),
        too_large()
    );

    // A pipe has no length, and shows that it is too long by giving one byte more.
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(source.length.unwrap_or(0) as usize)
        .map_err(|_| anyhow!("not enough memory to read {name}"))?;
    source
        .stream
        .take(MAX_BYTES + 1)
        .read_to_end(&mut bytes)
        .with_context(|| format!("cannot read {name}"))?;
    ensure!(bytes.len() as u64 <= MAX_BYTES, too_large());

    Ok(bytes)
}
