//! Places where costs leave the ground impassable, or cut it off.

use graph::{CostSurface, Place, Point2, Space};
use oracles_io::BaseMap;
use oracles_io::places::{Poi, PoiFile, Site};

use crate::job::{Job, some_of};

/// Whether costs leave a place passable, but with no step to or from it.
pub(in crate::surface) fn is_isolated(space: &Space, place: Place) -> bool {
    space.costs().zip(place.node()).is_some_and(|(costs, node)| costs.is_isolated(node))
}

/// The nearest point that some step joins, if there is one within `limit` metres.
pub(in crate::surface) fn nearest_joined(
    costs: &CostSurface,
    point: Point2,
    limit: f64,
) -> Option<Place> {
    // Any point beyond the limit ends the search, which might otherwise try the whole surface.
    let is_beyond = |node| moved(costs.ground(), point, Place::from(node)) > limit;
    let place = costs.snap_where(point, limit, |node| is_beyond(node) || !costs.is_isolated(node));
    place.ok().filter(|place| place.node().is_some_and(|node| !costs.is_isolated(node)))
}

/// The metres in plan from a position to its place.
fn moved(space: &Space, point: Point2, place: Place) -> f64 {
    let position = space.position(place).unwrap_or_default().xy();
    space.units().unwrap_or_default().ground_length(point, position)
}

/// Warns of POIs that nothing can reach, and of those that a mesh has moved far.
pub(in crate::surface) fn warn_of_pois(
    space: &Space,
    map: Option<&BaseMap>,
    file: &PoiFile,
    places: &[Place],
    job: &mut Job<'_>,
) {
    if space.costs().is_none() {
        return;
    }
    let name = file.name.display();
    let pois = || file.pois.iter().zip(places.iter().copied());
    let isolated = pois().filter(|&(_, place)| is_isolated(space, place));
    if let Some(listed) = some_of(isolated.map(|(poi, _)| format!("{:?}", poi.id))) {
        job.warn(format_args!(
            "{name}: the costs allow no step to or from these POIs, so they are unreachable: \
             {listed}. With `max_snap()`, a position is moved to the nearest ground that has one"
        ));
    }

    let limit = job.limits.snap.limit.unwrap_or_else(|| space.snap_limit());
    let describe_far = |(poi, place): (&Poi, Place)| {
        let Site::Position(at) = &poi.site else { return None };
        let (point, _) = map?.place(at.point, at.frame()).ok()?;
        let distance = moved(space, point, place);
        (distance > limit).then(|| format!("{:?} by {distance:.3}", poi.id))
    };
    let is_mesh = matches!(space.ground(), Space::Mesh(_));
    if let Some(listed) = some_of(pois().filter(|_| is_mesh).filter_map(describe_far)) {
        job.warn(format_args!(
            "{name}: on a mesh with costs a place goes to a vertex, and that moves these POIs \
             further than the {limit:.3} of `max_snap()`: {listed}"
        ));
    }
}
