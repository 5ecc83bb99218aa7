//! The readers and writers, on small files made here.

#[cfg(feature = "table")]
mod table;
