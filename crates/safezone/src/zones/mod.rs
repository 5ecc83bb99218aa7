//! Zones, checked and laid on a plane in metres.

mod buffer;
mod measure;
mod repair;
#[cfg(feature = "serde")]
pub(crate) mod stored_alpha;
mod zone;

use std::sync::Arc;

use geom::{Disc, Point2, Projection, Rect, Shape, Units};
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree, RTreeObject};

pub(crate) use self::measure::{Pricing, Step};
pub use self::zone::{Zone, ZoneId};
use crate::ZoneError;

const MOST_DISTORTION: f64 = 0.01;
/// Squares of squares of coordinates up to this many metres are finite.
const LARGEST: f64 = 1e30;
/// A line in lon/lat is cut into steps of this many metres, which bend by under a centimetre.
const STEP_ON_GLOBE: f64 = 500.0;

/// A numbered box.
pub(crate) type Leaf = GeomWithData<Rectangle<[f64; 2]>, u32>;
pub(crate) type Boxes = RTree<Leaf>;

pub(crate) fn plant(boxes: impl Iterator<Item = (u32, Rect)>) -> Boxes {
    RTree::bulk_load(boxes.map(|(at, rect)| GeomWithData::new(envelope(rect).into(), at)).collect())
}

pub(crate) fn envelope(rect: Rect) -> AABB<[f64; 2]> {
    AABB::from_bounds(rect.min.into(), rect.max.into())
}

#[inline]
pub(crate) fn bounds_of(node: &impl RTreeObject<Envelope = AABB<[f64; 2]>>) -> Rect {
    Rect { min: node.envelope().lower().into(), max: node.envelope().upper().into() }
}

/// A checked set of zones, which may overlap or nest. It is immutable and cheap to clone.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored", into = "Stored"))]
pub struct Zones(pub(crate) Arc<Layout>);

#[derive(Debug)]
pub(crate) struct Layout {
    given: Vec<Zone>,
    repaired: Vec<ZoneId>,
    /// Those that have any area.
    pub pieces: Vec<Piece>,
    pub tree: Boxes,
    /// `None` in lon/lat when there is no zone to centre it on.
    projection: Option<Projection>,
    units: Units,
    distortion: f64,
    /// Lengths below this are rounding.
    pub tolerance: f64,
    /// Whether any zone is closed by an α of its own.
    pub has_closed_zone: bool,
}

/// A disc or one part of a polygon, in metres.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub shape: Shape,
    pub zone: ZoneId,
    pub alpha: Option<f64>,
}

impl Zones {
    /// Checks `zones`, whose coordinates mean what `units` say. A ring that crosses itself is
    /// [repaired](Self::repaired), and a zone without area has no effect. It takes O(n log n).
    ///
    /// # Errors
    /// A radius, width, α or position is impossible, or zones in lon/lat span more than about 2,500 km.
    pub fn new(
        zones: impl IntoIterator<Item = impl Into<Zone>>,
        units: Units,
    ) -> Result<Self, ZoneError> {
        let mut given: Vec<Zone> = zones.into_iter().map(Into::into).collect();
        units.is_valid().then_some(()).ok_or(ZoneError::Units)?;
        (0..).map(ZoneId::new).zip(&given).try_for_each(|(id, zone)| check(id, zone, units))?;
        let were_lines = Vec::from_iter(given.iter().map(|zone| zone.as_lines().is_some()));
        let widen = |(at, zone)| buffer::widen(ZoneId::new(at as u32), zone, units).err();
        given.par_iter_mut().enumerate().find_map_first(widen).map_or(Ok(()), Err)?;
        let centre = middle(given.iter().flat_map(Zone::points), units);
        let projection = centre.or(units.plan_unit().map(|_| Point2::default()));
        let projection = projection.map(|centre| Projection::new(units, centre));
        let mut pieces = Vec::new();
        let mut repaired = Vec::new();
        let mut distortion = 0.0_f64;
        if let Some(projection) = &projection {
            let reach =
                |zone: &Zone| zone.points().map(|at| projection.distortion(at)).fold(0.0, f64::max);
            if let Some((at, most)) =
                given.iter().map(reach).enumerate().max_by(|a, b| a.1.total_cmp(&b.1))
            {
                distortion = most;
                (most <= MOST_DISTORTION)
                    .then_some(())
                    .ok_or(ZoneError::TooWide { zone: ZoneId::new(at as u32) })?;
            }
            let laid: Vec<_> = given.par_iter().map(|zone| lay(zone, projection)).collect();
            for ((zone, given), (shapes, was_repaired)) in
                (0..).map(ZoneId::new).zip(&given).zip(laid)
            {
                pieces.extend(shapes.into_iter().map(|shape| Piece {
                    shape,
                    zone,
                    alpha: given.alpha,
                }));
                // The rim of a line may touch itself, through no fault of the line.
                repaired.extend((was_repaired && !were_lines[zone.index()]).then_some(zone));
            }
        }
        let tree = plant((0..).zip(pieces.iter().map(|piece| piece.shape.bounds())));
        let farthest = |piece: &Piece| {
            piece.shape.bounds().min.length().max(piece.shape.bounds().max.length())
        };
        let tolerance = 1e-14 * pieces.iter().map(farthest).fold(0.0, f64::max);
        let has_closed_zone = given.iter().any(|zone| zone.alpha == Some(Zone::CLOSED));
        Ok(Self(Arc::new(Layout {
            given,
            repaired,
            pieces,
            tree,
            projection,
            units,
            distortion,
            tolerance,
            has_closed_zone,
        })))
    }

    /// The zones, as they were given, but with each line as its polygons.
    pub fn as_slice(&self) -> &[Zone] {
        &self.0.given
    }

    /// What their coordinates mean.
    pub fn units(&self) -> Units {
        self.0.units
    }

    /// The extent of their corners and of their discs' centres, or `None` if there are no zones. It
    /// takes a pass over them.
    pub fn bounds(&self) -> Option<geom::Rect> {
        geom::Rect::around(self.0.given.iter().flat_map(Zone::points))
    }

    /// The zones with a ring that crosses itself or another, or a hole outside its outline. Each such
    /// part was taken as the ground that is inside an odd number of its rings.
    pub fn repaired(&self) -> &[ZoneId] {
        &self.0.repaired
    }

    /// In lon/lat, the greatest share by which the working plane stretches lengths at a zone. Costs
    /// are measured on the ground, but the stretching may add this share to a route's cost.
    pub fn distortion(&self) -> f64 {
        self.0.distortion
    }

    /// Checks that they can be used in the open plane, as a [`ZoneOracle`](crate::ZoneOracle) does.
    ///
    /// # Errors
    /// Names the first zone whose own α is above 1, which only roads allow.
    pub fn check_for_plane(&self) -> Result<(), ZoneError> {
        for (zone, given) in (0..).map(ZoneId::new).zip(self.as_slice()) {
            if let Some(alpha) = given.alpha.filter(|&alpha| alpha > 1.0) {
                return Err(ZoneError::ZoneAlpha { zone, alpha });
            }
        }
        Ok(())
    }
}

impl From<&Zones> for Zones {
    fn from(zones: &Zones) -> Self {
        zones.clone()
    }
}

impl Layout {
    /// The plane for a query, and its ends on it.
    pub(crate) fn project_ends(
        &self,
        ends: [Point2; 2],
    ) -> Result<(Projection, [Point2; 2]), ZoneError> {
        if let Some(&end) = ends.iter().find(|&&end| !is_position(self.units, end)) {
            return Err(ZoneError::Position(end));
        }
        let projection = self.projection_near(ends[0]);
        match ends
            .iter()
            .find(|&&end| self.projection.is_some() && projection.distortion(end) > MOST_DISTORTION)
        {
            Some(&end) => Err(ZoneError::TooFar(end)),
            None => Ok((projection, ends.map(|end| projection.project(end)))),
        }
    }

    pub(crate) fn projection_near(&self, point: Point2) -> Projection {
        self.projection.unwrap_or_else(|| Projection::new(self.units, point))
    }

    pub(crate) fn shape(&self, piece: u32) -> &Shape {
        &self.pieces[piece as usize].shape
    }

    /// The pieces whose boxes meet `rect`.
    pub(crate) fn pieces_in(&self, rect: Rect) -> impl Iterator<Item = u32> {
        let rect = envelope(rect.grown(self.tolerance));
        self.tree.locate_in_envelope_intersecting(rect).map(|leaf| leaf.data)
    }

    /// The pieces that hold `point`.
    pub(crate) fn pieces_at(&self, point: Point2) -> impl Iterator<Item = u32> {
        self.pieces_in(Rect { min: point, max: point })
            .filter(move |&at| self.shape(at).contains(point))
    }

    /// A point of each of two pieces where they touch, if they do.
    pub(crate) fn contact(&self, a: u32, b: u32) -> Option<[Point2; 2]> {
        // Always in one order, so that rounding gives one answer.
        let [first, second] = [a.min(b), a.max(b)].map(|piece| self.shape(piece));
        let [on_first, on_second] = first.closest_points_within(second, self.tolerance)?;
        Some(if a <= b { [on_first, on_second] } else { [on_second, on_first] })
    }
}

fn is_position(units: Units, point: Point2) -> bool {
    units.admits(point) && point.length() * units.plan_unit().unwrap_or(1.0) <= LARGEST
}

fn check(zone: ZoneId, given: &Zone, units: Units) -> Result<(), ZoneError> {
    if let Some(alpha) = given.alpha.filter(|&alpha| ZoneError::check_road_alpha(alpha).is_err()) {
        return Err(ZoneError::ZoneAlpha { zone, alpha });
    }
    if let Some(point) = given.points().find(|&point| !is_position(units, point)) {
        return Err(ZoneError::Corner { zone, point });
    }
    match given.as_lines() {
        Some((_, width)) if !(0.0..=LARGEST).contains(&width) => {
            return Err(ZoneError::Width { zone, width });
        }
        Some((_, width)) if units.plan_unit().is_none() && width > 1e6 => {
            return Err(ZoneError::TooWide { zone });
        }
        _ => {}
    }
    match (given.as_disc().map_or(0.0, |disc| disc.radius), units.plan_unit()) {
        (radius, unit) if !(0.0..=LARGEST).contains(&(radius * unit.unwrap_or(1.0))) => {
            Err(ZoneError::Radius { zone, radius })
        }
        (radius, None) if radius > 1.25e6 => Err(ZoneError::TooWide { zone }),
        _ => Ok(()),
    }
}

/// The middle of the points' extent, which in lon/lat may be across the antimeridian.
fn middle(points: impl Iterator<Item = Point2>, units: Units) -> Option<Point2> {
    let mut points = points.peekable();
    let first = *points.peek()?;
    let turns = |point: Point2| {
        if units.is_lon_lat() { ((point.x - first.x) / 360.0).round() } else { 0.0 }
    };
    Rect::around(points.map(|point| point - Point2::new(360.0 * turns(point), 0.0)))
        .map(Rect::centre)
}

/// How many steps a line of this length takes in the data's own coordinates.
pub(crate) fn steps(projection: &Projection, length: f64) -> usize {
    projection
        .units()
        .plan_unit()
        .map_or((length / STEP_ON_GLOBE).ceil().clamp(1.0, 1e4) as usize, |_| 1)
}

/// The start of each step of an edge that is straight in the data's own coordinates, in metres.
fn project_edge(projection: &Projection, from: Point2, to: Point2) -> impl Iterator<Item = Point2> {
    let count = steps(projection, projection.units().ground_length(from, to));
    let mut way = to - from;
    if projection.units().is_lon_lat() {
        way.x -= 360.0 * (way.x / 360.0).round();
    }
    (0..count).map(move |step| projection.project(from + way * (step as f64 / count as f64)))
}

/// A zone's shapes in metres, and whether it needed repair.
fn lay(zone: &Zone, projection: &Projection) -> (Vec<Shape>, bool) {
    if let Some(Disc { centre, radius }) = zone.as_disc() {
        let scale = projection.units().plan_unit().unwrap_or(1.0 + projection.distortion(centre));
        let disc = Disc::new(projection.project(centre), radius * scale);
        return (Vec::from_iter((radius > 0.0).then(|| disc.into())), false);
    }
    let project = |ring: &Vec<Point2>| {
        let edges = ring.iter().zip(ring.iter().cycle().skip(1));
        edges.flat_map(|(&from, &to)| project_edge(projection, from, to)).collect()
    };
    // Straight steps cut inside a parallel by up to a centimetre.
    let sag = if projection.units().is_lon_lat() { 0.01 } else { 0.0 };
    let mut shapes = Vec::new();
    let mut was_repaired = false;
    for rings in zone.parts() {
        let (polygons, is_at_fault) = repair::polygons(rings.iter().map(project).collect(), sag);
        shapes.extend(polygons.into_iter().map(Shape::from));
        was_repaired |= is_at_fault;
    }
    (shapes, was_repaired)
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct Stored(Vec<Zone>, Units);

#[cfg(feature = "serde")]
impl From<Zones> for Stored {
    fn from(zones: Zones) -> Self {
        Self(zones.as_slice().to_vec(), zones.units())
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Zones {
    type Error = ZoneError;

    fn try_from(Stored(zones, units): Stored) -> Result<Self, ZoneError> {
        Self::new(zones, units)
    }
}
