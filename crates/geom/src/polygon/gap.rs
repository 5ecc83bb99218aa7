//! The closest points of two polygons, by descending both their trees at once.

use super::Polygon;
use crate::{Point2, Rect, crossing, foot};

/// A point of each, as close together as any, if they are at most `limit` apart.
pub(crate) fn closest_points(a: &Polygon, b: &Polygon, limit: f64) -> Option<[Point2; 2]> {
    for (inner, outer) in [(a, b), (b, a)] {
        let corner = inner.edges[0][0];
        if outer.bounds().contains(corner) && outer.contains(corner) {
            return Some([corner; 2]);
        }
    }
    let mut search = Search { a, b, limit, best: None };
    search.descend([0, 0]);
    search.best
}

struct Search<'a> {
    a: &'a Polygon,
    b: &'a Polygon,
    /// Pairs that are farther apart do not matter. Once the rims are seen to cross, none does.
    limit: f64,
    best: Option<[Point2; 2]>,
}

impl Search<'_> {
    fn gap(&self, [own, other]: [usize; 2]) -> f64 {
        self.a.tree.node(own).bounds.gap(self.b.tree.node(other).bounds)
    }

    fn descend(&mut self, pair @ [own_at, other_at]: [usize; 2]) {
        if self.gap(pair) > self.limit {
            return;
        }
        let own = self.a.tree.node(own_at);
        let other = self.b.tree.node(other_at);
        if own.is_run() && other.is_run() {
            let others = &self.b.edges[other.chain.clone()];
            for &edge in &self.a.edges[own.chain.clone()] {
                if Rect::of_segment(edge).gap(other.bounds) <= self.limit {
                    self.compare(edge, others);
                }
            }
            return;
        }
        let size = |rect: Rect| rect.width() + rect.height();
        let splits_own = other.is_run() || (!own.is_run() && size(own.bounds) > size(other.bounds));
        let mut pairs = match splits_own {
            true => self.a.tree.children(own_at).map(|child| [child, other_at]),
            false => self.b.tree.children(other_at).map(|child| [own_at, child]),
        };
        if self.gap(pairs[1]) < self.gap(pairs[0]) {
            pairs.reverse();
        }
        pairs.into_iter().for_each(|pair| self.descend(pair));
    }

    fn compare(&mut self, own: [Point2; 2], others: &[[Point2; 2]]) {
        let reach = Rect::of_segment(own).grown(self.limit);
        for &other in others.iter().filter(|&&other| reach.meets(Rect::of_segment(other))) {
            if let Some(point) = crossing(own, other).filter(|&at| self.a.is_near(other, at)) {
                self.best = Some([point; 2]);
                self.limit = f64::NEG_INFINITY;
                return;
            }
            // The edges' second ends are the first ends of others.
            for pair in [[own[0], foot(other, own[0])], [foot(own, other[0]), other[0]]] {
                let distance = pair[0].distance(pair[1]);
                if distance <= self.limit {
                    self.limit = distance;
                    self.best = Some(pair);
                }
            }
        }
    }
}
