//! Makes one layer's paths true of changed ground, and leaves the others alone.
//!
//! 1. Find the vertices whose paths may touch a patch of the change: see [`Damage`].
//! 2. Take the patches in order of their distance from a portal. Search each one, exactly, from the
//!    vertices around it whose paths are good, and from any portals in it.
//! 3. Walk the stretch of each other such vertex. If it runs into a patch, end it at the corner there
//!    that has the best way on. Its distance is its stretch's length and that vertex's distance.
//!
//! A mended path is a real one, but behind a patch it need not be the shortest: it does not turn aside
//! until it comes to the patch.

use std::ops::ControlFlow;

use graph::NodeId;
use ssad::{GeodesicSurface, Geodesics, Sight, Stretch};

use super::damage::Damage;
use super::patches::Patch;
use super::portals::{Portals, Stretches, is_searched, longest_stretch};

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

/// What a stretch comes to on the new ground.
#[derive(Clone, Copy)]
enum Outcome {
    /// This vertex's way must be known first.
    Needs(u32),
    Waits,
    Found(Stretch, Way),
}

/// The memory that mending takes, which one thread keeps from layer to layer.
pub(super) struct Mender {
    search: Geodesics,
    ways: Vec<Way>,
    limits: Vec<f32>,
}

/// One layer, while it is mended.
struct Mending<'a> {
    old: &'a Portals,
    surface: &'a GeodesicSurface,
    damage: &'a Damage,
    layer: usize,
    /// As they were.
    distances: Vec<f32>,
    is_suspect: Vec<bool>,
    stretches: Stretches,
    states: Vec<State>,
    /// Of the vertices that are known.
    ways: &'a mut [Way],
    /// The most that the new stretch of each vertex in a searched patch can measure.
    limits: &'a mut [f32],
    /// By patch.
    is_searched: Vec<bool>,
    waiting: Vec<u32>,
    /// The vertices whose ways are being worked out, each of which needs the next.
    chain: Vec<u32>,
    /// The corners in patches that the stretch at hand has passed, each with the length to it.
    corners: Vec<(u32, f64)>,
}

impl Mender {
    pub(super) fn new(surface: &GeodesicSurface) -> Self {
        let count = surface.points().len();
        Self { search: Geodesics::new(surface), ways: vec![NO_WAY; count], limits: vec![0.0; count] }
    }

    pub(super) fn search(&mut self) -> &mut Geodesics {
        &mut self.search
    }

    /// A layer's new stretches, and the way of each vertex that may have a new one.
    pub(super) fn mend(
        &mut self,
        old: &Portals,
        layer: usize,
        damage: &Damage,
    ) -> (Stretches, Vec<(u32, Way)>) {
        let surface = &self.search.surface().clone();
        let count = surface.points().len();
        let distance = |vertex: usize| old.table.distances_to_leaders(vertex)[layer];
        let distances: Vec<f32> = (0..count).map(distance).collect();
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
            is_suspect: damage.suspects(old, layer, &distances),
            distances,
            stretches: old.stretches[layer].clone(),
            states: vec![State::Unseen; count],
            ways: &mut self.ways,
            limits: &mut self.limits,
            is_searched: vec![false; patches.len()],
            waiting: Vec::new(),
            chain: Vec::new(),
            corners: Vec::new(),
        };
        for number in order {
            mending.search_patch(number, &mut self.search);
        }
        let mut ways = Vec::new();
        for vertex in 0..count as u32 {
            if mending.is_suspect[vertex as usize] {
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
        let is_inside = |vertex: u32| patches.of(vertex) == Some(number);
        for (portal, &vertex) in (0..=u16::MAX).zip(self.old.table.leaders(self.layer)) {
            if is_inside(vertex) && is_searched(self.surface, vertex) {
                seeds.push((vertex, 0.0));
                self.settle(vertex, Stretch::NONE, Way { length: 0.0, portal });
            }
        }

        let sweep = search.sweep_inside(&seeds, &is_inside);
        for &vertex in &patch.vertices {
            let stretch = sweep.stretch(vertex).filter(|_| is_searched(self.surface, vertex));
            self.stretches.set(vertex, stretch.unwrap_or(Stretch::NONE));
            let distance = |end: u32| sweep.distance(NodeId::new(end)).unwrap_or(0.0);
            let rest = stretch.map_or(0.0, |stretch| distance(stretch.to));
            self.limits[vertex as usize] = longest_stretch(distance(vertex), rest) as f32;
        }
        self.is_searched[number] = true;
        self.waiting.drain(..).for_each(|vertex| self.states[vertex as usize] = State::Unseen);
    }

    fn settle(&mut self, vertex: u32, stretch: Stretch, way: Way) {
        if self.is_suspect[vertex as usize] {
            self.stretches.set(vertex, if way.length.is_finite() { stretch } else { Stretch::NONE });
        }
        self.states[vertex as usize] = State::Known;
        self.ways[vertex as usize] = way;
    }

    /// A vertex's way on the new ground. `None` if that must wait.
    ///
    /// Lengths are walked, even of a good path, since sums of stored ones would drift from update to update.
    fn way(&mut self, first: u32) -> Option<Way> {
        let mut needed = Some(first).filter(|_| self.states[first as usize] == State::Unseen);
        while let Some(vertex) = needed.take().or_else(|| self.chain.pop()) {
            // Until it is known, a vertex waits. That also ends a circle in corrupt stretches.
            self.states[vertex as usize] = State::Waiting;
            match self.outcome(vertex) {
                Outcome::Needs(other) => {
                    self.chain.push(vertex);
                    needed = Some(other);
                }
                Outcome::Waits => self.waiting.push(vertex),
                Outcome::Found(stretch, way) => self.settle(vertex, stretch, way),
            }
        }
        (self.states[first as usize] == State::Known).then(|| self.ways[first as usize])
    }

    /// The way of a vertex that a stretch ends at, or else what that means for the stretch.
    fn onward(&self, vertex: u32) -> Result<Way, Outcome> {
        match self.states[vertex as usize] {
            State::Unseen => Err(Outcome::Needs(vertex)),
            State::Waiting => Err(Outcome::Waits),
            State::Known => Ok(self.ways[vertex as usize]),
        }
    }

    fn outcome(&mut self, vertex: u32) -> Outcome {
        let patch = self.damage.patches.of(vertex);
        if patch.is_some_and(|number| !self.is_searched[number]) {
            return Outcome::Waits;
        }
        let stretch = self.stretches.get(vertex);
        let is_suspect = self.is_suspect[vertex as usize];
        if stretch.to as usize >= self.states.len() {
            return self.unwalked(vertex, stretch);
        }
        // Nearly every stretch goes on as it did, so its end is asked for first, to spare a second walk.
        if self.states[stretch.to as usize] == State::Unseen {
            return Outcome::Needs(stretch.to);
        }
        let limit = match patch {
            Some(_) => self.limits[vertex as usize].into(),
            None => {
                let [from, to] = [vertex, stretch.to].map(|end| self.distances[end as usize]);
                longest_stretch(from.into(), to.into())
            }
        };
        let patches = &self.damage.patches;
        let is_in_patch = |corner: u32| patch.is_none() && is_suspect && patches.of(corner).is_some();
        let mut corners = std::mem::take(&mut self.corners);
        corners.clear();
        let whole = self.surface.walk(vertex, stretch.heading, limit, |sight| match sight {
            Sight::Corner(corner, length) if corner == stretch.to => ControlFlow::Break(Some(length)),
            Sight::Corner(corner, length) => {
                if is_in_patch(corner) && corners.iter().all(|seen| seen.0 != corner) {
                    corners.push((corner, length));
                }
                ControlFlow::Continue(())
            }
            Sight::Edge(edge) if edge.ends.into_iter().all(is_in_patch) => ControlFlow::Break(None),
            Sight::Edge(_) => ControlFlow::Continue(()),
        });
        let outcome = match whole {
            Some(Some(length)) if length <= limit => self.best_of(stretch, &[(stretch.to, length)]),
            Some(None) => self.best_of(stretch, &corners),
            // It has gone astray.
            _ => Ok(self.unwalked(vertex, stretch)),
        };
        self.corners = corners;
        outcome.unwrap_or_else(|unfinished| unfinished)
    }

    /// For a vertex that has no stretch that can be walked. Its stored way holds if nothing has touched it.
    fn unwalked(&self, vertex: u32, stretch: Stretch) -> Outcome {
        let row = vertex as usize;
        let length = self.distances[row].into();
        let stored = Way { length, portal: self.old.table.leader_position(row, self.layer) };
        Outcome::Found(stretch, if self.is_suspect[row] { NO_WAY } else { stored })
    }

    /// The best of the stretches with this one's heading that end at `corners`.
    fn best_of(&self, stretch: Stretch, corners: &[(u32, f64)]) -> Result<Outcome, Outcome> {
        let mut best = (stretch, NO_WAY);
        for &(to, length) in corners {
            let onward = self.onward(to)?;
            if length + onward.length < best.1.length {
                best = (Stretch { to, ..stretch }, Way { length: length + onward.length, ..onward });
            }
        }
        Ok(Outcome::Found(best.0, best.1))
    }
}
