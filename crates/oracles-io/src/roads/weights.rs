//! A table of new weights for arcs that a network has already.

use std::path::{Path, PathBuf};

use super::edges::{ROLES, WEIGHT};
use super::network::check_weight;
use crate::places::{self, Role, SiteColumns};
use crate::table::{Header, Table};
use crate::text::{Dialect, Text};
use crate::{Error, Location};

/// The rows of a table `from,to,weight`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WeightFile {
    /// What errors call the file.
    pub name: PathBuf,
    /// In the file's order.
    pub rows: Vec<WeightRow>,
    /// What was guessed. Each starts with the file's name.
    pub warnings: Vec<String>,
}

/// The new weight of the arc from one vertex to another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WeightRow {
    /// The tail's number in the road file.
    pub from: u64,
    /// The head's number in the road file.
    pub to: u64,
    /// Finite, and 0 or more. `None` closes the arc.
    pub weight: Option<f64>,
    /// Where the file has it, for errors.
    pub source: Location,
}

/// Reads a table `from,to,weight`, or standard input for `-`. The columns may have the other names
/// that they have in a table of arcs. An empty weight closes its arc.
///
/// # Errors
/// Names a missing column, or the row whose vertex is no whole number or whose weight is negative
/// or no number.
pub fn read_weights(path: impl AsRef<Path>, dialect: Dialect) -> Result<WeightFile, Error> {
    let text = Text::open(path, dialect)?;
    let accepts = |header: &Header| {
        ROLES.iter().all(|(role, short)| role.has_site(header) || header.has(short))
    };
    let mut table =
        Table::with_default_header(text, "from,to,weight", accepts, &["from", "to", "weight"])?;
    let end = |(role, short): (Role, &[&str])| {
        let site = SiteColumns::find(&table, role, places::Options::default())?;
        site.vertex.or(site.id).map_or_else(|| table.require(short), Ok)
    };
    let [from, to] = [end(ROLES[0])?, end(ROLES[1])?];
    let weight = table.require(WEIGHT)?;
    let mut rows = Vec::new();
    while let Some(row) = table.next_row()? {
        let weight = match row.text(weight) {
            "" => None,
            _ => Some(check_weight(row.number(weight)?).map_err(|why| row.invalid(why))?),
        };
        let source = Location::Row(row.position());
        rows.push(WeightRow { from: row.vertex(from)?, to: row.vertex(to)?, weight, source });
    }
    let warnings = table.text().warning().map(String::from).into_iter().collect();
    Ok(WeightFile { name: table.text().name().into(), rows, warnings })
}
