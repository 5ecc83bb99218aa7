//! The keyword graph, which joins keyword sets that overlap. The sets that have one keyword are
//! joined in a chain, where the thesis has a clique that is quadratic in a common word.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Term;

/// Shares four or more sets among at most four even parts that have few keywords in common. Each
/// part grows from one set, always by the one that is most tied to it.
pub(super) fn quarter(sets: &[&[Term]]) -> Vec<Vec<usize>> {
    let (mut ties, mut last) = (vec![Vec::new(); sets.len()], FxHashMap::default());
    for (at, term) in
        sets.iter().enumerate().flat_map(|(at, terms)| terms.iter().map(move |term| (at, term)))
    {
        if let Some(other) = last.insert(term, at) {
            ties[at].push(other);
            ties[other].push(at);
        }
    }
    let (mut is_taken, mut left, mut parts) = (vec![false; sets.len()], sets.len(), Vec::new());
    let mut seeds = 0..sets.len();
    while left > 0 {
        let (mut part, mut pull, mut open) =
            (Vec::new(), vec![0_u32; sets.len()], BinaryHeap::new());
        while part.len() < sets.len().div_ceil(4) {
            let tied = std::iter::from_fn(|| open.pop()).map(|(_, at): (u32, usize)| at);
            let Some(next) = tied.chain(&mut seeds).find(|&at| !is_taken[at]) else { break };
            (is_taken[next], left) = (true, left - 1);
            part.push(next);
            for &other in ties[next].iter().filter(|&&other| !is_taken[other]) {
                pull[other] += 1;
                open.push((pull[other], other));
            }
        }
        parts.push(part);
    }
    parts
}
