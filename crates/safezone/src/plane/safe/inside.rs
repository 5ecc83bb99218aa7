//! A line between two points of a group that never leaves it.

use std::collections::HashMap;

use geom::{Point2, Shape};
use ssad::Queue;

use super::triangles::Triangles;
use super::{Foothold, Safe};
use crate::zones::Layout;

impl Safe {
    /// Reports each point after `from`, with the piece that the line to it is in.
    pub(in crate::plane) fn walk(
        &self,
        layout: &Layout,
        [from, to]: [Foothold; 2],
        mut report: impl FnMut(Foothold),
    ) {
        let mut at = from.0;
        for (point, piece) in handovers(layout, from, to) {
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
fn handovers(layout: &Layout, from: Foothold, to: Foothold) -> Vec<Foothold> {
    // For each piece that is reached: where it is entered, and from which.
    let mut entries = HashMap::from([(from.1, from)]);
    let mut queue = Queue::default();
    queue.push(0.0, (from.1, 0.0));
    let mut last = from.1;
    while let Some((_, (piece, length))) = queue.pop() {
        last = piece;
        if piece == to.1 || layout.shape(piece).contains(to.0) {
            break;
        }
        let here = entries[&piece].0;
        for other in layout.pieces_in(layout.shape(piece).bounds()) {
            if !entries.contains_key(&other)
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
