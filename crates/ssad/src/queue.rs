//! The priority queue behind every best-first search on an explicit graph.
//!
//! It is a binary heap with no decrease-key: a search pushes an item again when its key falls, and
//! skips the stale entry when that comes up. Keys are never negative, so a float's bits order as
//! the float does. A key and its item's rank are then compared as one integer, with no branch.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::fmt::Debug;

use graph::{NodeId, PoiId};

/// A length or a cost that is never negative: `f64` or `u64`.
pub trait Cost: Copy + Debug + PartialOrd {
    /// The cost of staying put.
    const ZERO: Self;
    /// The cost of what has not been reached. It is above every other.
    const UNREACHED: Self;

    /// An integer that orders as the cost does.
    fn to_ordered_bits(self) -> u64;
    /// The inverse of [`to_ordered_bits`](Self::to_ordered_bits).
    fn from_ordered_bits(bits: u64) -> Self;
}

impl Cost for f64 {
    const ZERO: Self = 0.0;
    const UNREACHED: Self = Self::INFINITY;

    #[inline(always)]
    fn to_ordered_bits(self) -> u64 {
        // The sign bit of -0.0 would put it after everything.
        self.abs().to_bits()
    }

    #[inline(always)]
    fn from_ordered_bits(bits: u64) -> Self {
        Self::from_bits(bits)
    }
}

impl Cost for u64 {
    const ZERO: Self = 0;
    const UNREACHED: Self = Self::MAX;

    #[inline(always)]
    fn to_ordered_bits(self) -> u64 {
        self
    }

    #[inline(always)]
    fn from_ordered_bits(bits: u64) -> Self {
        bits
    }
}

/// What a [`Queue`] can hold. Numbers and ids rank as themselves, a pair as its first half, and
/// anything else can go in an [`Unranked`].
pub trait Ranked {
    /// Of items with equal keys, the one of least rank comes out first.
    fn rank(&self) -> u64;
}

impl Ranked for u32 {
    #[inline(always)]
    fn rank(&self) -> u64 {
        u64::from(*self)
    }
}

impl Ranked for u64 {
    #[inline(always)]
    fn rank(&self) -> u64 {
        *self
    }
}

impl Ranked for NodeId {
    #[inline(always)]
    fn rank(&self) -> u64 {
        self.get().rank()
    }
}

impl Ranked for PoiId {
    #[inline(always)]
    fn rank(&self) -> u64 {
        self.get().rank()
    }
}

impl<First: Ranked, Second> Ranked for (First, Second) {
    #[inline(always)]
    fn rank(&self) -> u64 {
        self.0.rank()
    }
}

/// An item whose ties may come out in any order. That order is the same on every run.
#[derive(Clone, Copy, Debug)]
pub struct Unranked<T>(pub T);

impl<T> Ranked for Unranked<T> {
    #[inline(always)]
    fn rank(&self) -> u64 {
        0
    }
}

/// A priority queue that gives back the least key first, and ties by [rank](Ranked).
///
/// A push or a pop takes O(log n). A negative key counts as its magnitude.
///
/// ```
/// let mut queue = ssad::Queue::<f64, u32>::new();
/// queue.push(2.5, 7);
/// queue.push(1.0, 9);
/// queue.push(2.5, 3);
/// assert_eq!(queue.least_key(), 1.0);
/// assert!(std::iter::from_fn(|| queue.pop()).eq([(1.0, 9), (2.5, 3), (2.5, 7)]));
/// ```
#[derive(Clone, Debug)]
pub struct Queue<C, T> {
    heap: BinaryHeap<Entry<T>>,
    cost: std::marker::PhantomData<C>,
}

impl<C: Cost, T: Ranked> Queue<C, T> {
    /// An empty queue, which has not allocated.
    pub fn new() -> Self {
        Self::with_capacity(0)
    }

    /// An empty queue with room for `capacity` items.
    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        Self { heap: BinaryHeap::with_capacity(capacity), cost: std::marker::PhantomData }
    }

    /// Makes room for `additional` more items.
    #[inline]
    pub fn reserve(&mut self, additional: usize) {
        self.heap.reserve(additional);
    }

    /// Adds an item, even if it is there already.
    #[inline]
    pub fn push(&mut self, key: C, item: T) {
        self.heap.push(Entry { key: key.to_ordered_bits(), item });
    }

    /// Takes the item of least key.
    #[inline]
    pub fn pop(&mut self) -> Option<(C, T)> {
        self.heap.pop().map(|entry| (C::from_ordered_bits(entry.key), entry.item))
    }

    /// The key that [`pop`](Self::pop) would give, or [`Cost::UNREACHED`] if the queue is empty.
    #[inline]
    pub fn least_key(&self) -> C {
        self.heap.peek().map_or(C::UNREACHED, |entry| C::from_ordered_bits(entry.key))
    }

    /// Whether it holds nothing.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.heap.is_empty()
    }

    /// Empties it, and keeps its memory.
    #[inline]
    pub fn clear(&mut self) {
        self.heap.clear();
    }
}

impl<C: Cost, T: Ranked> Default for Queue<C, T> {
    fn default() -> Self {
        Self::new()
    }
}

#[derive(Clone, Debug)]
struct Entry<T> {
    key: u64,
    item: T,
}

impl<T: Ranked> Entry<T> {
    #[inline(always)]
    fn packed(&self) -> u128 {
        u128::from(self.key) << 64 | u128::from(self.item.rank())
    }
}

/// Reversed, since the standard heap gives back its greatest.
impl<T: Ranked> Ord for Entry<T> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        other.packed().cmp(&self.packed())
    }
}

impl<T: Ranked> PartialOrd for Entry<T> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    /// The one comparison that the heap makes.
    #[inline(always)]
    fn le(&self, other: &Self) -> bool {
        other.packed() <= self.packed()
    }
}

impl<T: Ranked> PartialEq for Entry<T> {
    fn eq(&self, other: &Self) -> bool {
        self.packed() == other.packed()
    }
}

impl<T: Ranked> Eq for Entry<T> {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_come_out_as_a_sort_orders_them() {
        let mut items: Vec<(u64, u32)> = (0..200).map(|n| (u64::from(n * 37 % 11), n)).collect();
        let mut queue = Queue::new();
        items.iter().rev().for_each(|&(key, item)| queue.push(key, item));
        items.sort_unstable();
        assert!(std::iter::from_fn(|| queue.pop()).eq(items));
        assert_eq!(queue.least_key(), u64::MAX);
    }

    #[test]
    fn negative_zero_comes_first_and_infinity_last() {
        let mut queue = Queue::new();
        for (key, name) in [(f64::INFINITY, "far"), (1e-300, "near"), (-0.0, "here")] {
            queue.push(key, Unranked(name));
        }
        let names = std::iter::from_fn(|| queue.pop()).map(|(_, Unranked(name))| name);
        assert!(names.eq(["here", "near", "far"]));
    }
}
