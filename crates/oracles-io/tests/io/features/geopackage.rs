//! GeoPackages that have been edited.

use std::path::PathBuf;

use rusqlite::Connection;

use super::{Folder, assert_refused, fixture, ids, with_layer};

/// The connection is left open, as that of a GIS would be.
fn edited(folder: &Folder, sql: &str) -> (PathBuf, Connection) {
    let path = folder.write("a #1?.gpkg", std::fs::read(fixture("valley.gpkg")).unwrap());
    let connection = Connection::open(&path).unwrap();
    connection.execute_batch(&format!("PRAGMA synchronous = OFF; {sql}")).unwrap();
    (path, connection)
}

#[test]
fn the_key_of_a_row_is_no_id_and_nothing_is_written_beside_the_file() {
    let folder = Folder::new();
    let (path, _) = edited(&folder, "PRAGMA journal_mode = WAL; UPDATE huts SET id = NULL");
    assert_eq!(ids(&path).0, ["Hütte", "Lac é", "Top & co"]);
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 1);
}

#[test]
fn edits_that_are_still_in_the_log_are_read() {
    let folder = Folder::new();
    let sql = "PRAGMA journal_mode = WAL; UPDATE huts SET geom = x'47500011E6100000' WHERE id = 12";
    let (path, _open) = edited(&folder, sql);
    let (found, warnings) = ids(&path);
    assert!(found == ["11", "13"] && warnings.contains("no geometry: feature 2"));
}

#[test]
fn a_layer_is_named_and_an_endless_view_is_refused() {
    let folder = Folder::new();
    let (path, _) = edited(
        &folder,
        "PRAGMA foreign_keys = OFF;
         CREATE VIEW v AS WITH RECURSIVE n(geom) AS (SELECT 1 UNION ALL SELECT 1 FROM n)
             SELECT max(geom) AS geom FROM n;
         INSERT INTO gpkg_geometry_columns VALUES ('v', 'geom', 'POINT', 4326, 0, 0)",
    );
    assert_refused(&path, "2 of its layers may have points; name one of \"huts\" (points)");
    assert_eq!(ids(&with_layer(&path, ":HUTS")).0.len(), 3);
    assert_refused(&with_layer(&path, ":v"), "a view");
    assert_refused(&with_layer(&path, "|layername=w"), "no layer is called \"w\"");
}
