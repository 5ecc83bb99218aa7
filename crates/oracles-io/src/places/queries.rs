use super::columns::{ID, KEYWORDS, Role, SiteColumns, filled};
use super::{Options, Site};
use crate::Error;
use crate::table::{Column, Header, Table};
use crate::text::Text;

/// One row of a query file, with its `N` places.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Query<const N: usize> {
    /// The position among the data rows, from 1.
    pub row: u64,
    /// The place, or the start and the end.
    pub sites: [Site; N],
    /// The row's `keywords`, if it has any.
    pub keywords: Option<String>,
}

impl<const N: usize> Query<N> {
    /// A query that stands alone, as row 1.
    pub fn new(sites: [Site; N]) -> Self {
        Self { row: 1, sites, keywords: None }
    }
}

/// The rows of a query file, read as they are asked for.
#[derive(Debug)]
pub struct Queries<const N: usize> {
    table: Table,
    places: Vec<SiteColumns>,
    keywords: Option<Column>,
}

impl Queries<1> {
    /// A table with one place a row.
    pub fn places(text: Text, options: &Options) -> Result<Self, Error> {
        Self::new(text, *options, [Role::ONLY], "x,y (or lon,lat, vertex or id)")
    }

    /// A table of POIs' ids, whose coordinates are ignored if it has any.
    pub fn ids(text: Text) -> Result<Self, Error> {
        let table = Table::new(text, "id", |header: &Header| header.has(ID))?;
        Ok(Self { places: vec![SiteColumns::id_only(table.require(ID)?)], keywords: None, table })
    }
}

impl Queries<2> {
    /// A table with two places a row, whose columns start with `from_` and `to_`.
    pub fn pairs(text: Text, options: &Options) -> Result<Self, Error> {
        let wanted = "from_x,from_y,to_x,to_y (or from_id, from_vertex, from_lon and so on)";
        Self::new(text, *options, [Role::FROM, Role::TO], wanted)
    }
}

impl<const N: usize> Queries<N> {
    fn new(text: Text, options: Options, roles: [Role; N], wanted: &str) -> Result<Self, Error> {
        let accepts = |header: &Header| roles.iter().all(|role| role.has_site(header));
        let table = Table::new(text, wanted, accepts)?;
        let places = roles.iter().map(|&role| SiteColumns::find(&table, role, options));
        let places = places.collect::<Result<_, _>>()?;
        Ok(Self { keywords: table.column(KEYWORDS)?, places, table })
    }

    /// The underlying text, for its name and its warning.
    pub fn text(&self) -> &Text {
        self.table.text()
    }

    fn read(&mut self) -> Result<Option<Query<N>>, Error> {
        let Some(row) = self.table.next_row()? else { return Ok(None) };
        let mut sites = [const { Site::Vertex(0) }; N];
        for (site, columns) in sites.iter_mut().zip(&self.places) {
            *site = columns.site(row)?;
        }
        let keywords = filled(row, self.keywords).map(String::from);
        Ok(Some(Query { row: row.position(), sites, keywords }))
    }
}

impl<const N: usize> Iterator for Queries<N> {
    type Item = Result<Query<N>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}
