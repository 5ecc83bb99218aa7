//! Figures as the docs print them.

/// Three significant digits, or all that come before the point.
pub fn number(value: f64) -> String {
    let decimals = (2.0 - value.abs().log10().floor()).clamp(0.0, 3.0) as usize;
    format!("{value:.decimals$}")
}

/// A count, with commas between its thousands.
pub fn grouped(count: u32) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}

/// A ratio.
pub fn times(ratio: f64) -> String {
    format!("{}×", number(ratio))
}

/// A time, in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    scaled(seconds * 1e9, &["ns", "µs", "ms", "s"])
}

/// A size, in the decimal unit that suits it.
pub fn bytes(count: usize) -> String {
    scaled(count as f64, &["B", "kB", "MB", "GB"])
}

fn scaled(value: f64, units: &[&str]) -> String {
    match units {
        [_, larger @ ..] if value >= 1000.0 && !larger.is_empty() => scaled(value / 1000.0, larger),
        _ => format!("{} {}", number(value), units[0]),
    }
}
