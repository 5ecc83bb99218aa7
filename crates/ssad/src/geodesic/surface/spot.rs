use graph::{FaceId, NodeId, Place, Point3};

use super::{NONE, Surface, next, previous};

/// A place on the repaired surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Spot {
    Vertex(u32),
    /// With the weights of the face's corners.
    Face(u32, [f64; 3]),
}

impl Surface {
    /// The vertex that stands for `vertex`. `None` if that is not on the mesh.
    #[inline]
    pub(in crate::geodesic) fn weld(&self, vertex: NodeId) -> Option<u32> {
        self.welded.get(vertex.index()).copied().filter(|_| self.space.takes(vertex))
    }

    /// `None` if the place is not on the mesh, or only on a face that is no more than a line.
    pub(in crate::geodesic) fn spot(&self, place: Place) -> Option<Spot> {
        let Place::Face(point) = place else {
            return self.weld(place.node()?).map(Spot::Vertex);
        };
        let face = point.face().get();
        let weights = point.weights();
        let corners =
            self.mesh.faces().get(face as usize).filter(|_| self.space.contains(place))?;
        if self.side(3 * face).start != NONE {
            return Some(Spot::Face(face, weights));
        }
        let corners = corners.map(|vertex| self.welded[vertex as usize]);
        self.spots_between(corners, weights).next()
    }

    /// The point that has these weights at these vertices, as a point of each face that holds it.
    pub(in crate::geodesic) fn spots_between(
        &self,
        vertices: [u32; 3],
        weights: [f64; 3],
    ) -> impl Iterator<Item = Spot> + '_ {
        let used = move || (0..3).filter(move |&i| weights[i] > 0.0).map(move |i| vertices[i]);
        let first = used().next().unwrap_or(vertices[0]);
        let alone = used().all(|vertex| vertex == first).then_some(Spot::Vertex(first));
        let faces = self.corners_at(first).iter().filter(move |_| alone.is_none());
        alone.into_iter().chain(faces.filter_map(move |corner| {
            let corners = self.corners_of(corner / 3);
            let weight = |at| (0..3).filter(|&i| vertices[i] == at).map(|i| weights[i]).sum();
            let holds = used().all(|vertex| corners.contains(&vertex));
            holds.then(|| Spot::Face(corner / 3, corners.map(weight)))
        }))
    }

    pub(in crate::geodesic) fn corners_of(&self, face: u32) -> [u32; 3] {
        [0, 1, 2].map(|corner| self.side(3 * face + corner).start)
    }

    pub(in crate::geodesic) fn island(&self, spot: Spot) -> u32 {
        let vertex = match spot {
            Spot::Vertex(vertex) => vertex,
            Spot::Face(face, _) => self.side(3 * face).start,
        };
        self.islands[vertex as usize]
    }

    /// In metres.
    pub(in crate::geodesic) fn position(&self, spot: Spot) -> Point3 {
        match spot {
            Spot::Vertex(vertex) => self.point(vertex),
            Spot::Face(face, weights) => {
                let [a, b, c] = self.corners_of(face).map(|vertex| self.point(vertex));
                a + ((b - a) * weights[1] + (c - a) * weights[2])
            }
        }
    }

    /// Where the point of a face with these weights is, in the frame of one of its sides.
    #[inline]
    pub(in crate::geodesic) fn in_frame(&self, side: u32, weights: [f64; 3]) -> (f64, f64) {
        let [end, apex] = [next(side), previous(side)].map(|corner| weights[corner as usize % 3]);
        let (x, y) = self.apex(side);
        (end * self.side(side).length + apex * x, apex * y)
    }

    /// The place `x` along a side.
    pub(in crate::geodesic) fn place_on(&self, side: u32, x: f64) -> Place {
        let share = (x / self.side(side).length).clamp(0.0, 1.0);
        let mut weights = [0.0; 3];
        weights[side as usize % 3] = 1.0 - share;
        weights[next(side) as usize % 3] = share;
        let start = NodeId::new(self.side(side).start).into();
        self.mesh.place(FaceId::new(side / 3), weights).unwrap_or(start)
    }
}
