//! Links between spaces, which land where the stairs or the lift are.

use geom::Point2;
use vip_tree::{Link, Mode, Storey};

use super::{Draft, unique};

/// The metres of walking that the climb or the wait between two levels is worth.
pub(crate) fn climb(mode: Mode, [from, to]: [Storey; 2]) -> f64 {
    let a_level = match mode {
        Mode::Lift => 6.0,
        Mode::Escalator => 8.0,
        Mode::Stairs | Mode::Ramp => 10.0,
        _ => 0.0,
    };
    a_level * (to.number() - from.number()).abs()
}

impl Draft {
    /// A link costs its length in plan, and its climb. `None` if its ends are one door.
    pub(crate) fn add_link(
        &mut self,
        id: String,
        mode: Mode,
        ends: [usize; 2],
    ) -> Option<&mut Link> {
        (ends[0] != ends[1]).then_some(())?;
        let [from, to] = ends.map(|door| &self.doors[door].0);
        let across = self.point_of(ends[0]).distance(self.point_of(ends[1]));
        let length = across + climb(mode, [from.storey(), to.storey()]);
        self.links.push(Link::new(
            unique(&mut self.taken[1], id),
            mode,
            [&from.id, &to.id],
            length,
        ));
        self.links.last_mut()
    }

    /// A door for links, at the point of a space that is nearest to `near`. A shaft has only one, which
    /// is in its middle unless `near` is inside it.
    pub(crate) fn landing(&mut self, space: usize, near: Point2) -> usize {
        if let Some(door) = self.spaces[space].landing {
            return door;
        }
        let floor = self.floor(space);
        let is_shaft = self.spaces[space].shaft.is_some();
        let point =
            if is_shaft && !floor.contains(near) { floor.middle() } else { floor.nearest(near) };
        let door =
            self.add_door(format!("{}/landing", self.spaces[space].room.id), point, vec![space]);
        self.spaces[space].landing = is_shaft.then_some(door);
        door
    }

    /// The landings of a link between two spaces: at `given` if the file says where it is, or else where
    /// the two overlap in plan, or else where they are nearest.
    pub(crate) fn landings(&mut self, spaces: [usize; 2], given: Option<Point2>) -> [usize; 2] {
        // The shaft, or else the smaller, is what the other must come to.
        let size =
            |space: usize| (self.spaces[space].shaft.is_none(), self.floor(space).area().to_bits());
        let is_swapped = size(spaces[1]) < size(spaces[0]);
        let [small, large] = if is_swapped { [spaces[1], spaces[0]] } else { spaces };
        let near = match self.spaces[small].shaft {
            Some(_) => self.floor(small).middle(),
            None => given
                .or_else(|| self.overlap(spaces).1)
                .unwrap_or_else(|| self.floor(large).nearest(self.floor(small).middle())),
        };
        let first = self.landing(small, near);
        let second = self.landing(large, self.point_of(first));
        if is_swapped { [second, first] } else { [first, second] }
    }

    /// The junction at which a shaft serves a level, or its landing on the level that it is drawn on.
    pub(crate) fn stop(&mut self, shaft: usize, storey: Storey) -> usize {
        let landing = self.landing(shaft, self.floor(shaft).middle());
        let own = self.spaces[shaft].room.storey();
        let stops = self.stops.entry(shaft).or_insert_with(|| [(own, landing)].into());
        if let Some(&stop) = stops.get(&storey) {
            return stop;
        }
        let id = format!("{}@{storey}", self.spaces[shaft].room.id);
        let stop = self.add_junction(id, self.doors[landing].0.position, storey);
        self.stops.entry(shaft).or_default().insert(storey, stop);
        stop
    }

    /// Links each shaft's stops, level by level.
    pub(super) fn join_stops(&mut self) {
        for (shaft, stops) in std::mem::take(&mut self.stops) {
            let id = self.spaces[shaft].room.id.clone();
            let mode = self.spaces[shaft].shaft.unwrap_or(Mode::Stairs);
            for (number, pair) in (1..).zip(Vec::from_iter(stops.into_values()).windows(2)) {
                if let Some(link) =
                    self.add_link(format!("{id}/{number}"), mode, [pair[0], pair[1]])
                {
                    link.part_of = Some(id.clone());
                }
            }
        }
    }
}
