//! Which objects a loose query matches.
//!
//! 1. A *key* is a word from one of the places where a match may start. The keys are sorted, so those
//!    that start with a query's word are a range.
//! 2. Each key has a sorted list of objects. Each range that a word can give has the union of its
//!    lists, unless they are so short that a query can merge them itself.
//!
//! So one word costs two binary searches, however many words it is the start of.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::spelling::{plain, starts};
use crate::Terms;
use crate::terms::TAG;

/// A query merges the lists of a range itself if they have no more entries than this.
const SHORT: usize = 48;
/// Keys are cut at this many characters, and a longer word matches nothing loosely.
const LONGEST_KEY: usize = 256;

type List<'a> = Cow<'a, [u32]>;

/// Finds the objects that a query matches, wherever they are. [`KpTree`](crate::KpTree) makes its own;
/// this is for objects that are not in a venue.
///
/// ```
/// use kp_tree::{Concordance, Terms};
///
/// let shops = Concordance::new(["Café Crème", "H&M", "Pharmacy"].map(Terms::from));
/// assert_eq!(*shops.matches(&Terms::loose("cafe cre")), [0]);
/// assert_eq!(*shops.matches(&Terms::loose("hm")), [1]);
/// ```
#[derive(Clone, Debug)]
pub struct Concordance {
    count: u32,
    /// Each term just as it is comes first, after a [`TAG`], with which no word starts.
    keys: Vec<Box<str>>,
    /// Where each key's list starts, and then where the last ends.
    starts: Vec<usize>,
    /// The keys' lists, and then the unions.
    entries: Vec<u32>,
    /// By range of keys.
    unions: FxHashMap<Range<usize>, Range<usize>>,
}

impl Concordance {
    /// Indexes objects, which it numbers from 0.
    pub fn new(objects: impl IntoIterator<Item = Terms>) -> Self {
        let mut lists = FxHashMap::<String, Vec<u32>>::default();
        let mut count = 0;
        for terms in objects {
            for term in terms.iter().map(String::from).chain(terms.compounds()) {
                lists.entry(term).or_default().push(count);
            }
            count += 1;
        }
        Self::of_lists(count, lists.iter().map(|(term, list)| (&**term, &**list)))
    }

    /// From the objects that have each term.
    pub(super) fn of_lists<'a>(
        count: u32,
        lists: impl Iterator<Item = (&'a str, &'a [u32])>,
    ) -> Self {
        let mut keyed = Vec::new();
        for (term, list) in lists {
            keyed.extend(keys_of(term).into_iter().map(|key| (key, list)));
        }
        keyed.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let mut all = Self {
            count,
            keys: Vec::new(),
            starts: vec![0],
            entries: Vec::new(),
            unions: FxHashMap::default(),
        };
        for same in keyed.chunk_by(|a, b| a.0 == b.0) {
            all.keys.push(same[0].0.as_str().into());
            all.entries.extend(merged(same.iter().flat_map(|key| key.1).copied().collect()));
            all.starts.push(all.entries.len());
        }
        all.add_unions();
        all.entries.shrink_to_fit();
        all
    }

    /// Goes down the trie of the keys, which is left implicit.
    fn add_unions(&mut self) {
        let first = self.keys.partition_point(|key| key.starts_with(TAG));
        let mut open = self.branches(first..self.keys.len(), 0);
        while let Some(keys) = open.pop() {
            if keys.len() < 2 || self.lists(&keys).len() <= SHORT {
                continue;
            }
            let start = self.entries.len();
            self.entries.extend(merged(self.lists(&keys).to_vec()));
            self.unions.insert(keys.clone(), start..self.entries.len());
            let pairs = self.keys[keys.start].bytes().zip(self.keys[keys.end - 1].bytes());
            open.extend(self.branches(keys, pairs.take_while(|(a, b)| a == b).count()));
        }
    }

    /// A range of keys, cut where their byte at this depth changes.
    fn branches(&self, keys: Range<usize>, depth: usize) -> Vec<Range<usize>> {
        let mut end = keys.start;
        let runs =
            self.keys[keys].chunk_by(|a, b| a.as_bytes().get(depth) == b.as_bytes().get(depth));
        let ranges = runs.map(|run| {
            end += run.len();
            end - run.len()..end
        });
        ranges.collect()
    }

    /// The lists of some keys, one after another.
    fn lists(&self, keys: &Range<usize>) -> &[u32] {
        &self.entries[self.starts[keys.start]..self.starts[keys.end]]
    }

    fn with_key(&self, key: &str) -> &[u32] {
        let found = self.keys.binary_search_by(|own| (**own).cmp(key));
        found.map_or(&[], |at| self.lists(&(at..at + 1)))
    }

    fn starting_with(&self, word: &str) -> List<'_> {
        if word.is_empty() {
            return (0..self.count).collect();
        }
        let first = self.keys.partition_point(|key| **key < *word);
        let keys = first..first + self.keys[first..].partition_point(|key| key.starts_with(word));
        match self.unions.get(&keys) {
            Some(union) => self.entries[union.clone()].into(),
            None if keys.len() == 1 => self.lists(&keys).into(),
            None => merged(self.lists(&keys).to_vec()).into(),
        }
    }

    /// For words that punctuation joins: as one word, or as several.
    fn with_run(&self, run: &[&str]) -> List<'_> {
        let mut parts = Vec::from_iter(run.iter().map(|part| plain(part)));
        let as_one = self.starting_with(&parts.concat());
        let Some(last) = parts.pop().filter(|_| !parts.is_empty()) else { return as_one };
        let whole = parts.iter().map(|part| self.with_key(part).into());
        let apart = common(whole.chain([self.starting_with(&last)]).collect());
        merged([as_one, apart].concat()).into()
    }

    /// The numbers of the objects that a query matches, in order.
    pub fn matches(&self, query: &Terms) -> Cow<'_, [u32]> {
        let mut lists = Vec::from_iter(query.loose_runs().iter().map(|run| self.with_run(run)));
        lists.extend(query.strict().map(|term| self.with_key(&format!("{TAG}{term}")).into()));
        match lists.len() {
            _ if query.is_wordless() => List::default(),
            0 => (0..self.count).collect(),
            _ => common(lists),
        }
    }

    /// About how much memory it holds.
    pub fn size_in_bytes(&self) -> usize {
        let keys: usize = self.keys.iter().map(|key| key.len() + 32).sum();
        keys + size_of_val(&*self.entries) + 32 * self.unions.capacity()
    }
}

/// All that a term is found by.
fn keys_of(term: &str) -> Vec<String> {
    let mut keys = vec![format!("{TAG}{term}")];
    if term.starts_with(TAG) {
        return keys;
    }
    // One that was given just as it is may be several words.
    for run in Terms::loose(term).loose_runs() {
        let parts = Vec::from_iter(run.iter().map(|part| plain(part)));
        let whole = parts.concat();
        let mut offset = 0;
        for part in &parts {
            let rest = starts(part).map(|start| &whole[offset + start..]);
            keys.extend(rest.map(|key| key.chars().take(LONGEST_KEY).collect()));
            keys.extend((parts.len() > 1 && !part.is_empty()).then(|| part.clone()));
            offset += part.len();
        }
    }
    keys
}

fn merged(mut entries: Vec<u32>) -> Vec<u32> {
    // This sort finds the runs that are already in order.
    entries.sort();
    entries.dedup();
    entries
}

/// The entries that are in every list, of which there is at least one.
fn common(mut lists: Vec<List<'_>>) -> List<'_> {
    lists.sort_unstable_by_key(|list| std::cmp::Reverse(list.len()));
    let mut kept = lists.pop().unwrap_or_default();
    for list in lists.iter().rev() {
        let mut rest = &list[..];
        kept.to_mut().retain(|&entry| {
            rest = &rest[count_below(rest, entry)..];
            rest.first() == Some(&entry)
        });
    }
    kept
}

/// The number of a sorted list's entries that are below a limit. It gallops, since that is often few.
#[inline]
pub(super) fn count_below(list: &[u32], limit: u32) -> usize {
    let mut step = 1;
    while list.get(step).is_some_and(|&entry| entry < limit) {
        step *= 2;
    }
    step / 2 + list[step / 2..step.min(list.len())].partition_point(|&entry| entry < limit)
}
