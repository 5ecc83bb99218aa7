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

use crate::proximity::Query;
use crate::{Certificate, sample_pairs};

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

    /// The certificate of any two places. `None` if either is not in the space.
    #[inline]
    fn certify<Witness>(
        &self,
        [from, to]: [Place; 2],
        certificate: impl FnOnce() -> Certificate<Witness>,
    ) -> Option<Certificate<Witness>> {
        if !(self.space.contains(from) && self.space.contains(to)) {
            return None;
        }
        // Such a path passes no node, so bounds between nodes say nothing of it. The search is instant.
        if from == to || self.space.within_face(from, to).is_some() {
            return Some(Certificate::at_least(0.0));
        }
        Some(certificate())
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

    /// The bounds the other way round, from `target`, which is at `from`. An index that knows none
    /// leaves such queries to the search.
    fn certificate_from(
        &self,
        _target: Self::Target,
        from: Place,
        to: Place,
    ) -> Certificate<Self::Witness> {
        Certificate::at_least(self.fallback().space.lower_bound(from, to))
    }

    /// Adds the places of a stored path, with or without its ends. `None` if the index is corrupt.
    fn trace(&self, witness: Self::Witness, places: &mut Vec<Place>) -> Option<()>;

    /// Decides what a certificate leaves open: the exact distance between two places of the space, if
    /// it is at most `limit`. An index that can guide `search` does so here.
    fn search_within(
        &self,
        search: &mut Search,
        [from, to]: [Place; 2],
        limit: f64,
    ) -> Option<f64> {
        search.distance_within(from, to, limit)
    }

    /// The distance. `None` if no path joins the two, or either is unknown.
    #[inline]
    fn distance(&self, from: Place, target: Self::Target) -> Option<f64> {
        let to = self.locate(target)?;
        distance(self, [from, to], || self.certificate(from, to, target))
    }

    /// The path that [`distance`](Self::distance) measures.
    fn path(&self, from: Place, target: Self::Target) -> Option<Path> {
        let to = self.locate(target)?;
        path(self, [from, to], || self.certificate(from, to, target))
    }

    /// The distance from a target to a place. On an undirected space it is
    /// [`distance`](Self::distance) to the last bit.
    #[inline]
    fn distance_from(&self, target: Self::Target, to: Place) -> Option<f64> {
        if self.fallback().space.is_undirected() {
            return self.distance(to, target);
        }
        let from = self.locate(target)?;
        distance(self, [from, to], || self.certificate_from(target, from, to))
    }

    /// The path that [`distance_from`](Self::distance_from) measures.
    fn path_from(&self, target: Self::Target, to: Place) -> Option<Path> {
        if self.fallback().space.is_undirected() {
            return self.path(to, target).map(Path::reversed);
        }
        let from = self.locate(target)?;
        path(self, [from, to], || self.certificate_from(target, from, to))
    }

    /// The share of `count` random queries whose certificate does not hold. `target` is given each
    /// query's number and a random place, and says what it ends at.
    fn search_share(&self, count: usize, target: impl Fn(usize, Place) -> Self::Target) -> f64 {
        let fallback = self.fallback();
        let needs_search = |&(number, [from, other]): &(usize, [Place; 2])| {
            let target = target(number, other);
            let to = self.locate(target).filter(|&to| to != from);
            let certify = |to| fallback.certify([from, to], || self.certificate(from, to, target));
            to.and_then(certify).is_some_and(|certificate| !certificate.holds(fallback.epsilon))
        };
        let queries = sample_pairs(&fallback.space, count, 0).into_iter().enumerate();
        queries.filter(needs_search).count() as f64 / count.max(1) as f64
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

/// The steps at the top of this module.
#[inline]
fn distance<Index: CertifiedIndex + ?Sized>(
    index: &Index,
    ends: [Place; 2],
    certificate: impl FnOnce() -> Certificate<Index::Witness>,
) -> Option<f64> {
    let fallback = index.fallback();
    let certificate = fallback.certify(ends, certificate)?;
    let Some(limit) = certificate.search_limit(fallback.epsilon) else {
        return certificate.upper();
    };
    let shorter = fallback.with_search(|search| index.search_within(search, ends, limit));
    shorter.or(certificate.upper())
}

/// The same steps, for the path.
fn path<Index: CertifiedIndex + ?Sized>(
    index: &Index,
    [from, to]: [Place; 2],
    certificate: impl FnOnce() -> Certificate<Index::Witness>,
) -> Option<Path> {
    let fallback = index.fallback();
    let certificate = fallback.certify([from, to], certificate)?;
    let shorter = certificate.search_limit(fallback.epsilon).and_then(|limit| {
        fallback.with_search(|search| {
            index.search_within(search, [from, to], limit)?;
            search.last_path(to)
        })
    });
    if shorter.is_some() {
        return shorter;
    }
    let length = certificate.upper()?;
    let mut places = vec![from];
    index.trace(certificate.into_witness()?, &mut places)?;
    places.push(to);
    Some(Path::new(&fallback.space, places, length))
}
