use graph::{Cancelled, NodeId, PoiId, Point2};

/// Why an oracle was not changed. It still answers as before.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum UpdateError {
    #[error("the new surface is on a different grid: it has {new} vertices, and the old one {old}")]
    VertexCount { old: usize, new: usize },
    #[error(
        "the new surface is on a different grid: vertex {vertex} is at ({}, {}), and was at ({}, {})",
        .new.x, .new.y, .old.x, .old.y
    )]
    Moved { vertex: NodeId, old: Point2, new: Point2 },
    #[error("the new surface is on a different grid: its units are not those of the old one")]
    Units,
    #[error("the new POI is not on the surface")]
    NotOnSurface,
    #[error("there is no POI {0}")]
    UnknownPoi(PoiId),
    #[error("the update was cancelled")]
    Cancelled,
}

impl From<Cancelled> for UpdateError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// Why a [`Spanner`](crate::Spanner) was not built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum SpannerError {
    #[error("epsilon must be a finite number, 0 or more, not {0}")]
    Epsilon(f64),
    #[error("the distance from {from} to {to} is {distance}, and must be 0 or more")]
    Distance { from: PoiId, to: PoiId, distance: f64 },
    #[error("too many points: at most about 4 billion are supported")]
    TooMany,
}
