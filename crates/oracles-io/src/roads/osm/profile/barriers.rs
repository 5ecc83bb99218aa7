//! Nodes that cannot be passed.

use super::access::fits_a_car;
use crate::roads::Profile;
use crate::roads::osm::elements::Tags;

impl Profile {
    /// Whether a node with these tags stops this traveller.
    pub(in crate::roads::osm) fn is_stopped_by(self, tags: Tags<'_>) -> bool {
        if tags.0.is_empty() {
            return false;
        }
        let permission = self.permission(|key| tags.get(key));
        let Some(barrier) = tags.get("barrier") else {
            // On a crossing, access tags are about the path across and not the road along.
            let is_crossing = tags.is("highway", &["crossing"]) || tags.get("crossing").is_some();
            return !is_crossing && permission.is_some_and(|(key, _)| tags.is(key, &["no"]));
        };
        let is_too_tight = self == Self::Car && !fits_a_car(|key| tags.get(key));
        let is_open = match permission {
            Some((_, is_open)) => is_open,
            None if tags.is("locked", &["yes"]) => false,
            None => barrier.split(';').all(|kind| self.passes(kind.trim(), tags)),
        };
        is_too_tight || !is_open
    }

    /// Whether it passes this kind of barrier, when no access tag says. An unknown kind stops all.
    fn passes(self, kind: &str, tags: Tags<'_>) -> bool {
        match kind {
            "no" | "entrance" | "arch" | "sally_port" | "cattle_grid" | "toll_booth"
            | "border_control" | "checkpoint" | "height_restrictor" | "gate" | "lift_gate"
            | "swing_gate" | "sliding_gate" | "sliding_beam" | "bump_gate" | "hampshire_gate"
            | "coupure" => true,
            "bollard" if tags.is("bollard", &["rising"]) => true,
            "kerb" if tags.is("kerb", &["lowered", "flush", "rolled", "no"]) => true,
            // The kerbs of a crossing are beside the road, though they may be tagged on it.
            "kerb" if tags.is("highway", &["crossing"]) => true,
            "bollard" | "block" | "kerb" | "cycle_barrier" | "motorcycle_barrier" | "chain"
            | "rope" | "bar" | "jersey_barrier" | "bus_trap" | "sump_buster" | "planter"
            | "spikes" | "tank_trap" | "barrier_board" | "kent_carriage_gap" | "wicket_gate"
            | "door" | "debris" | "log" | "tyres" | "delineator_kerb" => self != Self::Car,
            "stile"
            | "horse_stile"
            | "turnstile"
            | "full-height_turnstile"
            | "kissing_gate"
            | "step" => self == Self::Foot,
            _ => false,
        }
    }
}
