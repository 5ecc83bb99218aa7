//! Changes to the ground and to the POIs. Each works on a copy, so a failure leaves nothing half done.

use std::ops::ControlFlow;
use std::sync::Arc;

use graph::{Place, PoiId, Progress, Reporter, TriangleMesh};

use super::UpOracle;
use super::pairs::{Pair, Pairs, Way};
use super::tables::{Poi, Tables};
use crate::survey::Change;
use crate::{Marker, Update, UpdateError};

impl UpOracle {
    /// Moves the oracle to a new survey of the same ground: a mesh whose vertices are the same in
    /// plan. Any heights may differ, and faces may come or go. POIs keep their positions in plan.
    /// It may also be the same mesh [in a new shape](TriangleMesh::deforms_into), and then POIs move
    /// with their faces. [`Terrain`](graph::Terrain) makes such a mesh from any other survey.
    ///
    /// A small change costs a few sweeps, and a change to everything at most about a rebuild.
    ///
    /// # Errors
    /// The mesh is on a different grid.
    pub fn update(&mut self, mesh: &TriangleMesh) -> Result<Update, UpdateError> {
        self.update_with_progress(mesh, |_| ControlFlow::Continue(()))
    }

    /// As [`update`](Self::update), reporting to `callback`, which may cancel it.
    pub fn update_with_progress(
        &mut self,
        mesh: &TriangleMesh,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync,
    ) -> Result<Update, UpdateError> {
        let Change { survey, mut update, is_cut, .. } = self.0.survey.compare(mesh)?;
        if update.has_changes() {
            let mut tables = Tables { survey, ..Tables::clone(&self.0) };
            tables.revise(&self.0, &is_cut);
            tables.repair(&mut update, &Reporter::new(callback))?;
            self.0 = Arc::new(tables);
        }
        let is_stranded = |(_, poi): &(u32, &Poi)| {
            poi.marker.is_some() && poi.place.is_none_or(|place| !self.surface().has_ground(place))
        };
        update.stranded =
            (0..).zip(&self.0.pois).filter(is_stranded).map(|(id, _)| PoiId::new(id)).collect();
        Ok(update)
    }

    /// Adds a POI with the next id, at the cost of one sweep.
    ///
    /// # Errors
    /// The place is not on the latest survey.
    pub fn add_poi(&mut self, place: impl Into<Place>) -> Result<PoiId, UpdateError> {
        let place = place.into();
        let marker = Marker::new(self.surface().mesh(), place).ok_or(UpdateError::NotOnSurface)?;
        self.add(marker, Some(place))
    }

    /// As [`add_poi`](Self::add_poi), for a place that was marked on any survey of these vertices. If it
    /// has no ground now, it is unreachable until an update brings some.
    pub fn add_marked_poi(&mut self, marker: Marker) -> Result<PoiId, UpdateError> {
        self.add(marker, marker.on(self.surface()))
    }

    fn add(&mut self, marker: Marker, place: Option<Place>) -> Result<PoiId, UpdateError> {
        let mut tables = Tables::clone(&self.0);
        let id = tables.enter(marker, place);
        if place.is_some() {
            tables.sweep_from(&[id], &Reporter::default())?;
        }
        self.0 = Arc::new(tables);
        Ok(PoiId::new(id as u32))
    }

    /// Removes a POI. The others keep their ids, and paths that went by way of it are replaced.
    ///
    /// # Errors
    /// The id is unknown, or was removed before.
    pub fn remove_poi(&mut self, id: PoiId) -> Result<(), UpdateError> {
        if self.0.pois.get(id.index()).is_none_or(|poi| poi.marker.is_none()) {
            return Err(UpdateError::UnknownPoi(id));
        }
        let mut tables = Tables::clone(&self.0);
        tables.pois[id.index()] = Poi::default();
        for ids in Pairs::among(tables.pois.len()) {
            match &mut tables.pairs[ids] {
                pair if ids.contains(&id.index()) => *pair = Pair::UNREACHABLE,
                // A detour may pass the POI inside one of its legs, so all are found again.
                pair @ Pair { way: Way::Via(_), .. } => pair.forget_way(),
                _ => {}
            }
        }
        tables.repair(&mut Update::default(), &Reporter::default())?;
        self.0 = Arc::new(tables);
        Ok(())
    }
}
