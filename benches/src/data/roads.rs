use std::path::PathBuf;

use anyhow::{Result, ensure};
use graph::{RoadMap, RoadNetwork};
use xtask::country::country;

use crate::Dataset;
use crate::networks::{connected, two_way};

/// About 264,000 nodes. Every street is two-way, and every trip is possible.
pub const CITY: Dataset<RoadNetwork> = Dataset {
    real_name: "New York",
    files: &["data/roads/new_york.gr.gz", "data/roads/new_york.co.gz"],
    read: read_network,
    generated_name: "a generated region",
    generate: || connected(&two_way(&country(264_000, 1))),
};

/// About 16,000 nodes, with one-way streets.
pub const DISTRICT: Dataset<RoadNetwork> = Dataset {
    real_name: "Monaco",
    files: &["data/roads/monaco.gr", "data/roads/monaco.co"],
    read: read_network,
    generated_name: "a generated district",
    generate: || country(16_000, 1),
};

/// Maps with shape points. Only the real ones have turn restrictions.
pub const EXTRACTS: [Dataset<(RoadNetwork, RoadMap)>; 3] = [
    Dataset {
        real_name: "Liechtenstein",
        files: &["data/roads/liechtenstein-latest.osm.pbf"],
        read: read_map,
        generated_name: "a generated map of 50,000 nodes",
        generate: || generate_map(50_000),
    },
    Dataset {
        real_name: "Monaco",
        files: &["data/roads/monaco.osm.pbf"],
        read: read_map,
        generated_name: "a generated map of 16,000 nodes",
        generate: || generate_map(16_000),
    },
    Dataset {
        real_name: "Helsinki",
        files: &["data/roads/Helsinki.osm.pbf"],
        read: read_map,
        generated_name: "a generated map of 2,000 nodes",
        generate: || generate_map(2000),
    },
];

pub(super) fn read_network(files: &[PathBuf]) -> Result<RoadNetwork> {
    let network = oracles_io::roads::read(&files[0], &Default::default())?.network;
    ensure!(network.positions().is_some(), "{} has no positions", files[0].display());
    Ok(network)
}

fn read_map(files: &[PathBuf]) -> Result<(RoadNetwork, RoadMap)> {
    let file = oracles_io::roads::read(&files[0], &Default::default())?;
    Ok((file.network, file.details.into_map()?))
}

fn generate_map(nodes: usize) -> (RoadNetwork, RoadMap) {
    let network = country(nodes, 1);
    let map = RoadMap::new(&network).unwrap();
    (network, map)
}
