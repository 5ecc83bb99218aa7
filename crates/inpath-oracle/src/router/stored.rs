use distance_labels::Router;
use distance_labels::table::{Width, Word};

use super::engine::{Engine, Tables};
use super::pois::{Poi, Pois};
use super::{InPathRouter, Limits};

/// An index by hub is not stored. It is made again once a few trips have been asked.
#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Stored {
    router: Router,
    pois: Vec<Option<Poi>>,
    limits: Limits,
    tables: Width<Tables<u32>, Tables<u64>>,
}

fn tables<W: Word>(engine: &Engine<W>) -> Tables<W> {
    (engine.labels.clone(), engine.rows().cloned())
}

impl From<InPathRouter> for Stored {
    fn from(InPathRouter { router, pois, limits, engine }: InPathRouter) -> Self {
        let tables = match &engine {
            Width::Narrow(engine) => Width::Narrow(tables(engine)),
            Width::Wide(engine) => Width::Wide(tables(engine)),
        };
        Self { router, pois: pois.list().to_vec(), limits, tables }
    }
}

impl TryFrom<Stored> for InPathRouter {
    type Error = &'static str;

    fn try_from(
        Stored { router, pois: list, limits, tables }: Stored,
    ) -> Result<Self, Self::Error> {
        const INCONSISTENT: &str = "the stored in-path router is inconsistent";
        let mut pois = Pois::default();
        pois.extend(router.map(), list).map_err(|_| INCONSISTENT)?;
        let engine = match (router.hierarchy(), tables) {
            (Width::Narrow(hierarchy), Width::Narrow(tables)) => {
                Engine::restore(&router, hierarchy, &pois, tables).map(Width::Narrow)
            }
            (Width::Wide(hierarchy), Width::Wide(tables)) => {
                Engine::restore(&router, hierarchy, &pois, tables).map(Width::Wide)
            }
            _ => None,
        };
        Ok(Self { router, pois, limits, engine: engine.ok_or(INCONSISTENT)? })
    }
}
