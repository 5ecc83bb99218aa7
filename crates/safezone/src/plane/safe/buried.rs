//! Leaves out the viewpoints that are deep inside a crowd of zones.
//!
//! A least gap ends on the rim of its group. So a corner that is strictly inside another piece, or a
//! disc whose whole rim is, ends none. To keep one is only slower, so the search may give up.
//!
//! The pieces are tried in scattered samples of growing size. A small sample already buries most of a
//! crowd, and the few viewpoints that are left can afford the large ones.

use std::f64::consts::{PI, TAU};

use geom::{Disc, Shape};
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::groups::Groups;
use super::hyper_edges::Viewpoint;
use super::tier;
use crate::zones::{Layout, envelope, plant};

/// For each viewpoint that there was at first, a sample may be tried this many times.
const TRIES: usize = 32;
/// A disc covers only what is inside it by this share of the lengths involved, for rounding.
const MARGIN: f64 = 1e-12;

/// The arcs of a viewpoint's rim that are not yet covered, as ranges of angles from −π to π.
type Arcs = SmallVec<[[f64; 2]; 2]>;

/// The viewpoints that may be on the rim of their group, in the same order.
pub(super) fn without_buried(
    layout: &Layout,
    groups: &Groups,
    views: Vec<Viewpoint>,
) -> Vec<Viewpoint> {
    let is_crowded = |view: &Viewpoint| view.piece.is_some_and(|piece| groups.is_crowded(piece));
    let suspects = (0..views.len()).filter(|&at| is_crowded(&views[at]));
    let mut suspects: Vec<(usize, Arcs)> = suspects.map(|at| (at, smallvec![[-PI, PI]])).collect();
    let budget = TRIES * suspects.len();

    let pieces = (0..layout.pieces.len() as u32).filter(|&piece| groups.is_crowded(piece));
    let mut pieces = Vec::from_iter(pieces);
    pieces.sort_by_key(|&piece| tier(piece));
    for sample in pieces.chunk_by(|&a, &b| tier(a) == tier(b)) {
        let tree = plant(sample.iter().map(|&piece| (piece, layout.shape(piece).bounds())));
        let tries = budget / suspects.len().max(1);
        suspects.par_iter_mut().for_each(|(at, arcs)| {
            let view = &views[*at];
            let near = tree.locate_in_envelope_intersecting(envelope(view.disc.bounds()));
            for other in near.filter(|leaf| view.piece != Some(leaf.data)).take(tries) {
                cover(arcs, view.disc, layout.shape(other.data), layout.tolerance);
                if arcs.is_empty() {
                    break;
                }
            }
        });
        suspects.retain(|(_, arcs)| !arcs.is_empty());
    }

    let is_left = |at: usize| suspects.binary_search_by_key(&at, |suspect| suspect.0).is_ok();
    let kept = views.into_iter().enumerate().filter(|(at, view)| !is_crowded(view) || is_left(*at));
    kept.map(|(_, view)| view).collect()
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
