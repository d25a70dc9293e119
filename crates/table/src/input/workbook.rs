//! Opens an .xlsx workbook, and chooses its sheet.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::container::Container;
use super::sheet::{Sheet, SheetWriter};
use super::source::{check_cancel, io_error};
use crate::error::{Error, ErrorKind};
use crate::limits::{
    MAX_EXPANSION, MAX_UNPACKED_WORKBOOK_BYTES, MAX_WORKBOOK_BYTES, unpacked_bytes,
};
use crate::options::Options;
use crate::wording::{list, quote};

/// The search for a table ends after so many sheets.
const MAX_SHEETS_TRIED: usize = 10;

/// The name and the text of the sheet asked for, or else of the first visible one that holds a table.
pub(super) fn read(
    reader: impl Read,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<(String, Sheet), Error> {
    let bytes = read_whole(reader)?;
    let limit = unpacked_bytes(bytes.len() as u64).min(MAX_UNPACKED_WORKBOOK_BYTES);
    check_parts(&bytes, limit, options)?;

    let mut workbook = Workbook {
        xlsx: Xlsx::new(Cursor::new(&bytes[..])).map_err(damaged)?,
        room: limit,
        options,
    };
    let mut names = workbook.xlsx.sheet_names();
    let (name, sheet) = match &options.sheet {
        Some(wanted) => workbook.read_sheet(sheet_named(&names, wanted)?)?,
        None => workbook.first_table()?,
    };

    names.retain(|other| *other != name);
    notes.push(match names[..] {
        [] => format!("read the sheet {}", quote(&name)),
        _ => format!(
            "read the sheet {}; --sheet chooses another: {}",
            quote(&name),
            list(&names)
        ),
    });
    Ok((name, sheet))
}

fn read_whole(reader: impl Read) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut reader = reader.take(MAX_WORKBOOK_BYTES + 1);
    reader.read_to_end(&mut bytes).map_err(io_error)?;

    if bytes.len() as u64 > MAX_WORKBOOK_BYTES {
        let mebibytes = MAX_WORKBOOK_BYTES >> 20;
        let message =
            format!("the workbook is past the limit of {mebibytes} MiB; save the table as CSV");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(bytes)
}

/// Checks that the archive is a workbook, and unpacks it to nowhere, since the sizes that it
/// declares need not be true.
fn check_parts(bytes: &[u8], limit: u64, options: &Options) -> Result<(), Error> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut is_workbook = false;
    let mut room = limit;

    for index in 0..archive.len() {
        check_cancel(options.cancel)?;
        let part = archive.by_index(index).map_err(damaged)?;
        let name = part.name_raw().to_ascii_lowercase();
        is_workbook |=
            name.ends_with(b".xml") && memchr::memmem::find(&name, b"workbook").is_some();

        let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;

        // The strings that the sheets share are all held in memory.
        if name.ends_with(b"sharedstrings.xml") && size > MAX_WORKBOOK_BYTES {
            let mebibytes = MAX_WORKBOOK_BYTES >> 20;
            let message = format!(
                "the workbook's texts are past the limit of {mebibytes} MiB; save the table as CSV"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
    }

    if is_workbook {
        Ok(())
    } else {
        Err(Container::Zip.refusal())
    }
}

/// The sheet of that name, exactly or in any letter case, or else of that number.
fn sheet_named<'a>(names: &'a [String], wanted: &str) -> Result<&'a str, Error> {
    let folded = wanted.trim().to_lowercase();
    let by_number = || names.get(folded.parse::<usize>().ok()?.checked_sub(1)?);
    let found = names
        .iter()
        .find(|name| *name == wanted)
        .or_else(|| {
            names
                .iter()
                .find(|name| name.trim().to_lowercase() == folded)
        })
        .or_else(by_number);

    found.map(String::as_str).ok_or_else(|| {
        let message = format!(
            "no sheet is named {}; the workbook has {}",
            quote(wanted),
            list(names)
        );
        Error::new(ErrorKind::Empty, message)
    })
}

struct Workbook<'a> {
    xlsx: Xlsx<Cursor<&'a [u8]>>,
    /// The most bytes in the text of a sheet.
    room: u64,
    options: &'a Options<'a>,
}

impl Workbook<'_> {
    /// Passes over cover sheets and notes. If no sheet holds a table, gives the first, to be refused.
    fn first_table(&mut self) -> Result<(String, Sheet), Error> {
        let mut sheets = self.xlsx.sheets_metadata().to_vec();
        sheets.retain(|sheet| {
            sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
        });

        let mut first = None;
        for sheet in sheets.iter().take(MAX_SHEETS_TRIED) {
            let (name, sheet) = self.read_sheet(&sheet.name)?;
            if sheet.holds_table {
                return Ok((name, sheet));
            }
            first = first.or(Some((name, sheet)));
        }

        first.ok_or_else(|| {
            let message = "the workbook has no visible sheet of cells; name one with --sheet";
            Error::new(ErrorKind::Empty, message)
        })
    }

    fn read_sheet(&mut self, name: &str) -> Result<(String, Sheet), Error> {
        let sheet = self.write_out(name).map_err(|error| error.in_sheet(name))?;
        Ok((name.into(), sheet))
    }

    fn write_out(&mut self, name: &str) -> Result<Sheet, Error> {
        let mut cells = self.xlsx.worksheet_cells_reader(name).map_err(damaged)?;
        let mut writer = SheetWriter::new(self.options.decimal, self.room);

        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            check_cancel(self.options.cancel)?;
            writer.add(cell.get_position(), cell.get_value())?;
        }
        writer.finish()
    }
}

/// The `cause` may repeat text of the file.
fn damaged(cause: impl Display) -> Error {
    let message = format!(
        "the workbook or archive cannot be read ({}); save the table again, as CSV or .xlsx",
        quote(cause.to_string())
    );
    Error::new(ErrorKind::Malformed, message)
}

fn too_large() -> Error {
    let message = format!(
        "the workbook unpacks to more than the limit of {MAX_EXPANSION} times its size or {} GiB; \
         save the table as CSV",
        MAX_UNPACKED_WORKBOOK_BYTES >> 30
    );
    Error::new(ErrorKind::Limit, message)
}
