//! The `oracles` binary, run as users run it.

mod any_point;
mod bad_input;
mod expected_grids;
mod fixtures;
mod geodesics;
mod imports;
mod indoor;
mod roads;
mod sandbox;
mod surfaces;
mod zones;
