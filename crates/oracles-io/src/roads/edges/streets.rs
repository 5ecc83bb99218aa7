//! Edges with their lines. Edges along one line, as a street's two directions are, make a *street*.

use std::cmp::Ordering;

use graph::{NodeId, Point2, Units};

use super::flow::Flow;
use super::list::Edge;
use super::shapes::{Grain, Shapes, length};
use crate::roads::Source;
use crate::roads::network::rounded;

type Arc = (NodeId, NodeId, f64);

pub(super) struct Streets {
    edges: Vec<Edge<NodeId>>,
    /// Each runs from the lower of its edge's nodes, so that the edges of a street have equal ones.
    shapes: Shapes,
    /// For each edge, whether its line runs against it. Empty if there are no lines.
    is_turned: Vec<bool>,
}

impl Streets {
    /// The `shapes` run as their edges do.
    pub(super) fn new(edges: Vec<Edge<NodeId>>, mut shapes: Shapes) -> Self {
        let mut is_turned = Vec::new();
        if shapes.point_count() > 0 {
            for (index, Edge { ends: [from, to], .. }) in edges.iter().enumerate() {
                let inner = shapes.inner(index).iter().map(bits);
                let order = from.cmp(to).then_with(|| inner.clone().cmp(inner.rev()));
                is_turned.push(order.is_gt());
                if order.is_gt() {
                    shapes.reverse(index);
                }
            }
        }
        Self { edges, shapes, is_turned }
    }

    pub(super) fn have_inner_points(&self) -> bool {
        (0..self.is_turned.len()).any(|edge| !self.shapes.inner(edge).is_empty())
    }

    /// Gives each edge its length as its weight.
    pub(super) fn measure(&mut self, positions: &[Point2], units: Units) {
        let lengths: Vec<f64> =
            (0..self.edges.len()).map(|edge| length(&self.line(edge, positions), units)).collect();
        let grain = self.have_inner_points().then(|| Grain::for_weights(lengths.iter().copied()));
        for (edge, length) in self.edges.iter_mut().zip(lengths) {
            let weight = match (units.plan_unit(), grain) {
                (None, _) => rounded(length),
                (Some(_), Some(grain)) => grain.round(length),
                (Some(_), None) => length,
            };
            edge.travel.weights = [weight; 2];
        }
    }

    /// Makes a two-way edge one-way if its way back has a record of its own, as in OSMnx.
    ///
    /// In a file with one record a street, such a pair is two streets between the same junctions.
    /// Their lines tell them apart, or else that few records are so paired.
    pub(super) fn unmirror(&mut self, source: &Source<'_>, is_osmnx: bool) {
        let has_lines = !self.is_turned.is_empty();
        let is_two_way = |&edge: &usize| self.edges[edge].travel.flow == Flow::TwoWay;
        let mut two_way: Vec<usize> = (0..self.edges.len()).filter(is_two_way).collect();
        let compare = |&a: &usize, &b: &usize| {
            if is_osmnx { self.line_ends(a).cmp(&self.line_ends(b)) } else { self.compare(a, b) }
        };
        two_way.sort_unstable_by(compare);
        let is_paired = |street: &&[usize]| {
            let tail = |edge: usize| self.edges[edge].ends[0];
            street.iter().any(|&edge| tail(edge) != tail(street[0]))
        };
        let streets = two_way.chunk_by(|a, b| compare(a, b).is_eq());
        let paired: Vec<usize> = streets.filter(is_paired).flatten().copied().collect();
        if is_osmnx || has_lines || 2 * paired.len() >= two_way.len() {
            for edge in paired {
                self.edges[edge].travel.flow = Flow::Forward;
            }
        } else if !paired.is_empty() {
            source.warn(format_args!(
                "{} two-way rows join the same vertices as another in the opposite order; since \
                 most do not, each is taken as a road of its own, open both ways",
                paired.len()
            ));
        }
    }

    /// Lines are mostly drawn once for both directions, but numbered edges are directed.
    pub(super) fn warn_if_all_one_way(&self, source: &Source<'_>) {
        if self.is_turned.len() > 1 {
            let mut ends: Vec<[NodeId; 2]> = self.edges.iter().map(|edge| edge.ends).collect();
            ends.sort_unstable();
            if !ends.iter().any(|&[from, to]| from != to && ends.binary_search(&[to, from]).is_ok())
            {
                source.warn(
                    "every edge is one-way, as none has a reverse; a column `oneway` that says no \
                     makes an edge two-way",
                );
            }
        }
    }

    /// An arc from end to end of each edge, in each direction that is open.
    pub(super) fn into_arcs(self) -> impl Iterator<Item = Arc> {
        self.edges.into_iter().flat_map(|Edge { ends: [from, to], travel }| {
            let [forward, backward] = travel.open_weights();
            let there = forward.map(|weight| (from, to, weight));
            there.into_iter().chain(backward.map(|weight| (to, from, weight)))
        })
    }

    /// An arc along each segment. `node_at` is asked once for each inner point of each street.
    pub(super) fn segments(
        &self,
        positions: &[Point2],
        units: Units,
        mut node_at: impl FnMut(Point2) -> NodeId,
    ) -> Vec<Arc> {
        let open_weights = |edge: &Edge<NodeId>| edge.travel.open_weights();
        let grain = Grain::for_weights(self.edges.iter().flat_map(open_weights).flatten());
        let is_open = |&edge: &usize| self.edges[edge].travel.flow != Flow::Closed;
        let mut order: Vec<usize> = (0..self.edges.len()).filter(is_open).collect();
        order.sort_unstable_by(|&a, &b| self.compare(a, b));

        let mut arcs = Vec::new();
        for street in order.chunk_by(|&a, &b| self.compare(a, b).is_eq()) {
            let [first, last] = self.line_ends(street[0]);
            let inner = self.shapes.inner(street[0]).iter().map(|&point| node_at(point));
            let nodes: Vec<NodeId> = [first].into_iter().chain(inner).chain([last]).collect();
            let line = self.line(street[0], positions);
            let lengths: Vec<f64> = line.windows(2).map(|ends| length(ends, units)).collect();
            for &edge in street {
                let mut weights = open_weights(&self.edges[edge]);
                if self.is_turned[edge] {
                    weights.reverse();
                }
                let [along, against] = weights.map(|weight| {
                    weight.map_or_else(Vec::new, |weight| grain.share(weight, &lengths))
                });
                arcs.extend(
                    nodes.windows(2).zip(along).map(|(ends, part)| (ends[0], ends[1], part)),
                );
                arcs.extend(
                    nodes.windows(2).zip(against).map(|(ends, part)| (ends[1], ends[0], part)),
                );
            }
        }
        arcs
    }

    /// An edge's nodes, in the order of its line.
    fn line_ends(&self, edge: usize) -> [NodeId; 2] {
        let [from, to] = self.edges[edge].ends;
        [from.min(to), from.max(to)]
    }

    /// An edge's line, which ends at its nodes even where the file's stops a little short.
    fn line(&self, edge: usize, positions: &[Point2]) -> Vec<Point2> {
        let [first, last] = self.line_ends(edge).map(|node| positions[node.index()]);
        [&[first], self.shapes.inner(edge), &[last]].concat()
    }

    /// An order in which the edges of one street are equal.
    fn compare(&self, a: usize, b: usize) -> Ordering {
        let inner = |edge| self.shapes.inner(edge).iter().map(bits);
        self.line_ends(a).cmp(&self.line_ends(b)).then_with(|| inner(a).cmp(inner(b)))
    }
}

fn bits(point: &Point2) -> [u64; 2] {
    [point.x.to_bits(), point.y.to_bits()]
}
