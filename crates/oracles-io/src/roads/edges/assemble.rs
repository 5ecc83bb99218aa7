//! From a file's edges to its networks.

use graph::{NodeId, Point2, Units};

use super::flow::FlowReader;
use super::list::{Edge, EdgeList};
use super::positions::{fit_shapes, guess_units};
use super::streets::Streets;
use super::weight::{cost_of, unit_of};
use crate::Error;
use crate::roads::{Cost, NodeNumbers, RoadFile, Source, network};
use crate::table::{Column, Header};

/// What a file's columns turned out to be.
pub(super) struct Layout<'a> {
    pub header: &'a Header,
    /// `None` if the edges are to be measured.
    pub weight: Option<Column>,
    pub flows: FlowReader<'a>,
    /// Whether a vertex without a position is a fault, if others have one.
    pub needs_positions: bool,
}

pub(super) fn assemble(
    source: &Source<'_>,
    list: EdgeList,
    layout: &Layout<'_>,
) -> Result<RoadFile, Error> {
    let EdgeList { mut edges, mut shapes, positions: given, mut by_position, units, crs, lineless } =
        list;
    layout.flows.settle(source, edges.iter_mut().map(|edge| &mut edge.travel.flow));
    // Whoever chooses a column called `minutes` wants minutes, but brackets only annotate a name.
    let annotated = layout.weight.filter(|&column| layout.header.in_brackets(column).is_some());
    let unit = annotated.and_then(|column| unit_of(layout.header, column));
    if let Some((cost, scale)) = unit.filter(|&(_, scale)| scale != 1.0) {
        edges.iter_mut().flat_map(|edge| &mut edge.travel.weights).for_each(|it| *it *= scale);
        let into = if cost == Cost::Time { "seconds" } else { "metres" };
        source.warn(format_args!("the weights are converted from their column's unit into {into}"));
    }
    if lineless > 0 {
        source.warn(format_args!("{lineless} features are not lines, and are left out"));
    }

    let is_numbered = by_position.points.is_empty();
    let numbers = if is_numbered {
        NodeNumbers::of(edges.iter().flat_map(|edge| edge.ends))
    } else {
        NodeNumbers::of(0..by_position.points.len() as u64)
    };
    let between_nodes = |Edge { ends, travel }: Edge<u64>| {
        Some(Edge { ends: [numbers.node(ends[0])?, numbers.node(ends[1])?], travel })
    };
    let edges: Vec<Edge<NodeId>> = edges.into_iter().filter_map(between_nodes).collect();

    let positions = if !is_numbered {
        Some(by_position.points.clone())
    } else if given.is_empty() && shapes.point_count() == 0 && layout.weight.is_some() {
        None
    } else {
        let nodes = (0..numbers.len() as u32).map(NodeId::new);
        let mut known: Vec<_> =
            nodes.map(|node| given.get(&numbers.number(node)?).copied()).collect();
        drop(given);
        if shapes.point_count() > 0 {
            fit_shapes(source, &edges, &mut shapes, &mut known);
        }
        complete(source, layout, &numbers, known)?
    };
    if positions.is_none() {
        shapes = Default::default();
    }
    let stated_units = units;
    let positions = positions.map(|points| {
        let units = stated_units.unwrap_or_else(|| guess_units(source, &edges, &shapes, &points));
        (points, units)
    });
    let is_in_metres =
        stated_units.is_some() || positions.as_ref().is_some_and(|it| it.1.is_lon_lat());
    let cost = match layout.weight {
        Some(column) => unit.map(|(cost, _)| cost).or(cost_of(layout.header, column)),
        None => is_in_metres.then_some(Cost::Length),
    };

    let mut streets = Streets::new(edges, shapes);
    if let (None, Some((points, units))) = (layout.weight, &positions) {
        streets.measure(points, *units);
    }
    // OSMnx adds `from` and `to` when it merges the two directions into one row.
    let has = |name| layout.header.has(&[name]);
    let is_osmnx = has("u") && has("v") && !has("from");
    streets.unmirror(source, is_osmnx);
    if is_numbered && !layout.flows.has_column() {
        streets.warn_if_all_one_way(source);
    }

    let file = match positions {
        Some((points, units)) if streets.have_inner_points() && is_numbered => {
            with_shape_nodes(source, streets, numbers, points, units)?
        }
        Some((points, units)) if streets.have_inner_points() => {
            let node_at = |point| NodeId::new(by_position.number(point) as u32);
            let arcs = streets.segments(&points, units, node_at).into_iter();
            let network = network::build(source, numbers.len(), arcs, Some((points, units)))?;
            RoadFile::plain(network, numbers)
        }
        positions => {
            drop(by_position);
            let network = network::build(source, numbers.len(), streets.into_arcs(), positions)?;
            RoadFile::plain(network, numbers)
        }
    };
    let crs = crs.filter(|_| file.network.units().is_some());
    Ok(RoadFile { cost, crs, ..file })
}

/// The positions, if every vertex has one.
fn complete(
    source: &Source<'_>,
    layout: &Layout<'_>,
    numbers: &NodeNumbers,
    known: Vec<Option<Point2>>,
) -> Result<Option<Vec<Point2>>, Error> {
    let Some(unplaced) = known.iter().position(Option::is_none) else {
        return Ok(Some(known.into_iter().flatten().collect()));
    };
    let number = numbers.number(NodeId::new(unplaced as u32)).unwrap_or_default().cast_signed();
    if layout.needs_positions || layout.weight.is_none() {
        return Err(source.invalid(format!("node {number} has no position")));
    }
    source.warn(format_args!("node {number} has no position, so those of the others are not used"));
    Ok(None)
}

/// The plain network has an arc from end to end of each edge. The detailed one follows its line.
fn with_shape_nodes(
    source: &Source<'_>,
    streets: Streets,
    numbers: NodeNumbers,
    points: Vec<Point2>,
    units: Units,
) -> Result<RoadFile, Error> {
    let mut all_points = points.clone();
    let segments = streets.segments(&points, units, |point| {
        all_points.push(point);
        NodeId::new(all_points.len() as u32 - 1)
    });
    let node_count = all_points.len();
    let detailed =
        network::build(source, node_count, segments.into_iter(), Some((all_points, units)))?;
    let plain = network::build(source, numbers.len(), streets.into_arcs(), Some((points, units)))?;
    let mut file = RoadFile::plain(plain, numbers);
    file.details.network = detailed;
    Ok(file)
}
