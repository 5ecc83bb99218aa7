//! The wavefront: bundles of windows cross one face at a time, nearest first.

use std::panic::RefUnwindSafe;

use graph::{Place, Point3};
use rustc_hash::FxHashMap;

use super::GeodesicTargets;
use super::crossing::{Aim, Crossing, Exit};
use super::guide::{Guide, Rests};
use super::labels::{Arrival, Labels, Origin, OriginKind};
use super::lanes::Lanes;
use super::queue::{Queue, Task};
use super::surface::{NONE, Shape, Spot, Surface, next, previous};
use super::window::{TIE, Window, hypot, rejoin};

/// Rounding must not cut off a path that is just within a limit.
const LEEWAY: f64 = 1.0 + 1e-9;

/// What steers a search for one pair.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    pub point: Point3,
    /// Longer paths are of no interest.
    pub limit: f64,
    pub guide: Option<Guide<'a>>,
}

#[derive(Clone, Debug)]
pub(super) struct Front {
    pub queue: Queue,
    pub vertices: Labels,
    pub targets: Labels,
    /// Whether a target's distance has fallen since this was last cleared.
    pub has_news: bool,
    pub origins: Vec<Origin>,
    pub sources: Vec<(Place, Option<Spot>)>,
    /// The windows that have crossed a face, ever.
    pub work: u64,
    /// Whether each vertex has been improved since it was last a pseudo-source.
    pub is_due: Vec<bool>,
    /// The windows that have passed each edge of three or more faces, from its lower vertex.
    pub passed: FxHashMap<(u32, u32), Vec<Window>>,
    pub rests: Rests,
    /// The bundle at hand, and its children to the left and to the right.
    lists: [Vec<Window>; 3],
}

/// A front, with all that it needs to move.
pub(super) struct Run<'a> {
    pub front: &'a mut Front,
    pub surface: &'a Surface,
    pub targets: &'a GeodesicTargets,
    pub goal: Option<Goal<'a>>,
    pub fence: Option<Fence<'a>>,
}

/// Says which vertices a search may reach.
pub(super) type Fence<'a> = &'a (dyn Fn(u32) -> bool + Sync + RefUnwindSafe);

impl Front {
    pub(super) fn new(surface: &Surface) -> Self {
        Self {
            queue: Queue::new(surface.sides.len()),
            vertices: Labels::default(),
            targets: Labels::default(),
            has_news: false,
            origins: Vec::new(),
            sources: Vec::new(),
            work: 0,
            is_due: vec![false; surface.welded.len()],
            passed: FxHashMap::default(),
            rests: Rests::default(),
            lists: Default::default(),
        }
    }

    pub(super) fn add_origin(&mut self, kind: OriginKind, source: u32) -> u32 {
        self.origins.push(Origin { kind, source });
        self.origins.len() as u32 - 1
    }
}

impl Run<'_> {
    /// Does the nearest task.
    #[inline]
    pub(super) fn advance(&mut self) {
        let task = self.front.queue.pop(&mut self.front.lists[0]);
        if let Some(side) = self.front.queue.prefetch() {
            self.surface.prefetch_beyond(side);
        }
        match task {
            Some(Task::Cross(side)) => self.cross(side),
            Some(Task::Bend(vertex)) => self.bend(vertex),
            None => {}
        }
    }

    #[inline]
    pub(super) fn offer_vertex(&mut self, vertex: u32, distance: f64, arrival: Arrival) {
        let is_fenced_off = self.fence.is_some_and(|is_inside| !is_inside(vertex));
        if is_fenced_off || !self.front.vertices.offer(vertex, distance, arrival) {
            return;
        }
        for target in self.targets.at_vertex(vertex) {
            self.offer_target(target, distance, arrival);
        }
        if !matches!(
            self.surface.shapes[vertex as usize],
            Shape::Plain | Shape::Flat | Shape::Spike
        ) {
            self.schedule(vertex, distance);
        }
    }

    #[inline]
    pub(super) fn schedule(&mut self, vertex: u32, distance: f64) {
        let rest = self.goal.map_or(0.0, |goal| goal.point.distance(self.surface.point(vertex)));
        let is_too_far = self.goal.is_some_and(|goal| distance + rest > goal.limit * LEEWAY);
        if is_too_far || distance > self.allowance(vertex) {
            return;
        }
        self.front.is_due[vertex as usize] = true;
        self.front.queue.push_vertex(vertex, distance + rest);
    }

    /// A path that takes longer than this to a vertex cannot go on to the goal within the limit.
    #[inline]
    fn allowance(&mut self, vertex: u32) -> f64 {
        match self.goal {
            Some(Goal { limit, guide: Some(guide), .. }) => {
                limit * LEEWAY - self.front.rests.get(vertex, guide)
            }
            _ => f64::INFINITY,
        }
    }

    pub(super) fn offer_target(&mut self, target: u32, distance: f64, arrival: Arrival) {
        self.front.has_news |= self.front.targets.offer(target, distance, arrival);
        if let Some(goal) = &mut self.goal {
            goal.limit = goal.limit.min(distance);
        }
    }

    /// Takes the bundle at hand over the face of `side`.
    fn cross(&mut self, side: u32) {
        let surface = self.surface;
        let [mut windows, mut lefts, mut rights] = std::mem::take(&mut self.front.lists);
        let left = previous(side);
        let right = next(side);
        let [base, to_left, to_right] = [side, left, right].map(|side| surface.side(side));
        self.front.work += windows.len() as u64;
        if surface.is_sliver(side) {
            count_sliver(&mut windows, surface.sliver_count);
        }

        let shapes = [base.start, to_right.start].map(|vertex| surface.shapes[vertex as usize]);
        if shapes.contains(&Shape::Flat) {
            rejoin(&mut windows);
        }

        // Rays that an end's allowance would beat are of as little use as those that its path does.
        let to_ends = [base.start, to_right.start]
            .map(|end| self.allowance(end).least(self.front.vertices.distances[end as usize]));
        let exit = |side: u32, windows| Exit {
            length: surface.side(side).length,
            aim: self.aim(side),
            windows,
            nearest: f64::INFINITY,
        };
        let mut crossing = Crossing {
            side,
            base,
            to_right,
            apex: surface.apex(side),
            to_ends,
            to_apex: self.front.vertices.distances[to_left.start as usize],
            arrival: None,
            left: exit(left, &mut lefts),
            right: exit(right, &mut rights),
        };
        crossing.take(&windows);
        let nearest = [crossing.left.nearest, crossing.right.nearest];
        if let Some(arrival) = crossing.arrival {
            self.offer_vertex(to_left.start, crossing.to_apex, arrival);
        }
        for (target, weights) in self.targets.in_face(side / 3) {
            let point = surface.in_frame(side, weights);
            for window in &windows {
                let at = window.toward(point);
                self.offer_target(target, window.through(at, point), Arrival::by(window, side, at));
            }
        }
        if shapes[0] == Shape::Spike {
            self.stop_circling(side, to_left.start, 0.0, &mut lefts);
        }
        if shapes[1] == Shape::Spike {
            self.stop_circling(right, to_left.start, to_right.length, &mut rights);
        }
        self.send(left, nearest[0], &mut lefts);
        self.send(right, nearest[1], &mut rights);
        self.front.lists = [windows, lefts, rights];
    }

    /// Drops the windows that cross the best path to a spike's tip as they go round it, from side
    /// to side of `corner`. They leave by the edge to `apex`, in whose frame the tip is at `x`.
    #[cold]
    fn stop_circling(&self, corner: u32, apex: u32, x: f64, windows: &mut Vec<Window>) {
        let front = &*self.front;
        let tip = self.surface.side(corner).start as usize;
        let best = front.vertices.distances[tip];
        let arrival = front.vertices.arrivals[tip];
        if best.is_infinite() {
            return;
        }
        let Origin { kind, source } = front.origins[arrival.origin as usize];
        let is_in_the_way = |window: &Window| {
            match (arrival.side, kind, front.sources[source as usize].1) {
                (NONE, OriginKind::Vertex(from), _) => from == apex,
                // This path starts part of the way up, and another source's may pass below it.
                (NONE, _, Some(Spot::Face(face, _))) => {
                    face == corner / 3 && front.origins[window.origin as usize].source == source
                }
                (side, ..) => side == next(corner),
            }
        };
        let beats_best =
            |w: &Window| w.behind + hypot(w.x - x, w.depth) < best * (1.0 - 100.0 * TIE);
        windows.retain(|window| !is_in_the_way(window) || beats_best(window));
    }

    /// Sends one window out of a face, as [`send`](Self::send) does, if it is worth following.
    pub(super) fn send_one(&mut self, side: u32, window: Window) {
        let (is_worthwhile, nearest) = window.prospect(self.aim(side));
        let mut windows = std::mem::take(&mut self.front.lists[1]);
        windows.extend(is_worthwhile.then_some(window));
        self.send(side, nearest, &mut windows);
        self.front.lists[1] = windows;
    }

    /// Moves `windows` out of a face by `side`. Their frame runs from the side's end to its start, as
    /// that of a like-turned neighbour does. No path through them is shorter than `nearest`.
    #[inline]
    fn send(&mut self, side: u32, nearest: f64, windows: &mut Vec<Window>) {
        let surface = self.surface;
        let own = surface.side(side);
        if own.twin == side || windows.is_empty() {
            return windows.clear();
        }
        if self.fence.is_some_and(|is_inside| !surface.ends(side).into_iter().any(is_inside)) {
            return windows.clear();
        }
        if surface.branches(side) {
            return self.send_to_branches(side, nearest, windows);
        }
        self.deliver(side, own.twin, nearest, windows);
    }

    #[inline]
    pub(super) fn deliver(
        &mut self,
        side: u32,
        twin: u32,
        nearest: f64,
        windows: &mut Vec<Window>,
    ) {
        let own = self.surface.side(side);
        if self.surface.side(twin).start == own.start {
            windows.reverse();
            windows.iter_mut().for_each(|window| *window = window.mirrored(own.length));
        }
        self.front.queue.push_windows(twin, nearest, windows);
    }

    /// The goal, if there is one, for the windows that leave a face by `side`.
    #[inline]
    fn aim(&self, side: u32) -> Option<Aim> {
        let Goal { point, limit, .. } = self.goal?;
        let [end, start] = self.surface.ends(side).map(|vertex| self.surface.point(vertex));
        let along = (end - start) * self.surface.side(side).length.recip();
        let offset = point - start;
        let point = (offset.dot(along), offset.cross(along).length());
        Some(Aim { point, limit: limit * LEEWAY })
    }
}

/// Notes that `windows` cross one of a surface's slivers, and drops those that have crossed too many.
///
/// A ray that goes round a closed ring of slivers grows too little to lose a tie, so nothing else
/// would stop it. A shortest path crosses no face twice, and the limit leaves as much again to spare.
#[cold]
fn count_sliver(windows: &mut Vec<Window>, sliver_count: u32) {
    windows.retain_mut(|window| {
        window.slivers += 1;
        window.slivers / 2 <= sliver_count
    });
}
