//! The fast_paths and cch crates, each asked in its quickest way, and checked against our answers.

use benches::{Report, best_of, cost, on_threads};
use distance_labels::DistanceLabels;
use graph::NodeId;

type Trip = (NodeId, NodeId);

/// The targets that cch's distances take in turn.
const TARGETS: usize = 8;

/// Seconds on one thread.
pub(crate) struct FastPaths {
    pub build: f64,
    /// It has no query for a distance alone.
    pub path: f64,
}

pub(crate) fn fast_paths(report: &mut Report, ours: &DistanceLabels, trips: &[Trip]) -> FastPaths {
    let mut input = fast_paths::InputGraph::new();
    for (from, to, length) in ours.roads().graph().arcs() {
        input.add_edge(from.index(), to.index(), length as usize);
    }
    input.freeze();
    let (prepared, preparation) = cost(|| fast_paths::prepare(&input));
    let mut calculator = fast_paths::create_calculator(&prepared);
    let mut ask = |&(from, to): &Trip| {
        let path = calculator.calc_path(&prepared, from.index(), to.index());
        path.map(|path| path.get_weight() as f64)
    };
    let agrees = trips.iter().all(|trip| ask(trip) == ours.distance(trip.0, trip.1));
    assert!(agrees, "fast_paths disagrees");
    FastPaths { build: preparation.cpu, path: report.time("fast_paths", trips, ask) }
}

/// Seconds on one thread.
pub(crate) struct Cch {
    pub customise: f64,
    pub distance: f64,
    pub path: f64,
}

pub(crate) fn cch(report: &mut Report, ours: &DistanceLabels, trips: &[Trip]) -> Cch {
    let graph = ours.roads().graph();
    let nodes = || (0..graph.node_count() as u32).map(NodeId::new);
    let mut first_out = vec![0];
    for node in nodes() {
        first_out.push(first_out[node.index()] + graph.arcs_from(node).len() as u32);
    }
    let (head, weight) = graph.arcs().map(|(_, to, length)| (to.get(), length as u32)).unzip();
    let input = cch::graph::Graph { first_out, head, weight };

    let points = ours.roads().positions().expect("its order needs positions");
    let (latitudes, longitudes): (Vec<_>, Vec<_>) =
        points.iter().map(|at| (at.y as f32, at.x as f32)).unzip();
    let tails = Vec::from_iter(graph.arcs().map(|(from, _, _)| from.get()));
    let order =
        cch::inertial_order(points.len() as u32, &tails, &input.head, &latitudes, &longitudes);
    let hierarchy = cch::Cch::build(&input, &order);
    let customiser = hierarchy.customizer();
    let mut metric = customiser.customize(&input.weight);
    let (_, customised) =
        on_threads(1, || best_of(3, || customiser.customize_into(&input.weight, &mut metric)));

    let (hierarchy, metric) = (hierarchy.view(), metric.view());
    // Its `distance` allocates arrays for the whole graph. So searches are set up for a few targets
    // beforehand, and only the climb and the descent are timed.
    let pinned = |&(_, to): &Trip| {
        let mut search = cch::ElimTreeQuery::new(&hierarchy);
        search.pin_targets(&[to.get()]);
        search
    };
    let mut searches = Vec::from_iter(trips[..TARGETS].iter().map(pinned));
    let asked = Vec::from_iter(trips.iter().map(|trip| trip.0).zip((0..TARGETS).cycle()));
    let mut distance = |&(from, target): &(NodeId, usize)| {
        let mut found = [0];
        searches[target].reset_source();
        searches[target].add_source_and_run(&metric, from.get());
        searches[target].get_distances_to_targets(&mut found);
        (found[0] < cch::INF_WEIGHT).then(|| f64::from(found[0]))
    };
    let agrees = asked.iter().all(|it| distance(it) == ours.distance(it.0, trips[it.1].1));
    assert!(agrees, "cch disagrees");
    let mut paths = cch::PathQuery::new(&hierarchy);
    Cch {
        customise: customised.cpu,
        distance: report.time("cch distance", &asked, distance),
        path: report
            .time("cch path", trips, |(from, to)| paths.path(&metric, from.get(), to.get())),
    }
}
