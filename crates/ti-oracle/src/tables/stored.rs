//! The tables are stored as three parts: ε, the inter-paths, and the intra-paths.
//!
//! The first format left no room to say which sort of inter-paths follow. So exact ones have a negative
//! number in place of ε, and their ε beside them.

use std::fmt;
use std::sync::Arc;

use certified::{AccessPaths, ExactTable, FallbackSearch, StoredLayers, TransitTable};
use graph::{Place, Space};
use rc_oracle::RcOracle;
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Tables;
use crate::inter_paths::InterPaths;

const EXACT_TABLE_FOLLOWS: f64 = -1.0;
const INCONSISTENT: &str = "the stored TI-Oracle is inconsistent";

impl Serialize for Tables {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let epsilon = self.fallback.epsilon();
        let layers = self.intra_paths.stored();
        match &self.inter_paths {
            InterPaths::Hubs(table) => (epsilon, table, layers).serialize(serializer),
            InterPaths::Exact { table, pois } => {
                (EXACT_TABLE_FOLLOWS, (epsilon, table, pois), layers).serialize(serializer)
            }
        }
    }
}

impl<'de> Deserialize<'de> for Tables {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_tuple(3, Parts)
    }
}

struct Parts;

impl<'de> Visitor<'de> for Parts {
    type Value = Tables;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the three parts of a TI-Oracle")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Tables, A::Error> {
        let first: f64 = next(&mut parts)?;
        if first != EXACT_TABLE_FOLLOWS {
            let table: RcOracle = next(&mut parts)?;
            let (fallback, intra_paths) = open(table.space(), first, &table, next(&mut parts)?)?;
            return Ok(Tables { fallback, intra_paths, inter_paths: InterPaths::Hubs(table) });
        }
        let (epsilon, table, pois): (f64, Arc<ExactTable>, Arc<[Place]>) = next(&mut parts)?;
        let (fallback, intra_paths) = open(table.space(), epsilon, &*table, next(&mut parts)?)?;
        Ok(Tables { fallback, intra_paths, inter_paths: InterPaths::Exact { table, pois } })
    }
}

fn next<'de, A: SeqAccess<'de>, T: Deserialize<'de>>(parts: &mut A) -> Result<T, A::Error> {
    parts.next_element()?.ok_or_else(|| de::Error::custom(INCONSISTENT))
}

fn open<E: de::Error>(
    space: &Space,
    epsilon: f64,
    table: &impl TransitTable,
    layers: Arc<StoredLayers>,
) -> Result<(FallbackSearch, AccessPaths), E> {
    let intra_paths = AccessPaths::open(space, layers, table)
        .filter(|_| certified::is_valid_epsilon(epsilon))
        .ok_or_else(|| E::custom(INCONSISTENT))?;
    Ok((FallbackSearch::new(space, epsilon), intra_paths))
}
