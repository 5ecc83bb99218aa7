//! The readers and writers, on small files made here.

#[cfg(feature = "costs")]
mod costs;
#[cfg(feature = "results")]
mod crs;
#[cfg(all(feature = "roads", feature = "shapes", feature = "vectors", feature = "zones"))]
mod features;
#[cfg(all(feature = "places", feature = "vectors"))]
mod heights;
#[cfg(feature = "index")]
mod index;
#[cfg(feature = "places")]
mod places;
#[cfg(feature = "plot")]
mod plot;
#[cfg(all(feature = "plot", feature = "reach", feature = "surfaces"))]
mod reach;
#[cfg(feature = "results")]
mod results;
#[cfg(feature = "osm")]
mod roads;
#[cfg(feature = "shapes")]
mod shapes;
#[cfg(feature = "table")]
mod table;

#[cfg(feature = "surfaces")]
mod surface;
