//! The ground that a terrain's mesh leaves out, and why.

use std::sync::{Arc, OnceLock};

use geom::{Point2, Point3};
use rayon::prelude::*;

use super::limits::{is_barred, is_steep};
use super::{GroundLimits, TerrainError, cells};
use crate::cost::BarrierIndex;
use crate::embedded::Embedding;
use crate::{FaceId, FacePoint, Obstacle, Place, TriangleMesh};

/// A [`Terrain`](crate::Terrain)'s limits, and all of its ground that no open face has.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Closures {
    limits: GroundLimits,
    /// In order.
    faces: Vec<ClosedFace>,
    /// The vertices that have data and no open face. An oracle ignores a survey that moves only
    /// these, so their positions in its mesh may be stale.
    pub(super) idle_vertices: Vec<(u32, Point3)>,
    #[cfg_attr(feature = "serde", serde(skip))]
    barriers: Arc<OnceLock<BarrierIndex>>,
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct ClosedFace {
    corners: [u32; 3],
    /// The open faces before it, so that it opens again in its old place among them.
    open_before: u32,
    /// Otherwise it is too steep.
    is_avoided: bool,
}

impl Closures {
    /// The open ones of `faces`, in order, and the rest.
    pub(super) fn new(
        limits: GroundLimits,
        faces: Vec<[u32; 3]>,
        has_data: &[bool],
        embedding: &Embedding,
    ) -> Result<(Vec<[u32; 3]>, Self), TerrainError> {
        let mut closures = Self { limits, ..Self::default() };
        let open = closures.close(faces, embedding);
        if open.is_empty() && !closures.is_empty() {
            return Err(TerrainError::NothingOpen);
        }
        closures.note_idle_vertices(&open, has_data, embedding.own());
        Ok((open, closures))
    }

    /// Keeps the faces that the limits close, and returns the others.
    fn close(&mut self, faces: Vec<[u32; 3]>, embedding: &Embedding) -> Vec<[u32; 3]> {
        if self.limits.is_empty() {
            return faces;
        }
        let gradient = self.limits.squared_gradient();
        let barriers = self.barriers(embedding);
        let obstacle = |&face: &[u32; 3]| {
            let own = || corners(face, embedding.own());
            if barriers.is_some_and(|barriers| is_barred(own(), barriers, embedding.units())) {
                return Some(Obstacle::Avoided);
            }
            is_steep(corners(face, embedding.metric()), gradient?).then_some(Obstacle::SteepGround)
        };
        let obstacles: Vec<Option<Obstacle>> = faces.par_iter().map(obstacle).collect();

        let mut open = Vec::with_capacity(faces.len());
        for (corners, obstacle) in faces.into_iter().zip(obstacles) {
            let Some(obstacle) = obstacle else {
                open.push(corners);
                continue;
            };
            let is_avoided = obstacle == Obstacle::Avoided;
            self.faces.push(ClosedFace { corners, open_before: open.len() as u32, is_avoided });
        }
        open
    }

    pub(super) fn note_idle_vertices(
        &mut self,
        open: &[[u32; 3]],
        has_data: &[bool],
        vertices: &[Point3],
    ) {
        let is_corner = cells::corners(vertices.len(), open);
        let idle = (0..vertices.len()).filter(|&at| has_data[at] && !is_corner[at]);
        self.idle_vertices = idle.map(|at| (at as u32, vertices[at])).collect();
    }

    /// The `open` faces with the closed ones back among them.
    pub(super) fn with_open(&self, open: &[[u32; 3]]) -> Vec<[u32; 3]> {
        let mut all = Vec::with_capacity(open.len() + self.len());
        let mut taken = 0;
        for face in &self.faces {
            all.extend(&open[taken..face.open_before as usize]);
            all.push(face.corners);
            taken = face.open_before as usize;
        }
        all.extend(&open[taken..]);
        all
    }

    /// The limits.
    pub fn limits(&self) -> &GroundLimits {
        &self.limits
    }

    /// The number of closed faces.
    pub fn len(&self) -> usize {
        self.faces.len()
    }

    /// Whether every face is open.
    pub fn is_empty(&self) -> bool {
        self.faces.is_empty()
    }

    /// The number of faces that this obstacle closes. One that has both counts as avoided.
    pub fn count(&self, obstacle: Obstacle) -> usize {
        let avoided = self.faces.iter().filter(|face| face.is_avoided).count();
        match obstacle {
            Obstacle::SteepGround => self.len() - avoided,
            Obstacle::Avoided => avoided,
            _ => 0,
        }
    }

    /// A place of the terrain's [`mesh`](crate::Terrain::mesh), as one of its
    /// [`whole`](crate::Terrain::whole).
    pub fn place_on_whole(&self, place: Place) -> Place {
        let Place::Face(point) = place else { return place };
        let open = point.face.get();
        let closed_before = self.faces.partition_point(|face| face.open_before <= open);
        Place::Face(FacePoint { face: FaceId::new(open + closed_before as u32), ..point })
    }

    /// Whether a barrier lies across the straight step between two positions on the terrain's `mesh`.
    /// A step may leave the barrier that it starts in.
    pub fn bars_step(&self, mesh: &TriangleMesh, from: Point2, to: Point2) -> bool {
        let step = [mesh.embedding.units().beside(from, to.x), to];
        let is_across = |barriers: &BarrierIndex| {
            barriers.covering(from).is_none() && barriers.touched(step).is_some()
        };
        self.limits.check().is_ok() && self.barriers(&mesh.embedding).is_some_and(is_across)
    }

    fn barriers(&self, embedding: &Embedding) -> Option<&BarrierIndex> {
        let shapes = self.limits.barriers();
        let index = || BarrierIndex::new(shapes, embedding.units(), embedding.bounds);
        (!shapes.is_empty()).then(|| self.barriers.get_or_init(index))
    }

    pub(super) fn fit(&self, mesh: &TriangleMesh) -> bool {
        let corners = self.faces.iter().flat_map(|face| face.corners);
        let mut vertices = corners.chain(self.idle_vertices.iter().map(|&(vertex, _)| vertex));
        let places = self.faces.iter().map(|face| face.open_before as usize);
        self.limits.check().is_ok()
            && vertices.all(|vertex| (vertex as usize) < mesh.vertices().len())
            && places.chain([mesh.faces().len()]).is_sorted()
    }
}

fn corners(face: [u32; 3], points: &[Point3]) -> [Point3; 3] {
    face.map(|corner| points[corner as usize])
}
