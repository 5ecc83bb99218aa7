//! ASCII grids, their `.prj` files, and SRTM tiles.

use graph::{GridLayout, Units};

use super::*;

const HILL: &str =
    "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 2\nNODATA_value -1\n1 2.5 3\n4 -1 6";

#[test]
fn an_ascii_grid_reads_the_same_however_it_is_saved() {
    let utf16 = HILL.encode_utf16().flat_map(u16::to_le_bytes);
    for saved in [
        HILL.into(),
        format!("\u{feff}{}\r\n\r\n", HILL.to_uppercase().replace('\n', "\r\n")).into_bytes(),
        HILL.replace('\n', "\r").replace('.', ",").replace(' ', "\t").into(),
        HILL.replace("corner 10", "center 11").replace("corner 20", "center 21").into(),
        HILL.replace("cellsize 2", "dx 2\ndy 2").replace("3\n4 -1", "\n3 4\nnan").into(),
        [0xff, 0xfe].into_iter().chain(utf16).collect(),
    ] {
        let surface = read("hill.asc", saved).unwrap();
        let layout = GridLayout::new(3, 2, 2.0).with_north_west([11.0, 23.0]);
        assert_eq!(grid(&surface).layout(), &layout);
        assert_eq!(
            heights(&surface),
            [Some(1.0), Some(2.5), Some(3.0), Some(4.0), None, Some(6.0)]
        );
        assert!(surface.warnings.is_empty() && surface.vertices.node(0).is_none());
    }
    assert_eq!(read("hill.txt", HILL).unwrap().space.node_count(), 5);
}

#[test]
fn a_bad_ascii_grid_is_refused() {
    for (from, to, reason) in [
        ("2.5", "2.5x", "line 7: \"2.5x\" is not a number"),
        (" 6", "", "ends after 5"),
        (" 6", " 6 7", "there are more"),
        ("nrows 2", "nrows 99999999999", "too short"),
        ("nrows 2", "nrows 1.5", "not a count"),
        ("cellsize 2\n", "", "no cellsize"),
        ("cellsize 2", "cellsize -2", "must be positive"),
        ("1 2.5 3\n4 -1 6", "-1 -1 -1 -1 -1 -1", "no point with data"),
    ] {
        assert_refused("hill.asc", HILL.replace(from, to), reason);
    }
    assert_survives_damage("hill.asc", HILL.as_bytes());
}

#[test]
fn degrees_are_guessed_only_when_metres_make_no_sense() {
    let units = |corner: &str, cell: &str, heights: &str| {
        let header = format!("xllcorner {corner}\nyllcorner {corner}\ncellsize {cell}");
        let surface = read("a.asc", format!("ncols 2\nnrows 2\n{header}\n{heights}")).unwrap();
        assert_eq!(surface.warnings.is_empty(), surface.space.units() == Some(Units::METRES));
        surface.space.units().unwrap()
    };
    assert_eq!(units("45", "0.001", "7 7 7 7"), Units::LON_LAT);
    assert_eq!(units("0", "0.05", "100 300 200 250"), Units::LON_LAT);
    assert_eq!(units("0", "0.001", "0.01 0.011 0.01 0.012"), Units::METRES);
    assert_eq!(units("10", "1", "0 900 0 900"), Units::METRES);
    assert_eq!(units("5000", "0.001", "1 2 3 4"), Units::METRES);
}

#[test]
fn the_prj_file_gives_the_units() {
    let beside = |prj: &str| {
        read_among(&[("a.asc", HILL.as_bytes()), ("a.prj", prj.as_bytes())], &Options::default())
    };
    let globe =
        r#"GEOGCS["WGS 84",DATUM["d",SPHEROID["s",6378137,298.3]],UNIT["degree",0.01745329252]]"#;
    let feet =
        format!(r#"PROJCS["Oregon (ft)",{globe},UNIT["foot",0.3048],AUTHORITY["EPSG","2992"]]"#);
    let version_2 = r#"PROJCRS["a",BASEGEOGCRS["b",ID["EPSG",4269]],CONVERSION["c",PARAMETER["d",5,
        LENGTHUNIT["metre",1]]],CS[Cartesian,2],AXIS["x",east,LENGTHUNIT["foot",0.3048]]]"#;
    for (prj, units) in [
        (globe, Units::LON_LAT),
        (&feet, Units::planar(FOOT)),
        (
            &format!(r#"{feet},VERTCS["v",UNIT["Meter",1.0]]"#),
            Units::planar(FOOT).with_height_unit(1.0),
        ),
        (
            &format!(r#"COMPD_CS["c",{globe},VERT_CS["v",UNIT["foot",0.3048]]]"#),
            Units::LON_LAT.with_height_unit(FOOT),
        ),
        (
            &format!(r#"PROJCS["WGS_1984_Web_Mercator",{globe},UNIT["Meter",1]]"#),
            Units::WEB_MERCATOR,
        ),
        (version_2, Units::planar(FOOT)),
        ("Projection  STATEPLANE\nZunits NO\nUnits  FEET\n", Units::planar(US_FOOT)),
    ] {
        assert_eq!(beside(prj).unwrap().space.units(), Some(units), "{prj}");
    }
    assert_eq!(beside(&feet).unwrap().coordinates.to_string(), "Oregon (ft) (EPSG:2992)");
    assert_warned(&beside(&"A[".repeat(100_000)).unwrap(), "not understood");
    let mars = beside(&globe.replace("6378137", "3396190")).unwrap();
    assert_eq!(mars.space.units(), Some(Units::lon_lat_on(3_396_190.0, 298.3f64.recip())));
}

#[test]
fn an_srtm_tile_is_placed_by_its_name() {
    let tile = [1, 2, 3, 4, i16::MIN, 6, 7, 8, -9].map(i16::to_be_bytes).concat();
    let surface = read("s09w078.SRTMGL1.hgt", &tile).unwrap();
    let layout = GridLayout::new(3, 3, 0.5).with_north_west([-78.0, -8.0]);
    assert_eq!(grid(&surface).layout(), &layout.with_units(Units::LON_LAT));
    assert_eq!((heights(&surface)[4], heights(&surface)[8]), (None, Some(-9.0)));
    assert_refused("tile.hgt", &tile, "N42E001");
    assert_refused("N42E001.hgt", &tile[..16], "cut short");
}

#[test]
fn a_grass_grid_is_placed_by_its_edges() {
    let grass = "north: 24\nsouth: 20\neast:16\nwest: 10\nrows: 2\ncols: 3\nnull: x\nmultiplier: 0.5\n\
                 2 5 6\n8 x 12";
    let (surface, esri) = (read("a.txt", grass).unwrap(), read("a.asc", HILL).unwrap());
    assert_eq!(grid(&surface).layout(), grid(&esri).layout());
    assert_eq!(heights(&surface), heights(&esri));

    let angles = "north: 46:30N\nsouth: 46N\neast: 7W\nwest: 7:30:00W\nrows: 1\ncols: 2\n1 *";
    let layout = GridLayout::new(2, 1, (0.25, 0.5)).with_north_west([-7.375, 46.25]);
    let surface = read("a.asc", angles).unwrap();
    assert_eq!(grid(&surface).layout(), &layout.with_units(Units::LON_LAT));
    assert_refused("a.asc", grass.replace("south: 20\n", ""), "no south");
    assert_survives_changes_among(&[], "a.asc", grass.as_bytes(), 60);
}

#[test]
fn an_asc_file_may_hold_points() {
    let surface = read("a.asc", "0 0 0\n5 1 0\n1 6 0\n7 7 1\n").unwrap();
    assert_eq!(vertex(&surface, 3), Some(Point3::new(7.0, 7.0, 1.0)));
    assert_refused("a.asc", format!("{}\n", "1 ".repeat(30)).repeat(30), "no ncols");
    assert_refused("a.asc", HILL.replace("ncols", "columns"), "not a keyword");
}
