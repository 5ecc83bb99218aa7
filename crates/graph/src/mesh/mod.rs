mod convert;
mod deform;
mod snap;
mod weld;

use std::sync::Arc;

use geom::{Point3, Units};

pub(crate) use self::deform::{SAME_POSITION, face_set, sorted};
use crate::embedded::Embedding;
use crate::error::check_count;
use crate::lattice::Lattice;
use crate::{Array, FaceId, FacePoint, Graph, NodeId, Place, SpaceError};

/// A place this close to a corner or an edge, as a share of the face, is on it.
const ON_THE_RIM: f64 = 1e-9;

/// Triangles in space, open or closed.
///
/// Its point graph is its edges. If the vertices lie on a grid and each face is half a cell, every
/// vertex joins its eight neighbours instead. A place inside a face joins that face's corners, and
/// other places in the same face, by straight lines.
///
/// ```
/// use graph::{Point3, Space, TriangleMesh, Units};
///
/// let corners = [[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 4.0, 8.0]].map(Point3::from);
/// let mesh = TriangleMesh::new(corners, [[0, 1, 2]], Units::METRES)?;
/// let place = mesh.snap([1.0, 1.0])?;
/// assert_eq!(Space::from(&mesh).position(place), Some(Point3::new(1.0, 1.0, 2.0)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "stored::Stored", into = "stored::Stored"))]
pub struct TriangleMesh {
    pub(crate) embedding: Arc<Embedding>,
    faces: Arc<Array<[u32; 3]>>,
    graph: Graph,
    snap_limit: f64,
    trees: Arc<snap::FaceTrees>,
}

impl TriangleMesh {
    /// The mesh whose `faces` each list three positions in `vertices`.
    ///
    /// # Errors
    /// Names a vertex that is not finite, or a face with an unknown vertex; or says that there are
    /// no faces, or that vertices on the globe lie over 400 km from their centre.
    pub fn new(
        vertices: impl Into<Vec<Point3>>,
        faces: impl Into<Vec<[u32; 3]>>,
        units: Units,
    ) -> Result<Self, SpaceError> {
        Self::embedded(Embedding::new(vertices.into(), units)?, faces.into())
    }

    pub(crate) fn embedded(embedding: Embedding, faces: Vec<[u32; 3]>) -> Result<Self, SpaceError> {
        check_faces(&faces, embedding.own().len())?;
        let pairs = weld::point_pairs(&embedding, &faces);
        let graph = embedding.join(pairs)?;
        Ok(Self::assemble(embedding, faces.into(), graph))
    }

    /// The same faces and edges, on vertices at other heights.
    pub(crate) fn with_embedding(&self, embedding: Embedding) -> Result<Self, SpaceError> {
        if embedding.own() == self.vertices() {
            return Ok(self.clone());
        }
        let edges = self.graph.arcs().filter(|(a, b, _)| a < b);
        let graph = embedding.join(edges.map(|(a, b, _)| (a.get(), b.get())))?;
        Ok(Self::assemble(embedding, Array::clone(&self.faces), graph))
    }

    fn assemble(embedding: Embedding, faces: Array<[u32; 3]>, graph: Graph) -> Self {
        Self {
            snap_limit: embedding.mean_spacing(),
            embedding: Arc::new(embedding),
            faces: Arc::new(faces),
            graph,
            trees: Arc::default(),
        }
    }

    /// The vertices, in their own coordinates.
    pub fn vertices(&self) -> &[Point3] {
        self.embedding.own()
    }

    /// The vertices in metres, in a plane frame in which every length on the mesh is measured.
    #[inline]
    pub fn metric_vertices(&self) -> &[Point3] {
        self.embedding.metric()
    }

    /// The faces, as they were given.
    pub fn faces(&self) -> &[[u32; 3]] {
        &self.faces
    }

    /// The point graph.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The place in `face` that has these barycentric weights, which are scaled to sum to 1. At a
    /// corner, that is the vertex.
    ///
    /// `None` if there is no such face, or a weight is negative, or all are zero.
    pub fn place(&self, face: FaceId, weights: [f64; 3]) -> Option<Place> {
        let corners = self.faces.get(face.index())?;
        let sum: f64 = weights.iter().sum();
        if !(sum > 0.0 && sum.is_finite()) || weights.iter().any(|&weight| weight < 0.0) {
            return None;
        }
        let weights = weights.map(|weight| if weight < ON_THE_RIM * sum { 0.0 } else { weight });
        let sum: f64 = weights.iter().sum();
        Some(match weights.iter().position(|&weight| weight == sum) {
            Some(corner) => NodeId::of_points(corners[corner]).into(),
            None => Place::Face(FacePoint { face, weights: weights.map(|weight| weight / sum) }),
        })
    }

    /// Whether `point` names a face of this mesh, and lies in it.
    pub(crate) fn holds(&self, point: FacePoint) -> bool {
        point.face.index() < self.faces.len()
            && point.weights.iter().all(|&weight| weight >= 0.0)
            && (point.weights.iter().sum::<f64>() - 1.0).abs() < ON_THE_RIM
    }

    /// Where `point` is among `vertices`, which are this mesh's own or its metric ones.
    pub(crate) fn interpolate(&self, point: FacePoint, vertices: &[Point3]) -> Point3 {
        let [a, b, c] = self.faces[point.face.index()].map(|corner| vertices[corner as usize]);
        // Offsets from one corner keep their precision among large map coordinates.
        a + ((b - a) * point.weights[1] + (c - a) * point.weights[2])
    }

    /// In the mesh's own coordinates, where a face may lie across the antimeridian.
    pub(crate) fn own_position(&self, point: FacePoint, units: Units) -> Point3 {
        let mut position = self.interpolate(point, self.vertices());
        let corners = self.faces[point.face.index()];
        let longitudes = corners.map(|corner| self.vertices()[corner as usize].x);
        let west = longitudes.into_iter().fold(f64::INFINITY, f64::min);
        let is_across = |x: f64| x - west > 180.0;
        if units.is_lon_lat() && longitudes.into_iter().any(is_across) {
            let [a, b, c] = longitudes.map(|x| if is_across(x) { x - 360.0 } else { x });
            let x = a + ((b - a) * point.weights[1] + (c - a) * point.weights[2]);
            position.x = if x < -180.0 { x + 360.0 } else { x };
        }
        position
    }
}

fn sides([a, b, c]: [u32; 3]) -> [(u32, u32); 3] {
    [(a, b), (b, c), (c, a)]
}

fn check_faces(faces: &[[u32; 3]], vertices: usize) -> Result<(), SpaceError> {
    check_count(faces.len().saturating_mul(3), "faces")?;
    let corners = faces.as_flattened();
    match corners.iter().position(|&vertex| vertex as usize >= vertices) {
        Some(at) => Err(SpaceError::Face { face: at / 3, vertex: corners[at], vertices }),
        None if faces.is_empty() => Err(SpaceError::NoFaces),
        None => Ok(()),
    }
}

/// The pairs of neighbouring vertices, if the mesh lies on a grid.
fn eight_neighbours(embedding: &Embedding, faces: &[[u32; 3]]) -> Option<Vec<(u32, u32)>> {
    let Lattice { layout, cells } = Lattice::fit(embedding.own(), embedding.units())?;
    let columns = layout.columns();
    let rows = layout.rows();
    let mut vertex_at = vec![None; columns * rows];
    for (a, b) in faces.iter().flat_map(|&face| sides(face)) {
        let from = cells[a as usize];
        let to = cells[b as usize];
        if from.0.abs_diff(to.0) > 1 || from.1.abs_diff(to.1) > 1 {
            return None;
        }
        vertex_at[from.1 * columns + from.0] = Some(a);
    }
    let at = |column: usize, row: usize| {
        (column < columns && row < rows).then(|| vertex_at[row * columns + column]).flatten()
    };
    let onward = |&(c, r): &(usize, usize)| {
        [at(c + 1, r), at(c.wrapping_sub(1), r + 1), at(c, r + 1), at(c + 1, r + 1)]
            .into_iter()
            .filter_map(move |other| at(c, r).zip(other))
    };
    Some(cells.iter().flat_map(onward).collect())
}

#[cfg(feature = "serde")]
mod stored {
    use super::{TriangleMesh, check_faces};
    use crate::embedded::StoredEmbedding;
    use crate::{Array, SpaceError};

    #[derive(serde::Serialize, serde::Deserialize)]
    pub(super) struct Stored {
        embedding: StoredEmbedding,
        faces: Array<[u32; 3]>,
    }

    impl From<TriangleMesh> for Stored {
        fn from(mesh: TriangleMesh) -> Self {
            let embedding = StoredEmbedding::new(&mesh.embedding, &mesh.graph);
            Self { embedding, faces: Array::clone(&mesh.faces) }
        }
    }

    impl TryFrom<Stored> for TriangleMesh {
        type Error = SpaceError;

        fn try_from(stored: Stored) -> Result<Self, SpaceError> {
            let (embedding, graph) = stored.embedding.open()?;
            check_faces(&stored.faces, graph.node_count())?;
            Ok(Self::assemble(embedding, stored.faces, graph))
        }
    }
}
