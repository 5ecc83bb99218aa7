//! Layers on the point graph, with the paths to their leaders.
//!
//! Each layer is made in these steps:
//!
//! 1. Search from all its leaders at once.
//! 2. Keep each node's step to its parent in the search's forest.
//! 3. Mark each root of the forest with the leader that it started from, and hand that down.
//!
//! Following the steps from a node retraces the search, so it is a shortest path to that leader.

use std::sync::Arc;

use graph::{NodeId, Place, Pool, Space};
use ssad::Search;

use super::rows::RowNumbers;
use super::{Layer, LeaderTable};
use crate::{BuildError, BuildSettings, Certificate, PackedSteps};

const UNKNOWN: u32 = u32::MAX;

/// The part of [`LeaderPaths`] that is stored. [`LeaderPaths::open`] checks it against its space.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename = "Table"))]
pub struct StoredLayers {
    leaders: LeaderTable,
    /// By layer, and then by row.
    steps: Vec<PackedSteps>,
}

/// A [`LeaderTable`] of an undirected space's point graph, with each node's exact path to each of
/// its leaders at a few more bits a layer. It is cheap to clone.
///
/// A method may panic if it is given a node that is not in the space.
#[derive(Clone, Debug)]
pub struct LeaderPaths {
    space: Space,
    rows: Arc<RowNumbers>,
    layers: Arc<StoredLayers>,
}

impl LeaderPaths {
    /// The most memory that building this many layers takes, beyond each thread's search.
    pub fn build_bytes(space: &Space, layers: usize) -> usize {
        let step_bits = 64usize.div_ceil(64 / space.step_bits() as usize);
        let scratch = 12 * rayon::current_num_threads();
        let row = LeaderTable::build_bytes_a_row(layers) + layers * step_bits / 8 + scratch;
        space.node_count().saturating_mul(row)
    }

    /// One layer for each list of `leaders`, with one search of the whole space each, on rayon's
    /// threads. A leader is any number, and `place` says where it is.
    ///
    /// # Errors
    /// The space is directed, or the build was cancelled. Memory is for the caller to check, with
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
        if !space.is_undirected() {
            return Err(BuildError::Directed);
        }
        let rows = RowNumbers::new(space);
        let searches = Pool::default();
        let fill = |leaders: &[u32], layer: &mut Layer| {
            let places: Vec<Place> = leaders.iter().map(|&leader| place(leader)).collect();
            searches.with(|| Search::new(space), |search| fill_layer(search, &rows, &places, layer))
        };
        let (leaders, steps) =
            LeaderTable::build(space.node_count(), leaders, &settings.reporter, fill)?;
        let layers = Arc::new(StoredLayers { leaders, steps });
        Ok(Self { space: space.clone(), rows: Arc::new(rows), layers })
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
            && layers.steps.len() == layers.leaders.layer_count();
        fits.then(|| Self { space: space.clone(), rows: Arc::new(RowNumbers::new(space)), layers })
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

    /// Each layer in which a node reaches a leader, with that leader and the distance to it.
    #[inline]
    pub fn leaders_of(&self, node: NodeId) -> impl Iterator<Item = (usize, u32, f64)> + '_ {
        self.layers.leaders.leaders_of(self.rows.of(node))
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
    /// if only one of them reaches some leader.
    #[inline]
    pub fn lower_bound(&self, from: Place, to: Place) -> f64 {
        // The shortest path uses one of these pairs, so only the least of their bounds is safe.
        let mut least = f64::INFINITY;
        self.for_each_anchor_pair(from, to, |start, end, legs| {
            let between = self.layers.leaders.lower_bound(self.rows.of(start), self.rows.of(end));
            least = least.min(legs + between);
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
            let between = self.layers.leaders.upper_bound(self.rows.of(start), self.rows.of(end));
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
        let (layer, leader) =
            self.layers.leaders.shared_leader(self.rows.of(from), self.rows.of(to))?;
        let leader = NodeId::new(leader).into();
        self.append_to_leader(layer, from, leader, places)?;
        self.append_from_leader(layer, leader, to, places)
    }

    /// Adds the places from `node` to its `leader` in a layer. `None` if they do not lead there.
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

    /// As [`append_to_leader`](Self::append_to_leader), from the leader to the node.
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

/// Fills one layer, and returns each row's step toward its leader.
fn fill_layer(
    search: &mut Search,
    rows: &RowNumbers,
    leaders: &[Place],
    layer: &mut Layer,
) -> PackedSteps {
    let space = search.space().clone();
    let mut sweep = search.sweep_from_all(leaders.iter().copied());
    sweep.finish();

    let mut steps = vec![0; space.node_count()];
    let mut parents = vec![UNKNOWN; space.node_count()];
    for (row, node) in space.nodes().enumerate() {
        let Some(distance) = sweep.distance(node) else { continue };
        layer.set_distance(row, distance);
        if let Some(parent) = sweep.predecessor(node) {
            parents[row] = rows.of(parent) as u32;
            steps[row] = space.step_to(node, parent).expect("an undirected path has both arcs");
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

        let (layer, number, distance) = paths.leaders_of(start).next().unwrap();
        assert!(number == 5 && (distance - 8_f64.sqrt()).abs() < 1e-6);
        let mut places = Vec::new();
        paths.append_to_leader(layer, start, leader.into(), &mut places).unwrap();
        places.dedup();
        assert_eq!((places.len(), places[0], places[2]), (3, start.into(), leader.into()));
        assert!(LeaderPaths::open(&settings.space, paths.stored(), |number| number != 5).is_none());
    }
}
