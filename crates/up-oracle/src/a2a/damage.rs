//! Which stored paths a change can have touched.

use graph::Point3;

use super::patches::{Ball, Patches};
use super::portals::{Portals, longest_stretch};
use crate::survey::Survey;

/// The most balls that stand for the rim of a change.
const MOST_BALLS: usize = 16;

/// The vertices at which a face has changed, and how far each other vertex is from them.
pub(super) struct Damage {
    pub patches: Patches,
    /// By vertex: no way to the rim of a patch is shorter.
    clearances: Vec<f32>,
}

impl Damage {
    /// That of a survey's own change.
    pub(super) fn new(survey: &Survey) -> Self {
        let points = survey.surface.points();
        let is_changed = |vertex: u32| survey.has_changed(vertex, survey.number - 1);
        let patches = Patches::new(&survey.surface, is_changed);
        let rim = patches.list.iter().flat_map(|patch| &patch.rim);
        let mut edges: Vec<_> = rim.map(|edge| edge.map(|end| points[end as usize])).collect();
        let mut balls = Vec::new();
        cover(&mut edges, MOST_BALLS, &mut balls);
        let clearance = |&point: &Point3| {
            let distances = balls.iter().map(|ball| ball.distance(point));
            distances.fold(f64::INFINITY, f64::min) as f32 * (1.0 - 4.0 * f32::EPSILON)
        };
        Self { patches, clearances: points.iter().map(clearance).collect() }
    }

    /// For each vertex, whether its path in a layer passes a patch's vertex, or has a stretch that is long
    /// enough to reach a rim.
    pub(super) fn suspects(&self, old: &Portals, layer: usize, distances: &[f32]) -> Vec<bool> {
        #[derive(Clone, Copy, PartialEq)]
        enum Verdict {
            Unknown,
            Clear,
            Suspect,
        }
        let stretches = &old.stretches[layer];
        let verdict = |(distance, clearance): (&f32, &f32)| {
            let is_out_of_reach = distance < clearance;
            if is_out_of_reach { Verdict::Clear } else { Verdict::Unknown }
        };
        let mut verdicts: Vec<_> = distances.iter().zip(&self.clearances).map(verdict).collect();
        for &vertex in self.patches.list.iter().flat_map(|patch| &patch.vertices) {
            verdicts[vertex as usize] = Verdict::Suspect;
        }
        let mut heirs = Vec::new();
        for first in 0..verdicts.len() {
            let mut vertex = first;
            while verdicts[vertex] == Verdict::Unknown {
                // This also ends a circle in corrupt stretches.
                verdicts[vertex] = Verdict::Clear;
                let to = stretches.get(vertex as u32).to as usize;
                let Some(&rest) = distances.get(to) else {
                    // Only a portal has a path and no stretch, unless the stretch could not be told.
                    if distances[vertex] > 0.0 && distances[vertex].is_finite() {
                        verdicts[vertex] = Verdict::Suspect;
                    }
                    break;
                };
                let longest = longest_stretch(distances[vertex].into(), rest.into());
                if f64::from(self.clearances[vertex] + self.clearances[to]) <= longest {
                    verdicts[vertex] = Verdict::Suspect;
                    break;
                }
                heirs.push(vertex);
                vertex = to;
            }
            let inherited = verdicts[vertex];
            heirs.drain(..).for_each(|heir| verdicts[heir] = inherited);
        }
        verdicts.into_iter().map(|verdict| verdict == Verdict::Suspect).collect()
    }
}

/// Adds at most `count` balls that hold all of `edges`, by halving them across their longest axis.
fn cover(edges: &mut [[Point3; 2]], count: usize, balls: &mut Vec<Ball>) {
    if count == 1 || edges.len() <= 1 {
        balls.extend((!edges.is_empty()).then(|| Ball::around(edges.iter().flatten().copied())));
        return;
    }
    let coordinate = |edge: &[Point3; 2], axis: usize| <[f64; 3]>::from(edge[0])[axis];
    let extent = |axis: usize| {
        let all = || edges.iter().map(|edge| coordinate(edge, axis));
        all().fold(f64::MIN, f64::max) - all().fold(f64::MAX, f64::min)
    };
    let axis = (0..3).max_by(|&a, &b| extent(a).total_cmp(&extent(b))).unwrap_or(0);
    let middle = edges.len() / 2;
    edges.select_nth_unstable_by(middle, |a, b| coordinate(a, axis).total_cmp(&coordinate(b, axis)));
    let (low, high) = edges.split_at_mut(middle);
    cover(low, count / 2, balls);
    cover(high, count / 2, balls);
}
