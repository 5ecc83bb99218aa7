//! What the first release stored from Rust, which had none of the fields since added.

use graph::Units;
use serde::Serialize;
use serde::de::DeserializeOwned;
use vip_tree::{Route, VipTree};

/// `postcard` writes a struct as it does a tuple of its fields.
fn from_format_1<T: DeserializeOwned>(fields: &impl Serialize) -> T {
    let bytes = postcard::to_stdvec(fields).unwrap();
    let (value, rest) = graph::format::reading(1, || postcard::take_from_bytes(&bytes)).unwrap();
    assert!(rest.is_empty());
    value
}

#[test]
fn a_tree_and_a_route_of_format_1_open() {
    let room = |id, level: i32| (id, level, vec![vec![[0.0, 0.0], [9.0, 0.0], [0.0, 9.0]]]);
    let door = |id, level: i32| Some((id, level, [0.0, 0.0], vec![id], false, false));
    let link = ("up", 0_u32, ["a", "b"], 7.0, false);
    let venue = (
        Units::METRES,
        vec![room("a", 0), room("b", 1)],
        vec![door("a", 0), None, door("b", 1)],
        vec![link],
    );
    let tree: VipTree = from_format_1(&(venue, true, true));
    let [from, to] = [0, 1].map(|level| tree.locate([3.0, 4.0], level).unwrap());
    assert_eq!(tree.distance(from, to), None);
    assert_eq!(tree.with_access(Default::default()).distance(from, to), Some(17.0));

    let route: Route = from_format_1(&(
        5.0,
        vec![2_u32],
        vec![([3.0, 4.0], 1, None), ([0.0, 0.0], 1, Some(2_u32))],
    ));
    assert_eq!((route.length(), route.points()[1].level, route.legs().len()), (5.0, 1, 0));
}
