use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use graph::{CostModel, Progress};
use oracles_io::Cost;
use oracles_io::places::Poi;
#[cfg(any(feature = "roads", feature = "zones"))]
use oracles_io::roads::Profile;

use crate::endpoint::Snap;
use crate::error::Result;
use crate::index::Index;
use crate::job::{Job, Limits, Listeners, Report};
use crate::kind::Kind;
use crate::memory::MemoryLimit;
use crate::reading::{PoiSource, Reading};
use crate::recipe::Recipe;
use crate::registry;

impl Index {
    /// Starts a build from a file of a surface, roads, a venue or zones, as `kind` needs.
    pub fn builder<'a>(kind: Kind, input: impl Into<PathBuf>) -> Builder<'a> {
        let recipe = Recipe { input: input.into(), ..Recipe::default() };
        Builder { kind, recipe, limits: Limits::default(), listeners: Listeners::default() }
    }
}

/// The options of [`Index::builder`]. One that the kind has no use for gets a warning; but
/// one that leaves out or prices parts of a surface is then an error.
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder<'a> {
    kind: Kind,
    recipe: Recipe,
    limits: Limits,
    listeners: Listeners<'a>,
}

impl<'a> Builder<'a> {
    /// Adds rasters that lie on the same grid as the input, and make one surface with it. Where they
    /// overlap, the first that has data is used. For a kind that is not on a surface, it is an error.
    pub fn tiles(mut self, rasters: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.recipe.tiles.extend(rasters.into_iter().map(Into::into));
        self
    }

    /// Takes the POIs from a file: CSV, points in any vector format, or a count and then vertex
    /// numbers. They are transformed into the input's coordinate system.
    pub fn pois(mut self, file: impl Into<PathBuf>) -> Self {
        self.recipe.pois = Some(PoiSource::File(file.into()));
        self
    }

    /// Takes these POIs, in place of a file's.
    pub fn poi_list(mut self, pois: impl IntoIterator<Item = Poi>) -> Self {
        self.recipe.pois = Some(PoiSource::List(pois.into_iter().collect()));
        self
    }

    /// Takes as POIs the features of an OpenStreetMap input that have any of these tags, before any
    /// others that are given.
    #[cfg(feature = "roads")]
    pub fn poi_tags(
        mut self,
        tags: impl IntoIterator<Item = oracles_io::roads::TagFilter>,
    ) -> Self {
        self.recipe.osm.poi_tags = tags.into_iter().collect();
        self
    }

    /// Allows answers up to `1 + epsilon` times the shortest. The default is 0.1, and 0 means exact.
    /// For preferred zones in the plane the default is 0.01, and the least 0.0001.
    pub fn epsilon(mut self, epsilon: impl Into<Option<f64>>) -> Self {
        self.recipe.epsilon = epsilon.into();
        self
    }

    /// Joins scattered points that are this many metres apart or less, in place of Delaunay edges.
    pub fn radius(mut self, metres: impl Into<Option<f64>>) -> Self {
        self.recipe.radius = metres.into();
        self
    }

    /// For the kind `up`: keeps short distances exact, in this many levels of detail.
    pub fn layers(mut self, layers: impl Into<Option<u8>>) -> Self {
        self.recipe.layers = layers.into();
        self
    }

    /// Has a venue's routes be step-free unless a query says otherwise, by `Index::with_access`.
    pub fn step_free(mut self, is_step_free: bool) -> Self {
        self.recipe.is_step_free = is_step_free;
        self
    }

    /// The cost of a metre inside a zone that has none of its own, from 0, the default, to 1. With a
    /// [`network`](Self::network) it may be up to a million, or infinite to close the zones.
    pub fn alpha(mut self, alpha: impl Into<Option<f64>>) -> Self {
        self.recipe.alpha = alpha.into();
        self
    }

    /// The width in metres of zones that are lines and have none of their own. For OpenStreetMap the
    /// default is 3, and otherwise there is none.
    pub fn width(mut self, metres: impl Into<Option<f64>>) -> Self {
        self.recipe.width = metres.into();
        self
    }

    /// Takes as zones the ways and relations of an OpenStreetMap input that have any of these tags.
    #[cfg(feature = "zones")]
    pub fn zone_tags(mut self, tags: impl IntoIterator<Item = oracles_io::zones::ZoneTag>) -> Self {
        self.recipe.zone_tags = tags.into_iter().collect();
        self
    }

    /// Has paths among zones follow the roads of this file.
    pub fn network(mut self, roads: impl Into<PathBuf>) -> Self {
        self.recipe.network = Some(roads.into());
        self
    }

    /// Who travels the ways of an OpenStreetMap file. The default is a car.
    #[cfg(any(feature = "roads", feature = "zones"))]
    pub fn profile(mut self, profile: impl Into<Option<Profile>>) -> Self {
        self.recipe.osm.profile = profile.into();
        self
    }

    /// What the ways of an OpenStreetMap file, or the steps on a surface, are measured by. The default
    /// is length. On a surface, time is [on foot](CostModel::walking_time).
    pub fn cost(mut self, cost: impl Into<Option<Cost>>) -> Self {
        self.recipe.costs.measure = cost.into();
        self
    }

    /// Prices the steps on a surface by this model, in place of [`cost`](Self::cost). Friction,
    /// limits and shapes from the other options are applied to it.
    pub fn cost_model(mut self, model: impl Into<Option<CostModel>>) -> Self {
        self.recipe.costs.model = model.into();
        self
    }

    /// Prices the steps on a surface by a table `slope,cost`, in place of [`cost`](Self::cost): the
    /// cost of a metre in plan at a slope in degrees, linear between rows and impassable beyond them.
    pub fn cost_table(mut self, file: impl Into<PathBuf>) -> Self {
        self.recipe.costs.table = Some(file.into());
        self
    }

    /// Multiplies each step's cost by the mean of this raster at its two ends. No data is impassable.
    pub fn friction(mut self, raster: impl Into<PathBuf>) -> Self {
        self.recipe.costs.friction = Some(raster.into());
        self
    }

    /// Leaves out a surface's steps, or faces, that touch the lines or polygons of this file, or of any
    /// that was given before, in any vector format.
    pub fn avoid(mut self, file: impl Into<PathBuf>) -> Self {
        self.recipe.costs.avoid.push(file.into());
        self
    }

    /// Leaves out a surface's steps that are steeper than this, up or down.
    pub fn max_slope(mut self, degrees: impl Into<Option<f64>>) -> Self {
        self.recipe.costs.max_slope = degrees.into();
        self
    }

    /// Leaves out a surface's points where [the ground is steeper](CostModel::max_ground_slope) than
    /// this. The kinds on faces leave out [faces](graph::GroundLimits::max_slope), at every update too.
    pub fn max_ground_slope(mut self, degrees: impl Into<Option<f64>>) -> Self {
        self.recipe.costs.max_ground_slope = degrees.into();
        self
    }

    /// Leaves out a grid's diagonal steps between two cells that are both holes or impassable.
    pub fn seal_diagonals(mut self, seals_diagonals: bool) -> Self {
        self.recipe.costs.seals_diagonals = seals_diagonals;
        self
    }

    /// Which column of a table of arcs is the weight.
    pub fn weight_column(mut self, name: Option<&str>) -> Self {
        self.recipe.weight_column = name.map(String::from);
        self
    }

    /// For the kind `in-path`, and zones on roads: keeps the index within about this many bytes, by
    /// giving up speed and never exactness.
    pub fn max_size(mut self, bytes: impl Into<Option<u64>>) -> Self {
        self.recipe.max_size = bytes.into();
        self
    }

    /// The one detour that the kind `in-path-blocks` answers for.
    #[cfg(feature = "roads")]
    pub fn detour(mut self, detour: impl Into<Option<inpath_oracle::Detour>>) -> Self {
        self.recipe.detour = detour.into();
        self
    }

    /// Settles what the files leave open.
    pub fn reading(mut self, reading: Reading) -> Self {
        self.recipe.reading = reading;
        self
    }

    /// As [`OpenOptions::max_snap`](crate::OpenOptions::max_snap), for the POIs and later queries.
    pub fn max_snap(mut self, metres: impl Into<Option<f64>>) -> Self {
        self.limits.snap.limit = metres.into();
        self
    }

    /// What positions are moved to on roads: those of the POIs, and by default those of later
    /// queries. The default is an arc, but for the kind `in-path-blocks`, which has only nodes.
    pub fn snap(mut self, to: impl Into<Option<Snap>>) -> Self {
        self.limits.snap.to = to.into();
        self
    }

    /// Refuses each step that is expected to need more memory than this, before it starts.
    pub fn max_memory(mut self, bytes: impl Into<Option<u64>>) -> Self {
        self.limits.memory = MemoryLimit(bytes.into());
        self
    }

    /// Reports progress to `callback`, from any thread. It may cancel the build.
    pub fn progress(
        mut self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.listeners.progress = Some(Arc::new(callback));
        self
    }

    /// Also gives `callback` each of the [`Report`]'s warnings as it arises, which is before the long
    /// work, and even if the build then fails.
    pub fn on_warning(mut self, callback: impl Fn(&str) + Send + Sync + 'a) -> Self {
        self.listeners.warning = Some(Arc::new(callback));
        self
    }

    /// Reads the files and builds the index, on rayon's threads. It is not yet [saved](Index::save).
    ///
    /// # Errors
    /// Names the option, file, row or POI at fault.
    pub fn build(self) -> Result<(Index, Report)> {
        let build = registry::maker(self.kind)?.build;
        let mut job = Job::new(self.limits, &self.listeners);
        self.recipe.check(self.kind, &mut job)?;
        let engine = build(&self.recipe, &mut job)?;
        self.recipe.warn_of_unused_crs(engine.plan().crs, &mut job);
        job.report.items = engine.item_count();
        Ok((Index::new(self.kind, engine, self.limits), job.report))
    }
}
