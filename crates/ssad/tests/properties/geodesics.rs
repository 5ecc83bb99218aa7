use graph::{NodeId, Place, PoiId, Point3, Space, TriangleMesh};
use proptest::prelude::*;
use rand::RngExt;
use ssad::{GeodesicTargets, Geodesics};
use testkit::{PathChecker, assert_ranking, assert_within, spaces, unfolded_distances};

use crate::meshes;

#[track_caller]
fn assert_close(found: Option<f64>, exact: Option<f64>) {
    assert_within(found.map(|found| found * (1.0 + 1e-7)), exact, 2e-7);
}

fn vertices(mesh: &TriangleMesh) -> Vec<Place> {
    Space::from(mesh).nodes().map(Place::from).collect()
}

/// Checks one sweep and one search for each pair, with their paths.
fn check_from(geodesics: &mut Geodesics, from: Place, to: &[Place], exact: &[Option<f64>]) {
    let checker = PathChecker::new(geodesics.surface().mesh());
    let targets = GeodesicTargets::new(geodesics.surface(), to).unwrap();
    let mut sweep = geodesics.sweep_from_all([from], Some(&targets));
    for ((id, &to), &exact) in (0..).map(PoiId::new).zip(to).zip(exact) {
        let distance = sweep.reach([id]).target_distance(id);
        assert_close(distance, exact);
        checker.check(sweep.target_path(id), [from, to], distance);
    }
    for (&to, &exact) in to.iter().zip(exact) {
        let distance = geodesics.distance(from, to);
        assert_close(distance, exact);
        checker.check(geodesics.path(from, to), [from, to], distance);
    }
}

/// Compares a random mesh with a messy copy, and each way with the other.
fn check_mess(seed: u64) {
    let random = &mut testkit::random(seed);
    let clean = meshes::clean(random, 20);
    let (mut tidy, mut messy) =
        (Geodesics::new(&clean), Geodesics::new(&meshes::messy(random, &clean)));
    let mut places = vertices(&clean);
    rand::seq::SliceRandom::shuffle(&mut places[..], random);
    places.truncate(25);
    for &from in &places[..2] {
        let backward: Vec<_> = places.iter().map(|&to| tidy.distance(to, from)).collect();
        check_from(&mut tidy, from, &places, &backward);
        check_from(&mut messy, from, &places, &backward);
    }
}

proptest! {
    #![proptest_config(testkit::cases(300))]

    #[test]
    fn agrees_with_unfolding_every_strip(seed: u64) {
        let random = &mut testkit::random(seed);
        let mesh = meshes::clean(random, 8);
        let places = [spaces::places(random, &(&mesh).into(), 8), vertices(&mesh)].concat();
        let (exact, mut geodesics) = (unfolded_distances(&mesh, &places), Geodesics::new(&mesh));
        let targets = GeodesicTargets::new(geodesics.surface(), &places).unwrap();
        for (&from, exact) in places.iter().zip(&exact).take(10) {
            check_from(&mut geodesics, from, &places, exact);
            let limits = (random.random_range(0..12), random.random_range(0.0..90.0));
            let nearest = geodesics.nearest_within(from, &targets, limits.0, limits.1);
            assert_ranking(nearest, exact, limits, 0.0);
            let within = geodesics.distance_within(from, places[1], limits.1);
            assert_close(within, exact[1].filter(|&exact| exact <= limits.1));
        }

        let mut sweep = geodesics.sweep_from_all(places[..3].iter().copied(), None);
        for (at, vertex) in places.iter().enumerate().filter_map(|(at, p)| Some((at, p.node()?))) {
            let least = exact[..3].iter().filter_map(|row| row[at]).reduce(f64::min);
            assert_close(sweep.finish().distance(vertex), least);
            assert_close(sweep.nearest_source(vertex).and_then(|source| exact[source][at]), least);
        }
    }

    /// Exact distances are the guide that leaves the least room.
    #[test]
    fn a_guide_cuts_off_no_path_within_the_limit(seed: u64) {
        let random = &mut testkit::random(seed);
        let mesh = meshes::clean(random, 16);
        let mut geodesics = Geodesics::new(&mesh);
        let places = spaces::places(random, &(&mesh).into(), 6);
        let mut sweep = geodesics.sweep(places[0]);
        let rests: Vec<_> = Space::from(&mesh).nodes().map(|at| sweep.finish().distance(at)).collect();
        let guide = |vertex: NodeId| rests[vertex.index()].unwrap_or(f64::INFINITY);
        for &from in &places {
            let Some(exact) = geodesics.distance(from, places[0]) else { continue };
            let guided = geodesics.guided_distance(from, places[0], exact * (1.0 + 1e-8), guide);
            assert_close(guided, Some(exact));
        }
    }

    #[test]
    fn bearings_lead_back_to_the_source(seed: u64) {
        let mesh = spaces::mesh(&mut testkit::random(seed), 8);
        let mut geodesics = Geodesics::new(&mesh);
        let surface = geodesics.surface().clone();
        let source = NodeId::new(surface.faces().next().unwrap()[0]);
        let mut sweep = geodesics.sweep(source);
        let sweep = sweep.finish();
        let label = |vertex: u32| {
            let vertex = NodeId::new(vertex);
            (sweep.bearing(vertex).unwrap(), sweep.distance(vertex).unwrap())
        };
        let is_reached = |&vertex: &u32| sweep.distance(NodeId::new(vertex)).is_some();
        let reached: Vec<u32> = surface.faces().flatten().filter(is_reached).collect();
        let arrives = |&&vertex: &&u32| {
            let mut places = Vec::new();
            surface.follow_bearings(vertex, label, &mut places).is_some()
                && places.last() == Some(&source.into())
        };
        // Bearings are rounded, so a few may go astray.
        prop_assert!(10 * reached.iter().filter(arrives).count() >= 9 * reached.len());
    }

    #[test]
    fn mess_and_direction_change_nothing(seed: u64) {
        check_mess(seed);
    }
}

fn distance(mesh: &TriangleMesh, from: u32, to: u32) -> Option<f64> {
    Geodesics::new(mesh).distance(NodeId::new(from), NodeId::new(to))
}

#[test]
fn a_plane_and_a_folded_sheet_are_euclidean() {
    // Each step east is 1 m long on the first, and 1.25 m on the others.
    let planes = [(0.0, 0), (0.75, 0), (0.75, 17)].map(|(slope, fold): (f64, usize)| {
        (meshes::sheet(40, |x, _| Some(slope * x.abs_diff(fold) as f64)), slope.hypot(1.0))
    });
    for (mesh, step) in planes {
        let (places, mut geodesics) = (vertices(&mesh), Geodesics::new(&mesh));
        for from in [0_usize, 431] {
            let apart = |to: usize| {
                let [x, y] =
                    [(from % 40, to % 40), (from / 40, to / 40)].map(|(a, b)| a.abs_diff(b));
                Some((x as f64 * step).hypot(y as f64))
            };
            let exact: Vec<_> = (0..places.len()).map(apart).collect();
            check_from(&mut geodesics, places[from], &places, &exact);
        }
    }
}

#[test]
fn flat_ground_needs_few_windows() {
    let mut geodesics = Geodesics::new(&meshes::sheet(150, |_, _| Some(0.0)));
    geodesics.sweep(NodeId::new(0)).finish();
    assert!(geodesics.work() < 4 * 45_000, "{} windows", geodesics.work());
}

#[test]
fn rays_do_not_circle_a_spike_for_ever() {
    let mesh = meshes::sheet(9, |x, y| Some(if (x, y) == (4, 4) { 1e9 } else { 0.0 }));
    let mut geodesics = Geodesics::new(&mesh);
    for from in vertices(&mesh) {
        assert!(geodesics.sweep(from).finish().distance(NodeId::new(0)).is_some());
    }
    assert!(geodesics.work() < 81 * 5_000, "{} windows", geodesics.work());
}

/// A flat sheet, and on one edge of it a tetrahedron with no area, whose corners lie on a line.
#[test]
fn rays_do_not_circle_slivers_for_ever() {
    for size in [1e-11, 1e-8, 1e-4] {
        for along in [[5.0, 7.0, 7.9], [5.0, 7.9, 7.0], [7.9, 5.0, 7.0], [7.0, 5.0, 7.9]] {
            let sheet = [[0.0, 0.0], [1e-4, 0.0], [0.0, -5e4], [5e4, -5e4]];
            let plan = sheet.into_iter().chain(along.map(|y| [0.0, y * size]));
            let points = plan.map(|[x, y]| Point3::new(x, y, 0.0)).collect();
            let faces =
                vec![[0, 2, 1], [1, 2, 3], [0, 1, 4], [0, 5, 4], [0, 6, 5], [0, 6, 4], [4, 5, 6]];
            let mesh = meshes::mesh(points, faces);
            let mut geodesics = Geodesics::new(&mesh);
            let exact = mesh.vertices().iter().map(|to| Some(to.distance(mesh.vertices()[2])));
            let mut sweep = geodesics.sweep(NodeId::new(2));
            for (vertex, exact) in (0..).map(NodeId::new).zip(exact) {
                assert_close(sweep.finish().distance(vertex), exact);
            }
            assert!(geodesics.work() < 2_000, "{size}, {along:?}: {} windows", geodesics.work());
        }
    }
}

/// Welding leaves this mesh a closed pocket of faces 10⁻¹¹ m long, 50 km from the source.
#[test]
fn a_pocket_of_specks_changes_nothing() {
    check_mess(17_480_754_851_812_150_919);
}

#[test]
fn across_a_cube_and_round_a_hole() {
    assert_close(distance(&meshes::cube(), 0, 7), Some(5f64.sqrt()));
    assert_close(distance(&meshes::cube(), 1, 2), Some(2f64.sqrt()));
    // The rim runs from 3 to 7, but the cells' diagonals cut one corner off each side of it.
    let is_hole = |at: usize| (4..7).contains(&at);
    let holed = meshes::sheet(11, |x, y| (!(is_hole(x) && is_hole(y))).then_some(0.0));
    let expected = 3f64.hypot(2.0) + 3.0 + 4f64.hypot(2.0);
    assert_close(distance(&holed, 55, 65), Some(expected));
    assert_eq!(distance(&holed, 55, 60), None);
    assert_eq!(distance(&holed, 55, 121), None);
}
