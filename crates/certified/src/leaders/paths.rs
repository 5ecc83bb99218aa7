//! Layers on the point graph, with the paths to their leaders.
//!
//! Each layer is made in these steps:
//!
//! 1. Search from all its leaders at once.
//! 2. Keep each node's step to its parent in the search's forest.
//! 3. Mark each root of the forest with the leader that it started from, and hand that down.
//!
//! Following the steps from a node retraces the search, so it is a shortest path to that leader.

use std::ops::Range;
use std::sync::Arc;

use graph::{NodeId, Place, Pool, Space};
use ssad::Search;

use super::row::Row;
use super::row_numbers::RowNumbers;
use super::{Layer, LeaderTable};
use crate::{BothWays, BuildError, BuildSettings, Certificate, PackedSteps, Way, way_count};

const UNKNOWN: u32 = u32::MAX;

/// The part of [`LeaderPaths`] that is stored. [`LeaderPaths::open`] checks it against its space.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename = "Table"))]
pub struct StoredLayers {
    /// On a directed space, every layer outward and then every layer inward.
    leaders: LeaderTable,
    /// By layer, and then by row.
    steps: Vec<PackedSteps>,
}

/// A [`LeaderTable`] of a space's point graph, with each node's exact path to each of its leaders at
/// a few more bits a layer. A directed space has each layer twice, once for each [`Way`], and the two
/// have different numbers. It is cheap to clone.
///
/// A method may panic if it is given a node that is not in the space.
#[derive(Clone, Debug)]
pub struct LeaderPaths {
    space: Space,
    rows: Arc<RowNumbers>,
    layers: Arc<StoredLayers>,
    /// The numbers of each way's layers.
    ways: BothWays<Range<usize>>,
}

impl LeaderPaths {
    /// The most memory that building this many layers takes, beyond each thread's search.
    pub fn build_bytes(space: &Space, layers: usize) -> usize {
        let layers = layers * way_count(space);
        let step_bits = 64usize.div_ceil(64 / space.step_bits() as usize);
        let scratch = 12 * rayon::current_num_threads();
        let row = LeaderTable::build_bytes_a_row(layers) + layers * step_bits / 8 + scratch;
        space.node_count().saturating_mul(row)
    }

    /// One layer for each list of `leaders`, with one search of the whole space each way, on rayon's
    /// threads. A leader is any number, and `place` says where it is.
    ///
    /// # Errors
    /// The build was cancelled. Memory is for the caller to check, with
    /// [`build_bytes`](Self::build_bytes).
    ///
    /// # Panics
    /// If a list is longer than [`LeaderTable::MOST_LEADERS`].
    pub fn build(
        settings: &BuildSettings<'_>,
        leaders: Vec<Vec<u32>>,
        place: impl Fn(u32) -> Place + Sync,
    ) -> Result<Self, BuildError> {
        let space = &settings.space;
        let rows = RowNumbers::new(space);
        let searches = BothWays::new(space, |_| Pool::default());
        let outward_count = leaders.len();
        let fill = |number: usize, leaders: &[u32], layer: &mut Layer| {
            let way = if number < outward_count { Way::Outward } else { Way::Inward };
            let places: Vec<Place> = leaders.iter().map(|&leader| place(leader)).collect();
            let new_search = || Search::new(way.searched(space));
            searches[way]
                .with(new_search, |search| fill_layer(space, search, &rows, &places, layer))
        };
        let leaders = BothWays::new(space, |_| leaders.clone()).into_values().flatten().collect();
        let (leaders, steps) =
            LeaderTable::build_numbered(space.node_count(), leaders, &settings.reporter, fill)?;
        Ok(Self::assemble(space, rows, Arc::new(StoredLayers { leaders, steps })))
    }

    fn assemble(space: &Space, rows: RowNumbers, layers: Arc<StoredLayers>) -> Self {
        let count = layers.steps.len() / way_count(space);
        let ways = BothWays::new(space, |way| match way {
            Way::Outward => 0..count,
            Way::Inward => count..2 * count,
        });
        Self { space: space.clone(), rows: Arc::new(rows), layers, ways }
    }

    /// Takes back what [`stored`](Self::stored) gave. `None` if it does not fit the space, or has a
    /// leader that `is_known` refuses.
    pub fn open(
        space: &Space,
        layers: Arc<StoredLayers>,
        is_known: impl Fn(u32) -> bool,
    ) -> Option<Self> {
        // The steps are checked as they are followed.
        let fits = layers.leaders.fits(space.node_count(), is_known)
            && layers.steps.len() == layers.leaders.layer_count()
            && layers.steps.len().is_multiple_of(way_count(space));
        fits.then(|| Self::assemble(space, RowNumbers::new(space), layers))
    }

    /// The part that must be stored.
    pub fn stored(&self) -> Arc<StoredLayers> {
        Arc::clone(&self.layers)
    }

    /// The space that the paths are on.
    #[inline]
    pub fn space(&self) -> &Space {
        &self.space
    }

    /// Whether one layer serves for both ways.
    #[inline]
    pub fn is_symmetric(&self) -> bool {
        self.ways.is_symmetric()
    }

    /// Each layer in which a path runs this way between a leader and a node, with that leader and the
    /// path's length.
    #[inline]
    pub fn leaders_of(
        &self,
        node: NodeId,
        way: Way,
    ) -> impl Iterator<Item = (usize, u32, f64)> + '_ {
        self.layers.leaders.leaders_in(self.rows.of(node), self.ways[way].clone())
    }

    #[inline]
    fn row(&self, node: NodeId, way: Way) -> Row<'_> {
        self.layers.leaders.row(self.rows.of(node)).layers(self.ways[way].clone())
    }

    /// [`lower_bound`](Self::lower_bound) between two nodes.
    #[inline]
    pub fn lower_bound_between(&self, from: NodeId, to: NodeId) -> f64 {
        if self.is_symmetric() {
            return self.layers.leaders.lower_bound(self.rows.of(from), self.rows.of(to));
        }
        let further_from = self.row(to, Way::Outward).excess_over(self.row(from, Way::Outward));
        let nearer_to = self.row(from, Way::Inward).excess_over(self.row(to, Way::Inward));
        further_from.max(nearer_to)
    }

    /// Visits each node that a path from one place may start at and each that it may end at, with
    /// the length of the two legs to the places themselves.
    #[inline]
    fn for_each_anchor_pair(
        &self,
        from: Place,
        to: Place,
        mut visit: impl FnMut(NodeId, NodeId, f64),
    ) {
        let ends = self.space.anchors(to);
        for &(start, first) in &self.space.anchors(from) {
            ends.iter().for_each(|&(end, last)| visit(start, end, first + last));
        }
    }

    /// A length that no path between two places is below, unless they are inside one face. Infinite
    /// if the leaders show that there is none.
    #[inline]
    pub fn lower_bound(&self, from: Place, to: Place) -> f64 {
        // The shortest path uses one of these pairs, so only the least of their bounds is safe.
        let mut least = f64::INFINITY;
        self.for_each_anchor_pair(from, to, |start, end, legs| {
            least = least.min(legs + self.lower_bound_between(start, end));
        });
        least
    }

    /// Offers `certificate` the best path between two places through a leader that they share. Its
    /// witness is the path's first and last node.
    #[inline]
    pub fn offer_shared_leaders(
        &self,
        from: Place,
        to: Place,
        certificate: &mut Certificate<[NodeId; 2]>,
    ) {
        self.for_each_anchor_pair(from, to, |start, end, legs| {
            let between =
                self.row(start, Way::Inward).through_shared_leader(self.row(end, Way::Outward));
            certificate.offer(legs + between, [start, end]);
        });
    }

    /// Adds the places of that path between two nodes, where each leader is a node's own number.
    /// `None` if they share no leader.
    pub fn append_through_shared_leader(
        &self,
        from: NodeId,
        to: NodeId,
        places: &mut Vec<Place>,
    ) -> Option<()> {
        let layer = self.row(from, Way::Inward).shared_layer(self.row(to, Way::Outward))?;
        let leader = NodeId::new(self.layers.leaders.leader(self.rows.of(to), layer)?).into();
        self.append_to_leader(self.ways[Way::Inward].start + layer, from, leader, places)?;
        self.append_from_leader(layer, leader, to, places)
    }

    /// Adds the places from `node` to its `leader` in an inward layer. `None` if they do not lead there.
    pub fn append_to_leader(
        &self,
        layer: usize,
        mut node: NodeId,
        leader: Place,
        places: &mut Vec<Place>,
    ) -> Option<()> {
        let space = &self.space;
        let steps = self.layers.steps.get(layer)?;
        let roots = space.anchors(leader);
        let bits = space.step_bits();
        // No path visits a node twice, so this ends even a circle in corrupt steps.
        for _ in 0..space.node_count() {
            places.push(node.into());
            if roots.iter().any(|(root, _)| root.get() == node.get()) {
                places.push(leader);
                return Some(());
            }
            let step = steps.get(self.rows.of(node) as u32, bits)?;
            node = space.take_step(node, step)?;
        }
        None
    }

    /// As [`append_to_leader`](Self::append_to_leader), from the leader to the node in an outward
    /// layer.
    pub fn append_from_leader(
        &self,
        layer: usize,
        leader: Place,
        node: NodeId,
        places: &mut Vec<Place>,
    ) -> Option<()> {
        let turn = places.len();
        self.append_to_leader(layer, node, leader, places)?;
        places[turn..].reverse();
        Some(())
    }

    /// The memory that it holds beyond its space.
    pub fn size_in_bytes(&self) -> usize {
        let steps: usize = self.layers.steps.iter().map(PackedSteps::size_in_bytes).sum();
        self.layers.leaders.size_in_bytes() + steps
    }
}

/// Fills one layer, and returns each row's step toward its leader. Steps are counted in `space`, of which
/// `search` may have the reverse.
fn fill_layer(
    space: &Space,
    search: &mut Search,
    rows: &RowNumbers,
    leaders: &[Place],
    layer: &mut Layer,
) -> PackedSteps {
    let mut sweep = search.sweep_from_all(leaders.iter().copied());
    sweep.finish();

    let mut steps = vec![0; space.node_count()];
    let mut parents = vec![UNKNOWN; space.node_count()];
    for (row, node) in space.nodes().enumerate() {
        let Some(distance) = sweep.distance(node) else { continue };
        layer.set_distance(row, distance);
        if let Some(parent) = sweep.predecessor(node) {
            parents[row] = rows.of(parent) as u32;
            steps[row] =
                space.step_to(node, parent).expect("a path goes from neighbour to neighbour");
        }
    }

    let mut owners = vec![UNKNOWN; space.node_count()];
    for (position, &leader) in (0..).zip(leaders) {
        for (node, leg) in space.anchors(leader) {
            // A corner of a leader's face may be nearer to another leader.
            if sweep.distance(node) == Some(leg) {
                owners[rows.of(node)] = position;
            }
        }
    }
    inherit(&mut owners, &parents);
    // A row that reaches no leader gets any position, which its infinite distance makes harmless.
    for (row, &owner) in owners.iter().enumerate() {
        layer.set_leader(row, owner as usize);
    }
    PackedSteps::new(&steps, space.step_bits())
}

/// Gives each row the owner of its nearest ancestor that has one.
fn inherit(owners: &mut [u32], parents: &[u32]) {
    let mut heirs = Vec::new();
    for mut row in 0..owners.len() {
        while owners[row] == UNKNOWN && parents[row] != UNKNOWN {
            heirs.push(row);
            row = parents[row] as usize;
        }
        heirs.drain(..).for_each(|heir| owners[heir] = owners[row]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_inherits_from_its_nearest_marked_ancestor() {
        let mut owners = [UNKNOWN, UNKNOWN, 7, 9, UNKNOWN, UNKNOWN];
        inherit(&mut owners, &[1, 2, 3, UNKNOWN, 3, UNKNOWN]);
        assert_eq!(owners, [7, 7, 7, 9, 9, UNKNOWN]);
    }

    #[test]
    fn steps_lead_round_a_hole_to_the_nearest_leader() {
        let heights = (0..9).map(|cell| (cell != 4).then_some(0.0));
        let grid = graph::HeightGrid::new(3, 3, 1.0, heights).unwrap();
        let [start, leader] = [0, 2].map(|column| grid.node(column, 1).unwrap());
        let settings = BuildSettings::new(&grid);
        let paths = LeaderPaths::build(&settings, vec![vec![5]], |_| leader.into()).unwrap();

        let (layer, number, distance) = paths.leaders_of(start, Way::Inward).next().unwrap();
        assert!(number == 5 && (distance - 8_f64.sqrt()).abs() < 1e-6);
        let mut places = Vec::new();
        paths.append_to_leader(layer, start, leader.into(), &mut places).unwrap();
        places.dedup();
        assert_eq!((places.len(), places[0], places[2]), (3, start.into(), leader.into()));
        assert!(LeaderPaths::open(&settings.space, paths.stored(), |number| number != 5).is_none());
    }
}
