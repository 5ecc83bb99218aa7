use std::fmt::Debug;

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
    fn within(a: &[Self; 16], b: &[Self; 16], limit: u64) -> u16;

    /// The ticks, unless it stands for no path.
    #[inline(always)]
    fn finite(self) -> Option<u64> {
        (self < Self::FAR).then(|| self.into())
    }
}

macro_rules! word {
    ($word:ty, $signs:ident) => {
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
            fn within(a: &[Self; 16], b: &[Self; 16], limit: u64) -> u16 {
                // A far distance has the second highest bit, which doubling makes the highest.
                let limit = limit.min((2 * Self::FAR - 1).into()) as Self;
                let misses: [Self; 16] = std::array::from_fn(|lane| {
                    limit.wrapping_sub(a[lane].plus(b[lane])) | (a[lane] | b[lane]) << 1
                });
                !$signs(misses)
            }
        }
    };
}

word!(u32, narrow_signs);
word!(u64, signs);

/// The highest bit of each lane.
#[inline(always)]
fn signs<W: Word>(lanes: [W; 16]) -> u16 {
    let sign = |word: W| (word.into() >> (8 * size_of::<W>() - 1)) as u16;
    lanes.into_iter().enumerate().fold(0, |bits, (lane, word)| bits | sign(word) << lane)
}

#[inline(always)]
fn narrow_signs(lanes: [u32; 16]) -> u16 {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        let quarters: [std::arch::x86_64::__m128; 4] = pulp::cast(lanes);
        let [a, b, c, d] = quarters;
        let [a, b] = [sse._mm_movemask_ps(a), sse._mm_movemask_ps(b)];
        return (a | b << 4 | sse._mm_movemask_ps(c) << 8 | sse._mm_movemask_ps(d) << 12) as u16;
    }
    signs(lanes)
}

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

/// Asks for the cache lines of `words`, which will be read soon.
#[doc(hidden)]
#[inline(always)]
pub fn prefetch<W>(words: &[W]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        for word in words.iter().step_by(64 / size_of::<W>()) {
            sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(std::ptr::from_ref(word).cast());
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = words;
}
