//! Stores an array of numbers as one run of little-endian bytes.
//!
//! A `Vec` opts in with `#[serde(with = "graph::bulk")]`, and loads at the speed of a copy. An
//! [`Array`] is stored the same way, and inside [`borrowing_from`] it is not copied at all.
//!
//! An element must be a number, or an array of numbers of one type.
//!
//! `serde` has no way to pass state from a container down to a field, or a hint up from one. So
//! both go through thread-local values, which last only for the call that sets them.

use std::cell::{Cell, RefCell};
use std::marker::PhantomData;

use bytemuck::Pod;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{Array, SharedBytes};

thread_local! {
    static IS_IN_ARRAY: Cell<bool> = const { Cell::new(false) };
    static MAPPED_FILE: RefCell<Option<SharedBytes>> = const { RefCell::new(None) };
}

/// Whether this thread is storing or loading the bytes of an array. A container that hears so can
/// align them, which mapping needs.
#[inline]
pub fn is_in_array() -> bool {
    IS_IN_ARRAY.get()
}

/// Runs `load`, during which every [`Array`] that is read from aligned bytes of `file` stays there.
pub fn borrowing_from<R>(file: &SharedBytes, load: impl FnOnce() -> R) -> R {
    let outer = MAPPED_FILE.replace(Some(file.clone()));
    let _restore = OnDrop(|| MAPPED_FILE.set(outer.clone()));
    load()
}

fn in_array<R>(work: impl FnOnce() -> R) -> R {
    IS_IN_ARRAY.set(true);
    let _restore = OnDrop(|| IS_IN_ARRAY.set(false));
    work()
}

/// Runs when its scope ends, by a panic too.
struct OnDrop<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

/// Converts between the machine's byte order and little-endian.
fn swap_if_big_endian<T: Pod>(bytes: &mut [u8]) {
    if cfg!(target_endian = "big") {
        bytes.chunks_exact_mut(align_of::<T>()).for_each(<[u8]>::reverse);
    }
}

/// Writes `values` as bytes.
pub fn serialize<T: Pod, S: Serializer>(values: &[T], serializer: S) -> Result<S::Ok, S::Error> {
    let bytes: &[u8] = bytemuck::cast_slice(values);
    if cfg!(target_endian = "little") {
        return in_array(|| serializer.serialize_bytes(bytes));
    }
    let mut bytes = bytes.to_vec();
    swap_if_big_endian::<T>(&mut bytes);
    in_array(|| serializer.serialize_bytes(&bytes))
}

/// Reads what [`serialize`] wrote, into a vector.
pub fn deserialize<'de, T: Pod, D: Deserializer<'de>>(from: D) -> Result<Vec<T>, D::Error> {
    let visitor = Bytes { may_borrow: false, element: PhantomData };
    in_array(|| from.deserialize_bytes(visitor)).map(Array::into_vec)
}

impl<T: Pod> Serialize for Array<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize(self, serializer)
    }
}

impl<'de, T: Pod> Deserialize<'de> for Array<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let visitor = Bytes { may_borrow: cfg!(target_endian = "little"), element: PhantomData };
        in_array(|| from.deserialize_bytes(visitor))
    }
}

struct Bytes<T> {
    may_borrow: bool,
    element: PhantomData<T>,
}

impl<'de, T: Pod> de::Visitor<'de> for Bytes<T> {
    type Value = Array<T>;

    fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "a multiple of {} bytes", size_of::<T>())
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Array<T>, E> {
        if !bytes.len().is_multiple_of(size_of::<T>()) {
            return Err(E::invalid_length(bytes.len(), &self));
        }
        if self.may_borrow
            && let Some(view) = MAPPED_FILE.with_borrow(|file| Array::within(file.as_ref()?, bytes))
        {
            return Ok(view);
        }
        let mut values = crate::large::with_capacity(bytes.len() / size_of::<T>());
        values.extend(bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned::<T>));
        swap_if_big_endian::<T>(bytemuck::cast_slice_mut(&mut values));
        Ok(values.into())
    }

    // Text formats write bytes as a list.
    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Array<T>, A::Error> {
        let bytes: Result<Vec<u8>, _> =
            std::iter::from_fn(|| list.next_element().transpose()).collect();
        self.visit_bytes(&bytes?)
    }
}

/// Whether `starts` cuts `total` items into consecutive rows, with one entry past the last row.
pub fn are_row_starts(starts: &[u32], total: usize) -> bool {
    starts.first() == Some(&0)
        && starts.is_sorted()
        && starts.last().is_some_and(|&end| end as usize == total)
}
