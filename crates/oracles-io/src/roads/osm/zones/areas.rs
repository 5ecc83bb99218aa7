//! Whether a closed way is an area, as a park is, or a line, as a roundabout is.

use crate::roads::osm::elements::Tags;

/// Keys that make an area, and the values that do not.
const AREA_KEYS: &[(&str, &[&str])] = &[
    ("aeroway", &["runway", "taxiway"]),
    ("amenity", &[]),
    ("area:highway", &[]),
    ("boundary", &[]),
    ("building", &[]),
    ("building:part", &[]),
    ("craft", &[]),
    ("golf", &["cartpath", "hole", "path"]),
    ("historic", &["citywalls"]),
    ("indoor", &["wall", "yes"]),
    ("landcover", &[]),
    ("landuse", &[]),
    ("leisure", &["slipway", "track"]),
    ("man_made", &["cutline", "dyke", "embankment", "pipeline"]),
    ("military", &["trench"]),
    ("natural", &["arete", "cliff", "coastline", "ridge", "tree_row"]),
    ("office", &[]),
    ("place", &[]),
    ("public_transport", &[]),
    ("ruins", &[]),
    ("shop", &[]),
    ("tourism", &[]),
    ("water", &[]),
    ("wetland", &[]),
];

/// Keys that make a line, and the values that do not.
const LINE_KEYS: &[(&str, &[&str])] = &[
    ("barrier", &[]),
    ("highway", &["elevator", "platform", "rest_area", "services"]),
    ("power", &["generator", "plant", "substation", "transformer"]),
    ("railway", &["platform", "roundhouse", "station", "turntable"]),
    ("waterway", &["boatyard", "dam", "dock", "riverbank"]),
];

/// Whether the tag makes an area, if its key says either way.
fn verdict(key: &str, value: &str) -> Option<bool> {
    let is_exception = |keys: &[(&str, &[&str])]| {
        let (_, exceptions) = keys.iter().find(|known| known.0 == key && value != "no")?;
        Some(exceptions.contains(&value))
    };
    is_exception(LINE_KEYS).or(is_exception(AREA_KEYS).map(|is_line| !is_line))
}

/// For a way that was chosen for the tag `key=value`. That comes before its other tags, since one way
/// may be both a park and the fence around it.
pub(super) fn is_area(tags: Tags<'_>, key: &str, value: &str) -> bool {
    match tags.get("area") {
        Some("no") => false,
        Some(_) => true,
        None => verdict(key, value).unwrap_or_else(|| {
            tags.0.iter().any(|&(key, value)| verdict(key, value) == Some(true))
        }),
    }
}
