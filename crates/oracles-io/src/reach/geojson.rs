//! Isochrones as a GeoJSON FeatureCollection.

use std::io::{self, Write};

use graph::{Point2, Units};
use serde_json::Value;

use super::{Georeference, Isochrone};
use crate::CostUnit;
use crate::results::open_collection;

/// Writes a feature for each isochrone, in the order given: a MultiPolygon, or no geometry if nothing
/// is within its cost. That cost is the property `distance`, and `unit` names its unit if that is known.
///
/// Unless the `units` are degrees, the collection is marked `"planar": true`, and has a `crs` member
/// with the system's EPSG code or else its well-known text. `coordinate_system` has its name.
pub fn write_isochrones(
    mut output: impl Write,
    isochrones: &[Isochrone],
    unit: CostUnit,
    units: Units,
    system: Georeference<'_>,
) -> io::Result<()> {
    open_collection(&mut output, units.is_lon_lat(), system.epsg, system.wkt())?;
    let unit = unit.name().map(|name| format!(r#","unit":"{name}""#)).unwrap_or_default();
    for (position, isochrone) in isochrones.iter().enumerate() {
        let comma = if position == 0 { "" } else { "," };
        let cost = Value::from(isochrone.cost);
        writeln!(output, "{comma}")?;
        write!(
            output,
            r#"{{"type":"Feature","properties":{{"distance":{cost}{unit}}},"geometry":"#
        )?;
        if isochrone.polygons.is_empty() {
            output.write_all(b"null}")?;
            continue;
        }
        let polygons: Vec<Vec<_>> = isochrone
            .polygons
            .iter()
            .map(|rings| rings.iter().map(|ring| closed(ring)).collect())
            .collect();
        output.write_all(br#"{"type":"MultiPolygon","coordinates":"#)?;
        serde_json::to_writer(&mut output, &polygons)?;
        output.write_all(b"}}")?;
    }
    output.write_all(b"\n]")?;
    if let Some(name) = system.name {
        write!(output, r#","coordinate_system":{}"#, Value::from(name))?;
    }
    output.write_all(b"}\n")
}

fn closed(ring: &[Point2]) -> Vec<[f64; 2]> {
    ring.iter().chain(ring.first()).map(|&corner| corner.into()).collect()
}
