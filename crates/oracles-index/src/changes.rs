//! What an update is to change.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use graph::{PoiId, Progress};
use oracles_io::places::{Poi, PoiFile, Queries, Site};

use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::job::{Job, Listeners};
use crate::reading::{PoiSource, Reading};

/// The changes of one update. They are made in the order of the methods here, whatever the order of
/// the calls.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Changes<'a> {
    pub(crate) surface: Option<PathBuf>,
    pub(crate) survey: SurveyOptions,
    pub(crate) weights: Option<WeightSource>,
    pub(crate) doors: DoorChanges,
    removed_pois: Vec<String>,
    removed_poi_file: Option<PathBuf>,
    added_pois: Option<PoiSource>,
    pub(crate) reading: Reading,
    pub(crate) listeners: Listeners<'a>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SurveyOptions {
    pub(crate) tolerance: Option<f64>,
    pub(crate) is_patch: bool,
    pub(crate) compared: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct DoorChanges {
    pub(crate) removed: Vec<String>,
    pub(crate) added: Option<PathBuf>,
    pub(crate) closed: Vec<String>,
    pub(crate) opened: Vec<String>,
    pub(crate) closed_links: Vec<String>,
    pub(crate) opened_links: Vec<String>,
}

/// Where new weights come from.
#[derive(Clone, Debug)]
#[cfg_attr(
    not(any(feature = "roads", feature = "zones")),
    expect(dead_code, reason = "only roads read it")
)]
pub(crate) enum WeightSource {
    File(PathBuf),
    List(Vec<(u64, u64, Option<f64>)>),
}

impl<'a> Changes<'a> {
    /// No changes yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Moves a `geodesic`, `up` or `up-a2a` index to a new survey of all or a part of its ground: a
    /// raster, cloud or mesh, in any units and coordinate system. It is read as the build's input was,
    /// and [laid on the index's vertices](graph::Fit). The build's limits are then applied again.
    /// [`Report::survey`](crate::Report::survey) says what it did.
    pub fn surface(mut self, file: impl Into<PathBuf>) -> Self {
        self.surface = Some(file.into());
        self
    }

    /// Leaves a vertex as it was unless the survey moves it by more than this. The default covers only
    /// the rounding of single precision.
    pub fn tolerance(mut self, metres: impl Into<Option<f64>>) -> Self {
        self.survey.tolerance = metres.into();
        self
    }

    /// Keeps the ground where the survey has no data, even if it is on the index's own grid. Any other
    /// survey is taken so anyway.
    pub fn patch(mut self, is_patch: bool) -> Self {
        self.survey.is_patch = is_patch;
        self
    }

    /// Looks for the pairs that grew among this many POIs, the nearest to the change. The default is all
    /// for the kind `up`, and 16 for the kinds that may have to search for each pair.
    pub fn compare(mut self, pois: impl Into<Option<usize>>) -> Self {
        self.survey.compared = pois.into();
        self
    }

    /// Gives roads the weights of a CSV file `from,to,weight`. Each row is for the way from one vertex
    /// to its neighbour, and not for the way back. An empty weight closes that, until it gets another.
    pub fn weights(mut self, file: impl Into<PathBuf>) -> Self {
        self.weights = Some(WeightSource::File(file.into()));
        self
    }

    /// Gives roads these weights, in place of a file's. `None` closes an arc.
    pub fn weight_list(mut self, rows: impl IntoIterator<Item = (u64, u64, Option<f64>)>) -> Self {
        self.weights = Some(WeightSource::List(rows.into_iter().collect()));
        self
    }

    /// Removes a venue's doors for good, with their links.
    pub fn remove_doors(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.doors.removed.extend(ids.into_iter().map(Into::into));
        self
    }

    /// Adds the doors of a GeoJSON file to a venue.
    pub fn add_doors(mut self, file: impl Into<PathBuf>) -> Self {
        self.doors.added = Some(file.into());
        self
    }

    /// Closes a venue's doors.
    pub fn close_doors(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.doors.closed.extend(ids.into_iter().map(Into::into));
        self
    }

    /// Opens a venue's doors again.
    pub fn open_doors(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.doors.opened.extend(ids.into_iter().map(Into::into));
        self
    }

    /// Takes a venue's links out of service: each by its own id, or by that of its lift or staircase.
    pub fn close_links(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.doors.closed_links.extend(ids.into_iter().map(Into::into));
        self
    }

    /// Opens a venue's links again.
    pub fn open_links(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.doors.opened_links.extend(ids.into_iter().map(Into::into));
        self
    }

    /// Removes the POIs with these ids.
    pub fn remove_pois(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.removed_pois.extend(ids.into_iter().map(Into::into));
        self
    }

    /// Removes the POIs in the `id` column of a CSV file, or those that a file of points has.
    pub fn remove_pois_in(mut self, file: impl Into<PathBuf>) -> Self {
        self.removed_poi_file = Some(file.into());
        self
    }

    /// Adds the POIs of a file.
    pub fn add_pois(mut self, file: impl Into<PathBuf>) -> Self {
        self.added_pois = Some(PoiSource::File(file.into()));
        self
    }

    /// Adds these POIs, in place of a file's.
    pub fn add_poi_list(mut self, pois: impl IntoIterator<Item = Poi>) -> Self {
        self.added_pois = Some(PoiSource::List(pois.into_iter().collect()));
        self
    }

    /// Settles what the files leave open.
    pub fn reading(mut self, reading: Reading) -> Self {
        self.reading = reading;
        self
    }

    /// As [`Builder::progress`](crate::Builder::progress).
    pub fn progress(
        mut self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.listeners.progress = Some(Arc::new(callback));
        self
    }

    /// As [`Builder::on_warning`](crate::Builder::on_warning).
    pub fn on_warning(mut self, callback: impl Fn(&str) + Send + Sync + 'a) -> Self {
        self.listeners.warning = Some(Arc::new(callback));
        self
    }

    pub(crate) fn has_doors(&self) -> bool {
        self.doors != DoorChanges::default()
    }

    pub(crate) fn has_pois(&self) -> bool {
        !self.removed_pois.is_empty()
            || self.removed_poi_file.is_some()
            || self.added_pois.is_some()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.surface.is_none() && self.weights.is_none() && !self.has_doors() && !self.has_pois()
    }

    /// Reads the changes to the POIs of an index that is in lon/lat or not.
    pub(crate) fn read_pois(
        &self,
        catalogue: &Catalogue,
        is_lon_lat: bool,
        job: &mut Job<'_>,
    ) -> Result<PoiChanges> {
        let added =
            self.added_pois.as_ref().map(|source| source.read(&self.reading, is_lon_lat, job));
        let added = added.transpose()?;
        let mut removed =
            self.removed_pois.iter().map(|id| catalogue.find(id)).collect::<Result<Vec<_>>>()?;
        if let Some(file) = &self.removed_poi_file {
            removed.extend(self.read_ids(file, catalogue)?);
        }
        removed.sort_unstable();
        removed.dedup();
        Ok(PoiChanges { removed, added })
    }

    fn read_ids(&self, file: &Path, catalogue: &Catalogue) -> Result<Vec<PoiId>> {
        let mut pois = Vec::new();
        for query in Queries::open_ids(file, &self.reading.places())? {
            let query = query?;
            let poi = match &query.sites {
                [Site::Id(id)] => catalogue.find(id),
                _ => Err(Error::place("a POI to remove needs an id")),
            };
            pois.push(poi.map_err(|fault| {
                fault.about(format_args!("{}, row {}", file.display(), query.row))
            })?);
        }
        Ok(pois)
    }
}

/// POIs to take out, each once, and others to put in afterwards.
pub(crate) struct PoiChanges {
    pub(crate) removed: Vec<PoiId>,
    pub(crate) added: Option<PoiFile>,
}

impl PoiChanges {
    /// Makes the changes to the names. The caller makes them to the oracle.
    pub(crate) fn record(&self, catalogue: &mut Catalogue, job: &mut Job<'_>) -> Result<()> {
        self.removed.iter().for_each(|&poi| catalogue.remove(poi));
        job.count("POIs removed", self.removed.len());
        if let Some(file) = &self.added {
            catalogue.add(file)?;
            job.report.changes.push(("POIs added", file.pois.len()));
        }
        Ok(())
    }
}
