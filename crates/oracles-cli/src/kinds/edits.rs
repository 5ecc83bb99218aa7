//! The arguments of `oracles update`. Each kind takes some of them.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use graph::PoiId;
use oracles_io::places::{PoiFile, Queries, Site};

use super::indoor::DoorChanges;
use super::recipe::Reading;
use super::{Catalogue, Facts, Index, NOT_INDOORS};
use crate::BadUsage;
use crate::settings::Settings;

#[derive(clap::Args, Default, PartialEq)]
pub(crate) struct Changes {
    /// A new survey of the same grid
    #[arg(value_name = "NEW_SURFACE")]
    pub(super) surface: Option<PathBuf>,
    /// A file of POIs to add
    #[arg(long, value_name = "FILE")]
    add_pois: Option<PathBuf>,
    /// POIs to remove: a CSV file with an id column, or ids with commas between them
    #[arg(long, value_name = "FILE|IDS", allow_hyphen_values = true)]
    remove_pois: Option<String>,
}

#[derive(clap::Args)]
pub(crate) struct Edits {
    #[command(flatten)]
    pub(super) changes: Changes,
    #[command(flatten)]
    pub(super) doors: DoorChanges,
    #[command(flatten)]
    pub(super) reading: Reading,
}

impl Edits {
    /// Insists on some change, and on doors only where there are any.
    pub(crate) fn check(&self, index: &dyn Index) -> Result<()> {
        let changes_doors = self.doors != DoorChanges::default();
        ensure!(
            changes_doors || self.changes != Changes::default(),
            BadUsage("a change is required: a new surface, POIs or doors".into())
        );
        ensure!(!changes_doors || index.has_doors(), NOT_INDOORS);
        Ok(())
    }

    /// Every file that the update may read, but for the index.
    pub(crate) fn inputs(&self) -> [Option<&Path>; 4] {
        let Changes { surface, add_pois, remove_pois } = &self.changes;
        [
            surface.as_deref(),
            add_pois.as_deref(),
            remove_pois.as_deref().map(Path::new),
            self.doors.add_doors.as_deref(),
        ]
    }

    /// Reads `--remove-pois` and `--add-pois`, for an index that is in lon/lat or not.
    pub(super) fn poi_change(
        &self,
        catalogue: &Catalogue,
        is_lon_lat: bool,
        settings: &Settings,
    ) -> Result<PoiChange> {
        let additions =
            self.reading.pois(self.changes.add_pois.as_deref(), is_lon_lat, settings)?;
        Ok(PoiChange { removals: self.removals(catalogue, settings)?, additions })
    }

    /// The POIs that `--remove-pois` names, each once.
    fn removals(&self, catalogue: &Catalogue, settings: &Settings) -> Result<Vec<PoiId>> {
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

pub(super) struct PoiChange {
    removals: Vec<PoiId>,
    additions: Option<PoiFile>,
}

impl PoiChange {
    /// Takes POIs out of an oracle and its catalogue, and then puts the others in.
    pub(super) fn apply<O>(
        self,
        catalogue: &mut Catalogue,
        oracle: &mut O,
        remove: impl Fn(&mut O, PoiId) -> Result<()>,
        add: impl FnOnce(&mut O, &PoiFile) -> Result<()>,
    ) -> Result<Facts> {
        let mut facts = Facts::new();
        for &id in &self.removals {
            remove(oracle, id)?;
            catalogue.remove(id);
        }
        facts.extend(
            (!self.removals.is_empty()).then(|| ("POIs removed", self.removals.len().to_string())),
        );
        if let Some(file) = self.additions {
            catalogue.add(file.clone())?;
            add(oracle, &file)?;
            facts.push(("POIs added", file.pois.len().to_string()));
        }
        Ok(facts)
    }
}
