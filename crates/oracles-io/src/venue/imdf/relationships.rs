//! Relationships: each is a walk from its origin, by its intermediaries, to its destination.

use std::collections::{BTreeMap, BTreeSet};

use vip_tree::Mode;

use super::{Importer, category, mode, name};
use crate::json::{self, Feature, Value};

#[derive(Clone, Copy)]
enum Stop {
    Space(usize),
    Door(usize),
}

impl Importer {
    pub(super) fn add_relationships(&mut self, features: &[Feature]) {
        // For each door that a walk passes, the spaces that it may be entered from.
        let mut entered_from = BTreeMap::<usize, BTreeSet<usize>>::new();
        for feature in features {
            let id = name("relationship", feature);
            let Some(stops) = self.stops(feature) else {
                self.draft.report.add(
                    "skipped relationships that do not lead between known units or openings",
                    id,
                );
                continue;
            };
            let is_directed =
                feature.text("direction").is_some_and(|word| word.eq_ignore_ascii_case("directed"));
            for (number, step) in (1..).zip(stops.windows(2)) {
                match *step {
                    [Stop::Space(space), Stop::Door(door)]
                        if self.draft.doors[door].1.contains(&space) =>
                    {
                        let sides = self.draft.doors[door].1.iter();
                        entered_from
                            .entry(door)
                            .or_default()
                            .extend(sides.filter(|&&side| side == space || !is_directed));
                    }
                    [Stop::Door(door), Stop::Space(space)]
                        if self.draft.doors[door].1.contains(&space) =>
                    {
                        let sides = self.draft.doors[door].1.iter();
                        entered_from
                            .entry(door)
                            .or_default()
                            .extend(sides.filter(|&&side| side != space || !is_directed));
                    }
                    [from, to] => self.link(
                        format!("{id}/{number}"),
                        mode(&category(feature)),
                        [from, to],
                        is_directed,
                    ),
                    _ => {}
                }
            }
        }
        for (door, sides) in entered_from {
            if let ([from], [_, _]) = (&Vec::from_iter(sides)[..], &self.draft.doors[door].1[..]) {
                self.draft.restrict(door, *from);
                self.draft.report.add(
                    "made openings one-way, as their relationships say",
                    &self.draft.doors[door].0.id,
                );
            }
        }
    }

    fn stops(&self, feature: &Feature) -> Option<Vec<Stop>> {
        let references = ["origin", "intermediary", "destination"]
            .into_iter()
            .filter_map(|role| feature.property(role));
        let references = references
            .flat_map(|value| value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice));
        let stop = |reference: &Value| {
            let id = json::scalar(reference.get("id").unwrap_or(reference))?;
            let space = self.units.get(&id).and_then(|spaces| spaces.first()).copied();
            space.map(Stop::Space).or_else(|| self.openings.get(&id).copied().map(Stop::Door))
        };
        references.map(stop).collect::<Option<Vec<_>>>().filter(|stops| stops.len() > 1)
    }

    fn spaces_at(&self, stop: Stop) -> Vec<usize> {
        match stop {
            Stop::Space(space) => vec![space],
            Stop::Door(door) => self.draft.doors[door].1.clone(),
        }
    }

    /// Links two stops, unless a room or a door joins them already. A ramp, a moving walkway or a plain
    /// traversal has no `mode`, and is step-free.
    fn link(&mut self, id: String, mode: Option<Mode>, stops: [Stop; 2], is_directed: bool) {
        let [from, to] = stops.map(|stop| self.spaces_at(stop));
        let share_a_door = || {
            self.draft
                .doors
                .iter()
                .any(|(_, sides)| sides.contains(&from[0]) && sides.contains(&to[0]))
        };
        if from.iter().any(|space| to.contains(space))
            || (matches!(stops, [Stop::Space(_), Stop::Space(_)]) && share_a_door())
        {
            return;
        }
        if self.draft.spaces[from[0]].room.level != self.draft.spaces[to[0]].room.level {
            from.iter().chain(&to).for_each(|&space| self.draft.spaces[space].is_linked = true);
        }
        let ends = stops.map(|stop| match stop {
            Stop::Space(space) => self.draft.landing(space, None),
            Stop::Door(door) => door,
        });
        self.draft.add_link(id, mode.unwrap_or(Mode::Outdoor), ends, is_directed);
    }
}
