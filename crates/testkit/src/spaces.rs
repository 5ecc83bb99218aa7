//! Small spaces of every kind, with the features that break searches.

use graph::{
    CostModel, CostSurface, FaceId, Graph, GridLayout, HeightGrid, NodeId, Place, Point3,
    PointCloud, Space, TriangleMesh, Units,
};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::{Hillside, Random, Reference};

/// A grid, cloud, mesh or undirected graph of up to about `side`² nodes.
pub fn undirected(random: &mut Random, side: usize) -> Space {
    match random.random_range(0..8) {
        0 => cloud(random, side).into(),
        1 | 2 => mesh(random, side).into(),
        3 => graph(random, side * side / 2, false).into(),
        _ => grid(random, side).into(),
    }
}

/// Any of [`undirected`], a directed graph, a grid round the globe, or a surface with costs; and its exact distances.
pub fn any(random: &mut Random, side: usize) -> (Space, Reference) {
    let space = match random.random_range(0..10) {
        0..4 => {
            let hillside = Hillside::new(random, side);
            return (hillside.space.clone(), Reference::of_hillside(&hillside));
        }
        4 => graph(random, side * side / 2, true).into(),
        5 => round_the_globe(random, side),
        _ => undirected(random, side),
    };
    let reference = Reference::new(&space);
    (space, reference)
}

/// A [`grid`]'s heights on a belt that meets itself, perhaps with a dear stretch to go round.
fn round_the_globe(random: &mut Random, side: usize) -> Space {
    let grid = grid(random, side);
    let columns = grid.layout().columns();
    let layout = GridLayout::new(columns, grid.layout().rows(), (360.0 / columns as f64, 1.0))
        .with_units(Units::LON_LAT)
        .with_north_west([-180.0, 40.0]);
    let belt = HeightGrid::with_layout(layout, grid.heights()).unwrap();
    let walk =
        CostModel::walking_time().friction_fn(|at| Some(if at.x > 90.0 { 2.0 } else { 1.0 }));
    if random.random() { belt.into() } else { CostSurface::new(belt, &walk).unwrap().into() }
}

/// Flat ground, hills, noise, cliffs or spikes, as a function of column and row.
fn relief(random: &mut Random) -> impl Fn(&mut Random, f64, f64) -> f64 + use<> {
    let (kind, wave) = (random.random_range(0..5), random.random_range(0.1..0.9));
    move |random, x, y| match kind {
        0 => 5.0,
        1 => 30.0 * (x * wave).sin() * (y * 0.3).cos(),
        2 => random.random_range(0.0..40.0),
        3 => 900.0 * ((x + wave * y) / 7.0).floor() + random.random_range(0.0..3.0),
        _ if random.random_bool(0.1) => 1e5 * random.random::<f64>(),
        _ => x,
    }
}

/// Square, oblong or polar cells; whole, or with holes, islands, or walls that force detours.
pub fn grid(random: &mut Random, side: usize) -> HeightGrid {
    let (columns, rows) = (random.random_range(1..=side), random.random_range(1..=side));
    let layout = match random.random_range(0..6) {
        0 => GridLayout::new(columns, rows, (10.0, random.random_range(0.5..40.0))),
        1 => GridLayout::new(columns, rows, 0.001)
            .with_units(Units::LON_LAT)
            .with_north_west([8.0, *[46.0, 90.0].choose(random).unwrap()]),
        _ => GridLayout::new(columns, rows, 10.0),
    };
    let (relief, holes) = (relief(random), random.random_range(0..5));
    let heights: Vec<_> = (0..columns * rows)
        .map(|cell| {
            let (column, row) = (cell % columns, cell / columns);
            let is_hole = match holes {
                0 => random.random_bool(0.15),
                1 => random.random_bool(0.55),
                2 => column % 5 == 3 && row != (column / 5 % 2) * (rows - 1),
                _ => false,
            };
            (cell == 0 || !is_hole).then(|| relief(random, column as f64, row as f64))
        })
        .collect();
    HeightGrid::with_layout(layout, heights).unwrap()
}

/// Scattered points, joined by Delaunay edges or within a radius.
pub fn cloud(random: &mut Random, side: usize) -> PointCloud {
    let (relief, count) = (relief(random), random.random_range(3..=side * side / 2));
    let points: Vec<Point3> = (0..count)
        .map(|_| {
            let [x, y] = [(); 2].map(|()| random.random_range(0.0..side as f64));
            Point3::new(10.0 * x, 10.0 * y, relief(random, x, y))
        })
        .collect();
    if random.random_bool(0.7) {
        PointCloud::delaunay(points, Units::METRES).unwrap()
    } else {
        PointCloud::within_radius(points, 30.0, Units::METRES).unwrap()
    }
}

/// A regular or jittered sheet of triangles, perhaps with some missing.
pub fn mesh(random: &mut Random, side: usize) -> TriangleMesh {
    let [columns, rows] = [(); 2].map(|()| random.random_range(2..=side as u32));
    let (relief, jitter) = (relief(random), *[0.0, 0.6].choose(random).unwrap());
    let vertices: Vec<Point3> = (0..columns * rows)
        .map(|at| {
            let [x, y] = [at % columns, at / columns]
                .map(|whole| f64::from(whole) + jitter * random.random::<f64>());
            Point3::new(10.0 * x, 10.0 * y, relief(random, x, y))
        })
        .collect();
    let missing = *[0.0, 0.3].choose(random).unwrap();
    let faces: Vec<[u32; 3]> = (0..columns * (rows - 1))
        .filter(|at| at % columns + 1 < columns)
        .flat_map(|at| [[at, at + 1, at + columns + 1], [at, at + columns + 1, at + columns]])
        .filter(|face| face[0] == 0 || !random.random_bool(missing))
        .collect();
    TriangleMesh::new(vertices, faces, Units::METRES).unwrap()
}

/// A sparse graph with zero, tied, huge, parallel and self arcs, often in several components.
pub fn graph(random: &mut Random, most_nodes: usize, is_directed: bool) -> Graph {
    let nodes = random.random_range(1..=most_nodes as u32);
    let arcs: Vec<_> = (0..random.random_range(0..3 * nodes))
        .map(|_| {
            let from = random.random_range(0..nodes);
            let to = (from + nodes * 9 + random.random_range(0..18) - 9) % nodes;
            let length = match random.random_range(0..20) {
                0 | 1 => 0.0,
                2 => 1e6,
                3..10 => f64::from(random.random_range(1..5)),
                _ => random.random_range(0.0..10.0),
            };
            (NodeId::new(from), NodeId::new(to), length)
        })
        .collect();
    let build = if is_directed { Graph::from_arcs } else { Graph::from_edges };
    build(nodes as usize, arcs).unwrap()
}

/// `count` places: anywhere, in a cluster or along a row; some coincide, and on a mesh half lie
/// inside faces or on edges.
pub fn places(random: &mut Random, space: &Space, count: usize) -> Vec<Place> {
    let mut nodes: Vec<NodeId> = space.nodes().collect();
    if random.random_bool(0.25) {
        nodes.truncate(random.random_range(1..40));
    }
    let mut places: Vec<Place> = Vec::new();
    for _ in 0..count {
        let place = match (space, places.last()) {
            (_, Some(&last)) if random.random_bool(0.1) => last,
            (Space::Mesh(mesh), last) if random.random_bool(0.5) => {
                let face = match last {
                    Some(Place::Face(point)) if random.random_bool(0.3) => point.face(),
                    _ => FaceId::new(random.random_range(0..mesh.faces().len() as u32)),
                };
                let first = if random.random_bool(0.2) { 0.0 } else { random.random() };
                mesh.place(face, [first, random.random(), random.random()]).unwrap()
            }
            _ => Place::from(*nodes.choose(random).unwrap()),
        };
        places.push(place);
    }
    places
}
