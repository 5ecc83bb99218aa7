use rc_oracle::{BuildError, RcA2aOracle, SmConOracle, SmQueOracle};

testkit::any_point_tests!(smcon: SmConOracle to POIs);
testkit::any_point_tests!(smque: SmQueOracle to POIs);
testkit::any_point_tests!(a2a: RcA2aOracle to anywhere);
