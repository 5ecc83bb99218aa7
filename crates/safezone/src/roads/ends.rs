//! Puts the ends of a trip on a priced map.
//!
//! A place along an arc divides its price as the zones do, and not as its length. An arc that enters a
//! closed zone is closed, but a trip may still start or end on its *stub*: the part between one of its
//! nodes and the zone. Such a trip must pass that node, so the stub's price is simply added.

use geom::Point2;
use graph::junctions::{Link, Spot};
use graph::{NodeId, RoadMap, RoadPoint};

use super::overlay::{Overlay, may_close};
use crate::{ZoneId, Zones};

/// Roads at their full weights, and at the zones' prices.
#[derive(Clone, Copy)]
pub(super) struct Maps<'a> {
    pub zones: &'a Zones,
    pub alpha: f64,
    pub full: &'a RoadMap,
    pub priced: &'a RoadMap,
}

/// A trip between two spots of the priced map.
pub(super) struct Trip {
    pub from: Spot,
    pub to: Spot,
    /// What it pays on closed arcs. Those set no limit to how fine a tick is, so this may not fit ticks.
    pub stubs: f64,
    /// Its link, if it keeps to one closed arc. Otherwise a router must find its way.
    pub direct: Option<Link>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Start,
    End,
}

/// A place's arc from its lower node, which is how arcs are priced, and how far along that it is.
fn upward(place: RoadPoint) -> ([NodeId; 2], f64) {
    let [from, to] = place.ends();
    if from <= to { ([from, to], place.fraction()) } else { ([to, from], 1.0 - place.fraction()) }
}

impl<'a> Maps<'a> {
    pub(super) fn overlay(self) -> Option<Overlay<'a>> {
        Overlay::new(self.zones, self.full.units().zip(self.full.bounds()), self.alpha).ok()
    }

    pub(super) fn line(self, [from, to]: [NodeId; 2]) -> Option<[Point2; 2]> {
        Some([self.full.position(from)?, self.full.position(to)?])
    }

    #[inline]
    pub(super) fn closed_zone_at(self, place: RoadPoint) -> Option<ZoneId> {
        may_close(self.zones, self.alpha).then_some(())?;
        let (arc, fraction) = upward(place);
        self.overlay()?.closed_zone_at(self.line(arc)?, fraction)
    }

    /// `None` if an end is not on the map, or if the ends alone show that there is no way.
    #[inline]
    pub(super) fn trip(self, start: RoadPoint, end: RoadPoint) -> Option<Trip> {
        let (from, first_stub) = self.locate(start, Role::Start)?;
        let (to, last_stub) = self.locate(end, Role::End)?;
        // Any other way between two such places would pass along this one.
        if let Some((arc, rate)) = self.clear_part_of_closed_arc(start, end) {
            let graph = self.full.junctions();
            let (link, _) = graph.direct(graph.locate(start)?, graph.locate(end)?)?;
            let weight = self.full.weight(arc[0], arc[1]).unwrap_or(0.0);
            return Some(Trip { from, to, stubs: weight * rate, direct: Some(link) });
        }
        Some(Trip { from, to, stubs: first_stub + last_stub, direct: None })
    }

    /// With the price of its stub.
    #[inline]
    fn locate(self, place: RoadPoint, role: Role) -> Option<(Spot, f64)> {
        let graph = self.priced.junctions();
        if self.closed_zone_at(place).is_some() {
            return None;
        }
        if place.node().is_some() {
            return Some((graph.locate(place)?, 0.0));
        }
        let (arc @ [lower, upper], fraction) = upward(place);
        let [below, above] = self.overlay()?.rates(self.line(arc)?, [0.0..fraction, fraction..1.0]);
        let whole = below + above;
        if whole.is_finite() {
            let before = if place.ends() == arc { below } else { above };
            let share = if whole > 0.0 { before / whole } else { place.fraction() };
            return Some((graph.locate_priced(place, share)?, 0.0));
        }

        let (open, shut, rate) = match (below.is_finite(), above.is_finite()) {
            (true, _) => (lower, upper, below),
            (_, true) => (upper, lower, above),
            _ => return Some((graph.locate(place)?, 0.0)),
        };
        let weight = match role {
            Role::Start => self.full.weight(shut, open),
            Role::End => self.full.weight(open, shut),
        };
        match weight {
            Some(weight) => Some((graph.locate_on_stub(place, open)?, weight * rate)),
            None => Some((graph.locate(place)?, 0.0)),
        }
    }

    /// If both places are on one arc that a zone closes, and no such zone is between them: the arc in
    /// the trip's direction, and the trip's cost for each unit of its weight.
    #[inline]
    fn clear_part_of_closed_arc(
        self,
        start: RoadPoint,
        end: RoadPoint,
    ) -> Option<([NodeId; 2], f64)> {
        (may_close(self.zones, self.alpha) && start.node().is_none()).then_some(())?;
        let (arc @ [lower, upper], from) = upward(start);
        let (other_arc, to) = upward(end);
        (arc == other_arc).then_some(())?;
        let parts = [0.0..1.0, from.min(to)..from.max(to)];
        let [whole, part] = self.overlay()?.rates(self.line(arc)?, parts);
        let driven = if from <= to { arc } else { [upper, lower] };
        (whole.is_infinite() && part.is_finite()).then_some((driven, part))
    }
}
