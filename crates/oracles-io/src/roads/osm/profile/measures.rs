//! Sizes, weights and durations, in the units that mappers write.

const METRES_A_FOOT: f64 = 0.3048;

/// The positive number that a value starts with, and the rest. A decimal comma is a common slip.
pub(super) fn number_and_unit(value: &str) -> Option<(f64, &str)> {
    let value = value.trim();
    let unit = value.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == ',');
    let number: f64 = value[..value.len() - unit.len()].replace(',', ".").parse().ok()?;
    (number > 0.0 && number.is_finite()).then_some((number, unit.trim_start()))
}

/// From such as `2.1`, `210 cm` or `6'11"`.
pub(in crate::roads::osm) fn metres(value: &str) -> Option<f64> {
    let (number, unit) = number_and_unit(value)?;
    if let Some(rest) = unit.strip_prefix(['\'', '′']).or_else(|| unit.strip_prefix("ft")) {
        let inches = number_and_unit(rest).map_or(0.0, |(inches, _)| inches);
        return Some((number + inches / 12.0) * METRES_A_FOOT);
    }
    match unit {
        "" | "m" => Some(number),
        "cm" => Some(number / 100.0),
        "feet" => Some(number * METRES_A_FOOT),
        "\"" | "in" => Some(number / 12.0 * METRES_A_FOOT),
        _ => None,
    }
}

/// From such as `3.5`, `1500 kg` or `5 st`, which is short tons.
pub(super) fn tonnes(value: &str) -> Option<f64> {
    let (number, unit) = number_and_unit(value)?;
    // In kilograms and pounds, a comma parts the thousands.
    let whole = if value.contains(',') { number * 1000.0 } else { number };
    match unit {
        "" | "t" | "T" => Some(number),
        "kg" => Some(whole / 1000.0),
        "st" => Some(number * 0.907_185),
        "lt" => Some(number * 1.016_047),
        "lbs" | "lb" => Some(whole * 0.000_453_592),
        _ => None,
    }
}

/// From `mm`, `hh:mm`, `hh:mm:ss`, or ISO 8601 such as `PT1H15M`.
pub(super) fn seconds(value: &str) -> Option<f64> {
    let value = value.trim();
    let number = |digits: &str| digits.trim().parse::<f64>().ok().filter(|&count| count >= 0.0);
    let seconds = match value.strip_prefix('P') {
        Some(period) => iso_seconds(period)?,
        None => match value.split(':').map(number).collect::<Option<Vec<_>>>()?[..] {
            [minutes] => minutes * 60.0,
            [hours, minutes] => hours * 3600.0 + minutes * 60.0,
            [hours, minutes, seconds] => hours * 3600.0 + minutes * 60.0 + seconds,
            _ => return None,
        },
    };
    // No crossing takes a year.
    (1.0..3e7).contains(&seconds).then_some(seconds)
}

fn iso_seconds(period: &str) -> Option<f64> {
    let (days, time) = period.split_once('T').unwrap_or((period, ""));
    let mut seconds = match days {
        "" => 0.0,
        _ => days.strip_suffix('D')?.parse::<f64>().ok()? * 86_400.0,
    };
    let mut rest = time;
    for (letter, unit) in [('H', 3600.0), ('M', 60.0), ('S', 1.0)] {
        if let Some((count, after)) = rest.split_once(letter) {
            seconds += count.parse::<f64>().ok()? * unit;
            rest = after;
        }
    }
    rest.is_empty().then_some(seconds)
}
