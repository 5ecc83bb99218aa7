//! Exact shortest paths across a mesh's faces, by window propagation.
//!
//! A shortest path is straight when the faces that it crosses are laid flat, and bends only at
//! saddle and rim vertices. A [window] is a stretch of an edge that straight rays from one such
//! *pseudo-source* reach. As in VTP (Qin, Han, Yu, Yu and Zhang, 2016), the [queue] holds parts of
//! the mesh rather than windows: all the windows on a side cross its face together, and are then
//! forgotten.
//!
//! 1. Open windows all round each source: see [`fan`].
//! 2. Take the nearest task. If it is a side, take its windows over the face, offer the far corner
//!    a distance, and send what is left of each window on to the other two sides: see [`crossing`].
//! 3. If it is a vertex that paths can bend at, open windows in its shadow.
//! 4. Drop any window whose every ray is beaten by a path through a vertex at its side's end.
//!
//! Only windows that carry no shortest path are dropped, so every shortest path is followed. The
//! result is exact in any order, since a vertex that is improved late simply gets another turn.
//! A path is found afterwards by following its ray back: see [`trace`].

mod bearing;
mod branches;
mod crossing;
mod fan;
mod front;
mod guide;
mod labels;
mod lanes;
mod queue;
mod stretch;
mod surface;
mod sweep;
mod targets;
mod trace;
mod window;

use graph::{Neighbour, Path, Place, PoiId};

use self::front::{Front, Goal, Run};
use self::guide::Guide;
#[doc(hidden)]
pub use self::stretch::{Gate, Leg, Sight, Stretch};
pub use self::surface::GeodesicSurface;
pub use self::sweep::GeodesicSweep;
pub use self::targets::GeodesicTargets;

const GOAL: PoiId = PoiId::new(0);

/// Exact geodesics: shortest paths across the faces of a triangle mesh. Keep one for each thread.
///
/// Places may be vertices, or points of edges or faces. Lengths are in metres, and right to about
/// one part in 10⁹, beside any [distortion](graph::Space::distortion) of a mesh in longitude and latitude.
/// A place that is not on the mesh is unreachable. It holds about 40 bytes a face, and each search
/// takes time for the faces that it visits, one or two microseconds each on terrain.
///
/// ```
/// use graph::{NodeId, Point3, TriangleMesh, Units};
///
/// // A sheet of 3 by 4, folded at a right angle along its diagonal.
/// let corners = [[0.0, 0.0, 0.0], [5.0, 0.0, 0.0], [1.8, 2.4, 0.0], [3.2, 0.0, 2.4]];
/// let mesh = TriangleMesh::new(corners.map(Point3::from), [[0, 1, 2], [1, 0, 3]], Units::METRES)?;
///
/// let path = ssad::Geodesics::new(&mesh).path(NodeId::new(2), NodeId::new(3)).unwrap();
/// assert!((path.length() - 5.0).abs() < 1e-12 && path.points().len() == 3);
/// # Ok::<(), graph::SpaceError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Geodesics {
    surface: GeodesicSurface,
    front: Front,
    /// The one target of a pair, or none.
    own_targets: GeodesicTargets,
    found: Vec<Neighbour>,
}

impl Geodesics {
    /// Sets aside the memory to search a mesh, or a [`GeodesicSurface`] that threads share.
    pub fn new(surface: impl Into<GeodesicSurface>) -> Self {
        let surface = surface.into();
        let front = Front::new(&surface.0);
        Self { surface, front, own_targets: GeodesicTargets::default(), found: Vec::new() }
    }

    /// The surface that is searched.
    pub fn surface(&self) -> &GeodesicSurface {
        &self.surface
    }

    /// The distance between two places, or `None` if no path joins them. The search heads for `to`.
    pub fn distance(&mut self, from: impl Into<Place>, to: impl Into<Place>) -> Option<f64> {
        self.distance_within(from, to, f64::INFINITY)
    }

    /// A shortest path, with a place wherever it crosses an edge or passes a vertex.
    pub fn path(&mut self, from: impl Into<Place>, to: impl Into<Place>) -> Option<Path> {
        self.path_within(from, to, f64::INFINITY)
    }

    /// As [`distance`](Self::distance), giving up on paths longer than `limit` metres.
    pub fn distance_within(
        &mut self,
        from: impl Into<Place>,
        to: impl Into<Place>,
        limit: f64,
    ) -> Option<f64> {
        self.approach(from.into(), to.into(), limit, None)?.target_distance(GOAL)
    }

    /// As [`path`](Self::path), giving up on paths longer than `limit` metres.
    pub fn path_within(
        &mut self,
        from: impl Into<Place>,
        to: impl Into<Place>,
        limit: f64,
    ) -> Option<Path> {
        self.approach(from.into(), to.into(), limit, None)?.target_path(GOAL)
    }

    /// A* by the straight line through space, until the goal is settled within `limit`.
    fn approach<'a>(
        &'a mut self,
        from: Place,
        to: Place,
        limit: f64,
        guide: Option<Guide<'a>>,
    ) -> Option<GeodesicSweep<'a>> {
        let Self { surface: GeodesicSurface(surface), front, own_targets: targets, .. } = self;
        targets.fill(surface, [to]);
        let goal = Some(Goal { point: surface.position(targets.spots[0]?), limit, guide });
        if guide.is_some() {
            front.rests.reset(surface.welded.len());
        }
        let mut sweep = GeodesicSweep(Run { front, surface, targets, goal, fence: None });
        sweep.0.start([from]);
        let best = |sweep: &GeodesicSweep<'_>| sweep.0.front.targets.distances[GOAL.index()];
        if sweep.may_reach(GOAL) {
            while sweep.radius() < best(&sweep) && sweep.radius() <= limit {
                sweep.0.advance();
            }
        }
        (best(&sweep) <= limit).then_some(sweep)
    }

    /// Starts a search from one place to the vertices. It goes only as far as it is told to.
    pub fn sweep(&mut self, from: impl Into<Place>) -> GeodesicSweep<'_> {
        self.sweep_from_all([from], None)
    }

    /// Starts a search from several places at once, to the vertices and to any `targets`. Each
    /// distance is to the nearest source.
    pub fn sweep_from_all<'a>(
        &'a mut self,
        sources: impl IntoIterator<Item = impl Into<Place>>,
        targets: Option<&'a GeodesicTargets>,
    ) -> GeodesicSweep<'a> {
        let Self { surface: GeodesicSurface(surface), front, own_targets, .. } = self;
        own_targets.fill(surface, []);
        let targets = targets.filter(|targets| targets.fits(surface)).unwrap_or(own_targets);
        let mut run = Run { front, surface, targets, goal: None, fence: None };
        run.start(sources.into_iter().map(Into::into));
        GeodesicSweep(run)
    }

    /// The `k` targets nearest to `from`, nearest first and ties by id; fewer if fewer can be
    /// reached.
    pub fn nearest(
        &mut self,
        from: impl Into<Place>,
        targets: &GeodesicTargets,
        k: usize,
    ) -> &[Neighbour] {
        self.nearest_within(from, targets, k, f64::INFINITY)
    }

    /// Every target at most `radius` metres from `from`, nearest first.
    pub fn within(
        &mut self,
        from: impl Into<Place>,
        targets: &GeodesicTargets,
        radius: f64,
    ) -> &[Neighbour] {
        self.nearest_within(from, targets, usize::MAX, radius)
    }

    /// The `k` nearest of the targets that are at most `radius` metres away.
    pub fn nearest_within(
        &mut self,
        from: impl Into<Place>,
        targets: &GeodesicTargets,
        k: usize,
        mut radius: f64,
    ) -> &[Neighbour] {
        let Self { surface: GeodesicSurface(surface), front, found, .. } = self;
        if !targets.fits(surface) {
            return &[];
        }
        let k = k.min(targets.spots.len());
        let mut run = Run { front, surface, targets, goal: None, fence: None };
        run.start([from.into()]);
        let mut list = |front: &Front, radius: f64| {
            let distance = |id: u32| front.targets.distances[id as usize];
            let near = front.targets.reached.iter().filter(|&&id| distance(id) <= radius);
            found.clear();
            found.extend(near.map(|&id| Neighbour::new(PoiId::new(id), distance(id))));
            found.sort_unstable_by(Neighbour::by_distance);
            found.truncate(k);
            found.last().filter(|_| found.len() == k).map_or(radius, |last| last.distance)
        };
        while k > 0 && run.front.queue.least() <= radius.min(f64::MAX) && !radius.is_nan() {
            if run.front.targets.reached.len() >= k && std::mem::take(&mut run.front.has_news) {
                radius = list(run.front, radius);
            }
            run.advance();
        }
        list(run.front, radius);
        found
    }

    /// The windows that all its searches have taken across a face: a measure of their time that is
    /// the same on every run.
    pub fn work(&self) -> u64 {
        self.front.work
    }
}
