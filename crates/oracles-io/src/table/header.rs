//! Finds a table's header and delimiter, and its columns by name.

use super::number::{self, plain_character};
use super::record::Record;
use crate::units::length_named;

/// The header is among this many first lines that are not blank.
const HEADER_LINES: usize = 50;
/// Stands for the delimiter of a table with one column, whose cells are whole lines.
const NO_DELIMITER: u8 = b'\n';

/// A column of a [`Table`](super::Table). They are ordered from the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Column(pub(super) usize);

/// A table's column names.
///
/// Names match whatever their case, spaces and punctuation, and whatever [unit](Self::length_unit) they
/// give: `From X (m)` and `from_x_km` are both `from_x`.
#[derive(Clone, Debug)]
pub struct Header {
    pub(super) names: Vec<String>,
    keys: Vec<String>,
    /// The keys of those names that end in a unit, as `x_km` does, without it.
    stems: Vec<Option<String>>,
    length_units: Vec<Option<f64>>,
}

impl Header {
    pub(crate) fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let names: Vec<String> = names.map(String::from).collect();
        let stems = names.iter().map(|name| split_unit(name).map(|(stem, _)| stem)).collect();
        let length_units = names.iter().map(|name| length_unit(name)).collect();
        Self { keys: names.iter().map(|name| key(name)).collect(), stems, length_units, names }
    }

    /// The metres in the unit that a column's name gives, as `Height (ft)`, `x [km]`, `radius_mi` and
    /// R's `x..km.` do.
    pub fn length_unit(&self, column: Column) -> Option<f64> {
        *self.length_units.get(column.0)?
    }

    /// What a column's name has in brackets, in lower case.
    #[cfg(any(feature = "places", feature = "xyz"))]
    pub(crate) fn in_brackets(&self, column: Column) -> Option<String> {
        in_brackets(self.name(column))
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
        let has_key = self.keys.contains(&wanted);
        let matches = move |&index: &usize| match has_key {
            true => self.keys[index] == wanted,
            false => self.stems[index].as_ref() == Some(&wanted),
        };
        (0..self.keys.len()).filter(matches).map(Column)
    }
}

fn in_brackets(name: &str) -> Option<String> {
    let plain = String::from_iter(name.chars().map(plain_character));
    Some(plain.split(['(', '[', ']', ')']).nth(1)?.trim().to_lowercase())
}

fn length_unit(name: &str) -> Option<f64> {
    let Some(unit) = in_brackets(name) else { return Some(split_unit(name)?.1) };
    // Such as `in km`, `m a.s.l.` and `ft, NAVD88`.
    let unit = unit.strip_prefix("in ").unwrap_or(&unit);
    length_named(unit).or_else(|| length_named(unit.split([' ', ',']).next()?))
}

/// A name such as `from_x_km` as a key without its unit, and the metres in that unit.
fn split_unit(name: &str) -> Option<(String, f64)> {
    // Only these: `from_m` is a distance along a road, and no place.
    const MEASURES: [&str; 17] = [
        "x",
        "y",
        "z",
        "easting",
        "northing",
        "east",
        "north",
        "height",
        "elevation",
        "elev",
        "ele",
        "altitude",
        "alt",
        "h",
        "radius",
        "r",
        "width",
    ];
    let name = name.to_lowercase();
    let words = name.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty());
    let words = Vec::from_iter(words);
    let (unit, stem) = words.split_last()?;
    let is_measure = stem.iter().any(|word| MEASURES.contains(word));
    Some((stem.concat(), length_named(unit).filter(|_| is_measure)?))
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
    /// Whether every name is in quotes, as R writes them.
    pub(super) is_quoted: bool,
}

impl Start {
    /// R's `write.table` starts each row with a name in quotes, and gives those no heading.
    pub(super) fn allow_for_row_names(&mut self, rows: &[Record]) {
        let width = self.header.names.len();
        let has_name = |row: &Record| {
            row.len() == width + 1 && row.is_quoted(0) && !row.field(width).is_empty()
        };
        if self.is_quoted && !rows.is_empty() && rows.iter().all(has_name) {
            let names = self.header.names.iter().map(String::as_str);
            self.header = Header::new([""].into_iter().chain(names));
        }
    }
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
                // NumPy writes its header as a comment.
                let record = split(line.strip_prefix("# ").unwrap_or(line), delimiter)?;
                let header = Header::new(record.fields());
                let is_quoted = record.is_all_quoted();
                let delimiter = if header.names.len() > 1 { delimiter } else { NO_DELIMITER };
                accepts(&header).then_some(Start { header, delimiter, offset, is_quoted })
            });
            headers.max_by_key(|start| start.header.names.len())
        })
    })
}

/// A table whose first line is numbers, or only numbers its columns. The first of those have these
/// `names`.
pub(super) fn assume(opening: &str, names: &[&str]) -> Option<Start> {
    let (offset, line) = lines(opening).find(|(_, line)| !line.starts_with('#'))?;
    // Commas come last, since beside another delimiter they are decimal marks.
    b";\t| ,".iter().find_map(|&delimiter| {
        let record = split(line, delimiter)?;
        if let Some(unnamed) = numbers_its_columns(&record, names.len()) {
            let names = std::iter::repeat_n("", unnamed).chain(names.iter().copied());
            let header = Header::new(names.chain(std::iter::repeat("")).take(record.len()));
            let is_quoted = record.is_all_quoted();
            return Some(Start { header, delimiter, offset: offset + line.len(), is_quoted });
        }
        let is_number = |cell: &str| !cell.ends_with(',') && number::read(cell).is_some();
        (0..names.len()).all(|index| is_number(record.field(index))).then(|| {
            let names = names.iter().copied().chain(std::iter::repeat("")).take(record.len());
            Start { header: Header::new(names), delimiter, offset, is_quoted: false }
        })
    })
}

/// Whether a line is what pandas, R, Polars or QGIS call at least `count` columns that have no names,
/// as `,0,1,2` and `V1,V2,V3` are. If so, how many columns of row labels stand before those.
fn numbers_its_columns(line: &Record, count: usize) -> Option<usize> {
    let unnamed = usize::from(line.field(0).is_empty());
    let is_numbered = |&(prefix, first): &(&str, usize)| {
        // Bare numbers may as well be data.
        if prefix.is_empty() && unnamed == 0 {
            return false;
        }
        let mut numbered = line.fields().skip(unnamed).zip(first..);
        numbered.all(|(name, number)| name == format!("{prefix}{number}"))
    };
    let styles = [("", 0), ("V", 1), ("X", 1), ("column_", 0), ("column_", 1), ("field_", 1)];
    (line.len() >= unnamed + count && styles.iter().any(is_numbered)).then_some(unnamed)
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
