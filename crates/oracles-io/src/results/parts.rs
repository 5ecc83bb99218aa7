//! Lines in degrees, cut at the antimeridian as RFC 7946 asks in its section 3.1.9.

use graph::Point3;

/// A line as GeoJSON holds it.
pub(super) struct Parts {
    /// At least one, and each has two points or more.
    pub lines: Vec<Vec<Point3>>,
    /// Where each of the given points is, counting on from one line to the next.
    pub positions: Vec<usize>,
}

impl Parts {
    /// Uncut. A LineString needs two positions, even if it goes nowhere.
    pub(super) fn whole(points: &[Point3]) -> Self {
        let line = points.iter().cycle().take(points.len().max(2));
        Self { lines: vec![line.copied().collect()], positions: (0..points.len()).collect() }
    }

    /// A line that passes ±180°, or jumps by over half a turn, is brought within ±180° and cut there.
    /// Any other keeps its longitudes, which may run from 0° to 360° as its input's do.
    pub(super) fn cut(points: &[Point3]) -> Self {
        let jumps = points.windows(2).any(|step| (step[1].x - step[0].x).abs() > 180.0);
        let beyond = points.iter().filter(|point| point.x.abs() > 180.0).count();
        if !jumps && (beyond == 0 || beyond == points.len()) {
            return Self::whole(points);
        }
        let mut lines = Vec::new();
        let mut positions = Vec::with_capacity(points.len());
        let mut closed = 0;
        let mut line: Vec<Point3> = Vec::new();
        for point in points.iter().copied().map(wrapped) {
            if let Some(&last) = line.last().filter(|last| (point.x - last.x).abs() > 180.0) {
                let [leaving, entering] = crossing(last, point);
                line.extend((leaving != last).then_some(leaving));
                // A lone point on the cut is also where the next line starts.
                if line.len() > 1 {
                    closed += line.len();
                    lines.push(line);
                }
                line = Vec::from_iter((entering != point).then_some(entering));
            }
            positions.push(closed + line.len());
            line.push(point);
        }
        if line.len() > 1 {
            closed += line.len();
            lines.push(line);
        }
        if lines.is_empty() {
            return Self { positions: vec![0; points.len()], ..Self::whole(&[wrapped(points[0])]) };
        }
        // A lone last point is also where the line before it ends.
        positions.iter_mut().for_each(|position| *position = (*position).min(closed - 1));
        Self { lines, positions }
    }
}

fn wrapped(point: Point3) -> Point3 {
    let turns = if point.x.abs() > 180.0 { (point.x / 360.0).round() } else { 0.0 };
    Point3 { x: point.x - 360.0 * turns, ..point }
}

/// Where a step leaves one side of the map, and where it enters the other.
fn crossing(from: Point3, to: Point3) -> [Point3; 2] {
    let edge = 180f64.copysign(from.x);
    let before = (edge - from.x).abs();
    let after = (edge + to.x).abs();
    let at = if after == 0.0 { to } else { from + (to - from) * (before / (before + after)) };
    [Point3 { x: edge, ..at }, Point3 { x: -edge, ..at }]
}
