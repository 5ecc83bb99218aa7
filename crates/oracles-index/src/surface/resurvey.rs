//! Moves an index on faces to a new survey: read it, lay it on the terrain, and tell the oracle.

use std::path::Path;

use graph::{Fit, Sampling, Surveyed, Terrain, TerrainError, Units};
use oracles_io::crs::{Crs, Transform};
use oracles_io::surface::{self, Coordinates, Precedent, SurfaceFile};

use super::effects::Effects;
use super::index::SurfaceIndex;
use super::oracle::SurfaceOracle;
use crate::changes::{Changes, SurveyOptions};
use crate::engine::{CANNOT_UPDATE, Engine};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::reading::Reading;

impl<O: SurfaceOracle> SurfaceIndex<O> {
    pub(super) fn resurvey(
        &mut self,
        path: &Path,
        changes: &Changes<'_>,
        job: &mut Job<'_>,
    ) -> Result<()> {
        if !O::IS_ON_FACES {
            return Err(CANNOT_UPDATE);
        }
        let file = job.read(|job| self.read_survey(path, &changes.reading, job))?;
        // The oracle keeps its old tables until the new ones are whole.
        job.limits.memory.afford("the update", 2 * self.size_in_bytes())?;
        let outcome = job.work(|job| self.take_survey(path, file, &changes.survey, job));
        outcome.map_err(|fault| fault.about(path.display()))
    }

    fn read_survey(
        &self,
        path: &Path,
        reading: &Reading,
        job: &mut Job<'_>,
    ) -> Result<SurfaceFile> {
        // An index of format 1 remembers only its units.
        let precedent = self.ground.precedent.clone();
        let precedent = precedent.unwrap_or_else(|| Precedent::of_units(self.units()));
        let options = reading.of_surface().max_memory(job.limits.memory.0).following(precedent);
        let file = surface::read(path, &options)?;
        job.warn_of_each(&file.warnings);
        Ok(file)
    }

    fn take_survey(
        &mut self,
        path: &Path,
        file: SurfaceFile,
        options: &SurveyOptions,
        job: &mut Job<'_>,
    ) -> Result<()> {
        let (terrain, surveyed) = self.terrain_after(path, &file, options, job)?;
        drop(file);
        let before = self.oracle.clone();
        let resurvey = self.oracle.resurvey(terrain.mesh(), &job.progress())?;
        self.ground.closed = (&terrain).into();

        job.report.changes.extend(resurvey.counts);
        if self.ground.closed.has_limits() {
            job.report.changes.push(("closed faces", self.ground.closed.len()));
        }
        for (_, id) in self.catalogue().iter().filter(|&(poi, _)| self.is_stranded(poi)) {
            let why = self.ground.closed.explain();
            job.warn(format_args!("POI {id:?} {why}, and is unreachable for now"));
        }
        let effects =
            Effects::new([&before, &self.oracle], self.catalogue()).ok_or(CANNOT_UPDATE)?;
        let compared = resurvey.has_changes.then(|| options.compared.unwrap_or(O::MOST_COMPARED));
        job.report.survey = Some(effects.report(surveyed, compared, &job.progress())?);
        Ok(())
    }

    fn terrain_after(
        &self,
        path: &Path,
        file: &SurfaceFile,
        options: &SurveyOptions,
        job: &mut Job<'_>,
    ) -> Result<(Terrain, Surveyed)> {
        let transform = self.transform_to(file)?;
        let to_survey = transform.as_ref().map(|transform| |point| transform.apply(point).ok());
        let mut sampling = Sampling::new().tolerance(options.tolerance).patch(options.is_patch);
        if let Some(to_survey) = &to_survey {
            sampling = sampling.transform(to_survey);
        }
        let terrain = self.ground.closed.terrain(self.oracle.space())?;
        let (terrain, surveyed) =
            terrain.resurvey(&file.space, &sampling).map_err(|fault| self.explain(fault, file))?;

        let shift = transform.as_ref().and_then(Transform::warning);
        for doubt in shift.into_iter().chain(self.doubts(file, surveyed)) {
            job.warn(format_args!("{}: {doubt}", path.display()));
        }
        Ok((terrain, surveyed))
    }

    /// Two extents may look alike, and be in different systems or units.
    fn explain(&self, fault: TerrainError, file: &SurfaceFile) -> Error {
        let [own, theirs] = [&self.ground.coordinates, &file.coordinates];
        let difference = match own.crs().zip(theirs.crs()) {
            _ if !matches!(fault, TerrainError::Misses { .. }) => None,
            Some((a, b)) if a != b => {
                Some(format!("The survey is in {theirs}, and the surface in {own}"))
            }
            _ if file.space.units() != Some(self.units()) => Some("Their units differ".into()),
            _ => None,
        };
        match difference {
            Some(difference) => Error::Oracle(format!("{fault}. {difference}").into()),
            None => Error::oracle(fault),
        }
    }

    /// From the index's coordinates to the survey's, if both are known and they differ.
    fn transform_to(&self, file: &SurfaceFile) -> Result<Option<Transform>> {
        let own = system(&self.ground.coordinates, self.units());
        let theirs = system(&file.coordinates, file.space.units().unwrap_or_default());
        let Some((own, theirs)) = own.zip(theirs) else { return Ok(None) };
        // Degrees of no stated system are WGS84 only for the sake of a map that is not in degrees.
        let is_stated = self.ground.coordinates.crs().and(file.coordinates.crs()).is_some();
        if !is_stated && self.units().is_lon_lat() && theirs.is_lon_lat() {
            return Ok(None);
        }
        let transform = Transform::new(&own, &theirs).map_err(Error::oracle)?;
        Ok((!transform.is_identity()).then_some(transform))
    }

    /// What was assumed about a survey, or looks like a slip.
    fn doubts(&self, file: &SurfaceFile, surveyed: Surveyed) -> Vec<String> {
        let own = &self.ground.coordinates;
        let mut doubts = Vec::new();
        if surveyed.fit == Fit::Sampled && own.crs().is_some() && file.coordinates.crs().is_none() {
            let is_other =
                file.space.units().is_some_and(Units::is_lon_lat) && !self.units().is_lon_lat();
            let taken = if is_other { Crs::wgs84().to_string() } else { own.to_string() };
            doubts.push(format!("it states no coordinate system, and is taken to be in {taken}"));
        }
        if !own.in_metres() && file.space.units() != Some(self.units()) {
            doubts.push(
                "it has units and the index has none, so those are taken to be metres".into(),
            );
        }
        if surveyed.lost > surveyed.covered {
            doubts.push(format!(
                "it has no data at {} vertices, which is most of the surface, and those are now \
                 holes; with `patch()` the ground there stays as it was",
                surveyed.lost
            ));
        }
        if surveyed.in_layers > 0 {
            doubts.push(format!(
                "{} vertices lie over or under other ground, and stay as they were",
                surveyed.in_layers
            ));
        }
        if surveyed.in_gaps > 0 {
            doubts.push(format!(
                "{} vertices lie in gaps between its points, and stay as they were; `max_edge()` says \
                 how wide a gap is still ground",
                surveyed.in_gaps
            ));
        }
        if surveyed.sunk > 0 {
            doubts.push(format!(
                "{} vertices fall far, to 0 or to -999 and below. If that height means no data, the \
                 file must say so",
                surveyed.sunk
            ));
        }
        doubts
    }

    fn units(&self) -> Units {
        self.oracle.space().units().unwrap_or_default()
    }
}

fn system(coordinates: &Coordinates, units: Units) -> Option<Crs> {
    let is_wgs84 = units.with_height_unit(1.0) == Units::LON_LAT;
    coordinates.crs().or_else(|| is_wgs84.then(Crs::wgs84))
}
