//! Shaded relief, as a PNG image.

use graph::Point3;

use super::heights::Heights;

/// The colours from the lowest ground to the highest.
pub(super) type Tints = &'static [[f64; 3]];

pub(super) const GREY: Tints = &[[240.0; 3]];
pub(super) const TINTS: Tints = &[
    [134.0, 172.0, 130.0],
    [186.0, 203.0, 150.0],
    [228.0, 215.0, 170.0],
    [208.0, 180.0, 152.0],
    [250.0, 248.0, 245.0],
];
/// A pixel is one byte: 15 tints in 17 shades, and no data.
const TINT_STEPS: u8 = 15;
const SHADE_STEPS: u8 = 17;
const NO_DATA: u8 = TINT_STEPS * SHADE_STEPS;
/// Toward the light, which is in the north-west and 45° up; `y` runs down the picture.
const LIGHT: Point3 = Point3::new(-0.5, -0.5, std::f64::consts::FRAC_1_SQRT_2);
/// Gentler ground is steepened to this mean slope, or plains would show nothing.
const LEAST_MEAN_SLOPE: f64 = 0.2;

pub(super) fn png(
    heights: &Heights,
    metres_per_pixel: f64,
    tints: Tints,
) -> Result<Vec<u8>, png::EncodingError> {
    let mut image = Vec::new();
    let mut encoder = png::Encoder::new(&mut image, heights.columns as u32, heights.rows as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette((0..=NO_DATA).flat_map(|index| colour(index, tints)).collect::<Vec<u8>>());
    let opacity = (0..=NO_DATA).map(|index| if index == NO_DATA { 0 } else { u8::MAX });
    encoder.set_trns(opacity.collect::<Vec<u8>>());
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels(heights, metres_per_pixel, tints))?;
    writer.finish()?;
    Ok(image)
}

fn pixels(heights: &Heights, metres_per_pixel: f64, tints: Tints) -> Vec<u8> {
    let cells = (0..heights.rows).flat_map(|row| (0..heights.columns).map(move |at| (at, row)));
    let slopes: Vec<_> = cells.map(|(at, row)| slope(heights, at, row, metres_per_pixel)).collect();
    let steepness = slopes.iter().flatten().map(|(east, south)| east.hypot(*south));
    let mean_slope = steepness.clone().sum::<f64>() / steepness.count() as f64;
    let boost = (LEAST_MEAN_SLOPE / mean_slope).clamp(1.0, 20.0);
    let (lowest, highest) = height_range(heights);
    // With one colour, steps of tint would only make the image larger.
    let tint_steps = if tints.len() > 1 { TINT_STEPS } else { 1 };

    let pixel = |(index, height): (usize, &f64)| {
        let Some((east, south)) = slopes[index] else { return NO_DATA };
        let normal = Point3::new(-east * boost, -south * boost, 1.0);
        // Dithering hides the borders between tints.
        let dither = [0.125, 0.625, 0.875, 0.375]
            [index % heights.columns % 2 + index / heights.columns % 2 * 2];
        let step =
            |share: f64, steps: u8| ((share * f64::from(steps - 1) + dither) as u8).min(steps - 1);
        step((height - lowest) / (highest - lowest), tint_steps) * SHADE_STEPS
            + step(normal.dot(LIGHT) / normal.length(), SHADE_STEPS)
    };
    heights.values.iter().enumerate().map(pixel).collect()
}

/// The lowest and highest ground, but for a thousandth at each end: surveys have stray spikes.
fn height_range(heights: &Heights) -> (f64, f64) {
    let mut known: Vec<f64> = heights.values.iter().copied().filter(|h| !h.is_nan()).collect();
    let Some(last) = known.len().checked_sub(1) else { return (0.0, 0.0) };
    let mut ranked = |rank| *known.select_nth_unstable_by(rank, f64::total_cmp).1;
    (ranked(last / 1000), ranked(last - last / 1000))
}

/// The rise per metre eastward and southward, from the neighbours that have data.
fn slope(heights: &Heights, column: usize, row: usize, metres: f64) -> Option<(f64, f64)> {
    let here = heights.get(column, row)?;
    let rise = |before: Option<f64>, after: Option<f64>| {
        let cells = if before.is_some() && after.is_some() { 2.0 } else { 1.0 };
        (after.unwrap_or(here) - before.unwrap_or(here)) / cells
    };
    let east = rise(heights.get(column.wrapping_sub(1), row), heights.get(column + 1, row));
    let south = rise(heights.get(column, row.wrapping_sub(1)), heights.get(column, row + 1));
    Some((east / metres, south / metres))
}

fn colour(index: u8, tints: Tints) -> [u8; 3] {
    let share = |step: u8, steps: u8| (f64::from(step) / f64::from(steps - 1)).min(1.0);
    let along = share(index / SHADE_STEPS, TINT_STEPS) * (tints.len() - 1) as f64;
    let (below, above) = (tints[along as usize], tints[along.ceil() as usize]);
    let light = 0.42 + 0.68 * share(index % SHADE_STEPS, SHADE_STEPS);
    std::array::from_fn(|c| ((below[c] + (above[c] - below[c]) * along.fract()) * light) as u8)
}
