//! An order of places in which each half, quarter and so on is a compact region, so that every
//! n-th place makes an even sample.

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

/// Rough coordinates for any place.
pub fn chart(space: &Space) -> Box<dyn Fn(Place) -> [f32; 3] + '_> {
    let number = |place: Place| place.node().map_or(0, |node| node.get());
    match (space.arcs(), space.metric_points().and_then(<[_]>::first)) {
        (Arcs::Implicit(stencil), _) => Box::new(move |place| {
            let (column, row) = stencil.padded_cell(number(place));
            [stencil.flat_distance(column, 0) as f32, stencil.flat_distance(0, row) as f32, 0.0]
        }),
        (_, Some(&origin)) => Box::new(move |place| {
            let offset = space.metric_position(place).unwrap_or(origin) - origin;
            [offset.x, offset.y, offset.z].map(|metres| metres as f32)
        }),
        _ => {
            let views = views_from_afar(space);
            Box::new(move |place| views[number(place) as usize])
        }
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
