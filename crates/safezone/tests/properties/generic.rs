//! Both oracles through the trait, JSON and `geo-types`.

use graph::{Graph, NodeId, Oracle, Point2, RoadNetwork, Units};
use safezone::{RoadZoneOracle, Zone, ZoneOracle, Zones};
use testkit::{assert_trait_agrees, through_json};

use crate::plane;
use crate::reference::{point, zones};

#[test]
fn the_plane_serves_the_trait_and_survives_json() {
    for (seed, alpha) in (0..12).zip([0.0, 0.5].into_iter().cycle()) {
        let random = &mut testkit::random(seed);
        let built = plane(&zones(random, 12), alpha);
        let mut ends = Vec::from_iter((0..4).map(|_| point(random, 100.0)));
        ends.push(Point2::new(f64::NAN, 0.0));

        let oracle = through_json(&built);
        assert_trait_agrees(&oracle, &ends, &ends, |from, to| built.distance(from, to).ok());
        let route = oracle.path(ends[0], ends[1]).unwrap();
        assert_eq!(through_json(&route), route);
    }
}

#[test]
fn a_place_on_the_other_side_of_the_world_has_no_answer() {
    let zones = Zones::new([Zone::disc([7.42, 43.73], 100.0)], Units::LON_LAT).unwrap();
    let oracle = ZoneOracle::builder(zones).build().unwrap();
    let near = Point2::new(7.43, 43.73);
    for foreign in [Point2::new(-172.0, -43.0), Point2::new(372_000.0, 4_843_000.0)] {
        assert_eq!(Oracle::distance(&oracle, near, foreign), None);
        assert_eq!(Oracle::path(&oracle, foreign, near), None);
    }
}

#[test]
fn roads_serve_the_trait_and_survive_json() {
    // A one-way street of three nodes, whose middle is in the park. Node 3 is unknown.
    let ends @ [a, b, c, _] = [0, 1, 2, 3].map(NodeId::new);
    let street = Graph::from_arcs(3, [(a, b, 40.0), (b, c, 40.0)]).unwrap();
    let positions = [[0.0, 0.0], [40.0, 0.0], [80.0, 0.0]];
    let roads = RoadNetwork::new(street).unwrap().with_positions(positions, Units::METRES).unwrap();
    let park = Zones::new([Zone::disc([40.0, 0.0], 20.0)], Units::METRES).unwrap();
    let oracle = through_json(&RoadZoneOracle::builder(park, roads).alpha(0.5).build().unwrap());

    let exact = |from: NodeId, to: NodeId| {
        (from <= to && to <= c).then(|| 30.0 * f64::from(to.get() - from.get()))
    };
    assert_trait_agrees(&oracle, &ends, &ends, exact);
    let route = oracle.path(a, c).unwrap();
    assert_eq!(through_json(&route), route);
}

#[test]
fn points_come_in_and_lines_go_out_as_geo_types() {
    let oracle = plane(&[Zone::disc([0.0, 0.0], 2.0)], 0.0);
    let [from, to] = [-8.0, 8.0].map(|x| geo_types::Point::new(x, 0.0));
    let line = geo_types::LineString::from(&oracle.path(from, to).unwrap());
    assert_eq!(line, vec![(-8.0, 0.0), (-2.0, 0.0), (2.0, 0.0), (8.0, 0.0)].into());
}
