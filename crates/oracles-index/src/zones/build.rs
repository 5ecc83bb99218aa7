//! Reads zones and their roads, and chooses the oracle for them.

use oracles_io::roads::RoadFile;
use oracles_io::zones;
use safezone::{RoadZoneOracle, ZoneError, ZoneOracle, ZoneRouter, Zones};

use super::{Oracle, ZoneIndex, bytes_of, check_alpha};
use crate::catalogue::Catalogue;
use crate::endpoint::Snap;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::placing::Plan;
use crate::recipe::Recipe;
use crate::streets::{self, Driving, Streets};

pub(super) fn build(recipe: &Recipe, job: &mut Job<'_>) -> Result<Box<dyn Engine>> {
    let alpha = recipe.alpha.unwrap_or(0.0);
    check_alpha(alpha, recipe.network.is_some())?;
    if let Some(width) = recipe.width.filter(|width| !(*width > 0.0 && width.is_finite())) {
        let reason = format!("must be a finite number of metres above 0, not {width}");
        return Err(Error::BadOption { option: "width", reason });
    }
    let roads =
        recipe.network.as_deref().map(|path| streets::read(path, recipe, job)).transpose()?;
    let options = zones::Options::default()
        .on_roads(roads.is_some())
        .width(recipe.width)
        .max_memory(job.limits.memory.0)
        .units(recipe.reading.units)
        .planar(recipe.reading.is_planar)
        .epsg(recipe.reading.epsg)
        .units_of_x_y(roads.as_ref().and_then(|roads| roads.network.units()));
    let mut file = job.read(|_| read(recipe, &options))?;
    let base = roads.as_ref().and_then(|RoadFile { details, crs, .. }| {
        Plan::flat(details.network.units(), crs).map(details.network.bounds())
    });
    base.map(|roads| file.transform_to(&roads)).transpose()?;
    job.warn_of_each(&file.warnings);

    let oracle = job.work(|job| build_oracle(&file.zones, roads, alpha, recipe, job));
    let inputs = match &recipe.network {
        Some(network) => format!("{} on {}", recipe.input.display(), network.display()),
        None => recipe.input.display().to_string(),
    };
    let oracle = oracle.map_err(|fault| fault.about(&inputs))?;
    if alpha != 1.0 && changes_no_price(&oracle) {
        job.warn(format_args!(
            "{inputs}: no road is in a zone; are the two in the same coordinates, with longitude first?"
        ));
    }
    if let (Oracle::Plane(oracle), Some(epsilon)) = (&oracle, recipe.epsilon)
        && !oracle.is_exact()
        && epsilon < oracle.epsilon()
    {
        job.warn(format_args!(
            "a path through preferred zones cannot be exact, so `epsilon()` is raised to {}",
            oracle.epsilon()
        ));
    }
    Ok(Box::new(ZoneIndex {
        names: file.names,
        epsg: file.epsg,
        oracle,
        crs: file.crs,
        no_pois: Catalogue::default(),
    }))
}

fn read(recipe: &Recipe, options: &zones::Options) -> Result<zones::ZoneFile> {
    Ok(match !recipe.zone_tags.is_empty() || zones::is_osm(&recipe.input) {
        true => zones::read_osm(&recipe.input, &recipe.zone_tags, options)?,
        false => zones::read(&recipe.input, &options.dialect(recipe.reading.dialect))?,
    })
}

fn build_oracle(
    zones: &Zones,
    roads: Option<RoadFile>,
    alpha: f64,
    recipe: &Recipe,
    job: &Job<'_>,
) -> Result<Oracle> {
    let memory = job.limits.memory.for_build();
    let needs_router = |roads: &RoadFile| {
        // Only OpenStreetMap has two costs, or restrictions.
        let is_plain = roads.details.other_costs.is_none();
        job.limits.snap.to != Some(Snap::Node) || !is_plain || recipe.max_size.is_some()
    };
    let built = match roads {
        None => {
            let builder = ZoneOracle::builder(zones).alpha(alpha).max_memory(memory);
            let builder = match recipe.epsilon {
                Some(epsilon) => builder.epsilon(epsilon.max(ZoneOracle::LEAST_EPSILON)),
                None => builder,
            };
            builder.progress(job.progress()).build().map(Oracle::Plane)
        }
        Some(roads) if needs_router(&roads) => {
            let (driving, map) = Driving::new(roads, recipe.max_size, job)?;
            let room = driving.room_beside(&map, bytes_of(zones), job)?;
            let builder = ZoneRouter::builder(zones, map).alpha(alpha).max_memory(room.bytes);
            match builder.progress(job.progress()).build() {
                Err(ZoneError::Memory { needed, limit }) => {
                    return Err(room.too_small(needed, limit));
                }
                built => built.map(|router| Oracle::Router(router, driving)),
            }
        }
        Some(roads) => {
            let streets = Streets { numbers: roads.numbers, cost: roads.cost, crs: roads.crs };
            let builder =
                RoadZoneOracle::builder(zones, roads.network).alpha(alpha).max_memory(memory);
            builder.progress(job.progress()).build().map(|oracle| Oracle::Roads(oracle, streets))
        }
    };
    built.map_err(Error::oracle)
}

fn changes_no_price(oracle: &Oracle) -> bool {
    match oracle {
        Oracle::Plane(_) => false,
        Oracle::Roads(oracle, _) => oracle.priced_arcs().eq(oracle.roads().graph().arcs()),
        Oracle::Router(router, _) => router.priced_map().arcs().eq(router.map().arcs()),
    }
}
