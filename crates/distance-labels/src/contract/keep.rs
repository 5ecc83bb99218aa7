//! Gathers the ways that pruning has left. This is when a build holds the most memory, so each list is
//! made at its exact size, and each source is freed as soon as it can be.

use graph::{Array, large};

use super::Contracted;
use super::arcs::Arcs;
use super::measure::{ROAD, Ways};
use crate::shortcuts::{Piece, Shortcuts, Side};
use crate::table::Word;

pub(super) fn keep<const N: usize>(order: &[u32], arcs: &Arcs, mut ways: Ways<N>) -> Contracted {
    let (halves, middles) = name_pieces(order, arcs, &mut ways);
    let Ways { ticks, halves: named } = ways;
    let pieces: [_; N] = std::array::from_fn(|way| kept(&ticks, way, |arc| named[arc][way][0]));
    drop(named);

    let mut sides = pieces.into_iter().enumerate().map(|(way, pieces)| Side {
        spans: spans(order, arcs, |arc| ticks[arc][way] < u64::FAR),
        hubs: kept(&ticks, way, |arc| arcs.hubs[arc]),
        ticks: kept(&ticks, way, |arc| ticks[arc][way]),
        pieces,
    });
    let outward = sides.next().unwrap_or_default();
    let shortcuts = Shortcuts { outward, inward: sides.next(), halves: Some(halves.into()) };
    Contracted { shortcuts, middles }
}

/// Returns each shortcut's halves, and the vertex that it bypasses. Each way that is left gets its own
/// piece and vertex in place of its halves, where the higher ways that are made of it find them.
fn name_pieces<const N: usize>(
    order: &[u32],
    arcs: &Arcs,
    ways: &mut Ways<N>,
) -> (Vec<[u32; 2]>, Vec<u32>) {
    let all = ways.ticks.as_flattened().iter().zip(ways.halves.as_flattened());
    let count = all.filter(|&(&ticks, halves)| (ticks < u64::FAR) & (halves[0] != ROAD)).count();
    let mut halves = large::with_capacity(count);
    let mut middles = Vec::with_capacity(count);
    for (rank, &vertex) in order.iter().enumerate().rev() {
        for arc in arcs.of(rank) {
            for way in (0..N).filter(|&way| ways.ticks[arc][way] < u64::FAR) {
                let piece = match ways.halves[arc][way] {
                    [ROAD, link] => Piece::road(link),
                    [down, up] => {
                        // With one way to an arc, going down is going up turned round.
                        let down = Piece(ways.halves[down as usize][N - 1][0]).reversed_if(N == 1);
                        let [up, middle] = ways.halves[up as usize][0];
                        halves.push([down.0, up]);
                        middles.push(middle);
                        Piece::shortcut(halves.len() - 1)
                    }
                };
                ways.halves[arc][way] = [piece.0, vertex];
            }
        }
    }
    (halves, middles)
}

/// A value for each arc whose `way` is left.
fn kept<T: Copy + Default, const N: usize>(
    ticks: &[[u64; N]],
    way: usize,
    value: impl Fn(usize) -> T,
) -> Array<T> {
    let count = ticks.iter().filter(|ticks| ticks[way] < u64::FAR).count();
    // Which are left is as good as random, so every value is written, and the next may replace it.
    let mut values = large::zeroed(count + 1);
    let mut next = 0;
    for (arc, ticks) in ticks.iter().enumerate() {
        values[next] = value(arc);
        next += usize::from(ticks[way] < u64::FAR);
    }
    values.pop();
    values.into()
}

/// Where each vertex's arcs are, among those that are left.
fn spans(order: &[u32], arcs: &Arcs, is_left: impl Fn(usize) -> bool) -> Array<[u32; 2]> {
    let mut spans = large::filled(order.len(), [0; 2]);
    let mut start = 0;
    for (rank, &vertex) in order.iter().enumerate().rev() {
        let end = start + arcs.of(rank).filter(|&arc| is_left(arc)).count() as u32;
        spans[vertex as usize] = [start, end];
        start = end;
    }
    spans.into()
}
