//! Where a spot is valid, and where it is refused.

use graph::{CategoryId, Oracle, PoiId, Units};
use proptest::prelude::*;
use rand::RngExt;
use testkit::{maze, stored_and_loaded, through_json};
use vip_tree::search::Origin;
use vip_tree::{Door, Objects, Room, Spot, TripError, Venue, VenueBuilder, VenueError, VipTree};

const SHOP: CategoryId = CategoryId::new(0);

/// Two squares side by side, from `west` on, with a door between them.
fn suite(west: f64, side: f64, level: i32) -> VenueBuilder {
    let square = |x: f64| [[[x, 0.0], [x + side, 0.0], [x + side, side], [x, side]]];
    Venue::builder()
        .room(Room::new("a", level, square(west)))
        .room(Room::new("b", level, square(west + side)))
        .door(Door::new("d", level, [west + side, side / 2.0], ["a", "b"]))
}

fn tree_of(parts: VenueBuilder) -> VipTree {
    VipTree::builder(parts.build().unwrap()).build().unwrap()
}

#[track_caller]
fn assert_refused(tree: &VipTree, own: Spot, foreign: Spot) {
    assert!(tree.venue().contains(own) && !tree.venue().contains(foreign));
    assert_eq!(tree.venue().adopt(foreign), None);
    assert!(Origin::new(tree, foreign).is_none());

    let mut objects = Objects::new(tree);
    assert_eq!(objects.add_poi(foreign, Some(SHOP)), Err(VenueError::ForeignSpot));
    assert_eq!(objects.add_poi(own, Some(SHOP)), Ok(PoiId::new(0)));
    assert_eq!(tree.nearest(foreign, &objects, 1), []);
    assert_eq!(tree.within(foreign, &objects, f64::INFINITY), []);
    for (from, to) in [(own, foreign), (foreign, own), (foreign, foreign)] {
        assert_eq!(tree.distance(from, to), None);
        assert_eq!(tree.path(from, to), None);
        assert_eq!(tree.trip(from, to, &objects, &[SHOP]), Ok(None));
        assert_eq!(tree.trip_in_order(from, to, &objects, &[]), Ok(None));
    }
    let ends = [own, foreign].repeat(5);
    let both_own =
        |from, to| (tree.venue().contains(from) && tree.venue().contains(to)).then_some(0.0);
    testkit::assert_trait_agrees(tree, &ends, &ends, both_own);
}

#[test]
fn a_spot_of_another_venue_is_refused_even_where_its_room_number_exists() {
    let tree = tree_of(suite(0.0, 4.0, 0));
    let own = tree.locate([1.0, 2.0], 0).unwrap();
    let annex = Room::new("c", 0, [[[20.0, 0.0], [24.0, 0.0], [20.0, 4.0]]]);
    let elsewhere = [
        (suite(100.0, 4.0, 0), [105.0, 2.0]),
        (suite(0.0, 6.0, 0), [5.0, 2.0]),
        (suite(0.0, 4.0, 0).units(Units::planar(0.3048)), [5.0, 2.0]),
        (suite(0.0, 4.0, 0).room(annex), [21.0, 1.0]),
    ];
    for (parts, position) in elsewhere {
        let foreign = parts.build().unwrap().locate(position, 0).unwrap();
        assert_refused(&tree, own, foreign);
        assert_refused(&tree, own, stored_and_loaded(&foreign));
    }
    let upstairs = suite(0.0, 4.0, 1).build().unwrap().locate([5.0, 2.0], 1).unwrap();
    assert_refused(&tree, own, upstairs);
}

#[test]
fn the_objects_of_another_venue_are_not_found() {
    let [tree, other] = [4.0, 6.0].map(|side| tree_of(suite(0.0, side, 0)));
    let mut objects = Objects::new(&other);
    objects.add_poi(other.locate([1.0, 1.0], 0).unwrap(), Some(SHOP)).unwrap();

    let own = tree.locate([1.0, 2.0], 0).unwrap();
    assert_eq!(tree.nearest(own, &objects, 1), []);
    assert_eq!(tree.trip(own, own, &objects, &[SHOP]), Err(TripError::UnknownCategory(SHOP)));
}

#[test]
fn a_spot_outlives_copies_and_changes_to_doors() {
    for (units, side) in [(Units::METRES, 4.0), (Units::LON_LAT, 1e-4)] {
        let parts = || suite(7.4, side, 0).units(units);
        let mut tree = tree_of(parts());
        let inside = tree.locate([7.4 + side / 3.0, side / 7.0], 0).unwrap();
        let snapped = tree.venue().locate_within([7.4 + 2.1 * side, side / 3.0], 0, 9.0).unwrap();
        let distance = tree.distance(inside, snapped);
        assert!(distance.is_some());

        let copies =
            [tree.clone(), stored_and_loaded(&tree), through_json(&tree), tree_of(parts())];
        let door = tree.venue().door_named("d").unwrap();
        tree.close_door(door).unwrap();
        assert_eq!(tree.distance(inside, snapped), None);
        assert_eq!(tree.distance(snapped, snapped), Some(0.0));
        tree.open_door(door).unwrap();

        let spots = [inside, snapped];
        for tree in copies.iter().chain([&tree]) {
            for [from, to] in [spots, stored_and_loaded(&spots), through_json(&spots)] {
                assert_eq!(tree.distance(from, to), distance);
                assert_eq!(tree.venue().adopt(to), Some(snapped));
            }
        }
    }
}

proptest! {
    #![proptest_config(testkit::cases(100))]

    /// Corners and walls are where a stored spot is hardest to recognise.
    #[test]
    fn every_stored_spot_is_still_in_its_venue(seed: u64) {
        let random = &mut testkit::random(seed);
        let venue = maze::venue(random);
        for room in venue.rooms() {
            for &corner in room.rings.iter().flatten() {
                let reach = [0.0, 1e-12, 1e-7, 3.0][random.random_range(0..4)];
                let offset = [(); 2].map(|()| reach * random.random_range(-1.0..1.0));
                let spot = venue.locate_within(corner + offset.into(), room.level, 9.0).unwrap();
                prop_assert!(venue.contains(stored_and_loaded(&spot)), "{spot:?}");
            }
        }
    }

    #[test]
    fn the_trait_agrees_and_answers_survive_json(seed: u64, is_vivid: bool) {
        let random = &mut testkit::random(seed);
        let built = VipTree::builder(maze::venue(random)).vivid(is_vivid).build().unwrap();
        let spots: Vec<Spot> = (0..10).map(|_| maze::spot(random, built.venue())).collect();
        let tree = through_json(&built);
        // A matrix of few sources is made in another way.
        for sources in [&spots[..2], &spots] {
            testkit::assert_trait_agrees(&tree, sources, &spots, |from, to| built.distance(from, to));
        }

        let mut objects = Objects::new(&tree);
        objects.add_poi(spots[1], Some(SHOP)).unwrap();
        let answers = (
            tree.path(spots[0], spots[1]),
            tree.nearest(spots[0], &objects, 1),
            tree.trip(spots[0], spots[0], &objects, &[SHOP]).unwrap(),
        );
        prop_assert_eq!(through_json(&answers), answers);
    }
}

#[test]
fn points_come_in_and_lines_go_out_as_geo_types() {
    let tree = tree_of(suite(0.0, 4.0, 0));
    let [from, to] = [1.0, 7.0].map(|x| tree.locate(geo_types::Point::new(x, 1.0), 0).unwrap());
    let line = geo_types::LineString::from(&Oracle::path(&tree, from, to).unwrap());
    assert_eq!(line, vec![(1.0, 1.0), (4.0, 2.0), (7.0, 1.0)].into());
}
