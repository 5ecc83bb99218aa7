use crate::Hit;

/// Keeps the `k` hits with the least detours, in that order, and ties by id.
pub(crate) fn keep_best(hits: &mut Vec<Hit>, k: usize) {
    let by_detour = |a: &Hit, b: &Hit| a.extra.total_cmp(&b.extra).then(a.id.cmp(&b.id));
    if k < hits.len() {
        hits.select_nth_unstable_by(k, by_detour);
        hits.truncate(k);
    }
    hits.sort_unstable_by(by_detour);
}

/// An index by hub finds thousands of hits in less time than comparing them takes. Their ids differ,
/// so each one's place is the number of lower ids in a set of bits.
pub(crate) fn by_id(hits: &mut Vec<Hit>, id_count: usize) {
    let count = hits.len();
    let words = id_count.div_ceil(64);
    if count < 64 || words > 16 * count {
        return hits.sort_unstable_by_key(|hit| hit.id);
    }
    // Counting bits is one instruction only with the processor's newer features.
    distance_labels::table::vectorised(
        #[inline(always)]
        || {
            // The bits of 64 ids, and how many hits come before those.
            let mut set = vec![(0_u64, 0_u32); words];
            for hit in hits.iter() {
                set[hit.id.index() / 64].0 |= 1 << (hit.id.get() % 64);
            }
            let mut total = 0;
            for (bits, before) in &mut set {
                *before = total;
                total += bits.count_ones();
            }
            hits.extend_from_within(..);
            let (sorted, found) = hits.split_at_mut(count);
            for hit in found {
                let (bits, before) = set[hit.id.index() / 64];
                let lower = bits & ((1 << (hit.id.get() % 64)) - 1);
                sorted[(before + lower.count_ones()) as usize] = *hit;
            }
            hits.truncate(count);
        },
    );
}
