//! The search that answers about reach, for every kind that has a surface.

use graph::Place;
use oracles_io::reach::Georeference;
use oracles_io::surface::{Coordinates, VertexMap};
use ssad::{Geodesics, Reach};

use super::costs::reversed_bytes;
use super::ground::search_bytes;
use super::index::SurfaceIndex;
use super::oracle::SurfaceOracle;
use crate::error::Result;
use crate::memory::MemoryLimit;
use crate::reach::{Reaching, Spread};

/// What a [`Reach`] holds.
const REACH_BYTES_A_NODE: u64 = 12;

impl<O: SurfaceOracle> Reaching for SurfaceIndex<O> {
    fn reach(
        &self,
        sources: &[Place],
        spread: Spread,
        memory: MemoryLimit,
        held: u64,
    ) -> Result<Reach> {
        let space = self.oracle.space();
        let mut needed = held + search_bytes(space, O::IS_ON_FACES);
        needed += REACH_BYTES_A_NODE * space.node_bound() as u64;
        // A kind that may search has counted the turned arcs already.
        if spread.is_inward && !self.oracle.may_search() {
            needed += reversed_bytes(space);
        }
        memory.afford("the reach", needed)?;

        let sources = sources.iter().copied();
        Ok(match self.oracle.faces() {
            Some(faces) => Geodesics::new(faces).reach(sources, spread.limit),
            None if spread.is_inward => Reach::inward(space, sources, spread.limit),
            None => Reach::outward(space, sources, spread.limit),
        })
    }

    fn has_ground(&self, place: Place) -> bool {
        match self.oracle.faces() {
            Some(faces) => faces.has_ground(place),
            None => self.oracle.space().contains(place),
        }
    }

    fn vertices(&self) -> &VertexMap {
        &self.ground.vertices
    }

    fn input_system(&self) -> &Coordinates {
        &self.ground.coordinates
    }

    fn georeference(&self) -> Georeference<'_> {
        Georeference::new(&self.ground.coordinates, self.ground.definition.as_ref())
    }
}
