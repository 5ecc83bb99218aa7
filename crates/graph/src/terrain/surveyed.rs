//! What a survey did to a terrain.

use super::Terrain;
use super::ground::Ground;

/// A fall of this many times the vertices' spacing is far.
const FAR_FALL: f64 = 10.0;
/// Markers for no data are this low, or else 0.
const TOO_LOW: f64 = -999.0;

/// How a survey lies on a terrain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fit {
    /// It has the same vertices in plan. It replaces the ground, so where it has none there is none.
    SameVertices,
    /// It is a mesh with the same faces, whose vertices have moved in space.
    Deformed,
    /// It is anything else, and was sampled at the vertices. Where it has no data the ground stays.
    Sampled,
}

/// What [`Terrain::resurvey`] did.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Surveyed {
    /// How the survey was taken.
    pub fit: Fit,
    /// The vertices that it has a height for.
    pub covered: usize,
    /// Those of them that moved, or got their first height.
    pub moved: usize,
    /// The vertices that had a height, and are now in a hole.
    pub lost: usize,
    /// The vertices that stayed because they lie over or under other ground, which one height cannot tell apart.
    pub in_layers: usize,
    /// The vertices that stayed because a cloud has only long triangles over them.
    pub in_gaps: usize,
    /// The most that a vertex rose, in metres. It is 0 for a [new shape](Fit::Deformed), as is the next.
    pub greatest_rise: f64,
    /// The most that one fell.
    pub greatest_fall: f64,
    /// The vertices that fell far, to a height that files often use for no data: 0, or −999 and below.
    pub sunk: usize,
}

impl Surveyed {
    pub(super) fn new(fit: Fit, covered: usize, moved: usize) -> Self {
        let (lost, in_layers, in_gaps, sunk) = Default::default();
        let [greatest_rise, greatest_fall] = [0.0; 2];
        Self { fit, covered, moved, lost, in_layers, in_gaps, greatest_rise, greatest_fall, sunk }
    }

    /// Notes how the heights changed at the vertices that `had_data`.
    pub(super) fn note_heights(&mut self, before: &Terrain, had_data: &[bool], after: &Ground) {
        let metres = before.units().height_unit();
        let far = FAR_FALL * before.mesh.snap_limit();
        let pairs = before.vertices().iter().zip(&after.vertices).zip(had_data);
        for ((old, new), _) in pairs.filter(|(_, had)| **had) {
            let rise = (new.z - old.z) * metres;
            self.greatest_rise = self.greatest_rise.max(rise);
            self.greatest_fall = self.greatest_fall.max(-rise);
            let is_marker = new.z == 0.0 || (new.z <= TOO_LOW && old.z > TOO_LOW);
            self.sunk += usize::from(is_marker && -rise > far);
        }
    }
}
