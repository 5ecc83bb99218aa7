//! Floor plans: a panel for each level that a route is on.

use std::collections::BTreeSet;

use graph::{Point2, Point3, Rect};
use vip_tree::{Room, RoomId, Storey, Venue};

use super::{BAND, LONGEST_LABEL, MARGIN, MOST_LABELS, Map, escape, shortened, thinned};

/// With no route, this many of the lowest levels are drawn.
const MOST_LEVELS: usize = 12;
/// The height of a room's name, and about the width of one of its letters, in pixels.
const NAME_SIZE: f64 = 10.0;
const LETTER_WIDTH: f64 = 5.8;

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
        let mut levels: BTreeSet<Storey> = points().map(storey_of).collect();
        if levels.is_empty() {
            levels = BTreeSet::from_iter(self.venue.rooms().iter().map(Room::storey))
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

    fn panel(&self, level: Storey, bounds: Rect) -> Map {
        let mut map = Map::new(bounds, self.venue.units());
        map.set_title(&format!("{}: level {level}", self.title));
        let is_in_view = |rings: &[Vec<Point2>]| {
            Rect::around(rings.iter().flatten().copied()).is_some_and(|it| it.meets(bounds))
        };
        let rooms = (0..).map(RoomId::new).zip(self.venue.rooms());
        let mut rooms =
            Vec::from_iter(rooms.filter(|(_, it)| it.storey() == level && is_in_view(&it.rings)));
        // A room that is inside another is drawn over it.
        rooms.sort_by_cached_key(|(_, room)| {
            let extent = Rect::around(room.rings[0].iter().copied());
            std::cmp::Reverse(extent.map(|it| (it.width() * it.height()).to_bits()))
        });
        for (_, room) in &rooms {
            let fill = match room {
                Room { is_restricted: true, .. } => "#f0d9d6",
                Room { has_steps: true, .. } => "#dbe4ee",
                _ => "#f3efe6",
            };
            add_shape(&mut map, &room.rings, fill, room.names.first().unwrap_or(&room.id));
        }
        for obstacle in
            self.venue.obstacles().iter().filter(|it| it.storey == level && is_in_view(&it.rings))
        {
            add_shape(
                &mut map,
                &obstacle.rings,
                if obstacle.is_wall { "none" } else { "#b9b9b9" },
                &obstacle.id,
            );
        }
        // A nested picture cuts off what reaches out of view.
        let [width, height] = [map.frame.width, map.frame.height].map(|side| side + 2.0);
        map.ground = format!(
            "<svg x=\"-1\" y=\"-1\" width=\"{width}\" height=\"{height}\" viewBox=\"-1 -1 {width} {height}\">\n{}</svg>\n",
            map.ground
        );
        self.add_passages(&mut map, level, bounds);
        let is_labelled = |room: &Room| {
            self.pois.len() <= MOST_LABELS
                && self
                    .pois
                    .iter()
                    .any(|(name, at)| storey_of(at) == level && room.names.first() == Some(name))
        };
        rooms.retain(|(_, room)| {
            !is_labelled(room) && room.rings[0].iter().all(|&it| bounds.contains(it))
        });
        let names =
            String::from_iter(rooms.iter().filter_map(|&(id, room)| self.name(&map, id, room)));
        map.ground += &format!(
            "<g font-size=\"{NAME_SIZE}\" fill=\"#555\" text-anchor=\"middle\">\n{names}</g>\n"
        );

        for (name, at) in
            self.pois.iter().filter(|(_, at)| storey_of(at) == level && bounds.contains(at.xy()))
        {
            map.add_poi(name, at.xy());
        }
        for (number, (caption, points)) in self.paths.iter().enumerate() {
            for stretch in
                points.chunk_by(|a, b| a.z == b.z).filter(|it| storey_of(&it[0]) == level)
            {
                map.add_path_in(number, caption, stretch.iter().map(|point| point.xy()));
            }
        }
        map
    }

    /// Doors, and the links that stay on this level.
    fn add_passages(&self, map: &mut Map, level: Storey, bounds: Rect) {
        let door = |id: &String| {
            self.venue.door(self.venue.door_named(id)?).filter(|it| it.storey() == level)
        };
        for link in self.venue.links() {
            let Some((from, to)) = door(&link.doors[0]).zip(door(&link.doors[1])) else { continue };
            let line = [&[from.position], &link.bends[..], &[to.position]].concat();
            if line.iter().all(|&point| bounds.contains(point)) {
                let points =
                    thinned(line.into_iter().map(|point| map.frame.pixel(point)).collect());
                let id = escape(&link.id);
                map.ground += &format!(
                    "<polyline fill=\"none\" stroke=\"#999\" stroke-dasharray=\"4 3\" points=\"{points}\"><title>{id}</title></polyline>\n"
                );
            }
        }
        let doors = self.venue.doors().map(|(_, door)| door).filter(|door| !door.is_junction);
        for door in doors.filter(|door| door.storey() == level && bounds.contains(door.position)) {
            let at = super::centre(map.frame.pixel(door.position));
            let id = escape(&door.id);
            let colour = if door.is_closed { "#c62828" } else { "#fff" };
            let radius = if door.part_of.is_some() { 1.2 } else { 2.2 };
            map.ground += &format!(
                "<circle {at} r=\"{radius}\" fill=\"{colour}\" stroke=\"#777\"><title>{id}</title></circle>\n"
            );
        }
    }

    /// The first of a room's names that about fits in it, as text.
    fn name(&self, map: &Map, id: RoomId, room: &Room) -> Option<String> {
        let extent = Rect::around(room.rings[0].iter().map(|&corner| map.frame.pixel(corner)))?;
        let fits = |name: &String| {
            name.chars().count() as f64 * LETTER_WIDTH <= extent.width()
                && NAME_SIZE <= extent.height()
        };
        let name = room.names.iter().map(|name| shortened(name, LONGEST_LABEL)).find(fits)?;
        let at = map.frame.pixel(self.venue.middle_of(id)?.position());
        // Clear of a POI that stands for the room.
        let rise = (extent.height() / 2.0 - NAME_SIZE).clamp(-4.0, 7.0);
        Some(format!("<text x=\"{:.1}\" y=\"{:.1}\">{}</text>\n", at.x, at.y - rise, escape(&name)))
    }
}

fn storey_of(point: &Point3) -> Storey {
    Storey::new(point.z).unwrap_or_default()
}

/// Without a `fill`, the rings are lines.
fn add_shape(map: &mut Map, rings: &[Vec<Point2>], fill: &str, title: &str) {
    let ring = |ring: &Vec<Point2>| {
        let corners = ring.iter().map(|&corner| map.frame.pixel(corner));
        let corners =
            Vec::from_iter(corners.map(|at| format!("{:.1} {:.1}", at.x, at.y))).join(" ");
        format!("M{corners}{}", if fill == "none" { "" } else { "z" })
    };
    let outline = String::from_iter(rings.iter().map(ring));
    map.ground += &format!(
        "<path fill=\"{fill}\" fill-rule=\"evenodd\" stroke=\"#777\" d=\"{outline}\"><title>{}</title></path>\n",
        escape(title)
    );
}
