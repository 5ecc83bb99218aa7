use std::sync::OnceLock;

use graph::{NodeId, Place, PoiId, Space};
use rustc_hash::FxHashMap;

use super::Spot;

/// Tells which POI a spot is, for kinds that answer only about POIs.
#[derive(Default)]
pub(in crate::kinds) struct PoiFinder(OnceLock<FxHashMap<Option<u32>, Vec<PoiId>>>);

impl PoiFinder {
    /// The POI that was named, or else the first of `pois` that is there.
    pub(in crate::kinds) fn find(
        &self,
        spot: Spot,
        space: &Space,
        pois: &[Place],
    ) -> Option<PoiId> {
        spot.poi.or_else(|| {
            let by_vertex = self.0.get_or_init(|| {
                let mut by_vertex = FxHashMap::<_, Vec<_>>::default();
                for (id, &place) in (0..).map(PoiId::new).zip(pois) {
                    by_vertex.entry(key(space, place)).or_default().push(id);
                }
                by_vertex
            });
            // A point of an edge has two faces, and an update may name it by the other.
            let is_there = |poi: Place| {
                poi == spot.place
                    || (poi.node().or(spot.place.node()).is_none()
                        && space.lower_bound(poi, spot.place) <= 1e-9 * space.snap_limit())
            };
            let near = by_vertex.get(&Some(key(space, spot.place)?))?;
            near.iter().copied().find(|id| is_there(pois[id.index()]))
        })
    }
}

/// The lowest of the vertices that a place is a mean of.
fn key(space: &Space, place: Place) -> Option<u32> {
    let Place::Face(point) = place else { return place.node().map(NodeId::get) };
    let corners = space.anchors(place).into_iter().zip(point.weights());
    corners.filter(|corner| corner.1 > 0.0).map(|corner| corner.0.0.get()).min()
}
