use crate::Hit;

/// A radix sort, since an index by hub finds thousands of hits in less time than comparing them
/// takes. The second half of `hits` is its scratch.
pub(super) fn by_id(hits: &mut Vec<Hit>, id_count: usize) {
    let count = hits.len();
    if count < 64 {
        return hits.sort_unstable_by_key(|hit| hit.id);
    }
    hits.extend_from_within(..);
    let (sorted, scratch) = hits.split_at_mut(count);
    for shift in (0..=id_count.ilog2()).step_by(16) {
        deal(sorted, scratch, shift);
        deal(scratch, sorted, shift + 8);
    }
    hits.truncate(count);
}

/// One stable pass, by the byte of the id at `shift`.
fn deal(from: &[Hit], to: &mut [Hit], shift: u32) {
    let (byte, mut starts) = (|hit: &Hit| usize::from((hit.id.get() >> shift) as u8), [0_u32; 256]);
    from.iter().for_each(|hit| starts[byte(hit)] += 1);
    starts.iter_mut().fold(0, |before, start| before + std::mem::replace(start, before));
    for hit in from {
        to[starts[byte(hit)] as usize] = *hit;
        starts[byte(hit)] += 1;
    }
}
