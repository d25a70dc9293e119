//! Reading model and solution files.

use super::source::{Source, name};
use anyhow::{Context, Result, bail, ensure};
use cpgd::{Mixture, Solution};
use std::io::Read;
use std::path::Path;

/// A JSON file is read whole, so this bounds the memory that a wrong path can take.
const MAX_MIB: u64 = 128;
const MAX_BYTES: u64 = MAX_MIB << 20;

/// The mixture of a model file.
pub fn model(path: &Path) -> Result<Mixture> {
    let text = json(path)?;

    match Mixture::from_json(&text) {
        Ok(mixture) => Ok(mixture),
        Err(_) if Solution::from_json(&text).is_ok() => bail!(
            "{} is a BLASSO solution, not a model; make a model with `cpgd fit -o`",
            name(path)
        ),
        Err(error) => bail!("{}: {error}", name(path)),
    }
}

/// The text of a JSON file. A byte-order mark selects UTF-16, which PowerShell's `>` writes.
pub fn json(path: &Path) -> Result<String> {
    let name = name(path);
    let bytes = read_limited(Source::open(path)?, &name)?;
    let (text, _, malformed) = encoding_rs::UTF_8.decode(&bytes);

    let first = text.trim_start().chars().next();
    ensure!(
        first.is_none_or(|first| first == '{'),
        "{name} is not a JSON object; check the order of the arguments with --help"
    );
    ensure!(
        !malformed,
        "{name} is cut short, or is not UTF-8 or UTF-16 text"
    );

    Ok(text.into_owned())
}

fn read_limited(source: Source, name: &str) -> Result<Vec<u8>> {
    let too_large = || format!("{name} is past the limit of {MAX_MIB} MiB for a JSON file");
    ensure!(
        source.length.is_none_or(|length| length <= MAX_BYTES),
        too_large()
    );

    // A pipe has no length, and shows that it is too long by giving one byte more.
    let mut bytes = Vec::new();
    source
        .stream
        .take(MAX_BYTES + 1)
        .read_to_end(&mut bytes)
        .with_context(|| format!("cannot read {name}"))?;
    ensure!(bytes.len() as u64 <= MAX_BYTES, too_large());

    Ok(bytes)
}
