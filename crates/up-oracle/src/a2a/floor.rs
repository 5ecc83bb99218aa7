//! Lower bounds after the ground has changed.
//!
//! The distances of the build are kept. Along a path over faces that have not moved since, they change
//! no faster than the path goes, whatever other faces are gone. Each patch of faces that have moved has
//! a *gain* in each layer: the most by which the distances of two of its points differ beyond the
//! straight line between them. So cut a path at its first and last point in a patch, and again in the
//! next: it is no shorter than the difference at its ends, less the gains of the patches that it meets.

use certified::LeaderTable;
use graph::{Array, Point3};
use rayon::prelude::*;

use super::patches::{Ball, Patch, Patches, is_searched};
use crate::survey::Change;

/// The layers whose distances are kept. They are the coarsest, which bound pairs at any distance.
const LAYERS: usize = 32;
/// The first this many of those give way, in turn, to distances from [landmarks](super::landmarks).
pub(super) const LANDMARKS: usize = 16;
/// A query looks at every patch, so with more than this the straight line must do.
const MOST_PATCHES: usize = 200;
/// A bound weighs this many patches against their detours, and takes a path to meet any others in reach.
const MOST_WEIGHED: usize = 8;
/// A gain takes a look at each pair of a patch's rim and its vertices. Beyond this many pairs for each
/// vertex of the surface, it is taken to be infinite.
const MOST_PAIRS_A_VERTEX: usize = 200;
/// Distances are rounded up to single precision, and their differences rounded again.
const ROUNDING: f32 = 4.0 * f32::EPSILON;

/// By layer. NaN bounds nothing.
type Row = [f32; LAYERS];

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Floor {
    /// Row after row.
    distances: Array<f32>,
    /// The corners of every face that has moved or been added since the build, in order.
    moved: Array<u32>,
    /// `None` if there are too many.
    shortcuts: Option<Vec<Shortcut>>,
    /// The number of the landmark that is oldest, or has not been taken yet.
    next_landmark: u8,
}

/// A patch that may have shortened paths.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Shortcut {
    lowest_vertex: u32,
    ball: Ball,
    /// As bits, since some formats have no infinity.
    gains: [u32; LAYERS],
}

impl Floor {
    /// From a table whose distances are exact.
    pub(super) fn new(table: &LeaderTable, vertices: usize) -> Self {
        let kept = table.layer_count().min(LAYERS);
        let mut distances = graph::large::with_capacity(vertices * LAYERS);
        for vertex in 0..vertices {
            distances.extend_from_slice(&table.distances_to_leaders(vertex)[..kept]);
            distances.resize((vertex + 1) * LAYERS, 0.0);
        }
        let shortcuts = Some(Vec::new());
        Self { distances: distances.into(), moved: Array::default(), shortcuts, next_landmark: 0 }
    }

    #[inline]
    fn row(&self, vertex: usize) -> &Row {
        &self.distances.as_chunks().0[vertex]
    }

    /// Allows for a change.
    pub(super) fn lower(&mut self, Change { survey, is_moved, .. }: &Change) {
        let mut has_moved = is_moved.clone();
        self.moved.iter().for_each(|&vertex| has_moved[vertex as usize] = true);
        self.moved = (0..).zip(&has_moved).filter(|(_, has)| **has).map(|(at, _)| at).collect();

        let surface = &survey.surface;
        let patches =
            Patches::new(surface, |at| has_moved[at as usize] && is_searched(surface, at));
        let is_as_before = |&vertex: &u32| !survey.has_changed(vertex, survey.number - 1);
        let shortcut = |patch: &Patch| {
            let mut known = self.shortcuts.iter().flatten();
            let known = known.find(|shortcut| shortcut.lowest_vertex == patch.vertices[0]);
            let known = known.filter(|_| patch.vertices.iter().all(is_as_before));
            known.cloned().unwrap_or_else(|| self.measure(patch, surface.points()))
        };
        let are_few = patches.list.len() <= MOST_PATCHES;
        self.shortcuts = are_few.then(|| patches.list.par_iter().map(shortcut).collect());
    }

    /// The numbers of the `count` landmarks that are next due. There are none if they would not help.
    pub(super) fn due_landmarks(&self, count: usize) -> Vec<usize> {
        let turns = (usize::from(self.next_landmark)..).take(count);
        turns.filter(|_| self.shortcuts.is_some()).map(|turn| turn % LANDMARKS).collect()
    }

    /// Takes a landmark's distances over today's ground, on which no patch so far can gain.
    pub(super) fn renew(&mut self, landmark: usize, distances: &[f32]) {
        let rows = self.distances.make_mut().as_chunks_mut::<LAYERS>().0;
        rows.iter_mut().zip(distances).for_each(|(row, &distance)| row[landmark] = distance);
        for shortcut in self.shortcuts.iter_mut().flatten() {
            shortcut.gains[landmark] = 0.0_f32.to_bits();
        }
        self.next_landmark = landmark as u8 + 1;
    }

    /// A path enters a patch by its rim, or starts at one of its vertices.
    fn measure(&self, patch: &Patch, points: &[Point3]) -> Shortcut {
        let ball = Ball::around(patch.vertices.iter().map(|&vertex| points[vertex as usize]));
        let pairs = (patch.rim.len() + patch.vertices.len()) * patch.rim.len();
        let mut gains = [f32::INFINITY; LAYERS];
        if pairs <= MOST_PAIRS_A_VERTEX * points.len() {
            let origin = points[patch.vertices[0] as usize];
            let peaks = |edges: &mut dyn Iterator<Item = [u32; 2]>, sign: f32| -> Vec<Peak> {
                let end =
                    |vertex: u32| (points[vertex as usize] - origin, self.row(vertex as usize));
                edges.map(|edge| Peak::on(edge.map(end), sign)).collect()
            };
            let [highs, lows] = [1.0, -1.0].map(|sign| peaks(&mut patch.rim.iter().copied(), sign));
            // Ground that the build lacked has no distances, and is the end of no bound.
            let is_known =
                |&&vertex: &&u32| self.row(vertex as usize).iter().any(|at| at.is_finite());
            let lone = || patch.vertices.iter().filter(is_known).map(|&vertex| [vertex; 2]);
            gains = [0.0; LAYERS];
            Peak::widen(&mut gains, &highs, &lows);
            Peak::widen(&mut gains, &highs, &peaks(&mut lone(), -1.0));
            Peak::widen(&mut gains, &lows, &peaks(&mut lone(), 1.0));
        }
        // The only way to ground that a layer never reached is by a patch that it did reach in part.
        for (layer, gain) in gains.iter_mut().enumerate() {
            if patch.vertices.iter().all(|&vertex| self.row(vertex as usize)[layer].is_infinite()) {
                *gain = 0.0;
            }
        }
        Shortcut { lowest_vertex: patch.vertices[0], ball, gains: gains.map(f32::to_bits) }
    }

    /// A length that no path between two vertices is below, and at most `enough`: that spares a look at
    /// the patches that only a longer path could meet.
    pub(super) fn lower_bound(&self, ends: [usize; 2], enough: f64, points: &[Point3]) -> f64 {
        let Some(shortcuts) = &self.shortcuts else { return 0.0 };
        let [first, last] = ends.map(|vertex| self.row(vertex));
        let mut gaps: Row = std::array::from_fn(|layer| {
            let [a, b] = [first[layer], last[layer]];
            (a - b).abs() - ROUNDING * (a + b)
        });
        let enough = widest(gaps).min(enough);
        let meet = |gaps: &mut Row, shortcut: &Shortcut| {
            gaps.iter_mut()
                .zip(shortcut.gains)
                .for_each(|(gap, gain)| *gap -= f32::from_bits(gain));
        };
        let ends = ends.map(|vertex| points[vertex]);
        let mut near = [(0.0, 0); MOST_WEIGHED];
        let mut count = 0;
        for (number, shortcut) in shortcuts.iter().enumerate() {
            match shortcut.ball.detour(ends) {
                // A path between two vertices of one patch need not meet its rim.
                0.0 => return 0.0,
                detour if detour >= enough => {}
                _ if count == MOST_WEIGHED => meet(&mut gaps, shortcut),
                detour => {
                    near[count] = (detour, number);
                    count += 1;
                }
            }
        }

        // A path is as long as the next patch's detour, or else it meets only those before.
        near[..count].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut bound = 0.0;
        for &(detour, number) in &near[..count] {
            if widest(gaps) <= detour {
                break;
            }
            bound = detour;
            meet(&mut gaps, &shortcuts[number]);
        }
        widest(gaps).max(bound).min(enough)
    }

    #[cfg(feature = "serde")]
    pub(super) fn fits(&self, vertices: usize) -> bool {
        self.distances.len() == vertices * LAYERS
            && self.moved.iter().all(|&vertex| (vertex as usize) < vertices)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let shortcuts = self.shortcuts.as_deref().map_or(0, size_of_val);
        size_of_val(&*self.distances) + size_of_val(&*self.moved) + shortcuts
    }
}

/// Zero if none is positive.
#[inline]
fn widest(gaps: Row) -> f64 {
    // Positive floats order as their bits do, and a maximum of integers vectorises.
    let bits = gaps.map(|gap| if gap > 0.0 { gap.to_bits() as i32 } else { 0 });
    f64::from(f32::from_bits(bits.into_iter().fold(0, i32::max) as u32))
}

/// For each layer, the highest that the distance can be on an edge, or with a sign of −1 the lowest,
/// negated; and where. It leaves each end no faster than one walks, so no other point of the edge is
/// higher by more than it is further from anywhere.
struct Peak {
    heights: Row,
    /// By axis.
    position: [Row; 3],
}

impl Peak {
    fn on([(start, first), (end, last)]: [(Point3, &Row); 2], sign: f32) -> Self {
        let length = start.distance(end) as f32;
        let slack = ROUNDING * (start.length() + end.length()) as f32;
        let [start, end] = [start, end].map(|point| <[f64; 3]>::from(point).map(|at| at as f32));
        let mut peak = Self { heights: [f32::INFINITY; LAYERS], position: [[0.0; LAYERS]; 3] };
        for layer in (0..LAYERS).filter(|&layer| (first[layer] + last[layer]).is_finite()) {
            let [a, b] = [first[layer], last[layer]].map(|distance| sign * distance);
            let along = ((b - a + length) / 2.0).clamp(0.0, length);
            let share = along / length.max(f32::MIN_POSITIVE);
            // The higher of the two slopes allows for the rounding of `along`.
            let height = (a + along).max(b + length - along);
            peak.heights[layer] = height + ROUNDING * (a + b).abs() + 4.0 * slack;
            for axis in 0..3 {
                peak.position[axis][layer] = start[axis] + (end[axis] - start[axis]) * share;
            }
        }
        peak
    }

    /// Raises `gains` to what a straight line from one of `these` to one of `those` gains.
    fn widen(gains: &mut Row, these: &[Self], those: &[Self]) {
        for (this, that) in those.iter().flat_map(|that| these.iter().map(move |this| (this, that)))
        {
            for (layer, gain) in gains.iter_mut().enumerate() {
                let step =
                    |axis: usize| (this.position[axis][layer] - that.position[axis][layer]).powi(2);
                let straight = (step(0) + step(1) + step(2)).sqrt();
                let found = this.heights[layer] + that.heights[layer] - straight;
                *gain = if found > *gain { found } else { *gain };
            }
        }
    }
}
