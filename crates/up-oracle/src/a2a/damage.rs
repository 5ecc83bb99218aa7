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
        // A path that is shorter than the way to a patch is whole. The others are still to be looked at.
        let may_reach = |(distance, clearance): (&f32, &f32)| distance >= clearance;
        let mut is_open: Vec<_> = distances.iter().zip(&self.clearances).map(may_reach).collect();
        let mut harms = vec![Harm::None; is_open.len()];
        for &vertex in self.patches.list.iter().flat_map(|patch| &patch.vertices) {
            is_open[vertex as usize] = false;
            harms[vertex as usize] = Harm::Direct;
        }
        let mut heirs = Vec::new();
        let mut first = 0;
        while let Some(skipped) = is_open[first..].iter().position(|&is_open| is_open) {
            first += skipped;
            let mut vertex = first;
            while is_open[vertex] {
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
                is_open[vertex] = false;
                if may_be_hit {
                    harms[vertex] = Harm::Direct;
                } else if to < harms.len() {
                    heirs.push(vertex);
                    vertex = to;
                }
            }
            if harms[vertex] != Harm::None {
                heirs.iter().for_each(|&heir| harms[heir] = Harm::Inherited);
            }
            heirs.clear();
        }
        harms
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
