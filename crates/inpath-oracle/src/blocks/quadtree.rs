//! The quadtree on the nodes. Every node has a cell of its own: where positions coincide, are too
//! close, or are missing, a block is quartered by the order of the labels' separators instead.

use std::ops::Range;

use distance_labels::DistanceLabels;
use distance_labels::table::Word;
use graph::{NodeId, Point2, Rect};
use rayon::prelude::*;

/// The levels below the root. A pair's code has four bits for each.
pub(super) const DEPTH: u32 = 15;

#[derive(Debug)]
pub(super) struct Quadtree {
    /// The root first, and then each block's children together.
    pub blocks: Vec<Block>,
    /// The nodes, so that each block's are together.
    pub nodes: Vec<NodeId>,
    /// Each node's column and row.
    pub cells: Vec<[u32; 2]>,
}

#[derive(Clone, Debug)]
pub(super) struct Block {
    pub nodes: Range<usize>,
    /// A block of one node has none, and stands for itself at every level below.
    pub children: Range<usize>,
    /// The column and row of its first cell, as the start and as the end of a pair's code.
    pub codes: [u64; 2],
    pub representative: NodeId,
    /// The paper's radii: the farthest node from the representative, and the farthest to it.
    pub forward: u64,
    pub backward: u64,
}

pub(super) fn codes([column, row]: [u32; 2]) -> [u64; 2] {
    [geom::morton([column, row, 0, 0]), geom::morton([0, 0, column, row])]
}

impl Quadtree {
    pub(super) fn new(labels: &DistanceLabels) -> Self {
        let count = labels.roads().node_count();
        let mut nodes: Vec<NodeId> = (0..count as u32).map(NodeId::new).collect();
        nodes.sort_by_cached_key(|&node| labels.address(node));
        let mut tree = Self { blocks: Vec::new(), nodes, cells: vec![[0; 2]; count] };
        let position = |node: NodeId| {
            labels.roads().positions().map_or(Point2::default(), |all| all[node.index()])
        };

        let mut waiting = std::collections::VecDeque::from([(0..count, [0, 0], 0)]);
        while let Some((range, cell, level)) = waiting.pop_front().filter(|_| count > 0) {
            let nodes = &mut tree.nodes[range.clone()];
            // Blocks are numbered in the order in which they wait.
            let first_child = tree.blocks.len() + 1 + waiting.len();
            let bounds = Rect::around(nodes.iter().copied().map(position));
            let centre = bounds.map(Rect::centre).unwrap_or_default();
            let off_centre = |node: &&NodeId| position(**node).distance(centre).to_bits();
            let from_middle = nodes.iter().cycle().skip(nodes.len() / 2).take(nodes.len());
            let representative = from_middle.min_by_key(off_centre).copied().unwrap_or(nodes[0]);
            if nodes.len() == 1 {
                tree.cells[representative.index()] = cell;
            } else {
                let side: u32 = 1 << (DEPTH - 1 - level);
                let sizes = quarter(nodes, centre, position, (side as usize).pow(2));
                let mut start = range.start;
                for (quarter, size) in (0..).zip(sizes) {
                    let cell = [cell[0] + side * (quarter / 2), cell[1] + side * (quarter % 2)];
                    waiting.extend((size > 0).then(|| (start..start + size, cell, level + 1)));
                    start += size;
                }
            }
            let children = first_child..tree.blocks.len() + 1 + waiting.len();
            tree.blocks.push(Block {
                nodes: range,
                children,
                codes: codes(cell),
                representative,
                forward: 0,
                backward: 0,
            });
        }

        let ticks = |from, to| labels.ticks(from, to).unwrap_or(u64::FAR);
        tree.blocks.par_iter_mut().for_each(|block| {
            for &node in &tree.nodes[block.nodes.clone()] {
                block.forward = block.forward.max(ticks(block.representative, node));
                block.backward = block.backward.max(ticks(node, block.representative));
            }
        });
        tree
    }
}

/// Sorts `nodes` into four quarters of at most `room` each, none of them the whole, and returns
/// their sizes.
fn quarter(
    nodes: &mut [NodeId],
    centre: Point2,
    position: impl Fn(NodeId) -> Point2,
    room: usize,
) -> [usize; 4] {
    let quarter = |&node: &NodeId| {
        2 * usize::from(position(node).x > centre.x) + usize::from(position(node).y > centre.y)
    };
    nodes.sort_by_key(quarter);
    let sizes =
        [0, 1, 2, 3].map(|wanted| nodes.iter().filter(|node| quarter(node) == wanted).count());
    match sizes.iter().all(|&size| size <= room && size < nodes.len()) {
        true => sizes,
        false => [0, 1, 2, 3].map(|quarter| (nodes.len() + 3 - quarter) / 4),
    }
}
