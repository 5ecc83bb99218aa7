//! Step 2: a contraction hierarchy in the tree's order, after the customisation of Dibbelt, Strasser
//! and Wagner's *Customizable Contraction Hierarchies*.
//!
//! 1. **Bypass.** From the lowest vertex up, each offers the way through itself to every pair of its
//!    higher neighbours, which become neighbours of each other. Its own arcs are final by then, since
//!    only lower vertices shorten them.
//! 2. **Prune.** From the highest vertex down, each learns its true distance to each of those
//!    neighbours, by way of the others. An arc that is longer is on no shortest path, and is dropped.
//!    The halves of an arc that stays are parts of a shortest path, so they stay too.
//!
//! Both passes are only ever concerned with the hubs of one vertex, which are told apart by depth.
//! So they work in one small matrix, and need no search for an arc and no stored topology.

use std::hint::select_unpredictable;
use std::ops::Range;

use graph::Reporter;

use crate::LabelError;
use crate::shortcuts::{Piece, Shortcuts, Side};
use crate::table::Word;
use crate::tree::{self, Separator};

/// In place of a first half, for an arc that is a road. The second half is then its link.
const ROAD: u32 = u32::MAX;
/// Progress is reported after about this many pairs of arcs.
const WORK_A_REPORT: usize = 1 << 22;

/// An arc of the graph that is contracted.
pub(crate) struct Road {
    pub from: u32,
    pub to: u32,
    pub ticks: u64,
    pub link: u32,
}

/// One direction of an arc between a vertex and one of its hubs.
#[derive(Clone, Copy)]
struct Way {
    ticks: u64,
    /// The arc that it goes down to the bypassed vertex by, and the one that it comes up by.
    halves: [u32; 2],
}

const NO_WAY: Way = Way { ticks: u64::FAR, halves: [0; 2] };

/// A road, as its lower end lists it.
#[derive(Clone, Copy, Default)]
struct Listed {
    ticks: u64,
    link: u32,
    /// Twice the depth of its higher end, and one more if it leads down from there.
    hub: u32,
}

/// A cell for each two depths, with the greater first.
struct Triangle<T>(Vec<T>);

impl<T: Clone> Triangle<T> {
    fn new(depths: usize, empty: T) -> Self {
        Self(vec![empty; depths * depths / 2])
    }

    #[inline(always)]
    fn row(&mut self, depth: u32) -> &mut [T] {
        let depth = depth as usize;
        &mut self.0[depth * depth.saturating_sub(1) / 2..][..depth]
    }
}

/// Every arc, needed or not. Each has `N` ways: up and down, or one for both if they are alike.
struct Arcs<const N: usize> {
    /// For each rank, where its arcs end. They are listed from the last rank to the first.
    ends: Vec<u32>,
    /// Depths, which ascend for each vertex. Pruning turns them into vertices.
    hubs: Vec<u32>,
    ways: Vec<[Way; N]>,
}

impl<const N: usize> Arcs<N> {
    fn of(&self, rank: usize) -> Range<usize> {
        self.ends[rank + 1] as usize..self.ends[rank] as usize
    }
}

/// Reports progress by the work done, since the few highest vertices can take most of the time.
struct Meter<'a> {
    reporter: &'a Reporter<'a>,
    stage: &'static str,
    total: usize,
    work: usize,
}

impl<'a> Meter<'a> {
    fn new(reporter: &'a Reporter<'a>, stage: &'static str, total: usize) -> Self {
        Self { reporter, stage, total, work: WORK_A_REPORT }
    }

    #[inline]
    fn count(&mut self, done: usize, arcs: usize) -> Result<(), LabelError> {
        self.work += 16 + arcs * arcs;
        if self.work >= WORK_A_REPORT {
            self.work = 0;
            self.reporter.report(self.stage, done, self.total)?;
        }
        Ok(())
    }
}

pub(crate) struct Contracted {
    pub shortcuts: Shortcuts<u64>,
    /// The vertex that each of those bypasses, in the order of their halves.
    pub middles: Vec<u32>,
}

/// The order to contract in.
pub(crate) struct Contraction<'a> {
    pub order: &'a [u32],
    pub separators: &'a [Separator],
    /// Whether every road has a reverse of the same length, whose link differs in its lowest bit.
    pub is_symmetric: bool,
}

impl Contraction<'_> {
    /// Fails at once if its matrix alone would pass `max_memory`.
    pub(crate) fn run(
        &self,
        roads: impl Iterator<Item = Road>,
        max_memory: u64,
        reporter: &Reporter<'_>,
    ) -> Result<Contracted, LabelError> {
        let depths_of =
            |separator: &Separator| separator.depth..separator.depth + separator.ranks.len() as u32;
        let depths: Vec<u32> = self.separators.iter().flat_map(depths_of).collect();
        let depth_count = depths.iter().max().map_or(0, |&deepest| deepest as usize + 1);
        let needed = (depth_count as u64).pow(2).saturating_mul(size_of::<Way>() as u64);
        if needed > max_memory {
            return Err(LabelError::Memory { needed, limit: max_memory });
        }
        let roads = self.list_roads(roads, &depths)?;
        let pass = Pass { order: self.order, depths: &depths, depth_count, reporter };
        if self.is_symmetric { pass.both::<1>(roads) } else { pass.both::<2>(roads) }
    }

    /// The roads by the rank of their lower end, and where each rank's start.
    fn list_roads(
        &self,
        roads: impl Iterator<Item = Road>,
        depths: &[u32],
    ) -> Result<(Vec<u32>, Vec<Listed>), LabelError> {
        let ranks = tree::ranks(self.order);
        let mut starts = vec![0_u32; self.order.len() + 2];
        let mut unsorted = Vec::new();
        let mut is_sound = true;
        roads.for_each(|Road { from, to, ticks, link }| {
            let [from, to] = [from, to].map(|vertex| ranks[vertex as usize] as usize);
            let is_downward = from < to;
            if from == to || (is_downward && self.is_symmetric) {
                return;
            }
            let lower = from.max(to);
            let depth = depths[from.min(to)];
            is_sound &= depth < depths[lower];
            starts[lower + 2] += 1;
            unsorted.push((
                lower as u32,
                Listed { ticks, link, hub: 2 * depth + u32::from(is_downward) },
            ));
        });
        if !is_sound {
            return Err(LabelError::Damaged);
        }

        // A counting sort, which moves each start from two places after its rank to one.
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut listed = vec![Listed::default(); unsorted.len()];
        for (lower, road) in unsorted {
            let next = &mut starts[lower as usize + 1];
            listed[*next as usize] = road;
            *next += 1;
        }
        Ok((starts, listed))
    }
}

struct Pass<'a> {
    order: &'a [u32],
    /// By rank.
    depths: &'a [u32],
    depth_count: usize,
    reporter: &'a Reporter<'a>,
}

impl Pass<'_> {
    fn both<const N: usize>(
        &self,
        (starts, roads): (Vec<u32>, Vec<Listed>),
    ) -> Result<Contracted, LabelError> {
        let mut arcs = self.bypass::<N>(&starts, &roads)?;
        drop((starts, roads));
        self.prune(&mut arcs)?;
        Ok(self.keep(arcs))
    }

    fn bypass<const N: usize>(
        &self,
        starts: &[u32],
        roads: &[Listed],
    ) -> Result<Arcs<N>, LabelError> {
        let count = self.order.len();
        let mut meter = Meter::new(self.reporter, "finding shortcuts", count);
        // Roads have about this many, and room that is not used is never touched.
        let expected = 6 * count;
        let mut arcs = Arcs::<N> {
            ends: vec![0; count + 1],
            hubs: graph::large::with_capacity(expected),
            ways: graph::large::with_capacity(expected),
        };
        // For the waiting vertex of each depth, the offers so far, and a bit for each neighbour.
        let mut offers = Triangle::new(self.depth_count, [NO_WAY; N]);
        let width = self.depth_count.div_ceil(64);
        let mut neighbours = vec![0_u64; width * self.depth_count];

        for (rank, &depth) in self.depths.iter().enumerate().rev() {
            let row = offers.row(depth);
            let (above, own) = neighbours.split_at_mut(width * depth as usize);
            let own = &mut own[..(depth as usize).div_ceil(64)];
            for road in &roads[starts[rank] as usize..starts[rank + 1] as usize] {
                let hub = road.hub as usize / 2;
                own[hub / 64] |= 1 << (hub % 64);
                let way = &mut row[hub][road.hub as usize % N];
                if road.ticks <= way.ticks {
                    *way = Way { ticks: road.ticks, halves: [ROAD, road.link] };
                }
            }
            let first = arcs.hubs.len();
            for (word, bits) in own.iter_mut().enumerate() {
                while *bits != 0 {
                    let hub = 64 * word + bits.trailing_zeros() as usize;
                    arcs.hubs.push(hub as u32);
                    arcs.ways.push(std::mem::replace(&mut row[hub], [NO_WAY; N]));
                    *bits &= *bits - 1;
                }
            }
            if arcs.hubs.len() > Piece::MOST {
                let bytes = |arcs: usize| (arcs * size_of::<[Way; N]>()) as u64;
                let (needed, limit) = (bytes(arcs.hubs.len()), bytes(Piece::MOST));
                return Err(LabelError::Memory { needed, limit });
            }
            arcs.ends[rank] = arcs.hubs.len() as u32;

            let hubs = &arcs.hubs[first..];
            // It is enough to tell the lowest hub, which passes the rest on in its turn.
            if let Some((&lowest, rest)) = hubs.split_last() {
                let bits = &mut above[width * lowest as usize..];
                rest.iter().for_each(|&hub| bits[hub as usize / 64] |= 1 << (hub % 64));
            }
            offer_bypasses(&mut offers, first as u32, hubs, &arcs.ways[first..]);
            meter.count(count - rank, hubs.len())?;
        }
        Ok(arcs)
    }

    fn prune<const N: usize>(&self, arcs: &mut Arcs<N>) -> Result<(), LabelError> {
        let mut meter = Meter::new(self.reporter, "pruning shortcuts", self.order.len());
        let mut distances = Triangle::new(self.depth_count, [u64::FAR; N]);
        let mut vertex_at = vec![0; self.depth_count];
        let mut least = Vec::new();
        for (rank, &depth) in self.depths.iter().enumerate() {
            let own = arcs.of(rank);
            let (hubs, ways) = (&mut arcs.hubs[own.clone()], &mut arcs.ways[own]);
            least.clear();
            least.extend(ways.iter().map(|ways| ways.map(|way| way.ticks)));
            shorten_by_other_hubs(&mut distances, hubs, &mut least);

            let row = distances.row(depth);
            for ((hub, ways), least) in hubs.iter_mut().zip(ways).zip(&least) {
                row[*hub as usize] = *least;
                *hub = vertex_at[*hub as usize];
                for (way, &least) in ways.iter_mut().zip(least) {
                    way.ticks = select_unpredictable(least < way.ticks, u64::FAR, way.ticks);
                }
            }
            vertex_at[depth as usize] = self.order[rank];
            meter.count(rank, least.len())?;
        }
        Ok(())
    }

    /// The ways that are left.
    fn keep<const N: usize>(&self, mut arcs: Arcs<N>) -> Contracted {
        let mut middles = Vec::new();
        let mut halves = Vec::new();
        let mut sides: [_; N] = std::array::from_fn(|way| {
            let kept = arcs.ways.iter().filter(|ways| ways[way].ticks < u64::FAR).count();
            SideBuilder::new(self.order.len(), kept)
        });
        // Lower arcs come first, and each one's piece and vertex are left in place of its halves.
        for (rank, &vertex) in self.order.iter().enumerate().rev() {
            for (way, side) in sides.iter_mut().enumerate() {
                let first = side.ticks.len() as u32;
                for arc in arcs.of(rank) {
                    let Way { ticks, halves: [down, up] } = arcs.ways[arc][way];
                    if ticks == u64::FAR {
                        continue;
                    }
                    let piece = if down == ROAD {
                        Piece::road(up)
                    } else {
                        let down = Piece(arcs.ways[down as usize][N - 1].halves[0]);
                        let [up, middle] = arcs.ways[up as usize][0].halves;
                        middles.push(middle);
                        halves.push([down.reversed_if(N == 1).0, up]);
                        Piece::shortcut(halves.len() - 1)
                    };
                    arcs.ways[arc][way].halves = [piece.0, vertex];
                    side.hubs.push(arcs.hubs[arc]);
                    side.ticks.push(ticks);
                    side.pieces.push(piece.0);
                }
                side.spans[vertex as usize] = [first, side.ticks.len() as u32];
            }
        }
        let mut sides = sides.into_iter().map(SideBuilder::finish);
        let outward = sides.next().unwrap_or_default();
        let halves = Some(graph::large::copied(&halves).into());
        Contracted { shortcuts: Shortcuts { outward, inward: sides.next(), halves }, middles }
    }
}

/// Offers the ways through a vertex to each two of its hubs. Its arcs are numbered from `first`.
#[inline(always)]
fn offer_bypasses<const N: usize>(
    offers: &mut Triangle<[Way; N]>,
    first: u32,
    hubs: &[u32],
    ways: &[[Way; N]],
) {
    let offer = |best: &mut Way, ticks: u64, halves: [u32; 2]| {
        let is_shorter = ticks < best.ticks;
        let packed = [halves, best.halves].map(bytemuck::cast::<_, u64>);
        best.halves = bytemuck::cast(select_unpredictable(is_shorter, packed[0], packed[1]));
        best.ticks = best.ticks.min(ticks);
    };
    for (count, (&lower, to_lower)) in hubs.iter().zip(ways).enumerate() {
        let lower_arc = first + count as u32;
        let row = offers.row(lower);
        for (higher_arc, (&higher, to_higher)) in (first..).zip(hubs[..count].iter().zip(ways)) {
            let best = &mut row[higher as usize];
            offer(
                &mut best[0],
                to_lower[N - 1].ticks + to_higher[0].ticks,
                [lower_arc, higher_arc],
            );
            if N == 2 {
                let ticks = to_higher[N - 1].ticks + to_lower[0].ticks;
                offer(&mut best[N - 1], ticks, [higher_arc, lower_arc]);
            }
        }
    }
}

/// Lowers a vertex's ticks to and from each hub to the true distances. A shortest path to one hub
/// leaves the vertices below by some hub, and the `distances` among those are true already.
#[inline(always)]
fn shorten_by_other_hubs<const N: usize>(
    distances: &mut Triangle<[u64; N]>,
    hubs: &[u32],
    least: &mut [[u64; N]],
) {
    for (count, &lower) in hubs.iter().enumerate() {
        let row = distances.row(lower);
        let (higher_ones, rest) = least.split_at_mut(count);
        let to_lower = rest[0];
        let mut best = to_lower;
        for (&higher, to_higher) in hubs.iter().zip(higher_ones) {
            let between = row[higher as usize];
            for way in 0..N {
                best[way] = best[way].min(to_higher[way] + between[N - 1 - way]);
                to_higher[way] = to_higher[way].min(to_lower[way] + between[way]);
            }
        }
        rest[0] = best;
    }
}

struct SideBuilder {
    spans: Vec<[u32; 2]>,
    hubs: Vec<u32>,
    ticks: Vec<u64>,
    pieces: Vec<u32>,
}

impl SideBuilder {
    fn new(vertices: usize, arcs: usize) -> Self {
        Self {
            spans: graph::large::filled(vertices, [0; 2]),
            hubs: graph::large::with_capacity(arcs),
            ticks: graph::large::with_capacity(arcs),
            pieces: graph::large::with_capacity(arcs),
        }
    }

    fn finish(self) -> Side<u64> {
        Side {
            spans: self.spans.into(),
            hubs: self.hubs.into(),
            ticks: self.ticks.into(),
            pieces: self.pieces.into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::{Address, Direction};

    /// Of three vertices in one separator, the highest first.
    fn contract(roads: &[(u32, u32, u64)]) -> Shortcuts<u64> {
        let separators =
            [Separator { address: Address::ROOT, ranks: 0..3, depth: 0, subtree_end: 3 }];
        let contraction =
            Contraction { order: &[0, 1, 2], separators: &separators, is_symmetric: false };
        let roads =
            (0..).zip(roads).map(|(link, &(from, to, ticks))| Road { from, to, ticks, link });
        contraction.run(roads, u64::MAX, &Reporter::default()).unwrap().shortcuts
    }

    fn arcs(shortcuts: &Shortcuts<u64>, vertex: u32, direction: Direction) -> Vec<(u32, u64)> {
        shortcuts.side(direction).arcs(vertex).map(|arc| (arc.hub, arc.ticks)).collect()
    }

    #[test]
    fn a_low_vertex_is_bypassed_only_the_way_that_it_can_be_passed() {
        let shortcuts = contract(&[(1, 2, 2), (2, 0, 3)]);
        assert_eq!(arcs(&shortcuts, 1, Direction::Outward), [(0, 5)]);
        assert_eq!(arcs(&shortcuts, 1, Direction::Inward), []);
        assert_eq!(shortcuts.longest(&[0, 1, 2]), 5 + 2);
    }

    #[test]
    fn an_arc_is_pruned_if_a_higher_way_is_shorter_but_not_if_it_ties() {
        for (direct, kept) in [(6, vec![(1, 2)]), (5, vec![(0, 5), (1, 2)])] {
            let shortcuts = contract(&[(2, 1, 2), (1, 0, 3), (2, 0, direct)]);
            assert_eq!(arcs(&shortcuts, 2, Direction::Outward), kept);
        }
    }
}
