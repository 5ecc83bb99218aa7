//! CSV tables as people save them, read a row at a time in bounded memory.
//!
//! The delimiter is a comma, semicolon, tab, bar or run of spaces. Titles above the header, blank
//! rows, `#` comments and padding are skipped. Numbers may have a decimal comma and marks between
//! thousands. A row is at most 1 MiB, and the header is among the first 50 lines.
//!
//! ```
//! use oracles_io::table::Table;
//! use oracles_io::text::{Dialect, Text};
//!
//! let saved = "Huts\r\n\r\nName;Height (m)\r\nHörnli;3260,5\r\n";
//! let text = Text::new("huts.csv", saved.as_bytes(), Dialect::default());
//! let mut table = Table::new(text, "height", |header| header.has(&["z", "height"]))?;
//! let height = table.require(&["z", "height"])?;
//! while let Some(row) = table.next_row()? {
//!     assert_eq!(row.number(height)?, 3260.5);
//! }
//! # Ok::<(), oracles_io::Error>(())
//! ```

#[cfg(any(feature = "places", feature = "xyz"))]
pub(crate) mod axes;
#[cfg(any(feature = "places", feature = "xyz"))]
pub(crate) mod degrees;
mod header;
mod number;
mod record;

use std::cell::Cell;
use std::io::BufRead;

use self::header::Start;
pub use self::header::{Column, Header};
use self::number::Reading;
use self::record::Record;
use crate::text::{DecimalMark, Text};
use crate::{Error, Location};

/// The rows that are searched for a number that shows the decimal mark.
const SAMPLE_ROWS: usize = 1000;

/// A table whose header has been read.
#[derive(Debug)]
pub struct Table {
    text: Text,
    header: Header,
    delimiter: u8,
    /// Each column's decimal mark, once it is known.
    marks: Vec<Cell<Option<DecimalMark>>>,
    /// The decimal mark that the opening rows agree on, across columns.
    common_mark: Option<DecimalMark>,
    /// Whether text is in quotes, so that a bare `NA` is R's missing value and no word.
    quotes_text: bool,
    record: Record,
    row: u64,
}

impl Table {
    /// The table under the first line that `accepts` takes for its header.
    ///
    /// # Errors
    /// If there is no such line; the message says that the columns `wanted` are missing.
    pub fn new(text: Text, wanted: &str, accepts: impl Fn(&Header) -> bool) -> Result<Self, Error> {
        Self::with_default_header(text, wanted, accepts, &[])
    }

    /// As [`new`](Self::new); but in a file of numbers with no header, the first columns have these
    /// `names`.
    pub fn with_default_header(
        mut text: Text,
        wanted: &str,
        accepts: impl Fn(&Header) -> bool,
        names: &[&str],
    ) -> Result<Self, Error> {
        let given_mark = text.dialect().decimal_mark;
        let opening = text.peek()?;
        let start = header::find(opening, &accepts)
            .or_else(|| (!names.is_empty()).then(|| header::assume(opening, names))?);
        let Some(mut start) = start else {
            if let Some(format) = crate::text::markup_format(opening) {
                let reason = format!("{format} is not read here; convert it to GeoJSON or CSV");
                return Err(text.invalid(Location::File, reason));
            }
            let found = match header::lines(opening).next() {
                Some((_, line)) => format!("the first line is {}", quote(line.trim())),
                None => "the file is empty".into(),
            };
            let reason = format!("no header names the columns {wanted}; {found}");
            return Err(text.invalid(Location::File, reason));
        };
        let sample = sample(&opening[start.offset..], start.delimiter);
        start.allow_for_row_names(&sample);
        let Start { header, delimiter, offset, is_quoted: quotes_text } = start;
        let mark_of = |index| number::shown_mark(sample.iter().map(|row| row.field(index)));
        let marks = (0..header.names.len()).map(|index| given_mark.or_else(|| mark_of(index)));
        let marks = marks.map(Cell::new).collect();
        let common_mark = number::shown_mark(sample.iter().flat_map(Record::fields));
        text.consume(offset);
        let record = Record::default();
        Ok(Self { text, header, delimiter, marks, common_mark, quotes_text, record, row: 0 })
    }

    /// The column names.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The underlying text, for its name and its warning.
    pub fn text(&self) -> &Text {
        &self.text
    }

    /// The column with the earliest of these names that any has.
    ///
    /// # Errors
    /// If two columns have that name.
    pub fn column(&self, synonyms: &[impl AsRef<str>]) -> Result<Option<Column>, Error> {
        for name in synonyms.iter().map(AsRef::as_ref) {
            let mut found = self.header.named(name);
            match (found.next(), found.next()) {
                (Some(Column(first)), Some(Column(second))) => {
                    let (first, second) = (first + 1, second + 1);
                    let reason = format!("columns {first} and {second} are both called `{name}`");
                    return Err(self.text.invalid(Location::File, reason));
                }
                (Some(column), None) => return Ok(Some(column)),
                (None, _) => {}
            }
        }
        Ok(None)
    }

    /// As [`column`](Self::column), and an error if there is none.
    pub fn require(&self, synonyms: &[impl AsRef<str>]) -> Result<Column, Error> {
        self.column(synonyms)?.ok_or_else(|| {
            let name = synonyms.first().map_or("", AsRef::as_ref);
            self.text.invalid(Location::File, format!("the column `{name}` is missing"))
        })
    }

    /// The next data row, or `None` at the end.
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, Error> {
        let row = self.next_row_of_any_width()?;
        row.map(|row| row.check_width().map(|()| row)).transpose()
    }

    /// As [`next_row`](Self::next_row), for a reader that goes on after a row with too many cells.
    pub(crate) fn next_row_of_any_width(&mut self) -> Result<Option<Row<'_>>, Error> {
        loop {
            let outcome = self.record.read(&mut self.text, self.delimiter);
            if matches!(outcome, Ok(false)) {
                return Ok(None);
            }
            // A spreadsheet and pandas number a row of empty cells, and our rows must join theirs.
            self.row += self.record.empty_rows_before;
            match outcome {
                Ok(_) if self.header.names.len() > 1 && self.is_comment() => {}
                Ok(_) => break,
                Err(cause) if cause.kind() == std::io::ErrorKind::Other => {
                    return Err(self.text.invalid(Location::Row(self.row + 1), cause.to_string()));
                }
                Err(cause) => return Err(Error::Io { file: self.text.name().into(), cause }),
            }
        }
        self.row += 1;
        Ok(Some(Row(self)))
    }

    fn is_comment(&self) -> bool {
        self.record.field(0).starts_with('#') && (self.record.len() == 1 || self.delimiter == b' ')
    }

    /// The decimal mark of a column whose own cells have not shown it, and which holds `seen`.
    fn likely_mark(&self, seen: DecimalMark) -> Option<DecimalMark> {
        match (seen, self.delimiter) {
            (DecimalMark::Point, b',') => Some(seen),
            (DecimalMark::Point, _) | (DecimalMark::Comma, b';') => self.common_mark.or(Some(seen)),
            (DecimalMark::Comma, _) => self.common_mark,
        }
    }
}

fn sample(opening: &str, delimiter: u8) -> Vec<Record> {
    // The opening may stop in the middle of a number.
    let whole_lines = opening.rfind(['\n', '\r']).filter(|_| opening.len() > 1 << 16);
    let mut rest = &opening.as_bytes()[..whole_lines.unwrap_or(opening.len())];
    let rows = std::iter::from_fn(|| {
        let mut record = Record::default();
        record.read(&mut rest, delimiter).ok()?.then_some(record)
    });
    rows.take(SAMPLE_ROWS).collect()
}

/// The start of a user's text, escaped for a message.
pub(crate) fn quote(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}

/// A data row of a [`Table`].
#[derive(Clone, Copy, Debug)]
pub struct Row<'a>(&'a Table);

impl<'a> Row<'a> {
    /// Its position among the data rows, from 1. Rows of empty cells count, and empty lines do not.
    pub fn position(self) -> u64 {
        self.0.row
    }

    #[cfg(feature = "places")]
    pub(crate) fn follows_empty_line(self) -> bool {
        self.0.record.follows_empty_line
    }

    pub(crate) fn check_width(self) -> Result<(), Error> {
        let Table { record, header, delimiter, .. } = self.0;
        let width = header.names.len();
        if (width..record.len()).all(|index| record.field(index).is_empty()) {
            return Ok(());
        }
        Err(self.invalid(format!(
            "it has {} cells under {width} column names; a cell that holds {:?} needs quotes",
            record.len(),
            char::from(*delimiter)
        )))
    }

    /// Whether the row is long enough to have this column's cell.
    pub fn has(self, column: Column) -> bool {
        column.0 < self.0.record.len()
    }

    /// A cell without its padding; empty if the row is too short to have it, or R has marked it as
    /// missing.
    pub fn text(self, column: Column) -> &'a str {
        let Table { record, quotes_text, .. } = self.0;
        match record.field(column.0) {
            "NA" if *quotes_text && !record.is_quoted(column.0) => "",
            text => text,
        }
    }

    /// Whether a cell that should be a number is empty, or is what pandas, NumPy, R, a database or a
    /// spreadsheet writes for none.
    pub fn is_missing(self, column: Column) -> bool {
        const MARKS: [&str; 8] = ["na", "nan", "<na>", "n/a", "#n/a", "none", "null", "\\n"];
        let cell = self.text(column);
        cell.is_empty()
            || (cell.len() <= 4 && MARKS.iter().any(|mark| cell.eq_ignore_ascii_case(mark)))
    }

    /// A cell as a length in metres, by the [unit](Header::length_unit) of its column if that has one.
    pub fn metres(self, column: Column) -> Result<f64, Error> {
        Ok(self.number(column)? * self.0.header.length_unit(column).unwrap_or(1.0))
    }

    /// A cell as a finite number.
    ///
    /// # Errors
    /// If it is none; or if it is like `1,234` and nothing in the file shows what that means.
    pub fn number(self, column: Column) -> Result<f64, Error> {
        let known = self.0.marks.get(column.0);
        let reading = known.zip(number::read(self.text(column)));
        match reading.ok_or_else(|| self.bad_cell(column, "is not a number"))? {
            (_, Reading::Certain(value, None)) => Ok(value),
            (known, Reading::Certain(value, mark)) => {
                if known.get().is_some() && known.get() != mark {
                    return Err(self.bad_cell(column, "has another decimal mark than its column"));
                }
                known.set(mark);
                Ok(value)
            }
            (known, Reading::Either { mark, fraction, whole }) => {
                known.set(known.get().or_else(|| self.0.likely_mark(mark)));
                let decimal = known.get().ok_or_else(|| {
                    let doubt = format!("could be {fraction} or {whole}; give the decimal mark");
                    self.bad_cell(column, &doubt)
                })?;
                Ok(if decimal == mark { fraction } else { whole })
            }
        }
    }

    /// A cell as a whole number from 0 to 2⁵³.
    pub fn whole_number(self, column: Column) -> Result<u64, Error> {
        let value = self.number(column)?;
        if value.fract() == 0.0 && (0.0..=(1u64 << 53) as f64).contains(&value) {
            return Ok(value as u64);
        }
        Err(self.bad_cell(column, "is not a whole number from 0"))
    }

    /// A cell as the number of a vertex. A negative one wraps round, as `i64 as u64` does.
    #[cfg(feature = "places")]
    pub(crate) fn vertex(self, column: Column) -> Result<u64, Error> {
        if let Some(vertex) = crate::places::parse_vertex(self.text(column)) {
            return Ok(vertex);
        }
        let value = self.number(column)?;
        if value.fract() == 0.0 && value.abs() <= (1u64 << 53) as f64 {
            return Ok(value as i64 as u64);
        }
        Err(self.bad_cell(column, "is not a whole number"))
    }

    /// An error that names the file and this row.
    pub fn invalid(self, reason: impl Into<String>) -> Error {
        self.0.text.invalid(Location::Row(self.0.row), reason)
    }

    pub(crate) fn bad_cell(self, column: Column, fault: &str) -> Error {
        let name = self.0.header.names.get(column.0).map_or("", String::as_str).escape_debug();
        self.invalid(match self.text(column) {
            "" => format!("`{name}` is empty"),
            cell => format!("{} in `{name}` {fault}", quote(cell)),
        })
    }
}
