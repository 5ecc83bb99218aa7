//! An opening is a line, and a door a point. So a wide opening becomes a row of doors.

use geom::Point2;

/// An opening of up to this many metres is one door, at its middle. A little is for rounding.
pub(super) const WIDEST_DOOR: f64 = 2.05;
/// A route goes at most half of this to one side and back. So it is under 1 m over the straight way.
const SPACING: f64 = 0.9;
/// The tree's matrices take time in the cube of this.
const MOST_DOORS: f64 = 500.0;
/// In a wider opening than this, the doors are further apart.
pub(super) const WIDEST_OPENING: f64 = SPACING * MOST_DOORS;

/// A line of at least one point, measured in metres along it.
pub(super) struct Measured<'a> {
    points: &'a [Point2],
    marks: Vec<f64>,
}

impl<'a> Measured<'a> {
    /// `metres` puts a point on the plane.
    pub(super) fn new(points: &'a [Point2], metres: impl Fn(Point2) -> Point2) -> Self {
        let mut marks = vec![0.0];
        for step in points.windows(2) {
            marks.push(marks[marks.len() - 1] + metres(step[0]).distance(metres(step[1])));
        }
        Self { points, marks }
    }

    pub(super) fn length(&self) -> f64 {
        self.marks[self.marks.len() - 1]
    }

    /// The point at a mark, and the step that it is on.
    pub(super) fn at(&self, mark: f64) -> (Point2, Point2) {
        let next = self.marks.partition_point(|&passed| passed <= mark);
        let Some(&end) = self.points.get(next).filter(|_| next > 0) else {
            return (self.points[self.points.len() - 1], Point2::default());
        };
        let way = end - self.points[next - 1];
        let share = (mark - self.marks[next - 1]) / (self.marks[next] - self.marks[next - 1]);
        (self.points[next - 1] + way * share, way)
    }

    /// Where the doors go between two marks.
    pub(super) fn doors(&self, [start, end]: [f64; 2]) -> impl Iterator<Item = Point2> {
        let width = end - start;
        let count =
            if width > WIDEST_DOOR { (width / SPACING).ceil().min(MOST_DOORS) } else { 1.0 };
        (0..count as u32)
            .map(move |door| self.at(start + width * (f64::from(door) + 0.5) / count).0)
    }
}
