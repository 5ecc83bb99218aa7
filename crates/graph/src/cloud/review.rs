//! Signs that Delaunay edges in plan do not follow the surface that was scanned.

use geom::{Point2, Point3};

use super::PointCloud;
use crate::NodeId;

/// The usual edge is judged from about this many points.
const SAMPLES: usize = 4096;
/// An edge leaps between layers if it is steeper than this, and rises by [`LEAP_EDGES`].
const LEAP_GRADIENT: f64 = 4.0;
/// In usual edges. Noise makes steep edges too, but short ones.
const LEAP_EDGES: f64 = 3.0;

/// An edge across ground that has no points. See [`PointCloud::widest_gap`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// The edge's length in plan, in metres.
    pub width: f64,
    /// Its ends, in the cloud's own coordinates.
    pub ends: [Point2; 2],
}

impl PointCloud {
    /// The length in plan, in metres, that nine in ten edges keep within. It is 0 if there are none.
    pub fn usual_edge(&self) -> f64 {
        let count = self.graph.node_count();
        let sample = (0..count as u32).step_by(count / SAMPLES + 1).map(NodeId::new);
        let runs = sample.flat_map(|point| self.offsets(point)).map(|offset| offset.xy().length());
        let mut runs: Vec<f64> = runs.filter(|&run| run > 0.0).collect();
        runs.sort_unstable_by(f64::total_cmp);
        runs.get(runs.len() * 9 / 10).copied().unwrap_or(0.0)
    }

    /// The longest Delaunay edge that has empty ground on both sides, as over a lake or across a bay.
    /// The long edges that only skirt the cloud's outline do not count.
    pub fn widest_gap(&self) -> Option<Gap> {
        let points = self.embedding.metric();
        let mut widest: Option<Gap> = None;
        for (from, to, _) in self.graph.arcs().filter(|(from, to, _)| from < to) {
            let width = points[from.index()].xy().distance(points[to.index()].xy());
            if width > widest.map_or(0.0, |gap| gap.width) && self.is_in_the_open([from, to]) {
                let ends = [from, to].map(|end| self.points()[end.index()].xy());
                widest = Some(Gap { width, ends });
            }
        }
        widest
    }

    /// The share of the points that have an edge which leaps almost straight up or down. It is near 0
    /// on a height field, and large where Delaunay edges join a tunnel's floor to its roof.
    pub fn leaping_share(&self) -> f64 {
        let least_rise = LEAP_EDGES * self.usual_edge();
        let leaps =
            |offset: Point3| offset.z.abs() > least_rise.max(LEAP_GRADIENT * offset.xy().length());
        let count = self.graph.node_count();
        let points = (0..count as u32).map(NodeId::new);
        points.filter(|&point| self.offsets(point).any(leaps)).count() as f64 / count as f64
    }

    /// From a point to each of its neighbours, in metres.
    fn offsets(&self, point: NodeId) -> impl Iterator<Item = Point3> + '_ {
        let points = self.embedding.metric();
        self.graph.arcs_from(point).map(move |(to, _)| points[to.index()] - points[point.index()])
    }

    /// Whether no point sees the edge under more than 120°. The third corner of a Delaunay triangle
    /// has the widest angle on its side, so the neighbours of either end are enough to ask.
    fn is_in_the_open(&self, mut ends: [NodeId; 2]) -> bool {
        ends.sort_by_key(|&end| self.graph.arcs_from(end).len());
        let [start, end] = ends.map(|end| self.embedding.metric()[end.index()].xy());
        self.offsets(ends[0]).all(|offset| {
            let to_start = offset.xy() * -1.0;
            let to_end = end - start + to_start;
            to_start.dot(to_end) >= -0.5 * to_start.length() * to_end.length()
        })
    }
}
