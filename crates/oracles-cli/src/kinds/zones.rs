//! `zones`: lowest-cost paths through safe and preferred zones, in the plane or on roads.

use anyhow::{Context, Result, anyhow, bail, ensure};
use graph::{Neighbour, Point2, Units};
use oracles_io::places::Site;
use oracles_io::plot::Map;
use oracles_io::{index, zones};
use safezone::{RoadZoneOracle, ZoneError, ZoneOracle, Zones};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::roads::streets::{self, Streets};
use super::{Catalogue, CoordinateSystem, Facts, Index, Kind, Recipe, Route, Solver, Wanted};
use crate::console::{Bar, Stats, timed, warn};
use crate::settings::{Settings, machine_memory};

pub(super) const ZONES: Kind = Kind {
    name: "zones",
    about: "Lowest-cost paths through safe or preferred zones, in the plane or on roads",
    needs: &[],
    takes: &["--alpha", "--network", "--profile", "--cost", "--units"],
    build: Some(build),
    open: |file| Ok(Box::new(file.load::<ZoneIndex>(ZONES.name)?)),
};

#[derive(Serialize, Deserialize)]
struct ZoneIndex {
    names: Vec<String>,
    epsg: Option<u32>,
    oracle: Oracle,
    #[serde(skip)]
    no_pois: Catalogue,
}

#[derive(Serialize, Deserialize)]
enum Oracle {
    Plane(ZoneOracle),
    Roads(RoadZoneOracle, Streets),
}

fn build(recipe: &Recipe, settings: &Settings) -> Result<Stats> {
    let (mut stats, alpha) = (Stats::default(), recipe.alpha.unwrap_or(0.0));
    ensure!((0.0..=1.0).contains(&alpha), "--alpha must be from 0 to 1, not {alpha}");
    let roads = recipe
        .network
        .as_deref()
        .map(|path| timed(&mut stats.load, || streets::read(path, recipe, settings)));
    let roads = roads.transpose()?;
    let options = zones::Options::default()
        .units(recipe.reading.units().or(recipe.reading.planar.then_some(Units::METRES)))
        .units_of_x_y(roads.as_ref().and_then(|roads| roads.network.units()));
    let file =
        timed(&mut stats.load, || zones::read_text(settings.open_text(&recipe.input)?, &options))?;
    file.warnings.iter().for_each(warn);

    let (bar, memory) = (Bar::new(), settings.max_memory.unwrap_or_else(machine_memory));
    let oracle = timed(&mut stats.work, || match roads {
        None => {
            let builder = ZoneOracle::builder(&file.zones).alpha(alpha).max_memory(memory);
            builder.progress(bar.callback()).build().map(Oracle::Plane)
        }
        Some(roads) => {
            let builder =
                RoadZoneOracle::builder(&file.zones, roads.network).alpha(alpha).max_memory(memory);
            let streets = Streets { numbers: roads.numbers, cost: roads.cost };
            builder.progress(bar.callback()).build().map(|oracle| Oracle::Roads(oracle, streets))
        }
    });
    drop(bar);
    let inputs = [Some(&recipe.input), recipe.network.as_ref()].into_iter().flatten();
    let inputs = inputs.map(|path| path.display().to_string()).collect::<Vec<_>>().join(" on ");
    let oracle = oracle.context(inputs.clone())?;
    if let Oracle::Roads(oracle, _) = &oracle {
        let mut arcs = oracle.priced_arcs().zip(oracle.roads().graph().arcs());
        if alpha < 1.0 && arcs.all(|(priced, plain)| priced.2 == plain.2) {
            warn(format_args!(
                "{inputs}: no road is in a zone; are the two in the same coordinates, with longitude first?"
            ));
        }
    }
    stats.rows = file.names.len() as u64;
    let index =
        ZoneIndex { names: file.names, epsg: file.epsg, oracle, no_pois: Catalogue::default() };
    index::save(&recipe.output, ZONES.name, &index)?;
    Ok(stats)
}

impl ZoneIndex {
    fn zones(&self) -> &Zones {
        match &self.oracle {
            Oracle::Plane(oracle) => oracle.zones(),
            Oracle::Roads(oracle, _) => oracle.zones(),
        }
    }

    fn point(&self, site: &Site) -> Result<Point2> {
        match site {
            Site::Position(at) if at.is_lon_lat && !self.zones().units().is_lon_lat() => {
                bail!("the place is in lon/lat, and the zones are planar")
            }
            Site::Position(at) => Ok(at.point),
            Site::Vertex(_) => bail!("only an index that was built with --network has vertices"),
            Site::Id(name) => {
                let at = self.names.iter().position(|own| own == name);
                let disc = at.and_then(|at| self.zones().as_slice().get(at)?.as_disc());
                disc.map(|disc| disc.centre).with_context(|| {
                    format!("{name:?} is neither coordinates nor the id of a disc")
                })
            }
        }
    }
}

impl Index for ZoneIndex {
    fn catalogue(&self) -> &Catalogue {
        &self.no_pois
    }

    fn coordinates(&self) -> CoordinateSystem {
        CoordinateSystem {
            is_lon_lat: self.zones().units().is_lon_lat(),
            epsg: self.epsg,
            has_heights: false,
        }
    }

    fn facts(&self) -> Facts {
        let places =
            if self.zones().units().is_lon_lat() { "lon,lat in degrees" } else { "planar x,y" };
        let (guarantee, units, places, alpha, edges) = match &self.oracle {
            Oracle::Plane(oracle) => {
                let optimised =
                    "the cost of a real line, optimised, and never more than the straight line's";
                let guarantee = if oracle.is_exact() { "exact" } else { optimised };
                let is_known = self.zones().units() != Units::METRES || self.epsg.is_some();
                let units = if is_known { "metres" } else { "the input's own" };
                (guarantee, units, places.into(), oracle.alpha(), oracle.edge_count())
            }
            Oracle::Roads(oracle, streets) => (
                "exact",
                streets.unit(),
                format!("{places}, or vertex"),
                oracle.alpha(),
                oracle.edge_count(),
            ),
        };
        vec![
            ("guarantee", guarantee.into()),
            ("units", units.into()),
            ("places", places),
            ("zones", self.names.len().to_string()),
            ("alpha", alpha.to_string()),
            ("edges", edges.to_string()),
        ]
    }

    fn size_in_bytes(&self) -> u64 {
        match &self.oracle {
            Oracle::Plane(oracle) => 2 * oracle.size_in_bytes() as u64,
            Oracle::Roads(oracle, _) => 2 * oracle.size_in_bytes() as u64,
        }
    }

    fn solver_bytes(&self) -> u64 {
        self.size_in_bytes() / 8
    }

    fn solver<'a>(&'a self, settings: &'a Settings) -> Box<dyn Solver + 'a> {
        Box::new(ZoneSolver { index: self, max_snap: settings.max_snap })
    }

    fn draw(&self, title: &str, routes: &[(u64, Route)]) -> Result<String> {
        let mut map = match &self.oracle {
            Oracle::Plane(_) => Map::around_zones(
                self.zones(),
                routes.iter().flat_map(|row| &row.1.points).map(|at| at.xy()),
            ),
            Oracle::Roads(oracle, _) => {
                Map::roads(oracle.roads()).context("the roads have no coordinates to draw")?
            }
        };
        map.add_zones(self.zones(), &self.names);
        Ok(super::finish_map(map, title, (&self.no_pois, &|_| None), routes))
    }

    fn set_alpha(&mut self, alpha: f64) -> Result<()> {
        match &mut self.oracle {
            Oracle::Plane(oracle) => {
                *oracle =
                    oracle.at_alpha(alpha).context("--alpha may be up to that of the build")?
            }
            Oracle::Roads(oracle, _) => {
                let built = oracle.alpha();
                ensure!(
                    alpha == built,
                    "an index on roads answers only at its own --alpha, {built}; build another"
                );
            }
        }
        Ok(())
    }
}

struct ZoneSolver<'a> {
    index: &'a ZoneIndex,
    max_snap: Option<f64>,
}

impl ZoneSolver<'_> {
    fn node(
        &self,
        oracle: &RoadZoneOracle,
        streets: &Streets,
        site: &Site,
    ) -> Result<graph::NodeId> {
        streets.locate(oracle.roads(), site, self.max_snap)
    }

    fn describe(&self, route: safezone::Route) -> Route {
        let leg = |leg: &safezone::Leg| {
            let zone = leg.zone.and_then(|zone| self.index.names.get(zone.index()));
            let (from, to) = (leg.points.start(), leg.points.end());
            json!({"from": from, "to": to, "inside": leg.zone.is_some(), "zone": zone, "length": leg.length, "cost": leg.cost})
        };
        Route {
            distance: route.cost(),
            points: route.points().iter().map(|at| at.with_z(0.0)).collect(),
            properties: vec![
                ("length", route.length().into()),
                ("legs", route.legs().iter().map(leg).collect()),
            ],
        }
    }
}

/// Adds a hint if the point would do with its coordinates the other way round.
fn explain(oracle: &ZoneOracle, fault: ZoneError) -> anyhow::Error {
    match fault {
        ZoneError::Position(Point2 { x, y }) | ZoneError::TooFar(Point2 { x, y })
            if oracle.distance([y, x], [y, x]).is_ok() =>
        {
            anyhow!("{fault}; ({y}, {x}) is near the zones, so the two may be swapped")
        }
        _ => fault.into(),
    }
}

impl Solver for ZoneSolver<'_> {
    fn distance(&mut self, [from, to]: &[Site; 2]) -> Result<Option<f64>> {
        Ok(match &self.index.oracle {
            Oracle::Plane(oracle) => {
                let cost = oracle.distance(self.index.point(from)?, self.index.point(to)?);
                Some(cost.map_err(|fault| explain(oracle, fault))?)
            }
            Oracle::Roads(oracle, streets) => {
                oracle.distance(self.node(oracle, streets, from)?, self.node(oracle, streets, to)?)
            }
        })
    }

    fn route(&mut self, [from, to]: &[Site; 2]) -> Result<Option<Route>> {
        let route = match &self.index.oracle {
            Oracle::Plane(oracle) => {
                let route = oracle.path(self.index.point(from)?, self.index.point(to)?);
                Some(route.map_err(|fault| explain(oracle, fault))?)
            }
            Oracle::Roads(oracle, streets) => {
                oracle.path(self.node(oracle, streets, from)?, self.node(oracle, streets, to)?)
            }
        };
        Ok(route.map(|route| self.describe(route)))
    }

    fn nearest(&mut self, _: &Site, _: &Wanted<'_>) -> Result<Vec<Neighbour>> {
        bail!("an index of the kind `zones` has no POIs")
    }
}
