use std::collections::{BTreeMap, BTreeSet};

use graph::{Graph, NodeId, Point2, Point3, PointCloud, Space, TriangleMesh, Units};
use petgraph::visit::EdgeRef;
use proptest::proptest;
use rand::RngExt;
use testkit::{Random, Reference, spaces};

use crate::arcs;

fn scatter(random: &mut Random) -> Vec<Point3> {
    let count = random.random_range(3..25);
    (0..count).map(|_| [(); 3].map(|()| random.random_range(0.0..50.0)).into()).collect()
}

/// The joined pairs, once it is checked that each arc is as long as the straight line.
fn pairs(space: &Space) -> BTreeSet<(usize, usize)> {
    let pair = |(from, to, length): (NodeId, NodeId, f64)| {
        let [a, b] = [from, to].map(|node| space.position(node).unwrap());
        let plan = space.units().unwrap().ground_length(a.xy(), b.xy());
        assert!((length - plan.hypot(a.z - b.z)).abs() <= 1e-6 * (length + 1.0), "{a:?} {b:?}");
        (from.index(), to.index())
    };
    arcs(space).into_iter().map(pair).collect()
}

fn pairs_where(count: usize, joined: impl Fn(usize, usize) -> bool) -> BTreeSet<(usize, usize)> {
    let all = (0..count).flat_map(|a| (0..count).map(move |b| (a, b)));
    all.filter(|&(a, b)| a != b && joined(a, b)).collect()
}

/// Whether `point` is inside the circle through three others.
fn in_circle(point: Point2, corners: [Point2; 3]) -> bool {
    let [a, b, c] = corners.map(|corner| corner - point);
    let lifted = a.dot(a) * b.cross(c) + b.dot(b) * c.cross(a) + c.dot(c) * a.cross(b);
    lifted * (b - a).cross(c - a) > 0.0
}

proptest! {
    #![proptest_config(testkit::cases(150))]

    #[test]
    fn delaunay_edges_have_an_empty_circle(seed: u64) {
        let points = scatter(&mut testkit::random(seed));
        let expected = pairs_where(points.len(), |a, b| {
            let others = (0..points.len()).filter(|&other| other != a && other != b);
            others.clone().any(|c| {
                let corners = [a, b, c].map(|corner| points[corner].xy());
                !others.clone().any(|d| d != c && in_circle(points[d].xy(), corners))
            })
        });
        assert_eq!(pairs(&PointCloud::delaunay(points, Units::METRES).unwrap().into()), expected);
    }

    #[test]
    fn stacked_and_collinear_points_stay_connected(seed: u64) {
        let random = &mut testkit::random(seed);
        let limits = [4, random.random_range(1..3), 3];
        let points: Vec<Point3> = (0..random.random_range(1..30))
            .map(|_| limits.map(|limit| f64::from(random.random_range(0..limit))).into())
            .collect();
        let space = Space::from(PointCloud::delaunay(points, Units::METRES).unwrap());
        assert_eq!(petgraph::algo::connected_components(&space.to_petgraph()), 1);
    }

    #[test]
    fn a_radius_is_in_metres_and_in_space(seed: u64, radius in 1.0..20.0) {
        let points = scatter(&mut testkit::random(seed));
        let expected = pairs_where(points.len(), |a, b| 0.5 * points[a].distance(points[b]) <= radius);
        let cloud = PointCloud::within_radius(points, radius, Units::planar(0.5)).unwrap();
        let found = cloud.graph().arcs().map(|(from, to, _)| (from.index(), to.index()));
        assert_eq!(found.collect::<BTreeSet<_>>(), expected);
    }

    #[test]
    fn a_grid_joins_eight_neighbours(seed: u64) {
        let grid = spaces::grid(&mut testkit::random(seed), 9);
        let space = Space::from(&grid);
        let cell = |node: usize| grid.cell(NodeId::new(node as u32));
        let touch = |a, b| cell(a).zip(cell(b)).is_some_and(|(a, b)| {
            a.0.abs_diff(b.0) <= 1 && a.1.abs_diff(b.1) <= 1
        });
        assert_eq!(pairs(&space), pairs_where(space.node_bound(), touch));
    }

    #[test]
    fn a_graph_keeps_the_shortest_of_parallel_arcs(seed: u64) {
        let random = &mut testkit::random(seed);
        let mut number = || random.random_range(0..6);
        let given: Vec<_> = (0..25).map(|_| (number(), number(), f64::from(number()))).collect();
        let mut expected = BTreeMap::new();
        for &(from, to, length) in given.iter().filter(|arc| arc.0 != arc.1) {
            let shortest = expected.entry((from, to)).or_insert(length);
            *shortest = length.min(*shortest);
        }
        let source = petgraph::graph::DiGraph::<(), f64>::from_edges(given);
        let graph = Graph::from_petgraph(&source, |arc| *arc.weight()).unwrap();
        let found = graph.arcs().map(|(from, to, length)| ((from.get(), to.get()), length));
        assert!(found.eq(expected));
    }

    #[test]
    fn petgraph_gives_back_the_same_arcs(seed: u64, is_directed: bool) {
        let random = &mut testkit::random(seed);
        let space =
            if is_directed { spaces::graph(random, 40, true).into() } else { spaces::undirected(random, 10) };
        let copy = Graph::from_petgraph(&space.to_petgraph(), |arc| *EdgeRef::weight(&arc)).unwrap();
        assert_eq!(copy.is_undirected(), space.is_undirected());
        assert_eq!(arcs(&copy.into()), arcs(&space));
    }

    #[test]
    fn every_step_can_be_retraced(seed: u64) {
        let space = spaces::undirected(&mut testkit::random(seed), 10);
        for (from, to, _) in arcs(&space) {
            let step = space.step_to(from, to).unwrap();
            assert!(step < 1 << space.step_bits());
            assert_eq!(space.take_step(from, step), Some(to));
        }
    }

    #[test]
    fn no_path_is_below_the_lower_bound(seed: u64) {
        let random = &mut testkit::random(seed);
        let space = spaces::undirected(random, 14);
        let (places, reference) = (spaces::places(random, &space, 12), Reference::new(&space));
        for &from in &places {
            for (&to, exact) in places.iter().zip(reference.distances(from, &places)) {
                let bound = space.lower_bound(from, to);
                assert!(bound <= exact.unwrap_or(f64::MAX / 2.0) * (1.0 + 1e-12), "{bound} {exact:?}");
                let rise = space.position(from).zip(space.position(to)).map(|(a, b)| a.z - b.z);
                assert!(bound >= rise.unwrap_or(0.0).abs() * (1.0 - 1e-12));
            }
        }
    }
}

#[test]
fn a_mesh_gains_diagonals_only_on_a_grid() {
    for (east, edges) in [(10.0, 6), (13.7, 5)] {
        let corners = [[0.0, 0.0, 0.0], [10.0, 0.0, 1.0], [east, 10.0, 2.0], [0.0, 10.0, 3.0]];
        let mesh =
            TriangleMesh::new(corners.map(Point3::from), [[0, 1, 2], [0, 2, 3]], Units::METRES);
        assert_eq!(pairs(&mesh.unwrap().into()).len(), 2 * edges);
    }
}
