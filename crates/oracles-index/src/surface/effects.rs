//! What a survey did to the POIs: which it cut off, and which pairs it put further apart.

use std::cell::LazyCell;
use std::cmp::Reverse;

use graph::{Place, PoiId, Point3, Reporter, Surveyed};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use ssad::GeodesicSurface;

use super::oracle::{OnProgress, Stop, SurfaceOracle};
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::survey_report::{Growth, SurveyReport};

const MOST_LISTED: usize = 10;
/// About this many vertices stand for the change, in choosing the POIs that are near it.
const CHANGE_SAMPLES: usize = 256;
/// Stored lengths are rounded by less than this.
const ROUNDING: f64 = 1.000_001;

/// A POI's number and id.
type Named<'a> = (PoiId, &'a str);

/// An oracle on one survey.
struct State<'a, O> {
    oracle: &'a O,
    surface: &'a GeodesicSurface,
}

impl<O: SurfaceOracle> State<'_, O> {
    /// The number of the connected piece that a place is on, if it has ground.
    fn piece(&self, place: Place) -> Option<u32> {
        let (_, piece) = self.surface.locate(place)?;
        self.surface.has_ground(place).then_some(piece)
    }

    fn piece_of(&self, poi: PoiId) -> Option<u32> {
        self.piece(*self.oracle.pois().get(poi.index())?)
    }

    /// The vertices of each piece.
    fn piece_sizes(&self) -> FxHashMap<u32, usize> {
        let mut sizes = FxHashMap::default();
        for piece in self.surface.space().nodes().filter_map(|node| self.piece(node.into())) {
            *sizes.entry(piece).or_default() += 1;
        }
        sizes
    }

    /// Of a POI that has ground.
    fn stop(&self, poi: PoiId) -> Stop {
        Stop { place: self.oracle.pois()[poi.index()], poi: Some(poi) }
    }

    fn distances(&self, from: PoiId, targets: &[Named<'_>]) -> Result<Vec<Option<f64>>> {
        let targets: Vec<Stop> = targets.iter().map(|&(poi, _)| self.stop(poi)).collect();
        self.oracle.distances(self.stop(from), &targets)
    }
}

pub(super) struct Effects<'a, O> {
    before: State<'a, O>,
    after: State<'a, O>,
    catalogue: &'a Catalogue,
}

impl<'a, O: SurfaceOracle> Effects<'a, O> {
    /// `None` unless they are on faces.
    pub(super) fn new(before_and_after: [&'a O; 2], catalogue: &'a Catalogue) -> Option<Self> {
        let state = |oracle: &'a O| Some(State { oracle, surface: oracle.faces()? });
        let [before, after] = before_and_after.map(state);
        Some(Self { before: before?, after: after?, catalogue })
    }

    /// Compares the pairs of at most `most_compared` POIs, or none if the ground is the same.
    pub(super) fn report(
        &self,
        surveyed: Surveyed,
        most_compared: Option<usize>,
        progress: OnProgress<'_>,
    ) -> Result<SurveyReport> {
        let mut report = SurveyReport {
            surveyed,
            cut_off: self.parted(&self.before, &self.after),
            rejoined: self.parted(&self.after, &self.before),
            grown: Vec::new(),
            compared: None,
        };
        let Some(most) = most_compared else { return Ok(report) };
        let has_ground = |&(poi, _): &Named<'_>| {
            self.before.piece_of(poi).and(self.after.piece_of(poi)).is_some()
        };
        let mut pois: Vec<Named<'_>> = self.catalogue.iter().filter(has_ground).collect();
        if pois.len() > most {
            self.keep_nearest_to_change(&mut pois, most);
            report.compared = Some(most);
        }
        report.grown = self.grown(&pois, progress)?;
        Ok(report)
    }

    /// The POIs that have ground in `first`, and in `second` are not on the main part of their piece.
    fn parted(&self, first: &State<'_, O>, second: &State<'_, O>) -> Vec<String> {
        let pieces = |(poi, id): Named<'a>| Some((id, first.piece_of(poi)?, second.piece_of(poi)));
        let pois: Vec<_> = self.catalogue.iter().filter_map(pieces).collect();
        let mut parts = FxHashMap::<u32, FxHashMap<u32, usize>>::default();
        for &(_, piece, part) in &pois {
            if let Some(part) = part {
                *parts.entry(piece).or_default().entry(part).or_default() += 1;
            }
        }
        let sizes = LazyCell::new(|| second.piece_sizes());
        let main_part = |poi_counts: &FxHashMap<u32, usize>| {
            let rank = |part: &u32| (poi_counts[part], sizes.get(part).copied(), Reverse(*part));
            poi_counts.keys().copied().max_by(|a, b| rank(a).cmp(&rank(b)))
        };
        let main_parts: FxHashMap<u32, Option<u32>> =
            parts.iter().map(|(&piece, poi_counts)| (piece, main_part(poi_counts))).collect();
        let parted =
            pois.iter().filter(|(_, piece, part)| part.is_none() || main_parts[piece] != *part);
        parted.map(|&(id, ..)| id.into()).collect()
    }

    /// Leaves them in order of number.
    fn keep_nearest_to_change(&self, pois: &mut Vec<Named<'_>>, count: usize) {
        let [old, new] = [self.before.surface, self.after.surface];
        let changed = new.space().nodes().filter(|&node| {
            old.points()[node.index()] != new.points()[node.index()]
                || old.has_ground(node.into()) != new.has_ground(node.into())
        });
        let changed: Vec<Point3> = changed.map(|node| new.points()[node.index()]).collect();
        let samples = || changed.iter().step_by(changed.len() / CHANGE_SAMPLES + 1);
        let gap = |poi: PoiId| {
            let position =
                new.space().metric_position(self.after.stop(poi).place).unwrap_or_default();
            samples().map(|&point| point.distance(position)).fold(f64::INFINITY, f64::min)
        };
        // Lengths order as their bits do.
        pois.sort_by_cached_key(|&(poi, _)| gap(poi).to_bits());
        pois.truncate(count);
        pois.sort_unstable();
    }

    fn grown(&self, pois: &[Named<'_>], progress: OnProgress<'_>) -> Result<Vec<Growth>> {
        let reporter = Reporter::new(progress);
        let step_done = reporter.stage("comparing distances", pois.len()).map_err(Error::oracle)?;
        let row = |at: usize| {
            let grown = self.grown_from(pois[at], &pois[at + 1..])?;
            step_done().map_err(Error::oracle)?;
            Ok(grown)
        };
        let rows: Vec<_> = (0..pois.len()).into_par_iter().map(row).collect::<Result<_>>()?;
        let mut grown = rows.concat();
        keep_greatest(&mut grown, |growth| growth.after / growth.before);
        Ok(grown)
    }

    fn grown_from(&self, (from, id): Named<'_>, others: &[Named<'_>]) -> Result<Vec<Growth>> {
        let piece = self.after.piece_of(from);
        let joined = others.iter().copied().filter(|&(to, _)| self.after.piece_of(to) == piece);
        let targets: Vec<Named<'_>> = joined.collect();
        let old = self.before.distances(from, &targets)?;
        let new = self.after.distances(from, &targets)?;
        let pairs = targets.iter().zip(old.into_iter().zip(new));
        let answered = pairs.filter_map(|(&(_, other), (old, new))| Some((other, old?, new?)));
        let mut grown: Vec<_> = answered.filter(|&(_, old, new)| new > old * ROUNDING).collect();
        keep_greatest(&mut grown, |&(_, old, new)| new / old);
        let growth = |(other, before, after): (&str, _, _)| Growth {
            pois: [id.into(), other.into()],
            before,
            after,
        };
        Ok(grown.into_iter().map(growth).collect())
    }
}

fn keep_greatest<T>(items: &mut Vec<T>, ratio: impl Fn(&T) -> f64) {
    items.sort_by(|a, b| ratio(b).total_cmp(&ratio(a)));
    items.truncate(MOST_LISTED);
}
