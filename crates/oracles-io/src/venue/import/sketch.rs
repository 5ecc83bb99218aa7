//! The rooms and obstacles of an import.

use std::path::Path;

use geom::{Point2, Polygon, Projection, Rect, Units};
use vip_tree::{Mode, Obstacle, Room, Venue};

use super::{Draft, Rings, refusal};
use crate::Error;
use crate::venue::Report;

pub(crate) struct Space {
    /// In the file's coordinates.
    pub room: Room,
    /// As it is drawn, in metres.
    pub polygon: Polygon,
    /// What sort of shaft it is, if it is one.
    pub shaft: Option<Mode>,
    /// Whether the file links it to another level.
    pub is_linked: bool,
    /// The door that a shaft's links start from.
    pub(super) landing: Option<usize>,
}

pub(crate) struct Sketch {
    pub projection: Projection,
    pub spaces: Vec<Space>,
    obstacles: Vec<Obstacle>,
    pub report: Report,
}

fn mapped(rings: &Rings, map: impl Fn(Point2) -> Point2) -> Rings {
    rings.iter().map(|ring| ring.iter().map(|&corner| map(corner)).collect()).collect()
}

pub(super) fn in_metres(projection: &Projection, rings: &Rings) -> Rings {
    mapped(rings, |corner| projection.project(corner))
}

impl Sketch {
    /// For rooms that are around these points.
    pub(crate) fn new(units: Units, points: impl Iterator<Item = Point2>) -> Self {
        let centre = Rect::around(points.filter(|&point| units.admits(point)))
            .map_or(Point2::default(), Rect::centre);
        let projection = Projection::new(units, centre);
        Self { projection, spaces: Vec::new(), obstacles: Vec::new(), report: Report::default() }
    }

    pub(crate) fn in_metres(&self, rings: &Rings) -> Rings {
        in_metres(&self.projection, rings)
    }

    pub(crate) fn in_own_units(&self, rings: &Rings) -> Rings {
        mapped(rings, |corner| self.projection.unproject(corner))
    }

    fn are_usable(&self, rings: &Rings) -> bool {
        let is_usable =
            |&corner: &Point2| self.projection.units().admits(corner) && corner.length() < 1e15;
        rings.first().is_some_and(|ring| !ring.is_empty()) && rings.iter().flatten().all(is_usable)
    }

    /// `None` if the rings, which are in the file's coordinates, are not a possible shape.
    pub(crate) fn polygon(&self, rings: &Rings) -> Option<Polygon> {
        self.are_usable(rings).then(|| Polygon::new(self.in_metres(rings)))?
    }

    /// A shaft that has steps is not step-free on its own level either.
    pub(crate) fn add_space(&mut self, mut room: Room, shaft: Option<Mode>) -> Option<usize> {
        let Some(polygon) = self.polygon(&room.rings) else {
            self.report.add("skipped spaces with no area, or an impossible corner", &room.id);
            return None;
        };
        room.has_steps |= shaft.is_some_and(|mode| !mode.is_step_free());
        self.spaces.push(Space { room, polygon, shaft, is_linked: false, landing: None });
        Some(self.spaces.len() - 1)
    }

    pub(crate) fn add_obstacle(&mut self, obstacle: Obstacle) {
        match self.are_usable(&obstacle.rings) {
            true => self.obstacles.push(obstacle),
            false => self.report.add("skipped obstacles with an impossible corner", obstacle.id),
        }
    }

    /// Finds the floors. `name` is the file's.
    pub(crate) fn lay_out(self, name: &Path) -> Result<Draft, Error> {
        let mut plan = Venue::builder();
        for Space { room, .. } in &self.spaces {
            plan = plan.room(Room::new(&room.id, 0, self.in_metres(&room.rings)).on(room.storey()));
        }
        for obstacle in &self.obstacles {
            let mut in_metres = obstacle.clone();
            in_metres.rings = self.in_metres(&obstacle.rings);
            plan = plan.obstacle(in_metres);
        }
        let plan = plan.build().map_err(|fault| refusal(name, fault, &self.report))?;
        let Self { projection, spaces, obstacles, report } = self;
        Ok(Draft {
            projection,
            spaces,
            obstacles,
            plan,
            doors: Vec::new(),
            links: Vec::new(),
            taken: Default::default(),
            stops: Default::default(),
            objects: Vec::new(),
            details: Default::default(),
            report,
        })
    }
}
