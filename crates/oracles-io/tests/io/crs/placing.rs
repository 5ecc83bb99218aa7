//! Positions of any system, put on a map.

use graph::{Point2, Rect, Units};
use oracles_io::crs::Crs;
use oracles_io::{BaseMap, Frame, Guess};

use super::MARS;

/// 9° E and 46.5° N, in UTM zone 32N.
const HUT: Point2 = Point2::new(500_000.0, 5_149_603.36);

fn map_around(centre: Point2, units: Units) -> BaseMap {
    BaseMap::new(units, Rect { min: centre, max: centre }.grown(1000.0))
}

#[track_caller]
fn assert_placed(map: &BaseMap, given: ([f64; 2], Frame<'_>), expected: (Point2, Option<Guess>)) {
    let (point, guess) = map.place(given.0.into(), given.1).unwrap();
    assert!(point.distance(expected.0) < 0.05 && guess == expected.1, "{point:?} {guess:?}");
}

#[test]
fn a_position_is_put_into_the_map_s_system() {
    let map = map_around(HUT, Units::METRES).epsg(32632);
    assert_placed(&map, ([9.0, 46.5], Frame::LonLat), (HUT, None));
    assert_placed(&map, ([500.0, 5_149.603_36], Frame::InUnit(1000.0)), (HUT, None));
    let next_zone = Crs::from_epsg(32633);
    assert_placed(&map, ([39652.881, 5167118.925], Frame::Stated(&next_zone)), (HUT, None));

    let in_feet = map_around(HUT * 0.3048f64.recip(), Units::planar(0.3048)).epsg(32632);
    assert_placed(&in_feet, ([9.0, 46.5], Frame::LonLat), (HUT * 0.3048f64.recip(), None));
}

#[test]
fn numbers_that_are_wrongly_called_lon_lat_are_taken_as_they_are() {
    let as_planar = Some(Guess::LonLatAsPlanar);
    let map = map_around(HUT, Units::METRES).epsg(32632);
    assert_placed(&map, (HUT.into(), Frame::LonLat), (HUT, as_planar));
    let near_origin = Point2::new(1.0, 5.0);
    for map in [None, Some(32632)].map(|code| map_around(near_origin, Units::METRES).epsg(code)) {
        assert_placed(&map, ([1.0, 5.0], Frame::LonLat), (near_origin, as_planar));
    }
    // A map that holds both its origin and the place does not take degrees for metres.
    let pole = map_around(Point2::default(), Units::METRES).epsg(3031);
    let (point, guess) = pole.place([0.0, -89.995].into(), Frame::LonLat).unwrap();
    assert!(guess.is_none() && (point.y - 543.3).abs() < 1.0, "{point:?}");
}

#[test]
fn degrees_that_are_called_x_y_are_noticed() {
    let map = map_around(HUT, Units::METRES).epsg(32632);
    let degrees = Point2::new(9.0, 46.5);
    assert_placed(&map, (degrees.into(), Frame::Own), (degrees, Some(Guess::LooksLikeLonLat)));
    assert!(map.hint([46.5, 9.0].into(), Frame::LonLat).unwrap().contains("swapped"));
}

#[test]
fn on_mars_lon_lat_are_its_own() {
    let crs = "+proj=eqc +R=3396190".parse::<Crs>().unwrap();
    let gale = Point2::new(137.4f64.to_radians(), -4.6f64.to_radians()) * 3_396_190.0;
    let map = map_around(gale, Units::METRES).crs(crs);
    assert_placed(&map, ([137.4, -4.6], Frame::LonLat), (gale, None));
    assert_placed(&map, ([137.4, -4.6], Frame::Stated(&MARS.parse().unwrap())), (gale, None));
    assert!(map.place(HUT, Frame::Stated(&Crs::from_epsg(32632))).is_err());
}
