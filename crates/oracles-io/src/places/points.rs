//! Places that are given as geometries.

use std::path::Path;

use super::{Height, Options, Position, Site};
use crate::features::{Collection, Feature, Stated, invalid, left_out};
use crate::geometry::Geometry;
use crate::table::axes::Z;
use crate::{Error, Location};

/// The place at a geometry's only point, or `None` if the geometry is empty. A point comes before
/// any other parts, as the pin of a KML Placemark does. Its own height comes before the `height`
/// that is given beside it.
pub(super) fn site_at(
    geometry: &Geometry,
    level: Option<String>,
    height: Option<Height>,
    stated: &Stated,
) -> Result<Option<Site>, String> {
    match geometry.points[..] {
        [point] => {
            let is_lon_lat = stated.is_lon_lat();
            let crs = stated.crs().cloned();
            let height = geometry.height.map(Height::new).or(height);
            let position = Position { level, is_lon_lat, crs, height, ..Position::new(point) };
            Ok(Some(Site::Position(position)))
        }
        [] if geometry.is_empty() => Ok(None),
        [] => Err(format!("a place must be a Point, not a {}", kind(geometry))),
        ref many => Err(format!("a place must be one Point, not a MultiPoint of {}", many.len())),
    }
}

fn kind(geometry: &Geometry) -> &'static str {
    if geometry.has_polygons() { "polygon" } else { "line" }
}

/// Whether it has only lines and polygons.
pub(super) fn is_no_point(geometry: &Geometry) -> bool {
    geometry.points.is_empty() && !geometry.is_empty()
}

/// The features of a file that may be places.
#[derive(Debug)]
pub(super) struct Points {
    pub features: Vec<Feature>,
    stated: Stated,
    pub warnings: Vec<String>,
}

impl Points {
    /// Leaves out lines and polygons, with a warning, unless there is nothing else.
    pub(super) fn of(file: &Path, collection: Collection, options: Options) -> Result<Self, Error> {
        let fits_globe = collection.fits_globe();
        let Collection { features, stated, mut warnings } = collection;
        let (others, features): (Vec<_>, Vec<_>) =
            features.into_iter().partition(|it| it.geometry.as_ref().is_ok_and(is_no_point));
        let others: Vec<Location> = others.iter().map(Feature::location).collect();
        let is_empty = |feature: &Feature| feature.geometry.as_ref().is_ok_and(Geometry::is_empty);
        if let Some(first) = others.first().filter(|_| features.iter().all(is_empty)) {
            let hint = match stated {
                Stated::Wgs84 => GPX_HINT,
                _ => "",
            };
            return Err(invalid(file, first.clone(), format!("{NO_POINTS}{hint}")));
        }
        warnings.extend(left_out(file, NOT_POINTS, &others));
        let stated = if options.planar { stated.as_planar() } else { stated };
        let stated = stated.or_given(options.epsg, fits_globe);
        Ok(Self { features, stated, warnings })
    }

    /// `None` if the feature has no geometry.
    pub(super) fn site(&self, feature: &Feature) -> Result<Option<Site>, String> {
        let level = ["level", "floor"].iter().find_map(|name| feature.properties.text(name));
        // GPX's `<ele>` is among the properties.
        let height = feature.properties.number(Z).ok().flatten().map(Height::new);
        site_at(feature.geometry.as_ref()?, level, height, &self.stated)
    }
}

pub(super) const NOT_POINTS: &str = "being lines or polygons and not points";
pub(super) const NO_POINTS: &str =
    "a POI must be a Point, as must any place, and the file has only lines or polygons";
const GPX_HINT: &str =
    "; of a GPX file, FILE:route_points and FILE:track_points name the points along them";
