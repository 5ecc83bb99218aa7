//! Numbers that stand for one window or for four, so that one formula serves both. Each lane gets the
//! same bits as a lone number would.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

use super::window::Window;

/// One `f64` for each of a few windows.
pub(super) trait Lanes:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    const WIDTH: usize;
    /// A yes or no for each lane.
    type Mask: Copy
        + BitAnd<Output = Self::Mask>
        + BitOr<Output = Self::Mask>
        + Not<Output = Self::Mask>;

    /// `value` in every lane. Of `self`, only the kind matters.
    fn all(self, value: f64) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    /// `other` where either is NaN.
    fn least(self, other: Self) -> Self;
    /// `other` where either is NaN.
    fn most(self, other: Self) -> Self;
    fn is_below(self, other: Self) -> Self::Mask;
    /// Infinity where the mask says no.
    fn only(self, mask: Self::Mask) -> Self;
    /// A bit for each lane, the first lowest.
    fn bits(mask: Self::Mask) -> u32;
    fn least_lane(self) -> f64;

    /// The first windows of a list, whose last one fills any lanes that are left.
    fn load(self, windows: &[Window]) -> Window<Self, ()>;
    /// Appends the `children` of those windows whose bits are set.
    fn append(children: Window<Self, ()>, parents: &[Window], bits: u32, list: &mut Vec<Window>);
}

impl Lanes for f64 {
    const WIDTH: usize = 1;
    type Mask = bool;

    #[inline(always)]
    fn all(self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }

    #[inline(always)]
    fn least(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    #[inline(always)]
    fn most(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    #[inline(always)]
    fn is_below(self, other: Self) -> bool {
        self < other
    }

    #[inline(always)]
    fn only(self, mask: bool) -> Self {
        if mask { self } else { f64::INFINITY }
    }

    #[inline(always)]
    fn bits(mask: bool) -> u32 {
        mask.into()
    }

    #[inline(always)]
    fn least_lane(self) -> f64 {
        self
    }

    #[inline(always)]
    fn load(self, windows: &[Window]) -> Window<Self, ()> {
        let Window { low, high, x, depth, behind, .. } = windows[0];
        Window { low, high, x, depth, behind, origin: (), slivers: () }
    }

    #[inline(always)]
    fn append(child: Window<Self, ()>, parents: &[Window], bits: u32, list: &mut Vec<Window>) {
        let Window { low, high, x, depth, .. } = child;
        list.extend((bits != 0).then_some(Window { low, high, x, depth, ..parents[0] }));
    }
}

#[cfg(target_arch = "x86_64")]
pub(super) use self::avx::Four;

#[cfg(target_arch = "x86_64")]
mod avx {
    use std::arch::x86_64::{__m256d, _CMP_LT_OQ};
    use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

    use pulp::cast;
    use pulp::x86::V3;

    use super::{Lanes, Window};

    /// Four numbers, or four masks.
    #[derive(Clone, Copy)]
    pub(in crate::geodesic) struct Four(V3, __m256d);

    macro_rules! operators {
        ($($operator:ident $method:ident $instruction:ident),+) => {$(
            impl $operator for Four {
                type Output = Self;

                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    Self(self.0, self.0.avx.$instruction(self.1, other.1))
                }
            }
        )+};
    }

    operators!(Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd);
    operators!(Div div _mm256_div_pd, BitAnd bitand _mm256_and_pd, BitOr bitor _mm256_or_pd);

    impl Not for Four {
        type Output = Self;

        #[inline(always)]
        fn not(self) -> Self {
            Self(self.0, self.0.avx._mm256_xor_pd(self.1, cast([u64::MAX; 4])))
        }
    }

    impl Four {
        #[inline(always)]
        pub(in crate::geodesic) fn zero(simd: V3) -> Self {
            Self(simd, cast([0.0; 4]))
        }

        #[inline(always)]
        fn transposed(self, [a, b, c, d]: [__m256d; 4]) -> [__m256d; 4] {
            let avx = self.0.avx;
            let even = [avx._mm256_unpacklo_pd(a, b), avx._mm256_unpacklo_pd(c, d)];
            let odd = [avx._mm256_unpackhi_pd(a, b), avx._mm256_unpackhi_pd(c, d)];
            [
                avx._mm256_permute2f128_pd::<0x20>(even[0], even[1]),
                avx._mm256_permute2f128_pd::<0x20>(odd[0], odd[1]),
                avx._mm256_permute2f128_pd::<0x31>(even[0], even[1]),
                avx._mm256_permute2f128_pd::<0x31>(odd[0], odd[1]),
            ]
        }
    }

    #[inline(always)]
    fn first_four(windows: &[Window]) -> [&Window; 4] {
        let last = windows.len() - 1;
        [&windows[0], &windows[last.min(1)], &windows[last.min(2)], &windows[last.min(3)]]
    }

    #[inline(always)]
    fn shape(window: &Window) -> __m256d {
        cast([window.low, window.high, window.x, window.depth])
    }

    impl Lanes for Four {
        const WIDTH: usize = 4;
        type Mask = Self;

        #[inline(always)]
        fn all(self, value: f64) -> Self {
            Self(self.0, self.0.avx._mm256_set1_pd(value))
        }

        #[inline(always)]
        fn sqrt(self) -> Self {
            Self(self.0, self.0.avx._mm256_sqrt_pd(self.1))
        }

        #[inline(always)]
        fn abs(self) -> Self {
            self & !self.all(-0.0)
        }

        #[inline(always)]
        fn least(self, other: Self) -> Self {
            Self(self.0, self.0.avx._mm256_min_pd(self.1, other.1))
        }

        #[inline(always)]
        fn most(self, other: Self) -> Self {
            Self(self.0, self.0.avx._mm256_max_pd(self.1, other.1))
        }

        #[inline(always)]
        fn is_below(self, other: Self) -> Self {
            Self(self.0, self.0.avx._mm256_cmp_pd::<_CMP_LT_OQ>(self.1, other.1))
        }

        #[inline(always)]
        fn only(self, mask: Self) -> Self {
            Self(self.0, self.0.avx._mm256_blendv_pd(self.all(f64::INFINITY).1, self.1, mask.1))
        }

        #[inline(always)]
        fn bits(mask: Self) -> u32 {
            mask.0.avx._mm256_movemask_pd(mask.1) as u32
        }

        #[inline(always)]
        fn least_lane(self) -> f64 {
            let [a, b, c, d]: [f64; 4] = cast(self.1);
            a.least(b).least(c.least(d))
        }

        #[inline(always)]
        fn load(self, windows: &[Window]) -> Window<Self, ()> {
            let [a, b, c, d] = first_four(windows);
            let [low, high, x, depth] = self.transposed([shape(a), shape(b), shape(c), shape(d)]);
            Window {
                low: Self(self.0, low),
                high: Self(self.0, high),
                x: Self(self.0, x),
                depth: Self(self.0, depth),
                behind: Self(self.0, cast([a.behind, b.behind, c.behind, d.behind])),
                origin: (),
                slivers: (),
            }
        }

        #[inline(always)]
        fn append(
            children: Window<Self, ()>,
            parents: &[Window],
            bits: u32,
            list: &mut Vec<Window>,
        ) {
            let Window { low, high, x, depth, .. } = children;
            let shapes = low.transposed([low.1, high.1, x.1, depth.1]);
            let parents = first_four(parents);
            let all: [Window; 4] = std::array::from_fn(|lane| {
                let [low, high, x, depth]: [f64; 4] = cast(shapes[lane]);
                Window { low, high, x, depth, ..*parents[lane] }
            });
            let mut kept = list.len();
            list.extend(all);
            if bits == 0b1111 {
                return;
            }
            // Which windows go on is hard to predict, so all are written, and some written over.
            for (lane, window) in all.into_iter().enumerate() {
                list[kept] = window;
                kept += (bits >> lane & 1) as usize;
            }
            list.truncate(kept);
        }
    }
}
