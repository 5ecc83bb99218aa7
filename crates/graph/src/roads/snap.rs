//! Finds the node at a position.
//!
//! A *component* is a set of nodes that can all reach each other, and a *scrap* is a tiny one. The
//! answer is the nearest node that is not on a scrap, or failing that the nearest that is.
//!
//! Two R-trees give that in O(log n), but making them takes as long as hundreds of scans. So the first
//! few queries scan the positions instead. A scan answers only when it can prove that the trees would
//! agree: one node is clearly the nearest, it is within the limit, and its component is large.

use std::collections::HashMap;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

use geom::{Point2, Rect, Units};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::RoadNetwork;
use crate::{Array, Graph, NodeId, SnapError, Space};

/// A component is a scrap if it has under this many nodes,
const LEAST_COMPONENT: usize = 1000;
/// and the largest has over this many times as many.
const SCRAP_RATIO: usize = 20;
/// The queries that are answered by a scan.
const MOST_SCANS: u32 = 32;
/// The nodes that are looked at to prove that a component is large. A smaller network is not scanned.
const NEIGHBOURHOOD: usize = 3 * LEAST_COMPONENT;
/// Distances that differ by less than this share may be ordered either way by rounding.
const TIE: f64 = 1e-9;
/// A place on the globe may be this many metres from its node, however dense the roads.
const LEAST_LIMIT: f64 = 500.0;
const SNAP_SPACINGS: f64 = 5.0;

type NodeTree = RTree<GeomWithData<[f64; 3], u32>>;

/// Whether a component of `size` nodes is a scrap, beside the `largest`.
pub(crate) fn is_scrap(size: usize, largest: usize) -> bool {
    size < LEAST_COMPONENT && size * SCRAP_RATIO < largest
}

/// How far a place may be from roads of this extent and number of nodes, in metres.
fn snap_limit(units: Units, bounds: Rect, nodes: usize) -> f64 {
    let spacing = units.ground_length(bounds.min, bounds.max) / (2.0 * nodes as f64).sqrt();
    let least = if units.plan_unit().is_none() { LEAST_LIMIT } else { 0.0 };
    least.max(SNAP_SPACINGS * spacing)
}

#[derive(Debug)]
pub(super) struct Map {
    pub points: Array<Point2>,
    pub units: Units,
    pub bounds: Rect,
    limit: f64,
    /// The nodes that are not on scraps, and those that are.
    trees: OnceLock<[NodeTree; 2]>,
    scans: AtomicU32,
}

impl Map {
    pub(super) fn new(points: Array<Point2>, units: Units) -> Option<Self> {
        let bounds = Rect::around(points.iter().copied())?;
        let limit = snap_limit(units, bounds, points.len());
        Some(Self {
            points,
            units,
            bounds,
            limit,
            trees: OnceLock::new(),
            scans: AtomicU32::new(0),
        })
    }

    /// Whether this query should try a scan.
    #[inline]
    fn takes_scan(&self) -> bool {
        self.trees.get().is_none()
            && self.points.len() > NEIGHBOURHOOD
            && self.scans.fetch_add(1, Ordering::Relaxed) < MOST_SCANS
    }

    /// The node nearest to `point` by the trees' own measure, unless another may be as near.
    fn clearly_nearest(&self, point: Point2) -> Option<usize> {
        let origin = self.units.in_space(point);
        let metres = |other: Point2| self.units.in_space(other).distance(origin);

        // Metres take trigonometry on the globe. The nearest in raw coordinates takes none, and
        // is near enough to rule out all but a thin band from east to west.
        let raw_squares = self.points.iter().map(|&other| (other - point).dot(other - point));
        let (guess, raw_square) =
            raw_squares.enumerate().min_by_key(|(_, square)| square.to_bits())?;
        let half_band = 2.0 * raw_square.sqrt() + TIE * (1.0 + point.y.abs());
        // Nothing outside the band is nearer than its edge, due north or south.
        let to_edge = |side: f64| metres(Point2::new(point.x, point.y + side * half_band));
        if to_edge(-1.0).min(to_edge(1.0)) <= metres(self.points[guess]) * (1.0 + TIE) {
            return None;
        }

        let mut nearest = guess;
        let mut least = f64::INFINITY;
        let mut second_least = f64::INFINITY;
        for (node, &other) in self.points.iter().enumerate() {
            if (other.y - point.y).abs() <= half_band {
                let distance = metres(other);
                second_least = second_least.min(distance.max(least));
                if distance < least {
                    least = distance;
                    nearest = node;
                }
            }
        }
        (second_least > least * (1.0 + TIE)).then_some(nearest)
    }
}

impl RoadNetwork {
    /// The node nearest to `point`, at most [`snap_limit`](Self::snap_limit) away.
    ///
    /// Real maps have scraps, such as a car park whose gate is missing or a one-way stub at the
    /// border, from which most trips are impossible. Their nodes are taken only if no other is within
    /// the limit. The first few calls scan the nodes. Then a search tree is built, and the rest take
    /// O(log n).
    pub fn snap(&self, point: impl Into<Point2>) -> Result<NodeId, SnapError> {
        self.snap_within(point, self.snap_limit())
    }

    /// As [`snap`](Self::snap), at most `limit` metres away.
    pub fn snap_within(&self, point: impl Into<Point2>, limit: f64) -> Result<NodeId, SnapError> {
        let point = point.into();
        let map = self.map.as_ref().ok_or(SnapError::NoCoordinates)?;
        SnapError::check_position(map.units, point.with_z(0.0))?;
        if map.takes_scan()
            && let Some(node) = self.snap_by_scan(map, point, limit)
        {
            return Ok(node);
        }
        let mut least = f64::INFINITY;
        for tree in map.trees.get_or_init(|| self.plant_trees(map)) {
            let Some(nearest) = tree.nearest_neighbor(map.units.in_space(point).into()) else {
                continue;
            };
            let distance = map.units.ground_length(point, map.points[nearest.data as usize]);
            if distance <= limit {
                return Ok(NodeId::new(nearest.data));
            }
            least = least.min(distance);
        }
        Err(SnapError::TooFar { point, distance: least, limit })
    }

    /// How far [`snap`](Self::snap) moves a point at most, in metres: five mean spacings of the
    /// nodes, and on the globe at least 500.
    pub fn snap_limit(&self) -> f64 {
        self.map.as_ref().map_or(0.0, |map| map.limit)
    }

    /// What the trees would answer, if that is a node and can be proved without them.
    #[cold]
    fn snap_by_scan(&self, map: &Map, point: Point2, limit: f64) -> Option<NodeId> {
        let nearest = map.clearly_nearest(point)?;
        let node = NodeId::new(nearest as u32);
        let is_near = map.units.ground_length(point, map.points[nearest]) <= limit;
        (is_near && round_trips(&self.graph, node) >= LEAST_COMPONENT).then_some(node)
    }

    fn plant_trees(&self, map: &Map) -> [NodeTree; 2] {
        let components = petgraph::algo::kosaraju_scc(&Space::from(&self.graph).to_petgraph());
        let largest = components.iter().map(Vec::len).max().unwrap_or(0);
        let entry =
            |at: usize| GeomWithData::new(map.units.in_space(map.points[at]).into(), at as u32);
        [false, true].map(|of_scraps| {
            let chosen =
                components.iter().filter(|nodes| is_scrap(nodes.len(), largest) == of_scraps);
            RTree::bulk_load(chosen.flatten().map(|node| entry(node.index())).collect())
        })
    }
}

/// A lower bound on the size of a node's component: how many of the first nodes that it reaches can
/// get back to it among themselves. This needs no reversed graph.
fn round_trips(graph: &Graph, start: NodeId) -> usize {
    // Nodes are numbered here in the order in which they are reached.
    let mut reached = vec![start];
    let mut numbers = HashMap::from([(start, 0)]);
    let mut tails_of = vec![Vec::new()];
    for tail in 0..NEIGHBOURHOOD {
        let Some(&node) = reached.get(tail) else { break };
        for (next, _) in graph.arcs_from(node) {
            let head = *numbers.entry(next).or_insert_with(|| {
                reached.push(next);
                tails_of.push(Vec::new());
                reached.len() - 1
            });
            tails_of[head].push(tail);
        }
    }

    let mut gets_back = vec![false; reached.len()];
    let mut waiting = vec![0];
    while let Some(head) = waiting.pop() {
        if !std::mem::replace(&mut gets_back[head], true) {
            waiting.extend(&tails_of[head]);
        }
    }
    gets_back.into_iter().filter(|&gets_back| gets_back).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIDE: u32 = 64;

    /// A grid of two-way streets, in which every 37th node can be entered but not left, and every
    /// 41st has the position of the one before.
    fn town(units: Units, corner: Point2, spacing: f64) -> RoadNetwork {
        let streets = (0..SIDE * SIDE).flat_map(|node| [[node, node + 1], [node, node + SIDE]]);
        let arcs = streets.filter(|&[_, b]| b < SIDE * SIDE).flat_map(|[a, b]| [[a, b], [b, a]]);
        let arcs = arcs.filter(|[from, _]| from % 37 != 0);
        let arcs = arcs.map(|[from, to]| (NodeId::new(from), NodeId::new(to), 1.0));
        let position = |node: u32| {
            let cell = if node % 41 == 1 { node - 1 } else { node };
            corner + Point2::new(f64::from(cell % SIDE), f64::from(cell / SIDE)) * spacing
        };
        let graph = Graph::from_arcs((SIDE * SIDE) as usize, arcs).unwrap();
        let roads = RoadNetwork::new(graph).unwrap();
        roads.with_positions((0..SIDE * SIDE).map(position), units).unwrap()
    }

    #[test]
    fn a_scan_agrees_with_the_trees_and_usually_answers() {
        for (units, corner, spacing) in [
            (Units::METRES, [0.0, 0.0], 100.0),
            (Units::LON_LAT, [10.0, 70.0], 1e-3),
            (Units::LON_LAT, [179.97, -89.9], 1e-3),
            (Units::WEB_MERCATOR, [1e6, 8e6], 100.0),
        ] {
            let corner = Point2::from(corner);
            let roads = town(units, corner, spacing);
            let map = roads.map.as_ref().unwrap();
            map.trees.get_or_init(|| roads.plant_trees(map));
            let mut answered = 0;
            // Tenths of a block: on nodes, halfway between them, and off the edge.
            for step in 0..300 {
                let [x, y] = [173, 311].map(|stride| f64::from(step * stride % 661) / 10.0);
                let point = corner + Point2::new(x, y) * spacing;
                if let Some(node) = roads.snap_by_scan(map, point, map.limit) {
                    assert_eq!(Ok(node), roads.snap(point), "{point:?}");
                    answered += 1;
                }
            }
            assert!(answered > 150, "{answered} in {units:?}");
        }
    }

    #[test]
    fn the_trees_are_planted_only_after_some_queries() {
        let roads = town(Units::METRES, Point2::default(), 100.0);
        let map = roads.map.as_ref().unwrap();
        for query in 0..=MOST_SCANS {
            assert!(map.trees.get().is_none(), "before query {query}");
            assert_eq!(roads.snap([510.0, 20.0]), Ok(NodeId::new(5)));
        }
        assert!(map.trees.get().is_some());
    }
}
