//! GPX and KML, as receivers and Google Earth write them.

use graph::Barrier;
use oracles_io::{places, zones};

use super::{Folder, assert_refused, barriers, ids, with_layer};

pub(super) const GARMIN: &str = r#"<?xml version="1.0" encoding="ISO-8859-1"?>
<gpx version="1.1"><metadata><name>Not a place</name></metadata>
<wpt lat="46.5" lon="8"><name>Hut</name><link href="a"><text>b</text></link><sym>Lodging</sym>
 <extensions><gpxx:WaypointExtension><gpxx:Name>No</gpxx:Name></gpxx:WaypointExtension></extensions></wpt>
<rte><rtept lat="46" lon="8"><name>Start</name><extensions><gpxx:RoutePointExtension>
 <gpxx:rpt lat="46.1" lon="8.1"/></gpxx:RoutePointExtension></extensions></rtept>
 <rtept lat="46" lon="9"><name>End</name></rtept></rte>
<trk><extensions><osmand:width>24</osmand:width></extensions>
 <trkseg><trkpt lat="46.1" lon="8.2"><ele>9</ele></trkpt><trkpt lat="46.3" lon="8.4"/></trkseg>
 <trkseg><trkpt lat="5" lon="6"/></trkseg></trk></gpx>"#;

pub(super) const EARTH: &str = r#"<kml><Document><Style id="s"><IconStyle/></Style>
<Folder><name>Pins</name><Placemark id="0A1B"><name>Caf&#233; &amp; bar</name>
 <description>a&nbsp;<b>b</b></description><LookAt><longitude>1</longitude></LookAt>
 <MultiGeometry><Point><coordinates>8,46</coordinates></Point><Polygon>
  <innerBoundaryIs><LinearRing><coordinates>1,1 2,1 1,2</coordinates></LinearRing></innerBoundaryIs>
  <outerBoundaryIs><LinearRing><coordinates>0,0 9,0 0,9</coordinates></LinearRing></outerBoundaryIs>
 </Polygon></MultiGeometry></Placemark></Folder>
<Folder><name>Walks</name><Placemark><gx:MultiTrack><gx:Track><when>2020</when>
 <gx:coord>8.2 46.1 0</gx:coord><gx:coord/><gx:coord>8.4 46.3 0</gx:coord></gx:Track></gx:MultiTrack></Placemark></Folder>
<NetworkLink><Link><href>more.kml</href></Link></NetworkLink></Document></kml>"#;

fn walk() -> Barrier {
    Barrier::line([[8.2, 46.1], [8.4, 46.3]])
}

#[test]
fn each_reader_takes_what_fits_from_a_gpx_file() {
    let folder = Folder::new();
    let in_latin1 = GARMIN.replace("Hut", "Hüt").chars().map(|it| it as u8).collect::<Vec<_>>();
    let path = folder.write("t", in_latin1);
    let file = places::read(&path, &Default::default()).unwrap();
    assert_eq!((&*file.pois[0].id, file.pois[0].category.as_deref()), ("Hüt", Some("Lodging")));
    assert!(file.warnings.len() == 1 && file.warnings[0].ends_with("feature 2; feature 3"));
    assert_eq!(ids(&with_layer(&path, ":route_points")).0, ["Start", "End"]);
    assert_refused(&with_layer(&path, ":tracks"), "track_points");

    let route = Barrier::line([[8.0, 46.0], [8.1, 46.1], [9.0, 46.0]]);
    assert_eq!(barriers(&path).unwrap().barriers, [route, walk()]);
    assert!(zones::read(&path, &Default::default()).unwrap_err().to_string().contains("`width`"));
    let strips = zones::read(&path, &zones::Options::default().width(50.0)).unwrap();
    assert!(strips.names.len() == 2 && strips.warnings[0].contains("`radius`: feature 1"));
}

#[test]
fn each_reader_takes_what_fits_from_a_kml_file() {
    let folder = Folder::new();
    let path = folder.write("t", EARTH);
    let (found, warnings) = ids(&path);
    assert!(found == ["Café & bar"] && warnings.contains("not followed: \"more.kml\""));
    let lake = Barrier::polygon([[[0., 0.], [9., 0.], [0., 9.]], [[1., 1.], [2., 1.], [1., 2.]]]);
    assert_eq!(barriers(&path).unwrap().barriers, [lake, walk()]);
    assert_eq!(barriers(&with_layer(&path, ":Walks")).unwrap().barriers, [walk()]);
    assert_refused(&with_layer(&path, ":Rides"), "it has \"Pins\"; \"Walks\"");
}

#[test]
fn bad_markup_is_refused() {
    let folder = Folder::new();
    for (content, part) in [
        (GARMIN.replace("46.5", "north"), "feature 1: the coordinate \"north\" is not a number"),
        (GARMIN.replace("46.5", "146.5"), "feature 1: longitude 8.0 and latitude 146.5"),
        (GARMIN.replace("lat=\"46.5\"", ""), "feature 1: a <wpt> needs both"),
        (GARMIN.replace("</gpx>", ""), "line 10: the XML is cut short"),
        (EARTH.replace("8,46", "8,5,46,5"), "feature 1: \"8,5,46,5\" is not lon,lat"),
        ("<Folder>".repeat(50_000), "nests deeper than the limit of 128"),
    ] {
        assert_refused(&folder.write("t", content), part);
    }
}
