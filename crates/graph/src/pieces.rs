//! The connected components of a cloud or mesh.

use petgraph::unionfind::UnionFind;

use crate::coincident::first_in_space;
use crate::{PointCloud, TriangleMesh};

impl PointCloud {
    /// The number of points in each piece that no edge joins to another, largest first.
    pub fn piece_sizes(&self) -> Vec<usize> {
        let count = self.points().len();
        let mut pieces = UnionFind::new(count);
        for (from, to, _) in self.graph().arcs().filter(|(from, to, _)| from < to) {
            pieces.union(from.get(), to.get());
        }
        sizes(pieces, 0..count as u32)
    }
}

impl TriangleMesh {
    /// The number of faces in each piece that has no corner where another has one, largest first.
    pub fn piece_sizes(&self) -> Vec<usize> {
        let first = first_in_space(self.metric_vertices());
        let faces = self.faces().iter().map(|face| face.map(|corner| first[corner as usize]));
        let mut pieces = UnionFind::new(first.len());
        for [a, b, c] in faces.clone() {
            pieces.union(a, b);
            pieces.union(a, c);
        }
        sizes(pieces, faces.map(|face| face[0]))
    }
}

/// How many of `members` each piece has.
fn sizes(pieces: UnionFind<u32>, members: impl Iterator<Item = u32>) -> Vec<usize> {
    let piece_of = pieces.into_labeling();
    let mut sizes = vec![0; piece_of.len()];
    members.for_each(|member| sizes[piece_of[member as usize] as usize] += 1);
    sizes.retain(|&size| size > 0);
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    sizes
}
