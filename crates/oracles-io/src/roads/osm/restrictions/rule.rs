//! What a relation's tags say to one kind of traveller.

use crate::roads::Profile;
use crate::roads::osm::elements::Tags;
use crate::source::quoted;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Turn {
    Left,
    Right,
    Straight,
    Round,
    Any,
}

impl Turn {
    /// Whether a change of heading, in degrees to the left from -180 to 180, could be so called.
    pub(super) fn fits(self, degrees: f64) -> bool {
        match self {
            Self::Left => (1.0..179.0).contains(&degrees),
            Self::Right => (1.0..179.0).contains(&-degrees),
            Self::Straight => degrees.abs() < 60.0,
            Self::Round => degrees.abs() > 120.0,
            Self::Any => true,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub is_only: bool,
    pub turn: Turn,
    pub has_several_from: bool,
    pub has_several_to: bool,
}

impl Rule {
    /// `None` if the relation is no restriction, or does not bind this profile.
    pub(super) fn read(tags: Tags<'_>, profile: Profile) -> Result<Option<Self>, String> {
        let kind = tags.get("type").unwrap_or_default();
        let binds_by_type = match kind.strip_prefix("restriction:") {
            Some(mode) => profile.modes().contains(&mode),
            None if kind == "restriction" => profile != Profile::Foot,
            None => return Ok(None),
        };
        // An exception lifts the rules for its own mode and for more general ones.
        let exceptions = tags.get("except").unwrap_or_default().split([';', ',']).map(str::trim);
        let is_excepted = |mode: &str| exceptions.clone().any(|exception| exception == mode);
        let modes = profile.modes().iter().take_while(|mode| !is_excepted(mode));
        let mut keys: Vec<String> = modes.map(|mode| format!("restriction:{mode}")).collect();
        let binds_in_general = binds_by_type && keys.len() == profile.modes().len();
        keys.extend(binds_in_general.then(|| "restriction".into()));

        // These two let cyclists pass a red light.
        let mut values = keys.iter().filter_map(|key| tags.get(key));
        if let Some(value) = values.find(|value| !["give_way", "stop"].contains(value)) {
            return Self::parse(value.trim());
        }
        if keys.iter().any(|key| tags.get_joined(key, "conditional").is_some()) {
            return Err("it is conditional".into());
        }
        if binds_in_general && !tags.0.iter().any(|(key, _)| key.starts_with("restriction")) {
            return Err("it has no `restriction` tag".into());
        }
        Ok(None)
    }

    fn parse(value: &str) -> Result<Option<Self>, String> {
        // A turn that is forbidden on red is made on green.
        if value == "none" || value.ends_with("_on_red") {
            return Ok(None);
        }
        let turn = match value.split_once('_') {
            Some(("no" | "only", "left_turn")) => Turn::Left,
            Some(("no" | "only", "right_turn")) => Turn::Right,
            Some(("no" | "only", "straight_on")) => Turn::Straight,
            Some(("no" | "only", "u_turn")) => Turn::Round,
            Some(("no", "entry" | "exit")) => Turn::Any,
            _ => return Err(format!("the value {} is unknown", quoted(value))),
        };
        Ok(Some(Self {
            is_only: value.starts_with("only"),
            turn,
            has_several_from: value == "no_entry",
            has_several_to: value == "no_exit",
        }))
    }
}
