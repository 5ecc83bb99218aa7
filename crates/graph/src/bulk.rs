//! `#[serde(with = "graph::bulk")]` stores a vector of numbers as one run of little-endian bytes,
//! which loads at the speed of a copy.

use std::marker::PhantomData;

use bytemuck::Pod;
use serde::{Deserializer, Serializer, de};

/// Converts between the machine's byte order and little-endian. An element must be a number, or
/// an array of numbers, whose alignment equals the number's size.
fn swap_if_big_endian<T: Pod>(bytes: &mut [u8]) {
    if cfg!(target_endian = "big") {
        bytes.chunks_exact_mut(align_of::<T>()).for_each(<[u8]>::reverse);
    }
}

pub fn serialize<T: Pod, S: Serializer>(values: &[T], serializer: S) -> Result<S::Ok, S::Error> {
    let bytes: &[u8] = bytemuck::cast_slice(values);
    if cfg!(target_endian = "little") {
        return serializer.serialize_bytes(bytes);
    }
    let mut bytes = bytes.to_vec();
    swap_if_big_endian::<T>(&mut bytes);
    serializer.serialize_bytes(&bytes)
}

pub fn deserialize<'de, T: Pod, D: Deserializer<'de>>(from: D) -> Result<Vec<T>, D::Error> {
    from.deserialize_bytes(Bytes(PhantomData))
}

struct Bytes<T>(PhantomData<T>);

impl<'de, T: Pod> de::Visitor<'de> for Bytes<T> {
    type Value = Vec<T>;

    fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "a multiple of {} bytes", size_of::<T>())
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Vec<T>, E> {
        if !bytes.len().is_multiple_of(size_of::<T>()) {
            return Err(E::invalid_length(bytes.len(), &self));
        }
        let mut values = crate::large::with_capacity(bytes.len() / size_of::<T>());
        values.extend(bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned::<T>));
        swap_if_big_endian::<T>(bytemuck::cast_slice_mut(&mut values));
        Ok(values)
    }

    // Text formats write bytes as a list.
    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Vec<T>, A::Error> {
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
