//! Meshes whose geodesics are hard, or are known.

use graph::{HeightGrid, Point3, TriangleMesh, Units};
use rand::RngExt;
use rand::seq::SliceRandom;
use testkit::{Random, spaces};

pub(crate) fn mesh(vertices: Vec<Point3>, faces: Vec<[u32; 3]>) -> TriangleMesh {
    TriangleMesh::new(vertices, faces, Units::METRES).unwrap()
}

/// Square cells of 1 m. Vertex `row * side + column` is at x = `column`.
pub(crate) fn sheet(side: usize, height: impl Fn(usize, usize) -> Option<f64>) -> TriangleMesh {
    let heights = (0..side * side).map(|cell| height(cell % side, cell / side));
    TriangleMesh::from_grid(&HeightGrid::new(side, side, 1.0, heights).unwrap()).unwrap()
}

/// Vertex `n` has the bits of `n` as its coordinates.
pub(crate) fn cube() -> TriangleMesh {
    let corner = |n: u32| Point3::from([0, 1, 2].map(|bit| f64::from(n >> bit & 1)));
    let squares =
        [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];
    let faces = squares.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    mesh((0..8).map(corner).collect(), faces.collect())
}

/// A sheet, a lumpy closed solid, or a tangle of faces with pinches and branching edges.
pub(crate) fn clean(random: &mut Random, side: usize) -> TriangleMesh {
    let point = |random: &mut Random| Point3::from([(); 3].map(|()| random.random::<f64>()));
    match random.random_range(0..6) {
        0 => {
            let solid = subdivided(random, &cube(), side, false);
            let lumpy = solid.vertices().iter().map(|&vertex| vertex + point(random) * 0.3);
            mesh(lumpy.collect(), solid.faces().into())
        }
        1 => {
            let mut faces: Vec<[u32; 3]> = (0..random.random_range(1..12))
                .map(|_| [0, 3, 6].map(|first| first + random.random_range(0..3)))
                .collect();
            faces.sort_unstable();
            faces.dedup();
            mesh((0..9).map(|_| point(random)).collect(), faces)
        }
        _ => spaces::mesh(random, side),
    }
}

/// The same surface, with faces split in three: about inner points, or else on and beside edges and
/// corners, which makes slivers and faces with no area.
fn subdivided(
    random: &mut Random,
    whole: &TriangleMesh,
    splits: usize,
    thin: bool,
) -> TriangleMesh {
    let (mut vertices, mut faces) = (whole.vertices().to_vec(), whole.faces().to_vec());
    for _ in 0..splits {
        let (face, new) = (random.random_range(0..faces.len()), vertices.len() as u32);
        faces[face].shuffle(random);
        let [a, b, c] = faces[face];
        let [u, v] = match random.random_range(0..6) {
            _ if !thin => [(); 2].map(|()| random.random_range(0.2..0.4)),
            0 => [0.0, 0.0],
            1 => [0.5, 0.0],
            2 => [0.3, 1e-7],
            3 => [1e-11, 1e-11],
            4 => [1e-5, 0.0],
            _ => [0.3, 0.3],
        };
        let [p, q, r] = [a, b, c].map(|vertex| vertices[vertex as usize]);
        vertices.push(p + ((q - p) * u + (r - p) * v));
        faces[face] = [a, b, new];
        faces.extend([[b, c, new], [c, a, new]]);
    }
    mesh(vertices, faces)
}

/// The same surface and first vertices, with slivers, and with faces that are turned over,
/// repeated, collapsed, or have vertices of their own.
pub(crate) fn messy(random: &mut Random, clean: &TriangleMesh) -> TriangleMesh {
    let split = subdivided(random, clean, clean.faces().len() / 3, true);
    let (mut vertices, mut faces) = (split.vertices().to_vec(), split.faces().to_vec());
    for at in 0..faces.len() {
        faces[at].shuffle(random);
        let [a, b, c] = faces[at];
        match random.random_range(0..10) {
            0 => faces.push([c, b, a]),
            1 => faces.push([a, a, b]),
            2 | 3 => {
                vertices.extend([a, b, c].map(|vertex| vertices[vertex as usize]));
                faces[at] = [3, 2, 1].map(|back| vertices.len() as u32 - back);
            }
            _ => {}
        }
    }
    mesh(vertices, faces)
}
