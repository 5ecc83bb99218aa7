#![doc = include_str!("../README.md")]

mod disc;
mod ellipsoid;
mod hyperbola;
#[cfg(feature = "geo-types")]
mod interop;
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

pub use disc::Disc;
pub use hyperbola::Hyperbolas;
pub use morton::morton;
pub use point::{Point2, Point3};
pub use polygon::{Interior, Polygon, Sight, Sightlines};
pub use projection::Projection;
pub use rect::Rect;
pub use segment::{crossing, foot, next_corner};
pub use shape::Shape;
pub use units::Units;
#[cfg(feature = "voronoi")]
pub use voronoi::{UnusableSite, Voronoi};
