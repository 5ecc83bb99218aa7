//! Where vertices are, which way round their edges' lines are drawn, and in what units.

use graph::{NodeId, Point2, Units};

use super::list::Edge;
use super::shapes::{Shapes, length};
use crate::roads::Source;

/// Turns each line to run from its edge's first vertex to its second, and puts the vertices that
/// have no position at the ends of their lines.
pub(super) fn fit_shapes(
    source: &Source<'_>,
    edges: &[Edge<NodeId>],
    shapes: &mut Shapes,
    positions: &mut [Option<Point2>],
) {
    place_junctions(edges, shapes, positions);
    let mut strays = 0_usize;
    for (index, edge) in edges.iter().enumerate() {
        let Some([first, last]) = shapes.ends(index) else { continue };
        let gap = |points: [Point2; 2]| -> f64 {
            let ends = edge.ends.iter().zip(points);
            ends.filter_map(|(node, point)| Some(positions[node.index()]?.distance(point))).sum()
        };
        let as_drawn = gap([first, last]);
        let turned = gap([last, first]);
        let ends = if turned < as_drawn { [last, first] } else { [first, last] };
        if turned < as_drawn {
            shapes.reverse(index);
        }
        // Such a line is surely in another coordinate system, or belongs to another edge.
        let line = shapes.of(index);
        if line.len() > 2 && as_drawn.min(turned) > length(line, Units::METRES) {
            shapes.remove(index);
            strays += 1;
        }
        for (node, point) in edge.ends.iter().zip(ends) {
            positions[node.index()].get_or_insert(point);
        }
    }
    if strays > 0 {
        source.warn(format_args!(
            "{strays} edges are taken as straight, since their lines end far from their vertices"
        ));
    }
}

/// A line may be drawn against its edge, so one line cannot show which end a vertex is at. Two
/// that meet there can.
fn place_junctions(edges: &[Edge<NodeId>], shapes: &Shapes, positions: &mut [Option<Point2>]) {
    let mut first_lines: Vec<Option<usize>> = vec![None; positions.len()];
    for (index, edge) in edges.iter().enumerate() {
        let Some([first, last]) = shapes.ends(index) else { continue };
        let gap = |point: Point2| point.distance(first).min(point.distance(last));
        for node in edge.ends.map(NodeId::index) {
            let earlier = *first_lines[node].get_or_insert(index);
            // Lines between the same two vertices meet at both.
            let is_parallel = edges[earlier].ends.iter().all(|end| edge.ends.contains(end));
            if let Some([start, end]) = shapes.ends(earlier).filter(|_| !is_parallel) {
                positions[node].get_or_insert(if gap(end) < gap(start) { end } else { start });
            }
        }
    }
}

/// The units of positions that state none. Degrees have fractions, and few roads span one.
pub(super) fn guess_units(
    source: &Source<'_>,
    edges: &[Edge<NodeId>],
    shapes: &Shapes,
    positions: &[Point2],
) -> Units {
    let points = || positions.iter().chain(shapes.points());
    if !points().all(|&point| Units::LON_LAT.admits(point)) {
        return Units::METRES;
    }
    let has_fractions = points().any(|point| point.x.fract() != 0.0 || point.y.fract() != 0.0);
    let is_short = |edge: &&Edge<NodeId>| {
        let [start, end] = edge.ends.map(|node| positions[node.index()]);
        start.distance(end) < 0.5
    };
    let is_degrees = has_fractions && 2 * edges.iter().filter(is_short).count() >= edges.len();
    if has_fractions || shapes.point_count() > 0 {
        let name = if is_degrees { "degrees" } else { "metres" };
        source.warn(format_args!(
            "the positions are taken as {name}; if they are not, state the units"
        ));
    }
    if is_degrees { Units::LON_LAT } else { Units::METRES }
}
