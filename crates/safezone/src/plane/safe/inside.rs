//! A line between two points of a group that never leaves it.

use std::collections::HashMap;

use geom::{Point2, Shape};
use ssad::Queue;

use super::groups::Groups;
use super::triangles::Triangles;
use super::{Foothold, Safe};
use crate::zones::Layout;

/// A search tries every neighbour of each piece until it has tried this many.
const FREE_TRIES: usize = 50_000;
/// After that it tries this many, and those in the spanning tree, by which it is sure to arrive.
const LEAST_TRIES: usize = 16;

impl Safe {
    /// Reports each point after `from`, with the piece that the line to it is in.
    pub(in crate::plane) fn walk(
        &self,
        layout: &Layout,
        [from, to]: [Foothold; 2],
        mut report: impl FnMut(Foothold),
    ) {
        let mut at = from.0;
        for (point, piece) in handovers(layout, &self.groups, from, to) {
            if let Shape::Polygon(polygon) = layout.shape(piece) {
                let triangles = self.triangles[piece as usize]
                    .get_or_init(|| Box::new(Triangles::new(polygon)));
                triangles
                    .bends(polygon, at, point)
                    .into_iter()
                    .for_each(|bend| report((bend, piece)));
            }
            report((point, piece));
            at = point;
        }
    }
}

/// A short chain of touching pieces, each with the point where the line leaves it. Every chain is free,
/// so this is a greedy search that enters each piece once.
fn handovers(layout: &Layout, groups: &Groups, from: Foothold, to: Foothold) -> Vec<Foothold> {
    // For each piece that is reached: where it is entered, and from which.
    let mut entries = HashMap::from([(from.1, from)]);
    let mut queue = Queue::default();
    queue.push(0.0, (from.1, 0.0));
    let mut last = from.1;
    let mut free_tries = FREE_TRIES;
    while let Some((_, (piece, length))) = queue.pop() {
        last = piece;
        if piece == to.1 || layout.shape(piece).contains(to.0) {
            break;
        }
        let here = entries[&piece].0;
        let near = layout.pieces_in(layout.shape(piece).bounds()).take(free_tries.max(LEAST_TRIES));
        for other in near.chain(groups.forest.row(piece).iter().copied()) {
            free_tries = free_tries.saturating_sub(1);
            if groups.of(other) == groups.of(piece)
                && !entries.contains_key(&other)
                && let Some([contact, _]) = layout.contact(piece.min(other), piece.max(other))
            {
                let entry: Point2 = if layout.shape(other).contains(here) { here } else { contact };
                let length = length + here.distance(entry);
                entries.insert(other, (entry, piece));
                queue.push(length + entry.distance(to.0), (other, length));
            }
        }
    }
    let back = |&(_, piece): &Foothold| (piece != from.1).then(|| entries[&piece]);
    let mut chain: Vec<Foothold> = std::iter::successors(Some((to.0, last)), back).collect();
    chain.reverse();
    chain
}
