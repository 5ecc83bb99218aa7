//! An order of places in which each half, quarter and so on is a compact region, so that every
//! n-th place makes an even sample.

use std::f32::consts::FRAC_1_SQRT_2;

use graph::{Arcs, Place, Space};
use ssad::Search;

/// Runs this short are left in any order.
const LEAF: usize = 4;

/// `items`, each of which is somewhere in `space`, as the leaves of a k-d tree.
pub fn in_local_order<T: Copy + Send>(
    space: &Space,
    items: impl IntoIterator<Item = T>,
    place: impl Fn(T) -> Place,
) -> Vec<T> {
    let chart = chart(space);
    let mut charted: Vec<_> = items.into_iter().map(|item| (chart(place(item)), item)).collect();
    split(&mut charted);
    charted.into_iter().map(|(_, item)| item).collect()
}

/// Deals `ordered` into this many hands, none of them empty. Each is spread over the whole.
pub fn deal(ordered: &[u32], hands: usize) -> Vec<Vec<u32>> {
    let hand = |first: usize| ordered[first..].iter().copied().step_by(hands).collect();
    (0..hands.min(ordered.len())).map(hand).collect()
}

fn split<T: Send>(items: &mut [([f32; 3], T)]) {
    if items.len() <= LEAF {
        return;
    }
    let (mut least, mut most) = ([f32::MAX; 3], [f32::MIN; 3]);
    // A sample is enough to see which way the region is long.
    for (point, _) in items.iter().step_by((items.len() / 64) | 1) {
        for axis in 0..3 {
            (least[axis], most[axis]) = (least[axis].min(point[axis]), most[axis].max(point[axis]));
        }
    }
    let extent = |axis: usize| most[axis] - least[axis];
    let axis = (0..3).max_by(|&a, &b| extent(a).total_cmp(&extent(b))).unwrap_or(0);
    let middle = items.len() / 2;
    items.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (low, high) = items.split_at_mut(middle);
    if middle > 10_000 {
        rayon::join(|| split(low), || split(high));
    } else {
        split(low);
        split(high);
    }
}

/// Rough coordinates for any place, even of a bare graph.
pub fn chart(space: &Space) -> impl Fn(Place) -> [f32; 3] + '_ {
    let views = space.bounds().is_none().then(|| views_from_afar(space));
    move |place| match (&views, place.node()) {
        (Some(views), Some(node)) => views[node.index()],
        _ => sketch(space, place),
    }
}

/// Roughly where a place is, in metres from some origin. Zero on a bare graph.
#[inline]
pub(crate) fn sketch(space: &Space, place: Place) -> [f32; 3] {
    if let (Arcs::Implicit(stencil), Some(node)) = (space.arcs(), place.node()) {
        let (column, row) = stencil.padded_cell(node.get());
        return [
            stencil.flat_distance(column, 0) as f32,
            stencil.flat_distance(0, row) as f32,
            0.0,
        ];
    }
    let origin = space.metric_points().and_then(<[_]>::first);
    let offset = space.metric_position(place).zip(origin).map(|(point, &origin)| point - origin);
    <[f64; 3]>::from(offset.unwrap_or_default()).map(|metres| metres as f32)
}

/// A guess at the distance between two [`sketch`]es, for choosing what to try first.
#[inline]
pub(crate) fn guess(space: &Space, from: [f32; 3], to: [f32; 3]) -> f32 {
    let [x, y, z] = [0, 1, 2].map(|axis| (from[axis] - to[axis]).abs());
    match space {
        // The longer side, and 0.414 of the shorter: the way of eight neighbours.
        Space::Grid(_) => FRAC_1_SQRT_2 * (x + y) + (1.0 - FRAC_1_SQRT_2) * (x - y).abs(),
        _ => (x * x + y * y + z * z).sqrt(),
    }
}

/// Each node's distances from three far-apart nodes, which stand in for a bare graph's coordinates.
fn views_from_afar(space: &Space) -> Vec<[f32; 3]> {
    let (mut search, mut views) = (Search::new(space), vec![[f32::MAX; 3]; space.node_bound()]);
    let remoteness = |view: [f32; 3]| view.into_iter().fold(f32::MAX, f32::min).to_bits();
    for axis in 0..3 {
        let farthest = space.nodes().max_by_key(|node| remoteness(views[node.index()]));
        let mut sweep = search.sweep_from_all(farthest);
        sweep.finish();
        for node in space.nodes() {
            views[node.index()][axis] = sweep.distance(node).map_or(f32::MAX, |d| d as f32);
        }
    }
    views
}
