//! Formats that are not read: how each is recognised, and what converts it.

use std::path::Path;

use super::signs::{has_extension, xml_root};
use super::unsupported;
use crate::Error;

/// A format's name, and a command in which `{}` stands for the file.
#[derive(Clone, Copy)]
pub(super) struct Foreign(&'static str, &'static str);

const OGR: &str = "ogr2ogr out.gpkg {}";
const OGR_TABLE: &str = "ogr2ogr out.csv {}";

pub(super) const DBASE: Foreign = Foreign("a dBASE table without a .shp", OGR_TABLE);
pub(super) const GEODATABASE: Foreign = Foreign("a File Geodatabase", OGR);
pub(super) const OSM: Foreign = Foreign("OpenStreetMap data, in this place,", OGR);
pub(super) const SQLITE: Foreign = Foreign("SpatiaLite, or any SQLite but a GeoPackage,", OGR);
pub(super) const VIEW: Foreign = Foreign("a layer that is a view or is computed", OGR);
const MAPINFO: Foreign = Foreign("MapInfo", OGR);
const DXF: Foreign = Foreign("DXF", OGR);

/// The bytes that each has, and where.
const MAGIC: [(usize, &[u8], Foreign); 12] = [
    (0, b"fgb\x03", Foreign("FlatGeobuf", OGR)),
    (0, b"PAR1\x15", Foreign("Parquet or GeoParquet", OGR)),
    (0, b"ARROW1\0", Foreign("Arrow or Feather", OGR)),
    (0, b"PMTiles\x03", Foreign("PMTiles", OGR)),
    (0, b"AutoCAD Binary DXF", DXF),
    (0, b"\xd0\xcf\x11\xe0", Foreign("an Excel workbook (xls)", OGR_TABLE)),
    (0, b"MsRcf\0", Foreign("Garmin's GDB", "gpsbabel -i gdb -f {} -o gpx -F out.gpx")),
    (4, b"Standard Jet DB", Foreign("a Personal Geodatabase", OGR)),
    (6, b"OSMHeader", OSM),
    (8, b".FIT", Foreign("FIT", "gpsbabel -i garmin_fit -f {} -o gpx -F out.gpx")),
    (0, b"\x08\x09\xfe\x02", Foreign("DGN", OGR)),
    (0, b"\xc8\x09\xfe\x02", Foreign("DGN", OGR)),
];

impl Foreign {
    pub(super) fn refusal(self, file: &Path) -> Error {
        let Self(format, command) = self;
        // Without GeoPackages, the advice must lead to a format that this build reads.
        let target = if cfg!(feature = "geopackage") { "out.gpkg" } else { "out.geojson" };
        let name = file.display().to_string();
        let name = if name.contains(' ') { format!("\"{name}\"") } else { name };
        let command = command.replace("out.gpkg", target).replace("{}", &name);
        unsupported(file, format!("{format} is not read; `{command}` converts it"))
    }
}

pub(super) fn of_magic(magic: &[u8]) -> Option<Foreign> {
    let has = |at: usize, mark| magic.get(at..).is_some_and(|rest: &[u8]| rest.starts_with(mark));
    if has(0, b"AC10") && has(6, b"\0\0") {
        return Some(Foreign("DWG", "dwg2dxf -o out.dxf {} && ogr2ogr out.gpkg out.dxf"));
    }
    MAGIC.iter().find(|(at, mark, _)| has(*at, mark)).map(|&(_, _, format)| format)
}

pub(super) fn of_text(opening: &str) -> Option<Foreign> {
    let opening = opening.trim_start();
    if let Some(root) = xml_root(opening) {
        return of_xml(root, opening);
    }
    if opening.starts_with('{') {
        return of_json(opening);
    }
    let mut lines = opening.lines().take(8).map(|line| line.trim().to_ascii_lowercase());
    let first = lines.next()?;
    let is_mif = |line: &str| {
        ["charset ", "delimiter ", "coordsys "].iter().any(|word| line.starts_with(word))
    };
    match first.split(' ').next()? {
        "!table" => Some(MAPINFO),
        "version" if lines.any(|line| is_mif(&line)) => Some(MAPINFO),
        "0" | "999" if lines.any(|line| line == "section") => Some(DXF),
        "#" if first.contains("@vgmt") => Some(Foreign("GMT", OGR)),
        _ if first.starts_with("$gp") || first.starts_with("$gn") => {
            Some(Foreign("NMEA", "gpsbabel -i nmea -f {} -o gpx -F out.gpx"))
        }
        _ => None,
    }
}

fn of_xml(root: &str, opening: &str) -> Option<Foreign> {
    Some(match root {
        "gpx" | "kml" | "osm" => return None,
        "TrainingCenterDatabase" => Foreign("TCX", "gpsbabel -i gtrnctr -f {} -o gpx -F out.gpx"),
        "OGRVRTDataSource" => Foreign("VRT", OGR),
        "rss" | "feed" => Foreign("GeoRSS", OGR),
        "JCSDataFile" => Foreign("JML", OGR),
        _ if opening.contains("opengis.net/gml") => Foreign("GML", OGR),
        _ => return None,
    })
}

fn of_json(opening: &str) -> Option<Foreign> {
    // A GeoJSON feature's properties may hold any of these words.
    let has = |word| opening.contains(word);
    if has("\"Feature\"") || has("\"FeatureCollection\"") {
        None
    } else if has("\"Topology\"") {
        Some(Foreign("TopoJSON", OGR))
    } else if has("\"esriGeometry")
        || has("\"attributes\"") && has("\"features\"") && !has("\"coordinates\"")
    {
        Some(Foreign("Esri JSON", OGR))
    } else {
        None
    }
}

/// What a zip file is, by the name of one of its members.
#[cfg(any(feature = "kml", feature = "shapefile"))]
pub(super) fn of_member(name: &str) -> Option<Foreign> {
    match name {
        "xl/workbook.xml" => Some(Foreign("an Excel workbook (xlsx)", OGR_TABLE)),
        "content.xml" => Some(Foreign("an OpenDocument workbook (ods)", OGR_TABLE)),
        _ if name.ends_with(".gdbtable") => Some(GEODATABASE),
        _ => None,
    }
}

pub(super) fn refuse_folder(path: &Path) -> Result<(), Error> {
    if has_extension(path, "gdb") && path.is_dir() {
        return Err(GEODATABASE.refusal(path));
    }
    match path.parent() {
        Some(folder) if has_extension(path, "gdbtable") => Err(GEODATABASE.refusal(folder)),
        _ => Ok(()),
    }
}
