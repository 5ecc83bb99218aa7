use graph::CategoryId;
use vip_tree::{Door, DoorId, Link, Mode, Objects, Room, TripError, Venue, VenueBuilder, VipTree};

fn square(id: &str, level: i32, x: f64) -> Room {
    Room::new(id, level, [[[x, 0.0], [x + 4.0, 0.0], [x + 4.0, 4.0], [x, 4.0]]])
}

fn two_rooms() -> VenueBuilder {
    let door = Door::new("d", 0, [4.2, 2.0], ["a", "b"]);
    Venue::builder().room(square("a", 0, 0.0)).room(square("b", 0, 4.4)).door(door)
}

#[test]
fn a_fault_names_its_part() {
    for (builder, part) in [
        (Venue::builder(), "no rooms"),
        (two_rooms().room(square("a", 1, 0.0)), "two of the rooms have the id \"a\""),
        (two_rooms().room(square("c", 0, f64::NAN)), "room \"c\" has no area"),
        (
            two_rooms().room(Room::new("c", 0, [[[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]]])),
            "room \"c\" has no area",
        ),
        (
            two_rooms().door(Door::new("d", 0, [0.0, 0.0], ["a"])),
            "two of the doors have the id \"d\"",
        ),
        (
            two_rooms().door(Door::new("e", 0, [0.0, 0.0], ["z"])),
            "door \"e\" leads to the unknown room \"z\"",
        ),
        (two_rooms().door(Door::new("e", 0, [0.0, 0.0], ["a"]).one_way()), "door \"e\" needs"),
        (
            two_rooms().door(Door::new("e", 0, [-0.6, 0.0], ["a"])),
            "door \"e\" is 0.60 m from room \"a\"",
        ),
        (two_rooms().door(Door::new("e", 1, [0.0, 0.0], ["a"])), "door \"e\" is on level 1"),
        (
            two_rooms().link(Link::new("l", Mode::Lift, ["d", "z"], 1.0)),
            "link \"l\" leads to the unknown door \"z\"",
        ),
        (two_rooms().link(Link::new("l", Mode::Lift, ["d", "d"], 1.0)), "link \"l\" must join"),
    ] {
        let error = builder.build().unwrap_err().to_string();
        assert!(error.contains(part), "{error}");
    }
}

#[test]
fn queries_and_changes_are_checked() {
    let mut tree = VipTree::builder(two_rooms().build().unwrap()).build().unwrap();
    assert!(
        tree.locate([4.1, 1.0], 0)
            .unwrap_err()
            .to_string()
            .contains("in no room; the nearest is \"a\"")
    );
    assert!(tree.locate([1.0, 1.0], 3).unwrap_err().to_string().contains("no level 3"));
    assert!(tree.close_door(DoorId::new(1)).is_err());

    // The door is in the thickness of the wall.
    let [a, b] = [1.2, 7.2].map(|x| tree.locate([x, 2.0], 0).unwrap());
    testkit::assert_within(tree.distance(a, b), Some(6.0), 0.0);
    let (mut objects, categories) =
        (Objects::new(&tree), Vec::from_iter((0..15).map(CategoryId::new)));
    categories[..14].iter().for_each(|&category| _ = objects.add_poi(b, Some(category)).unwrap());
    assert_eq!(tree.trip(a, a, &objects, &categories[..14]).unwrap().unwrap().stops.len(), 14);
    assert_eq!(tree.trip(a, a, &objects, &categories), Err(TripError::TooManyCategories(15)));
    assert_eq!(
        tree.trip_in_order(a, a, &objects, &categories),
        Err(TripError::UnknownCategory(categories[14]))
    );
}

#[test]
fn a_build_can_be_cancelled() {
    let builder = VipTree::builder(two_rooms().build().unwrap());
    let fault = builder.progress(|_| std::ops::ControlFlow::Break(())).build().unwrap_err();
    assert_eq!(fault, vip_tree::VenueError::Cancelled);
}
