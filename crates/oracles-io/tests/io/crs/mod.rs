//! Coordinate systems, against pyproj's figures.

mod placing;
mod written;

use graph::{Point2, Rect, Units};
use oracles_io::crs::{Crs, Transform};

/// As Esri's programs and GDAL write them in a `.prj` file.
pub(crate) const UTM_32N: &str = r#"PROJCS["WGS_1984_UTM_Zone_32N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",9.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]"#;
const BRITISH: &str = r#"PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",DATUM["D_OSGB_1936",SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],PARAMETER["Latitude_Of_Origin",49.0],UNIT["Meter",1.0]]"#;
const LONG_ISLAND: &str = r#"PROJCS["NAD_1983_StatePlane_New_York_Long_Island_FIPS_3104_Feet",GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Lambert_Conformal_Conic"],PARAMETER["False_Easting",984250.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",-74.0],PARAMETER["Standard_Parallel_1",41.0333333333333],PARAMETER["Standard_Parallel_2",40.6666666666667],PARAMETER["Latitude_Of_Origin",40.1666666666667],UNIT["US survey foot",0.304800609601219]]"#;
pub(crate) const MARS: &str = r#"GEOGCS["Mars 2000",DATUM["D_Mars_2000",SPHEROID["Mars_2000_IAU_IAG",3396190.0,169.8944472236118]],PRIMEM["Reference_Meridian",0.0],UNIT["Degree",0.0174532925199433]]"#;

fn between(from: u32, to: u32) -> Transform {
    Transform::new(&Crs::from_epsg(from), &Crs::from_epsg(to)).unwrap()
}

#[test]
fn transformations_agree_with_pyproj() {
    let rows = Vec::from_iter(include_str!("pyproj.csv").lines().skip(2));
    assert!(rows.len() >= 100);
    for row in rows {
        let cells = Vec::from_iter(row.split(',').map(|cell| cell.parse::<f64>().unwrap()));
        let [code, is_shifted, lon, lat, x, y] = cells[..] else { panic!("{row}") };
        let (code, lon_lat, point) = (code as u32, Point2::new(lon, lat), Point2::new(x, y));
        let units = Crs::from_epsg(code).units().unwrap();
        let there = units.ground_length(between(4326, code).apply(lon_lat).unwrap(), point);
        let back = Units::LON_LAT.ground_length(between(code, 4326).apply(point).unwrap(), lon_lat);
        let allowed = if is_shifted == 1.0 { 5.0 } else { 1.0 };
        assert!(there.max(back) <= allowed, "{row}: off by {there} m there and {back} m back");
    }
}

#[test]
fn a_system_is_known_by_every_spelling() {
    for (text, code) in [
        ("epsg:32632", 32632),
        ("32632", 32632),
        ("urn:ogc:def:crs:EPSG::31983", 31983),
        ("urn:ogc:def:crs,crs:EPSG::25832,crs:EPSG::7837", 25832),
        ("http://www.opengis.net/def/crs/EPSG/0/2056", 2056),
        ("urn:ogc:def:crs:OGC:1.3:CRS84", 4326),
        ("EPSG:25832+7837", 25832),
        ("ESRI:102100", 3857),
        ("+init=epsg:2154", 2154),
        ("+proj=utm +zone=10 +datum=NAD27 +units=m", 26710),
        (UTM_32N, 32632),
        (BRITISH, 27700),
        (LONG_ISLAND, 2263),
    ] {
        assert_eq!(text.parse::<Crs>().unwrap().epsg(), Some(code), "{text}");
    }
    // A name is not enough.
    let moved: Crs = UTM_32N.replace("500000.0", "400000.0").parse().unwrap();
    assert_eq!(moved.epsg(), None);
    let into_utm = Transform::new(&moved, &Crs::from_epsg(32632)).unwrap();
    assert!(into_utm.apply([0.0, 5e6]).unwrap().distance([1e5, 5e6].into()) < 1e-3);
}

#[test]
fn what_cannot_be_used_is_named() {
    for (text, fault) in [
        ("EPSG:99999", "EPSG:99999 is not known"),
        ("ESRI:54009", "is not known"),
        ("EPSG:4978", "earth-centred"),
        ("EPSG:4807", "not in degrees"),
        (&"A[".repeat(20_000), "is not known"),
    ] {
        let message = text.parse::<Crs>().unwrap_err().to_string();
        assert!(message.contains(fault) && message.len() < 300, "{message}");
    }
    let local = r#"LOCAL_CS["Mine grid",UNIT["metre",1]]"#;
    let rotated = r#"GEOGCRS["r",BASEGEOGCRS["b",DATUM["WGS_1984",ELLIPSOID["e",6378137,298.257223563]]],
        DERIVINGCONVERSION["c",METHOD["PROJ ob_tran o_proj=longlat"],PARAMETER["o_lat_p",39.25]]]"#;
    for (text, fault) in [(rotated, "not built in"), (MARS, "same planet"), (local, "local system")]
    {
        let message =
            Transform::new(&Crs::wgs84(), &text.parse().unwrap()).unwrap_err().to_string();
        assert!(message.contains("EPSG:4326") && message.contains(fault), "{message}");
    }
    let swapped = between(4326, 32611).apply([34.3, -118.2]).unwrap_err();
    assert!(swapped.to_string().contains("swapped"));
}

#[test]
fn a_shift_that_lacks_its_grid_says_how_far_off_it_may_be() {
    let warning = |code, point: [f64; 2]| {
        let transform = between(4326, code);
        assert_eq!(transform.warning(), None, "nothing has been transformed");
        transform.apply(point).unwrap();
        transform.warning().unwrap_or_default()
    };
    assert!(warning(26710, [-122.19, 46.2]).contains("off by about 7 m"));
    assert!(warning(27700, [-3.2, 55.95]).contains("off by about 2 m"));
    assert!(warning(4277, [100.0, 0.0]).contains("no datum shift"));
    for (code, point) in [(26910, [-122.19, 46.2]), (2056, [7.4, 46.9]), (32632, [8.0, 46.0])] {
        assert_eq!(warning(code, point), "");
    }
}

#[test]
fn miller_s_map_is_drawn_as_gdal_draws_it() {
    let miller = r#"PROJCS["World_Miller_Cylindrical",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Miller_Cylindrical"],PARAMETER["False_Easting",0.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",0.0],UNIT["Meter",1.0]]"#.parse().unwrap();
    let found = Transform::new(&Crs::wgs84(), &miller).unwrap().apply([8.3, 46.5]).unwrap();
    assert!(found.distance([922918.93, 5577534.40].into()) < 1.0, "{found:?}");
}

#[test]
fn a_definition_may_give_its_own_shift() {
    let own = "+proj=longlat +ellps=intl +towgs84=-87,-98,-121".parse().unwrap();
    let found = Transform::new(&own, &Crs::wgs84()).unwrap().apply([10.0, 45.0]).unwrap();
    assert!(
        Units::LON_LAT.ground_length(found, [9.99896760, 44.99906138].into()) < 0.05,
        "{found:?}"
    );
    let back = Transform::new(&Crs::wgs84(), &own).unwrap().apply(found).unwrap();
    assert!(Units::LON_LAT.ground_length(back, [10.0, 45.0].into()) < 0.05, "{back:?}");
}

#[test]
fn the_stretch_of_a_projection_is_measured() {
    let at = |x: f64, y: f64| Rect { min: [x, y].into(), max: [x + 10.0, y + 10.0].into() };
    // With the metres on the ground of 2,000 m down the map, by pyproj's `Geod`.
    for (text, bounds, ground) in [
        ("EPSG:3994", at(5_889_463.0, -6_321_521.0), 1326.2),
        ("EPSG:3031", at(0.0, 3_332_134.0), 1918.5),
    ] {
        let stretch = text.parse::<Crs>().unwrap().stretch(bounds).unwrap();
        for ratio in [stretch.least, stretch.greatest] {
            assert!((ratio * ground / 2000.0 - 1.0).abs() < 1e-3, "{text}: {stretch:?}");
        }
    }
    // An equal-area map stretches one way as much as it squeezes the other.
    let sinusoidal: Crs = "+proj=sinu +datum=WGS84".parse().unwrap();
    let stretch = sinusoidal.stretch(at(7_169_575.0, 5_539_847.0)).unwrap();
    assert!(
        stretch.least < 2000.0 / 3338.5 && (stretch.least * stretch.greatest - 1.0).abs() < 1e-3
    );

    let warning = Crs::from_epsg(3994).stretch_warning(at(5_889_463.0, -6_321_521.0));
    assert!(warning.unwrap().contains("up to 50.8% too long"));
    assert_eq!(Crs::from_epsg(32632).stretch_warning(at(200e3, 5e6)), None);
    assert_eq!(Crs::from_epsg(3857).stretch_warning(at(200e3, 8e6)), None);
}

#[test]
fn degrees_on_mars_are_measured_on_mars() {
    let units = MARS.parse::<Crs>().unwrap().units().unwrap();
    // By pyproj's `Geod` on the same ellipsoid.
    let length = units.ground_length([137.4, -4.6].into(), [137.9, -5.1].into());
    assert!((length / 41596.288 - 1.0).abs() < 1e-5, "{length}");
}
