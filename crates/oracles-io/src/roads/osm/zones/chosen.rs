//! The ways and relations that have a wanted tag, before their nodes are known.

use std::collections::{BTreeMap, BTreeSet};

use super::areas::is_area;
use crate::Error;
use crate::roads::Source;
use crate::roads::osm::course::Course;
use crate::roads::osm::elements::{Element, Kind, Scanner, Tags};
use crate::roads::osm::profile::metres;
use crate::zones::ZoneTag;

/// What a node of a zone takes, with its corners and their trees.
const BYTES_A_NODE: u64 = 300;

pub(super) struct Feature {
    pub ways: BTreeSet<i64>,
    pub is_area: bool,
    pub alpha: Option<f64>,
    /// In metres, or `Err` if its `width` tag is not a length.
    pub width: Result<Option<f64>, ()>,
}

#[derive(Default)]
pub(super) struct Chosen {
    /// Ways come first. Extracts that were joined may have an element twice, which counts once.
    pub features: BTreeMap<(Kind, i64), Feature>,
    /// Of every way that a feature has.
    pub courses: BTreeMap<i64, Course>,
    /// Nodes, and relations that are neither areas nor routes.
    pub shapeless: BTreeSet<(Kind, i64)>,
    /// The positions of the tags that some way or relation has.
    pub matched: BTreeSet<usize>,
    node_count: u64,
}

impl Chosen {
    pub(super) fn scan(
        source: &Source<'_>,
        scanner: &mut Scanner<'_>,
        wanted: &[ZoneTag],
    ) -> Result<Self, Error> {
        let mut chosen = Self::default();
        scanner.scan(&mut |element, tags| {
            chosen.enter(element, tags, wanted);
            chosen.afford(source)
        })?;
        Ok(chosen)
    }

    /// Finds the ways of relations, which takes a pass if there are any.
    pub(super) fn find_members(
        &mut self,
        source: &Source<'_>,
        scanner: &mut Scanner<'_>,
    ) -> Result<(), Error> {
        if !self.features.keys().any(|&(kind, _)| kind == Kind::Relation) {
            return Ok(());
        }
        scanner.scan(&mut |element, _| {
            if element.kind == Kind::Way && self.courses.contains_key(&element.id) {
                self.keep(element.id, Course::of(element));
            }
            self.afford(source)
        })?;
        // Relations may share ways, and each gets its own copy.
        let ways = self.features.values().flat_map(|feature| &feature.ways);
        self.node_count = ways.map(|way| self.courses[way].len() as u64).sum();
        self.afford(source)
    }

    pub(super) fn node_ids(&self) -> impl Iterator<Item = i64> {
        self.courses.values().flat_map(|course| course.nodes.iter().copied())
    }

    fn afford(&self, source: &Source<'_>) -> Result<(), Error> {
        let count = self.node_count + (self.courses.len() + self.shapeless.len()) as u64;
        source.afford(count, "nodes of zones", BYTES_A_NODE)
    }

    fn enter(&mut self, element: &Element, tags: Tags<'_>, wanted: &[ZoneTag]) {
        let matches = wanted.iter().enumerate().filter_map(|(at, tag)| {
            let mut pairs = tags.0.iter();
            pairs.find_map(|&(key, values)| Some((at, key, tag.filter.matching(key, values)?)))
        });
        let Some((first, key, value)) = matches.clone().next() else { return };
        let (ways, is_area) = match (element.kind, tags.get("type")) {
            (Kind::Way, _) => {
                let course = Course::of(element);
                let is_area = course.is_closed() && is_area(tags, key, value);
                self.keep(element.id, course);
                (BTreeSet::from([element.id]), is_area)
            }
            (Kind::Relation, Some("multipolygon" | "boundary")) => {
                (self.members(element, |role| role != "subarea"), true)
            }
            (Kind::Relation, Some("route")) => {
                (self.members(element, |role| !role.starts_with("platform")), false)
            }
            _ => {
                self.shapeless.insert((element.kind, element.id));
                return;
            }
        };
        self.matched.extend(matches.map(|(at, ..)| at));
        let width = tags.get("width").map(|width| metres(width).ok_or(())).transpose();
        let feature = Feature { ways, is_area, alpha: wanted[first].alpha, width };
        self.features.entry((element.kind, element.id)).or_insert(feature);
    }

    fn members(&mut self, relation: &Element, is_part: fn(&str) -> bool) -> BTreeSet<i64> {
        let ways = relation.members.iter().filter(|member| member.kind == Kind::Way);
        let mut ids = BTreeSet::new();
        for way in ways.filter(|way| is_part(&way.role)) {
            self.keep(way.id, Course::of_member(way));
            ids.insert(way.id);
        }
        ids
    }

    fn keep(&mut self, way: i64, course: Course) {
        let known = self.courses.entry(way).or_default();
        if course.is_fuller_than(known) {
            self.node_count += (course.len() - known.len()) as u64;
            *known = course;
        }
    }
}
