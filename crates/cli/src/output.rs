//! Where results go. A file is checked before the work, and replaced in one step after it.

use crate::input::is_dash;
use crate::{interrupt, text};
use anyhow::{Context, Result, bail, ensure};
use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

const BUFFER_BYTES: usize = 1 << 16;
/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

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

    fn check(path: &Path, inputs: &[&Path]) -> Result<Self> {
        if is_dash(path) {
            return Ok(Self::Stdout);
        }
        match fs::metadata(path) {
            Ok(metadata) if metadata.is_dir() => bail!("it is a directory"),
            Ok(metadata) if !metadata.is_file() => return Ok(Self::Stream(path.into())),
            Ok(_) => {
                // A rename would get round a file's own write protection, so open it to ask.
                let file = Handle::from_file(File::options().append(true).open(path)?)?;
                let is_this = |other: io::Result<Handle>| other.is_ok_and(|other| other == file);
                let is_input = |input: &&Path| {
                    if is_dash(input) {
                        is_this(Handle::stdin())
                    } else {
                        input.is_file() && is_this(Handle::from_path(input))
                    }
                };
                ensure!(
                    !inputs.iter().any(is_input),
                    "it is an input of this command; choose another name"
                );
                if is_this(Handle::stdout()) {
                    return Ok(Self::Stdout);
                }
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(error.into()),
        }
        let target = resolve(path)?;
        let _no_exit_meanwhile = interrupt::temporary();
        temporary_beside(&target)?;
        Ok(Self::File(target))
    }

    pub fn or_stdout(path: Option<&Path>, inputs: &[&Path]) -> Result<Self> {
        path.map_or(Ok(Self::Stdout), |path| Self::new(path, inputs))
    }

    pub fn is_terminal(&self) -> bool {
        *self == Self::Stdout && io::stdout().is_terminal()
    }

    /// Streams what `body` writes. A reader that has closed its pipe wants no more, which is no error.
    pub fn write(&self, body: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let buffered = |sink: &mut dyn Write| {
            let mut writer = BufWriter::with_capacity(BUFFER_BYTES, sink);
            body(&mut writer).and_then(|()| writer.flush())
        };
        let (result, name) = match self {
            Self::Stdout => (
                buffered(&mut io::stdout().lock()),
                Path::new("standard output"),
            ),
            Self::Stream(path) => (
                File::options()
                    .write(true)
                    .open(path)
                    .and_then(|mut file| buffered(&mut file)),
                &**path,
            ),
            Self::File(path) => (replace(path, buffered), &**path),
        };
        match result {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            result => result.with_context(|| format!("cannot write {}", name.display())),
        }
    }

    pub fn write_text(&self, text: &str) -> Result<()> {
        self.write(|out| writeln!(out, "{}", text.trim_end()))
    }
}

/// The file that `path` leads to, which need not exist.
fn resolve(path: &Path) -> Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else {
            break;
        };
        path.pop();
        path.push(target);
    }
    let ends_in_a_name = !path.to_string_lossy().ends_with(std::path::is_separator);
    let (Some(directory), Some(name), true) = (path.parent(), path.file_name(), ends_in_a_name)
    else {
        bail!("it names a directory");
    };
    Ok(directory
        .canonicalize()
        .context("its directory cannot be opened")?
        .join(name))
}

fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    // Opened as any new file is, so that the umask decides its permissions.
    tempfile::Builder::new()
        .prefix(".cpgd-")
        .make_in(target.parent().unwrap_or(Path::new(".")), |path| {
            File::create_new(path)
        })
}

fn replace(target: &Path, body: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut registered = interrupt::temporary();
    let mut file = temporary_beside(target)?;
    *registered = Some(file.path().into());
    drop(registered);
    if let Ok(old) = fs::metadata(target) {
        file.as_file().set_permissions(old.permissions())?;
    }
    body(file.as_file_mut())?;
    file.as_file().sync_all()?;
    let mut registered = interrupt::temporary();
    *registered = None;
    file.persist(target).map(drop).map_err(|error| error.error)
}

/// The outputs of `fit`, `solve` and `certify`: a report, a JSON file and a plot.
pub struct Outputs<'a> {
    inputs: &'a [&'a Path],
    json: bool,
    file: Option<Destination>,
    plot: Option<Destination>,
}

impl<'a> Outputs<'a> {
    pub fn new(
        inputs: &'a [&'a Path],
        json: bool,
        file: Option<&Path>,
        plot: Option<&Path>,
    ) -> Result<Self> {
        let check =
            |path: Option<&Path>| path.map(|path| Destination::new(path, inputs)).transpose();
        let (file, plot) = (check(file)?, check(plot)?);
        let json = json || file == Some(Destination::Stdout);
        let clash = match &plot {
            Some(Destination::Stdout) => json,
            Some(Destination::File(_)) => plot == file,
            _ => false,
        };
        ensure!(
            !clash,
            "the JSON and the plot would go to the same place; give --plot another name"
        );
        Ok(Self {
            inputs,
            json,
            file: file.filter(|file| *file != Destination::Stdout),
            plot,
        })
    }

    /// Tries every output, so that one failure does not lose the result of long work.
    pub fn deliver(
        &self,
        json: &str,
        report: impl FnOnce() -> String,
        plot: impl FnOnce() -> Result<String>,
    ) -> Result<()> {
        let saved = self
            .file
            .as_ref()
            .map_or(Ok(()), |file| self.save(file, json));
        let printed = match self.json {
            true if Destination::Stdout.is_terminal() => {
                Destination::Stdout.write_text(&crate::json::for_terminal(json))
            }
            true => Destination::Stdout.write_text(json),
            false if self.plot == Some(Destination::Stdout) => Ok(()),
            false => Destination::Stdout.write_text(&report()),
        };
        let drawn = self
            .plot
            .as_ref()
            .map_or(Ok(()), |file| self.save(file, &plot()?));
        saved.and(printed).and(drawn)
    }

    /// The result of an interrupted run does not displace an earlier one, which may be better.
    fn save(&self, destination: &Destination, text: &str) -> Result<()> {
        match destination {
            Destination::File(path) if interrupt::requested() && path.exists() => {
                let extension = path.extension().map(|old| format!(".{}", old.display()));
                let other =
                    path.with_extension(format!("interrupted{}", extension.unwrap_or_default()));
                Destination::new(&other, self.inputs)?.write_text(text)?;
                text::warning(format_args!(
                    "left {} as it was, and wrote {}",
                    path.display(),
                    other.display()
                ));
                Ok(())
            }
            _ => destination.write_text(text),
        }
    }
}
