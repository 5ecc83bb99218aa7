//! Surfaces in gzip and zip files.

use std::io::{Cursor, Write};

use graph::Units;

use super::geotiff::{Tiff, all};
use super::tiles::tile;
use super::*;

const FEET: &[u8] = b"Projection STATEPLANE\nUnits FEET\n";

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn hill() -> Vec<u8> {
    tile([0.0, 0.0], "cellsize 1", &["1 2 3", "4 5 6"])
}

#[test]
fn a_packed_surface_keeps_its_name_and_its_sidecars() {
    let srtm = [1, 2, 3, 4].map(i16::to_be_bytes).concat();
    for (name, packed) in [
        ("N46E007.hgt.gz", gzip(&srtm)),
        ("N46E007.SRTMGL1.hgt.zip", zip(&[("N46E007.hgt", &srtm)])),
    ] {
        assert_eq!(grid(&read(name, packed).unwrap()).layout().centre(0, 0), [7.0, 47.0].into());
    }
    let tiff = read("a.tif.gz", gzip(&Tiff::plain().bytes())).unwrap();
    assert_eq!(heights(&tiff), all([1, 2, 3, 4, 5, 6]));

    let members = [
        ("__MACOSX/dem/._a.asc", &b"junk"[..]),
        ("readme.txt", b"Hills"),
        ("../dem/a.asc", &hill()),
        ("../dem/a.prj", FEET),
    ];
    for files in [
        &[("a.zip", &*zip(&members))][..],
        &[("a.asc.gz", &gzip(&hill())), ("a.prj", FEET)],
        &[("a.asc.gz", &gzip(&hill())), ("a.prj.gz", &gzip(FEET))],
        &[("a.zip", &zip(&[("a.asc.gz", &gzip(&hill())), ("a.prj", FEET)]))],
    ] {
        let surface = read_among(files, &Options::default()).unwrap();
        assert_eq!(surface.space.units(), Some(Units::planar(US_FOOT)));
    }
}

#[test]
fn the_tiles_of_a_zip_are_joined_but_not_its_layers() {
    let north = tile([0.0, 1.0], "cellsize 1", &["1 2 3"]);
    let south = zip(&[("s.asc", &tile([0.0, 0.0], "cellsize 1", &["4 5 6"]))]);
    let tiles = read("a.zip", zip(&[("s.asc.zip", &south), ("n.asc", &north)])).unwrap();
    assert_eq!(heights(&tiles), all([1, 2, 3, 4, 5, 6]));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.zip");
    std::fs::write(&path, zip(&[("dem.asc", &hill()), ("num.asc", &hill())])).unwrap();
    let message = surface::read(&path, &Options::default()).unwrap_err().to_string();
    assert!(message.contains("the same cells"), "{message}");
    let chosen = surface::read(path.join("dem.asc"), &Options::default()).unwrap();
    assert_eq!(heights(&chosen), all([1, 2, 3, 4, 5, 6]));
}

#[test]
fn faults_name_the_archive() {
    let bad = [&*hill(), b"x"].concat();
    assert_refused("a.asc.gz", gzip(&bad), "a.asc.gz, line 8");
    assert_refused("a.zip", zip(&[("b.asc", &bad)]), "b.asc, line 8");
    assert_refused("a.zip", zip(&[("b.pdf", b"?")]), "no known surface");
    assert_refused("a.zip", zip(&[("b.hdr", b"?"), ("b.bil", b"?")]), "gdal_translate b.bil");
    assert_refused("a.tar.gz", gzip(b"?"), "tar -xf");
    assert_refused("a.asc.gz", gzip(&gzip(&gzip(&hill()))), "limit of 2");
    for (name, packed) in [("a.asc.gz", gzip(&hill())), ("a.zip", zip(&[("a.asc", &hill())]))] {
        assert_refused(name, &packed[..packed.len() - 9], "cut short");
        assert_survives_changes_among(&[], name, &packed, 60);
    }
}

#[test]
fn a_bomb_is_refused() {
    let zeros = vec![0; 1 << 16];
    // The trailer of a gzip file tells only the size of its last part.
    let understated = [gzip(&zeros), gzip(b"0")].concat();
    for file in [("a.hgt.gz", &*understated), ("a.zip", &zip(&[("a.hgt", &zeros)]))] {
        let refusal = read_among(&[file], &Options::default().max_memory(1 << 12)).unwrap_err();
        assert!(matches!(refusal, Error::TooLarge { .. }), "{refusal}");
    }
}
