//! A mesh as geodesics see it: repaired, with each side's length, angle and neighbour.

mod build;
mod spot;
mod weld;

use std::sync::Arc;

use graph::{FaceId, NodeId, Place, Point3, Space, TriangleMesh};

pub(crate) use self::spot::Spot;

/// No side, or no vertex.
pub(super) const NONE: u32 = u32::MAX;

/// A triangle mesh made ready for exact geodesics. It is immutable and cheap to clone, so threads
/// share one, and each makes its own [`Geodesics`](crate::Geodesics).
///
/// Any mesh will do. Vertices are one if they are at the same position, or if the edge between
/// them is under a ten-millionth of a typical one. A face is left out if it repeats another, or if
/// two of its corners are one. Faces may turn either way. Paths may pass through a pinched vertex,
/// and over an edge from any of its faces to any other.
///
/// Making one takes linear time, and about 130 bytes a face.
#[derive(Clone, Debug)]
pub struct GeodesicSurface(pub(super) Arc<Surface>);

impl GeodesicSurface {
    /// Prepares `mesh`, which is shared, not copied.
    pub fn new(mesh: &TriangleMesh) -> Self {
        Self(Arc::new(Surface::new(mesh)))
    }

    /// As [`new`](Self::new), but quicker if `mesh` is this one's with some vertices moved.
    #[must_use]
    pub fn resurveyed(&self, mesh: &TriangleMesh) -> Self {
        Self(Arc::new(self.0.moved_to(mesh).unwrap_or_else(|| Surface::new(mesh))))
    }

    /// The mesh as it was given.
    pub fn mesh(&self) -> &TriangleMesh {
        &self.0.mesh
    }

    /// The same, as a space.
    pub fn space(&self) -> &Space {
        &self.0.space
    }

    /// The vertices in metres: see [`TriangleMesh::metric_vertices`].
    pub fn points(&self) -> &[Point3] {
        self.0.mesh.metric_vertices()
    }

    /// The vertex that stands for all those at the same position. `None` if `vertex` is not on
    /// the mesh.
    pub fn welded(&self, vertex: NodeId) -> Option<NodeId> {
        self.0.weld(vertex).map(|welded| self.0.space.node_id(welded))
    }

    /// The numbers of the [welded](Self::welded) corners of each face that was kept.
    pub fn faces(&self) -> impl Iterator<Item = [u32; 3]> + '_ {
        let faces = self.0.sides.as_chunks::<3>().0.iter();
        faces.map(|face| face.map(|side| side.start)).filter(|face| face[0] != NONE)
    }

    /// The numbers of the [welded](Self::welded) vertices that a place is a mean of, and their
    /// weights. `None` if it is not on the mesh.
    pub fn support(&self, place: Place) -> Option<([u32; 3], [f64; 3])> {
        Some(match self.0.spot(place)? {
            Spot::Vertex(vertex) => ([vertex; 3], [1.0, 0.0, 0.0]),
            Spot::Face(face, weights) => (self.0.corners_of(face), weights),
        })
    }

    /// The place with this [`support`](Self::support), if some face holds it.
    pub fn place_between(&self, vertices: [u32; 3], weights: [f64; 3]) -> Option<Place> {
        let [a, b, c] = vertices.map(|vertex| self.0.welded.get(vertex as usize).copied());
        match self.0.spots_between([a?, b?, c?], weights).next()? {
            Spot::Vertex(vertex) => Some(self.0.space.node_id(vertex).into()),
            Spot::Face(face, weights) => self.0.mesh.place(FaceId::new(face), weights),
        }
    }

    /// Whether a place is on some face, unlike an unused vertex.
    pub fn has_ground(&self, place: Place) -> bool {
        self.support(place).is_some_and(|(vertices, _)| !self.0.corners_at(vertices[0]).is_empty())
    }

    /// Where a place is, in metres, and the number of its connected piece: a path joins two places
    /// exactly when those are equal. `None` if it is not on the mesh.
    pub fn locate(&self, place: Place) -> Option<(Point3, u32)> {
        self.0.spot(place).map(|spot| (self.0.position(spot), self.0.island(spot)))
    }

    /// The memory that it holds beyond the mesh.
    pub fn size_in_bytes(&self) -> usize {
        let Surface { sides, welded, corners, .. } = &*self.0;
        size_of_val(&**sides) + size_of_val(&**corners) + 21 * welded.len()
    }
}

impl From<&TriangleMesh> for GeodesicSurface {
    fn from(mesh: &TriangleMesh) -> Self {
        Self::new(mesh)
    }
}

impl From<&GeodesicSurface> for GeodesicSurface {
    fn from(surface: &GeodesicSurface) -> Self {
        surface.clone()
    }
}

/// Side `3 * face + i` runs from a face's corner `i` to the next, and also names that corner.
///
/// Its *frame* has the origin at its start and the x-axis along it, with the face above.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    pub length: f64,
    /// Of the face's angle at the side's start. The sine is positive.
    pub cos: f64,
    pub sin: f64,
    /// `NONE` in a face that is left out.
    pub start: u32,
    /// The next side in the ring of those on the same edge. The side itself, on a rim.
    pub twin: u32,
}

/// Whether shortest paths can bend at a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// Convex: they cannot.
    Plain,
    /// Nor where the faces make exactly a full turn.
    Flat,
    /// Nor at the tip of a narrow cone, which rays can circle many times.
    Spike,
    /// One closed ring of faces, with more than a full turn in all.
    Saddle,
    /// One open fan of faces, with more than a half turn.
    Rim,
    /// Several fans meet here, so a path may leave in any direction.
    Tangled,
}

#[derive(Debug)]
pub(super) struct Surface {
    pub mesh: TriangleMesh,
    pub space: Space,
    pub sides: Vec<Side>,
    pub welded: Vec<u32>,
    pub shapes: Vec<Shape>,
    /// The sum of the angles at each vertex.
    pub turns: Vec<f64>,
    /// Equal for two vertices exactly when a path joins them.
    pub islands: Vec<u32>,
    /// A face that is narrower than this is a *sliver*.
    sliver_width: f64,
    pub sliver_count: u32,
    corner_starts: Vec<u32>,
    corners: Vec<u32>,
}

#[inline]
pub(super) fn next(side: u32) -> u32 {
    if side % 3 == 2 { side - 2 } else { side + 1 }
}

#[inline]
pub(super) fn previous(side: u32) -> u32 {
    if side.is_multiple_of(3) { side + 2 } else { side - 1 }
}

impl Surface {
    #[inline]
    pub(super) fn side(&self, side: u32) -> &Side {
        &self.sides[side as usize]
    }

    /// Asks for the two faces that windows come to after they cross that of `side`.
    #[inline]
    pub(super) fn prefetch_beyond(&self, side: u32) {
        for exit in [previous(side), next(side)] {
            let first = self.side(exit).twin as usize / 3 * 3;
            graph::large::prefetch(&self.sides[first..first + 3]);
        }
    }

    /// A side's start and end.
    #[inline]
    pub(super) fn ends(&self, side: u32) -> [u32; 2] {
        [self.side(side).start, self.side(next(side)).start]
    }

    #[inline]
    pub(super) fn point(&self, vertex: u32) -> Point3 {
        self.mesh.metric_vertices()[vertex as usize]
    }

    /// The sides that start at a vertex.
    #[inline]
    pub(super) fn corners_at(&self, vertex: u32) -> &[u32] {
        let [start, end] = [0, 1].map(|end| self.corner_starts[vertex as usize + end] as usize);
        &self.corners[start..end]
    }

    /// The other sides on the same edge.
    #[inline]
    pub(super) fn twins(&self, side: u32) -> impl Iterator<Item = u32> + '_ {
        let ring = std::iter::successors(Some(side), |&side| Some(self.side(side).twin));
        ring.skip(1).take_while(move |&twin| twin != side)
    }

    /// Whether more than two faces share a side's edge.
    #[inline]
    pub(super) fn branches(&self, side: u32) -> bool {
        self.side(self.side(side).twin).twin != side
    }

    /// Where a face's third corner is, in the frame of one of its sides.
    #[inline]
    pub(super) fn apex(&self, side: u32) -> (f64, f64) {
        let own = self.side(side);
        let reach = self.side(previous(side)).length;
        (reach * own.cos, reach * own.sin)
    }

    /// Whether a side's face is so narrow that a detour across it may be lost in a tie.
    #[inline]
    pub(super) fn is_sliver(&self, side: u32) -> bool {
        let own = self.side(side);
        let reach = self.side(previous(side)).length;
        // The two sides' sum is within a factor of two of the face's length.
        own.length * reach * own.sin < self.sliver_width * (own.length + reach)
    }

    /// The corner at the same vertex beyond `edge`, which is one of that vertex's sides in some
    /// face; and whether `edge` lies along that corner's own side. `None` on a rim.
    #[inline]
    pub(super) fn corner_beyond(&self, vertex: u32, edge: u32) -> Option<(u32, bool)> {
        let twin = self.twins(edge).next()?;
        Some(if self.side(twin).start == vertex { (twin, true) } else { (next(twin), false) })
    }
}

impl Side {
    /// The face's angle at the side's start.
    #[inline]
    pub(super) fn angle(&self) -> f64 {
        self.sin.atan2(self.cos)
    }
}
