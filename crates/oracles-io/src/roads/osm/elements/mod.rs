//! Nodes, ways and relations, whatever their encoding.

mod json;
mod opl;
mod pbf;
mod xml;

use std::collections::HashMap;

use graph::{Point2, Units};

use crate::roads::Source;
use crate::roads::format::OsmEncoding;
use crate::{Error, Location};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    #[default]
    Node,
    Way,
    Relation,
}

impl Kind {
    fn named(name: &str) -> Option<Self> {
        [Self::Node, Self::Way, Self::Relation].into_iter().find(|kind| kind.name() == name)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Node => "node",
            Self::Way => "way",
            Self::Relation => "relation",
        }
    }
}

/// One of a relation's members.
pub(super) struct Member {
    pub kind: Kind,
    pub id: i64,
    pub role: String,
    /// Empty, unless the file repeats the positions of a way's nodes here.
    #[cfg_attr(not(any(feature = "osm-indoor", feature = "zones")), allow(dead_code))]
    pub geometry: Vec<Option<Point2>>,
}

/// All of a node, way or relation but its tags.
#[derive(Default)]
pub(super) struct Element {
    pub kind: Kind,
    pub id: i64,
    /// 0 if the file does not say.
    pub version: i64,
    is_deleted: bool,
    /// A node's own; or the centre that Overpass gives a way or a relation.
    pub position: Option<Point2>,
    /// A way's.
    pub nodes: Vec<i64>,
    /// Empty, unless the file repeats the positions of a way's nodes or a relation's members here.
    pub geometry: Vec<Option<Point2>>,
    /// A relation's.
    pub members: Vec<Member>,
}

impl Element {
    pub(super) fn location(&self) -> Location {
        Location::Item(format!("{} {}", self.kind.name(), self.id))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Tags<'a>(pub &'a [(&'a str, &'a str)]);

impl<'a> Tags<'a> {
    pub(super) fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
    }

    /// The value of the key `first:second`.
    pub(super) fn get_joined(self, first: &str, second: &str) -> Option<&'a str> {
        let second_of = |key: &'a str| key.strip_prefix(first)?.strip_prefix(':');
        self.0.iter().find(|tag| second_of(tag.0) == Some(second)).map(|tag| tag.1)
    }

    /// Whether the key has one of these values.
    pub(super) fn is(self, key: &str, values: &[&str]) -> bool {
        self.get(key).is_some_and(|value| values.contains(&value))
    }
}

type Visit<'a> = dyn FnMut(&Element, Tags<'_>) -> Result<(), Error> + 'a;

/// An element of a text encoding, as far as it has been read.
#[derive(Default)]
struct Draft {
    element: Element,
    tags: Vec<(String, String)>,
}

impl Draft {
    fn hand_to(&self, visit: &mut Visit<'_>) -> Result<(), Error> {
        let tags = self.tags.iter().map(|(key, value)| (key.as_str(), value.as_str()));
        visit(&self.element, Tags(&tags.collect::<Vec<_>>()))
    }
}

/// Overpass ends a download that it could not finish with a remark, and reports success.
fn warn_of_remark(source: &Source<'_>, remark: &str) {
    let remark: String = remark.trim().chars().take(200).collect();
    source.warn(format_args!("the download may be incomplete; the server's remark is {remark:?}"));
}

/// Goes through a file's elements as often as it is asked to.
pub(super) struct Scanner<'a> {
    source: &'a Source<'a>,
    encoding: OsmEncoding,
    /// Of each element that has been seen in several versions, as in a history file.
    newest: HashMap<(Kind, i64), i64>,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(source: &'a Source<'a>, encoding: OsmEncoding) -> Self {
        Self { source, encoding, newest: HashMap::new() }
    }

    /// Runs the first pass, and runs it again if some elements have several versions. The first scan
    /// finds those, and so visits old versions too. Later scans do not.
    pub(super) fn scan_newest<T>(
        &mut self,
        pass: impl Fn(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let found = pass(self)?;
        let revised @ 1.. = self.newest.len() else { return Ok(found) };
        drop(found);
        self.source
            .warn(format_args!("{revised} elements have several versions; the newest is read"));
        pass(self)
    }

    /// Visits each element that is not deleted.
    pub(super) fn scan(&mut self, visit: &mut Visit<'_>) -> Result<(), Error> {
        let source = self.source;
        let mut previous = None;
        let mut visit_current = |element: &Element, tags: Tags<'_>| {
            let key = (element.kind, element.id);
            if element.version > 0 {
                // The versions of an element follow one another.
                if let Some((previous_key, version)) = previous.replace((key, element.version))
                    && previous_key == key
                    && version != element.version
                {
                    let newest = self.newest.entry(key).or_insert(version);
                    *newest = element.version.max(*newest);
                    source.afford(self.newest.len() as u64, "revised elements", 64)?;
                }
                if self.newest.get(&key).is_some_and(|&newest| element.version < newest) {
                    return Ok(());
                }
            }
            if element.is_deleted {
                return Ok(());
            }
            let mut points = element.geometry.iter().chain([&element.position]).flatten();
            if !points.all(|&point| Units::LON_LAT.admits(point)) {
                return Err(source.invalid_at(element.location(), "it is not on the globe"));
            }
            visit(element, tags)
        };
        match self.encoding {
            OsmEncoding::Pbf => source.guarded(|| pbf::scan(source, &mut visit_current)),
            OsmEncoding::Json => json::scan(source, &mut visit_current),
            OsmEncoding::Opl => opl::scan(source, &mut visit_current),
            OsmEncoding::Xml => xml::scan(source, &mut visit_current),
        }
    }
}
