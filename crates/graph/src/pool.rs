use std::sync::{Mutex, MutexGuard, PoisonError};

/// Scratch objects that threads borrow, so that there are only as many as are in use at once.
/// A clone starts empty.
pub struct Pool<T>(Mutex<Vec<Box<T>>>);

impl<T> Pool<T> {
    /// Runs `work` on an idle object, or on a new one from `make`.
    #[inline]
    pub fn with<R>(&self, make: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let idle = self.idle().pop();
        let mut scratch = idle.unwrap_or_else(|| Box::new(make()));
        let result = work(&mut scratch);
        self.idle().push(scratch);
        result
    }

    #[allow(clippy::vec_box, reason = "borrowing moves a pointer, not a large object")]
    fn idle(&self) -> MutexGuard<'_, Vec<Box<T>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Clone for Pool<T> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<T> std::fmt::Debug for Pool<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Pool")
    }
}
