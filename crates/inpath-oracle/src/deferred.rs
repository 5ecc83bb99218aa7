//! Search structures that are made only once they will pay for themselves.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

/// A value that speeds queries up but is not stored. A program that opens an index to ask one
/// question never makes it.
#[derive(Debug)]
pub(crate) struct Deferred<T> {
    value: OnceLock<T>,
    requests: AtomicU32,
}

impl<T> Deferred<T> {
    /// `None` for the first `patience` calls, which must answer the slow way.
    #[inline(always)]
    pub(crate) fn get_after(&self, patience: u32, make: impl FnOnce() -> T) -> Option<&T> {
        self.value.get().or_else(|| self.request(patience, make))
    }

    #[cold]
    fn request(&self, patience: u32, make: impl FnOnce() -> T) -> Option<&T> {
        let earlier = self.requests.fetch_add(1, Ordering::Relaxed);
        (earlier >= patience).then(|| self.force(make))
    }

    /// Makes it now, unless it has been made.
    pub(crate) fn force(&self, make: impl FnOnce() -> T) -> &T {
        self.value.get_or_init(make)
    }
}

impl<T> Default for Deferred<T> {
    fn default() -> Self {
        Self { value: OnceLock::new(), requests: AtomicU32::new(0) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_made_once_when_patience_runs_out() {
        let deferred = Deferred::default();
        let answers = [1, 2, 3, 4].map(|call| deferred.get_after(2, || call).copied());
        assert_eq!(answers, [None, None, Some(3), Some(3)]);
    }
}
