//! The `oracles` binary, run as users run it.

mod bad_input;
mod expected_grids;
mod sandbox;
mod surfaces;
