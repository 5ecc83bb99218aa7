//! The values of `level` and `repeat_on`, such as `0`, `-1;0` and `-2--1`.

use std::collections::BTreeSet;

use vip_tree::Storey;

/// The most levels in a range, which no building reaches.
const TALLEST: i32 = 250;

/// The levels of a value, the lowest first; and whether all of it was understood.
pub(super) fn parse(value: &str) -> (Vec<Storey>, bool) {
    let parts = Vec::from_iter(value.split(';').filter(|part| !part.trim().is_empty()).map(range));
    let levels = BTreeSet::from_iter(parts.iter().flatten().flatten().copied());
    (levels.into_iter().take(TALLEST as usize).collect(), parts.iter().all(Option::is_some))
}

fn range(text: &str) -> Option<Vec<Storey>> {
    let text = text.trim().replace(['−', '–'], "-");
    let number = |text: &str| Storey::new(text.trim().parse().ok()?);
    if let Some(level) = number(&text) {
        return Some(vec![level]);
    }
    let (dash, _) = text.match_indices('-').find(|&(at, _)| at > 0)?;
    let mut ends = [number(&text[..dash])?, number(&text[dash + 1..])?];
    ends.sort_unstable();
    ends[1].level().checked_sub(ends[0].level()).filter(|&span| span < TALLEST)?;
    Some((ends[0].level()..=ends[1].level()).skip(1).map(Storey::from).chain(ends).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_and_ranges_may_be_below_ground_or_between_levels() {
        for (value, levels, is_understood) in [
            ("-1; 0", &[-1.0, 0.0][..], true),
            ("-2--1", &[-2.0, -1.0], true),
            ("-1-1.5", &[-1.0, 0.0, 1.0, 1.5], true),
            ("2-0.5", &[0.5, 1.0, 2.0], true),
            ("1;terrace", &[1.0], false),
            ("0-2000000000", &[], false),
            ("NaN", &[], false),
        ] {
            let parsed = parse(value);
            assert!(
                parsed.0.iter().map(|level| level.number()).eq(levels.iter().copied()),
                "{value}"
            );
            assert_eq!(parsed.1, is_understood, "{value}");
        }
    }
}
