//! `up-compact`: a spanner of an `up` index, without its surface.

use std::any::Any;
use std::sync::Arc;

use graph::{Neighbour, PoiId, Profile, Rect, Units};
use oracles_io::plot::Map;
use oracles_io::surface::Coordinates;
use serde::{Deserialize, Serialize};
use up_oracle::CompactOracle;

use super::distortion;
use super::ground::unit_name;
use super::oracle::guarantee;
use super::routes::add_routes;
use crate::answers::{Facts, Route};
use crate::catalogue::Catalogue;
use crate::endpoint::{Address, Anchor, End, Snapping};
use crate::engine::{Captioned, Engine, Maker, finish_map, no_such_level};
use crate::error::{Error, Result};
use crate::memory::Footprint;
use crate::placing::Plan;
use crate::requests::Nearest;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Compact {
    pub(super) coordinates: Coordinates,
    pub(super) units: Units,
    pub(super) catalogue: Arc<Catalogue>,
    pub(super) oracle: CompactOracle,
    /// Of the surface that it was made from.
    #[serde(deserialize_with = "graph::format::since_format_2")]
    pub(super) distortion: f64,
}

pub(crate) fn maker() -> Maker {
    Maker::of::<Compact>(|_, _| {
        Err(Error::Unsupported("the kind `up-compact` is made from an `up` index, not from files"))
    })
}

pub(super) fn level_facts(exact_radii: &[f64]) -> Facts {
    let Some(radius) = exact_radii.last() else { return Facts::new() };
    vec![("exact up to", radius.to_string()), ("levels of detail", exact_radii.len().to_string())]
}

fn poi(end: End) -> Result<PoiId> {
    end.poi.ok_or_else(Error::lost_poi)
}

impl Engine for Compact {
    fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    fn plan(&self) -> Plan {
        Plan { units: Some(self.units), crs: self.coordinates.crs(), has_heights: true }
    }

    fn bounds(&self) -> Option<Rect> {
        None
    }

    fn facts(&self) -> Facts {
        let in_plane = guarantee(Some(self.oracle.epsilon()), true);
        let mut facts = vec![
            ("guarantee", distortion::qualify(in_plane, self.distortion)),
            ("units", unit_name(&self.coordinates).into()),
        ];
        facts.extend(level_facts(self.oracle.exact_radii()));
        facts
    }

    fn typed(&self) -> &dyn Any {
        &self.oracle
    }

    fn size_in_bytes(&self) -> u64 {
        self.oracle.size_in_bytes() as u64
    }

    fn footprint(&self) -> Footprint {
        Footprint::of_look_ups(self.size_in_bytes() + self.catalogue.size_in_bytes())
    }

    fn at_level(self: Arc<Self>, level: usize) -> Result<Arc<dyn Engine>> {
        let oracle = self.oracle.at_level(level);
        let oracle = oracle.ok_or_else(|| no_such_level(level, self.oracle.level_count()))?;
        Ok(Arc::new(Self { oracle, ..Self::clone(&self) }))
    }

    fn locate(&self, _: Address<'_>, _: Snapping) -> Result<End> {
        Err(Error::place("a compact index has no surface, so give a POI's id"))
    }

    fn locate_poi(&self, poi: PoiId) -> Result<End> {
        Ok(End { anchor: Anchor::Nowhere, poi: Some(poi) })
    }

    fn distance(&self, from: End, to: End) -> Result<Option<f64>> {
        Ok(self.oracle.distance(poi(from)?, poi(to)?))
    }

    fn route(&self, from: End, to: End) -> Result<Option<Route>> {
        let Some(path) = self.oracle.path(poi(from)?, poi(to)?) else { return Ok(None) };
        let profile = Profile::of_points(path.points(), self.units);
        let route = Route::new(path.length(), path.points()).with_profile(&profile);
        // The mesh that measured the path is gone, and its length is the better one.
        Ok(Some(Route { length: Some(path.length()), ..route }))
    }

    fn nearest(&self, from: End, wanted: &Nearest<'_>) -> Result<Vec<Neighbour>> {
        let from = poi(from)?;
        self.catalogue
            .nearest(wanted, |count| Ok(self.oracle.nearest_within(from, count, wanted.radius)))
    }

    fn draw(&self, title: &str, routes: &[Captioned<'_>]) -> Result<String> {
        let position = |poi| Some(self.oracle.position(poi)?.xy());
        let pois = self.catalogue.iter().filter_map(|(poi, _)| position(poi));
        let lines = routes.iter().flat_map(|(_, route)| &route.points).map(|point| point.xy());
        let bounds = Rect::around(pois.chain(lines))
            .ok_or(Error::Unsupported("there is nothing to draw"))?;
        let mut map = Map::new(bounds, self.units);
        if !self.coordinates.in_metres() {
            map.set_unit_unknown();
        }
        add_routes(&mut map, routes, self.units, None);
        Ok(finish_map(map, title, &self.catalogue, position, &[]))
    }
}
