#![doc = include_str!("../README.md")]

#[cfg(feature = "certified")]
pub use certified;
#[cfg(feature = "distance-labels")]
pub use distance_labels;
#[cfg(feature = "geom")]
pub use geom;
#[cfg(feature = "graph")]
pub use graph;
#[cfg(feature = "inpath-oracle")]
pub use inpath_oracle;
#[cfg(feature = "kp-tree")]
pub use kp_tree;
#[cfg(feature = "index")]
pub use oracles_index as index;
#[cfg(feature = "io")]
pub use oracles_io as io;
#[cfg(feature = "rc-oracle")]
pub use rc_oracle;
#[cfg(feature = "safezone")]
pub use safezone;
#[cfg(feature = "ssad")]
pub use ssad;
#[cfg(feature = "ti-oracle")]
pub use ti_oracle;
#[cfg(feature = "up-oracle")]
pub use up_oracle;
#[cfg(feature = "vip-tree")]
pub use vip_tree;

#[cfg(all(doctest, feature = "index", feature = "rc-oracle"))]
#[doc = include_str!("../../../README.md")]
struct ReadmeExamples;

#[cfg(all(doctest, feature = "ssad"))]
#[doc = include_str!("../../../docs/costs.md")]
struct CostExamples;

#[cfg(all(doctest, feature = "io", feature = "ssad"))]
#[doc = include_str!("../../../docs/reach.md")]
struct ReachExamples;
