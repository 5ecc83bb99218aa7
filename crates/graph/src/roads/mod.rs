//! Road networks: directed graphs whose sums are exact.

mod snap;
pub(crate) mod tick;

use std::sync::Arc;

use geom::{Point2, Rect, Units};

pub(crate) use self::snap::is_scrap;
use self::tick::{LONGEST_PATH, Tick};
use crate::error::is_usable;
use crate::{Array, Graph, NodeId, Path, SpaceError};

/// A directed graph of roads, perhaps with a position for each node. It is immutable and cheap to
/// clone. Lengths may be in any unit, travel time included, and may be zero.
///
/// Lengths are held as whole *ticks* of the smallest decimal place that any of them uses, so sums
/// and ties are exact: 0.1 + 0.2 is 0.3. Lengths that use more places than fit are rounded, each by
/// less than 10⁻¹⁷ of their total. Round them yourself to what they mean, such as centimetres: with
/// under 10⁹ ticks a trip, indexes are half the size.
///
/// ```
/// use graph::{Graph, NodeId, RoadNetwork, Units};
///
/// let [a, b] = [0, 1].map(NodeId::new);
/// let roads = RoadNetwork::new(Graph::from_arcs(2, [(a, b, 130.5)])?)?
///     .with_positions([[7.4250, 43.7390], [7.4262, 43.7398]], Units::LON_LAT)?;
/// assert_eq!(roads.snap([7.426, 43.74]), Ok(b));
/// # Ok::<(), graph::SpaceError>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored", into = "Stored"))]
pub struct RoadNetwork {
    graph: Graph,
    tick: Tick,
    map: Option<Arc<snap::Map>>,
}

impl RoadNetwork {
    /// The network of a graph's arcs. [`Graph::from_petgraph`] makes one from petgraph's.
    ///
    /// # Errors
    /// The lengths are so huge that a path could pass 10¹⁸.
    pub fn new(graph: Graph) -> Result<Self, SpaceError> {
        let tick = if has_small_whole_lengths(&graph) { Tick::WHOLE } else { choose_tick(&graph)? };
        Ok(Self { graph, tick, map: None })
    }

    /// Gives each node a position, for snapping and for the lines of paths.
    ///
    /// # Errors
    /// There is not one for each node, or one is not a possible position.
    pub fn with_positions(
        self,
        positions: impl IntoIterator<Item = impl Into<Point2>>,
        units: Units,
    ) -> Result<Self, SpaceError> {
        self.with_points(positions.into_iter().map(Into::into).collect(), units)
    }

    pub(crate) fn with_points(
        self,
        points: Array<Point2>,
        units: Units,
    ) -> Result<Self, SpaceError> {
        if points.len() != self.node_count() {
            return Err(SpaceError::PositionCount {
                nodes: self.node_count(),
                found: points.len(),
            });
        }
        if !units.is_valid() {
            return Err(SpaceError::Units);
        }
        if let Some(index) = points.iter().position(|point| !is_usable(units, point.with_z(0.0))) {
            return Err(SpaceError::Point { index, coordinates: points[index].with_z(0.0).into() });
        }
        Ok(Self { map: snap::Map::new(points, units).map(Arc::new), ..self })
    }

    /// The arcs.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The arcs, each turned round. The first call makes them.
    pub fn reversed(&self) -> &Graph {
        self.graph.reversed()
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.graph.node_count()
    }

    /// Each node's position, if they have any.
    pub fn positions(&self) -> Option<&[Point2]> {
        self.map.as_ref().map(|map| &map.points[..])
    }

    /// What the positions mean.
    pub fn units(&self) -> Option<Units> {
        self.map.as_ref().map(|map| map.units)
    }

    /// The extent of the positions.
    pub fn bounds(&self) -> Option<Rect> {
        self.map.as_ref().map(|map| map.bounds)
    }

    /// The decimal places of a tick: with 2, it is a hundredth of the arcs' unit.
    pub fn decimals(&self) -> i32 {
        self.tick.decimals()
    }

    /// An arc's length in whole ticks. No path has 2⁶¹ of them, so a few paths sum in a `u64`.
    #[inline]
    pub fn ticks(&self, length: f64) -> u64 {
        self.tick.count(length)
    }

    /// A sum of [`ticks`](Self::ticks), in the arcs' unit again.
    #[inline]
    pub fn length(&self, ticks: u64) -> f64 {
        self.tick.length(ticks)
    }

    /// The answer of a search that has found and measured a route through `nodes`. Nothing is
    /// checked. Its heights are 0.
    pub fn path(&self, nodes: &[NodeId], length: f64) -> Path {
        let point = |node: &NodeId| Some(self.positions()?.get(node.index())?.with_z(0.0));
        Path::from_parts(
            nodes.iter().map(|&node| node.into()).collect(),
            nodes.iter().filter_map(point).collect(),
            length,
        )
    }
}

/// The usual case, which one pass of vector code can tell: a tick is the unit itself.
fn has_small_whole_lengths(graph: &Graph) -> bool {
    /// Adding this rounds any smaller number to a whole one.
    const NO_FRACTION: f64 = (1_u64 << 52) as f64;
    // Even a path of every arc is then well under the longest.
    let longest_arc = LONGEST_PATH / 2.0 / graph.arc_count() as f64;
    let is_plain =
        |length: f64| (length + NO_FRACTION - NO_FRACTION == length) & (length <= longest_arc);
    graph.lengths().iter().fold(true, |all, &length| all & is_plain(length))
}

fn choose_tick(graph: &Graph) -> Result<Tick, SpaceError> {
    // A shortest path leaves each node at most once.
    let longest_from = |node| graph.arcs_from(node).map(|(_, length)| length).fold(0.0, f64::max);
    let longest: f64 = (0..graph.node_count() as u32).map(NodeId::new).map(longest_from).sum();
    Tick::holding(graph.lengths().iter().copied(), longest)
}

impl From<&RoadNetwork> for RoadNetwork {
    fn from(roads: &RoadNetwork) -> Self {
        roads.clone()
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct Stored {
    graph: Graph,
    units: Option<Units>,
    positions: Array<Point2>,
}

#[cfg(feature = "serde")]
impl From<RoadNetwork> for Stored {
    fn from(roads: RoadNetwork) -> Self {
        let positions = roads.map.as_ref().map(|map| map.points.clone()).unwrap_or_default();
        Self { units: roads.units(), positions, graph: roads.graph }
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for RoadNetwork {
    type Error = SpaceError;

    fn try_from(Stored { graph, units, positions }: Stored) -> Result<Self, SpaceError> {
        let roads = Self::new(graph)?;
        match units {
            Some(units) => roads.with_points(positions, units),
            None => Ok(roads),
        }
    }
}
