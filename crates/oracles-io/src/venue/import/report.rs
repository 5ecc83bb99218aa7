//! What the user is told after an import.

use std::collections::{BTreeMap, BTreeSet};

use super::Draft;

/// A line names this many items, and the report this many parts.
const EXAMPLES: usize = 5;
const MOST_PARTS: usize = 40;

/// The items that each thing was done to.
#[derive(Default)]
pub(crate) struct Report(BTreeMap<&'static str, Vec<String>>);

impl Report {
    pub(crate) fn add(&mut self, what: &'static str, item: impl Into<String>) {
        self.0.entry(what).or_default().push(item.into());
    }

    pub(super) fn lines(&self) -> Vec<String> {
        self.0
            .iter()
            .map(|(what, items)| format!("{what} ({}): {}", items.len(), examples(items.iter())))
            .collect()
    }
}

fn examples<'a>(items: impl ExactSizeIterator<Item = &'a String>) -> String {
    let more = (items.len() > EXAMPLES).then(|| format!("and {} more", items.len() - EXAMPLES));
    Vec::from_iter(items.take(EXAMPLES).map(|item| format!("{item:?}")).chain(more)).join(", ")
}

impl Draft {
    /// Lines on the parts that no door or link joins, if there are several.
    pub(super) fn describe_parts(&self) -> Vec<String> {
        let mut neighbours = vec![Vec::new(); self.spaces.len()];
        let by_door = self.doors.iter().map(|(_, spaces)| [spaces[0], spaces[spaces.len() - 1]]);
        for [a, b] in
            by_door.chain(self.links.iter().map(|link| link.1.map(|door| self.doors[door].1[0])))
        {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        let (mut is_seen, mut parts) = (vec![false; self.spaces.len()], Vec::new());
        for first in 0..self.spaces.len() {
            let (mut open, mut part) = (vec![first], Vec::new());
            while let Some(space) = open.pop() {
                if !std::mem::replace(&mut is_seen[space], true) {
                    part.push(&self.spaces[space].room);
                    open.extend(&neighbours[space]);
                }
            }
            parts.extend((!part.is_empty()).then_some(part));
        }
        if parts.len() < 2 {
            return Vec::new();
        }
        parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
        let lines = (1..).zip(&parts).take(MOST_PARTS).map(|(number, part)| {
            let levels = BTreeSet::from_iter(part.iter().map(|room| room.level));
            let (levels, rooms) = (
                Vec::from_iter(levels.iter().map(i32::to_string)).join(", "),
                examples(part.iter().map(|room| &room.id)),
            );
            format!("part {number}, on level {levels}, has the rooms ({}): {rooms}", part.len())
        });
        let opening = format!(
            "the venue is in {} parts, each unreachable from the others; `oracles convert` writes a file that can be corrected",
            parts.len()
        );
        [opening].into_iter().chain(lines).collect()
    }
}
