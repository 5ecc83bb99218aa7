//! Brings positions of any coordinate system into an index's own, before they are snapped.

use std::sync::OnceLock;

use graph::{Point2, Rect, Units};
use oracles_io::crs::Crs;
use oracles_io::places::{Height, PoiFile};
use oracles_io::{BaseMap, Frame, Guess};

use crate::endpoint::{Address, Level};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::reading::given_of;

/// What an engine's coordinates are.
#[derive(Clone)]
pub(crate) struct Plan {
    /// `None` on roads that have no positions.
    pub(crate) units: Option<Units>,
    pub(crate) crs: Option<Crs>,
    /// Whether a route's third coordinate means anything.
    pub(crate) has_heights: bool,
}

impl Plan {
    pub(crate) fn flat(units: Option<Units>, crs: &Option<Crs>) -> Self {
        Self { units, crs: crs.clone(), has_heights: false }
    }

    pub(crate) fn is_lon_lat(&self) -> bool {
        self.units.is_some_and(Units::is_lon_lat)
    }

    pub(crate) fn map(&self, bounds: Option<Rect>) -> Option<BaseMap> {
        Some(BaseMap::new(self.units?, bounds?).crs(self.crs.clone()))
    }
}

/// A place that is not a POI, as its caller or file gives it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Given<'a> {
    Vertex(u64),
    Position { point: Point2, height: Option<Height>, level: Level<'a>, frame: Frame<'a> },
}

impl<'a> Given<'a> {
    pub(crate) fn has_level(self) -> bool {
        matches!(self, Self::Position { level: Level::Number(_) | Level::Text(_), .. })
    }

    /// Puts it into the coordinates of `map`, and has `locate` snap it.
    #[inline]
    pub(crate) fn locate<T>(
        self,
        map: Option<&BaseMap>,
        locate: impl FnOnce(Address<'a>) -> Result<T>,
    ) -> Result<(T, Option<Guess>)> {
        let (given, height, level, frame) = match self {
            Self::Vertex(number) => return Ok((locate(Address::Vertex(number))?, None)),
            Self::Position { point, height, level, frame } => (point, height, level, frame),
        };
        let placed = map.map_or(Ok((given, None)), |map| map.place(given, frame));
        let (point, guess) = placed.map_err(Error::place)?;
        let is_lon_lat = guess == Some(Guess::LonLatAsPlanar);
        let height = height.map(|height| match map {
            // Numbers that were taken as the map's own have its heights too.
            Some(map) if is_lon_lat || guess == Some(Guess::SameUnit) => {
                height.on_surface(map.units(), Frame::Own)
            }
            Some(map) => height.on_surface(map.units(), frame),
            None => height.value,
        });
        match locate(Address::Position { point, height, level, is_lon_lat }) {
            Ok(place) => Ok((place, guess)),
            Err(Error::Place(reason)) => Err(match map.and_then(|map| map.hint(given, frame)) {
                Some(hint) => Error::Place(format!("{reason}; {hint}")),
                None => Error::Place(reason),
            }),
            Err(other) => Err(other),
        }
    }
}

/// An index's coordinates. Its map takes a pass over its points and a look in the EPSG registry, so
/// it waits for a place that needs it.
pub(crate) struct Placer {
    pub(crate) plan: Plan,
    map: OnceLock<Option<BaseMap>>,
}

impl Placer {
    pub(crate) fn new(engine: &dyn Engine) -> Self {
        Self { plan: engine.plan(), map: OnceLock::new() }
    }

    /// `None` if the place can be taken as it is.
    #[inline]
    pub(crate) fn map_for(&self, given: Given<'_>, engine: &dyn Engine) -> Option<&BaseMap> {
        let Given::Position { point, height, frame, .. } = given else { return None };
        let is_own = match frame {
            Frame::Own => self.plan.is_lon_lat() || !Units::LON_LAT.admits(point),
            Frame::LonLat => {
                self.plan.is_lon_lat() && self.plan.crs.as_ref().is_none_or(Crs::is_wgs84)
            }
            _ => false,
        };
        let is_own = is_own && height.is_none_or(|height| height.unit.is_none());
        (!is_own).then(|| self.map.get_or_init(|| engine.map()).as_ref())?
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        self.map.get().into_iter().flatten().flat_map(BaseMap::warnings).collect()
    }
}

/// Puts each POI of a file in its place on `map`, and names the one that fails.
pub(crate) fn locate_each<T>(
    file: &PoiFile,
    map: Option<&BaseMap>,
    job: &mut Job<'_>,
    locate: impl Fn(Address<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    let mut guesses = Vec::new();
    let places = file.pois.iter().map(|poi| {
        let item = || format!("{}{}: POI {:?}", file.name.display(), poi.source, poi.id);
        let located = given_of(poi).and_then(|given| given.locate(map, &locate));
        let (place, guess) = located.map_err(|fault| fault.about(item()))?;
        guesses.extend(guess.filter(|guess| !guesses.contains(guess)));
        Ok(place)
    });
    let places = places.collect::<Result<_>>()?;
    job.warn_of_each(&map.map(|map| map.warnings_about(&file.name, guesses)).unwrap_or_default());
    Ok(places)
}
