//! Finds the EPSG code of a definition that has none, as those in Esri's `.prj` files do not.
//!
//! Parameters have many spellings, so two maps are compared by where they put the same places.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::LazyLock;

use graph::Point2;

use super::model::Model;
use super::projection::Projection;

/// EPSG's codes for systems.
const CODES: Range<u32> = 2000..32767;
/// In degrees: about a centimetre.
const TOLERANCE: f64 = 1e-7;

/// Of the registry's systems that equal `model`, the one whose name is most like its own.
pub(super) fn code_of(model: &Model) -> Option<u32> {
    let projection = model.projection.as_ref()?;
    // A shift of its own would be lost.
    let datum = model.datum.filter(|it| it.to_wgs84.is_none_or(|shift| shift == [0.0; 7]))?.epsg?;
    let own_words = words(model.name.as_deref());
    let equal = codes_on(datum).iter().filter_map(|&code| {
        let other = Model::of_code(code);
        let shared = words(other.name.as_deref()).into_iter().filter(|it| own_words.contains(it));
        are_one_map((projection, other.projection.as_ref()?)).then(|| (shared.count(), code))
    });
    // The oldest code is the best known.
    equal.max_by_key(|&(shared, code)| (shared, std::cmp::Reverse(code))).map(|(_, code)| code)
}

/// The registry's systems in plan that have this datum.
fn codes_on(datum: u32) -> &'static [u32] {
    static BY_DATUM: LazyLock<BTreeMap<u32, Vec<u32>>> = LazyLock::new(|| {
        let mut by_datum = BTreeMap::<_, Vec<_>>::new();
        for entry in CODES.filter_map(proj_core::lookup_epsg).filter(|it| it.is_horizontal_2d()) {
            by_datum.entry(entry.datum().epsg()).or_default().push(entry.epsg());
        }
        by_datum
    });
    BY_DATUM.get(&datum).map_or(&[], Vec::as_slice)
}

/// The code of the system that a name such as `ETRS89-NOR [EUREF89] / UTM zone 32N` had before EPSG
/// gave each country's ETRS89 codes of its own.
#[cfg(feature = "surface")]
pub(crate) fn code_before_national_frames(name: &str) -> Option<u32> {
    let in_plan = name.split(" + ").next()?;
    let (_, map) = in_plan.strip_prefix("ETRS89-")?.split_once(" / ")?;
    let former = format!("ETRS89 / {map}");
    CODES
        .into_iter()
        .find(|&code| proj_core::lookup_epsg(code).is_some_and(|it| it.name() == former))
}

fn words(name: Option<&str>) -> Vec<String> {
    let words = name.unwrap_or_default().split(|letter: char| !letter.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// Whether two projections give the same coordinates, wherever both have any.
pub(super) fn are_one_map((first, second): (&Projection, &Projection)) -> bool {
    if let (Projection::Degrees, other) | (other, Projection::Degrees) = (first, second) {
        return matches!(other, Projection::Degrees);
    }
    // Far from a map's centre, series of different lengths disagree. So start where its coordinates
    // are small, and skip probes that do not survive a round trip.
    let probes = [[0.0, 0.0], [3e5, 2e5], [6e5, 1.2e6], [5e5, 5e6], [2.6e6, 1.2e6], [-2e5, -4e5]];
    let by_map = probes.into_iter().filter_map(|probe| first.to_lon_lat(probe.into()));
    let longitudes = (-175..180).step_by(10).map(f64::from);
    let by_globe = longitudes.flat_map(|x| [-40.0, 45.0].map(|y| Point2::new(x, y)));
    let agreements = by_map.chain(by_globe).filter_map(|place| {
        let point = first.to_map(place)?;
        let is_back = |map: &Projection| {
            map.to_lon_lat(point).is_some_and(|it| it.distance(place) < TOLERANCE)
        };
        is_back(first).then(|| is_back(second))
    });
    const ENOUGH: usize = 4;
    agreements.take(ENOUGH).take_while(|&agrees| agrees).count() == ENOUGH
}
