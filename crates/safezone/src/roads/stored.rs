//! What is kept of a [`RoadZoneOracle`], and the checks on reading it back.

use graph::RoadNetwork;

use super::gates::Gates;
use super::overlay::Overlay;
use super::priced::Priced;
use super::{Hop, RoadZoneOracle};
use crate::work::Rows;
use crate::{Zone, Zones};

#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Stored {
    zones: Zones,
    roads: RoadNetwork,
    #[serde(with = "crate::zones::stored_alpha")]
    alpha: f64,
    #[serde(with = "graph::bulk")]
    costs: Vec<f64>,
    #[serde(with = "graph::bulk")]
    gates: Vec<u32>,
    #[serde(with = "graph::bulk")]
    districts: Vec<u32>,
    hops: Rows<Hop>,
}

impl From<RoadZoneOracle> for Stored {
    fn from(RoadZoneOracle(index): RoadZoneOracle) -> Self {
        let Priced { zones, roads, alpha, costs, .. } = &index.priced;
        let zones = zones.clone();
        let roads = roads.clone();
        let costs = costs.clone();
        Self {
            zones,
            roads,
            alpha: *alpha,
            costs,
            gates: index.gates.nodes.clone(),
            districts: index.gates.district_of.clone(),
            hops: index.hops.clone(),
        }
    }
}

impl TryFrom<Stored> for RoadZoneOracle {
    type Error = &'static str;

    fn try_from(
        Stored { zones, roads, alpha, costs, gates, districts, hops }: Stored,
    ) -> Result<Self, Self::Error> {
        let is_price = |cost: f64, length: f64| {
            cost == Zone::CLOSED || (0.0..=2.0 * Zone::MOST_ALPHA * length).contains(&cost)
        };
        let is_sound = Overlay::new(&zones, roads.units().zip(roads.bounds()), alpha).is_ok()
            && costs.len() == roads.graph().arc_count()
            && costs.iter().zip(roads.graph().arcs()).all(|(&cost, arc)| is_price(cost, arc.2))
            && districts.len() == roads.node_count()
            && gates.iter().all(|&node| (node as usize) < roads.node_count())
            && hops.is_sound(gates.len(), |hop| (hop.to as usize) < gates.len());
        is_sound.then_some(()).ok_or("the zone graph does not fit its roads")?;
        let priced = Priced::with_costs(zones, roads, alpha, costs);
        Ok(Self::new(priced, Gates::new(gates, districts), hops))
    }
}
