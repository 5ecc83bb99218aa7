//! Height grids of any size. Heights are rounded to `f32`, as in most real rasters.

use graph::{GridLayout, HeightGrid, Point2};

/// The widest hills, in metres, and how far they rise and fall.
const LONGEST_WAVE: f64 = 8000.0;
const TALLEST_WAVE: f64 = 900.0;
/// The height of a wave as a share of one twice as long.
const ROUGHNESS: f64 = 0.52;
const MEAN_HEIGHT: f64 = 2000.0;
const MOST_OCTAVES: u64 = 16;

/// Mountains in metres, with the south-west point at (0, 0).
///
/// A seed is one endless landscape: more cells show more of it, and finer cells more detail.
///
/// # Panics
/// If there are no cells or over 2 billion, or `spacing` is not a usable cell size.
pub fn fractal(columns: usize, rows: usize, spacing: f64, seed: u64) -> HeightGrid {
    let layout = GridLayout::new(columns, rows, spacing);
    let octaves = ((LONGEST_WAVE / spacing).log2() as u64).clamp(1, MOST_OCTAVES);
    fill(layout, |column, row| {
        let mut point = layout.centre(column, row) * LONGEST_WAVE.recip();
        let (mut height, mut amplitude) = (MEAN_HEIGHT, TALLEST_WAVE);
        for octave in 0..octaves {
            height += amplitude * noise(point, mix(seed).wrapping_add(octave));
            amplitude *= ROUGHNESS;
            // Turning each octave as it is halved hides the lattice.
            point = Point2::new(1.6 * point.x - 1.2 * point.y, 1.2 * point.x + 1.6 * point.y);
        }
        Some(height)
    })
}

/// Smooth hills about a kilometre wide, whose sides often pass 45°, in cells of 10 m.
///
/// # Panics
/// If there are no cells, or over 2 billion.
pub fn steep_hills(side: usize, seed: u64) -> HeightGrid {
    const WAVE: f64 = 700.0;
    const HEIGHT: f64 = 1100.0;
    let layout = GridLayout::new(side, side, 10.0);
    fill(layout, |column, row| {
        Some(HEIGHT * noise(layout.centre(column, row) * WAVE.recip(), seed))
    })
}

/// The same ground, over the same extent, with about `points` cells that have data.
///
/// Heights are bilinear. A new cell is a hole if the nearest old one is.
///
/// # Panics
/// If the result would have over 2 billion cells, or so few that all fall in holes.
pub fn resample(terrain: &HeightGrid, points: usize) -> HeightGrid {
    let old = terrain.layout();
    let factor = (points as f64 / terrain.node_count() as f64).sqrt();
    // The new number of lines along an axis, and how many old cells lie between two of them.
    let stretch = |lines: usize| match ((lines as f64 * factor).round() as usize).max(2) {
        _ if lines == 1 => (1, 1.0),
        new => (new, (lines - 1) as f64 / (new - 1) as f64),
    };
    let ((columns, across), (rows, down)) = (stretch(old.columns()), stretch(old.rows()));
    let layout = GridLayout::new(columns, rows, (old.spacing().x * across, old.spacing().y * down))
        .with_north_west(old.centre(0, 0))
        .with_units(old.units());
    fill(layout, |column, row| interpolate(terrain, column as f64 * across, row as f64 * down))
}

/// `terrain` with a bowl that covers this `share` of its area and is a fifth as deep as it is wide,
/// as a fresh crater is. `centre` is in shares of the columns and rows.
pub fn crater(terrain: &HeightGrid, centre: [f64; 2], share: f64) -> HeightGrid {
    let layout = *terrain.layout();
    let (columns, rows) = (layout.columns() as f64, layout.rows() as f64);
    let radius = (share * columns * rows / std::f64::consts::PI).sqrt();
    let cell = layout.units().ground_length(layout.centre(0, 0), layout.centre(0, 1));
    let depth = 0.4 * radius * cell / layout.units().height_unit();
    fill(layout, |column, row| {
        let out =
            (column as f64 - centre[0] * columns).hypot(row as f64 - centre[1] * rows) / radius;
        Some(terrain.height(column, row)? - depth * (1.0 - out * out).max(0.0))
    })
}

/// A raster of friction, in patches about twenty cells across: tracks at 0.75, open ground at 1, scrub
/// at 1.5, forest at 4, and a few lakes with no data.
///
/// # Panics
/// If the layout is unusable, or so small that it is all lake.
pub fn ground_cover(layout: GridLayout, seed: u64) -> HeightGrid {
    const PATCH_CELLS: f64 = 24.0;
    /// The noise that each class goes up to.
    const CLASSES: [(f64, f64); 4] = [(-0.26, 0.75), (0.02, 1.0), (0.19, 1.5), (0.42, 4.0)];
    fill(layout, |column, row| {
        let level = noise(Point2::new(column as f64, row as f64) * PATCH_CELLS.recip(), seed);
        CLASSES.iter().find(|class| level < class.0).map(|class| class.1)
    })
}

fn fill(layout: GridLayout, height: impl Fn(usize, usize) -> Option<f64>) -> HeightGrid {
    let columns = layout.columns();
    let cells = 0..columns.saturating_mul(layout.rows());
    let heights = cells.map(|cell| height(cell % columns, cell / columns).map(|h| h as f32 as f64));
    HeightGrid::with_layout(layout, heights).unwrap_or_else(|error| panic!("{error}"))
}

/// The height at a fractional column and row, from those of the four cells around that have data.
fn interpolate(terrain: &HeightGrid, x: f64, y: f64) -> Option<f64> {
    terrain.node(x.round() as usize, y.round() as usize)?;
    let (mut sum, mut total_weight) = (0.0, 0.0);
    for (east, south) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
        let (column, row) = (x as usize + east, y as usize + south);
        if let Some(height) = terrain.height(column, row) {
            let weight = (1.0 - (x - column as f64).abs()) * (1.0 - (y - row as f64).abs());
            sum += weight * height;
            total_weight += weight;
        }
    }
    Some(sum / total_weight)
}

/// Gradient noise: smooth, between -1 and 1, with waves about one unit long.
fn noise(point: Point2, seed: u64) -> f64 {
    let cell = Point2::new(point.x.floor(), point.y.floor());
    let slope_from = |east: f64, north: f64| {
        let corner = cell + Point2::new(east, north);
        let bits = mix(mix(seed ^ (corner.x as i64 as u64) << 20) ^ corner.y as i64 as u64);
        let gradient = Point2::new(f64::from(bits as i32), f64::from((bits >> 32) as i32));
        gradient.dot(point - corner) / f64::from(i32::MAX)
    };
    let blend = |from: f64, to: f64, t: f64| from + (to - from) * t * t * (3.0 - 2.0 * t);
    let along = |north| blend(slope_from(0.0, north), slope_from(1.0, north), point.x - cell.x);
    blend(along(0.0), along(1.0), point.y - cell.y)
}

/// Scrambles bits, with SplitMix64's constants.
fn mix(bits: u64) -> u64 {
    let bits = (bits ^ (bits >> 30)).wrapping_add(1).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
