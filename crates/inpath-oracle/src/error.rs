use distance_labels::{LabelError, WeightError};
use graph::{Cancelled, NodeId, PoiId, RoadNetwork, SpaceError};

/// Why an oracle was not built or changed, or a detour not made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum InPathError {
    #[error("a detour must be a finite number, 0 or more, not {0}")]
    Detour(f64),
    #[error("POI {poi} is at node {node}, which the network does not have")]
    UnknownNode { poi: PoiId, node: NodeId },
    #[error("POI {poi} is at a place that the map does not have")]
    UnknownPlace { poi: PoiId },
    #[error(transparent)]
    Weights(SpaceError),
    #[error("the stored index is damaged")]
    Damaged,
    #[error("there is no POI {0}")]
    UnknownPoi(PoiId),
    #[error("the index needs about {needed} bytes of memory, and the limit is {limit}")]
    Memory { needed: u64, limit: u64 },
    #[error(
        "the block pairs would need about {needed} bytes of memory, and the limit is {limit}; the \
         label engine (InPathOracle, or the kind `in-path`) gives the same answers in far less"
    )]
    TooManyBlocks { needed: u64, limit: u64 },
    #[error("the build was cancelled")]
    Cancelled,
}

impl From<Cancelled> for InPathError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<LabelError> for InPathError {
    fn from(error: LabelError) -> Self {
        match error {
            LabelError::Memory { needed, limit } => Self::Memory { needed, limit },
            LabelError::Cancelled => Self::Cancelled,
            _ => Self::Damaged,
        }
    }
}

impl From<WeightError> for InPathError {
    fn from(error: WeightError) -> Self {
        match error {
            WeightError::Map(error) => Self::Weights(error),
            WeightError::Labels(error) => error.into(),
            _ => Self::Damaged,
        }
    }
}

/// Checks POIs whose ids will start at `first`.
pub(crate) fn check_pois(
    roads: &RoadNetwork,
    first: usize,
    pois: &[NodeId],
) -> Result<(), InPathError> {
    match pois.iter().position(|node| node.index() >= roads.node_count()) {
        Some(at) => {
            Err(InPathError::UnknownNode { poi: PoiId::new((first + at) as u32), node: pois[at] })
        }
        None => Ok(()),
    }
}
