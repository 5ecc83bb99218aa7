//! Places, and sets of them, that were made for another space.

use graph::{HeightGrid, PoiId, Space};
use ssad::{GeodesicSurface, GeodesicTargets, Geodesics, PoiError, PoiSet, Search};

const STRAY: Option<PoiError> = Some(PoiError::NotInSpace(PoiId::new(0)));
const ENDS: [[f64; 2]; 2] = [[0.0, 200.0], [200.0, 200.0]];

fn flat(side: usize) -> Space {
    HeightGrid::new(side, side, 10.0, vec![0.0; side * side]).unwrap().into()
}

#[test]
fn a_grid_and_its_mesh_do_not_search_each_others_places() {
    let grid = flat(31);
    let mesh = Space::from(grid.to_mesh().unwrap());
    for (own, other) in [(&grid, &mesh), (&mesh, &grid)] {
        let [from, to] = ENDS.map(|end| own.snap(end).unwrap());
        assert_eq!(Search::new(own).distance(from, to), Some(200.0));

        let mut search = Search::new(other);
        let native = other.snap(ENDS[0]).unwrap();
        assert_eq!(search.distance(from, to), None);
        assert_eq!(search.path(native, to), None);
        assert_eq!(search.sweep(native).finish().distance(to), None);
        assert_eq!(search.sweep(native).finish().predecessor(to.node().unwrap()), None);
        assert_eq!(PoiSet::new(other, &[to]).err(), STRAY);
        assert_eq!(search.nearest(native, &PoiSet::new(own, &[to]).unwrap(), 1), []);

        let path = Search::new(own).path(from, to).unwrap();
        assert!(path.places().iter().all(|&place| !other.contains(place)));
    }
}

#[test]
fn geodesics_do_not_take_a_grids_places() {
    let grid = flat(31);
    let surface = GeodesicSurface::new(&grid.to_mesh().unwrap());
    let mut search = Geodesics::new(&surface);
    let ends @ [from, to] = ENDS.map(|end| grid.snap(end).unwrap());
    let [start, end] = ends.map(|place| grid.place_on_mesh(place).unwrap());
    assert_eq!(search.distance(start, end).map(f64::round), Some(200.0));
    assert_eq!((search.distance(from, end), search.distance(start, to)), (None, None));
    assert_eq!(search.sweep(start).finish().distance(to.node().unwrap()), None);
    assert_eq!(GeodesicTargets::new(&surface, &ends).err(), STRAY);
}

#[test]
fn a_set_for_a_space_of_another_size_is_out_of_reach() {
    let (small, large) = (flat(31), flat(40));
    let pois = PoiSet::new(&small, &[small.snap(ENDS[1]).unwrap()]).unwrap();
    assert_eq!(Search::new(&large).nearest(large.snap(ENDS[0]).unwrap(), &pois, 1), []);

    let [small, large] = [small, large].map(|grid| GeodesicSurface::new(&grid.to_mesh().unwrap()));
    let targets =
        GeodesicTargets::new(&large, &[large.mesh().snap([383.0, 1.0]).unwrap()]).unwrap();
    let from = small.mesh().snap(ENDS[0]).unwrap();
    let mut search = Geodesics::new(&small);
    assert_eq!(search.nearest(from, &targets, 1), []);
    let mut sweep = search.sweep_from_all([from], Some(&targets));
    assert_eq!(sweep.reach([PoiId::new(0)]).target_distance(PoiId::new(0)), None);
}
