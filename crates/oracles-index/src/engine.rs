//! What [`Index`](crate::Index) needs from each kind.
//!
//! A setting is one module that implements [`Engine`], and one line for each of its kinds in
//! `registry`. A question that only some kinds answer is a method whose default refuses.

use std::any::Any;
use std::path::Path;
use std::sync::Arc;

use graph::{Neighbour, PoiId, Point2, Rect, RoadPoint};
use oracles_io::BaseMap;
use oracles_io::index::IndexFile;
use oracles_io::plot::Map;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::answers::{Facts, Route};
#[cfg(any(feature = "roads", feature = "zones"))]
use crate::avoid::{Avoiding, CANNOT_AVOID, Diversion};
use crate::catalogue::Catalogue;
use crate::changes::Changes;
use crate::endpoint::{Address, End, Snapping};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::kind::Kind;
use crate::memory::Footprint;
use crate::placing::Plan;
use crate::recipe::Recipe;
use crate::requests::{Errands, InPath, Nearest};

pub(crate) const CANNOT_UPDATE: Error =
    Error::Unsupported("an index of this kind cannot be updated; build it again");
pub(crate) const CANNOT_REWEIGH: Error = Error::Unsupported(
    "only the kind `in-path`, and zones on roads, take `weights()`; others need a new build",
);
pub(crate) const CANNOT_COMPACT: Error =
    Error::Unsupported("only an index of the kind `up` has a compact form");
pub(crate) const CANNOT_EXPORT: Error =
    Error::Unsupported("only an index of the kind `in-path-blocks` has tables to export");
pub(crate) const NOT_INDOORS: Error = Error::Unsupported(
    "only the kind `indoor` has doors, links and choices of access, and plans trips",
);
pub(crate) const NOT_ON_ROADS: Error =
    Error::Unsupported("only the kinds `in-path` and `in-path-blocks` answer about detours");
pub(crate) const NO_LEVELS: Error =
    Error::Unsupported("only the kinds `up` and `up-compact` have levels of detail");

pub(crate) fn no_such_level(level: usize, count: usize) -> Error {
    let reason = format!("must be from 0 to {count}, the `layers()` of the build, not {level}");
    Error::BadOption { option: "at_level", reason }
}

/// A route, and what a map calls it.
pub(crate) type Captioned<'a> = (&'a str, &'a Route);

/// What shows when the pointer is on a route.
pub(crate) fn caption(name: &str, route: &Route) -> String {
    format!("{name}: {}", route.distance)
}

/// An oracle with the names and coordinates of its input.
///
/// Every [`End`] that it is given is one that it has located itself.
pub(crate) trait Engine: Storable + Send + Sync {
    fn catalogue(&self) -> &Catalogue;
    fn plan(&self) -> Plan;
    /// Of its positions. It may take a pass over them.
    fn bounds(&self) -> Option<Rect>;
    /// The guarantee and the units are among them.
    fn facts(&self) -> Facts;
    /// The oracle inside.
    fn typed(&self) -> &dyn Any;
    /// About how much memory it holds, mapped or not.
    fn size_in_bytes(&self) -> u64;
    fn footprint(&self) -> Footprint;

    fn locate(&self, address: Address<'_>, snapping: Snapping) -> Result<End>;
    /// Of a POI that is in the catalogue.
    fn locate_poi(&self, poi: PoiId) -> Result<End>;

    fn distance(&self, from: End, to: End) -> Result<Option<f64>>;
    fn route(&self, from: End, to: End) -> Result<Option<Route>>;
    /// Nearest first.
    fn nearest(&self, from: End, wanted: &Nearest<'_>) -> Result<Vec<Neighbour>>;
    /// An SVG map with the POIs and the routes.
    fn draw(&self, title: &str, routes: &[Captioned<'_>]) -> Result<String>;

    /// What other files are laid over.
    fn map(&self) -> Option<BaseMap> {
        self.plan().map(self.bounds())
    }

    fn names_its_system(&self) -> bool {
        false
    }

    fn item_count(&self) -> usize {
        self.catalogue().len()
    }

    /// Of a POI, or of anything else that [`nearest`](Self::nearest) finds.
    fn id_of(&self, poi: PoiId) -> Option<&str> {
        self.catalogue().id(poi)
    }

    /// Fails if [`nearest`](Self::nearest) can find nothing of this category.
    fn check_category(&self, name: &str) -> Result<()> {
        self.catalogue().find_category(name).map(drop)
    }

    fn locate_id(&self, id: &str) -> Result<End> {
        self.locate_poi(self.catalogue().find(id)?)
    }

    /// As [`locate`](Self::locate), even if it answers only between POIs and this is none.
    fn locate_anywhere(&self, address: Address<'_>, snapping: Snapping) -> Result<End> {
        self.locate(address, snapping)
    }

    #[cfg(any(feature = "point-clouds", feature = "changing-terrain"))]
    fn reaching(&self) -> Option<&dyn crate::reach::Reaching> {
        None
    }

    fn position_on_roads(&self, _: RoadPoint) -> Option<Point2> {
        None
    }

    fn is_isolated(&self, _: End) -> bool {
        false
    }

    /// What keeps every route from a place, as the rest of a sentence about it.
    fn obstacle(&self, _: End) -> Option<String> {
        None
    }

    fn is_on_roads(&self) -> bool {
        false
    }

    /// Its answers when no route may touch these shapes.
    #[cfg(any(feature = "roads", feature = "zones"))]
    fn diversion(self: Arc<Self>, _: &[graph::Barrier]) -> Result<Box<dyn Diversion>> {
        Err(CANNOT_AVOID)
    }

    /// Itself, if it avoids shapes already.
    #[cfg(any(feature = "roads", feature = "zones"))]
    fn as_avoiding(&self) -> Option<&Avoiding> {
        None
    }

    /// One row of a matrix. A kind that searches does better than asking about each pair.
    fn distances(&self, from: End, targets: &[End]) -> Result<Vec<Option<f64>>> {
        targets.iter().map(|&to| self.distance(from, to)).collect()
    }

    /// The route that [`nearest`](Self::nearest) measured.
    fn route_to_neighbour(&self, from: End, neighbour: Neighbour) -> Result<Option<Route>> {
        self.route(from, self.locate_poi(neighbour.id)?)
    }

    /// Builds whatever nearest queries need and is not stored.
    fn prepare_nearest(&self, _: &Nearest<'_>) -> Result<()> {
        Ok(())
    }

    fn route_via(&self, _from: End, _stop: End, _to: End) -> Result<Option<Route>> {
        Err(NOT_ON_ROADS)
    }

    /// Whether it can answer for the request's detour.
    fn check_detour(&self, _: &InPath<'_>) -> Result<()> {
        Err(NOT_ON_ROADS)
    }

    /// Each POI within the request's detour, in order of number, with its extra length.
    fn in_path(&self, _from: End, _to: End, _: &InPath<'_>) -> Result<Vec<(PoiId, f64)>> {
        Err(NOT_ON_ROADS)
    }

    fn prepare_trip(&self, _: &Errands) -> Result<()> {
        Err(NOT_INDOORS)
    }

    /// Its length and its stops.
    fn trip(&self, _from: End, _to: End, _: &Errands) -> Result<Option<(f64, Vec<PoiId>)>> {
        Err(NOT_INDOORS)
    }

    /// `None` if this kind has no doors at all.
    fn has_door(&self, _id: &str) -> Option<bool> {
        None
    }

    fn has_link(&self, _id: &str) -> bool {
        false
    }

    #[cfg(feature = "indoor")]
    fn access(&self) -> Option<vip_tree::Access> {
        None
    }

    /// An engine that shares this one's memory and its located places.
    #[cfg(feature = "indoor")]
    fn with_access(&self, _: vip_tree::Access) -> Result<Box<dyn Engine>> {
        Err(NOT_INDOORS)
    }

    /// An engine that shares this one's memory and its located places.
    fn at_level(self: Arc<Self>, _level: usize) -> Result<Arc<dyn Engine>> {
        Err(NO_LEVELS)
    }

    fn set_alpha(&mut self, _: f64) -> Result<()> {
        Err(Error::Unsupported("only the kind `zones` has an `alpha()`"))
    }

    /// An engine that answers the same and takes new weights, if this one does not. It fails if
    /// the kind has no weights to change.
    fn for_new_weights(&self, _: &mut Job<'_>) -> Result<Option<Box<dyn Engine>>> {
        Err(CANNOT_REWEIGH)
    }

    /// Which of its kind's engines it is, as a stored index says.
    fn layout(&self) -> Layout {
        Layout::First
    }

    /// After a failure it may be half changed, and the caller drops it.
    fn update(&mut self, _: &Changes<'_>, _: &mut Job<'_>) -> Result<()> {
        Err(CANNOT_UPDATE)
    }

    /// The engine of the kind `up-compact`.
    fn compact(&self) -> Result<Box<dyn Engine>> {
        Err(CANNOT_COMPACT)
    }

    /// Writes its tables as a SQLite database, or else as a folder of CSV files.
    fn export(&self, _: &Path, _is_database: bool) -> Result<()> {
        Err(CANNOT_EXPORT)
    }
}

/// The part of [`Engine`] that follows from `Clone` and `Serialize`.
pub(crate) trait Storable {
    fn copy(&self) -> Box<dyn Engine>;
    fn save(&self, path: &Path, kind: Kind) -> Result<()>;
}

impl<E: Engine + Clone + Serialize + 'static> Storable for E {
    fn copy(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }

    fn save(&self, path: &Path, kind: Kind) -> Result<()> {
        Ok(oracles_io::index::save(path, kind.name(), &(self.footprint(), self.layout(), self))?)
    }
}

/// A kind that gains an engine keeps its first, for the indexes that were stored with it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Layout {
    First,
    Second,
}

/// Whether a stored index's large arrays stay in its file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Residence {
    #[default]
    Mapped,
    InMemory,
}

/// How a kind's engine comes to be.
pub(crate) struct Maker {
    pub(crate) build: Build,
    pub(crate) open: fn(IndexFile, Residence) -> Result<Box<dyn Engine>, oracles_io::Error>,
}

type Build = fn(&Recipe, &mut Job<'_>) -> Result<Box<dyn Engine>>;

impl Maker {
    pub(crate) fn of<E: Engine + DeserializeOwned + 'static>(build: Build) -> Self {
        Self { build, open: open::<E> }
    }

    /// For a kind that has an engine for each [`Layout`].
    #[cfg(feature = "roads")]
    pub(crate) fn of_either<First, Second>(build: Build) -> Self
    where
        First: Engine + DeserializeOwned + 'static,
        Second: Engine + DeserializeOwned + 'static,
    {
        let open = |file: IndexFile, residence| match file.peek::<(Footprint, Layout)>() {
            Some((_, Layout::Second)) if file.version() >= 2 => open::<Second>(file, residence),
            _ => open::<First>(file, residence),
        };
        Self { build, open }
    }
}

fn open<E: Engine + DeserializeOwned + 'static>(
    file: IndexFile,
    residence: Residence,
) -> Result<Box<dyn Engine>, oracles_io::Error> {
    let kind = file.kind().to_owned();
    let engine: E = match (file.version(), residence) {
        (1, _) => file.load(&kind)?,
        (_, Residence::InMemory) => file.load::<(Footprint, Layout, E)>(&kind)?.2,
        (_, Residence::Mapped) => file.map::<(Footprint, Layout, E)>(&kind)?.2,
    };
    Ok(Box::new(engine))
}

/// Puts the title, the POIs and the routes on a map.
pub(crate) fn finish_map(
    mut map: Map,
    title: &str,
    catalogue: &Catalogue,
    position: impl Fn(PoiId) -> Option<Point2>,
    routes: &[Captioned<'_>],
) -> String {
    map.set_title(title);
    for (poi, id) in catalogue.iter() {
        if let Some(position) = position(poi) {
            map.add_poi(id, position);
        }
    }
    for (name, route) in routes {
        map.add_path(&caption(name, route), route.points.iter().map(|point| point.xy()));
    }
    map.to_svg()
}
