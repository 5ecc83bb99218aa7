use smallvec::SmallVec;

use crate::{FaceId, NodeId};

/// Somewhere that a path can start or end. Get one by snapping a position, or from a [`NodeId`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Place {
    /// A node: a grid cell, a point of a cloud, or a mesh vertex.
    Node(NodeId),
    /// A point inside a mesh's face, or on one of its edges.
    Face(FacePoint),
}

/// A point of a mesh's face. See [`TriangleMesh::place`](crate::TriangleMesh::place).
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct FacePoint {
    pub(crate) face: FaceId,
    pub(crate) weights: [f64; 3],
}

/// The nodes through which a place joins the point graph, each with the length of the leg to it.
pub type Anchors = SmallVec<[(NodeId, f64); 3]>;

impl Place {
    /// The node, if the place is at one.
    pub fn node(self) -> Option<NodeId> {
        match self {
            Self::Node(node) => Some(node),
            Self::Face(_) => None,
        }
    }
}

impl From<NodeId> for Place {
    fn from(node: NodeId) -> Self {
        Self::Node(node)
    }
}

impl FacePoint {
    /// The face.
    pub fn face(self) -> FaceId {
        self.face
    }

    /// The barycentric weights of the face's corners: none is negative, and they sum to 1.
    pub fn weights(self) -> [f64; 3] {
        self.weights
    }
}
