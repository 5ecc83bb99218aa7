//! Lowest-cost routes round shapes that are given with a query.

use graph::{AvoidError, Avoided, Barrier, Blockage, NodeId, Oracle, RoadPath, RoadPoint};
use ssad::{AvoidingRouter, Guided, Heading, OneToMany, bidirectional_a_star};

use super::RoadZoneOracle;
use super::router::ZoneRouter;
use crate::Route;

/// A [`ZoneRouter`]'s exact answers when no arc that touches some shapes may be used. It needs no
/// build, and costs what an [`AvoidingRouter`] does.
#[derive(Clone, Debug)]
pub struct AvoidingZoneRouter {
    zones: ZoneRouter,
    roads: AvoidingRouter,
}

impl AvoidingZoneRouter {
    /// `shapes` are in the map's own coordinates.
    ///
    /// # Errors
    /// A shape has an impossible position.
    pub fn new(router: &ZoneRouter, shapes: &[Barrier]) -> Result<Self, AvoidError> {
        Ok(Self { roads: AvoidingRouter::new(&router.router, shapes)?, zones: router.clone() })
    }

    /// Why no route starts or ends at a place, if the shapes are the cause.
    pub fn blockage(&self, place: impl Into<RoadPoint>) -> Option<Blockage> {
        self.roads.blockage(place)
    }

    /// A trip along one arc never reaches the router, so its ends are checked here.
    fn clear(&self, ends: [RoadPoint; 2]) -> Option<[RoadPoint; 2]> {
        ends.iter().all(|&end| self.blockage(end).is_none()).then_some(ends)
    }

    /// As [`ZoneRouter::distance`].
    pub fn distance(&self, from: impl Into<RoadPoint>, to: impl Into<RoadPoint>) -> Option<f64> {
        let ends = self.clear([from.into(), to.into()])?;
        self.zones.distance_by(ends, |from, to| Some(self.roads.leg(from, to)?.ticks))
    }

    /// The [`distance`](Self::distance) to each of `targets`, by a [`OneToMany`].
    pub fn distances(&self, from: impl Into<RoadPoint>, targets: &[RoadPoint]) -> Vec<Option<f64>> {
        let from = from.into();
        let mut row = None;
        let mut route = |start, end| {
            row.get_or_insert_with(|| OneToMany::new(&self.roads, start, targets.len())).ticks(end)
        };
        targets
            .iter()
            .map(|&to| self.zones.distance_by(self.clear([from, to])?, &mut route))
            .collect()
    }

    /// As [`ZoneRouter::path`].
    pub fn path(&self, from: impl Into<RoadPoint>, to: impl Into<RoadPoint>) -> Option<Route> {
        self.zones.route_along(&self.road_path(from, to)?)
    }

    /// As [`ZoneRouter::road_path`].
    pub fn road_path(
        &self,
        from: impl Into<RoadPoint>,
        to: impl Into<RoadPoint>,
    ) -> Option<RoadPath> {
        let ends = self.clear([from.into(), to.into()])?;
        self.zones.road_path_by(ends, |from, to| self.roads.leg(from, to))
    }
}

impl Oracle for AvoidingZoneRouter {
    type Source = RoadPoint;
    type Target = RoadPoint;
    type Path = Route;

    fn distance(&self, from: RoadPoint, to: RoadPoint) -> Option<f64> {
        self.distance(from, to)
    }

    fn path(&self, from: RoadPoint, to: RoadPoint) -> Option<Route> {
        self.path(from, to)
    }
}

/// As an [`AvoidingZoneRouter`], for a [`RoadZoneOracle`].
///
/// That keeps no distances between nodes to guide a search. So a trip whose best route touches a shape
/// takes about as long as Dijkstra's algorithm.
#[derive(Clone, Debug)]
pub struct AvoidingRoadZoneOracle {
    oracle: RoadZoneOracle,
    avoided: Avoided,
}

impl AvoidingRoadZoneOracle {
    /// `shapes` are in the network's own coordinates.
    ///
    /// # Errors
    /// A shape has an impossible position.
    pub fn new(oracle: &RoadZoneOracle, shapes: &[Barrier]) -> Result<Self, AvoidError> {
        Ok(Self { avoided: Avoided::on_network(oracle.roads(), shapes)?, oracle: oracle.clone() })
    }

    /// Why no route starts or ends at a node, if the shapes are the cause.
    pub fn blockage(&self, node: NodeId) -> Option<Blockage> {
        let position = *self.oracle.roads().positions()?.get(node.index())?;
        self.avoided.covering(position).map(Blockage::Inside)
    }

    /// As [`RoadZoneOracle::distance`].
    pub fn distance(&self, from: NodeId, to: NodeId) -> Option<f64> {
        self.path(from, to).map(|route| route.cost)
    }

    /// As [`RoadZoneOracle::path`].
    pub fn path(&self, from: NodeId, to: NodeId) -> Option<Route> {
        if self.blockage(from).or(self.blockage(to)).is_some() {
            return None;
        }
        let best = self.oracle.path(from, to)?;
        if best.nodes.windows(2).all(|arc| self.is_open(arc[0].get(), arc[1].get())) {
            return Some(best);
        }
        let [start, end] = [from, to].map(|node| [(node.get(), 0)]);
        let (_, nodes) = bidirectional_a_star(&mut OpenArcs(self), start, end, None)?;
        let priced = &self.oracle.0.priced;
        let mut route = priced.route(&nodes)?;
        route.cost = priced.cost_of_trail(nodes.into_iter(), false);
        Some(route)
    }

    /// For an arc that has an end outside the shapes.
    #[inline]
    fn is_open(&self, from: u32, to: u32) -> bool {
        let positions = self.oracle.roads().positions().unwrap_or_default();
        self.avoided.crossing([positions[from as usize], positions[to as usize]]).is_none()
    }
}

struct OpenArcs<'a>(&'a AvoidingRoadZoneOracle);

impl Guided for OpenArcs<'_> {
    fn node_count(&self) -> usize {
        self.0.oracle.roads().node_count()
    }

    fn arcs(&self, heading: Heading, node: u32, arcs: &mut Vec<(u32, u64)>) {
        let row = self.0.oracle.0.priced.arcs[usize::from(heading == Heading::Backward)].row(node);
        let open = row.iter().filter(|arc| self.0.is_open(node, arc.to));
        arcs.extend(open.map(|arc| (arc.to, arc.ticks)));
    }

    fn bound(&mut self, _: Heading, _: u32) -> Option<u64> {
        Some(0)
    }
}

impl Oracle for AvoidingRoadZoneOracle {
    type Source = NodeId;
    type Target = NodeId;
    type Path = Route;

    fn distance(&self, from: NodeId, to: NodeId) -> Option<f64> {
        self.distance(from, to)
    }

    fn path(&self, from: NodeId, to: NodeId) -> Option<Route> {
        self.path(from, to)
    }
}
