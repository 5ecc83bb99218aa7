//! What all kinds on a grid, cloud or mesh share: reading, snapping, storing and drawing.

mod common;
mod ground;
mod poi_finder;
mod solver;

use anyhow::{Context, Result};
use graph::{Neighbour, Path, Place, PoiId, Space};
use oracles_io::index::{self, IndexFile};
use oracles_io::plot::Map;
use oracles_io::surface;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub(super) use self::common::{builder, guarantee, kind, point_graph_facts, search_bytes};
use self::ground::Ground;
pub(super) use self::poi_finder::PoiFinder;
use self::solver::SurfaceSolver;
use super::{Catalogue, CoordinateSystem, Index, Recipe, Route, Solver};
use crate::console::{Bar, Stats, timed, warn};
use crate::settings::{Settings, machine_memory};

/// The part of a surface index that differs from kind to kind.
pub(super) trait Oracle: Serialize + DeserializeOwned + Sync + 'static {
    /// The name of its kind.
    const NAME: &'static str;

    fn build(job: Job<'_>) -> Result<Self>;
    fn space(&self) -> &Space;
    fn pois(&self) -> &[Place];
    /// What its answers are, compared with the shortest.
    fn guarantee(&self) -> String;
    /// The memory that it holds beyond the space.
    fn size_in_bytes(&self) -> usize;
    /// The memory that each [`router`](Self::router) holds.
    fn router_bytes(&self) -> usize;
    fn router(&self) -> impl Router;
}

/// Answers about places that are already on the surface, on one thread.
pub(super) trait Router: Send {
    fn distance(&mut self, from: Spot, to: Spot) -> Result<Option<f64>>;
    fn path(&mut self, from: Spot, to: Spot) -> Result<Option<Path>>;
    fn nearest(&mut self, from: Spot, count: usize, radius: f64) -> Result<Vec<Neighbour>>;
}

/// A place on the surface, and the POI if it was named by id.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) place: Place,
    pub(super) poi: Option<PoiId>,
}

/// What an [`Oracle`] is built from.
pub(super) struct Job<'a> {
    pub(super) space: Space,
    pub(super) pois: Vec<Place>,
    pub(super) recipe: &'a Recipe,
    /// The bytes that `--max-memory` leaves beside the space.
    pub(super) memory: u64,
    pub(super) bar: &'a Bar,
}

#[derive(Serialize, Deserialize)]
struct SurfaceIndex<O> {
    ground: Ground,
    catalogue: Catalogue,
    oracle: O,
}

pub(super) fn build<O: Oracle>(recipe: &Recipe, settings: &Settings) -> Result<Stats> {
    let mut stats = Stats::default();
    let options = surface::Options::default()
        .radius(recipe.radius)
        .units(recipe.units())
        .dialect(settings.dialect())
        .memory_limit(settings.max_memory);
    let surface = timed(&mut stats.load, || surface::read(&recipe.input, &options))?;
    surface.warnings.iter().for_each(warn);
    let (space, ground) = (surface.space, Ground::new(surface.vertices, surface.coordinates));
    let memory = settings.spare_memory("the surface", space_bytes(&space))?.min(machine_memory());
    let file = timed(&mut stats.load, || recipe.read_pois(is_lon_lat(&space), settings))?;

    let oracle = timed(&mut stats.work, || {
        let pois = file.as_ref().map(|file| ground.locate_all(&space, file, settings.max_snap));
        let pois = pois.transpose()?.unwrap_or_default();
        O::build(Job { space, pois, recipe, memory, bar: &Bar::new() })
    })?;
    let catalogue = Catalogue::new(file.into_iter().flat_map(|file| file.pois));
    stats.rows = catalogue.len() as u64;
    index::save(&recipe.output, O::NAME, &SurfaceIndex { ground, catalogue, oracle })?;
    Ok(stats)
}

pub(super) fn open<O: Oracle>(file: IndexFile) -> Result<Box<dyn Index>> {
    Ok(Box::new(file.load::<SurfaceIndex<O>>(O::NAME)?))
}

impl<O: Oracle> Index for SurfaceIndex<O> {
    fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    fn coordinates(&self) -> CoordinateSystem {
        let is_lon_lat = is_lon_lat(self.oracle.space());
        CoordinateSystem { is_lon_lat, epsg: self.ground.coordinates.epsg() }
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let mut facts = vec![("guarantee", self.oracle.guarantee())];
        facts.extend(self.ground.facts(self.oracle.space()));
        facts.push(("size beyond the surface", format!("{} bytes", self.oracle.size_in_bytes())));
        facts
    }

    fn size_in_bytes(&self) -> u64 {
        space_bytes(self.oracle.space()) + self.oracle.size_in_bytes() as u64
    }

    fn solver_bytes(&self) -> u64 {
        self.oracle.router_bytes() as u64
    }

    fn solver<'a>(&'a self, settings: &'a Settings) -> Box<dyn Solver + 'a> {
        let router = self.oracle.router();
        Box::new(SurfaceSolver { index: self, router, max_snap: settings.max_snap })
    }

    fn draw(&self, title: &str, routes: &[(u64, Route)]) -> Result<String> {
        let space = self.oracle.space();
        let mut map = Map::relief(space).context("the index has no coordinates to draw")?;
        map.set_title(title);
        if !self.ground.coordinates.in_metres() {
            map.set_unit_unknown();
        }
        for (id, &place) in (0..).map(PoiId::new).zip(self.oracle.pois()) {
            if let Some(position) = space.position(place) {
                map.add_poi(self.catalogue.name(id), position.xy());
            }
        }
        for (row, route) in routes {
            let caption = format!("row {row}: {}", route.distance);
            map.add_path(&caption, route.points.iter().map(|point| point.xy()));
        }
        Ok(map.to_svg())
    }
}

fn is_lon_lat(space: &Space) -> bool {
    space.units().is_some_and(|units| units.is_lon_lat())
}

/// About how much memory a space holds.
fn space_bytes(space: &Space) -> u64 {
    let listed = |graph: &graph::Graph| 28 * graph.node_count() + 12 * graph.arc_count();
    let bytes = match space {
        Space::Cloud(cloud) => listed(cloud.graph()),
        Space::Mesh(mesh) => listed(mesh.graph()) + size_of_val(mesh.faces()),
        _ => 8 * space.node_bound(),
    };
    bytes as u64
}
