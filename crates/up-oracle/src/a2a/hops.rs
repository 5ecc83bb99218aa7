//! Ways through several portals, for pairs that no shared portal lies well between.
//!
//! Each vertex has a stored path to a portal of each layer, and a portal is a vertex too. So the paths
//! make a graph, and a short search of that finds a way that is nearly straight. It is A*, weighted to
//! prefer long hops, and from each portal that it takes up it tries a shared one to the goal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use certified::Certificate;

use super::bounds::Witness;
use super::portals::Portals;

/// What is left of the straight line counts this many times over, beyond what the lower bound shows.
const HASTE: f64 = 1.1;
/// Each portal that is taken up costs about a look-up. The exact search that it may spare grows as the
/// square of the edges between the ends at least, so one is allowed for this much of that square.
const SQUARE_EDGES_A_PORTAL: f64 = 100.0;
/// Whatever the distance.
const FEWEST_TAKEN: usize = 6;
const MOST_TAKEN: usize = 1000;
/// A hop is at least this share of what is left. Shorter ones would use up the allowance.
const SHORTEST_HOP: f64 = 0.05;

/// The end of a series of stored paths from the start.
#[derive(Clone, Copy)]
struct Stop {
    vertex: u32,
    /// With the leg to the start.
    length: f64,
    /// The position of the stop before, and the layer of the path from there.
    reached_by: Option<(usize, usize)>,
}

impl Portals {
    /// Offers the best way that it finds between two corners, each of which comes with its leg.
    pub(super) fn offer_hops(
        &self,
        mut corners: [(usize, f64); 2],
        certificate: &mut Certificate<Witness>,
    ) {
        // So that both directions get one answer.
        let is_reversed = corners[0].0 > corners[1].0;
        corners.sort_by_key(|corner| corner.0);
        let [(start, first_leg), (goal, last_leg)] = corners;
        let points = self.survey.surface.points();
        let straight = |vertex: u32| points[vertex as usize].distance(points[goal]) + last_leg;
        let haste = HASTE * (certificate.lower() / straight(start as u32)).max(1.0);
        let good_enough = certificate.lower() * (1.0 + self.epsilon);
        let edges = certificate.lower() / self.survey.surface.space().short_arc();
        let most_taken = (edges * edges / SQUARE_EDGES_A_PORTAL) as usize;
        let most_taken = most_taken.clamp(FEWEST_TAKEN, MOST_TAKEN);

        let mut stops = vec![Stop { vertex: start as u32, length: first_leg, reached_by: None }];
        let mut open = BinaryHeap::from([Reverse((0, 0))]);
        let mut taken = Vec::new();
        let mut shortest = certificate.upper().unwrap_or(f64::INFINITY);
        let mut best = None;
        while let Some(Reverse((_, position))) = open.pop().filter(|_| taken.len() < most_taken) {
            let Stop { vertex, length, .. } = stops[position];
            if taken.contains(&vertex) || length + straight(vertex) >= shortest {
                continue;
            }
            taken.push(vertex);
            let whole = length + self.table.upper_bound(vertex as usize, goal) + last_leg;
            if whole < shortest {
                shortest = whole;
                best = Some(position);
            }
            if shortest <= good_enough {
                break;
            }
            let here = straight(vertex);
            let is_useful = |&(_, _, hop): &(usize, u32, f64)| hop >= SHORTEST_HOP * here;
            for (layer, portal, hop) in self.table.leaders_of(vertex as usize).filter(is_useful) {
                let (length, rest) = (length + hop, straight(portal));
                if rest < here && length + rest < shortest {
                    // Lengths are not negative, so they order as their bits do.
                    open.push(Reverse(((length + haste * rest).to_bits(), stops.len())));
                    stops.push(Stop {
                        vertex: portal,
                        length,
                        reached_by: Some((position, layer)),
                    });
                }
            }
        }

        let Some(mut position) = best else { return };
        let mut hops = Vec::new();
        while let Some((before, layer)) = stops[position].reached_by {
            hops.push((layer, stops[position].vertex));
            position = before;
        }
        hops.reverse();
        certificate.offer(shortest, Witness { ends: [start, goal], hops, is_reversed });
    }
}
