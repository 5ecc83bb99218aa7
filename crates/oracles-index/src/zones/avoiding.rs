//! Zones on roads, round shapes that are given with a query.

use std::sync::Arc;

use graph::{Barrier, Blockage};
use safezone::{AvoidingRoadZoneOracle, AvoidingZoneRouter};

use super::{Oracle, ZoneIndex};
use crate::answers::Route;
use crate::avoid::{CANNOT_AVOID, Diversion};
use crate::endpoint::End;
use crate::engine::Captioned;
use crate::error::{Error, Result};
use crate::streets::{node, road_point, road_points};

struct Diverted {
    index: Arc<ZoneIndex>,
    routes: Routes,
    node_count: usize,
}

enum Routes {
    Roads(AvoidingRoadZoneOracle),
    Router(Box<AvoidingZoneRouter>),
}

pub(super) fn diversion(index: Arc<ZoneIndex>, shapes: &[Barrier]) -> Result<Box<dyn Diversion>> {
    let (routes, node_count) = match &index.oracle {
        Oracle::Plane(_) => return Err(CANNOT_AVOID),
        Oracle::Roads(oracle, _) => {
            let routes = AvoidingRoadZoneOracle::new(oracle, shapes).map(Routes::Roads);
            (routes, oracle.roads().node_count())
        }
        Oracle::Router(router, _) => {
            let routes = AvoidingZoneRouter::new(router, shapes).map(Box::new).map(Routes::Router);
            (routes, router.map().junctions().state_count())
        }
    };
    Ok(Box::new(Diverted { routes: routes.map_err(Error::oracle)?, index, node_count }))
}

impl Diversion for Diverted {
    fn node_count(&self) -> usize {
        self.node_count
    }

    fn blockage(&self, end: End) -> Option<Blockage> {
        match &self.routes {
            Routes::Roads(oracle) => oracle.blockage(end.node()?),
            Routes::Router(router) => router.blockage(end.road_point()?),
        }
    }

    fn distance(&self, from: End, to: End) -> Result<Option<f64>> {
        Ok(match &self.routes {
            Routes::Roads(oracle) => oracle.distance(node(from)?, node(to)?),
            Routes::Router(router) => router.distance(road_point(from)?, road_point(to)?),
        })
    }

    fn distances(&self, from: End, targets: &[End]) -> Result<Vec<Option<f64>>> {
        match &self.routes {
            Routes::Roads(_) => targets.iter().map(|&to| self.distance(from, to)).collect(),
            Routes::Router(router) => {
                Ok(router.distances(road_point(from)?, &road_points(targets)?))
            }
        }
    }

    fn route(&self, from: End, to: End) -> Result<Option<Route>> {
        Ok(match &self.routes {
            Routes::Roads(oracle) => {
                oracle.path(node(from)?, node(to)?).map(|route| self.index.describe(route))
            }
            Routes::Router(router) => {
                let path = router.road_path(road_point(from)?, road_point(to)?);
                path.and_then(|path| self.index.describe_drive(&path))
            }
        })
    }

    fn draw(&self, title: &str, routes: &[Captioned<'_>], shapes: &[Barrier]) -> Result<String> {
        self.index.draw_with(title, routes, shapes)
    }
}
