//! HGSpan: the hierarchy greedy spanner.

mod network;

use graph::PoiId;
use rayon::prelude::*;

pub(crate) use self::network::{Explorer, Network};
use crate::SpannerError;

/// A sparse graph on the points of any metric, in which every two are joined by a path of at most
/// 1+ε times their distance.
///
/// As in the paper's HGSpan, pairs are taken in bands of doubling length, and one search from the
/// centre of each small group clears most pairs of a band at once. The paper leaves out the legs to
/// the centres, and so can break the bound; here they count. A pair that is not cleared gets a
/// search of its own, so the edges are exactly those of the greedy spanner.
///
/// ```
/// let stops: [f64; 4] = [0.0, 1.0, 3.0, 7.0];
/// let spanner = up_oracle::Spanner::new(4, 0.1, |a, b| (stops[a.index()] - stops[b.index()]).abs())?;
/// assert_eq!(spanner.edges().len(), 3);
/// # Ok::<(), up_oracle::SpannerError>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Spanner {
    edges: Vec<(PoiId, PoiId, f64)>,
}

impl Spanner {
    /// The spanner of `count` points. `distance` is asked with the lower id first, about log₂
    /// `count` times a pair, and is infinite where there is no way. The bound holds even if it
    /// breaks the triangle inequality.
    ///
    /// # Errors
    /// Names a distance that is negative or NaN, or says that ε is.
    pub fn new(
        count: usize,
        epsilon: f64,
        distance: impl Fn(PoiId, PoiId) -> f64 + Sync,
    ) -> Result<Self, SpannerError> {
        if !certified::is_valid_epsilon(epsilon) {
            return Err(SpannerError::Epsilon(epsilon));
        }
        let ids = (0..u32::try_from(count).map_err(|_| SpannerError::TooMany)?).map(PoiId::new);
        for (from, to) in
            ids.clone().flat_map(|a| ids.clone().skip(a.index() + 1).map(move |b| (a, b)))
        {
            let distance = distance(from, to);
            if distance.is_nan() || distance < 0.0 {
                return Err(SpannerError::Distance { from, to, distance });
            }
        }
        let distance = |a: usize, b: usize| distance(id(a), id(b)).abs();
        Ok(Self::from_bounds(count, epsilon, distance, distance))
    }

    /// For distances that are known only to be at least `lower`, and edges that are `length` long.
    pub(crate) fn from_bounds(
        count: usize,
        epsilon: f64,
        lower: impl Fn(usize, usize) -> f64 + Sync,
        length: impl Fn(usize, usize) -> f64,
    ) -> Self {
        let lower = |a: usize, b: usize| if a == b { 0.0 } else { lower(a.min(b), a.max(b)) };
        let all = (0..count).flat_map(|a| (0..a).map(move |b| lower(a, b)));
        let longest = all.filter(|distance| distance.is_finite()).fold(0.0, f64::max);
        let (mut network, mut explorer) = (Network::new(count), Explorer::new(count));
        let mut edges = Vec::new();
        let mut band =
            Band { epsilon, above: -1.0, top: (longest / count as f64).max(f64::MIN_POSITIVE) };
        while band.above < longest {
            for (distance, a, b) in band.doubtful_pairs(&network, &mut explorer, &lower) {
                let limit = (1.0 + epsilon) * distance;
                if !explorer.search(&network, a, Some(b), limit, |node| lower(node, b)) {
                    network.join(a, b, length(a, b));
                    edges.push((id(a), id(b), length(a, b)));
                }
            }
            (band.above, band.top) = (band.top, longest.min(2.0 * band.top));
        }
        Self { edges }
    }

    /// Each edge's ends, the lower id first, and its length.
    pub fn edges(&self) -> &[(PoiId, PoiId, f64)] {
        &self.edges
    }
}

fn id(index: usize) -> PoiId {
    PoiId::new(index as u32)
}

/// The pairs whose distances are in one range.
struct Band {
    epsilon: f64,
    above: f64,
    top: f64,
}

/// A centre, and each member with its distance from it.
type Group = (usize, Vec<(usize, f64)>);

impl Band {
    fn groups(&self, network: &Network, explorer: &mut Explorer) -> Vec<Group> {
        let epsilon = self.epsilon.min(1e6);
        let delta = ((epsilon * epsilon + 36.0 * epsilon + 36.0).sqrt() - (epsilon + 6.0)) / 24.0;
        let mut is_grouped = vec![false; explorer.distances.len()];
        let group = |centre: usize| {
            (!is_grouped[centre]).then(|| explorer.spread(network, centre, delta * self.top))?;
            let near = explorer.reached.iter().map(|&node| node as usize);
            let free = near.filter(|&node| !std::mem::replace(&mut is_grouped[node], true));
            Some((centre, free.map(|node| (node, explorer.distances[node])).collect()))
        };
        (0..network.len()).filter_map(group).collect()
    }

    /// The pairs that have no short enough path by way of a centre, shortest first.
    fn doubtful_pairs(
        &self,
        network: &Network,
        explorer: &mut Explorer,
        lower: &(impl Fn(usize, usize) -> f64 + Sync),
    ) -> Vec<(f64, usize, usize)> {
        let (count, stretch) = (network.len(), 1.0 + self.epsilon);
        let from_group = |explorer: &mut Explorer, (centre, members): Group| {
            explorer.spread(network, centre, stretch * self.top);
            let pairs =
                members.into_iter().flat_map(|(a, leg)| (a + 1..count).map(move |b| (a, leg, b)));
            let doubtful = pairs.filter_map(|(a, leg, b)| {
                let distance = lower(a, b);
                let is_due = self.above < distance && distance <= self.top;
                (is_due && leg + explorer.distances[b] > stretch * distance)
                    .then_some((distance, a, b))
            });
            doubtful.collect::<Vec<_>>()
        };
        let groups = self.groups(network, explorer).into_par_iter();
        let mut pairs: Vec<_> =
            groups.map_init(|| Explorer::new(count), from_group).flatten_iter().collect();
        pairs.sort_unstable_by_key(|&(distance, a, b)| (distance.to_bits(), a, b));
        pairs
    }
}
