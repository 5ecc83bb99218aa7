//! Relationships: each is a walk from its origin, by its intermediaries, to its destination. Any of
//! those may be missing.

use std::collections::{BTreeMap, BTreeSet};

use geom::Point2;
use vip_tree::{Mode, Storey};

use super::{Importer, category, items, mode, name};
use crate::json::{self, Feature, Value};
use crate::venue::opening::Measured;

#[derive(Clone, PartialEq)]
enum Stop {
    /// With its spaces.
    Unit(Vec<usize>),
    /// With its doors.
    Opening(Vec<usize>),
}

struct Walk {
    id: String,
    /// `None` for a traversal or a moving walkway.
    mode: Option<Mode>,
    is_directed: bool,
    /// The middle of its geometry, if it has one.
    place: Option<Point2>,
    /// Whether a unit that it passes has its steps.
    has_unit: bool,
}

/// For each door that a walk passes, the spaces that it may be entered from.
type Entries = BTreeMap<usize, BTreeSet<usize>>;

impl Importer {
    pub(super) fn add_relationships(&mut self, features: &[Feature]) {
        let mut entries = Entries::new();
        for feature in features {
            let id = name("relationship", feature);
            let [origin, between, destination] =
                ["origin", "intermediary", "destination"].map(|role| self.stops(feature, role));
            let (Some(origin), Some(between), Some(destination)) = (origin, between, destination)
            else {
                self.draft.report.add(
                    "skipped relationships that do not lead between known units or openings",
                    id,
                );
                continue;
            };
            let mode = mode(&category(feature));
            let place = self.line_of(feature).map(|line| {
                let line = Measured::new(&line, |point| point);
                line.at(line.length() / 2.0).0
            });
            let has_unit = self.mark_steps(mode, &between);
            let is_directed =
                feature.text("direction").is_some_and(|word| word.eq_ignore_ascii_case("directed"));
            let walk = Walk { id, mode, is_directed, place, has_unit };
            let steps = self.steps(origin, between, destination, is_directed);
            if steps.is_empty() && !has_unit {
                self.draft.report.add("skipped relationships that name only one place", &walk.id);
            }
            for (number, step) in (1..).zip(&steps) {
                if !self.pass_doors(&walk, step, &mut entries) {
                    self.link(&walk, number, step);
                }
            }
        }
        for (door, sides) in entries {
            if let ([from], [_, _]) = (&Vec::from_iter(sides)[..], &self.draft.doors[door].1[..]) {
                self.draft.make_one_way(door, *from);
                let door = &self.draft.doors[door].0;
                let id = door.part_of.as_ref().unwrap_or(&door.id);
                self.draft.report.add("made openings one-way, as their relationships say", id);
            }
        }
    }

    /// `None` if one of them is unknown.
    fn stops(&self, feature: &Feature, role: &str) -> Option<Vec<Stop>> {
        let stop = |reference: &Value| {
            let id = json::scalar(reference.get("id").unwrap_or(reference))?;
            let unit = self
                .units
                .get(&id)
                .filter(|it| !it.is_empty() && reference["feature_type"] != "opening");
            let opening = || self.openings.get(&id).filter(|doors| !doors.is_empty());
            unit.cloned().map(Stop::Unit).or_else(|| opening().cloned().map(Stop::Opening))
        };
        items(feature, role).iter().map(stop).collect()
    }

    fn spaces_at(&self, stop: &Stop) -> Vec<usize> {
        match stop {
            Stop::Unit(spaces) => spaces.clone(),
            Stop::Opening(doors) => {
                doors.iter().flat_map(|&door| self.draft.doors[door].1.clone()).collect()
            }
        }
    }

    fn storey_of(&self, stop: &Stop) -> Storey {
        self.draft.spaces[self.spaces_at(stop)[0]].room.storey()
    }

    /// The units that stairs or an escalator pass have steps, whatever their category. Says whether
    /// there are any.
    fn mark_steps(&mut self, mode: Option<Mode>, between: &[Stop]) -> bool {
        let mut has_unit = false;
        for stop in between.iter().filter(|_| mode.is_some_and(|mode| !mode.is_step_free())) {
            let Stop::Unit(spaces) = stop else { continue };
            spaces.iter().for_each(|&space| self.draft.spaces[space].room.has_steps = true);
            has_unit = true;
        }
        has_unit
    }

    /// The specification does not say that intermediaries are in order, so they are put level by level.
    /// Each end joins them at the level that is nearest to its own.
    fn steps(
        &self,
        origin: Vec<Stop>,
        mut between: Vec<Stop>,
        destination: Vec<Stop>,
        is_directed: bool,
    ) -> Vec<[Stop; 2]> {
        let height = |stop: &Stop| self.storey_of(stop).number();
        let mut all = origin.iter().chain(&between).chain(&destination).map(height);
        let goes_down = is_directed && all.next() > all.next_back();
        let sign = if goes_down { -1.0 } else { 1.0 };
        between.sort_by(|a, b| (sign * height(a)).total_cmp(&(sign * height(b))));
        let apart = |a: &Stop, b: &Stop| (height(a) - height(b)).abs().to_bits();

        let mut steps = Vec::new();
        for start in &origin {
            let next = between.iter().min_by_key(|stop| apart(stop, start)).or(destination.first());
            steps.extend(next.map(|next| [start.clone(), next.clone()]));
        }
        steps.extend(between.windows(2).map(|pair| [pair[0].clone(), pair[1].clone()]));
        for end in &destination {
            let last = between.iter().rev().min_by_key(|stop| apart(stop, end));
            steps.extend(last.map(|last| [last.clone(), end.clone()]));
        }
        steps
    }

    /// Notes the doors that a step goes through. Says whether they or a room join its stops already.
    fn pass_doors(&mut self, walk: &Walk, step: &[Stop; 2], entries: &mut Entries) -> bool {
        let [from, to] = step.each_ref().map(|stop| self.spaces_at(stop));
        let shared = Vec::from_iter(from.iter().copied().filter(|space| to.contains(space)));
        let sides = |door: usize| &self.draft.doors[door].1;
        let touches =
            |door: usize, spaces: &[usize]| sides(door).iter().any(|side| spaces.contains(side));
        // Each door, with the spaces that are behind whoever passes it.
        let mut passed = Vec::<(usize, Vec<usize>)>::new();
        if let [Stop::Unit(_), Stop::Unit(_)] = step {
            let doors =
                (0..self.draft.doors.len()).filter(|&it| touches(it, &from) && touches(it, &to));
            passed.extend(doors.filter(|_| shared.is_empty()).map(|door| (door, from.clone())));
        }
        for (stop, is_first) in step.iter().zip([true, false]) {
            let Stop::Opening(doors) = stop else { continue };
            for &door in doors.iter().filter(|&&door| touches(door, &shared)) {
                let behind = sides(door).iter().filter(|side| shared.contains(side) != is_first);
                passed.push((door, behind.copied().collect()));
            }
        }
        let is_joined = !passed.is_empty() || !shared.is_empty();
        for (door, behind) in passed {
            let (own, sides) = &mut self.draft.doors[door];
            let allowed = sides.iter().filter(|side| behind.contains(side) || !walk.is_directed);
            entries.entry(door).or_default().extend(allowed);
            own.has_steps |= !walk.has_unit && walk.mode.is_some_and(|mode| !mode.is_step_free());
        }
        is_joined
    }

    fn link(&mut self, walk: &Walk, number: usize, step: &[Stop; 2]) {
        let spaces = step.each_ref().map(|stop| self.spaces_at(stop));
        let mut mode = walk.mode.unwrap_or(Mode::Walk);
        if self.storey_of(&step[0]) != self.storey_of(&step[1]) {
            let spaces = spaces.concat();
            spaces.iter().for_each(|&space| self.draft.spaces[space].is_linked = true);
            let shafts = spaces.iter().filter_map(|&space| self.draft.spaces[space].shaft);
            mode =
                walk.mode.or(shafts.min_by_key(|mode| mode.is_step_free())).unwrap_or_else(|| {
                    self.draft.report.add(
                        "took relationships between levels to be stairs, as they do not say",
                        &walk.id,
                    );
                    Mode::Stairs
                });
        }
        let middle = |doors: &[usize]| doors[doors.len() / 2];
        let ends = match step {
            [Stop::Unit(from), Stop::Unit(to)] => self.draft.landings([from[0], to[0]], walk.place),
            [Stop::Opening(from), Stop::Opening(to)] => [middle(from), middle(to)],
            [Stop::Unit(from), Stop::Opening(to)] => {
                [self.landing_for(from[0], middle(to)), middle(to)]
            }
            [Stop::Opening(from), Stop::Unit(to)] => {
                [middle(from), self.landing_for(to[0], middle(from))]
            }
        };
        if let Some(link) = self.draft.add_link(format!("{}/{number}", walk.id), mode, ends) {
            link.is_one_way = walk.is_directed;
            link.part_of = Some(walk.id.clone());
        }
    }

    fn landing_for(&mut self, space: usize, door: usize) -> usize {
        let near = match self.draft.spaces[space].shaft {
            Some(_) => self.draft.floor(space).middle(),
            None => self.draft.point_of(door),
        };
        self.draft.landing(space, near)
    }
}
