//! Stores an α that may be infinite. JSON would write that as `null`, which reads back as no α at all,
//! so formats for people have it as the text `inf`.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Zone;

const CLOSED: &str = "inf";

struct Alpha(f64);

#[derive(Deserialize)]
#[serde(untagged)]
enum Written {
    Number(f64),
    Text(String),
}

impl Serialize for Alpha {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 == Zone::CLOSED && serializer.is_human_readable() {
            true => serializer.serialize_str(CLOSED),
            false => serializer.serialize_f64(self.0),
        }
    }
}

impl<'de> Deserialize<'de> for Alpha {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if !deserializer.is_human_readable() {
            return f64::deserialize(deserializer).map(Self);
        }
        match Written::deserialize(deserializer)? {
            Written::Number(alpha) => Ok(Self(alpha)),
            Written::Text(text) if text == CLOSED => Ok(Self(Zone::CLOSED)),
            Written::Text(text) => Err(D::Error::custom(format!("{text:?} is not an alpha"))),
        }
    }
}

pub(crate) fn serialize<S: Serializer>(alpha: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    Alpha(*alpha).serialize(serializer)
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    Ok(Alpha::deserialize(deserializer)?.0)
}

/// The same, for a zone that may have no α of its own.
pub(crate) mod optional {
    use super::{Alpha, Deserialize, Deserializer, Serialize, Serializer};

    pub(crate) fn serialize<S: Serializer>(
        alpha: &Option<f64>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        alpha.map(Alpha).serialize(serializer)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<f64>, D::Error> {
        Ok(Option::<Alpha>::deserialize(deserializer)?.map(|alpha| alpha.0))
    }
}
