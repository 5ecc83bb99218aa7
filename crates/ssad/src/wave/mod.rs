//! The wavefront that every search on the point graph runs.
//!
//! It does the work of FastFly, from *Efficient Path Oracles for Proximity Queries on Point Clouds*,
//! in the manner of delta-stepping rather than with a heap. Open nodes wait in one unsorted list,
//! and the least of their distances is the *front*. Each round:
//!
//! 1. Take the open nodes within one short edge of the front, in any order.
//! 2. Park those far beyond it (behind a cliff, up a spike), so that rounds do not rescan them.
//! 3. Relax the arcs of the nodes taken, and open each node that improves.
//! 4. Find the new front.
//!
//! A node that is improved after its turn simply gets another, which on a grid hardly ever happens.
//! No arc is negative, so nothing that is open can lower a distance below the front. Distances up to
//! it are therefore exact, whatever the edge lengths.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod parked;
mod relax;

use graph::{Arcs, NodeId, Space, Stencil};

use self::parked::Parked;

/// Nodes more than this many bands beyond the front are parked.
const HORIZON_BANDS: f64 = 16.0;
/// Costs vary more than lengths. A band of this many short arcs saves more in rounds than it loses in
/// nodes that get a second turn.
const COSTED_BAND: f64 = 3.0;
/// Past this share of the nodes, refilling the whole array is quicker than undoing each.
const LOGGED_SHARE: usize = 16;

/// The distances that split the nodes in one round.
#[derive(Clone, Copy, Debug)]
struct Band {
    /// Open nodes up to here are expanded.
    threshold: f64,
    /// Nodes from here on are parked, or not reached yet.
    horizon: f64,
}

impl Band {
    /// Whether a node at this distance is missing from the open list.
    #[inline]
    fn excludes(self, distance: f64) -> bool {
        (distance <= self.threshold) | (distance >= self.horizon)
    }
}

/// A list that is filled without branches: write a slot, then decide whether to keep it.
#[derive(Clone, Debug, Default)]
struct NodeList {
    slots: Vec<u32>,
    len: usize,
}

impl NodeList {
    fn nodes(&self) -> &[u32] {
        &self.slots[..self.len]
    }

    #[inline]
    fn make_room(&mut self, extra: usize) {
        if self.slots.len() < self.len + extra {
            self.slots.resize((self.len + extra).next_power_of_two(), 0);
        }
    }

    fn push(&mut self, node: u32) {
        self.make_room(1);
        self.slots[self.len] = node;
        self.len += 1;
    }
}

/// The code that expands a grid's nodes. All give the same bits.
#[derive(Clone, Copy, Debug)]
enum Kernel {
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    Portable,
}

impl Kernel {
    fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V3::try_new() {
            return Self::Avx2(simd);
        }
        Self::Portable
    }

    /// Expands the nodes that vector code can, and returns the rest: those at a seam, or all.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    fn relax_most<'a>(
        self,
        stencil: &Stencil,
        lengths: &[impl avx2::Lengths],
        batch: &'a mut [u32],
        band: Band,
        distances: &mut [f64],
        open: &mut NodeList,
    ) -> &'a [u32] {
        let Self::Avx2(simd) = self else { return batch };
        let mut at_seam = 0;
        if stencil.columns_round_globe().is_some() {
            for position in 0..batch.len() {
                if stencil.is_at_seam(batch[position]) {
                    batch.swap(at_seam, position);
                    at_seam += 1;
                }
            }
        }
        avx2::relax(simd, stencil, lengths, &batch[at_seam..], band, distances, open);
        &batch[..at_seam]
    }

    #[cfg(not(target_arch = "x86_64"))]
    fn relax_most<'a, Lengths>(
        self,
        _: &Stencil,
        _: Lengths,
        batch: &'a mut [u32],
        _: Band,
        _: &mut [f64],
        _: &mut NodeList,
    ) -> &'a [u32] {
        batch
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Wave {
    distances: Vec<f64>,
    /// Empty on a grid, where the distances themselves show the way back.
    parents: Vec<u32>,
    open: NodeList,
    /// The distance of each open node, as of the end of the last round.
    open_distances: Vec<f64>,
    parked: Parked,
    /// The nodes of the last round.
    batch: NodeList,
    /// The nodes that have left the open list, until they are too many to be worth noting.
    log: Vec<u32>,
    log_is_complete: bool,
    front: f64,
    /// The span of distances that one round expands.
    band_width: f64,
    kernel: Kernel,
    /// The nodes that every round so far has taken.
    visits: u64,
}

impl Wave {
    pub(crate) fn new(space: &Space) -> Self {
        let parents = match space.arcs() {
            Arcs::Implicit(_) | Arcs::Priced(..) => 0,
            Arcs::Listed(graph) => graph.node_count(),
        };
        Self {
            distances: graph::large::filled(space.node_bound(), f64::INFINITY),
            parents: vec![0; parents],
            open: NodeList::default(),
            open_distances: Vec::new(),
            parked: Parked::default(),
            batch: NodeList::default(),
            log: Vec::new(),
            log_is_complete: true,
            front: f64::INFINITY,
            band_width: space.short_arc() * if space.costs().is_some() { COSTED_BAND } else { 1.0 },
            kernel: Kernel::detect(),
            visits: 0,
        }
    }

    /// Forgets the last search, in time proportional to what it visited, and opens `sources`.
    pub(crate) fn restart(&mut self, sources: impl IntoIterator<Item = (NodeId, f64)>) {
        Self::drain_front(&mut self.open, &mut self.parked, &mut self.log);
        if self.log_is_complete {
            self.log.iter().for_each(|&node| self.distances[node as usize] = f64::INFINITY);
        } else {
            self.distances.fill(f64::INFINITY);
        }
        self.log.clear();
        self.log_is_complete = true;

        for (node, distance) in sources {
            if distance < self.distances[node.index()] {
                self.distances[node.index()] = distance;
                if let Some(parent) = self.parents.get_mut(node.index()) {
                    *parent = node.get();
                }
                self.open.push(node.get());
            }
        }
        self.find_front();
    }

    /// Moves the whole front to `nodes`.
    fn drain_front(open: &mut NodeList, parked: &mut Parked, nodes: &mut Vec<u32>) {
        nodes.extend_from_slice(open.nodes());
        open.len = 0;
        parked.drain_into(nodes);
    }

    /// Takes back every node that [`advance_where`](Self::advance_where) turned away.
    pub(crate) fn reopen(&mut self, nodes: &mut Vec<u32>) {
        Self::drain_front(&mut self.open, &mut self.parked, nodes);
        nodes.drain(..).for_each(|node| self.parked.push(self.distances[node as usize], node));
        self.find_front();
    }

    /// The least distance of an open node, or infinity. Distances up to it are final.
    #[inline]
    pub(crate) fn front(&self) -> f64 {
        self.front
    }

    /// The nodes that wait for a turn, near the front, with their distances.
    #[inline]
    pub(crate) fn open(&self) -> impl Iterator<Item = (u32, f64)> + '_ {
        self.open.nodes().iter().copied().zip(self.open_distances.iter().copied())
    }

    /// The others that wait. One that was improved since it was parked has left, or is here again.
    #[inline]
    pub(crate) fn parked(&self) -> impl Iterator<Item = (u32, f64)> + '_ {
        self.parked.iter().filter(|&(node, distance)| self.distances[node as usize] == distance)
    }

    pub(crate) fn visits(&self) -> u64 {
        self.visits
    }

    pub(crate) fn band_width(&self) -> f64 {
        self.band_width
    }

    /// The best distance so far to each node, by id.
    #[inline]
    pub(crate) fn distances(&self) -> &[f64] {
        &self.distances
    }

    /// The nodes that the last round expanded.
    pub(crate) fn batch(&self) -> &[u32] {
        self.batch.nodes()
    }

    /// Runs one round.
    pub(crate) fn advance(&mut self, space: &Space) {
        let band = self.take_batch();
        self.expand(space, band);
    }

    /// Runs one round, expanding only the nodes that `admit` accepts, given their distance.
    #[inline]
    pub(crate) fn advance_where(&mut self, space: &Space, mut admit: impl FnMut(u32, f64) -> bool) {
        let band = self.take_batch();
        let mut kept = 0;
        for position in 0..self.batch.len {
            let node = self.batch.slots[position];
            self.batch.slots[kept] = node;
            kept += usize::from(admit(node, self.distances[node as usize]));
        }
        self.batch.len = kept;
        self.expand(space, band);
    }

    /// Moves the nearest open nodes to the batch, and parks the farthest.
    fn take_batch(&mut self) -> Band {
        let threshold = self.front + self.band_width;
        let band =
            Band { threshold, horizon: (threshold + HORIZON_BANDS * self.band_width).next_up() };
        while let Some((distance, node)) = self.parked.pop_below(band.horizon) {
            // Otherwise the node was improved since, and opened again then.
            if self.distances[node as usize] == distance {
                self.open.push(node);
                self.open_distances.push(distance);
            }
        }

        self.batch.len = 0;
        self.batch.make_room(self.open.len);
        let open = &mut self.open.slots[..];
        let batch = &mut self.batch.slots[..];
        let mut kept = 0;
        let mut taken = 0;
        for (position, &distance) in self.open_distances.iter().enumerate() {
            let node = open[position];
            if distance >= band.horizon {
                self.parked.push(distance, node);
                continue;
            }
            // Both lists get the node, and only one of them keeps it.
            open[kept] = node;
            batch[taken] = node;
            let is_due = usize::from(distance <= band.threshold);
            kept += 1 - is_due;
            taken += is_due;
        }
        self.open.len = kept;
        self.batch.len = taken;
        self.visits += taken as u64;

        self.log_is_complete &= self.log.len() <= self.distances.len() / LOGGED_SHARE;
        if self.log_is_complete {
            self.log.extend_from_slice(self.batch.nodes());
        }
        band
    }

    fn expand(&mut self, space: &Space, band: Band) {
        let batch = &mut self.batch.slots[..self.batch.len];
        let distances = &mut self.distances[..];
        let open = &mut self.open;
        match space.arcs() {
            Arcs::Listed(graph) => {
                relax::listed(graph, batch, band, distances, &mut self.parents, open)
            }
            Arcs::Implicit(stencil) => {
                let rest = self.kernel.relax_most(
                    stencil,
                    stencil.heights(),
                    batch,
                    band,
                    distances,
                    open,
                );
                relax::grid(stencil, |node| stencil.lengths(node), rest, band, distances, open);
            }
            Arcs::Priced(stencil, costs) => {
                let rest = self.kernel.relax_most(stencil, costs, batch, band, distances, open);
                let lengths = |node: u32| costs[node as usize].map(f64::from);
                relax::grid(stencil, lengths, rest, band, distances, open);
            }
        }
        self.find_front();
    }

    fn find_front(&mut self) {
        self.open_distances.clear();
        let distances = &self.distances[..];
        // Non-negative floats order as their bits do, and integers have the quicker minimum.
        let mut least = self.parked.least().to_bits();
        self.open_distances.extend(self.open.nodes().iter().map(|&node| {
            let distance = distances[node as usize];
            least = least.min(distance.to_bits());
            distance
        }));
        self.front = f64::from_bits(least);
    }

    /// The node before `node` on the best path so far. `None` at a source.
    #[inline]
    pub(crate) fn predecessor(&self, space: &Space, node: NodeId) -> Option<NodeId> {
        let number = node.get();
        let parent = match space.arcs() {
            Arcs::Implicit(stencil) => {
                relax::grid_parent(stencil, stencil.lengths(number), &self.distances, number)
            }
            Arcs::Priced(stencil, costs) => {
                let lengths = relax::costs_in(stencil, costs, number);
                let parent = relax::grid_parent(stencil, lengths, &self.distances, number);
                relax::prefetch_onward(stencil, costs, [number, parent]);
                relax::prefetch_onward(stencil, &self.distances, [number, parent]);
                parent
            }
            Arcs::Listed(_) => self.parents[node.index()],
        };
        (parent != number).then(|| space.node_id(parent))
    }
}

#[cfg(test)]
mod tests {
    use graph::{CostModel, CostSurface, HeightGrid};

    use super::*;

    #[test]
    fn the_portable_kernel_gives_the_same_bits() {
        for columns in [1, 2, 3, 37] {
            let heights = (0..columns * 29u32).map(|cell| {
                let noise = cell.wrapping_mul(2_654_435_761) >> 20;
                (cell == 0 || noise % 9 != 0).then_some(f64::from(noise % 97).powi(2) / 20.0)
            });
            let grid = HeightGrid::new(columns as usize, 29, (10.0, 7.0), heights).unwrap();
            let walk = CostSurface::new(&grid, &CostModel::walking_time()).unwrap();
            for space in [Space::from(&grid), Space::from(walk)] {
                let [chosen, portable] = [Kernel::detect(), Kernel::Portable].map(|kernel| {
                    let mut wave = Wave { kernel, ..Wave::new(&space) };
                    wave.restart(grid.node(0, 0).map(|node| (node, 0.0)));
                    while wave.front().is_finite() {
                        wave.advance(&space);
                    }
                    wave.distances
                });
                assert_eq!(chosen, portable);
            }
        }
    }
}
