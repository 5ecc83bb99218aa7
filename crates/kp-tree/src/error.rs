use graph::{Cancelled, PoiId};

/// Why objects were not indexed or changed. The index is then as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum KeywordError {
    /// The object that has, or would have had, this id is at a spot of another venue.
    #[error("the spot of object {0} is not in this venue")]
    ForeignSpot(PoiId),
    /// It was never added, or has been removed.
    #[error("there is no object {0}")]
    UnknownPoi(PoiId),
    /// The progress callback asked to stop.
    #[error("the build was cancelled")]
    Cancelled,
}

impl From<Cancelled> for KeywordError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
