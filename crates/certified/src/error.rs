use graph::Cancelled;
use ssad::PoiError;

/// Why an oracle was not built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// ε is negative or not finite.
    #[error("epsilon must be a finite number, 0 or more, not {0}")]
    Epsilon(f64),
    /// A POI is unusable.
    #[error(transparent)]
    Poi(#[from] PoiError),
    /// No oracle of this workspace refuses a directed space. One of your own can do so with this.
    #[error("the graph is directed, and this oracle needs the same length both ways")]
    Directed,
    /// The build would pass its memory limit.
    #[error("the build needs about {needed} bytes of memory, and the limit is {limit}")]
    Memory {
        /// The bytes that the build is expected to need.
        needed: u64,
        /// The bytes that it was allowed.
        limit: u64,
    },
    /// The progress callback asked to stop.
    #[error("the build was cancelled")]
    Cancelled,
}

impl From<Cancelled> for BuildError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
