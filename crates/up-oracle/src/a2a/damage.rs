//! Which stored paths a change can have touched.

use graph::Point3;

use super::patches::{Ball, Patches};
use super::stretches::{Stretches, longest_stretch};
use crate::survey::Survey;

/// The most balls that stand for the rim of a change.
const MOST_BALLS: usize = 16;

/// What a change may have done to one vertex's path.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Harm {
    None,
    /// Its own stretch is whole, but the rest may not be.
    Inherited,
    /// It is in a patch, or its stretch is long enough to reach one.
    Direct,
}

/// The vertices at which a face has changed, and how far each other vertex is from them.
pub(super) struct Damage {
    pub patches: Patches,
    /// By vertex: no way into a patch is shorter.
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
        let mut clearances: Vec<f32> = points.iter().map(clearance).collect();
        // These may have moved, so their new positions say nothing of a stored stretch.
        for &vertex in patches.list.iter().flat_map(|patch| &patch.vertices) {
            clearances[vertex as usize] = 0.0;
        }
        Self { patches, clearances }
    }

    /// No way between two vertices that meets a patch is shorter.
    #[inline]
    pub(super) fn detour(&self, from: u32, to: u32) -> f64 {
        f64::from(self.clearances[from as usize]) + f64::from(self.clearances[to as usize])
    }

    /// For each vertex of a layer.
    pub(super) fn harms(&self, stretches: &Stretches, distances: &[f32]) -> Vec<Harm> {
        let by_reach = |(distance, clearance)| (distance < clearance).then_some(Harm::None);
        let mut harms: Vec<_> = distances.iter().zip(&self.clearances).map(by_reach).collect();
        for &vertex in self.patches.list.iter().flat_map(|patch| &patch.vertices) {
            harms[vertex as usize] = Some(Harm::Direct);
        }
        let mut heirs = Vec::new();
        for first in 0..harms.len() {
            let mut vertex = first;
            while harms[vertex].is_none() {
                let to = stretches.get(vertex as u32).to as usize;
                let distance = distances[vertex];
                let may_be_hit = match distances.get(to) {
                    Some(&rest) => {
                        let longest = longest_stretch(distance.into(), rest.into());
                        self.detour(vertex as u32, to as u32) <= longest
                    }
                    // Only a portal has a path and no stretch, unless the stretch could not be told.
                    None => distance > 0.0 && distance.is_finite(),
                };
                // This also ends a circle in corrupt stretches.
                harms[vertex] = Some(if may_be_hit { Harm::Direct } else { Harm::None });
                if !may_be_hit && to < harms.len() {
                    heirs.push(vertex);
                    vertex = to;
                }
            }
            if harms[vertex] != Some(Harm::None) {
                heirs.iter().for_each(|&heir| harms[heir] = Some(Harm::Inherited));
            }
            heirs.clear();
        }
        harms.into_iter().map(|harm| harm.unwrap_or(Harm::None)).collect()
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
    edges
        .select_nth_unstable_by(middle, |a, b| coordinate(a, axis).total_cmp(&coordinate(b, axis)));
    let (low, high) = edges.split_at_mut(middle);
    cover(low, count / 2, balls);
    cover(high, count / 2, balls);
}
