use anyhow::{Context, Result};
use graph::{CategoryId, Neighbour};
use oracles_io::places::Site;
use vip_tree::{Spot, Trip, VipTree};

use super::{Indoor, locate, with_category};
use crate::kinds::{Route, Solver, Wanted};

pub(super) struct IndoorSolver<'a> {
    pub(super) index: &'a Indoor,
    pub(super) max_snap: Option<f64>,
}

impl IndoorSolver<'_> {
    fn spot(&self, site: &Site) -> Result<Spot> {
        let Site::Id(name) = site else {
            return locate(self.index.tree.venue(), site, self.max_snap);
        };
        let spot = self.index.spots.get(self.index.catalogue.find(name)?.index());
        spot.copied().context("the index is damaged: a POI is lost")
    }
}

impl Solver for IndoorSolver<'_> {
    fn distance(&mut self, [from, to]: &[Site; 2]) -> Result<Option<f64>> {
        Ok(self.index.tree.distance(self.spot(from)?, self.spot(to)?))
    }

    fn route(&mut self, [from, to]: &[Site; 2]) -> Result<Option<Route>> {
        let tree = &self.index.tree;
        Ok(tree.path(self.spot(from)?, self.spot(to)?).map(|route| {
            let points =
                route.points().iter().map(|point| point.position.with_z(point.level.into()));
            let doors =
                route.doors().iter().filter_map(|&door| Some(&*tree.venue().door(door)?.id));
            Route {
                distance: route.length(),
                points: points.collect(),
                properties: vec![("doors", doors.collect())],
            }
        }))
    }

    fn nearest(&mut self, from: &Site, wanted: &Wanted<'_>) -> Result<Vec<Neighbour>> {
        let (index, ids) =
            self.index.by_keyword().context("the index is damaged: a POI is lost")?;
        let terms = with_category(wanted.keywords.unwrap_or_default().into(), wanted.category);
        let nearby = index.nearby(self.spot(from)?, terms).within(wanted.radius).take(wanted.count);
        Ok(nearby.map(|near| Neighbour::new(ids[near.id.index()], near.distance)).collect())
    }

    fn trip(
        &mut self,
        [from, to]: &[Site; 2],
        categories: &[CategoryId],
        is_in_order: bool,
    ) -> Result<Option<Trip>> {
        let plan = if is_in_order { VipTree::trip_in_order } else { VipTree::trip };
        Ok(plan(
            &self.index.tree,
            self.spot(from)?,
            self.spot(to)?,
            &self.index.sorted().objects,
            categories,
        )?)
    }
}
