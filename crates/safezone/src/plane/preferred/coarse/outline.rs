//! How far each group of zones reaches in any direction.

use std::f64::consts::TAU;

use geom::{Disc, Point2, Rect, Shape};

use crate::plane::safe::Safe;
use crate::work::Rows;
use crate::zones::Layout;

/// A group of more corners and discs than this is wrapped in a polygon of this many sides.
const SIDES: usize = 16;

/// A group, or with no group an end of the query.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub group: Option<u32>,
    pub hull: Disc,
}

impl Stop {
    pub(super) fn end(point: Point2) -> Self {
        Self { group: None, hull: Disc::new(point, 0.0) }
    }

    /// The direction between the centres, of length 1 or 0.
    #[inline]
    pub(super) fn way_to(self, other: Self) -> Point2 {
        let way = other.hull.centre - self.hull.centre;
        way * way.length().max(f64::MIN_POSITIVE).recip()
    }
}

/// A disc or a point, from the centre of its group's hull.
#[derive(Clone, Copy, Debug, Default)]
struct Part {
    centre: Point2,
    radius: f64,
}

impl Part {
    fn point(centre: Point2) -> Self {
        Self { centre, radius: 0.0 }
    }
}

/// For each group, discs and points whose convex hull holds it.
#[derive(Debug)]
pub(super) struct Outlines {
    /// One disc around each.
    pub hulls: Vec<Disc>,
    /// Empty where the hull is exact.
    parts: Rows<Part>,
    pub pieces: Rows<u32>,
}

fn farthest(parts: &[Part], way: Point2, length: f64) -> f64 {
    let reaches = parts.iter().map(|part| way.dot(part.centre) + length * part.radius);
    reaches.fold(f64::NEG_INFINITY, |most, next| if next > most { next } else { most })
}

/// The corners of a polygon whose sides face evenly all round, and each touch `parts`.
fn wrapped(parts: &[Part]) -> Vec<Part> {
    let side = |at: usize| {
        let (sine, cosine) = (TAU * at as f64 / SIDES as f64).sin_cos();
        let normal = Point2::new(cosine, sine);
        (normal, farthest(parts, normal, 1.0))
    };
    let sides: Vec<_> = (0..=SIDES).map(side).collect();
    let corner = |pair: &[(Point2, f64)]| {
        let (first, first_reach) = pair[0];
        let (second, second_reach) = pair[1];
        let along = (second_reach - first_reach * first.dot(second)) / first.cross(second);
        Part::point(first * first_reach + Point2::new(-first.y, first.x) * along)
    };
    sides.windows(2).map(corner).collect()
}

impl Outlines {
    pub(super) fn new(layout: &Layout, safe: &Safe) -> Self {
        let count = safe.groups.len();
        let pieces = Rows::group(count, safe.groups.of_piece.iter().copied().zip(0..));
        let mut hulls = Vec::with_capacity(count);
        let mut all_parts = Vec::new();
        for group in 0..count as u32 {
            let shapes = pieces.row(group).iter().map(|&piece| layout.shape(piece));
            let corners = shapes.clone().map(Shape::bounds).flat_map(|rect| [rect.min, rect.max]);
            let centre = Rect::around(corners).map_or_else(Point2::default, Rect::centre);
            let mut parts = Vec::new();
            for shape in shapes {
                match shape {
                    Shape::Disc(disc) => {
                        parts.push(Part { centre: disc.centre - centre, radius: disc.radius })
                    }
                    Shape::Polygon(polygon) => {
                        let corners = polygon.edges().iter().map(|edge| edge[0] - centre);
                        parts.extend(corners.map(Part::point));
                    }
                }
            }
            let reaches = parts.iter().map(|part| part.centre.length() + part.radius);
            hulls.push(Disc::new(centre, reaches.fold(0.0, f64::max)));
            if parts.len() > SIDES {
                parts = wrapped(&parts);
            }
            if parts.len() > 1 {
                all_parts.extend(parts.into_iter().map(|part| (group, part)));
            }
        }
        Self { hulls, parts: Rows::group(count, all_parts.into_iter()), pieces }
    }

    /// The most that `way` dotted with a point of a stop can be, from its hull's centre.
    #[inline]
    pub(super) fn reach(&self, stop: Stop, way: Point2) -> f64 {
        let length = way.length();
        let round = stop.hull.radius * length;
        match stop.group.map_or(&[][..], |group| self.parts.row(group)) {
            [] => round,
            parts => farthest(parts, way, length).min(round),
        }
    }

    #[inline]
    pub(super) fn stop(&self, group: u32) -> Stop {
        Stop { group: Some(group), hull: self.hulls[group as usize] }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.hulls[..]) + self.parts.bytes() + self.pieces.bytes()
    }
}
