//! What every cell of a mended table must hold to. A query would hide most faults here behind its search.

use graph::{NodeId, Place, Pool, Reporter, TriangleMesh};
use proptest::prelude::*;
use rand::RngExt;
use ssad::{GeodesicSurface, Geodesics};
use testkit::Quarry;

use super::patches::is_searched;
use super::portals::Portals;
use super::stretches::ROUNDING;
use crate::survey::Survey;

/// It gives the fewest layers.
const EPSILON: f64 = 4.0;

fn built(mesh: &TriangleMesh) -> Portals {
    Portals::build(Survey::new(&mesh.into()), EPSILON, &Reporter::default()).unwrap()
}

/// However much has changed.
fn mend(portals: &mut Portals, mesh: &TriangleMesh) {
    let mut change = portals.survey.compare(mesh).unwrap();
    if !change.update.has_changes() {
        return;
    }
    assert!(change.keeps_order);
    let upkeep = portals.upkeep.as_ref().unwrap();
    *portals = portals.mended(upkeep, &mut change, &Pool::default(), &Reporter::default()).unwrap();
}

fn vertices(surface: &GeodesicSurface) -> Vec<u32> {
    (0..surface.points().len() as u32).filter(|&vertex| is_searched(surface, vertex)).collect()
}

/// Checks that each stored path leads to its portal over today's ground and measures what the table
/// says, and counts the cells that have none.
fn check_paths(portals: &Portals) -> usize {
    let surface = &portals.survey.surface;
    let mut lost = 0;
    for vertex in vertices(surface) {
        let cells: Vec<_> = portals.table.leaders_of(vertex as usize).collect();
        lost += portals.table.layer_count() - cells.len();
        for (layer, portal, distance) in cells {
            let astray = |ends| panic!("the stretch {ends:?} of layer {layer} goes astray");
            let places = portals.follow(layer, [vertex, portal], astray).unwrap();
            assert_eq!(places.last(), Some(&NodeId::new(portal).into()));
            let position = |&place: &Place| surface.locate(place).unwrap().0;
            let steps =
                places.windows(2).map(|step| position(&step[0]).distance(position(&step[1])));
            let excess = distance - steps.sum::<f64>();
            assert!(
                (-1e-9 * distance..=ROUNDING * distance).contains(&excess),
                "vertex {vertex} of layer {layer} stores {distance}, which is {excess} over its path"
            );
        }
    }
    lost
}

/// Checks the bound from `from` to every vertex, and counts those that beat the straight line.
fn check_floor(portals: &Portals, from: u32) -> usize {
    let surface = &portals.survey.surface;
    let Some(floor) = portals.floor() else { return 0 };
    let points = surface.points();
    let mut search = Geodesics::new(surface);
    let mut sweep = search.sweep(NodeId::new(from));
    let mut useful = 0;
    for to in vertices(surface) {
        let Some(exact) = sweep.finish().distance(NodeId::new(to)) else { continue };
        let ends = [from as usize, to as usize];
        // The second leaves out more of the patches.
        for enough in [f64::MAX, exact * 1.001] {
            let bound = floor.lower_bound(ends, enough, points);
            assert!(bound <= exact * (1.0 + 1e-9), "{ends:?} are {exact} apart, not {bound}");
            useful += usize::from(bound > points[ends[0]].distance(points[ends[1]]));
        }
    }
    useful
}

fn paths_lost_to_digging(seed: u64, side: usize, updates: usize) -> usize {
    let random = &mut testkit::random(seed);
    let mut quarry = Quarry::new(random, side);
    let mut portals = built(&quarry.mesh());
    let update = |_| {
        (0..random.random_range(1..3)).for_each(|_| quarry.dig(random));
        mend(&mut portals, &quarry.mesh());
        check_paths(&portals)
    };
    (0..updates).map(update).max().unwrap()
}

proptest! {
    #![proptest_config(testkit::cases(15))]

    /// A rounded heading along the rim can leave the surface, which costs a query only time.
    #[test]
    fn new_heights_cost_few_vertices_their_paths(seed: u64) {
        prop_assert!(paths_lost_to_digging(seed, 16, 8) <= 16 * 16 * 16 / 200);
    }

    #[test]
    fn paths_are_real_and_bounds_are_below_them(seed: u64, is_welded: bool) {
        let random = &mut testkit::random(seed);
        let quarry = Quarry::new(random, 16);
        let mut quarry = if is_welded { quarry } else { quarry.unwelded() };
        // So that some ground appears that the build never saw.
        (0..2).for_each(|_| quarry.change(random));
        let mut portals = built(&quarry.mesh());
        for _ in 0..8 {
            (0..random.random_range(1..3)).for_each(|_| quarry.change(random));
            mend(&mut portals, &quarry.mesh());
            let landmarks = random.random_range(0..3) * random.random_range(0..4);
            portals.renew_landmarks(landmarks, &Pool::default(), &Reporter::default()).unwrap();
            check_paths(&portals);
            let vertices = vertices(&portals.survey.surface);
            for _ in 0..6 {
                check_floor(&portals, vertices[random.random_range(0..vertices.len())]);
            }
        }
    }
}

#[test]
fn lengths_do_not_drift_over_many_updates() {
    assert_eq!(paths_lost_to_digging(3, 12, 150), 0);
}

#[test]
fn no_path_is_lost_in_the_shadow_of_a_crooked_patch() {
    assert_eq!(paths_lost_to_digging(4_943_466_044_939_702_853, 16, 1), 0);
}

#[test]
fn bounds_still_beat_the_straight_line_after_a_change() {
    let hills = |pit: f64| {
        let height = |at: usize| {
            let [x, y] = [at % 30, at / 30].map(|at| at as f64);
            40.0 * (x * 0.4).sin() * (y * 0.3).cos() - if at == 465 { pit } else { 0.0 }
        };
        let grid = graph::HeightGrid::new(30, 30, 10.0, (0..900).map(height));
        TriangleMesh::from_grid(&grid.unwrap()).unwrap()
    };
    let mut portals = built(&hills(0.0));
    mend(&mut portals, &hills(20.0));
    let worn = check_floor(&portals, 0);
    assert!(worn > 900, "only {worn} of 1,800 do");
    portals.renew_landmarks(16, &Pool::default(), &Reporter::default()).unwrap();
    let renewed = check_floor(&portals, 0);
    assert!(renewed > worn, "{renewed} do with landmarks, and {worn} without");
}

#[test]
fn ways_by_several_hops_are_real_and_the_same_in_both_directions() {
    let height =
        |at: u32| 12.0 * (f64::from(at % 40) * 0.3).sin() * (f64::from(at / 40) * 0.2).cos();
    let grid = graph::HeightGrid::new(40, 40, 10.0, (0..1600).map(height)).unwrap();
    let mesh = TriangleMesh::from_grid(&grid).unwrap();
    // So few layers seldom have one portal that is within this ε.
    let oracle = crate::UpA2aOracle::new(Portals { epsilon: 0.04, ..built(&mesh) });
    let space = oracle.surface().space();
    let mut search = Geodesics::new(&mesh);
    let mut by_several = 0;
    for ends in testkit::spaces::places(&mut testkit::random(1), space, 4000).chunks(2) {
        let [from, to] = [ends[0], ends[1]];
        let certificate = oracle.portals.certificate(from, to).unwrap();
        if !certificate.holds(0.04) || certificate.into_witness().unwrap().hops.len() < 2 {
            continue;
        }
        by_several += 1;
        let distance = oracle.distance(from, to);
        testkit::assert_within(distance, search.distance(from, to), 0.04);
        assert_eq!(oracle.distance(to, from), distance);
        let path = oracle.path(from, to).unwrap();
        assert_eq!([path.places()[0], *path.places().last().unwrap()], [from, to]);
        let position = |&place: &Place| oracle.surface().locate(place).unwrap().0;
        let steps =
            path.places().windows(2).map(|step| position(&step[0]).distance(position(&step[1])));
        assert!((steps.sum::<f64>() / path.length() - 1.0).abs() < 1e-6);
    }
    assert!(by_several >= 10, "only {by_several} pairs took several hops");
}
