//! The arguments of `oracles update`. Each kind takes some of them.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use graph::PoiId;
use oracles_io::places::{Queries, Site};

use super::Catalogue;
use super::recipe::Reading;
use crate::settings::Settings;

#[derive(clap::Args)]
#[group(id = "changes", required = true, multiple = true)]
pub(crate) struct Changes {
    /// A new survey of the same grid
    #[arg(value_name = "NEW_SURFACE")]
    pub(super) surface: Option<PathBuf>,
    /// A file of POIs to add
    #[arg(long, value_name = "FILE")]
    pub(super) add_pois: Option<PathBuf>,
    /// POIs to remove: a CSV file with an id column, or ids with commas between them
    #[arg(long, value_name = "FILE|IDS", allow_hyphen_values = true)]
    remove_pois: Option<String>,
}

#[derive(clap::Args)]
pub(crate) struct Edits {
    #[command(flatten)]
    pub(super) changes: Changes,
    #[command(flatten)]
    pub(super) reading: Reading,
}

impl Edits {
    /// Every file that the update may read, but for the index.
    pub(crate) fn inputs(&self) -> [Option<&Path>; 3] {
        let Changes { surface, add_pois, remove_pois } = &self.changes;
        [surface.as_deref(), add_pois.as_deref(), remove_pois.as_deref().map(Path::new)]
    }

    /// The POIs that `--remove-pois` names, each once.
    pub(super) fn removals(
        &self,
        catalogue: &Catalogue,
        settings: &Settings,
    ) -> Result<Vec<PoiId>> {
        let mut ids = match self.changes.remove_pois.as_deref() {
            None => Vec::new(),
            Some(name) if catalogue.get(name).is_some() => vec![catalogue.find(name)?],
            Some(file) if file == "-" || Path::new(file).is_file() => {
                let rows = Queries::ids(settings.open_text(Path::new(file))?)?;
                let id = |query: oracles_io::places::Query<1>| match &query.sites {
                    [Site::Id(name)] => catalogue
                        .find(name)
                        .map_err(|e| e.context(format!("{file}, row {}", query.row))),
                    _ => bail!("{file}, row {}: a POI to remove needs an id", query.row),
                };
                rows.map(|query| id(query?)).collect::<Result<_>>()?
            }
            Some(list) => {
                list.split(',').map(|name| catalogue.find(name.trim())).collect::<Result<_>>()?
            }
        };
        ids.sort_unstable();
        ids.dedup();
        Ok(ids)
    }
}
