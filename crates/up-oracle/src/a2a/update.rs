//! From the layers of one survey to those of the next.

use graph::{Cancelled, Pool, Reporter};
use rayon::prelude::*;

use super::damage::Damage;
use super::floor::Floor;
use super::mend::Mender;
use super::portals::{Portals, Upkeep};
use crate::survey::Change;

/// Where more than this share of the vertices has changed, mending saves too little.
const MOST_CHANGED: f64 = 0.3;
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
            let mended = self.mended(upkeep, change, &menders, reporter)?;
            let is_worn =
                |mender: &mut Mender| upkeep.effort.is_far_exceeded(&mended, mender.search());
            if !menders.with(|| Mender::new(&mended.survey.surface), is_worn) {
                return Ok(mended);
            }
        }
        let built = Self::build(change.survey.clone(), self.epsilon, reporter)?;
        change.update.mended_paths = 0;
        change.update.sweeps = built.table.layer_count();
        Ok(built)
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
        let mut columns = vec![Vec::new(); BATCH];
        for batch in Vec::from_iter(0..self.stretches.len()).chunks(BATCH) {
            // One pass over the rows serves the whole batch.
            columns.iter_mut().for_each(Vec::clear);
            for vertex in 0..count {
                let row = &self.table.distances_to_leaders(vertex)[batch[0]..];
                columns.iter_mut().zip(row).for_each(|(column, &distance)| column.push(distance));
            }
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
