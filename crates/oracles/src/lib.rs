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

/// The programs in the manual run as doctests.
#[cfg(all(doctest, feature = "default"))]
mod manual {
    #[doc = include_str!("../../../README.md")]
    struct Readme;

    #[doc = include_str!("../../../docs/any-to-any.md")]
    struct AnyToAny;

    #[doc = include_str!("../../../docs/changing-terrain.md")]
    struct ChangingTerrain;

    #[doc = include_str!("../../../docs/coordinates.md")]
    struct Coordinates;

    #[doc = include_str!("../../../docs/costs.md")]
    struct Costs;

    #[doc = include_str!("../../../docs/indoors.md")]
    struct Indoors;

    #[doc = include_str!("../../../docs/point-clouds.md")]
    struct PointClouds;

    #[doc = include_str!("../../../docs/preferred-zones.md")]
    struct PreferredZones;

    #[doc = include_str!("../../../docs/reach.md")]
    struct Reach;

    #[doc = include_str!("../../../docs/roads.md")]
    struct Roads;

    #[doc = include_str!("../../../docs/stored-indexes.md")]
    struct StoredIndexes;

    #[doc = include_str!("../../../docs/zones.md")]
    struct Zones;
}
