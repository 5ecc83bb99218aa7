//! A room's floor: its outline, less all that stands in it.
//!
//! 1. Take away its holes, the obstacles, and the rooms that are drawn inside it.
//! 2. That loses any wall without thickness, so put those back as very thin ones.
//! 3. Plug each gap of no width with another. Shapes that were drawn to touch seldom do exactly.
//!
//! A thin wall is some billionths of the room's size, so no length shows it. Most rooms need none of this.

use std::collections::VecDeque;

use geom::{Point2, Polygon, Rect, crossing, foot};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::overlay::FloatOverlay;

/// A gap of fewer metres than this is closed. OpenStreetMap rounds positions to a centimetre.
pub(super) const NARROWEST_GAP: f64 = 0.02;
/// Half the thickness of a thin wall, in the polygon's tolerances.
const THIN: f64 = 20.0;

pub(super) type Ring = Vec<Point2>;
pub(super) type Segment = [Point2; 2];
/// Each an outline and its holes.
type Pieces = Vec<Vec<Ring>>;

/// What stands in a room, in metres.
#[derive(Default)]
pub(super) struct Clutter {
    /// Each ring has what is solid on its left.
    pub solids: Vec<Ring>,
    pub walls: Vec<Segment>,
}

/// What is left of a room.
pub(super) struct Carved {
    pub floor: Polygon,
    /// The area of each of its pieces.
    pub areas: Vec<f64>,
}

/// Positive if it turns anticlockwise.
pub(super) fn signed_area(ring: &[Point2]) -> f64 {
    ring.windows(2).map(|ends| (ends[0] - ring[0]).cross(ends[1] - ring[0]) / 2.0).sum()
}

pub(super) fn anticlockwise(ring: &Ring) -> Ring {
    if signed_area(ring) < 0.0 { ring.iter().rev().copied().collect() } else { ring.clone() }
}

fn edges_of(ring: &[Point2]) -> impl Iterator<Item = Segment> {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

pub(super) fn area_of(piece: &[Ring]) -> f64 {
    piece.iter().map(|ring| signed_area(ring)).sum()
}

/// The width of a long strip that has the same area and rim.
pub(super) fn thickness(piece: &[Ring]) -> f64 {
    let rim = piece.iter().flat_map(|ring| edges_of(ring)).map(|[a, b]| a.distance(b));
    2.0 * area_of(piece) / rim.sum::<f64>()
}

pub(super) fn overlay(subject: &[Ring], clip: &[Ring], rule: OverlayRule) -> Pieces {
    let pairs = |rings: &[Ring]| -> Vec<Vec<[f64; 2]>> {
        rings.iter().map(|ring| ring.iter().map(|at| [at.x, at.y]).collect()).collect()
    };
    // With 64 bits, a corner moves by no more than a float's own rounding.
    let mut overlay = FloatOverlay::<_, i64>::from_subj_and_clip(&pairs(subject), &pairs(clip));
    let ring = |ring: Vec<[f64; 2]>| ring.into_iter().map(Point2::from).collect();
    let pieces = overlay.overlay(rule, FillRule::NonZero).into_iter();
    pieces.map(|piece| piece.into_iter().map(ring).collect()).collect()
}

/// In a model that is not at the scale of a building, a gap is judged by the room's size.
fn narrowest_gap(room: &Polygon) -> f64 {
    let size = room.bounds().min.distance(room.bounds().max);
    NARROWEST_GAP.min(0.005 * size).max(2.0 * THIN * room.tolerance())
}

/// The edges that come within `margin` of one, but for it and its two neighbours.
fn strangers(polygon: &Polygon, at: usize, margin: f64) -> impl Iterator<Item = Segment> {
    let edges = polygon.edges();
    let [from, to] = edges[at];
    let is_next = move |first: usize, second: usize| {
        let ends_a_ring = edges.get(first + 1).is_none_or(|next| next[0] != edges[first][1]);
        edges[first][1] == edges[second][0]
            && (first + 1 == second || (ends_a_ring && second < first))
    };
    let near = polygon.edges_along(from, to, margin);
    near.filter(move |&(other, _)| other != at && !is_next(at, other) && !is_next(other, at))
        .map(|(_, edge)| edge)
}

/// Whether its rings keep clear of each other and of themselves, with every hole inside.
pub(super) fn is_plain(room: &Polygon) -> bool {
    let gap = narrowest_gap(room);
    let is_clear = |at: usize| {
        let own = room.edges()[at];
        strangers(room, at, gap).all(|other| {
            crossing(own, other).is_none()
                && own.iter().all(|&end| foot(other, end).distance(end) > gap)
        })
    };
    let has_floor_beside = |ring: &[Segment]| {
        let [a, b] = ring[0];
        room.contains((a + b) * 0.5 + left_of([a, b]) * (THIN * room.tolerance()))
    };
    room.is_convex()
        || ((0..room.edges().len()).all(is_clear) && room.rings().all(has_floor_beside))
}

/// Whether an outline turns both ways round, as a figure of eight does.
pub(super) fn crosses_itself(outline: &Ring) -> bool {
    let pieces = overlay(std::slice::from_ref(outline), &[], OverlayRule::Subject);
    let area: f64 = pieces.iter().map(|piece| area_of(piece)).sum();
    (area - signed_area(outline).abs()).abs() > 1e-3 * area
}

/// The direction square to an edge.
pub(super) fn left_of([a, b]: Segment) -> Point2 {
    Point2::new(a.y - b.y, b.x - a.x) * a.distance(b).recip()
}

/// The floor of a room that is `drawn` with these rings. `None` if none is left.
pub(super) fn carve(drawn: &Polygon, rings: &[Ring], clutter: &Clutter) -> Option<Carved> {
    let gap = narrowest_gap(drawn);
    let thin = THIN * drawn.tolerance();
    let mut solids = clutter.solids.clone();
    solids.extend(rings[1..].iter().map(anticlockwise));
    let given = Corners::new(rings[..1].iter().chain(&solids), drawn.tolerance());
    let cut = |solids: &[Ring]| {
        let mut pieces = overlay(&rings[..1], solids, OverlayRule::Difference);
        pieces.iter_mut().flatten().for_each(|ring| given.restore(ring));
        pieces.retain(|piece| !piece[0].is_empty() && thickness(piece) > gap / 2.0);
        let areas = pieces.iter().map(|piece| area_of(piece)).collect();
        Some(Carved { floor: Polygon::of_pieces(pieces)?, areas })
    };

    let mut carved = cut(&solids)?;
    let own_edges = rings.iter().flat_map(|ring| edges_of(ring));
    let walls = own_edges.chain(clutter.walls.iter().copied());
    let walls = Vec::from_iter(walls.filter(|&wall| stands_free(&carved.floor, wall, thin)));
    if !walls.is_empty() {
        solids.extend(walls.into_iter().map(|wall| thin_wall(wall, thin)));
        carved = cut(&solids)?;
    }
    let gaps = gaps(&carved.floor, gap, thin);
    if gaps.is_empty() {
        return Some(carved);
    }
    solids.extend(gaps.into_iter().map(|gap| thin_wall(gap, thin)));
    cut(&solids)
}

/// Whether some of a line is inside a floor, and further than `margin` from its rim.
pub(super) fn stands_free(floor: &Polygon, [from, to]: Segment, margin: f64) -> bool {
    let mut is_free = false;
    floor.stretches(from, to, |[start, end]| {
        let middle = from + (to - from) * start.midpoint(end);
        is_free = is_free || floor.nearest_on_rim(middle).distance(middle) > margin;
    });
    is_free
}

/// A rectangle round a line, which may be a point.
fn thin_wall([from, to]: Segment, thin: f64) -> Ring {
    let left = if from == to { Point2::new(0.0, thin) } else { left_of([from, to]) * thin };
    let ahead = Point2::new(left.y, -left.x);
    vec![from - ahead - left, to + ahead - left, to + ahead + left, from - ahead + left]
}

/// Each way across a gap that is at most this wide. It starts at a corner.
fn gaps(floor: &Polygon, widest: f64, thin: f64) -> Vec<Segment> {
    let mut gaps = Vec::new();
    for &[corner, after] in floor.edges() {
        let near = floor.edges_in(Rect { min: corner, max: corner }.grown(widest));
        let near = Vec::from_iter(near.map(|(_, edge)| edge));
        let arriving = || near.iter().filter(|edge| edge[1] == corner);
        if arriving().count() > 1 {
            gaps.push([corner; 2]);
        }
        let points_inward =
            arriving().any(|&[before, _]| (corner - before).cross(after - corner) < 0.0);
        for &edge in near.iter().filter(|edge| !edge.contains(&corner)) {
            let across = [corner, foot(edge, corner)];
            let width = corner.distance(across[1]);
            if width <= thin
                || (points_inward && width <= widest && stands_free(floor, across, width / 4.0))
            {
                gaps.push(across);
            }
        }
    }
    gaps
}

/// The corners as they were given, by x.
struct Corners {
    sorted: Vec<Point2>,
    tolerance: f64,
}

impl Corners {
    fn new<'a>(rings: impl Iterator<Item = &'a Ring>, tolerance: f64) -> Self {
        let mut sorted = Vec::from_iter(rings.flatten().copied());
        sorted.sort_unstable_by(|a, b| a.x.total_cmp(&b.x));
        Self { sorted, tolerance }
    }

    /// Undoes the overlay's rounding.
    fn restore(&self, ring: &mut Ring) {
        for corner in ring.iter_mut() {
            let first = self.sorted.partition_point(|given| given.x < corner.x - self.tolerance);
            let column = self.sorted[first..].iter();
            let mut column = column.take_while(|given| given.x <= corner.x + self.tolerance);
            let given = column.find(|given| (given.y - corner.y).abs() <= self.tolerance);
            *corner = given.copied().unwrap_or(*corner);
        }
        self.remove_spikes(ring);
    }

    /// A sliver between two solids may have closed up. Its tip would pass for the end of a wall.
    fn remove_spikes(&self, ring: &mut Ring) {
        let is_tip = |before: Point2, tip: Point2, after: Point2| {
            let is_on =
                |arm: Point2, end: Point2| foot([tip, arm], end).distance(end) <= self.tolerance;
            is_on(before, after) || is_on(after, before)
        };
        let mut kept = VecDeque::<Point2>::new();
        for &corner in &*ring {
            while kept.len() > 1 && is_tip(kept[kept.len() - 2], kept[kept.len() - 1], corner) {
                kept.pop_back();
            }
            kept.push_back(corner);
        }
        while kept.len() > 2 {
            let last = kept.len() - 1;
            if is_tip(kept[last - 1], kept[last], kept[0]) {
                kept.pop_back();
            } else if is_tip(kept[last], kept[0], kept[1]) {
                kept.pop_front();
            } else {
                break;
            }
        }
        *ring = if kept.len() > 2 { kept.into() } else { Ring::new() };
    }
}
