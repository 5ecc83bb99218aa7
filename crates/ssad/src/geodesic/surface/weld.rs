use graph::{Point3, TriangleMesh};
use rustc_hash::FxHashMap;

/// An edge shorter than this share of its face, and of a typical face, is a point. Beside such an
/// edge, rounding would decide which way rays go.
const SPECK: f64 = 1e-7;

/// For each vertex, the first that is at the same position or joined to it by a speck of an edge.
pub(super) fn weld(mesh: &TriangleMesh) -> Vec<u32> {
    let points = mesh.metric_vertices();
    let mut first = FxHashMap::with_capacity_and_hasher(points.len(), Default::default());
    // Adding zero makes the two zeros one. Round numbers differ in their high bytes only.
    let key =
        |point: Point3| <[f64; 3]>::from(point).map(|axis| (axis + 0.0).to_bits().swap_bytes());
    let mut welded: Vec<u32> = (0..)
        .zip(points)
        .map(|(vertex, &point)| *first.entry(key(point)).or_insert(vertex))
        .collect();

    let edges = |&[a, b, c]: &[u32; 3]| {
        [[a, b], [b, c], [c, a]]
            .map(|ends| (ends, points[ends[0] as usize].distance(points[ends[1] as usize])))
    };
    let size =
        |edges: [([u32; 2], f64); 3]| edges.map(|edge| edge.1).into_iter().fold(0.0, f64::max);
    let sample = mesh.faces().iter().step_by(mesh.faces().len() / 1000 + 1);
    let mut sizes: Vec<f64> = sample.map(edges).map(size).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    let typical = sizes[sizes.len() / 2];

    for edges in mesh.faces().iter().map(edges) {
        let speck = SPECK * size(edges).min(typical);
        for (ends, _) in edges.into_iter().filter(|edge| edge.1 <= speck) {
            let [a, b] = ends.map(|vertex| root(&mut welded, vertex));
            welded[a.max(b) as usize] = a.min(b);
        }
    }
    (0..points.len() as u32).map(|vertex| root(&mut welded, vertex)).collect()
}

fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
    while parents[vertex as usize] != vertex {
        parents[vertex as usize] = parents[parents[vertex as usize] as usize];
        vertex = parents[vertex as usize];
    }
    vertex
}
