//! The exact search for a pair, which the layers' lower bounds keep narrow.

use graph::{Path, Place, PoiId};
use ssad::{GeodesicSweep, Geodesics};

use super::bounds::Corners;
use super::portals::Portals;

/// The one target of such a search.
const GOAL: PoiId = PoiId::new(0);

impl Portals {
    /// As [`Geodesics::distance_within`].
    pub(super) fn distance_within(
        &self,
        search: &mut Geodesics,
        ends: [Place; 2],
        limit: f64,
    ) -> Option<f64> {
        self.approach(search, ends, limit, |sweep| sweep.target_distance(GOAL))
    }

    /// As [`Geodesics::path_within`].
    pub(super) fn path_within(
        &self,
        search: &mut Geodesics,
        ends: [Place; 2],
        limit: f64,
    ) -> Option<Path> {
        self.approach(search, ends, limit, |sweep| sweep.target_path(GOAL))
    }

    fn approach<R>(
        &self,
        search: &mut Geodesics,
        [from, to]: [Place; 2],
        limit: f64,
        read: impl FnOnce(GeodesicSweep<'_>) -> Option<R>,
    ) -> Option<R> {
        let surface = &self.survey.surface;
        let (position, _) = surface.locate(to)?;
        let (corner, leg) = Corners::of(surface, to, position)?.nearest();
        let rest = |vertex: u32| self.lower_bound([vertex as usize, corner], f64::MAX) - leg;
        read(search.approach(from, to, limit, Some(&rest))?)
    }
}
