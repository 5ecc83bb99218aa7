//! Exact paths when travel inside every zone is free: the SPSZ query of the paper's section 4.
//!
//! 1. Zones that touch become one *group* (`contacts`, `groups`).
//! 2. HyperEdges lists the gaps between groups that no nearer zone hides (`hyper_edges`). It looks
//!    only from the groups' rims (`buried`).
//! 3. A gap that has a cheaper way round is *superfluous*, and is dropped (`network`).
//! 4. A query joins each end to the graph by HyperEdges too, and searches it with A*.
//! 5. For a path, a line is drawn inside each group, from where it is entered to where it is left (`inside`).
//!
//! Moving inside a group is free, so a best path crosses from one group to the next by their least gap.
//! It is therefore the straight line, or a shortest path in the complete graph of gaps. Steps 2 and 3 drop
//! a gap only when another way costs no more, so distances in that graph are unchanged.

mod buried;
mod contacts;
mod funnel;
mod groups;
mod hyper_edges;
mod inside;
mod network;
mod triangles;

use std::sync::OnceLock;

use geom::{Hyperbolas, Point2};
use graph::Pool;
use ssad::PathTree;

use self::groups::{Groups, Rim};
use self::hyper_edges::{Sighting, Viewpoint};
use self::network::{Network, Search, without_superfluous};
use self::triangles::Triangles;
use crate::ZoneError;
use crate::work::Work;
use crate::zones::Layout;

/// The straight line over the gap between two pieces.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Crossing {
    pub pieces: [u32; 2],
    pub points: [Point2; 2],
}

/// A point, and the piece that it is in.
pub(super) type Foothold = (Point2, u32);

#[derive(Debug)]
pub(super) struct Safe {
    pub groups: Groups,
    pub crossings: Vec<Crossing>,
    network: Network,
    triangles: Vec<OnceLock<Box<Triangles>>>,
    scratch: Pool<Scratch>,
}

struct Scratch {
    search: Search,
    /// The gap from each group to the second end.
    last_legs: PathTree<f64>,
    shadows: Hyperbolas,
    /// The ways onto the graph from the start, and from the end.
    ramps: [Vec<Ramp>; 2],
}

/// The straight way between an end of a query and a group.
#[derive(Clone, Copy)]
struct Ramp {
    group: u32,
    gap: f64,
    foothold: Foothold,
}

/// Sorts numbers into scattered samples. Each tier has about four times as many as the one before.
fn tier(number: u32) -> u32 {
    // Fibonacci hashing spreads any run of numbers evenly.
    16 - number.wrapping_add(1).wrapping_mul(0x9E37_79B9).leading_zeros() / 2
}

impl Safe {
    pub(super) fn build(layout: &Layout, work: &Work) -> Result<Self, ZoneError> {
        let groups = Groups::new(layout);
        let views = Viewpoint::all(layout, &groups);
        let sightings =
            work.rows("Finding gaps", views.len(), Hyperbolas::default, |shadows, at, seen| {
                let view = &views[at as usize];
                view.look((layout, &groups), f64::INFINITY, shadows, |sighting| {
                    // A gap that ends at a disc is seen from that disc, so it is kept only once.
                    let stub = &groups.stubs[sighting.stub as usize];
                    if matches!(stub.rim, Rim::Edges(_))
                        || (view.edges.is_none() && view.piece < Some(stub.piece))
                    {
                        seen.push(sighting);
                    }
                });
            })?;
        let mut viewers = Vec::with_capacity(sightings.items.len());
        let mut gaps = Vec::with_capacity(sightings.items.len());
        for (at, view) in (0..).zip(&views) {
            for &Sighting { stub, gap } in sightings.row(at) {
                viewers.push([at, stub]);
                let near = groups.of(view.piece.unwrap_or_default());
                let far = groups.stubs[stub as usize].group;
                gaps.push(([near, far], gap));
            }
        }
        drop(sightings);
        let crossings = without_superfluous(groups.len(), &gaps, work)?.into_iter().map(|id| {
            let [view, stub] = viewers[id as usize];
            let view = &views[view as usize];
            let stub = &groups.stubs[stub as usize];
            let far = stub.nearest(layout, view.disc.centre);
            Crossing {
                pieces: [view.piece.unwrap_or_default(), stub.piece],
                points: [view.disc.nearest(far), far],
            }
        });
        let crossings = crossings.collect();
        Ok(Self::assemble(groups, crossings))
    }

    #[cfg(feature = "serde")]
    pub(super) fn from_stored(layout: &Layout, crossings: Vec<Crossing>) -> Option<Self> {
        let is_at_piece = |(&piece, &point): (&u32, &Point2)| {
            let bounds = layout.pieces.get(piece as usize).map(|piece| piece.shape.bounds());
            bounds.is_some_and(|bounds| bounds.grown(1e4 * layout.tolerance).contains(point))
        };
        let is_sound = crossings.iter().all(|it| it.pieces.iter().zip(&it.points).all(is_at_piece));
        is_sound.then(|| Self::assemble(Groups::new(layout), crossings))
    }

    fn assemble(groups: Groups, crossings: Vec<Crossing>) -> Self {
        let gaps = crossings.iter().map(|Crossing { pieces, points: [a, b] }| {
            (pieces.map(|piece| groups.of(piece)), a.distance(*b))
        });
        let network = Network::new(groups.len(), gaps);
        let triangles = groups.of_piece.iter().map(|_| OnceLock::new()).collect();
        Self { groups, crossings, network, triangles, scratch: Pool::default() }
    }

    pub(super) fn bytes(&self) -> usize {
        self.network.bytes()
            + size_of_val(&self.crossings[..])
            + size_of_val(&self.groups.stubs[..])
    }

    fn with_scratch<R>(&self, work: impl FnOnce(&mut Scratch) -> R) -> R {
        let make = || Scratch {
            search: Search::new(self.groups.len()),
            last_legs: PathTree::new(self.groups.len()),
            shadows: Hyperbolas::default(),
            ramps: Default::default(),
        };
        self.scratch.with(make, work)
    }

    fn find_ramps(&self, layout: &Layout, ends: [Point2; 2], scratch: &mut Scratch) {
        for (ramps, end) in scratch.ramps.iter_mut().zip(ends) {
            ramps.clear();
            if let Some(piece) = layout.pieces_at(end).next() {
                ramps.push(Ramp { group: self.groups.of(piece), gap: 0.0, foothold: (end, piece) });
                continue;
            }
            let limit = ends[0].distance(ends[1]);
            Viewpoint::at(end).look((layout, &self.groups), limit, &mut scratch.shadows, |seen| {
                let stub = &self.groups.stubs[seen.stub as usize];
                let foothold = (stub.nearest(layout, end), stub.piece);
                ramps.push(Ramp { group: stub.group, gap: seen.gap, foothold });
            });
        }
    }

    /// Where the safest path enters and leaves each group on its way. Empty if it goes straight.
    pub(super) fn stays(&self, layout: &Layout, ends: [Point2; 2]) -> Vec<[Foothold; 2]> {
        self.with_scratch(|scratch| {
            self.find_ramps(layout, ends, scratch);
            let Scratch { search, last_legs, ramps, .. } = scratch;
            let costs =
                ramps.each_ref().map(|ramps| ramps.iter().map(|ramp| (ramp.group, ramp.gap)));
            let last = self.network.cheapest(search, last_legs, costs, ends[0].distance(ends[1]));
            last.and_then(|last| self.trace(search, ramps, last)).unwrap_or_default()
        })
    }

    /// The stays of the path that the search found, read backward from its last group.
    fn trace(
        &self,
        search: &Search,
        ramps: &[Vec<Ramp>; 2],
        last: u32,
    ) -> Option<Vec<[Foothold; 2]>> {
        let ramp = |end: usize, group: u32| {
            let ramps = ramps[end].iter().filter(|ramp| ramp.group == group);
            ramps.min_by(|a, b| a.gap.total_cmp(&b.gap)).map(|ramp| ramp.foothold)
        };
        let mut stays = Vec::new();
        let mut exit = ramp(1, last)?;
        let mut group = last;
        for before in search.tree().trail(last).skip(1) {
            let edge = self.network.edges.row(group).iter().find(|edge| edge.to == before)?;
            let Crossing { pieces, points } = self.crossings[edge.id as usize];
            let near = usize::from(self.groups.of(pieces[0]) != group);
            stays.push([(points[near], pieces[near]), exit]);
            exit = (points[1 - near], pieces[1 - near]);
            group = before;
        }
        stays.push([ramp(0, group)?, exit]);
        stays.reverse();
        Some(stays)
    }

    /// For each end, a lower bound on the distance outside zones between it and a group. It may
    /// overstate one that is longer than the straight line between the ends.
    pub(super) fn estimates(&self, layout: &Layout, ends: [Point2; 2]) -> [impl Fn(u32) -> f64; 2] {
        self.with_scratch(|scratch| {
            self.find_ramps(layout, ends, scratch);
            let goals = scratch.ramps.each_ref().map(|ramps| {
                self.network.to_landmarks_by(ramps.iter().map(|ramp| (ramp.group, ramp.gap)))
            });
            goals.map(|goal| self.network.estimate_to(goal))
        })
    }
}
