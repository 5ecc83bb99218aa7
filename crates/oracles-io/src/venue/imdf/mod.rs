//! The Indoor Mapping Data Format: units become rooms, and openings doors.

mod archive;
mod objects;
mod relationships;

use std::collections::HashMap;
use std::path::Path;

use geom::{Point2, Units};
use vip_tree::{Mode, Room};

use self::archive::Archive;
use super::import::{DOOR_REACH, Draft, Rings};
use super::{Options, VenueFile};
use crate::Error;
use crate::json::{self, Feature};

/// The categories of unit that nobody walks in.
const SOLID: [&str; 9] = [
    "brick",
    "column",
    "concrete",
    "drywall",
    "glass",
    "opentobelow",
    "structure",
    "vegetation",
    "wood",
];

struct Importer {
    draft: Draft,
    /// Each level's ordinal.
    levels: HashMap<String, i32>,
    /// The spaces of each unit, which has several if it is a MultiPolygon; and those of each level.
    units: HashMap<String, Vec<usize>>,
    floors: HashMap<String, Vec<usize>>,
    /// Each opening's door.
    openings: HashMap<String, usize>,
}

pub(super) fn read(path: &Path, options: &Options) -> Result<VenueFile, Error> {
    let mut archive = Archive::open(path, options.dialect)?;
    let features = archive.features("unit", true)?;
    let corners = features.iter().filter_map(json::polygons).flatten().flatten().flatten();
    let draft = Draft::new(options.units.unwrap_or(Units::LON_LAT), corners);
    let ordinal = |level: &Feature| {
        Some((
            level.id()?,
            level
                .property("ordinal")
                .and_then(json::number)
                .filter(|number| number.fract() == 0.0)? as i32,
        ))
    };
    let levels = archive.features("level", true)?.iter().filter_map(ordinal).collect();
    let (units, floors, openings) = Default::default();
    let mut importer = Importer { draft, levels, units, floors, openings };

    importer.add_units(&features);
    archive.features("opening", false)?.iter().for_each(|opening| importer.add_opening(opening));
    importer.add_relationships(&archive.features("relationship", false)?);
    let [amenities, anchors, occupants] =
        ["amenity", "anchor", "occupant"].map(|name| archive.features(name, false));
    let objects = importer.objects(&amenities?, &anchors?, &occupants?);
    let mut file = importer.draft.finish(path, objects)?;
    file.warnings.extend(archive.warnings);
    Ok(file)
}

/// Its id, or else its place in its file.
fn name(feature_type: &str, feature: &Feature) -> String {
    feature.id().unwrap_or_else(|| format!("{feature_type}{}", feature.location()))
}

fn category(feature: &Feature) -> String {
    feature.text("category").unwrap_or_default().to_lowercase()
}

fn mode(category: &str) -> Option<Mode> {
    match category {
        "stairs" | "steps" => Some(Mode::Stairs),
        "elevator" => Some(Mode::Lift),
        "escalator" => Some(Mode::Escalator),
        _ => None,
    }
}

impl Importer {
    fn add_units(&mut self, features: &[Feature]) {
        let mut obstacles: Vec<(String, String, Rings)> = Vec::new();
        for feature in features {
            let (id, category, floor) = (
                name("unit", feature),
                category(feature),
                feature.text("level_id").unwrap_or_default(),
            );
            let Some((&level, parts)) = self.levels.get(&floor).zip(json::polygons(feature)) else {
                self.draft
                    .report
                    .add("skipped units with no polygon, or no level that has an ordinal", id);
                continue;
            };
            obstacles.extend(parts.iter().map(|rings| (id.clone(), floor.clone(), rings.clone())));
            if SOLID.contains(&&*category) {
                self.draft.report.add("skipped units that nobody walks in, such as columns", id);
                continue;
            }
            for (number, rings) in (1..).zip(parts) {
                let room = Room::new(
                    if number == 1 { id.clone() } else { format!("{id}/{number}") },
                    level,
                    rings,
                );
                // Steps stay on one level.
                let space =
                    self.draft.add_space(room, mode(&category).filter(|_| category != "steps"));
                self.units.entry(id.clone()).or_default().extend(space);
                self.floors.entry(floor.clone()).or_default().extend(space);
            }
        }
        for (id, floor, rings) in obstacles {
            let Some(shape) = self.draft.polygon(&rings) else { continue };
            for &space in self.floors.get(&floor).into_iter().flatten() {
                if self.draft.cut_out(space, &rings, &shape) {
                    self.draft
                        .report
                        .add("cut units out of larger ones that they were drawn over", &id);
                }
            }
        }
    }

    /// Its door is halfway along it, between the units that are on either side.
    fn add_opening(&mut self, feature: &Feature) {
        let id = name("opening", feature);
        let line = feature
            .coordinates()
            .as_array()
            .and_then(|line| line.iter().map(json::position).collect());
        let line: Vec<Point2> =
            line.or_else(|| Some(vec![json::position(feature.coordinates())?])).unwrap_or_default();
        let line: Vec<_> = line.iter().map(|&point| self.draft.projection.project(point)).collect();
        let Some((middle, along)) = halfway(&line) else {
            return self.draft.report.add("skipped openings with no line", id);
        };
        let floor = feature.text("level_id").and_then(|floor| self.floors.get(&floor));
        let is_near = |&space: &usize| {
            self.draft.spaces[space].polygon.bounds().nearest(middle).distance(middle) <= DOOR_REACH
                && self.draft.gap(space, middle) <= DOOR_REACH
        };
        let mut near: Vec<usize> = floor.into_iter().flatten().copied().filter(is_near).collect();
        let mut sides = Vec::new();
        for side in [0.1, -0.1].map(|metres| middle + Point2::new(-along.y, along.x) * metres) {
            let key = |&at: &usize| {
                [self.draft.gap(near[at], side), self.draft.spaces[near[at]].polygon.area()]
                    .map(f64::to_bits)
            };
            sides.extend((0..near.len()).min_by_key(key).map(|at| near.remove(at)));
        }
        if sides.is_empty() {
            return self.draft.report.add("skipped openings that touch no unit of their level", id);
        }
        if sides.len() == 1 {
            self.draft.report.add("kept openings that touch only one unit, as ways out", &id);
        }
        self.openings.insert(id.clone(), self.draft.add_door(id, middle, sides));
    }
}

/// The point halfway along a line, and the line's direction there.
fn halfway(line: &[Point2]) -> Option<(Point2, Point2)> {
    let steps = || line.windows(2).map(|step| (step[0], step[1] - step[0]));
    let mut left = steps().map(|step| step.1.length()).sum::<f64>() / 2.0;
    for (start, way) in steps().filter(|step| step.1.length() > 0.0) {
        if left <= way.length() {
            return Some((start + way * (left / way.length()), way * way.length().recip()));
        }
        left -= way.length();
    }
    Some((*line.first()?, Point2::default()))
}
