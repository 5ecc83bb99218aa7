//! Lines that are walked on, cut into pieces between the nodes where they meet.
//!
//! Nodes are told apart by their place and their level. A way that has no level takes, at each node,
//! that of whatever it meets there. A line over a room's floor adds nothing to the room, and is left out.

use std::collections::{BTreeSet, HashMap};

use geom::Point2;
use vip_tree::{Mode, Storey};

use super::doors::Doors;
use super::{Place, place_of};
use crate::roads::{OsmFeature, OsmShape};
use crate::venue::import::{DOOR_REACH, Draft};

/// The sorts of highway that people walk on without a tag that says so.
const WALKED: [&str; 10] = [
    "corridor",
    "footway",
    "living_street",
    "path",
    "pedestrian",
    "residential",
    "service",
    "steps",
    "track",
    "unclassified",
];

/// A node on a level.
pub(super) type Vertex = (Place, Storey);

/// A stretch of a way or a lift, which meets others only at its ends.
pub(super) struct Piece<'a> {
    pub feature: &'a OsmFeature,
    pub mode: Mode,
    /// At least two.
    pub nodes: Vec<(Point2, Storey)>,
    /// The spaces that its ends stand in, where they are not at a door.
    pub spaces: [Option<usize>; 2],
    /// Whether it may be walked as it is drawn, and the other way.
    pub allows: [bool; 2],
    pub has_steps: bool,
    pub is_restricted: bool,
}

impl Piece<'_> {
    pub(super) fn ends(&self) -> [Vertex; 2] {
        [self.nodes[0], self.nodes[self.nodes.len() - 1]].map(vertex)
    }
}

fn vertex((position, storey): (Point2, Storey)) -> Vertex {
    (place_of(position), storey)
}

/// A way on one of its levels, or a lift.
struct Course<'a> {
    feature: &'a OsmFeature,
    nodes: Vec<(Point2, Storey)>,
    /// Whether its nodes between the ends are on no level, and so meet nothing.
    is_climbing: bool,
    /// Whether it joins the rooms that it runs into. Any other way enters only by a door.
    is_indoors: bool,
}

/// The levels that something is known to be on at each place.
type Context = HashMap<Place, BTreeSet<Storey>>;

fn is_walked(feature: &OsmFeature) -> bool {
    let is_allowed =
        feature.is("foot", &["yes", "designated", "permissive"]) || feature.has("sidewalk");
    let is_way = feature.is("highway", &WALKED)
        || (feature.has("highway")
            && is_allowed
            && !feature.is("highway", &["construction", "proposed"]))
        || (feature.has("stairs") && feature.polygons().is_empty());
    is_way && feature.enclosure().is_none() && !feature.is("foot", &["no"])
}

pub(super) fn cut<'a>(
    draft: &mut Draft,
    features: &'a [OsmFeature],
    doors: &Doors<'_>,
) -> Vec<Piece<'a>> {
    let courses = courses(draft, features, doors);
    let mut uses = HashMap::<Vertex, u32>::new();
    for &node in courses.iter().flat_map(|course| &course.nodes) {
        *uses.entry(vertex(node)).or_default() += 1;
    }
    let mut barriers = HashMap::new();
    for feature in features.iter().filter(|feature| feature.has("barrier") || feature.has("kerb")) {
        if let OsmShape::Point(position) = feature.shape {
            barriers.insert(place_of(position), feature);
        }
    }

    let mut pieces = Vec::new();
    for course in &courses {
        let door_at = |node| door_at(doors, vertex(node));
        let space_at = |node: (Point2, Storey)| {
            course.space_at(draft, node).filter(|_| door_at(node).is_none())
        };
        let is_cut =
            |node| uses[&vertex(node)] > 1 || door_at(node).is_some() || space_at(node).is_some();
        let last = course.nodes.len() - 1;
        let cuts = (0..=last).filter(|&at| {
            at == 0 || at == last || (!course.is_climbing && is_cut(course.nodes[at]))
        });
        let first = pieces.len();
        for ends in Vec::from_iter(cuts).windows(2) {
            let nodes = course.nodes[ends[0]..=ends[1]].to_vec();
            let spaces = [ends[0], ends[1]].map(|end| space_at(course.nodes[end]));
            let passed = nodes.iter().filter_map(|node| barriers.get(&place_of(node.0)).copied());
            let passed = Vec::from_iter(passed.chain([course.feature]));
            pieces.push(Piece {
                feature: course.feature,
                mode: course.mode(),
                spaces,
                allows: allows(course.feature),
                has_steps: passed.iter().any(|feature| feature.has_steps()),
                is_restricted: passed.iter().any(|feature| feature.is_restricted()),
                nodes,
            });
        }
        let own = pieces.split_off(first);
        pieces.extend(own.into_iter().filter(|piece| !merge_into_room(draft, piece, doors)));
    }
    pieces
}

pub(super) fn door_at(doors: &Doors<'_>, (place, storey): Vertex) -> Option<usize> {
    doors.get(&place)?.iter().find(|placed| placed.storey == storey).map(|placed| placed.door)
}

/// Says whether a piece only crosses one room's floor. Steps there are then that room's.
fn merge_into_room(draft: &mut Draft, piece: &Piece<'_>, doors: &Doors<'_>) -> bool {
    let [from, to] = [0, 1].map(|end| {
        let door = door_at(doors, piece.ends()[end]);
        door.map_or(Vec::from_iter(piece.spaces[end]), |door| draft.doors[door].1.clone())
    });
    let points = Vec::from_iter(piece.nodes.iter().map(|node| draft.projection.project(node.0)));
    let middles = || points.windows(2).map(|step| (step[0] + step[1]) * 0.5);
    let holds = |&space: &usize| {
        to.contains(&space)
            && middles()
                .all(|it| draft.spaces[space].polygon.nearest(it).distance(it) <= DOOR_REACH)
    };
    let Some(space) = from.into_iter().find(holds) else { return false };
    let room = &mut draft.spaces[space].room;
    if !piece.mode.is_step_free() && !std::mem::replace(&mut room.has_steps, true) {
        draft.report.add("took rooms with steps across their floors not to be step-free", &room.id);
    }
    true
}

fn allows(way: &OsmFeature) -> [bool; 2] {
    // On a street, `oneway` is for vehicles.
    let own = way
        .get("oneway")
        .filter(|_| way.is("highway", &["steps", "corridor"]) || way.has("conveying"));
    let conveying = way.get("conveying").filter(|sense| ["forward", "backward"].contains(sense));
    match way.get("oneway:foot").or(conveying).or(own) {
        Some("yes" | "forward") => [true, false],
        Some("-1" | "backward") => [false, true],
        _ => [true, true],
    }
}

impl Course<'_> {
    fn mode(&self) -> Mode {
        let flat = if self.feature.has("indoor") || self.feature.is("highway", &["corridor"]) {
            Mode::Walk
        } else {
            Mode::Outdoor
        };
        self.feature.shaft().unwrap_or(if self.is_climbing { Mode::Ramp } else { flat })
    }

    /// A lift is often a node just beside its corridor.
    fn space_at(&self, draft: &Draft, (position, storey): (Point2, Storey)) -> Option<usize> {
        let point = self.is_indoors.then(|| draft.projection.project(position))?;
        let beside = || draft.nearest_spaces(point, storey, DOOR_REACH).first().copied();
        draft.space_at(point, storey).or_else(|| (self.mode() == Mode::Lift).then(beside)?)
    }
}

fn courses<'a>(
    draft: &mut Draft,
    features: &'a [OsmFeature],
    doors: &Doors<'_>,
) -> Vec<Course<'a>> {
    let mut context = Context::new();
    for (&place, placed) in doors {
        context.entry(place).or_default().extend(placed.iter().map(|placed| placed.storey));
    }
    let mut ways = Vec::new();
    for feature in features.iter().filter(|feature| is_walked(feature)) {
        let levels = feature.levels("level", &mut draft.report);
        let repeats = feature.levels("repeat_on", &mut draft.report);
        let is_usable = |line: &Vec<Point2>| {
            line.len() > 1
                && line.iter().all(|&it| draft.projection.units().admits(it) && it.length() < 1e12)
        };
        for line in feature.lines().into_iter().filter(is_usable) {
            ways.push((feature, line.clone(), levels.clone()));
            let shifted = repeats.iter().filter(|repeat| levels.first() != Some(repeat));
            ways.extend(
                shifted.map(|&repeat| (feature, line.clone(), shifted_to(&levels, repeat))),
            );
        }
    }
    // Each sort of way gives context to those that are less sure of their levels.
    ways.sort_by_key(|way| [2, 0, 1][way.2.len().min(2)]);
    let mut courses = Vec::new();
    for (feature, line, levels) in ways {
        let storeys = match levels[..] {
            [] => line.iter().map(|&position| nearest_to_ground(&context, position)).collect(),
            [level] => vec![level; line.len()],
            [low, .., high] => climbing(draft, &context, feature, &line, [low, high]),
        };
        let is_indoors = !feature.is("indoor", &["no"])
            && (feature.has("indoor")
                || feature.is("highway", &["corridor"])
                || !levels.is_empty());
        let course = Course {
            feature,
            nodes: line.into_iter().zip(storeys).collect(),
            is_climbing: levels.len() > 1,
            is_indoors,
        };
        if !levels.is_empty() {
            for (position, storey) in [course.nodes[0], course.nodes[course.nodes.len() - 1]] {
                context.entry(place_of(position)).or_default().insert(storey);
            }
        }
        courses.push(course);
    }
    courses.extend(features.iter().filter_map(|feature| lift(draft, &context, feature)));
    courses
}

/// The same span of levels, from another.
fn shifted_to(levels: &[Storey], first: Storey) -> Vec<Storey> {
    let rise = levels.first().map_or(0.0, |own| first.number() - own.number());
    let shifted = levels.iter().skip(1).filter_map(|level| Storey::new(level.number() + rise));
    [first].into_iter().chain(shifted).collect()
}

fn nearest_to_ground(context: &Context, position: Point2) -> Storey {
    let levels = context.get(&place_of(position)).into_iter().flatten();
    levels.copied().min_by_key(|level| level.number().abs().to_bits()).unwrap_or_default()
}

/// The level of each node of a way between two: by its `incline`, or else by what its ends meet.
fn climbing(
    draft: &mut Draft,
    context: &Context,
    way: &OsmFeature,
    line: &[Point2],
    [low, high]: [Storey; 2],
) -> Vec<Storey> {
    let meets = |position: Point2, level: Storey| {
        let is_known =
            context.get(&place_of(position)).is_some_and(|levels| levels.contains(&level));
        2 * u8::from(is_known)
            + u8::from(draft.space_at(draft.projection.project(position), level).is_some())
    };
    let [upward, downward] = [[low, high], [high, low]]
        .map(|ends| meets(line[0], ends[0]) + meets(line[line.len() - 1], ends[1]));
    let slope = way.get("incline").and_then(|text| match text {
        "up" => Some(1.0),
        "down" => Some(-1.0),
        _ => {
            text.trim_end_matches(['%', '°', ' ']).parse::<f64>().ok().filter(|&slope| slope != 0.0)
        }
    });
    if slope.is_none() && upward == downward {
        draft
            .report
            .add("took ways between levels that have no `incline` to be drawn upward", &way.id);
    }
    let [first, last] = if slope.map_or(upward >= downward, |slope| slope > 0.0) {
        [low, high]
    } else {
        [high, low]
    };
    let mut storeys = vec![first; line.len() - 1];
    storeys.push(last);
    storeys
}

/// A lift that is a node, as a way up through its levels. One in a lift that is an area adds nothing.
fn lift<'a>(draft: &mut Draft, context: &Context, feature: &'a OsmFeature) -> Option<Course<'a>> {
    let OsmShape::Point(position) = feature.shape else { return None };
    (feature.is("highway", &["elevator"]) && feature.get("door").is_none()).then_some(())?;
    let mut levels = feature.all_levels(&mut draft.report);
    if levels.is_empty() {
        levels.extend(context.get(&place_of(position)).into_iter().flatten());
    }
    if levels.len() < 2 {
        draft.report.add("skipped lifts that do not say which levels they serve", &feature.id);
        return None;
    }
    let point = draft.projection.project(position);
    let is_drawn = |&level: &Storey| {
        draft.space_at(point, level).is_some_and(|it| draft.spaces[it].shaft == Some(Mode::Lift))
    };
    (!levels.iter().all(is_drawn)).then(|| Course {
        feature,
        nodes: levels.into_iter().map(|level| (position, level)).collect(),
        is_climbing: false,
        is_indoors: true,
    })
}
