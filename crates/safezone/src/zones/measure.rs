//! What a line costs, counting every zone that it crosses.

use geom::Point2;
use rstar::RTreeNode;
use smallvec::SmallVec;

use super::{Layout, bounds_of};

/// Zones, and the α of those that have none of their own.
#[derive(Clone, Copy)]
pub(crate) struct Pricing<'a> {
    pub layout: &'a Layout,
    pub alpha: f64,
}

/// A part of a straight line that has one price. It starts where the one before it ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// Where it ends, as a share of the line.
    pub end: f64,
    /// Of the pieces that it is in, the one whose α comes first.
    pub piece: Option<u32>,
    pub alpha: f64,
}

impl Step {
    /// Where it ends on the line that was split.
    pub(crate) fn point(self, from: Point2, to: Point2) -> Point2 {
        if self.end == 1.0 { to } else { from + (to - from) * self.end }
    }
}

type Stretches = SmallVec<[([f64; 2], u32); 8]>;

/// Where zones overlap, the least of these counts: the greatest α above 1, or else the least α.
#[inline]
fn precedence(alpha: f64) -> f64 {
    if alpha > 1.0 { -alpha } else { alpha }
}

impl Pricing<'_> {
    #[inline]
    pub(crate) fn alpha_of(self, piece: u32) -> f64 {
        self.layout.pieces[piece as usize].alpha.unwrap_or(self.alpha)
    }

    /// The cost of a straight line.
    pub(crate) fn cost(self, from: Point2, to: Point2) -> f64 {
        self.rate(from, to) * from.distance(to)
    }

    pub(crate) fn line_cost(self, line: &[Point2]) -> f64 {
        line.windows(2).map(|ends| self.cost(ends[0], ends[1])).sum()
    }

    /// The mean α along a straight line, or at its one point.
    pub(crate) fn rate(self, from: Point2, to: Point2) -> f64 {
        let mut start = 0.0;
        let mut sum = 0.0;
        self.split(from, to, |step| {
            (start, sum) = (step.end, sum + (step.end - start) * step.alpha)
        });
        sum
    }

    /// Cuts a straight line wherever its price changes hands.
    pub(crate) fn split(self, from: Point2, to: Point2, mut report: impl FnMut(Step)) {
        let mut stretches = Stretches::new();
        if from == to {
            stretches.extend(self.layout.pieces_at(from).map(|piece| ([0.0, 1.0], piece)));
        } else {
            self.gather(self.layout.tree.root().children(), [from, to], &mut stretches);
        }
        stretches.sort_unstable_by(|a, b| a.0[0].total_cmp(&b.0[0]).then(a.1.cmp(&b.1)));
        let least = (4.0 * self.layout.tolerance / from.distance(to)).min(0.25);
        let mut at = 0.0;
        let mut next = 0;
        let mut open = Stretches::new();
        while at < 1.0 {
            // A sliver of rounding goes with the step after it.
            while let Some(&stretch) =
                stretches.get(next).filter(|stretch| stretch.0[0] <= at + least)
            {
                open.push(stretch);
                next += 1;
            }
            open.retain(|stretch| stretch.0[1] > at + least);
            let rank = |piece: u32| precedence(self.alpha_of(piece));
            let by_rank = |a: &&([f64; 2], u32), b: &&([f64; 2], u32)| {
                rank(a.1).total_cmp(&rank(b.1)).then(b.0[1].total_cmp(&a.0[1]))
            };
            let first = open.iter().min_by(by_rank);
            let piece = first.map(|it| it.1);
            let end = first.map_or(1.0, |it| it.0[1]);
            let alpha = piece.map_or(1.0, |piece| self.alpha_of(piece));
            let ahead = stretches[next..].iter().take_while(|stretch| stretch.0[0] < end);
            let mut rivals =
                ahead.filter(|stretch| piece.is_none() || rank(stretch.1) < precedence(alpha));
            at = rivals.next().map_or(end, |rival| rival.0[0]);
            if at + least >= 1.0 {
                at = 1.0;
            }
            report(Step { end: at, piece, alpha });
        }
    }

    fn gather(
        self,
        nodes: &[RTreeNode<super::Leaf>],
        [from, to]: [Point2; 2],
        found: &mut Stretches,
    ) {
        for node in nodes {
            if bounds_of(node).grown(self.layout.tolerance).meets_segment(from, to) {
                match node {
                    RTreeNode::Parent(parent) => self.gather(parent.children(), [from, to], found),
                    RTreeNode::Leaf(leaf) => {
                        let shape = self.layout.shape(leaf.data);
                        shape.stretches(from, to, |stretch| found.push((stretch, leaf.data)));
                    }
                }
            }
        }
    }
}
