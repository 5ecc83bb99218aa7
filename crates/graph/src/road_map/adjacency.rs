//! The arcs of a junction graph by state, for searches. Labels need none of this.

use super::junctions::{JunctionGraph, Link, StateArc, StateId};

/// The open arcs out of each state, and into it, from [`JunctionGraph::adjacency`].
#[derive(Debug)]
pub struct Adjacency {
    outward: Rows,
    /// `None` if they are the outward ones, turned round.
    inward: Option<Rows>,
}

#[derive(Debug)]
struct Rows {
    starts: Vec<usize>,
    arcs: Vec<Packed>,
}

/// An arc, in the row of one of its ends.
#[derive(Clone, Copy, Debug, Default)]
struct Packed {
    other_end: u32,
    link: u32,
    ticks: u64,
}

impl Rows {
    /// `ends` gives the state whose row an arc is in, and then its other end.
    fn new(graph: JunctionGraph<'_>, ends: impl Fn(StateArc) -> [StateId; 2]) -> Self {
        let mut starts = vec![0; graph.state_count() + 2];
        graph.arcs().for_each(|arc| starts[ends(arc)[0].index() + 2] += 1);
        (1..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
        let mut arcs = vec![Packed::default(); starts[starts.len() - 1]];
        for arc in graph.arcs() {
            let [own, other] = ends(arc);
            let next = &mut starts[own.index() + 1];
            arcs[*next] =
                Packed { other_end: other.get(), link: arc.link.number(), ticks: arc.ticks };
            *next += 1;
        }
        Self { starts, arcs }
    }

    #[inline]
    fn row(&self, state: StateId) -> impl Iterator<Item = (StateId, Link, u64)> + '_ {
        let row = &self.arcs[self.starts[state.index()]..self.starts[state.index() + 1]];
        row.iter().map(|arc| (StateId::new(arc.other_end), Link::new(arc.link), arc.ticks))
    }
}

impl Adjacency {
    pub(super) fn new(graph: JunctionGraph<'_>) -> Self {
        let outward = Rows::new(graph, |arc| [arc.from, arc.to]);
        let inward = (!graph.is_symmetric()).then(|| Rows::new(graph, |arc| [arc.to, arc.from]));
        Self { outward, inward }
    }

    /// The arcs that start at a state.
    #[inline]
    pub fn arcs_from(&self, from: StateId) -> impl Iterator<Item = StateArc> + '_ {
        self.outward.row(from).map(move |(to, link, ticks)| StateArc { from, to, link, ticks })
    }

    /// The arcs that end at a state.
    #[inline]
    pub fn arcs_into(&self, to: StateId) -> impl Iterator<Item = StateArc> + '_ {
        let rows = self.inward.as_ref().unwrap_or(&self.outward);
        rows.row(to).map(move |(from, link, ticks)| {
            let link = if self.inward.is_some() { link } else { link.reversed() };
            StateArc { from, to, link, ticks }
        })
    }
}
