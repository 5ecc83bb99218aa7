//! What all kinds on a grid, cloud or mesh share: reading, snapping, storing and drawing.

mod common;
mod edit;
mod ground;
mod poi_finder;
mod solver;

use anyhow::{Context, Result, bail};
use graph::{Neighbour, NodeId, Path, Place, PoiId, Space};
use oracles_io::index::{self, IndexFile};
use oracles_io::plot::Map;
use oracles_io::surface;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use up_oracle::{CompactOracle, Update};

pub(super) use self::common::{
    between_pois, builder, geodesic_bytes, guarantee, kind, point_graph_facts, search_bytes,
};
use self::ground::Ground;
pub(super) use self::poi_finder::PoiFinder;
use self::solver::SurfaceSolver;
use super::recipe::Reading;
use super::up_compact::Compact;
use super::{
    CANNOT_COMPACT, CANNOT_UPDATE, Catalogue, CoordinateSystem, Edits, Facts, Index, Recipe, Route,
    Solver,
};
use crate::console::{Bar, Stats, timed, warn};
use crate::settings::{Settings, machine_memory};

/// The part of a surface index that differs from kind to kind.
pub(super) trait Oracle: Serialize + DeserializeOwned + Sync + 'static {
    /// The name of its kind.
    const NAME: &'static str;
    /// Whether it needs the surface as triangles, where places stay as they are on their faces.
    const IS_ON_FACES: bool = false;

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

    /// Further lines for `oracles info`.
    fn more_facts(&self) -> Facts {
        Facts::new()
    }

    fn update(&mut self, _: &Space, _: &Bar) -> Result<Update> {
        bail!(CANNOT_UPDATE)
    }

    /// Adds a POI with the next id.
    fn add_poi(&mut self, _: Place) -> Result<()> {
        bail!(CANNOT_UPDATE)
    }

    fn remove_poi(&mut self, _: PoiId) -> Result<()> {
        bail!(CANNOT_UPDATE)
    }

    /// The faces that the last update touched.
    fn changed_area(&self) -> Vec<[NodeId; 3]> {
        Vec::new()
    }

    fn compact(&self) -> Option<CompactOracle> {
        None
    }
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
    let read = || read_surface::<O>(&recipe.input, &recipe.reading, recipe.radius, settings);
    let (space, ground) = timed(&mut stats.load, read)?;
    let memory = settings.spare_memory("the surface", space_bytes(&space))?.min(machine_memory());
    let file = timed(&mut stats.load, || {
        recipe.reading.pois(recipe.pois.as_deref(), is_lon_lat(&space), settings)
    })?;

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

fn read_surface<O: Oracle>(
    path: &std::path::Path,
    reading: &Reading,
    radius: Option<f64>,
    settings: &Settings,
) -> Result<(Space, Ground)> {
    let options = surface::Options::default()
        .radius(radius.filter(|_| !O::IS_ON_FACES))
        .units(reading.units())
        .dialect(settings.dialect())
        .max_memory(settings.max_memory);
    let surface::SurfaceFile { mut space, mut vertices, coordinates, warnings, .. } =
        surface::read(path, &options)?;
    warnings.iter().for_each(warn);
    if O::IS_ON_FACES {
        const BYTES_A_VERTEX: u64 = 600;
        settings.spare_memory("the surface's faces", BYTES_A_VERTEX * space.node_count() as u64)?;
        vertices = vertices.onto_mesh(&space);
        space = space.to_mesh().with_context(|| path.display().to_string())?.into();
    }
    Ok((space, Ground::new(vertices, coordinates)))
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
        CoordinateSystem { is_lon_lat, epsg: self.ground.coordinates.epsg(), has_heights: true }
    }

    fn facts(&self) -> Facts {
        let mut facts = vec![("guarantee", self.oracle.guarantee())];
        facts.extend(self.oracle.more_facts());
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
        if !self.ground.coordinates.in_metres() {
            map.set_unit_unknown();
        }
        let corners = |face: [NodeId; 3]| face.map(|v| space.position(v).unwrap_or_default().xy());
        map.add_area(
            "Changed in the last update",
            self.oracle.changed_area().into_iter().map(corners),
        );
        let position = |id: PoiId| space.position(*self.oracle.pois().get(id.index())?);
        Ok(super::finish_map(map, title, (&self.catalogue, &position), routes))
    }

    fn update(
        &mut self,
        edits: &Edits,
        path: &std::path::Path,
        settings: &Settings,
        stats: &mut Stats,
    ) -> Result<Facts> {
        let facts = self.apply(edits, settings, stats)?;
        Ok(index::save(path, O::NAME, self).map(|()| facts)?)
    }

    fn save_compact(&self, path: &std::path::Path) -> Result<()> {
        let (oracle, catalogue) =
            (self.oracle.compact().context(CANNOT_COMPACT)?, self.catalogue.clone());
        let units = self.oracle.space().units().unwrap_or_default();
        Compact { coordinates: self.ground.coordinates.clone(), units, catalogue, oracle }
            .save(path)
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
