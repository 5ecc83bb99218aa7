use graph::{Cancelled, SpaceError};

/// Why labels were not built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum LabelError {
    #[error("the distance labels need about {needed} bytes of memory, and the limit is {limit}")]
    Memory { needed: u64, limit: u64 },
    #[error("the build was cancelled")]
    Cancelled,
    #[error("the stored separators do not fit their roads")]
    Damaged,
}

impl From<Cancelled> for LabelError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// Why weights were not changed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum WeightError {
    /// A change does not fit the map.
    #[error(transparent)]
    Map(#[from] SpaceError),
    /// The labels could not be filled again.
    #[error(transparent)]
    Labels(#[from] LabelError),
}
