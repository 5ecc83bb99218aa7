//! The parts of a best-first search.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

pub(crate) const NONE: u32 = u32::MAX;

/// Gives back the item of the least key first. Keys are 0 or more.
pub(crate) struct Queue<T>(BinaryHeap<Entry<T>>);

struct Entry<T>(u64, T);

impl<T> Queue<T> {
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self(BinaryHeap::with_capacity(capacity))
    }

    #[inline]
    pub(crate) fn push(&mut self, key: f64, item: T) {
        self.0.push(Entry(key.abs().to_bits(), item));
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<(f64, T)> {
        self.0.pop().map(|Entry(key, item)| (f64::from_bits(key), item))
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Self(BinaryHeap::new())
    }
}

impl<T> Ord for Entry<T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.cmp(&self.0)
    }
}

impl<T> PartialOrd for Entry<T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Entry<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Entry<T> {}

/// The least cost so far of each of some things, and where it came from. Clearing takes time only
/// for those that were reached.
pub(crate) struct Labels<C = f64> {
    labels: Vec<(C, u32)>,
    pub reached: Vec<u32>,
    unreached: C,
}

impl Labels {
    pub(crate) fn new(count: usize) -> Self {
        Self::filled(count, f64::INFINITY)
    }
}

impl<C: Copy + PartialOrd> Labels<C> {
    pub(crate) fn filled(count: usize, unreached: C) -> Self {
        Self { labels: vec![(unreached, NONE); count], reached: Vec::new(), unreached }
    }

    pub(crate) fn clear(&mut self) {
        self.reached.drain(..).for_each(|at| self.labels[at as usize] = (self.unreached, NONE));
    }

    #[inline]
    pub(crate) fn cost(&self, at: u32) -> C {
        self.labels[at as usize].0
    }

    #[inline]
    pub(crate) fn origin(&self, at: u32) -> u32 {
        self.labels[at as usize].1
    }

    /// Takes the cost if it is less, and says whether it was.
    #[inline]
    pub(crate) fn lower(&mut self, at: u32, cost: C, origin: u32) -> bool {
        let label = &mut self.labels[at as usize];
        let is_less = cost < label.0;
        if is_less {
            if label.0 == self.unreached {
                self.reached.push(at);
            }
            *label = (cost, origin);
        }
        is_less
    }

    /// `last`, its origin, and so on back to the first.
    pub(crate) fn trail(&self, last: u32) -> impl Iterator<Item = u32> {
        let known = |at| (at != NONE).then_some(at);
        std::iter::successors(known(last), move |&at| known(self.origin(at)))
    }
}
