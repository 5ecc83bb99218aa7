//! Numbers with either decimal mark, and with or without marks between thousands.

use crate::text::DecimalMark;

/// What a cell says, taken alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reading {
    /// One value, and the decimal mark that its spelling implies, if any.
    Certain(f64, Option<DecimalMark>),
    /// Like `1,234`: a `fraction` if `mark` is the decimal mark, and otherwise `whole`.
    Either { mark: DecimalMark, fraction: f64, whole: f64 },
}

/// `None` if `cell` is no finite number.
pub(super) fn read(cell: &str) -> Option<Reading> {
    if let Ok(value) = cell.parse::<f64>() {
        return value.is_finite().then(|| with_mark(cell, value, DecimalMark::Point));
    }
    let cell: String = cell.chars().map(plain_character).collect();
    let cell = cell.strip_suffix('°').unwrap_or(&cell);
    [(DecimalMark::Point, '.', ','), (DecimalMark::Comma, ',', '.')]
        .into_iter()
        .filter_map(|(mark, decimal, thousands)| {
            let (whole, fraction) = cell.split_once(decimal).unzip();
            let whole = whole.unwrap_or(cell);
            let grouping = [thousands, ' ', '\''].into_iter().find(|&mark| whole.contains(mark));
            if grouping.is_some_and(|grouping| !is_grouped(whole, grouping)) {
                return None;
            }
            let mut plain: String = whole.chars().filter(|&c| Some(c) != grouping).collect();
            plain.extend(fraction.into_iter().flat_map(|fraction| [".", fraction]));
            let value = plain.parse().ok().filter(|value: &f64| value.is_finite())?;
            Some(match grouping {
                None => with_mark(&plain, value, mark),
                Some(grouping) => {
                    let telling = grouping == thousands || fraction.is_some();
                    Reading::Certain(value, telling.then_some(mark))
                }
            })
        })
        // `1,234` reads both ways, and the reading that knows it is ambiguous wins.
        .max_by_key(|reading| matches!(reading, Reading::Either { .. }))
}

/// `plain` is `value` as Rust spells it, and `mark` is what the cell had in place of its point.
fn with_mark(plain: &str, value: f64, mark: DecimalMark) -> Reading {
    let Some(point) = plain.bytes().position(|byte| byte == b'.') else {
        return Reading::Certain(value, None);
    };
    if point <= 4 && plain.len() == point + 4 && is_grouped(plain, '.') {
        Reading::Either { mark, fraction: value, whole: (value * 1000.0).round() }
    } else {
        Reading::Certain(value, Some(mark))
    }
}

/// Whether `whole` is digits that `mark` cuts into thousands.
fn is_grouped(whole: &str, mark: char) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.strip_prefix(['-', '+']).unwrap_or(whole).split(mark);
    let first = groups.next().unwrap_or_default();
    (1..=3).contains(&first.len())
        && digits(first)
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && digits(group))
}

/// The ASCII for typographic and full-width characters.
pub(super) fn plain_character(character: char) -> char {
    match character {
        '\u{2212}' | '\u{2013}' => '-',
        '\u{a0}' | '\u{202f}' | '\u{2009}' => ' ',
        '\u{2019}' => '\'',
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(character) - 0xfee0) as u8),
        _ => character,
    }
}

/// The decimal mark that `cells` agree on, if any of them shows it.
pub(super) fn shown_mark<'a>(cells: impl Iterator<Item = &'a str>) -> Option<DecimalMark> {
    let mut marks = cells.filter_map(|cell| match read(cell)? {
        Reading::Certain(_, mark) => mark,
        Reading::Either { .. } => None,
    });
    let first = marks.next()?;
    marks.all(|mark| mark == first).then_some(first)
}
