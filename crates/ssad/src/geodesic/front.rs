//! The wavefront: bundles of windows cross one face at a time, nearest first.

use graph::{Place, Point3};
use rustc_hash::FxHashMap;

use super::GeodesicTargets;
use super::labels::{Arrival, Labels, Origin, OriginKind};
use super::queue::{Queue, Task};
use super::surface::{NONE, Shape, Spot, Surface, next, previous};
use super::window::{TIE, Window, hypot, least, most};

/// A window this share of a side from the ray to the apex still offers it a path, so that no vertex
/// slips through a crack that rounding has left between two windows.
const CRACK: f64 = 1e-4;

/// What steers a search for one pair.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub point: Point3,
    /// Longer paths are of no interest.
    pub limit: f64,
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
    /// The bundle at hand, and its children to the left and to the right.
    lists: [Vec<Window>; 3],
}

/// A front, with all that it needs to move.
pub(super) struct Run<'a> {
    pub front: &'a mut Front,
    pub surface: &'a Surface,
    pub targets: &'a GeodesicTargets,
    pub goal: Option<Goal>,
}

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
        match self.front.queue.pop(&mut self.front.lists[0]) {
            Some(Task::Cross(side)) => self.cross(side),
            Some(Task::Bend(vertex)) => self.bend(vertex),
            None => {}
        }
    }

    #[inline]
    pub(super) fn offer_vertex(&mut self, vertex: u32, distance: f64, arrival: Arrival) {
        if !self.front.vertices.offer(vertex, distance, arrival) {
            return;
        }
        for target in self.targets.at_vertex(vertex) {
            self.offer_target(target, distance, arrival);
        }
        if !matches!(self.surface.shapes[vertex as usize], Shape::Plain | Shape::Spike) {
            self.schedule(vertex, distance);
        }
    }

    #[inline]
    pub(super) fn schedule(&mut self, vertex: u32, distance: f64) {
        let rest = self.goal.map_or(0.0, |goal| goal.point.distance(self.surface.point(vertex)));
        self.front.is_due[vertex as usize] = true;
        self.front.queue.push_vertex(vertex, distance + rest);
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
        let apex = surface.apex(side);
        self.front.work += windows.len() as u64;
        if surface.is_sliver(side) {
            count_sliver(&mut windows, surface.sliver_count);
        }

        let distance = |vertex: u32| self.front.vertices.distances[vertex as usize];
        let from_start = distance(base.start);
        let from_end = distance(to_right.start) + base.length;
        let mut nearest = distance(to_left.start);
        let mut arrival = None;
        let crack = CRACK * base.length;
        let mut waiting = windows.iter();
        while let Some(&(mut window)) = waiting.next() {
            // Without this, flat ground would split windows at every vertex and never join them.
            while let Some(more) = waiting.as_slice().first().filter(|w| window.runs_into(w)) {
                window.low = window.low.min(more.low);
                window.high = window.high.max(more.high);
                window.slivers = window.slivers.min(more.slivers);
                waiting.next();
            }
            // A way along the side that wins at the window's far end wins at every nearer point too.
            if window.is_beaten(window.high, from_start + window.high)
                | window.is_beaten(window.low, from_end - window.low)
            {
                continue;
            }
            // Where the ray to the apex crosses the side, times `rise`.
            let rise = window.depth + apex.1;
            let split = window.x * apex.1 + window.depth * apex.0;
            let before = split - window.low * rise;
            let after = window.high * rise - split;
            // Rays on each side of that one leave by that side of the face.
            if before > 0.0 {
                lefts.push(window.turned(base, to_left.length));
            }
            if after > 0.0 {
                let turned = window.mirrored(base.length).turned(to_right, to_right.length);
                rights.push(turned.mirrored(to_right.length));
            }
            if least(before, after) >= -crack * rise {
                let at = least(most(split / rise, window.low), window.high);
                let length = window.through(at, apex);
                if length < nearest {
                    nearest = length;
                    arrival = Some(Arrival::by(&window, side, at));
                }
            }
        }
        if let Some(arrival) = arrival {
            self.offer_vertex(to_left.start, nearest, arrival);
        }
        for (target, weights) in self.targets.in_face(side / 3) {
            let point = surface.in_frame(side, weights);
            for window in &windows {
                let at = window.toward(point);
                self.offer_target(target, window.through(at, point), Arrival::by(window, side, at));
            }
        }
        if surface.shapes[base.start as usize] == Shape::Spike {
            self.stop_circling(side, to_left.start, 0.0, &mut lefts);
        }
        if surface.shapes[to_right.start as usize] == Shape::Spike {
            self.stop_circling(right, to_left.start, to_right.length, &mut rights);
        }
        self.send(left, &mut lefts);
        self.send(right, &mut rights);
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

    /// Sends one window out of a face, as [`send`](Self::send) does.
    pub(super) fn send_one(&mut self, side: u32, window: Window) {
        let mut windows = std::mem::take(&mut self.front.lists[1]);
        windows.push(window);
        self.send(side, &mut windows);
        self.front.lists[1] = windows;
    }

    /// Moves those of `windows` that may be on shortest paths out of a face by `side`. Their frame
    /// runs from the side's end to its start, as that of a like-turned neighbour does.
    #[inline]
    fn send(&mut self, side: u32, windows: &mut Vec<Window>) {
        let surface = self.surface;
        let own = surface.side(side);
        if own.twin == side || windows.is_empty() {
            return windows.clear();
        }
        let nearest = self.sift(side, windows);
        if windows.is_empty() {
            return;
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

    /// Drops the windows that a corner of the face beats throughout, which is Xin and Wang's
    /// filter, and returns the least length of a path through the rest.
    #[inline]
    fn sift(&self, side: u32, windows: &mut Vec<Window>) -> f64 {
        let surface = self.surface;
        let [end, start] = surface.ends(side);
        let length = surface.side(side).length;
        let distance = |vertex: u32| self.front.vertices.distances[vertex as usize];
        let from_start = distance(start);
        let from_end = distance(end) + length;
        let goal = self.goal.map(|Goal { point, limit }| {
            let origin = surface.point(start);
            let along = (surface.point(end) - origin) * length.recip();
            let offset = point - origin;
            ((offset.dot(along), offset.cross(along).length()), limit * (1.0 + 1e-9))
        });

        let mut nearest = f64::INFINITY;
        let mut kept = 0;
        for position in 0..windows.len() {
            let window = windows[position];
            let range = window.range();
            let (bound, limit) = goal
                .map_or((window.behind + range, f64::MAX), |(point, limit)| {
                    (window.through(window.toward(point), point), limit)
                });
            let is_kept = window.is_open(range)
                & (bound <= limit)
                & !window.is_beaten(window.high, from_start + window.high)
                & !window.is_beaten(window.low, from_end - window.low);
            nearest = least(nearest, if is_kept { bound } else { f64::INFINITY });
            windows[kept] = window;
            kept += usize::from(is_kept);
        }
        windows.truncate(kept);
        nearest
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
