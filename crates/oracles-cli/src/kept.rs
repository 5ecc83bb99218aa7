//! The input columns that `--keep` copies into the output.

use std::fmt;

use oracles_io::results::csv_cell;
use serde_json::Value;

use crate::console::warn;

/// What the kept columns are called in the output.
pub(crate) struct KeptNames(Vec<String>);

impl KeptNames {
    /// The input's own `names`, but for those that the answer has `taken`.
    pub(crate) fn new(names: impl IntoIterator<Item = String>, taken: &[&str]) -> Self {
        let mut chosen: Vec<String> = Vec::new();
        for name in names {
            // SQL and most GIS formats ignore the case of a column's name.
            let clashes = |new: &str| {
                let mut others = taken.iter().copied().chain(chosen.iter().map(String::as_str));
                others.any(|other| other.eq_ignore_ascii_case(new))
            };
            let mut free = name.clone();
            while clashes(&free) {
                free.insert_str(0, "input_");
            }
            if free != name {
                warn(format_args!("the output has its own {name:?}, so the kept one is {free:?}"));
            }
            chosen.push(free);
        }
        Self(chosen)
    }

    pub(crate) fn into_names(self) -> Vec<String> {
        self.0
    }

    /// The end of a CSV header.
    pub(crate) fn csv(&self) -> MoreCells<'_> {
        MoreCells(&self.0)
    }

    /// A row's kept cells as GeoJSON properties. They stay text, so `007` keeps its zeros.
    pub(crate) fn properties(&self, cells: &[String]) -> impl Iterator<Item = (&str, Value)> {
        self.0.iter().zip(cells).map(|(name, cell)| (name.as_str(), cell.as_str().into()))
    }
}

/// Text as the end of a CSV line, with a comma before each cell.
pub(crate) struct MoreCells<'a>(pub(crate) &'a [String]);

impl fmt::Display for MoreCells<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|cell| write!(formatter, ",{}", csv_cell(cell)))
    }
}
