//! Round shapes, between any two places of a map and by its rules.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use distance_labels::Router;
use distance_labels::table::{Direction, Hierarchy, Potential, PotentialScratch, Width, Word};
use graph::junctions::{Adjacency, Gate, Leg, Link, Spot, StateId};
use graph::{AvoidError, Avoided, Barrier, Blockage, Oracle, RoadMap, RoadPath, RoadPoint};

use super::OneToMany;
use crate::{Guided, Heading, bidirectional_a_star};

thread_local! {
    static IDLE: RefCell<[PotentialScratch; 2]> = RefCell::default();
}

/// A [`Router`]'s exact answers when no arc that touches some lines or polygons may be used. It needs
/// no build, so each query can have its own. It is immutable, `Sync`, and cheap to clone.
///
/// A trip whose best route is clear takes as long as a [path](Router::path). Any other takes a search
/// that the labels guide, whose work grows with the detour. The first search on a map lists its
/// [arcs](graph::junctions::JunctionGraph::adjacency), and each thread then keeps 40 bytes a junction.
///
/// ```
/// use distance_labels::Router;
/// use graph::{Barrier, Graph, NodeId, RoadMap, RoadNetwork, Units};
/// use ssad::AvoidingRouter;
///
/// let [a, b, c] = [0, 1, 2].map(NodeId::new);
/// let roads = RoadNetwork::new(Graph::from_edges(3, [(a, b, 50.0), (b, c, 50.0), (a, c, 80.0)])?)?
///     .with_positions([[0.0, 0.0], [40.0, 30.0], [80.0, 0.0]], Units::METRES)?;
/// let router = Router::builder(RoadMap::new(roads)?).build()?;
///
/// let parade = Barrier::line([[40.0, -10.0], [40.0, 10.0]]);
/// assert_eq!(AvoidingRouter::new(&router, &[parade])?.distance(a, c), Some(100.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct AvoidingRouter {
    router: Router,
    avoided: Avoided,
    /// The router's map, with the arcs closed.
    map: RoadMap,
    /// A bit for each link that has a closed arc.
    closed: Arc<Vec<u64>>,
}

impl AvoidingRouter {
    /// Closes the arcs that touch `shapes`, which are in the map's own coordinates. The time grows
    /// with their corners and with those arcs.
    ///
    /// # Errors
    /// The map has no positions, or a shape has an impossible one.
    pub fn new(router: &Router, shapes: &[Barrier]) -> Result<Self, AvoidError> {
        let avoided = Avoided::on_map(router.map(), shapes)?;
        let map = router.map().avoiding(&avoided);
        let mut closed = vec![0; (2 * map.junctions().chain_count()).div_ceil(64)];
        for number in map.junctions().closed_links().map(Link::number) {
            closed[number as usize / 64] |= 1 << (number % 64);
        }
        Ok(Self { router: router.clone(), avoided, map, closed: Arc::new(closed) })
    }

    /// The router, whose distances are lower bounds.
    pub fn router(&self) -> &Router {
        &self.router
    }

    /// The router's map, with those arcs closed.
    pub fn map(&self) -> &RoadMap {
        &self.map
    }

    /// Why no route starts or ends at a place, if the shapes are the cause.
    pub fn blockage(&self, place: impl Into<RoadPoint>) -> Option<Blockage> {
        self.map.blockage(place.into(), &self.avoided)
    }

    /// The weight of the best route that touches no shape. `None` if there is none, or a place is not
    /// on the map.
    pub fn distance(&self, from: impl Into<RoadPoint>, to: impl Into<RoadPoint>) -> Option<f64> {
        let graph = self.map.junctions();
        let leg = self.leg(graph.locate(from.into())?, graph.locate(to.into())?)?;
        Some(graph.length(leg.ticks))
    }

    /// The [`distance`](Self::distance) to each of `targets`, by a [`OneToMany`].
    pub fn distances(&self, from: impl Into<RoadPoint>, targets: &[RoadPoint]) -> Vec<Option<f64>> {
        let graph = self.map.junctions();
        let start = graph.locate(from.into());
        let mut row = start.map(|start| OneToMany::new(self, start, targets.len()));
        let distance =
            |&to: &RoadPoint| Some(graph.length(row.as_mut()?.ticks(graph.locate(to)?)?));
        targets.iter().map(distance).collect()
    }

    /// The route that [`distance`](Self::distance) measures.
    pub fn path(&self, from: impl Into<RoadPoint>, to: impl Into<RoadPoint>) -> Option<RoadPath> {
        self.path_by_way_of(from, [to.into()])
    }

    /// The best such route that stops at each of `places` in turn. It may turn round at a stop.
    pub fn path_by_way_of(
        &self,
        from: impl Into<RoadPoint>,
        places: impl IntoIterator<Item = RoadPoint>,
    ) -> Option<RoadPath> {
        self.map.junctions().path_by_legs(from.into(), places, |from, to| self.leg(from, to))
    }

    /// The links of the best such route between two spots of its map.
    pub fn leg(&self, from: Spot, to: Spot) -> Option<Leg> {
        self.leg_counting(from, to, &Cell::new(0))
    }

    pub(super) fn are_clear(&self, ends: [Spot; 2]) -> bool {
        ends.iter().all(|&end| self.blockage(self.map.junctions().point(end)).is_none())
    }

    /// Adds to `settled` the states that its search settles.
    pub(super) fn leg_counting(&self, from: Spot, to: Spot, settled: &Cell<usize>) -> Option<Leg> {
        let graph = self.map.junctions();
        if !self.are_clear([from, to]) {
            return None;
        }
        let best = self.router.leg(from, to)?;
        if best.links.iter().all(|&link| self.is_open(link)) {
            return Some(best);
        }
        let direct = graph.direct(from, to);
        let gates = [&graph.exits(from)[..], &graph.entries(to)];
        let limit = direct.map(|(_, ticks)| ticks);
        let by_junctions = match self.router.hierarchy() {
            Width::Narrow(hierarchy) => self.search(hierarchy, gates, limit, settled),
            Width::Wide(hierarchy) => self.search(hierarchy, gates, limit, settled),
        };
        let (links, ticks) = by_junctions.or(direct.map(|(link, ticks)| (vec![link], ticks)))?;
        Some(graph.leg(from, to, links, ticks))
    }

    #[inline(always)]
    pub(super) fn is_open(&self, link: Link) -> bool {
        let number = link.number();
        self.closed[number as usize / 64] & 1 << (number % 64) == 0
    }

    /// The links and the ticks of the best way from any exit to any entry, if it beats `limit`.
    fn search<W: Word>(
        &self,
        hierarchy: &Hierarchy<W>,
        [exits, entries]: [&[Gate]; 2],
        limit: Option<u64>,
        settled: &Cell<usize>,
    ) -> Option<(Vec<Link>, u64)> {
        let mut scratch = IDLE.try_with(RefCell::take).unwrap_or_default();
        let [to_end, from_start] = &mut scratch;
        let to_end = hierarchy.potential(entries, Direction::Inward, to_end);
        let from_start = hierarchy.potential(exits, Direction::Outward, from_start);
        let adjacency = self.router.map().junctions().adjacency();
        let found = to_end.zip(from_start).and_then(|potentials| {
            let mut trip =
                Trip { avoiding: self, adjacency, potentials: potentials.into(), settled };
            let source = |gate: &Gate| (gate.state.get(), gate.ticks);
            let [starts, ends] = [exits, entries].map(|gates| gates.iter().map(source));
            bidirectional_a_star(&mut trip, starts, ends, limit)
        });
        // A thread that is ending has no use for it.
        _ = IDLE.try_with(|idle| idle.replace(scratch));

        let (ticks, states) = found?;
        let mut links = Vec::with_capacity(states.len() + 1);
        links.extend(gate_at(exits, *states.first()?)?.link);
        for ends in states.windows(2) {
            let arcs = adjacency.arcs_from(StateId::new(ends[0]));
            let parallel = arcs.filter(|arc| arc.to.get() == ends[1] && self.is_open(arc.link));
            links.push(parallel.min_by_key(|arc| arc.ticks)?.link);
        }
        links.extend(gate_at(entries, *states.last()?)?.link);
        Some((links, ticks))
    }
}

/// A chain that is a loop has two gates at one state.
fn gate_at(gates: &[Gate], state: u32) -> Option<&Gate> {
    gates.iter().filter(|gate| gate.state.get() == state).min_by_key(|gate| gate.ticks)
}

struct Trip<'a, W: Word> {
    avoiding: &'a AvoidingRouter,
    adjacency: &'a Adjacency,
    /// By heading.
    potentials: [Potential<'a, W>; 2],
    settled: &'a Cell<usize>,
}

impl<W: Word> Guided for Trip<'_, W> {
    fn node_count(&self) -> usize {
        self.avoiding.map.junctions().state_count()
    }

    #[inline]
    fn arcs(&self, heading: Heading, node: u32, arcs: &mut Vec<(u32, u64)>) {
        self.settled.set(self.settled.get() + 1);
        let state = StateId::new(node);
        let mut add = |link: Link, next: StateId, ticks: u64| {
            if self.avoiding.is_open(link) {
                self.potentials[heading as usize].prefetch(next);
                arcs.push((next.get(), ticks));
            }
        };
        match heading {
            Heading::Forward => {
                self.adjacency.arcs_from(state).for_each(|arc| add(arc.link, arc.to, arc.ticks));
            }
            Heading::Backward => {
                self.adjacency.arcs_into(state).for_each(|arc| add(arc.link, arc.from, arc.ticks));
            }
        }
    }

    #[inline]
    fn bound(&mut self, heading: Heading, node: u32) -> Option<u64> {
        self.potentials[heading as usize].ticks(StateId::new(node))
    }
}

impl Oracle for AvoidingRouter {
    type Source = RoadPoint;
    type Target = RoadPoint;
    type Path = RoadPath;

    fn distance(&self, from: RoadPoint, to: RoadPoint) -> Option<f64> {
        self.distance(from, to)
    }

    fn path(&self, from: RoadPoint, to: RoadPoint) -> Option<RoadPath> {
        self.path(from, to)
    }
}
