//! Zones: GeoJSON polygons, points with a `radius` and lines with a `width`, or a table of `x,y,radius`.
//! Each may have an `id` and its own `alpha`. [On roads](Options::on_roads) that may be above 1, or `inf`.
//! With the feature `osm`, `read_osm` takes them from OpenStreetMap by their tags.
//!
//! ```
//! use oracles_io::text::{Dialect, Text};
//! use oracles_io::zones::{Options, read_text};
//!
//! let table = &b"id,lon,lat,radius\nTimimoun,0.23,29.26,4000\n"[..];
//! let file = read_text(Text::new("oases.csv", table, Dialect::default()), &Options::default())?;
//! assert!(file.zones.units().is_lon_lat() && file.names == ["Timimoun"]);
//! # Ok::<(), oracles_io::Error>(())
//! ```

#[cfg(feature = "osm")]
mod osm;

use std::path::Path;

use graph::Units;
use safezone::{Zone, ZoneError, ZoneId, Zones};

#[cfg(feature = "osm")]
pub use self::osm::{WAY_WIDTH, ZoneTag, is_osm, read_osm};
use crate::error::some_of;
use crate::json::{self, Feature, FeatureCollection};
use crate::places::{self, Role, SiteColumns};
use crate::table::Table;
use crate::text::{Dialect, Text};
use crate::{Error, Location};

const RADIUS: &[&str] = &["radius", "r", "radius_m"];
const WIDTH: &[&str] = &["width", "width_m"];
const ALPHA: &[&str] = &["alpha", "α"];
/// How the α of a closed zone is written, in any case.
const CLOSED: &[&str] = &["inf", "+inf", "infinity", "+infinity", "∞"];

/// How to read zones.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Options {
    units: Option<Units>,
    plain_units: Option<Units>,
    is_on_roads: bool,
    width: Option<f64>,
    #[cfg(feature = "osm")]
    max_memory: Option<u64>,
    dialect: Dialect,
}

impl Options {
    /// What the coordinates are, whatever the file says.
    pub fn units(self, units: impl Into<Option<Units>>) -> Self {
        Self { units: units.into(), ..self }
    }

    /// What a table's `x,y` are, such as the units of the roads that the zones lie on. The default is
    /// metres.
    pub fn units_of_x_y(self, units: impl Into<Option<Units>>) -> Self {
        Self { plain_units: units.into(), ..self }
    }

    /// Whether the zones are to lie on roads, where an `alpha` may be above 1. The default is the plane.
    pub fn on_roads(self, is_on_roads: bool) -> Self {
        Self { is_on_roads, ..self }
    }

    /// The width in metres of lines that have none of their own. Without it, such a line in GeoJSON is
    /// an error.
    pub fn width(self, metres: impl Into<Option<f64>>) -> Self {
        Self { width: metres.into(), ..self }
    }

    /// For OpenStreetMap: refuses zones that would take more than about this many bytes. The default
    /// is 8 GiB.
    #[cfg(feature = "osm")]
    pub fn max_memory(self, bytes: impl Into<Option<u64>>) -> Self {
        Self { max_memory: bytes.into(), ..self }
    }

    /// How the text is written.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }
}

/// The zones of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ZoneFile {
    /// In the file's order.
    pub zones: Zones,
    /// Each one's `id` or `name`, or else its position from 0. They need not differ.
    pub names: Vec<String>,
    /// The EPSG code of a projected `crs`.
    pub epsg: Option<u32>,
    /// What was repaired, left out or guessed.
    pub warnings: Vec<String>,
}

/// A zone as it was read, before it is checked.
pub(crate) struct Entry {
    pub zone: Zone,
    pub name: Option<String>,
    pub source: Location,
}

/// Reads the file at `path`, whose content shows its format.
///
/// # Errors
/// Names the row or feature, and the zone, that is not usable.
pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<ZoneFile, Error> {
    read_text(Text::open(path.as_ref(), options.dialect)?, options)
}

/// As [`read`], from text that is already open.
pub fn read_text(mut text: Text, options: &Options) -> Result<ZoneFile, Error> {
    let (file, mut warnings) = (text.name().to_owned(), Vec::new());
    let (entries, units, epsg) = if json::looks_like_json(&mut text)? {
        let collection = FeatureCollection::read(&mut text)?;
        warnings.extend(text.warning().map(String::from));
        let entries = features(&collection, &text, options, &mut warnings)?;
        (entries, collection.units(), collection.epsg())
    } else {
        let (entries, units) = rows(text, options, &mut warnings)?;
        (entries, units, None)
    };
    let read = checked(&file, entries, options.units.unwrap_or(units), options, warnings)?;
    Ok(ZoneFile { epsg, ..read })
}

/// Checks the zones of `file`, and adds to its warnings.
fn checked(
    file: &Path,
    entries: Vec<Entry>,
    units: Units,
    options: &Options,
    mut warnings: Vec<String>,
) -> Result<ZoneFile, Error> {
    let names: Vec<String> = (0..)
        .zip(&entries)
        .map(|(at, entry)| entry.name.clone().unwrap_or(at.to_string()))
        .collect();
    let (given, sources): (Vec<_>, Vec<_>) =
        entries.into_iter().map(|entry| (entry.zone, entry.source)).unzip();
    let checked = Zones::new(given, units).and_then(|zones| {
        if options.is_on_roads { Ok(zones) } else { zones.check_for_plane().map(|()| zones) }
    });
    let zones = checked.map_err(|fault| {
        let (at, reason) = match fault.zone() {
            Some(zone) => {
                (sources[zone.index()].clone(), by_name(&fault, zone, &names[zone.index()]))
            }
            None => (Location::File, fault.to_string()),
        };
        Error::Invalid { file: file.into(), at, reason }
    })?;

    let mut warn = |warning: String| warnings.push(format!("{}: {warning}", file.display()));
    if let repaired @ [_, ..] = zones.repaired() {
        let listed = repaired
            .iter()
            .map(|zone| format!("{:?}{}", names[zone.index()], sources[zone.index()]));
        warn(format!("repaired rings that cross themselves or each other, in {}", some_of(listed)));
    }
    if zones.distortion() > 0.001 {
        let percent = 100.0 * zones.distortion();
        warn(format!(
            "the zones are so far apart that a route may cost up to {percent:.2}% more than the best"
        ));
    }
    if names.last().is_some_and(|name| name.eq_ignore_ascii_case("total")) {
        warn("the last zone is called \"Total\"; if it is a row of sums, remove it".into());
    }
    if names.is_empty() {
        warn("there are no zones".into());
    }
    Ok(ZoneFile { zones, names, epsg: None, warnings })
}

fn by_name(fault: &ZoneError, zone: ZoneId, name: &str) -> String {
    let message = fault.to_string().replacen(&format!("zone {zone}"), &format!("zone {name:?}"), 1);
    match fault {
        ZoneError::Corner { point, .. } if Units::LON_LAT.admits([point.y, point.x].into()) => {
            message + "; longitude and latitude may be swapped"
        }
        ZoneError::Corner { point, .. } if point.length() < 1e9 => {
            message + " in lon/lat; if the file is planar, state the units"
        }
        ZoneError::ZoneAlpha { alpha, .. }
            if *alpha == Zone::CLOSED || (1.0..=Zone::MOST_ALPHA).contains(alpha) =>
        {
            message + "; give the roads"
        }
        _ => message,
    }
}

fn is_closed(alpha: &str) -> bool {
    CLOSED.iter().any(|word| word.eq_ignore_ascii_case(alpha.trim()))
}

fn rows(
    text: Text,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Entry>, Units), Error> {
    let mut table = Table::new(text, "x,y,radius (or lon,lat,radius)", |header| {
        Role::ONLY.has_location(header)
    })?;
    let prefer_lon_lat = options.units.or(options.plain_units).is_some_and(Units::is_lon_lat);
    let columns = SiteColumns::find(
        &table,
        Role::ONLY,
        places::Options::default().prefer_lon_lat(prefer_lon_lat),
    )?;
    let (radius, alpha) = (table.require(RADIUS)?, table.column(ALPHA)?);
    let mut entries = Vec::new();
    while let Some(row) = table.next_row()? {
        let centre =
            columns.position(row)?.ok_or_else(|| row.invalid("the zone has no coordinates"))?;
        let mut zone = Zone::disc(centre.point, row.number(radius)?);
        if let Some(column) = alpha.filter(|&column| !row.text(column).is_empty()) {
            let alpha =
                if is_closed(row.text(column)) { Zone::CLOSED } else { row.number(column)? };
            zone = zone.with_alpha(alpha);
        }
        let name = places::filled(row, columns.id).map(String::from);
        entries.push(Entry { zone, name, source: Location::Row(row.position()) });
    }
    warnings.extend(table.text().warning().map(String::from));
    let units = if columns.is_lon_lat() {
        Units::LON_LAT
    } else {
        options.plain_units.unwrap_or(Units::METRES)
    };
    Ok((entries, units))
}

fn features(
    collection: &FeatureCollection,
    text: &Text,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Vec<Entry>, Error> {
    let (mut entries, mut empty) = (Vec::new(), Vec::new());
    for feature in &collection.features {
        let (name, source) = (feature.id().or_else(|| feature.text("name")), feature.location());
        if feature.geometry_type().is_none() {
            empty.push(source.to_string().trim_start_matches(", ").to_owned());
            continue;
        }
        let zone = zone_of(feature, options).map_err(|why| text.invalid(source.clone(), why))?;
        entries.push(Entry { zone, name, source });
    }
    if !empty.is_empty() {
        warnings.push(format!(
            "{}: left out, having no geometry: {}",
            text.name().display(),
            some_of(empty.into_iter())
        ));
    }
    Ok(entries)
}

fn zone_of(feature: &Feature, options: &Options) -> Result<Zone, String> {
    const NOT_NUMBERS: &str =
        "the coordinates are not pairs of numbers, nested as GeoJSON has them";
    let number = |names: &[&str]| {
        let value =
            names.iter().find_map(|name| feature.property(name)).filter(|value| *value != "");
        value
            .map(|value| {
                json::number(value).ok_or(format!("the {} {value} is not a number", names[0]))
            })
            .transpose()
    };
    let zone = match feature.geometry_type().unwrap_or_default() {
        "Point" => {
            let radius = number(RADIUS)?.ok_or("a Point is a zone only if it has a `radius`")?;
            Zone::disc(json::position(feature.coordinates()).ok_or(NOT_NUMBERS)?, radius)
        }
        "Polygon" | "MultiPolygon" => {
            Zone::multi_polygon(json::polygons(feature).ok_or(NOT_NUMBERS)?)
        }
        "LineString" | "MultiLineString" => {
            let width = number(WIDTH)?.or(options.width).ok_or(
                "a line is a zone only if it has a `width` in metres; `width()` gives one to all such lines",
            )?;
            Zone::multi_line(json::lines_of(feature.geometry()).ok_or(NOT_NUMBERS)?, width)
        }
        other => {
            return Err(format!(
                "a zone must be a Polygon, a MultiPolygon, a Point with a `radius`, or a line with a \
                 `width`, not a {other:?}"
            ));
        }
    };
    // JSON has no infinite number, so a closed zone's α is text.
    let alpha = ALPHA.iter().find_map(|name| feature.property(name));
    if alpha.and_then(json::Value::as_str).is_some_and(is_closed) {
        return Ok(zone.with_alpha(Zone::CLOSED));
    }
    Ok(match number(ALPHA)? {
        Some(alpha) => zone.with_alpha(alpha),
        None => zone,
    })
}
