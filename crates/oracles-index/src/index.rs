//! An index of any kind: what it is, and how it is changed and drawn.

use std::any::Any;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use oracles_io::crs::{Crs, OutputSystem};

use crate::answers::{CoordinateSystem, Facts, Route};
use crate::catalogue::Catalogue;
use crate::changes::Changes;
use crate::engine::{Engine, NOT_INDOORS};
use crate::error::{Error, Result};
use crate::job::{Job, Limits, Report};
use crate::kind::Kind;
use crate::placing::Placer;

/// An oracle of any [`Kind`], with the ids of its POIs and the coordinates of its input.
///
/// It is `Send + Sync`, and answers through `&self`. A distance is in the units, and has the
/// guarantee, that [`facts`](Self::facts) states. `Ok(None)` is unreachable; an error is a place or
/// a question that this index cannot take.
pub struct Index {
    kind: Kind,
    /// Copies share it until one of them changes.
    pub(crate) engine: Arc<dyn Engine>,
    pub(crate) placer: Arc<Placer>,
    pub(crate) limits: Limits,
    /// Unique to this index as it now is. It tells its located places from all others.
    pub(crate) edition: u64,
    origin: Mutex<Option<Origin>>,
}

/// The file that an index was opened from, as it was then or when the index was last saved there.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub(crate) path: PathBuf,
    pub(crate) facts: FileFacts,
}

/// What the header of an index's file says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileFacts {
    /// The format version.
    pub version: u32,
    /// The file's length.
    pub bytes: u64,
    /// The CRC-32 of its payload.
    pub checksum: u32,
}

fn new_edition() -> u64 {
    static EDITIONS: AtomicU64 = AtomicU64::new(0);
    EDITIONS.fetch_add(1, Ordering::Relaxed)
}

impl Index {
    pub(crate) fn new(kind: Kind, engine: Box<dyn Engine>, limits: Limits) -> Self {
        Self {
            kind,
            placer: Placer::new(&*engine).into(),
            engine: engine.into(),
            limits,
            edition: new_edition(),
            origin: Mutex::default(),
        }
    }

    fn engine_mut(&mut self) -> &mut dyn Engine {
        if Arc::get_mut(&mut self.engine).is_none() {
            self.engine = self.engine.copy().into();
        }
        Arc::get_mut(&mut self.engine).expect("a new copy is not shared")
    }

    pub(crate) fn origin(&self) -> MutexGuard<'_, Option<Origin>> {
        self.origin.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Its kind.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Its POIs' ids, categories and keywords.
    pub fn pois(&self) -> &Catalogue {
        self.engine.catalogue()
    }

    /// What the coordinates of its places and routes are.
    pub fn coordinates(&self) -> CoordinateSystem {
        let plan = &self.placer.plan;
        let epsg = plan.crs.as_ref().and_then(Crs::epsg);
        CoordinateSystem { is_lon_lat: plan.is_lon_lat(), epsg, has_heights: plan.has_heights }
    }

    /// Its coordinate system, if its input stated one or its build was given one.
    pub fn crs(&self) -> Option<&Crs> {
        self.placer.plan.crs.as_ref()
    }

    /// Whether its input named a coordinate system, even if too little of it is known for a
    /// [`crs`](Self::crs).
    pub fn names_its_system(&self) -> bool {
        self.crs().is_some() || self.engine.names_its_system()
    }

    /// The coordinates of its routes, for a [writer](oracles_io::results::RouteWriter) to state, or to
    /// turn [into lon/lat](OutputSystem::in_lon_lat).
    pub fn output_system(&self) -> OutputSystem {
        OutputSystem::own(self.placer.plan.units.unwrap_or_default(), self.crs().cloned())
    }

    /// Whether it is of a venue that has a door with this id.
    pub fn has_door(&self, id: &str) -> bool {
        self.engine.has_door(id) == Some(true)
    }

    /// Whether it is of a venue that has a link, or a lift or staircase of links, with this id.
    pub fn has_link(&self, id: &str) -> bool {
        self.engine.has_link(id)
    }

    /// In a venue: what its routes may use.
    #[cfg(feature = "indoor")]
    pub fn access(&self) -> Option<vip_tree::Access> {
        self.engine.access()
    }

    /// In a venue: an index whose answers are for this access, such as step-free. It shares this one's
    /// memory and takes its located places, so each query can have its own. The first call for each
    /// access takes less time than opening the index did. The choice is not saved.
    ///
    /// ```no_run
    /// use oracles_index::{Access, Index};
    ///
    /// let index = Index::open("museum.oracle")?;
    /// let route = index.with_access(Access::default().step_free(true))?.path("Foyer", "Room 214")?;
    /// # Ok::<(), oracles_index::Error>(())
    /// ```
    #[cfg(feature = "indoor")]
    pub fn with_access(&self, access: vip_tree::Access) -> Result<Self> {
        Ok(Self { engine: self.engine.with_access(access)?.into(), ..self.clone() })
    }

    /// For the kinds `up` and `up-compact`: an index that answers at this level of detail, from 0 to the
    /// build's [`layers`](crate::Builder::layers). Distances up to that level's radius are exact. A
    /// compact index answers longer ones by its spanner; an `up` index has every pair's own path, and
    /// gives that at any level.
    ///
    /// It shares this one's memory and takes its located places, so each query can have its own. The
    /// choice is not saved.
    pub fn at_level(&self, level: usize) -> Result<Self> {
        Ok(Self { engine: self.engine.clone().at_level(level)?, ..self.clone() })
    }

    /// The file that it was opened from, if it was.
    pub fn file(&self) -> Option<FileFacts> {
        self.origin().as_ref().map(|origin| origin.facts)
    }

    /// Its kind, guarantee, units and sizes, as `oracles info` prints them.
    pub fn facts(&self) -> Facts {
        let mut facts =
            vec![("kind", self.kind.to_string()), ("answers", self.kind.about().into())];
        facts.extend(self.engine.facts());
        if !facts.iter().any(|&(name, _)| name == "coordinate system") {
            facts.extend(self.crs().map(|crs| ("coordinate system", crs.to_string())));
        }
        facts.push(("POIs", self.pois().len().to_string()));
        facts.push(("size in memory", format!("{} bytes", self.size_in_bytes())));
        if let Some(file) = self.file() {
            facts.push(("file size", format!("{} bytes", file.bytes)));
            facts.push(("format version", file.version.to_string()));
        }
        facts
    }

    /// About how much memory it holds, mapped or not.
    pub fn size_in_bytes(&self) -> u64 {
        self.engine.size_in_bytes()
    }

    /// How many queries may be under way at once: one for each of rayon's threads, or as many as
    /// its [`max_memory`](crate::OpenOptions::max_memory) has room for, and at least one.
    pub fn concurrent_queries(&self) -> usize {
        let threads = rayon::current_num_threads();
        let Some(limit) = self.limits.memory.0 else { return threads };
        let footprint = self.engine.footprint();
        // The figures are estimates, and the caller's own program and answers need room too.
        let spare = (limit - limit / 4).saturating_sub(self.held_bytes());
        let affordable = spare.checked_div(footprint.long_query).unwrap_or(u64::MAX);
        affordable.clamp(1, threads as u64) as usize
    }

    /// About how much memory it takes while no query is under way. A mapped file counts in full.
    pub(crate) fn held_bytes(&self) -> u64 {
        let private = self.engine.footprint().private;
        self.file().map_or(self.size_in_bytes(), |file| file.bytes + private)
    }

    /// The oracle inside, if it is a `T`, for those who want the last nanosecond. Its arguments
    /// come from [`locate`](Self::locate).
    ///
    /// | Kind | `T` |
    /// |---|---|
    /// | `search` | `graph::Space` |
    /// | `rc`, `rc-a2p-smcon`, `rc-a2p-smque`, `rc-a2a` | `RcOracle`, `SmConOracle`, `SmQueOracle`, `RcA2aOracle` |
    /// | `ti`, `ti-a2a` | `TiOracle`, `TiA2aOracle` |
    /// | `geodesic` | `ssad::GeodesicSurface` |
    /// | `up`, `up-a2a`, `up-compact` | `UpOracle`, `UpA2aOracle`, `CompactOracle` |
    /// | `in-path`, `in-path-blocks` | `InPathRouter`, `BlockOracle`. An `in-path` index from format 1 has an `InPathOracle` until it gets new weights |
    /// | `indoor` | `VipTree` |
    /// | `zones` | `ZoneOracle`, or on roads `ZoneRouter`. One from format 1, or built to snap to nodes, may have a `RoadZoneOracle` until it gets new weights |
    ///
    /// An index that avoids shapes has none, since the oracle inside would not avoid them.
    pub fn oracle<T: Any>(&self) -> Option<&T> {
        self.engine.typed().downcast_ref()
    }

    /// For zones: answers from now on at this price inside those that have none of their own. In the
    /// plane it is at most that of the build. On roads it may be any that a build takes, and setting it
    /// takes about as long as new weights do.
    pub fn set_alpha(&mut self, alpha: f64) -> Result<()> {
        self.engine_mut().set_alpha(alpha)
    }

    /// Makes all of the changes, or on an error none. To that end it works on a copy.
    ///
    /// To change a stored index, [`Index::lock`] is quicker, and waits its turn.
    pub fn update(&mut self, changes: &Changes<'_>) -> Result<Report> {
        let (updated, report) = self.clone().into_updated(changes)?;
        *self = updated;
        Ok(report)
    }

    pub(crate) fn into_updated(mut self, changes: &Changes<'_>) -> Result<(Self, Report)> {
        if changes.is_empty() {
            return Err(Error::NoChange);
        }
        if changes.has_doors() && self.engine.has_door("").is_none() {
            return Err(NOT_INDOORS);
        }
        let mut job = Job::new(self.limits, &changes.listeners);
        if changes.weights.is_some()
            && let Some(engine) = self.engine.for_new_weights(&mut job)?
        {
            self.engine = engine.into();
        }
        self.engine_mut().update(changes, &mut job)?;
        self.edition = new_edition();
        job.report.items = self.engine.item_count();
        Ok((self, job.report))
    }

    /// A small copy of an `up` index, which answers by id only and cannot be updated.
    pub fn compact(&self) -> Result<Self> {
        Ok(Self::new(Kind::UpCompact, self.engine.compact()?, self.limits))
    }

    /// Writes the tables of an `in-path-blocks` index: as a SQLite database if `path` ends in
    /// `.sqlite`, `.sqlite3` or `.db`, which needs the `sqlite` feature; else as a folder of CSV files.
    pub fn export(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        self.engine
            .export(path, ["sqlite", "sqlite3", "db"].iter().any(|known| extension == *known))
    }

    /// An SVG map of its surface, roads, levels or zones, with its POIs and these named routes.
    /// On a surface, a chart of the heights along the first six stands under it.
    pub fn draw(&self, title: &str, routes: &[(&str, &Route)]) -> Result<String> {
        self.engine.draw(title, routes)
    }
}

/// A copy shares the original's memory, and takes the original's located places.
impl Clone for Index {
    fn clone(&self) -> Self {
        Self {
            engine: self.engine.clone(),
            placer: self.placer.clone(),
            origin: self.origin().clone().into(),
            ..*self
        }
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Index").field("kind", &self.kind).finish_non_exhaustive()
    }
}
