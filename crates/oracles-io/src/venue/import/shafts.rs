//! Joining the floors of a file that does not link them.

use super::{Draft, shapes};

/// Two spaces are one shaft if they overlap in this share of the smaller.
const LEAST_OVERLAP: f64 = 0.25;

impl Draft {
    /// Links each stairwell, lift or escalator to those of its sort on the nearest level above that
    /// it overlaps in plan.
    pub(super) fn join_shafts(&mut self) {
        let mut shafts: Vec<_> = (0..self.spaces.len())
            .filter_map(|space| Some((space, self.spaces[space].shaft?)))
            .collect();
        shafts.sort_by_key(|shaft| self.spaces[shaft.0].room.level);
        for (at, &(space, mode)) in shafts.iter().enumerate() {
            let (lower, mut next_level, mut joins) = (&self.spaces[space], None, Vec::new());
            for &(other, _) in shafts[at..].iter().filter(|other| other.1 == mode) {
                let (upper, level) = (&self.spaces[other], self.spaces[other].room.level);
                if level > lower.room.level
                    && next_level.is_none_or(|next| next == level)
                    && lower.polygon.bounds().meets(upper.polygon.bounds())
                {
                    let (area, middle) = shapes::overlap(
                        &self.in_metres(&lower.room.rings),
                        &self.in_metres(&upper.room.rings),
                    );
                    if area >= LEAST_OVERLAP * lower.polygon.area().min(upper.polygon.area()) {
                        next_level = Some(level);
                        // The file has had its say on two that it links to other levels itself.
                        joins.extend(
                            (!(lower.is_linked && upper.is_linked)).then_some((other, middle)),
                        );
                    }
                }
            }
            for (other, middle) in joins {
                let id =
                    format!("{} to {}", self.spaces[space].room.id, self.spaces[other].room.id);
                self.report.add("joined stairs and lifts that overlap on different levels", &id);
                let ends = [space, other].map(|end| self.landing(end, middle));
                self.add_link(id, mode, ends, false);
            }
        }
    }
}
