//! Recognises points that lie on a grid.

use geom::{Point3, Units};

use crate::GridLayout;

/// A grid has at least this share of its points next to another, along each axis. Scattered
/// points with whole-number coordinates also fit a lattice, but seldom touch.
const LEAST_TOUCHING: f64 = 0.6;
/// Sparser than this, the empty cells would cost more memory than a general graph.
const MOST_CELLS_A_POINT: usize = 64;

pub(crate) struct Lattice {
    pub(crate) layout: GridLayout,
    /// The column and row of each point. No two are the same.
    pub(crate) cells: Vec<(usize, usize)>,
}

impl Lattice {
    pub(crate) fn fit(points: &[Point3], units: Units) -> Option<Self> {
        if !points.iter().all(|point| point.is_finite()) {
            return None;
        }
        let across = Axis::fit(points.iter().map(|point| point.x).collect())?;
        let down = Axis::fit(points.iter().map(|point| -point.y).collect())?;
        let size = across.lines.checked_mul(down.lines)?;
        if size / MOST_CELLS_A_POINT > points.len() {
            return None;
        }

        let cells: Vec<_> = points.iter().map(|p| (across.line(p.x), down.line(-p.y))).collect();
        let mut taken = vec![false; size];
        for &(column, row) in &cells {
            if std::mem::replace(&mut taken[row * across.lines + column], true) {
                return None;
            }
        }
        // The last column and row have nothing beyond them, and so no say.
        let mostly_touching = |east: usize, south: usize| {
            let next = cells.iter().map(|&(column, row)| (column + east, row + south));
            let next = next.filter(|&(column, row)| column < across.lines && row < down.lines);
            let touching = next.clone().filter(|&(column, row)| taken[row * across.lines + column]);
            touching.count() as f64 >= LEAST_TOUCHING * next.count() as f64
        };
        let layout = GridLayout::new(across.lines, down.lines, (across.step, down.step))
            .with_north_west([across.first, -down.first])
            .with_units(units);
        (mostly_touching(1, 0) && mostly_touching(0, 1)).then_some(Self { layout, cells })
    }
}

/// Evenly spaced lines along one axis.
struct Axis {
    first: f64,
    step: f64,
    lines: usize,
}

impl Axis {
    fn fit(mut values: Vec<f64>) -> Option<Self> {
        values.dedup();
        values.sort_unstable_by(f64::total_cmp);
        let first = *values.first()?;
        let extent = values.last()? - values[0];
        // Far below any possible step, yet above floating-point noise within one line.
        let noise = 1e-3 * extent / values.len() as f64;
        values.dedup_by(|later, earlier| *later - *earlier <= noise);

        let gaps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let least = gaps.iter().copied().reduce(f64::min)?;
        let single = gaps.iter().filter(|&&gap| gap < 1.75 * least);
        let rough_step = single.clone().sum::<f64>() / single.count() as f64;
        let steps: f64 = gaps.iter().map(|gap| (gap / rough_step).round()).sum();
        if steps.is_nan() || steps >= f64::from(i32::MAX) {
            return None;
        }
        let axis = Self { first, step: extent / steps, lines: steps as usize + 1 };

        // Only rounding may explain a value off its line: uneven spacing is real, and is kept.
        let tolerance = rounding_unit(&values).clamp(1e-4 * axis.step, 0.25 * axis.step);
        let on_line =
            |&value: &f64| (value - first - axis.line(value) as f64 * axis.step).abs() <= tolerance;
        values.iter().all(on_line).then_some(axis)
    }

    fn line(&self, value: f64) -> usize {
        (((value - self.first) / self.step).round() as usize).min(self.lines - 1)
    }
}

/// How far apart rounding could have moved two of the values: to a number of decimals or of
/// significant digits, and perhaps to `f32` before that.
fn rounding_unit(values: &[f64]) -> f64 {
    let is_multiple = |value: f64, unit: f64| (value / unit - (value / unit).round()).abs() < 1e-4;
    let mut units = (-9..=1).rev().map(|power| 10f64.powi(power));
    let decimal = units.find(|&unit| values.iter().all(|&v| is_multiple(v, unit))).unwrap_or(0.0);

    let largest = values.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let last_digit = |v: f64, digits: i32| 10f64.powi(v.abs().log10().floor() as i32 + 1 - digits);
    let has_digits =
        |&digits: &i32| values.iter().all(|&v| v == 0.0 || is_multiple(v, last_digit(v, digits)));
    let significant = (6..=9).find(has_digits).map_or(0.0, |digits| last_digit(largest, digits));

    let printed = decimal.max(significant);
    let was_single = values.iter().all(|&v| (f64::from(v as f32) - v).abs() <= 0.51 * printed);
    printed + if was_single { largest * f64::from(f32::EPSILON) } else { 0.0 }
}
