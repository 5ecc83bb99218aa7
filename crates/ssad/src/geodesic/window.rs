//! Windows: stretches of an edge that straight rays from one point reach.

use super::lanes::Lanes;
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
///
/// With other numbers than `f64` it is the shapes of several windows.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(super) struct Window<N = f64, Tag = u32> {
    pub low: N,
    pub high: N,
    /// The pseudo-source is at `(x, -depth)`.
    pub x: N,
    pub depth: N,
    /// The distance from the source to the pseudo-source.
    pub behind: N,
    /// A position in the front's list of origins.
    pub origin: Tag,
    /// Each of its rays has crossed at least this many slivers since the pseudo-source.
    pub slivers: Tag,
}

#[inline(always)]
pub(super) fn hypot<N: Lanes>(x: N, y: N) -> N {
    (x * x + y * y).sqrt()
}

impl<N: Lanes, Tag: Copy> Window<N, Tag> {
    /// As seen from the other end of a side this long.
    #[inline(always)]
    pub(super) fn mirrored(self, length: f64) -> Self {
        let length = self.x.all(length);
        Self { low: length - self.high, high: length - self.low, x: length - self.x, ..self }
    }

    /// The window that this one casts on the other side at the frame's origin, which is `reach`
    /// long. The new frame keeps the origin. Rays beyond the face's apex end at the apex.
    #[inline(always)]
    pub(super) fn turned(self, corner: &Side, reach: f64) -> Self {
        let cos = self.x.all(corner.cos);
        let sin = self.x.all(corner.sin);
        let x = self.x * cos - self.depth * sin;
        let depth = self.x * sin + self.depth * cos;
        let tiny = x.all(f64::MIN_POSITIVE);
        let low = self.low * self.depth / (depth - self.low * sin).most(tiny);
        let high = self.high * self.depth / (depth - self.high * sin).most(tiny);
        Self { low: low.least(x.all(reach)), high: high.least(x.all(reach)), x, depth, ..self }
    }

    /// The point of the window that is on the best way to `(x, y)` above it.
    #[inline(always)]
    pub(super) fn toward(&self, (x, y): (N, N)) -> N {
        let straight = self.x + (x - self.x) * self.depth / (self.depth + y);
        straight.most(self.low).least(self.high)
    }

    /// The length of the path that passes the side `at` this point, and goes on to `(x, y)`.
    #[inline(always)]
    pub(super) fn through(&self, at: N, (x, y): (N, N)) -> N {
        self.behind + hypot(at - self.x, self.depth) + hypot(x - at, y)
    }

    /// The square of the distance from the pseudo-source to the window's nearest point.
    #[inline(always)]
    pub(super) fn range_squared(&self) -> N {
        let run = self.x.most(self.low).least(self.high) - self.x;
        run * run + self.depth * self.depth
    }

    /// Whether it spans an angle worth following.
    #[inline(always)]
    pub(super) fn is_open(&self) -> N::Mask {
        let least = self.x.all(LEAST_ANGLE) * self.range_squared();
        least.is_below((self.high - self.low) * self.depth)
    }

    /// Whether a path of this `length` to the side's point `at` is shorter than the window's own.
    #[inline(always)]
    pub(super) fn is_beaten(&self, at: N, length: N) -> N::Mask {
        let spare = length * at.all(1.0 + TIE) - self.behind;
        let run = at - self.x;
        (spare * spare.abs()).is_below(run * run + self.depth * self.depth)
    }
}

/// Joins the neighbours that only a flat vertex has parted. Without this, flat ground would split
/// windows at every vertex and never join them.
pub(super) fn rejoin(windows: &mut Vec<Window>) {
    windows.dedup_by(|next, window| {
        let is_same = window.runs_into(next);
        if is_same {
            window.low = window.low.min(next.low);
            window.high = window.high.max(next.high);
            window.slivers = window.slivers.min(next.slivers);
        }
        is_same
    });
}

impl Window {
    /// Whether `next` is the same rays' continuation, cut off only by a flat vertex.
    #[inline]
    fn runs_into(&self, next: &Self) -> bool {
        let rounding = SAME_POINT * (self.x.abs() + self.depth);
        self.origin == next.origin
            && (self.x - next.x).abs() + (self.depth - next.depth).abs() <= rounding
            && next.low <= self.high + 1e3 * rounding
            && self.low <= next.high + 1e3 * rounding
    }
}
