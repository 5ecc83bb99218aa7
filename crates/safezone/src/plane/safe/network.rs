//! The graph of groups, and searches on it.

use crate::ZoneError;
use crate::queue::{Labels, NONE, Queue};
use crate::work::{Rows, Work};

const LANDMARKS: usize = 8;
/// The search that weeds a group's edges settles this many groups.
const NEIGHBOURHOOD: usize = 16;
/// A way round must be shorter by this share, which is more than rounding, to replace an edge.
const MARGIN: f64 = 1e-13;

/// Two groups, and the distance between them.
pub(super) type Gap = ([u32; 2], f64);
/// Distances to each landmark.
type Bearing = [f64; LANDMARKS];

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
    bearings: Vec<Bearing>,
}

/// One thread's memory for searching.
pub(in crate::plane) struct Search {
    pub labels: Labels,
    queue: Queue<(u32, f64)>,
    exits: Labels,
}

impl Search {
    pub(in crate::plane) fn new(groups: usize) -> Self {
        Self { labels: Labels::new(groups), queue: Queue::default(), exits: Labels::new(groups) }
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
        self.labels.clear();
        self.queue.clear();
        for (group, cost) in entries {
            if self.labels.lower(group, cost, NONE) {
                self.queue.push(cost + estimate(group), (group, cost));
            }
        }
        while let Some((key, (group, cost))) = self.queue.pop() {
            if cost > self.labels.cost(group) {
                continue;
            }
            let limit = settle(group, cost);
            if key >= limit {
                return key;
            }
            for edge in edges.row(group).iter().take_while(|edge| cost + edge.gap < limit) {
                if self.labels.lower(edge.to, cost + edge.gap, group) {
                    let key = cost + edge.gap + estimate(edge.to);
                    if key < limit {
                        self.queue.push(key, (edge.to, cost + edge.gap));
                    }
                }
            }
        }
        f64::INFINITY
    }
}

impl Network {
    pub(super) fn new(groups: usize, gaps: impl Iterator<Item = Gap> + Clone) -> Self {
        let edges = both_ways(groups, gaps);
        let (mut bearings, mut search) = (vec![[0.0; LANDMARKS]; groups], Search::new(groups));
        // Each landmark is the group that is farthest from those before it.
        let (mut clearance, mut landmark) = (vec![f64::INFINITY; groups], 0);
        for turn in (0..=LANDMARKS).filter(|_| groups > 0) {
            search.run(&edges, [(landmark, 0.0)].into_iter(), |_| 0.0, |_, _| f64::INFINITY);
            for (group, (bearing, clearance)) in (0..).zip(bearings.iter_mut().zip(&mut clearance))
            {
                let distance = search.labels.cost(group).min(f64::MAX);
                bearing[turn % LANDMARKS] = distance;
                *clearance = if turn <= 1 { distance } else { clearance.min(distance) };
            }
            let farthest = (0..).zip(&clearance).max_by(|a, b| a.1.total_cmp(b.1));
            landmark = farthest.map_or(0, |(group, _)| group);
        }
        Self { edges, bearings }
    }

    /// The least cost from one of `entries` to one of `exits`, and that exit's group, if it is less
    /// than `limit`. The search's labels then lead back from it.
    pub(super) fn cheapest(
        &self,
        search: &mut Search,
        [entries, exits]: [impl Iterator<Item = (u32, f64)>; 2],
        limit: f64,
    ) -> Option<(f64, u32)> {
        let mut last_legs = std::mem::replace(&mut search.exits, Labels::new(0));
        last_legs.clear();
        let estimate = self
            .estimate(&mut exits.inspect(|&(group, cost)| _ = last_legs.lower(group, cost, NONE)));
        let mut best = (limit, NONE);
        search.run(&self.edges, entries, estimate, |group, cost| {
            if cost + last_legs.cost(group) < best.0 {
                best = (cost + last_legs.cost(group), group);
            }
            best.0
        });
        search.exits = last_legs;
        (best.1 != NONE).then_some(best)
    }

    /// A lower bound on the cost from a group to a goal that is so far beyond each of `exits`.
    #[inline]
    pub(super) fn estimate(
        &self,
        exits: &mut dyn Iterator<Item = (u32, f64)>,
    ) -> impl Fn(u32) -> f64 + use<'_> {
        let goal = exits.fold([f64::INFINITY; LANDMARKS], |goal, (group, cost)| {
            std::array::from_fn(|at| goal[at].min(self.bearings[group as usize][at] + cost))
        });
        move |group| {
            let differences =
                self.bearings[group as usize].iter().zip(&goal).map(|(a, b)| (a - b).abs());
            differences.fold(0.0, |most, next| if next > most { next } else { most })
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.edges.bytes() + size_of_val(&self.bearings[..])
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
        |search, group, kept| {
            let own = edges.row(group);
            let (longest, mut settled) = (own.last().map_or(0.0, |edge| edge.gap), 0);
            let reach = search.run(
                &edges,
                [(group, 0.0)].into_iter(),
                |_| 0.0,
                |_, _| {
                    settled += 1;
                    if settled > NEIGHBOURHOOD { 0.0 } else { longest }
                },
            );
            for edge in own {
                if search.labels.cost(edge.to) >= edge.gap * (1.0 - MARGIN) {
                    kept.push((edge.id, edge.gap <= reach));
                    // Any other edge to that group is no shorter.
                    search.labels.lower(edge.to, -1.0, NONE);
                }
            }
        },
    )?;
    drop(edges);
    let mut verdicts = vec![(0_u8, false); gaps.len()];
    for &(id, is_proven) in &votes.items {
        verdicts[id as usize] = (verdicts[id as usize].0 + 1, verdicts[id as usize].1 | is_proven);
    }
    let left: Vec<u32> =
        (0..gaps.len() as u32).filter(|&id| verdicts[id as usize].0 == 2).collect();
    let network = Network::new(groups, left.iter().map(|&id| gaps[id as usize]));
    let kept = work.rows(
        "Checking long edges",
        left.len(),
        || Search::new(groups),
        |search, at, kept| {
            let id = left[at as usize];
            let (ends, gap) = gaps[id as usize];
            let ends = ends.map(|group| [(group, 0.0)].into_iter());
            if verdicts[id as usize].1
                || network.cheapest(search, ends, gap * (1.0 - MARGIN)).is_none()
            {
                kept.push(id);
            }
        },
    )?;
    Ok(kept.items)
}
