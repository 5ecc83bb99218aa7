//! What an element's tags say.

use vip_tree::{Mode, Storey};

use super::levels;
use crate::roads::{OsmFeature, OsmShape};
use crate::venue::Report;
use crate::venue::import::Rings;

/// The keys that make an element an object, whose category is the value.
pub(super) const OBJECT_KEYS: [&str; 8] =
    ["amenity", "shop", "office", "healthcare", "craft", "tourism", "leisure", "emergency"];

/// Whether an element that has this key may matter.
pub(super) fn is_of_use(key: &str) -> bool {
    ["indoor", "room", "stairs", "door", "entrance", "highway", "barrier"].contains(&key)
        || OBJECT_KEYS.contains(&key)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Enclosure {
    Walled,
    Open,
}

impl OsmFeature {
    pub(super) fn get(&self, key: &str) -> Option<&str> {
        self.tags.iter().find(|tag| tag.0 == key).map(|tag| &*tag.1)
    }

    pub(super) fn is(&self, key: &str, values: &[&str]) -> bool {
        self.get(key).is_some_and(|value| values.contains(&value))
    }

    /// Whether it has the key, and not to deny it.
    pub(super) fn has(&self, key: &str) -> bool {
        self.get(key).is_some_and(|value| value != "no")
    }

    /// What it encloses, if it is closed.
    pub(super) fn polygons(&self) -> Vec<Rings> {
        match &self.shape {
            OsmShape::Polygons(parts) => parts.clone(),
            OsmShape::Lines(lines)
                if lines.len() == 1
                    && lines[0].len() > 3
                    && lines[0].first() == lines[0].last() =>
            {
                vec![lines.clone()]
            }
            _ => Vec::new(),
        }
    }

    /// Its lines, or the rings of its polygons.
    pub(super) fn lines(&self) -> Rings {
        match &self.shape {
            OsmShape::Polygons(parts) => parts.concat(),
            OsmShape::Lines(lines) => lines.clone(),
            OsmShape::Point(_) => Vec::new(),
        }
    }

    /// What sort of space its tags make it, if any.
    pub(super) fn enclosure(&self) -> Option<Enclosure> {
        let is_area = self.is("area", &["yes"]);
        match self.get("indoor") {
            _ if matches!(self.shape, OsmShape::Point(_)) => None,
            Some("room" | "shop") => Some(Enclosure::Walled),
            Some("corridor") if self.has("highway") && !is_area && self.polygons().is_empty() => {
                None
            }
            Some("corridor" | "area") => Some(Enclosure::Open),
            Some("yes") | None if self.polygons().is_empty() => None,
            Some("yes") | None if self.has("room") || self.is("highway", &["elevator"]) => {
                Some(Enclosure::Walled)
            }
            Some("yes") | None if is_area && self.is("highway", &["corridor"]) => {
                Some(Enclosure::Open)
            }
            Some("yes") if is_area && self.is("highway", &["footway", "pedestrian", "steps"]) => {
                Some(Enclosure::Open)
            }
            _ => None,
        }
    }

    /// What it is, if it leads between levels.
    pub(super) fn shaft(&self) -> Option<Mode> {
        let has_stairs = self.has("stairs")
            || self.is("highway", &["steps"])
            || self.is("room", &["stairs", "steps", "staircase"]);
        if (has_stairs && self.has("conveying")) || self.is("room", &["escalator"]) {
            Some(Mode::Escalator)
        } else if has_stairs {
            Some(Mode::Stairs)
        } else if self.is("highway", &["elevator"]) || self.is("room", &["elevator"]) {
            Some(Mode::Lift)
        } else {
            None
        }
    }

    /// Whether a wheelchair cannot pass it.
    pub(super) fn has_steps(&self) -> bool {
        let is_stepped = self.shaft().is_some_and(|mode| !mode.is_step_free())
            || self.get("step_count").is_some_and(|count| count != "0")
            || self.is("barrier", &["stile", "step"])
            || self.is("kerb", &["raised"]);
        self.is("wheelchair", &["no"]) || is_stepped
    }

    /// Whether it is an area with no more to show its steps than a name such as `Stairs 2`.
    pub(super) fn is_named_as_steps(&self) -> bool {
        let words = [
            "escalera",
            "escalier",
            "staircase",
            "stairs",
            "stairway",
            "steps",
            "stufen",
            "treppe",
        ];
        let is_steps = |name: &String| {
            words.contains(&&*name.trim_end_matches(|it: char| !it.is_alphabetic()).to_lowercase())
        };
        self.shaft().is_none()
            && !self.is("wheelchair", &["yes"])
            && self.names().iter().any(is_steps)
    }

    pub(super) fn is_restricted(&self) -> bool {
        let closed = ["no", "private", "delivery", "emergency", "employees", "staff", "permit"];
        let access = self.get("foot").or(self.get("access"));
        access.is_some_and(|access| closed.contains(&access))
            || self.is("entrance", &["emergency", "service"])
            || self.is("exit", &["emergency"])
            || self.is("locked", &["yes"])
    }

    /// Its name, its number, and its other names.
    pub(super) fn names(&self) -> Vec<String> {
        let others = self.tags.iter().filter(|tag| tag.0.starts_with("name:")).map(|tag| &*tag.1);
        let keys = ["name", "ref", "alt_name", "short_name", "loc_ref"];
        let mut names = Vec::new();
        for name in keys.into_iter().filter_map(|key| self.get(key)).chain(others).map(String::from)
        {
            names.extend((!names.contains(&name)).then_some(name));
        }
        names
    }

    /// The levels of `level` or `repeat_on`, the lowest first.
    pub(super) fn levels(&self, key: &str, report: &mut Report) -> Vec<Storey> {
        let (levels, is_understood) = levels::parse(self.get(key).unwrap_or_default());
        if !is_understood {
            report.add("skipped levels that are not numbers or ranges, of", &self.id);
        }
        levels
    }

    /// The levels of both keys, the lowest first.
    pub(super) fn all_levels(&self, report: &mut Report) -> Vec<Storey> {
        let mut levels = ["level", "repeat_on"].map(|key| self.levels(key, report)).concat();
        levels.sort_unstable();
        levels.dedup();
        levels
    }
}
