//! Lets a stored struct gain fields, and still be read from an index of an earlier format.
//!
//! `serde` cannot pass the format down from a container to a field, so a thread-local value does.

use std::cell::Cell;

use serde::{Deserialize, Deserializer};

thread_local! {
    static IS_IN_FORMAT_1: Cell<bool> = const { Cell::new(false) };
}

/// Reads a field that format 2 added to a stored struct, which gets its default in a file of
/// format 1. Name it in `#[serde(deserialize_with = "…")]`.
pub fn since_format_2<'de, T, D>(from: D) -> Result<T, D::Error>
where
    T: Deserialize<'de> + Default,
    D: Deserializer<'de>,
{
    if IS_IN_FORMAT_1.get() { Ok(T::default()) } else { T::deserialize(from) }
}

/// Runs `load`, during which this thread reads the format of this `version`.
pub fn reading<R>(version: u32, load: impl FnOnce() -> R) -> R {
    let _outer = OuterFormat(IS_IN_FORMAT_1.replace(version < 2));
    load()
}

/// Puts [`IS_IN_FORMAT_1`] back when it is dropped, by a panic too.
struct OuterFormat(bool);

impl Drop for OuterFormat {
    fn drop(&mut self) {
        IS_IN_FORMAT_1.set(self.0);
    }
}
