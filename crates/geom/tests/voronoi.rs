//! Voronoi cells against a scan of the sites.

#![cfg(feature = "voronoi")]

use geom::{Point2, Voronoi};

#[test]
fn a_cell_is_the_nearest_sites() {
    let scatter = |n: u32, rows: u32| Point2::new(f64::from(n * n % 23), f64::from(n * 7 % rows));
    // One row makes the sites collinear, and the modulus makes some coincide.
    for (count, rows) in [(1, 1), (2, 1), (30, 1), (3, 19), (200, 19)] {
        let sites: Vec<_> = (0..count).map(|n| scatter(n, rows)).collect();
        let cells = Voronoi::new(sites.iter().copied()).unwrap();
        for point in (0..500).map(|n| scatter(n, 31) * 1.3 - Point2::new(4.0, 4.0)) {
            let least = sites.iter().map(|site| site.distance(point)).fold(f64::INFINITY, f64::min);
            assert!(sites[cells.cell_of(point).unwrap()].distance(point) <= least + 1e-12);
        }
    }
}

#[test]
fn unusable_points_are_refused() {
    assert_eq!(Voronoi::new([[0.0, 0.0], [f64::NAN, 1.0]]).unwrap_err().index, 1);
    assert_eq!(Voronoi::new([[0.0, 0.0]]).unwrap().cell_of([f64::INFINITY, 0.0]), None);
    assert_eq!(Voronoi::new([[0.0; 2]; 0]).unwrap().cell_of([0.0, 0.0]), None);
}
