//! OpenStreetMap. The file is read twice, for its ways and then for just the nodes that they use.

mod elements;
mod profile;

use std::collections::HashMap;

use graph::{NodeId, Point2, Units};

use self::elements::{Element, Tags, scan};
use self::profile::Passage;
use super::{BYTES_AN_ARC, Cost, NodeNumbers, Parts, Source, rounded};
use crate::places::{Poi, PoiFile, Position, Site};
use crate::{Error, Location};

/// A node that some way uses.
#[derive(Clone, Copy, Default)]
struct Node {
    /// `None` if the file lacks it, as an extract's ways at the border do.
    position: Option<Point2>,
    is_closed: bool,
}

pub(super) fn read(source: &Source<'_>, is_pbf: bool) -> Result<Parts, Error> {
    let profile = source.options.profile.unwrap_or_default();
    let (mut roads, mut outlines) = (Vec::<(Passage, Vec<i64>)>::new(), Vec::new());
    let mut nodes = HashMap::<i64, Node>::new();
    scan(source, is_pbf, &mut |element, tags| {
        let Element::Way { id, members } = element else { return Ok(()) };
        let (passage, poi) = (profile.passage(tags), poi(source, "way", id, tags));
        if passage.is_some() || poi.is_some() {
            nodes.extend(members.iter().map(|&member| (member, Node::default())));
        }
        roads.extend(passage.map(|passage| (passage, members.into())));
        outlines.extend(poi.map(|poi| (poi, members.to_vec())));
        source.afford(nodes.len() as u64, "nodes", 3 * BYTES_AN_ARC)
    })?;
    let mut pois = Vec::new();
    scan(source, is_pbf, &mut |element, tags| {
        let Element::Node { id, position } = element else { return Ok(()) };
        if !Units::LON_LAT.admits(position) {
            return Err(
                source.invalid_at(Location::Item(format!("node {id}")), "it is not on the globe")
            );
        }
        nodes.entry(id).and_modify(|node| {
            *node = Node { position: Some(position), is_closed: profile.is_stopped_by(tags) }
        });
        pois.extend(poi(source, "node", id, tags).map(|poi| at(poi, position)));
        Ok(())
    })?;

    for (poi, mut members) in outlines {
        members.sort_unstable();
        members.dedup();
        let corners: Vec<Point2> =
            members.iter().filter_map(|member| nodes[member].position).collect();
        let sum = corners.iter().copied().reduce(|sum, corner| sum + corner);
        pois.extend(sum.map(|sum| at(poi, sum * (corners.len() as f64).recip())));
    }
    // Extracts that were joined may have a feature twice.
    let mut seen = std::collections::HashSet::new();
    pois.retain(|poi| seen.insert(poi.id.clone()));

    let cost = source.options.cost.unwrap_or_default();
    let arcs = arcs(source, &roads, &nodes, cost);
    let numbers = NodeNumbers::of(&arcs);
    let position = |node| nodes[&(numbers.number(NodeId::new(node))? as i64)].position;
    let positions =
        Some(((0..numbers.len() as u32).filter_map(position).collect(), Units::LON_LAT));
    let pois = (!source.options.poi_tags.is_empty()).then(|| PoiFile {
        name: source.path.into(),
        pois,
        warnings: Vec::new(),
    });
    Ok(Parts { numbers, arcs, positions, cost: Some(cost), pois })
}

fn arcs(
    source: &Source<'_>,
    roads: &[(Passage, Vec<i64>)],
    nodes: &HashMap<i64, Node>,
    cost: Cost,
) -> Vec<(u64, u64, f64)> {
    let (mut arcs, mut broken) = (Vec::new(), 0);
    for (passage, members) in roads {
        broken += usize::from(members.iter().any(|member| nodes[member].position.is_none()));
        for ends in members.windows(2) {
            let open = |member| Some(nodes[member]).filter(|node: &Node| !node.is_closed)?.position;
            let Some((start, end)) = open(&ends[0]).zip(open(&ends[1])) else { continue };
            let metres = Units::LON_LAT.ground_length(start, end);
            let weight = rounded(if cost == Cost::Time {
                metres * 3.6 / passage.kilometres_an_hour
            } else {
                metres
            });
            // Editors give new nodes negative ids.
            let [a, b] = [ends[0] as u64, ends[1] as u64];
            arcs.extend(passage.forward.then_some((a, b, weight)));
            arcs.extend(passage.backward.then_some((b, a, weight)));
        }
    }
    if broken > 0 {
        source
            .warn(format_args!("{broken} ways name nodes that the file lacks, and are cut there"));
    }
    arcs
}

/// The POI of a feature that has a wanted tag, still without its position.
fn poi(source: &Source<'_>, kind: &str, id: i64, tags: Tags<'_>) -> Option<Poi> {
    let mut wanted = source.options.poi_tags.iter();
    let category = wanted
        .find_map(|filter| tags.0.iter().find_map(|&(key, value)| filter.matching(key, value)))?;
    let words: Vec<&str> = ["name", "brand"].into_iter().filter_map(|key| tags.get(key)).collect();
    Some(Poi {
        id: format!("{kind}/{id}"),
        site: Site::Vertex(0),
        category: Some(category.into()),
        keywords: (!words.is_empty()).then(|| words.join(" ")),
        source: Location::Item(format!("{kind} {id}")),
    })
}

fn at(poi: Poi, point: Point2) -> Poi {
    Poi { site: Site::Position(Position { point, level: None, is_lon_lat: true }), ..poi }
}
