//! From one system to another: off the first map, by way of WGS84 to the second datum, and onto its map.

use std::fmt;

use graph::Point2;

use super::datum::Datum;
use super::identify;
use super::projection::Projection;
use super::shift::{Doubt, Shift, Way};
use super::{Crs, CrsError};

/// Puts positions of one coordinate system into another. It is `Send + Sync`.
pub struct Transform {
    from: Crs,
    to: Crs,
    /// Off the first datum, and onto the second.
    shifts: [Option<Shift>; 2],
    is_identity: bool,
}

impl Transform {
    /// # Errors
    /// Names both systems, if either is not known or they are of different bodies.
    pub fn new(from: &Crs, to: &Crs) -> Result<Self, CrsError> {
        let identity =
            Self { from: from.clone(), to: to.clone(), shifts: [None, None], is_identity: true };
        // A system that cannot be worked with is known by its name alone.
        let is_opaque = || datum_of(from).is_err() || datum_of(to).is_err();
        let is_namesake =
            || from.name().is_some() && from.name() == to.name() && from.is_measured_like(to);
        if from == to || (is_opaque() && is_namesake()) {
            return Ok(identity);
        }
        let refusal =
            |why: &str| CrsError(format!("{from} cannot be transformed into {to}: {why}"));
        let from_datum = datum_of(from).map_err(|why| refusal(&format!("the first {why}")))?;
        let to_datum = datum_of(to).map_err(|why| refusal(&format!("the second {why}")))?;
        if !from_datum.is_on_body_of(to_datum) {
            return Err(refusal("they are not of the same planet or moon"));
        }
        let shifts = match from_datum.is_same_as(to_datum) || !from_datum.is_on_earth() {
            true => [None, None],
            false => [Shift::new(from_datum, Way::ToWgs84), Shift::new(to_datum, Way::FromWgs84)],
        };
        let is_identity = shifts.iter().all(Option::is_none)
            && projection_of(from).zip(projection_of(to)).is_some_and(identify::are_one_map);
        Ok(Self { shifts, is_identity, ..identity })
    }

    /// The system that it takes.
    pub fn from(&self) -> &Crs {
        &self.from
    }

    /// The system that it gives.
    pub fn to(&self) -> &Crs {
        &self.to
    }

    /// Whether it leaves every position as it is.
    pub fn is_identity(&self) -> bool {
        self.is_identity
    }

    /// A position in the second system. It takes under a microsecond.
    ///
    /// # Errors
    /// If it is no position in the first, or the second's map does not reach it.
    pub fn apply(&self, point: impl Into<Point2>) -> Result<Point2, CrsError> {
        let point = point.into();
        if self.is_identity {
            return Ok(point);
        }
        let Point2 { x, y } = point;
        let Some(lon_lat) = projection_of(&self.from).and_then(|map| map.to_lon_lat(point)) else {
            let is_swapped = self.from.is_lon_lat() && graph::Units::LON_LAT.admits([y, x].into());
            let hint = if is_swapped { "; longitude and latitude may be swapped" } else { "" };
            return Err(CrsError(format!("({x}, {y}) is not a position in {}{hint}", self.from)));
        };
        let shifted = self.shifts.iter().flatten().try_fold(lon_lat, |at, shift| shift.apply(at));
        shifted.and_then(|at| projection_of(&self.to)?.to_map(at)).ok_or_else(|| {
            CrsError(format!("({x}, {y}) in {} is beyond the reach of {}", self.from, self.to))
        })
    }

    /// Why the positions that it has given so far may be off, and by how much.
    pub fn warning(&self) -> Option<String> {
        let doubts = self.shifts.iter().flatten().flat_map(Shift::doubts);
        let worst = doubts.reduce(|worst, doubt| if doubt > worst { doubt } else { worst })?;
        let systems = format!("from {} to {}", self.from, self.to);
        Some(match worst {
            Doubt::LacksGrid(metres) => format!(
                "the best datum shift {systems} needs a grid that is not built in, so positions \
                 may be off by about {metres} m"
            ),
            Doubt::NoShift => format!(
                "no datum shift {systems} is known for the place, so none is made, and positions may be off by \
                 100 m or more"
            ),
        })
    }
}

fn projection_of(crs: &Crs) -> Option<&Projection> {
    crs.model().projection.as_ref()
}

/// Or the rest of a sentence on why it cannot be transformed.
fn datum_of(crs: &Crs) -> Result<Datum, &'static str> {
    let model = crs.model();
    model.units?;
    let datum = model.datum.ok_or("is a local system, which is not tied to the globe")?;
    model.projection.as_ref().map(|_| datum).ok_or("has a projection that is not built in")
}

impl fmt::Debug for Transform {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Transform");
        fields.field("from", &self.from).field("to", &self.to).finish_non_exhaustive()
    }
}
