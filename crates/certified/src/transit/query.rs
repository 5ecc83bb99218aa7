//! A query through a [`HubTable`] tightens its certificate in these steps, and stops as soon as it holds:
//!
//! 1. Try the two access paths that lead most directly toward the other end, for a short route.
//! 2. Take the lower bound that the layers give by themselves.
//! 3. Try the two that lead most directly away from the other end, for a high lower bound, and then
//!    the next most direct ones. On a directed space these would give no lower bound, and are skipped.
//! 4. Have the table find the best of all pairs of access paths.
//! 5. Have it find the highest lower bound that any of them give.
//!
//! The first three go by position, and settle most pairs on open ground. The last two take several
//! times as long, but walls and steep ground do not mislead them.

use graph::{Place, PoiId};

use super::legs::{AccessLeg, Legs, most_away, next_toward};
use super::{AccessPaths, HubTable, TransitRoute};
use crate::sampling::{rough_distance, rough_position};
use crate::{Certificate, Way};

/// The pairs of access paths toward the other end that a query tries by position.
const TRIES: usize = 4;

/// One end of a query through a [`HubTable`].
#[derive(Clone, Copy, Debug)]
pub enum TransitEnd {
    /// Any place of the space.
    Place(Place),
    /// A transit node, which needs no access path.
    Node(PoiId),
}

impl TransitEnd {
    #[inline]
    fn place(self, table: &impl HubTable) -> Place {
        match self {
            Self::Place(place) => place,
            Self::Node(id) => table.transit_nodes()[id.index()],
        }
    }
}

impl AccessPaths {
    /// Bounds the distance between two ends in the space that are not inside one face. It stops as
    /// soon as the bounds are within 1+ε.
    ///
    /// # Panics
    /// If the table has no such transit node.
    #[inline]
    pub fn certificate(
        &self,
        table: &impl HubTable,
        from: TransitEnd,
        to: TransitEnd,
        epsilon: f64,
    ) -> Certificate<TransitRoute> {
        let start = from.place(table);
        let goal = to.place(table);
        let mut from_start = Legs::new();
        let mut to_goal = Legs::new();
        self.find_legs(from, Way::Inward, self.guess_rest(goal), &mut from_start);
        self.find_legs(to, Way::Outward, self.guess_rest(start), &mut to_goal);

        let mut certificate = Certificate::at_least(self.paths.space().lower_bound(start, goal));
        let toward = next_toward(&mut from_start, 0).zip(next_toward(&mut to_goal, 0));
        self.try_route(table, toward, &mut certificate);
        if certificate.holds(epsilon) {
            return certificate;
        }

        // The first route is seldom far off, so it is the lower bound that most likely falls short.
        certificate.raise(self.paths.lower_bound(start, goal));
        if certificate.holds(epsilon) {
            return certificate;
        }

        if self.paths.is_symmetric() {
            // Transit nodes behind both ends have the pair nearly on their own shortest path, which
            // is when the triangle inequality is tight.
            let away = most_away(&from_start).zip(most_away(&to_goal));
            self.try_route(table, away, &mut certificate);
            for tried in 1..TRIES {
                if certificate.holds(epsilon) {
                    return certificate;
                }
                let toward =
                    next_toward(&mut from_start, tried).zip(next_toward(&mut to_goal, tried));
                self.try_route(table, toward, &mut certificate);
            }
        }
        self.join_labels(table, [from, to], [&from_start, &to_goal], epsilon, &mut certificate);
        certificate
    }

    /// The last two steps at the top of this module.
    #[inline(never)]
    fn join_labels(
        &self,
        table: &impl HubTable,
        [from, to]: [TransitEnd; 2],
        [from_start, to_goal]: [&[AccessLeg]; 2],
        epsilon: f64,
        certificate: &mut Certificate<TransitRoute>,
    ) {
        if certificate.holds(epsilon) {
            return;
        }
        let best = table.best_legs(from_start, to_goal);
        self.try_route(table, best.map(|[a, b]| (from_start[a], to_goal[b])), certificate);
        let Some(enough) = certificate.search_limit(epsilon) else { return };
        if self.paths.is_symmetric() {
            return certificate.raise(table.lower_bound(from_start, to_goal, enough));
        }
        let mut to_start = Legs::new();
        let mut from_goal = Legs::new();
        self.find_legs(from, Way::Outward, |_| 0.0, &mut to_start);
        self.find_legs(to, Way::Inward, |_| 0.0, &mut from_goal);
        certificate.raise(table.lower_bound(&to_start, &from_goal, enough));
    }

    /// Guesses the distance between each transit node and a place, from their positions.
    #[inline]
    fn guess_rest(&self, place: Place) -> impl Fn(u32) -> f64 {
        let space = self.paths.space();
        let rate = space.least_rate();
        let position = rough_position(space, place);
        move |id| rate * f64::from(rough_distance(space, self.positions[id as usize], position))
    }

    /// Sets `legs` to the access paths of `end` that run one way.
    #[inline]
    pub(super) fn find_legs(
        &self,
        end: TransitEnd,
        way: Way,
        rest: impl Fn(u32) -> f64,
        legs: &mut Legs,
    ) {
        legs.clear();
        let place = match end {
            TransitEnd::Place(place) => place,
            TransitEnd::Node(transit_node) => return legs.push(AccessLeg::new(transit_node, 0.0)),
        };
        for &(node, to_node) in &self.paths.space().anchors(place) {
            self.paths.leaders_of(node, way).for_each(|(layer, leader, to_leader)| {
                legs.push(AccessLeg {
                    transit_node: PoiId::new(leader),
                    length: to_node + to_leader,
                    rest: rest(leader),
                    start: Some((layer as u32, node.get())),
                });
            });
        }
    }

    /// Tightens the bounds by the route through two access paths.
    #[inline(always)]
    fn try_route(
        &self,
        table: &impl HubTable,
        legs: Option<(AccessLeg, AccessLeg)>,
        certificate: &mut Certificate<TransitRoute>,
    ) {
        let Some((first, last)) = legs else { return };
        let middle = table.bounds(first.transit_node, last.transit_node);
        // Stored lengths are rounded up, which is the safe way for both bounds.
        certificate.offer(first.length + middle.upper + last.length, TransitRoute { first, last });
        // The lower bound is by the same two paths taken backward.
        if self.paths.is_symmetric() {
            certificate.raise(middle.lower - first.length - last.length);
        }
    }
}
