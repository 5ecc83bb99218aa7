//! Puts a position on a surface that may lie over itself: closed, overhanging, or with Y up.
//!
//! A height that comes with a position is often a GPS altitude, or 0. So on terrain it only chooses
//! among layers, and where there is one layer it is not used. On anything else it is a coordinate
//! like the other two.

use geom::{Point2, Point3};

use crate::embedded::Embedding;
use crate::{Place, SnapError, Space};

/// Whether a surface is terrain is judged at about this many of its faces or points.
const SAMPLES: usize = 200;

/// Where a position without a height was put. See [`Space::snap_in_plan`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlanSnap {
    /// The place.
    pub place: Place,
    /// Whether the surface has several layers there, so that another place fits as well.
    pub is_ambiguous: bool,
}

/// A cloud or a mesh. Positions are in metres, in its plane frame.
pub(crate) trait Layered {
    fn embedding(&self) -> &Embedding;
    fn form(&self) -> Form;
    /// The place of each layer that is nearest in plan, with its height. It is empty where there is
    /// only one layer.
    fn layers_at(&self, point: Point2) -> Vec<(Place, f64)>;
    /// The nearest place in space, and its distance.
    fn nearest_in_space(&self, point: Point3) -> Option<(Place, f64)>;
    /// The same within a short `reach`, and its position, found with no search tree but that in plan.
    fn nearby_in_space(&self, point: Point3, reach: f64) -> Option<(Place, Point3)>;
}

/// What a surface is like as a whole.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Form {
    /// Whether z is up, and most of it has one layer.
    pub(crate) is_terrain: bool,
    /// How far a position is moved in space at most, in metres, unless the caller says.
    pub(crate) snap_limit: f64,
}

/// Whether `holds` is true of over half of a sample of `0..count`.
pub(crate) fn is_mostly(count: usize, holds: impl Fn(usize) -> bool) -> bool {
    // An even stride could keep to one column of a grid, which the golden ratio never does.
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let sample = (0..SAMPLES).map(|draw| ((draw as f64 * GOLDEN).fract() * count as f64) as usize);
    2 * sample.filter(|&item| holds(item)).count() > SAMPLES
}

impl Space {
    /// As [`snap_within`](Self::snap_within), and says whether the position fits several places.
    pub fn snap_in_plan(
        &self,
        point: impl Into<Point2>,
        limit: f64,
    ) -> Result<PlanSnap, SnapError> {
        let point = point.into();
        let on_ground = match self.ground() {
            Self::Mesh(mesh) => mesh.snap_in_plan(point, limit)?,
            Self::Cloud(cloud) => cloud.snap_in_plan(point, limit)?,
            _ => {
                return Ok(PlanSnap {
                    place: self.snap_within(point, limit)?,
                    is_ambiguous: false,
                });
            }
        };
        let Some(costs) = self.costs() else { return Ok(on_ground) };
        Ok(PlanSnap { place: costs.snap_where(point, limit, |_| true)?, ..on_ground })
    }

    /// The place at `point`, in the space's own coordinates and at most `limit` metres away.
    ///
    /// | Surface | Place | Default limit |
    /// |---|---|---|
    /// | Terrain, where it has one layer | As [`snap`](Self::snap): the height is not used | [`snap_limit`](Self::snap_limit), in plan |
    /// | Terrain, at a bridge, wall or overhang | The nearest in space; if none is near, on the layer of the nearest height | The same |
    /// | Closed, mostly in layers, or with Y up | The nearest in space | One spacing of a mesh's vertices or five of a cloud's, in space |
    ///
    /// ```
    /// use graph::{NodeId, Point3, Space, TriangleMesh, Units};
    ///
    /// let corners = [[0., 0., 0.], [4., 0., 0.], [0., 4., 0.], [0., 0., 4.]].map(Point3::from);
    /// let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
    /// let solid = Space::from(TriangleMesh::new(corners, faces, Units::METRES)?);
    /// assert!(solid.snap_in_plan([1.0, 1.0], 0.0)?.is_ambiguous);
    /// let underneath = solid.snap_with_height([1.0, 1.0, -0.5], None)?;
    /// assert_eq!(solid.position(underneath), Some(Point3::new(1.0, 1.0, 0.0)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn snap_with_height(
        &self,
        point: impl Into<Point3>,
        limit: impl Into<Option<f64>>,
    ) -> Result<Place, SnapError> {
        let point = point.into();
        let limit = limit.into();
        let plan_limit = limit.unwrap_or_else(|| self.snap_limit());
        let Some(surface) = self.layered() else { return self.snap_within(point.xy(), plan_limit) };
        let form = surface.form();
        let space_limit = limit.unwrap_or(form.snap_limit);
        let place = if form.is_terrain {
            self.ground().snap_within(point.xy(), plan_limit)?;
            choose_layer(surface, point)
        } else {
            Some(nearest_within(surface, point, space_limit)?)
        };
        match (place, self.costs()) {
            (None, _) => self.snap_within(point.xy(), plan_limit),
            (Some(place), None) => Ok(place),
            (Some(place), Some(costs)) => costs.passable_near(place, point.xy(), space_limit),
        }
    }

    fn layered(&self) -> Option<&dyn Layered> {
        match self.ground() {
            Self::Mesh(mesh) => Some(mesh),
            Self::Cloud(cloud) => Some(cloud),
            _ => None,
        }
    }
}

fn nearest_within(surface: &dyn Layered, point: Point3, limit: f64) -> Result<Place, SnapError> {
    /// A point of a face is found this near to it, as a share of the default limit.
    const ROUNDING: f64 = 1e-9;
    let embedding = surface.embedding();
    SnapError::check_position(embedding.units(), point)?;
    let nearest = surface.nearest_in_space(embedding.projection.project_3d(point));
    let (place, distance) = nearest.ok_or(SnapError::Impossible { point: point.xy() })?;
    if distance <= limit + ROUNDING * surface.form().snap_limit {
        return Ok(place);
    }
    Err(SnapError::TooFarInSpace { point, distance, limit })
}

/// The place on terrain that the height decides, or `None` if there is nothing to decide.
fn choose_layer(surface: &dyn Layered, point: Point3) -> Option<Place> {
    let embedding = surface.embedding();
    // A marker for no data is no height.
    SnapError::check_position(embedding.units(), point).ok()?;
    let point = embedding.projection.project_3d(point);
    let layers = surface.layers_at(point.xy());
    // A position on a wall, or on the lip of an overhang, may just miss it in plan.
    if let Some((place, position)) = surface.nearby_in_space(point, surface.form().snap_limit)
        && !(layers.is_empty() && surface.layers_at(position.xy()).is_empty())
    {
        return Some(place);
    }
    let miss = |layer: &(Place, f64)| (layer.1 - point.z).abs();
    layers.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b))).map(|layer| layer.0)
}
