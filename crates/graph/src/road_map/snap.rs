//! Finds the point of the roads that is nearest to a position.
//!
//! Chains are cut into *stretches* of a few segments, whose boxes are in a tree. Distances are taken
//! in the plane that touches the ground at the position, so a search needs trigonometry only once. A
//! road that a place should keep off counts as further away than it is.

use std::collections::HashSet;

use geom::{Point2, Rect, Units};

use super::boxes::{BoxTree, Seeker};
use super::chains::Chains;
use super::junctions::ChainId;
use super::standing::{self, Standing};
use super::{RoadMap, RoadPoint, Snapped};
use crate::{Array, NodeId, SnapError};

const LONGEST_STRETCH: u32 = 4;
/// A POI goes up to this many metres further, to keep out of a tunnel or off a stranded piece.
const POI_SHIFT: f64 = 100.0;
/// On the globe, a point within this many metres of a node is at it. Coordinates are rounded by
/// about as much, and just past a junction is a different place for a one-way street.
const AT_NODE: f64 = 0.01;
/// Beyond this many metres the touching plane is too rough for the distance that is reported.
const NEARLY_FLAT: f64 = 1000.0;

/// Bits of a stretch's record, above its number of segments.
const IN_TUNNEL: u32 = 1 << 8;
const STRANDED: u32 = 1 << 9;
const SCRAP: u32 = 1 << 10;

#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Geometry {
    pub points: Array<Point2>,
    pub units: Units,
    pub bounds: Rect,
    /// Each stretch's chain, first segment, and length with its flags, in the tree's order.
    stretches: Array<[u32; 3]>,
    tree: BoxTree,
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
        let mut stretches = Vec::new();
        for (chain, standing) in chains.iter().zip(standing::of_each(chains)) {
            let flags = match standing {
                Standing::Connected => 0,
                Standing::Stranded => STRANDED,
                Standing::Scrap => STRANDED | SCRAP,
            };
            let mut first = chain.segments().start;
            while first < chain.segments().end {
                let is_tunnel = tunnels.contains(&first);
                let ahead = first..chain.segments().end.min(first + LONGEST_STRETCH);
                let length =
                    ahead.take_while(|it| tunnels.contains(it) == is_tunnel).count() as u32;
                let flags = flags | if is_tunnel { IN_TUNNEL } else { 0 };
                stretches.push([chain.id.get(), first, length | flags]);
                first += length;
            }
        }
        let boxed = stretches.into_iter().filter_map(|stretch| {
            let corners = nodes_of(chains, stretch).map(|node| points[node as usize]);
            let unwrapped = corners.scan(None, |last: &mut Option<Point2>, corner| {
                Some(*last.insert(last.map_or(corner, |last| beside(units, last, corner))))
            });
            Some((Rect::around(unwrapped)?, stretch))
        });
        let (tree, stretches) =
            BoxTree::new(bounds.centre(), units.scale_at(bounds.centre()), boxed);
        Self { points, units, bounds, stretches: stretches.into(), tree }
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
        size_of_val(&*self.points) + size_of_val(&*self.stretches) + self.tree.size_in_bytes()
    }

    #[cfg(feature = "serde")]
    pub(super) fn fits(&self, chains: &Chains) -> bool {
        let is_stretch = |&[chain, first, length]: &[u32; 3]| {
            (chain as usize) < chains.chain_count() && {
                let segments = chains.get(ChainId::new(chain)).segments();
                segments.contains(&first) && length % IN_TUNNEL <= segments.end - first
            }
        };
        self.points.len() == chains.node_count()
            && self.units.is_valid()
            && self.tree.is_sound()
            && self.stretches.iter().all(is_stretch)
    }
}

#[inline(always)]
fn nodes_of(chains: &Chains, [chain, first, length]: [u32; 3]) -> impl Iterator<Item = u32> + '_ {
    let chain = chains.get(ChainId::new(chain));
    (first..first + length % IN_TUNNEL + 1).map(move |segment| chains.node_before(&chain, segment))
}

/// `point`, moved once round the globe if that brings it nearer to `other`.
#[inline(always)]
fn beside(units: Units, other: Point2, point: Point2) -> Point2 {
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
    /// The least distance with its penalty, and where that is.
    least: f64,
    best: Option<Snapped>,
}

impl Seeker for Search<'_> {
    #[inline(always)]
    fn reach(&self) -> f64 {
        if self.least < self.limit { self.least } else { self.limit }
    }

    #[inline]
    fn consider(&mut self, item: usize) {
        let Some(&stretch) = self.geometry.stretches.get(item) else { return };
        let flags = stretch[2];
        let charge = |flag: u32, metres: f64| if flags & flag == 0 { 0.0 } else { metres };
        let penalty = charge(IN_TUNNEL, self.penalties.tunnel)
            + charge(STRANDED, self.penalties.stranded)
            + charge(SCRAP, self.penalties.scrap);

        let mut nodes = nodes_of(self.chains, stretch);
        let Some(mut from) = nodes.next() else { return };
        let mut corner = beside(self.geometry.units, self.target, self.point(from));
        for to in nodes {
            let start = self.in_metres(corner);
            corner = beside(self.geometry.units, corner, self.point(to));
            let along = self.in_metres(corner) - start;
            let square = along.dot(along);
            let fraction =
                if square > 0.0 { (-start.dot(along) / square).clamp(0.0, 1.0) } else { 0.0 };
            let foot = start + along * fraction;
            let moved = foot.dot(foot).sqrt();
            if moved + penalty < self.least && moved <= self.limit {
                let fraction = self.settle(fraction, square.sqrt());
                let point = RoadPoint::between(NodeId::new(from), NodeId::new(to), fraction);
                self.least = moved + penalty;
                self.best = Some(Snapped { point, moved, is_stranded: flags & STRANDED != 0 });
            }
            from = to;
        }
    }
}

impl Search<'_> {
    #[inline(always)]
    fn point(&self, node: u32) -> Point2 {
        self.geometry.points[node as usize]
    }

    #[inline(always)]
    fn in_metres(&self, point: Point2) -> Point2 {
        let offset = point - self.target;
        Point2::new(offset.x * self.scale[0], offset.y * self.scale[1])
    }

    /// Moves a fraction of a segment to its end, if only rounding keeps it from there.
    #[inline(always)]
    fn settle(&self, fraction: f64, length: f64) -> f64 {
        let is_on_globe = self.geometry.units.plan_unit().is_none();
        let slack = if is_on_globe { AT_NODE } else { 1e-12 * length };
        let nearer_end = f64::from(u8::from(fraction > 0.5));
        if (fraction - nearer_end).abs() * length <= slack { nearer_end } else { fraction }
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
        let mut best = self.best?;
        if best.moved > NEARLY_FLAT {
            best.moved = units.ground_length(position, self.geometry.position(best.point)?);
        }
        Some(best)
    }
}

impl RoadMap {
    /// The nearest point of the nearest arc, at most [`snap_limit`](Self::snap_limit) away, for the
    /// start or the end of a trip. It takes O(log n), and closures make no difference to it.
    ///
    /// Real maps have scraps, such as a car park whose gate is missing, from which most trips are
    /// impossible. One is taken only if no other road is within the limit.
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
        self.nearest(position.into(), limit, Penalties { scrap, ..Penalties::default() })
    }

    /// As [`snap`](Self::snap), for a POI. That also keeps out of a tunnel, and off a piece of road
    /// that trips cannot both reach and leave, if a better road is at most 100 m further.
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
        self.nearest(
            position.into(),
            limit,
            Penalties { tunnel: POI_SHIFT, stranded: POI_SHIFT, scrap },
        )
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
    ) -> Result<Snapped, SnapError> {
        let geometry = self.shape.geometry.as_ref().ok_or(SnapError::NoCoordinates)?;
        SnapError::check_position(geometry.units, target.with_z(0.0))?;
        let search = |limit, penalties| Search {
            chains: &self.shape.chains,
            geometry,
            target,
            scale: geometry.units.scale_at(target),
            limit,
            penalties,
            least: f64::INFINITY,
            best: None,
        };
        let found = search(limit, penalties).run().filter(|found| found.moved <= limit);
        found.ok_or_else(|| {
            let nearest = search(f64::INFINITY, Penalties::default()).run();
            let distance = nearest.map_or(f64::INFINITY, |nearest| nearest.moved);
            SnapError::TooFar { point: target, distance, limit }
        })
    }
}
