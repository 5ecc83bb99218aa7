use graph::{Neighbour, Path, Place, Space};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::Hillside;

/// The relative error that summing in another order may bring.
const ROUNDING: f64 = 1e-9;
/// How far an index that keeps `f32` lengths may round one up.
const SINGLE_PRECISION: f64 = 4e-7;

/// Exact distances on a space's point graph, from petgraph's Dijkstra.
pub struct Reference {
    space: Space,
    graph: DiGraph<(), f64>,
}

impl Reference {
    /// Copies `space` into petgraph.
    pub fn new(space: &Space) -> Self {
        Self { space: space.clone(), graph: space.to_petgraph() }
    }

    /// Takes the arcs that a hillside should have, and none of its space's own.
    pub fn of_hillside(hillside: &Hillside) -> Self {
        let mut graph = DiGraph::new();
        for _ in 0..hillside.space.node_bound() {
            graph.add_node(());
        }
        for &(from, to, cost) in &hillside.arcs {
            graph.add_edge(index(from.into()), index(to.into()), cost);
        }
        Self { space: hillside.space.clone(), graph }
    }

    /// As [`assert_path`], and each step between two nodes is priced by this reference's own arcs.
    #[track_caller]
    pub fn assert_path(&self, path: Option<Path>, ends: [Place; 2], length: Option<f64>) {
        assert_steps(path, ends, length, |from, to| match from.node().and(to.node()) {
            Some(_) => Some(self.graph[self.graph.find_edge(index(from), index(to))?]),
            None => step_length(&self.space, from, to),
        });
    }

    /// The distance from `from` to each of `targets`.
    pub fn distances(&self, from: Place, targets: &[Place]) -> Vec<Option<f64>> {
        let mut graph = self.graph.clone();
        let start = graph.add_node(());
        for corner in corners(&self.space, from) {
            let leg = step_length(&self.space, from, corner).unwrap();
            graph.add_edge(start, index(corner), leg);
        }
        let reached = petgraph::algo::dijkstra(&graph, start, None, |arc| *arc.weight());
        let distance = |&to: &Place| {
            let through =
                |corner| Some(reached.get(&index(corner))? + step_length(&self.space, corner, to)?);
            let straight = from.node().map_or(step_length(&self.space, from, to), |_| None);
            corners(&self.space, to)
                .into_iter()
                .filter_map(through)
                .chain(straight)
                .reduce(f64::min)
        };
        targets.iter().map(distance).collect()
    }
}

fn index(node: Place) -> NodeIndex {
    NodeIndex::new(node.node().unwrap().index())
}

fn corners(space: &Space, place: Place) -> Vec<Place> {
    match (place, space) {
        (Place::Face(point), Space::Mesh(mesh)) => {
            mesh.faces()[point.face().index()].map(|v| graph::NodeId::new(v).into()).to_vec()
        }
        _ => vec![place],
    }
}

/// The length of one step of a path, if it is a legal one. Meshes must be in metres.
fn step_length(space: &Space, from: Place, to: Place) -> Option<f64> {
    let straight = || Some(space.position(from)?.distance(space.position(to)?));
    match (from, to) {
        _ if from == to => Some(0.0),
        (Place::Node(from), Place::Node(to)) => {
            let mut found = None;
            space.for_each_arc(from, |head, length| {
                found = found.or((head == to).then_some(length))
            });
            found
        }
        (Place::Face(a), Place::Face(b)) => straight().filter(|_| a.face() == b.face()),
        _ => straight()
            .filter(|_| corners(space, from).contains(&to) || corners(space, to).contains(&from)),
    }
}

/// Checks that `answer` is from 1 to 1+ε times `exact`, and `None` exactly when that is.
#[track_caller]
pub fn assert_within(answer: Option<f64>, exact: Option<f64>, epsilon: f64) {
    let is_right = match (answer, exact) {
        (Some(answer), Some(exact)) => {
            let rounding = ROUNDING * (exact + 1.0);
            (exact - rounding..=exact * (1.0 + epsilon) + rounding).contains(&answer)
        }
        _ => answer == exact,
    };
    assert!(is_right, "got {answer:?} for {exact:?} at epsilon {epsilon}");
}

/// Checks that `path` joins the two places by legal steps that add up to `length`.
#[track_caller]
pub fn assert_path(space: &Space, path: Option<Path>, ends: [Place; 2], length: Option<f64>) {
    assert_steps(path, ends, length, |from, to| step_length(space, from, to));
}

#[track_caller]
fn assert_steps(
    path: Option<Path>,
    ends: [Place; 2],
    length: Option<f64>,
    step_length: impl Fn(Place, Place) -> Option<f64>,
) {
    assert_within(path.as_ref().map(Path::length), length, 0.0);
    let Some(path) = path else { return };
    let places = path.places();
    assert_eq!([places[0], places[places.len() - 1]], ends);
    let steps = places.windows(2).map(|step| step_length(step[0], step[1]));
    assert_within(length, steps.sum(), SINGLE_PRECISION);
}

/// Checks an answer to "the `k` nearest within `radius`" against each POI's `exact` distance.
#[track_caller]
pub fn assert_ranking(
    found: &[Neighbour],
    exact: &[Option<f64>],
    (k, radius): (usize, f64),
    epsilon: f64,
) {
    let mut ranked: Vec<f64> = exact.iter().flatten().copied().collect();
    ranked.sort_by(f64::total_cmp);
    let is_surely_in = |&&exact: &&f64| (exact + ROUNDING) * (1.0 + epsilon + ROUNDING) <= radius;
    let least = ranked.iter().take(k).filter(is_surely_in).count();
    assert!((least..=k).contains(&found.len()), "{} answers, not {least} to {k}", found.len());
    assert!(found.is_sorted_by(|a, b| a.by_distance(b).is_lt()));
    for (rank, neighbour) in found.iter().enumerate() {
        assert!(neighbour.distance <= radius);
        assert!(found[..rank].iter().all(|earlier| earlier.id != neighbour.id));
        assert_within(Some(neighbour.distance), exact[neighbour.id.index()], epsilon);
        assert_within(Some(neighbour.distance), Some(ranked[rank]), epsilon);
    }
}
