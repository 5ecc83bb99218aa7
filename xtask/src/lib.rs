//! Seeded terrains, towns, countries, campuses, zones and places, for benchmarks, the demo and `cargo xtask gen`.
//!
//! ```
//! let terrain = xtask::terrain::fractal(200, 150, 30.0, 7);
//! let pois = xtask::places::uniform(&terrain.into(), 50, 7);
//! assert_eq!(pois.len(), 50);
//! ```

pub mod campus;
pub mod country;
pub mod dimacs;
pub mod maze;
pub mod places;
pub mod products;
pub mod roads;
pub mod terrain;
pub mod zones;
