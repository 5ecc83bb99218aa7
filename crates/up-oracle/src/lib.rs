//! UP-Oracle: distances and paths across the faces of a terrain that changes, each within 1+ε of
//! the exact geodesic. After a landslide it is updated in a small share of the time of a rebuild.
//!
//! ```
//! use graph::{HeightGrid, PoiId, TriangleMesh};
//! use up_oracle::UpOracle;
//!
//! let survey = |hill: f64| {
//!     let heights = (0..21 * 21).map(|cell| if cell % 21 == 10 { hill } else { 0.0 });
//!     TriangleMesh::from_grid(&HeightGrid::new(21, 21, 30.0, heights)?)
//! };
//! let before = survey(40.0)?;
//! let pois = [before.snap([0.0, 300.0])?, before.snap([600.0, 300.0])?];
//! let mut oracle = UpOracle::builder(&before).epsilon(0.05).build(&pois)?;
//!
//! let [village, clinic] = [0, 1].map(PoiId::new);
//! assert_eq!(oracle.distance(village, clinic).map(f64::round), Some(640.0));
//!
//! let update = oracle.update(&survey(0.0)?)?;
//! assert_eq!(update.changed_faces, 80);
//! assert_eq!(oracle.distance(village, clinic).map(f64::round), Some(600.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Type | Is |
//! |---|---|
//! | [`UpOracle`] | Every pair of POIs with its path, and what updates need |
//! | [`CompactOracle`] | A small copy for queries only, with no mesh |
//! | [`UpA2aOracle`] | Between any two places, with updates |
//! | [`Spanner`] | HGSpan alone, on any metric |
//!
//! # The paper
//!
//! The oracle is from Yan, Wong and Jensen's *An Efficiently Updatable Path Oracle for Terrain
//! Surfaces*. The paper searches again from every POI whose paths it cannot prove unchanged, which
//! is most of them. Here each pair keeps a path and a lower bound. An update pulls the path tight
//! over the new ground, lowers the bound by what a way through the change could save, and searches
//! only where the two are then more than 1+ε apart. Rows of the POI-to-vertex table remember which
//! survey they belong to, so any number of updates in a row stay sound.

mod a2a;
mod compact;
mod corridor;
mod error;
mod funnel;
mod marker;
mod pois;
mod spanner;
mod survey;

pub use a2a::{UpA2aOracle, UpA2aOracleBuilder};
pub use compact::{CompactOracle, Route};
pub use error::{SpannerError, UpdateError};
pub use marker::Marker;
pub use pois::{UpOracle, UpOracleBuilder};
pub use rc_oracle::BuildError;
pub use spanner::Spanner;
pub use survey::Update;

/// Deserialises a value, and refuses it with `fault` unless it is sound.
#[cfg(feature = "serde")]
fn load_if<'de, T: serde::Deserialize<'de>, D: serde::Deserializer<'de>>(
    from: D,
    is_sound: fn(&T) -> bool,
    fault: &str,
) -> Result<std::sync::Arc<T>, D::Error> {
    let value = Some(T::deserialize(from)?).filter(is_sound);
    value.map(Into::into).ok_or_else(|| serde::de::Error::custom(fault))
}
