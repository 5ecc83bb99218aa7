//! Finds a table's header and delimiter, and its columns by name.

use super::number::{self, plain_character};
use super::record::Record;

/// The header is among this many first lines that are not blank.
const HEADER_LINES: usize = 50;
/// Stands for the delimiter of a table with one column, whose cells are whole lines.
const NO_DELIMITER: u8 = b'\n';

/// A column of a [`Table`](super::Table). They are ordered from the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Column(pub(super) usize);

/// A table's column names.
///
/// Names match whatever their case, spaces and punctuation, and a unit in brackets is ignored:
/// `From X (m)` is `from_x`.
#[derive(Clone, Debug)]
pub struct Header {
    pub(super) names: Vec<String>,
    keys: Vec<String>,
}

impl Header {
    pub(crate) fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let names: Vec<String> = names.map(String::from).collect();
        Self { keys: names.iter().map(|name| key(name)).collect(), names }
    }

    /// Whether a column has one of these names.
    pub fn has(&self, synonyms: &[impl AsRef<str>]) -> bool {
        synonyms.iter().any(|name| self.named(name.as_ref()).next().is_some())
    }

    /// A column's name as it is written, with any unit.
    pub fn name(&self, column: Column) -> &str {
        self.names.get(column.0).map_or("", String::as_str)
    }

    /// The only column that is written exactly so, or else the only one whose name matches.
    pub fn find(&self, name: &str) -> Option<Column> {
        fn only(mut columns: impl Iterator<Item = Column>) -> Option<Column> {
            columns.next().filter(|_| columns.next().is_none())
        }
        let exact = (0..self.names.len()).filter(|&index| self.names[index] == name).map(Column);
        let alike = self.named(name).filter(|column| !self.keys[column.0].is_empty());
        only(exact).or_else(|| only(alike))
    }

    /// Every column's name as it is written.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// A column's name in lower case, with ASCII for any full-width characters.
    #[cfg(feature = "costs")]
    pub(crate) fn plain_name(&self, column: Column) -> String {
        self.name(column).chars().map(plain_character).flat_map(char::to_lowercase).collect()
    }

    #[cfg(any(feature = "costs", feature = "roads"))]
    pub(crate) fn columns(&self) -> impl Iterator<Item = Column> + use<> {
        (0..self.names.len()).map(Column)
    }

    pub(crate) fn named(&self, name: &str) -> impl Iterator<Item = Column> + '_ {
        let wanted = key(name);
        (0..self.keys.len()).filter(move |&index| self.keys[index] == wanted).map(Column)
    }
}

fn key(name: &str) -> String {
    let plain = name.chars().map(plain_character).take_while(|c| !matches!(c, '(' | '['));
    plain.filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Where a table starts.
pub(super) struct Start {
    pub(super) header: Header,
    pub(super) delimiter: u8,
    /// The bytes before the first data row.
    pub(super) offset: usize,
}

/// The first line of `opening` that `accepts` takes for a header.
pub(super) fn find(opening: &str, accepts: &dyn Fn(&Header) -> bool) -> Option<Start> {
    // Spaces come last, since they would split a title into words.
    [b",;\t|".as_slice(), b" "].into_iter().find_map(|delimiters| {
        lines(opening).find_map(|(start, line)| {
            let end = start + line.len();
            let offset =
                end + usize::from(line.ends_with('\r') && opening[end..].starts_with('\n'));
            let headers = delimiters.iter().filter_map(|&delimiter| {
                let header = Header::new(split(line, delimiter)?.fields());
                let delimiter = if header.names.len() > 1 { delimiter } else { NO_DELIMITER };
                accepts(&header).then_some(Start { header, delimiter, offset })
            });
            headers.max_by_key(|start| start.header.names.len())
        })
    })
}

/// A table whose first line is numbers, the first of which have these `names`.
pub(super) fn assume(opening: &str, names: &[&str]) -> Option<Start> {
    let (offset, line) = lines(opening).find(|(_, line)| !line.starts_with('#'))?;
    // Commas come last, since beside another delimiter they are decimal marks.
    b";\t| ,".iter().find_map(|&delimiter| {
        let record = split(line, delimiter)?;
        let is_number = |cell: &str| !cell.ends_with(',') && number::read(cell).is_some();
        (0..names.len()).all(|index| is_number(record.field(index))).then(|| {
            let names = names.iter().copied().chain(std::iter::repeat("")).take(record.len());
            Start { header: Header::new(names), delimiter, offset }
        })
    })
}

/// The first lines that are not blank, each with its offset.
pub(super) fn lines(opening: &str) -> impl Iterator<Item = (usize, &str)> {
    let with_offset = opening.split_inclusive(['\n', '\r']).scan(0, |offset, line| {
        *offset += line.len();
        Some((*offset - line.len(), line))
    });
    with_offset.filter(|(_, line)| !line.trim().is_empty()).take(HEADER_LINES)
}

fn split(line: &str, delimiter: u8) -> Option<Record> {
    let mut record = Record::default();
    record.read(&mut line.as_bytes(), delimiter).ok()?.then_some(record)
}
