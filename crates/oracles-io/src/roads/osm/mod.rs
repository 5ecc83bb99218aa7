//! OpenStreetMap.
//!
//! Most of a file is not roads, and nodes come before the ways that use them. So it is read in
//! passes: for the ways and relations, then for the outlines of any POIs that are relations, and
//! last for just the nodes that all these use.

mod arcs;
#[cfg(any(feature = "osm-indoor", feature = "zones"))]
mod course;
mod elements;
#[cfg(feature = "osm-indoor")]
pub(super) mod features;
mod nodes;
mod pois;
mod profile;
#[cfg(any(feature = "osm-indoor", feature = "zones"))]
pub(super) mod recognise;
mod restrictions;
#[cfg(any(feature = "osm-indoor", feature = "zones"))]
mod rings;
mod ways;
#[cfg(feature = "zones")]
pub(super) mod zones;

use graph::{NodeId, RoadNetwork, Units};

use self::arcs::Segments;
use self::elements::{Kind, Scanner};
use self::nodes::Nodes;
use self::pois::Pois;
use self::restrictions::Relations;
use self::ways::Ways;
use super::format::OsmEncoding;
use super::{RoadDetails, RoadFile, Source, network};
use crate::Error;

/// What a node of a way costs, with its two arcs, at the peak.
const BYTES_A_NODE: u64 = 200;

pub(super) fn read(source: &Source<'_>, encoding: OsmEncoding) -> Result<RoadFile, Error> {
    let mut scanner = Scanner::new(source, encoding);
    let found = scanner.scan_newest(|scanner| Found::scan(source, scanner))?;
    let Found { ways, relations, mut pois } = found;
    pois.find_outlines(&mut scanner)?;

    let profile = source.options.profile.unwrap_or_default();
    let mut nodes = Nodes::new(ways.node_ids().iter().copied().chain(pois.node_ids()));
    scanner.scan(&mut |element, tags| {
        nodes.enter(element, || profile.is_stopped_by(tags));
        if element.kind == Kind::Node { pois.enter(element, tags) } else { Ok(()) }
    })?;
    let pois = pois.place(&nodes);

    let cost = source.options.cost.unwrap_or_default();
    let (segments, numbers) = Segments::new(source, &ways, &nodes, cost);
    let barriers: Vec<NodeId> = nodes.barriers().filter_map(|id| numbers.node(id)).collect();
    drop(nodes);
    let positions = Some((segments.positions().to_vec(), Units::LON_LAT));
    let whole = network::build(source, numbers.len(), segments.arcs(), positions)?;
    let (restrictions, skipped_restrictions) = relations.resolve(source, &ways, &numbers, &whole);
    let details = RoadDetails {
        other_costs: Some(segments.other_costs(whole.graph())),
        tunnels: segments.tunnels(),
        network: whole,
        barriers,
        restrictions,
        skipped_restrictions,
    };
    drop(segments);
    let network = stopped_at_barriers(&details).map_err(|cause| source.unusable(cause))?;
    Ok(RoadFile {
        network,
        numbers,
        cost: Some(cost),
        crs: None,
        pois,
        details,
        warnings: Vec::new(),
    })
}

/// What the first pass keeps.
struct Found<'a> {
    ways: Ways,
    relations: Relations,
    pois: Pois<'a>,
}

impl<'a> Found<'a> {
    fn scan(source: &'a Source<'a>, scanner: &mut Scanner<'_>) -> Result<Self, Error> {
        let profile = source.options.profile.unwrap_or_default();
        let mut ways = Ways::default();
        let mut relations = Relations::default();
        let mut pois = Pois::new(source);
        scanner.scan(&mut |element, tags| {
            match element.kind {
                Kind::Node => return Ok(()),
                Kind::Way => ways
                    .enter(element, tags, profile)
                    .map_err(|why| source.invalid_at(element.location(), why))?,
                Kind::Relation => relations.enter(element, tags, profile),
            }
            pois.enter(element, tags)?;
            source.afford(ways.node_ids().len() as u64, "nodes", BYTES_A_NODE)?;
            source.afford(ways.closed_count() as u64, "ways", 16)?;
            source.afford(relations.member_count() as u64, "members of restrictions", 100)
        })?;
        ways.sort();
        Ok(Self { ways, relations, pois })
    }
}

/// The network without the arcs that leave its barriers.
fn stopped_at_barriers(details: &RoadDetails) -> Result<RoadNetwork, graph::SpaceError> {
    let RoadDetails { network, barriers, .. } = details;
    if barriers.is_empty() {
        return Ok(network.clone());
    }
    let arcs = network.graph().arcs().filter(|(from, ..)| barriers.binary_search(from).is_err());
    let graph = graph::Graph::from_arcs(network.node_count(), arcs)?;
    let positions = network.positions().unwrap_or_default().iter().copied();
    RoadNetwork::new(graph)?.with_positions(positions, Units::LON_LAT)
}
