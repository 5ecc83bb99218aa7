//! HGSpan, the hierarchy greedy spanner (section IV-C of the paper).
//!
//! Pairs are taken in bands of doubling length. For each band:
//!
//! 1. Gather the points into groups that are small beside the band's lengths.
//! 2. Search the spanner so far once from each group's centre. A pair is cleared if the way from one
//!    end to its centre, and on to the other end, is within 1+ε.
//! 3. Take the other pairs, shortest first. Search for a path within 1+ε, and add the pair as an
//!    edge if none is found.
//!
//! So each pair is either shown a real path within 1+ε or becomes an edge, and no edge is removed.

mod network;

use graph::PoiId;
use rayon::prelude::*;
use ssad::{AStar, Dijkstra};

pub(crate) use self::network::Network;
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
        for from in ids.clone() {
            for to in ids.clone().skip(from.index() + 1) {
                let distance = distance(from, to);
                if distance.is_nan() || distance < 0.0 {
                    return Err(SpannerError::Distance { from, to, distance });
                }
            }
        }
        // Lengths are ordered by their bits, so a negative zero must lose its sign.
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
        let mut network = Network::new(count);
        let mut search = AStar::new(count);
        let mut edges = Vec::new();
        let mut band =
            Band { epsilon, above: -1.0, top: (longest / count as f64).max(f64::MIN_POSITIVE) };
        while band.above < longest {
            for (distance, a, b) in band.doubtful_pairs(&network, &lower) {
                let limit = (1.0 + epsilon) * distance;
                if !network.joins_within(&mut search, [a, b], limit, |node| lower(node, b)) {
                    network.join(a, b, length(a, b));
                    edges.push((id(a), id(b), length(a, b)));
                }
            }
            band.above = band.top;
            band.top = longest.min(2.0 * band.top);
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

/// Points that are close to one of them in the spanner.
struct Group {
    centre: usize,
    /// Each with its distance from the centre.
    members: Vec<(usize, f64)>,
}

impl Band {
    /// Puts each point in one group, of radius δ times the band's top.
    fn groups(&self, network: &Network) -> Vec<Group> {
        let epsilon = self.epsilon.min(1e6);
        let delta = ((epsilon * epsilon + 36.0 * epsilon + 36.0).sqrt() - (epsilon + 6.0)) / 24.0;
        let mut search = Dijkstra::new(network.len());
        let mut is_grouped = vec![false; network.len()];
        let mut groups = Vec::new();
        for centre in 0..network.len() {
            if is_grouped[centre] {
                continue;
            }
            network.spread(&mut search, centre, delta * self.top);
            let mut members = Vec::new();
            for &node in search.tree().reached() {
                if !is_grouped[node as usize] {
                    is_grouped[node as usize] = true;
                    members.push((node as usize, search.tree().cost(node)));
                }
            }
            groups.push(Group { centre, members });
        }
        groups
    }

    /// The pairs that have no short enough path by way of a centre, shortest first.
    fn doubtful_pairs(
        &self,
        network: &Network,
        lower: &(impl Fn(usize, usize) -> f64 + Sync),
    ) -> Vec<(f64, usize, usize)> {
        let count = network.len();
        let stretch = 1.0 + self.epsilon;
        let from_group = |search: &mut Dijkstra<f64>, group: Group| {
            network.spread(search, group.centre, stretch * self.top);
            let from_centre = search.tree().costs();
            let mut doubtful = Vec::new();
            for (a, to_centre) in group.members {
                for (b, &onward) in from_centre.iter().enumerate().skip(a + 1) {
                    let distance = lower(a, b);
                    let is_due = self.above < distance && distance <= self.top;
                    // The paper leaves out the leg to the centre, and so clears pairs that it must not.
                    if is_due && to_centre + onward > stretch * distance {
                        doubtful.push((distance, a, b));
                    }
                }
            }
            doubtful
        };
        let groups = self.groups(network).into_par_iter();
        let mut pairs: Vec<_> =
            groups.map_init(|| Dijkstra::new(count), from_group).flatten_iter().collect();
        pairs.sort_unstable_by_key(|&(distance, a, b)| (distance.to_bits(), a, b));
        pairs
    }
}
