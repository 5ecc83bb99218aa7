//! The polygons of a multipolygon's ways, which may come in any order and run either way.
//!
//! Roles are often wrong or missing. So a ring is a hole if it is inside an odd number of others.

use std::collections::HashMap;

use geom::{Point2, Polygon};

type Line = Vec<Point2>;

/// Each outline with its holes. `None` unless the ways all join into rings.
pub(super) fn polygons(ways: Vec<Line>) -> Option<Vec<Vec<Line>>> {
    let rings = join(ways).filter(|rings| !rings.is_empty())?;
    Some(nest(rings))
}

fn key(point: Point2) -> [u64; 2] {
    [point.x, point.y].map(f64::to_bits)
}

fn join(mut ways: Vec<Line>) -> Option<Vec<Line>> {
    ways.retain(|way| way.len() > 1);
    let (mut rings, mut open): (Vec<_>, Vec<_>) =
        ways.into_iter().partition(|way| way.first() == way.last());
    let mut ending_at = HashMap::<_, Vec<usize>>::new();
    for (at, way) in open.iter().enumerate() {
        for end in [way[0], way[way.len() - 1]] {
            ending_at.entry(key(end)).or_default().push(at);
        }
    }
    // A way that has been used is left empty.
    for first in 0..open.len() {
        let Some(&start) = open[first].first() else { continue };
        let mut trail = vec![start];
        // Where the trail passed each way's end. Rings may touch, so it can close at any of these.
        let mut passed = HashMap::from([(key(start), 0)]);
        while trail.len() > 1 || !open[first].is_empty() {
            let here = trail[trail.len() - 1];
            let untried = ending_at.get_mut(&key(here))?;
            let next = std::iter::from_fn(|| untried.pop()).find(|&at| !open[at].is_empty())?;
            let mut way = std::mem::take(&mut open[next]);
            if key(way[0]) != key(here) {
                way.reverse();
            }
            trail.extend(&way[1..]);
            let last = trail.len() - 1;
            let earlier = *passed.entry(key(trail[last])).or_insert(last);
            if earlier < last {
                let ring = trail.split_off(earlier + 1);
                for &point in &ring[..ring.len() - 1] {
                    if passed.get(&key(point)) > Some(&earlier) {
                        passed.remove(&key(point));
                    }
                }
                rings.push(ring);
            }
        }
    }
    Some(rings)
}

fn nest(rings: Vec<Line>) -> Vec<Vec<Line>> {
    let mut parts = Vec::new();
    let mut filled = Vec::new();
    for ring in rings {
        match Polygon::new([ring.iter().copied()]) {
            Some(polygon) => filled.push((polygon, ring)),
            // The two loops of a figure of eight can cancel. It is repaired later.
            None => parts.push(vec![ring]),
        }
    }
    filled.sort_by(|a, b| b.0.area().total_cmp(&a.0.area()));
    // The larger rings, each with the part that it is the outline of, unless it is a hole.
    let mut larger = Vec::<(Polygon, Option<usize>)>::new();
    for (polygon, ring) in filled {
        let parent = larger.iter().rfind(|(outer, _)| encloses(outer, &polygon));
        match parent.and_then(|&(_, part)| part) {
            Some(part) => {
                parts[part].push(ring);
                larger.push((polygon, None));
            }
            None => {
                larger.push((polygon, Some(parts.len())));
                parts.push(vec![ring]);
            }
        }
    }
    parts
}

/// Rings may share corners and edges, so only a point that is off the outer rim can tell. A ring that
/// is given twice has none, and is not its own hole.
fn encloses(outer: &Polygon, inner: &Polygon) -> bool {
    let bounds = inner.bounds();
    let middles = inner.edges().iter().map(|&[a, b]| (a + b) * 0.5);
    let is_off_rim =
        |&point: &Point2| outer.nearest_on_rim(point).distance(point) > outer.tolerance();
    outer.bounds().contains(bounds.min)
        && outer.bounds().contains(bounds.max)
        && middles.clone().find(is_off_rim).is_some_and(|point| outer.contains(point))
}
