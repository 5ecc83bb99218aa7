//! Geometry that the oracles share: points, discs, polygons, hyperbolas, and what their coordinates mean in metres. The
//! `voronoi` feature adds Voronoi diagrams.
//!
//! ```
//! use geom::{Point2, Units};
//!
//! // One second of latitude, in the Alps.
//! let (south, north) = (Point2::new(8.0, 46.0), Point2::new(8.0, 46.0 + 1.0 / 3600.0));
//! assert!((Units::LON_LAT.ground_length(south, north) - 30.875).abs() < 0.001);
//! ```

mod disc;
mod hyperbola;
mod morton;
mod point;
mod polygon;
mod projection;
mod rect;
mod segment;
mod shape;
mod units;
#[cfg(feature = "voronoi")]
mod voronoi;
mod wgs84;

pub use disc::Disc;
pub use hyperbola::Hyperbolas;
pub use morton::morton;
pub use point::{Point2, Point3};
pub use polygon::{Interior, Polygon, Sight};
pub use projection::Projection;
pub use rect::Rect;
pub use segment::{crossing, foot, next_corner};
pub use shape::Shape;
pub use units::Units;
#[cfg(feature = "voronoi")]
pub use voronoi::{UnusableSite, Voronoi};
