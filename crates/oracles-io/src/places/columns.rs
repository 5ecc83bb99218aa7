//! The columns that make up one place in a table.

pub(super) mod wkt;

use super::{Height, Options, Position, Site};
use crate::Error;
use crate::table::axes::{Axes, LAT, LON, X, Y, Z};
use crate::table::{Column, Header, Row, Table};

const LEVEL: &[&str] = &["level", "floor"];
const VERTEX: &[&str] = &["vertex", "node", "vertex_id", "node_id"];
pub(super) const ID: &[&str] = &["id", "poi_id", "poi", "name"];
pub(super) const KEYWORDS: &[&str] = &["keywords", "keyword"];

/// Which of a row's places is meant: the words that go before or after its columns' names.
#[derive(Clone, Copy)]
pub(crate) struct Role(&'static [&'static str]);

impl Role {
    pub(crate) const ONLY: Self = Self(&[""]);
    pub(crate) const FROM: Self = Self(&["from", "start", "origin", "source", "1"]);
    pub(crate) const TO: Self = Self(&["to", "end", "destination", "dest", "target", "2"]);

    fn names(self, plain: &[&str]) -> Vec<String> {
        let spellings = |word: &str, name: &str| match word {
            "" => vec![name.to_owned()],
            _ => vec![format!("{word}_{name}"), format!("{name}_{word}")],
        };
        self.0.iter().flat_map(|word| plain.iter().flat_map(|name| spellings(word, name))).collect()
    }

    /// A column called just `from` or `to` holds ids.
    fn id_names(self) -> Vec<String> {
        let bare = self.0.iter().filter(|word| word.len() > 1).map(|&word| word.into());
        self.names(ID).into_iter().chain(bare).collect()
    }

    pub(crate) fn has_location(self, header: &Header) -> bool {
        let has = |plain| header.has(&self.names(plain));
        has(X) && has(Y) || has(LON) && has(LAT) || has(VERTEX)
    }

    pub(crate) fn has_site(self, header: &Header) -> bool {
        self.has_location(header) || header.has(&self.id_names())
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SiteColumns {
    axes: Option<Axes>,
    /// With the metres in its unit, if its name gives one.
    height: Option<(Column, Option<f64>)>,
    level: Option<Column>,
    pub(crate) vertex: Option<Column>,
    pub(crate) id: Option<Column>,
    label: &'static str,
}

impl SiteColumns {
    pub(crate) fn find(table: &Table, role: Role, options: Options) -> Result<Self, Error> {
        let header = table.header();
        let height = role.names(Z).iter().find_map(|name| header.find(name));
        Ok(Self {
            axes: find_axes(table, role, options)?,
            height: height.map(|column| (column, header.length_unit(column))),
            level: table.column(&role.names(LEVEL))?,
            vertex: table.column(&role.names(VERTEX))?,
            id: table.column(&role.id_names())?,
            label: role.0[0],
        })
    }

    pub(super) fn id_only(id: Column) -> Self {
        Self { axes: None, height: None, level: None, vertex: None, id: Some(id), label: "" }
    }

    /// The columns of the coordinates, if there are any.
    #[cfg(feature = "roads")]
    pub(crate) fn axes(&self) -> Option<[Column; 2]> {
        self.axes.map(|axes| axes.columns)
    }

    #[cfg(any(feature = "roads", feature = "zones"))]
    pub(crate) fn is_lon_lat(&self) -> bool {
        self.axes.is_some_and(|axes| axes.is_lon_lat)
    }

    /// The metres in the unit of the coordinates, if their names give one.
    #[cfg(any(feature = "roads", feature = "zones"))]
    pub(crate) fn unit(&self) -> Option<f64> {
        self.axes?.unit
    }

    /// The row's coordinates, or else its vertex, or else its id.
    pub(super) fn site(&self, row: Row<'_>) -> Result<Site, Error> {
        if let Some(site) = self.location(row)? {
            return Ok(site);
        }
        filled(row, self.id).map(|id| Site::Id(id.into())).ok_or_else(|| match self.label {
            "" => row.invalid("the place is empty"),
            label => row.invalid(format!("the `{label}` place is empty")),
        })
    }

    pub(super) fn location(&self, row: Row<'_>) -> Result<Option<Site>, Error> {
        if let Some(position) = self.position(row)? {
            return Ok(Some(Site::Position(position)));
        }
        let vertex = self.vertex.filter(|&column| !row.is_missing(column));
        vertex.map(|column| row.vertex(column).map(Site::Vertex)).transpose()
    }

    pub(crate) fn position(&self, row: Row<'_>) -> Result<Option<Position>, Error> {
        let is_given = |axes: &&Axes| axes.columns.iter().any(|&column| !row.is_missing(column));
        let Some(axes) = self.axes.as_ref().filter(is_given) else { return Ok(None) };
        let (point, is_lon_lat) = axes.read(row)?;
        let level = self.level.filter(|&column| !row.is_missing(column));
        let level = level.map(|column| row.text(column).to_owned());
        let height = self.height(row);
        Ok(Some(Position { level, is_lon_lat, unit: axes.unit, height, ..Position::new(point) }))
    }

    /// Most indexes have no use for a height, so a cell that is no number is no fault. Where one is
    /// needed, a place without it gets a warning.
    fn height(&self, row: Row<'_>) -> Option<Height> {
        let (column, unit) = self.height.filter(|&(column, _)| !row.is_missing(column))?;
        Some(Height { value: row.number(column).ok()?, unit })
    }
}

fn find_axes(table: &Table, role: Role, options: Options) -> Result<Option<Axes>, Error> {
    let mut choices = [(X, Y, false), (LON, LAT, true)]
        .map(|(x, y, is_lon_lat)| (role.names(x), role.names(y), is_lon_lat));
    choices.sort_by_key(|choice| choice.2 != options.prefer_lon_lat);
    let has = |names: &[String]| table.header().has(names);
    let whole = choices.iter().find(|(x, y, _)| has(x) && has(y));
    // Half a pair is a slip, and falling back on ids would answer another question.
    let half = || choices.iter().find(|(x, y, _)| has(x) || has(y));
    let Some((x, y, is_lon_lat)) = whole.or_else(half) else { return Ok(None) };
    Ok(Some(Axes::new(table.header(), [table.require(x)?, table.require(y)?], *is_lon_lat)))
}

/// A cell, if the table has its column and it is not empty.
pub(crate) fn filled(row: Row<'_>, column: Option<Column>) -> Option<&str> {
    column.map(|column| row.text(column)).filter(|cell| !cell.is_empty())
}
