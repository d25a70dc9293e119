//! Opening an input: a path, or `-` for standard input.

use crate::args::UsageError;
use crate::text;
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

/// Whether `path` stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the input at `path`.
pub fn name(path: &Path) -> String {
    if is_dash(path) {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

/// Standard input can serve only one of a command's two inputs.
pub fn check_distinct(
    command: &'static str,
    first: &Path,
    second: &Path,
) -> Result<(), UsageError> {
    if is_dash(first) && is_dash(second) {
        return Err(UsageError {
            command,
            message: "only one of the two inputs can be standard input (-)".into(),
        });
    }
    Ok(())
}

/// An open input.
pub struct Source {
    pub stream: Box<dyn Read>,
    /// In bytes, if it is a regular file.
    pub length: Option<u64>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        if is_dash(path) {
            return Ok(Self::stdin());
        }

        let cannot_read = || format!("cannot read {}", path.display());
        let file = File::open(path).with_context(cannot_read)?;
        let metadata = file.metadata().with_context(cannot_read)?;
        ensure!(!metadata.is_dir(), "{}: it is a directory", cannot_read());

        Ok(Self {
            stream: Box::new(file),
            length: metadata.is_file().then_some(metadata.len()),
        })
    }

    fn stdin() -> Self {
        if io::stdin().is_terminal() {
            text::note("reading from the terminal; end with Ctrl-D");
        }

        Self {
            stream: Box::new(io::stdin().lock()),
            length: None,
        }
    }
}
