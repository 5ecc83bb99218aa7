//! `zones`: lowest-cost paths through safe and preferred zones, in the plane or on roads.

mod avoiding;
mod build;

use std::any::Any;
use std::sync::Arc;

use graph::{Barrier, Neighbour, PoiId, Point2, Rect, RoadPath, RoadPoint, Units};
use oracles_io::crs::Crs;
use oracles_io::plot::Map;
use safezone::{RoadZoneOracle, Zone, ZoneError, ZoneOracle, ZoneRouter, Zones};
use serde::{Deserialize, Serialize};

use crate::answers::{Facts, Leg, Route};
use crate::avoid::Diversion;
use crate::catalogue::Catalogue;
use crate::changes::Changes;
use crate::endpoint::{Address, Anchor, End, Snap, Snapping};
use crate::engine::{CANNOT_REWEIGH, CANNOT_UPDATE, Captioned, Engine, Maker, finish_map};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::memory::Footprint;
use crate::placing::Plan;
use crate::requests::Nearest;
use crate::streets::{self, Driving, NOTHING_TO_DRAW, Role, Streets, node, road_point};

/// About what a zone takes, with its place in the search tree.
const BYTES_A_ZONE: u64 = 512;
const EVERYWHERE: Rect = Rect { min: Point2::new(-1e15, -1e15), max: Point2::new(1e15, 1e15) };
const NO_POIS: Error = Error::Unsupported("an index of the kind `zones` has no POIs");

#[derive(Clone, Serialize, Deserialize)]
struct ZoneIndex {
    names: Vec<String>,
    epsg: Option<u32>,
    oracle: Oracle,
    /// Format 1 has only `epsg`.
    #[serde(deserialize_with = "graph::format::since_format_2")]
    crs: Option<Crs>,
    #[serde(skip)]
    no_pois: Catalogue,
}

#[derive(Clone, Serialize, Deserialize)]
enum Oracle {
    Plane(ZoneOracle),
    /// The paper's, which knows only nodes.
    Roads(RoadZoneOracle, Streets),
    Router(ZoneRouter, Driving),
}

pub(crate) fn maker() -> Maker {
    Maker::of::<ZoneIndex>(build::build)
}

fn bytes_of(zones: &Zones) -> u64 {
    BYTES_A_ZONE * zones.as_slice().len() as u64
}

fn bad_alpha(reason: String) -> Error {
    Error::BadOption { option: "alpha", reason }
}

fn check_alpha(alpha: f64, is_on_roads: bool) -> Result<()> {
    let most = Zone::MOST_ALPHA;
    let suits_roads = alpha == Zone::CLOSED || (0.0..=most).contains(&alpha);
    let reason = match is_on_roads {
        true if suits_roads => return Ok(()),
        true => format!("must be from 0 to {most}, or inf to close the zones, not {alpha}"),
        false if (0.0..=1.0).contains(&alpha) => return Ok(()),
        false if alpha > 1.0 => format!(
            "must be from 0 to 1, not {alpha}; zones to avoid need roads, so build with `network()`"
        ),
        false => format!("must be from 0 to 1, not {alpha}"),
    };
    Err(bad_alpha(reason))
}

fn point(end: End) -> Result<Point2> {
    end.point().ok_or_else(Error::lost_poi)
}

/// Adds a hint if the point would do with its coordinates the other way round.
fn explain(oracle: &ZoneOracle, fault: ZoneError) -> Error {
    let (ZoneError::Position(Point2 { x, y }) | ZoneError::TooFar(Point2 { x, y })) = fault else {
        return Error::oracle(fault);
    };
    match oracle.distance([y, x], [y, x]) {
        Ok(_) => Error::Place(format!(
            "{fault}; ({y}, {x}) is near the zones, so the two may be swapped"
        )),
        Err(_) => Error::place(fault),
    }
}

impl ZoneIndex {
    fn zones(&self) -> &Zones {
        match &self.oracle {
            Oracle::Plane(oracle) => oracle.zones(),
            Oracle::Roads(oracle, _) => oracle.zones(),
            Oracle::Router(router, _) => router.zones(),
        }
    }

    fn alpha(&self) -> f64 {
        match &self.oracle {
            Oracle::Plane(oracle) => oracle.alpha(),
            Oracle::Roads(oracle, _) => oracle.alpha(),
            Oracle::Router(router, _) => router.alpha(),
        }
    }

    fn describe(&self, route: safezone::Route) -> Route {
        let leg = |leg: &safezone::Leg| Leg {
            from: *leg.points.start(),
            to: *leg.points.end(),
            inside: leg.zone.is_some(),
            zone: leg.zone.and_then(|zone| self.names.get(zone.index())).cloned(),
            length: leg.length,
            cost: leg.cost,
        };
        let points = route.points().iter().map(|point| point.with_z(0.0));
        Route {
            length: Some(route.length()),
            legs: Some(route.legs().iter().map(leg).collect()),
            ..Route::new(route.cost(), Vec::from_iter(points))
        }
    }

    /// For a path of its router.
    fn describe_drive(&self, path: &RoadPath) -> Option<Route> {
        let Oracle::Router(router, driving) = &self.oracle else { return None };
        let route = self.describe(router.route_along(path)?);
        Some(driving.measure(router.map(), path, route))
    }

    fn draw_with(
        &self,
        title: &str,
        routes: &[Captioned<'_>],
        avoided: &[Barrier],
    ) -> Result<String> {
        let mut map = match &self.oracle {
            Oracle::Plane(_) => {
                let points = routes.iter().flat_map(|(_, route)| &route.points);
                Map::around_zones(self.zones(), points.map(|point| point.xy()))
            }
            Oracle::Roads(oracle, _) => Map::roads(oracle.roads()).ok_or(NOTHING_TO_DRAW)?,
            Oracle::Router(router, _) => {
                Map::roads(router.map().network()).ok_or(NOTHING_TO_DRAW)?
            }
        };
        map.add_zones_at(self.zones(), &self.names, self.alpha());
        map.add_avoided(avoided);
        Ok(finish_map(map, title, &self.no_pois, |_| None, routes))
    }
}

impl Engine for ZoneIndex {
    fn catalogue(&self) -> &Catalogue {
        &self.no_pois
    }

    fn item_count(&self) -> usize {
        self.names.len()
    }

    fn plan(&self) -> Plan {
        Plan::flat(Some(self.zones().units()), &self.crs.clone().or(self.epsg.map(Crs::from_epsg)))
    }

    fn bounds(&self) -> Option<Rect> {
        match &self.oracle {
            // With no zones, any place is as near as another.
            Oracle::Plane(oracle) => oracle.zones().bounds().or(Some(EVERYWHERE)),
            Oracle::Roads(oracle, _) => oracle.roads().bounds(),
            Oracle::Router(router, _) => router.map().bounds(),
        }
    }

    fn facts(&self) -> Facts {
        let axes =
            if self.zones().units().is_lon_lat() { "lon,lat in degrees" } else { "planar x,y" };
        let zones = ("zones", self.names.len().to_string());
        match &self.oracle {
            Oracle::Plane(oracle) => {
                let is_in_metres =
                    self.zones().units() != Units::METRES || self.plan().crs.is_some();
                let bound = format!("within 1+ε of the best line (epsilon = {})", oracle.epsilon());
                vec![
                    ("guarantee", if oracle.is_exact() { "exact".into() } else { bound }),
                    ("units", if is_in_metres { "metres" } else { "the input's own" }.into()),
                    ("places", axes.into()),
                    zones,
                    ("alpha", oracle.alpha().to_string()),
                    ("edges", oracle.edge_count().to_string()),
                ]
            }
            Oracle::Roads(oracle, streets) => {
                let mut facts = streets.facts(oracle.roads().units(), Snap::Node);
                facts.extend([zones, ("alpha", oracle.alpha().to_string())]);
                facts.push(("edges", oracle.edge_count().to_string()));
                facts
            }
            Oracle::Router(router, driving) => {
                let mut facts = driving.facts(router.map());
                facts.extend([zones, ("alpha", router.alpha().to_string())]);
                facts
            }
        }
    }

    fn typed(&self) -> &dyn Any {
        match &self.oracle {
            Oracle::Plane(oracle) => oracle,
            Oracle::Roads(oracle, _) => oracle,
            Oracle::Router(router, _) => router,
        }
    }

    fn size_in_bytes(&self) -> u64 {
        // The zones, roads and search trees take about as much again as the oracle's own tables.
        match &self.oracle {
            Oracle::Plane(oracle) => 2 * oracle.size_in_bytes() as u64,
            Oracle::Roads(oracle, _) => 2 * oracle.size_in_bytes() as u64,
            Oracle::Router(router, driving) => {
                driving.size_in_bytes(router.map()) + router.size_in_bytes() as u64
            }
        }
    }

    fn footprint(&self) -> Footprint {
        if let Oracle::Router(..) = self.oracle {
            return Footprint::of_look_ups(bytes_of(self.zones()));
        }
        let query = self.size_in_bytes() / 8;
        Footprint { private: self.size_in_bytes() / 2, query, long_query: query }
    }

    fn locate(&self, address: Address<'_>, snapping: Snapping) -> Result<End> {
        let anchor = match (&self.oracle, address) {
            (Oracle::Roads(oracle, streets), _) => {
                streets::at_node(streets.locate(oracle.roads(), address, snapping)?).anchor
            }
            (Oracle::Router(router, driving), _) => {
                driving.locate(router.map(), address, snapping, Role::TripEnd)?.anchor()
            }
            (_, Address::Vertex(_)) => {
                return Err(Error::place(
                    "only an index that was built with `network()` has vertices",
                ));
            }
            (_, Address::Position { is_lon_lat: true, .. }) if self.plan().crs.is_none() => {
                return Err(Error::place("the place is in lon/lat, and the zones are planar"));
            }
            (_, Address::Position { point, .. }) => Anchor::Point(point),
        };
        Ok(End::at(anchor))
    }

    /// In the plane, a disc's name stands for its centre.
    fn locate_id(&self, id: &str) -> Result<End> {
        let Oracle::Plane(oracle) = &self.oracle else {
            return Err(Error::Place(format!("{id:?} is neither coordinates nor a vertex")));
        };
        let position = self.names.iter().position(|name| name == id);
        let disc = position.and_then(|position| oracle.zones().as_slice().get(position)?.as_disc());
        let disc = disc.ok_or_else(|| {
            Error::Place(format!("{id:?} is neither coordinates nor the id of a disc"))
        })?;
        Ok(End::at(Anchor::Point(disc.centre)))
    }

    fn locate_poi(&self, _: PoiId) -> Result<End> {
        Err(NO_POIS)
    }

    fn position_on_roads(&self, point: RoadPoint) -> Option<Point2> {
        match &self.oracle {
            Oracle::Plane(_) => None,
            Oracle::Roads(oracle, _) => {
                oracle.roads().positions()?.get(point.node()?.index()).copied()
            }
            Oracle::Router(router, _) => router.map().position(point),
        }
    }

    fn distance(&self, from: End, to: End) -> Result<Option<f64>> {
        match &self.oracle {
            Oracle::Plane(oracle) => oracle
                .distance(point(from)?, point(to)?)
                .map(Some)
                .map_err(|fault| explain(oracle, fault)),
            Oracle::Roads(oracle, _) => Ok(oracle.distance(node(from)?, node(to)?)),
            Oracle::Router(router, _) => Ok(router.distance(road_point(from)?, road_point(to)?)),
        }
    }

    fn route(&self, from: End, to: End) -> Result<Option<Route>> {
        let route = match &self.oracle {
            Oracle::Plane(oracle) => Some(
                oracle.path(point(from)?, point(to)?).map_err(|fault| explain(oracle, fault))?,
            ),
            Oracle::Roads(oracle, _) => oracle.path(node(from)?, node(to)?),
            Oracle::Router(router, _) => {
                let path = router.road_path(road_point(from)?, road_point(to)?);
                return Ok(path.and_then(|path| self.describe_drive(&path)));
            }
        };
        Ok(route.map(|route| self.describe(route)))
    }

    fn prepare_nearest(&self, _: &Nearest<'_>) -> Result<()> {
        Err(NO_POIS)
    }

    fn nearest(&self, _: End, _: &Nearest<'_>) -> Result<Vec<Neighbour>> {
        Err(NO_POIS)
    }

    fn draw(&self, title: &str, routes: &[Captioned<'_>]) -> Result<String> {
        self.draw_with(title, routes, &[])
    }

    fn obstacle(&self, end: End) -> Option<String> {
        let zone = match &self.oracle {
            Oracle::Plane(_) => None,
            Oracle::Roads(oracle, _) => oracle.closed_zone_at(end.node()?),
            Oracle::Router(router, _) => router.closed_zone_at(end.road_point()?),
        };
        Some(format!("is in the closed zone {:?}", self.names.get(zone?.index())?))
    }

    fn is_on_roads(&self) -> bool {
        !matches!(self.oracle, Oracle::Plane(_))
    }

    fn diversion(self: Arc<Self>, shapes: &[Barrier]) -> Result<Box<dyn Diversion>> {
        avoiding::diversion(self, shapes)
    }

    fn set_alpha(&mut self, alpha: f64) -> Result<()> {
        let is_on_roads = !matches!(self.oracle, Oracle::Plane(_));
        if is_on_roads || alpha > 1.0 {
            check_alpha(alpha, is_on_roads)?;
        }
        match &mut self.oracle {
            Oracle::Plane(oracle) => {
                let lower = oracle.at_alpha(alpha);
                *oracle = lower.map_err(|fault| {
                    bad_alpha(format!("may be up to that of the build: {fault}"))
                })?;
            }
            Oracle::Roads(oracle, _) => *oracle = oracle.at_alpha(alpha).map_err(Error::oracle)?,
            Oracle::Router(router, _) => *router = router.at_alpha(alpha).map_err(Error::oracle)?,
        }
        Ok(())
    }

    fn for_new_weights(&self, job: &mut Job<'_>) -> Result<Option<Box<dyn Engine>>> {
        let (oracle, streets) = match &self.oracle {
            Oracle::Plane(_) => return Err(CANNOT_REWEIGH),
            Oracle::Router(..) => return Ok(None),
            Oracle::Roads(oracle, streets) => (oracle, streets),
        };
        let oracle = job.work(|job| {
            let (driving, map) = Driving::on_nodes(streets, oracle.roads())?;
            let builder = ZoneRouter::builder(oracle.zones(), &map).alpha(oracle.alpha());
            let builder = builder.max_memory(driving.room_beside(&map, 0, job)?.bytes);
            let router = builder.progress(job.progress()).build().map_err(Error::oracle)?;
            Result::<_>::Ok(Oracle::Router(router, driving))
        })?;
        Ok(Some(Box::new(Self { oracle, ..self.clone() })))
    }

    fn update(&mut self, changes: &Changes<'_>, job: &mut Job<'_>) -> Result<()> {
        let has_only_weights = changes.surface.is_none() && !changes.has_pois();
        let (Oracle::Router(router, driving), true) = (&mut self.oracle, has_only_weights) else {
            return Err(CANNOT_UPDATE);
        };
        if let Some(weights) = driving.read_weights(router.map(), changes, job)? {
            *router = job
                .work(|_| router.with_weights(weights.arcs()))
                .map_err(|it| weights.blame(it))?;
            driving.check_size(
                driving.size_in_bytes(router.map()) + router.size_in_bytes() as u64,
                job,
            );
        }
        Ok(())
    }
}
