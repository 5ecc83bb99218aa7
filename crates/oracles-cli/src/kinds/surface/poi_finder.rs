use std::sync::OnceLock;

use graph::{Place, PoiId};
use rustc_hash::FxHashMap;

use super::Spot;

/// A node, or a face and the bits of its weights.
type PlaceKey = (u32, Option<[u64; 3]>);

/// Tells which POI a spot is, for kinds that answer only about POIs.
#[derive(Default)]
pub(in crate::kinds) struct PoiFinder(OnceLock<FxHashMap<Option<PlaceKey>, PoiId>>);

impl PoiFinder {
    /// The POI that was named, or else the first of `pois` that is exactly there.
    pub(in crate::kinds) fn find(&self, spot: Spot, pois: &[Place]) -> Option<PoiId> {
        spot.poi.or_else(|| {
            let by_place = self.0.get_or_init(|| {
                let pois = pois.iter().enumerate().rev();
                pois.map(|(index, &place)| (key(place), PoiId::new(index as u32))).collect()
            });
            by_place.get(&Some(key(spot.place)?)).copied()
        })
    }
}

fn key(place: Place) -> Option<PlaceKey> {
    match place {
        Place::Face(point) => Some((point.face().get(), Some(point.weights().map(f64::to_bits)))),
        _ => Some((place.node()?.get(), None)),
    }
}
