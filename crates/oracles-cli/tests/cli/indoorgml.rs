//! What IndoorGML says of levels, lifts and stairs.

use crate::sandbox::Sandbox;

/// A box, whose `more` elements follow its geometry. Its bounds are west, south, east, north, floor and top.
fn cell(id: &str, [west, south, east, north, floor, top]: [f64; 6], more: &str) -> String {
    let face = |z: f64| {
        let ring = format!(
            "{west} {south} {z} {east} {south} {z} {east} {north} {z} {west} {north} {z} {west} {south} {z}"
        );
        format!(
            "<Polygon><exterior><posList srsDimension='3'>{ring}</posList></exterior></Polygon>"
        )
    };
    let sort = if more == "solid" { "NonNavigableSpace" } else { "TransitionSpace" };
    format!(
        "<cellSpaceMember><{sort} id='{id}'><Geometry3D>{}{}</Geometry3D><duality href='#s{id}'/>{more}</{sort}></cellSpaceMember>",
        face(floor),
        face(top)
    )
}

/// Each transition is the two letters of its cells.
fn built(cells: &[String], transitions: &[&str]) -> Sandbox {
    let transition = |ends: &&str| {
        let (from, to) = ends.split_at(1);
        format!(
            "<transitionMember><Transition id='{ends}'><connects href='#s{from}'/><connects href='#s{to}'/></Transition></transitionMember>"
        )
    };
    let graph = String::from_iter(transitions.iter().map(transition));
    let sandbox = Sandbox::new();
    sandbox.write(
        "venue.gml",
        format!(
            "<IndoorFeatures>{}<SpaceLayer>{graph}</SpaceLayer></IndoorFeatures>",
            cells.concat()
        ),
    );
    sandbox.ok("build indoor venue.gml -o index");
    sandbox
}

fn stacked(more: &str) -> [String; 2] {
    [
        cell("a", [0.0, 0.0, 2.0, 2.0, 0.0, 3.0], more),
        cell("b", [0.0, 0.0, 2.0, 2.0, 4.0, 7.0], more),
    ]
}

#[test]
fn a_lift_is_known_by_its_function_and_never_by_its_name() {
    for more in [
        "<function>Elevator</function>",
        "<function>1110</function>",
        "<description>indoor=\"elevator\":</description>",
    ] {
        built(&stacked(more), &["ab"]).is_apart("1,1,0", "1,1,1 --step-free", 6.0);
    }
    for (more, transitions) in [
        ("<name>Elevator lobby</name>", &[][..]),
        ("<name>Lift</name>", &["ab"]),
        ("<function>1120</function>", &["ab"]),
    ] {
        built(&stacked(more), transitions).is_apart("1,1,0", "1,1,1 --step-free", None);
    }
}

#[test]
fn flat_cells_are_on_the_levels_that_they_state() {
    let flat = |id, level: &str| {
        cell(id, [0.0, 0.0, 2.0, 2.0, 0.0, 0.0], &format!("<level>{level}</level>"))
    };
    built(&[flat("a", "B1"), flat("b", "0.5")], &["ab"]).is_apart("1,1,-1", "1,1,0.5", 15.0);
}

#[test]
fn a_tall_stairwell_lands_beside_each_hall() {
    let hall = |id, floor: f64| cell(id, [0.0, 0.0, 100.0, 10.0, floor, floor + 3.0], "");
    let well = cell("s", [100.0, 3.0, 104.0, 7.0, 0.0, 11.0], "<name>Stairs</name>");
    let index = built(&[hall("a", 0.0), hall("b", 4.0), hall("c", 8.0), well], &["as", "sb", "cs"]);
    index.is_apart("99,5,0", "99,5,1", 16.0);
    index.is_apart("99,5,2", "99,5,1", 16.0);
    index.is_apart("99,5,0", "99,5,2", 26.0);
    assert_eq!(index.legs("99,5,0", "99,5,2"), ["0", "s by stairs to 2", "2"]);
}

#[test]
fn a_higher_floor_is_a_step_and_a_solid_cell_an_obstacle() {
    let cells = [
        cell("a", [0.0, 0.0, 10.0, 10.0, 0.0, 3.0], ""),
        cell("b", [10.0, 0.0, 20.0, 10.0, 0.3, 3.0], ""),
        cell("x", [4.0, 1.0, 4.5, 9.0, 0.0, 1.0], "solid"),
    ];
    let index = built(&cells, &["ab"]);
    index.is_apart("9,5,0", "11,5,0", 2.0);
    index.is_apart("9,5,0", "11,5,0 --step-free", None);
    index.is_apart("1,5,0", "7.5,5,0", 10.5);
}

#[test]
fn version_2_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("venue.json", r#"{"type": "IndoorJSON2", "layers": {}}"#);
    sandbox.fails("build indoor venue.json -o index", 1, "IndoorGML 2 in JSON is not read");
}

#[test]
#[ignore = "needs ORACLES_SHARED"]
fn the_plaza_is_crossed_at_a_door_between_its_levels() {
    let sandbox = Sandbox::new();
    sandbox
        .copy_shared("data/indoor/ku_plaza.gml", "venue.gml")
        .ok("build indoor venue.gml -o index");
    let answer = sandbox.ok("distance index --from 14.305,-45.039,1 --to 14.302,-45.584,0");
    let metres: f64 = crate::sandbox::column(&answer, "distance")[0].parse().unwrap();
    assert!((0.54..1.0).contains(&metres), "{metres}");
}
