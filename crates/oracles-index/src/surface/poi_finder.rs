//! Tells which POI is at a place, for kinds that answer only about POIs.

use std::sync::OnceLock;

use graph::{NodeId, Place, PoiId, Space};
use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::kind::Kind;

#[derive(Clone, Default)]
pub(super) struct PoiFinder {
    by_vertex: OnceLock<FxHashMap<u32, Vec<PoiId>>>,
}

impl PoiFinder {
    /// The first of `pois` that is at `place`.
    pub(super) fn find(&self, place: Place, space: &Space, pois: &[Place]) -> Option<PoiId> {
        let by_vertex = self.by_vertex.get_or_init(|| {
            let mut by_vertex = FxHashMap::<_, Vec<_>>::default();
            for (poi, &place) in (0..).map(PoiId::new).zip(pois) {
                if let Some(vertex) = lowest_vertex(space, place) {
                    by_vertex.entry(vertex).or_default().push(poi);
                }
            }
            by_vertex
        });
        // A point of an edge has two faces, and an update may name it by the other.
        let is_same_point = |other: Place| {
            let are_inside_faces = other.node().is_none() && place.node().is_none();
            are_inside_faces && space.lower_bound(other, place) <= 1e-9 * space.snap_limit()
        };
        let near = by_vertex.get(&lowest_vertex(space, place)?)?;
        near.iter()
            .copied()
            .find(|poi| pois[poi.index()] == place || is_same_point(pois[poi.index()]))
    }

    /// As [`find`](Self::find), for a `kind` that needs a POI at both ends. The error suggests the
    /// kind to build `instead`.
    pub(super) fn require(
        &self,
        place: Place,
        space: &Space,
        pois: &[Place],
        [kind, instead]: [Kind; 2],
    ) -> Result<PoiId> {
        self.find(place, space, pois).ok_or_else(|| {
            let at = space.position(place).unwrap_or_default();
            Error::Place(format!(
                "there is no POI at ({}, {}), and an `{kind}` index answers only between POIs; \
                 give an id, or build a kind that answers from any point, such as `{instead}`",
                at.x, at.y,
            ))
        })
    }
}

/// The lowest of the vertices that a place is a mean of.
fn lowest_vertex(space: &Space, place: Place) -> Option<u32> {
    let Place::Face(point) = place else { return place.node().map(NodeId::get) };
    let corners = space.anchors(place).into_iter().zip(point.weights());
    corners.filter(|&(_, weight)| weight > 0.0).map(|((vertex, _), _)| vertex.get()).min()
}
