//! UP-Oracle-A2A (section IV-F of the paper).
//!
//! The paper joins all pairs of Steiner points, which is quadratic. Here each vertex keeps its exact
//! path to the nearest [portal](portals) in each of a few dozen layers, and a query goes:
//!
//! 1. Join each end to the corners of its face, by straight lines.
//! 2. Take the shortest way between two corners through a portal that they share.
//! 3. Bound the distance from below by the straight line, and if need be by the layers: two corners
//!    are no closer than the difference of their distances to a layer's portals, and the ends no
//!    closer than that less their legs.
//! 4. If the two are over 1+ε apart, look for a way through several portals: see [`hops`].
//! 5. If they still are, the exact search decides: see [`certified::Certificate`].
//!
//! An [update] mends the paths that a change touches, and lowers the bounds by what it could save.
//! Where that leaves them too weak, it adds fresh ones from [landmarks].

mod bounds;
mod damage;
mod effort;
mod floor;
mod hops;
mod landmarks;
mod mend;
mod patches;
mod portals;
mod stretches;
#[cfg(test)]
mod tests;
mod update;

use std::ops::ControlFlow;
use std::sync::Arc;

use certified::{BuildError, BuildSettings, LeaderTable, nearest_by_lower_bound};
use graph::{Neighbour, NodeId, Oracle, Path, Place, Pool, Progress, Reporter, TriangleMesh};
use ssad::{GeodesicSurface, Geodesics};

use self::bounds::Witness;
use self::portals::{Portals, layer_count};
use crate::survey::Survey;
use crate::{Update, UpdateError};

/// UP-Oracle-A2A: answers between any two places across a mesh's faces, in metres, from the exact
/// geodesic to 1+ε times that.
///
/// A query is a look-up, and an exact search where that proves too little. On open terrain the search
/// is mostly for close pairs, and short. On hard ground, such as a maze, far pairs need it too.
///
/// It holds about 1,000 bytes a vertex at ε = 0.25, 1,450 at 0.1, and 130 more once it is updated.
/// It is `Sync` and cheap to clone, and a clone is not affected by updates.
///
/// ```
/// # use graph::{HeightGrid, TriangleMesh};
/// # let mesh = TriangleMesh::from_grid(&HeightGrid::new(30, 30, 20.0, [0.0; 900])?)?;
/// let oracle = up_oracle::UpA2aOracle::builder(&mesh).epsilon(0.1).build()?;
/// let metres = oracle.distance(mesh.snap([5.0, 5.0])?, mesh.snap([305.0, 405.0])?);
/// assert!(metres.is_some_and(|metres| (499.9..=550.0).contains(&metres)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct UpA2aOracle {
    #[cfg_attr(feature = "serde", serde(deserialize_with = "checked"))]
    portals: Arc<Portals>,
    #[cfg_attr(feature = "serde", serde(skip))]
    searches: Pool<Geodesics>,
}

#[cfg(feature = "serde")]
fn checked<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Arc<Portals>, D::Error> {
    crate::stored::load_if(from, Portals::is_sound, "the stored UP-Oracle-A2A is inconsistent")
}

/// The options of [`UpA2aOracle::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct UpA2aOracleBuilder<'a> {
    settings: BuildSettings<'a>,
}

impl<'a> UpA2aOracleBuilder<'a> {
    /// Allows answers up to `1 + epsilon` times the shortest. The default is 0.1, and 0 means exact.
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.settings.epsilon = epsilon;
        self
    }

    /// Reports progress to `callback`, which may cancel the build.
    pub fn progress(
        mut self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.settings.reporter = Reporter::new(callback);
        self
    }

    /// Fails, as early as can be known, rather than use more than about `bytes` beyond the mesh.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.settings.max_memory = bytes;
        self
    }

    /// Builds the oracle on rayon's threads, in the time of about a hundred exact sweeps.
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build(self) -> Result<UpA2aOracle, BuildError> {
        let settings = &self.settings;
        settings.check()?;
        let layers = layer_count(settings.epsilon);
        let stretches = (size_of::<[u32; 2]>() + size_of::<u16>()) * layers;
        let each =
            LeaderTable::build_bytes_a_row(layers) + stretches + Survey::search_bytes_a_vertex();
        settings.check_memory(each.saturating_mul(settings.space.node_count()))?;
        let survey = Survey::new(&settings.space);
        Ok(UpA2aOracle::new(Portals::build(survey, settings.epsilon, &settings.reporter)?))
    }
}

impl UpA2aOracle {
    /// Starts a build on `mesh`, which is shared, not copied.
    pub fn builder<'a>(mesh: &TriangleMesh) -> UpA2aOracleBuilder<'a> {
        UpA2aOracleBuilder { settings: BuildSettings::new(mesh) }
    }

    fn new(portals: Portals) -> Self {
        Self { portals: Arc::new(portals), searches: Pool::default() }
    }

    /// The distance between two places of the latest survey, or `None` if no path joins them.
    pub fn distance(&self, from: impl Into<Place>, to: impl Into<Place>) -> Option<f64> {
        let [from, to] = [from.into(), to.into()];
        let certificate = self.portals.certificate(from, to)?;
        let Some(limit) = certificate.search_limit(self.epsilon()) else {
            return certificate.upper();
        };
        let guide = self.portals.guide(to)?;
        self.search(|search| search.guided_distance(from, to, limit, guide)).or(certificate.upper())
    }

    /// A path whose length is [`distance`](Self::distance), which may be rounded up by less than a
    /// millionth.
    pub fn path(&self, from: impl Into<Place>, to: impl Into<Place>) -> Option<Path> {
        let [from, to] = [from.into(), to.into()];
        let certificate = self.portals.certificate(from, to)?;
        if let Some(limit) = certificate.search_limit(self.epsilon())
            && let Some(guide) = self.portals.guide(to)
            && let Some(path) = self.search(|search| search.guided_path(from, to, limit, guide))
        {
            return Some(path);
        }
        let length = certificate.upper()?;
        let Witness { ends, hops, is_reversed } = certificate.into_witness()?;
        let after_hops = hops.last().map_or(ends[0], |&(_, portal)| portal as usize);
        let shared = self.portals.table.shared_leader(after_hops, ends[1])?;
        let half = |place: Place, corner: usize, hops: &[(usize, u32)]| {
            let mut places = vec![place];
            let mut vertex = corner as u32;
            for &(layer, portal) in hops.iter().chain([&shared]) {
                places.extend(self.path_to_portal(layer, vertex, portal)?);
                vertex = portal;
            }
            Some(places)
        };
        let [first, last] = if is_reversed { [to, from] } else { [from, to] };
        let mut places = half(first, ends[0], &hops)?;
        places.extend(half(last, ends[1], &[])?.into_iter().rev());
        if is_reversed {
            places.reverse();
        }
        Some(Path::new(self.surface().space(), places, length))
    }

    fn path_to_portal(&self, layer: usize, vertex: u32, portal: u32) -> Option<Vec<Place>> {
        self.portals.follow(layer, [vertex, portal], |ends| {
            let [from, to] = ends.map(NodeId::new);
            Some(self.search(|search| search.path(from, to))?.places().into())
        })
    }

    fn search<R>(&self, work: impl FnOnce(&mut Geodesics) -> R) -> R {
        self.searches.with(|| Geodesics::new(self.surface()), work)
    }

    /// The `k` of `objects` that are nearest by [`distance`](Self::distance), nearest first and ties
    /// by id, which is a position in the list or [`PoiSet`](ssad::PoiSet). It asks in order of the
    /// straight line.
    pub fn nearest(
        &self,
        from: impl Into<Place>,
        objects: impl AsRef<[Place]>,
        k: usize,
    ) -> Vec<Neighbour> {
        self.nearest_within(from, objects, k, f64::INFINITY)
    }

    /// The `objects` whose [`distance`](Self::distance) is at most `radius`, nearest first.
    pub fn within(
        &self,
        from: impl Into<Place>,
        objects: impl AsRef<[Place]>,
        radius: f64,
    ) -> Vec<Neighbour> {
        self.nearest_within(from, objects, usize::MAX, radius)
    }

    /// The first `k` of [`within`](Self::within).
    pub fn nearest_within(
        &self,
        from: impl Into<Place>,
        objects: impl AsRef<[Place]>,
        k: usize,
        radius: f64,
    ) -> Vec<Neighbour> {
        let from = from.into();
        let objects = objects.as_ref();
        let space = self.surface().space();
        let bounds = objects.iter().map(|&object| space.lower_bound(from, object));
        nearest_by_lower_bound(bounds, k, radius, |id| self.distance(from, objects[id.index()]))
    }

    /// Moves the oracle to a new survey, as [`UpOracle::update`](crate::UpOracle::update) does. A
    /// [`Marker`](crate::Marker) carries a place over.
    ///
    /// Only the stored paths that the change can touch are redone, so a small one costs a few sweeps.
    /// On steep ground it may run a few more, to keep queries quick. If much has changed, or queries
    /// would still take four times as long as at the build, the oracle is built again, and
    /// [`Update::mended_paths`] is 0.
    ///
    /// # Errors
    /// The mesh is on a different grid.
    pub fn update(&mut self, mesh: &TriangleMesh) -> Result<Update, UpdateError> {
        self.update_with_progress(mesh, |_| ControlFlow::Continue(()))
    }

    /// As [`update`](Self::update), reporting to `callback`, which may cancel it.
    pub fn update_with_progress(
        &mut self,
        mesh: &TriangleMesh,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync,
    ) -> Result<Update, UpdateError> {
        let mut change = self.portals.survey.compare(mesh)?;
        if change.update.has_changes() {
            *self = Self::new(self.portals.after(&mut change, &Reporter::new(callback))?);
        }
        Ok(change.update)
    }

    /// The latest survey.
    pub fn surface(&self) -> &GeodesicSurface {
        &self.portals.survey.surface
    }

    /// See [`UpOracle::changed_area`](crate::UpOracle::changed_area).
    pub fn changed_area(&self) -> impl Iterator<Item = [NodeId; 3]> + '_ {
        self.portals.survey.changed_area()
    }

    /// The ε of the guarantee.
    pub fn epsilon(&self) -> f64 {
        self.portals.epsilon
    }

    /// The memory that the oracle holds beyond its mesh. It also keeps an [`ssad::Geodesics`] for
    /// each thread that is asking at once.
    pub fn size_in_bytes(&self) -> usize {
        self.portals.size_in_bytes()
    }
}

impl Oracle for UpA2aOracle {
    type Source = Place;
    type Target = Place;
    type Path = Path;

    #[inline]
    fn distance(&self, from: Place, to: Place) -> Option<f64> {
        Self::distance(self, from, to)
    }

    fn path(&self, from: Place, to: Place) -> Option<Path> {
        Self::path(self, from, to)
    }
}
