//! An SQLite file that is only read, and whose own SQL is never run.
//!
//! A view, a virtual table or a generated column could compute for ever, so only the stored columns
//! of plain tables are read, from first row to last. Triggers fire only on writing.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use rusqlite::config::DbConfig;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags};
use tempfile::TempDir;

use crate::features::{foreign, invalid, io_error};
use crate::{Error, Location};

/// A table may give this many times the file's size. Only pages that are linked more than once, or
/// huge default values, give more.
const MOST_GROWTH: u64 = 16;
/// The files in which another program keeps changes that are not yet in the database, or in doubt.
const JOURNALS: [&str; 2] = ["-wal", "-journal"];

pub(super) struct Database<'a> {
    file: &'a Path,
    connection: Connection,
    /// In bytes, with its journals.
    size: u64,
    /// Dropped after the connection.
    _copy: Option<TempDir>,
}

pub(super) struct Field {
    pub name: String,
    pub is_key: bool,
    pub is_boolean: bool,
}

type VisitRow<'a> = dyn FnMut(&[ValueRef<'_>]) -> Result<(), Error> + 'a;

impl<'a> Database<'a> {
    pub(super) fn open(file: &'a Path) -> Result<Self, Error> {
        let io = |cause| io_error(file, cause);
        let length = |suffix| with_suffix(file, suffix).metadata().map_or(0, |facts| facts.len());
        let journals: Vec<&str> = JOURNALS.into_iter().filter(|it| length(it) > 0).collect();
        let size = length("") + journals.iter().map(|it| length(it)).sum::<u64>();
        let copy = (!journals.is_empty()).then(tempfile::tempdir).transpose().map_err(io)?;
        let connection = match &copy {
            // To read a journal SQLite must write beside it, so that is done to a copy.
            Some(folder) => {
                let target = folder.path().join("copy");
                for suffix in journals.into_iter().chain([""]) {
                    copy_file(&with_suffix(file, suffix), &with_suffix(&target, suffix))
                        .map_err(io)?;
                }
                Connection::open_with_flags(target, OpenFlags::SQLITE_OPEN_READ_WRITE)
            }
            None => {
                let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
                Connection::open_with_flags(immutable_uri(file), flags)
            }
        };
        let connection = connection.and_then(distrust).map_err(|cause| damaged(file, &cause))?;
        Ok(Self { file, connection, size, _copy: copy })
    }

    /// The stored columns of a table, or `None` if nothing has this name.
    pub(super) fn fields(&self, table: &str) -> Result<Option<Vec<Field>>, Error> {
        let mut definition = None;
        self.select("SELECT type, name, sql FROM sqlite_master", &mut |row| {
            let is_table = ["table", "view"].contains(&&*text(row[0]));
            if is_table && text(row[1]).eq_ignore_ascii_case(table) {
                definition.get_or_insert(text(row[2]).to_ascii_uppercase());
            }
            Ok(())
        })?;
        let Some(definition) = definition else { return Ok(None) };
        if !definition.split_whitespace().take(2).eq(["CREATE", "TABLE"]) {
            return Err(foreign::VIEW.refusal(self.file));
        }
        let mut fields = Vec::new();
        // This leaves out generated columns.
        self.select(&format!("PRAGMA table_info({})", quoted(table)), &mut |row| {
            fields.push(Field {
                name: text(row[1]),
                is_boolean: text(row[2]).eq_ignore_ascii_case("boolean"),
                is_key: row[5] != ValueRef::Integer(0),
            });
            Ok(())
        })?;
        Ok(Some(fields))
    }

    /// Visits these columns of each row.
    pub(super) fn scan(
        &self,
        table: &str,
        columns: &[&str],
        visit: &mut VisitRow<'_>,
    ) -> Result<(), Error> {
        let missing = |what: String| damaged(self.file, &format!("{what} is missing"));
        let fields = self.fields(table)?.ok_or_else(|| missing(format!("the table {table:?}")))?;
        let is_stored = |name: &str| fields.iter().any(|it| it.name.eq_ignore_ascii_case(name));
        if let Some(column) = columns.iter().find(|column| !is_stored(column)) {
            return Err(missing(format!("the column {column:?} of {table:?}")));
        }
        let columns: Vec<String> = columns.iter().map(|column| quoted(column)).collect();
        // An index would give the rows in its own order.
        let query = format!("SELECT {} FROM {} NOT INDEXED", columns.join(","), quoted(table));
        self.select(&query, visit)
    }

    fn select(&self, query: &str, visit: &mut VisitRow<'_>) -> Result<(), Error> {
        let fault = |cause: rusqlite::Error| damaged(self.file, &cause);
        let mut statement = self.connection.prepare(query).map_err(fault)?;
        let width = statement.column_count();
        let mut rows = statement.raw_query();
        let mut given = 0;
        while let Some(row) = rows.next().map_err(fault)? {
            let values = (0..width).map(|column| row.get_ref(column));
            let values = values.collect::<Result<Vec<_>, _>>().map_err(fault)?;
            given += MOST_GROWTH + values.iter().map(|&value| length(value)).sum::<u64>();
            if given > self.size.saturating_mul(MOST_GROWTH) {
                let reason = format!("a table holds over {MOST_GROWTH} times the file's size");
                return Err(Error::TooLarge { file: self.file.into(), reason });
            }
            visit(&values)?;
        }
        Ok(())
    }
}

/// A value as text, which is empty unless it is text or a whole number.
pub(super) fn text(value: ValueRef<'_>) -> String {
    match value {
        ValueRef::Text(bytes) => String::from_utf8_lossy(bytes).into(),
        ValueRef::Integer(number) => number.to_string(),
        _ => String::new(),
    }
}

fn length(value: ValueRef<'_>) -> u64 {
    match value {
        ValueRef::Text(bytes) | ValueRef::Blob(bytes) => 1 + bytes.len() as u64,
        _ => 1,
    }
}

fn distrust(connection: Connection) -> rusqlite::Result<Connection> {
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    connection.execute_batch("PRAGMA cell_size_check = ON")?;
    Ok(connection)
}

/// Opened so, a database gets no lock, journal or shared memory beside it.
fn immutable_uri(file: &Path) -> String {
    let mut uri = String::from("file:");
    for byte in file.as_os_str().as_encoded_bytes() {
        let _ = write!(uri, "%{byte:02X}");
    }
    uri + "?immutable=1"
}

/// Unlike `fs::copy`, leaves the copy of a read-only file writable.
fn copy_file(from: &Path, to: &Path) -> std::io::Result<u64> {
    std::io::copy(&mut std::fs::File::open(from)?, &mut std::fs::File::create(to)?)
}

fn with_suffix(file: &Path, suffix: &str) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn damaged(file: &Path, cause: &dyn std::fmt::Display) -> Error {
    invalid(file, Location::File, format!("the GeoPackage is damaged: {cause}"))
}
