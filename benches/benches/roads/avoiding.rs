//! Paths round ten areas that are given with the query, beside petgraph's Dijkstra to the target.

use benches::{Report, cost, duration, number, times};
use distance_labels::Router;
use graph::{Barrier, NodeId, Point2, RoadMap, RoadNetwork};
use petgraph::graph::{DiGraph, EdgeReference, NodeIndex};
use petgraph::visit::{EdgeFiltered, EdgeRef};
use ssad::AvoidingRouter;
use xtask::roads::{nodes, trips};

const SCENES: u64 = 20;
const AREAS: usize = 10;
const TRIPS_A_SCENE: usize = 200;
/// Each area is a square of this many metres a side, round a random node.
const SIDE: f64 = 1000.0;
/// petgraph is timed on about this many trips of each sort.
const PEER_TRIPS: usize = 200;

struct Scene {
    shapes: Vec<Barrier>,
    avoiding: AvoidingRouter,
    /// For petgraph, by arc. Finding them is not counted against it.
    is_open: Vec<bool>,
}

#[derive(Clone, Copy)]
struct Trip<'a> {
    scene: &'a Scene,
    from: NodeId,
    to: NodeId,
}

impl Scene {
    fn new(router: &Router, roads: &RoadNetwork, seed: u64) -> Self {
        let square = |node: NodeId| {
            let centre = roads.positions().unwrap()[node.index()];
            let [east, north] = roads.units().unwrap().scale_at(centre).map(|it| SIDE / 2.0 / it);
            let corners = [[-east, -north], [east, -north], [east, north], [-east, north]];
            Barrier::polygon([corners.map(|corner| centre + Point2::from(corner))])
        };
        let shapes = Vec::from_iter(nodes(roads, AREAS, 100 + seed).into_iter().map(square));
        let avoiding = AvoidingRouter::new(router, &shapes).unwrap();
        let arcs = roads.graph().arcs();
        let is_open = arcs.map(|(from, to, _)| avoiding.map().weight(from, to).is_some()).collect();
        Self { shapes, avoiding, is_open }
    }

    /// Trips whose ends are outside the areas.
    fn trips(&self, roads: &RoadNetwork, seed: u64) -> impl Iterator<Item = Trip<'_>> {
        let is_clear = |node| self.avoiding.blockage(node).is_none();
        let all = trips(roads, TRIPS_A_SCENE, 200 + seed).into_iter();
        all.filter(move |&(from, to)| is_clear(from) && is_clear(to)).map(|(from, to)| Trip {
            scene: self,
            from,
            to,
        })
    }
}

fn dijkstra(graph: &DiGraph<(), u32>, &Trip { scene, from, to }: &Trip<'_>) -> Option<f64> {
    let is_open = |arc: EdgeReference<'_, u32>| scene.is_open[arc.id().index()];
    let open = EdgeFiltered::from_fn(graph, is_open);
    let [start, goal] = [from, to].map(|node| NodeIndex::new(node.index()));
    let distances = petgraph::algo::dijkstra(&open, start, Some(goal), |arc| *arc.weight());
    distances.get(&goal).copied().map(f64::from)
}

pub(crate) fn measure(report: &mut Report, roads: &RoadNetwork) {
    let router = Router::builder(RoadMap::new(roads).unwrap()).build().unwrap();
    let arcs = roads.graph().arcs().map(|(from, to, it)| (from.get(), to.get(), it as u32));
    let graph = DiGraph::<(), u32>::from_edges(arcs);
    let scenes = Vec::from_iter((0..SCENES).map(|seed| Scene::new(&router, roads, seed)));

    let listing = cost(|| router.map().junctions().adjacency()).1;
    report.row("Listing the arcs, once for a map", duration(listing.cpu), "", "");
    let close = |scene: &Scene| AvoidingRouter::new(&router, &scene.shapes);
    let closing = report.time("closing", &scenes, close);
    let closed = scenes.iter().flat_map(|scene| &scene.is_open).filter(|&&is| !is).count();
    let closed = format!("{} arcs", number(closed as f64 / SCENES as f64));
    report.row("Turning the areas into closed arcs", duration(closing), closed, "");

    let all = Vec::from_iter((0..).zip(&scenes).flat_map(|(seed, it)| it.trips(roads, seed)));
    let is_blocked = |trip: &Trip<'_>| {
        let best = router.path(trip.from, trip.to);
        let map = trip.scene.avoiding.map();
        best.is_some_and(|path| path.arcs().any(|arc| map.weight(arc.from, arc.to).is_none()))
    };
    let blocked = Vec::from_iter(all.iter().copied().filter(is_blocked));
    let share = 100.0 * blocked.len() as f64 / all.len() as f64;
    let title = format!("A path, of the {share:.0}% whose best route is blocked");
    compare(report, "A path, of any trip", &all, &graph, closing);
    compare(report, &title, &blocked, &graph, closing);
}

/// petgraph finds only the distance.
fn compare(
    report: &mut Report,
    title: &str,
    trips: &[Trip<'_>],
    graph: &DiGraph<(), u32>,
    closing: f64,
) {
    let path = |trip: &Trip<'_>| trip.scene.avoiding.path(trip.from, trip.to);
    let sample = Vec::from_iter(trips.iter().step_by(trips.len().div_ceil(PEER_TRIPS)));
    let (theirs, peer) = cost(|| Vec::from_iter(sample.iter().map(|trip| dijkstra(graph, trip))));
    let ours = sample.iter().map(|trip| path(trip).map(|path| path.distance()));
    assert!(ours.eq(theirs), "petgraph disagrees");

    let peer = peer.cpu / sample.len() as f64;
    let seconds = report.time(title, trips, path);
    let beside = format!(
        "petgraph {} as long ({}); {} if each trip has new areas",
        times(peer / seconds),
        duration(peer),
        times(peer / (seconds + closing)),
    );
    report.row(title, duration(seconds), beside, "20×");
}
