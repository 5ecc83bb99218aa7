//! A shaded area, as runs of small squares, so that its size does not grow with its triangles.

use std::fmt::Write;

use graph::Point2;

use super::frame::Frame;

/// The side of a square, in pixels.
const SQUARE: f64 = 2.0;

/// The SVG path data of the squares that these triangles cover.
pub(super) fn outline(frame: &Frame, triangles: impl Iterator<Item = [Point2; 3]>) -> String {
    let [columns, rows] = [frame.width, frame.height].map(|size| (size / SQUARE) as usize + 1);
    let mut covered = vec![false; columns * rows];
    let square = |at: Point2| ((at.x as usize).min(columns - 1), (at.y as usize).min(rows - 1));
    for corners in triangles {
        let [a, b, c] = corners.map(|corner| frame.pixel(corner) * SQUARE.recip());
        // A triangle that is smaller than a square still marks one.
        let (column, row) = square((a + b + c) * (1.0 / 3.0));
        covered[row * columns + column] = true;
        let Some(bounds) = graph::Rect::around([a, b, c]) else { continue };
        let (first, last) = (square(bounds.min), square(bounds.max));
        for (column, row) in
            (first.1..=last.1).flat_map(|r| (first.0..=last.0).map(move |c| (c, r)))
        {
            let centre = Point2::new(column as f64 + 0.5, row as f64 + 0.5);
            let turns = [(a, b), (b, c), (c, a)].map(|(from, to)| (to - from).cross(centre - from));
            covered[row * columns + column] |=
                turns.iter().all(|&t| t >= 0.0) || turns.iter().all(|&t| t <= 0.0);
        }
    }
    let mut data = String::new();
    for (row, squares) in covered.chunks(columns).enumerate() {
        let mut x = 0.0;
        for run in squares.chunk_by(|a, b| a == b) {
            let width = run.len() as f64 * SQUARE;
            if run[0] {
                let _ = write!(data, "M{x} {}h{width}v{SQUARE}h-{width}z", row as f64 * SQUARE);
            }
            x += width;
        }
    }
    data
}
