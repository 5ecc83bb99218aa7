//! Sequences of patches on a terrain with a limit on slope, and meshes that change their shape.

use graph::{
    GridLayout, GroundLimits, HeightGrid, Place, PoiId, Point3, Sampling, Space, Terrain,
    TriangleMesh, Units,
};
use proptest::prelude::*;
use proptest::sample::select;
use rand::RngExt;
use ssad::GeodesicSurface;
use testkit::{PathChecker, Random, assert_within, spaces, stored_and_loaded};
use up_oracle::{Marker, UpA2aOracle, UpOracle};

use crate::landscape::exact;

const SIDE: usize = 20;
const CELL: f64 = 10.0;

/// Both oracles on one ground, with the same POIs.
struct Oracles {
    between_pois: UpOracle,
    any_pair: UpA2aOracle,
    markers: Vec<Marker>,
}

impl Oracles {
    /// The POIs are anywhere on `whole`, of which `open` is a part.
    fn new(open: &TriangleMesh, whole: &TriangleMesh, epsilon: f64, random: &mut Random) -> Self {
        let places = spaces::places(random, &whole.into(), 12);
        let markers = Vec::from_iter(places.into_iter().map(|at| Marker::new(whole, at).unwrap()));
        Self {
            between_pois: UpOracle::builder(open).epsilon(epsilon).build_marked(&markers).unwrap(),
            any_pair: UpA2aOracle::builder(open).epsilon(epsilon).build().unwrap(),
            markers,
        }
    }

    /// Updates both to `mesh`, and compares them with a search of `fresh`, which was made apart.
    fn update_and_check(&mut self, mesh: &TriangleMesh, fresh: &TriangleMesh) {
        self.between_pois.update(mesh).unwrap();
        self.any_pair.update(mesh).unwrap();
        let places_on = |surface| Vec::from_iter(self.markers.iter().map(|it| it.on(surface)));
        let fresh_surface = GeodesicSurface::new(fresh);
        let exact = exact(fresh, &places_on(&fresh_surface));
        let places = places_on(self.any_pair.surface());
        let checker = PathChecker::new(self.any_pair.surface().mesh());
        let epsilon = self.any_pair.epsilon();
        for (from, to) in (0..places.len()).flat_map(|to| (0..to).map(move |from| (from, to))) {
            let [first, last] = [from, to].map(|poi| PoiId::new(poi as u32));
            assert_within(self.between_pois.distance(first, last), exact[from][to], epsilon);
            let ends: [Place; 2] = [from, to].map(|poi| places[poi].unwrap_or(testkit::NOWHERE));
            let distance = self.any_pair.distance(ends[0], ends[1]);
            assert_within(distance, exact[from][to], epsilon);
            checker.check(self.any_pair.path(ends[0], ends[1]), ends, distance);
        }
    }
}

fn rolling(cell: usize) -> f64 {
    6.0 * ((cell % SIDE) as f64 * 0.4).sin() * ((cell / SIDE) as f64 * 0.3).cos()
}

fn terrain_of(heights: &[f64], limit: f64) -> Terrain {
    let grid = HeightGrid::new(SIDE, SIDE, CELL, heights.iter().copied()).unwrap();
    Terrain::new(&grid).unwrap().within(GroundLimits::new().max_slope(limit)).unwrap()
}

/// Sinks or raises a disc of `heights`, or puts it back as it first was. It returns a survey of just
/// that, with a collar of no data.
fn patch(heights: &mut [f64], [column, row]: [usize; 2], random: &mut Random) -> HeightGrid {
    const WIDTH: usize = 7;
    let rise = [0.0, 0.0, -40.0, -4.0, 4.0, 40.0][random.random_range(0..6)];
    let radius = if rise == 0.0 { 4.0 } else { random.random_range(1.0..4.0) };
    let surveyed = (0..WIDTH * WIDTH).map(|at| {
        let [east, south] = [at % WIDTH, at / WIDTH];
        let share = 1.0 - (east as f64 - 3.0).hypot(south as f64 - 3.0) / radius;
        let cell = (row + south) * SIDE + column + east;
        (share > 0.0).then(|| {
            heights[cell] = rolling(cell) + rise * (2.0 * share).min(1.0);
            heights[cell]
        })
    });
    let north_west = [column, SIDE - 1 - row].map(|cells| cells as f64 * CELL);
    let layout = GridLayout::new(WIDTH, WIDTH, CELL).with_north_west(north_west);
    HeightGrid::with_layout(layout, surveyed).unwrap()
}

/// A closed mesh whose radius at each vertex is given.
fn ball(radii: &[f64]) -> TriangleMesh {
    let vertex = |(at, &radius): (usize, &f64)| {
        let [east, south] = [2 * (at % SIDE), 2 * (at / SIDE) + 1].map(|steps| steps as f64);
        let longitude = std::f64::consts::PI * east / SIDE as f64;
        let (out, up) = (std::f64::consts::FRAC_PI_2 * south / SIDE as f64).sin_cos();
        Point3::new(out * longitude.cos(), out * longitude.sin(), up) * radius
    };
    let side = SIDE as u32;
    let band = (0..side * (side - 1)).flat_map(|at| {
        let next = at / side * side + (at + 1) % side;
        [[at, at + side, next + side], [at, next + side, next]]
    });
    let cap = |first: u32| (1..side - 1).map(move |at| [first, first + at, first + at + 1]);
    let faces = Vec::from_iter(band.chain(cap(0)).chain(cap(side * (side - 1))));
    TriangleMesh::new(Vec::from_iter(radii.iter().enumerate().map(vertex)), faces, Units::METRES)
        .unwrap()
}

proptest! {
    #![proptest_config(testkit::cases(12))]

    #[test]
    fn ground_falls_rises_closes_and_opens_again(
        seed: u64,
        epsilon in select(&[0.02, 0.1, 0.3][..]),
        limit in select(&[25.0, 40.0, 90.0][..]),
    ) {
        let random = &mut testkit::random(seed);
        let sites = [(); 3].map(|()| [(); 2].map(|()| random.random_range(0..SIDE - 6)));
        let mut heights = Vec::from_iter((0..SIDE * SIDE).map(rolling));
        patch(&mut heights, sites[0], random);
        let mut terrain = terrain_of(&heights, limit);
        let mut oracles = Oracles::new(terrain.mesh(), &terrain.whole().unwrap(), epsilon, random);
        for _ in 0..8 {
            let survey = patch(&mut heights, sites[random.random_range(0..3)], random);
            // As an index has it: the oracle's own mesh, and the closures stored beside that.
            let kept = (oracles.any_pair.surface().mesh().clone(), stored_and_loaded(terrain.closures()));
            let sampling = Sampling::new().tolerance(0.0);
            terrain = Terrain::try_from(kept).unwrap().resurvey(&survey, &sampling).unwrap().0;
            let fresh = terrain_of(&heights, limit);
            prop_assert_eq!(terrain.mesh().faces(), fresh.mesh().faces());
            oracles.update_and_check(terrain.mesh(), fresh.mesh());
        }
    }

    #[test]
    fn a_closed_mesh_is_dented_and_swells(seed: u64, epsilon in select(&[0.02, 0.1, 0.3][..])) {
        let random = &mut testkit::random(seed);
        let mut radii = vec![100.0; SIDE * SIDE];
        let first = ball(&radii);
        let mut oracles = Oracles::new(&first, &first, epsilon, random);
        for _ in 0..4 {
            let centre = first.vertices()[random.random_range(0..radii.len())];
            let radius = random.random_range(50.0..160.0);
            let near = radii.iter_mut().zip(first.vertices()).filter(|(_, at)| at.distance(centre) < 40.0);
            near.for_each(|(old, _)| *old = radius);
            oracles.update_and_check(&ball(&radii), &ball(&radii));
        }
    }
}

#[test]
fn a_marker_follows_a_new_cut_and_never_falls_to_another_layer() {
    let square = [[0.0, 0.0], [9.0, 0.0], [9.0, 9.0], [0.0, 9.0]];
    let at_height = |z| square.map(|[x, y]| Point3::new(x, y, z));
    let mesh = |deck: &[[u32; 3]]| {
        let faces = [&[[0, 1, 2], [0, 2, 3]], deck].concat();
        TriangleMesh::new([at_height(0.0), at_height(5.0)].concat(), faces, Units::METRES).unwrap()
    };
    let bridge = mesh(&[[4, 5, 6], [4, 6, 7]]);
    let marker = Marker::new(&bridge, bridge.snap([6.0, 1.0]).unwrap()).unwrap();
    let position_on = |mesh: TriangleMesh| Space::from(&mesh).position(marker.on(&(&mesh).into())?);
    let recut = position_on(mesh(&[[4, 5, 7], [5, 6, 7]])).unwrap();
    assert!(recut.distance(Point3::new(6.0, 1.0, 5.0)) < 1e-9);
    assert_eq!(position_on(mesh(&[[4, 6, 7]])), None);
}

#[test]
fn a_marker_finds_a_new_face_that_has_none_of_its_corners() {
    let corner = |at: u32| {
        let (y, x) = f64::from(60 * at).to_radians().sin_cos();
        Point3::new(x, y, 0.0)
    };
    let hexagon = |first: u32| {
        let faces = [[0, 2, 4], [0, 1, 2], [2, 3, 4], [4, 5, 0]];
        let faces = faces.map(|face| face.map(|at| (first + at) % 6));
        TriangleMesh::new(Vec::from_iter((0..6).map(corner)), faces, Units::METRES).unwrap()
    };
    let marker = Marker::new(&hexagon(0), hexagon(0).snap([0.1, 0.0]).unwrap()).unwrap();
    let place = marker.on(&(&hexagon(1)).into()).unwrap();
    assert!(
        Space::from(hexagon(1)).position(place).unwrap().distance([0.1, 0.0, 0.0].into()) < 1e-9
    );
}
