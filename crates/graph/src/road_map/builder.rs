//! Makes a map from a network and its rules.

use std::sync::Arc;

use super::snap::Geometry;
use super::turns::Rules;
use super::weights::{Lengths, SecondCosts, Weights};
use super::{RoadMap, Shape, TurnRestriction};
use crate::error::LONGEST_ARC;
use crate::{NodeId, RoadNetwork, SpaceError};

/// The options of [`RoadMap::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct RoadMapBuilder {
    network: RoadNetwork,
    restrictions: Vec<TurnRestriction>,
    barriers: Vec<NodeId>,
    tunnels: Vec<[NodeId; 2]>,
    second_costs: Option<Vec<f64>>,
}

impl RoadMapBuilder {
    pub(super) fn new(network: RoadNetwork) -> Self {
        Self {
            network,
            restrictions: Vec::new(),
            barriers: Vec::new(),
            tunnels: Vec::new(),
            second_costs: None,
        }
    }

    /// Adds turns that routes may not make.
    pub fn restrictions(mut self, restrictions: impl IntoIterator<Item = TurnRestriction>) -> Self {
        self.restrictions.extend(restrictions);
        self
    }

    /// Adds nodes that a route can reach and leave from any side, but not pass.
    pub fn barriers(mut self, nodes: impl IntoIterator<Item = NodeId>) -> Self {
        self.barriers.extend(nodes);
        self
    }

    /// Adds pairs of neighbours, in either order, between which the road is underground.
    /// [POIs keep out of them](RoadMap::snap_poi).
    pub fn tunnels(mut self, segments: impl IntoIterator<Item = [NodeId; 2]>) -> Self {
        self.tunnels.extend(segments);
        self
    }

    /// Gives each of the network's [arcs](crate::Graph::arcs), in order, a cost that paths
    /// [report](crate::RoadPath::second_cost) but are not chosen by: its time, say, beside its length.
    pub fn second_costs(self, costs: impl IntoIterator<Item = f64>) -> Self {
        Self { second_costs: Some(costs.into_iter().collect()), ..self }
    }

    /// Makes the map, in time that is about linear in the network.
    ///
    /// # Errors
    /// Names the restriction, barrier, tunnel or cost that does not fit the network.
    pub fn build(self) -> Result<RoadMap, SpaceError> {
        let graph = self.network.graph();
        let chains = Rules::new(graph, &self.restrictions, &self.barriers)?.chains();
        let weights = Weights::new(&chains, &Lengths::of(&chains, graph, graph.lengths()))?;

        let second_costs = self.second_costs.as_deref().map(|costs| {
            check_costs(costs, graph.arc_count())?;
            Ok(SecondCosts::new(&Lengths::of(&chains, graph, costs)))
        });
        let second_costs = second_costs.transpose()?;
        let tunnels = self.tunnels.iter().enumerate().map(|(index, ends)| {
            let [from, to] = ends.map(NodeId::get);
            let step = chains.step(from, to);
            step.map(|step| step.segment).ok_or(SpaceError::NoArc {
                what: "tunnel",
                index,
                from,
                to,
            })
        });
        let tunnels = tunnels.collect::<Result<_, _>>()?;

        let network = &self.network;
        let geometry = network.units().zip(network.bounds()).map(|(units, bounds)| {
            let points = crate::large::copied(network.positions().unwrap_or_default());
            Geometry::new(&chains, points.into(), units, bounds, &tunnels)
        });
        let shape = Shape {
            chains,
            geometry,
            snap_limit: network.snap_limit(),
            second_costs,
            restriction_count: self.restrictions.len(),
        };
        Ok(RoadMap::from_parts(Arc::new(shape), weights))
    }
}

fn check_costs(costs: &[f64], arcs: usize) -> Result<(), SpaceError> {
    if costs.len() != arcs {
        return Err(SpaceError::CostCount { arcs, found: costs.len() });
    }
    match costs.iter().position(|cost| !(0.0..=LONGEST_ARC).contains(cost)) {
        Some(arc) => Err(SpaceError::ArcLength { arc, length: costs[arc] }),
        None => Ok(()),
    }
}
