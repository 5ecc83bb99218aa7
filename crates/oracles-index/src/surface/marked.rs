//! POIs that keep their places on the ground through updates.

use std::sync::OnceLock;

use graph::{Place, PoiId, Space};
use serde::{Deserialize, Serialize};
use ssad::GeodesicSurface;
use up_oracle::Marker;

use super::oracle::NOWHERE;
use crate::error::{Error, Result};

/// Marks a place of `whole`, which has the closed faces too.
pub(super) fn mark(whole: &Space, place: Place) -> Result<Marker> {
    let mesh = whole.to_mesh().map_err(Error::oracle)?;
    Marker::new(&mesh, place).ok_or_else(|| Error::place("the POI is not on the surface"))
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct MarkedPois {
    /// `None` for a POI that was removed.
    markers: Vec<Option<Marker>>,
    #[serde(skip)]
    places: OnceLock<Vec<Place>>,
}

impl MarkedPois {
    pub(super) fn new(whole: &Space, places: &[Place]) -> Result<Self> {
        let mut pois = Self::default();
        places.iter().try_for_each(|&place| pois.add(whole, place))?;
        Ok(pois)
    }

    /// By number. They are kept until [`forget_places`](Self::forget_places).
    pub(super) fn places(&self, surface: &GeodesicSurface) -> &[Place] {
        let place =
            |marker: &Option<Marker>| marker.and_then(|it| it.on(surface)).unwrap_or(NOWHERE);
        self.places.get_or_init(|| self.markers.iter().map(place).collect())
    }

    pub(super) fn forget_places(&mut self) {
        self.places.take();
    }

    pub(super) fn add(&mut self, whole: &Space, place: Place) -> Result<()> {
        self.markers.push(Some(mark(whole, place)?));
        self.forget_places();
        Ok(())
    }

    pub(super) fn remove(&mut self, poi: PoiId) -> Result<()> {
        self.markers.get_mut(poi.index()).ok_or_else(Error::lost_poi)?.take();
        self.forget_places();
        Ok(())
    }
}
