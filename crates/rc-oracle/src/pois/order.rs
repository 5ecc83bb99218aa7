//! The order in which POIs become sources: each as far as can be from those before it, so that
//! early sources serve far pairs and late ones need only short searches.
//!
//! The paper sorts them by a coordinate. Any order keeps the guarantee.

use graph::{Place, Space};

use super::hub::Hub;

/// The number of sources that search as far as every POI.
pub(super) const LANDMARKS: usize = 8;

/// A first order for `pois`, of which only the landmarks are in place.
pub(super) fn with_landmarks(space: &Space, pois: &[Place]) -> Vec<u32> {
    let mut order: Vec<u32> = (0..pois.len() as u32).collect();
    let flat = |a: u32, b: u32| space.lower_bound(pois[a as usize], pois[b as usize]);
    // The POI farthest from any given one is on the rim, where landmarks give the best bounds.
    if let Some(rim) = (0..pois.len() as u32).max_by(|&a, &b| flat(0, a).total_cmp(&flat(0, b))) {
        order.swap(0, rim as usize);
    }
    spread(&mut order, 1..LANDMARKS, |a, b, _| flat(a, b));
    order
}

/// Puts the rest in place, judging distances by the landmarks' searches too. Those see walls, and
/// are all there is on a graph without coordinates.
pub(super) fn finish(order: &mut [u32], space: &Space, pois: &[Place], landmarks: &[Hub]) {
    // Far above any distance, but finite, so that two unreached POIs differ by 0.
    let mut views = vec![[1e30_f32; LANDMARKS]; pois.len()];
    for (rank, landmark) in landmarks.iter().enumerate() {
        landmark.entries().for_each(|(poi, distance)| views[poi][rank] = distance as f32);
    }
    // A landmark has no entry for those before it, which have one for it.
    for (rank, &poi) in order.iter().enumerate().take(landmarks.len()) {
        for (later, &other) in order.iter().enumerate().take(landmarks.len()).skip(rank + 1) {
            views[poi as usize][later] = views[other as usize][rank];
        }
    }
    spread(order, landmarks.len()..pois.len(), |a, b, enough| {
        let a = a as usize;
        let b = b as usize;
        let gaps: [f32; LANDMARKS] = std::array::from_fn(|at| (views[a][at] - views[b][at]).abs());
        let gap = f64::from(f32::from_bits(gaps.map(f32::to_bits).into_iter().fold(0, u32::max)));
        if gap >= enough { gap } else { gap.max(space.lower_bound(pois[a], pois[b])) }
    });
}

/// Fills `ranks` by farthest-point sampling. `apart` may stop at any value above its last argument.
fn spread(order: &mut [u32], ranks: std::ops::Range<usize>, apart: impl Fn(u32, u32, f64) -> f64) {
    let mut gaps = vec![f64::INFINITY; order.len()];
    for rank in 1..ranks.end.min(order.len()) {
        let chosen = order[rank - 1];
        let mut farthest = rank;
        let mut widest = -1.0;
        for (at, (gap, &poi)) in gaps.iter_mut().zip(&*order).enumerate().skip(rank) {
            *gap = gap.min(apart(chosen, poi, *gap));
            if *gap > widest {
                farthest = at;
                widest = *gap;
            }
        }
        if ranks.contains(&rank) {
            order.swap(rank, farthest);
            gaps.swap(rank, farthest);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_source_is_the_farthest_from_those_before() {
        let mut order: Vec<u32> = (0..9).collect();
        spread(&mut order, 1..9, |a, b, _| f64::from(a.abs_diff(b)));
        assert_eq!(order[..3], [0, 8, 4]);
        assert!(order[3..5].contains(&2) && order[3..5].contains(&6));
    }
}
