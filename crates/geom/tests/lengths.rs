//! Lengths on the globe, against geodesics from PROJ.

use geom::{Point2, Projection, Units};

const NEAR: [([f64; 2], [f64; 2], f64); 6] = [
    ([8.0, 46.0], [8.001, 46.001], 135.480_893),
    ([8.0, 46.0], [8.6, 46.6], 81_147.357),
    ([8.0, 46.0], [9.0, 47.0], 135_087.210),
    ([-70.0, -33.0], [-70.0, -32.2], 88_717.897),
    ([0.0, 0.0], [0.8, 0.0], 89_055.593),
    ([179.9, 80.0], [-179.9, 80.1], 11_814.210),
];

fn error(found: f64, expected: f64) -> f64 {
    (found / expected - 1.0).abs()
}

#[test]
fn ground_lengths_match_geodesics() {
    for (from, to, metres) in NEAR {
        assert!(error(Units::LON_LAT.ground_length(from.into(), to.into()), metres) < 1e-6);
    }
    for (from, to, metres) in
        [([0.0, -22.0], [0.0, 22.0], 4_867_601.0), ([-74.0, 40.7], [-118.0, 34.0], 3_926_825.0)]
    {
        assert!(error(Units::LON_LAT.ground_length(from.into(), to.into()), metres) < 1e-3);
    }
}

#[test]
fn projected_lengths_are_within_the_reported_distortion() {
    for (from, to, metres) in NEAR {
        let projection = Projection::new(Units::LON_LAT, from.into());
        let length = projection.project(from.into()).distance(projection.project(to.into()));
        assert!(error(length, metres) < projection.distortion(to.into()) + 1e-8);
        assert!(projection.distortion(to.into()) < 2e-4);
    }
    let projection = Projection::new(Units::LON_LAT, Point2::new(0.0, 0.0));
    assert!(projection.distortion(Point2::new(4.0, 0.0)) > 1e-3);
}

#[test]
fn web_mercator_metres_shrink_with_latitude() {
    let at_sixty_north = Point2::new(0.0, 8_399_737.89);
    let east = at_sixty_north + Point2::new(1000.0, 0.0);
    assert!(error(Units::WEB_MERCATOR.ground_length(at_sixty_north, east), 501.260) < 1e-5);
}

#[test]
fn unprojecting_undoes_projecting() {
    for (units, centre, reach) in [
        (Units::LON_LAT, [30.0, 60.0], 3.0),
        (Units::LON_LAT, [179.9, -17.0], 1.0),
        (Units::WEB_MERCATOR, [1e6, 6e6], 1e5),
        (Units::planar(0.3048), [5.0, 5.0], 9.0),
    ] {
        let projection = Projection::new(units, centre.into());
        for way in [[0.0, 0.0], [-1.0, 0.3], [0.05, -1.0]] {
            let point = Point2::from(centre) + Point2::from(way) * reach;
            let back = projection.unproject(projection.project(point));
            assert!(units.ground_length(point, back) < 1e-6, "{point:?} came back as {back:?}");
        }
    }
}
