//! The faces of surfaces that are not given as meshes.

use crate::terrain::raster_faces;
use crate::{HeightGrid, Place, PointCloud, Space, SpaceError, TriangleMesh};

impl TriangleMesh {
    /// Cuts each cell from north-west to south-east, and keeps the triangles whose three corners
    /// have data. Vertex `row * columns + column` is that cell's centre, and is unused in a hole.
    /// The grid's own places are not on the mesh: snap again, or see [`Space::place_on_mesh`].
    ///
    /// # Errors
    /// No triangle has data, or a grid on the globe reaches over 400 km from its centre.
    pub fn from_grid(grid: &HeightGrid) -> Result<Self, SpaceError> {
        let layout = grid.layout();
        let columns = layout.columns();
        let heights = grid.heights().collect::<Vec<_>>();
        // Unused vertices must not stretch the range of heights.
        let filler = heights.iter().flatten().next().copied().unwrap_or(0.0);
        let vertices = heights.iter().enumerate().map(|(cell, height)| {
            layout.centre(cell % columns, cell / columns).with_z(height.unwrap_or(filler))
        });
        let has_data: Vec<bool> = heights.iter().map(Option::is_some).collect();
        Self::new(vertices.collect::<Vec<_>>(), raster_faces(columns, &has_data), layout.units())
    }

    /// The Delaunay triangles of a cloud in plan, on the same vertices. Of points that share a
    /// position in plan, only the lowest is used. No triangle has an edge over the cloud's
    /// [`max_edge`](PointCloud::max_edge).
    ///
    /// # Errors
    /// The points lie on one line, or no triangle is small enough.
    pub fn from_cloud(cloud: &PointCloud) -> Result<Self, SpaceError> {
        Self::new(cloud.points(), cloud.triangles()?, cloud.embedding.units())
    }
}

impl Space {
    /// The ground as triangles, without any costs: see [`TriangleMesh::from_grid`] and
    /// [`TriangleMesh::from_cloud`].
    ///
    /// # Errors
    /// As those; a bare graph has no faces either.
    pub fn to_mesh(&self) -> Result<TriangleMesh, SpaceError> {
        match self {
            Self::Grid(grid) => TriangleMesh::from_grid(grid),
            Self::Cloud(cloud) => TriangleMesh::from_cloud(cloud),
            Self::Mesh(mesh) => Ok(mesh.clone()),
            Self::Graph(_) => Err(SpaceError::NoFaces),
            Self::Costed(surface) => surface.ground().to_mesh(),
        }
    }

    /// A place of this space, as a place of [`to_mesh`](Self::to_mesh).
    pub fn place_on_mesh(&self, place: Place) -> Option<Place> {
        let Self::Grid(grid) = self.ground() else { return self.contains(place).then_some(place) };
        let (column, row) = grid.cell(place.node()?)?;
        Some(crate::NodeId::of_points((row * grid.layout().columns() + column) as u32).into())
    }
}
