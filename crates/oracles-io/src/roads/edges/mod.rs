//! Files with an edge in each record: tables, and features that are lines.
//!
//! `table` and `features` go through the records, `weight` and `flow` say what their columns mean,
//! and `list` gathers the edges. Some things show only in the whole file, such as the units of its
//! positions, so `assemble` measures the edges and makes arcs at the end.

mod assemble;
mod features;
mod flow;
mod list;
mod node_table;
mod positions;
mod shapes;
mod streets;
mod table;
mod weight;

use std::borrow::Cow;

pub(super) use self::features::read as read_features;
pub use self::shapes::share_weight;
pub(super) use self::table::{Ends, names_ends, read as read_table};
pub(super) use self::weight::{WeightChoice, unit_of};
use crate::Error;
use crate::roads::Source;
use crate::table::{Column, Header};

/// A row of a table, or the properties of a feature.
trait Record {
    /// Empty if it has no such value.
    fn text(&self, column: Column) -> Cow<'_, str>;
    fn number(&self, column: Column) -> Result<f64, Error>;
    /// An error that names the file and this record.
    fn invalid(&self, reason: String) -> Error;
}

/// The column with the earliest of these names. Of `one_way` and `oneway`, which match alike, it is
/// the one that is spelt as asked.
fn find_column(header: &Header, names: &[&str]) -> Result<Option<Column>, String> {
    let Some(name) = names.iter().find(|name| header.has(&[name])) else { return Ok(None) };
    header.find(name).map(Some).ok_or_else(|| format!("several columns are called `{name}`"))
}

/// The names of some columns, for a message.
fn listed(header: &Header, columns: &[Column]) -> String {
    const MOST: usize = 12;
    let names = columns.iter().map(|&column| format!("`{}`", header.name(column).escape_debug()));
    let more = (columns.len() > MOST).then(|| "...".to_owned());
    names.take(MOST).chain(more).collect::<Vec<_>>().join(", ")
}

fn warn_of_unnumbered_ends(source: &Source<'_>, header: &Header, ends: [Column; 2]) {
    source.warn(format_args!(
        "{} are not whole numbers, so the lines join where they share a point, and are two-way \
         unless a column says otherwise",
        listed(header, &ends)
    ));
}
