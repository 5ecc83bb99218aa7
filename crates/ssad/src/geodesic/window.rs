//! Windows: stretches of an edge that straight rays from one point reach.

use super::surface::Side;

/// A window that spans less than this angle carries no path that its neighbours do not.
const LEAST_ANGLE: f64 = 1e-12;
/// Distances that agree to this share are tied, and a tie must never close the only way.
pub(super) const TIE: f64 = 1e-13;
/// Two unfoldings of one point that agree to this share of its distance are the same.
const SAME_POINT: f64 = 1e-12;

/// In the frame of the side whose face it is about to cross. Its rays come from a *pseudo-source*
/// below the x-axis: the last vertex that their paths bend at, or the source itself, as it lies
/// when the faces between are unfolded into this face's plane.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Window {
    pub low: f64,
    pub high: f64,
    /// The pseudo-source is at `(x, -depth)`.
    pub x: f64,
    pub depth: f64,
    /// The distance from the source to the pseudo-source.
    pub behind: f64,
    /// A position in the front's list of origins.
    pub origin: u32,
    /// Each of its rays has crossed at least this many slivers since the pseudo-source.
    pub slivers: u32,
}

#[inline]
pub(super) fn hypot(x: f64, y: f64) -> f64 {
    (x * x + y * y).sqrt()
}

#[inline]
pub(super) fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
pub(super) fn most(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl Window {
    /// As seen from the other end of a side this long.
    #[inline]
    pub(super) fn mirrored(self, length: f64) -> Self {
        Self { low: length - self.high, high: length - self.low, x: length - self.x, ..self }
    }

    /// The window that this one casts on the other side at the frame's origin, which is `reach`
    /// long. The new frame keeps the origin. Rays beyond the face's apex end at the apex.
    #[inline]
    pub(super) fn turned(self, corner: &Side, reach: f64) -> Self {
        let x = self.x * corner.cos - self.depth * corner.sin;
        let depth = self.x * corner.sin + self.depth * corner.cos;
        let cast = |at: f64| {
            let rise = at * self.depth;
            let run = depth - at * corner.sin;
            least(rise / most(run, f64::MIN_POSITIVE), reach)
        };
        Self { low: cast(self.low), high: cast(self.high), x, depth, ..self }
    }

    /// The point of the window that is on the best way to `(x, y)` above it.
    #[inline]
    pub(super) fn toward(&self, (x, y): (f64, f64)) -> f64 {
        let straight = self.x + (x - self.x) * self.depth / (self.depth + y);
        least(most(straight, self.low), self.high)
    }

    /// The length of the path that passes the side `at` this point, and goes on to `(x, y)`.
    #[inline]
    pub(super) fn through(&self, at: f64, (x, y): (f64, f64)) -> f64 {
        self.behind + hypot(at - self.x, self.depth) + hypot(x - at, y)
    }

    /// The distance from the pseudo-source to the window's nearest point.
    #[inline]
    pub(super) fn range(&self) -> f64 {
        hypot(least(most(self.x, self.low), self.high) - self.x, self.depth)
    }

    /// Whether it spans an angle worth following, given its [`range`](Self::range).
    #[inline]
    pub(super) fn is_open(&self, range: f64) -> bool {
        (self.high - self.low) * self.depth > LEAST_ANGLE * range * range
    }

    /// Whether a path of this `length` to the side's point `at` is shorter than the window's own.
    #[inline]
    pub(super) fn is_beaten(&self, at: f64, length: f64) -> bool {
        let spare = length * (1.0 + TIE) - self.behind;
        let run = at - self.x;
        spare * spare.abs() < run * run + self.depth * self.depth
    }

    /// Whether `next` is the same rays' continuation, cut off only by a flat vertex.
    #[inline]
    pub(super) fn runs_into(&self, next: &Self) -> bool {
        let rounding = SAME_POINT * (self.x.abs() + self.depth);
        self.origin == next.origin
            && (self.x - next.x).abs() + (self.depth - next.depth).abs() <= rounding
            && next.low <= self.high + 1e3 * rounding
            && self.low <= next.high + 1e3 * rounding
    }
}
