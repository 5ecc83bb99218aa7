//! Reading a road file, and putting places on its nodes.

use std::path::Path;

use graph::{NodeId, Point2, RoadNetwork, SnapError};
use oracles_io::roads::{self, Cost, NodeNumbers, RoadFile};
use serde::{Deserialize, Serialize};

use crate::endpoint::Address;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::recipe::Recipe;

pub(crate) const NOTHING_TO_DRAW: Error =
    Error::Unsupported("the roads have no coordinates to draw");

/// Reads the roads at `path`, with the POIs that have the recipe's tags.
pub(crate) fn read(path: &Path, recipe: &Recipe, job: &mut Job<'_>) -> Result<RoadFile> {
    let options = roads::Options::default()
        .profile(recipe.osm.profile)
        .cost(recipe.osm.cost)
        .poi_tags(recipe.osm.poi_tags.iter().cloned())
        .units(recipe.reading.units)
        .dialect(recipe.reading.dialect)
        .max_memory(job.limits.memory.0);
    let file = job.read(|_| roads::read(path, &options))?;
    job.warn_of_each(&file.warnings);
    Ok(file)
}

/// How a road file numbers and measures things.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Streets {
    pub(crate) numbers: NodeNumbers,
    pub(crate) cost: Option<Cost>,
}

impl Streets {
    pub(crate) fn locate(
        &self,
        roads: &RoadNetwork,
        address: Address<'_>,
        max_snap: Option<f64>,
    ) -> Result<NodeId> {
        let node = match address {
            Address::Vertex(number) => self
                .numbers
                .node(number)
                .ok_or_else(|| format!("the roads have no vertex {number}")),
            Address::Position { point, .. } => {
                snap(roads, point, max_snap.unwrap_or_else(|| roads.snap_limit()))
            }
        };
        node.map_err(Error::Place)
    }

    pub(crate) fn unit(&self) -> &'static str {
        match self.cost {
            Some(Cost::Length) => "metres",
            Some(Cost::Time) => "seconds",
            _ => "the input's own",
        }
    }
}

fn snap(roads: &RoadNetwork, point: Point2, limit: f64) -> Result<NodeId, String> {
    let Point2 { x, y } = point;
    roads.snap_within(point, limit).map_err(|fault| match fault {
        SnapError::NoCoordinates => "the roads have no coordinates; give a vertex".into(),
        _ if roads.snap_within([y, x], limit).is_ok() => {
            format!("{fault}; ({y}, {x}) is by a road, so the two may be swapped")
        }
        SnapError::Impossible { .. } => fault.to_string(),
        _ => format!("{fault}; `max_snap()` raises the limit"),
    })
}

/// About how much memory a network holds, with its search tree.
pub(crate) fn road_bytes(roads: &RoadNetwork) -> u64 {
    (80 * roads.node_count() + 24 * roads.graph().arc_count()) as u64
}
