//! How short a path can be if it touches the changed area.
//!
//! Until a path from a POI first meets a face that has changed since the POI's row was made, it is a
//! path of that row's survey, so the row bounds it. From there on, the straight line does. A path
//! that touches the latest change from outside passes its rim, so the least sum of two POIs' bounds
//! over that rim bounds every such path between them.

use std::collections::BTreeMap;

use graph::Point3;
use rayon::prelude::*;

use super::tables::{Poi, Tables};
use crate::survey::Survey;

/// The most points that stand for the rim of the latest change.
const MOST_GATES: usize = 400;
/// Sums are in single precision, whose error is far below this share of the lengths involved.
const ROUNDING: f32 = 2e-6;

/// For each POI, a lower bound on its distance to each stretch of the rim.
pub(super) struct Shortcuts(Vec<Vec<f32>>);

impl Shortcuts {
    pub(super) fn new(tables: &Tables) -> Self {
        let survey = &tables.survey;
        let mut rims = BTreeMap::new();
        for since in tables.pois.iter().map(|poi| poi.row.survey).chain([survey.number - 1]) {
            rims.entry(since).or_insert_with(|| rim(survey, since));
        }
        let gates = Gates::along(&rims[&(survey.number - 1)], survey.surface.points());
        let bounds = |poi: &Poi| gates.bounds(survey, poi, &rims[&poi.row.survey]);
        Self(tables.pois.par_iter().map(bounds).collect())
    }

    /// No path between two POIs that meets the rim is shorter.
    pub(super) fn between(&self, [a, b]: [usize; 2]) -> f64 {
        // Non-negative floats order as their bits do, and a minimum of integers vectorises.
        let sums = self.0[a].iter().zip(&self.0[b]).map(|(a, b)| (a + b).to_bits() as i32);
        f64::from(f32::from_bits(sums.fold(f32::INFINITY.to_bits() as i32, i32::min) as u32))
    }
}

/// Whether a POI may be on ground that has changed since a survey.
pub(super) fn is_inside(survey: &Survey, poi: &Poi, since: u32) -> bool {
    let support = poi.place.and_then(|place| survey.surface.support(place));
    support.is_none_or(|(vertices, weights)| {
        (0..3).all(|at| weights[at] == 0.0 || survey.has_changed(vertices[at], since))
    })
}

/// The edges and lone vertices at which unchanged faces meet those that may have changed.
fn rim(survey: &Survey, since: u32) -> Vec<[u32; 2]> {
    let touching = survey.surface.faces().filter_map(|face| {
        let mut changed = face.into_iter().filter(|&vertex| survey.has_changed(vertex, since));
        let a = changed.next()?;
        let b = changed.next();
        changed.next().is_none().then(|| b.map_or([a, a], |b| [a.min(b), a.max(b)]))
    });
    let mut rim: Vec<_> = touching.collect();
    rim.sort_unstable();
    rim.dedup();
    let mut ends: Vec<u32> = rim.iter().filter(|[a, b]| a != b).flatten().copied().collect();
    ends.sort_unstable();
    rim.retain(|[a, b]| a != b || ends.binary_search(a).is_err());
    rim
}

/// Balls that cover a rim, by axis for the sake of vector code.
#[derive(Default)]
struct Gates {
    origin: Point3,
    centres: [Vec<f32>; 3],
    radii: Vec<f32>,
}

impl Gates {
    /// Cuts the rim into pieces, and gathers those by cubes of the least size that makes few enough.
    fn along(rim: &[[u32; 2]], points: &[Point3]) -> Self {
        let edges = || rim.iter().map(|edge| edge.map(|end| points[end as usize]));
        let Some([origin, _]) = edges().next() else { return Self::default() };
        let total: f64 = edges().map(|[a, b]| a.distance(b)).sum();
        let extent = edges().flatten().map(|point| point.distance(origin)).fold(0.0, f64::max);
        let finest = (total / (3 * rim.len()) as f64).max(extent * 1e-6).max(f64::MIN_POSITIVE);
        let pieces = edges().flat_map(|[a, b]| {
            let count = (a.distance(b) / finest).ceil().max(1.0);
            let middle = move |piece| a - origin + (b - a) * ((f64::from(piece) + 0.5) / count);
            (0..count as u32).map(move |piece| (middle(piece), a.distance(b) / count / 2.0))
        });
        let mut pieces: Vec<(Point3, f64)> = pieces.collect();

        let cube =
            |size: f64, point: Point3| <[f64; 3]>::from(point).map(|at| (at / size).floor() as i32);
        let mut size = finest;
        loop {
            pieces.sort_by_cached_key(|piece| cube(size, piece.0));
            let cubes = pieces.chunk_by(|a, b| cube(size, a.0) == cube(size, b.0));
            match cubes.clone().count() {
                count if count > MOST_GATES => {
                    size *= (count as f64 / MOST_GATES as f64).sqrt().max(1.2)
                }
                _ => return Self::around(origin, cubes),
            }
        }
    }

    fn around<'a>(origin: Point3, cubes: impl Iterator<Item = &'a [(Point3, f64)]>) -> Self {
        let mut gates = Self { origin, ..Self::default() };
        for pieces in cubes {
            let sum = pieces.iter().fold(Point3::default(), |sum, piece| sum + piece.0);
            let centre = sum * (pieces.len() as f64).recip();
            let radius =
                pieces.iter().map(|piece| piece.0.distance(centre) + piece.1).fold(0.0, f64::max);
            gates.radii.push(radius as f32 + ROUNDING * centre.length() as f32);
            (0..3).for_each(|axis| gates.centres[axis].push(<[f64; 3]>::from(centre)[axis] as f32));
        }
        gates
    }

    /// A lower bound from a POI to each ball, given the rim of all that its row has missed.
    fn bounds(&self, survey: &Survey, poi: &Poi, rim: &[[u32; 2]]) -> Vec<f32> {
        let mut bounds = vec![f32::INFINITY; self.radii.len()];
        let points = survey.surface.points();
        let row = &poi.row.distances;
        let Some((position, _)) = poi.place.and_then(|place| survey.surface.locate(place)) else {
            return bounds;
        };
        if row.is_empty() || is_inside(survey, poi, poi.row.survey) {
            self.lower(&mut bounds, position, 0.0);
        } else {
            for &[a, b] in rim {
                // Along an edge, a distance falls from each end at most as fast as one walks. Where
                // those two slopes meet is the best point to go on from in a straight line.
                let [start, end] = [a, b].map(|vertex| points[vertex as usize]);
                let [first, last] = [a, b].map(|vertex| f64::from(row[vertex as usize]));
                let length = start.distance(end).max(f64::MIN_POSITIVE);
                if (first + last).is_finite() {
                    let along = ((first - last + length) / 2.0).clamp(0.0, length);
                    let least = (first - along).min(last - (length - along));
                    self.lower(&mut bounds, start + (end - start) * (along / length), least);
                }
            }
        }
        for (bound, radius) in bounds.iter_mut().zip(&self.radii) {
            *bound = (*bound * (1.0 - ROUNDING) - radius).max(0.0);
        }
        bounds
    }

    /// Allows for a path that is at least `behind` long when it is at `point`.
    #[inline]
    fn lower(&self, bounds: &mut [f32], point: Point3, behind: f64) {
        let [x, y, z] = <[f64; 3]>::from(point - self.origin).map(|at| at as f32);
        let [xs, ys, zs] = &self.centres;
        for (((bound, a), b), c) in bounds.iter_mut().zip(xs).zip(ys).zip(zs) {
            let total =
                behind as f32 + ((a - x).powi(2) + (b - y).powi(2) + (c - z).powi(2)).sqrt();
            *bound = if total < *bound { total } else { *bound };
        }
    }
}
