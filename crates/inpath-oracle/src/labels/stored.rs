use std::sync::Arc;

use distance_labels::DistanceLabels;
use distance_labels::table::Width;

use super::engine::Engine;
use super::{InPathOracle, Poi};
use crate::rows::Rows;

/// An index by hub is not stored. It is made again once a few trips have been asked.
#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Stored {
    labels: DistanceLabels,
    pois: Vec<Option<Poi>>,
    row_memory: u64,
    rows: Width<MaybeRows<u32>, MaybeRows<u64>>,
}

type MaybeRows<W> = Option<Arc<Rows<W>>>;

impl From<InPathOracle> for Stored {
    fn from(InPathOracle { labels, pois, row_memory, engine }: InPathOracle) -> Self {
        let rows = match engine {
            Width::Narrow(engine) => Width::Narrow(engine.rows().cloned()),
            Width::Wide(engine) => Width::Wide(engine.rows().cloned()),
        };
        Self { labels, pois, row_memory, rows }
    }
}

impl TryFrom<Stored> for InPathOracle {
    type Error = &'static str;

    fn try_from(Stored { labels, pois, row_memory, rows }: Stored) -> Result<Self, Self::Error> {
        let nodes = labels.roads().node_count();
        let is_sound = pois.iter().flatten().all(|poi| poi.node.index() < nodes)
            && either_width!(&rows, rows => rows.iter().all(|rows| rows.is_sound(nodes)));
        let engine = match (labels.tables(), rows) {
            (Width::Narrow(table), Width::Narrow(rows)) if is_sound => {
                Width::Narrow(Engine::with_rows(table, &pois, rows))
            }
            (Width::Wide(table), Width::Wide(rows)) if is_sound => {
                Width::Wide(Engine::with_rows(table, &pois, rows))
            }
            _ => return Err("the stored in-path oracle is inconsistent"),
        };
        Ok(Self { labels, pois, row_memory, engine })
    }
}
