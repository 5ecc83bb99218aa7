//! Paths in three parts, as in transit-node routing.
//!
//! A few places are *transit nodes*, and a [`TransitTable`] answers between them. Every node keeps
//! an *access path* to one transit node of each group, and on a directed space one from each too. A
//! route is an access path from the start, a path of the table, and an access path to the goal.
//!
//! Unlike in transit-node routing, a shortest path need not pass any transit node. Every route is a
//! real path, so its length is an upper bound. And if paths of lengths `a` and `b` lead from one
//! transit node to the start and from the goal to another, and those two are at least `t` apart, the
//! triangle inequality puts the ends at least `t − a − b` apart. Neither bound depends on which pairs
//! were tried.

mod exact;
mod legs;
mod plan;
mod query;

use std::sync::Arc;

use graph::{NodeId, Place, PoiId, Space};

pub use self::exact::{ExactRows, ExactTable};
pub use self::legs::AccessLeg;
pub use self::plan::AccessPlan;
pub use self::query::TransitEnd;
use crate::sampling::rough_position;
use crate::{Bounds, BuildError, BuildSettings, LeaderPaths, StoredLayers};

/// An oracle between a few places, the *transit nodes*, whose ids are their positions in a list.
pub trait TransitTable {
    /// The transit nodes, by id.
    fn transit_nodes(&self) -> &[Place];

    /// Adds the places of the table's path, both ends included, and returns its length.
    fn append_path(&self, from: PoiId, to: PoiId, places: &mut Vec<Place>) -> Option<f64>;

    /// Transit nodes that make good landmarks, the best first: far apart, and on the rim.
    fn landmarks(&self) -> impl Iterator<Item = PoiId>;
}

/// A [`TransitTable`] that joins labels of hubs. A look-up is dear, and gives bounds rather than the
/// distance, but many legs can be tried for little more than reading each one's label.
pub trait HubTable: TransitTable {
    /// A lower bound on the distance, and the length of the table's own path. Both are infinite if
    /// there is none.
    fn bounds(&self, from: PoiId, to: PoiId) -> Bounds;

    /// The positions of the two legs that the table joins into the shortest route, if it joins any.
    fn best_legs(&self, from_start: &[AccessLeg], to_goal: &[AccessLeg]) -> Option<[usize; 2]>;

    /// A length that no path from a start to a goal is below, given legs that lead to the start and
    /// from the goal. It may stop looking once it has reached `enough`.
    fn lower_bound(&self, to_start: &[AccessLeg], from_goal: &[AccessLeg], enough: f64) -> f64;
}

/// Exact paths from every node to a few transit nodes, and the query that joins two of them through
/// a [`TransitTable`]. It is cheap to clone.
///
/// Each method must be given the table that the paths were built for, and may panic with another.
#[derive(Clone, Debug)]
pub struct AccessPaths {
    paths: LeaderPaths,
    /// Roughly where each transit node is.
    positions: Arc<[[f32; 3]]>,
}

/// Names a stored path through two transit nodes: see [`AccessPaths::trace`].
#[derive(Clone, Copy, Debug)]
pub struct TransitRoute {
    first: AccessLeg,
    last: AccessLeg,
}

impl AccessPaths {
    /// Searches the whole space once for each group and landmark of `plan`, on rayon's threads.
    ///
    /// # Errors
    /// As [`LeaderPaths::build`].
    ///
    /// # Panics
    /// If the plan names a transit node that the table lacks.
    pub fn build(
        settings: &BuildSettings<'_>,
        plan: AccessPlan,
        table: &impl TransitTable,
    ) -> Result<Self, BuildError> {
        let mut layers = plan.groups;
        layers.extend(table.landmarks().take(plan.landmarks).map(|id| vec![id.get()]));
        let transit_nodes = table.transit_nodes();
        let paths = LeaderPaths::build(settings, layers, |id| transit_nodes[id as usize])?;
        Ok(Self::assemble(paths, transit_nodes))
    }

    /// Takes back what [`stored`](Self::stored) gave. `None` if it does not fit the space or table.
    pub fn open(
        space: &Space,
        stored: Arc<StoredLayers>,
        table: &impl TransitTable,
    ) -> Option<Self> {
        let transit_nodes = table.transit_nodes();
        let paths = LeaderPaths::open(space, stored, |id| (id as usize) < transit_nodes.len())?;
        Some(Self::assemble(paths, transit_nodes))
    }

    fn assemble(paths: LeaderPaths, transit_nodes: &[Place]) -> Self {
        let position = |&place: &Place| rough_position(paths.space(), place);
        let positions = transit_nodes.iter().map(position).collect();
        Self { paths, positions }
    }

    /// The part that must be stored.
    pub fn stored(&self) -> Arc<StoredLayers> {
        self.paths.stored()
    }

    /// The memory that the paths hold.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.positions) + self.paths.size_in_bytes()
    }

    /// Adds the places of a route. `None` only if the data is corrupt.
    pub fn trace(
        &self,
        table: &impl TransitTable,
        TransitRoute { first, last }: TransitRoute,
        places: &mut Vec<Place>,
    ) -> Option<()> {
        let place_of = |leg: AccessLeg| table.transit_nodes()[leg.transit_node.index()];
        if let Some((layer, node)) = first.start {
            self.paths.append_to_leader(
                layer as usize,
                NodeId::new(node),
                place_of(first),
                places,
            )?;
        }
        table.append_path(first.transit_node, last.transit_node, places)?;
        if let Some((layer, node)) = last.start {
            self.paths.append_from_leader(
                layer as usize,
                place_of(last),
                NodeId::new(node),
                places,
            )?;
        }
        Some(())
    }
}
