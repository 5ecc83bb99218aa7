//! What tags mean to each profile. The maps are in OPL, where `%20%` is a space.

use oracles_io::roads::{Cost, Options, Profile, RoadFile};

use super::{arcs, number, read_as};

/// A way through nodes 1, 2 and 3, and a street elsewhere.
fn road(way_tags: &str, node_tags: &str, options: Options) -> RoadFile {
    let [way_tags, node_tags] = [way_tags, node_tags].map(|tags| tags.replace(' ', "%20%"));
    let map = format!(
        "n1 x0 y0\nn2 T{node_tags} x0.01 y0\nn3 x0.02 y0\nn8 x0 y1\nn9 x0.01 y1\n\
         w1 T{way_tags} Nn1,n2,n3\nw2 Thighway=residential Nn8,n9\n"
    );
    read_as(&map, options).unwrap()
}

/// For a car, a bicycle and a walker: whether they get through forward, backward, both or neither.
fn ways_through(way_tags: &str, node_tags: &str) -> String {
    let ways = [Profile::Car, Profile::Bike, Profile::Foot].map(|profile| {
        let arcs = arcs(&road(way_tags, node_tags, Options::default().profile(profile)));
        let reaches = |end| usize::from(arcs.iter().any(|arc| (arc.0, arc.1) == (2, end)));
        ['.', '>', '<', '='][reaches(3) + 2 * reaches(1)]
    });
    String::from_iter(ways)
}

#[test]
fn ways_are_open_as_tagged() {
    for (tags, expected) in [
        ("highway=primary", "==="),
        ("highway=primary,oneway=yes", ">>="),
        ("highway=primary,oneway=-1,oneway:bicycle=no", "<=="),
        ("highway=primary,oneway=yes,cycleway=opposite_lane", ">=="),
        ("highway=primary,oneway=yes,cycleway:left:oneway=-1", ">=="),
        ("highway=primary,oneway=yes,cycleway:right:oneway=yes", ">>="),
        ("highway=primary,oneway=yes,bicycle:backward=yes", ">=="),
        ("highway=primary,oneway:motorcar=yes", ">=="),
        ("highway=primary,oneway:vehicle=yes", ">>="),
        ("highway=primary,oneway=yes,oneway:motor_vehicle=no", "=>="),
        ("highway=primary,oneway=yes,oneway:bus=no", ">>="),
        ("highway=primary,motor_vehicle:backward=no", ">=="),
        ("highway=primary,vehicle:forward=no,bicycle=yes", "<=="),
        ("highway=primary,access=no,access:forward=yes", ">>>"),
        ("highway=primary,junction=roundabout", ">>="),
        ("highway=primary,oneway=reversible", "..="),
        ("highway=primary,oneway=alternating", "==="),
        ("highway=motorway", ">.."),
        ("highway=motorway,oneway=no", "=.."),
        ("highway=footway,access=yes", "..="),
        ("highway=footway,bicycle=yes", ".=="),
        ("highway=pedestrian,motor_vehicle=yes", "=.="),
        ("highway=pedestrian,motor_vehicle=destination", "..="),
        ("highway=steps,motor_vehicle=yes", "..="),
        ("highway=track", ".=="),
        ("highway=track,access=yes", "==="),
        ("highway=service,access=private", "..."),
        ("highway=service,access=no,motor_vehicle=destination", "=.."),
        ("highway=service,vehicle=no", "..="),
        ("highway=service,service=emergency_access", ".=="),
        ("highway=construction", "..."),
        ("highway=primary,construction=yes", ".=="),
        ("highway=primary,construction=minor", "==="),
        ("highway=primary,smoothness=impassable", "..="),
        ("highway=primary,impassable=yes", "..."),
        ("route=ferry", "==="),
        ("route=ferry,foot=yes", ".=="),
        ("route=ferry,foot=yes,motorcar=yes", "==="),
        ("route=ferry,ferry=footway", ".=="),
        ("route=ferry,motor_vehicle=no", ".=="),
    ] {
        assert_eq!(ways_through(tags, ""), expected, "{tags}");
    }
}

#[test]
fn a_car_must_fit() {
    let too_small = "maxwidth=1.2;width=1.5 m;maxwidth=180 cm;maxheight=1%2c%9;maxheight=6'2\";\
                     maxheight:physical=1.8;maxlength=4;maxweight=1.5;maxweight=1500 kg;maxweight=2 st";
    let enough = "maxwidth=1.9;width=narrow;maxheight=2;maxheight=6'7\";maxheight=default;\
                  maxheight=7 ft;maxweight=3.5 t;maxweight=10%2c%000 lbs;maxweight:hgv=1;width=0";
    for (limits, expected) in [(too_small, ".=="), (enough, "===")] {
        for limit in limits.split(';') {
            assert_eq!(ways_through(&format!("highway=primary,{limit}"), ""), expected, "{limit}");
        }
    }
}

#[test]
fn barriers_stop_those_not_known_to_pass() {
    for (tags, expected) in [
        ("barrier=wall", "..."),
        ("barrier=fence", "..."),
        ("barrier=something_new", "..."),
        ("barrier=debris", ".=="),
        ("barrier=bollard", ".=="),
        ("barrier=bollard,bollard=rising", "==="),
        ("barrier=bollard,motorcar=yes", "==="),
        ("barrier=kerb", ".=="),
        ("barrier=kerb,kerb=lowered", "==="),
        ("barrier=stile", "..="),
        ("barrier=toll_booth", "==="),
        ("barrier=gate", "==="),
        ("barrier=gate,locked=yes", "..."),
        ("barrier=gate,access=private,foot=yes", "..="),
        ("barrier=height_restrictor,maxheight=1.9", ".=="),
        ("barrier=height_restrictor,maxheight=2.2", "==="),
        ("motor_vehicle=no", ".=="),
        ("highway=crossing,bicycle=no", "==="),
    ] {
        assert_eq!(ways_through("highway=service", tags), expected, "{tags}");
    }
}

#[test]
fn a_barrier_keeps_its_street() {
    let roads = road("highway=service", "barrier=bollard", Options::default());
    assert_eq!(arcs(&roads)[..2], [(1, 2, 1113.19), (3, 2, 1113.19)]);
    let [barrier] = roads.details.barriers[..] else { panic!("{:?}", roads.details.barriers) };
    assert_eq!(number(&roads, barrier), 2);
    assert_eq!(roads.details.network.graph().arcs_from(barrier).len(), 2);
}

/// In km/h, forward and backward.
fn speeds(tags: &str) -> [f64; 2] {
    let arcs = arcs(&road(tags, "", Options::default().cost(Cost::Time)));
    [arcs[0], arcs[1]].map(|(_, _, seconds)| (1113.19 * 3.6 / seconds).round())
}

#[test]
fn speed_limits_in_every_form() {
    for (tags, expected) in [
        ("maxspeed=30 km/h", [30.0; 2]),
        ("maxspeed=30 mph", [48.0; 2]),
        ("maxspeed=10 knots", [19.0; 2]),
        ("maxspeed=50;30", [30.0; 2]),
        ("maxspeed=100,maxspeed:backward=20", [100.0, 20.0]),
        ("maxspeed:forward=20", [20.0, 85.0]),
        ("maxspeed=DE:living_street", [7.0; 2]),
        ("maxspeed=DE:rural", [100.0; 2]),
        ("maxspeed=RU:urban", [60.0; 2]),
        ("maxspeed=DE:zone30", [30.0; 2]),
        ("maxspeed=GB:nsl_single", [97.0; 2]),
        ("zone:maxspeed=FR:30", [30.0; 2]),
        ("maxspeed=signals,source:maxspeed=IT:urban", [50.0; 2]),
        ("maxspeed=walk", [7.0; 2]),
        ("maxspeed=none", [130.0; 2]),
        ("maxspeed=0", [85.0; 2]),
        ("maxspeed=fast", [85.0; 2]),
    ] {
        assert_eq!(speeds(&format!("highway=trunk,{tags}")), expected, "{tags}");
    }
}

#[test]
fn a_ferry_takes_its_duration() {
    for (duration, seconds) in
        [("45", 2700.0), ("01:30", 5400.0), ("0:05:30", 330.0), ("PT1H5M", 3900.0), ("soon", 801.5)]
    {
        let tags = format!("route=ferry,duration={duration}");
        let arcs = arcs(&road(&tags, "", Options::default().cost(Cost::Time)));
        assert_eq!(arcs[0].2 + arcs[2].2, seconds, "{duration}");
    }
}

#[test]
fn tunnels_are_underground_and_passages_are_not() {
    for (tags, count) in [("tunnel=yes", 2), ("tunnel=building_passage", 0), ("covered=yes", 0)] {
        let roads = road(&format!("highway=primary,{tags}"), "", Options::default());
        assert_eq!(roads.details.tunnels.len(), count, "{tags}");
    }
}

#[test]
fn the_other_cost_is_that_of_the_way_that_was_kept() {
    let map = "n1 x0 y0\nn2 x0.01 y0\nw1 Thighway=primary,maxspeed=36 Nn1,n2\n\
               w2 Thighway=primary,maxspeed=72,oneway=yes Nn2,n1\n";
    let others = |cost| read_as(map, Options::default().cost(cost)).unwrap().details.other_costs;
    assert_eq!(others(Cost::Length), Some(vec![111.32, 55.66]));
    assert_eq!(others(Cost::Time), Some(vec![1113.19, 1113.19]));
}
