//! A long line that runs just outside the edges of cheap polygons.
//!
//! It pays in full, while the bound on its leg takes it to be inside. Splitting its spans would close
//! that gap only once they were as small as the line is near. So either a break between those edges is
//! found, which raises the bound, or the line is moved onto them, which lowers its cost.

use geom::{Point2, Rect, Shape, foot};

use crate::zones::Pricing;

/// Part of an edge, and the shares of the line that it is beside.
struct Beside {
    shares: [f64; 2],
    points: [Point2; 2],
}

/// The edges along a line, in order, without those that add nothing to the ones before.
pub(super) struct Graze(Vec<Beside>);

impl Graze {
    /// Of the polygons whose α is at most `alpha`, the edges that stay within `reach` of the line.
    pub(super) fn new(pricing: Pricing, line: [Point2; 2], reach: f64, alpha: f64) -> Self {
        let [from, to] = line;
        let way = to - from;
        let share_of = |point: Point2| (way.dot(point - from) / way.dot(way)).clamp(0.0, 1.0);
        let beside = |edge: [Point2; 2]| {
            let [first, last] = edge.map(share_of);
            let shares = [first.min(last), first.max(last)];
            let points = shares.map(|share| foot(edge, from + way * share));
            let is_near = points.iter().all(|&point| foot(line, point).distance(point) <= reach);
            (is_near && shares[0] < shares[1]).then_some(Beside { shares, points })
        };
        let mut edges = Vec::new();
        for piece in pricing.layout.pieces_in(Rect::of_segment(line).grown(reach)) {
            if let Shape::Polygon(polygon) = pricing.layout.shape(piece)
                && pricing.alpha_of(piece) <= alpha
            {
                let near = polygon.edges_along(from, to, reach);
                edges.extend(near.filter_map(|(_, edge)| beside(edge)));
            }
        }
        edges.sort_by(|a, b| a.shares[0].total_cmp(&b.shares[0]));
        edges.dedup_by(|later, earlier| later.shares[1] <= earlier.shares[1]);
        Self(edges)
    }

    /// The share at the middle of the longest part of the line that has no edge beside it.
    pub(super) fn widest_break(&self) -> Option<f64> {
        let starts = [0.0].into_iter().chain(self.0.iter().map(|edge| edge.shares[1]));
        let ends = self.0.iter().map(|edge| edge.shares[0]).chain([1.0]);
        let breaks = starts.zip(ends).filter(|(start, end)| start < end);
        let (start, end) = breaks.max_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)))?;
        Some((start + end) / 2.0)
    }

    /// The points of a way along the edges.
    pub(super) fn way(&self) -> Vec<Point2> {
        let mut way = Vec::new();
        for edge in &self.0 {
            // Where two edges overlap, the second is joined beside the end of the first.
            let entry = way.last().map_or(edge.points[0], |&last| foot(edge.points, last));
            way.extend([entry, edge.points[1]]);
        }
        way
    }
}
