//! All that the oracle stores, and the sweeps that fill it.

use std::sync::Arc;

use graph::{Array, Cancelled, NodeId, Place, PoiId, Pool, Reporter};
use rayon::prelude::*;
use ssad::{GeodesicTargets, Geodesics};

use super::pairs::{Pair, Pairs};
use crate::Marker;
use crate::survey::Survey;

/// Sweeps are run this many at a time, so that their results need not all wait in memory.
const BATCH: usize = 32;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Tables {
    pub survey: Survey,
    pub epsilon: f64,
    /// For each level of detail, the distance up to which answers are exact.
    pub exact_radii: Vec<f64>,
    pub pois: Vec<Poi>,
    pub pairs: Pairs,
    /// About what a sweep costs, as `Geodesics::work`.
    pub sweep_work: u64,
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Poi {
    /// `None` once it is removed.
    pub marker: Option<Marker>,
    /// `None` also while it has no ground.
    pub place: Option<Place>,
    pub row: Arc<Row>,
    /// Its share of the work of pair searches since its row was made. A new row would have spared
    /// some of it.
    pub debt: u64,
}

/// A row of the POI-to-vertex table.
#[derive(Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Row {
    /// The survey that it is exact for.
    pub survey: u32,
    pub distances: Array<f32>,
}

impl Tables {
    /// With no POIs.
    pub(super) fn new(survey: Survey, epsilon: f64) -> Self {
        Self {
            survey,
            epsilon,
            exact_radii: Vec::new(),
            pois: Vec::new(),
            pairs: Pairs::default(),
            sweep_work: 0,
        }
    }

    /// Adds a POI that has no row or paths yet.
    pub(super) fn enter(&mut self, place: Place) -> Option<usize> {
        let marker = Some(Marker::new(self.survey.surface.mesh(), place)?);
        self.pois.push(Poi { marker, place: Some(place), ..Poi::default() });
        self.pairs.grow_to(self.pois.len());
        Some(self.pois.len() - 1)
    }

    /// Gives each of `sources`, in ascending order, a new row and an exact path to every POI.
    pub(super) fn sweep_from(
        &mut self,
        sources: &[usize],
        reporter: &Reporter<'_>,
    ) -> Result<(), Cancelled> {
        let step_done = reporter.stage("searching from each POI", sources.len())?;
        let (surface, searches) = (self.survey.surface.clone(), Pool::default());
        let placed = self.pois.iter().enumerate().filter_map(|(id, poi)| Some((id, poi.place?)));
        let (ids, places): (Vec<usize>, Vec<Place>) = placed.unzip();
        let targets = GeodesicTargets::new(&surface, &places).expect("POIs are on the surface");

        for batch in sources.chunks(BATCH) {
            let sweep_from = |geodesics: &mut Geodesics, source: usize| {
                let before = geodesics.work();
                let mut sweep = geodesics.sweep_from_all(self.pois[source].place, Some(&targets));
                sweep.finish();
                let distance =
                    |vertex| sweep.distance(NodeId::new(vertex)).unwrap_or(f64::INFINITY) as f32;
                let distances = (0..surface.points().len() as u32).map(distance).collect();
                let is_due =
                    |&(_, &id): &(u32, &usize)| id > source || sources.binary_search(&id).is_err();
                let pairs = (0..).zip(&ids).filter(is_due).map(|(target, &id)| {
                    let path = sweep.target_path(PoiId::new(target));
                    (
                        id,
                        Pair::exact(
                            path.map(|p| if id < source { p.reversed() } else { p }),
                            &surface,
                        ),
                    )
                });
                let pairs: Vec<_> = pairs.collect();
                (Row { survey: self.survey.number, distances }, pairs, geodesics.work() - before)
            };
            let found = batch.par_iter().with_max_len(1).map(|&source| {
                let found = searches.with(|| Geodesics::new(&surface), |g| sweep_from(g, source));
                step_done().map(|()| found)
            });
            let found: Vec<_> = found.collect::<Result<_, _>>()?;
            self.sweep_work = found.iter().map(|found| found.2).sum::<u64>() / found.len() as u64;
            for (&source, (row, pairs, _)) in batch.iter().zip(found) {
                (self.pois[source].row, self.pois[source].debt) = (Arc::new(row), 0);
                pairs.into_iter().for_each(|(other, pair)| self.pairs[[source, other]] = pair);
            }
        }
        Ok(())
    }

    #[cfg(feature = "serde")]
    pub(super) fn is_sound(&self) -> bool {
        let space = self.survey.surface.space();
        let is_sound = |poi: &Poi| {
            poi.place.is_none_or(|place| space.contains(place))
                && [0, space.node_count()].contains(&poi.row.distances.len())
        };
        certified::is_valid_epsilon(self.epsilon)
            && self.pois.iter().all(is_sound)
            && self.pairs.is_sound(self.pois.len())
    }
}
