//! Whether one file's coordinates are those of the surface or roads that it is laid over.

use std::fmt;

use graph::{Point2, Rect, Units};

use crate::epsg;

/// The surface or roads that another file is laid over. That file must be in the same coordinates.
#[derive(Clone, Debug)]
#[must_use]
pub struct BaseMap {
    pub(crate) system: System,
    pub(crate) units: Units,
    pub(crate) bounds: Rect,
}

/// What a file says of its coordinates, which may be nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct System {
    pub(crate) epsg: Option<u32>,
    pub(crate) name: Option<String>,
    pub(crate) units: Option<Units>,
}

impl BaseMap {
    /// A map of this extent, in a coordinate system of which only the units are known.
    pub fn new(units: Units, bounds: Rect) -> Self {
        Self { system: System { units: Some(units), ..System::default() }, units, bounds }
    }

    /// Gives the code of its coordinate system.
    pub fn epsg(mut self, code: impl Into<Option<u32>>) -> Self {
        self.system.epsg = code.into();
        self
    }

    /// A surface that was read from a file. `None` if the space has no positions.
    #[cfg(feature = "surface")]
    pub fn of_surface(
        space: &graph::Space,
        coordinates: &crate::surface::Coordinates,
    ) -> Option<Self> {
        let units = space.units()?;
        let mut bounds = space.bounds()?;
        if let graph::Space::Grid(grid) = space.ground()
            && grid.stencil().columns_round_globe().is_some()
        {
            // Steps cross the gap between its last column and its first.
            let half_cell = grid.layout().spacing().x / 2.0;
            bounds.min.x -= half_cell;
            bounds.max.x += half_cell;
        }
        Some(Self { system: coordinates.system(Some(units)), units, bounds })
    }

    /// Refuses a file that is known to be in another system. Gives a warning if each names a system,
    /// and nothing shows whether those are the same.
    pub(crate) fn compare(&self, other: &System) -> Result<Option<String>, String> {
        let own = &self.system;
        let codes = own.epsg.map(usual_code).zip(other.epsg.map(usual_code));
        let has_same_name = own.name.is_some() && own.name == other.name;
        let differs = match codes {
            Some((own, other)) => own != other,
            None if has_same_name => false,
            None => own.units.zip(other.units).is_some_and(|(a, b)| !are_alike_in_plan(a, b)),
        };
        if differs {
            return Err(self.mismatch(other));
        }
        let is_in_doubt = codes.is_none() && !has_same_name && own.is_named() && other.is_named();
        Ok(is_in_doubt.then(|| {
            format!("its coordinate system, {other}, is taken to be the same as the map's, {own}")
        }))
    }

    pub(crate) fn mismatch(&self, other: &System) -> String {
        format!(
            "its coordinate system is {other}, and that of the map it is laid over is {}; \
             reproject it to that",
            self.system
        )
    }

    /// Whether a rectangle meets the map's. Longitudes may run from -180 or from 0.
    pub(crate) fn meets(&self, Rect { min, max }: Rect) -> bool {
        let turn = self.units.full_turn().unwrap_or(0.0);
        let shifts = [0.0, -turn, turn].map(|x| Point2::new(x, 0.0));
        shifts.into_iter().any(|by| self.bounds.meets(Rect { min: min + by, max: max + by }))
    }
}

impl System {
    pub(crate) fn is_named(&self) -> bool {
        self.epsg.is_some() || self.name.is_some()
    }
}

impl fmt::Display for System {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.name, self.epsg, self.units) {
            (Some(name), Some(code), _) => write!(formatter, "{name} (EPSG:{code})"),
            (Some(name), None, _) => formatter.write_str(name),
            (None, Some(code), _) => write!(formatter, "EPSG:{code}"),
            (None, None, Some(units)) if units.is_lon_lat() => formatter.write_str("lon/lat"),
            (None, None, Some(units)) => match units.plan_unit() {
                Some(metres) => write!(formatter, "planar, in units of {metres} m"),
                None => formatter.write_str("Web Mercator"),
            },
            (None, None, None) => formatter.write_str("not stated"),
        }
    }
}

/// Some systems have several codes.
fn usual_code(code: u32) -> u32 {
    const WGS84_WITH_HEIGHTS: u32 = 4979;
    match code {
        WGS84_WITH_HEIGHTS => 4326,
        _ if epsg::is_web_mercator(code) => 3857,
        _ => code,
    }
}

fn are_alike_in_plan(first: Units, second: Units) -> bool {
    match (first.plan_unit(), second.plan_unit()) {
        // Files round the size of a foot.
        (Some(first), Some(second)) => (first / second - 1.0).abs() < 1e-4,
        _ => first.full_turn() == second.full_turn(),
    }
}
