use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use graph::{Point2, Rect, RoadNetwork, Units};
use safezone::{Disc, Zone, Zones};
use xtask::roads::nodes;
use xtask::zones::{Spread, discs, points, polygons};

use super::roads::{CITY, read_network};
use crate::Dataset;

/// As many as the paper has villages.
const TOWN_COUNT: usize = 1042;

/// Points for zones to gather round, in about metres.
pub const TOWNS: Dataset<Vec<Point2>> = Dataset {
    real_name: "towns of the United States",
    files: &["data/zones/us_cities.csv"],
    read: read_towns,
    generated_name: "generated towns",
    generate: || points(rectangle(5e6, 2.7e6), TOWN_COUNT, 2),
};

/// [`CITY`], with 192 discs.
pub const CITY_WITH_ZONES: Dataset<(RoadNetwork, Zones)> = Dataset {
    real_name: "New York",
    files: &[CITY.files[0], CITY.files[1], "expected/zones_new_york/zones.csv"],
    read: |files| Ok((read_network(files)?, read_zones(&files[2])?)),
    generated_name: CITY.generated_name,
    generate: generate_city_with_zones,
};

/// One zone of 1 km a side, with four narrow holes and an α of 0.05.
pub const HOLED_SQUARE: Dataset<Vec<Zone>> = Dataset {
    real_name: "scene0.geojson",
    files: &["expected/zones_awkward/scene0.geojson"],
    read: read_zone_list,
    generated_name: "generated",
    generate: generate_holed_square,
};

/// 242 polygons in a city.
pub const PARKS: Dataset<Vec<Zone>> = Dataset {
    real_name: "the parks of Washington",
    files: &["data/zones/dc_recreation_utm.geojson"],
    read: read_zone_list,
    generated_name: "generated parks",
    generate: generate_parks,
};

fn rectangle(width: f64, height: f64) -> Rect {
    Rect { min: Point2::default(), max: Point2::new(width, height) }
}

/// An even sample of those in the contiguous states.
fn read_towns(files: &[PathBuf]) -> Result<Vec<Point2>> {
    let all = oracles_io::places::read(&files[0], &Default::default())?.pois;
    let area = Rect { min: Point2::new(-125.0, 24.0), max: Point2::new(-66.0, 50.0) };
    let inside = all.iter().filter_map(|town| town.site.point()).filter(|&at| area.contains(at));
    let inside = Vec::from_iter(inside.map(|at| Point2::new(at.x * 87e3, at.y * 111e3)));
    ensure!(inside.len() >= TOWN_COUNT, "{} has too few towns", files[0].display());
    Ok((0..TOWN_COUNT).map(|at| inside[at * inside.len() / TOWN_COUNT]).collect())
}

fn read_zones(file: &Path) -> Result<Zones> {
    Ok(oracles_io::zones::read(file, &Default::default())?.zones)
}

fn read_zone_list(files: &[PathBuf]) -> Result<Vec<Zone>> {
    Ok(read_zones(&files[0])?.as_slice().to_vec())
}

fn generate_city_with_zones() -> (RoadNetwork, Zones) {
    let roads = (CITY.generate)();
    let positions = roads.positions().unwrap();
    // They cover about a quarter of the streets.
    let discs = nodes(&roads, 192, 4).into_iter().map(|it| Disc::new(positions[it.index()], 600.0));
    let zones = Zones::new(discs, Units::METRES).unwrap();
    (roads, zones)
}

fn generate_holed_square() -> Vec<Zone> {
    let outline = [[0.0, 0.0], [1000.0, 0.0], [1000.0, 1000.0], [0.0, 1000.0]].map(Point2::from);
    // Each hole stays in its own quarter of the square.
    let hole = |(corner, offset): (&Point2, Point2)| {
        let start = *corner * 0.5 + Point2::new(50.0, 50.0) + offset;
        [[0.0, 0.0], [30.0, -10.0], [90.0, 170.0], [60.0, 180.0]].map(|it| start + it.into())
    };
    let holes = outline.iter().zip(points(rectangle(250.0, 250.0), 4, 1)).map(hole);
    vec![Zone::polygon([outline].into_iter().chain(holes)).with_alpha(0.05)]
}

fn generate_parks() -> Vec<Zone> {
    let city = rectangle(15_000.0, 20_000.0);
    polygons(&discs(&[city.min, city.max], 242, Spread::Uniform, 1), 40, 1)
}
