//! `up-compact`: what `oracles compact` makes of an `up` index.

use anyhow::{Context, Result, bail};
use graph::{Neighbour, PoiId, Rect, Units};
use oracles_io::index;
use oracles_io::places::Site;
use oracles_io::plot::Map;
use serde::{Deserialize, Serialize};
use up_oracle::CompactOracle;

use super::{Catalogue, CoordinateSystem, Index, Kind, Route, Solver, Wanted, surface};
use crate::settings::Settings;

pub(super) const UP_COMPACT: Kind = Kind {
    name: "up-compact",
    about: "POI to POI across the faces, by id, from a spanner of an `up` index",
    needs: &[],
    takes: &[],
    build: None,
    open: |file| Ok(Box::new(file.load::<Compact>(UP_COMPACT.name)?)),
};

#[derive(Serialize, Deserialize)]
pub(super) struct Compact {
    pub(super) coordinates: oracles_io::surface::Coordinates,
    pub(super) units: Units,
    pub(super) catalogue: Catalogue,
    pub(super) oracle: CompactOracle,
}

impl Compact {
    pub(super) fn save(&self, path: &std::path::Path) -> Result<()> {
        Ok(index::save(path, UP_COMPACT.name, self)?)
    }

    fn poi(&self, site: &Site) -> Result<PoiId> {
        let Site::Id(name) = site else {
            bail!("a compact index has no surface, so give a POI's id")
        };
        self.catalogue.find(name)
    }
}

impl Index for Compact {
    fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    fn coordinates(&self) -> CoordinateSystem {
        CoordinateSystem {
            is_lon_lat: self.units.is_lon_lat(),
            epsg: self.coordinates.epsg(),
            has_heights: true,
        }
    }

    fn facts(&self) -> super::Facts {
        let units = if self.coordinates.in_metres() { "metres" } else { "the input's own" };
        let guarantee = surface::guarantee(self.oracle.epsilon(), "across the faces");
        let exact =
            self.oracle.exact_radii().last().map(|radius| ("exact up to", radius.to_string()));
        [("guarantee", guarantee), ("units", units.into())].into_iter().chain(exact).collect()
    }

    fn size_in_bytes(&self) -> u64 {
        self.oracle.size_in_bytes() as u64
    }

    fn solver_bytes(&self) -> u64 {
        0
    }

    fn solver<'a>(&'a self, _: &'a Settings) -> Box<dyn Solver + 'a> {
        Box::new(self)
    }

    fn draw(&self, title: &str, routes: &[(u64, Route)]) -> Result<String> {
        let position = |id| self.oracle.position(id);
        let pois = self.catalogue.ids().filter_map(position);
        let points = pois.chain(routes.iter().flat_map(|route| route.1.points.iter().copied()));
        let bounds =
            Rect::around(points.map(|point| point.xy())).context("there is nothing to draw")?;
        let mut map = Map::new(bounds, self.units);
        if !self.coordinates.in_metres() {
            map.set_unit_unknown();
        }
        Ok(super::finish_map(map, title, (&self.catalogue, &position), routes))
    }
}

impl Solver for &Compact {
    fn distance(&mut self, [from, to]: &[Site; 2]) -> Result<Option<f64>> {
        Ok(self.oracle.distance(self.poi(from)?, self.poi(to)?))
    }

    fn route(&mut self, [from, to]: &[Site; 2]) -> Result<Option<Route>> {
        let route = self.oracle.path(self.poi(from)?, self.poi(to)?);
        Ok(route.map(|route| Route::new(route.length(), route.points())))
    }

    fn nearest(&mut self, from: &Site, wanted: &Wanted<'_>) -> Result<Vec<Neighbour>> {
        let from = self.poi(from)?;
        self.catalogue
            .nearest(wanted, |count| Ok(self.oracle.nearest_within(from, count, wanted.radius)))
    }
}
