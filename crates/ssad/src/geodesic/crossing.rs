//! Takes a bundle of windows over one face, several at a time. A sweep spends most of its time here.

use super::labels::Arrival;
use super::lanes::Lanes;
use super::surface::Side;
use super::window::Window;

/// A window this share of a side from the ray to the apex still offers it a path, so that no vertex
/// slips through a crack that rounding has left between two windows.
const CRACK: f64 = 1e-4;

/// The goal of a search for one pair, turned about a side into the plane of its frame.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    pub point: (f64, f64),
    /// Longer paths are of no interest.
    pub limit: f64,
}

/// A side that windows leave by, and those that do.
pub(super) struct Exit<'a> {
    pub length: f64,
    pub aim: Option<Aim>,
    pub windows: &'a mut Vec<Window>,
    /// No path through them is shorter.
    pub nearest: f64,
}

/// A face, as seen from the side that a bundle enters it by.
pub(super) struct Crossing<'a> {
    pub side: u32,
    pub base: &'a Side,
    /// The side that starts at the base's end.
    pub to_right: &'a Side,
    pub apex: (f64, f64),
    /// The best distances so far to the base's start and end.
    pub to_ends: [f64; 2],
    /// And to the apex, with how it arrives if this bundle has improved it.
    pub to_apex: f64,
    pub arrival: Option<Arrival>,
    pub left: Exit<'a>,
    pub right: Exit<'a>,
}

impl Crossing<'_> {
    /// Fills the exits, and finds the best path to the apex.
    #[inline]
    pub(super) fn take(&mut self, windows: &[Window]) {
        #[cfg(target_arch = "x86_64")]
        if windows.len() > 2
            && let Some(simd) = pulp::x86::V3::try_new()
        {
            return simd.vectorize(ByFours { simd, crossing: self, windows });
        }
        self.take_by(0.0, windows);
    }

    #[inline(always)]
    fn take_by<N: Lanes>(&mut self, zero: N, windows: &[Window]) {
        let Self { base, to_right, .. } = *self;
        let apex = (zero.all(self.apex.0), zero.all(self.apex.1));
        let from_start = zero.all(self.to_ends[0]);
        let from_end = zero.all(self.to_ends[1] + base.length);
        let crack = zero.all(-CRACK * base.length);
        let mut nearest = [zero.all(f64::INFINITY); 2];
        for group in windows.chunks(N::WIDTH) {
            let window = zero.load(group);
            let filled = (1 << group.len()) - 1;
            // Xin and Wang's filter: a way along the side that wins at the window's far end wins
            // at every nearer point too.
            let is_alive = !(window.is_beaten(window.high, from_start + window.high)
                | window.is_beaten(window.low, from_end - window.low));
            // Where the ray to the apex crosses the side, times `rise`.
            let rise = window.depth + apex.1;
            let split = window.x * apex.1 + window.depth * apex.0;
            let before = split - window.low * rise;
            let after = window.high * rise - split;

            // Rays on each side of that one leave by that side of the face.
            let goes_left = is_alive & zero.is_below(before);
            if N::bits(goes_left) != 0 {
                let child = window.turned(base, self.left.length);
                nearest[0] = nearest[0].least(self.left.admit(child, goes_left, group));
            }
            let goes_right = is_alive & zero.is_below(after);
            if N::bits(goes_right) != 0 {
                let turned = window.mirrored(base.length).turned(to_right, to_right.length);
                let child = turned.mirrored(to_right.length);
                nearest[1] = nearest[1].least(self.right.admit(child, goes_right, group));
            }
            let mut at_apex =
                N::bits(is_alive & !before.least(after).is_below(crack * rise)) & filled;
            while at_apex != 0 {
                self.offer_apex(&group[at_apex.trailing_zeros() as usize]);
                at_apex &= at_apex - 1;
            }
        }
        self.left.nearest = nearest[0].least_lane();
        self.right.nearest = nearest[1].least_lane();
    }

    #[inline(always)]
    fn offer_apex(&mut self, window: &Window) {
        let at = window.toward(self.apex);
        let length = window.through(at, self.apex);
        if length < self.to_apex {
            self.to_apex = length;
            self.arrival = Some(Arrival::by(window, self.side, at));
        }
    }
}

/// A closure would not be compiled with the vector instructions.
#[cfg(target_arch = "x86_64")]
struct ByFours<'a, 'b> {
    simd: pulp::x86::V3,
    crossing: &'a mut Crossing<'b>,
    windows: &'a [Window],
}

#[cfg(target_arch = "x86_64")]
impl pulp::NullaryFnOnce for ByFours<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn call(self) {
        self.crossing.take_by(super::lanes::Four::zero(self.simd), self.windows);
    }
}

impl Exit<'_> {
    /// Adds those `children` of `parents` that come this way and are worth following, and returns
    /// the least length of a path through each.
    #[inline(always)]
    fn admit<N: Lanes>(
        &mut self,
        children: Window<N, ()>,
        comes: N::Mask,
        parents: &[Window],
    ) -> N {
        let (is_worthwhile, bound) = children.prospect(self.aim);
        let is_kept = comes & is_worthwhile;
        let filled = (1 << parents.len()) - 1;
        N::append(children, parents, N::bits(is_kept) & filled, self.windows);
        bound.only(is_kept)
    }
}

impl<N: Lanes, Tag: Copy> Window<N, Tag> {
    /// Whether it is worth following, and the least length of a path through it, to the goal if
    /// there is one.
    #[inline(always)]
    pub(super) fn prospect(&self, aim: Option<Aim>) -> (N::Mask, N) {
        let Some(Aim { point, limit }) = aim else {
            return (self.is_open(), self.behind + self.range_squared().sqrt());
        };
        let point = (self.x.all(point.0), self.x.all(point.1));
        let bound = self.through(self.toward(point), point);
        (self.is_open() & bound.is_below(self.x.all(limit)), bound)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::GeodesicSurface;

    /// Machines without the vector instructions must give the same answers.
    #[test]
    fn a_bundle_crosses_as_its_windows_do_one_by_one() {
        let random = &mut testkit::random(1);
        let mut kept = 0;
        for _ in 0..300 {
            let surface = GeodesicSurface::new(&testkit::spaces::mesh(random, 3));
            let [base, to_right, to_left] = [0, 1, 2].map(|side| &surface.0.sides[side]);
            let count = random.random_range(1..12);
            let mut length = |most: f64| random.random_range(0.0..most * base.length);
            let window = |origin| {
                let [a, b] = [length(1.0), length(1.0)];
                let [x, depth, behind] = [length(5.0) - length(4.0), length(3.0), length(1.0)];
                Window { low: a.min(b), high: a.max(b), x, depth, behind, origin, slivers: 0 }
            };
            let windows: Vec<_> = (0..count).map(window).collect();
            let to_ends = [length(9.0), length(9.0)];
            let aim = Aim { point: (length(3.0), length(3.0)), limit: length(12.0) };
            let aim = random.random_bool(0.5).then_some(aim);

            let cross = |take: &dyn Fn(&mut Crossing<'_>)| {
                let [mut left, mut right] = [Vec::new(), Vec::new()];
                let exit =
                    |side: &Side, windows| Exit { length: side.length, aim, windows, nearest: 0.0 };
                let mut crossing = Crossing {
                    side: 0,
                    base,
                    to_right,
                    apex: surface.0.apex(0),
                    to_ends,
                    to_apex: f64::INFINITY,
                    arrival: None,
                    left: exit(to_left, &mut left),
                    right: exit(to_right, &mut right),
                };
                take(&mut crossing);
                let lengths = [crossing.to_apex, crossing.left.nearest, crossing.right.nearest];
                (left.len() + right.len(), format!("{lengths:?} {left:?} {right:?}"))
            };
            let together = cross(&|crossing| crossing.take(&windows));
            assert_eq!(together, cross(&|crossing| crossing.take_by(0.0, &windows)));
            kept += together.0;
        }
        assert!(kept > 300, "only {kept} windows went on");
    }
}
