//! What the oracles share in loading themselves.

use std::sync::Arc;

use serde::{Deserialize, Deserializer, de};

/// Deserialises a value, and refuses it with `fault` unless it is sound.
pub(crate) fn load_if<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    from: D,
    is_sound: fn(&T) -> bool,
    fault: &str,
) -> Result<Arc<T>, D::Error> {
    let value = T::deserialize(from)?;
    if is_sound(&value) { Ok(Arc::new(value)) } else { Err(de::Error::custom(fault)) }
}

/// Deserialises a length that may be infinite. JSON has no infinity, and writes it as `null`.
pub(crate) fn length_or_infinity<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    // A binary format may not be able to say what comes next, and it keeps infinity as it is.
    if from.is_human_readable() { from.deserialize_any(Length) } else { f64::deserialize(from) }
}

struct Length;

impl de::Visitor<'_> for Length {
    type Value = f64;

    fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("a length, or null for infinity")
    }

    fn visit_f64<E: de::Error>(self, length: f64) -> Result<f64, E> {
        Ok(length)
    }

    fn visit_u64<E: de::Error>(self, length: u64) -> Result<f64, E> {
        Ok(length as f64)
    }

    fn visit_i64<E: de::Error>(self, length: i64) -> Result<f64, E> {
        Ok(length as f64)
    }

    fn visit_unit<E: de::Error>(self) -> Result<f64, E> {
        Ok(f64::INFINITY)
    }
}
