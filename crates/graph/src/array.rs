//! A large array that is either on the heap or inside a mapped file.

use std::fmt;
use std::ops::Deref;
use std::ptr::NonNull;
use std::sync::Arc;

/// Bytes that [`Array`]s can lie in, such as a mapped file.
pub type SharedBytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// An array of numbers that a stored index can leave in its mapped file.
///
/// It reads like a boxed slice, at the same cost. With the `serde` feature it is stored as one run
/// of little-endian bytes, just as a `Vec` is by the `bulk` module.
///
/// ```
/// let mut weights = graph::Array::from(vec![4_u32, 7]);
/// weights.make_mut()[0] = 5;
/// assert_eq!(*weights, [5, 7]);
/// ```
pub struct Array<T> {
    /// Points into `home`, so that a read need not ask which home it is.
    items: NonNull<[T]>,
    home: Home<T>,
}

enum Home<T> {
    Heap(Vec<T>),
    #[cfg_attr(not(feature = "serde"), expect(dead_code, reason = "only loading maps an array"))]
    Mapped(SharedBytes),
}

// SAFETY: an array is a `Vec<T>`, or a shared view of bytes that are `Send + Sync`.
#[allow(unsafe_code)]
unsafe impl<T: Send + Sync> Send for Array<T> {}
// SAFETY: as above, and `&Array<T>` gives only `&[T]`.
#[allow(unsafe_code)]
unsafe impl<T: Sync> Sync for Array<T> {}
impl<T: std::panic::RefUnwindSafe> std::panic::RefUnwindSafe for Array<T> {}
impl<T: std::panic::UnwindSafe> std::panic::UnwindSafe for Array<T> {}

impl<T> Array<T> {
    /// Whether the items are in a mapped file, and so take no private memory.
    pub fn is_mapped(&self) -> bool {
        matches!(self.home, Home::Mapped(_))
    }

    /// A view of `bytes`, if they lie within `file` and are aligned for `T`.
    #[cfg(feature = "serde")]
    pub(crate) fn within(file: &SharedBytes, bytes: &[u8]) -> Option<Self>
    where
        T: bytemuck::Pod,
    {
        let whole: &[u8] = (**file).as_ref();
        let start = bytes.as_ptr().addr().checked_sub(whole.as_ptr().addr())?;
        let own_bytes = whole.get(start..)?.get(..bytes.len())?;
        let items: &[T] = bytemuck::try_cast_slice(own_bytes).ok()?;
        Some(Self { items: items.into(), home: Home::Mapped(Arc::clone(file)) })
    }
}

impl<T: Copy> Array<T> {
    /// The items, for changing. A mapped array is first copied to the heap.
    #[allow(unsafe_code)]
    pub fn make_mut(&mut self) -> &mut [T] {
        if self.is_mapped() {
            *self = crate::large::copied(self).into();
        }
        // SAFETY: the items are now in our own vector, `items` came from its mutable pointer, and
        // `&mut self` rules out any other view.
        unsafe { self.items.as_mut() }
    }

    /// The items as a vector, which is a copy only if they are mapped.
    pub fn into_vec(self) -> Vec<T> {
        match self.home {
            Home::Heap(items) => items,
            Home::Mapped(_) => crate::large::copied(&self),
        }
    }
}

impl<T> Deref for Array<T> {
    type Target = [T];

    #[inline(always)]
    #[allow(unsafe_code)]
    fn deref(&self) -> &[T] {
        // SAFETY: `home` keeps the items alive and in place. Its vector is never resized, and its
        // shared bytes were lent for as long as the `Arc` lives.
        unsafe { self.items.as_ref() }
    }
}

impl<T> From<Vec<T>> for Array<T> {
    fn from(mut vector: Vec<T>) -> Self {
        let start = NonNull::new(vector.as_mut_ptr()).unwrap_or(NonNull::dangling());
        Self { items: NonNull::slice_from_raw_parts(start, vector.len()), home: Home::Heap(vector) }
    }
}

impl<T> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<'a, T> IntoIterator for &'a Array<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T: Copy> Clone for Array<T> {
    fn clone(&self) -> Self {
        match &self.home {
            Home::Heap(items) => crate::large::copied(items).into(),
            Home::Mapped(file) => Self { items: self.items, home: Home::Mapped(Arc::clone(file)) },
        }
    }
}

impl<T: PartialEq> PartialEq for Array<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: fmt::Debug> fmt::Debug for Array<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(formatter)
    }
}
