//! How an any-point oracle on the point graph answers.
//!
//! 1. Refuse ends that are not in the space.
//! 2. Ask the index for a [`Certificate`].
//! 3. If it does not hold, search toward the target, no further than its limit.
//! 4. Answer with what the search found, or else with the certificate's witness.
//!
//! The guarantee rests only on the two bounds being true: see [`crate::certificate`].

use graph::{Neighbour, Path, Place, PoiId, Pool, Space};
use ssad::{PoiSet, Search};

use crate::Certificate;
use crate::proximity::Query;

/// The exact searches that decide what a [`Certificate`] leaves open, and the ε that they enforce.
///
/// It keeps an [`ssad::Search`] for each thread that is searching at once. A clone has its own.
#[derive(Clone, Debug)]
pub struct FallbackSearch {
    space: Space,
    epsilon: f64,
    searches: Pool<Search>,
}

impl FallbackSearch {
    /// For answers on `space` within `1 + epsilon`, which should be
    /// [valid](crate::is_valid_epsilon). It takes no memory until the first search.
    pub fn new(space: impl Into<Space>, epsilon: f64) -> Self {
        Self { space: space.into(), epsilon, searches: Pool::default() }
    }

    /// The space that is searched.
    #[inline]
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// The ε of the guarantee.
    #[inline]
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// Lends an idle search to `work`.
    pub fn with_search<R>(&self, work: impl FnOnce(&mut Search) -> R) -> R {
        self.searches.with(|| Search::new(&self.space), work)
    }
}

/// An index that bounds the distance from any place to a target. In return it gets queries whose
/// answers are from the shortest on the point graph to 1+ε times that.
///
/// A query is a look-up where the bounds are within 1+ε, and otherwise a search. That happens to
/// close pairs, and also to far ones on hard ground such as a maze, where it costs much more.
pub trait CertifiedIndex {
    /// What a query ends at: a [`Place`], or a [`PoiId`].
    type Target: Copy;
    /// Names one stored path.
    type Witness;
    /// What a query for a close pair costs, in nodes that a search would settle in that time.
    /// [`nearest_within`](Self::nearest_within) chooses its method by this.
    const QUERY_COST: usize;

    /// The space, ε and searches.
    fn fallback(&self) -> &FallbackSearch;

    /// Where a target is, or `None` if it is unknown.
    fn locate(&self, target: Self::Target) -> Option<Place>;

    /// The bounds from `from` to `target`, which is at `to`. The two places are in the space, and
    /// are neither equal nor inside one face.
    fn certificate(
        &self,
        from: Place,
        to: Place,
        target: Self::Target,
    ) -> Certificate<Self::Witness>;

    /// Adds the places of a stored path, with or without its ends. `None` if the index is corrupt.
    fn trace(&self, witness: Self::Witness, places: &mut Vec<Place>) -> Option<()>;

    /// The distance in metres. `None` if no path joins the two, or either is unknown.
    #[inline]
    fn distance(&self, from: Place, target: Self::Target) -> Option<f64> {
        let fallback = self.fallback();
        let to = self.locate(target)?;
        let certificate = certify(self, from, to, target)?;
        let Some(limit) = certificate.search_limit(fallback.epsilon) else {
            return certificate.upper();
        };
        let shorter = fallback.with_search(|search| search.distance_within(from, to, limit));
        shorter.or(certificate.upper())
    }

    /// The path that [`distance`](Self::distance) measures.
    fn path(&self, from: Place, target: Self::Target) -> Option<Path> {
        let fallback = self.fallback();
        let to = self.locate(target)?;
        let certificate = certify(self, from, to, target)?;
        if let Some(limit) = certificate.search_limit(fallback.epsilon)
            && let Some(path) = fallback.with_search(|search| search.path_within(from, to, limit))
        {
            return Some(path);
        }
        let length = certificate.upper()?;
        let mut places = vec![from];
        self.trace(certificate.into_witness()?, &mut places)?;
        places.push(to);
        Some(Path::new(&fallback.space, places, length))
    }

    /// The `k` nearest of `pois` within `radius`, nearest first and ties by id. `target` turns a POI
    /// into this index's name for it.
    ///
    /// Each rank's distance is within 1+ε of that rank's true one. One plain search answers where
    /// that is quicker, so a distance here may be below [`distance`](Self::distance).
    fn nearest_within(
        &self,
        from: Place,
        pois: &PoiSet,
        k: usize,
        radius: f64,
        target: impl Fn(PoiId) -> Self::Target,
    ) -> Vec<Neighbour> {
        let fallback = self.fallback();
        let by_search = |most_nodes| {
            fallback.with_search(|search| {
                search.nearest_within_budget(from, pois, k, radius, most_nodes).map(Vec::from)
            })
        };
        let distance = |id| self.distance(from, target(id));
        let query = Query { space: &fallback.space, from, pois, k, radius };
        query.answer(Self::QUERY_COST, distance, by_search)
    }
}

/// The certificate of any two places. `None` if either is not in the space.
#[inline]
fn certify<Index: CertifiedIndex + ?Sized>(
    index: &Index,
    from: Place,
    to: Place,
    target: Index::Target,
) -> Option<Certificate<Index::Witness>> {
    let space = &index.fallback().space;
    if !(space.contains(from) && space.contains(to)) {
        return None;
    }
    // Such a path passes no node, so bounds between nodes say nothing of it. The search is instant.
    if from == to || space.within_face(from, to).is_some() {
        return Some(Certificate::at_least(0.0));
    }
    Some(index.certificate(from, to, target))
}
