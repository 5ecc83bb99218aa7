//! What all kinds on a grid, cloud or mesh share: reading, snapping, storing and drawing.

mod closed;
#[cfg(feature = "changing-terrain")]
pub(crate) mod compact;
mod costs;
mod distortion;
mod effects;
mod faces;
#[cfg(feature = "changing-terrain")]
pub(crate) mod geodesic;
mod ground;
mod index;
#[cfg(feature = "changing-terrain")]
mod marked;
mod oracle;
mod poi_finder;
#[cfg(feature = "point-clouds")]
pub(crate) mod point_graph;
mod reach;
mod resurvey;
mod routes;
#[cfg(feature = "point-clouds")]
pub(crate) mod search;
#[cfg(feature = "changing-terrain")]
pub(crate) mod up;

pub(crate) use self::index::maker;
