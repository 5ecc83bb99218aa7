//! Longitudes and latitudes with a hemisphere, or in minutes and seconds.

use super::number::plain_character;

/// Which of the two an angle is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Longitude,
    Latitude,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Angle {
    pub(crate) degrees: f64,
    /// If its hemisphere shows it.
    pub(crate) axis: Option<Axis>,
}

/// The marks that may follow degrees, minutes and seconds.
const MARKS: [&str; 3] = ["°º˚d:", "'′m:", "\"″”s"];

/// Reads such as `7.96E`, `S 46 29.5`, `46°29'28.2"N` and `-7:57:31,7`. A plain number is `None`.
pub(crate) fn read(cell: &str) -> Option<Angle> {
    let cell = String::from_iter(cell.trim().chars().map(plain_character));
    let cell = cell.replace("''", "\"").replace("deg", "°");
    let (hemisphere, rest) = without_hemisphere(&cell);
    let unsigned = rest.strip_prefix(['-', '+']);
    let mut rest = unsigned.unwrap_or(rest);

    let mut parts = Vec::new();
    let mut is_marked = false;
    for marks in MARKS {
        let is_digit = |it: char| it.is_ascii_digit() || matches!(it, '.' | ',');
        let (digits, after) = rest.split_at(rest.find(|it| !is_digit(it)).unwrap_or(rest.len()));
        parts.push(digits.replace(',', ".").parse::<f64>().ok()?);
        let after = after.trim_start();
        // Only beside a hemisphere is a dash surely not part of a date or a range.
        let unmarked =
            after.strip_prefix(|it| marks.contains(it) || (it == '-' && hemisphere.is_some()));
        is_marked |= unmarked.is_some();
        rest = unmarked.unwrap_or(after).trim_start();
        if rest.is_empty() {
            break;
        }
    }
    let (last, leading) = parts.split_last()?;
    let is_sound = leading.iter().all(|part| part.fract() == 0.0)
        && parts[1..].iter().all(|&part| part < 60.0 || (part == 60.0 && part == *last));
    // `7 120` may be thousands, and `7 57 31` may not.
    let is_angle = hemisphere.is_some()
        || is_marked
        || parts.len() == 3
        || (parts.len() == 2 && last.fract() != 0.0);
    if !rest.is_empty()
        || !is_sound
        || !is_angle
        || (hemisphere.is_some() && cell.contains('-') && unsigned.is_some())
    {
        return None;
    }
    let size = parts.iter().rev().fold(0.0, |smaller, part| part + smaller / 60.0);
    let is_negative = matches!(hemisphere, Some('S' | 'W')) || cell.starts_with('-');
    let axis =
        hemisphere.map(|it| if matches!(it, 'N' | 'S') { Axis::Latitude } else { Axis::Longitude });
    let greatest = if axis == Some(Axis::Latitude) { 90.0 } else { 360.0 };
    (size <= greatest).then_some(Angle { degrees: if is_negative { -size } else { size }, axis })
}

/// The letter at either end, in upper case, and the rest.
fn without_hemisphere(cell: &str) -> (Option<char>, &str) {
    let letter = |it: char| Some(it.to_ascii_uppercase()).filter(|it| "NSEW".contains(*it));
    if let Some(first) = cell.chars().next().and_then(letter) {
        return (Some(first), cell[1..].trim_start());
    }
    // In `46d29m28s` the last letter marks seconds.
    let marks_seconds = cell.ends_with('s') && cell.contains('m') && cell.matches('s').count() == 1;
    match cell.chars().next_back().and_then(letter).filter(|_| !marks_seconds) {
        Some(last) => (Some(last), cell[..cell.len() - 1].trim_end()),
        None => (None, cell),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_spelling() {
        let north = 46.0 + 29.0 / 60.0 + 28.2 / 3600.0;
        for (cell, degrees) in [
            ("7.5E", 7.5),
            ("7,5° w", -7.5),
            ("S 46 30.0", -46.5),
            ("46 30.6", 46.51),
            ("46°29'28.2\"N", north),
            ("N46° 29′ 28,2″", north),
            ("46d29m28.2s", north),
            ("46d29m28.2sS", -north),
            ("46 29 28.2", north),
            ("46-29-28.2N", north),
            ("46°29'28.2''", north),
            ("-0:30:00", -0.5),
        ] {
            let angle = read(cell).unwrap_or_else(|| panic!("{cell} is refused"));
            assert!((angle.degrees - degrees).abs() < 1e-12, "{cell}: {angle:?}");
        }
    }

    #[test]
    fn refuses_what_is_not_surely_an_angle() {
        for cell in [
            "", "N", "7.5", "7 120", "46°61'", "-46.5S", "91N", "4.5°30'", "N46E", "1e5",
            "12-05-20",
        ] {
            assert_eq!(read(cell), None, "{cell}");
        }
    }
}
