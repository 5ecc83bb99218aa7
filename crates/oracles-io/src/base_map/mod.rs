//! The surface, roads, venue or zones that other files are laid over.

mod placing;

use std::fmt;
use std::sync::{Arc, RwLock};

use graph::{GridLayout, Point2, Rect, Units};

pub use self::placing::{Frame, Guess};
use crate::crs::{Crs, Transform};

/// The map that another file is laid over. Positions in another coordinate system are
/// [transformed](Self::place) into its own. Copies share what they have worked out.
#[derive(Clone, Debug)]
#[must_use]
pub struct BaseMap {
    pub(crate) crs: Option<Crs>,
    /// What `lon,lat` mean on it.
    lon_lat: Crs,
    pub(crate) units: Units,
    pub(crate) bounds: Rect,
    /// If it is a raster.
    #[cfg_attr(not(feature = "surface"), allow(dead_code))]
    pub(crate) grid: Option<GridLayout>,
    transforms: Arc<RwLock<Vec<Transform>>>,
}

impl BaseMap {
    /// A map of this extent, in a coordinate system of which only the units are known. Degrees are
    /// then taken to be WGS84.
    pub fn new(units: Units, bounds: Rect) -> Self {
        let crs = Crs::implied_by(units);
        Self { crs, lon_lat: Crs::wgs84(), units, bounds, grid: None, transforms: Arc::default() }
    }

    /// Gives the code of its coordinate system.
    pub fn epsg(self, code: impl Into<Option<u32>>) -> Self {
        self.crs(code.into().map(Crs::from_epsg))
    }

    /// Gives its coordinate system. Its own units stand, if they differ from that system's.
    pub fn crs(self, crs: impl Into<Option<Crs>>) -> Self {
        let crs = crs.into().and_then(|crs| crs.in_units(self.units));
        let crs = crs.or_else(|| Crs::implied_by(self.units));
        let lon_lat = crs.as_ref().map_or_else(Crs::wgs84, Crs::lon_lat);
        Self { crs, lon_lat, transforms: Arc::default(), ..self }
    }

    /// A surface that was read from a file. `None` if the space has no positions.
    #[cfg(feature = "surface")]
    pub fn of_surface(
        space: &graph::Space,
        coordinates: &crate::surface::Coordinates,
    ) -> Option<Self> {
        let mut map = Self::new(space.units()?, space.bounds()?).crs(coordinates.crs());
        if let graph::Space::Grid(grid) = space.ground() {
            map.grid = Some(*grid.layout());
            if grid.stencil().columns_round_globe().is_some() {
                // Steps cross the gap between its last column and its first.
                let half_cell = grid.layout().spacing().x / 2.0;
                map.bounds.min.x -= half_cell;
                map.bounds.max.x += half_cell;
            }
        }
        Some(map)
    }

    /// What its coordinates mean.
    pub fn units(&self) -> Units {
        self.units
    }

    /// Its coordinate system, for a message.
    pub(crate) fn system(&self) -> impl fmt::Display {
        match (&self.crs, self.units.plan_unit()) {
            (Some(crs), _) => crs.to_string(),
            (None, Some(1.0)) => "planar, and not stated".into(),
            (None, Some(metres)) => format!("planar, in units of {metres} m"),
            (None, None) => "lon/lat".into(),
        }
    }

    /// Whether a rectangle meets the map's. Longitudes may run from -180 or from 0.
    pub(crate) fn meets(&self, Rect { min, max }: Rect) -> bool {
        let turn = self.units.full_turn().unwrap_or(0.0);
        let shifts = [0.0, -turn, turn].map(|x| Point2::new(x, 0.0));
        shifts.into_iter().any(|by| self.bounds.meets(Rect { min: min + by, max: max + by }))
    }
}
