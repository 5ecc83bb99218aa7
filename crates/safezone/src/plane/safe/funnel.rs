//! The shortest line through a row of gates, in linear time: the funnel algorithm of Lee and Preparata.
//!
//! From the line's last certain corner, the *apex*, two *walls* lead to the ends of the latest gate.
//! Each is the shortest line to its end. A new end shortens its own wall, and if it passes the other
//! wall, the apex moves along that.

use std::collections::VecDeque;

use geom::Point2;

/// The corners after `from`, each with the position of its gate. A gate is its left end and its right.
/// The last corner is `to`, which counts as one more gate.
pub(super) fn corners(from: Point2, gates: &[[Point2; 2]], to: Point2) -> Vec<(Point2, usize)> {
    let mut line = Vec::new();
    let mut apex = from;
    let mut walls: [VecDeque<(Point2, usize)>; 2] = Default::default();
    let ends = gates.as_flattened().iter().chain([&to]);
    for (at, &end) in ends.enumerate() {
        let side = at % 2;
        let outward = |start: Point2, through: Point2| {
            [1.0, -1.0][side] * (through - start).cross(end - start)
        };
        while let Some(&(last, _)) = walls[side].back() {
            let before = walls[side].iter().nth_back(1).map_or(apex, |corner| corner.0);
            if outward(before, last) > 0.0 {
                break;
            }
            walls[side].pop_back();
        }
        while walls[side].is_empty()
            && let Some(&corner) = walls[1 - side].front()
            && outward(apex, corner.0) < 0.0
        {
            walls[1 - side].pop_front();
            line.push(corner);
            apex = corner.0;
        }
        walls[side].push_back((end, at / 2));
    }
    line.extend(&walls[0]);
    line
}
