use graph::{NodeId, Place, Point3, Space, TriangleMesh};
use ssad::GeodesicSurface;

/// A share of a face that is lost in rounding.
const ROUNDING: f64 = 1e-9;
/// A share of a face that is small, and well clear of rounding.
const HAIR: f64 = 1e-4;

/// A place that outlasts updates, as a stake in the ground does. A [`Place`] inside a face names
/// that face by number, and the numbers change when faces come or go.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Marker {
    vertices: [u32; 3],
    weights: [f64; 3],
}

impl Marker {
    /// Marks `place`, or returns `None` if it is not on `mesh`.
    pub fn new(mesh: &TriangleMesh, place: Place) -> Option<Self> {
        Space::from(mesh).contains(place).then_some(())?;
        Some(match place {
            Place::Face(at) => {
                Self { vertices: mesh.faces()[at.face().index()], weights: at.weights() }
            }
            _ => Self { vertices: [place.node()?.get(); 3], weights: [1.0, 0.0, 0.0] },
        })
    }

    /// The same place on another survey, if that has ground there. It moves with the corners of its
    /// face, and never to other ground that lies over or under it.
    pub fn on(&self, surface: &GeodesicSurface) -> Option<Place> {
        let [a, b, c] = self.vertices.map(|vertex| surface.points().get(vertex as usize).copied());
        let corners = [a?, b?, c?];
        if self.vertices == [self.vertices[0]; 3] {
            return Some(surface.space().node_id(self.vertices[0]).into());
        }
        surface.place_between(self.vertices, self.weights).or_else(|| self.recut(surface, corners))
    }

    /// The place at the same position in plan, if its ground has been cut another way.
    fn recut(&self, surface: &GeodesicSurface, corners: [Point3; 3]) -> Option<Place> {
        if let Some(place) = self.in_face_at_corner(surface, corners) {
            return Some(place);
        }
        // A new face may have none of the old corners. Others then cover those, as none does in a gap.
        let is_covered = |corner: usize| {
            let weights =
                std::array::from_fn(|at| if at == corner { 1.0 - 2.0 * HAIR } else { HAIR });
            Self { weights, ..*self }.in_face_at_corner(surface, corners).is_some()
        };
        (0..3).any(is_covered).then_some(())?;
        let own = self.vertices.map(|vertex| surface.mesh().vertices()[vertex as usize]);
        surface.space().snap_within(self.among(own).xy(), 0.0).ok()
    }

    fn among(&self, [a, b, c]: [Point3; 3]) -> Point3 {
        a + ((b - a) * self.weights[1] + (c - a) * self.weights[2])
    }

    /// The place at the same position in plan, in a face that has one of the old corners.
    fn in_face_at_corner(
        &self,
        surface: &GeodesicSurface,
        [a, b, c]: [Point3; 3],
    ) -> Option<Place> {
        let position = self.among([a, b, c]);
        let normal = (b - a).cross(c - a);
        let graph = surface.mesh().graph();
        let own = self.vertices.map(|vertex| surface.welded(NodeId::new(vertex)));
        let in_face = |face: [NodeId; 3]| {
            let corners = face.map(|corner| surface.points()[corner.index()] - position);
            let weights = weights_at_origin(corners)?;
            let place = surface.place_between(face.map(NodeId::get), weights)?;
            let height: f64 = (0..3).map(|at| weights[at] * corners[at].z).sum();
            // Where the mesh folds under, the face is beside the old one, which leaves a gap with a rim.
            let has_old_side = |at: usize| {
                let ends = [at, (at + 1) % 3, (at + 1) % 3].map(|end| self.vertices[end]);
                surface.place_between(ends, [0.5, 0.5, 0.0]).is_some()
            };
            let is_level = (height * normal.z).abs() <= ROUNDING * normal.length() * a.distance(b);
            (is_level || !(0..3).all(has_old_side)).then_some(place)
        };
        own.into_iter().flatten().find_map(|corner| {
            let neighbours = || graph.arcs_from(corner).map(|(neighbour, _)| neighbour);
            let pairs = neighbours().flat_map(|b| neighbours().map(move |c| [corner, b, c]));
            pairs.filter(|face| face[1] < face[2]).find_map(in_face)
        })
    }
}

/// The weights of a triangle's corners at the origin in plan, if that is in it.
fn weights_at_origin(corners: [Point3; 3]) -> Option<[f64; 3]> {
    let [a, b, c] = corners.map(Point3::xy);
    let areas = [b.cross(c), c.cross(a), a.cross(b)];
    let total: f64 = areas.iter().sum();
    let weights = areas.map(|area| area / total);
    let is_inside = total != 0.0 && weights.iter().all(|&weight| weight >= -ROUNDING);
    is_inside.then(|| weights.map(|weight| weight.max(0.0)))
}
