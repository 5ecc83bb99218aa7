//! Points that share a position, in space or only in plan.

use geom::{Point3, Units};
use rayon::slice::ParallelSliceMut;

use crate::{HeightGrid, NodeId, PointCloud};

/// Points of one cell are the same ground, measured twice, if their heights differ by at most this
/// share of its diagonal.
const SAME_GROUND: f64 = 0.5;

/// For each point, the first that is at the same position in space.
pub(crate) fn first_in_space(points: &[Point3]) -> Vec<u32> {
    leaders(points, |a, b| a == b)
}

/// For each point, the lowest that is at the same position in plan; of equals, the first.
fn lowest_in_plan(points: &[Point3]) -> Vec<u32> {
    leaders(points, |a, b| a.xy() == b.xy())
}

/// For each point, the first of its group when they are ordered by x, y, z and number.
fn leaders(points: &[Point3], are_together: fn(Point3, Point3) -> bool) -> Vec<u32> {
    let mut leaders: Vec<u32> = (0..points.len() as u32).collect();
    let mut order = leaders.clone();
    order.par_sort_unstable_by(|&a, &b| {
        let [p, q] = [a, b].map(|point| &points[point as usize]);
        // Adding zero makes the two zeros one.
        let compare = |u: f64, v: f64| (u + 0.0).total_cmp(&(v + 0.0));
        compare(p.x, q.x).then_with(|| compare(p.y, q.y).then(compare(p.z, q.z)).then(a.cmp(&b)))
    });
    for group in order.chunk_by(|&a, &b| are_together(points[a as usize], points[b as usize])) {
        group.iter().for_each(|&point| leaders[point as usize] = group[0]);
    }
    leaders
}

impl PointCloud {
    /// For each point, the lowest that has the same position in plan, which is the one that
    /// [its triangles](crate::TriangleMesh::from_cloud) use. Takes O(n log n).
    pub fn lowest_points(&self) -> Vec<NodeId> {
        lowest_in_plan(self.embedding.metric()).into_iter().map(NodeId::of_points).collect()
    }
}

impl HeightGrid {
    /// As [`from_points`](Self::from_points), where a point may come more than once, as on the seam
    /// between two tiles. Its cell has the lowest of its heights. `None` also if they differ by over
    /// half a cell's diagonal, as those of a wall do.
    pub fn from_repeated_points(points: &[Point3], units: Units) -> Option<(Self, Vec<NodeId>)> {
        if let Some(found) = Self::from_points(points, units) {
            return Some(found);
        }
        let lowest = lowest_in_plan(points);
        let kept: Vec<usize> = (0..points.len()).filter(|&at| lowest[at] as usize == at).collect();
        if kept.len() == points.len() {
            return None;
        }
        let distinct: Vec<Point3> = kept.iter().map(|&at| points[at]).collect();
        let (grid, nodes) = Self::from_points(&distinct, units)?;

        let greatest_rise = SAME_GROUND * grid.snap_limit() / units.height_unit();
        let node = |(point, &lowest): (&Point3, &u32)| {
            let rank = kept.binary_search(&(lowest as usize)).ok()?;
            (point.z - distinct[rank].z <= greatest_rise).then_some(nodes[rank])
        };
        let nodes = points.iter().zip(&lowest).map(node).collect::<Option<_>>()?;
        Some((grid, nodes))
    }
}
