//! RC-Oracle as the table of an any-point oracle.
//!
//! Such an oracle has several access paths at each end. To try every pair of them would take a merge
//! of two labels for each. Instead one end's labels are laid into an array by hub, and the other's are
//! looked up there, which reads each label once. The same *join* gives either bound:
//!
//! | Bound on `d(s,t)` | At the start | At the goal |
//! |---|---|---|
//! | The least sum | `d(s,a) + d(a,h)` | `d(h,b) + d(b,t)` |
//! | Minus the least sum, by a hub behind the start | `d(a,s) + d(h,a)` | `d(t,b) − d(h,b)` |
//! | Minus the least sum, by a hub beyond the goal | `d(a,s) − d(a,h)` | `d(t,b) + d(b,h)` |

use certified::{AccessLeg, Bounds, HubTable, TransitTable, Way, safe_difference};
use graph::{Place, PoiId};

use super::RcOracle;
use super::labels::Labels;

/// One end's part in a join.
#[derive(Clone, Copy)]
struct Side<'a> {
    legs: &'a [AccessLeg],
    labels: &'a Labels,
    /// What the distances in the labels are multiplied by.
    sign: f64,
}

impl RcOracle {
    fn added<'a>(&'a self, legs: &'a [AccessLeg], way: Way) -> Side<'a> {
        Side { legs, labels: &self.labels[way], sign: 1.0 }
    }

    fn subtracted<'a>(&'a self, legs: &'a [AccessLeg], way: Way) -> Side<'a> {
        Side { legs, labels: &self.labels[way], sign: -safe_difference(1.0, 0.0) }
    }

    /// The least sum of the two sides at any hub, and that hub. The sum is infinite if they share none.
    fn join(&self, first: Side<'_>, second: Side<'_>) -> (f64, usize) {
        self.scratch.with(Vec::new, |by_hub| {
            by_hub.clear();
            by_hub.resize(self.pois().len(), f64::INFINITY);
            for leg in first.legs {
                for (hub, distance) in first.labels.of(leg.transit_node) {
                    let sum = leg.length + first.sign * distance;
                    by_hub[hub] = if sum < by_hub[hub] { sum } else { by_hub[hub] };
                }
            }
            let mut best = (f64::INFINITY, 0);
            for leg in second.legs {
                for (hub, distance) in second.labels.of(leg.transit_node) {
                    let sum = by_hub[hub] + leg.length + second.sign * distance;
                    if sum < best.0 {
                        best = (sum, hub);
                    }
                }
            }
            best
        })
    }
}

impl Side<'_> {
    /// The position of the leg that is best for a hub.
    fn best_leg(self, hub: usize) -> Option<usize> {
        let sum =
            |leg: &AccessLeg| Some(leg.length + self.labels.distance_in(leg.transit_node, hub)?);
        let sums = self.legs.iter().enumerate().filter_map(|(at, leg)| Some((at, sum(leg)?)));
        sums.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(at, _)| at)
    }
}

impl TransitTable for RcOracle {
    #[inline]
    fn transit_nodes(&self) -> &[Place] {
        self.pois()
    }

    fn append_path(&self, from: PoiId, to: PoiId, places: &mut Vec<Place>) -> Option<f64> {
        self.trace(from, to, places)
    }

    /// The POIs in the order that they were sources.
    fn landmarks(&self) -> impl Iterator<Item = PoiId> {
        self.hubs(Way::Outward).iter().map(|hub| hub.source)
    }
}

impl HubTable for RcOracle {
    #[inline]
    fn bounds(&self, from: PoiId, to: PoiId) -> Bounds {
        let mut bounds = match self.labels.is_symmetric() {
            true => self.labels[Way::Outward].bounds(from, to),
            false => Bounds { lower: 0.0, upper: self.distance(from, to).unwrap_or(f64::INFINITY) },
        };
        // The guarantee is itself a lower bound.
        bounds.raise(safe_difference(bounds.upper / (1.0 + self.epsilon), 0.0));
        bounds
    }

    fn best_legs(&self, from_start: &[AccessLeg], to_goal: &[AccessLeg]) -> Option<[usize; 2]> {
        let first = self.added(from_start, Way::Inward);
        let last = self.added(to_goal, Way::Outward);
        let (_, hub) = self.join(first, last);
        Some([first.best_leg(hub)?, last.best_leg(hub)?])
    }

    fn lower_bound(&self, to_start: &[AccessLeg], from_goal: &[AccessLeg], enough: f64) -> f64 {
        let (behind, _) =
            self.join(self.added(to_start, Way::Outward), self.subtracted(from_goal, Way::Outward));
        if -behind >= enough {
            return -behind;
        }
        let (beyond, _) =
            self.join(self.subtracted(to_start, Way::Inward), self.added(from_goal, Way::Inward));
        -behind.min(beyond)
    }
}
