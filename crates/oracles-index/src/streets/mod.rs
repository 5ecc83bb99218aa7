//! Reading a road file, and putting places on its roads.

mod driving;
mod weights;

use std::path::Path;

use graph::{NodeId, Point2, RoadNetwork, RoadPoint, SnapError, Units};
use oracles_io::crs::Crs;
use oracles_io::roads::{self, Cost, NodeNumbers, RoadFile};
use serde::{Deserialize, Serialize};

#[cfg(feature = "roads")]
pub(crate) use self::driving::OnRoad;
pub(crate) use self::driving::{Driving, Role};
use crate::answers::Facts;
use crate::endpoint::{Address, Anchor, End, Snap, Snapping};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::recipe::Recipe;

pub(crate) const NOTHING_TO_DRAW: Error =
    Error::Unsupported("the roads have no coordinates to draw");

/// Reads the roads at `path`, with the POIs that have the recipe's tags.
pub(crate) fn read(path: &Path, recipe: &Recipe, job: &mut Job<'_>) -> Result<RoadFile> {
    let options = roads::Options::default()
        .profile(recipe.osm.profile)
        .cost(recipe.costs.measure)
        .poi_tags(recipe.osm.poi_tags.iter().cloned())
        .weight_column(recipe.weight_column.clone())
        .units(recipe.reading.units)
        .epsg(recipe.reading.epsg)
        .dialect(recipe.reading.dialect)
        .max_memory(job.limits.memory.0);
    job.announce("reading the roads")?;
    let file = job.read(|_| roads::read(path, &options))?;
    job.warn_of_each(&file.warnings);
    Ok(file)
}

/// How a road file numbers and measures things.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Streets {
    pub(crate) numbers: NodeNumbers,
    pub(crate) cost: Option<Cost>,
    #[serde(deserialize_with = "graph::format::since_format_2")]
    pub(crate) crs: Option<Crs>,
}

impl Streets {
    /// On roads that have only nodes: the node of a place, and the metres that it was moved.
    pub(crate) fn locate(
        &self,
        roads: &RoadNetwork,
        address: Address<'_>,
        snapping: Snapping,
    ) -> Result<(NodeId, f64)> {
        let point = match address {
            Address::Vertex(number) => return Ok((self.vertex(number)?, 0.0)),
            Address::Position { point, .. } => point,
        };
        if snapping.to == Some(Snap::Arc) {
            let reason = "must be a node, since this index knows no other places".into();
            return Err(Error::BadOption { option: "snap", reason });
        }
        let limit = snapping.limit.unwrap_or_else(|| roads.snap_limit());
        let node = explained(point, |point| roads.snap_within(point, limit))?;
        let ground = roads.units().zip(roads.positions());
        let moved = ground.map(|(units, points)| units.ground_length(point, points[node.index()]));
        Ok((node, moved.unwrap_or(0.0)))
    }

    #[inline]
    fn vertex(&self, number: u64) -> Result<NodeId> {
        // Editors give new nodes negative numbers.
        let unknown = || Error::Place(format!("the roads have no vertex {}", number as i64));
        self.numbers.node(number).ok_or_else(unknown)
    }

    /// The guarantee, the units, and what places may be.
    pub(crate) fn facts(&self, units: Option<Units>, snap: Snap) -> Facts {
        let unit = match self.cost {
            Some(Cost::Length) => "metres",
            Some(Cost::Time) => "seconds",
            _ => "the input's own",
        };
        let places = match units {
            Some(units) if units.is_lon_lat() => "lon,lat in degrees, or vertex",
            Some(_) => "planar x,y, or vertex",
            None => "vertex only",
        };
        let mut facts =
            vec![("guarantee", "exact".into()), ("units", unit.into()), ("places", places.into())];
        let target = if snap == Snap::Node { "nodes" } else { "arcs" };
        facts.extend(units.map(|_| ("snaps to", target.into())));
        facts
    }
}

pub(crate) fn at_node((node, moved): (NodeId, f64)) -> End {
    End::at(Anchor::Road { point: node.into(), moved: Some(moved) })
}

#[inline]
pub(crate) fn node(end: End) -> Result<NodeId> {
    end.node().ok_or_else(Error::lost_poi)
}

#[inline]
pub(crate) fn road_point(end: End) -> Result<RoadPoint> {
    end.road_point().ok_or_else(Error::lost_poi)
}

pub(crate) fn road_points(ends: &[End]) -> Result<Vec<RoadPoint>> {
    ends.iter().copied().map(road_point).collect()
}

/// Snaps a position, or says what may be wrong with it.
#[inline]
fn explained<T>(point: Point2, snap: impl Fn(Point2) -> Result<T, SnapError>) -> Result<T> {
    let Point2 { x, y } = point;
    let explain = |fault| match fault {
        SnapError::NoCoordinates => "the roads have no coordinates; give a vertex".into(),
        _ if snap(Point2::new(y, x)).is_ok() => {
            format!("{fault}; ({y}, {x}) is by a road, so the two may be swapped")
        }
        SnapError::Impossible { .. } => fault.to_string(),
        _ => format!("{fault}; `max_snap()` raises the limit"),
    };
    snap(point).map_err(|fault| Error::Place(explain(fault)))
}

/// About how much memory a network holds, with its search tree.
pub(crate) fn road_bytes(roads: &RoadNetwork) -> u64 {
    (80 * roads.node_count() + 24 * roads.graph().arc_count()) as u64
}
