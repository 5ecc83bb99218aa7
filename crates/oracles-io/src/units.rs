//! Units, as files name them.

const FOOT: f64 = 0.3048;
pub(crate) const US_SURVEY_FOOT: f64 = 1200.0 / 3937.0;

/// The size of a unit from the EPSG registry, which rounds the US survey foot.
#[cfg(feature = "crs")]
pub(crate) fn unrounded(metres: f64) -> f64 {
    if (metres - US_SURVEY_FOOT).abs() < 1e-12 { US_SURVEY_FOOT } else { metres }
}

/// Metres in the unit of length that has this name.
pub(crate) fn length_named(name: &str) -> Option<f64> {
    let name = name.trim().to_lowercase().replace(['_', '-'], " ");
    Some(match name.replace("meter", "metre").trim_end_matches('.') {
        "m" | "metre" | "metres" => 1.0,
        "dm" | "decimetre" | "decimetres" => 0.1,
        "cm" | "centimetre" | "centimetres" => 0.01,
        "mm" | "millimetre" | "millimetres" => 0.001,
        "km" | "kms" | "kilometre" | "kilometres" => 1000.0,
        "in" | "inch" | "inches" => 0.0254,
        "ft" | "foot" | "feet" | "international foot" | "international feet" | "ift" => FOOT,
        "us survey foot" | "us survey feet" | "survey feet" | "ftus" | "ft us" | "us ft"
        | "usft" | "us feet" | "foot us" => US_SURVEY_FOOT,
        "yd" | "yard" | "yards" => 0.9144,
        "mi" | "mile" | "miles" => 1609.344,
        "nm" | "nmi" | "nautical mile" | "nautical miles" => 1852.0,
        _ => return None,
    })
}

/// Seconds in the unit of time that has this name.
#[cfg(feature = "roads")]
pub(crate) fn time_named(name: &str) -> Option<f64> {
    Some(match name.trim().to_lowercase().trim_end_matches('.') {
        "ms" | "milliseconds" => 0.001,
        "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
        "min" | "mins" | "minute" | "minutes" => 60.0,
        "h" | "hr" | "hrs" | "hour" | "hours" => 3600.0,
        _ => return None,
    })
}

/// Metres in the unit that has this code in GeoTIFF's keys.
#[cfg(feature = "surface")]
pub(crate) fn length_coded(code: u32) -> Option<f64> {
    Some(match code {
        1025 => 0.001,
        1033 => 0.01,
        9001 => 1.0,
        9002 => FOOT,
        9003 => US_SURVEY_FOOT,
        9005 => 0.304_797_265_4,
        9014 => 1.8288,
        9031 => 1.000_013_596_5,
        9036 => 1000.0,
        9037 => 0.914_391_796_2,
        9039 => 0.201_166_195_164,
        9040 => 0.914_398_414_616,
        9041 => 0.304_799_471_539,
        9042 => 20.116_765_121_553,
        9062 => 20.116_782_494_376,
        9084 => 0.914_398_530_744,
        9094 => 0.304_799_710_182,
        9095 => 0.304_800_749_1,
        9096 => 0.9144,
        9098 => 0.201_168,
        9301 => 20.116_756,
        _ => return None,
    })
}
