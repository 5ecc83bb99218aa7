use std::sync::OnceLock;

use geom::{Point2, Point3};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::TriangleMesh;
use crate::{FaceId, Place, SnapError};

type FaceTree = RTree<GeomWithData<Rectangle<[f64; 3]>, u32>>;

/// The faces' boxes, built when first needed.
#[derive(Debug, Default)]
pub(super) struct FaceTrees {
    /// Of the mesh pressed flat.
    plan: OnceLock<FaceTree>,
    space: OnceLock<FaceTree>,
}

impl TriangleMesh {
    /// The place on the mesh at `point` in plan: the highest, where faces lie above one another.
    /// Beside the mesh it is the nearest place, at most one mean vertex spacing away.
    ///
    /// The first call builds a search tree; later ones take O(log n).
    pub fn snap(&self, point: impl Into<Point2>) -> Result<Place, SnapError> {
        self.snap_within(point.into(), self.snap_limit)
    }

    /// The place nearest to `point` in space, at most `limit` metres away. For closed meshes and
    /// overhangs, where a position in plan is ambiguous.
    pub fn snap_3d(&self, point: impl Into<Point3>, limit: f64) -> Result<Place, SnapError> {
        self.nearest(point.into(), limit, &self.trees.space, |point| point)
    }

    pub(crate) fn snap_limit(&self) -> f64 {
        self.snap_limit
    }

    pub(crate) fn snap_within(&self, point: Point2, limit: f64) -> Result<Place, SnapError> {
        self.nearest(point.with_z(0.0), limit, &self.trees.plan, |point| point.xy().with_z(0.0))
    }

    /// The nearest place, when the mesh is seen through `view`.
    fn nearest(
        &self,
        given: Point3,
        limit: f64,
        tree: &OnceLock<FaceTree>,
        view: fn(Point3) -> Point3,
    ) -> Result<Place, SnapError> {
        SnapError::check_position(self.embedding.units(), given)?;
        let point = view(self.embedding.projection.project_3d(given));
        let corners =
            |face: u32| self.faces[face as usize].map(|v| self.embedding.metric()[v as usize]);
        let tree = tree.get_or_init(|| {
            let boxed = |face| {
                let corners = corners(face).map(|corner| <[f64; 3]>::from(view(corner)));
                GeomWithData::new(rstar::AABB::from_points(&corners).into(), face)
            };
            RTree::bulk_load((0..self.faces.len() as u32).map(boxed).collect())
        });

        // Faces this close to equally near are tied, and the highest of them wins.
        let tie = 1e-9 * self.snap_limit;
        let mut least = f64::INFINITY;
        let mut highest = f64::NEG_INFINITY;
        let mut best = None;
        for (entry, box_squared) in tree.nearest_neighbor_iter_with_distance_2(point.into()) {
            if box_squared.sqrt() > least + tie {
                break;
            }
            let corners = corners(entry.data);
            let (distance, weights) = closest_in_triangle(point, corners.map(view));
            let height = (0..3).map(|corner| corners[corner].z * weights[corner]).sum();
            if distance < least - tie || (distance <= least + tie && height > highest) {
                least = distance;
                highest = height;
                best = self.place(FaceId::new(entry.data), weights);
            }
        }
        SnapError::check_limit(given.xy(), if least <= tie { 0.0 } else { least }, limit)?;
        best.ok_or(SnapError::Impossible { point: given.xy() })
    }
}

/// The distance to a triangle, which may have no area, and the weights of its closest point.
fn closest_in_triangle(point: Point3, corners: [Point3; 3]) -> (f64, [f64; 3]) {
    let [a, b, c] = corners.map(|corner| corner - point);
    let measured = |w: [f64; 3]| ((a * w[0] + b * w[1] + c * w[2]).length(), w);

    let normal = (b - a).cross(c - a);
    let areas = [b.cross(c), c.cross(a), a.cross(b)].map(|side| side.dot(normal));
    let total: f64 = areas.iter().sum();
    let inside = (total > 0.0 && areas.iter().all(|&area| area >= 0.0))
        .then(|| measured(areas.map(|area| area / total)));

    let on_side = |first: usize| {
        let second = (first + 1) % 3;
        let from = [a, b, c][first];
        let along = [a, b, c][second] - [a, b, c][first];
        let share = (-from.dot(along) / along.dot(along).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        let mut weights = [0.0; 3];
        weights[first] = 1.0 - share;
        weights[second] = share;
        measured(weights)
    };
    let others = inside.into_iter().chain([on_side(1), on_side(2)]);
    others.fold(on_side(0), |best, other| if other.0 < best.0 { other } else { best })
}
