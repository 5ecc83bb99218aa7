use certified::PathTree;
use graph::{Place, PoiId, Space};

/// What one source's search left behind: exact paths to itself and to the later POIs within the
/// search's radius, which are its *members*. This is a row of the paper's path table. On a directed
/// space a source has one for the paths from it, and one for those to it.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Hub {
    pub(super) source: PoiId,
    /// POI numbers, nearest first.
    #[cfg_attr(feature = "serde", serde(with = "graph::bulk"))]
    pub(super) members: Vec<u32>,
    #[cfg_attr(feature = "serde", serde(with = "graph::bulk"))]
    pub(super) distances: Vec<f64>,
    pub(super) paths: PathTree,
}

impl Hub {
    /// Each member's number and distance.
    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.members.iter().zip(&self.distances).map(|(&poi, &distance)| (poi as usize, distance))
    }

    /// Adds the places from the member at `slot` to the source, whichever way the path runs.
    pub(super) fn append_way_in(
        &self,
        space: &Space,
        pois: &[Place],
        slot: usize,
        places: &mut Vec<Place>,
    ) -> Option<()> {
        places.push(pois[self.members[slot] as usize]);
        self.paths.append_nodes(space, slot, places)?;
        places.push(pois[self.source.index()]);
        Some(())
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&*self.members)
            + size_of_val(&*self.distances)
            + self.paths.size_in_bytes()
    }

    #[cfg(feature = "serde")]
    pub(super) fn is_sound(&self, poi_count: usize) -> bool {
        self.source.index() < poi_count
            && self.members.len() == self.distances.len()
            && self.entries().all(|(poi, distance)| poi < poi_count && distance >= 0.0)
            && self.distances.is_sorted()
            && self.paths.is_sound(self.members.len())
    }
}
