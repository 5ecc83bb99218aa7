//! Transitions, as doors between rooms that touch and as links between others.

use std::collections::{BTreeMap, HashMap};

use geom::{Point2, Rect};
use vip_tree::{Link, Mode};

use super::cell::{Cell, HALF_A_STOREY};
use super::geometry::own_positions;
use super::xml::Element;
use crate::venue::import::{DOOR_REACH, Draft};

/// A sill of up to this many metres is no step.
const SILL: f64 = 0.05;
/// The walk that a metre of rise is worth, as a level of 3 m is worth 10.
const STEPS_A_METRE: f64 = 10.0 / 3.0;

/// One transition, or it and its twin the other way.
struct Passage<'a> {
    id: &'a str,
    spaces: [usize; 2],
    /// Where the two touch in plan, if they do.
    door: Option<Point2>,
    /// Where the file says that it is: at its boundary, or else halfway along its line.
    place: Option<Point2>,
    has_twin: bool,
}

/// `spaces` has each space by the id of its cell, and of any state that its cell names.
pub(super) fn add<'a>(
    draft: &mut Draft,
    root: &'a Element,
    layer: &'a Element,
    mut spaces: HashMap<&'a str, usize>,
    cells: &[&Cell<'_>],
) {
    let members = |parent: &'a Element, name| {
        parent.find(&[name]).into_iter().flat_map(|member| &member.children)
    };
    let projection = draft.projection;
    let plan = |element: &Element| {
        Vec::from_iter(own_positions(element).iter().map(|at| projection.project(at.xy())))
    };
    for state in members(layer, "stateMember") {
        let space = state.references("duality").find_map(|cell| spaces.get(cell)).copied();
        spaces.extend(space.map(|space| (state.id(), space)));
    }
    // The middles of boundaries, by their own ids and their transitions'.
    let mut middles = HashMap::new();
    for boundary in members(root, "cellSpaceBoundaryMember") {
        let Some(middle) = Rect::around(plan(boundary)).map(Rect::centre) else { continue };
        middles
            .extend(boundary.references("duality").chain([boundary.id()]).map(|id| (id, middle)));
    }

    let mut by_pair = BTreeMap::<_, Vec<Passage<'_>>>::new();
    for transition in members(layer, "transitionMember") {
        let (id, states) = (transition.id(), Vec::from_iter(transition.references("connects")));
        let known: Option<Vec<usize>> =
            states.iter().map(|state| spaces.get(state).copied()).collect();
        let Some(&[from, to]) = known.as_deref().filter(|known| known.first() != known.last())
        else {
            draft
                .report
                .add("skipped transitions that are not between two cells with geometry", id);
            continue;
        };
        let boundary =
            transition.references("duality").chain([id]).find_map(|id| middles.get(id)).copied();
        let line = plan(transition);
        let door = door(draft, [from, to], boundary, &line);
        // The ends of a line are only the middles of its cells.
        let place = boundary.or(line.get(line.len() / 2).copied().filter(|_| line.len() > 2));
        let others = by_pair.entry([from.min(to), from.max(to)]).or_default();
        let is_twin = |other: &&mut Passage<'_>| {
            other.spaces == [to, from]
                && other.door.zip(door).is_none_or(|(a, b)| a.distance(b) < DOOR_REACH)
        };
        match others.iter_mut().find(is_twin) {
            Some(twin) => twin.has_twin = true,
            None => others.push(Passage { id, spaces: [from, to], place, door, has_twin: false }),
        }
    }
    // A file that writes most passages twice, once each way, means the others to be one-way.
    let passages: Vec<_> = by_pair.into_values().flatten().collect();
    let is_directed =
        2 * passages.iter().filter(|passage| passage.has_twin).count() > passages.len();
    passages
        .iter()
        .for_each(|passage| passage.add_to(draft, cells, is_directed && !passage.has_twin));
}

/// The door between two spaces that touch in plan: at their boundary's middle, or else where the
/// transition's line is nearest to both, or else in the middle of a wall that they share.
fn door(
    draft: &Draft,
    spaces: [usize; 2],
    boundary: Option<Point2>,
    line: &[Point2],
) -> Option<Point2> {
    let [from, to] = spaces.map(|space| &draft.spaces[space]);
    let gap = |&point: &Point2| draft.gap(spaces[0], point).max(draft.gap(spaces[1], point));
    let best = |points: Vec<Point2>| {
        points
            .into_iter()
            .filter(|point| gap(point) <= DOOR_REACH)
            .min_by_key(|point| (gap(point) * 1e3) as u64)
    };
    let crossings = || {
        let walls = from.polygon.edges().iter().chain(to.polygon.edges());
        let crossings = line.windows(2).flat_map(|step| {
            walls.clone().filter_map(|&wall| geom::crossing([step[0], step[1]], wall))
        });
        line.iter().copied().chain(crossings).collect()
    };
    let walls = || {
        from.polygon.edges().iter().chain(to.polygon.edges()).map(|&[a, b]| (a + b) * 0.5).collect()
    };
    best(boundary.into_iter().collect()).or_else(|| best(crossings())).or_else(|| best(walls()))
}

impl Passage<'_> {
    fn add_to(&self, draft: &mut Draft, cells: &[&Cell<'_>], is_one_way: bool) {
        if is_one_way {
            draft
                .report
                .add("made transitions one-way that, unlike most, have no twin back", self.id);
        }
        let [from, to] = self.spaces.map(|space| draft.spaces[space].room.storey());
        let link = match self.door {
            Some(point) if from == to => {
                let door = draft.add_door(self.id.into(), point, self.spaces.into());
                draft.doors[door].0.is_one_way = is_one_way;
                if self.has_step(draft, cells, point) {
                    draft.doors[door].0.has_steps = true;
                    draft.report.add(
                        "took doors between floors of different heights to have steps",
                        self.id,
                    );
                }
                return;
            }
            None if from == to => {
                draft.report.add("joined cells that do not touch by a straight walk", self.id);
                let ends = draft.landings(self.spaces, None);
                draft.add_link(self.id.into(), Mode::Walk, ends)
            }
            _ => self.join_levels(draft, cells, is_one_way),
        };
        link.into_iter().for_each(|link| link.is_one_way = is_one_way);
    }

    /// The metres between the two floors at a point.
    fn rise(&self, draft: &Draft, cells: &[&Cell<'_>], point: Point2) -> f64 {
        let [from, to] = self.spaces.map(|space| cells[space].floor_near(point, &draft.projection));
        (to - from).abs() * draft.projection.units().plan_unit().unwrap_or(1.0)
    }

    /// Whether two floors that are each flat differ in height. Of a sloping one, the corners tell too little.
    fn has_step(&self, draft: &Draft, cells: &[&Cell<'_>], point: Point2) -> bool {
        let is_flat =
            |space: usize| draft.spaces[space].shaft.is_none() && cells[space].has_flat_floor();
        self.spaces.into_iter().all(is_flat) && self.rise(draft, cells, point) > SILL
    }

    fn join_levels<'d>(
        &self,
        draft: &'d mut Draft,
        cells: &[&Cell<'_>],
        is_one_way: bool,
    ) -> Option<&'d mut Link> {
        self.spaces.iter().for_each(|&space| draft.spaces[space].is_linked = true);
        let shafts = self.spaces.map(|space| draft.spaces[space].shaft);
        if let ([Some(mode), None] | [None, Some(mode)], false) = (shafts, is_one_way) {
            // One tall cell serves the rooms of several levels.
            let [shaft, room] =
                if shafts[0].is_some() { self.spaces } else { [self.spaces[1], self.spaces[0]] };
            let stop = draft.stop(shaft, draft.spaces[room].room.storey());
            let landing = draft.landing(room, self.place.unwrap_or(draft.point_of(stop)));
            let whole = draft.spaces[shaft].room.id.clone();
            let link = draft.add_link(self.id.into(), mode, [stop, landing])?;
            link.part_of = Some(whole);
            return Some(link);
        }
        let mode = shafts.into_iter().flatten().min_by_key(|mode| mode.is_step_free());
        // On sloping ground, two rooms that meet at a door may still be sorted into different levels.
        let have_height =
            self.spaces.iter().all(|&space| cells[space].heights()[0] < cells[space].heights()[1]);
        let doorway = self.door.map(|door| (door, self.rise(draft, cells, door)));
        let doorway =
            doorway.filter(|&(_, rise)| mode.is_none() && have_height && rise < HALF_A_STOREY);
        let mode = mode.or(doorway.filter(|&(_, rise)| rise <= SILL).map(|_| Mode::Walk));
        if mode.is_none() {
            draft.report.add(
                "took transitions between levels to be stairs, as their cells do not say",
                self.id,
            );
        }
        let ends = draft.landings(self.spaces, doorway.map(|doorway| doorway.0).or(self.place));
        let across = draft.point_of(ends[0]).distance(draft.point_of(ends[1]));
        let link = draft.add_link(self.id.into(), mode.unwrap_or(Mode::Stairs), ends)?;
        if let Some((_, rise)) = doorway {
            link.length = across + STEPS_A_METRE * rise;
        }
        Some(link)
    }
}
