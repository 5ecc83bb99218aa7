//! The third coordinate of a place, in each format that has one.

use graph::Units;
use oracles_io::Frame;
use oracles_io::places::{self, Height, Options, Site};

fn height_of(site: &Site) -> Option<Height> {
    let Site::Position(at) = site else { panic!("{site:?} is no position") };
    at.height()
}

fn heights(name: &str, content: impl AsRef<[u8]>) -> Vec<Option<f64>> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), content).unwrap();
    let file = places::read(folder.path().join(name), &Options::default()).unwrap();
    file.pois.iter().map(|poi| height_of(&poi.site).map(|height| height.value)).collect()
}

#[test]
fn a_third_number_is_a_height_and_a_level_column_is_not() {
    assert_eq!(height_of(&Site::parse("1,2,3.5")), Some(Height::new(3.5)));
    assert_eq!(height_of(&Site::parse("1,2,inf")), None);
    assert_eq!(Site::parse("1,2,3"), Site::on_level([1.0, 2.0], 3));
    assert_eq!(heights("a.csv", "id,x,y,level\na,1,2,3\n"), [None]);
    let table = "id,x,y,Elevation\na,1,2,3\nb,1,2,\nc,1,2,tall\n";
    assert_eq!(heights("a.csv", table), [Some(3.0), None, None]);
}

#[test]
fn points_in_space_keep_their_heights() {
    let wkb = |code: u32| {
        let axes = [1.0, 2.0, 3.0].map(f64::to_le_bytes).concat();
        let bytes = [&[1][..], &code.to_le_bytes(), &axes].concat();
        String::from_iter(bytes.iter().map(|byte| format!("{byte:02X}")))
    };
    let with_z = ["POINT Z (1 2 3)".into(), "POINT (1 2 3)".into(), wkb(1001), wkb(0x8000_0001)];
    let with_m = ["POINT M (1 2 3)".into(), wkb(2001), wkb(0x4000_0001)];
    for (cells, expected) in [(&with_z[..], Some(3.0)), (&with_m[..], None)] {
        for cell in cells {
            assert_eq!(heights("a.csv", format!("id,wkt\na,{cell}\n")), [expected], "{cell}");
        }
    }

    let json = r#"{"type":"Feature","id":"a","geometry":{"type":"Point","coordinates":[1,2,3]}}"#;
    assert_eq!(heights("a.geojson", json), [Some(3.0)]);
    let gpx = r#"<gpx><wpt lon="1" lat="2"><name>a</name><ele>3</ele></wpt></gpx>"#;
    assert_eq!(heights("a.gpx", gpx), [Some(3.0)]);
    let modes =
        ["absolute", "relativeToGround"].map(|it| format!("<altitudeMode>{it}</altitudeMode>"));
    for (mode, z, expected) in
        [("", 3, Some(3.0)), ("", 0, None), (&modes[0], 0, Some(0.0)), (&modes[1], 3, None)]
    {
        let point = format!("<Point>{mode}<coordinates>1,2,{z}</coordinates></Point>");
        let kml = format!("<kml><Placemark><name>a</name>{point}</Placemark></kml>");
        assert_eq!(heights("a.kml", kml), [expected], "{point}");
    }
}

#[test]
fn a_shapefile_has_heights_and_measures() {
    let file = |kind: u32, content: &[u8]| {
        let words = |bytes: usize| (bytes as u32 / 2).to_be_bytes();
        let mut file = vec![0; 100];
        file[..4].copy_from_slice(&9994u32.to_be_bytes());
        file[24..28].copy_from_slice(&words(112 + content.len()));
        file[28..36].copy_from_slice(&[1000, kind].map(u32::to_le_bytes).concat());
        let header = [1u32.to_be_bytes(), words(4 + content.len()), kind.to_le_bytes()].concat();
        [&file, &header, content].concat()
    };
    let reals = |values: &[f64]| Vec::from_iter(values.iter().flat_map(|it| it.to_le_bytes()));
    assert_eq!(heights("a.shp", file(11, &reals(&[1.0, 2.0, 3.0, 4.0]))), [Some(3.0)]);
    assert_eq!(heights("a.shp", file(21, &reals(&[1.0, 2.0, 3.0]))), [None]);
    let count = 1u32.to_le_bytes().to_vec();
    let one_of_many = [reals(&[1.0, 2.0, 1.0, 2.0]), count, reals(&[1.0, 2.0, 0.0, 9.0, 3.0])];
    assert_eq!(heights("a.shp", file(18, &one_of_many.concat())), [Some(3.0)]);
}

#[test]
fn a_height_takes_the_unit_of_its_position() {
    let half_metres = Units::planar(0.5);
    for (frame, expected) in [(Frame::Own, 3.0), (Frame::LonLat, 6.0), (Frame::InUnit(2.0), 12.0)] {
        assert_eq!(Height::new(3.0).on_surface(half_metres, frame), expected);
    }
}
