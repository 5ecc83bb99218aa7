//! The first half of an update: makes every pair's path and lower bound true of the new ground,
//! without a search.

use graph::Point3;
use rayon::prelude::*;

use super::pairs::{Pair, Way};
use super::shortcuts::{Shortcuts, is_inside};
use super::tables::Tables;
use crate::funnel::Funnel;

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

impl Tables {
    /// `survey` is the new one already.
    pub(super) fn revise(&mut self, old: &Self, is_cut: &[bool]) {
        let (survey, since) = (&self.survey, old.survey.number);
        for poi in &mut self.pois {
            poi.place = poi.marker.and_then(|marker| marker.on(&survey.surface));
        }
        let ends = self.pois.iter().zip(&old.pois).map(|(poi, before)| {
            let (position, island) = survey.surface.locate(poi.place?)?;
            let now = survey.surface.support(poi.place?)?.0;
            let then = before.place.and_then(|place| old.survey.surface.support(place));
            Some(End {
                position,
                island,
                is_inside: is_inside(survey, poi, since),
                is_touched: now.iter().any(|&vertex| survey.has_changed(vertex, since)),
                is_cut: then.is_none_or(|(then, _)| then.iter().any(|&v| is_cut[v as usize])),
            })
        });
        let (ends, shortcuts): (Vec<Option<End>>, _) = (ends.collect(), Shortcuts::new(self));

        let revise = |funnel: &mut Funnel, pair: &mut Pair, ids: [usize; 2]| {
            let [Some(a), Some(b)] = ids.map(|id| ends[id]) else {
                return *pair = Pair::UNREACHABLE;
            };
            if a.island != b.island {
                return *pair = Pair::UNREACHABLE;
            }
            let shortcut = if a.is_inside && b.is_inside { 0.0 } else { shortcuts.between(ids) };
            match &pair.way {
                Way::Direct(_) if a.is_cut || b.is_cut => pair.forget_way(),
                Way::Direct(corridor) => {
                    // Removing a face counts as a change at its corners.
                    let is_changed = |&vertex: &u32| {
                        vertex as usize >= is_cut.len() || survey.has_changed(vertex, since)
                    };
                    let mut changed =
                        corridor.entries().map(|entry| entry.1).filter(is_changed).peekable();
                    if a.is_touched || b.is_touched || changed.peek().is_some() {
                        let is_whole =
                            changed.all(|vertex| is_cut.get(vertex as usize) == Some(&false));
                        let (points, ends) = (survey.surface.points(), [a.position, b.position]);
                        let length =
                            is_whole.then(|| funnel.tighten(corridor, points, ends)).flatten();
                        drop(changed);
                        match length {
                            Some(length) => pair.length = length,
                            None => pair.forget_way(),
                        }
                    }
                }
                _ => pair.forget_way(),
            }
            pair.lower =
                pair.lower.min(shortcut).max(a.position.distance(b.position)).min(pair.length);
        };
        let rows = self.pairs.rows_mut().into_par_iter().enumerate();
        rows.for_each_init(Funnel::default, |funnel, (row, pairs)| {
            (0..).zip(pairs).for_each(|(lower, pair)| revise(funnel, pair, [lower, row + 1]));
        });
    }
}
