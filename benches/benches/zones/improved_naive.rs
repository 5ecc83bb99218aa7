//! The paper's improved naive construction: two zones are joined unless the line over their gap meets
//! another, and Dijkstra's algorithm then removes the superfluous edges.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graph::{Point2, Rect};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{RTree, RTreeNode, RTreeObject};
use safezone::Disc;

type Leaf = GeomWithData<Rectangle<[f64; 2]>, (usize, Disc)>;

fn is_blocked(nodes: &[RTreeNode<Leaf>], [from, to]: [Point2; 2], ends: [usize; 2]) -> bool {
    nodes.iter().any(|node| {
        let rect =
            Rect { min: node.envelope().lower().into(), max: node.envelope().upper().into() };
        rect.meets_segment(from, to)
            && match node {
                RTreeNode::Parent(parent) => is_blocked(parent.children(), [from, to], ends),
                RTreeNode::Leaf(leaf) => {
                    !ends.contains(&leaf.data.0) && leaf.data.1.stretch(from, to).is_some()
                }
            }
    })
}

/// The number of edges left. It counts gaps between discs, where the oracle counts those between
/// groups of discs that touch.
pub(crate) fn edge_count(discs: &[Disc]) -> usize {
    let leaf = |(at, &disc): (usize, &Disc)| {
        Leaf::new(
            Rectangle::from_corners(disc.bounds().min.into(), disc.bounds().max.into()),
            (at, disc),
        )
    };
    let (tree, mut edges) = (
        RTree::bulk_load(discs.iter().enumerate().map(leaf).collect()),
        vec![Vec::new(); discs.len()],
    );
    for (a, b) in (0..discs.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let gap = (discs[a].centre.distance(discs[b].centre) - discs[a].radius - discs[b].radius)
            .max(0.0);
        let line = [discs[a].nearest(discs[b].centre), discs[b].nearest(discs[a].centre)];
        if gap == 0.0 || !is_blocked(tree.root().children(), line, [a, b]) {
            edges[a].push((b, gap));
            edges[b].push((a, gap));
        }
    }
    // One search serves all of a zone's edges, and those that it removes do not slow the later ones.
    for start in 0..discs.len() {
        let (mut costs, mut open) =
            (vec![f64::INFINITY; discs.len()], BinaryHeap::from([Reverse((0, start))]));
        costs[start] = 0.0;
        while let Some(Reverse((bits, zone))) = open.pop() {
            if bits != costs[zone].to_bits() {
                continue;
            }
            for &(next, gap) in &edges[zone] {
                if costs[zone] + gap < costs[next] {
                    costs[next] = costs[zone] + gap;
                    open.push(Reverse((costs[next].to_bits(), next)));
                }
            }
        }
        edges[start].retain(|&(next, gap)| costs[next] >= gap);
    }
    edges.iter().flatten().filter(|edge| edge.1 > 0.0).count() / 2
}
