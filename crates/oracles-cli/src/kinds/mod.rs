//! The kinds of index, and what the subcommands need from each.
//!
//! A family of kinds is one file that implements [`Index`] and [`Solver`], and one line for each
//! kind in [`KINDS`]. A family on a surface implements the smaller traits in [`surface`] instead.
//! A question that only some kinds answer is a trait method whose default refuses.

mod any_pair;
mod catalogue;
mod edits;
mod geodesic;
mod indoor;
mod rc;
mod recipe;
mod roads;
mod search;
mod surface;
mod to_poi;
mod up;
mod up_compact;
mod zones;

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use graph::{CategoryId, Neighbour, PoiId, Point3};
use inpath_oracle::Detour;
use oracles_io::index::IndexFile;
use oracles_io::places::{PoiFile, Site};
use oracles_io::plot::Map;

pub(crate) use self::catalogue::Catalogue;
pub(crate) use self::edits::Edits;
pub(crate) use self::recipe::{Reading, Recipe};
use crate::console::Stats;
use crate::settings::Settings;

#[rustfmt::skip]
pub(crate) const KINDS: &[Kind] = &[
    search::SEARCH,
    rc::RC,
    to_poi::SMCON,
    to_poi::SMQUE,
    to_poi::TI,
    any_pair::RC_A2A,
    any_pair::TI_A2A,
    geodesic::GEODESIC,
    up::UP,
    up::UP_A2A,
    up_compact::UP_COMPACT,
    roads::IN_PATH,
    roads::IN_PATH_BLOCKS,
    indoor::INDOOR,
    zones::ZONES,
];

const CANNOT_UPDATE: &str = "an index of this kind cannot be updated; build it again";
const CANNOT_COMPACT: &str = "only an index of the kind `up` has a compact form";
const CANNOT_EXPORT: &str = "only an index of the kind `in-path-blocks` has tables to export";
const NOT_ON_ROADS: &str = "only the kinds `in-path` and `in-path-blocks` answer about detours";
const NOT_INDOORS: &str = "only the kind `indoor` has doors and plans trips";

/// One `KIND` of `oracles build`.
pub(crate) struct Kind {
    /// Its name on the command line and in stored indexes.
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    /// The options of a [`Recipe`] that it cannot do without.
    needs: &'static [&'static str],
    /// The others that it uses.
    takes: &'static [&'static str],
    /// Reads the inputs, builds the index, and stores it. `None` if it is made from another index.
    pub(crate) build: Option<Build>,
    open: fn(IndexFile) -> Result<Box<dyn Index>>,
}

type Build = fn(&Recipe, &Settings) -> Result<Stats>;
/// Lines of `name: value`.
pub(crate) type Facts = Vec<(&'static str, String)>;

/// A loaded index of any kind.
pub(crate) trait Index: Sync {
    /// The POIs' names.
    fn catalogue(&self) -> &Catalogue;
    fn coordinates(&self) -> CoordinateSystem;
    /// Lines for `oracles info`, with the guarantee and the units among them.
    fn facts(&self) -> Facts;
    /// About how much memory it holds.
    fn size_in_bytes(&self) -> u64;
    /// About how much memory each [`solver`](Self::solver) holds.
    fn solver_bytes(&self) -> u64;
    /// What one thread answers with.
    fn solver<'a>(&'a self, settings: &'a Settings) -> Box<dyn Solver + 'a>;
    /// An SVG map with the POIs, and these rows' routes.
    fn draw(&self, title: &str, routes: &[(u64, Route)]) -> Result<String>;

    /// Makes the changes, stores the result, and says what they were.
    fn update(&mut self, _: &Edits, _: &Path, _: &Settings, _: &mut Stats) -> Result<Facts> {
        bail!(CANNOT_UPDATE)
    }

    /// The detour to answer in-path queries for, given the one that was asked.
    fn detour(&self, _: Option<Detour>) -> Result<Detour> {
        bail!(NOT_ON_ROADS)
    }

    /// Writes its tables as a SQLite database, or else as a folder of CSV files.
    fn export(&self, _: &Path, _is_database: bool) -> Result<()> {
        bail!(CANNOT_EXPORT)
    }

    /// The categories of these names, for a trip.
    fn categories(&self, _: &[String]) -> Result<Vec<CategoryId>> {
        bail!(NOT_INDOORS)
    }

    /// Answers from now on at this price for travel inside zones.
    fn set_alpha(&mut self, _: f64) -> Result<()> {
        bail!("only the kind `zones` has an --alpha")
    }

    /// Builds whatever nearest queries need and is not stored.
    fn prepare_for_nearest(&self) {}

    fn has_doors(&self) -> bool {
        false
    }

    /// Stores a small copy that is for queries only.
    fn save_compact(&self, _: &Path) -> Result<()> {
        bail!(CANNOT_COMPACT)
    }
}

/// Puts places on an index and answers about them. `None` is unreachable, and an error says what is
/// wrong with a place; the caller adds the row.
pub(crate) trait Solver: Send {
    fn distance(&mut self, ends: &[Site; 2]) -> Result<Option<f64>>;
    fn route(&mut self, ends: &[Site; 2]) -> Result<Option<Route>>;
    /// Nearest first.
    fn nearest(&mut self, from: &Site, wanted: &Wanted<'_>) -> Result<Vec<Neighbour>>;

    /// The route that has a stop on the way.
    fn route_through(&mut self, _: &[Site; 2], _stop: &Site) -> Result<Option<Route>> {
        bail!(NOT_ON_ROADS)
    }

    fn trip(
        &mut self,
        _: &[Site; 2],
        _: &[CategoryId],
        _is_in_order: bool,
    ) -> Result<Option<vip_tree::Trip>> {
        bail!(NOT_INDOORS)
    }

    /// Each in-path POI by id, with its extra length.
    fn in_path(&mut self, _: &[Site; 2], _: Detour) -> Result<Vec<(PoiId, f64)>> {
        bail!(NOT_ON_ROADS)
    }
}

/// What the coordinates of places and routes are.
#[derive(Clone, Copy)]
pub(crate) struct CoordinateSystem {
    pub(crate) is_lon_lat: bool,
    pub(crate) epsg: Option<u32>,
    pub(crate) has_heights: bool,
}

pub(crate) struct Route {
    pub(crate) distance: f64,
    /// In the input's own coordinates, with height or level third.
    pub(crate) points: Vec<Point3>,
    /// What its GeoJSON feature says, beyond its row and distance.
    pub(crate) properties: Vec<(&'static str, serde_json::Value)>,
}

impl Route {
    fn new(distance: f64, points: &[Point3]) -> Self {
        Self { distance, points: points.into(), properties: Vec::new() }
    }
}

/// Which POIs a nearest query is after.
pub(crate) struct Wanted<'a> {
    pub(crate) count: usize,
    pub(crate) radius: f64,
    pub(crate) keywords: Option<&'a str>,
    pub(crate) category: Option<&'a str>,
}

/// An index, and what its file said.
pub(crate) struct Opened {
    pub(crate) kind: &'static Kind,
    pub(crate) index: Box<dyn Index>,
    pub(crate) version: u32,
    pub(crate) file_bytes: u64,
    pub(crate) load_time: Duration,
}

pub(crate) fn named(name: &str) -> Result<&'static Kind> {
    let kind = KINDS.iter().find(|kind| kind.name == name);
    kind.with_context(|| format!("this release has no kind of index called {name:?}"))
}

pub(crate) fn open(path: &Path, settings: &Settings) -> Result<Opened> {
    let start = Instant::now();
    let file = IndexFile::open(path)?;
    let (version, file_bytes, name) = (file.version(), file.size_in_bytes(), path.display());
    let kind = named(file.kind()).with_context(|| name.to_string())?;
    // The file's bytes and the index made from them are in memory together.
    settings.spare_memory(&format!("loading {name}"), file_bytes.saturating_mul(2))?;
    let index = (kind.open)(file)?;
    Ok(Opened { kind, index, version, file_bytes, load_time: start.elapsed() })
}

/// Puts the title, the POIs and the routes on a map.
fn finish_map(
    mut map: Map,
    title: &str,
    (catalogue, position): (&Catalogue, &dyn Fn(PoiId) -> Option<Point3>),
    routes: &[(u64, Route)],
) -> String {
    map.set_title(title);
    for (id, position) in catalogue.ids().filter_map(|id| Some((id, position(id)?))) {
        map.add_poi(catalogue.name(id), position.xy());
    }
    for (row, route) in routes {
        let caption = format!("row {row}: {}", route.distance);
        map.add_path(&caption, route.points.iter().map(|point| point.xy()));
    }
    map.to_svg()
}

/// Puts each POI of a file in its place, and names the one that fails.
fn locate_each<T>(file: &PoiFile, locate: impl Fn(&Site) -> Result<T>) -> Result<Vec<T>> {
    let places = file.pois.iter().map(|poi| {
        locate(&poi.site)
            .with_context(|| format!("{}{}: POI {:?}", file.name.display(), poi.source, poi.id))
    });
    places.collect()
}
