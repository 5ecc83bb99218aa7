//! The first half of an update: makes every pair's path and lower bound true of the new ground,
//! without a search. It stands in for the paper's Property 1 (section IV-B).
//!
//! 1. Put each POI on the new ground, at the same position in plan.
//! 2. Keep a pair's path if it touches no changed face. Pull it tight again if its faces have only
//!    moved. Forget it if any may be gone, or if it went by way of a third POI.
//! 3. Lower the pair's bound to what a path through the changed area could achieve.
//!
//! A new shortest path either avoids the changed faces, and so was a path before and is no shorter
//! than the old bound, or touches them, and so is no shorter than [`Shortcuts`] says. The lesser of
//! the two is therefore a lower bound.

use graph::Point3;
use rayon::prelude::*;

use super::pairs::{Pair, Way};
use super::shortcuts::{Shortcuts, is_inside};
use super::tables::{Poi, Tables};
use crate::corridor::Corridor;
use crate::funnel::Funnel;
use crate::survey::Survey;

/// A POI on the new ground.
#[derive(Clone, Copy)]
struct End {
    position: Point3,
    island: u32,
    /// Whether it may be in the changed area.
    is_inside: bool,
    /// Whether a vertex of its face is.
    is_touched: bool,
    /// Whether the faces that its paths start in may be gone.
    is_cut: bool,
}

/// The step from one survey to the next.
struct Revision<'a> {
    old: &'a Survey,
    new: &'a Survey,
    /// Whether each vertex has lost a face.
    is_cut: &'a [bool],
}

impl Tables {
    /// `survey` is the new one already.
    pub(super) fn revise(&mut self, old: &Self, is_cut: &[bool]) {
        for poi in &mut self.pois {
            poi.place = poi.marker.and_then(|marker| marker.on(&self.survey.surface));
        }
        let revision = Revision { old: &old.survey, new: &self.survey, is_cut };
        let ends: Vec<Option<End>> =
            old.pois.iter().zip(&self.pois).map(|(then, now)| revision.end(then, now)).collect();
        let shortcuts = Shortcuts::new(self);

        let rows = self.pairs.rows_mut().into_par_iter().enumerate();
        rows.for_each_init(Funnel::default, |funnel, (row, pairs)| {
            let higher = row + 1;
            for (lower, pair) in pairs.iter_mut().enumerate() {
                match (ends[lower], ends[higher]) {
                    (Some(a), Some(b)) if a.island == b.island => {
                        revision.revise_way(pair, [a, b], funnel);
                        // A path between two POIs inside the change need not meet its rim.
                        let is_inside = a.is_inside && b.is_inside;
                        let shortcut =
                            if is_inside { 0.0 } else { shortcuts.between([lower, higher]) };
                        let straight = a.position.distance(b.position);
                        // The last step keeps rounding from lifting the bound above the path.
                        pair.lower = pair.lower.min(shortcut).max(straight).min(pair.length);
                    }
                    _ => *pair = Pair::UNREACHABLE,
                }
            }
        });
    }
}

impl Revision<'_> {
    fn has_changed(&self, vertex: u32) -> bool {
        self.new.has_changed(vertex, self.old.number)
    }

    /// `None` if the POI has no place now.
    fn end(&self, then: &Poi, now: &Poi) -> Option<End> {
        let (position, island) = self.new.surface.locate(now.place?)?;
        let (corners, _) = self.new.surface.support(now.place?)?;
        let old_support = then.place.and_then(|place| self.old.surface.support(place));
        let has_lost_a_face = |vertex: u32| self.is_cut[vertex as usize];
        Some(End {
            position,
            island,
            is_inside: is_inside(self.new, now, self.old.number),
            is_touched: corners.into_iter().any(|vertex| self.has_changed(vertex)),
            is_cut: old_support.is_none_or(|(corners, _)| corners.into_iter().any(has_lost_a_face)),
        })
    }

    /// Makes a pair's length that of a real path on the new ground, or forgets its way.
    fn revise_way(&self, pair: &mut Pair, ends: [End; 2], funnel: &mut Funnel) {
        let length = match &pair.way {
            Way::Direct(corridor) => self.new_length(corridor, pair.length, ends, funnel),
            // Its legs may change. The repair finds it again if it is still good.
            Way::Via(_) | Way::None => None,
        };
        match length {
            Some(length) => pair.length = length,
            None => pair.forget_way(),
        }
    }

    /// The length of the path in `corridor` now. `None` if some of its faces may be gone.
    fn new_length(
        &self,
        corridor: &Corridor,
        old_length: f64,
        [a, b]: [End; 2],
        funnel: &mut Funnel,
    ) -> Option<f64> {
        if a.is_cut || b.is_cut {
            return None;
        }
        let mut has_moved = a.is_touched || b.is_touched;
        for (_, vertex) in corridor.entries() {
            // A vertex that is out of range, in corrupt data, counts as cut.
            if *self.is_cut.get(vertex as usize)? {
                return None;
            }
            has_moved |= self.has_changed(vertex);
        }
        if !has_moved {
            return Some(old_length);
        }
        funnel.tighten(corridor, self.new.surface.points(), [a.position, b.position])
    }
}
