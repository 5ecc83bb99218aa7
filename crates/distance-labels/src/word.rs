//! The numbers that labels are made of, and the vector operations on them.

use std::fmt::Debug;

/// The words that are taken at a time. A label may be read this far past its end.
pub const RUN: usize = 16;

mod sealed {
    pub trait Sealed {}
}

/// A distance in ticks, in as few bits as the network allows: `u32` or `u64`.
///
/// The operations on runs are quickest within [`vectorised`]. They give the same answers on every
/// processor, for words that are at most [`FAR`](Self::FAR).
pub trait Word:
    sealed::Sealed + bytemuck::Pod + Default + Ord + Debug + Send + Sync + Into<u64>
{
    /// Above every true distance, and low enough that three of them sum without overflow.
    const FAR: Self;

    /// `ticks`, or `FAR` if that is less.
    fn clamped(ticks: u64) -> Self;
    /// The sum. It wraps, so that a damaged index cannot panic.
    fn plus(self, other: Self) -> Self;

    /// A bit for each lane in which both distances are finite, and sum to at most `limit`.
    fn within(a: &[Self; RUN], b: &[Self; RUN], limit: u64) -> u16;
    /// The least of the first `count` sums, or `FAR`.
    ///
    /// # Panics
    /// Both slices must go on to a whole number of [runs](RUN), or it may.
    fn least_sum(a: &[Self], b: &[Self], count: usize) -> Self;
    /// For each lane, the least of a leg plus that lane of its run, or `FAR`.
    fn least_of<'a>(offers: impl Iterator<Item = (Self, &'a [Self; RUN])>) -> [Self; RUN];

    /// The ticks, unless it stands for no path.
    #[inline(always)]
    fn finite(self) -> Option<u64> {
        (self < Self::FAR).then(|| self.into())
    }
}

macro_rules! word {
    ($word:ty, $kernels:ident) => {
        impl sealed::Sealed for $word {}

        impl Word for $word {
            const FAR: Self = 1 << (<$word>::BITS - 2);

            #[inline(always)]
            fn clamped(ticks: u64) -> Self {
                ticks.min(Self::FAR.into()) as Self
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn within(a: &[Self; RUN], b: &[Self; RUN], limit: u64) -> u16 {
                $kernels::within(a, b, limit)
            }

            #[inline(always)]
            fn least_sum(a: &[Self], b: &[Self], count: usize) -> Self {
                $kernels::least_sum(a, b, count)
            }

            #[inline(always)]
            fn least_of<'a>(offers: impl Iterator<Item = (Self, &'a [Self; RUN])>) -> [Self; RUN] {
                $kernels::least_of(offers)
            }
        }
    };
}

word!(u32, narrow);
word!(u64, portable);

mod portable {
    use super::{RUN, Word};

    #[inline(always)]
    pub(super) fn least_sum<W: Word>(a: &[W], b: &[W], count: usize) -> W {
        a[..count].iter().zip(b).map(|(a, &b)| a.plus(b)).fold(W::FAR, W::min)
    }

    #[inline(always)]
    pub(super) fn within<W: Word>(a: &[W; RUN], b: &[W; RUN], limit: u64) -> u16 {
        let is_within =
            |lane: usize| (a[lane].max(b[lane]) < W::FAR) & (a[lane].plus(b[lane]).into() <= limit);
        (0..RUN).fold(0, |bits, lane| bits | u16::from(is_within(lane)) << lane)
    }

    #[inline(always)]
    pub(super) fn least_of<'a, W: Word>(
        offers: impl Iterator<Item = (W, &'a [W; RUN])>,
    ) -> [W; RUN] {
        offers.fold([W::FAR; RUN], |best, (leg, onward)| {
            std::array::from_fn(|lane| best[lane].min(leg.plus(onward[lane])))
        })
    }
}

#[cfg(not(target_arch = "x86_64"))]
use portable as narrow;

/// With AVX2 if the processor has it.
#[cfg(target_arch = "x86_64")]
mod narrow {
    use pulp::x86::V3;

    use super::{RUN, Word, portable};
    use crate::avx2;

    #[inline(always)]
    pub(super) fn least_sum(a: &[u32], b: &[u32], count: usize) -> u32 {
        match V3::try_new() {
            Some(simd) => avx2::least_sum(simd, a, b, count, u32::FAR),
            None => portable::least_sum(a, b, count),
        }
    }

    #[inline(always)]
    pub(super) fn within(a: &[u32; RUN], b: &[u32; RUN], limit: u64) -> u16 {
        match V3::try_new() {
            Some(simd) => avx2::within(simd, a, b, limit),
            None => portable::within(a, b, limit),
        }
    }

    #[inline(always)]
    pub(super) fn least_of<'a>(offers: impl Iterator<Item = (u32, &'a [u32; RUN])>) -> [u32; RUN] {
        match V3::try_new() {
            Some(simd) => avx2::least_of(simd, offers, u32::FAR),
            None => portable::least_of(offers),
        }
    }
}

/// One of two things, by the width of its words.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Width<Narrow, Wide> {
    /// For `u32`.
    Narrow(Narrow),
    /// For `u64`.
    Wide(Wide),
}

/// Runs `work` with the processor's best vector instructions. To get them it must be inlined,
/// so mark a closure of any size `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_portable_kernels_give_the_same_words() {
        let word = |n: u32| {
            if n.is_multiple_of(5) { u32::FAR } else { n.wrapping_mul(2_654_435_761) >> 3 }
        };
        let [a, b] = [0, 71].map(|first| Vec::from_iter((first..first + 64).map(word)));
        for count in 0..=48 {
            assert_eq!(narrow::least_sum(&a, &b, count), portable::least_sum(&a, &b, count));
            let [x, y] = [&a, &b].map(|words| *words[count..].first_chunk().unwrap());
            for limit in [0, 1 << 29, u64::MAX] {
                assert_eq!(narrow::within(&x, &y, limit), portable::within(&x, &y, limit));
            }
            let offers = || [(word(count as u32), &x), (7, &y)].into_iter();
            assert_eq!(narrow::least_of(offers()), portable::least_of(offers()));
        }
    }
}
