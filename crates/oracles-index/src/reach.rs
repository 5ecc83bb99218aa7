//! The least cost between everywhere on a surface and the nearest of some places.

use std::io::{self, Seek, Write};

use graph::{Place, Units};
use oracles_io::CostUnit;
use oracles_io::crs::OutputSystem;
use oracles_io::plot::Map;
use oracles_io::reach::{self, Georeference, Isochrone, Raster, SourceTable};
use oracles_io::surface::{Coordinates, VertexMap};
use ssad::Reach;

use crate::endpoint::{Endpoint, Located};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::index::Index;
use crate::memory::MemoryLimit;

const CANNOT_REACH: Error = Error::Unsupported(
    "only an index that holds a grid, a cloud or a mesh answers about reach, and this kind does not",
);
const NO_GRID: Error = Error::Unsupported(
    "the surface's points do not lie on a grid, so there is no raster to write; a .csv has a value \
     for each vertex",
);

/// Which way [`Index::reach`] measures, and how far.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Spread {
    pub(crate) is_inward: bool,
    pub(crate) limit: f64,
}

impl Spread {
    /// From the nearest place to everywhere.
    pub fn outward() -> Self {
        Self { is_inward: false, limit: f64::INFINITY }
    }

    /// From everywhere to the nearest place. That differs only with costs such as walking time.
    pub fn inward() -> Self {
        Self { is_inward: true, ..Self::outward() }
    }

    /// Only as far as this distance or cost.
    pub fn within(self, limit: f64) -> Self {
        Self { limit, ..self }
    }
}

/// What an engine that has a surface adds. It is apart from [`Engine`], since
/// a build without such kinds has none of these types.
pub(crate) trait Reaching {
    /// `held` is the memory that the index takes already.
    fn reach(
        &self,
        sources: &[Place],
        spread: Spread,
        memory: MemoryLimit,
        held: u64,
    ) -> Result<Reach>;
    /// Whether a search can start there. After an update, it cannot from a POI over a hole.
    fn has_ground(&self, place: Place) -> bool;
    fn vertices(&self) -> &VertexMap;
    fn input_system(&self) -> &Coordinates;
    fn georeference(&self) -> Georeference<'_>;
}

/// What [`Index::reach`] found, with the names and coordinates that its outputs need.
///
/// The writers make many small writes, so give them a buffer. An
/// [`OutputFile`](oracles_io::output::OutputFile) has one, and appears whole or not at all.
pub struct ReachMap<'a> {
    index: &'a Index,
    engine: &'a dyn Reaching,
    reach: Reach,
    is_inward: bool,
    places: Vec<Located>,
    sources: SourceTable,
    system: OutputSystem,
}

impl Index {
    /// For the kinds that hold a surface: the exact least cost between each of its points and the
    /// nearest of `places`, which need not be POIs. It takes one search, whatever the kind: across the
    /// faces for `geodesic`, `up` and `up-a2a`, and otherwise on the point graph.
    ///
    /// ```
    /// use oracles_index::{Index, Kind, Spread};
    ///
    /// # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/inputs"))?;
    /// let (index, _) = Index::builder(Kind::Rc, "hills.tif").pois("huts.csv").build()?;
    /// let map = index.reach(["base", "200,100"], Spread::outward().within(150.0))?;
    /// assert_eq!(map.nearest("210,90")?.map(|(place, _)| place), Some(1));
    ///
    /// let mut geojson = Vec::new();
    /// map.write_isochrones(&mut geojson, &map.isochrones(&[75.0, 150.0])?)?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Names a place at fault by its position from 0; or says that the kind has no surface, that the
    /// limit is negative, or that the search would take too much memory.
    pub fn reach<'a>(
        &self,
        places: impl IntoIterator<Item = impl Into<Endpoint<'a>>>,
        spread: Spread,
    ) -> Result<ReachMap<'_>> {
        let engine = self.reaching()?;
        if spread.limit.is_nan() || spread.limit < 0.0 {
            let reason = format!("must be 0 or more, not {}", spread.limit);
            return Err(Error::BadOption { option: "within", reason });
        }
        let locate = |(position, place)| {
            let located = self.locate_for_reach(place);
            located.map_err(|fault| fault.about(format_args!("place {position}")))
        };
        let places: Vec<Located> =
            places.into_iter().enumerate().map(locate).collect::<Result<_>>()?;
        let sources: Vec<Place> = places.iter().filter_map(|place| place.place()).collect();
        let reach = engine.reach(&sources, spread, self.limits.memory, self.held_bytes())?;
        let sources = SourceTable::default();
        let is_inward = spread.is_inward;
        let system = self.output_system();
        Ok(ReachMap { index: self, engine, reach, is_inward, places, sources, system })
    }

    /// Fails as every [`reach`](Self::reach) would, if this kind has no surface. Calling it is optional.
    pub fn prepare_reach(&self) -> Result<()> {
        self.reaching().map(drop)
    }

    /// As [`locate`](Self::locate), but a kind that answers only between POIs takes any place too.
    /// Its other questions still refuse a place that is no POI.
    pub fn locate_for_reach<'a>(&self, place: impl Into<Endpoint<'a>>) -> Result<Located> {
        let engine = self.reaching()?;
        let located = self.locate_named(place.into().0, Engine::locate_anywhere)?;
        match located.place() {
            Some(place) if engine.has_ground(place) => Ok(located),
            _ => Err(Error::place("there is no ground under the place")),
        }
    }

    fn reaching(&self) -> Result<&dyn Reaching> {
        self.engine.reaching().ok_or(CANNOT_REACH)
    }
}

impl ReachMap<'_> {
    /// The costs by node, whose sources are the places in their order.
    pub fn reach(&self) -> &Reach {
        &self.reach
    }

    /// What the costs count.
    pub fn unit(&self) -> CostUnit {
        CostUnit::of(self.reach.space(), self.engine.input_system().in_metres())
    }

    /// For a cell, a point of a cloud or a vertex: the position of its nearest place, from 0, and the
    /// cost. `None` if there is no path within the limit.
    ///
    /// # Errors
    /// As [`Index::locate_for_reach`]; or the position is inside a face, where no cost is kept.
    pub fn nearest<'a>(&self, to: impl Into<Endpoint<'a>>) -> Result<Option<(usize, f64)>> {
        let node = self.index.locate_for_reach(to)?.node();
        let node = node.ok_or_else(|| Error::place("on a mesh only the vertices have a cost"))?;
        Ok(self.reach.nearest(node).zip(self.reach.distance(node)))
    }

    /// Gives the places the rows that they have in a file, in place of 1, 2, 3 and so on, and any
    /// cells that [`write_table`](Self::write_table) is to copy.
    pub fn set_sources(&mut self, sources: SourceTable) {
        self.sources = sources;
    }

    /// Has tables and polygons written in these coordinates, which come from
    /// [`Index::output_system`]. A raster stays on the input's grid.
    pub fn set_output_system(&mut self, system: OutputSystem) {
        self.system = system;
    }

    /// A few [round costs](reach::round_bands), of which the last covers all that is reached.
    pub fn round_bands(&self) -> Vec<f64> {
        reach::round_bands(&self.reach, self.unit())
    }

    /// The [polygons](reach::isochrones) that are within each of these costs.
    ///
    /// # Errors
    /// If a cost is not a positive number, or is beyond the limit of the search.
    pub fn isochrones(&self, bands: &[f64]) -> Result<Vec<Isochrone>> {
        let limit = self.reach.limit();
        let reason = match bands.iter().find(|&&band| !(band > 0.0 && band <= limit.min(f64::MAX)))
        {
            None => return Ok(reach::isochrones(&self.reach, bands)),
            Some(&band) if band > limit => format!("has {band}, but the search stopped at {limit}"),
            Some(band) => format!("has {band}, which is not a finite cost above 0"),
        };
        Err(Error::BadOption { option: "isochrones", reason })
    }

    /// The costs on the input's grid.
    ///
    /// # Errors
    /// If the input is a cloud or mesh whose points do not lie on a grid.
    pub fn raster(&self) -> Result<Raster<'_>> {
        Raster::new(&self.reach).ok_or(NO_GRID)
    }

    /// Why a GeoTIFF will not state the coordinate system, though the input had one.
    pub fn raster_warning(&self) -> Option<&'static str> {
        let system = self.engine.georeference();
        (system.is_known() && !system.fits_geotiff(self.units())).then_some(
            "the index has no definition of its coordinate system, so the raster has the input's \
             coordinates but states no system; build the index from a GeoTIFF, or with well-known \
             text in a .prj file",
        )
    }

    /// As [`raster_warning`](Self::raster_warning), for GeoJSON.
    pub fn geojson_warning(&self) -> Option<&'static str> {
        let system = self.engine.georeference();
        (system.is_known() && !system.fits_geojson(self.units())).then_some(
            "the coordinate system has no EPSG code or well-known text, so the polygons have no \
             `crs`; assign them the input's in your GIS program",
        )
    }

    /// Writes the costs as a GeoTIFF in the input's coordinate system. `raster` is this map's own.
    pub fn write_costs(&self, output: impl Write + Seek, raster: &Raster<'_>) -> io::Result<()> {
        raster.write_costs(output, self.engine.georeference())
    }

    /// As [`write_costs`](Self::write_costs), with the row of each cell's nearest place.
    pub fn write_nearest(&self, output: impl Write + Seek, raster: &Raster<'_>) -> io::Result<()> {
        raster.write_nearest(output, self.engine.georeference(), &self.sources)
    }

    /// Writes [CSV](reach::write_table) with `vertex,distance,row` for each vertex of the input.
    pub fn write_table(&self, output: impl Write) -> io::Result<()> {
        reach::write_table_in(
            output,
            &self.reach,
            self.engine.vertices(),
            &self.sources,
            &self.system,
        )
    }

    /// Writes [GeoJSON](reach::write_isochrones) in the input's coordinate system.
    pub fn write_isochrones(&self, output: impl Write, isochrones: &[Isochrone]) -> io::Result<()> {
        if self.system.is_transformed() {
            return reach::write_isochrones_in(output, isochrones, self.unit(), &self.system);
        }
        let system = self.engine.georeference();
        reach::write_isochrones(output, isochrones, self.unit(), self.units(), system)
    }

    /// An SVG map of the isochrones over the relief, with the places and a legend.
    pub fn draw(&self, title: &str, isochrones: &[Isochrone]) -> Result<String> {
        let space = self.reach.space();
        let mut map = Map::grey_relief(space)
            .ok_or(Error::Unsupported("the index has no coordinates to draw"))?;
        if !self.engine.input_system().in_metres() {
            map.set_unit_unknown();
        }
        map.set_title(title);
        map.add_isochrones(&self.heading(), isochrones, self.unit());
        for (source, (located, &place)) in self.places.iter().zip(self.reach.sources()).enumerate()
        {
            let id = located.poi().and_then(|poi| self.index.pois().id(poi));
            let name = id.map_or_else(|| format!("row {}", self.sources.row(source)), Into::into);
            map.add_poi(&name, space.position(place).unwrap_or_default().xy());
        }
        Ok(map.to_svg())
    }

    fn units(&self) -> Units {
        self.reach.space().units().unwrap_or_default()
    }

    fn heading(&self) -> String {
        let measure = match self.unit() {
            CostUnit::Seconds => "Walking time",
            CostUnit::Unstated if self.reach.space().costs().is_some() => "Cost",
            _ => "Distance",
        };
        let way = if self.is_inward { "to" } else { "from" };
        let place = if self.places.len() == 1 { "the place" } else { "the nearest place" };
        format!("{measure} {way} {place}")
    }
}

impl std::fmt::Debug for ReachMap<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("ReachMap").field("reach", &self.reach).finish_non_exhaustive()
    }
}
