//! Transitions, as doors between rooms that touch and as links between others.

use std::collections::{BTreeMap, HashMap};

use geom::{Point2, Rect};
use vip_tree::Mode;

use super::geometry::own_positions;
use super::xml::Element;
use crate::venue::import::{DOOR_REACH, Draft};

/// One transition, or it and its twin the other way.
struct Passage<'a> {
    id: &'a str,
    spaces: [usize; 2],
    /// Its states' points, and its door if it has one.
    ends: [Option<Point2>; 2],
    door: Option<Point2>,
    has_twin: bool,
}

/// `spaces` has each space by the id of its cell, and of any state that its cell names.
pub(super) fn add<'a>(
    draft: &mut Draft,
    root: &'a Element,
    layer: &'a Element,
    mut spaces: HashMap<&'a str, usize>,
) {
    let members = |parent: &'a Element, name| {
        parent.find(&[name]).into_iter().flat_map(|member| &member.children)
    };
    let projection = draft.projection;
    let plan = |element: &Element| {
        Vec::from_iter(own_positions(element).iter().map(|at| projection.project(at.xy())))
    };
    // The points of states, and the middles of boundaries by their own ids and their transitions'.
    let mut points = HashMap::new();
    for state in members(layer, "stateMember") {
        let space = state.references("duality").find_map(|cell| spaces.get(cell)).copied();
        spaces.extend(space.map(|space| (state.id(), space)));
        points.extend(plan(state).first().map(|&point| (state.id(), point)));
    }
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
        let door = door(draft, [from, to], boundary, &plan(transition));
        let others = by_pair.entry([from.min(to), from.max(to)]).or_default();
        let is_twin = |other: &&mut Passage<'_>| {
            other.spaces == [to, from]
                && other.door.zip(door).is_none_or(|(a, b)| a.distance(b) < DOOR_REACH)
        };
        match others.iter_mut().find(is_twin) {
            Some(twin) => twin.has_twin = true,
            None => others.push(Passage {
                id,
                spaces: [from, to],
                ends: [0, 1].map(|end| points.get(states[end]).copied()),
                door,
                has_twin: false,
            }),
        }
    }
    // A file that writes most passages twice, once each way, means the others to be one-way.
    let passages: Vec<_> = by_pair.into_values().flatten().collect();
    let is_directed =
        2 * passages.iter().filter(|passage| passage.has_twin).count() > passages.len();
    passages.iter().for_each(|passage| passage.add_to(draft, is_directed && !passage.has_twin));
}

/// The door between two spaces of one level that touch: at their boundary's middle, or else where the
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
    (from.room.level == to.room.level).then(|| {
        best(boundary.into_iter().collect()).or_else(|| best(crossings())).or_else(|| best(walls()))
    })?
}

impl Passage<'_> {
    fn add_to(&self, draft: &mut Draft, is_one_way: bool) {
        if is_one_way {
            draft
                .report
                .add("made transitions one-way that, unlike most, have no twin back", self.id);
        }
        if let Some(point) = self.door {
            let door = draft.add_door(self.id.into(), point, self.spaces.into());
            draft.doors[door].0.is_one_way = is_one_way;
            return;
        }
        let [from, to] = self.spaces.map(|space| &draft.spaces[space]);
        let mode = if from.room.level == to.room.level {
            draft.report.add("joined cells that do not touch by a straight walk", self.id);
            Mode::Outdoor
        } else {
            let mode = from.shaft.or(to.shaft);
            if mode.is_none() {
                draft.report.add(
                    "took transitions between levels to be stairs, as their cells do not say",
                    self.id,
                );
            }
            self.spaces.iter().for_each(|&space| draft.spaces[space].is_linked = true);
            mode.unwrap_or(Mode::Stairs)
        };
        let ends = [0, 1].map(|end| draft.landing(self.spaces[end], self.ends[end]));
        draft.add_link(self.id.into(), mode, ends, is_one_way);
    }
}
