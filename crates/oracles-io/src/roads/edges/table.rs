//! A table with an edge in each row.

use std::borrow::Cow;

use graph::Units;

use super::assemble::{Layout, assemble};
use super::flow::{Flow, FlowReader, is_about_flow};
use super::list::{Edge, EdgeList};
use super::{Record, WeightChoice, node_table, warn_of_unnumbered_ends};
use crate::Error;
use crate::features::{Stated, System};
use crate::geometry::{self, Wanted};
use crate::places::{self, Role, SiteColumns};
use crate::roads::format::text;
use crate::roads::{RoadFile, Source, system_of};
use crate::table::{Column, Header, Row, Table};

/// Each end's role, and the names for its number that only tables of edges use.
const ROLES: [(Role, &[&str]); 2] = [
    (Role::FROM, &["u", "tail", "src", "fnode", "a_node", "init_node"]),
    (Role::TO, &["v", "head", "dst", "tnode", "b_node", "term_node"]),
];

const NO_WEIGHT: &str =
    "an arc needs a weight, or positions for both ends; `weight_column()` names the weights";

/// Whether a header has columns for both ends of an edge.
pub(in crate::roads) fn names_ends(header: &Header) -> bool {
    ROLES.iter().all(|(role, short)| role.has_site(header) || header.has(short))
}

/// The columns that give the two ends of an edge.
pub(in crate::roads) struct Ends {
    pub numbers: [Option<Column>; 2],
    sites: [SiteColumns; 2],
}

impl Ends {
    pub(in crate::roads) fn find(table: &Table) -> Result<Self, Error> {
        let options = places::Options::default().prefer_lon_lat(true);
        let [from, to] = ROLES.map(|(role, _)| SiteColumns::find(table, role, options));
        let sites = [from?, to?];
        let long = sites.map(|site| site.vertex.or(site.id));
        let short = [table.column(ROLES[0].1)?, table.column(ROLES[1].1)?];
        // Beside `u` and `v`, a lone `source` is a tag and no vertex.
        let pair = [long, short].into_iter().find(|pair| !pair.contains(&None));
        Ok(Self { numbers: pair.unwrap_or([long[0].or(short[0]), long[1].or(short[1])]), sites })
    }

    fn have_axes(&self) -> bool {
        self.sites.iter().any(|site| site.axes().is_some())
    }

    /// The numbers of a row's vertices, and whether it gives both their positions.
    fn read(&self, row: Row<'_>, list: &mut EdgeList) -> Result<([u64; 2], bool), Error> {
        let mut numbers = [0; 2];
        let mut are_placed = true;
        for (end, number) in numbers.iter_mut().enumerate() {
            let position = self.sites[end].position(row)?;
            let point = position.map(|position| list.point_of(&position));
            are_placed &= point.is_some();
            point
                .map_or(Ok(()), |point| list.check_point(point))
                .map_err(|why| row.invalid(why))?;
            *number = match (self.numbers, point) {
                ([Some(from), Some(to)], _) => row.vertex([from, to][end])?,
                (_, Some(point)) => list.by_position.number(point),
                (_, None) => return Err(row.invalid("an end of the arc is empty")),
            };
            if let Some(point) = point.filter(|_| !self.numbers.contains(&None)) {
                list.place(*number, point).map_err(|why| row.invalid(why))?;
            }
        }
        Ok((numbers, are_placed))
    }
}

impl Record for Row<'_> {
    fn text(&self, column: Column) -> Cow<'_, str> {
        Row::text(*self, column).into()
    }

    fn number(&self, column: Column) -> Result<f64, Error> {
        Row::number(*self, column)
    }

    fn invalid(&self, reason: String) -> Error {
        Row::invalid(*self, reason)
    }
}

pub(in crate::roads) fn read(source: &Source<'_>) -> Result<RoadFile, Error> {
    let mut table = open(source)?;
    let header = table.header().clone();
    let geometry = table.column(geometry::NAMES)?;
    let ends = match geometry {
        Some(_) => ends_of_lines(source)?,
        None => Some(Ends::find(&table)?),
    };
    let has_axes = ends.as_ref().is_some_and(Ends::have_axes);
    let is_lon_lat = ends.iter().flat_map(|ends| &ends.sites).any(SiteColumns::is_lon_lat);
    let unit = ends.iter().flat_map(|ends| &ends.sites).find_map(SiteColumns::unit);
    let beside = Stated::beside(source.path);
    let stated = if is_lon_lat && !beside.is_lon_lat() { Stated::Wgs84 } else { beside };
    let mut list = EdgeList::new(system_of(source, stated, unit.map(Units::planar))?);
    let has_node_table = ends.is_some() && !has_axes && node_table::read_beside(source, &mut list);

    let can_measure = has_axes || has_node_table || geometry.is_some();
    let spare = spare_columns(&header, ends.as_ref(), geometry);
    let weight = WeightChoice::make(source, &header, &spare, can_measure)?;
    let usual = if ends.is_some() { Flow::Forward } else { Flow::TwoWay };
    let mut flows = FlowReader::new(&header, weight, usual).map_err(|why| source.invalid(why))?;

    let mut has_unread_line = false;
    let mut srid = None;
    while let Some(row) = table.next_row()? {
        let parsed = geometry.map(|column| geometry::parse(row.text(column), Wanted::Lines));
        let lines = match parsed {
            // The edge is whole without its line.
            Some(Err(why)) if ends.is_some() && weight.is_some() => {
                if !std::mem::replace(&mut has_unread_line, true) {
                    source.warn(format_args!(
                        "row {}: {why}; such edges are taken as straight",
                        row.position()
                    ));
                }
                Vec::new()
            }
            Some(parsed) => {
                let geometry = parsed.map_err(|why| row.invalid(why))?;
                // Its system becomes the list's, if nothing else gives positions.
                match (geometry.srid.filter(|&code| code > 0 && !has_axes), srid) {
                    (Some(own), None) => {
                        srid = Some(own);
                        System { units: list.units, crs: list.crs } =
                            system_of(source, Stated::of_srid(srid), None)?;
                    }
                    (Some(own), Some(first)) if own != first => {
                        return Err(row
                            .invalid(format!("its SRID is {own}, but earlier rows have {first}")));
                    }
                    _ => {}
                }
                geometry.lines
            }
            None => Vec::new(),
        };
        if let Some(ends) = &ends {
            let (ends, are_placed) = ends.read(row, &mut list)?;
            if weight.is_none() && !are_placed && !has_node_table && geometry.is_none() {
                return Err(row.invalid(NO_WEIGHT));
            }
            let edge = Edge { ends, travel: flows.read(&row)? };
            list.push(edge, &lines).map_err(|why| row.invalid(why))?;
        } else if lines.iter().all(Vec::is_empty) {
            list.lineless += 1;
        } else {
            list.push_lines(flows.read(&row)?, &lines).map_err(|why| row.invalid(why))?;
        }
        list.afford(source)?;
    }
    table.text().warning().inspect(|warning| source.pass_on(warning));
    assemble(source, list, &Layout { header: &header, weight, flows, needs_positions: has_axes })
}

fn open(source: &Source<'_>) -> Result<Table, Error> {
    let wanted = "from,to,weight (or from_x,from_y,to_x,to_y, or WKT)";
    let accepts = |header: &Header| names_ends(header) || header.has(geometry::NAMES);
    Table::with_default_header(text(source)?, wanted, accepts, &["from", "to", "weight"])
}

/// The ends of a table that has geometries, if most of its opening rows show them to be numbers.
/// Beside a line, `from` and `to` may as well be the names of streets.
fn ends_of_lines(source: &Source<'_>) -> Result<Option<Ends>, Error> {
    const SAMPLE_ROWS: usize = 100;
    let mut table = open(source)?;
    if !names_ends(table.header()) {
        return Ok(None);
    }
    let ends = Ends::find(&table)?;
    let [Some(from), Some(to)] = ends.numbers else { return Ok(None) };
    let mut rows = 0;
    let mut numbered_rows = 0;
    while rows < SAMPLE_ROWS
        && let Some(row) = table.next_row()?
    {
        rows += 1;
        numbered_rows += usize::from(row.vertex(from).is_ok() && row.vertex(to).is_ok());
    }
    if 2 * numbered_rows >= rows {
        return Ok(Some(ends));
    }
    warn_of_unnumbered_ends(source, table.header(), [from, to]);
    Ok(None)
}

/// The columns that may be weights: all but those of ends, lines and directions.
fn spare_columns(header: &Header, ends: Option<&Ends>, geometry: Option<Column>) -> Vec<Column> {
    let mut taken: Vec<Column> = geometry.into_iter().collect();
    if let Some(ends) = ends {
        taken.extend(ends.numbers.iter().flatten());
        taken.extend(ends.sites.iter().filter_map(SiteColumns::axes).flatten());
    }
    let is_spare = |column: &Column| !taken.contains(column) && !is_about_flow(header, *column);
    header.columns().filter(is_spare).collect()
}
