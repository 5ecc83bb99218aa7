//! From a data set's coordinates to the picture's.

use graph::{Point2, Rect, Units};

/// The longer side of the map, in pixels.
const SIDE: f64 = 1000.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    north_west: Point2,
    /// Pixels in one unit of `x` and of `y`.
    scale: Point2,
    pub(super) width: f64,
    pub(super) height: f64,
    pub(super) metres_per_pixel: f64,
    pub(super) units: Units,
    /// Whether the antimeridian runs through it, so that western longitudes go on past 180°.
    straddles: bool,
}

impl Frame {
    /// Fits `bounds`, north up, with shapes true at their centre.
    pub(super) fn new(bounds: Rect, units: Units) -> Self {
        let centre = bounds.centre();
        let metres = |step: Point2| match units.plan_unit() {
            Some(unit) => unit,
            None => (units.ground_length(centre - step, centre) / step.length()).max(1e-9),
        };
        let unit = Point2::new(metres(Point2::new(1e-3, 0.0)), metres(Point2::new(0.0, 1e-3)));
        let longer = (bounds.width() * unit.x).max(bounds.height() * unit.y);
        let metres_per_pixel = if longer > 1e-30 { longer / SIDE } else { 1.0 };
        let scale = unit * metres_per_pixel.recip();
        // A surface that is a single point or line still gets an area.
        let size = |extent: f64| extent.round().clamp(SIDE / 20.0, SIDE);
        let (width, height) = (size(bounds.width() * scale.x), size(bounds.height() * scale.y));
        let north_west = centre + Point2::new(-width / scale.x, height / scale.y) * 0.5;
        Self { north_west, scale, width, height, metres_per_pixel, units, straddles: false }
    }

    /// Fits `points`, whose extent is `bounds`. If they gather about the antimeridian it shows just
    /// that, and not the whole world between them.
    pub(super) fn around(bounds: Rect, points: impl Iterator<Item = Point2>, units: Units) -> Self {
        let is_wide = |bounds: &Rect| bounds.width() > 180.0;
        let may_straddle = units.is_lon_lat() && is_wide(&bounds);
        let across = may_straddle.then(|| Rect::around(points.map(eastward))).flatten();
        match across.filter(|across| !is_wide(across)) {
            Some(across) => Self { straddles: true, ..Self::new(across, units) },
            None => Self::new(bounds, units),
        }
    }

    pub(super) fn pixel(&self, point: Point2) -> Point2 {
        let point = if self.straddles { eastward(point) } else { point };
        let offset = point - self.north_west;
        Point2::new(offset.x * self.scale.x, -offset.y * self.scale.y)
    }

    /// The pixels of a line, which is cut in the middle of each step over the map's edge at the
    /// antimeridian.
    pub(super) fn stretches(&self, line: &[Point2]) -> Vec<Vec<Point2>> {
        let turn = self.units.full_turn().filter(|_| !self.straddles).unwrap_or(f64::INFINITY);
        let mut stretches = Vec::new();
        let mut stretch = Vec::from_iter(line.first().map(|&start| self.pixel(start)));
        for ends in line.windows(2) {
            let step = ends[1] - ends[0];
            if step.x.abs() > turn / 2.0 {
                let half = Point2::new(step.x - turn.copysign(step.x), step.y) * 0.5;
                stretch.push(self.pixel(ends[0] + half));
                stretches.push(std::mem::replace(&mut stretch, vec![self.pixel(ends[1] - half)]));
            }
            stretch.push(self.pixel(ends[1]));
        }
        stretches.push(stretch);
        stretches
    }

    /// A round length of up to a fifth of the longer side: its pixels, and its label.
    pub(super) fn scale_bar(&self, in_metres: bool) -> (f64, String) {
        let most = self.metres_per_pixel * SIDE / 5.0;
        let exponent = most.log10().floor() as i32;
        let power = 10f64.powi(exponent);
        let metres =
            power * [5.0, 2.0].into_iter().find(|step| step * power <= most).unwrap_or(1.0);
        let unit = if in_metres { "m" } else { "units" };
        let label = match exponent {
            3.. if in_metres => format!("{:.0} km", metres / 1000.0),
            _ => format!("{metres:.*} {unit}", (-exponent).max(0) as usize),
        };
        (metres / self.metres_per_pixel, label)
    }
}

/// With a longitude from 0° to 360°.
fn eastward(point: Point2) -> Point2 {
    Point2::new(point.x.rem_euclid(360.0), point.y)
}
