//! The graph of groups: dropping its superfluous edges, as in the paper's section 4.3, and searching it.
//!
//! A search is A* with landmarks (ALT). By the triangle inequality, two groups are at least as far apart as
//! their distances to a landmark differ. So the estimate never overstates, and the search is exact.

use std::iter::once;

use ssad::{AStar, PathTree, Settled};

use crate::ZoneError;
use crate::work::{Rows, Work};

const LANDMARKS: usize = 8;
/// The search that weeds a group's edges settles this many groups.
const NEIGHBOURHOOD: usize = 16;
/// A way round must be shorter by this share, which is more than rounding, to replace an edge.
const MARGIN: f64 = 1e-13;

/// Two groups, and the distance between them.
pub(super) type Gap = ([u32; 2], f64);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Edge {
    pub to: u32,
    /// Its position in the list of gaps.
    pub id: u32,
    pub gap: f64,
}

#[derive(Debug)]
pub(super) struct Network {
    /// Each group's edges, the shortest first.
    pub edges: Rows<Edge>,
    /// By group.
    to_landmarks: Vec<[f64; LANDMARKS]>,
}

/// One thread's memory for searching.
pub(super) struct Search(AStar<f64>);

impl Search {
    pub(super) fn new(groups: usize) -> Self {
        Self(AStar::new(groups))
    }

    /// What the last search found.
    #[inline]
    pub(super) fn tree(&self) -> &PathTree<f64> {
        self.0.tree()
    }

    /// Searches from `entries`, in the order of cost plus `estimate`. `settle` gets each group and
    /// its cost, and returns the key from which on nothing matters. Returns the last key reached.
    #[inline]
    pub(super) fn run(
        &mut self,
        edges: &Rows<Edge>,
        entries: impl Iterator<Item = (u32, f64)>,
        estimate: impl Fn(u32) -> f64,
        mut settle: impl FnMut(u32, f64) -> f64,
    ) -> f64 {
        self.0.clear();
        for (group, cost) in entries {
            self.0.relax(group, cost, None, || Some(cost + estimate(group)));
        }
        while let Some(Settled { node: group, cost, key, .. }) = self.0.settle() {
            let limit = settle(group, cost);
            if key >= limit {
                return key;
            }
            for edge in edges.row(group).iter().take_while(|edge| cost + edge.gap < limit) {
                let onward = cost + edge.gap;
                let key = || Some(onward + estimate(edge.to)).filter(|&key| key < limit);
                self.0.relax(edge.to, onward, Some(group), key);
            }
        }
        f64::INFINITY
    }

    /// Dijkstra's algorithm from one group. `settle` and the result are as for [`run`](Self::run).
    #[inline]
    fn spread(&mut self, edges: &Rows<Edge>, from: u32, mut settle: impl FnMut() -> f64) -> f64 {
        self.run(edges, once((from, 0.0)), |_| 0.0, |_, _| settle())
    }

    /// Gives a group a cost below that of every edge, until the next search.
    fn strike_off(&mut self, group: u32) {
        self.0.relax(group, -1.0, None, || None);
    }
}

impl Network {
    pub(super) fn new(groups: usize, gaps: impl Iterator<Item = Gap> + Clone) -> Self {
        let edges = both_ways(groups, gaps);
        let mut to_landmarks = vec![[0.0; LANDMARKS]; groups];
        let mut search = Search::new(groups);
        // Each landmark is the group that is farthest from those before it. The first turn only
        // finds a far group to start from, and the last takes its place.
        let mut clearance = vec![f64::INFINITY; groups];
        let mut landmark = 0;
        for turn in (0..=LANDMARKS).filter(|_| groups > 0) {
            search.spread(&edges, landmark, || f64::INFINITY);
            for (group, cost) in search.tree().costs().iter().enumerate() {
                let distance = cost.min(f64::MAX);
                to_landmarks[group][turn % LANDMARKS] = distance;
                clearance[group] =
                    if turn <= 1 { distance } else { clearance[group].min(distance) };
            }
            let farthest = (0..).zip(&clearance).max_by(|a, b| a.1.total_cmp(b.1));
            landmark = farthest.map_or(0, |(group, _)| group);
        }
        Self { edges, to_landmarks }
    }

    /// The last group of the cheapest way from one of `entries` to one of `exits`, if that costs less
    /// than `limit`. The search's tree then leads back from it. `last_legs` is scratch memory.
    pub(super) fn cheapest(
        &self,
        search: &mut Search,
        last_legs: &mut PathTree<f64>,
        [entries, exits]: [impl Iterator<Item = (u32, f64)> + Clone; 2],
        limit: f64,
    ) -> Option<u32> {
        last_legs.clear();
        for (group, cost) in exits.clone() {
            last_legs.lower(group, cost, None);
        }
        let mut least = limit;
        let mut last = None;
        search.run(&self.edges, entries, self.estimate(exits), |group, cost| {
            let total = cost + last_legs.cost(group);
            if total < least {
                least = total;
                last = Some(group);
            }
            least
        });
        last
    }

    /// A lower bound on the cost from a group to a goal that is so far beyond each of `exits`.
    #[inline]
    pub(super) fn estimate(&self, exits: impl Iterator<Item = (u32, f64)>) -> impl Fn(u32) -> f64 {
        self.estimate_to(self.to_landmarks_by(exits))
    }

    /// How far each landmark is from such a goal.
    pub(super) fn to_landmarks_by(
        &self,
        exits: impl Iterator<Item = (u32, f64)>,
    ) -> [f64; LANDMARKS] {
        exits.fold([f64::INFINITY; LANDMARKS], |goal, (group, cost)| {
            std::array::from_fn(|at| goal[at].min(self.to_landmarks[group as usize][at] + cost))
        })
    }

    #[inline]
    pub(super) fn estimate_to(&self, goal: [f64; LANDMARKS]) -> impl Fn(u32) -> f64 {
        move |group| {
            let differences =
                self.to_landmarks[group as usize].iter().zip(&goal).map(|(a, b)| (a - b).abs());
            differences.fold(0.0, |most, next| if next > most { next } else { most })
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.edges.bytes() + size_of_val(&self.to_landmarks[..])
    }
}

fn both_ways(groups: usize, gaps: impl Iterator<Item = Gap> + Clone) -> Rows<Edge> {
    let edges = (0..).zip(gaps).flat_map(|(id, ([a, b], gap))| {
        [(a, Edge { to: b, id, gap }), (b, Edge { to: a, id, gap })]
    });
    let mut rows = Rows::group(groups, edges);
    rows.sort_each_by_key(|edge| (edge.gap.to_bits(), edge.id));
    rows
}

/// The positions of the gaps that are each the cheapest way between their groups.
///
/// The paper searches in full for each edge. Here a small search from each group decides nearly all
/// of its edges, and the long ones that are left get a search with landmarks.
pub(super) fn without_superfluous(
    groups: usize,
    gaps: &[Gap],
    work: &Work,
) -> Result<Vec<u32>, ZoneError> {
    let edges = both_ways(groups, gaps.iter().copied());
    let votes = work.rows(
        "Weeding edges",
        groups,
        || Search::new(groups),
        |search, group, votes| vote(search, &edges, group, votes),
    )?;
    drop(edges);
    let mut tallies = vec![Tally::default(); gaps.len()];
    for vote in &votes.items {
        let tally = &mut tallies[vote.id as usize];
        tally.votes += 1;
        tally.is_proven |= vote.is_proven;
    }
    let left = Vec::from_iter((0..gaps.len() as u32).filter(|&id| tallies[id as usize].votes == 2));

    let network = Network::new(groups, left.iter().map(|&id| gaps[id as usize]));
    let kept = work.rows(
        "Checking long edges",
        left.len(),
        || (Search::new(groups), PathTree::new(groups)),
        |(search, last_legs), at, kept| {
            let id = left[at as usize];
            let (ends, gap) = gaps[id as usize];
            let ends = ends.map(|group| once((group, 0.0)));
            let mut way_round =
                || network.cheapest(search, last_legs, ends.clone(), gap * (1.0 - MARGIN));
            if tallies[id as usize].is_proven || way_round().is_none() {
                kept.push(id);
            }
        },
    )?;
    Ok(kept.items)
}

/// One end of an edge has found no cheaper way round it.
struct Vote {
    id: u32,
    /// Whether its search went as far as the edge is long, so that there is none.
    is_proven: bool,
}

/// An edge is kept only with the votes of both its ends.
#[derive(Clone, Copy, Default)]
struct Tally {
    votes: u8,
    is_proven: bool,
}

/// Searches a group's neighbourhood, and votes for those of its edges that have no way round there.
fn vote(search: &mut Search, edges: &Rows<Edge>, group: u32, votes: &mut Vec<Vote>) {
    let own = edges.row(group);
    let longest = own.last().map_or(0.0, |edge| edge.gap);
    let mut settled = 0;
    let reach = search.spread(edges, group, || {
        settled += 1;
        if settled > NEIGHBOURHOOD { 0.0 } else { longest }
    });
    for edge in own {
        if search.tree().cost(edge.to) >= edge.gap * (1.0 - MARGIN) {
            votes.push(Vote { id: edge.id, is_proven: edge.gap <= reach });
            // Any other edge to that group is no shorter.
            search.strike_off(edge.to);
        }
    }
}
