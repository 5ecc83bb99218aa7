//! Lower bounds on costs in the zone graph, for A* with landmarks (ALT).
//!
//! For a landmark `l`, the triangle inequality gives `d(a,b) ≥ d(l,b) − d(l,a)` and
//! `d(a,b) ≥ d(a,l) − d(b,l)`. The bound is the greatest of these over a few far gates.

use ssad::Dijkstra;

use super::gates::Arc;
use crate::work::Rows;

const COUNT: usize = 8;
/// Stands for no way at all. It is above every path's ticks, and sums of it do not overflow.
const FAR: i64 = 1 << 61;

/// For each landmark, the ticks from it, and minus the ticks to it. None rises along an arc by more
/// than the arc's ticks.
pub(super) type Potentials = [i64; 2 * COUNT];

#[derive(Debug)]
pub(super) struct Landmarks(Vec<Potentials>);

impl Landmarks {
    /// Each landmark is the gate that is furthest from those before it.
    pub(super) fn new(gates: usize, hops: impl Iterator<Item = (u32, Arc)> + Clone) -> Self {
        let turned = hops.clone().map(|(from, arc)| (arc.to, Arc { to: from, ..arc }));
        let onward = Rows::group(gates, hops);
        let back = Rows::group(gates, turned);
        let measure =
            |gate| rayon::join(|| ticks(&onward, gates, gate), || ticks(&back, gates, gate));
        // The busiest gate is unlikely to be on an island.
        let Some(first) = (0..gates as u32).max_by_key(|&gate| onward.row(gate).len()) else {
            return Self(Vec::new());
        };
        let (from, to) = measure(first);
        let round_trips = from.iter().zip(&to).map(|(from, to)| from + to);
        let mut apart: Vec<_> = round_trips.map(|sum| if sum < FAR { sum } else { 0 }).collect();
        let mut potentials = vec![Potentials::default(); gates];
        for landmark in 0..COUNT {
            let furthest = (0..gates as u32).max_by_key(|&gate| apart[gate as usize]);
            let (from, to) = measure(furthest.unwrap_or(first));
            for gate in 0..gates {
                potentials[gate][landmark] = from[gate];
                potentials[gate][COUNT + landmark] = -to[gate];
                apart[gate] = apart[gate].min(from[gate] + to[gate]);
            }
        }
        Self(potentials)
    }

    /// The potentials of a goal that is so many ticks beyond each of some gates.
    pub(super) fn goal(&self, exits: impl Iterator<Item = (u32, u64)>) -> Potentials {
        exits.fold([FAR; 2 * COUNT], |goal, (gate, ticks)| {
            std::array::from_fn(|at| goal[at].min(self.0[gate as usize][at] + ticks as i64))
        })
    }

    /// The potentials of an origin that is so many ticks before each of some gates.
    pub(super) fn origin(&self, entries: impl Iterator<Item = (u32, u64)>) -> Potentials {
        entries.fold([-FAR; 2 * COUNT], |origin, (gate, ticks)| {
            std::array::from_fn(|at| origin[at].max(self.0[gate as usize][at] - ticks as i64))
        })
    }

    /// No way from the origin to `gate` has fewer ticks.
    #[inline]
    pub(super) fn lower_bound_from(&self, origin: &Potentials, gate: u32) -> u64 {
        greatest_rise(origin, &self.0[gate as usize])
    }

    /// No way from `gate` to the goal has fewer ticks.
    #[inline]
    pub(super) fn lower_bound(&self, gate: u32, goal: &Potentials) -> u64 {
        greatest_rise(&self.0[gate as usize], goal)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}

#[inline]
fn greatest_rise(from: &Potentials, to: &Potentials) -> u64 {
    from.iter().zip(to).map(|(from, to)| to - from).fold(0, i64::max) as u64
}

/// The ticks from one gate to each, or `FAR`.
fn ticks(arcs: &Rows<Arc>, gates: usize, start: u32) -> Vec<i64> {
    let mut search = Dijkstra::<u64>::new(gates);
    search.start(start);
    while let Some((gate, ticks)) = search.settle() {
        for arc in arcs.row(gate) {
            search.relax(arc.to, ticks.saturating_add(arc.ticks), None);
        }
    }
    search.tree().costs().iter().map(|&ticks| ticks.min(FAR as u64) as i64).collect()
}
