use std::sync::OnceLock;

use geom::{Point2, Point3, Rect};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use smallvec::SmallVec;

use super::TriangleMesh;
use crate::embedded::Embedding;
use crate::layers::{Form, Layered, PlanSnap, is_mostly};
use crate::terrain::is_raster;
use crate::{FaceId, Place, SnapError};

/// Faces this close to equally near are tied, as a share of the vertices' spacing.
const TIE: f64 = 1e-9;
/// Heights that differ by less than this share of the spacing are those of one layer.
const SAME_LAYER: f64 = 1e-4;

type FaceTree = RTree<GeomWithData<Rectangle<[f64; 3]>, u32>>;

/// The faces' boxes, built when first needed.
#[derive(Debug, Default)]
pub(super) struct FaceTrees {
    /// Of the mesh pressed flat.
    plan: OnceLock<FaceTree>,
    space: OnceLock<FaceTree>,
    form: OnceLock<Form>,
    has_y_up: OnceLock<bool>,
}

/// Where distances to the mesh are measured.
#[derive(Clone, Copy)]
enum View {
    Plan,
    Space,
}

impl View {
    fn of(self, point: Point3) -> Point3 {
        match self {
            Self::Plan => point.xy().with_z(0.0),
            Self::Space => point,
        }
    }
}

/// A point of a face.
#[derive(Clone, Copy)]
struct Hit {
    face: u32,
    weights: [f64; 3],
    height: f64,
}

/// The points of the mesh that are nearest to a position, and so tied.
struct Nearest {
    distance: f64,
    hits: SmallVec<[Hit; 8]>,
}

impl Nearest {
    /// The first of the highest.
    fn highest(&self) -> Option<Hit> {
        self.hits
            .iter()
            .copied()
            .reduce(|best, hit| if hit.height > best.height { hit } else { best })
    }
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
    /// [`Space::snap_with_height`](crate::Space::snap_with_height) suits terrain as well.
    pub fn snap_3d(&self, point: impl Into<Point3>, limit: f64) -> Result<Place, SnapError> {
        self.snap_in(View::Space, point.into(), limit).map(|(place, _)| place)
    }

    pub(crate) fn snap_limit(&self) -> f64 {
        self.snap_limit
    }

    pub(crate) fn snap_within(&self, point: Point2, limit: f64) -> Result<Place, SnapError> {
        self.snap_in(View::Plan, point.with_z(0.0), limit).map(|(place, _)| place)
    }

    pub(crate) fn snap_in_plan(&self, point: Point2, limit: f64) -> Result<PlanSnap, SnapError> {
        let (place, nearest) = self.snap_in(View::Plan, point.with_z(0.0), limit)?;
        Ok(PlanSnap { place, is_ambiguous: self.are_in_layers(&nearest.hits) })
    }

    fn snap_in(
        &self,
        view: View,
        given: Point3,
        limit: f64,
    ) -> Result<(Place, Nearest), SnapError> {
        SnapError::check_position(self.embedding.units(), given)?;
        let nearest = self.nearest(view, self.embedding.projection.project_3d(given));
        let is_on_mesh = nearest.distance <= TIE * self.snap_limit;
        SnapError::check_limit(given.xy(), if is_on_mesh { 0.0 } else { nearest.distance }, limit)?;
        let place = nearest.highest().and_then(|hit| self.place_of(hit));
        Ok((place.ok_or(SnapError::Impossible { point: given.xy() })?, nearest))
    }

    /// Of a point in metres.
    fn nearest(&self, view: View, point: Point3) -> Nearest {
        let point = view.of(point);
        let tie = TIE * self.snap_limit;
        let mut nearest = Nearest { distance: f64::INFINITY, hits: SmallVec::new() };
        let by_distance = self.tree(view).nearest_neighbor_iter_with_distance_2(point.into());
        for (entry, box_squared) in by_distance {
            if box_squared.sqrt() > nearest.distance + tie {
                break;
            }
            let corners = self.corners(entry.data).map(|corner| view.of(corner));
            let (distance, weights) = closest_in_triangle(point, corners);
            if distance < nearest.distance - tie {
                nearest.distance = distance;
                nearest.hits.clear();
            }
            if distance <= nearest.distance + tie {
                nearest.hits.push(self.hit(entry.data, weights));
            }
        }
        nearest
    }

    fn tree(&self, view: View) -> &FaceTree {
        let tree = match view {
            View::Plan => &self.trees.plan,
            View::Space => &self.trees.space,
        };
        tree.get_or_init(|| {
            let boxed = |face| {
                let corners = self.corners(face).map(|corner| <[f64; 3]>::from(view.of(corner)));
                GeomWithData::new(rstar::AABB::from_points(&corners).into(), face)
            };
            RTree::bulk_load((0..self.faces.len() as u32).map(boxed).collect())
        })
    }

    fn corners(&self, face: u32) -> [Point3; 3] {
        self.faces[face as usize].map(|vertex| self.embedding.metric()[vertex as usize])
    }

    fn hit(&self, face: u32, weights: [f64; 3]) -> Hit {
        let corners = self.corners(face);
        Hit { face, weights, height: (0..3).map(|at| corners[at].z * weights[at]).sum() }
    }

    fn place_of(&self, hit: Hit) -> Option<Place> {
        self.place(FaceId::new(hit.face), hit.weights)
    }

    /// Its length is twice the face's area.
    fn normal(&self, face: u32) -> Point3 {
        let [a, b, c] = self.corners(face);
        (b - a).cross(c - a)
    }

    /// Whether y seems to be the height, as in many files from 3D programs: two thirds of the faces look
    /// more along y than along x or z. A mesh from a raster never has.
    pub fn has_y_up(&self) -> bool {
        *self.trees.has_y_up.get_or_init(|| self.faces_look_along_y())
    }

    fn faces_look_along_y(&self) -> bool {
        // Layers would not tell, since a slope with Y up has one layer along z too, as a cliff has.
        let looks_along_y = |&face: &u32| {
            let normal = self.normal(face);
            normal.y.abs() > normal.x.abs().max(normal.z.abs())
        };
        let count = (0..self.faces.len() as u32).filter(looks_along_y).count();
        // An even ramp with Y up has a raster's layout too, but its rows are close together.
        let has_wide_rows = || {
            let cell = Rect::around(self.corners(0).map(Point3::xy));
            cell.is_some_and(|cell| cell.height() > 0.7 * cell.width())
        };
        3 * count > 2 * self.faces.len()
            && !(is_raster(self.vertices(), self.faces()) && has_wide_rows())
    }

    /// Whether points at one position in plan differ in height, or one of them is on a wall.
    fn are_in_layers(&self, hits: &[Hit]) -> bool {
        let same = SAME_LAYER * self.snap_limit;
        let is_on_wall = |hit: &Hit| {
            let normal = self.normal(hit.face);
            let is_upright = normal.z.abs() <= TIE * normal.xy().length();
            is_upright && normal.xy().length() > same * self.snap_limit
        };
        hits.iter().any(|hit| (hit.height - hits[0].height).abs() > same || is_on_wall(hit))
    }
}

impl Layered for TriangleMesh {
    fn embedding(&self) -> &Embedding {
        &self.embedding
    }

    fn form(&self) -> Form {
        *self.trees.form.get_or_init(|| {
            let faces = 0..self.faces.len() as u32;
            let twice_area: f64 = faces.map(|face| self.normal(face).length()).sum();
            let has_layers = |face: usize| {
                let [a, b, c] = self.corners(face as u32).map(Point3::xy);
                !self.layers_at(a + (b - a + (c - a)) * (1.0 / 3.0)).is_empty()
            };
            Form {
                is_terrain: !self.has_y_up() && !is_mostly(self.faces.len(), has_layers),
                snap_limit: self.snap_limit.max((twice_area / self.faces.len() as f64).sqrt()),
            }
        })
    }

    fn layers_at(&self, point: Point2) -> Vec<(Place, f64)> {
        let hits = self.nearest(View::Plan, point.with_z(0.0)).hits;
        if !self.are_in_layers(&hits) {
            return Vec::new();
        }
        hits.into_iter().filter_map(|hit| Some((self.place_of(hit)?, hit.height))).collect()
    }

    fn nearest_in_space(&self, point: Point3) -> Option<(Place, f64)> {
        let nearest = self.nearest(View::Space, point);
        Some((self.place_of(nearest.highest()?)?, nearest.distance))
    }

    fn nearby_in_space(&self, point: Point3, reach: f64) -> Option<(Place, Point3)> {
        let mut least = reach;
        let mut best = None;
        let in_plan = View::Plan.of(point).into();
        let by_distance = self.tree(View::Plan).nearest_neighbor_iter_with_distance_2(in_plan);
        for (entry, box_squared) in by_distance {
            if box_squared.sqrt() >= least {
                break;
            }
            let (distance, weights) = closest_in_triangle(point, self.corners(entry.data));
            if distance < least {
                least = distance;
                best = Some(self.hit(entry.data, weights));
            }
        }
        let hit = best?;
        let [a, b, c] = self.corners(hit.face);
        Some((self.place_of(hit)?, a + ((b - a) * hit.weights[1] + (c - a) * hit.weights[2])))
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
