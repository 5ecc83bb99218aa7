use graph::Units;
use oracles_io::surface::VertexMap;

use super::*;

const SCATTERED: &str = "0 0 1.5\n9.25 1 2\n4 7.5 3\n20 21 4\n";

#[test]
fn points_read_the_same_however_they_are_saved() {
    for saved in [
        SCATTERED.to_owned(),
        format!("4\n{SCATTERED}"),
        format!("# survey\n{}", SCATTERED.replace('\n', "  255 0 0\r\n")),
        SCATTERED.replace(' ', ","),
        format!("//X,Y,Z\n{}", SCATTERED.replace(' ', ",")),
        format!(
            "\u{feff}Survey\n\nEasting;Northing;Elevation\n{}",
            SCATTERED.replace(' ', ";").replace('.', ",")
        ),
        // NumPy, pandas with and without its index, and R's two ways.
        format!("# x y z\n{SCATTERED}"),
        format!("0,1,2\n{}", SCATTERED.replace(' ', ",")),
        ",0,1,2\n0,0,0,1.5\n1,9.25,1,2\n2,4,7.5,3\n3,20,21,4\n".to_owned(),
        format!("\"V1\",\"V2\",\"V3\"\n{}", SCATTERED.replace(' ', ",")),
        "\"x\" \"y\" \"z\"\n\"1\" 0 0 1.5\n\"2\" 9.25 1 2\n\"3\" 4 7.5 3\n\"4\" 20 21 4\n"
            .to_owned(),
        format!("{SCATTERED}30 5 nan\n31 6 NA\n"),
        "id\tz\ty\tx\na\t1.5\t0\t0\nb\t2\t1\t9.25\nc\t3\t7.5\t4\nd\t4\t21\t20".to_owned(),
    ] {
        let surface = read("a.xyz", &saved).unwrap();
        let Space::Cloud(cloud) = &surface.space else { panic!("{saved}") };
        let expected = [[0.0, 0.0, 1.5], [9.25, 1.0, 2.0], [4.0, 7.5, 3.0], [20.0, 21.0, 4.0]];
        assert_eq!(cloud.points(), expected.map(Point3::from), "{saved}");
    }
}

#[test]
fn whole_numbers_that_may_be_a_header_get_a_warning() {
    let surface = read("a.csv", "0,1,2\n9,1,2\n4,7,3\n").unwrap();
    assert_eq!(surface.space.node_count(), 3);
    assert_warned(&surface, "if it is a header");
}

#[test]
fn each_column_has_its_own_unit() {
    let surface = read("a.csv", "x (km),y_m,z..ft.\n0,0,1\n1,250,2\n0.4,700,3\n").unwrap();
    let Space::Cloud(cloud) = &surface.space else { panic!() };
    assert_eq!(surface.space.units(), Some(Units::planar(1000.0).with_height_unit(FOOT)));
    assert_eq!(cloud.points()[1], Point3::new(1.0, 0.25, 2.0));
}

#[test]
fn the_radius_replaces_delaunay_edges() {
    let surface = read_among(&[("a.xyz", SCATTERED.as_bytes())], &Options::default().radius(10.0));
    assert_eq!(surface.unwrap().space.to_petgraph().edge_count(), 6);
}

#[test]
fn points_on_a_grid_keep_their_numbers() {
    let surface = read("a.xyz", "0 0 1\n10 0 2\n20 0 -9999\n0 10 4\n10 10 5\n20 10 6").unwrap();
    assert_eq!(heights(&surface), [Some(4.0), Some(5.0), Some(6.0), Some(1.0), Some(2.0), None]);
    assert_warned(&surface, "left out");
    let stored = postcard::to_stdvec(&surface.vertices).unwrap();
    let mut surface = surface;
    surface.vertices = postcard::from_bytes::<VertexMap>(&stored).unwrap();
    let found: Vec<_> = (0..7).map(|number| vertex(&surface, number).map(|at| at.z)).collect();
    assert_eq!(found, [Some(1.0), Some(2.0), None, Some(4.0), Some(5.0), Some(6.0), None]);
}

#[test]
fn degrees_and_feet_come_from_the_header_or_the_numbers() {
    let rows = "46.001,8.0,900\n46.0,8.0025,950\n46.0037,8.0031,990";
    let named = read("a.csv", format!("Latitude,Longitude,Height (ft)\n{rows}")).unwrap();
    assert_eq!(named.space.units(), Some(Units::LON_LAT.with_height_unit(FOOT)));
    assert_eq!(vertex(&named, 0).unwrap().xy(), [8.0, 46.001].into());
    assert_warned(&read("a.csv", rows).unwrap(), "degrees");
    assert_refused("a.csv", "lon,lat,z\n40,-105,3", "swapped");
}

#[test]
fn bad_points_are_named() {
    assert_refused("a.xyz", SCATTERED.replace("7.5", "NaN"), "row 3");
    assert_refused("a.xyz", format!("{SCATTERED}5 5"), "row 5");
    assert_refused("a.xyz", format!("99999999999\n{SCATTERED}"), "promises 99999999999");
    assert_refused("a.csv", "id,x,y\nhut,1,2", "x, y and z");
    assert_survives_changes("a.xyz", SCATTERED.as_bytes());
}
