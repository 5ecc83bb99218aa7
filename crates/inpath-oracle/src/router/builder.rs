//! The options of a build.

use std::ops::ControlFlow;

use distance_labels::{Router, RouterBuilder};
use graph::{CategoryId, Progress, Reporter, RoadMap, RoadPoint};

use super::pois::{Poi, Pois};
use super::{InPathRouter, Limits};
use crate::InPathError;

/// About what a POI takes when they are indexed by hub, in a large network.
const BYTES_A_POI: u64 = 8 << 10;

/// The options of [`InPathRouter::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct InPathRouterBuilder<'a> {
    map: RoadMap,
    router: RouterBuilder<'a>,
    reporter: Reporter<'a>,
    categories: Vec<Option<CategoryId>>,
    limits: Limits,
}

impl<'a> InPathRouterBuilder<'a> {
    pub(super) fn new(map: RoadMap) -> Self {
        Self {
            router: Router::builder(&map),
            map,
            reporter: Reporter::default(),
            categories: Vec::new(),
            limits: Limits { total: u64::MAX, rows: crate::ROW_MEMORY },
        }
    }

    /// Reports progress to `callback`, which may cancel the build.
    pub fn progress(
        self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        Self { reporter: Reporter::new(callback), ..self }
    }

    /// Holds at most about `bytes` beyond the map. It gives up the rows first, and then labels. It
    /// fails only if [even the shortcuts](RouterBuilder::max_memory) do not fit.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.limits.total = bytes;
        self
    }

    /// Keeps only about as many labels as fit in `bytes`. The default is 2 GiB.
    pub fn label_memory(self, bytes: u64) -> Self {
        Self { router: self.router.label_memory(bytes), ..self }
    }

    /// Indexes the POIs by hub if the junctions' rows would take more than `bytes`. The default is
    /// 768 MiB.
    pub fn row_memory(mut self, bytes: u64) -> Self {
        self.limits.rows = bytes;
        self
    }

    /// Gives the POIs their categories, in order. Any beyond the end have none.
    pub fn categories(
        self,
        categories: impl IntoIterator<Item = impl Into<Option<CategoryId>>>,
    ) -> Self {
        Self { categories: categories.into_iter().map(Into::into).collect(), ..self }
    }

    /// Builds it for POIs at `places`, which may coincide, on rayon's threads.
    ///
    /// # Errors
    /// See [`InPathError`].
    pub fn build(
        self,
        places: impl IntoIterator<Item = impl Into<RoadPoint>>,
    ) -> Result<InPathRouter, InPathError> {
        let categories = self.categories.into_iter().chain(std::iter::repeat(None));
        let poi = |(place, category)| Some(Poi { point: Into::into(place), category });
        // The POIs are checked first, since that is quick and the labels are not.
        let mut pois = Pois::default();
        pois.extend(&self.map, places.into_iter().zip(categories).map(poi).collect())?;

        let for_pois = (BYTES_A_POI * pois.count() as u64).min(self.limits.total / 4);
        let router = self.router.max_memory(self.limits.total - for_pois);
        let router = router.progress(self.reporter.callback()).build()?;
        self.reporter.report("measuring to each POI", 0, pois.count())?;
        Ok(InPathRouter::new(router, pois, self.limits))
    }
}
