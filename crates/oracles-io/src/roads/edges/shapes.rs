//! The lines that edges follow, and the sharing of an edge's weight among its segments.

use std::ops::Range;

use graph::{Point2, Units};

/// Whole numbers up to here, and their differences, are exact in an `f64`.
const LARGEST_EXACT: f64 = (1_u64 << 52) as f64;

/// A line for each edge, with both its ends. An edge that the file gives none has an empty one.
#[derive(Default)]
pub(super) struct Shapes {
    points: Vec<Point2>,
    ranges: Vec<Range<usize>>,
}

impl Shapes {
    /// Gives a line to the newest edge. A point that is there twice in a row is kept once.
    pub(super) fn set(&mut self, edge: usize, line: impl Iterator<Item = Point2>) {
        let start = self.points.len();
        for point in line {
            if self.points[start..].last() != Some(&point) {
                self.points.push(point);
            }
        }
        // A file without lines pays nothing for them.
        if self.points.len() > start {
            self.ranges.resize(edge, 0..0);
            self.ranges.push(start..self.points.len());
        }
    }

    pub(super) fn point_count(&self) -> usize {
        self.points.len()
    }

    pub(super) fn points(&self) -> &[Point2] {
        &self.points
    }

    pub(super) fn of(&self, edge: usize) -> &[Point2] {
        self.ranges.get(edge).map_or(&[], |range| &self.points[range.clone()])
    }

    /// The first and last points of an edge's line.
    pub(super) fn ends(&self, edge: usize) -> Option<[Point2; 2]> {
        Some([*self.of(edge).first()?, *self.of(edge).last()?])
    }

    /// The points between the ends.
    pub(super) fn inner(&self, edge: usize) -> &[Point2] {
        match self.of(edge) {
            [_, inner @ .., _] => inner,
            _ => &[],
        }
    }

    pub(super) fn reverse(&mut self, edge: usize) {
        if let Some(range) = self.ranges.get(edge) {
            self.points[range.clone()].reverse();
        }
    }

    pub(super) fn remove(&mut self, edge: usize) {
        self.ranges[edge] = 0..0;
    }
}

pub(super) fn length(line: &[Point2], units: Units) -> f64 {
    line.windows(2).map(|ends| units.ground_length(ends[0], ends[1])).sum()
}

/// The decimal place to which parts of weights are rounded. Few places keep an index small.
#[derive(Clone, Copy)]
pub(super) struct Grain {
    /// Ten to the power of the places.
    scale: f64,
}

impl Grain {
    /// Hundredths, or what gives the mean of these weights four figures.
    pub(super) fn for_weights(weights: impl Iterator<Item = f64>) -> Self {
        let mut sum = 0.0;
        let mut count = 0.0;
        for weight in weights {
            sum += weight;
            count += 1.0;
        }
        let places = if sum > 0.0 { 3.0 - (sum / count).log10().floor() } else { 0.0 };
        Self { scale: 10_f64.powi(places.clamp(2.0, 15.0) as i32) }
    }

    pub(super) fn round(self, weight: f64) -> f64 {
        (weight * self.scale).round() / self.scale
    }

    /// Shares `weight` in proportion to `lengths`. As decimals, the parts sum to it exactly.
    pub(super) fn share(self, weight: f64, lengths: &[f64]) -> Vec<f64> {
        let scale = if weight * self.scale < LARGEST_EXACT { self.scale } else { 1.0 };
        let total: f64 = lengths.iter().sum();
        let grains = (weight * scale).floor();
        let mut parts = Vec::with_capacity(lengths.len());
        let mut travelled = 0.0;
        let mut given = 0.0;
        // Rounding the running total, and not each part, keeps errors from adding up.
        for length in &lengths[..lengths.len().saturating_sub(1)] {
            travelled += length;
            let due = if total > 0.0 { (weight * scale * travelled / total).round() } else { 0.0 };
            let due = due.min(grains);
            parts.push((due - given) / scale);
            given = due;
        }
        parts.push(remainder(weight, given, scale).max(0.0));
        parts
    }
}

/// Shares an edge's new weight among segments of these `lengths`, as reading its table would. As
/// decimals, the parts sum to it exactly.
pub fn share_weight(weight: f64, lengths: &[f64]) -> Vec<f64> {
    Grain::for_weights([weight].into_iter()).share(weight, lengths)
}

/// `weight - grains / scale`, without the noise that subtracting fractions leaves.
fn remainder(weight: f64, grains: f64, scale: f64) -> f64 {
    let finer_scales = (0..8).map(|places| scale * 10_f64.powi(places));
    let exact = finer_scales
        .take_while(|finer| weight * finer < LARGEST_EXACT)
        .find(|finer| (weight * finer).round() / finer == weight);
    match exact {
        Some(finer) => ((weight * finer).round() - grains * (finer / scale)) / finer,
        None => weight - grains / scale,
    }
}
