//! Levels, units, fixtures and kiosks: the rooms, and what stands in them.

use std::collections::HashMap;

use vip_tree::{Obstacle, Room, Storey};

use super::{ById, category, enter, mode, name, names};
use crate::json::{self, Feature};
use crate::venue::import::{Rings, Sketch, without};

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

#[derive(Clone, Copy)]
pub(super) struct Level {
    pub storey: Storey,
    is_restricted: bool,
}

/// Those that have an ordinal, by id.
pub(super) struct Levels(HashMap<String, Level>);

fn is_restricted(feature: &Feature) -> bool {
    let restriction = feature.text("restriction").unwrap_or_default().to_lowercase();
    ["employeesonly", "restricted"]
        .iter()
        .any(|word| restriction.split(' ').any(|own| own == *word))
}

impl Levels {
    pub(super) fn new(features: &[Feature]) -> Self {
        // A restriction on every level is one on the venue, and whoever is inside has passed it.
        let is_any_public = !features.iter().all(is_restricted);
        let mut levels = HashMap::new();
        // A second id never hides another's first.
        for rank in [1, 0] {
            levels.extend(features.iter().filter_map(|feature| {
                let storey =
                    feature.property("ordinal").and_then(json::number).and_then(Storey::new)?;
                let is_restricted = is_any_public && is_restricted(feature);
                Some((feature.ids().nth(rank)?, Level { storey, is_restricted }))
            }));
        }
        Self(levels)
    }

    pub(super) fn of(&self, feature: &Feature) -> Option<Level> {
        self.0.get(&feature.text("level_id")?).copied()
    }
}

/// Returns the spaces of each.
pub(super) fn add_units(sketch: &mut Sketch, levels: &Levels, features: &[Feature]) -> ById {
    let mut units = ById::new();
    let mut solids = Vec::new();
    for feature in features {
        let id = name("unit", feature);
        let category = category(feature);
        let Some((level, parts)) = levels.of(feature).zip(json::polygons(feature)) else {
            sketch.report.add("skipped units with no polygon, or no level that has an ordinal", id);
            continue;
        };
        if SOLID.contains(&&*category) {
            solids.extend(parts.into_iter().map(|rings| Obstacle::new(&id, level.storey, rings)));
            sketch.report.add("made obstacles of units that nobody walks in, such as columns", id);
            continue;
        }
        let mut spaces = Vec::new();
        for (number, rings) in (1..).zip(parts) {
            let mut room = Room::new(&id, 0, rings).on(level.storey);
            room.is_restricted =
                level.is_restricted || is_restricted(feature) || category == "nonpublic";
            room.has_steps = category == "steps";
            if number == 1 {
                room.names = names(feature);
                room.category = feature.text("category").filter(|_| category != "unspecified");
            } else {
                room.id = format!("{id}/{number}");
            }
            // Steps stay on one level.
            spaces.extend(sketch.add_space(room, mode(&category).filter(|_| category != "steps")));
        }
        enter(&mut units, feature, &spaces);
    }
    solids.into_iter().for_each(|solid| add_solid(sketch, solid));
    units
}

/// A smaller unit that is drawn over it stays whole, as a bridge over a void does.
fn add_solid(sketch: &mut Sketch, solid: Obstacle) {
    let Some(shape) = sketch.polygon(&solid.rings) else { return sketch.add_obstacle(solid) };
    let over = sketch.spaces.iter().filter(|space| {
        space.room.storey() == solid.storey
            && space.polygon.area() < shape.area()
            && space.polygon.bounds().meets(shape.bounds())
            && shape.contains(space.polygon.middle())
    });
    let over: Vec<Rings> = over.map(|space| sketch.in_metres(&space.room.rings)).collect();
    if over.is_empty() {
        return sketch.add_obstacle(solid);
    }
    for piece in without(&sketch.in_metres(&solid.rings), &over) {
        sketch.add_obstacle(Obstacle::new(&solid.id, solid.storey, sketch.in_own_units(&piece)));
    }
}

/// For fixtures and kiosks.
pub(super) fn add_obstacles(
    sketch: &mut Sketch,
    levels: &Levels,
    feature_type: &str,
    features: &[Feature],
) {
    for feature in features {
        let id = name(feature_type, feature);
        match (levels.of(feature), json::polygons(feature), json::lines_of(feature.geometry())) {
            (Some(level), Some(parts), _) => {
                parts
                    .into_iter()
                    .for_each(|rings| sketch.add_obstacle(Obstacle::new(&id, level.storey, rings)));
            }
            (Some(level), _, Some(lines)) => {
                sketch.add_obstacle(Obstacle::wall(id, level.storey, lines))
            }
            _ => sketch
                .report
                .add("skipped fixtures and kiosks with no shape, or no known level", id),
        }
    }
}
