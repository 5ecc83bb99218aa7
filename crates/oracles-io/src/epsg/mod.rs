//! The little of the EPSG dataset that lengths depend on.

pub(crate) const FOOT: f64 = 0.3048;
const US_SURVEY_FOOT: f64 = 1200.0 / 3937.0;

/// Metres in the unit that has this code.
pub(crate) fn unit(code: u32) -> Option<f64> {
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

/// Metres in the unit that has this name.
pub(crate) fn unit_named(name: &str) -> Option<f64> {
    Some(match name.trim().to_lowercase().replace(['_', '-'], " ").as_str() {
        "m" | "metre" | "metres" | "meter" | "meters" => 1.0,
        "dm" | "decimetre" | "decimetres" | "decimeter" | "decimeters" => 0.1,
        "cm" | "centimetre" | "centimetres" | "centimeter" | "centimeters" => 0.01,
        "mm" | "millimetre" | "millimetres" | "millimeter" | "millimeters" => 0.001,
        "km" | "kilometre" | "kilometres" | "kilometer" | "kilometers" => 1000.0,
        "ft" | "foot" | "feet" | "international foot" => FOOT,
        "us survey foot" | "us survey feet" | "ftus" | "us ft" | "foot us" => US_SURVEY_FOOT,
        _ => return None,
    })
}

/// Metres in the unit of a projected or vertical system. GeoTIFF 1.1 leaves the unit out when the
/// system has a code.
pub(crate) fn unit_of_system(code: u32) -> f64 {
    let covers = |range: &str| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        first.parse().is_ok_and(|first| code >= first)
            && last.parse().is_ok_and(|last| code <= last)
    };
    let lines = include_str!("units.txt").lines().filter(|line| !line.starts_with('#'));
    let mut units = lines.filter_map(|line| line.split_once(' '));
    let found = units.find(|(_, systems)| systems.split(' ').any(covers));
    found.and_then(|(code, _)| unit(code.parse().ok()?)).unwrap_or(1.0)
}

/// Whether a code was given out after the table of units was made.
pub(crate) fn is_recent(code: u32) -> bool {
    (10_000..20_000).contains(&code)
}

pub(crate) fn is_web_mercator(code: u32) -> bool {
    [3857, 3785, 900_913, 102_100, 102_113].contains(&code)
}

/// Whether a system is a cylindrical map of the whole world.
pub(crate) fn is_world_map(code: u32) -> bool {
    [3395, 3410, 3832, 4087, 4088, 6933, 32662, 32663].contains(&code)
}
