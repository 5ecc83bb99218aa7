use graph::{Place, PoiId};

use super::surface::{GeodesicSurface, Spot, Surface};
use crate::PoiError;

/// Places that a geodesic sweep looks out for. It keeps no windows once they have passed, so it can
/// answer about points inside faces only if it was told of them. Vertices need no telling.
///
/// A target's id is its position in the list, and targets may coincide. Use the set only on the
/// surface that it was made for. A mesh with other numbers of vertices or faces reaches none of them.
#[derive(Clone, Debug, Default)]
pub struct GeodesicTargets {
    places: Vec<Place>,
    /// The numbers of vertices and of sides on the surface that it was made for.
    made_for: [usize; 2],
    pub(super) spots: Vec<Option<Spot>>,
    /// Sorted: each target's id, after its vertex, or its face with the top bit set.
    homes: Vec<(u32, u32)>,
    /// A Bloom filter of the homes, so that most faces and vertices need one test.
    marks: Vec<u64>,
}

const FACE: u32 = 1 << 31;

impl GeodesicTargets {
    /// Checks and indexes `places`, in time that depends only on their number.
    ///
    /// # Errors
    /// Names the first place that is not on the mesh.
    pub fn new(
        surface: &GeodesicSurface,
        places: &[impl Into<Place> + Copy],
    ) -> Result<Self, PoiError> {
        if places.len() >= i32::MAX as usize {
            return Err(PoiError::TooMany);
        }
        let space = surface.space();
        let mut targets = Self::default();
        if let Some(stray) = places.iter().position(|&place| !space.contains(place)) {
            return Err(PoiError::NotInSpace(PoiId::new(stray as u32)));
        }
        targets.fill(&surface.0, places.iter().map(|&place| place.into()));
        Ok(targets)
    }

    /// The places, by id.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    pub(super) fn fits(&self, surface: &Surface) -> bool {
        self.made_for == [surface.welded.len(), surface.sides.len()]
    }

    pub(super) fn fill(&mut self, surface: &Surface, places: impl IntoIterator<Item = Place>) {
        self.made_for = [surface.welded.len(), surface.sides.len()];
        self.places.clear();
        self.places.extend(places);
        self.spots.clear();
        self.spots.extend(self.places.iter().map(|&place| surface.spot(place)));
        self.homes.clear();
        self.homes.extend((0..).zip(&self.spots).filter_map(|(id, spot)| match (*spot)? {
            Spot::Vertex(vertex) => Some((vertex, id)),
            Spot::Face(face, _) => Some((face | FACE, id)),
        }));
        self.homes.sort_unstable();
        self.marks.clear();
        self.marks.resize(self.homes.len().next_power_of_two(), 0);
        for at in 0..self.homes.len() {
            let (word, bit) = self.mark(self.homes[at].0);
            self.marks[word] |= bit;
        }
    }

    #[inline]
    fn mark(&self, home: u32) -> (usize, u64) {
        let hash = u64::from(home).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((hash >> 24) as usize & self.marks.len().wrapping_sub(1), 1 << (hash >> 58))
    }

    #[inline]
    fn at_home(&self, home: u32) -> &[(u32, u32)] {
        let (word, bit) = self.mark(home);
        if self.marks.get(word).is_none_or(|word| word & bit == 0) {
            return &[];
        }
        let from = &self.homes[self.homes.partition_point(|entry| entry.0 < home)..];
        &from[..from.partition_point(|entry| entry.0 == home)]
    }

    #[inline]
    pub(super) fn at_vertex(&self, vertex: u32) -> impl Iterator<Item = u32> + '_ {
        self.at_home(vertex).iter().map(|entry| entry.1)
    }

    /// Each one's id, and the weights of the face's corners.
    #[inline]
    pub(super) fn in_face(&self, face: u32) -> impl Iterator<Item = (u32, [f64; 3])> + '_ {
        self.at_home(face | FACE).iter().filter_map(|&(_, id)| match self.spots[id as usize] {
            Some(Spot::Face(_, weights)) => Some((id, weights)),
            _ => None,
        })
    }
}
