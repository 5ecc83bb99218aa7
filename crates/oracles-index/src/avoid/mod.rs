//! Shapes to avoid that are given with a query, on any kind on roads.

mod engine;

use std::path::PathBuf;
use std::sync::Arc;

use graph::{AvoidError, Barrier, Blockage, PoiId};
use oracles_io::{BaseMap, shapes};

pub(crate) use self::engine::Avoiding;
use crate::answers::Route;
use crate::endpoint::End;
use crate::engine::{Captioned, NOT_ON_ROADS};
use crate::error::{Error, Result};
use crate::index::Index;
use crate::job::{Job, Listeners, Report};
use crate::reading::Reading;
use crate::requests::InPath;

pub(crate) const CANNOT_AVOID: Error = Error::Unsupported(
    "only an index on roads takes `avoid()` with a query; a surface takes it in its build",
);

/// Lines and polygons for [`Index::avoiding`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Avoid {
    files: Vec<PathBuf>,
    shapes: Vec<Barrier>,
    reading: Reading,
}

impl Avoid {
    /// No shapes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds those of a file in any vector format and coordinate system.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.files.push(path.into());
        self
    }

    /// Adds these, which are in the index's own coordinates.
    pub fn shapes(mut self, shapes: impl IntoIterator<Item = Barrier>) -> Self {
        self.shapes.extend(shapes);
        self
    }

    /// What the files leave open.
    pub fn reading(self, reading: Reading) -> Self {
        Self { reading, ..self }
    }

    fn read(&self, map: &BaseMap, job: &mut Job<'_>) -> Result<Shapes> {
        let names = (0..self.shapes.len()).map(|number| format!("shape {number}"));
        let mut all = Shapes { barriers: self.shapes.clone(), names: names.collect() };
        let options = self.reading.of_shapes();
        for path in &self.files {
            let file = shapes::read(path, map, &options)?;
            job.warn_of_each(&file.warnings);
            all.names.extend(file.sources.iter().map(|at| format!("{}{at}", path.display())));
            all.barriers.extend(file.barriers);
        }
        Ok(all)
    }
}

/// Shapes, and where each came from.
struct Shapes {
    barriers: Vec<Barrier>,
    names: Vec<String>,
}

/// A kind's answers round some shapes. Its [`End`]s are that kind's.
pub(crate) trait Diversion: Send + Sync {
    /// Of the graph that it searches.
    fn node_count(&self) -> usize;
    fn blockage(&self, end: End) -> Option<Blockage>;
    fn distance(&self, from: End, to: End) -> Result<Option<f64>>;
    fn route(&self, from: End, to: End) -> Result<Option<Route>>;
    fn draw(&self, title: &str, routes: &[Captioned<'_>], shapes: &[Barrier]) -> Result<String>;

    fn distances(&self, from: End, targets: &[End]) -> Result<Vec<Option<f64>>> {
        targets.iter().map(|&to| self.distance(from, to)).collect()
    }

    fn route_via(&self, _from: End, _stop: End, _to: End) -> Result<Option<Route>> {
        Err(NOT_ON_ROADS)
    }

    fn in_path(&self, _from: End, _to: End, _: &InPath<'_>) -> Result<Vec<(PoiId, f64)>> {
        Err(NOT_ON_ROADS)
    }
}

impl Index {
    /// For any kind on roads: an index whose answers use no arc that touches the shapes. They are
    /// exact, and it needs no build, so each query can have its own.
    ///
    /// It shares this one's memory and takes its located places, but cannot be saved or updated. A
    /// place that is in a shape, or along an arc that touches one, has no route, and
    /// [`obstacle`](Self::obstacle) says so.
    ///
    /// ```no_run
    /// use oracles_index::{Avoid, Index};
    ///
    /// let index = Index::open("city.oracle")?;
    /// let (in_flood, _warnings) = index.avoiding(&Avoid::new().file("flood.geojson"))?;
    /// let route = in_flood.path("depot", "clinic")?;
    /// # Ok::<(), oracles_index::Error>(())
    /// ```
    ///
    /// # Errors
    /// The index is not on roads that have coordinates, or a shape is not usable.
    pub fn avoiding(&self, avoid: &Avoid) -> Result<(Self, Report)> {
        let mut job = Job::new(self.limits, &Listeners::default());
        if !self.engine.is_on_roads() {
            return Err(CANNOT_AVOID);
        }
        let map = self.engine.map().ok_or_else(|| Error::oracle(AvoidError::NoPositions))?;
        let shapes = job.read(|job| avoid.read(&map, job))?;
        let mut index = self.clone();
        index.engine = Arc::new(job.work(|_| Avoiding::new(&self.engine, shapes))?);
        job.report.items = index.engine.item_count();
        Ok((index, job.report))
    }
}
