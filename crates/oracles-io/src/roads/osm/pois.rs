//! The nodes, ways and relations that have a wanted tag, each reduced to a point.

use std::collections::{HashMap, HashSet};

use graph::Point2;

use super::elements::{Element, Kind, Scanner, Tags};
use super::nodes::Nodes;
use crate::Error;
use crate::places::{Poi, PoiFile, Site};
use crate::roads::Source;

/// A POI that is still without its site.
struct Feature {
    poi: Poi,
    kind: Kind,
    /// A node's position, or the centre that the file gives.
    centre: Option<Point2>,
    /// The positions of its outline, if the feature itself has them.
    corners: Vec<Point2>,
    /// Otherwise, the nodes of its outline.
    nodes: Vec<i64>,
    /// A relation's ways, whose nodes are added by a later pass.
    ways: Vec<i64>,
}

pub(super) struct Pois<'a> {
    source: &'a Source<'a>,
    features: Vec<Feature>,
    /// About what they take.
    bytes: u64,
}

impl<'a> Pois<'a> {
    pub(super) fn new(source: &'a Source<'a>) -> Self {
        Self { source, features: Vec::new(), bytes: 0 }
    }

    /// Keeps the element if it has a wanted tag.
    pub(super) fn enter(&mut self, element: &Element, tags: Tags<'_>) -> Result<(), Error> {
        let category =
            self.source.options.poi_tags.iter().find_map(|filter| {
                tags.0.iter().find_map(|&(key, value)| filter.matching(key, value))
            });
        let Some(category) = category else { return Ok(()) };
        let words: Vec<&str> = ["name", "brand"].iter().filter_map(|key| tags.get(key)).collect();
        let poi = Poi {
            id: format!("{}/{}", element.kind.name(), element.id),
            site: Site::Vertex(0),
            category: Some(category.into()),
            keywords: (!words.is_empty()).then(|| words.join(" ")),
            source: element.location(),
        };
        let corners: Vec<Point2> = element.geometry.iter().flatten().copied().collect();
        let outline = |kind| {
            let members = element.members.iter().filter(|member| member.role != "inner");
            members.filter(move |member| member.kind == kind).map(|member| member.id)
        };
        let nodes: Vec<i64> = element.nodes.iter().copied().chain(outline(Kind::Node)).collect();
        let ways: Vec<i64> = outline(Kind::Way).filter(|_| corners.is_empty()).collect();
        self.bytes += 400 + 48 * (corners.len() + nodes.len() + ways.len()) as u64;
        let centre = element.position;
        self.features.push(Feature { poi, kind: element.kind, centre, corners, nodes, ways });
        self.source.afford(self.bytes, "bytes of POIs", 1)
    }

    /// Gives relations the nodes of their ways, which takes a pass if there are any.
    pub(super) fn find_outlines(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Error> {
        let wanted = self.features.iter().flat_map(|feature| &feature.ways);
        let mut outlines: HashMap<i64, Vec<i64>> = wanted.map(|&way| (way, Vec::new())).collect();
        if outlines.is_empty() {
            return Ok(());
        }
        scanner.scan(&mut |element, _| {
            if element.kind == Kind::Way
                && let Some(outline) = outlines.get_mut(&element.id)
                && outline.len() < element.nodes.len()
            {
                outline.clone_from(&element.nodes);
                self.bytes += 48 * outline.len() as u64;
            }
            self.source.afford(self.bytes, "bytes of POIs", 1)
        })?;
        for feature in &mut self.features {
            for way in &feature.ways {
                feature.nodes.extend(&outlines[way]);
                self.bytes += 16 * outlines[way].len() as u64;
                self.source.afford(self.bytes, "bytes of POIs", 1)?;
            }
        }
        Ok(())
    }

    pub(super) fn node_ids(&self) -> impl Iterator<Item = i64> + '_ {
        self.features.iter().flat_map(|feature| feature.nodes.iter().copied())
    }

    /// The POIs, nodes first and relations last; `None` if no tags were asked for.
    pub(super) fn place(mut self, nodes: &Nodes) -> Option<PoiFile> {
        self.features.sort_by_key(|feature| feature.kind as u8);
        let mut pois = Vec::new();
        let mut unplaced = Vec::new();
        // Extracts that were joined may have a feature twice.
        let mut seen = HashSet::new();
        for feature in self.features {
            match feature.point(nodes) {
                Some(point) if seen.insert(feature.poi.id.clone()) => {
                    let site = Site::lon_lat(point);
                    pois.push(Poi { site, ..feature.poi });
                }
                Some(_) => {}
                None => unplaced.push(feature.poi.id),
            }
        }
        unplaced.retain(|id| seen.insert(id.clone()));
        if let Some(first) = unplaced.first() {
            self.source.warn(format_args!(
                "{} POIs, such as {first}, are left out, since the file has no position for them",
                unplaced.len()
            ));
        }
        let is_wanted = !self.source.options.poi_tags.is_empty();
        is_wanted.then(|| PoiFile::new(self.source.path, pois))
    }
}

impl Feature {
    /// The mean of its distinct corners. Where some are missing, a given centre is better.
    fn point(&self, nodes: &Nodes) -> Option<Point2> {
        let mut corners = self.corners.clone();
        if corners.is_empty() {
            corners.extend(self.nodes.iter().filter_map(|&id| nodes.position(id)));
        }
        if self.centre.is_some() && (corners.is_empty() || corners.len() < self.nodes.len()) {
            return self.centre;
        }
        corners.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        corners.dedup();
        let sum = corners.iter().copied().reduce(|sum, corner| sum + corner)?;
        Some(sum * (corners.len() as f64).recip())
    }
}
