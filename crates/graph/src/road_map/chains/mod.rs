//! The shape of a map: which nodes are junctions, and the chains of segments between them.
//!
//! A *segment* is the road between two neighbouring nodes, whichever ways it goes. A *shape point* is
//! a node with two segments that can be passed in just the directions that they allow. Every other
//! node is a junction. Segments are numbered chain by chain, and a one-way chain runs forward.

mod trace;

use std::ops::Range;

pub(super) use self::trace::in_degrees;
use super::ids::{ChainId, Link, StateId};
use crate::Array;

/// In a [`Chain`]'s record, beside its first segment.
const ONE_WAY: u32 = 1 << 31;
/// In a node's home, for a junction; and in `first_chain`, for a state that no chain starts at.
const NONE: u32 = u32::MAX;

#[derive(Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Chains {
    /// Each chain's first segment, tail and head, and then one record to end the last. Those with
    /// one tail are together.
    records: Array<[u32; 3]>,
    /// The nodes within each chain.
    shape_points: Array<u32>,
    /// For a shape point, its chain and the segment that ends at it. For a junction, `NONE` and its
    /// first state. Empty if every node is the state of the same number.
    homes: Array<[u32; 2]>,
    /// The node of each state. Empty when `homes` is.
    nodes: Array<u32>,
    /// For each state, the first chain whose tail it is.
    first_chain: Array<u32>,
    /// The states from here on are those of junctions that restrictions have split.
    first_split: u32,
    /// For each link that touches a split junction, in order: it, a state that may take it, and the
    /// state that it then leads to.
    turns: Array<[u32; 3]>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Chain {
    pub id: ChainId,
    first: u32,
    end: u32,
    /// The first state of the junction at each end.
    pub tail: StateId,
    pub head: StateId,
    pub is_two_way: bool,
}

impl Chain {
    #[inline(always)]
    pub(super) fn segments(&self) -> Range<u32> {
        self.first..self.end
    }

    /// Where a link of it starts and ends.
    #[inline(always)]
    pub(super) fn ends(&self, is_backward: bool) -> [StateId; 2] {
        if is_backward { [self.head, self.tail] } else { [self.tail, self.head] }
    }

    #[inline(always)]
    pub(super) fn links(&self) -> impl Iterator<Item = Link> + use<> {
        let forward = Link::forward(self.id);
        [forward, forward.reversed()].into_iter().take(1 + usize::from(self.is_two_way))
    }
}

/// What a node is.
#[derive(Clone, Copy)]
pub(super) enum Home {
    Junction(StateId),
    /// With the segment that ends at it.
    ShapePoint(ChainId, u32),
}

/// A segment, taken one way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub link: Link,
    pub segment: u32,
}

impl Chains {
    #[inline(always)]
    pub(super) fn are_all_junctions(&self) -> bool {
        self.homes.is_empty()
    }

    pub(super) fn node_count(&self) -> usize {
        if self.are_all_junctions() { self.state_count() } else { self.homes.len() }
    }

    #[inline(always)]
    pub(super) fn state_count(&self) -> usize {
        self.first_chain.len()
    }

    pub(super) fn chain_count(&self) -> usize {
        self.records.len() - 1
    }

    pub(super) fn segment_count(&self) -> usize {
        self.chain_count() + self.shape_points.len()
    }

    pub(super) fn has_restrictions(&self) -> bool {
        self.state_count() > self.first_split as usize
    }

    #[inline(always)]
    pub(super) fn get(&self, id: ChainId) -> Chain {
        let [first, tail, head] = self.records[id.index()];
        Chain {
            id,
            first: first & !ONE_WAY,
            end: self.records[id.index() + 1][0] & !ONE_WAY,
            tail: StateId::new(tail),
            head: StateId::new(head),
            is_two_way: first & ONE_WAY == 0,
        }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, id: ChainId) {
        crate::large::prefetch(std::slice::from_ref(&self.records[id.index()]));
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Chain> + '_ {
        (0..self.chain_count() as u32).map(|id| self.get(ChainId::new(id)))
    }

    /// The chain of each of some segments, which are in order. Each search starts at the last answer,
    /// and takes steps that double.
    pub(super) fn holding<'a>(&'a self, segments: &'a [u32]) -> impl Iterator<Item = Chain> + 'a {
        let records = &self.records[..self.chain_count()];
        let mut id = 0;
        segments.iter().filter_map(move |&segment| {
            let starts_by = |record: &[u32; 3]| record[0] & !ONE_WAY <= segment;
            let mut step = 1;
            while records.get(id + step).is_some_and(starts_by) {
                id += step;
                step *= 2;
            }
            let ahead = records.get(id + 1..records.len().min(id + step))?;
            id += ahead.partition_point(starts_by);
            Some(self.get(ChainId::new(id as u32)))
        })
    }

    /// The nodes within a chain, from its tail on.
    #[inline(always)]
    pub(super) fn shape_points(&self, chain: &Chain) -> &[u32] {
        let before = chain.id.index();
        &self.shape_points[chain.first as usize - before..chain.end as usize - before - 1]
    }

    #[inline(always)]
    pub(super) fn node_of(&self, state: StateId) -> u32 {
        if self.are_all_junctions() { state.get() } else { self.nodes[state.index()] }
    }

    /// The node at which a segment of `chain` starts. One past its last segment is its head.
    #[inline(always)]
    pub(super) fn node_before(&self, chain: &Chain, segment: u32) -> u32 {
        if segment == chain.first {
            self.node_of(chain.tail)
        } else if segment == chain.end {
            self.node_of(chain.head)
        } else {
            self.shape_points[(segment - chain.id.get() - 1) as usize]
        }
    }

    /// The nodes at the two ends of a segment of `chain`, in the order that `is_backward` says.
    #[inline(always)]
    pub(super) fn ends_of(&self, chain: &Chain, segment: u32, is_backward: bool) -> [u32; 2] {
        let start = self.node_before(chain, segment);
        let end = self.node_before(chain, segment + 1);
        if is_backward { [end, start] } else { [start, end] }
    }

    #[inline(always)]
    pub(super) fn home(&self, node: u32) -> Option<Home> {
        if self.are_all_junctions() {
            let is_known = (node as usize) < self.state_count();
            return is_known.then_some(Home::Junction(StateId::new(node)));
        }
        Some(match *self.homes.get(node as usize)? {
            [NONE, state] => Home::Junction(StateId::new(state)),
            [chain, segment] => Home::ShapePoint(ChainId::new(chain), segment),
        })
    }

    /// The segment from one node to another, even if it is one-way the other way.
    #[inline]
    pub(super) fn step(&self, from: u32, to: u32) -> Option<Step> {
        let reversed = |step: Step| Step { link: step.link.reversed(), ..step };
        match (self.home(from)?, self.home(to)?) {
            (Home::ShapePoint(chain, segment), _) => self.step_off(chain, segment, to),
            (_, Home::ShapePoint(chain, segment)) => {
                self.step_off(chain, segment, from).map(reversed)
            }
            (Home::Junction(from), Home::Junction(to)) => {
                self.only_step(from, to).or_else(|| self.only_step(to, from).map(reversed))
            }
        }
    }

    /// The arc from one node to another, open or closed.
    #[inline]
    pub(super) fn arc(&self, from: u32, to: u32) -> Option<Step> {
        let step = self.step(from, to)?;
        (!step.link.is_backward() || self.get(step.link.chain()).is_two_way).then_some(step)
    }

    /// From the shape point at the end of `segment`.
    #[inline]
    fn step_off(&self, chain: ChainId, segment: u32, to: u32) -> Option<Step> {
        let forward = Link::forward(chain);
        let chain = self.get(chain);
        if self.node_before(&chain, segment + 2) == to {
            return Some(Step { link: forward, segment: segment + 1 });
        }
        let is_behind = self.node_before(&chain, segment) == to;
        is_behind.then_some(Step { link: forward.reversed(), segment })
    }

    /// The chain of one segment that has this tail and head.
    #[inline]
    fn only_step(&self, tail: StateId, head: StateId) -> Option<Step> {
        let ids = self.first_chain[tail.index()]..self.chain_count() as u32;
        let mut own = ids.map(|id| self.get(ChainId::new(id))).take_while(|it| it.tail == tail);
        let chain = own.find(|chain| chain.head == head && chain.segments().len() == 1)?;
        Some(Step { link: Link::forward(chain.id), segment: chain.first })
    }

    /// Whether a state is the only one of its junction.
    #[inline(always)]
    fn is_plain(&self, state: StateId) -> bool {
        state.get() < self.first_split
    }

    /// The states of the junction whose first is `state`.
    #[inline(always)]
    pub(super) fn states_from(&self, state: StateId) -> Range<u32> {
        let mut end = state.get() + 1;
        if !self.is_plain(state) {
            while self.nodes.get(end as usize) == Some(&self.nodes[state.index()]) {
                end += 1;
            }
        }
        state.get()..end
    }

    /// Each state that may take a link of `chain`, with the state that it leads to. The first is
    /// for a trip that has come from nowhere.
    #[inline(always)]
    pub(super) fn passages(
        &self,
        chain: &Chain,
        link: Link,
    ) -> impl Iterator<Item = [StateId; 2]> + use<'_> {
        let is_plain = self.is_plain(chain.tail.max(chain.head));
        let listed = if is_plain { &[] } else { self.turns_of(link) };
        let listed = listed.iter().map(|&[_, from, to]| [from, to].map(StateId::new));
        is_plain.then(|| chain.ends(link.is_backward())).into_iter().chain(listed)
    }

    fn turns_of(&self, link: Link) -> &[[u32; 3]] {
        let rest = &self.turns[self.turns.partition_point(|turn| turn[0] < link.number())..];
        &rest[..rest.iter().take_while(|turn| turn[0] == link.number()).count()]
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let triples = self.records.len() + self.turns.len();
        let numbers = self.shape_points.len() + self.nodes.len() + self.first_chain.len();
        4 * (3 * triples + 2 * self.homes.len() + numbers)
    }

    /// Whether every number in it is in range.
    #[cfg(feature = "serde")]
    pub(super) fn is_sound(&self) -> bool {
        let Some(&[end, ..]) = self.records.last() else { return false };
        let states = self.state_count();
        let is_state = |state: u32| (state as usize) < states;
        let is_node = |&node: &u32| (node as usize) < self.node_count();
        let is_chain = |chain: Chain| {
            chain.first < chain.end && is_state(chain.tail.get()) && is_state(chain.head.get())
        };
        let is_home = |&[chain, within]: &[u32; 2]| match chain {
            NONE => is_state(within),
            _ if chain as usize >= self.chain_count() => false,
            _ => {
                let chain = self.get(ChainId::new(chain));
                (chain.first..chain.end - 1).contains(&within)
            }
        };
        let has_nodes = match self.are_all_junctions() {
            true => self.first_split as usize == states,
            false => self.nodes.len() == states,
        };
        has_nodes
            && self.records[0][0] & !ONE_WAY == 0
            && end as usize == self.segment_count()
            && self.iter().all(is_chain)
            && self.homes.iter().all(is_home)
            && self.shape_points.iter().chain(&self.nodes).all(is_node)
            && self.turns.iter().all(|&[_, from, to]| is_state(from) && is_state(to))
    }
}
