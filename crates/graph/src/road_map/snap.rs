//! Finds the point of the roads that is nearest to a position.
//!
//! The segments are grouped into *stretches*, whose boxes are in a tree. Distances are taken
//! in the plane that touches the ground at the position, so a search needs trigonometry only once. A
//! road that a place should keep off counts as further away than it is.

use std::collections::HashSet;
use std::hint::select_unpredictable;

use geom::{Point2, Rect, Units};

use super::boxes::{BoxTree, Seeker};
use super::chains::Chains;
use super::stretches::{self, IN_TUNNEL, SCRAP, STRANDED, Stretches};
use super::weights::Weights;
use super::{RoadMap, RoadPoint, Snapped};
use crate::{Array, NodeId, SnapError};

/// A POI goes up to this many metres further to keep out of a tunnel,
const TUNNEL_SHIFT: f64 = 100.0;
/// and up to this many to keep off a stranded piece, where few trips could stop at all.
const STRANDED_SHIFT: f64 = 250.0;
/// On the globe, a point within this many metres of a node is at it. Coordinates are rounded by
/// about as much, and just past a junction is a different place for a one-way street.
const AT_NODE: f64 = 0.01;
/// A position goes to one of this many points of its segment.
const STEPS_A_SEGMENT: f64 = 1e7;
/// Beyond this many metres the touching plane is too rough for the distance that is reported.
const NEARLY_FLAT: f64 = 1000.0;

#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Geometry {
    pub points: Array<Point2>,
    pub units: Units,
    pub bounds: Rect,
    /// In the order of the tree.
    pub stretches: Stretches,
    pub tree: BoxTree,
}

impl Geometry {
    /// `tunnels` has segments.
    pub(super) fn new(
        chains: &Chains,
        points: Array<Point2>,
        units: Units,
        bounds: Rect,
        tunnels: &HashSet<u32>,
    ) -> Self {
        let scale = units.scale_at(bounds.centre());
        let line = |ends: [u32; 2]| {
            let start = points[ends[0] as usize];
            [start, beside(units, start, points[ends[1] as usize])]
        };
        let boxed = stretches::gather(chains, tunnels, scale, line);
        let (tree, stretches) = BoxTree::new(bounds.centre(), scale, boxed.into_iter());
        Self { points, units, bounds, stretches: Stretches::new(&stretches), tree }
    }

    pub(super) fn position(&self, point: RoadPoint) -> Option<Point2> {
        let from = *self.points.get(point.from as usize)?;
        if point.node().is_some() {
            return Some(from);
        }
        let to = beside(self.units, from, *self.points.get(point.to as usize)?);
        Some(from + (to - from) * point.fraction)
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.points) + self.stretches.size_in_bytes() + self.tree.size_in_bytes()
    }

    #[cfg(feature = "serde")]
    pub(super) fn fits(&self, chains: &Chains) -> bool {
        self.points.len() == chains.node_count()
            && self.units.is_valid()
            && self.tree.is_sound()
            && self.stretches.fit(chains)
    }
}

/// `point`, moved once round the globe if that brings it nearer to `other`.
#[inline(always)]
pub(crate) fn beside(units: Units, other: Point2, point: Point2) -> Point2 {
    let east = point.x - other.x;
    if east.abs() > 180.0 && units.is_lon_lat() {
        Point2::new(point.x - 360.0_f64.copysign(east), point.y)
    } else {
        point
    }
}

/// The metres that are added to the distance of each sort of road.
#[derive(Clone, Copy, Default)]
struct Penalties {
    tunnel: f64,
    stranded: f64,
    scrap: f64,
}

struct Search<'a> {
    chains: &'a Chains,
    geometry: &'a Geometry,
    target: Point2,
    scale: [f64; 2],
    limit: f64,
    penalties: Penalties,
    /// Where closed roads are left out.
    closures: Option<&'a Weights>,
    /// The least distance with its penalty, the segment that has it, and whether that is stranded.
    least: f64,
    best: Option<([u32; 2], bool)>,
}

impl Seeker for Search<'_> {
    #[inline(always)]
    fn reach(&self) -> f64 {
        if self.least < self.limit { self.least } else { self.limit }
    }

    #[inline]
    fn consider(&mut self, item: usize) {
        let Some(stretch) = self.geometry.stretches.get(item) else { return };
        let charge = |flag: u8, metres: f64| if stretch.has(flag) { metres } else { 0.0 };
        let penalty = charge(IN_TUNNEL, self.penalties.tunnel)
            + charge(STRANDED, self.penalties.stranded)
            + charge(SCRAP, self.penalties.scrap);

        // Which segment is nearest is as good as random, so it is chosen without a branch.
        let mut least = f64::INFINITY;
        let mut nearest = [0; 2];
        stretch.for_each_segment(self.chains, |segment, ends| {
            if self.closures.is_some_and(|weights| weights.is_shut(segment)) {
                return;
            }
            let square = self.foot(ends).square;
            nearest = select_unpredictable(square < least, ends, nearest);
            least = select_unpredictable(square < least, square, least);
        });
        let moved = least.sqrt();
        if moved + penalty < self.least && moved <= self.limit {
            self.least = moved + penalty;
            self.best = Some((nearest, stretch.has(STRANDED)));
        }
    }
}

/// The point of a segment that is nearest to the target.
struct Foot {
    fraction: f64,
    /// Its distance and the segment's length, in square metres.
    square: f64,
    length_square: f64,
}

impl Search<'_> {
    #[inline(always)]
    fn foot(&self, ends: [u32; 2]) -> Foot {
        let Geometry { points, units, .. } = self.geometry;
        let from = beside(*units, self.target, points[ends[0] as usize]);
        let to = beside(*units, from, points[ends[1] as usize]);
        let in_metres = |step: Point2| Point2::new(step.x * self.scale[0], step.y * self.scale[1]);
        let start = in_metres(from - self.target);
        let along = in_metres(to - from);
        let length_square = along.dot(along);
        // On a segment of no length the ratio is not a number, which fails the first test.
        let ratio = -start.dot(along) / length_square;
        let ratio = if ratio > 0.0 { ratio } else { 0.0 };
        let fraction = if ratio < 1.0 { ratio } else { 1.0 };
        let foot = start + along * fraction;
        Foot { fraction, square: foot.dot(foot), length_square }
    }

    /// Moves a fraction of a segment to its end, if only rounding keeps it from there. Any other is
    /// rounded, so that a position that has been snapped snaps to the very same place again. On a
    /// one-way street, the least bit further would be a trip round the block.
    #[inline(always)]
    fn settle(&self, fraction: f64, length: f64) -> f64 {
        let is_on_globe = self.geometry.units.plan_unit().is_none();
        let slack = if is_on_globe { AT_NODE } else { 1e-12 * length };
        let nearer_end = f64::from(u8::from(fraction > 0.5));
        if (fraction - nearer_end).abs() * length <= slack {
            return nearer_end;
        }
        (fraction * STEPS_A_SEGMENT + 0.5) as i64 as f64 / STEPS_A_SEGMENT
    }

    fn run(mut self) -> Option<Snapped> {
        let Geometry { tree, units, bounds, .. } = self.geometry;
        let position = self.target;
        tree.search(position, self.scale, &mut self);
        // Roads may be written with longitudes on the other side of the date line.
        for turn in [-360.0, 360.0].into_iter().filter(|_| units.is_lon_lat()) {
            let x = position.x + turn;
            let gap = (bounds.min.x - x).max(x - bounds.max.x);
            if gap * self.scale[0] <= self.reach() || bounds.max.x - bounds.min.x > 180.0 {
                tree.search(Point2::new(x, position.y), self.scale, &mut self);
            }
        }
        let (ends, is_stranded) = self.best?;
        let foot = self.foot(ends);
        let fraction = self.settle(foot.fraction, foot.length_square.sqrt());
        let point = RoadPoint::between(NodeId::new(ends[0]), NodeId::new(ends[1]), fraction);
        let mut moved = foot.square.sqrt();
        if moved > NEARLY_FLAT {
            moved = units.ground_length(position, self.geometry.position(point)?);
        }
        Some(Snapped { point, moved, is_stranded })
    }
}

impl RoadMap {
    /// The nearest point of the nearest arc, at most [`snap_limit`](Self::snap_limit) away, for the
    /// start or the end of a trip. It takes O(log n).
    ///
    /// Real maps have scraps, such as a car park whose gate is missing, from which most trips are
    /// impossible. A scrap, or a road that is closed every way, is taken only if no other road is
    /// within the limit.
    #[inline]
    pub fn snap(&self, position: impl Into<Point2>) -> Result<Snapped, SnapError> {
        self.snap_within(position, self.snap_limit())
    }

    /// As [`snap`](Self::snap), at most `limit` metres away.
    pub fn snap_within(
        &self,
        position: impl Into<Point2>,
        limit: f64,
    ) -> Result<Snapped, SnapError> {
        let scrap = limit.min(self.snap_limit());
        self.nearest(
            position.into(),
            limit,
            Penalties { scrap, ..Penalties::default() },
            self.weights.has_closures(),
        )
    }

    /// As [`snap`](Self::snap), for a POI. That goes up to 100 m further to keep out of a tunnel, and
    /// 250 m to keep off a piece of road that trips cannot both reach and leave. Closures come and go, so
    /// they make no difference to it.
    pub fn snap_poi(&self, position: impl Into<Point2>) -> Result<Snapped, SnapError> {
        self.snap_poi_within(position, self.snap_limit())
    }

    /// As [`snap_poi`](Self::snap_poi), at most `limit` metres away.
    pub fn snap_poi_within(
        &self,
        position: impl Into<Point2>,
        limit: f64,
    ) -> Result<Snapped, SnapError> {
        let scrap = limit.min(self.snap_limit());
        let penalties = Penalties { tunnel: TUNNEL_SHIFT, stranded: STRANDED_SHIFT, scrap };
        self.nearest(position.into(), limit, penalties, false)
    }

    /// How far [`snap`](Self::snap) moves a position at most, in metres: five mean spacings of the
    /// nodes, and on the globe at least 500.
    #[inline]
    pub fn snap_limit(&self) -> f64 {
        self.shape.snap_limit
    }

    fn nearest(
        &self,
        target: Point2,
        limit: f64,
        penalties: Penalties,
        avoids_closed: bool,
    ) -> Result<Snapped, SnapError> {
        let geometry = self.shape.geometry.as_ref().ok_or(SnapError::NoCoordinates)?;
        SnapError::check_position(geometry.units, target.with_z(0.0))?;
        let search = |limit, penalties, avoids_closed: bool| Search {
            chains: &self.shape.chains,
            geometry,
            target,
            scale: geometry.units.scale_at(target),
            limit,
            penalties,
            closures: avoids_closed.then_some(&self.weights),
            least: f64::INFINITY,
            best: None,
        };
        let within = |avoids_closed| {
            search(limit, penalties, avoids_closed).run().filter(|it| it.moved <= limit)
        };
        let on_open_road = if avoids_closed { within(true) } else { None };
        let found = on_open_road.or_else(|| within(false));
        found.ok_or_else(|| {
            let nearest = search(f64::INFINITY, Penalties::default(), false).run();
            let distance = nearest.map_or(f64::INFINITY, |nearest| nearest.moved);
            SnapError::TooFar { point: target, distance, limit }
        })
    }
}
