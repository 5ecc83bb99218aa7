//! One end's access paths, and which to try first.

use graph::PoiId;
use smallvec::SmallVec;

/// An access path between one end of a query and a transit node.
#[derive(Clone, Copy, Debug)]
pub struct AccessLeg {
    /// Where it meets the table.
    pub transit_node: PoiId,
    /// Its length, which may be rounded up.
    pub length: f64,
    /// A guess at the distance between the transit node and the query's other end.
    pub(super) rest: f64,
    /// The layer, and the number of the node at the query's end. `None` if no path is stored,
    /// as when that end is the transit node itself.
    pub(super) start: Option<(u32, u32)>,
}

impl AccessLeg {
    /// A leg whose path the caller keeps.
    pub fn new(transit_node: PoiId, length: f64) -> Self {
        Self { transit_node, length, rest: 0.0, start: None }
    }
}

pub(super) type Legs = SmallVec<[AccessLeg; 64]>;

/// The most direct leg toward the other end after the first `tried`, which it is moved to join. If
/// none is left, the best of all.
#[inline]
pub(super) fn next_toward(legs: &mut [AccessLeg], tried: usize) -> Option<AccessLeg> {
    if tried >= legs.len() {
        return legs.first().copied();
    }
    let best = tried + position_of_least(&legs[tried..], |leg| leg.length + leg.rest);
    legs.swap(tried, best);
    Some(legs[tried])
}

/// The leg whose transit node lies most directly behind its end.
#[inline]
pub(super) fn most_away(legs: &[AccessLeg]) -> Option<AccessLeg> {
    legs.get(position_of_least(legs, |leg| leg.length - leg.rest)).copied()
}

/// The first leg with the least key, or 0. The keys are in no order, so a branch would mispredict.
#[inline]
pub(super) fn position_of_least(legs: &[AccessLeg], key: impl Fn(&AccessLeg) -> f64) -> usize {
    let mut best = 0;
    let mut least = f64::INFINITY;
    for (position, key) in legs.iter().map(key).enumerate() {
        let is_better = key < least;
        best = std::hint::select_unpredictable(is_better, position, best);
        least = std::hint::select_unpredictable(is_better, key, least);
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    fn legs(lengths_and_rests: &[(f64, f64)]) -> Vec<AccessLeg> {
        let leg = |(id, &(length, rest))| AccessLeg {
            transit_node: PoiId::new(id),
            length,
            rest,
            start: None,
        };
        (0..).zip(lengths_and_rests).map(leg).collect()
    }

    #[test]
    fn legs_are_tried_from_the_most_direct_and_then_the_best_repeats() {
        let mut legs = legs(&[(5.0, 105.0), (9.0, 92.0), (2.0, 101.0)]);
        assert_eq!(most_away(&legs).unwrap().transit_node.get(), 0);
        let order =
            [0, 1, 2, 3].map(|tried| next_toward(&mut legs, tried).unwrap().transit_node.get());
        assert_eq!(order, [1, 2, 0, 1]);
        assert!(next_toward(&mut [], 0).is_none() && most_away(&[]).is_none());
    }
}
