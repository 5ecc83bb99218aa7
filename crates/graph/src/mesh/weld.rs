//! The point graph of a mesh whose faces may each have their own copy of a vertex.

use super::{eight_neighbours, sides};
use crate::coincident::first_in_space;
use crate::embedded::Embedding;

/// The pairs of vertices that the point graph joins. The first vertex at a position has the edges
/// of all that are there, and the others hang from it by edges of no length.
pub(super) fn point_pairs(embedding: &Embedding, faces: &[[u32; 3]]) -> Vec<(u32, u32)> {
    let first = first_in_space(embedding.metric());
    let vertices = 0..first.len() as u32;
    let is_first = |&vertex: &u32| first[vertex as usize] == vertex;
    if vertices.clone().all(|vertex| is_first(&vertex)) {
        return neighbours(embedding, faces);
    }

    // Only without its copies can a mesh be seen to lie on a grid.
    let (distinct, copies): (Vec<u32>, Vec<u32>) = vertices.partition(is_first);
    let mut rank = vec![0; first.len()];
    (0..).zip(&distinct).for_each(|(number, &vertex)| rank[vertex as usize] = number);
    let renumbered = |face: &[u32; 3]| face.map(|corner| rank[first[corner as usize] as usize]);
    let welded_faces: Vec<_> = faces.iter().map(renumbered).collect();
    let welded = neighbours(&embedding.subset(&distinct), &welded_faces);

    let edges = welded.into_iter().map(|(a, b)| (distinct[a as usize], distinct[b as usize]));
    edges.chain(copies.into_iter().map(|copy| (first[copy as usize], copy))).collect()
}

fn neighbours(embedding: &Embedding, faces: &[[u32; 3]]) -> Vec<(u32, u32)> {
    eight_neighbours(embedding, faces)
        .unwrap_or_else(|| faces.iter().flat_map(|&face| sides(face)).collect())
}
