//! The inner loops on runs of sixteen words: for any word, and for 32-bit ones with AVX2. The
//! compiler does not find the vector code by itself.

use super::Word;

/// The words that are taken at a time. A label may be read this far past its end.
#[doc(hidden)]
pub const RUN: usize = 16;

pub(super) mod portable {
    use super::{RUN, Word};

    #[inline(always)]
    pub(crate) fn least_sum<W: Word>(a: &[W], b: &[W], count: usize) -> W {
        a[..count].iter().zip(b).map(|(a, &b)| a.plus(b)).fold(W::FAR, W::min)
    }

    #[inline(always)]
    pub(crate) fn within<W: Word>(a: &[W; RUN], b: &[W; RUN], limit: u64) -> u16 {
        let is_within =
            |lane: usize| (a[lane].max(b[lane]) < W::FAR) & (a[lane].plus(b[lane]).into() <= limit);
        (0..RUN).fold(0, |bits, lane| bits | u16::from(is_within(lane)) << lane)
    }

    #[inline(always)]
    pub(crate) fn least_of<'a, W: Word>(
        offers: impl Iterator<Item = (W, &'a [W; RUN])>,
    ) -> [W; RUN] {
        offers.fold([W::FAR; RUN], |best, (leg, onward)| {
            std::array::from_fn(|lane| best[lane].min(leg.plus(onward[lane])))
        })
    }
}

#[cfg(not(target_arch = "x86_64"))]
pub(super) use portable as narrow;

#[cfg(target_arch = "x86_64")]
pub(super) mod narrow {
    use std::arch::x86_64::__m256i;

    use pulp::cast;
    use pulp::x86::V3;

    use super::{RUN, Word, portable};

    type Run = [__m256i; 2];

    #[inline(always)]
    pub(crate) fn least_sum(a: &[u32], b: &[u32], count: usize) -> u32 {
        let Some(V3 { avx2, .. }) = V3::try_new() else { return portable::least_sum(a, b, count) };
        let (runs, mut least): (_, __m256i) = (count.div_ceil(RUN), cast([u32::FAR; 8]));
        let lanes: Run = cast([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);
        let mut left = count as i32;
        for (&a, &b) in a.as_chunks::<RUN>().0[..runs].iter().zip(b.as_chunks::<RUN>().0) {
            let (a, b): (Run, Run) = (cast(a), cast(b));
            for half in 0..2 {
                let past_the_end = avx2._mm256_cmpgt_epi32(lanes[half], cast([left; 8]));
                let sums =
                    avx2._mm256_or_si256(avx2._mm256_add_epi32(a[half], b[half]), past_the_end);
                least = avx2._mm256_min_epu32(least, sums);
            }
            left -= RUN as i32;
        }
        least = avx2._mm256_min_epu32(least, avx2._mm256_permute4x64_epi64::<0b01_00_11_10>(least));
        least = avx2._mm256_min_epu32(least, avx2._mm256_shuffle_epi32::<0b01_00_11_10>(least));
        least = avx2._mm256_min_epu32(least, avx2._mm256_shuffle_epi32::<0b10_11_00_01>(least));
        cast::<_, [u32; 8]>(least)[0]
    }

    #[inline(always)]
    pub(crate) fn within(a: &[u32; RUN], b: &[u32; RUN], limit: u64) -> u16 {
        let Some(V3 { avx, avx2, .. }) = V3::try_new() else {
            return portable::within(a, b, limit);
        };
        let (a, b, mut misses): (Run, Run, _) = (cast(*a), cast(*b), 0);
        let limit = cast([limit.min(i32::MAX as u64) as u32; 8]);
        for half in 0..2 {
            // Both leave a miss in the sign bit: `FAR` is the bit below it.
            let spare = avx2._mm256_sub_epi32(limit, avx2._mm256_add_epi32(a[half], b[half]));
            let far = avx2._mm256_slli_epi32::<1>(avx2._mm256_or_si256(a[half], b[half]));
            misses |= avx._mm256_movemask_ps(cast(avx2._mm256_or_si256(spare, far))) << (8 * half);
        }
        !misses as u16
    }

    #[inline(always)]
    pub(crate) fn least_of<'a>(offers: impl Iterator<Item = (u32, &'a [u32; RUN])>) -> [u32; RUN] {
        let Some(V3 { avx2, .. }) = V3::try_new() else { return portable::least_of(offers) };
        let [mut low, mut high]: Run = cast([u32::FAR; RUN]);
        for (leg, onward) in offers {
            let (onward, leg): (Run, _) = (cast(*onward), cast([leg; 8]));
            low = avx2._mm256_min_epu32(low, avx2._mm256_add_epi32(leg, onward[0]));
            high = avx2._mm256_min_epu32(high, avx2._mm256_add_epi32(leg, onward[1]));
        }
        cast([low, high])
    }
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
