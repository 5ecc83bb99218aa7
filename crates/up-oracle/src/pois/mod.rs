//! UP-Oracle between POIs (sections IV-A, IV-B, IV-D and IV-E of the paper).
//!
//! Every pair keeps a path and a lower bound, and those are within 1+ε whenever a caller can see
//! them. That is the whole of the guarantee.
//!
//! 1. The build sweeps from each POI, which makes the two equal: see [`tables`].
//! 2. An update finds the faces that changed: see [`Survey`].
//! 3. [`revise`] makes each path and bound true of the new ground, with the help of [`shortcuts`].
//! 4. [`repair`] brings those that have drifted apart back within 1+ε.

mod edit;
mod pairs;
mod repair;
mod revise;
mod shortcuts;
mod tables;

use std::ops::ControlFlow;
use std::sync::Arc;

use certified::{BuildError, BuildSettings, nearest_by_lower_bound};
use graph::{Neighbour, NodeId, Oracle, Path, Place, PoiId, Progress, Reporter, TriangleMesh};
use ssad::{GeodesicSurface, PoiError};

use self::pairs::Way;
use self::tables::Tables;
use crate::corridor::Corridor;
use crate::funnel::{Funnel, Stop};
use crate::survey::Survey;
use crate::{CompactOracle, Marker, Spanner};

/// UP-Oracle: answers between POIs across a mesh's faces, in metres. They are exact when it is
/// built, and at most 1+ε times the exact geodesic after any number of [updates](Self::update).
///
/// A POI's id is its position in the list that the oracle was built from, and never changes. An
/// unknown or removed id is unreachable. It holds 4 bytes for each POI and vertex, and a path for
/// each pair. It is `Sync` and cheap to clone, and a clone is not affected by updates.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct UpOracle(
    #[cfg_attr(feature = "serde", serde(deserialize_with = "checked"))] Arc<Tables>,
);

#[cfg(feature = "serde")]
fn checked<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Arc<Tables>, D::Error> {
    crate::stored::load_if(from, Tables::is_sound, "the stored UP-Oracle is inconsistent")
}

/// The options of [`UpOracle::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct UpOracleBuilder<'a> {
    settings: BuildSettings<'a>,
    layers: u8,
}

impl<'a> UpOracleBuilder<'a> {
    /// Allows answers up to `1 + epsilon` times the shortest. The default is 0.1, and 0 means exact.
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.settings.epsilon = epsilon;
        self
    }

    /// Reports progress to `callback`, which may cancel the build.
    pub fn progress(
        mut self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.settings.reporter = Reporter::new(callback);
        self
    }

    /// Fails, as early as can be known, rather than use more than about `bytes` beyond the mesh.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.settings.max_memory = bytes;
        self
    }

    /// Keeps short distances exact through updates and in the [`CompactOracle`], in this many levels
    /// of detail: see [`UpOracle::exact_radii`]. This is the paper's UP-Oracle-MuLa. The default is 0.
    pub fn layers(mut self, layers: u8) -> Self {
        self.layers = layers;
        self
    }

    /// Builds the oracle for `pois`, which may coincide, with one exact sweep from each, on rayon's
    /// threads.
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build(self, pois: &[impl Into<Place> + Copy]) -> Result<UpOracle, BuildError> {
        let survey = self.first_survey(pois.len())?;
        let mut tables = Tables::new(survey, self.settings.epsilon);
        for (id, &poi) in (0..).zip(pois) {
            let marker = Marker::new(tables.survey.surface.mesh(), poi.into());
            let marker = marker.ok_or(PoiError::NotInSpace(PoiId::new(id)))?;
            tables.enter(marker, Some(poi.into()));
        }
        self.fill(tables)
    }

    /// As [`build`](Self::build), for places that were marked on any survey of these vertices. One that
    /// has no ground now is unreachable until an update brings some.
    ///
    /// # Errors
    /// See [`BuildError`].
    pub fn build_marked(self, pois: &[Marker]) -> Result<UpOracle, BuildError> {
        let survey = self.first_survey(pois.len())?;
        let mut tables = Tables::new(survey, self.settings.epsilon);
        for &marker in pois {
            let place = marker.on(&tables.survey.surface);
            tables.enter(marker, place);
        }
        self.fill(tables)
    }

    /// Checks the settings for this many POIs first.
    fn first_survey(&self, count: usize) -> Result<Survey, BuildError> {
        let settings = &self.settings;
        settings.check()?;
        let vertices = settings.space.node_count();
        // A row of the POI-to-vertex table, and half of a row of pairs with their corridors.
        let each_poi = 4 * vertices + count / 2 * (72 + 3 * vertices.isqrt());
        let searching = vertices * Survey::search_bytes_a_vertex();
        settings.check_memory(count.saturating_mul(each_poi).saturating_add(searching))?;
        Ok(Survey::new(&settings.space))
    }

    fn fill(&self, mut tables: Tables) -> Result<UpOracle, BuildError> {
        let placed = (0..tables.pois.len()).filter(|&id| tables.pois[id].place.is_some());
        tables.sweep_from(&Vec::from_iter(placed), &self.settings.reporter)?;

        let step = tables.pairs.mean_length() / (2.0 * f64::from(self.layers));
        tables.exact_radii = (1..=self.layers).map(|level| f64::from(level) * step).collect();
        Ok(UpOracle(Arc::new(tables)))
    }
}

impl UpOracle {
    /// Starts a build on `mesh`, which is shared, not copied.
    pub fn builder<'a>(mesh: &TriangleMesh) -> UpOracleBuilder<'a> {
        UpOracleBuilder { settings: BuildSettings::new(mesh), layers: 0 }
    }

    /// The distance between two POIs, or `None` if no path joins them. It is one look-up.
    #[inline]
    pub fn distance(&self, from: PoiId, to: PoiId) -> Option<f64> {
        self.poi(from).and(self.poi(to))?;
        let length = if from == to { 0.0 } else { self.0.pairs[[from.index(), to.index()]].length };
        length.is_finite().then_some(length)
    }

    /// A path whose length is [`distance`](Self::distance), with a place wherever it crosses an
    /// edge, in time proportional to those.
    pub fn path(&self, from: PoiId, to: PoiId) -> Option<Path> {
        let length = self.distance(from, to)?;
        let mut places = vec![self.poi(from)?];
        let mut funnel = Funnel::default();
        let mut here = from;
        // The POIs that the path has still to reach, the next one last.
        let mut ahead = if from == to { Vec::new() } else { vec![to] };
        while let Some(&next) = ahead.last() {
            // Each leg of a detour is shorter than the whole, so only corrupt data can loop.
            if here == next || ahead.len() > self.id_count() {
                return None;
            }
            match &self.0.pairs[[here.index(), next.index()]].way {
                Way::Via(by) => ahead.push(PoiId::new(*by)),
                Way::Direct(corridor) => {
                    self.append_leg([here, next], corridor, &mut funnel, &mut places)?;
                    here = ahead.pop()?;
                }
                Way::None => return None,
            }
        }
        Some(Path::new(self.surface().space(), places, length))
    }

    /// Adds the places after `from` on the direct path to `to`, whose corridor this is.
    fn append_leg(
        &self,
        [from, to]: [PoiId; 2],
        corridor: &Corridor,
        funnel: &mut Funnel,
        places: &mut Vec<Place>,
    ) -> Option<()> {
        let surface = self.surface();
        let position = |id| Some(surface.locate(self.poi(id)?)?.0);
        // A corridor runs from the lower id to the higher.
        let ends = [position(from.min(to))?, position(from.max(to))?];
        funnel.tighten(corridor, surface.points(), ends)?;
        if to < from {
            funnel.stops.reverse();
        }
        for &Stop { ends: [a, b], share } in &funnel.stops {
            places.push(surface.place_between([a, b, b], [1.0 - share, share, 0.0])?);
        }
        places.push(self.poi(to)?);
        Some(())
    }

    /// The `k` POIs nearest by [`distance`](Self::distance), nearest first and ties by id; fewer if
    /// fewer can be reached. `from` itself counts, at distance 0. It reads one row of the table.
    pub fn nearest(&self, from: PoiId, k: usize) -> Vec<Neighbour> {
        self.nearest_within(from, k, f64::INFINITY)
    }

    /// The POIs whose [`distance`](Self::distance) is at most `radius`, nearest first.
    pub fn within(&self, from: PoiId, radius: f64) -> Vec<Neighbour> {
        self.nearest_within(from, usize::MAX, radius)
    }

    /// The first `k` of [`within`](Self::within).
    pub fn nearest_within(&self, from: PoiId, k: usize, radius: f64) -> Vec<Neighbour> {
        rank(self.id_count(), k, radius, |to| self.distance(from, to))
    }

    /// A small oracle with the same guarantee, for the surface as it is now. It keeps only the paths
    /// of a [`Spanner`], and those within the [`exact_radii`](Self::exact_radii).
    pub fn compact(&self) -> CompactOracle {
        let pairs = &self.0.pairs;
        let count = self.id_count();
        let (lower, length) = (|a, b| pairs[[a, b]].lower, |a, b| pairs[[a, b]].length);
        CompactOracle::new(self, &Spanner::from_bounds(count, self.epsilon(), lower, length))
    }

    /// Where a POI is now. `None` if it is unknown or removed, or its face is gone.
    #[inline]
    pub fn poi(&self, id: PoiId) -> Option<Place> {
        self.0.pois.get(id.index())?.place
    }

    /// The number of ids given out, those of removed POIs included.
    pub fn id_count(&self) -> usize {
        self.0.pois.len()
    }

    /// For each level of detail, the distance in metres up to which answers are exact. They rise in
    /// even steps to half the mean distance between POIs at the build.
    pub fn exact_radii(&self) -> &[f64] {
        &self.0.exact_radii
    }

    /// The latest survey.
    pub fn surface(&self) -> &GeodesicSurface {
        &self.0.survey.surface
    }

    /// The corners of the faces that the last change touched, and of a few beside them.
    pub fn changed_area(&self) -> impl Iterator<Item = [NodeId; 3]> + '_ {
        self.0.survey.changed_area()
    }

    /// The ε of the guarantee.
    pub fn epsilon(&self) -> f64 {
        self.0.epsilon
    }

    /// The memory that the oracle holds beyond its mesh.
    pub fn size_in_bytes(&self) -> usize {
        self.table_size_in_bytes() + self.0.pairs.size_in_bytes() + self.0.survey.size_in_bytes()
    }

    /// The part of that which is the table of POIs and vertices. Only updates read it, and an oracle
    /// that is mapped from a file leaves it there.
    pub fn table_size_in_bytes(&self) -> usize {
        self.0.pois.iter().map(|poi| size_of_val(&*poi.row.distances)).sum()
    }
}

impl Oracle for UpOracle {
    type Source = PoiId;
    type Target = PoiId;
    type Path = Path;

    #[inline]
    fn distance(&self, from: PoiId, to: PoiId) -> Option<f64> {
        Self::distance(self, from, to)
    }

    fn path(&self, from: PoiId, to: PoiId) -> Option<Path> {
        Self::path(self, from, to)
    }
}

/// The `k` nearest within a radius of this many POIs, whose distances are cheap.
pub(crate) fn rank(
    count: usize,
    k: usize,
    radius: f64,
    distance: impl Fn(PoiId) -> Option<f64>,
) -> Vec<Neighbour> {
    let bounds = (0..count as u32).map(|id| distance(PoiId::new(id)).unwrap_or(f64::INFINITY));
    nearest_by_lower_bound(bounds, k, radius, &distance)
}
