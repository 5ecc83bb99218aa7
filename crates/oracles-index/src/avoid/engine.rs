//! The engine of an index that avoids shapes.
//!
//! It stands in front of the kind's own, and passes on only what the shapes cannot change. Any question
//! that it does not know is therefore refused, and never answered as if there were no shapes.

use std::any::Any;
use std::path::Path;
use std::sync::Arc;

use graph::{Blockage, Neighbour, PoiId, Point2, Rect, RoadPoint};

use super::{Diversion, Shapes};
use crate::answers::{Facts, Route};
use crate::catalogue::Catalogue;
use crate::changes::Changes;
use crate::endpoint::{Address, End, Snapping};
use crate::engine::{Captioned, Engine, Storable};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::kind::Kind;
use crate::memory::Footprint;
use crate::placing::Plan;
use crate::requests::{InPath, Nearest};

/// What a search holds, and about what the list of arcs that searches share does.
const SEARCH_BYTES_A_NODE: u64 = 40;
const ARC_BYTES_A_NODE: u64 = 100;
const ONLY_FOR_QUERIES: Error = Error::Unsupported(
    "an index that avoids shapes is only for queries; use the one that it was made from",
);

#[derive(Clone)]
pub(crate) struct Avoiding {
    base: Arc<dyn Engine>,
    shapes: Arc<Shapes>,
    diversion: Arc<dyn Diversion>,
}

impl Avoiding {
    /// It also avoids whatever `engine` does.
    pub(super) fn new(engine: &Arc<dyn Engine>, mut shapes: Shapes) -> Result<Self> {
        let mut base = engine;
        if let Some(earlier) = engine.as_avoiding() {
            base = &earlier.base;
            shapes.barriers.extend_from_slice(&earlier.shapes.barriers);
            shapes.names.extend_from_slice(&earlier.shapes.names);
        }
        Self::over(base.clone(), Arc::new(shapes))
    }

    fn over(base: Arc<dyn Engine>, shapes: Arc<Shapes>) -> Result<Self> {
        let diversion = base.clone().diversion(&shapes.barriers)?.into();
        Ok(Self { base, shapes, diversion })
    }
}

impl Storable for Avoiding {
    fn copy(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }

    fn save(&self, _: &Path, _: Kind) -> Result<()> {
        Err(ONLY_FOR_QUERIES)
    }
}

impl Engine for Avoiding {
    fn catalogue(&self) -> &Catalogue {
        self.base.catalogue()
    }

    fn item_count(&self) -> usize {
        self.base.item_count()
    }

    fn plan(&self) -> Plan {
        self.base.plan()
    }

    fn bounds(&self) -> Option<Rect> {
        self.base.bounds()
    }

    fn facts(&self) -> Facts {
        let mut facts = self.base.facts();
        facts.push(("shapes avoided", self.shapes.barriers.len().to_string()));
        facts
    }

    fn typed(&self) -> &dyn Any {
        self
    }

    fn size_in_bytes(&self) -> u64 {
        self.base.size_in_bytes()
    }

    fn footprint(&self) -> Footprint {
        let base = self.base.footprint();
        let nodes = self.diversion.node_count() as u64;
        let each = SEARCH_BYTES_A_NODE * nodes;
        Footprint {
            private: base.private + ARC_BYTES_A_NODE * nodes,
            query: base.query + each,
            long_query: base.long_query + each,
        }
    }

    fn locate(&self, address: Address<'_>, snapping: Snapping) -> Result<End> {
        self.base.locate(address, snapping)
    }

    fn locate_id(&self, id: &str) -> Result<End> {
        self.base.locate_id(id)
    }

    fn locate_poi(&self, poi: PoiId) -> Result<End> {
        self.base.locate_poi(poi)
    }

    fn position_on_roads(&self, point: RoadPoint) -> Option<Point2> {
        self.base.position_on_roads(point)
    }

    fn obstacle(&self, end: End) -> Option<String> {
        let (reason, shape) = match self.diversion.blockage(end) {
            Some(Blockage::Inside(shape)) => ("is in a shape to avoid", shape),
            Some(Blockage::OnTouchingArc(shape)) => {
                ("is on an arc that touches a shape to avoid", shape)
            }
            _ => return self.base.obstacle(end),
        };
        Some(format!("{reason} ({})", self.shapes.names[shape]))
    }

    fn is_on_roads(&self) -> bool {
        true
    }

    fn as_avoiding(&self) -> Option<&Avoiding> {
        Some(self)
    }

    fn distance(&self, from: End, to: End) -> Result<Option<f64>> {
        self.diversion.distance(from, to)
    }

    fn distances(&self, from: End, targets: &[End]) -> Result<Vec<Option<f64>>> {
        self.diversion.distances(from, targets)
    }

    fn route(&self, from: End, to: End) -> Result<Option<Route>> {
        self.diversion.route(from, to)
    }

    fn route_via(&self, from: End, stop: End, to: End) -> Result<Option<Route>> {
        self.diversion.route_via(from, stop, to)
    }

    fn prepare_nearest(&self, wanted: &Nearest<'_>) -> Result<()> {
        self.base.prepare_nearest(wanted)
    }

    /// The kind's own distances are lower bounds. So its nearest POIs are measured again, ever more of
    /// them, until the rest are too far to count.
    fn nearest(&self, from: End, wanted: &Nearest<'_>) -> Result<Vec<Neighbour>> {
        let mut found = Vec::new();
        let mut measured = 0;
        let mut count = wanted.count.saturating_add(1);
        loop {
            let candidates = self.base.nearest(from, &Nearest { count, ..*wanted })?;
            let fresh = candidates.get(measured..).unwrap_or_default();
            let ends = fresh.iter().map(|candidate| self.locate_poi(candidate.id));
            let distances = self.distances(from, &ends.collect::<Result<Vec<_>>>()?)?;
            for (candidate, distance) in fresh.iter().zip(distances) {
                let distance = distance.filter(|&distance| distance <= wanted.radius);
                found.extend(distance.map(|distance| Neighbour::new(candidate.id, distance)));
            }
            Neighbour::keep_nearest(&mut found, wanted.count);

            let Some(last) = candidates.get(count - 1) else { return Ok(found) };
            let beats_the_rest = |near: &Neighbour| near.by_distance(last).is_le();
            if found.len() == wanted.count && found.iter().all(beats_the_rest) {
                return Ok(found);
            }
            measured = count;
            count = count.saturating_mul(2);
        }
    }

    fn check_detour(&self, wanted: &InPath<'_>) -> Result<()> {
        self.base.check_detour(wanted)
    }

    fn in_path(&self, from: End, to: End, wanted: &InPath<'_>) -> Result<Vec<(PoiId, f64)>> {
        self.diversion.in_path(from, to, wanted)
    }

    fn draw(&self, title: &str, routes: &[Captioned<'_>]) -> Result<String> {
        self.diversion.draw(title, routes, &self.shapes.barriers)
    }

    fn set_alpha(&mut self, alpha: f64) -> Result<()> {
        let mut base = self.base.copy();
        base.set_alpha(alpha)?;
        *self = Self::over(base.into(), self.shapes.clone())?;
        Ok(())
    }

    fn for_new_weights(&self, _: &mut Job<'_>) -> Result<Option<Box<dyn Engine>>> {
        Err(ONLY_FOR_QUERIES)
    }

    fn update(&mut self, _: &Changes<'_>, _: &mut Job<'_>) -> Result<()> {
        Err(ONLY_FOR_QUERIES)
    }

    fn export(&self, _: &Path, _is_database: bool) -> Result<()> {
        Err(ONLY_FOR_QUERIES)
    }
}
