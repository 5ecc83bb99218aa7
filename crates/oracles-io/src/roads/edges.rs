//! A table with an arc in each row.

use std::collections::HashMap;

use graph::{NodeId, Point2, Units};

use super::format::text;
use super::network::{self, BYTES_AN_ARC, check_weight, rounded};
use super::{Cost, NodeNumbers, RoadFile, Source};
use crate::Error;
use crate::places::{self, Position, Role, SiteColumns};
use crate::table::{Column, Header, Row, Table};

pub(super) const WEIGHT: &[&str] =
    &["weight", "cost", "length", "distance", "travel_time", "time", "w"];
pub(super) const ROLES: [(Role, &[&str]); 2] =
    [(Role::FROM, &["u", "tail"]), (Role::TO, &["v", "head"])];

/// The columns that give one end of an arc.
struct End {
    number: Option<Column>,
    site: SiteColumns,
}

pub(super) fn read(source: &Source<'_>) -> Result<RoadFile, Error> {
    let accepts = |header: &Header| {
        ROLES.iter().all(|(role, short)| role.has_site(header) || header.has(short))
    };
    let wanted = "from,to,weight (or from_x,from_y,to_x,to_y)";
    let mut table =
        Table::with_default_header(text(source)?, wanted, accepts, &["from", "to", "weight"])?;
    let end = |(role, short): (Role, &[&str])| {
        let site =
            SiteColumns::find(&table, role, places::Options::default().prefer_lon_lat(true))?;
        Ok::<_, Error>(End { number: site.vertex.or(site.id).or(table.column(short)?), site })
    };
    let ends = [end(ROLES[0])?, end(ROLES[1])?];
    let (weight, back, one_way) = (
        match &source.options.weight_column {
            Some(name) => Some(table.require(&[name])?),
            None => table.column(WEIGHT)?,
        },
        table.column(&["reverse_cost"])?,
        table.column(&["oneway", "one_way"])?,
    );

    let (mut arcs, mut nodes) =
        (Vec::new(), Nodes { units: source.options.units, ..Nodes::default() });
    while let Some(row) = table.next_row()? {
        let [(from, start), (to, end)] = [nodes.enter(row, &ends[0])?, nodes.enter(row, &ends[1])?];
        let forward = match (weight, start.zip(end).zip(nodes.units)) {
            (Some(weight), _) => row.number(weight)?,
            (None, Some(((start, end), units))) if units.plan_unit().is_none() => {
                rounded(units.ground_length(start, end))
            }
            (None, Some(((start, end), units))) => units.ground_length(start, end),
            (None, None) => {
                return Err(row.invalid("an arc needs a weight, or positions for both ends"));
            }
        };
        let check = |weight| check_weight(weight).map_err(|why| row.invalid(why));
        let backward =
            match (back, one_way.map(|column| row.text(column).to_lowercase()).as_deref()) {
                // pgRouting marks a one-way street by a negative reverse cost.
                (Some(back), _) => Some(row.number(back)?).filter(|&cost| cost >= 0.0),
                (_, None | Some("yes" | "true" | "1" | "t" | "y")) => None,
                (_, Some("no" | "false" | "0" | "f" | "n" | "")) => Some(forward),
                (_, Some(other)) => {
                    return Err(row.invalid(format!("`oneway` must be yes or no, not {other:?}")));
                }
            };
        arcs.push((from, to, check(forward)?));
        arcs.extend(backward.map(check).transpose()?.map(|weight| (to, from, weight)));
        source.afford(arcs.len() as u64, "arcs", 2 * BYTES_AN_ARC)?;
    }
    table.text().warning().inspect(|warning| source.pass_on(warning));

    let numbers = NodeNumbers::of(arcs.iter().flat_map(|arc| [arc.0, arc.1]));
    let position = |node| {
        let number = numbers.number(NodeId::new(node)).unwrap_or_default();
        nodes
            .positions
            .get(&number)
            .copied()
            .ok_or_else(|| source.invalid(format!("node {number} has no position")))
    };
    let all = |units| {
        Ok::<_, Error>(((0..numbers.len() as u32).map(position).collect::<Result<_, _>>()?, units))
    };
    let positions = nodes.units.filter(|_| !nodes.positions.is_empty()).map(all).transpose()?;
    let is_in_metres = source.options.units.is_some() || nodes.units.is_some_and(Units::is_lon_lat);
    let cost = (weight.is_none() && is_in_metres).then_some(Cost::Length);
    let arcs = arcs
        .into_iter()
        .filter_map(|(from, to, weight)| Some((numbers.node(from)?, numbers.node(to)?, weight)));
    let network = network::build(source, numbers.len(), arcs, positions)?;
    Ok(RoadFile { cost, ..RoadFile::plain(network, numbers) })
}

#[derive(Default)]
struct Nodes {
    positions: HashMap<u64, Point2>,
    /// In a table without numbers, ends at one position are one node. They count from 0.
    by_position: HashMap<[u64; 2], u64>,
    units: Option<Units>,
}

impl Nodes {
    /// The number and position of one end of a row's arc.
    fn enter(&mut self, row: Row<'_>, end: &End) -> Result<(u64, Option<Point2>), Error> {
        let position = end.site.position(row)?;
        let number = match (end.number, &position) {
            (Some(column), _) => row.vertex(column)?,
            (None, Some(Position { point, .. })) => {
                let next = self.by_position.len() as u64;
                *self
                    .by_position
                    .entry([point.x, point.y].map(|at| (at + 0.0).to_bits()))
                    .or_insert(next)
            }
            (None, None) => return Err(row.invalid("an end of the arc is empty")),
        };
        let Some(Position { point, is_lon_lat, .. }) = position else { return Ok((number, None)) };
        let units =
            *self.units.get_or_insert(if is_lon_lat { Units::LON_LAT } else { Units::METRES });
        if !units.admits(point) {
            return Err(row.invalid(format!("({}, {}) is not on the globe", point.x, point.y)));
        }
        match *self.positions.entry(number).or_insert(point) {
            first if first == point => Ok((number, Some(point))),
            first => {
                Err(row.invalid(format!("node {number} was at ({}, {}) before", first.x, first.y)))
            }
        }
    }
}
