//! A [`RoadMap`] as the routers that are built on it see it: a plain directed graph of junctions.
//!
//! - A *chain* is the road from one junction to the next, and a [`Link`] is a chain taken one way.
//! - The graph's vertices are *states*. A junction has one, and where turns are restricted one more
//!   for each thing that a route must remember there. So any path in the graph may be driven.
//! - A place is a [`Spot`] at a junction or along a chain. A trip leaves it by one of its
//!   [exits](JunctionGraph::exits), and reaches it by one of its [entries](JunctionGraph::entries).
//!   Two spots on one chain may also be joined [directly](JunctionGraph::direct).
//!
//! Weights are whole *ticks*. No shortest path between two states has 2⁶¹ of them.

use smallvec::SmallVec;

pub use super::adjacency::Adjacency;
use super::chains::{Chain, Chains, Home};
pub use super::ids::{ChainId, Link, StateId};
pub use super::path::Leg;
use super::weights::Weights;
use super::{RoadMap, RoadPoint};
use crate::NodeId;

/// A [`RoadPoint`] that has been found in a map. It serves that map, and any with other weights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot(pub(super) Site);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Site {
    /// Its first state.
    Junction(StateId),
    Along(ChainId, Mark),
}

/// A point of a chain, past its tail.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mark {
    pub segment: u32,
    /// Above 0. At a shape point it is 1.
    pub fraction: f64,
    /// The share of the segment's weight that lies before it.
    share: f64,
    /// The side on which it can be left and reached even if its segment is closed.
    stub: Option<Side>,
}

/// One side of a mark.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Side {
    Tail,
    Head,
}

impl Mark {
    #[inline(always)]
    fn at_end_of(segment: u32) -> Self {
        Self { segment, fraction: 1.0, share: 1.0, stub: None }
    }

    /// The first segment that goes on past it.
    #[inline(always)]
    pub(super) fn next_segment(self) -> u32 {
        self.segment + u32::from(self.fraction == 1.0)
    }
}

impl Spot {
    /// Its chain, unless it is at a junction.
    #[inline(always)]
    pub fn chain(self) -> Option<ChainId> {
        if let Site::Along(chain, _) = self.0 { Some(chain) } else { None }
    }
}

/// A way between a [`Spot`] and a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gate {
    /// The state.
    pub state: StateId,
    /// The weight between the two.
    pub ticks: u64,
    /// The link of which it takes a part. `None` if the spot is at the state's own junction.
    pub link: Option<Link>,
}

/// The few gates of a spot. Their states are at one junction, or at the two ends of one chain.
#[derive(Clone, Debug, Default)]
pub struct Gates(SmallVec<[Gate; 6]>);

impl std::ops::Deref for Gates {
    type Target = [Gate];

    #[inline(always)]
    fn deref(&self) -> &[Gate] {
        &self.0
    }
}

/// An arc of a [`JunctionGraph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StateArc {
    /// Where it starts.
    pub from: StateId,
    /// Where it ends.
    pub to: StateId,
    /// The road that it follows.
    pub link: Link,
    /// That road's weight.
    pub ticks: u64,
}

/// The junctions of a map, from [`RoadMap::junctions`].
///
/// # Panics
/// Its methods may, if they are given the spots, states or links of another map.
#[derive(Clone, Copy, Debug)]
pub struct JunctionGraph<'a>(pub(super) &'a RoadMap);

impl<'a> JunctionGraph<'a> {
    #[inline(always)]
    fn chains(self) -> &'a Chains {
        &self.0.shape.chains
    }

    #[inline(always)]
    fn weights(self) -> &'a Weights {
        &self.0.weights
    }

    /// The number of states.
    #[inline]
    pub fn state_count(self) -> usize {
        self.chains().state_count()
    }

    /// The number of chains.
    pub fn chain_count(self) -> usize {
        self.chains().chain_count()
    }

    /// Whether every distance is the same both ways, and every link has its reverse.
    #[inline]
    pub fn is_symmetric(self) -> bool {
        self.weights().is_symmetric
    }

    /// Whether any junction has several states.
    #[inline]
    pub fn has_restrictions(self) -> bool {
        self.chains().has_restrictions()
    }

    /// The states of the junction whose first state is `first`. They are numbered in a row, and the
    /// next junction's follow.
    pub fn states_of(self, first: StateId) -> impl ExactSizeIterator<Item = StateId> + use<> {
        self.chains().states_from(first).map(StateId::new)
    }

    /// The first states of the junctions at the ends of each chain, whatever its weights.
    pub fn edges(self) -> impl Iterator<Item = [StateId; 2]> + 'a {
        self.chains().iter().map(|chain| [chain.tail, chain.head])
    }

    /// Every arc that is open all along.
    pub fn arcs(self) -> impl Iterator<Item = StateArc> + 'a {
        self.chains().iter().flat_map(move |chain| {
            let open = chain
                .links()
                .filter_map(move |link| Some((link, self.between(&chain, link, None, None)?)));
            open.flat_map(move |(link, ticks)| {
                let passages = self.chains().passages(&chain, link);
                passages.map(move |[from, to]| StateArc { from, to, link, ticks })
            })
        })
    }

    /// Those [arcs](Self::arcs) by state. The first call lists them, in 16 bytes each, or 32 unless
    /// the graph [is symmetric](Self::is_symmetric).
    pub fn adjacency(self) -> &'a Adjacency {
        self.0.adjacency.get_or_init(|| Adjacency::new(self))
    }

    /// The links of which any part is closed. One may be listed several times.
    pub fn closed_links(self) -> impl Iterator<Item = Link> + 'a {
        [false, true].into_iter().flat_map(move |is_backward| {
            let chains = self.chains().holding(self.weights().closed(is_backward));
            chains.filter_map(move |chain| chain.links().nth(usize::from(is_backward)))
        })
    }

    /// No gate, and no direct way, has more ticks.
    pub fn longest_link(self) -> u64 {
        let longer = |chain: Chain| {
            let whole = |way| self.weights().ticks_before(&chain, chain.segments().end, way);
            whole(false).max(whole(true))
        };
        self.chains().iter().map(longer).max().unwrap_or(0)
    }

    /// The decimal places of a tick: with 2, it is a hundredth of the arcs' unit.
    #[inline]
    pub fn decimals(self) -> i32 {
        self.weights().tick.decimals()
    }

    /// A sum of ticks, in the arcs' unit.
    #[inline]
    pub fn length(self, ticks: u64) -> f64 {
        self.weights().tick.length(ticks)
    }

    /// Whether each node is the state of the same number, and so its own only exit and entry. That
    /// is so in a map that has no rules and few shape points, which are then kept as junctions.
    #[inline(always)]
    pub fn are_states_nodes(self) -> bool {
        self.chains().are_all_junctions()
    }

    /// Finds a place, unless the map has no such node or arc.
    #[inline]
    pub fn locate(self, point: RoadPoint) -> Option<Spot> {
        self.locate_priced(point, point.fraction)
    }

    /// As [`locate`](Self::locate), where weight is not spread evenly along the arc: `share` of it
    /// lies between the place and the first of its [ends](RoadPoint::ends).
    #[inline]
    pub fn locate_priced(self, point: RoadPoint, share: f64) -> Option<Spot> {
        if let Some(node) = point.node() {
            return Some(Spot(match self.chains().home(node.get())? {
                Home::Junction(state) => Site::Junction(state),
                Home::ShapePoint(chain, segment) => Site::Along(chain, Mark::at_end_of(segment)),
            }));
        }
        let step = self.chains().step(point.from, point.to)?;
        let turned = |part: f64| if step.link.is_backward() { 1.0 - part } else { part };
        // A fraction too small to subtract from 1 must still be short of the segment's end.
        let fraction = turned(point.fraction).clamp(f64::MIN_POSITIVE, 1.0_f64.next_down());
        let mark = Mark { segment: step.segment, fraction, share: turned(share), stub: None };
        (!fraction.is_nan()).then_some(Spot(Site::Along(step.link.chain(), mark)))
    }

    /// As [`locate`](Self::locate), on an arc that is closed only beyond the place. The *stub* between
    /// the place and `open`, which is one of its [ends](RoadPoint::ends), counts as open and weighs
    /// nothing.
    pub fn locate_on_stub(self, point: RoadPoint, open: NodeId) -> Option<Spot> {
        let spot = self.locate(point)?;
        let (Site::Along(chain, mark), None) = (spot.0, point.node()) else { return Some(spot) };
        let before = self.chains().node_before(&self.chains().get(chain), mark.segment);
        let (side, share) =
            if before == open.get() { (Side::Tail, 0.0) } else { (Side::Head, 1.0) };
        Some(Spot(Site::Along(chain, Mark { share, stub: Some(side), ..mark })))
    }

    /// The place that a spot is at.
    pub fn point(self, spot: Spot) -> RoadPoint {
        match spot.0 {
            Site::Junction(state) => NodeId::new(self.chains().node_of(state)).into(),
            Site::Along(chain, mark) => {
                let ends = self.chains().ends_of(&self.chains().get(chain), mark.segment, false);
                RoadPoint::between(NodeId::new(ends[0]), NodeId::new(ends[1]), mark.fraction)
            }
        }
    }

    /// The states at which a trip from `spot` can join the graph.
    #[inline]
    pub fn exits(self, spot: Spot) -> Gates {
        let mut gates = Gates::default();
        match spot.0 {
            Site::Junction(state) => gates.0.push(Gate { state, ticks: 0, link: None }),
            Site::Along(chain, mark) => {
                let chain = self.chains().get(chain);
                for link in chain.links() {
                    if let Some(ticks) = self.between(&chain, link, Some(mark), None)
                        && let Some([_, state]) = self.chains().passages(&chain, link).next()
                    {
                        gates.0.push(Gate { state, ticks, link: Some(link) });
                    }
                }
            }
        }
        gates
    }

    /// The states at which a trip to `spot` can leave the graph.
    #[inline]
    pub fn entries(self, spot: Spot) -> Gates {
        let mut gates = Gates::default();
        match spot.0 {
            Site::Junction(first) => {
                for state in self.states_of(first) {
                    gates.0.push(Gate { state, ticks: 0, link: None });
                }
            }
            Site::Along(chain, mark) => {
                let chain = self.chains().get(chain);
                for link in chain.links() {
                    let Some(ticks) = self.between(&chain, link, None, Some(mark)) else {
                        continue;
                    };
                    for [state, _] in self.chains().passages(&chain, link) {
                        gates.0.push(Gate { state, ticks, link: Some(link) });
                    }
                }
            }
        }
        gates
    }

    /// The link and the ticks from one spot to another on its chain, without passing a junction.
    #[inline]
    pub fn direct(self, from: Spot, to: Spot) -> Option<(Link, u64)> {
        let (Site::Along(chain, start), Site::Along(other, end)) = (from.0, to.0) else {
            return None;
        };
        if chain != other {
            return None;
        }
        let forward = Link::forward(chain);
        let chain = self.chains().get(chain);
        let link =
            match (start.segment, start.fraction).partial_cmp(&(end.segment, end.fraction))? {
                std::cmp::Ordering::Equal => return Some((forward, 0)),
                std::cmp::Ordering::Less => forward,
                std::cmp::Ordering::Greater => chain.is_two_way.then_some(forward.reversed())?,
            };
        Some((link, self.between(&chain, link, Some(start), Some(end))?))
    }

    /// The ticks along a link from one mark to a later one, unless some of that is closed. Without a
    /// mark, it is from the link's start or to its end.
    #[inline(always)]
    fn between(
        self,
        chain: &Chain,
        link: Link,
        from: Option<Mark>,
        to: Option<Mark>,
    ) -> Option<u64> {
        let is_backward = link.is_backward();
        let [low, high] = if is_backward { [to, from] } else { [from, to] };
        let high = high.unwrap_or(Mark::at_end_of(chain.segments().end - 1));
        let past = |low: Mark| low.next_segment() + u32::from(low.stub == Some(Side::Head));
        let first = low.map_or(chain.segments().start, past);
        let end = high.segment + u32::from(high.stub != Some(Side::Tail));
        if !self.weights().are_open(first..end, is_backward) {
            return None;
        }
        let before = low.map_or(0, |low| self.offset(chain, low, is_backward));
        Some(self.offset(chain, high, is_backward).saturating_sub(before))
    }

    /// The ticks between a chain's tail and a mark. Each mark is rounded once, here, so the parts of
    /// a route sum to the whole.
    #[inline(always)]
    fn offset(self, chain: &Chain, mark: Mark, is_backward: bool) -> u64 {
        let after = self.weights().ticks_before(chain, mark.segment + 1, is_backward);
        if mark.share >= 1.0 {
            return after;
        }
        let before = self.weights().ticks_before(chain, mark.segment, is_backward);
        let whole = after.saturating_sub(before);
        let part = (whole as i64 as f64 * mark.share + 0.5).max(0.0) as i64 as u64;
        before + part.min(whole)
    }
}
