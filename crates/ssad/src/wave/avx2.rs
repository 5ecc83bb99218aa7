//! Expands a batch of a grid's nodes, each as two vectors of four edges and without a branch.
//!
//! The first vector is the row above with the western neighbour in its last lane; the second is
//! the row below with the eastern neighbour in its first.

use std::arch::x86_64::{
    __m128, __m256d, __m256i, _CMP_GE_OQ, _CMP_LE_OQ, _CMP_LT_OQ, _MM_HINT_T1,
};

use graph::Stencil;
use pulp::x86::V3;
use pulp::{NullaryFnOnce, cast};

use super::{Band, NodeList};

/// The front crosses rows, which the processor's own prefetching does not follow. Fetching this
/// many cells ahead along one diagonal, both ways, leads every direction of travel but one.
const CELLS_AHEAD: usize = 6;

/// For each set of lanes, their numbers packed to the front.
static PACKED_LANES: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut set = 0;
    while set < 256 {
        let mut rest = set as u8;
        let mut count = 0;
        while rest != 0 {
            table[set][count] = rest.trailing_zeros() as u8;
            rest = rest & (rest - 1);
            count = count + 1;
        }
        set += 1;
    }
    table
};

/// Where the lengths of a node's eight steps come from: a slice with an item for each node.
pub(super) trait Lengths: Sized {
    /// Asks for what the nodes around this one will need in later rounds.
    fn prefetch(simd: V3, by_node: &[Self], at: usize, stride: usize);
    /// NaN where there is no step.
    fn of(simd: V3, by_node: &[Self], stencil: &Stencil, node: u32, stride: usize) -> [__m256d; 2];
}

/// Heights, from which they are worked out.
impl Lengths for f64 {
    #[inline(always)]
    fn prefetch(simd: V3, heights: &[Self], at: usize, stride: usize) {
        prefetch_diagonal(simd, heights, at, stride);
    }

    #[inline(always)]
    fn of(simd: V3, heights: &[Self], stencil: &Stencil, node: u32, stride: usize) -> [__m256d; 2] {
        let avx = simd.avx;
        let [above, below] = neighbours(simd, heights, node as usize, stride);
        let [plan_above, plan_below]: [__m256d; 2] = cast(*stencil.plan_squared(node));
        let height = avx._mm256_set1_pd(heights[node as usize]);
        let rise_above = avx._mm256_sub_pd(above, height);
        let rise_below = avx._mm256_sub_pd(below, height);
        [
            avx._mm256_sqrt_pd(
                avx._mm256_add_pd(plan_above, avx._mm256_mul_pd(rise_above, rise_above)),
            ),
            avx._mm256_sqrt_pd(
                avx._mm256_add_pd(plan_below, avx._mm256_mul_pd(rise_below, rise_below)),
            ),
        ]
    }
}

/// Costs that are stored for each node.
impl Lengths for [f32; 8] {
    /// A cache line holds only two nodes' costs, so the next lines are fetched in all four directions.
    #[inline(always)]
    fn prefetch(simd: V3, costs: &[Self], at: usize, stride: usize) {
        for beside in [at - stride, at.wrapping_sub(2), at + 2, at + stride] {
            simd.sse._mm_prefetch::<_MM_HINT_T1>(costs.as_ptr().wrapping_add(beside).cast());
        }
    }

    #[inline(always)]
    fn of(simd: V3, costs: &[Self], _: &Stencil, node: u32, _: usize) -> [__m256d; 2] {
        let [above, below]: [__m128; 2] = cast(costs[node as usize]);
        [simd.avx._mm256_cvtps_pd(above), simd.avx._mm256_cvtps_pd(below)]
    }
}

/// No node of `batch` is at a seam.
pub(super) fn relax(
    simd: V3,
    stencil: &Stencil,
    lengths: &[impl Lengths],
    batch: &[u32],
    band: Band,
    distances: &mut [f64],
    open: &mut NodeList,
) {
    open.make_room(8 * batch.len());
    simd.vectorize(Relax { simd, stencil, lengths, batch, band, distances, open });
}

/// A struct, not a closure, so that its body is sure to be inlined where AVX2 is enabled.
struct Relax<'a, L> {
    simd: V3,
    stencil: &'a Stencil,
    lengths: &'a [L],
    batch: &'a [u32],
    band: Band,
    distances: &'a mut [f64],
    open: &'a mut NodeList,
}

impl<L: Lengths> NullaryFnOnce for Relax<'_, L> {
    type Output = ();

    #[inline(always)]
    fn call(self) {
        let Self { simd, stencil, lengths, batch, band, distances, open } = self;
        let avx = simd.avx;
        let avx2 = simd.avx2;
        // One check of an index then serves both slices.
        let lengths = &lengths[..distances.len()];
        let stride = stencil.stride();
        let offsets: __m256i = cast(stencil.offsets());
        let threshold = avx._mm256_set1_pd(band.threshold);
        let horizon = avx._mm256_set1_pd(band.horizon);
        let slots = &mut open.slots[..];
        let mut len = open.len;

        for &node in batch {
            let at = node as usize;
            L::prefetch(simd, lengths, at, stride);
            prefetch_diagonal(simd, distances, at, stride);
            let above = at - stride - 1;
            let below = at + stride - 2;
            let [length_above, length_below] = L::of(simd, lengths, stencil, node, stride);
            let [old_above, old_below] = neighbours(simd, distances, at, stride);
            let here = avx._mm256_set1_pd(distances[at]);
            let least: __m256d = cast(avx2._mm256_add_epi64(cast(here), avx._mm256_set1_epi64x(1)));

            macro_rules! offer {
                ($length:expr, $old:expr) => {{
                    // With a NaN, `max` and `min` return their second operand: a hole's NaN
                    // survives the first and loses the second.
                    let new = avx._mm256_max_pd(least, avx._mm256_add_pd(here, $length));
                    let excluded = avx._mm256_or_pd(
                        avx._mm256_cmp_pd::<_CMP_LE_OQ>($old, threshold),
                        avx._mm256_cmp_pd::<_CMP_GE_OQ>($old, horizon),
                    );
                    let opens =
                        avx._mm256_and_pd(avx._mm256_cmp_pd::<_CMP_LT_OQ>(new, $old), excluded);
                    let best: [f64; 4] = cast(avx._mm256_min_pd(new, $old));
                    (best, avx._mm256_movemask_pd(opens) as u8)
                }};
            }
            let (best_above, opens_above) = offer!(length_above, old_above);
            let (best_below, opens_below) = offer!(length_below, old_below);
            distances[above..above + 3].copy_from_slice(&best_above[..3]);
            distances[at - 1] = best_above[3];
            distances[at + 1] = best_below[0];
            distances[below + 1..below + 4].copy_from_slice(&best_below[1..]);

            let opens = opens_above | opens_below << 4;
            let lanes = avx2._mm256_cvtepu8_epi32(cast([PACKED_LANES[usize::from(opens)], [0; 8]]));
            let steps = avx2._mm256_permutevar8x32_epi32(offsets, lanes);
            let opened: [u32; 8] =
                cast(avx2._mm256_add_epi32(steps, avx._mm256_set1_epi32(node as i32)));
            slots[len..len + 8].copy_from_slice(&opened);
            len += opens.count_ones() as usize;
        }
        open.len = len;
    }
}

#[inline(always)]
fn prefetch_diagonal(simd: V3, values: &[f64], at: usize, stride: usize) {
    let lead = CELLS_AHEAD * (stride + 1);
    for ahead in [at.wrapping_sub(lead), at + lead] {
        simd.sse._mm_prefetch::<_MM_HINT_T1>(values.as_ptr().wrapping_add(ahead).cast());
    }
}

#[inline(always)]
fn neighbours(simd: V3, values: &[f64], at: usize, stride: usize) -> [__m256d; 2] {
    let four = |start: usize| {
        let row = &values[start..start + 4];
        cast([row[0], row[1], row[2], row[3]])
    };
    let west = simd.avx._mm256_set1_pd(values[at - 1]);
    let east = simd.avx._mm256_set1_pd(values[at + 1]);
    [
        simd.avx._mm256_blend_pd::<0b1000>(four(at - stride - 1), west),
        simd.avx._mm256_blend_pd::<0b0001>(four(at + stride - 2), east),
    ]
}
