//! Both oracles' guarantee, checked against petgraph's Dijkstra.

use ti_oracle::{BuildError, TiA2aOracle, TiOracle};

testkit::any_point_tests!(to_pois: TiOracle to POIs);
testkit::any_point_tests!(a2a: TiA2aOracle to anywhere);
