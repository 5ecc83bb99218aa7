//! What the user is told about a venue.

use std::collections::BTreeMap;

use vip_tree::{Flaw, Venue};

/// A line names this many items.
const EXAMPLES: usize = 5;

/// The items that each thing was done to.
#[derive(Default)]
pub(super) struct Report(BTreeMap<&'static str, Vec<String>>);

impl Report {
    pub(super) fn add(&mut self, what: &'static str, item: impl Into<String>) {
        let item = item.into();
        let items = self.0.entry(what).or_default();
        items.extend((items.last() != Some(&item)).then_some(item));
    }

    pub(super) fn of_flaws(venue: &Venue) -> Self {
        let mut report = Self::default();
        for (room, flaw) in venue.flaws() {
            let id = &venue.rooms()[room.index()].id;
            match flaw {
                Flaw::CrossesItself => {
                    report.add(
                        "took each loop as floor in rooms whose outlines cross themselves",
                        id,
                    );
                }
                Flaw::InPieces(_) => {
                    report.add("found no way between the pieces that obstacles cut rooms into", id);
                }
                Flaw::Overlaps(other) => report.add(
                    "let routes ignore each other's walls in rooms that cross or coincide",
                    format!("{id} and {}", venue.rooms()[other.index()].id),
                ),
                _ => {
                    report.add("ignored the obstacles in rooms that they would leave no floor", id)
                }
            }
        }
        report
    }

    pub(super) fn lines(&self) -> Vec<String> {
        self.0
            .iter()
            .map(|(what, items)| format!("{what} ({}): {}", items.len(), examples(items.iter())))
            .collect()
    }
}

pub(super) fn examples<'a>(items: impl ExactSizeIterator<Item = &'a String>) -> String {
    let more = (items.len() > EXAMPLES).then(|| format!("and {} more", items.len() - EXAMPLES));
    Vec::from_iter(items.take(EXAMPLES).map(|item| format!("{item:?}")).chain(more)).join(", ")
}
