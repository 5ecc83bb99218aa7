//! Each choice of access, against Dijkstra's algorithm and against a venue without those parts.

use graph::CategoryId;
use proptest::prelude::*;
use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};
use testkit::{Random, assert_ranking, assert_within, maze, stored_and_loaded};
use vip_tree::{Access, Door, Link, Mode, Objects, Room, Route, Spot, Storey, Venue, VipTree};

/// A venue with no hindrances, and with no door into a room that this access may not cross.
fn without_hindered_parts(venue: &Venue, access: Access) -> Venue {
    let is_hindered = |has_steps: bool, is_restricted: bool| {
        (has_steps && access.is_step_free()) || (is_restricted && !access.uses_restricted())
    };
    let mut builder = Venue::builder();
    for room in venue.rooms() {
        builder = builder.room(Room::new(&room.id, room.level, room.rings.clone()));
    }
    let mut kept = Vec::new();
    for (_, door) in venue
        .doors()
        .filter(|(_, it)| !it.is_closed && !is_hindered(it.has_steps, it.is_restricted))
    {
        // A hindered room's side goes to a cupboard of its own, which keeps a one-way door's sense.
        let mut rooms = door.rooms.clone();
        for id in &mut rooms {
            let room = &venue.rooms()[venue.room_named(id).unwrap().index()];
            if is_hindered(room.has_steps, room.is_restricted) {
                *id = format!("{id} at {}", door.id);
                let corners =
                    [[0.0, 0.0], [1e-3, 0.0], [0.0, 1e-3]].map(|way| door.position + way.into());
                builder = builder.room(Room::new(
                    &*id,
                    room.level,
                    [corners.map(|it| it + [-0.01, -0.01].into())],
                ));
            }
        }
        let mut plain = Door::new(&door.id, door.level, door.position, rooms);
        plain.is_one_way = door.is_one_way;
        builder = builder.door(plain);
        kept.push(&door.id);
    }
    for link in venue.links().iter().filter(|it| maze::is_usable(it, access)) {
        if link.doors.iter().all(|door| kept.contains(&door)) {
            let mut plain = Link::new(&link.id, Mode::Lift, link.doors.clone(), link.length);
            plain.is_one_way = link.is_one_way;
            builder = builder.link(plain);
        }
    }
    builder.build().unwrap()
}

fn check_route(venue: &Venue, route: &Route, access: Access) {
    assert_within(Some(route.legs().iter().map(|leg| leg.length).sum()), Some(route.length()), 0.0);
    let ends = route.legs().iter().flat_map(|leg| [leg.from, leg.to]);
    let ends = Vec::from_iter([0].into_iter().chain(ends).chain([route.points().len() - 1]));
    assert!(ends.chunks(2).all(|joint| joint[0] == joint[1]), "{route:?}");
    for leg in route.legs() {
        match &leg.ride {
            Some(ride) => assert!(maze::is_usable(venue.link_named(&ride.link).unwrap(), access)),
            None => {
                for step in route.points()[leg.from..=leg.to].windows(2) {
                    let holds = |room: &Room| {
                        [step[0].level, step[1].level] == [room.level; 2]
                            && !(room.has_steps && access.is_step_free())
                            && maze::stays_in(room, step[0].position, step[1].position)
                    };
                    assert!(
                        venue.rooms().iter().any(holds),
                        "{step:?} is on no floor that it may use"
                    );
                }
            }
        }
    }
    let has_steps = route.doors().iter().any(|&door| venue.door(door).unwrap().has_steps);
    assert!(!(has_steps && access.is_step_free()));
}

fn check(tree: &VipTree, objects: &Objects, spots: &[Spot], access: Access) {
    let venue = tree.venue();
    let exact = maze::distances(venue, spots, access);
    let tree = tree.with_access(access);
    for (&from, exact) in spots.iter().zip(&exact) {
        for (&to, &exact) in spots.iter().zip(exact) {
            assert_within(tree.distance(from, to), exact, 0.0);
            let route = tree.path(from, to);
            assert_within(route.as_ref().map(Route::length), exact, 0.0);
            route.iter().for_each(|route| check_route(venue, route, access));
        }
        assert_ranking(&tree.nearest(from, objects, 5), exact, (5, f64::INFINITY), 0.0);
    }
}

fn change(random: &mut Random, tree: &mut VipTree, number: usize) {
    let link = tree.venue().links().choose(random).map(|link| link.id.clone());
    let door = tree.venue().doors().map(|door| door.0).choose(random);
    match (random.random_range(0..5), link, door) {
        (0, Some(link), _) => tree.close_link(&link).unwrap(),
        (1, Some(link), _) => tree.open_link(&link).unwrap(),
        (2, _, Some(door)) => tree.remove_door(door).unwrap(),
        _ => {
            _ = maze::corner_door(random, tree.venue(), number).map(|it| tree.add_door(it).unwrap())
        }
    }
}

proptest! {
    #![proptest_config(testkit::cases(60))]

    #[test]
    fn each_access_is_exact_through_changes(seed: u64, is_vivid: bool, built in 0..4_usize) {
        let random = &mut testkit::random(seed);
        let plain = maze::venue(random);
        let builder = VipTree::builder(maze::with_hindrances(random, &plain)).vivid(is_vivid);
        let mut tree = builder.access(maze::accesses()[built]).build().unwrap();
        let spots: Vec<Spot> = (0..10).map(|_| maze::spot(random, tree.venue())).collect();
        let mut objects = Objects::new(&tree);
        spots.iter().for_each(|&spot| _ = objects.add_poi(spot, Some(CategoryId::new(0))).unwrap());
        for round in 0..2 {
            maze::accesses().into_iter().for_each(|access| check(&tree, &objects, &spots, access));
            (0..8).for_each(|number| change(random, &mut tree, 8 * round + number));
        }
        let loaded = stored_and_loaded(&tree);
        prop_assert_eq!(loaded.access(), tree.access());
        check(&loaded, &objects, &spots, tree.access());
    }

    #[test]
    fn each_access_equals_a_venue_without_those_parts(seed: u64) {
        let random = &mut testkit::random(seed);
        let plain = maze::venue(random);
        let tree = VipTree::builder(maze::with_hindrances(random, &plain)).build().unwrap();
        let is_public = |spot: &Spot| {
            let room = &tree.venue().rooms()[spot.room().index()];
            !room.has_steps && !room.is_restricted
        };
        let spots = Vec::from_iter((0..14).map(|_| maze::spot(random, tree.venue())).filter(is_public));
        for access in maze::accesses() {
            let reduced = without_hindered_parts(tree.venue(), access);
            let exact = maze::distances(&reduced, &spots, Access::default());
            for (&from, exact) in spots.iter().zip(&exact) {
                for (&to, &exact) in spots.iter().zip(exact) {
                    assert_within(tree.with_access(access).distance(from, to), exact, 0.0);
                }
            }
        }
    }
}

#[test]
fn a_lift_of_several_links_is_one_ride_to_a_mezzanine() {
    let mut builder = Venue::builder();
    let storeys = [0.0, 1.0, 1.5].map(|level| Storey::new(level).unwrap());
    for (number, storey) in storeys.into_iter().enumerate() {
        let room = Room::new(number.to_string(), 0, [[[0.0, 0.0], [9.0, 0.0], [0.0, 9.0]]]);
        builder = builder.room(room.on(storey));
        builder = builder
            .door(Door::new(number.to_string(), 0, [0.0, 0.0], [number.to_string()]).on(storey));
    }
    for doors in [["0", "1"], ["2", "1"]] {
        let mut link = Link::new(doors.concat(), Mode::Lift, doors, 5.0);
        link.part_of = Some("lift".into());
        builder = builder.link(link);
    }
    let mut tree = VipTree::builder(builder.build().unwrap()).build().unwrap();
    let [from, to] = [0, 2].map(|at| tree.venue().locate_on([3.0, 4.0], storeys[at], 0.0).unwrap());
    let route = tree.path(from, to).unwrap();
    let legs = route.legs().iter().map(|leg| {
        (
            leg.ride.as_ref().map(|ride| &*ride.link),
            leg.length,
            route.points()[leg.to].storey().number(),
        )
    });
    assert_eq!(
        Vec::from_iter(legs),
        [(None, 5.0, 0.0), (Some("lift"), 10.0, 1.5), (None, 5.0, 1.5)]
    );

    tree.close_link("lift").unwrap();
    assert!(
        tree.venue().links().iter().all(|link| link.is_closed) && tree.path(from, to).is_none()
    );
    assert!(tree.open_link("rope").unwrap_err().to_string().contains("\"rope\""));
}
