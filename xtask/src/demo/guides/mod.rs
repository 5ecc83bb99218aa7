//! `cargo xtask demo --guides`: the picture at the top of each guide in `docs`.

mod indoors;
mod roads;
mod terrain;
mod zones;

use super::Demo;

/// Each has the name of its guide.
pub(super) const PICTURES: &[(&str, Demo)] = &[
    ("point-clouds", terrain::nearest_huts),
    ("costs", terrain::quickest_walk),
    ("reach", terrain::walking_times),
    ("changing-terrain", terrain::before_and_after),
    ("any-to-any", terrain::among_craters),
    ("roads", roads::stations_on_the_way),
    ("indoors", indoors::stairs_or_lift),
    ("zones", zones::safest_path),
    ("preferred-zones", zones::bending_paths),
];
