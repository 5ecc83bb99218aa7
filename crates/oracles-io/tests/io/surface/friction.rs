//! Rasters that are friction and not heights.

use oracles_io::costs::{self, FrictionFile};
use oracles_io::{BaseMap, Error};

use super::geotiff::Tiff;

const UTM_32: [(u16, u16); 2] = [(1024, 1), (3072, 32632)];

fn map_of(keys: &[(u16, u16)]) -> BaseMap {
    let surface = Tiff::plain().keys(keys).open();
    BaseMap::of_surface(&surface.space, &surface.coordinates).unwrap()
}

fn read_among(files: &[(&str, &[u8])], map: &BaseMap) -> Result<FrictionFile, Error> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    costs::read_friction(folder.path().join(files[0].0), map, &costs::Options::default())
}

fn read_tiff(tiff: &Tiff) -> Result<FrictionFile, Error> {
    read_among(&[("sand.tif", &tiff.bytes())], &map_of(&UTM_32))
}

fn one_row(values: &str) -> Vec<u8> {
    format!("ncols 3\nnrows 1\nxllcorner 8\nyllcorner 46\ncellsize 0.001\n{values}\n").into()
}

fn values(file: &FrictionFile) -> Vec<Option<f64>> {
    file.raster.heights().collect()
}

#[test]
fn no_rule_for_heights_applies() {
    let in_feet = [(1024, 1), (3072, 2227), (4099, 9002)];
    let tiff = Tiff::plain().keys(&in_feet).bytes();
    let file = read_among(&[("sand.tif", &tiff)], &map_of(&in_feet)).unwrap();
    assert_eq!(values(&file), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0].map(Some));
    assert_eq!(file.warnings, [""; 0]);

    // As heights, these would be taken for degrees, and the last for a hole.
    let file = read_among(&[("sand.asc", &one_row("0.01 1000 3e9"))], &map_of(&[])).unwrap();
    assert_eq!(values(&file), [0.01, 1000.0, 3e9].map(Some));
    assert!(file.warnings.is_empty() && !file.raster.layout().units().is_lon_lat());
}

#[test]
fn no_data_and_infinity_are_impassable() {
    let raster = one_row("NODATA_value 0\n0 2 inf");
    let file = read_among(&[("sand.asc", &raster)], &map_of(&[])).unwrap();
    assert_eq!(values(&file), [None, Some(2.0), None]);
    assert!(file.warnings[0].contains("1 cells of friction above"), "{:?}", file.warnings);
}

#[test]
fn errors_name_the_file_and_the_cell() {
    for (name, content, part) in [
        ("sand.asc", one_row("1 0 1"), "sand.asc, column 1, row 0 (8.0015, 46.0005): the friction"),
        ("sand.asc", one_row("1 1 -9999"), "column 2, row 0"),
        ("sand.asc", one_row("-3.4e38 1 1"), "the friction is -3.4e38"),
        ("sand.asc", one_row("* * *"), "no cell has a friction"),
        ("sand.asc", one_row("1 1"), "promises 3 by 1 friction values"),
        ("sand.csv", b"x,y,z\n0,0,1\n".into(), "friction must be a raster"),
        ("sand.tif", Tiff::plain().shorts(320, &[0; 768]).bytes(), "classes with a palette"),
    ] {
        let message = read_among(&[(name, &content)], &map_of(&[])).unwrap_err().to_string();
        assert!(message.contains(part) && !message.contains("height"), "{message}");
    }
}

#[test]
fn a_raster_in_another_system_that_misses_the_map_is_refused() {
    for (keys, code) in [([(1024, 1), (3072, 32633)], "32633"), ([(1024, 2), (2048, 4326)], "4326")]
    {
        let message = read_tiff(&Tiff::plain().keys(&keys)).unwrap_err().to_string();
        assert!(
            ["sand.tif", code, "EPSG:32632"].iter().all(|part| message.contains(part)),
            "{message}"
        );
    }
    assert_eq!(read_tiff(&Tiff::plain().keys(&UTM_32)).unwrap().warnings, [""; 0]);
    assert_eq!(read_tiff(&Tiff::plain()).unwrap().warnings, [""; 0]);
}

#[test]
fn a_system_that_is_tied_to_no_globe_is_refused() {
    let system = r#"PROJCS["Local grid",UNIT["metre",1]]"#;
    let files = [("sand.asc", &*one_row("1 1 1")), ("sand.prj", system.as_bytes())];
    let message = read_among(&files, &map_of(&UTM_32)).unwrap_err().to_string();
    assert!(message.contains("Local grid") && message.contains("EPSG:32632"), "{message}");
}
