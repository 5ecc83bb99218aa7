//! Lower bounds on costs in the zone graph, from each gate's costs to and from a few far gates.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::gates::Arc;
use crate::work::Rows;

const COUNT: usize = 8;
/// Stands for no way at all. It is above every path's ticks, and sums of it do not overflow.
const FAR: i64 = 1 << 61;

/// For each landmark, the ticks from it, and minus the ticks to it. None rises along an arc by more
/// than the arc's ticks.
pub(super) type Heights = [i64; 2 * COUNT];

#[derive(Debug)]
pub(super) struct Landmarks(Vec<Heights>);

impl Landmarks {
    /// Each landmark is the gate that is furthest from those before it.
    pub(super) fn new(gates: usize, hops: impl Iterator<Item = (u32, Arc)> + Clone) -> Self {
        let turned = hops.clone().map(|(from, arc)| (arc.to, Arc { to: from, ..arc }));
        let (onward, back) = (Rows::group(gates, hops), Rows::group(gates, turned));
        let measure =
            |gate| rayon::join(|| ticks(&onward, gates, gate), || ticks(&back, gates, gate));
        // The busiest gate is unlikely to be on an island.
        let Some(first) = (0..gates as u32).max_by_key(|&gate| onward.row(gate).len()) else {
            return Self(Vec::new());
        };
        let (from, to) = measure(first);
        let round_trips = from.iter().zip(&to).map(|(from, to)| from + to);
        let mut apart: Vec<_> = round_trips.map(|sum| if sum < FAR { sum } else { 0 }).collect();
        let mut heights = vec![Heights::default(); gates];
        for landmark in 0..COUNT {
            let furthest = (0..gates as u32).max_by_key(|&gate| apart[gate as usize]);
            let (from, to) = measure(furthest.unwrap_or(first));
            for gate in 0..gates {
                (heights[gate][landmark], heights[gate][COUNT + landmark]) =
                    (from[gate], -to[gate]);
                apart[gate] = apart[gate].min(from[gate] + to[gate]);
            }
        }
        Self(heights)
    }

    /// The heights of a goal that is so many ticks beyond each of some gates.
    pub(super) fn goal(&self, exits: impl Iterator<Item = (u32, u64)>) -> Heights {
        exits.fold([FAR; 2 * COUNT], |goal, (gate, ticks)| {
            std::array::from_fn(|at| goal[at].min(self.0[gate as usize][at] + ticks as i64))
        })
    }

    /// No way from `gate` to the goal has fewer ticks.
    #[inline]
    pub(super) fn floor(&self, gate: u32, goal: &Heights) -> u64 {
        let rises = goal.iter().zip(&self.0[gate as usize]).map(|(goal, own)| goal - own);
        rises.fold(0, i64::max) as u64
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}

fn ticks(arcs: &Rows<Arc>, gates: usize, start: u32) -> Vec<i64> {
    let (mut ticks, mut queue) = (vec![FAR; gates], BinaryHeap::from([Reverse((0, start))]));
    ticks[start as usize] = 0;
    while let Some(Reverse((own, gate))) = queue.pop() {
        if own == ticks[gate as usize] {
            for arc in arcs.row(gate) {
                let offer = own + arc.ticks.min(FAR as u64) as i64;
                if offer < ticks[arc.to as usize] {
                    ticks[arc.to as usize] = offer;
                    queue.push(Reverse((offer, arc.to)));
                }
            }
        }
    }
    ticks
}
