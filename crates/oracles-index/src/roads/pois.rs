//! Puts the POIs of files on roads.

use oracles_io::BaseMap;
use oracles_io::places::PoiFile;

use crate::catalogue::Catalogue;
use crate::endpoint::{Address, LEVEL_IGNORED};
use crate::error::Result;
use crate::job::Job;
use crate::placing::{Given, locate_each};
use crate::reading::given_of;
use crate::recipe::Recipe;

type Locate<'a, T> = &'a dyn Fn(Address<'_>) -> Result<T>;

/// The POIs of a build, with their places: those that the road file has `tagged`, and then the recipe's.
pub(super) fn gather<T>(
    tagged: Option<PoiFile>,
    recipe: &Recipe,
    map: Option<&BaseMap>,
    place: Locate<'_, T>,
    job: &mut Job<'_>,
) -> Result<(Catalogue, Vec<T>)> {
    let tagged = tagged.map(|file| job.work(|job| keep_near_roads(file, place, job)));
    let given = recipe.read_pois(map.is_some_and(|map| map.units().is_lon_lat()), job)?;
    job.work(|job| {
        let mut catalogue = Catalogue::default();
        let mut places = Vec::new();
        for file in tagged.iter().chain([&given]) {
            catalogue.add(file)?;
            places.extend(locate(file, map, place, job)?);
        }
        Ok((catalogue, places))
    })
}

pub(super) fn locate<T>(
    file: &PoiFile,
    map: Option<&BaseMap>,
    place: Locate<'_, T>,
    job: &mut Job<'_>,
) -> Result<Vec<T>> {
    let places = locate_each(file, map, job, place)?;
    if file.pois.iter().any(|poi| given_of(poi).is_ok_and(Given::has_level)) {
        job.warn(format_args!("{}: {LEVEL_IGNORED}", file.name.display()));
    }
    Ok(places)
}

/// Drops, with a warning, the tagged POIs that are too far from any road. A map has such features,
/// and its user cannot be asked to edit them out.
fn keep_near_roads<T>(mut file: PoiFile, place: Locate<'_, T>, job: &mut Job<'_>) -> PoiFile {
    let before = file.pois.len();
    let is_far = |fault: crate::Error| fault.is_bad_place();
    file.pois.retain(|poi| {
        !given_of(poi).and_then(|given| given.locate(None, place)).is_err_and(is_far)
    });
    let far = before - file.pois.len();
    let name = file.name.display();
    if before == 0 {
        job.warn(format_args!("{name}: no node, way or relation has the tags of `poi_tags()`"));
    } else if far > 0 {
        job.warn(format_args!(
            "{name}: {far} POIs are left out, being further from a road than `max_snap()`"
        ));
    }
    file
}
