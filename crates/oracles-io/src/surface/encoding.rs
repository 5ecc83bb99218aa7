//! What a raster's stored numbers stand for.

/// What programs write for a missing height, often without declaring it.
const USUAL_NO_DATA: [f64; 4] = [-9999.0, -32767.0, -32768.0, -99999.0];
/// Beyond this, a number is some type's largest value, and no height.
const LARGEST_HEIGHT: f64 = 2e9;

/// How a raster's stored numbers become heights.
#[derive(Clone, Copy)]
pub(super) struct Encoding {
    pub(super) no_data: Option<f64>,
    /// The file's own no-data value, if a sidecar gives another.
    pub(super) overruled_no_data: Option<f64>,
    pub(super) scale: f64,
    pub(super) offset: f64,
}

impl Encoding {
    pub(super) fn plain(no_data: Option<f64>) -> Self {
        Self { no_data, overruled_no_data: None, scale: 1.0, offset: 0.0 }
    }

    /// What a stored number stands for, unless that is a hole.
    pub(super) fn decode(self, stored: f64) -> Option<f64> {
        let is_hole = stored.is_nan() || Some(stored) == self.no_data;
        (!is_hole).then_some(stored * self.scale + self.offset)
    }

    /// Whether `value` marks a hole, though the file does not say so.
    pub(super) fn is_stray_marker(self, value: f64) -> bool {
        let may_be_marker = || match self.no_data {
            None => self.scale == 1.0,
            Some(_) => self.overruled_no_data == Some(value),
        };
        (value * self.scale).abs() > LARGEST_HEIGHT
            || (value < 0.0 && may_be_marker() && USUAL_NO_DATA.contains(&value))
    }
}

/// A no-data value, scale or offset as it is written in metadata.
pub(super) fn parse_number(text: &str) -> Option<f64> {
    let number = text.trim().replace(',', ".").parse().ok();
    // Old Windows programs print NaN and infinity as `1.#QNAN` and `-1.#INF`.
    number.or_else(|| text.contains(".#").then_some(f64::NAN))
}
