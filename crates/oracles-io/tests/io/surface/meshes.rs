use graph::TriangleMesh;

use super::*;

const CORNERS: [[f32; 3]; 5] =
    [[0.0, 0.0, 0.0], [4.0, 0.0, 0.5], [4.0, 3.0, 0.5], [0.0, 3.0, 0.0], [9.0, 1.0, -2.0]];
const VERTICES: &str = "0 0 0\n4 0 0.5\n4 3 0.5\n0 3 0\n9 1 -2\n";
const OBJ: &str = "mtllib a.mtl\nv 0 0 0\nv 4 0 0.5 1 0 0\nvn 0 0 1\nv 4 3 0.5\no b\nv 0 3 0\n\
                   f -4/1/1 -3//1 \\\n3/2 4\nf 2 5 3 # early\nv 9 1 -2\nl 1 5";

fn off() -> String {
    format!("OFF\n# two faces\n5 2 0\n{VERTICES}4 0 1 2 3 255 0 0\n3 1 4 2")
}

fn ply_header(format: &str) -> String {
    format!(
        "ply\nformat {format} 1.0\ncomment é\nelement vertex 5\nproperty float x\nproperty float y\n\
         property float z\nelement face 2\nproperty list uchar int vertex_indices\n\
         property short flags\nend_header\n"
    )
}

fn text_ply() -> String {
    format!("{}{VERTICES}4 0 1 2 3 7\n3 1 4 2 7", ply_header("ascii"))
}

fn binary_ply(format: &str, order: fn(u32) -> [u8; 4]) -> Vec<u8> {
    let mut file = ply_header(format).into_bytes();
    file.extend(CORNERS.as_flattened().iter().flat_map(|value| order(value.to_bits())));
    for face in [&[0, 1, 2, 3][..], &[1, 4, 2]] {
        file.push(face.len() as u8);
        file.extend(face.iter().flat_map(|&corner| order(corner)).chain([7, 7]));
    }
    file
}

fn mesh(surface: &SurfaceFile) -> &TriangleMesh {
    let Space::Mesh(mesh) = &surface.space else { panic!("not a mesh") };
    mesh
}

#[test]
fn every_format_gives_the_same_mesh() {
    for (name, content) in [
        ("a.off", off().into_bytes()),
        ("b.off", off().replace("OFF\n# two faces\n", "COFF").into()),
        ("c.off", off().replace("OFF\n", "").replace('\n', "\r\n").into()),
        ("a.obj", OBJ.into()),
        ("a.ply", text_ply().into()),
        ("b.ply", binary_ply("binary_little_endian", u32::to_le_bytes)),
        ("c.ply", binary_ply("binary_big_endian", u32::to_be_bytes)),
    ] {
        let surface = read(name, content).unwrap();
        assert_eq!(mesh(&surface).vertices(), CORNERS.map(|at| at.map(f64::from).into()), "{name}");
        assert_eq!(mesh(&surface).faces(), [[0, 1, 2], [0, 2, 3], [1, 4, 2]], "{name}");
        assert_eq!((vertex(&surface, 4).unwrap().z, vertex(&surface, 5)), (-2.0, None));
    }
}

#[test]
fn triangles_cover_a_concave_face_exactly() {
    let mut random = testkit::random(2);
    for count in 4..60 {
        let corner = |index| {
            let (sin, cos) =
                (std::f64::consts::TAU * f64::from(index) / f64::from(count)).sin_cos();
            graph::Point2::new(cos, sin) * random.random_range(1.0..9.0)
        };
        let star: Vec<_> = (0..count).map(corner).collect();
        let doubled: f64 = (0..star.len()).map(|i| star[i].cross(star[(i + 1) % star.len()])).sum();
        // The face stands upright, so its shape cannot be told in plan.
        let vertices: String = star.iter().map(|at| format!("v {} 5 {}\n", at.x, at.y)).collect();
        let face: String = (1..=count).map(|corner| format!(" {corner}")).collect();
        let surface = read("star.obj", format!("{vertices}f{face}")).unwrap();
        let areas = mesh(&surface).faces().iter().map(|face| {
            let [a, b, c] = face.map(|corner| star[corner as usize]);
            (b - a).cross(c - a).abs()
        });
        assert!((areas.sum::<f64>() - doubled).abs() < 1e-9, "{count} corners");
    }
}

#[test]
fn vertices_without_faces_are_a_cloud() {
    let surface = read("a.off", format!("OFF\n5 0 0\n{VERTICES}")).unwrap();
    assert!(matches!(surface.space, Space::Cloud(_)));
    assert_warned(&surface, "no faces");
}

#[test]
fn faults_are_named() {
    assert_refused("a.off", off().replace("1 4 2", "1 5 2"), "line 10: face 1 names vertex 5");
    assert_refused("a.off", off().replace("9 1", "nan 1"), "line 8");
    assert_refused("a.off", off().replace("5 2 0", "4000000000 2 0"), "too short");
    assert_refused("a.off", off().replace("5 2 0", "5 1 0"), "more lines");
    assert_refused("a.obj", OBJ.replace("2 5 3", "2 6 3"), "line 10: the face names vertex 6");
    assert_refused("a.obj", OBJ.replace("2 5 3", "2 0 3"), "line 10");
    assert_refused("a.obj", OBJ.replace("2 5 3", &"1 ".repeat(1001)), "over 1000 corners");
    assert_refused("a.ply", text_ply().replace("1 4 2", "1 -4 2"), "face 1: it names vertex -4");
    assert_refused("a.ply", text_ply().replace("face 2", "face 4000000000"), "too short");
    assert_refused("a.ply", text_ply().replace("float z", "float w"), "x, y and z");
}

#[test]
fn damage_causes_no_panic() {
    assert_survives_damage("a.off", off().as_bytes());
    assert_survives_damage("a.ply", text_ply().as_bytes());
    assert_survives_damage("a.ply", &binary_ply("binary_big_endian", u32::to_be_bytes));
    assert_survives_changes("a.obj", OBJ.as_bytes());
}
