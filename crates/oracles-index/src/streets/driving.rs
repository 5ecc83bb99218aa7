//! What an index keeps beside a road map: its file's numbers and units, and how it snaps.

use graph::{RoadMap, RoadNetwork, RoadPath, RoadPoint};
use oracles_io::roads::{Cost, RoadFile};
use serde::{Deserialize, Serialize};

use super::weights::NewWeights;
use super::{Streets, explained};
use crate::answers::{Facts, Route};
use crate::changes::Changes;
use crate::endpoint::{Address, Anchor, Snap, Snapping};
use crate::error::{Error, Result};
use crate::job::Job;

/// A stored index also has a header, and pads its arrays.
const FILE_OVERHEAD: u64 = 16 << 10;
/// More than a router takes by default: its labels and rows, and then its shortcuts.
const AMPLE_MEMORY: u64 = 4 << 30;
const AMPLE_BYTES_A_JUNCTION: u64 = 1 << 10;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Driving {
    pub(crate) streets: Streets,
    /// Unless a query says otherwise.
    snap: Snap,
    skipped_restrictions: usize,
    /// What the build was asked to keep within, in bytes.
    max_size: Option<u64>,
    /// Whether the weights may no longer be the file's lengths or times.
    has_new_weights: bool,
}

/// The memory that is left for a router.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    pub(crate) bytes: u64,
    /// By the rest of the index.
    held: u64,
    /// If that is what limits it.
    max_size: Option<u64>,
}

impl Room {
    /// A router's refusal, in terms of the whole index.
    pub(crate) fn too_small(self, needed: u64, limit: u64) -> Error {
        // Up to a quarter of the room is set aside for POIs.
        let short = needed.saturating_sub(limit);
        let needed = self.held + FILE_OVERHEAD + self.bytes + short.saturating_add(short / 3 + 4);
        match self.max_size {
            Some(size) => Error::BadOption {
                option: "max_size",
                reason: format!(
                    "is {size} bytes, and an index of these roads needs about {needed}"
                ),
            },
            None => Error::Oracle(
                format!(
                    "the index needs about {needed} bytes and its build more, which is over \
                 `max_memory()` or the machine's memory"
                )
                .into(),
            ),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    TripEnd,
    #[cfg_attr(not(feature = "roads"), expect(dead_code, reason = "zones have no POIs"))]
    Poi,
}

/// A place on a map.
#[derive(Clone, Copy)]
pub(crate) struct OnRoad {
    pub(crate) point: RoadPoint,
    /// In metres.
    pub(crate) moved: f64,
    #[cfg_attr(not(feature = "roads"), expect(dead_code, reason = "it matters for POIs"))]
    pub(crate) is_stranded: bool,
}

impl OnRoad {
    #[inline]
    pub(crate) fn anchor(self) -> Anchor {
        Anchor::Road { point: self.point, moved: Some(self.moved) }
    }
}

impl Driving {
    /// With the file's map. The file's own networks are freed.
    pub(crate) fn new(
        file: RoadFile,
        max_size: Option<u64>,
        job: &Job<'_>,
    ) -> Result<(Self, RoadMap)> {
        job.announce("finding junctions")?;
        let RoadFile { numbers, cost, crs, details, network, .. } = file;
        drop(network);
        let driving = Self {
            streets: Streets { numbers, cost, crs },
            snap: job.limits.snap.to.unwrap_or_default(),
            skipped_restrictions: details.skipped_restrictions,
            max_size,
            has_new_weights: false,
        };
        Ok((driving, details.into_map().map_err(Error::oracle)?))
    }

    /// For an index that has known only nodes, and goes on snapping to them.
    pub(crate) fn on_nodes(streets: &Streets, roads: &RoadNetwork) -> Result<(Self, RoadMap)> {
        let driving = Self {
            streets: streets.clone(),
            snap: Snap::Node,
            skipped_restrictions: 0,
            max_size: None,
            has_new_weights: false,
        };
        Ok((driving, RoadMap::new(roads).map_err(Error::oracle)?))
    }

    /// With its map.
    pub(crate) fn size_in_bytes(&self, map: &RoadMap) -> u64 {
        (map.size_in_bytes() + self.streets.numbers.size_in_bytes()) as u64
    }

    /// What a router may hold, in an index that has `others` beside the map.
    pub(crate) fn room_beside(&self, map: &RoadMap, others: u64, job: &Job<'_>) -> Result<Room> {
        let held = self.size_in_bytes(map) + others;
        let spare = job.limits.memory.afford("the road network", held)?.for_build();
        // The build's own lists, and the program, need some too.
        let memory = spare - spare / 4;
        // The limit is stored, so the machine's own should show only where it may matter.
        let ample = AMPLE_MEMORY + AMPLE_BYTES_A_JUNCTION * map.junctions().state_count() as u64;
        let memory = memory.min(ample);
        let room = self.max_size.map(|size| size.saturating_sub(held + FILE_OVERHEAD));
        Ok(Room {
            bytes: memory.min(room.unwrap_or(u64::MAX)),
            held,
            max_size: self.max_size.filter(|_| room <= Some(memory)),
        })
    }

    /// Warns if an update has taken an index of `size` bytes past the size that it was built for.
    pub(crate) fn check_size(&self, size: u64, job: &mut Job<'_>) {
        if let Some(max_size) = self.max_size.filter(|&max_size| size > max_size) {
            job.warn(format_args!(
                "the index now needs about {size} bytes, and was built with a `max_size()` of \
                 {max_size}; weights that differ each way, or have more digits, take more room"
            ));
        }
    }

    #[inline]
    pub(crate) fn locate(
        &self,
        map: &RoadMap,
        address: Address<'_>,
        snapping: Snapping,
        role: Role,
    ) -> Result<OnRoad> {
        let (node, moved) = match (address, snapping.to.unwrap_or(self.snap)) {
            (Address::Vertex(number), _) => (self.streets.vertex(number)?, 0.0),
            (_, Snap::Node) => self.streets.locate(map.network(), address, snapping)?,
            (Address::Position { point, .. }, Snap::Arc) => {
                let limit = snapping.limit.unwrap_or_else(|| map.snap_limit());
                let found = explained(point, |point| match role {
                    Role::TripEnd => map.snap_within(point, limit),
                    Role::Poi => map.snap_poi_within(point, limit),
                })?;
                return Ok(OnRoad {
                    point: found.point,
                    moved: found.moved,
                    is_stranded: found.is_stranded,
                });
            }
        };
        Ok(OnRoad { point: node.into(), moved, is_stranded: false })
    }

    pub(crate) fn facts(&self, map: &RoadMap) -> Facts {
        let mut facts = self.streets.facts(map.units(), self.snap);
        facts.push(("nodes", map.node_count().to_string()));
        facts.push(("arcs", map.arc_count().to_string()));
        if self.has_new_weights {
            let closed = map.arcs().filter(|(_, _, weight)| weight.is_none());
            facts.push(("closed arcs", closed.count().to_string()));
        }
        if map.restriction_count() + self.skipped_restrictions > 0 {
            facts.push(("turn restrictions", map.restriction_count().to_string()));
            facts.push(("turn restrictions skipped", self.skipped_restrictions.to_string()));
        }
        facts
    }

    /// Gives a route from OpenStreetMap both its metres and its seconds. Its `length`, or else its
    /// distance, is the weight of `path` on `map`.
    pub(crate) fn measure(&self, map: &RoadMap, path: &RoadPath, route: Route) -> Route {
        let Some(second_cost) = path.second_cost() else { return route };
        let to_hundredths = |value: f64| (value * 100.0).round() / 100.0;
        let weight = route.length.unwrap_or(route.distance);
        let on_the_ground = || {
            let units = map.units().unwrap_or_default();
            let steps = path.points().windows(2).map(|ends| units.ground_length(ends[0], ends[1]));
            to_hundredths(steps.fold(0.0, |sum, step| sum + step))
        };
        let (length, time) = match self.streets.cost {
            Some(Cost::Time) => (to_hundredths(second_cost), weight),
            _ if self.has_new_weights => (on_the_ground(), to_hundredths(second_cost)),
            _ => (weight, to_hundredths(second_cost)),
        };
        Route { length: Some(length), time: Some(time), ..route }
    }

    /// The weights of an update, if it has any, each checked against the map.
    pub(crate) fn read_weights(
        &mut self,
        map: &RoadMap,
        changes: &Changes<'_>,
        job: &mut Job<'_>,
    ) -> Result<Option<NewWeights>> {
        let Some(source) = &changes.weights else { return Ok(None) };
        self.has_new_weights = true;
        job.announce("reading the weights")?;
        let weights = NewWeights::read(source, &changes.reading, &self.streets, map, job)?;
        job.announce("applying the weights")?;
        Ok(Some(weights))
    }
}
