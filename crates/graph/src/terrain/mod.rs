//! Ground in faces that is surveyed again and again, and of which limits close a part.

mod cells;
mod closures;
mod error;
mod ground;
mod limits;
mod overlay;
mod sample;
mod survey;
mod surveyed;

use geom::{Point3, Units};

pub(crate) use self::cells::{faces as raster_faces, is_raster};
pub use self::closures::Closures;
pub use self::error::TerrainError;
pub use self::limits::GroundLimits;
pub use self::survey::Sampling;
pub use self::surveyed::{Fit, Surveyed};
use crate::{Space, SpaceError, TriangleMesh};

/// A surface in faces that takes new surveys, and leaves out the faces that its limits close.
///
/// Its [`mesh`](Self::mesh) is the open ground. That always has the same vertices, and the faces that
/// stay keep their order, so it suits an oracle's update. Closed faces are kept, and may open again.
///
/// ```
/// use graph::{GridLayout, GroundLimits, HeightGrid, Sampling, Terrain};
///
/// let plain = HeightGrid::new(9, 9, 10.0, [0.0; 81])?;
/// let terrain = Terrain::new(&plain)?.within(GroundLimits::new().max_slope(30.0))?;
/// let around_one_vertex = GridLayout::new(2, 2, 4.0).with_north_west([38.0, 42.0]);
/// let pit = HeightGrid::with_layout(around_one_vertex, [-20.0; 4])?;
/// let (terrain, surveyed) = terrain.resurvey(&pit, &Sampling::new())?;
/// assert_eq!((surveyed.moved, terrain.closures().len()), (1, 6));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "(TriangleMesh, Closures)"))]
#[cfg_attr(feature = "serde", serde(into = "(TriangleMesh, Closures)"))]
pub struct Terrain {
    mesh: TriangleMesh,
    closures: Closures,
}

impl Terrain {
    /// A grid, cloud or mesh with no limits.
    ///
    /// # Errors
    /// As [`Space::to_mesh`].
    pub fn new(ground: impl Into<Space>) -> Result<Self, SpaceError> {
        let ground = ground.into();
        let mesh = ground.to_mesh()?;
        let mut closures = Closures::default();
        if let Space::Grid(grid) = ground.ground() {
            let has_data: Vec<bool> = grid.heights().map(|height| height.is_some()).collect();
            // A cell with no face gets one when its neighbours get data.
            closures.note_idle_vertices(mesh.faces(), &has_data, mesh.vertices());
        }
        Ok(Self { mesh, closures })
    }

    /// The same ground under these limits, in place of any that it had.
    ///
    /// # Errors
    /// A limit is unusable, they close every face, or the mesh has Y up.
    pub fn within(&self, limits: GroundLimits) -> Result<Self, TerrainError> {
        limits.check()?;
        if limits.is_empty() && self.closures.limits().is_empty() {
            return Ok(self.clone());
        }
        if self.whole()?.has_y_up() {
            return Err(TerrainError::YUp);
        }
        self.with_ground(self.ground(), limits)
    }

    /// The mesh of all faces, open or closed, on the same vertices. It takes linear time to make.
    ///
    /// # Errors
    /// There are more faces than a mesh can hold.
    pub fn whole(&self) -> Result<TriangleMesh, SpaceError> {
        if self.closures.is_empty() {
            return Ok(self.mesh.clone());
        }
        TriangleMesh::new(self.vertices(), self.closures.with_open(self.mesh.faces()), self.units())
    }

    /// The open ground.
    pub fn mesh(&self) -> &TriangleMesh {
        &self.mesh
    }

    /// All that the mesh does not hold. Where an oracle stores the mesh, store only this beside it:
    /// `Terrain::try_from((mesh, closures))` joins the two again.
    pub fn closures(&self) -> &Closures {
        &self.closures
    }

    fn units(&self) -> Units {
        self.mesh.embedding.units()
    }

    fn vertices(&self) -> &[Point3] {
        self.mesh.vertices()
    }
}

impl TryFrom<(TriangleMesh, Closures)> for Terrain {
    type Error = SpaceError;

    fn try_from((mesh, closures): (TriangleMesh, Closures)) -> Result<Self, SpaceError> {
        if !closures.fit(&mesh) {
            return Err(SpaceError::Corrupt { what: "closed ground" });
        }
        let idle = &closures.idle_vertices;
        if idle.iter().all(|&(vertex, point)| mesh.vertices()[vertex as usize] == point) {
            return Ok(Self { mesh, closures });
        }
        let mut vertices = mesh.vertices().to_vec();
        idle.iter().for_each(|&(vertex, point)| vertices[vertex as usize] = point);
        let mesh = TriangleMesh::new(vertices, mesh.faces(), mesh.embedding.units())?;
        Ok(Self { mesh, closures })
    }
}

impl From<Terrain> for (TriangleMesh, Closures) {
    fn from(terrain: Terrain) -> Self {
        (terrain.mesh, terrain.closures)
    }
}
