//! Closes the arcs that touch some shapes, in time that grows with those arcs and not with the map.

use super::weights::Weights;
use super::{RoadMap, RoadPoint};
use crate::avoided::Overlap;
use crate::{Avoided, Blockage};

impl RoadMap {
    /// The same map, in which every arc that touches one of the shapes is closed. Its
    /// [ticks](super::junctions) are this map's, and it shares nearly all of its memory.
    pub fn avoiding(&self, avoided: &Avoided) -> Self {
        let Some(geometry) = &self.shape.geometry else { return self.clone() };
        let mut touched = Vec::new();
        geometry.tree.overlapping(
            |rect| avoided.overlap(rect),
            |item, overlap| {
                let Some(stretch) = geometry.stretches.get(item) else { return };
                stretch.for_each_segment(&self.shape.chains, |segment, ends| {
                    let arc = ends.map(|node| geometry.points[node as usize]);
                    if overlap == Overlap::Inside || avoided.touches(arc) {
                        touched.push(segment);
                    }
                });
            },
        );
        Self::from_parts(self.shape.clone(), Weights::closing(&self.weights, &touched))
    }

    /// Why the shapes let no route start or end at a place, if that is so.
    pub fn blockage(&self, place: RoadPoint, avoided: &Avoided) -> Option<Blockage> {
        let [from, to] = place.ends().map(|node| self.position(node));
        let inside = avoided.covering(self.position(place)?);
        let on_arc = || avoided.crossing([from?, to?]).map(Blockage::OnTouchingArc);
        inside.map(Blockage::Inside).or_else(on_arc)
    }
}
