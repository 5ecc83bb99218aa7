//! UP-Oracle-A2A. The paper joins all pairs of Steiner points, which is quadratic. Here a bounded
//! set of portals gives a path and a lower bound, and the exact search decides where those differ.

mod portals;

use std::ops::ControlFlow;
use std::sync::Arc;

use graph::{Neighbour, NodeId, Path, Place, Point3, Pool, Progress, Reporter, TriangleMesh};
use rc_oracle::parts::{LeaderTable, scan};
use ssad::{GeodesicSurface, Geodesics};

use self::portals::{Portals, layer_count};
use crate::survey::Survey;
use crate::{BuildError, Update, UpdateError};

/// UP-Oracle-A2A: answers between any two places across a mesh's faces, in metres, from the exact
/// geodesic to 1+ε times that.
///
/// Most queries are a look-up, and close pairs get a short exact search. It holds about 900 bytes a
/// vertex at ε = 0.25, and 1,300 at 0.1. It is `Sync` and cheap to clone, and a clone is not
/// affected by updates.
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
    crate::load_if(from, Portals::is_sound, "the stored UP-Oracle-A2A is inconsistent")
}

rc_oracle::builder!(UpA2aOracleBuilder for UpA2aOracle on &TriangleMesh);

impl UpA2aOracleBuilder<'_> {
    /// Builds the oracle on rayon's threads, in the time of about a hundred exact sweeps.
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build(self) -> Result<UpA2aOracle, BuildError> {
        let (settings, layers) = (&self.0, layer_count(self.0.epsilon));
        settings.check()?;
        let searching = 260 + 100 * rayon::current_num_threads();
        let each = LeaderTable::build_bytes_a_row(layers) + 8 * layers + searching;
        settings.afford(each.saturating_mul(settings.space.node_count()))?;
        let survey = Survey::new(&settings.space);
        Ok(UpA2aOracle::new(Portals::build(survey, settings.epsilon, &settings.reporter)?))
    }
}

impl UpA2aOracle {
    fn new(portals: Portals) -> Self {
        Self { portals: Arc::new(portals), searches: Pool::default() }
    }
}

/// The best stored path for a pair: its length, and the vertices that it starts and ends at.
struct Offer {
    length: f64,
    corners: [u32; 2],
    is_certified: bool,
}

impl UpA2aOracle {
    /// The distance between two places of the latest survey, or `None` if no path joins them.
    pub fn distance(&self, from: impl Into<Place>, to: impl Into<Place>) -> Option<f64> {
        let (from, to) = (from.into(), to.into());
        let offer = self.offer([from, to])?;
        let shorter =
            self.overrule(&offer, |search, limit| search.distance_within(from, to, limit));
        shorter.or(offer.length.is_finite().then_some(offer.length))
    }

    /// A path whose length is [`distance`](Self::distance), which may be rounded up by less than a
    /// millionth.
    pub fn path(&self, from: impl Into<Place>, to: impl Into<Place>) -> Option<Path> {
        let (from, to) = (from.into(), to.into());
        let offer = self.offer([from, to])?;
        self.overrule(&offer, |search, limit| search.path_within(from, to, limit)).or_else(|| {
            let [start, end] = offer.corners;
            let meeting = self.portals.table.meeting(start as usize, end as usize);
            let (layer, portal) = meeting.filter(|_| offer.length.is_finite())?;
            let climb = |vertex: u32| {
                self.portals.climb(layer, vertex, portal).or_else(|| {
                    let path = self.search(|s| s.path(NodeId::new(vertex), NodeId::new(portal)));
                    Some(path?.places().into())
                })
            };
            let inner = climb(start)?.into_iter().chain(climb(end)?.into_iter().rev());
            let places = [from].into_iter().chain(inner).chain([to]).collect();
            Some(Path::new(self.surface().space(), places, offer.length))
        })
    }

    /// `None` if the two are known to have no path.
    fn offer(&self, ends: [Place; 2]) -> Option<Offer> {
        let (surface, table) = (self.surface(), &self.portals.table);
        let [from, to] = [surface.locate(ends[0])?, surface.locate(ends[1])?];
        (from.1 == to.1).then_some(())?;
        let corners = |place: Place, position: Point3| {
            let leg = |vertex: u32| (vertex, position.distance(surface.points()[vertex as usize]));
            Some((surface.support(place)?.0.map(leg), if place.node().is_some() { 1 } else { 3 }))
        };
        let ((starts, first_count), (lasts, last_count)) =
            (corners(ends[0], from.0)?, corners(ends[1], to.0)?);
        let pairs = || {
            starts[..first_count]
                .iter()
                .flat_map(|a| lasts[..last_count].iter().map(move |b| (a, b)))
        };

        let mut offer = Offer { length: f64::INFINITY, corners: [0; 2], is_certified: false };
        for (a, b) in pairs() {
            let length = a.1 + table.joined(a.0 as usize, b.0 as usize) + b.1;
            if length < offer.length {
                (offer.length, offer.corners) = (length, [a.0, b.0]);
            }
        }
        let gaps = pairs().map(|(a, b)| table.gap(a.0 as usize, b.0 as usize) - a.1 - b.1);
        let mut bounds = [from.0.distance(to.0)].into_iter().chain(gaps);
        offer.is_certified = bounds.any(|lower| offer.length <= lower * (1.0 + self.epsilon()));
        Some(offer)
    }

    /// What `find` makes of the paths that would beat an uncertified offer by more than 1+ε.
    fn overrule<R>(
        &self,
        offer: &Offer,
        find: impl FnOnce(&mut Geodesics, f64) -> Option<R>,
    ) -> Option<R> {
        let limit = offer.length / (1.0 + self.epsilon());
        (!offer.is_certified).then(|| self.search(|search| find(search, limit))).flatten()
    }

    fn search<R>(&self, work: impl FnOnce(&mut Geodesics) -> R) -> R {
        self.searches.with(|| Geodesics::new(self.surface()), work)
    }

    /// The `k` of `objects` that are nearest by [`distance`](Self::distance), nearest first and ties
    /// by id, which is a position in the list or [`PoiSet`](ssad::PoiSet). It asks in order of the straight line.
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
        let (from, objects, space) = (from.into(), objects.as_ref(), self.surface().space());
        let bounds = objects.iter().map(|&object| space.lower_bound(from, object));
        scan(bounds, (k, radius), usize::MAX, |id| self.distance(from, objects[id.index()]))
            .unwrap_or_default()
    }

    /// Moves the oracle to a new survey, as [`UpOracle::update`](crate::UpOracle::update) does. Any
    /// change costs as much as the build. A [`Marker`](crate::Marker) carries a place over.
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
            *self =
                Self::new(Portals::build(change.survey, self.epsilon(), &Reporter::new(callback))?);
            change.update.sweeps = self.portals.table.layer_count();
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
