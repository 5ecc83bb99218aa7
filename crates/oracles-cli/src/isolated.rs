//! Says why a row has no answer, where that is a place which no step joins.

use std::path::Path;

use oracles_index::{Index, Located};

use crate::console::warn;

/// Only this many rows of a file get a warning each.
const MOST_NAMED: usize = 10;

/// Which of a row's places is the first that no step joins, in words.
pub(crate) fn find_isolated(index: &Index, places: &[Located]) -> Option<&'static str> {
    let roles: &[_] = if places.len() == 1 { &["the place"] } else { &["the start", "the end"] };
    let mut named = places.iter().zip(roles);
    named.find(|(place, _)| index.is_isolated(**place).unwrap_or(false)).map(|(_, role)| *role)
}

/// The warnings about one file's rows.
#[derive(Default)]
pub(crate) struct IsolatedRows {
    count: usize,
}

impl IsolatedRows {
    /// `file` is `None` for places that were given as arguments.
    pub(crate) fn warn(&mut self, file: Option<&Path>, row: u64, role: &str) {
        self.count += 1;
        if self.count > MOST_NAMED {
            return;
        }
        let at = file.map(|file| format!("{}, row {row}: ", file.display())).unwrap_or_default();
        let rest =
            if self.count == MOST_NAMED { ". Any more such rows get no warning" } else { "" };
        warn(format_args!(
            "{at}there is no path, since the index's costs allow no step to or from {role}; with \
             --max-snap, a position is moved to the nearest ground that has one{rest}"
        ));
    }
}
