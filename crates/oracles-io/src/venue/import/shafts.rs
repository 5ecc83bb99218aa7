//! Joining the floors of a file that does not link them.

use std::collections::HashMap;

use geom::{Point2, Rect};
use vip_tree::Mode;

use super::Draft;

/// Two spaces are one shaft if they overlap in this share of the smaller.
const LEAST_OVERLAP: f64 = 0.25;

impl Draft {
    /// Links each stairwell, lift, escalator or ramp to those of its sort on the nearest level above that
    /// it overlaps in plan. The links of one shaft are part of its lowest space.
    pub(crate) fn join_shafts(&mut self) {
        let mut shafts = Vec::from_iter((0..self.spaces.len()).filter(|&space| {
            self.spaces[space]
                .shaft
                .is_some_and(|mode| mode != Mode::Ramp || !self.leads_through(space))
        }));
        shafts.sort_by_key(|&shaft| self.spaces[shaft].room.storey());
        let mut lowest = HashMap::new();
        for (at, &space) in shafts.iter().enumerate() {
            let Some(mode) = self.spaces[space].shaft else { continue };
            let foot = lowest.get(&space).copied().unwrap_or(space);
            for (other, middle) in self.next_above(space, &shafts[at..]) {
                let [lower, upper, whole] =
                    [space, other, foot].map(|it| self.spaces[it].room.id.clone());
                let id = format!("{lower} to {upper}");
                self.report
                    .add("joined stairs, lifts and ramps that overlap on different levels", &id);
                let ends = [space, other].map(|end| self.landing(end, middle));
                if let Some(link) = self.add_link(id, mode, ends) {
                    link.part_of = Some(whole);
                }
                lowest.entry(other).or_insert(foot);
            }
        }
    }

    /// Those of `shafts`, which are by level, that continue one upward; each with a point of both.
    fn next_above(&self, space: usize, shafts: &[usize]) -> Vec<(usize, Point2)> {
        let lower = &self.spaces[space];
        let mut next_level = None;
        let mut joins = Vec::new();
        for &other in shafts {
            let upper = &self.spaces[other];
            let level = upper.room.storey();
            let rise = level.number() - lower.room.storey().number();
            if upper.shaft != lower.shaft
                || rise <= 0.0
                || (lower.shaft == Some(Mode::Ramp) && rise > 1.001)
                || next_level.is_some_and(|next| next != level)
                || !lower.polygon.bounds().meets(upper.polygon.bounds())
            {
                continue;
            }
            let (area, middle) = self.overlap([space, other]);
            if area >= LEAST_OVERLAP * lower.polygon.area().min(upper.polygon.area()) {
                next_level = Some(level);
                // The file has had its say on two that it links to other levels itself.
                let is_settled = lower.is_linked && upper.is_linked;
                joins.extend(middle.filter(|_| !is_settled).map(|middle| (other, middle)));
            }
        }
        joins
    }

    /// Whether a ramp has doors at both ends on its own level. Floors that are built alike have such
    /// ramps over each other, which lead to no other floor.
    fn leads_through(&self, space: usize) -> bool {
        let doors = (0..self.doors.len()).filter(|&door| {
            let spaces = &self.doors[door].1;
            spaces.len() > 1 && spaces.contains(&space)
        });
        let doors = Vec::from_iter(doors);
        let whole = |&door: &usize| &self.doors[door].0.part_of;
        let are_one =
            doors.iter().all(|door| whole(door).is_some() && whole(door) == whole(&doors[0]));
        let span = |bounds: Rect| bounds.min.distance(bounds.max);
        let spread = Rect::around(doors.iter().map(|&door| self.point_of(door))).map_or(0.0, span);
        !are_one && spread > 0.4 * span(self.spaces[space].polygon.bounds())
    }
}
