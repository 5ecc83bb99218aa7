//! The operations on runs of 32-bit words, with AVX2. The compiler does not find this vector code by
//! itself. Each has a portable twin that gives the same words.

use std::arch::x86_64::__m256i;

use pulp::cast;
use pulp::x86::V3;

/// Two registers of eight words.
const RUN: usize = 16;

type Run = [__m256i; 2];

#[inline(always)]
pub(crate) fn least_sum(V3 { avx2, .. }: V3, a: &[u32], b: &[u32], count: usize, far: u32) -> u32 {
    let runs = count.div_ceil(RUN);
    let mut least: __m256i = cast([far; 8]);
    let lanes: Run = cast([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);
    let mut left = count as i32;
    for (&a, &b) in a.as_chunks::<RUN>().0[..runs].iter().zip(b.as_chunks::<RUN>().0) {
        let a: Run = cast(a);
        let b: Run = cast(b);
        for half in 0..2 {
            // A lane past the end becomes all ones, which no minimum takes.
            let past_the_end = avx2._mm256_cmpgt_epi32(lanes[half], cast([left; 8]));
            let sums = avx2._mm256_or_si256(avx2._mm256_add_epi32(a[half], b[half]), past_the_end);
            least = avx2._mm256_min_epu32(least, sums);
        }
        left -= RUN as i32;
    }
    // Fold the eight lanes in half three times.
    least = avx2._mm256_min_epu32(least, avx2._mm256_permute4x64_epi64::<0b01_00_11_10>(least));
    least = avx2._mm256_min_epu32(least, avx2._mm256_shuffle_epi32::<0b01_00_11_10>(least));
    least = avx2._mm256_min_epu32(least, avx2._mm256_shuffle_epi32::<0b10_11_00_01>(least));
    cast::<_, [u32; 8]>(least)[0]
}

#[inline(always)]
pub(crate) fn within(V3 { avx, avx2, .. }: V3, a: &[u32; RUN], b: &[u32; RUN], limit: u64) -> u16 {
    let a: Run = cast(*a);
    let b: Run = cast(*b);
    let mut misses = 0;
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
pub(crate) fn least_of<'a>(
    V3 { avx2, .. }: V3,
    offers: impl Iterator<Item = (u32, &'a [u32; RUN])>,
    far: u32,
) -> [u32; RUN] {
    let [mut low, mut high]: Run = cast([far; RUN]);
    for (leg, onward) in offers {
        let onward: Run = cast(*onward);
        let leg = cast([leg; 8]);
        low = avx2._mm256_min_epu32(low, avx2._mm256_add_epi32(leg, onward[0]));
        high = avx2._mm256_min_epu32(high, avx2._mm256_add_epi32(leg, onward[1]));
    }
    cast([low, high])
}
