//! Places on roads.

use crate::NodeId;

/// A place on roads: a node, or a point part of the way along an arc.
///
/// It names only nodes, so it stays valid when weights change. A [`NodeId`] converts into one, and
/// [`RoadMap::snap`](crate::RoadMap::snap) finds the one at a position.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RoadPoint {
    pub(super) from: u32,
    /// The same as `from` at a node.
    pub(super) to: u32,
    pub(super) fraction: f64,
}

impl RoadPoint {
    /// The point `fraction` of the way from one node to its neighbour. The arc may go either way.
    /// At 0 or less it is the first node, and at 1 or more the second.
    #[inline]
    pub fn between(from: NodeId, to: NodeId, fraction: f64) -> Self {
        if fraction <= 0.0 || from == to {
            from.into()
        } else if fraction >= 1.0 {
            to.into()
        } else {
            Self { from: from.get(), to: to.get(), fraction }
        }
    }

    /// Its node, if it is at one.
    #[inline]
    pub fn node(self) -> Option<NodeId> {
        (self.from == self.to).then(|| NodeId::new(self.from))
    }

    /// The nodes on each side of it. At a node, both are that.
    #[inline]
    pub fn ends(self) -> [NodeId; 2] {
        [self.from, self.to].map(NodeId::new)
    }

    /// How far it is from the first of its [`ends`](Self::ends), as a share of their arc.
    #[inline]
    pub fn fraction(self) -> f64 {
        self.fraction
    }
}

impl From<NodeId> for RoadPoint {
    #[inline]
    fn from(node: NodeId) -> Self {
        Self { from: node.get(), to: node.get(), fraction: 0.0 }
    }
}

impl From<Snapped> for RoadPoint {
    #[inline]
    fn from(snapped: Snapped) -> Self {
        snapped.point
    }
}

/// Where a position was put on the roads. It converts into its [`RoadPoint`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Snapped {
    /// The place.
    pub point: RoadPoint,
    /// How far that is from the position, in metres.
    pub moved: f64,
    /// Whether it is on a small piece of road that trips on the rest cannot both reach and leave.
    pub is_stranded: bool,
}
