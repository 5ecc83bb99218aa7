//! Floor plans: a panel for each level that a route is on.

use std::collections::BTreeSet;

use graph::{Point2, Point3, Rect};
use vip_tree::Venue;

use super::{BAND, MARGIN, Map, escape};

/// With no route, this many of the lowest levels are drawn.
const MOST_LEVELS: usize = 12;

/// A venue being drawn. The third coordinate of a point is its level.
#[derive(Clone, Debug)]
pub struct FloorPlans<'a> {
    venue: &'a Venue,
    title: String,
    pois: Vec<(String, Point3)>,
    paths: Vec<(String, Vec<Point3>)>,
}

impl<'a> FloorPlans<'a> {
    /// The plans of `venue`, under a heading.
    pub fn new(venue: &'a Venue, title: &str) -> Self {
        Self { venue, title: title.into(), pois: Vec::new(), paths: Vec::new() }
    }

    /// Marks a POI.
    pub fn add_poi(&mut self, name: &str, position: Point3) {
        self.pois.push((name.into(), position));
    }

    /// Draws a route, whose `caption` shows under the pointer.
    pub fn add_path(&mut self, caption: &str, points: impl IntoIterator<Item = Point3>) {
        self.paths.push((caption.into(), points.into_iter().collect()));
    }

    /// The whole picture: the routes' levels one under another, highest first.
    pub fn to_svg(&self) -> String {
        let points = || self.paths.iter().flat_map(|path| &path.1);
        let mut levels: BTreeSet<i32> = points().map(|point| point.z as i32).collect();
        if levels.is_empty() {
            levels = BTreeSet::from_iter(self.venue.rooms().iter().map(|room| room.level))
                .into_iter()
                .take(MOST_LEVELS)
                .collect();
        }
        let bounds = self.view(Rect::around(points().map(|point| point.xy())));
        let (mut panels, mut width, mut height) = (String::new(), 0.0, 0.0);
        for map in levels.into_iter().rev().map(|level| self.panel(level, bounds)) {
            panels += &format!("<g transform=\"translate(0 {height})\">{}</g>\n", map.to_svg());
            width = map.frame.width.max(400.0) + 2.0 * MARGIN;
            height += map.frame.height + 2.0 * (MARGIN + BAND);
        }
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n{panels}</svg>\n"
        )
    }

    /// The rooms around the routes, so that those in a large campus can be seen.
    fn view(&self, routes: Option<Rect>) -> Rect {
        let Some(Rect { min, max }) = routes else { return self.venue.bounds() };
        let outlines = self
            .venue
            .rooms()
            .iter()
            .filter_map(|room| Rect::around(room.rings.iter().flatten().copied()));
        let margin = Point2::new(0.15, 0.15) * min.distance(max);
        let near =
            outlines.filter(|room| room.meets(Rect { min: min - margin, max: max + margin }));
        Rect::around(near.flat_map(|room| [room.min, room.max]).chain([min, max]))
            .unwrap_or(self.venue.bounds())
    }

    fn panel(&self, level: i32, bounds: Rect) -> Map {
        let mut map = Map::new(bounds, self.venue.units());
        map.set_title(&format!("{}: level {level}", self.title));
        let is_shown = |point: &Point3| point.z as i32 == level && bounds.contains(point.xy());
        for room in self.venue.rooms().iter().filter(|room| {
            room.level == level
                && room.rings.iter().flatten().all(|&corner| bounds.contains(corner))
        }) {
            let ring = |ring: &Vec<Point2>| {
                let corners = ring.iter().map(|&corner| map.frame.pixel(corner));
                format!(
                    "M{}z",
                    Vec::from_iter(corners.map(|at| format!("{:.1} {:.1}", at.x, at.y))).join(" ")
                )
            };
            let (outline, id) = (String::from_iter(room.rings.iter().map(ring)), escape(&room.id));
            map.ground += &format!(
                "<path fill=\"#f3efe6\" fill-rule=\"evenodd\" stroke=\"#777\" d=\"{outline}\"><title>{id}</title></path>\n"
            );
        }
        for (_, door) in self
            .venue
            .doors()
            .filter(|(_, door)| is_shown(&door.position.with_z(door.level.into())))
        {
            let (at, id) = (super::centre(map.frame.pixel(door.position)), escape(&door.id));
            let colour = if door.is_closed { "#c62828" } else { "#fff" };
            map.ground += &format!(
                "<circle {at} r=\"2.2\" fill=\"{colour}\" stroke=\"#777\"><title>{id}</title></circle>\n"
            );
        }
        self.pois
            .iter()
            .filter(|poi| is_shown(&poi.1))
            .for_each(|(name, at)| map.add_poi(name, at.xy()));
        for (number, (caption, points)) in self.paths.iter().enumerate() {
            for stretch in
                points.chunk_by(|a, b| a.z == b.z).filter(|stretch| stretch[0].z as i32 == level)
            {
                map.add_path_in(number, caption, stretch.iter().map(|point| point.xy()));
            }
        }
        map
    }
}
