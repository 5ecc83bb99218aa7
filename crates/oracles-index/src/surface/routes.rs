//! Paths on a surface, with how they rise and fall.

use graph::{Path, Profile, Space, Units};
use oracles_io::CostUnit;
use oracles_io::plot::Map;

use crate::answers::Route;
use crate::engine::{Captioned, caption};

pub(super) fn route(path: Option<Path>, space: &Space) -> Option<Route> {
    let path = path?;
    let route = Route::new(path.length(), path.points());
    Some(match Profile::new(&path, space) {
        Some(profile) => route.with_profile(&profile),
        None => route,
    })
}

/// Draws each route and its heights. `cost_unit` is that of a distance that is not a length.
pub(super) fn add_routes(
    map: &mut Map,
    routes: &[Captioned<'_>],
    units: Units,
    cost_unit: Option<CostUnit>,
) {
    for &(name, route) in routes {
        map.add_path(&caption(name, route), route.points.iter().map(|point| point.xy()));
        let key = match cost_unit {
            None | Some(CostUnit::Metres) => name.into(),
            Some(CostUnit::Seconds) => {
                format!("{name}, {}", CostUnit::Seconds.label(route.distance))
            }
            Some(unit) => format!("{name}, cost {}", unit.label(route.distance)),
        };
        map.add_profile(&key, &Profile::of_points(&route.points, units));
    }
}
