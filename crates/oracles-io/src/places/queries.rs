use std::path::Path;

use super::columns::wkt::PlaceColumns;
use super::columns::{ID, KEYWORDS, Role, filled};
use super::feature_rows::FeatureRows;
use super::{Options, Site, TableCrs};
use crate::Error;
use crate::features::{self, Input};
use crate::table::{Column, Header, Row, Table};
use crate::text::Text;

/// One row of a query file, with its `N` places.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Query<const N: usize> {
    /// The position among the data rows, from 1. A row of empty cells counts, but is no query.
    /// Among features, lines and polygons do not count.
    pub row: u64,
    /// The place, or the start and the end.
    pub sites: [Site; N],
    /// The row's `keywords`, if it has any.
    pub keywords: Option<String>,
    /// How much the row counts, if [`Queries::weigh_by`] named a column. It is 0 or more.
    pub weight: Option<f64>,
}

impl<const N: usize> Query<N> {
    /// A query that stands alone, as row 1.
    pub fn new(sites: [Site; N]) -> Self {
        Self { row: 1, sites, keywords: None, weight: None }
    }
}

/// A row of a query file that may be bad, for a reader that goes on after it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Entry<const N: usize> {
    /// As [`Query::row`].
    pub row: u64,
    /// Whether an empty line, which is not counted as a row, stands before it.
    pub follows_empty_line: bool,
    /// The cells that [`Queries::keep`] asked for, as text. Empty ones if the row has too many.
    pub kept: Vec<String>,
    /// What it asks, or what is wrong with it.
    pub query: Result<Query<N>, Box<Error>>,
}

impl<const N: usize> From<Query<N>> for Entry<N> {
    fn from(query: Query<N>) -> Self {
        Self { row: query.row, follows_empty_line: false, kept: Vec::new(), query: Ok(query) }
    }
}

/// The rows of a query file. A table's are read as they are asked for, and features all at once.
#[derive(Debug)]
pub struct Queries<const N: usize> {
    rows: Rows,
    weight: Option<Column>,
    kept: Vec<Column>,
}

#[derive(Debug)]
enum Rows {
    Table { table: Table, places: Vec<PlaceColumns>, keywords: Option<Column>, crs: TableCrs },
    Features(FeatureRows),
}

impl Queries<1> {
    /// A table with one place a row, or points in a format of text, with properties for columns.
    pub fn places(text: Text, options: &Options) -> Result<Self, Error> {
        Self::places_in(Input::of_text(text)?, *options)
    }

    /// As [`places`](Self::places), from a file in any format that [`read`](super::read) takes.
    pub fn open_places(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Self::places_in(features::open(path.as_ref(), options.dialect)?, *options)
    }

    /// A table of POIs' ids, or points with them. Any coordinates are ignored.
    pub fn ids(text: Text) -> Result<Self, Error> {
        Self::ids_in(Input::of_text(text)?)
    }

    /// As [`ids`](Self::ids), from a file in any format that [`read`](super::read) takes.
    pub fn open_ids(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Self::ids_in(features::open(path.as_ref(), options.dialect)?)
    }

    fn places_in(input: Input, options: Options) -> Result<Self, Error> {
        match input {
            Input::Table(text) => {
                Self::of_table(text, options, [Role::ONLY], "x,y (or lon,lat, vertex, id or WKT)")
            }
            Input::Features(reader) => {
                Ok(Self::new(Rows::Features(FeatureRows::read(reader, options, false)?)))
            }
        }
    }

    fn ids_in(input: Input) -> Result<Self, Error> {
        Ok(Self::new(match input {
            Input::Table(text) => {
                let table = Table::new(text, "id", |header: &Header| header.has(ID))?;
                let places = vec![PlaceColumns::id_only(table.require(ID)?)];
                Rows::Table { table, places, keywords: None, crs: TableCrs::default() }
            }
            Input::Features(reader) => {
                Rows::Features(FeatureRows::read(reader, Options::default(), true)?)
            }
        }))
    }
}

impl Queries<2> {
    /// A table with two places a row, whose columns start with `from_` and `to_`.
    pub fn pairs(text: Text, options: &Options) -> Result<Self, Error> {
        Self::pairs_in(Input::of_text(text)?, *options)
    }

    /// As [`pairs`](Self::pairs), from a file, or standard input for `-`.
    pub fn open_pairs(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Self::pairs_in(features::open(path.as_ref(), options.dialect)?, *options)
    }

    fn pairs_in(input: Input, options: Options) -> Result<Self, Error> {
        let wanted = "from_x,from_y,to_x,to_y (or from_id, from_vertex, from_lon and so on)";
        match input {
            Input::Table(text) => Self::of_table(text, options, [Role::FROM, Role::TO], wanted),
            Input::Features(reader) => Err(Error::Unsupported {
                file: reader.name().into(),
                reason: format!("pairs are not read from features, but from a table with {wanted}"),
            }),
        }
    }
}

impl<const N: usize> Queries<N> {
    fn new(rows: Rows) -> Self {
        Self { rows, weight: None, kept: Vec::new() }
    }

    fn of_table(
        text: Text,
        options: Options,
        roles: [Role; N],
        wanted: &str,
    ) -> Result<Self, Error> {
        let accepts = |header: &Header| {
            roles.iter().all(|role| role.has_site(header) || role.has_geometry(header))
        };
        let crs = options.crs_of_table(&text);
        let table = Table::new(text, wanted, accepts)?;
        let places = roles.iter().map(|&role| PlaceColumns::find(&table, role, options));
        let places = places.collect::<Result<_, _>>()?;
        let keywords = table.column(KEYWORDS)?;
        Ok(Self::new(Rows::Table { table, places, keywords, crs }))
    }

    /// The underlying text, for its name and its warning. For features it has only the name.
    pub fn text(&self) -> &Text {
        match &self.rows {
            Rows::Table { table, .. } => table.text(),
            Rows::Features(features) => &features.text,
        }
    }

    /// What was guessed or left out in a file of features. Each starts with the file's name.
    pub fn warnings(&self) -> &[String] {
        match &self.rows {
            Rows::Table { .. } => &[],
            Rows::Features(features) => &features.points.warnings,
        }
    }

    /// The names of its columns, or of its features' properties.
    pub fn header(&self) -> &Header {
        match &self.rows {
            Rows::Table { table, .. } => table.header(),
            Rows::Features(features) => &features.header,
        }
    }

    /// Has each [`Entry`] carry the cells of these columns of the [`header`](Self::header).
    pub fn keep(&mut self, columns: impl IntoIterator<Item = Column>) {
        self.kept = columns.into_iter().collect();
    }

    /// Has each [`Query`] take its weight from this column of the [`header`](Self::header).
    pub fn weigh_by(&mut self, column: Column) {
        self.weight = Some(column);
    }

    /// The next row, whether it is sound or not; `None` at the end.
    ///
    /// # Errors
    /// Only if the rows after it cannot be told apart, as when a quotation mark is never closed.
    pub fn next_entry(&mut self) -> Result<Option<Entry<N>>, Error> {
        let (table, places, keywords, crs) = match &mut self.rows {
            Rows::Table { table, places, keywords, crs } => (table, places, *keywords, crs),
            Rows::Features(features) => return Ok(features.next_entry(&self.kept, self.weight)),
        };
        let Some(row) = table.next_row_of_any_width()? else { return Ok(None) };
        // With too many cells, there is no telling which belongs to which column.
        let cell = |&column| if row.check_width().is_ok() { row.text(column) } else { "" };
        let kept = self.kept.iter().map(cell).map(String::from).collect();
        let mut query = read_query(row, places, keywords, self.weight);
        if let Ok(query) = &mut query {
            query.sites.iter_mut().for_each(|site| crs.apply(site));
        }
        Ok(Some(Entry {
            row: row.position(),
            follows_empty_line: row.follows_empty_line(),
            kept,
            query: query.map_err(Box::new),
        }))
    }
}

fn read_query<const N: usize>(
    row: Row<'_>,
    places: &[PlaceColumns],
    keywords: Option<Column>,
    weight: Option<Column>,
) -> Result<Query<N>, Error> {
    row.check_width()?;
    let mut sites = [const { Site::Vertex(0) }; N];
    for (site, columns) in sites.iter_mut().zip(places) {
        *site = columns.site(row)?;
    }
    let weight = weight.map(|column| row.number(column)).transpose()?;
    if let Some(weight) = weight.filter(|&weight| weight < 0.0) {
        return Err(row.invalid(format!("the weight {weight} must be 0 or more")));
    }
    let keywords = filled(row, keywords).map(String::from);
    Ok(Query { row: row.position(), sites, keywords, weight })
}

impl<const N: usize> Iterator for Queries<N> {
    type Item = Result<Query<N>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let entry = self.next_entry().transpose()?;
        Some(entry.and_then(|entry| entry.query.map_err(|fault| *fault)))
    }
}
