//! `in-path` and `in-path-blocks`: exact answers on roads.

mod nodes;
mod oracle;
mod pois;
mod router;

use inpath_oracle::{BlockOracle, InPathOracle};

use self::nodes::RoadIndex;
use self::router::RouterIndex;
use crate::engine::Maker;
use crate::error::Error;

const NEW_ROADS: Error = Error::Unsupported(
    "new roads need a new build; an update takes `weights()`, `add_pois()` and `remove_pois()`",
);

pub(crate) fn in_path_maker() -> Maker {
    Maker::of_either::<RoadIndex<InPathOracle>, RouterIndex>(router::build)
}

pub(crate) fn blocks_maker() -> Maker {
    Maker::of::<RoadIndex<BlockOracle>>(nodes::build_blocks)
}
