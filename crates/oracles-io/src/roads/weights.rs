//! A table of new weights for arcs that a network has already.

use std::path::{Path, PathBuf};

use super::edges::{Ends, WeightChoice, names_ends, unit_of};
use super::network::check_weight;
use crate::table::{Column, Table};
use crate::text::{Dialect, Text};
use crate::{Cost, Error, Location};

/// Columns that in a table of arcs would say which arcs a row is about.
const UNREAD: &[&str] = &["oneway", "isoneway", "dirtravel", "directed", "dirflag", "key"];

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
    /// What the weights' column measures, and the metres or seconds in its unit, if its name says.
    unit: Option<(Cost, f64)>,
}

impl WeightFile {
    /// Converts weights under a name such as `length (km)` or `minutes`, for roads whose own are known
    /// to be metres or seconds. Otherwise it adds a warning.
    pub fn convert_to(&mut self, cost: Option<Cost>) {
        let Some((own, scale)) = self.unit.take() else { return };
        if cost == Some(own) {
            self.rows
                .iter_mut()
                .flat_map(|row| &mut row.weight)
                .for_each(|weight| *weight *= scale);
        } else if scale != 1.0 {
            self.warnings.push(format!(
                "{}: the weights are taken as they are, since the roads' are not known to be {}",
                self.name.display(),
                if own == Cost::Time { "seconds" } else { "metres" }
            ));
        }
    }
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
    let names = ["from", "to", "weight"];
    let mut table = Table::with_default_header(text, &names.join(","), names_ends, &names)?;
    let invalid = |reason: String| table.text().invalid(Location::File, reason);
    let [Some(from), Some(to)] = Ends::find(&table)?.numbers else {
        return Err(invalid(
            "the columns `from` and `to` must give the numbers of vertices".into(),
        ));
    };
    let columns: Vec<Column> = table.header().columns().collect();
    let choice = WeightChoice::by_name(table.header(), &columns, None).map_err(invalid)?;
    let weight = choice.column.ok_or_else(|| invalid("the column `weight` is missing".into()))?;
    let name = table.text().name().to_owned();
    let mut warnings = Vec::new();
    if let Some(doubt) = choice.doubt(table.header()) {
        warnings.push(format!("{}: {doubt}", name.display()));
    }
    let is_unread = |&&column: &&Column| {
        let name = table.header().name(column).to_lowercase().replace(['_', ' ', '-'], "");
        name.starts_with("reverse") || UNREAD.contains(&name.as_str())
    };
    if let Some(&column) = columns.iter().filter(|&&column| column != weight).find(is_unread) {
        warnings.push(format!(
            "{}: `{}` is not read; a row sets every arc from its first vertex to its second, and none back",
            name.display(),
            table.header().name(column)
        ));
    }

    let unit = unit_of(table.header(), weight);
    let mut rows = Vec::new();
    while let Some(row) = table.next_row()? {
        let weight = match row.text(weight) {
            "" if row.has(weight) => None,
            "" => return Err(row.invalid("it ends before its weight; an empty cell closes an arc")),
            _ => Some(check_weight(row.number(weight)?).map_err(|why| row.invalid(why))?),
        };
        let source = Location::Row(row.position());
        rows.push(WeightRow { from: row.vertex(from)?, to: row.vertex(to)?, weight, source });
    }
    warnings.extend(table.text().warning().map(String::from));
    Ok(WeightFile { name, rows, warnings, unit })
}
