use oracles_io::Error;
use oracles_io::places::{Options, PoiFile, Queries, Site};
use oracles_io::text::{Dialect, Text};

fn text(content: &str) -> Text {
    Text::new("file", std::io::Cursor::new(content.to_owned()), Dialect::default())
}

fn pois(content: &str) -> Result<PoiFile, Error> {
    oracles_io::places::read_text(text(content), &Options::default())
}

fn coordinates(site: &Site) -> (f64, f64, Option<&str>, bool) {
    let Site::Position(at) = site else { panic!("{site:?} is no position") };
    (at.point.x, at.point.y, at.level.as_deref(), at.is_lon_lat)
}

#[test]
fn tables_and_geojson_give_the_same_poi() {
    for content in [
        "id,lon,lat,level,category,keywords\n7,8.5,46,2,hut,soup beds\n",
        "[Huts]\nLatitude;LNG;Name;Floor;Category;Keywords\n46;8,5;7;2;hut;soup beds\n",
        r#"{"type":"FeatureCollection","features":[{"type":"Feature","id":7.0,
            "geometry":{"type":"Point","coordinates":[8.5,46,3000]},
            "properties":{"Level":2,"category":"hut","keywords":["soup","beds"]}}]}"#,
    ] {
        let poi = &pois(content).unwrap().pois[0];
        assert_eq!(coordinates(&poi.site), (8.5, 46.0, Some("2"), true));
        assert_eq!((&*poi.id, poi.category.as_deref()), ("7", Some("hut")));
        assert_eq!(poi.keywords.as_deref(), Some("soup beds"));
    }
}

#[test]
fn a_vertex_may_be_negative() {
    let expected = Site::Vertex(-7_i64 as u64);
    for content in ["id,vertex\na,-7\n", "id,vertex\na,-7.0\n", "1\n-7\n"] {
        assert_eq!(pois(content).unwrap().pois[0].site, expected, "{content}");
    }
    assert_eq!(Site::parse("vertex=-7"), expected);
}

#[test]
fn geojson_is_lon_lat_unless_it_says_otherwise() {
    for (member, is_lon_lat) in [
        (r#""planar":true"#, false),
        (r#""crs":{"properties":{"name":"urn:ogc:def:crs:EPSG::32612"}}"#, false),
        (r#""crs":{"properties":{"name":"urn:ogc:def:crs:OGC:1.3:CRS84"}}"#, true),
    ] {
        let file = pois(&format!(r#"{{{member},"type":"Point","coordinates":[1,2]}}"#)).unwrap();
        assert_eq!(coordinates(&file.pois[0].site).3, is_lon_lat);
        assert!(file.warnings[0].contains("numbered from 0"));
    }
}

#[test]
fn a_list_is_a_count_and_vertices() {
    let read: Vec<_> = pois("2\n40 7 ").unwrap().pois.into_iter().map(|p| (p.id, p.site)).collect();
    assert_eq!(read, [("0".into(), Site::Vertex(40)), ("1".into(), Site::Vertex(7))]);
}

#[test]
fn bad_pois_are_named() {
    for (content, part) in [
        ("id,x,y\na,1,2\na,3,4\n", "row 2: the id \"a\" is also in row 1"),
        ("id,x,y\na,1,2\n,3,4\n", "row 2: the id is empty"),
        ("id,x,y\na,,\n", "row 1: the place is empty"),
        ("id,vertex\na,1.5\n", "whole number"),
        ("3\n1 2", "count 3, but 2"),
        (
            r#"[{"geometry":{"type":"Polygon","coordinates":[[[0,0]]]}}]"#,
            "feature 1: a POI must be a Point",
        ),
        (r#"{"features":[{"geometry":null},7]}"#, "feature 2"),
        ("{\n\"features\":[", "line 2: the JSON is cut short"),
        (&"[".repeat(100_000), "nests deeper"),
    ] {
        let message = pois(content).unwrap_err().to_string();
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn each_row_of_pairs_takes_the_form_that_it_fills() {
    let content = "From X,From Y,from_id,to\n1,2,ignored,a\n\n,,b,c\n,,,d\n";
    let rows: Vec<_> = Queries::pairs(text(content), &Options::default()).unwrap().collect();
    assert_eq!(rows[0].as_ref().unwrap().sites, ["1,2", "a"].map(Site::parse));
    assert_eq!(rows[1].as_ref().unwrap().sites, ["b", "c"].map(Site::parse));
    assert!(rows[2].as_ref().unwrap_err().to_string().contains("row 3: the `from` place"));
}

#[test]
fn columns_are_chosen_and_half_a_pair_is_refused() {
    let options = Options::default();
    for (prefer_lon_lat, x) in [(false, 1.0), (true, 3.0)] {
        let options = options.prefer_lon_lat(prefer_lon_lat);
        let mut rows = Queries::places(text("x,y,lon,lat\n1,2,3,4\n"), &options).unwrap();
        assert_eq!(coordinates(&rows.next().unwrap().unwrap().sites[0]).0, x);
    }
    let refusal = Queries::places(text("id,x\na,1\n"), &options).unwrap_err();
    assert!(refusal.to_string().contains("`y` is missing"));
}
