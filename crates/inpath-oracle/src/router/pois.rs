//! The POIs of a router, and where they are.

use graph::junctions::{ChainId, Spot};
use graph::{CategoryId, PoiId, RoadMap, RoadPoint};

use crate::InPathError;

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Poi {
    pub point: RoadPoint,
    pub category: Option<CategoryId>,
}

/// By id. A removed POI keeps its id, and is `None`.
#[derive(Clone, Debug, Default)]
pub(super) struct Pois {
    list: Vec<Option<Poi>>,
    spots: Vec<Option<Spot>>,
    /// Those that are not at junctions, in order.
    by_chain: Vec<(ChainId, u32)>,
    removed: usize,
}

impl Pois {
    /// Adds them all, or none.
    pub(super) fn extend(
        &mut self,
        map: &RoadMap,
        pois: Vec<Option<Poi>>,
    ) -> Result<(), InPathError> {
        let ids = self.list.len() as u32..;
        let locate = |(id, poi): (u32, &Option<Poi>)| {
            let unknown = InPathError::UnknownPlace { poi: PoiId::new(id) };
            poi.map(|poi| map.junctions().locate(poi.point).ok_or(unknown)).transpose()
        };
        let spots: Vec<_> = ids.clone().zip(&pois).map(locate).collect::<Result<_, _>>()?;
        let chains = ids.zip(&spots).filter_map(|(id, spot)| Some((spot.as_ref()?.chain()?, id)));
        self.by_chain.extend(chains);
        self.by_chain.sort();
        self.removed += pois.iter().filter(|poi| poi.is_none()).count();
        self.list.extend(pois);
        self.spots.extend(spots);
        Ok(())
    }

    pub(super) fn remove(&mut self, id: PoiId) -> Result<(), InPathError> {
        self.list.get_mut(id.index()).and_then(Option::take).ok_or(InPathError::UnknownPoi(id))?;
        self.spots[id.index()] = None;
        self.removed += 1;
        Ok(())
    }

    #[inline]
    pub(super) fn list(&self) -> &[Option<Poi>] {
        &self.list
    }

    #[inline]
    pub(super) fn spots(&self) -> &[Option<Spot>] {
        &self.spots
    }

    #[inline]
    pub(super) fn has_removed(&self) -> bool {
        self.removed > 0
    }

    /// The number that are not removed.
    pub(super) fn count(&self) -> usize {
        self.list.len() - self.removed
    }

    /// The ids from `first` on that are not removed.
    pub(super) fn ids_from(&self, first: usize) -> impl Iterator<Item = u32> + '_ {
        (first as u32..self.list.len() as u32).filter(|&id| self.list[id as usize].is_some())
    }

    /// Those on the same chain as `place`, which a trip may reach without passing a junction.
    #[inline]
    pub(super) fn beside(&self, place: Spot) -> impl Iterator<Item = (u32, Spot)> + '_ {
        let chain = place.chain();
        let first = |chain| self.by_chain.partition_point(|&(other, _)| other < chain);
        let rest = chain.map_or(&[][..], |chain| &self.by_chain[first(chain)..]);
        let on_chain = rest.iter().take_while(move |&&(other, _)| Some(other) == chain);
        on_chain.filter_map(|&(_, id)| Some((id, self.spots[id as usize]?)))
    }
}
