//! Roads as a driver has them: with turn restrictions, places along arcs, and weights that change.
//!
//! `chains` finds the junctions, `turns` splits those that restrictions name, and `weights` prices the
//! segments. `junctions` is what routers see of all that.

mod adjacency;
mod avoiding;
mod boxes;
mod builder;
mod chains;
mod ids;
pub mod junctions;
mod path;
mod point;
mod restriction;
mod snap;
mod standing;
mod stretches;
mod turns;
mod weights;

use std::sync::{Arc, OnceLock};

use geom::{Point2, Rect, Units};

use self::adjacency::Adjacency;
pub use self::builder::RoadMapBuilder;
use self::chains::Chains;
use self::junctions::JunctionGraph;
pub use self::path::{ArcPart, RoadPath};
pub use self::point::{RoadPoint, Snapped};
pub use self::restriction::TurnRestriction;
use self::snap::Geometry;
pub(crate) use self::snap::beside;
use self::weights::{SecondCosts, Weights};
use crate::error::LONGEST_ARC;
use crate::{Graph, NodeId, RoadNetwork, SpaceError};

/// A [`RoadNetwork`] with the rules of the road, whose places may be anywhere along an arc. It is
/// immutable and cheap to clone.
///
/// - A route keeps to the [restrictions](TurnRestriction), and passes no barrier.
/// - It may turn round at a junction of three or more roads, and where the map gives it no way on.
///   It never does in mid-street, even where the street ahead is closed.
/// - It leaves its start, or a stop, in any direction that the arc allows. From a node it may take
///   any arc. From a point along an arc it has come by that arc, so restrictions from it apply.
/// - Weight is spread evenly along an arc. Sums are exact, as in a [`RoadNetwork`], and the part of
///   an arc is rounded by at most a two-thousandth of the median arc.
///
/// ```
/// use graph::{Graph, NodeId, RoadMap, RoadNetwork, RoadPoint, TurnRestriction, Units};
///
/// let [a, b, c] = [0, 1, 2].map(NodeId::new);
/// let network = RoadNetwork::new(Graph::from_edges(3, [(a, b, 80.0), (b, c, 60.0)])?)?
///     .with_positions([[0.0, 0.0], [80.0, 0.0], [80.0, 60.0]], Units::METRES)?;
/// let map = RoadMap::builder(network).restrictions([TurnRestriction::forbid([a, b, c])]).build()?;
///
/// let kerb = map.snap([20.0, 6.0])?;
/// assert_eq!((kerb.point, kerb.moved), (RoadPoint::between(a, b, 0.25), 6.0));
///
/// let with_roadworks = map.with_weights([(a, b, Some(95.0)), (b, c, None)])?;
/// assert_eq!((with_roadworks.weight(b, c), with_roadworks.weight(c, b)), (None, Some(60.0)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored", into = "Stored"))]
pub struct RoadMap {
    shape: Arc<Shape>,
    weights: Arc<Weights>,
    network: Arc<OnceLock<RoadNetwork>>,
    adjacency: Arc<OnceLock<Adjacency>>,
}

/// All that new weights leave as it is.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Shape {
    chains: Chains,
    geometry: Option<Geometry>,
    snap_limit: f64,
    second_costs: Option<SecondCosts>,
    restriction_count: usize,
}

impl RoadMap {
    /// The map of a network on which every turn is allowed.
    ///
    /// # Errors
    /// The lengths are so huge that all the roads together pass 10¹⁸.
    pub fn new(network: impl Into<RoadNetwork>) -> Result<Self, SpaceError> {
        Self::builder(network).build()
    }

    /// Starts a map that has restrictions, barriers, tunnels or second costs.
    pub fn builder(network: impl Into<RoadNetwork>) -> RoadMapBuilder {
        RoadMapBuilder::new(network.into())
    }

    fn from_parts(shape: Arc<Shape>, weights: Weights) -> Self {
        Self {
            shape,
            weights: Arc::new(weights),
            network: Arc::default(),
            adjacency: Arc::default(),
        }
    }

    /// The same map with new weights for some arcs. Each change is for the arc from one node to the
    /// next, and not for its reverse. `None` closes the arc, and a later weight opens it again.
    ///
    /// # Errors
    /// Names, by its position, the first change whose arc does not exist or whose weight is negative
    /// or not finite. Or a weight is so huge that the others would have to be rounded.
    pub fn with_weights(
        &self,
        changes: impl IntoIterator<Item = (NodeId, NodeId, Option<f64>)>,
    ) -> Result<Self, SpaceError> {
        let chains = &self.shape.chains;
        let mut lengths = self.weights.lengths(chains);
        for (index, (from, to, weight)) in changes.into_iter().enumerate() {
            let [from, to] = [from, to].map(NodeId::get);
            let step = chains.arc(from, to);
            let step = step.ok_or(SpaceError::NoArc { what: "weight", index, from, to })?;
            if let Some(length) = weight.filter(|weight| !(0.0..=LONGEST_ARC).contains(weight)) {
                return Err(SpaceError::ArcLength { arc: index, length });
            }
            lengths.set(chains, step, weight.map_or(f64::INFINITY, f64::abs));
        }
        Ok(Self::from_parts(self.shape.clone(), self.weights.replaced(chains, &lengths)?))
    }

    /// Whether there is an arc from one node to the other, open or closed.
    pub fn has_arc(&self, from: NodeId, to: NodeId) -> bool {
        self.shape.chains.arc(from.get(), to.get()).is_some()
    }

    /// The weight of the arc from one node to the other, unless there is none or it is closed.
    pub fn weight(&self, from: NodeId, to: NodeId) -> Option<f64> {
        let step = self.shape.chains.arc(from.get(), to.get())?;
        let chain = self.shape.chains.get(step.link.chain());
        self.weights.length(&chain, step.segment, step.link.is_backward())
    }

    /// Every arc as `(from, to, weight)`, in no stated order. A closed one has no weight.
    pub fn arcs(&self) -> impl Iterator<Item = (NodeId, NodeId, Option<f64>)> + '_ {
        let chains = &self.shape.chains;
        let links = chains.iter().flat_map(|chain| chain.links().map(move |link| (chain, link)));
        links.flat_map(move |(chain, link)| {
            chain.segments().map(move |segment| {
                let [from, to] = chains.ends_of(&chain, segment, link.is_backward());
                let weight = self.weights.length(&chain, segment, link.is_backward());
                (NodeId::new(from), NodeId::new(to), weight)
            })
        })
    }

    /// The open arcs and the positions, without the rules. The first call makes it.
    pub fn network(&self) -> &RoadNetwork {
        self.network.get_or_init(|| {
            let with_arcs = |count| {
                let open = self.arcs().filter_map(|(from, to, weight)| Some((from, to, weight?)));
                RoadNetwork::new(Graph::from_arcs(self.node_count(), open.take(count))?)
            };
            // Only a damaged index can fail here, and then it has no roads or no positions.
            let bare = with_arcs(usize::MAX).or_else(|_| with_arcs(0)).expect("it has no arcs");
            let Some(Geometry { points, units, .. }) = &self.shape.geometry else { return bare };
            bare.clone().with_points(points.clone(), *units).unwrap_or(bare)
        })
    }

    /// The number of nodes, shape points included.
    pub fn node_count(&self) -> usize {
        self.shape.chains.node_count()
    }

    /// The number of arcs, open or closed.
    pub fn arc_count(&self) -> usize {
        let chains = self.shape.chains.iter();
        chains.map(|chain| chain.segments().len() * chain.links().count()).sum()
    }

    /// The number of turn restrictions that it was given.
    pub fn restriction_count(&self) -> usize {
        self.shape.restriction_count
    }

    /// Each node's position, if they have any.
    pub fn positions(&self) -> Option<&[Point2]> {
        self.shape.geometry.as_ref().map(|geometry| &geometry.points[..])
    }

    /// Where a place is, unless its nodes are unknown or have no positions.
    pub fn position(&self, point: impl Into<RoadPoint>) -> Option<Point2> {
        self.shape.geometry.as_ref()?.position(point.into())
    }

    /// What the positions mean.
    pub fn units(&self) -> Option<Units> {
        self.shape.geometry.as_ref().map(|geometry| geometry.units)
    }

    /// The extent of the positions.
    pub fn bounds(&self) -> Option<Rect> {
        self.shape.geometry.as_ref().map(|geometry| geometry.bounds)
    }

    /// The graph that routers search.
    #[inline(always)]
    pub fn junctions(&self) -> JunctionGraph<'_> {
        JunctionGraph(self)
    }

    /// The memory that it holds or has mapped, apart from its [`network`](Self::network) and its
    /// [`adjacency`](JunctionGraph::adjacency).
    pub fn size_in_bytes(&self) -> usize {
        let Shape { chains, geometry, second_costs, .. } = &*self.shape;
        chains.size_in_bytes()
            + geometry.as_ref().map_or(0, Geometry::size_in_bytes)
            + second_costs.as_ref().map_or(0, SecondCosts::size_in_bytes)
            + self.weights.size_in_bytes()
    }
}

impl From<&RoadMap> for RoadMap {
    fn from(map: &RoadMap) -> Self {
        map.clone()
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct Stored {
    shape: Arc<Shape>,
    weights: Arc<Weights>,
}

#[cfg(feature = "serde")]
impl From<RoadMap> for Stored {
    fn from(RoadMap { shape, weights, .. }: RoadMap) -> Self {
        Self { shape, weights }
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for RoadMap {
    type Error = SpaceError;

    fn try_from(Stored { shape, weights }: Stored) -> Result<Self, SpaceError> {
        let Shape { chains, geometry, second_costs, .. } = &*shape;
        let is_sound = chains.is_sound()
            && weights.fits(chains)
            && geometry.iter().all(|geometry| geometry.fits(chains))
            && second_costs.iter().all(|costs| {
                [false, true].map(|way| costs.way(way).len()) == [chains.segment_count(); 2]
            });
        let map = Self { shape, weights, network: Arc::default(), adjacency: Arc::default() };
        is_sound.then_some(map).ok_or(SpaceError::Corrupt { what: "road map" })
    }
}
