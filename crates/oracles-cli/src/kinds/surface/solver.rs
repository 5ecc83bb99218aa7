use anyhow::{Context, Result};
use graph::Neighbour;
use oracles_io::places::Site;

use super::{Oracle, Router, Spot, SurfaceIndex};
use crate::kinds::{Route, Solver, Wanted};

/// Puts sites on the surface, and passes them to a [`Router`].
pub(super) struct SurfaceSolver<'a, O, R> {
    pub(super) index: &'a SurfaceIndex<O>,
    pub(super) router: R,
    pub(super) max_snap: Option<f64>,
}

impl<O: Oracle, R> SurfaceSolver<'_, O, R> {
    fn spot(&self, site: &Site) -> Result<Spot> {
        let SurfaceIndex { ground, catalogue, oracle } = self.index;
        let Site::Id(name) = site else {
            let place = ground.locate(oracle.space(), site, self.max_snap)?;
            return Ok(Spot { place, poi: None });
        };
        let id = catalogue.find(name)?;
        let place = oracle.pois().get(id.index()).context("the index is damaged: a POI is lost")?;
        Ok(Spot { place: *place, poi: Some(id) })
    }
}

impl<O: Oracle, R: Router> Solver for SurfaceSolver<'_, O, R> {
    fn distance(&mut self, [from, to]: &[Site; 2]) -> Result<Option<f64>> {
        self.router.distance(self.spot(from)?, self.spot(to)?)
    }

    fn route(&mut self, [from, to]: &[Site; 2]) -> Result<Option<Route>> {
        let path = self.router.path(self.spot(from)?, self.spot(to)?)?;
        Ok(path.map(|path| Route::new(path.length(), path.points())))
    }

    fn nearest(&mut self, from: &Site, wanted: &Wanted<'_>) -> Result<Vec<Neighbour>> {
        let from = self.spot(from)?;
        self.index
            .catalogue
            .nearest(wanted, |count| self.router.nearest(from, count, wanted.radius))
    }
}
