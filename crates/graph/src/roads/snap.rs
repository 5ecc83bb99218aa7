use std::sync::OnceLock;

use geom::{Point2, Rect, Units};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::RoadNetwork;
use crate::{NodeId, SnapError, Space};

/// A piece of the network is a scrap if it has under this many nodes, and is under this share of
/// the largest piece.
const SCRAP: (usize, usize) = (1000, 20);
/// A place on the globe may be this many metres from its node, however dense the roads.
const LEAST_LIMIT: f64 = 500.0;
const SNAP_SPACINGS: f64 = 5.0;

type NodeTree = RTree<GeomWithData<[f64; 3], u32>>;

#[derive(Debug)]
pub(super) struct Map {
    pub points: Vec<Point2>,
    pub units: Units,
    pub bounds: Rect,
    limit: f64,
    /// The nodes that are not on scraps, and those that are.
    trees: OnceLock<[NodeTree; 2]>,
}

impl Map {
    pub(super) fn new(points: Vec<Point2>, units: Units) -> Option<Self> {
        let bounds = Rect::around(points.iter().copied())?;
        let spacing =
            units.ground_length(bounds.min, bounds.max) / (2.0 * points.len() as f64).sqrt();
        let least = if units.plan_unit().is_none() { LEAST_LIMIT } else { 0.0 };
        Some(Self {
            points,
            units,
            bounds,
            limit: least.max(SNAP_SPACINGS * spacing),
            trees: OnceLock::new(),
        })
    }
}

impl RoadNetwork {
    /// The node nearest to `point`, at most [`snap_limit`](Self::snap_limit) away.
    ///
    /// Real maps have scraps, such as a car park whose gate is missing or a one-way stub at the
    /// border, from which most trips are impossible. Their nodes are taken only if no other is within
    /// the limit. The first call builds a search tree; later ones take O(log n).
    pub fn snap(&self, point: impl Into<Point2>) -> Result<NodeId, SnapError> {
        self.snap_within(point, self.snap_limit())
    }

    /// As [`snap`](Self::snap), at most `limit` metres away.
    pub fn snap_within(&self, point: impl Into<Point2>, limit: f64) -> Result<NodeId, SnapError> {
        let (point, map) = (point.into(), self.map.as_ref().ok_or(SnapError::NoCoordinates)?);
        SnapError::check_position(map.units, point.with_z(0.0))?;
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

    /// A piece is a set of nodes that can all reach each other.
    fn plant_trees(&self, map: &Map) -> [NodeTree; 2] {
        let pieces = petgraph::algo::kosaraju_scc(&Space::from(&self.graph).to_petgraph());
        let largest = pieces.iter().map(Vec::len).max().unwrap_or(0);
        [false, true].map(|is_scrap| {
            let chosen = pieces.iter().filter(|piece| {
                (piece.len() < SCRAP.0 && piece.len() * SCRAP.1 < largest) == is_scrap
            });
            let entry =
                |at: usize| GeomWithData::new(map.units.in_space(map.points[at]).into(), at as u32);
            RTree::bulk_load(chosen.flatten().map(|node| entry(node.index())).collect())
        })
    }
}
