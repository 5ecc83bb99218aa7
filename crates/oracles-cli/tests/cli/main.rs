//! The `oracles` binary, run as users run it.

mod any_point;
mod avoiding;
mod bad_input;
mod closed_faces;
mod clouds;
mod coordinates;
mod costs;
mod driving;
mod every_kind;
mod expected_costs;
mod expected_grids;
mod fixtures;
mod geodesics;
mod imdf;
mod imports;
mod in_space;
mod indoor;
mod indoor_tagging;
mod indoorgml;
#[cfg(unix)]
mod manual;
#[cfg(target_os = "linux")]
mod memory;
#[cfg(unix)]
mod processes;
mod reach;
mod resurveys;
mod road_files;
mod roads;
mod rows;
mod sandbox;
mod surfaces;
mod vector_files;
mod visitors;
mod zone_tags;
mod zones;
