//! Finds the discs and corners that are deep inside a crowd of zones.
//!
//! A least gap ends on the rim of its group. So a corner that is strictly inside another piece, or a
//! disc whose whole rim is, ends none. To keep one is only slower, so the search may give up.
//!
//! The pieces are tried in scattered samples of growing size. A small sample already buries most of a
//! crowd, and the few that are left can afford the large ones.

use std::f64::consts::{PI, TAU};

use geom::{Disc, Shape};
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::tier;
use crate::zones::{Layout, envelope, plant};

/// For each suspect that there was at first, a sample may be tried this many times.
const TRIES: usize = 32;
/// A disc covers only what is inside it by this share of the lengths involved, for rounding.
const MARGIN: f64 = 1e-12;

/// The arcs of a suspect's rim that are not yet covered, as ranges of angles from −π to π.
type Arcs = SmallVec<[[f64; 2]; 2]>;

struct Suspect {
    /// Its position among the items.
    at: usize,
    disc: Disc,
    piece: u32,
    arcs: Arcs,
}

/// Removes items that the pieces of `crowd` bury. `suspect` gives an item's disc, which for a corner
/// has no radius, and its own piece; or `None` to keep it untried.
pub(super) fn remove_buried<T>(
    layout: &Layout,
    crowd: &[u32],
    items: &mut Vec<T>,
    suspect: impl Fn(&T) -> Option<(Disc, u32)>,
) {
    let whole = |(at, item)| {
        let (disc, piece) = suspect(item)?;
        Some(Suspect { at, disc, piece, arcs: smallvec![[-PI, PI]] })
    };
    let mut suspects = Vec::from_iter(items.iter().enumerate().filter_map(whole));
    let mut is_buried = vec![false; items.len()];
    let budget = TRIES * suspects.len();
    let mut crowd = crowd.to_vec();
    crowd.sort_by_key(|&piece| tier(piece));
    for sample in crowd.chunk_by(|&a, &b| tier(a) == tier(b)) {
        let Some(tries) = budget.checked_div(suspects.len()) else { break };
        let tree = plant(sample.iter().map(|&piece| (piece, layout.shape(piece).bounds())));
        suspects.par_iter_mut().for_each(|Suspect { disc, piece, arcs, .. }| {
            let near = tree.locate_in_envelope_intersecting(envelope(disc.bounds()));
            for other in near.filter(|leaf| leaf.data != *piece).take(tries) {
                cover(arcs, *disc, layout.shape(other.data), layout.tolerance);
                if arcs.is_empty() {
                    break;
                }
            }
        });
        for buried in suspects.extract_if(.., |suspect| suspect.arcs.is_empty()) {
            is_buried[buried.at] = true;
        }
    }
    let mut is_buried = is_buried.into_iter();
    items.retain(|_| is_buried.next() == Some(false));
}

/// Takes from the `arcs` of a disc's rim some or all of what is strictly inside `shape`.
fn cover(arcs: &mut Arcs, Disc { centre, radius }: Disc, shape: &Shape, tolerance: f64) {
    let other = match shape {
        Shape::Disc(other) => other,
        Shape::Polygon(polygon) => {
            let depth = || polygon.nearest_on_rim(centre).distance(centre);
            if polygon.contains(centre) && depth() > radius + 2.0 * polygon.tolerance() + tolerance
            {
                arcs.clear();
            }
            return;
        }
    };
    let way = other.centre - centre;
    let apart = way.length();
    let reach = other.radius - tolerance - MARGIN * (apart + radius + other.radius);
    if apart + radius < reach {
        return arcs.clear();
    }
    if (apart - radius).abs() >= reach {
        return;
    }
    // The law of cosines, in a form that keeps its digits for a short arc.
    let room = (reach - (apart - radius)) * (reach + (apart - radius));
    let half = 2.0 * (room / (4.0 * apart * radius)).min(1.0).sqrt().asin();
    let middle = way.y.atan2(way.x);
    for turn in [-TAU, 0.0, TAU] {
        let start = middle + turn - half;
        let end = middle + turn + half;
        let rest = arcs.iter().flat_map(|&[from, to]| [[from, to.min(start)], [from.max(end), to]]);
        *arcs = rest.filter(|[from, to]| from < to).collect();
    }
}
