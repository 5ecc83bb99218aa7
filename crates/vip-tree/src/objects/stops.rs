//! The candidate stops of a trip, and measuring to many of them at once.

use fixedbitset::FixedBitSet;
use graph::PoiId;

use crate::search::Origin;
use crate::{Spot, VipTree};

/// A bound and the length that it bounds are rounded differently, and a tie must not be pruned.
pub(super) const ROUNDING: f64 = 1.0 + 1e-9;

/// In what order a trip makes its stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Whichever is shortest.
    Any,
    /// As they are listed.
    Fixed,
}

#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub id: PoiId,
    pub spot: Spot,
    /// From the trip's start, and to its end.
    pub first: f64,
    pub last: f64,
}

/// Measures between one spot after another and the same stops. Those of a room should stand together,
/// since the way to it is then measured once.
pub(super) struct Ruler<'a> {
    tree: &'a VipTree,
    stops: &'a [Stop],
    rooms: FixedBitSet,
}

impl<'a> Ruler<'a> {
    pub(super) fn new(tree: &'a VipTree, stops: &'a [Stop]) -> Self {
        Self { tree, stops, rooms: stops.iter().map(|stop| stop.spot.room.index()).collect() }
    }

    pub(super) fn distances_from(&self, spot: Spot) -> Vec<f64> {
        self.measure(spot, Origin::new(self.tree, spot))
    }

    pub(super) fn distances_to(&self, spot: Spot) -> Vec<f64> {
        self.measure(spot, Origin::inward(self.tree, spot))
    }

    fn measure(&self, spot: Spot, origin: Option<Origin<'_>>) -> Vec<f64> {
        let Some(mut origin) = origin else { return vec![f64::INFINITY; self.stops.len()] };
        let shape = self.tree.venue().interior(spot.room);
        let sight = shape.sight(spot.point);
        let mut distances = Vec::with_capacity(self.stops.len());
        for stops in self.stops.chunk_by(|a, b| a.spot.room == b.spot.room) {
            let room = stops[0].spot.room;
            let visit = origin.visit(room, |room| self.rooms.contains(room.index()));
            distances.extend(stops.iter().map(|stop| {
                let by_doors = visit.distance_to(stop.spot.point);
                if room == spot.room {
                    by_doors.min(shape.distance(&sight, stop.spot.point))
                } else {
                    by_doors
                }
            }));
        }
        distances
    }
}
