//! How far lengths on a map are from those on the ground.

use graph::{Point2, Rect, Units};

use super::Crs;

/// A map is sampled at this many places along each side.
const SAMPLES: u32 = 9;
/// Below this a projection counts as true. UTM stays within a tenth of it.
const TOLERATED: f64 = 0.01;

/// The least and the greatest ratio of a length on a map to that on the ground, in any direction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stretch {
    /// Below 1, some lengths come out too short.
    pub least: f64,
    /// Above 1, some come out too long.
    pub greatest: f64,
}

impl Crs {
    /// How its projection stretches lengths within `bounds`. `None` if that is not known; and for
    /// lon/lat and Web Mercator, in which lengths are measured on the globe.
    pub fn stretch(&self, bounds: Rect) -> Option<Stretch> {
        let unit = self.units().ok()?.plan_unit()?;
        let projection = self.model().projection.as_ref()?;
        let datum = self.model().datum?;
        let globe = Units::lon_lat_on(datum.radius, datum.flattening);
        // Long enough to drown the rounding of an iterated inverse, in metres.
        const STEP: f64 = 100.0;
        let stretch_at = |point: Point2| {
            let on_ground = |east: f64, north: f64| {
                let point = point + Point2::new(east, north) * (STEP / unit);
                let lon_lat = projection.to_lon_lat(point)?;
                // The corners of a world map are off the globe, and some inverses wrap round there.
                let is_on_globe = projection.to_map(lon_lat)?.distance(point) * unit < STEP;
                is_on_globe.then(|| globe.in_space(lon_lat))
            };
            let here = on_ground(0.0, 0.0)?;
            let east = (on_ground(1.0, 0.0)? - here) * STEP.recip();
            let north = (on_ground(0.0, 1.0)? - here) * STEP.recip();
            // The axes of Tissot's ellipse are the singular values of these two vectors.
            let mean = (east.dot(east) + north.dot(north)) / 2.0;
            let spread = (east.dot(east) - mean).hypot(east.dot(north));
            let greatest = (mean - spread).sqrt().recip();
            greatest
                .is_finite()
                .then(|| Stretch { least: (mean + spread).sqrt().recip(), greatest })
        };
        let shares = (0..SAMPLES).map(|step| f64::from(step) / f64::from(SAMPLES - 1));
        let samples = shares.clone().flat_map(|across| {
            let offset = move |up| Point2::new(across * bounds.width(), up * bounds.height());
            shares.clone().map(move |up| bounds.min + offset(up))
        });
        samples.filter_map(stretch_at).reduce(|all, one| Stretch {
            least: all.least.min(one.least),
            greatest: all.greatest.max(one.greatest),
        })
    }

    /// Says by how much lengths within `bounds` are off, if that is over 1% or cannot be told.
    pub fn stretch_warning(&self, bounds: Rect) -> Option<String> {
        self.units().ok()?.plan_unit()?;
        self.model().datum?;
        if self.model().projection.is_none() {
            return Some(format!(
                "the projection of {self} is not built in, so lengths are measured on its map, \
                 however it stretches them"
            ));
        }
        let Stretch { least, greatest } = self.stretch(bounds)?;
        let errors = [(greatest - 1.0, "long"), (1.0 - least, "short")];
        let errors = errors.into_iter().filter(|&(share, _)| share > TOLERATED);
        let errors = errors.map(|(share, way)| format!("up to {:.1}% too {way}", 100.0 * share));
        let errors = errors.reduce(|long, short| format!("{long} or {short}"))?;
        Some(format!(
            "the projection of {self} stretches lengths here: they are measured on the map, and are \
             {errors}; reproject to a local system, such as UTM, for true ones"
        ))
    }
}
