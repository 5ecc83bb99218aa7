//! How every any-point oracle keeps its guarantee: the index offers a stored path and a lower
//! bound, and if they are not within 1+ε of each other, a search decides.

use graph::{Neighbour, Path, Place, PoiId, Pool, Space};
use ssad::{PoiSet, Search};

use crate::proximity;

/// What an index knows about one pair.
#[derive(Clone, Copy, Debug)]
pub struct Estimate<Way> {
    /// No path is shorter. Infinite if there is known to be none.
    pub(crate) lower: f64,
    /// The length of `way`, or infinity.
    pub(crate) upper: f64,
    pub(crate) way: Option<Way>,
}

impl<Way> Estimate<Way> {
    pub(crate) fn at_least(lower: f64) -> Self {
        Self { lower, upper: f64::INFINITY, way: None }
    }

    #[inline]
    pub(crate) fn raise(&mut self, lower: f64) {
        if lower > self.lower {
            self.lower = lower;
        }
    }

    #[inline]
    pub(crate) fn offer(&mut self, length: f64, way: Way) {
        if length < self.upper {
            (self.upper, self.way) = (length, Some(way));
        }
    }

    /// Whether the answer is settled, as it also is when both bounds are infinite.
    #[inline]
    pub(crate) fn is_certified(&self, epsilon: f64) -> bool {
        self.upper <= self.lower * (1.0 + epsilon)
    }
}

/// The guarantee, and the searches that enforce it.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Referee {
    pub space: Space,
    pub epsilon: f64,
    searches: Pool<Search>,
}

impl Referee {
    pub(crate) fn new(space: &Space, epsilon: f64) -> Self {
        Self { space: space.clone(), epsilon, searches: Pool::default() }
    }

    pub(crate) fn search<R>(&self, work: impl FnOnce(&mut Search) -> R) -> R {
        self.searches.with(|| Search::new(&self.space), work)
    }

    /// If `estimate` is not certified, what `find` makes of the paths that would beat it by more
    /// than 1+ε. So `None` means that the estimate stands.
    #[inline]
    fn overrule<Way, R>(
        &self,
        estimate: &Estimate<Way>,
        find: impl FnOnce(&mut Search, f64) -> Option<R>,
    ) -> Option<R> {
        if estimate.is_certified(self.epsilon) {
            return None;
        }
        self.search(|search| find(search, estimate.upper / (1.0 + self.epsilon)))
    }
}

/// An index of paths from any place to a `Goal`: a place, or a POI.
#[doc(hidden)]
pub trait Estimator<Goal: Copy> {
    /// Names one stored path.
    type Way;
    /// What a query for a close pair costs, in nodes that a search would settle in that time.
    const QUERY_COST: usize;

    fn referee(&self) -> &Referee;
    fn locate(&self, goal: Goal) -> Option<Place>;
    /// Both ends are in the space, and not inside one face.
    fn estimate(&self, from: Place, to: Place, goal: Goal) -> Estimate<Self::Way>;
    /// Adds the places of a stored path. `None` only if the index is corrupt.
    fn trace(&self, way: Self::Way, places: &mut Vec<Place>) -> Option<()>;

    #[inline]
    fn assess(&self, from: Place, goal: Goal) -> Option<(Place, Estimate<Self::Way>)> {
        let (space, to) = (&self.referee().space, self.locate(goal)?);
        if !(space.contains(from) && space.contains(to)) {
            return None;
        }
        let is_direct = from == to || space.within_face(from, to).is_some();
        Some((to, if is_direct { Estimate::at_least(0.0) } else { self.estimate(from, to, goal) }))
    }

    #[inline]
    fn distance(&self, from: Place, goal: Goal) -> Option<f64> {
        let (to, estimate) = self.assess(from, goal)?;
        let find = |search: &mut Search, limit| search.distance_within(from, to, limit);
        self.referee().overrule(&estimate, find).or(estimate.way.map(|_| estimate.upper))
    }

    fn path(&self, from: Place, goal: Goal) -> Option<Path> {
        let (to, estimate) = self.assess(from, goal)?;
        let find = |search: &mut Search, limit| search.path_within(from, to, limit);
        self.referee().overrule(&estimate, find).or_else(|| {
            let mut places = vec![from];
            self.trace(estimate.way?, &mut places)?;
            places.push(to);
            Some(Path::new(&self.referee().space, places, estimate.upper))
        })
    }

    /// The `k` nearest of `pois` within `radius`.
    fn nearest(
        &self,
        from: Place,
        pois: &PoiSet,
        (k, radius): (usize, f64),
        goal: impl Fn(PoiId) -> Goal,
    ) -> Vec<Neighbour> {
        let query = proximity::Query { referee: self.referee(), from, pois, k, radius };
        query.answer(Self::QUERY_COST, |id| self.distance(from, goal(id)))
    }
}
