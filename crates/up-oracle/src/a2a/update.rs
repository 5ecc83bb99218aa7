//! From the layers of one survey to those of the next.

use graph::{Cancelled, Pool, Reporter};
use rayon::prelude::*;

use super::damage::Damage;
use super::effort::{Effort, Wear};
use super::floor::{Floor, LANDMARKS};
use super::landmarks;
use super::mend::Mender;
use super::portals::{Portals, Upkeep};
use crate::Update;
use crate::survey::Change;

/// Where more than this share of the vertices has changed, mending saves too little.
const MOST_CHANGED: f64 = 0.3;
/// An update that has worn the bounds renews this many. On steep ground that keeps up with a crater each time.
const FEW_LANDMARKS: usize = 3;
/// Layers are mended this many at a time, so that their results need not all wait in memory.
const BATCH: usize = 16;

impl Portals {
    /// Mended if that will do, and otherwise built again. It notes which in the change's report.
    pub(super) fn after(
        &self,
        change: &mut Change,
        reporter: &Reporter<'_>,
    ) -> Result<Self, Cancelled> {
        let survey = &change.survey;
        let count = survey.surface.points().len();
        let changed = (0..count as u32).filter(|&v| survey.has_changed(v, self.survey.number));
        let is_small = changed.count() as f64 <= MOST_CHANGED * count as f64;
        if let Some(upkeep) = self.upkeep.as_ref().filter(|_| is_small && change.keeps_order) {
            let menders = Pool::default();
            let mut mended = self.mended(upkeep, change, &menders, reporter)?;
            if mended.refresh(upkeep.effort, &mut change.update, &menders, reporter)? {
                return Ok(mended);
            }
        }
        let built = Self::build(change.survey.clone(), self.epsilon, reporter)?;
        change.update.mended_paths = 0;
        change.update.sweeps += built.table.layer_count();
        Ok(built)
    }

    /// Renews as many landmarks as the wear calls for. False if queries are too slow even with all.
    fn refresh(
        &mut self,
        at_build: Effort,
        update: &mut Update,
        menders: &Pool<Mender>,
        reporter: &Reporter<'_>,
    ) -> Result<bool, Cancelled> {
        let wear = |portals: &Self| {
            let new_mender = || Mender::new(&portals.survey.surface);
            menders.with(new_mender, |mender| at_build.wear(portals, mender.search()))
        };
        let first_wear = wear(self);
        if first_wear == Wear::Slight {
            return Ok(true);
        }
        update.sweeps += self.renew_landmarks(FEW_LANDMARKS, menders, reporter)?;
        if first_wear == Wear::Marked || wear(self) != Wear::Heavy {
            return Ok(true);
        }
        update.sweeps += self.renew_landmarks(LANDMARKS - FEW_LANDMARKS, menders, reporter)?;
        Ok(wear(self) != Wear::Heavy)
    }

    /// Sweeps from the `count` oldest landmarks, and says how many it did.
    pub(super) fn renew_landmarks(
        &mut self,
        count: usize,
        menders: &Pool<Mender>,
        reporter: &Reporter<'_>,
    ) -> Result<usize, Cancelled> {
        let Some(Upkeep { floor: Some(floor), .. }) = &mut self.upkeep else { return Ok(0) };
        let due = floor.due_landmarks(count);
        let step_done = reporter.stage("renewing the lower bounds", due.len())?;
        let sweep = |&landmark: &usize| {
            let new_mender = || Mender::new(&self.survey.surface);
            let found = menders.with(new_mender, |it| landmarks::distances(it.search(), landmark));
            step_done().map(|()| found)
        };
        let columns: Vec<_> = due.par_iter().map(sweep).collect::<Result<_, _>>()?;
        due.iter().zip(columns).for_each(|(&landmark, column)| floor.renew(landmark, &column));
        Ok(due.len())
    }

    /// The distances of some layers from `first` on, each by vertex. One pass over the rows serves them all.
    fn copy_columns(&self, first: usize, columns: &mut [Vec<f32>]) {
        const ROWS_IN_CACHE: usize = 64;
        let count = self.survey.surface.points().len();
        let mut rows = Vec::new();
        for start in (0..count).step_by(ROWS_IN_CACHE) {
            let vertices = start..count.min(start + ROWS_IN_CACHE);
            rows.clear();
            rows.extend(vertices.map(|vertex| self.table.distances_to_leaders(vertex)));
            for (layer, column) in (first..self.table.layer_count()).zip(&mut *columns) {
                column[start..].iter_mut().zip(&rows).for_each(|(cell, row)| *cell = row[layer]);
            }
        }
    }

    pub(super) fn mended(
        &self,
        Upkeep { effort, floor }: &Upkeep,
        change: &mut Change,
        menders: &Pool<Mender>,
        reporter: &Reporter<'_>,
    ) -> Result<Self, Cancelled> {
        let survey = change.survey.clone();
        let step_done = reporter.stage("mending each point's paths", self.stretches.len())?;
        let damage = Damage::new(&survey);
        let new_mender = || Mender::new(&change.survey.surface);
        let mend = |(&layer, distances): (&usize, &Vec<f32>)| {
            let mended = menders.with(new_mender, |it| it.mend(self, layer, distances, &damage));
            step_done().map(|()| mended)
        };
        let mut table = self.table.clone();
        let mut stretches = Vec::new();
        let mut paths = 0;
        let count = survey.surface.points().len();
        let mut columns = vec![vec![0.0; count]; BATCH];
        for batch in Vec::from_iter(0..self.stretches.len()).chunks(BATCH) {
            self.copy_columns(batch[0], &mut columns);
            let mended: Vec<_> =
                batch.par_iter().zip(&columns).map(mend).collect::<Result<_, _>>()?;
            for (&layer, (new_stretches, ways)) in batch.iter().zip(mended) {
                stretches.push(new_stretches);
                paths += ways.len();
                for (vertex, way) in ways {
                    table.reroute(vertex as usize, layer, way.portal, way.length);
                }
            }
        }

        let mut floor = floor.clone().unwrap_or_else(|| Floor::new(&self.table, count));
        floor.lower(change);
        let upkeep = Some(Upkeep { effort: *effort, floor: Some(floor) });
        change.update.mended_paths = paths;
        Ok(Self { survey, epsilon: self.epsilon, table, stretches, upkeep })
    }
}
