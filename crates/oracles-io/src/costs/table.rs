//! A table of the cost of a metre at each slope.

use std::path::Path;

use graph::{CostError, SlopeTable};

use super::Options;
use crate::table::{Column, Header, Table};
use crate::text::Text;
use crate::{Error, Location};

/// How the name of a column of slopes starts.
const SLOPE: [&str; 5] = ["slope", "angle", "inclination", "incline", "degrees"];
/// The words that may follow it.
const DEGREES: [&str; 7] = ["", "°", "deg", "degs", "degree", "degrees", "decimaldegrees"];
const COST: &[&str] =
    &["cost", "costs", "cost_per_metre", "cost_per_meter", "cost_per_m", "factor"];
/// Slopes that are all gentler than this are more likely ratios or radians than degrees.
const GENTLEST_LIMIT: f64 = 1.6;

/// A table of costs by slope.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TableFile {
    /// In the file's order.
    pub table: SlopeTable,
    /// What was guessed, or looks like a slip. Each starts with the file's name.
    pub warnings: Vec<String>,
}

/// Reads a table `slope,cost`, or standard input for `-`. Slopes are in degrees, positive uphill, and
/// rise from row to row. Two columns of numbers need no header.
///
/// # Errors
/// Names a column that is missing or is not in degrees, or the row that is out of order or whose
/// slope or cost is impossible.
pub fn read_table(path: impl AsRef<Path>, options: &Options) -> Result<TableFile, Error> {
    let text = Text::open(path, options.dialect)?;
    let accepts = |header: &Header| header.has(COST) && slope_columns(header).next().is_some();
    let mut file = Table::with_default_header(text, "slope,cost", accepts, &["slope", "cost"])?;
    let slope = slope_in_degrees(&file)?;
    let cost = file.require(COST)?;
    let header = file.header();
    let unnamed: Vec<_> = header.columns().filter(|&it| header.name(it).is_empty()).collect();
    let beyond_cost: Vec<_> = unnamed.into_iter().filter(|&column| column > cost).collect();

    let mut rows = Vec::new();
    let mut positions = Vec::new();
    while let Some(row) = file.next_row()? {
        // Without a header, `10,1,5` may be a cost of one and a half.
        if beyond_cost.iter().any(|&column| row.number(column).is_ok()) {
            return Err(row.invalid("it has a third number, in a column that has no name"));
        }
        rows.push((row.number(slope)?, row.number(cost)?));
        positions.push(row.position());
    }
    let table = SlopeTable::new(rows).map_err(|fault| explain(&fault, &positions, file.text()))?;

    let name = file.text().name().display();
    let mut warnings = Vec::from_iter(doubt(&table).map(|doubt| format!("{name}: {doubt}")));
    warnings.extend(file.text().warning().map(String::from));
    Ok(TableFile { table, warnings })
}

/// Each column of slopes, and whether its name leaves it in degrees.
fn slope_columns(header: &Header) -> impl Iterator<Item = (Column, bool)> + '_ {
    header.columns().filter_map(|column| {
        let name = header.plain_name(column);
        let is_telling =
            |character: char| character.is_alphanumeric() || "%‰°/".contains(character);
        let words: Vec<&str> = name.split(|character| !is_telling(character)).collect();
        let joined = words.into_iter().filter(|&word| word != "in").collect::<String>();
        let rest = SLOPE.iter().find_map(|start| joined.strip_prefix(start))?;
        Some((column, DEGREES.contains(&rest.strip_prefix("angle").unwrap_or(rest))))
    })
}

/// A slope in percent is not converted, since the cost between rows would then be linear in
/// something other than what the table's author had in mind.
fn slope_in_degrees(file: &Table) -> Result<Column, Error> {
    let name = |column| file.header().name(column).escape_debug();
    let all: Vec<_> = slope_columns(file.header()).collect();
    let mut in_degrees = all.iter().filter(|slope| slope.1).map(|slope| slope.0);
    let reason = match (in_degrees.next(), in_degrees.next(), all.first()) {
        (Some(column), None, _) => return Ok(column),
        (Some(first), Some(second), _) => {
            format!("both `{}` and `{}` could be the slope", name(first), name(second))
        }
        (None, _, Some(&(column, _))) => format!(
            "`{}` does not look like degrees; give a column `slope` in degrees, which for a \
             percentage p is atan(p / 100)",
            name(column)
        ),
        (None, _, None) => "the column `slope` is missing".into(),
    };
    Err(file.text().invalid(Location::File, reason))
}

/// Puts a fault at its row as the file counts them.
fn explain(fault: &CostError, positions: &[u64], text: &Text) -> Error {
    let (row, reason) = match *fault {
        CostError::TableSlope { row, slope } => {
            (row, format!("the slope is {slope}; it must be in degrees, from -90 to 90"))
        }
        CostError::TableOrder { row, slope, before } => {
            (row, format!("the slope {slope} comes after {before}; the slopes must rise"))
        }
        CostError::TableCost { row, cost } => (
            row,
            format!("the cost is {cost}; it must be positive, and impassable slopes have no row"),
        ),
        _ => return text.invalid(Location::File, fault.to_string()),
    };
    text.invalid(Location::Row(positions[row]), reason)
}

fn doubt(table: &SlopeTable) -> Option<String> {
    let (least, _) = *table.rows().first()?;
    let (greatest, _) = *table.rows().last()?;
    let consequence = if least >= 0.0 {
        "so no step can go downhill; those have negative slopes, and need rows of their own"
    } else if greatest <= 0.0 {
        "so no step can go uphill; those have positive slopes, and need rows of their own"
    } else if greatest.max(-least) < GENTLEST_LIMIT {
        "and anything steeper is impassable; are they ratios or radians?"
    } else {
        return None;
    };
    Some(format!("the slopes run from {least} to {greatest} degrees, {consequence}"))
}
