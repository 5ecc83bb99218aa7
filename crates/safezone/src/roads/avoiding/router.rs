//! Round shapes, between any two places of a map.

use graph::{AvoidError, Barrier, Blockage, Oracle, RoadPath, RoadPoint};
use ssad::{AvoidingRouter, OneToMany};

use crate::{Route, ZoneRouter};

/// A [`ZoneRouter`]'s exact answers when no arc that touches some shapes may be used. It needs no
/// build, and costs what an [`AvoidingRouter`] does.
#[derive(Clone, Debug)]
pub struct AvoidingZoneRouter {
    zones: ZoneRouter,
    roads: AvoidingRouter,
}

impl AvoidingZoneRouter {
    /// `shapes` are in the map's own coordinates.
    ///
    /// # Errors
    /// A shape has an impossible position.
    pub fn new(router: &ZoneRouter, shapes: &[Barrier]) -> Result<Self, AvoidError> {
        Ok(Self { roads: AvoidingRouter::new(&router.router, shapes)?, zones: router.clone() })
    }

    /// Why no route starts or ends at a place, if the shapes are the cause.
    pub fn blockage(&self, place: impl Into<RoadPoint>) -> Option<Blockage> {
        self.roads.blockage(place)
    }

    /// A trip along one arc never reaches the router, so its ends are checked here.
    fn clear(&self, ends: [RoadPoint; 2]) -> Option<[RoadPoint; 2]> {
        ends.iter().all(|&end| self.blockage(end).is_none()).then_some(ends)
    }

    /// As [`ZoneRouter::distance`].
    pub fn distance(&self, from: impl Into<RoadPoint>, to: impl Into<RoadPoint>) -> Option<f64> {
        let ends = self.clear([from.into(), to.into()])?;
        self.zones.distance_by(ends, |from, to| Some(self.roads.leg(from, to)?.ticks))
    }

    /// The [`distance`](Self::distance) to each of `targets`, by a [`OneToMany`].
    pub fn distances(&self, from: impl Into<RoadPoint>, targets: &[RoadPoint]) -> Vec<Option<f64>> {
        let from = from.into();
        let mut row = None;
        let mut route = |start, end| {
            row.get_or_insert_with(|| OneToMany::new(&self.roads, start, targets.len())).ticks(end)
        };
        targets
            .iter()
            .map(|&to| self.zones.distance_by(self.clear([from, to])?, &mut route))
            .collect()
    }

    /// As [`ZoneRouter::path`].
    pub fn path(&self, from: impl Into<RoadPoint>, to: impl Into<RoadPoint>) -> Option<Route> {
        self.zones.route_along(&self.road_path(from, to)?)
    }

    /// As [`ZoneRouter::road_path`].
    pub fn road_path(
        &self,
        from: impl Into<RoadPoint>,
        to: impl Into<RoadPoint>,
    ) -> Option<RoadPath> {
        let ends = self.clear([from.into(), to.into()])?;
        self.zones.road_path_by(ends, |from, to| self.roads.leg(from, to))
    }
}

impl Oracle for AvoidingZoneRouter {
    type Source = RoadPoint;
    type Target = RoadPoint;
    type Path = Route;

    fn distance(&self, from: RoadPoint, to: RoadPoint) -> Option<f64> {
        self.distance(from, to)
    }

    fn path(&self, from: RoadPoint, to: RoadPoint) -> Option<Route> {
        self.path(from, to)
    }
}
