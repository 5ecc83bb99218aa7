//! The two passes that give the arcs their lengths.

use std::hint::select_unpredictable;

use graph::{Reporter, large};

use super::arcs::{Arcs, Roads};
use crate::LabelError;
use crate::table::Word;

/// In place of a first half, for an arc that is a road. The second half is then its link.
pub(super) const ROAD: u32 = u32::MAX;
/// Progress is reported after about this many pairs of arcs.
const WORK_A_REPORT: usize = 1 << 22;

/// One direction of an arc between a vertex and one of its hubs.
#[derive(Clone, Copy)]
struct Way {
    ticks: u64,
    /// The arc that it goes down to the bypassed vertex by, and the one that it comes up by.
    halves: [u32; 2],
}

const NO_WAY: Way = Way { ticks: u64::FAR, halves: [0; 2] };

/// The [`Way`]s of each arc. The two parts are apart so that each can be freed once it has been read.
pub(super) struct Ways<const N: usize> {
    /// `FAR` where there is no way, or it has been pruned.
    pub ticks: Vec<[u64; N]>,
    pub halves: Vec<[[u32; 2]; N]>,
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

pub(super) struct Pass<'a> {
    pub order: &'a [u32],
    /// By rank.
    pub depths: &'a [u32],
    pub depth_count: usize,
    pub reporter: &'a Reporter<'a>,
}

impl Pass<'_> {
    pub(super) fn bypass<const N: usize>(
        &self,
        roads: &Roads,
        arcs: &Arcs,
    ) -> Result<Ways<N>, LabelError> {
        let count = self.order.len();
        let mut meter = Meter::new(self.reporter, "finding shortcuts", count);
        let mut ways = Ways::<N> {
            ticks: large::with_capacity(arcs.hubs.len()),
            halves: large::with_capacity(arcs.hubs.len()),
        };
        // For the waiting vertex of each depth, the best offers so far.
        let mut offers = Triangle::new(self.depth_count, [NO_WAY; N]);

        for (rank, &depth) in self.depths.iter().enumerate().rev() {
            let row = offers.row(depth);
            for road in roads.of(rank) {
                let way = &mut row[road.hub as usize / 2][road.hub as usize % N];
                if road.ticks <= way.ticks {
                    *way = Way { ticks: road.ticks, halves: [ROAD, road.link] };
                }
            }
            let own = arcs.of(rank);
            let hubs = &arcs.hubs[own.clone()];
            for &hub in hubs {
                let best = std::mem::replace(&mut row[hub as usize], [NO_WAY; N]);
                ways.ticks.push(best.map(|way| way.ticks));
                ways.halves.push(best.map(|way| way.halves));
            }
            offer_bypasses(&mut offers, own.start as u32, hubs, &ways.ticks[own]);
            meter.count(count - rank, hubs.len())?;
        }
        Ok(ways)
    }

    pub(super) fn prune<const N: usize>(
        &self,
        arcs: &mut Arcs,
        ticks: &mut [[u64; N]],
    ) -> Result<(), LabelError> {
        let mut meter = Meter::new(self.reporter, "pruning shortcuts", self.order.len());
        let mut distances = Triangle::new(self.depth_count, [u64::FAR; N]);
        let mut vertex_at = vec![0; self.depth_count];
        let mut least = Vec::new();
        for (rank, &depth) in self.depths.iter().enumerate() {
            let own = arcs.of(rank);
            let hubs = &mut arcs.hubs[own.clone()];
            let ticks = &mut ticks[own];
            least.clear();
            least.extend_from_slice(ticks);
            shorten_by_other_hubs(&mut distances, hubs, &mut least);

            let row = distances.row(depth);
            for ((hub, ways), least) in hubs.iter_mut().zip(ticks).zip(&least) {
                row[*hub as usize] = *least;
                *hub = vertex_at[*hub as usize];
                for (ticks, &least) in ways.iter_mut().zip(least) {
                    *ticks = select_unpredictable(least < *ticks, u64::FAR, *ticks);
                }
            }
            vertex_at[depth as usize] = self.order[rank];
            meter.count(rank, least.len())?;
        }
        Ok(())
    }
}

/// Offers the ways through a vertex to each two of its hubs. Its arcs are numbered from `first`.
#[inline(always)]
fn offer_bypasses<const N: usize>(
    offers: &mut Triangle<[Way; N]>,
    first: u32,
    hubs: &[u32],
    ticks: &[[u64; N]],
) {
    let offer = |best: &mut Way, ticks: u64, halves: [u32; 2]| {
        let is_shorter = ticks < best.ticks;
        let packed = [halves, best.halves].map(bytemuck::cast::<_, u64>);
        best.halves = bytemuck::cast(select_unpredictable(is_shorter, packed[0], packed[1]));
        best.ticks = best.ticks.min(ticks);
    };
    for (count, (&lower, to_lower)) in hubs.iter().zip(ticks).enumerate() {
        let lower_arc = first + count as u32;
        let row = offers.row(lower);
        for (higher_arc, (&higher, to_higher)) in (first..).zip(hubs[..count].iter().zip(ticks)) {
            let best = &mut row[higher as usize];
            offer(&mut best[0], to_lower[N - 1] + to_higher[0], [lower_arc, higher_arc]);
            if N == 2 {
                let ticks = to_higher[N - 1] + to_lower[0];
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
