//! Isochrones as a GeoJSON FeatureCollection.

use std::io::{self, Write};

use graph::{Point2, Units};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;
use serde_json::Value;

use super::{Georeference, Isochrone};
use crate::CostUnit;
use crate::crs::OutputSystem;
use crate::results::open_collection;

/// Writes a feature for each isochrone, in the order given: a MultiPolygon, or no geometry if nothing
/// is within its cost. That cost is the property `distance`, and `unit` names its unit if that is known.
///
/// Unless the `units` are degrees, the collection is marked `"planar": true`. A system other than WGS84
/// has a `crs` member with its EPSG code or else its definition. `coordinate_system` has its name.
pub fn write_isochrones(
    output: impl Write,
    isochrones: &[Isochrone],
    unit: CostUnit,
    units: Units,
    system: Georeference<'_>,
) -> io::Result<()> {
    write_named(output, isochrones, unit, &system.output_system(units), system.name)
}

/// As [`write_isochrones`], in the surface's own coordinates or in lon/lat.
pub fn write_isochrones_in(
    output: impl Write,
    isochrones: &[Isochrone],
    unit: CostUnit,
    system: &OutputSystem,
) -> io::Result<()> {
    write_named(output, isochrones, unit, system, system.crs().and_then(|crs| crs.name()))
}

fn write_named(
    mut output: impl Write,
    isochrones: &[Isochrone],
    unit: CostUnit,
    system: &OutputSystem,
    name: Option<&str>,
) -> io::Result<()> {
    open_collection(&mut output, system)?;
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
        let polygons = isochrone.polygons.iter().map(|rings| as_written(rings, system));
        let polygons = polygons.collect::<io::Result<Vec<_>>>()?.concat();
        output.write_all(br#"{"type":"MultiPolygon","coordinates":"#)?;
        serde_json::to_writer(&mut output, &polygons)?;
        output.write_all(b"}}")?;
    }
    output.write_all(b"\n]")?;
    if let Some(name) = name {
        write!(output, r#","coordinate_system":{}"#, Value::from(name))?;
    }
    output.write_all(b"}\n")
}

type Rings = Vec<Vec<[f64; 2]>>;

/// One polygon with its rings closed; or its parts, if it is put in lon/lat across the antimeridian.
fn as_written(rings: &[Vec<Point2>], system: &OutputSystem) -> io::Result<Vec<Rings>> {
    let placed = |ring: &Vec<Point2>| {
        ring.iter().map(|&corner| system.plan(corner).map(Into::into)).collect()
    };
    let rings: Rings = rings.iter().map(placed).collect::<io::Result<_>>()?;
    let jumps =
        |ring: &Vec<[f64; 2]>| ring.windows(2).any(|step| (step[1][0] - step[0][0]).abs() > 180.0);
    let is_cut = system.is_transformed() && rings.iter().any(jumps);
    let mut polygons = if is_cut { cut(rings) } else { vec![rings] };
    polygons.iter_mut().flatten().for_each(|ring| ring.extend(ring.first().copied()));
    Ok(polygons)
}

/// The parts on each side of the antimeridian.
fn cut(mut rings: Rings) -> Vec<Rings> {
    for ring in &mut rings {
        let mut last = 180.0;
        for corner in ring.iter_mut() {
            corner[0] -= 360.0 * ((corner[0] - last) / 360.0).round();
            last = corner[0];
        }
        // A ring round a pole ends a whole turn from its start, and is closed by way of the pole.
        let Some(&[first, latitude]) = ring.first().filter(|first| (first[0] - last).abs() > 180.0)
        else {
            continue;
        };
        let end = first + 360f64.copysign(last - first);
        let pole = 90f64.copysign(latitude);
        ring.extend([[end, latitude], [end, pole], [first, pole]]);
    }
    let sides = [-360.0, 0.0, 360.0, 720.0].into_iter().flat_map(|turn: f64| {
        let [west, east] = [turn - 180.0, turn + 180.0];
        let side = vec![[west, -90.0], [east, -90.0], [east, 90.0], [west, 90.0]];
        let mut parts = rings.overlay(&side, OverlayRule::Intersect, FillRule::EvenOdd);
        let corners = parts.iter_mut().flatten().flatten();
        corners.for_each(|corner| corner[0] = (corner[0] - turn).clamp(-180.0, 180.0));
        parts
    });
    sides.collect()
}
