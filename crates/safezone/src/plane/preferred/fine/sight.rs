//! In a crowd of pieces, those that one leg can reach from each, so that not every two sites are tried.
//!
//! A leg at full price keeps to the piece's [links](crate::plane::preferred::coarse::Linker). Any other
//! runs through a chain of pieces that overlap, and has one direction in which they all lie.

use std::collections::HashMap;
use std::f64::consts::TAU;

use geom::{Disc, Hyperbolas, Shape};

use crate::plane::preferred::coarse::{Core, Linker};
use crate::zones::Pricing;

/// A bit for each of 128 equal angles.
type Directions = u128;

/// Where pieces overlap so deeply that a chain takes more steps to follow, it is given up.
const MOST_STEPS: usize = 4000;

/// The pieces that a leg from `piece` can end on, unless they are too many to find.
pub(super) fn pieces_seen(pricing: Pricing, cores: &[Core], piece: u32) -> Option<Vec<u32>> {
    let mut seen = along_chains(pricing, piece)?;
    let hull = hull(pricing.layout.shape(piece));
    let shadows = &mut Hyperbolas::default();
    Linker { cores, own: piece, hull, shadows, links: &mut seen, room: usize::MAX }
        .run(&pricing.layout.tree);
    seen.sort_unstable();
    seen.dedup();
    Some(seen)
}

fn hull(shape: &Shape) -> Disc {
    let bounds = shape.bounds();
    match shape {
        Shape::Disc(disc) => *disc,
        Shape::Polygon(_) => Disc::new(bounds.centre(), bounds.min.distance(bounds.max) / 2.0),
    }
}

/// Those of all straight steps from one disc to another.
fn directions(from: Disc, to: Disc) -> Directions {
    let way = to.centre - from.centre;
    let sine = (from.radius + to.radius) / way.length();
    if sine >= 0.999 {
        return Directions::MAX;
    }
    let middle = way.y.atan2(way.x) + TAU;
    let half = sine.asin() + 1e-6;
    let [first, last] = [middle - half, middle + half].map(|angle| (angle / TAU * 128.0) as u32);
    (Directions::MAX >> (127 - (last - first))).rotate_left(first)
}

fn along_chains(pricing: Pricing, first: u32) -> Option<Vec<u32>> {
    let layout = pricing.layout;
    let viewer = hull(layout.shape(first));
    let mut reached = HashMap::from([(first, Directions::MAX)]);
    let mut open = vec![(first, Directions::MAX)];
    let mut steps = 0;
    while let Some((piece, ways)) = open.pop() {
        let shape = layout.shape(piece);
        let own = hull(shape);
        for next in layout.pieces_in(shape.bounds().grown(1e-8 * own.radius)) {
            steps += 1;
            (steps <= MOST_STEPS).then_some(())?;
            let other = hull(layout.shape(next));
            if own.centre.distance(other.centre) > 1.000_001 * (own.radius + other.radius) {
                continue;
            }
            let known = reached.get(&next).copied().unwrap_or(0);
            let fresh = ways & directions(viewer, other) & !known;
            if fresh != 0 {
                reached.insert(next, known | fresh);
                open.push((next, fresh));
            }
        }
    }
    Some(reached.into_keys().collect())
}
