//! The keyword graph of the thesis's section 5.3.2, which joins keyword sets that overlap. The sets that
//! have one keyword are joined in a chain, where the thesis has a clique that is quadratic in a common word.

use rustc_hash::FxHashMap;
use ssad::Queue;

use crate::keywords::Term;

/// Shares four or more sets among at most four even parts that have few keywords in common. Each
/// part grows from one set, always by the one that is most tied to it.
pub(super) fn quarter(sets: &[&[Term]]) -> Vec<Vec<usize>> {
    let mut ties = vec![Vec::new(); sets.len()];
    let mut last = FxHashMap::default();
    for (at, term) in
        sets.iter().enumerate().flat_map(|(at, terms)| terms.iter().map(move |term| (at, term)))
    {
        if let Some(other) = last.insert(term, at) {
            ties[at].push(other);
            ties[other].push(at);
        }
    }
    let mut is_taken = vec![false; sets.len()];
    let mut left = sets.len();
    let mut parts = Vec::new();
    let mut seeds = 0..sets.len();
    while left > 0 {
        let mut part = Vec::new();
        let mut pull = vec![0_u64; sets.len()];
        // The queue gives the least first, so it holds complements: the most tied, and then the last.
        let mut open = Queue::<u64, u64>::new();
        while part.len() < sets.len().div_ceil(4) {
            let tied = std::iter::from_fn(|| open.pop()).map(|(_, at)| !at as usize);
            let Some(next) = tied.chain(&mut seeds).find(|&at| !is_taken[at]) else { break };
            is_taken[next] = true;
            left -= 1;
            part.push(next);
            for &other in ties[next].iter().filter(|&&other| !is_taken[other]) {
                pull[other] += 1;
                open.push(!pull[other], !(other as u64));
            }
        }
        parts.push(part);
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_that_share_the_most_keywords_share_a_part() {
        let sets: [&[Term]; 8] = [&[1, 2, 9], &[3, 9], &[4], &[5], &[1, 2], &[3], &[4], &[5]];
        assert_eq!(quarter(&sets), [[0, 4], [1, 5], [2, 6], [3, 7]]);
    }
}
