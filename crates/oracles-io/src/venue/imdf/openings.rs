//! Openings, as doors between the units on their two sides. Those may be of different levels that have
//! one ordinal, as two buildings are.

use std::collections::HashMap;

use geom::Point2;
use vip_tree::Storey;

use super::{Importer, category, enter, items, name};
use crate::json::{self, Feature};
use crate::venue::import::{DOOR_REACH, NARROWEST, Stretch};
use crate::venue::opening::Measured;

/// The sorts of access control that a visitor cannot pass. A guard is not one.
const LOCKS: [&str; 6] = [
    "badgereader",
    "fingerprintreader",
    "keyaccess",
    "passwordaccess",
    "retinascanner",
    "voicerecognition",
];

impl Importer {
    pub(super) fn add_openings(&mut self, features: &[Feature]) {
        // Two levels that share a wall each have the opening in it. This has them by their ends, in dm.
        let mut by_place = HashMap::<_, Vec<usize>>::new();
        for feature in features {
            let id = name("opening", feature);
            let Some(line) = self.line_of(feature) else {
                self.draft.report.add("skipped openings with no line", id);
                continue;
            };
            let Some(storey) = self.levels.of(feature).map(|level| level.storey) else {
                self.draft.report.add("skipped openings with no known level", id);
                continue;
            };
            let ends = [line[0], line[line.len() - 1]];
            let mut ends =
                ends.map(|end| [end.x, end.y].map(|metres| (10.0 * metres).round() as i64));
            ends.sort_unstable();
            let doors = by_place.entry((storey, ends)).or_default();
            if doors.is_empty() {
                *doors = self.add_doors(&id, &Measured::new(&line, |point| point), storey);
            } else {
                self.draft
                    .report
                    .add("took openings that repeat an earlier one to be that one", &id);
            }
            let controls = items(feature, "access_control").iter().filter_map(json::scalar);
            let controls = Vec::from_iter(controls.map(|control| control.to_lowercase()));
            for &door in &*doors {
                let door = &mut self.draft.doors[door].0;
                door.is_restricted |= ["emergencyexit", "service"].contains(&&*category(feature))
                    || controls.iter().any(|control| LOCKS.contains(&&**control));
                door.is_closed |= controls.iter().any(|control| control == "outofservice");
            }
            enter(&mut self.openings, feature, doors);
        }
    }

    /// In metres, and not empty.
    pub(super) fn line_of(&self, feature: &Feature) -> Option<Vec<Point2>> {
        let point = || Some(vec![json::position(feature.coordinates())?]);
        let lines = || Some(json::lines_of(feature.geometry())?.concat());
        let untyped = || feature.coordinates().as_array()?.iter().map(json::position).collect();
        let line: Vec<Point2> = point().or_else(lines).or_else(untyped)?;
        let line =
            Vec::from_iter(line.into_iter().map(|point| self.draft.projection.project(point)));
        (!line.is_empty() && line.iter().all(|point| point.length() < 1e15)).then_some(line)
    }

    fn add_doors(&mut self, id: &str, line: &Measured<'_>, storey: Storey) -> Vec<usize> {
        let mut stretches =
            Stretch::all(line, |point, left| self.draft.across(point, left, storey));
        let widest = stretches.iter().map(Stretch::width).fold(0.0, f64::max);
        stretches.retain(|stretch| stretch.width() >= NARROWEST.min(widest));
        let doors = self.draft.add_opening(id, line, &stretches);
        if !doors.is_empty() {
            return doors;
        }
        // It is a way out, a point, or drawn across its wall.
        let middle = line.at(line.length() / 2.0).0;
        let spaces = self.draft.nearest_spaces(middle, storey, DOOR_REACH);
        match spaces.len() {
            0 => {
                self.draft.report.add("skipped openings that touch no unit of their level", id);
                return Vec::new();
            }
            1 => self.draft.report.add("kept openings that touch only one unit, as ways out", id),
            _ => {}
        }
        vec![self.draft.add_door(id.into(), middle, spaces.into_iter().take(2).collect())]
    }
}
