//! The order in which POIs become sources: each as far as can be from those before it, so that
//! early sources serve far pairs and late ones need only short searches.
//!
//! The paper sorts them by a coordinate. Any order keeps the guarantee.

use graph::{Place, Space};

use super::hub::Hub;
use super::tiles::{LANES, LaneSet, Tiles, lanes_where};

/// The number of sources that search as far as every POI.
pub(super) const LANDMARKS: usize = 8;

/// A POI's distance from each landmark.
type Bearings = [f32; LANDMARKS];

pub(super) struct Order {
    pois: Vec<u32>,
    /// For each tile, the rank of each lane. One without a POI has 0, which is after no other.
    ranks: Vec<[u32; LANES]>,
}

impl Order {
    fn new(pois: Vec<u32>, tiles: &Tiles) -> Self {
        let mut ranks = vec![[0; LANES]; tiles.iter().len()];
        for (rank, &poi) in (0..).zip(&pois) {
            let (tile, lane) = tiles.locate(poi as usize);
            ranks[tile][lane] = rank;
        }
        Self { pois, ranks }
    }

    /// A first order for `pois`, of which only the landmarks are in place.
    pub(super) fn with_landmarks(space: &Space, pois: &[Place], tiles: &Tiles) -> Self {
        let flat = |a: usize, b: usize| space.lower_bound(pois[a], pois[b]);
        // The POI farthest from any given one is on the rim, where landmarks give the best bounds.
        let rim = (0..pois.len()).max_by(|&a, &b| flat(0, a).total_cmp(&flat(0, b)));
        let first = Vec::from_iter(rim.map(|poi| poi as u32));
        Self::new(spread(tiles, first, LANDMARKS, |a, b, _| flat(a, b), |_, _| 0.0), tiles)
    }

    /// Puts the rest in place, judging distances by the landmarks' searches too. Those see walls, and
    /// are all there is on a graph without coordinates.
    pub(super) fn finished(
        &self,
        space: &Space,
        pois: &[Place],
        tiles: &Tiles,
        landmarks: &[Hub],
    ) -> Self {
        let bearings = bearings(pois.len(), landmarks);
        let apart = |a: usize, b: usize, enough: f64| {
            let gap = greatest(|at| bearings[a][at] - bearings[b][at]);
            if gap >= enough { gap } else { gap.max(space.lower_bound(pois[a], pois[b])) }
        };
        let range = |tile: &[u32]| {
            let bearings = &bearings;
            let along = |at: usize| tile.iter().map(move |&poi| bearings[poi as usize][at]);
            let least: Bearings = std::array::from_fn(|at| along(at).fold(f32::MAX, f32::min));
            let most: Bearings = std::array::from_fn(|at| along(at).fold(0.0, f32::max));
            [least, most]
        };
        let ranges: Vec<_> = tiles.iter().map(range).collect();
        let tile_apart = |poi: usize, tile: usize| {
            let [least, most] = &ranges[tile];
            greatest(|at| bearings[poi][at].clamp(least[at], most[at]) - bearings[poi][at])
        };
        let first = self.pois[..landmarks.len()].to_vec();
        Self::new(spread(tiles, first, pois.len(), apart, tile_apart), tiles)
    }

    /// The POI whose turn this is.
    pub(super) fn at(&self, rank: usize) -> usize {
        self.pois[rank] as usize
    }

    /// The lanes of a tile whose turns come later.
    #[inline(always)]
    pub(super) fn after(&self, rank: usize, tile: usize) -> LaneSet {
        let ranks = &self.ranks[tile];
        lanes_where(|lane| ranks[lane] > rank as u32)
    }
}

fn bearings(poi_count: usize, landmarks: &[Hub]) -> Vec<Bearings> {
    // Far above any distance, but finite, so that two unreached POIs differ by 0.
    const UNREACHED: f32 = 1e30;
    let mut bearings = vec![[UNREACHED; LANDMARKS]; poi_count];
    for (rank, landmark) in landmarks.iter().enumerate() {
        for (poi, distance) in landmark.entries() {
            bearings[poi][rank] = UNREACHED.min(distance as f32);
        }
    }
    // A landmark has no entry for those before it, which have one for it.
    for (rank, landmark) in landmarks.iter().enumerate() {
        for (later, other) in landmarks.iter().enumerate().skip(rank + 1) {
            bearings[landmark.source.index()][later] = bearings[other.source.index()][rank];
        }
    }
    bearings
}

/// The greatest size of a difference, over the landmarks.
#[inline]
fn greatest(difference: impl Fn(usize) -> f32) -> f64 {
    // Sizes order as their bits do, which compare in one vector.
    let sizes = (0..LANDMARKS).map(|at| difference(at).abs().to_bits());
    f64::from(f32::from_bits(sizes.fold(0, u32::max)))
}

/// Goes on from `order` by farthest-point sampling until it has `count` POIs, and then adds the rest.
///
/// `apart` may stop at any value above its last argument. `tile_apart` is no more than that between a
/// POI and any of a tile's, so that a choice need look only at the tiles near it.
fn spread(
    tiles: &Tiles,
    mut order: Vec<u32>,
    count: usize,
    apart: impl Fn(usize, usize, f64) -> f64,
    tile_apart: impl Fn(usize, usize) -> f64,
) -> Vec<u32> {
    const TAKEN: f64 = -1.0;
    // Each POI's distance from the nearest in the order, and each tile's farthest POI.
    let mut gaps: Vec<Vec<f64>> = tiles.iter().map(|tile| vec![f64::MAX; tile.len()]).collect();
    let mut farthest = vec![(f64::MAX, 0); gaps.len()];
    let mut rank = 0;
    while let Some(&chosen) = order.get(rank) {
        let chosen = chosen as usize;
        let (own_tile, own_lane) = tiles.locate(chosen);
        gaps[own_tile][own_lane] = TAKEN;
        let mut next = (TAKEN, 0);
        for (at, tile) in tiles.iter().enumerate() {
            if at == own_tile || tile_apart(chosen, at) < farthest[at].0 {
                farthest[at].0 = TAKEN;
                for (gap, &poi) in gaps[at].iter_mut().zip(tile) {
                    *gap = gap.min(apart(chosen, poi as usize, *gap));
                    farthest[at] = if *gap > farthest[at].0 { (*gap, poi) } else { farthest[at] };
                }
            }
            next = if farthest[at].0 > next.0 { farthest[at] } else { next };
        }
        rank += 1;
        if rank == order.len() && rank < count && next.0 > TAKEN {
            order.push(next.1);
        }
    }
    let all = tiles.iter().flatten().zip(gaps.iter().flatten());
    order.extend(all.filter(|&(_, &gap)| gap > TAKEN).map(|(&poi, _)| poi));
    order
}

#[cfg(test)]
mod tests {
    use graph::HeightGrid;

    use super::*;

    #[test]
    fn each_source_is_the_farthest_from_those_before() {
        let line = Space::from(HeightGrid::new(200, 1, 1.0, [0.0; 200]).unwrap());
        let pois: Vec<Place> = line.nodes().map(Place::from).collect();
        let tiles = Tiles::new(&line, &pois);
        let apart = |a: usize, b: usize| a.abs_diff(b);
        let tile_apart = |poi: usize, tile: usize| {
            let others = tiles.iter().nth(tile).unwrap().iter();
            others.map(|&other| apart(poi, other as usize)).min().unwrap() as f64
        };
        let order = spread(&tiles, vec![7], 150, |a, b, _| apart(a, b) as f64, tile_apart);

        for rank in 1..150 {
            let gap = |&poi: &u32| order[..rank].iter().map(|&other| poi.abs_diff(other)).min();
            assert_eq!(gap(&order[rank]), order[rank..].iter().filter_map(gap).max());
        }
        let mut sorted = order;
        sorted.sort_unstable();
        assert!(sorted.into_iter().eq(0..200));
    }
}
