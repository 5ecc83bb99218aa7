//! Shapefiles with parts missing, changed or oddly named.

use std::io::Read;

use oracles_io::places::Queries;

use super::{Folder, assert_refused, fixture, ids, with_layer, zipped};

/// One file of a shapefile that GDAL wrote.
pub(super) fn part(layer: &str, extension: &str) -> Vec<u8> {
    let file = std::fs::File::open(fixture(&format!("{layer}.shp.zip"))).unwrap();
    let mut zip = zip::ZipArchive::new(file).unwrap();
    let mut bytes = Vec::new();
    zip.by_name(&format!("{layer}.{extension}")).unwrap().read_to_end(&mut bytes).unwrap();
    bytes
}

/// A table with the one field `NAME`, of 8 bytes. Each record starts with its mark of deletion.
fn table(language: u8, records: [&[u8]; 3]) -> Vec<u8> {
    let mut bytes = vec![0; 65];
    for (at, byte) in
        [(0, 3), (4, 3), (8, 65), (10, 9), (29, language), (43, b'C'), (48, 8), (64, 13)]
    {
        bytes[at] = byte;
    }
    bytes[32..36].copy_from_slice(b"NAME");
    for record in records {
        bytes.extend(record.iter().chain(&[b' '; 9]).take(9));
    }
    bytes
}

#[test]
fn only_the_shp_is_needed_and_any_part_may_be_named() {
    let folder = Folder::new();
    let main = folder.write("HUTS.SHP", part("huts", "shp"));
    let (found, warnings) = ids(&main);
    assert!(found == ["0", "1", "2"] && warnings.contains("there is no .dbf"));
    for named in [
        folder.write("HUTS.Dbf", part("huts", "dbf")),
        folder.write("HUTS.shx", part("huts", "shx")),
    ] {
        assert_eq!(ids(&named).0, ["11", "12", "13"]);
    }
    folder.write("HUTS.Dbf", part("roads", "dbf"));
    assert_refused(&main, "3 shapes and the .dbf 2 records");
    assert_refused(&folder.write("alone.dbf", part("huts", "dbf")), "without a .shp");
    assert_refused(&folder.write("cut.shp", &part("huts", "shp")[..150]), "cut short, at shape 2");
}

#[test]
fn text_is_decoded_and_deleted_records_are_passed_over() {
    let folder = Folder::new();
    let main = folder.write("t.shp", part("huts", "shp"));
    let cases: [(u8, &str, &[u8], &str); 5] = [
        (0x57, "", b" H\xfctte", "Hütte"),
        (0x02, "", b" H\x81tte", "Hütte"),
        (0x57, "ANSI 1251\r\n", b" \xc4\xee\xec", "Дом"),
        (0, "88592", b" \xa3\xf3d\xbc", "Łódź"),
        (0, "UTF-8", b" H\xc3\xbctte \xc3", "Hütte "),
    ];
    for (language, label, record, name) in cases {
        folder.write("t.dbf", table(language, [b" a", b"*gone", record]));
        folder.write("t.cpg", label);
        assert_eq!(ids(&main), (vec!["a".into(), name.trim().into()], String::new()));
    }
}

#[test]
fn a_null_shape_is_no_poi_and_a_bad_query() {
    let folder = Folder::new();
    let mut shapes = part("huts", "shp");
    shapes[108] = 0;
    let main = folder.write("t.shp", shapes);
    assert!(ids(&main).1.contains("having no geometry: feature 1"));
    let rows: Vec<_> = Queries::open_places(&main, &Default::default()).unwrap().collect();
    assert!(rows[0].is_err() && rows[1].as_ref().unwrap().row == 2);
}

#[test]
fn each_shapefile_in_a_zip_is_a_layer() {
    let folder = Folder::new();
    let huts = part("huts", "shp");
    let members = [
        ("gis/a.shp", &huts[..]),
        ("__MACOSX/gis/._a.shp", b"junk"),
        ("gis/b.shp", &part("roads", "shp")),
    ];
    assert_eq!(ids(&folder.write("t", zipped(&members))).0.len(), 3);
    let path = folder.write("t", zipped(&[&members[..], &[("gis/c.SHP", &huts)]].concat()));
    assert_refused(&path, "\"a\" (points), \"b\" (lines), \"c\" (points), as in");
    assert_eq!(ids(&with_layer(&path, ":c")).0.len(), 3);
}
