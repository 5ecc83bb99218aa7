//! Says why a row has no answer, where that is a place which no step joins, or one in a closed zone
//! or a shape to avoid; or where a venue has a way that is only for staff.

use std::path::Path;

use oracles_index::{Index, Located};

use crate::console::warn;

/// Only this many rows of a file get a warning each.
const MOST_NAMED: usize = 10;

/// Why the first of a row's places that has no path has none, in words.
pub(crate) fn find_isolated(index: &Index, places: &[Located]) -> Option<String> {
    let roles: &[_] = if places.len() == 1 { &["the place"] } else { &["the start", "the end"] };
    let of_a_place = places.iter().zip(roles).find_map(|(&place, role)| {
        if index.is_isolated(place).ok()? {
            return Some(format!(
                "the index's costs allow no step to or from {role}; with --max-snap, a position is \
                 moved to the nearest ground that has one"
            ));
        }
        Some(format!("{role} {}", index.obstacle(place).ok()??))
    });
    of_a_place.or_else(|| find_restriction(index, places))
}

fn find_restriction(index: &Index, places: &[Located]) -> Option<String> {
    let &[from, to] = places else { return None };
    let access = index.access().filter(|access| !access.uses_restricted())?;
    index.with_access(access.restricted(true)).ok()?.distance(from, to).ok()??;
    Some("every way passes a restricted room or door; --restricted allows that".into())
}

/// The warnings about one file's rows.
#[derive(Default)]
pub(crate) struct IsolatedRows {
    count: usize,
}

impl IsolatedRows {
    /// `file` is `None` for places that were given as arguments.
    pub(crate) fn warn(&mut self, file: Option<&Path>, row: u64, reason: &str) {
        self.count += 1;
        if self.count > MOST_NAMED {
            return;
        }
        let at = file.map(|file| format!("{}, row {row}: ", file.display())).unwrap_or_default();
        let rest =
            if self.count == MOST_NAMED { ". Any more such rows get no warning" } else { "" };
        warn(format_args!("{at}there is no path, since {reason}{rest}"));
    }
}
