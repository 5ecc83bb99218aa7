//! Meshes that are lists or strips of triangles: STL, and PLY's `tristrips`.

use super::*;

/// A square, and a triangle with two equal corners.
const TRIANGLES: [[[f32; 3]; 3]; 3] = [
    [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
    [[-0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.5]],
    [[0.0, 0.0, 0.0], [0.0, 0.0, 0.0], [1.0, 0.0, 0.0]],
];

fn binary(header: &str) -> Vec<u8> {
    let mut bytes = [format!("{header:80}").as_bytes(), &3u32.to_le_bytes()].concat();
    for triangle in TRIANGLES {
        bytes.extend([0; 12]);
        bytes.extend(triangle.as_flattened().iter().flat_map(|value| value.to_le_bytes()));
        bytes.extend([0; 2]);
    }
    bytes
}

fn text() -> String {
    let facets = TRIANGLES.map(|triangle| {
        let vertices = triangle.map(|[x, y, z]| format!("  vertex {x:e} {y} {z}\n")).concat();
        format!("facet normal 0 0 1\n outer loop\n{vertices} endloop\nendfacet\n")
    });
    format!("solid\n{}endsolid a\n", facets.concat())
}

#[track_caller]
fn assert_is_square(surface: &SurfaceFile) {
    let Space::Mesh(mesh) = &surface.space else { panic!("not a mesh") };
    assert_eq!((mesh.vertices().len(), mesh.faces()), (4, &[[0, 1, 2], [2, 1, 3]][..]));
    assert_eq!(vertex(surface, 3), Some(Point3::new(1.0, 1.0, 0.5)));
}

#[test]
fn equal_vertices_are_welded() {
    for content in [binary(""), binary("solid a"), text().into(), text().to_uppercase().into()] {
        let surface = read("a.stl", content).unwrap();
        assert_is_square(&surface);
        assert_warned(&surface, "1 faces");
    }
}

#[test]
fn a_bad_stl_file_is_refused() {
    assert_refused("a.stl", &binary("solid")[..200], "promises 3 triangles");
    assert_refused("a.stl", text().replace("endsolid a\n", ""), "cut short");
    assert_refused("a.stl", text().replacen("  vertex 1e0 0 0\n", "", 1), "line 6: a facet needs");
    assert_survives_changes_among(&[], "a.stl", &binary(""), 60);
    assert_survives_changes_among(&[], "a.stl", text().as_bytes(), 60);
}

#[test]
fn strips_alternate_and_restart() {
    let ply = |strips: &str| {
        format!(
            "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\n\
             property float z\nelement tristrips 1\nproperty list int int vertex_indices\n\
             end_header\n0 0 0\n1 0 0\n0 1 0\n1 1 0.5\n{strips}\n"
        )
    };
    for strips in ["4 0 1 2 3", "8 0 1 2 -1 2 1 3 -1", "6 0 1 2 3 3 3"] {
        assert_is_square(&read("a.ply", ply(strips)).unwrap());
    }
    assert_refused("a.ply", ply("4 0 1 2 4"), "tristrips 0: it names vertex 4");
    assert_survives_changes_among(&[], "a.ply", ply("5 0 1 2 3 -1").as_bytes(), 60);
}
