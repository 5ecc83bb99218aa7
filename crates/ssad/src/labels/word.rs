use std::fmt::Debug;

use super::kernels::{self, RUN};

/// A distance in ticks, in as few bits as the network allows.
#[doc(hidden)]
pub trait Word: bytemuck::Pod + Ord + Debug + Send + Sync + Into<u64> {
    /// Above every true distance, and low enough that three of them sum without overflow.
    const FAR: Self;

    /// `ticks`, or `FAR` if that is less.
    fn clamped(ticks: u64) -> Self;
    /// Wraps, so that a damaged index cannot panic.
    fn plus(self, other: Self) -> Self;

    /// A bit for each lane in which both distances are finite, and sum to at most `limit`.
    fn within(a: &[Self; RUN], b: &[Self; RUN], limit: u64) -> u16;
    /// The least of the first `count` sums, or `FAR`. Both slices must go on to a whole run.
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
                kernels::$kernels::within(a, b, limit)
            }

            #[inline(always)]
            fn least_sum(a: &[Self], b: &[Self], count: usize) -> Self {
                kernels::$kernels::least_sum(a, b, count)
            }

            #[inline(always)]
            fn least_of<'a>(offers: impl Iterator<Item = (Self, &'a [Self; RUN])>) -> [Self; RUN] {
                kernels::$kernels::least_of(offers)
            }
        }
    };
}

word!(u32, narrow);
word!(u64, portable);

/// One of two things, by the width of its words.
#[doc(hidden)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Width<Narrow, Wide> {
    Narrow(Narrow),
    Wide(Wide),
}

/// Evaluates the same expression for either side of a `Width`.
#[doc(hidden)]
#[macro_export]
macro_rules! either_width {
    ($width:expr, $inner:pat => $body:expr) => {
        match $width {
            $crate::Width::Narrow($inner) => $body,
            $crate::Width::Wide($inner) => $body,
        }
    };
}

/// Runs `work` with the processor's best vector instructions. It must be inlined to get them.
#[doc(hidden)]
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}
