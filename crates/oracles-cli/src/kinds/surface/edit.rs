//! `oracles update` on a surface: the new ground first, then POIs out, and then POIs in.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::{Oracle, SurfaceIndex, is_lon_lat, read_surface};
use crate::console::{Bar, Stats, timed, warn};
use crate::kinds::{Edits, Facts};
use crate::settings::Settings;

impl<O: Oracle> SurfaceIndex<O> {
    pub(super) fn apply(
        &mut self,
        edits: &Edits,
        settings: &Settings,
        stats: &mut Stats,
    ) -> Result<Facts> {
        let change =
            edits.poi_change(&self.catalogue, is_lon_lat(self.oracle.space()), settings)?;
        let mut facts = match &edits.changes.surface {
            Some(path) => self.resurvey(path, edits, settings, stats)?,
            None => Facts::new(),
        };
        facts.extend(timed(&mut stats.work, || {
            change.apply(&mut self.catalogue, &mut self.oracle, O::remove_poi, |oracle, file| {
                let places = self.ground.locate_all(oracle.space(), file, settings.max_snap)?;
                places.into_iter().try_for_each(|place| oracle.add_poi(place))
            })
        })?);
        Ok(facts)
    }

    fn resurvey(
        &mut self,
        path: &Path,
        edits: &Edits,
        settings: &Settings,
        stats: &mut Stats,
    ) -> Result<Facts> {
        let (space, ground) =
            timed(&mut stats.load, || read_surface::<O>(path, &edits.reading, None, settings))?;
        let codes = [&self.ground, &ground].map(|ground| ground.coordinates.epsg());
        ensure!(
            codes.contains(&None) || codes[0] == codes[1],
            "{}: the new surface is on a different grid: its coordinate system is {}, not {}",
            path.display(),
            ground.coordinates,
            self.ground.coordinates
        );
        // The old index is kept until the new one is whole.
        settings.spare_memory("the update", 2 * crate::kinds::Index::size_in_bytes(self))?;
        let update = timed(&mut stats.work, || self.oracle.update(&space, &Bar::new()));
        let update = update.with_context(|| path.display().to_string())?;
        for &id in &update.stranded {
            let name = self.catalogue.name(id);
            warn(format_args!("POI {name:?} has no ground under it, and is unreachable for now"));
        }
        let counts = [
            ("changed faces", update.changed_faces),
            ("added faces", update.added_faces),
            ("removed faces", update.removed_faces),
            ("searches of the whole surface", update.sweeps),
            ("searches between two POIs", update.pair_searches),
        ];
        Ok(counts.map(|(name, count)| (name, count.to_string())).into())
    }
}
