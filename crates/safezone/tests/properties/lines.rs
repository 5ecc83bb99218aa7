//! Lines with a width, against the distance to the line.

use geo::{Distance, Euclidean};
use graph::{Point2, Units};
use proptest::prelude::*;
use rand::RngExt;
use safezone::{Zone, ZoneError, ZoneId, ZoneOracle, Zones};
use testkit::{Random, stored_and_loaded};

use crate::reference::point;

/// A walk of long and tiny steps, which may stand still, turn right back or close.
fn walk(random: &mut Random) -> Vec<Point2> {
    let mut line = vec![point(random, 50.0)];
    let most_steps = if random.random_bool(0.1) { 300 } else { 12 };
    for _ in 0..random.random_range(0..most_steps) {
        let last = line[line.len() - 1];
        line.push(match random.random_range(0..6) {
            0 => line[random.random_range(0..line.len())],
            1 => last + point(random, 0.05),
            2 => last + point(random, 2.0),
            _ => last + point(random, 40.0),
        });
    }
    line
}

fn to_lines(lines: &[Vec<Point2>], at: Point2) -> f64 {
    let to_line = |line: &Vec<Point2>| {
        let points = line.iter().chain(line.last()).map(|point| (point.x, point.y));
        Euclidean.distance(&geo::Point::new(at.x, at.y), &geo::LineString::from_iter(points))
    };
    lines.iter().map(to_line).fold(f64::INFINITY, f64::min)
}

proptest! {
    #![proptest_config(testkit::cases(300))]

    #[test]
    fn a_line_covers_what_is_within_half_its_width(seed: u64) {
        let random = &mut testkit::random(seed);
        let lines = Vec::from_iter((0..random.random_range(1..4)).map(|_| walk(random)));
        let width = [0.5, 3.0, 30.0][random.random_range(0..3)];
        let (units, origin) = [
            (Units::METRES, [0.0, 0.0]),
            (Units::planar(0.3048), [2e6, 5e6]),
            (Units::LON_LAT, [24.9, 60.2]),
            (Units::LON_LAT, [180.0, -17.0]),
        ][random.random_range(0..4)];
        let [east, north] = units.scale_at(origin.into());
        let placed = |at: Point2| {
            let point = Point2::from(origin) + Point2::new(at.x / east, at.y / north);
            if units.is_lon_lat() && point.x > 180.0 { point - [360.0, 0.0].into() } else { point }
        };
        let zone = Zone::multi_line(lines.iter().map(|line| line.iter().copied().map(placed)), width);
        let zones = Zones::new([zone], units).unwrap();
        prop_assert_eq!(zones.repaired(), []);
        let oracle = stored_and_loaded(&ZoneOracle::builder(zones).build().unwrap());

        for line in &lines {
            for _ in 0..40 {
                let [near, next] = [(); 2].map(|()| line[random.random_range(0..line.len())]);
                let at = near + (next - near) * random.random::<f64>().powi(4) + point(random, width);
                let outside = (to_lines(&lines, at) - width / 2.0).max(0.0);
                let cost = oracle.distance(placed(at), placed(near)).unwrap();
                // Another line of the zone may be the nearest, with a gap between the two.
                let most = (to_lines(std::slice::from_ref(line), at) - width / 2.0).max(0.0);
                prop_assert!(cost >= outside - 0.005 * width - 0.005, "{cost} for {outside}");
                prop_assert!(cost <= most + 0.02 * width + 0.005, "{cost} for {most}");
            }
        }
    }
}

#[test]
fn a_straight_line_has_few_corners_and_a_bad_width_is_refused() {
    let made = |width| Zones::new([Zone::line([[0.0, 0.0], [100.0, 30.0]], width)], Units::METRES);
    assert!((14..=16).contains(&made(4.0).unwrap().as_slice()[0].parts()[0][0].len()));
    assert!(made(0.0).unwrap().as_slice()[0].parts().is_empty());
    let zone = ZoneId::new(0);
    assert_eq!(made(1e-5).unwrap_err(), ZoneError::TooThin { zone, width: 1e-5 });
    let polar = Zones::new([Zone::line([[0.0, 90.0], [10.0, 89.9]], 100.0)], Units::LON_LAT);
    assert_eq!(polar.unwrap_err(), ZoneError::NearPole { zone });
    for width in [-1.0, f64::INFINITY, f64::NAN] {
        assert!(matches!(made(width), Err(ZoneError::Width { .. })));
    }
}
