//! All that the oracle stores, and the sweeps that fill it.

use std::sync::Arc;

use graph::{Array, Cancelled, NodeId, Path, Place, PoiId, Pool, Reporter};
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

/// What one sweep found.
struct Swept {
    row: Row,
    /// Each with the POI at its other end.
    pairs: Vec<(usize, Pair)>,
    work: u64,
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
    pub(super) fn enter(&mut self, marker: Marker, place: Option<Place>) -> usize {
        self.pois.push(Poi { marker: Some(marker), place, ..Poi::default() });
        self.pairs.grow_to(self.pois.len());
        self.pois.len() - 1
    }

    /// Gives each of `sources`, in ascending order, a new row and an exact path to every POI.
    pub(super) fn sweep_from(
        &mut self,
        sources: &[usize],
        reporter: &Reporter<'_>,
    ) -> Result<(), Cancelled> {
        let step_done = reporter.stage("searching from each POI", sources.len())?;
        let surface = self.survey.surface.clone();
        let placed = self.pois.iter().enumerate().filter_map(|(id, poi)| Some((id, poi.place?)));
        let (ids, places): (Vec<usize>, Vec<Place>) = placed.unzip();
        let targets = GeodesicTargets::new(&surface, &places).expect("POIs are on the surface");
        let searches = Pool::default();

        for batch in sources.chunks(BATCH) {
            let sweep = |&source: &usize| {
                // Of two sources, the one with the lower id traces the path between them.
                let is_due = |id: usize| id > source || sources.binary_search(&id).is_err();
                let due =
                    (0..).map(PoiId::new).zip(ids.iter().copied()).filter(|&(_, id)| is_due(id));
                let swept = searches.with(
                    || Geodesics::new(&surface),
                    |search| self.sweep(search, source, &targets, due),
                );
                step_done().map(|()| swept)
            };
            let swept: Vec<Swept> =
                batch.par_iter().with_max_len(1).map(sweep).collect::<Result<_, _>>()?;
            self.sweep_work =
                swept.iter().map(|swept| swept.work).sum::<u64>() / swept.len() as u64;
            for (&source, Swept { row, pairs, .. }) in batch.iter().zip(swept) {
                self.pois[source].row = Arc::new(row);
                self.pois[source].debt = 0;
                for (other, pair) in pairs {
                    self.pairs[[source, other]] = pair;
                }
            }
        }
        Ok(())
    }

    /// One sweep. `due` has the targets whose paths are wanted, each with the POI that it is.
    fn sweep(
        &self,
        search: &mut Geodesics,
        source: usize,
        targets: &GeodesicTargets,
        due: impl Iterator<Item = (PoiId, usize)>,
    ) -> Swept {
        let surface = &self.survey.surface;
        let work_before = search.work();
        let mut sweep = search.sweep_from_all(self.pois[source].place, Some(targets));
        sweep.finish();

        let distance = |vertex| sweep.distance(NodeId::new(vertex)).unwrap_or(f64::INFINITY) as f32;
        let distances = (0..surface.points().len() as u32).map(distance).collect();
        let pair = |(target, id): (PoiId, usize)| {
            let path = sweep.target_path(target);
            let from_lower_id = if id < source { path.map(Path::reversed) } else { path };
            (id, Pair::exact(from_lower_id, surface))
        };
        let pairs = due.map(pair).collect();
        let row = Row { survey: self.survey.number, distances };
        Swept { row, pairs, work: search.work() - work_before }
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
