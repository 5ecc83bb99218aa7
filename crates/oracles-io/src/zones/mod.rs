//! Zones: polygons, points with a `radius` and lines with a `width`, in any vector format that is on,
//! or a table of `x,y,radius`.
//! Each may have an `id` and its own `alpha`. [On roads](Options::on_roads) that may be above 1, or `inf`.
//! With the feature `osm`, `read_osm` takes them from OpenStreetMap by their tags.
//!
//! ```
//! use oracles_io::text::{Dialect, Text};
//! use oracles_io::zones::{Options, read_text};
//!
//! let table = &b"id,lon,lat,radius\nTimimoun,0.23,29.26,4000\n"[..];
//! let file = read_text(Text::new("oases.csv", table, Dialect::default()), &Options::default())?;
//! assert!(file.zones.units().is_lon_lat() && file.names == ["Timimoun"]);
//! # Ok::<(), oracles_io::Error>(())
//! ```

mod entries;
#[cfg(feature = "osm")]
mod osm;

use std::path::{Path, PathBuf};

use graph::Units;
use safezone::{Zone, ZoneError, ZoneId, Zones};

#[cfg(feature = "osm")]
pub use self::osm::{WAY_WIDTH, ZoneTag, is_osm, read_osm};
use crate::crs::Crs;
use crate::error::some_of;
use crate::features::{self, Input};
use crate::text::{Dialect, Text};
use crate::{BaseMap, Error, Frame, Guess, Location};

/// How to read zones.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Options {
    units: Option<Units>,
    plain_units: Option<Units>,
    is_planar: bool,
    is_on_roads: bool,
    width: Option<f64>,
    #[cfg(feature = "osm")]
    max_memory: Option<u64>,
    epsg: Option<u32>,
    dialect: Dialect,
}

impl Options {
    /// What the coordinates are, whatever the file says.
    pub fn units(self, units: impl Into<Option<Units>>) -> Self {
        Self { units: units.into(), ..self }
    }

    /// What the coordinates are in a file that does not say, such as the units of the roads that the
    /// zones lie on. The default is metres.
    pub fn units_of_x_y(self, units: impl Into<Option<Units>>) -> Self {
        Self { plain_units: units.into(), ..self }
    }

    /// Takes GeoJSON as planar even if it does not say so.
    pub fn planar(self, is_planar: bool) -> Self {
        Self { is_planar, ..self }
    }

    /// Whether the zones are to lie on roads, where an `alpha` may be above 1. The default is the plane.
    pub fn on_roads(self, is_on_roads: bool) -> Self {
        Self { is_on_roads, ..self }
    }

    /// The width in metres of lines that have none of their own. Without it, such a line is no zone.
    pub fn width(self, metres: impl Into<Option<f64>>) -> Self {
        Self { width: metres.into(), ..self }
    }

    /// For OpenStreetMap: refuses zones that would take more than about this many bytes. The default
    /// is 8 GiB.
    #[cfg(feature = "osm")]
    pub fn max_memory(self, bytes: impl Into<Option<u64>>) -> Self {
        Self { max_memory: bytes.into(), ..self }
    }

    /// The EPSG code of the coordinate system of a file that states none.
    pub fn epsg(self, code: impl Into<Option<u32>>) -> Self {
        Self { epsg: code.into(), ..self }
    }

    /// How the text is written.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }
}

/// The zones of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ZoneFile {
    /// In the file's order.
    pub zones: Zones,
    /// Each one's `id` or `name`, or else its position from 0. They need not differ.
    pub names: Vec<String>,
    /// The EPSG code of the file's coordinate system, if that is projected.
    pub epsg: Option<u32>,
    /// The file's coordinate system, if it states one or was given one.
    pub crs: Option<Crs>,
    /// What was repaired, left out or guessed.
    pub warnings: Vec<String>,
    name: PathBuf,
}

impl ZoneFile {
    /// Puts the zones into the coordinates of the roads that they lie on, and adds to the warnings.
    ///
    /// # Errors
    /// Names both coordinate systems, if there is no transformation.
    pub fn transform_to(&mut self, roads: &BaseMap) -> Result<(), Error> {
        let units = self.zones.units();
        let own = self.crs.clone().or_else(|| Crs::implied_by(units));
        let frame = match (&own, units.plan_unit()) {
            (Some(crs), _) => Frame::Stated(crs),
            (None, Some(metres)) if !roads.units.is_lon_lat() => Frame::InUnit(metres),
            (None, _) => return Ok(()),
        };
        let Some(bounds) = self.zones.bounds() else {
            self.zones = Zones::new([] as [Zone; 0], roads.units).unwrap_or(self.zones.clone());
            return Ok(());
        };
        let refuse = |why: String| features::invalid(&self.name, Location::File, why);
        let (frame, guess) =
            roads.settle(bounds.centre(), frame).map_err(|why| refuse(why.to_string()))?;
        if guess == Some(Guess::LonLatAsPlanar) {
            return Err(refuse(format!(
                "the zones are in lon/lat, and the roads' coordinates are {}; state their system \
                 with `crs()`, or if the zones are planar too, state the units",
                roads.system()
            )));
        }
        let mut zones = self.zones.as_slice().to_vec();
        for point in zones.iter_mut().flat_map(Zone::points_mut) {
            *point = roads.convert(*point, frame).map_err(|why| refuse(why.to_string()))?;
        }
        // A radius is in the coordinates' unit, or beside lon/lat in metres.
        let [own_unit, roads_unit] = [units, roads.units].map(|it| it.plan_unit().unwrap_or(1.0));
        let scale = if guess == Some(Guess::SameUnit) { 1.0 } else { own_unit / roads_unit };
        for zone in &mut zones {
            let Some(disc) = zone.as_disc() else { continue };
            let scaled = Zone::disc(disc.centre, disc.radius * scale);
            *zone = zone.alpha().into_iter().fold(scaled, Zone::with_alpha);
        }
        if zones != self.zones.as_slice() || units != roads.units {
            self.zones = Zones::new(zones, roads.units).map_err(|why| refuse(why.to_string()))?;
        }
        self.crs = roads.crs.clone().or(self.crs.take());
        self.epsg = projected_code(self.crs.as_ref());
        self.warnings.extend(roads.warnings_about(&self.name, guess));
        Ok(())
    }
}

fn projected_code(crs: Option<&Crs>) -> Option<u32> {
    crs.filter(|crs| !crs.is_lon_lat())?.epsg()
}

/// A zone as it was read, before it is checked.
pub(crate) struct Entry {
    pub zone: Zone,
    pub name: Option<String>,
    pub source: Location,
}

/// Reads the file at `path`, whose content shows its format, or standard input for `-`. A layer may
/// be named after the file, as in `city.gpkg:parks`.
///
/// # Errors
/// Names the row or feature, and the zone, that is not usable.
pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<ZoneFile, Error> {
    read_input(features::open(path.as_ref(), options.dialect)?, options)
}

/// As [`read`], from text that is already open.
pub fn read_text(text: Text, options: &Options) -> Result<ZoneFile, Error> {
    read_input(Input::of_text(text)?, options)
}

fn read_input(input: Input, options: &Options) -> Result<ZoneFile, Error> {
    let file = input.name();
    let entries::Entries { entries, system, warnings } = entries::read(input, options)?;
    let mut read = checked(&file, entries, system.units.unwrap_or_default(), options, warnings)?;
    // On roads, lengths are the roads' own.
    let warning = system.warning(read.zones.bounds().filter(|_| !options.is_on_roads));
    read.warnings.extend(warning.map(|warning| format!("{}: {warning}", file.display())));
    Ok(ZoneFile { epsg: projected_code(system.crs.as_ref()), crs: system.crs, ..read })
}

/// Checks the zones of `file`, and adds to its warnings.
fn checked(
    file: &Path,
    entries: Vec<Entry>,
    units: Units,
    options: &Options,
    mut warnings: Vec<String>,
) -> Result<ZoneFile, Error> {
    let names: Vec<String> = (0..)
        .zip(&entries)
        .map(|(at, entry)| entry.name.clone().unwrap_or(at.to_string()))
        .collect();
    let (given, sources): (Vec<_>, Vec<_>) =
        entries.into_iter().map(|entry| (entry.zone, entry.source)).unzip();
    let checked = Zones::new(given, units).and_then(|zones| {
        if options.is_on_roads { Ok(zones) } else { zones.check_for_plane().map(|()| zones) }
    });
    let zones = checked.map_err(|fault| {
        let (at, reason) = match fault.zone() {
            Some(zone) => {
                (sources[zone.index()].clone(), by_name(&fault, zone, &names[zone.index()]))
            }
            None => (Location::File, fault.to_string()),
        };
        Error::Invalid { file: file.into(), at, reason }
    })?;

    let mut warn = |warning: String| warnings.push(format!("{}: {warning}", file.display()));
    if let repaired @ [_, ..] = zones.repaired() {
        let listed = repaired
            .iter()
            .map(|zone| format!("{:?}{}", names[zone.index()], sources[zone.index()]));
        warn(format!("repaired rings that cross themselves or each other, in {}", some_of(listed)));
    }
    if zones.distortion() > 0.001 {
        let percent = 100.0 * zones.distortion();
        warn(format!(
            "the zones are so far apart that a route may cost up to {percent:.2}% more than the best"
        ));
    }
    if names.last().is_some_and(|name| name.eq_ignore_ascii_case("total")) {
        warn("the last zone is called \"Total\"; if it is a row of sums, remove it".into());
    }
    if names.is_empty() {
        warn("there are no zones".into());
    }
    Ok(ZoneFile { zones, names, epsg: None, crs: None, warnings, name: file.into() })
}

fn by_name(fault: &ZoneError, zone: ZoneId, name: &str) -> String {
    let message = fault.to_string().replacen(&format!("zone {zone}"), &format!("zone {name:?}"), 1);
    match fault {
        ZoneError::Corner { point, .. } if Units::LON_LAT.admits([point.y, point.x].into()) => {
            message + "; longitude and latitude may be swapped"
        }
        ZoneError::Corner { point, .. } if point.length() < 1e9 => {
            message + " in lon/lat; if the file is planar, state the units"
        }
        ZoneError::ZoneAlpha { alpha, .. }
            if *alpha == Zone::CLOSED || (1.0..=Zone::MOST_ALPHA).contains(alpha) =>
        {
            message + "; give the roads"
        }
        _ => message,
    }
}
