//! Readers that are called directly, with no index built, for thousands of inputs a second.

use std::fs;
use std::io::Cursor;

use oracles_io::crs::{Crs, Transform};
use oracles_io::graph::{Rect, Units};
use oracles_io::text::{Dialect, Text};
use oracles_io::{BaseMap, places, roads, shapes, surface, zones};

use crate::write_parts;

const MAX_MEMORY: u64 = 64 << 20;

/// Whether there is such a reader.
pub(crate) fn feed(reader: &str, input: &[u8]) -> bool {
    let file = format!("input.{reader}");
    match reader {
        "crs" => coordinate_system(&String::from_utf8_lossy(input)),
        "geojson" | "geojsonl" | "gpx" | "kml" | "csv" => features_in_text(&file, input),
        "gpkg" | "kmz" => features(written(&file, input)),
        "shp" => {
            write_parts(input, &["input.shp", "input.dbf", "input.shx", "input.prj", "input.cpg"]);
            features("input.shp");
        }
        "tif" | "asc" | "xyz" | "las" | "off" | "obj" | "ply" | "stl" | "gz" => {
            read_surface(written(&file, input));
        }
        "hgt" => read_surface(written("N00E000.hgt", input)),
        "archive" => {
            read_surface(written("input.zip", input));
            features("input.zip");
        }
        "aux.xml" | "msk" => {
            fs::copy("inputs/hills.tif", "input.tif").expect("the folder is writable");
            written(&format!("input.tif.{reader}"), input);
            read_surface("input.tif");
        }
        _ => return false,
    }
    true
}

fn written<'a>(file: &'a str, input: &[u8]) -> &'a str {
    fs::write(file, input).expect("the folder is writable");
    file
}

fn utm_square() -> BaseMap {
    let bounds = Rect { min: [4e5, 5.1e6].into(), max: [5e5, 5.2e6].into() };
    BaseMap::new(Units::METRES, bounds).epsg(32632)
}

fn coordinate_system(text: &str) {
    let crs = Crs::from_text(text);
    _ = crs.stretch_warning(Rect { min: [0.0, 0.0].into(), max: [5e5, 5e6].into() });
    for (from, to) in [(&crs, &Crs::wgs84()), (&Crs::wgs84(), &crs)] {
        _ = Transform::new(from, to).map(|transform| transform.apply([8.0, 46.0]));
    }
}

fn read_surface(file: &str) {
    _ = surface::read(file, &surface::Options::default().max_memory(MAX_MEMORY));
}

fn features_in_text(name: &str, input: &[u8]) {
    let text = || Text::new(name, Cursor::new(input.to_vec()), Dialect::default());
    let pois = places::read_text(text(), &Default::default());
    // The search for a table's header would take most of the time.
    if pois.is_err_and(|fault| fault.to_string().contains("no header names"))
        && !name.ends_with("csv")
    {
        return;
    }
    _ = places::Queries::pairs(text(), &Default::default()).map(|rows| rows.take(100).count());
    _ = shapes::read_text(text(), &utm_square(), &Default::default());
    _ = zones::read_text(text(), &Default::default());
}

fn features(file: &str) {
    _ = places::read(file, &Default::default());
    _ = shapes::read(file, &utm_square(), &Default::default());
    _ = roads::read(file, &roads::Options::default().max_memory(MAX_MEMORY));
}
