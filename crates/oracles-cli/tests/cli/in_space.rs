//! Places with heights, and meshes whose faces share no vertices.

use crate::sandbox::Sandbox;

/// A regular octahedron whose corners are 10 from its centre. The poles come last.
const CORNERS: [&str; 6] = ["10 0 0", "0 10 0", "-10 0 0", "0 -10 0", "0 0 10", "0 0 -10"];
/// From pole to pole: over two faces, and along two edges.
const ACROSS: f64 = 24.494_897;
const ALONG: f64 = 28.284_271;

fn faces() -> impl Iterator<Item = [usize; 3]> {
    (0..4).flat_map(|side| [[side, (side + 1) % 4, 4], [(side + 1) % 4, side, 5]])
}

fn octahedron() -> Sandbox {
    let vertices = CORNERS.iter().map(|corner| format!("v {corner}\n"));
    let faces = faces().map(|[a, b, c]| format!("f {} {} {}\n", a + 1, b + 1, c + 1));
    let sandbox = Sandbox::new();
    sandbox.write("solid.obj", String::from_iter(vertices.chain(faces)));
    sandbox.write("poles.csv", "id,x,y,z\ntop,0,0,10\nbottom,0,0,-10\n");
    sandbox
}

/// An OBJ file in which each triangle has its own three vertices.
fn soup(triangles: impl Iterator<Item = [String; 3]>) -> String {
    triangles.map(|[a, b, c]| format!("v {a}\nv {b}\nv {c}\nf -3 -2 -1\n")).collect()
}

#[test]
fn every_kind_tells_the_poles_apart() {
    let sandbox = octahedron();
    let on_points = ["search", "rc", "rc-a2p-smcon", "rc-a2p-smque", "ti", "rc-a2a", "ti-a2a"];
    let on_faces = ["geodesic", "up", "up-a2a"];
    for (kinds, expected) in [(&on_points[..], ALONG), (&on_faces[..], ACROSS)] {
        for kind in kinds {
            sandbox.ok(&format!("build {kind} solid.obj --pois poles.csv --epsilon 0 -o index"));
            sandbox.is_apart("top", "bottom", expected);
            sandbox.is_apart("0,0,-10.5", "top", expected);
        }
    }
}

#[test]
fn heights_come_from_columns_and_from_added_points() {
    let sandbox = octahedron();
    sandbox.write("top.csv", "id,x,y,z\ntop,0,0,10\n");
    sandbox.write("more.csv", "id,wkt\nbottom,POINT Z (0 0 -10)\n");
    sandbox.ok("build up solid.obj --pois top.csv -o index");
    sandbox.ok("update index --add-pois more.csv");
    sandbox.is_apart("top", "bottom", ACROSS);

    sandbox.write("pairs.csv", "from_x,from_y,from_z,to_x,to_y,to_z (cm)\n0,0,10,0,0,-1000\n");
    let (answer, warnings) = sandbox.run("distance index pairs.csv", 0);
    assert!(answer.contains("1,24.4948") && warnings.is_empty(), "{answer}{warnings}");
}

#[test]
fn a_place_that_fits_two_faces_or_none_is_reported() {
    let sandbox = octahedron();
    sandbox.write("flat.csv", "id,x,y\nrim,10,0\npole,0,0\n");
    let (_, warnings) = sandbox.run("build geodesic solid.obj --pois flat.csv -o index", 0);
    assert!(warnings.contains("flat.csv: for \"pole\", two coordinates fit"), "{warnings}");
    let (_, warnings) = sandbox.run("distance index --from 1,1 --to rim", 0);
    assert!(warnings.contains("give z"), "{warnings}");

    sandbox.fails("distance index --from 0,0,50 --to rim", 1, "(0, 0, 50) is 40.000 from");
    sandbox.is_apart("0,0,-50", "pole --max-snap 41", ACROSS);
}

#[test]
fn loose_triangles_are_joined_and_keep_their_numbers() {
    let sandbox = Sandbox::new();
    sandbox.write("soup.obj", soup(faces().map(|face| face.map(|at| CORNERS[at].into()))));
    sandbox.write("poles.csv", "id,vertex\ntop,8\nbottom,23\n");
    for kind in ["search", "rc", "rc-a2p-smcon", "rc-a2p-smque", "ti", "rc-a2a", "ti-a2a"] {
        sandbox.ok(&format!("build {kind} soup.obj --pois poles.csv --epsilon 0 -o index"));
        sandbox.is_apart("top", "bottom", ALONG);
    }
    sandbox.is_apart("vertex=2", "vertex=20", 0.0);
}

#[test]
fn loose_triangles_on_a_grid_join_eight_ways_unless_they_do_not_touch() {
    let cells = |side: f64| {
        soup((0..9).flat_map(move |cell| {
            let corner = |[east, north]: [f64; 2]| {
                format!(
                    "{} {} 0",
                    f64::from(cell % 3) + side * east,
                    f64::from(cell / 3) + side * north
                )
            };
            [[[0., 0.], [1., 0.], [1., 1.]], [[0., 0.], [1., 1.], [0., 1.]]]
                .map(|it| it.map(corner))
        }))
    };
    let sandbox = Sandbox::new();
    sandbox.write("whole.obj", cells(1.0)).write("cracked.obj", cells(0.9));
    assert_eq!(sandbox.run("build search whole.obj -o index", 0).1, "");
    sandbox.is_apart("3,0", "0,3", 18f64.sqrt());

    let (_, warnings) = sandbox.run("build search cracked.obj -o index", 0);
    assert!(warnings.contains("cracked.obj: the surface is in 9 pieces"), "{warnings}");
}
