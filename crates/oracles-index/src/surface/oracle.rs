//! The part of a surface index that differs from kind to kind.

use std::any::Any;
use std::ops::ControlFlow;

use graph::{Neighbour, NodeId, Path, Place, PoiId, Progress, Space, TriangleMesh};
use serde::Serialize;
use serde::de::DeserializeOwned;
use ssad::GeodesicSurface;

use crate::answers::Facts;
use crate::engine::CANNOT_UPDATE;
use crate::error::{Error, Result};
use crate::recipe::Recipe;

pub(crate) type OnProgress<'a> = &'a (dyn Fn(Progress) -> ControlFlow<()> + Send + Sync);

/// Stands for a place that has no ground, or a POI that is removed. No space has it, so it is
/// unreachable.
pub(super) const NOWHERE: Place = Place::Node(NodeId::new(u32::MAX));

/// A place on the surface, and the POI that it is, if that is known.
#[derive(Clone, Copy)]
pub(crate) struct Stop {
    pub(crate) place: Place,
    pub(crate) poi: Option<PoiId>,
}

impl Stop {
    /// For a kind that insists on a POI when it locates a place, unless that is for a reach.
    pub(crate) fn known_poi(self) -> Result<PoiId> {
        self.poi.ok_or_else(|| {
            Error::place("the place is no POI, and this kind answers only between POIs")
        })
    }
}

/// What a [`SurfaceOracle`] is built from.
pub(crate) struct Inputs<'a> {
    pub(crate) space: Space,
    /// The same with the faces that limits close, if there are any. The POIs are places of this.
    pub(crate) whole: Space,
    pub(crate) pois: Vec<Place>,
    pub(crate) recipe: &'a Recipe,
    /// The bytes that it may use beside the space.
    pub(crate) memory: u64,
    pub(crate) progress: OnProgress<'a>,
}

/// What a new survey changed.
pub(crate) struct Resurvey {
    pub(crate) counts: Vec<(&'static str, usize)>,
    pub(crate) has_changes: bool,
}

#[cfg(feature = "changing-terrain")]
impl Resurvey {
    /// The faces of an update, and then the `work` that it took.
    pub(super) fn new(update: &up_oracle::Update, work: &[(&'static str, usize)]) -> Self {
        let faces = [
            ("changed faces", update.changed_faces),
            ("added faces", update.added_faces),
            ("removed faces", update.removed_faces),
        ];
        Self { counts: [&faces, work].concat(), has_changes: update.has_changes() }
    }
}

pub(crate) trait SurfaceOracle:
    Clone + Serialize + DeserializeOwned + Send + Sync + 'static
{
    /// Whether it needs the surface as triangles, where places stay as they are on their faces.
    const IS_ON_FACES: bool = false;
    /// The POIs whose pairs an update compares by default. Each pair may take two searches.
    const MOST_COMPARED: usize = 16;

    fn build(inputs: Inputs<'_>) -> Result<Self>;
    fn typed(&self) -> &dyn Any;
    fn space(&self) -> &Space;
    /// By number. One that is removed or has no ground has a place that no space contains.
    fn pois(&self) -> &[Place];
    /// `None` for an exact search, which has no such option.
    fn epsilon(&self) -> Option<f64>;
    /// The memory that it holds beyond the space.
    fn size_in_bytes(&self) -> usize;

    fn distance(&self, from: Stop, to: Stop) -> Result<Option<f64>>;
    fn path(&self, from: Stop, to: Stop) -> Result<Option<Path>>;
    fn nearest(&self, from: Stop, count: usize, radius: f64) -> Result<Vec<Neighbour>>;

    /// The surface as geodesics see it, for a kind that is on faces.
    fn faces(&self) -> Option<&GeodesicSurface> {
        None
    }

    /// The part of its size that only updates read, and so stays in a mapped file.
    fn unread_bytes(&self) -> usize {
        0
    }

    /// The levels of detail that it was built with, if it is of a kind that has them.
    fn level_count(&self) -> Option<usize> {
        None
    }

    /// Whether a query may take a search, and the memory of one.
    fn may_search(&self) -> bool {
        true
    }

    /// The POI at a place that was not named by id, for kinds that need to know.
    fn identify(&self, _: Place) -> Result<Option<PoiId>> {
        Ok(None)
    }

    fn distances(&self, from: Stop, targets: &[Stop]) -> Result<Vec<Option<f64>>> {
        targets.iter().map(|&to| self.distance(from, to)).collect()
    }

    fn more_facts(&self) -> Facts {
        Facts::new()
    }

    fn resurvey(&mut self, _: &TriangleMesh, _: OnProgress<'_>) -> Result<Resurvey> {
        Err(CANNOT_UPDATE)
    }

    /// Adds a POI with the next number, at a place of the whole surface.
    fn add_poi(&mut self, _whole: &Space, _: Place) -> Result<()> {
        Err(CANNOT_UPDATE)
    }

    fn remove_poi(&mut self, _: PoiId) -> Result<()> {
        Err(CANNOT_UPDATE)
    }

    /// The faces that the last survey changed.
    fn changed_area(&self) -> Vec<[NodeId; 3]> {
        Vec::new()
    }
}

/// The guarantee in words, for an oracle of this ε, or an exact search.
pub(super) fn guarantee(epsilon: Option<f64>, is_on_faces: bool) -> String {
    let metric = if is_on_faces { "across the faces" } else { "on the point graph" };
    match epsilon {
        None => format!("exact {metric}"),
        Some(0.0) => format!("exact {metric} (epsilon = 0)"),
        Some(epsilon) => format!("within 1+ε of the shortest {metric} (epsilon = {epsilon})"),
    }
}
