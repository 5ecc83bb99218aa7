use anyhow::{Context, Result};
use graph::{Neighbour, NodeId, Path, PoiId};
use inpath_oracle::Detour;
use oracles_io::places::Site;

use super::{Engine, RoadIndex};
use crate::kinds::{Route, Solver, Wanted};

pub(super) struct RoadSolver<'a, E> {
    pub(super) index: &'a RoadIndex<E>,
    pub(super) max_snap: Option<f64>,
}

impl<E: Engine> RoadSolver<'_, E> {
    fn node(&self, site: &Site) -> Result<NodeId> {
        match site {
            Site::Id(name) => {
                let id = self.index.catalogue.find(name)?;
                self.index.engine.poi(id).context("the index is damaged: a POI is lost")
            }
            _ => self.index.streets.locate(self.index.roads(), site, self.max_snap),
        }
    }

    /// Roads without positions have no line, so their routes list the vertices instead.
    fn describe(&self, path: Path) -> Route {
        let vertices = path.nodes().filter_map(|node| self.index.streets.numbers.number(node));
        let properties =
            Vec::from_iter(path.points().is_empty().then(|| ("vertices", vertices.collect())));
        Route { properties, ..Route::new(path.length(), path.points()) }
    }
}

impl<E: Engine> Solver for RoadSolver<'_, E> {
    fn distance(&mut self, [from, to]: &[Site; 2]) -> Result<Option<f64>> {
        Ok(self.index.engine.labels().distance(self.node(from)?, self.node(to)?))
    }

    fn route(&mut self, [from, to]: &[Site; 2]) -> Result<Option<Route>> {
        Ok(self
            .index
            .engine
            .labels()
            .path(self.node(from)?, self.node(to)?)
            .map(|path| self.describe(path)))
    }

    fn route_through(&mut self, [from, to]: &[Site; 2], stop: &Site) -> Result<Option<Route>> {
        let path = self.index.engine.labels().path_through(
            self.node(from)?,
            self.node(stop)?,
            self.node(to)?,
        );
        Ok(path.map(|path| self.describe(path)))
    }

    fn nearest(&mut self, from: &Site, wanted: &Wanted<'_>) -> Result<Vec<Neighbour>> {
        let (from, engine) = (self.node(from)?, &self.index.engine);
        let pois = || (0..engine.id_count() as u32).map(|id| engine.poi(PoiId::new(id)));
        self.index.catalogue.nearest(wanted, |count| {
            Ok(engine.labels().nearest_within(from, pois(), count, wanted.radius))
        })
    }

    fn in_path(&mut self, [from, to]: &[Site; 2], detour: Detour) -> Result<Vec<(PoiId, f64)>> {
        Ok(self.index.engine.in_path(self.node(from)?, self.node(to)?, detour))
    }
}
