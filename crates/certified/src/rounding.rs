//! Keeps bounds true despite rounding.

/// Takes back a distance's [rounding up](rounded_up), and the error of the sums behind it.
pub(crate) const LOWERED: f64 = 1.0 - 2.0 * f32::EPSILON as f64;

/// The least single-precision number that is not below a distance.
#[inline]
pub fn rounded_up(distance: f64) -> f32 {
    let nearest = distance as f32;
    let is_short = f64::from(nearest) < distance;
    // The next bits after a positive float's are the next float.
    f32::from_bits(nearest.to_bits() + u32::from(is_short))
}

/// The lower bound `long − short` of the triangle inequality, less what rounding may have added.
///
/// That matters where both legs climb one cliff, whose cost dwarfs the distance between their ends.
#[inline]
pub fn safe_difference(long: f64, short: f64) -> f64 {
    /// Covers the sums along a path of a million steps.
    const ROUNDED_DOWN: f64 = 1.0 - 2e-10;
    long * ROUNDED_DOWN - short
}
