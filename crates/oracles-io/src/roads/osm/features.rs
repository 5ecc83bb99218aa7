//! Elements with their tags and their shapes, as an export to GeoJSON has them.

use std::collections::BTreeMap;
use std::path::Path;

use graph::Point2;

use super::course::Course;
use super::elements::{Element, Kind, Scanner, Tags};
use super::nodes::Nodes;
use super::recognise::encoding_of;
use super::rings;
use crate::Error;
use crate::error::some_of;
use crate::roads::{Options, Source};

/// What a node or a tag takes, at the peak.
const BYTES_AN_ITEM: u64 = 200;

pub(crate) struct OsmFeature {
    /// Such as `way/17`.
    pub id: String,
    pub tags: Vec<(String, String)>,
    pub shape: OsmShape,
}

#[derive(Clone, PartialEq)]
pub(crate) enum OsmShape {
    Point(Point2),
    /// A way, closed or not. It is in several pieces if the file lacks some of its nodes.
    Lines(Vec<Vec<Point2>>),
    /// Each an outline and its holes.
    Polygons(Vec<Vec<Vec<Point2>>>),
}

struct Tagged {
    tags: Vec<(String, String)>,
    /// Itself, or a multipolygon's members.
    ways: Vec<i64>,
}

#[derive(Default)]
struct Found {
    elements: BTreeMap<(Kind, i64), Tagged>,
    courses: BTreeMap<i64, Course>,
    items: u64,
}

/// The nodes, ways and multipolygons that have a key which `is_wanted`; and the warnings.
pub(crate) fn read_features(
    path: &Path,
    options: &Options,
    is_wanted: fn(&str) -> bool,
) -> Result<(Vec<OsmFeature>, Vec<String>), Error> {
    let source = &Source::new(path, options, options.dialect, options.max_memory)?;
    let encoding =
        encoding_of(source)?.ok_or_else(|| source.invalid("this is not OpenStreetMap"))?;
    let mut scanner = Scanner::new(source, encoding);
    let mut found = scanner.scan_newest(|scanner| {
        let mut found = Found::default();
        scanner.scan(&mut |element, tags| {
            if tags.0.iter().any(|tag| is_wanted(tag.0)) {
                found.enter(element, tags);
            }
            source.afford(found.items, "nodes and tags", BYTES_AN_ITEM)
        })?;
        Ok(found)
    })?;
    // Overpass gives a way again without its tags, and a multipolygon's ways need have none.
    scanner.scan(&mut |element, _| {
        if element.kind == Kind::Way && found.courses.contains_key(&element.id) {
            found.keep(element.id, Course::of(element));
        }
        source.afford(found.items, "nodes and tags", BYTES_AN_ITEM)
    })?;
    let own = found.elements.keys().filter(|key| key.0 == Kind::Node).map(|key| key.1);
    let mut nodes =
        Nodes::new(found.courses.values().flat_map(|it| it.nodes.iter().copied()).chain(own));
    scanner.scan(&mut |element, _| {
        nodes.enter(element, || false);
        Ok(())
    })?;

    let mut features = Vec::new();
    let mut incomplete = Vec::new();
    for ((kind, number), Tagged { tags, ways }) in found.elements {
        let id = format!("{}/{number}", kind.name());
        let ways = Vec::from_iter(ways.iter().map(|way| found.courses[way].points(&nodes)));
        let is_whole = ways.iter().flatten().all(Option::is_some);
        let pieces =
            ways.iter().flat_map(|way| way.split(Option::is_none)).filter(|it| it.len() > 1);
        let lines = Vec::from_iter(pieces.map(|piece| piece.iter().flatten().copied().collect()));
        let shape = match kind {
            Kind::Node => nodes.position(number).map(OsmShape::Point),
            Kind::Way => Some(OsmShape::Lines(lines)),
            Kind::Relation => {
                is_whole.then(|| rings::polygons(lines)).flatten().map(OsmShape::Polygons)
            }
        };
        match shape {
            Some(shape) => features.push(OsmFeature { id, tags, shape }),
            None if tags.iter().any(|tag| tag.0 == "indoor") => incomplete.push(id),
            None => {}
        }
    }
    if !incomplete.is_empty() {
        source
            .warn(format_args!("left out, being incomplete: {}", some_of(incomplete.into_iter())));
    }
    Ok((features, source.take_warnings()))
}

impl Found {
    fn enter(&mut self, element: &Element, tags: Tags<'_>) {
        let mut ways = Vec::new();
        match element.kind {
            Kind::Node => {}
            Kind::Way => {
                self.keep(element.id, Course::of(element));
                ways.push(element.id);
            }
            Kind::Relation if tags.is("type", &["multipolygon"]) => {
                for member in element.members.iter().filter(|member| member.kind == Kind::Way) {
                    self.keep(member.id, Course::of_member(member));
                    ways.push(member.id);
                }
                ways.sort_unstable();
                ways.dedup();
            }
            Kind::Relation => return,
        }
        self.items += (tags.0.len() + ways.len()) as u64;
        let tags = tags.0.iter().map(|&(key, value)| (key.into(), value.into())).collect();
        self.elements.entry((element.kind, element.id)).or_insert(Tagged { tags, ways });
    }

    fn keep(&mut self, way: i64, course: Course) {
        let known = self.courses.entry(way).or_default();
        if course.is_fuller_than(known) {
            self.items += (course.len() - known.len()) as u64;
            *known = course;
        }
    }
}
