//! Tells a mesh that has changed its shape from another mesh that happens to be as large.

use std::collections::HashSet;

use geom::{Point2, Point3};

use super::TriangleMesh;
use crate::layers::Layered;

/// Two files of one grid may round a position differently, by up to this share of the spacing.
pub(crate) const SAME_POSITION: f64 = 1e-3;

impl TriangleMesh {
    /// Whether `other` can be this mesh in a new shape, with each vertex the same point of the ground:
    /// it has as many, and mostly the same faces, in the same units. Terrain with z up must also have
    /// most of its vertices where they were in plan, or else it is on another grid.
    pub fn deforms_into(&self, other: &Self) -> bool {
        let shares_faces = || {
            let own = face_set(self.faces());
            let shared = other.faces().iter().filter(|&&face| own.contains(&sorted(face)));
            2 * shared.count() > own.len().min(other.faces().len())
        };
        self.embedding.units() == other.embedding.units()
            && (self.faces() == other.faces() || shares_faces())
            && self.may_deform_to(other.vertices())
    }

    pub(crate) fn may_deform_to(&self, vertices: &[Point3]) -> bool {
        let units = self.embedding.units();
        let slack = SAME_POSITION * self.snap_limit;
        let pairs = self.vertices().iter().zip(vertices);
        // A steep hillside with Y up looks like a cliff, until its heights change.
        let moves_along_y = |(old, new): (&Point3, &Point3)| {
            let beside = Point2::new(new.x, old.y);
            units.ground_length(old.xy(), beside).max((new.z - old.z).abs()) <= slack
        };
        let is_y_height = || pairs.clone().all(moves_along_y);
        let moved =
            pairs.clone().filter(|(old, new)| units.ground_length(old.xy(), new.xy()) > slack);
        // On a copy, so that a mesh which is refused leaves no search tree behind.
        let is_terrain = || Self { trees: Default::default(), ..self.clone() }.form().is_terrain;
        vertices.len() == self.vertices().len()
            && (2 * moved.count() < vertices.len() || is_y_height() || !is_terrain())
    }
}

pub(crate) fn sorted(mut face: [u32; 3]) -> [u32; 3] {
    face.sort_unstable();
    face
}

/// The faces, whichever way each turns.
pub(crate) fn face_set(faces: &[[u32; 3]]) -> HashSet<[u32; 3]> {
    faces.iter().copied().map(sorted).collect()
}
