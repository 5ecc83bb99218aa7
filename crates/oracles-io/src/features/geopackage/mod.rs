//! GeoPackage: each table of features is a layer.

mod database;

use rusqlite::types::ValueRef;

use self::database::{Database, Field, text};
use super::layer::{Holds, Layer};
use super::{Feature, LayerPath, Properties, Stated, Summary, Visit, foreign};
use crate::Error;
use crate::geometry::{self, Geometry, Wanted};
use crate::json::Value;

const SYSTEMS: &str = "gpkg_spatial_ref_sys";
/// The column in which an extension keeps definitions that the first WKT cannot express.
const WKT2: &str = "definition_12_063";

/// Where a layer keeps its geometries.
struct GeometryField {
    name: String,
    srs_id: String,
}

pub(super) fn scan(
    source: &LayerPath,
    wanted: Wanted,
    visit: &mut Visit<'_>,
) -> Result<Summary, Error> {
    let database = Database::open(&source.file)?;
    if database.fields("gpkg_contents")?.is_none() {
        return Err(foreign::SQLITE.refusal(&source.file));
    }
    let (layers, geometry_fields) = layers(&database)?;
    let mut warnings = Vec::new();
    let chosen = source.choose(&layers, wanted, &mut warnings)?;
    let table = &layers[chosen].name;
    let GeometryField { name: geometry_name, srs_id } = &geometry_fields[chosen];

    let mut fields = database.fields(table)?.unwrap_or_default();
    fields.retain(|field| !field.name.eq_ignore_ascii_case(geometry_name));
    // Among the properties of roads, the rows' numbers would look like weights.
    fields.retain(|field| !(field.is_key && wanted == Wanted::Lines));
    let mut columns = vec![geometry_name.as_str()];
    columns.extend(fields.iter().map(|field| field.name.as_str()));
    let mut number = 0;
    database.scan(table, &columns, &mut |row| {
        number += 1;
        let mut properties = Properties::default();
        for (field, &cell) in fields.iter().zip(&row[1..]) {
            properties.set(&field.name, value(field, cell));
        }
        visit(Feature { number, own_id: None, properties, geometry: geometry(row[0], wanted) })
    })?;
    Ok(Summary { stated: system(&database, srs_id)?, warnings })
}

fn layers(database: &Database<'_>) -> Result<(Vec<Layer>, Vec<GeometryField>), Error> {
    const TABLE: &str = "gpkg_geometry_columns";
    let mut layers = Vec::new();
    let mut fields = Vec::new();
    // A file of raster tiles need not have the table.
    if database.fields(TABLE)?.is_some() {
        let columns = ["table_name", "geometry_type_name", "column_name", "srs_id"];
        database.scan(TABLE, &columns, &mut |row| {
            layers.push(Layer { name: text(row[0]), holds: holds(&text(row[1])) });
            fields.push(GeometryField { name: text(row[2]), srs_id: text(row[3]) });
            Ok(())
        })?;
    }
    Ok((layers, fields))
}

fn holds(type_name: &str) -> Holds {
    match type_name.to_ascii_uppercase().trim_start_matches("MULTI") {
        "POINT" => Holds::Points,
        "LINESTRING" | "CURVE" | "COMPOUNDCURVE" | "CIRCULARSTRING" => Holds::Lines,
        "POLYGON" | "SURFACE" | "CURVEPOLYGON" => Holds::Polygons,
        _ => Holds::Anything,
    }
}

fn system(database: &Database<'_>, srs_id: &str) -> Result<Stated, Error> {
    // The standard keeps these two for systems that are not defined.
    if ["0", "-1"].contains(&srs_id) {
        return Ok(Stated::Nothing);
    }
    let mut columns = vec!["srs_id", "organization", "organization_coordsys_id", "definition"];
    let fields = database.fields(SYSTEMS)?.unwrap_or_default();
    columns.extend(fields.iter().any(|field| field.name == WKT2).then_some(WKT2));
    let mut stated = Stated::Nothing;
    database.scan(SYSTEMS, &columns, &mut |row| {
        if text(row[0]) != srs_id {
            return Ok(());
        }
        let is_defined = |wkt: &String| wkt.contains('[') && !wkt.contains("Undefined SRS");
        let definition = row[3..].iter().map(|&cell| text(cell)).find(is_defined);
        let is_epsg = text(row[1]).eq_ignore_ascii_case("EPSG");
        let code = is_epsg.then(|| format!("EPSG:{}", text(row[2])));
        stated = code.or(definition).as_deref().map_or(Stated::Nothing, Stated::named);
        Ok(())
    })?;
    Ok(stated)
}

fn value(field: &Field, cell: ValueRef<'_>) -> Value {
    match cell {
        ValueRef::Integer(number) if field.is_boolean => (number != 0).into(),
        ValueRef::Integer(number) => number.into(),
        ValueRef::Real(number) if number.is_finite() => number.into(),
        // JSON has no infinite number, and a closed zone's α is one.
        ValueRef::Real(number) => number.to_string().into(),
        ValueRef::Text(_) => text(cell).into(),
        ValueRef::Null | ValueRef::Blob(_) => Value::Null,
    }
}

/// A geometry is WKB after a header: `GP`, a version, flags, the system's id and an envelope.
fn geometry(cell: ValueRef<'_>, wanted: Wanted) -> Result<Geometry, String> {
    const IS_EMPTY: u8 = 0x10;
    const ENVELOPE_LENGTHS: [usize; 5] = [0, 32, 48, 48, 64];
    const MISSHAPEN: &str = "the geometry is not in GeoPackage's form";
    match cell {
        ValueRef::Null => Ok(Geometry::default()),
        ValueRef::Blob([b'G', b'P', _, flags, ..]) if flags & IS_EMPTY != 0 => {
            Ok(Geometry::default())
        }
        ValueRef::Blob([b'G', b'P', _, flags, _, _, _, _, rest @ ..]) => {
            let envelope = ENVELOPE_LENGTHS.get(usize::from(flags >> 1 & 7));
            let wkb = envelope.and_then(|&length| rest.get(length..));
            geometry::from_wkb(wkb.ok_or(MISSHAPEN)?, wanted)
        }
        _ => Err(MISSHAPEN.into()),
    }
}
