//! One place to write to.

use super::file;
use crate::input::is_dash;
use crate::progress::Meter;
use anyhow::{Context, Result, bail, ensure};
use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

/// The bytes gathered for one write. More of them take fewer system calls.
const BUFFER_BYTES: usize = 1 << 16;

#[derive(PartialEq)]
pub enum Destination {
    Stdout,
    /// A device or a named pipe, which cannot be replaced.
    Stream(PathBuf),
    /// A regular file, present or not, with its links resolved.
    File(PathBuf),
}

impl Destination {
    /// Checks that `path` can be written, and is none of the `inputs`.
    pub fn new(path: &Path, inputs: &[&Path]) -> Result<Self> {
        Self::check(path, inputs).with_context(|| format!("cannot write {}", path.display()))
    }

    /// As [`new`](Self::new), or standard output if there is no `path`.
    pub fn or_stdout(path: Option<&Path>, inputs: &[&Path]) -> Result<Self> {
        path.map_or(Ok(Self::Stdout), |path| Self::new(path, inputs))
    }

    fn check(path: &Path, inputs: &[&Path]) -> Result<Self> {
        if is_dash(path) {
            return Ok(Self::Stdout);
        }

        match fs::metadata(path) {
            Ok(metadata) if metadata.is_dir() => bail!("it is a directory"),
            Ok(metadata) if !metadata.is_file() => return Ok(Self::Stream(path.into())),
            Ok(_) => {
                // A rename would get round a file's own write protection, so open it to ask.
                let existing = Handle::from_file(File::options().append(true).open(path)?)?;
                ensure!(
                    !inputs.iter().any(|input| is_input(&existing, input)),
                    "it is an input of this command; choose another name"
                );
                if is_same(&existing, Handle::stdout()) {
                    return Ok(Self::Stdout);
                }
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(error.into()),
        }

        let target = file::resolve(path)?;
        file::check_replaceable(&target)?;
        Ok(Self::File(target))
    }

    pub fn is_terminal(&self) -> bool {
        *self == Self::Stdout && io::stdout().is_terminal()
    }

    /// A meter for rows that stream to here. On a terminal they would run through the bar.
    pub fn meter(&self) -> Meter {
        if self.is_terminal() {
            Meter::hidden()
        } else {
            Meter::new()
        }
    }

    /// Streams what `body` writes. A reader that has closed its pipe wants no more, which is no error.
    pub fn write(&self, body: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let buffered = |sink: &mut dyn Write| {
            let mut writer = BufWriter::with_capacity(BUFFER_BYTES, sink);
            body(&mut writer)?;
            writer.flush()
        };

        let result = match self {
            Self::Stdout => buffered(&mut io::stdout().lock()),
            Self::Stream(path) => {
                let stream = File::options().write(true).open(path);
                stream.and_then(|mut stream| buffered(&mut stream))
            }
            Self::File(path) => file::replace(path, buffered),
        };

        match result {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            result => result.with_context(|| format!("cannot write {}", self.name())),
        }
    }

    /// Writes `text`, with one line break at its end.
    pub fn write_text(&self, text: &str) -> Result<()> {
        self.write(|out| writeln!(out, "{}", text.trim_end()))
    }

    fn name(&self) -> String {
        match self {
            Self::Stdout => "standard output".into(),
            Self::Stream(path) | Self::File(path) => path.display().to_string(),
        }
    }
}

/// Whether `file` is `input`, under any name. Only a regular input is opened: a pipe could block.
fn is_input(file: &Handle, input: &Path) -> bool {
    if is_dash(input) {
        is_same(file, Handle::stdin())
    } else {
        input.is_file() && is_same(file, Handle::from_path(input))
    }
}

fn is_same(file: &Handle, other: io::Result<Handle>) -> bool {
    other.is_ok_and(|other| other == *file)
}
