//! Replacing a regular file in one step, so that a run that fails leaves the old one whole.

use crate::interrupt;
use anyhow::{Context, Result, bail};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// The file that `path` leads to, which need not exist.
pub fn resolve(path: &Path) -> Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else {
            break;
        };
        path.pop();
        path.push(target);
    }

    let ends_in_a_name = !path.to_string_lossy().ends_with(std::path::is_separator);
    let (directory, name) = match (path.parent(), path.file_name()) {
        (Some(directory), Some(name)) if ends_in_a_name => (directory, name),
        _ => bail!("it names a directory"),
    };

    let directory = directory
        .canonicalize()
        .context("its directory cannot be opened")?;
    Ok(directory.join(name))
}

/// Makes and removes a temporary file where [`replace`] will need one.
pub fn check_replaceable(target: &Path) -> io::Result<()> {
    let _no_exit_meanwhile = interrupt::temporary();
    drop(temporary_beside(target)?);
    Ok(())
}

/// Has `body` write a temporary file, which then takes the name and the permissions of `target`.
pub fn replace(
    target: &Path,
    body: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // The file is made and registered under one lock, so that no signal can leave it behind.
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

fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let directory = target.parent().unwrap_or(Path::new("."));

    // Opened as any new file is, so that the umask decides its permissions.
    tempfile::Builder::new()
        .prefix(".cpgd-")
        .make_in(directory, |path| File::create_new(path))
}
