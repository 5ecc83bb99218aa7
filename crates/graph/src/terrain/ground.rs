//! The whole of a terrain, before its limits are applied, while a survey changes it.

use geom::Point3;

use super::{Closures, GroundLimits, Terrain, TerrainError, cells};
use crate::embedded::Embedding;
use crate::mesh::{face_set, sorted};
use crate::{Space, SpaceError, TriangleMesh};

pub(super) struct Ground {
    pub(super) vertices: Vec<Point3>,
    pub(super) faces: Vec<[u32; 3]>,
    pub(super) has_data: Vec<bool>,
    /// If its vertices and faces are those of a raster.
    pub(super) columns: Option<usize>,
}

impl Terrain {
    pub(super) fn ground(&self) -> Ground {
        let faces = self.closures.with_open(self.mesh.faces());
        let mut has_data = cells::corners(self.vertices().len(), self.mesh.faces());
        for &(vertex, _) in &self.closures.idle_vertices {
            has_data[vertex as usize] = true;
        }
        let columns = cells::columns_of(self.vertices());
        let columns = columns.filter(|&columns| cells::faces(columns, &has_data) == faces);
        Ground { vertices: self.vertices().into(), faces, has_data, columns }
    }

    /// The terrain that has this ground and these limits in place of its own.
    pub(super) fn with_ground(
        &self,
        ground: Ground,
        limits: GroundLimits,
    ) -> Result<Self, TerrainError> {
        let Ground { vertices, faces, has_data, columns } = ground;
        let embedding = Embedding::new(vertices, self.units())?;
        let (open, closures) = Closures::new(limits, faces, &has_data, &embedding)?;
        // No two of a raster's vertices can meet or part, so the same faces have the same edges.
        let has_same_edges = columns.is_some() && open == self.mesh.faces();
        let mesh = match has_same_edges {
            true => self.mesh.with_embedding(embedding)?,
            false => TriangleMesh::embedded(embedding, open)?,
        };
        Ok(Self { mesh, closures })
    }
}

impl Ground {
    /// Takes the heights, times `rise`, that differ by more than the tolerance, and lists their vertices.
    pub(super) fn raise(&mut self, heights: &[Option<f64>], rise: f64, tolerance: f64) -> Vec<u32> {
        let mut moved = Vec::new();
        for (at, height) in heights.iter().enumerate() {
            let Some(height) = height.map(|height| height * rise) else { continue };
            let shift = (height - self.vertices[at].z).abs();
            if shift > tolerance || !self.has_data[at] {
                self.vertices[at].z = height;
                moved.push(at as u32);
            }
            self.has_data[at] = true;
        }
        moved
    }

    /// Takes the faces of a survey of the same vertices. Those that stay keep their order and rotation.
    pub(super) fn take_faces_of(&mut self, survey: &Space) -> Result<(), SpaceError> {
        let faces = match survey {
            Space::Grid(grid) => {
                let columns = grid.layout().columns();
                let faces = cells::faces(columns, &self.has_data);
                if self.columns == Some(columns) {
                    self.faces = faces;
                    return Ok(());
                }
                faces
            }
            // Points alone say nothing of holes and edges.
            Space::Cloud(cloud) if cloud.max_edge().is_none() => self.faces.clone(),
            Space::Cloud(cloud) => cloud.triangles()?,
            Space::Mesh(mesh) => mesh.faces().into(),
            _ => return Err(SpaceError::NoFaces),
        };
        self.columns = None;
        self.has_data = cells::corners(self.vertices.len(), &faces);
        if faces != self.faces {
            let [old, new] = [&self.faces, &faces].map(|faces| face_set(faces));
            self.faces.retain(|&face| new.contains(&sorted(face)));
            self.faces.extend(faces.into_iter().filter(|&face| !old.contains(&sorted(face))));
        }
        Ok(())
    }
}
