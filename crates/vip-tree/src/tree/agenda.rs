use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Tasks by distance, and then by their own number. Each is packed into one integer with its distance,
/// so that comparing two takes no branch; floats that are not negative order as their bits do.
#[derive(Debug)]
pub struct Agenda(BinaryHeap<Reverse<u128>>);

impl Agenda {
    /// With room for this many tasks.
    pub fn with_capacity(capacity: usize) -> Self {
        Self(BinaryHeap::with_capacity(capacity))
    }

    /// Adds a task.
    #[inline]
    pub fn push(&mut self, distance: f64, task: u64) {
        self.0.push(Reverse(u128::from(distance.to_bits()) << 64 | u128::from(task)));
    }

    /// The next task's distance, or infinity.
    #[inline]
    pub fn least(&self) -> f64 {
        self.0.peek().map_or(f64::INFINITY, |entry| f64::from_bits((entry.0 >> 64) as u64))
    }

    /// Takes the next task.
    #[inline]
    pub fn pop(&mut self) -> Option<u64> {
        self.0.pop().map(|entry| entry.0 as u64)
    }
}
