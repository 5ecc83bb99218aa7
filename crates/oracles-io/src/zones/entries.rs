//! The zones in a file of features or a table, before they are checked.

use std::path::Path;

use graph::{Point2, Rect, Units};
use safezone::Zone;

use super::{Entry, Options};
use crate::features::{
    self, Feature, GeometryColumn, Input, Reader, Stated, System, fit_globe, invalid, left_out,
};
use crate::geometry::{self, Geometry, Wanted};
use crate::json::Value;
use crate::places::{self, Role, SiteColumns};
use crate::table::{Column, Header, Table};
use crate::text::Text;
use crate::{Error, Location};

const RADIUS: &[&str] = &["radius", "r", "radius_m"];
const WIDTH: &[&str] = &["width", "width_m"];
const ALPHA: &[&str] = &["alpha", "α"];
/// How the α of a closed zone is written, in any case.
const CLOSED: &[&str] = &["inf", "+inf", "infinity", "+infinity", "∞"];

const DEGREES_AS_METRES: &str = "x,y look like longitude and latitude, but are taken as metres; \
    if they are degrees, call them lon,lat, or state the units";
const NO_RADIUS: &str = "a Point is a zone only if it has a `radius`";
const NO_WIDTH: &str =
    "a line is a zone only if it has a `width` in metres; `width()` gives one to all such lines";

pub(super) struct Entries {
    pub entries: Vec<Entry>,
    pub system: System,
    pub warnings: Vec<String>,
}

/// A row or a feature. Its radius is read only if it has points, and its width if it has lines.
struct Record {
    geometry: Geometry,
    /// In metres if it has a unit, and otherwise in that of the coordinates.
    radius: Option<f64>,
    has_radius_unit: bool,
    width: Option<f64>,
    alpha: Option<f64>,
    name: Option<String>,
    source: Location,
}

struct Records {
    records: Vec<Record>,
    stated: Stated,
    /// Whether the positions are in columns of their own, which are never guessed at.
    has_axes: bool,
    /// What the names of those columns give.
    units: Option<Units>,
    warnings: Vec<String>,
}

pub(super) fn read(input: Input, options: &Options) -> Result<Entries, Error> {
    let file = input.name();
    let Records { mut records, stated, has_axes, units, mut warnings } = match input {
        Input::Features(reader) => read_features(reader, options)?,
        Input::Table(text) => read_rows(text, options)?,
    };
    let fits_globe = fit_globe(records.iter().flat_map(|record| record.geometry.positions()));
    // GeoJSON is called lon/lat without thought.
    let suits_roads = !fits_globe && options.plain_units.is_some_and(|units| !units.is_lon_lat());
    let is_planar = options.is_planar || (suits_roads && stated == Stated::LonLatByDefault);
    let stated = if is_planar && !has_axes { stated.as_planar() } else { stated };
    let stated = match options.is_on_roads {
        true => stated.or_given(options.epsg, fits_globe),
        false => stated.or_given_for_map(options.epsg, fits_globe),
    };
    // `"planar": true` does not say in what units.
    let of_roads =
        options.plain_units.filter(|units| stated == Stated::Planar && !units.is_lon_lat());
    let system = stated.system(options.units.or(units).or(of_roads));
    let mut system = system.map_err(|why| invalid(&file, Location::File, why.to_string()))?;
    system.units = system.units.or(options.plain_units).or_else(|| {
        let is_degrees = look_like_degrees(&records)?;
        let guess = match (has_axes, is_degrees) {
            (true, false) => return None,
            (true, true) => DEGREES_AS_METRES.into(),
            (false, _) => format!(
                "the file states no coordinate system, and the positions are taken as {}; if they \
                 are not, state the units",
                if is_degrees { "degrees" } else { "metres" }
            ),
        };
        warnings.push(format!("{}: {guess}", file.display()));
        (is_degrees && !has_axes).then_some(Units::LON_LAT)
    });
    let unit = system.units.and_then(Units::plan_unit).unwrap_or(1.0);
    for record in records.iter_mut().filter(|record| record.has_radius_unit) {
        record.radius = record.radius.map(|metres| metres / unit);
    }
    let entries = entries(&file, records, &mut warnings)?;
    Ok(Entries { entries, system, warnings })
}

fn read_features(reader: Reader, options: &Options) -> Result<Records, Error> {
    let file = reader.name().to_owned();
    let features::Collection { features, stated, warnings } = reader.read(Wanted::Zones)?;
    let records = features.into_iter().map(|feature| {
        let source = feature.location();
        record_of(feature, options).map_err(|why| invalid(&file, source, why))
    });
    Ok(Records {
        records: records.collect::<Result<_, _>>()?,
        stated,
        has_axes: false,
        units: None,
        warnings,
    })
}

fn record_of(feature: Feature, options: &Options) -> Result<Record, String> {
    let name = feature.id_or_name();
    let source = feature.location();
    let Feature { geometry, properties, .. } = feature;
    let geometry = geometry?;
    let radius = if geometry.points.is_empty() { None } else { properties.length(RADIUS)? };
    let width = if geometry.has_lines() { properties.length(WIDTH)? } else { None };
    let has_radius_unit = radius.is_some_and(|(_, unit)| unit.is_some());
    let [radius, width] =
        [radius, width].map(|it| it.map(|(length, unit)| length * unit.unwrap_or(1.0)));
    // JSON has no infinite number, so a closed zone's α is text.
    let alpha = match ALPHA.iter().find_map(|name| properties.get(name)) {
        _ if geometry.is_empty() => None,
        Some(Value::String(word)) if is_closed(word) => Some(Zone::CLOSED),
        _ => properties.number(ALPHA)?,
    };
    Ok(Record {
        geometry,
        radius,
        has_radius_unit,
        width: width.or(options.width),
        alpha,
        name,
        source,
    })
}

fn read_rows(text: Text, options: &Options) -> Result<Records, Error> {
    let accepts = |header: &Header| Role::ONLY.has_location(header) || header.has(geometry::NAMES);
    let mut table = Table::new(text, "x,y,radius (or lon,lat,radius, or WKT)", accepts)?;
    let prefer_lon_lat = options.units.or(options.plain_units).is_some_and(Units::is_lon_lat);
    let reading = places::Options::default().prefer_lon_lat(prefer_lon_lat);
    let columns = SiteColumns::find(&table, Role::ONLY, reading)?;
    // Beside polygons, `x,y` without a radius are their centres.
    let has_discs = Role::ONLY.has_location(table.header()) && table.header().has(RADIUS);
    let shapes = if has_discs { None } else { table.column(geometry::NAMES)? };
    let mut shapes = shapes.map(|column| GeometryColumn::new(column, Wanted::Zones));
    let (radius, width) = match shapes {
        Some(_) => (table.column(RADIUS)?, table.column(WIDTH)?),
        None => (Some(table.require(RADIUS)?), None),
    };
    let alpha = table.column(ALPHA)?;
    let header = table.header();
    let has_radius_unit = radius.is_some_and(|column| header.length_unit(column).is_some());
    let has_unknown_unit = |&column: &Column| {
        header.in_brackets(column).is_some() && header.length_unit(column).is_none()
    };
    let unknown = radius.into_iter().chain(width).filter(has_unknown_unit);
    let mut warnings = Vec::from_iter(unknown.map(|column| {
        format!(
            "{}: {:?} names no known unit of length, and is read as if it had none",
            table.text().name().display(),
            header.name(column)
        )
    }));

    let mut records = Vec::new();
    let mut is_lon_lat = columns.is_lon_lat();
    while let Some(row) = table.next_row()? {
        let given = |column: Option<_>| column.filter(|&column| !row.is_missing(column));
        let metres = |column| given(column).map(|column| row.metres(column)).transpose();
        let (geometry, radius) = match &mut shapes {
            Some(shapes) => {
                let geometry = shapes.read(row)?;
                let radius = metres(radius.filter(|_| !geometry.points.is_empty()))?;
                (geometry, radius)
            }
            None => {
                let centre = columns.position(row)?;
                let centre = centre.ok_or_else(|| row.invalid("the zone has no coordinates"))?;
                is_lon_lat |= centre.is_lon_lat;
                let geometry = Geometry { points: vec![centre.point], ..Geometry::default() };
                (geometry, radius.map(|column| row.metres(column)).transpose()?)
            }
        };
        records.push(Record {
            radius,
            has_radius_unit,
            width: metres(width.filter(|_| geometry.has_lines()))?.or(options.width),
            alpha: match places::filled(row, alpha) {
                Some(word) if is_closed(word) => Some(Zone::CLOSED),
                _ => given(alpha).map(|column| row.number(column)).transpose()?,
            },
            geometry,
            name: places::filled(row, columns.id).map(String::from),
            source: Location::Row(row.position()),
        });
    }
    let stated = match &shapes {
        Some(shapes) => shapes.stated(),
        None if is_lon_lat => Stated::LonLatByDefault,
        None => Stated::Nothing,
    };
    let beside = Stated::beside(table.text().name());
    let stated = if is_lon_lat && beside.is_lon_lat() { beside } else { stated.or_else(|| beside) };
    let units = columns.unit().filter(|_| shapes.is_none()).map(Units::planar);
    warnings.extend(table.text().warning().map(String::from));
    Ok(Records { records, stated, has_axes: shapes.is_none(), units, warnings })
}

fn is_closed(alpha: &str) -> bool {
    CLOSED.iter().any(|word| word.eq_ignore_ascii_case(alpha.trim()))
}

/// A zone for each kind of part in each record.
///
/// Where other zones are there and no point has a radius, the points are something else, such as
/// labels. Where some have one, a point without it is a slip. So it is with lines and widths.
fn entries(
    file: &Path,
    records: Vec<Record>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Entry>, Error> {
    let has_discs = records.iter().any(|it| !it.geometry.points.is_empty() && it.radius.is_some());
    let has_strips = records.iter().any(|it| it.geometry.has_lines() && it.width.is_some());
    let has_zones = has_discs || has_strips || records.iter().any(|it| it.geometry.has_polygons());
    let mut entries = Vec::new();
    let mut empty = Vec::new();
    let mut bare_points = Vec::new();
    let mut bare_lines = Vec::new();
    for Record { geometry, radius, width, alpha, name, source, .. } in records {
        let has_lines = geometry.has_lines();
        let mut zones = Vec::new();
        if geometry.has_polygons() {
            zones.push(Zone::multi_polygon(geometry.polygons));
        }
        match width.filter(|_| has_lines) {
            Some(width) => zones.push(Zone::multi_line(geometry.lines, width)),
            None if !has_lines => {}
            None if has_strips || !has_zones => return Err(invalid(file, source, NO_WIDTH)),
            None => bare_lines.push(source.clone()),
        }
        match radius {
            Some(radius) => zones.extend(geometry.points.iter().map(|&at| Zone::disc(at, radius))),
            None if !zones.is_empty() || has_lines => {}
            None if geometry.points.is_empty() => empty.push(source.clone()),
            None if has_discs => return Err(invalid(file, source, NO_RADIUS)),
            None => bare_points.push(source.clone()),
        }
        entries.extend(zones.into_iter().map(|zone| Entry {
            zone: match alpha {
                Some(alpha) => zone.with_alpha(alpha),
                None => zone,
            },
            name: name.clone(),
            source: source.clone(),
        }));
    }
    if let Some(first) = bare_points.first().filter(|_| !has_zones) {
        return Err(invalid(file, first.clone(), NO_RADIUS));
    }
    warnings.extend(left_out(file, "having no geometry", &empty));
    warnings.extend(left_out(file, "being points without a `radius`", &bare_points));
    warnings.extend(left_out(file, "being lines without a `width`", &bare_lines));
    Ok(entries)
}

/// `None` if they cannot be. Degrees have fractions, and few zones span half of one; and a
/// radius or a width, which is in metres, is then far more than the numbers differ by.
fn look_like_degrees(records: &[Record]) -> Option<bool> {
    let positions = || records.iter().flat_map(|record| record.geometry.positions());
    let has_fraction = |point: Point2| point.x.fract() != 0.0 || point.y.fract() != 0.0;
    if !fit_globe(positions()) || !positions().any(has_fraction) {
        return None;
    }
    let span = |bounds: Option<Rect>| bounds.map_or(0.0, |it| it.width().max(it.height()));
    let whole_span = span(Rect::around(positions()));
    let suits_degrees = |record: &&Record| match record.radius {
        Some(radius) => radius > whole_span,
        None => span(Rect::around(record.geometry.positions())) < 0.5,
    };
    Some(2 * records.iter().filter(suits_degrees).count() >= records.len())
}
