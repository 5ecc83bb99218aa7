//! The ellipsoid that longitudes and latitudes are on, and where it sits.

use graph::Units;
use proj4rs::Proj;

use super::proj_string::parameter;
use super::wkt::Node;

pub(super) const WGS84: u32 = 6326;
pub(super) const NAD83: u32 = 6269;
const NAD27: u32 = 6267;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Datum {
    pub(crate) epsg: Option<u32>,
    /// At the equator, in metres.
    pub(crate) radius: f64,
    pub(crate) flattening: f64,
    /// The Helmert shift that its definition gives: three metres, three arc-seconds, and parts in a
    /// million.
    pub(super) to_wgs84: Option<[f64; 7]>,
}

impl Datum {
    pub(super) fn of_registry(datum: &proj_core::Datum) -> Self {
        Self {
            epsg: Some(datum.epsg()).filter(|&code| code != 0),
            radius: datum.ellipsoid().semi_major_axis(),
            flattening: datum.ellipsoid().flattening(),
            to_wgs84: None,
        }
    }

    pub(super) fn of_proj_string(text: &str) -> Option<Self> {
        const SHAPE: [&str; 8] = ["R", "a", "b", "rf", "f", "es", "ellps", "datum"];
        let shape = SHAPE.map(|key| Some(format!(" +{key}={}", parameter(text, key)?)));
        let shape = String::from_iter(shape.into_iter().flatten());
        // These two have a grid for their shift, without which `proj4rs` would refuse them.
        let shape =
            shape.replace("datum=NAD27", "ellps=clrk66").replace("datum=potsdam", "ellps=bessel");
        let globe = Proj::from_proj_string(&format!("+proj=longlat{shape}")).ok()?;
        let (radius, polar_radius) = globe.ellipse_parameters();
        let epsg = parameter(text, "datum").and_then(|name| match name {
            "WGS84" => Some(WGS84),
            "NAD83" => Some(NAD83),
            "NAD27" => Some(NAD27),
            "potsdam" => proj_core::lookup_datum_code_for_name("DHDN"),
            _ => proj_core::lookup_datum_code_for_name(name),
        });
        let to_wgs84 = parameter(text, "towgs84").and_then(|list| helmert(list.split(',')));
        Self { epsg, radius, flattening: 1.0 - polar_radius / radius, to_wgs84 }.checked()
    }

    /// That of the `system` in plan of well-known text.
    pub(super) fn of_wkt(root: &Node<'_>, system: &Node<'_>) -> Option<Self> {
        let datum = system.find(&["DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE"])?;
        let ellipsoid = datum.find(&["SPHEROID", "ELLIPSOID"])?;
        let inverse_flattening: f64 = ellipsoid.values.get(2)?.parse().ok()?;
        let base = system.find(&["GEOGCS", "BASEGEOGCRS", "BASEGEODCRS"]).unwrap_or(system);
        let by_name = |name: &str| proj_core::lookup_datum_code_for_name(name);
        let epsg = (datum.epsg())
            .or_else(|| proj_core::lookup_datum_code_for_crs(base.epsg()?))
            .or_else(|| by_name(datum.name()))
            .or_else(|| by_name(datum.name().strip_prefix("D_")?));
        let stated = Self {
            epsg: None,
            radius: ellipsoid.number()? * ellipsoid.unit().unwrap_or(1.0),
            flattening: if inverse_flattening == 0.0 { 0.0 } else { inverse_flattening.recip() },
            to_wgs84: root
                .find(&["TOWGS84"])
                .and_then(|shift| helmert(shift.values.iter().copied())),
        };
        // A name may have been kept while the numbers were changed.
        let registered = epsg.and_then(proj_core::lookup_datum_epsg);
        let is_other = registered.is_some_and(|it| !Self::of_registry(&it).has_shape_of(stated));
        Self { epsg: epsg.filter(|_| !is_other), ..stated }.on_greenwich(base.name()).checked()
    }

    /// The datum of a system in the registry, or one of its datums.
    #[cfg(feature = "surface")]
    pub(crate) fn of_codes(system: Option<u32>, datum: Option<u32>) -> Option<Self> {
        let code = system.and_then(proj_core::lookup_datum_code_for_crs).or(datum)?;
        Some(Self::of_registry(&proj_core::lookup_datum_epsg(code)?))
    }

    /// The registry's shifts start from Greenwich, where a projection has already counted its
    /// longitudes from. So in a system called `NTF (Paris)`, the datum to shift is `NTF`.
    pub(super) fn on_greenwich(self, system: &str) -> Self {
        let Some((name, _)) = split_meridian(system) else { return self };
        let epsg = proj_core::lookup_datum_code_for_name(name);
        Self { epsg, to_wgs84: self.to_wgs84.filter(|_| epsg.is_none()), ..self }
    }

    fn checked(self) -> Option<Self> {
        Units::lon_lat_on(self.radius, self.flattening).is_valid().then_some(self)
    }

    pub(super) fn is_on_earth(self) -> bool {
        (6.36e6..6.39e6).contains(&self.radius)
    }

    /// The bodies that are mapped differ by far more than one body's ellipsoids do.
    pub(super) fn is_on_body_of(self, other: Self) -> bool {
        (self.radius / other.radius - 1.0).abs() < 0.01
    }

    /// To within a metre.
    pub(super) fn has_shape_of(self, other: Self) -> bool {
        let polar_radius = |datum: Self| datum.radius * (1.0 - datum.flattening);
        (self.radius - other.radius).abs() < 1.0
            && (polar_radius(self) - polar_radius(other)).abs() < 1.0
    }

    /// Whether its shape is that of satellite positioning. Such datums are all centred on the Earth,
    /// and agree to about two metres.
    pub(super) fn is_modern(self) -> bool {
        self.has_shape_of(Self::of_registry(&proj_core::datum::WGS84))
    }

    /// Whether a position has the same longitude and latitude in both.
    pub(super) fn is_same_as(self, other: Self) -> bool {
        match self.epsg.zip(other.epsg) {
            Some((own, other)) => own == other,
            None => {
                self.has_shape_of(other)
                    && self.to_wgs84 == other.to_wgs84
                    && self.epsg == other.epsg
            }
        }
    }

    /// The Earth's ellipsoids give lengths within 0.02% of WGS84's.
    pub(super) fn degrees(self) -> Units {
        match self.is_on_earth() {
            true => Units::LON_LAT,
            false => Units::lon_lat_on(self.radius, self.flattening),
        }
    }

    /// The PROJ string of its longitudes and latitudes.
    pub(super) fn lon_lat_string(self) -> String {
        format!("+proj=longlat +a={} +b={}", self.radius, self.radius * (1.0 - self.flattening))
    }
}

/// The datum and the prime meridian in a name such as `MGI (Ferro) / Austria zone M28`. That is how
/// EPSG names every system that does not count from Greenwich.
pub(super) fn split_meridian(system: &str) -> Option<(&str, &str)> {
    const MERIDIANS: [&str; 12] = [
        "Athens",
        "Bern",
        "Bogota",
        "Brussels",
        "Ferro",
        "Jakarta",
        "Lisbon",
        "Madrid",
        "Oslo",
        "Paris",
        "Rome",
        "Stockholm",
    ];
    let (datum, rest) = system.split_once(" (")?;
    let meridian = rest.split_once(')')?.0;
    MERIDIANS.contains(&meridian).then_some((datum, meridian))
}

/// From three numbers or seven.
fn helmert<'a>(numbers: impl Iterator<Item = &'a str>) -> Option<[f64; 7]> {
    let numbers: Option<Vec<f64>> = numbers.map(|number| number.trim().parse().ok()).collect();
    match *numbers? {
        [x, y, z] => Some([x, y, z, 0.0, 0.0, 0.0, 0.0]),
        ref all => all.try_into().ok(),
    }
}
