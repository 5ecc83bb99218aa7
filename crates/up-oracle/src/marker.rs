use graph::{Place, Point2, Space, TriangleMesh};
use ssad::GeodesicSurface;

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

    /// The place at the same position in plan on another survey, if that has ground there.
    pub fn on(&self, surface: &GeodesicSurface) -> Option<Place> {
        let mesh = surface.mesh();
        let [a, b, c] = self.vertices.map(|vertex| mesh.vertices().get(vertex as usize));
        let [a, b, c]: [Point2; 3] = [a?, b?, c?].map(|corner| corner.xy());
        if self.vertices == [self.vertices[0]; 3] {
            return Some(surface.space().node_id(self.vertices[0]).into());
        }
        surface.place_between(self.vertices, self.weights).or_else(|| {
            // The faces there may have been cut another way.
            let position = a + ((b - a) * self.weights[1] + (c - a) * self.weights[2]);
            Space::from(mesh).snap_within(position, 0.0).ok()
        })
    }
}
