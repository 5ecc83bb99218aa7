//! Pieces of a contour, and the rings that they make.

use graph::Point2;

/// A contour keeps this share of an edge away from its ends, so that a node whose cost is exactly
/// the band's is inside, and rounding moves no node across.
const CLEARANCE: f64 = 0.005;

/// A corner of a face.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    /// The same for every face that has it.
    pub(super) id: u32,
    pub(super) position: Point2,
    /// Infinite if there is no path.
    pub(super) cost: f64,
}

/// Where a piece starts or ends: on the edge from a corner within the cost to one beyond, or at a
/// corner, which is then named twice.
type Joint = [u32; 2];

struct Piece {
    start: Joint,
    end: Joint,
    /// That of its start.
    position: Point2,
}

/// The outline of what is within one cost.
pub(super) struct Outline {
    cost: f64,
    pieces: Vec<Piece>,
}

impl Outline {
    pub(super) fn new(cost: f64) -> Self {
        // No cost, however great, is that of a corner without a path.
        Self { cost: if cost > f64::MAX { f64::MAX } else { cost }, pieces: Vec::new() }
    }

    pub(super) fn holds(&self, cost: f64) -> bool {
        cost <= self.cost
    }

    /// Adds the contour across a convex face, whose `corners` go anticlockwise. It cuts off each run
    /// of corners that are beyond the cost, so opposite corners stay joined, as a diagonal step joins them.
    pub(super) fn add_face(&mut self, corners: &[Corner]) {
        let corner = |at: usize| corners[at % corners.len()];
        for leaving in 0..corners.len() {
            if !self.holds(corner(leaving).cost) || self.holds(corner(leaving + 1).cost) {
                continue;
            }
            let mut returning = leaving + 2;
            while !self.holds(corner(returning).cost) {
                returning += 1;
            }
            self.pieces.push(Piece {
                start: [corner(leaving).id, corner(leaving + 1).id],
                end: [corner(returning).id, corner(returning - 1).id],
                position: self.crossing(corner(leaving), corner(leaving + 1)),
            });
        }
    }

    /// Adds the part that is within the cost of an edge that has a face only on its left.
    pub(super) fn add_rim(&mut self, from: Corner, to: Corner) {
        let (start, position) = match (self.holds(from.cost), self.holds(to.cost)) {
            (true, _) => ([from.id; 2], from.position),
            (false, true) => ([to.id, from.id], self.crossing(to, from)),
            (false, false) => return,
        };
        let end = if self.holds(to.cost) { [to.id; 2] } else { [from.id, to.id] };
        self.pieces.push(Piece { start, end, position });
    }

    fn crossing(&self, within: Corner, beyond: Corner) -> Point2 {
        let share = match beyond.cost.is_finite() {
            true => (self.cost - within.cost) / (beyond.cost - within.cost),
            false => 0.5,
        };
        let share = share.clamp(CLEARANCE, 1.0 - CLEARANCE);
        within.position + (beyond.position - within.position) * share
    }

    /// As many pieces leave each joint as arrive, so any walk along them ends where it began.
    pub(super) fn into_rings(self) -> Vec<Vec<Point2>> {
        let mut pieces = self.pieces;
        pieces.sort_by_key(|piece| piece.start);
        // For the first piece out of each joint: how many of those have been taken.
        let mut taken = vec![0; pieces.len()];
        let mut take_from = |joint: Joint| {
            let first = pieces.partition_point(|piece| piece.start < joint);
            let next =
                pieces.get(first + taken.get(first)?).filter(|piece| piece.start == joint)?;
            taken[first] += 1;
            Some(next)
        };
        let mut rings = Vec::new();
        for start in pieces.iter().map(|piece| piece.start) {
            let mut ring = Vec::new();
            let mut joint = start;
            while let Some(piece) = take_from(joint) {
                ring.push(piece.position);
                joint = piece.end;
            }
            if ring.len() >= 3 {
                rings.push(ring);
            }
        }
        rings
    }
}
