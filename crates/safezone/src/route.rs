use std::ops::RangeInclusive;

use geom::Point2;
use graph::{NodeId, Polyline};

use crate::ZoneId;

/// A line from one place to another, in legs that are each inside one zone or outside all.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Route {
    pub(crate) cost: f64,
    points: Vec<Point2>,
    legs: Vec<Leg>,
    pub(crate) nodes: Vec<NodeId>,
}

/// A part of a [`Route`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Leg {
    /// Which of the route's [points](Route::points) it runs through. The next leg starts at its last.
    pub points: RangeInclusive<usize>,
    /// The zone whose α it pays, or `None` outside.
    pub zone: Option<ZoneId>,
    /// Its length in metres, or on roads in the unit of their arcs.
    pub length: f64,
    /// Its length times its α, which is 1 outside.
    pub cost: f64,
}

impl Route {
    pub(crate) fn starting_at(point: Point2) -> Self {
        Self { cost: 0.0, points: vec![point], legs: Vec::new(), nodes: Vec::new() }
    }

    /// Goes on to `point`.
    pub(crate) fn extend(&mut self, point: Point2, zone: Option<ZoneId>, length: f64, alpha: f64) {
        let last = self.points.len();
        let cost = length * alpha;
        self.points.push(point);
        self.cost += cost;
        match self.legs.last_mut().filter(|leg| leg.zone == zone) {
            Some(leg) => {
                leg.points = *leg.points.start()..=last;
                leg.length += length;
                leg.cost += cost;
            }
            None => self.legs.push(Leg { points: last - 1..=last, zone, length, cost }),
        }
    }

    /// Puts the last point at exactly `point`, which it is at but for rounding.
    pub(crate) fn end_at(&mut self, point: Point2) {
        if self.legs.is_empty() && self.points[0] != point {
            self.extend(point, None, 0.0, 1.0);
        }
        self.points.last_mut().into_iter().for_each(|last| *last = point);
    }

    /// The sum of its legs' costs.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The sum of its legs' lengths.
    pub fn length(&self) -> f64 {
        self.legs.iter().fold(0.0, |sum, leg| sum + leg.length)
    }

    /// The line, in the data's own coordinates, with a point wherever it crosses into another leg. A
    /// route to its own start has one point.
    pub fn points(&self) -> &[Point2] {
        &self.points
    }

    /// The legs, in order.
    pub fn legs(&self) -> &[Leg] {
        &self.legs
    }

    /// On roads, every node of the route. Empty in the plane.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }
}

/// Its distance is its [cost](Route::cost).
impl Polyline for Route {
    fn distance(&self) -> f64 {
        self.cost
    }

    fn plan(&self) -> impl Iterator<Item = Point2> {
        self.points.iter().copied()
    }
}

#[cfg(feature = "geo-types")]
impl From<&Route> for geo_types::LineString {
    fn from(route: &Route) -> Self {
        route.to_line_string()
    }
}
