//! Makes one layer's paths true of changed ground, and leaves the others alone.
//!
//! 1. Find the vertices whose paths may touch a patch of the change: see [`Damage`].
//! 2. Take the patches in order of their distance from a portal. Search each one, exactly, from the
//!    vertices around it whose paths are good, and from any portals in it.
//! 3. Walk each other stretch that may run into a patch. If it does, end it at the corner there that has
//!    the best way on.
//! 4. Hand the new lengths down to the vertices whose paths go by those.
//!
//! A mended path is a real one, but behind a patch it need not be the shortest: it does not turn aside
//! until it comes to the patch.

use std::ops::ControlFlow;

use graph::NodeId;
use ssad::{GeodesicSurface, GeodesicSweep, Geodesics, Sight, Stretch};

use super::damage::{Damage, Harm};
use super::patches::{Patch, is_searched};
use super::portals::Portals;
use super::stretches::{Stretches, longest_stretch};

/// A vertex's path, as the table has it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Way {
    pub length: f64,
    /// A position in the layer's list.
    pub portal: u16,
}

const NO_WAY: Way = Way { length: f64::INFINITY, portal: 0 };

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unseen,
    /// Its way depends on a patch that is still to be searched.
    Waiting,
    Known,
}

/// Why a vertex's way is not known yet.
#[derive(Clone, Copy)]
enum Delay {
    /// This vertex's must be known first.
    Needs(u32),
    Waits,
}

/// What one search of a patch came to.
#[derive(Default)]
struct Reach {
    furthest: f64,
    /// In order.
    missed: Vec<u32>,
    /// The vertices beside those that it did reach, with their distances.
    frontier: Vec<(u32, f64)>,
}

/// The memory that mending takes, which one thread keeps from layer to layer.
pub(super) struct Mender {
    search: Geodesics,
    ways: Vec<Way>,
}

/// One layer, while it is mended.
struct Mending<'a> {
    old: &'a Portals,
    surface: &'a GeodesicSurface,
    damage: &'a Damage,
    layer: usize,
    /// As they were.
    distances: &'a [f32],
    harms: Vec<Harm>,
    stretches: Stretches,
    states: Vec<State>,
    /// Of the vertices that are known.
    ways: &'a mut [Way],
    /// For each patch that has been searched, the most that a new stretch in it can measure.
    limits: Vec<Option<f64>>,
    waiting: Vec<u32>,
    /// The vertices whose ways are being worked out, each of which needs the next.
    chain: Vec<u32>,
    /// Where the stretch at hand can end, each with the length to it.
    ends: Vec<(u32, f64)>,
}

impl Mender {
    pub(super) fn new(surface: &GeodesicSurface) -> Self {
        let count = surface.points().len();
        Self { search: Geodesics::new(surface), ways: vec![NO_WAY; count] }
    }

    pub(super) fn search(&mut self) -> &mut Geodesics {
        &mut self.search
    }

    /// A layer's new stretches, and the way of each vertex that may have a new one. `distances` are
    /// its old ones.
    pub(super) fn mend(
        &mut self,
        old: &Portals,
        layer: usize,
        distances: &[f32],
        damage: &Damage,
    ) -> (Stretches, Vec<(u32, Way)>) {
        let surface = &self.search.surface().clone();
        let count = surface.points().len();
        let patches = &damage.patches.list;
        let nearest = |patch: &Patch| {
            patch.vertices.iter().map(|&vertex| distances[vertex as usize].to_bits()).min()
        };
        let mut order: Vec<usize> = (0..patches.len()).collect();
        order.sort_by_cached_key(|&number| nearest(&patches[number]));

        let mut mending = Mending {
            old,
            surface,
            damage,
            layer,
            harms: damage.harms(&old.stretches[layer], distances),
            distances,
            stretches: old.stretches[layer].clone(),
            states: vec![State::Unseen; count],
            ways: &mut self.ways,
            limits: vec![None; patches.len()],
            waiting: Vec::new(),
            chain: Vec::new(),
            ends: Vec::new(),
        };
        for number in order {
            mending.search_patch(number, &mut self.search);
        }
        let mut ways = Vec::new();
        for vertex in 0..count as u32 {
            if mending.harms[vertex as usize] != Harm::None {
                ways.push((vertex, mending.way(vertex).unwrap_or(NO_WAY)));
            }
        }
        (mending.stretches, ways)
    }
}

impl Mending<'_> {
    fn search_patch(&mut self, number: usize, search: &mut Geodesics) {
        let patches = &self.damage.patches;
        let patch = &patches.list[number];
        let mut seeds = Vec::new();
        for &vertex in &patch.ring {
            let way = self.way(vertex).filter(|way| way.length.is_finite());
            seeds.extend(way.map(|way| (vertex, way.length)));
        }
        self.waiting.drain(..).for_each(|vertex| self.states[vertex as usize] = State::Unseen);
        let is_inside = |vertex: u32| patches.of(vertex) == Some(number);
        for (portal, &vertex) in (0..=u16::MAX).zip(self.old.table.leaders(self.layer)) {
            if is_inside(vertex) && is_searched(self.surface, vertex) {
                seeds.push((vertex, 0.0));
                self.settle(vertex, Stretch::NONE, Way { length: 0.0, portal });
            }
        }

        let nearest = seeds.iter().map(|seed| seed.1).fold(f64::INFINITY, f64::min);
        let sweep = search.sweep_inside(&seeds, &is_inside);
        let mut reach = self.take_stretches(&sweep, &patch.vertices);
        let mut furthest = reach.furthest;
        // No path may bend at a vertex that still waits, so some of a crooked patch can lie in its shadow.
        while !reach.frontier.is_empty() {
            let Reach { missed, frontier, .. } = reach;
            let is_missed = |vertex: u32| missed.binary_search(&vertex).is_ok();
            reach = self.take_stretches(&search.sweep_inside(&frontier, &is_missed), &missed);
            furthest = furthest.max(reach.furthest);
            if reach.missed.len() == missed.len() {
                break;
            }
        }
        self.limits[number] = Some(longest_stretch(furthest, nearest.min(furthest)));
    }

    fn take_stretches(&mut self, sweep: &GeodesicSweep<'_>, vertices: &[u32]) -> Reach {
        let mut reach = Reach::default();
        let distance = |vertex: u32| sweep.distance(NodeId::new(vertex));
        for &vertex in vertices {
            self.stretches.set(vertex, sweep.stretch(vertex).unwrap_or(Stretch::NONE));
            match distance(vertex) {
                Some(distance) => reach.furthest = reach.furthest.max(distance),
                None => reach.missed.push(vertex),
            }
        }
        reach.missed.sort_unstable();
        let neighbours = reach.missed.iter().flat_map(|&at| self.surface.far_sides(at).flatten());
        reach.frontier.extend(neighbours.filter_map(|vertex| Some((vertex, distance(vertex)?))));
        reach
    }

    fn settle(&mut self, vertex: u32, stretch: Stretch, way: Way) {
        if self.harms[vertex as usize] != Harm::None {
            self.stretches
                .set(vertex, if way.length.is_finite() { stretch } else { Stretch::NONE });
            self.stretches.set_length(vertex, way.length);
        }
        self.states[vertex as usize] = State::Known;
        self.ways[vertex as usize] = way;
    }

    /// A vertex's way on the new ground. `None` if that must wait.
    fn way(&mut self, first: u32) -> Option<Way> {
        let mut needed = Some(first).filter(|_| self.states[first as usize] == State::Unseen);
        while let Some(vertex) = needed.take().or_else(|| self.chain.pop()) {
            // Until it is known, a vertex waits. That also ends a circle in corrupt stretches.
            self.states[vertex as usize] = State::Waiting;
            match self.outcome(vertex) {
                Err(Delay::Needs(other)) => {
                    self.chain.push(vertex);
                    needed = Some(other);
                }
                Err(Delay::Waits) => self.waiting.push(vertex),
                Ok((stretch, way)) => self.settle(vertex, stretch, way),
            }
        }
        (self.states[first as usize] == State::Known).then(|| self.ways[first as usize])
    }

    /// The way of a vertex that a stretch ends at, or else what that means for the stretch.
    fn onward(&self, vertex: u32) -> Result<Way, Delay> {
        match self.states[vertex as usize] {
            State::Unseen => Err(Delay::Needs(vertex)),
            State::Waiting => Err(Delay::Waits),
            State::Known => Ok(self.ways[vertex as usize]),
        }
    }

    fn outcome(&mut self, vertex: u32) -> Result<(Stretch, Way), Delay> {
        let stretch = self.stretches.get(vertex);
        let stored = |vertex: u32| {
            self.old.stretches[self.layer].length(vertex, self.distances[vertex as usize])
        };
        match self.harms[vertex as usize] {
            Harm::None => {
                let portal = self.old.table.leader_position(vertex as usize, self.layer);
                Ok((stretch, Way { length: stored(vertex), portal }))
            }
            Harm::Inherited => {
                self.best_of(stretch, &[(stretch.to, stored(vertex) - stored(stretch.to))])
            }
            Harm::Direct => {
                let patch = self.damage.patches.of(vertex);
                if patch.is_some_and(|number| self.limits[number].is_none()) {
                    return Err(Delay::Waits);
                }
                match self.states.get(stretch.to as usize) {
                    None => return Ok((stretch, NO_WAY)),
                    // Many stretches go on as they did, so this spares a second walk.
                    Some(State::Unseen) => return Err(Delay::Needs(stretch.to)),
                    Some(_) => self.find_ends(vertex, stretch),
                }
                self.best_of(stretch, &self.ends)
            }
        }
    }

    /// Lists where a stretch can end: where it did if it gets there, and otherwise at the corners of patches
    /// that it passes on its way into one. There is nowhere if it goes astray.
    fn find_ends(&mut self, vertex: u32, Stretch { to, heading }: Stretch) {
        let patches = &self.damage.patches;
        let own_limit = patches.of(vertex).and_then(|number| self.limits[number]);
        let [from, rest] = [vertex, to].map(|end| f64::from(self.distances[end as usize]));
        let limit = own_limit.unwrap_or(longest_stretch(from, rest));
        let is_in_the_way = |corner: u32| own_limit.is_none() && patches.of(corner).is_some();
        let ends = &mut self.ends;
        ends.clear();
        let is_on_course = self.surface.walk(
            vertex,
            heading,
            limit,
            #[inline(always)]
            |sight| {
                match sight {
                    Sight::Corner(corner, leg) if corner == to => {
                        ends.clear();
                        ends.push((to, leg.length()));
                        return ControlFlow::Break(ends[0].1 <= limit);
                    }
                    Sight::Corner(corner, leg) if is_in_the_way(corner) => {
                        let is_first = ends.iter().all(|seen| seen.0 != corner);
                        ends.extend(is_first.then(|| (corner, leg.length())));
                    }
                    Sight::Edge(gate)
                        if !ends.is_empty() && gate.ends.into_iter().all(is_in_the_way) =>
                    {
                        return ControlFlow::Break(true);
                    }
                    _ => {}
                }
                ControlFlow::Continue(())
            },
        );
        if is_on_course != Some(true) {
            ends.clear();
        }
    }

    /// The best of the stretches with this one's heading that stop at `ends`.
    fn best_of(&self, stretch: Stretch, ends: &[(u32, f64)]) -> Result<(Stretch, Way), Delay> {
        let mut best = (stretch, NO_WAY);
        for &(to, length) in ends {
            let onward = self.onward(to)?;
            if length + onward.length < best.1.length {
                best =
                    (Stretch { to, ..stretch }, Way { length: length + onward.length, ..onward });
            }
        }
        Ok(best)
    }
}
