//! A route on a map, and how one is spelt out from its links.

use geom::Point2;

use super::RoadPoint;
use super::chains::Chain;
use super::junctions::{JunctionGraph, Link, Mark, Site, Spot};
use crate::{NodeId, Polyline};

/// A route from one [`RoadPoint`] to another.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RoadPath {
    distance: f64,
    second_cost: Option<f64>,
    nodes: Vec<u32>,
    /// Its ends and stops that are not at nodes, each with the number of nodes before it.
    others: Vec<(usize, RoadPoint)>,
    points: Vec<Point2>,
}

/// The part of one arc that a [`RoadPath`] takes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ArcPart {
    /// The arc's tail.
    pub from: NodeId,
    /// Its head.
    pub to: NodeId,
    /// Where the part starts, as a share of the arc. It is 0 but at the route's start or a stop.
    pub start: f64,
    /// Where it ends. It is 1 but at the route's end or a stop.
    pub end: f64,
}

impl RoadPath {
    /// Its weight, in the unit of the arcs.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// The same route with more weight, such as that of its
    /// [stubs](super::junctions::JunctionGraph::locate_on_stub).
    #[must_use]
    pub fn heavier_by(self, weight: f64) -> Self {
        Self { distance: self.distance + weight, ..self }
    }

    /// The sum of its [second costs](crate::RoadMapBuilder::second_costs), if the map has those, to
    /// about seven digits.
    pub fn second_cost(&self) -> Option<f64> {
        self.second_cost
    }

    /// The nodes that it passes, shape points too. A route within one arc has none.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + '_ {
        self.nodes.iter().copied().map(NodeId::new)
    }

    /// Its nodes, with its ends and stops in their places. A route to its own start has one.
    pub fn places(&self) -> impl Iterator<Item = RoadPoint> + '_ {
        let mut others = self.others.iter().peekable();
        let mut nodes = self.nodes();
        std::iter::from_fn(move || {
            let passed = self.nodes.len() - nodes.len();
            match others.next_if(|&&(before, _)| before <= passed) {
                Some(&(_, point)) => Some(point),
                None => nodes.next().map(RoadPoint::from),
            }
        })
    }

    /// The position of each of its [`places`](Self::places). Empty if the map has none.
    pub fn points(&self) -> &[Point2] {
        &self.points
    }

    /// What it takes between each two of its [`places`](Self::places).
    pub fn arcs(&self) -> impl Iterator<Item = ArcPart> + '_ {
        self.places().zip(self.places().skip(1)).map(|(here, next)| {
            let (mut from, mut to) = match (here.node(), next.node()) {
                (Some(_), Some(_)) => (here.from, next.from),
                (None, _) => (here.from, here.to),
                (_, None) => (next.from, next.to),
            };
            let along = |point: RoadPoint| {
                if point.from == from { point.fraction } else { 1.0 - point.fraction }
            };
            let (mut start, mut end) = (along(here), along(next));
            if start > end {
                std::mem::swap(&mut from, &mut to);
                start = 1.0 - start;
                end = 1.0 - end;
            }
            ArcPart { from: NodeId::new(from), to: NodeId::new(to), start, end }
        })
    }
}

impl Polyline for RoadPath {
    fn distance(&self) -> f64 {
        self.distance
    }

    fn plan(&self) -> impl Iterator<Item = Point2> {
        self.points.iter().copied()
    }
}

#[cfg(feature = "geo-types")]
impl From<&RoadPath> for geo_types::LineString {
    fn from(path: &RoadPath) -> Self {
        path.to_line_string()
    }
}

/// A way from one spot to another that a router has found.
#[derive(Clone, Debug, PartialEq)]
pub struct Leg {
    /// Where it ends.
    pub to: Spot,
    /// Every link that it takes any of, in order.
    pub links: Vec<Link>,
    /// Its weight.
    pub ticks: u64,
}

impl JunctionGraph<'_> {
    /// The leg that takes the links of a shortest way between two spots, less any needless U-turn.
    #[inline]
    pub fn leg(self, from: Spot, to: Spot, mut links: Vec<Link>, ticks: u64) -> Leg {
        if !self.has_restrictions() && links.windows(2).any(|turn| turn[0] == turn[1].reversed()) {
            links = without_u_turns(&links, [from, to]);
        }
        Leg { to, links, ticks }
    }

    /// Spells out the route that stops at each of `places` in turn, with each leg from `route`. `None`
    /// if a place is not on the map, or there is no leg to it.
    pub fn path_by_legs(
        self,
        from: RoadPoint,
        places: impl IntoIterator<Item = RoadPoint>,
        route: impl Fn(Spot, Spot) -> Option<Leg>,
    ) -> Option<RoadPath> {
        let start = self.locate(from)?;
        let mut legs: Vec<Leg> = Vec::new();
        for place in places {
            let here = legs.last().map_or(start, |leg| leg.to);
            legs.push(route(here, self.locate(place)?)?);
        }
        Some(self.path(start, &legs))
    }

    /// Spells out a route that starts at `from`, and has a stop between each two of its legs. Nothing
    /// is checked.
    pub fn path(self, from: Spot, legs: &[Leg]) -> RoadPath {
        let link_count: usize = legs.iter().map(|leg| leg.links.len()).sum();
        let ticks = legs.iter().fold(0, |sum, leg| leg.ticks.saturating_add(sum));
        let mut path = RoadPath {
            distance: self.length(ticks),
            second_cost: self.0.shape.second_costs.is_some().then_some(0.0),
            nodes: Vec::with_capacity(link_count + 1),
            others: Vec::new(),
            points: Vec::new(),
        };
        self.visit(&mut path, from);
        let mut here = from;
        for leg in legs {
            let [start, end] = [here, leg.to].map(|spot| self.point(spot));
            if start != end {
                self.follow(&mut path, here, leg);
            }
            here = leg.to;
        }
        if self.0.positions().is_some() {
            path.points = path.places().filter_map(|place| self.0.position(place)).collect();
        }
        path
    }

    fn visit(self, path: &mut RoadPath, spot: Spot) {
        let point = self.point(spot);
        match point.node() {
            Some(node) => path.nodes.push(node.get()),
            None => path.others.push((path.nodes.len(), point)),
        }
    }

    /// Adds all of a leg that is past its start.
    fn follow(self, path: &mut RoadPath, from: Spot, leg: &Leg) {
        let chains = &self.0.shape.chains;
        let mark = |spot: Spot, link: Link| match spot.0 {
            Site::Along(chain, mark) if chain == link.chain() => Some(mark),
            _ => None,
        };
        // The chains are all over memory, so all are asked for before any is read.
        leg.links.iter().for_each(|link| chains.prefetch(link.chain()));
        for (at, &link) in leg.links.iter().enumerate() {
            let chain = chains.get(link.chain());
            let start = if at == 0 { mark(from, link) } else { None };
            let end = if at + 1 == leg.links.len() { mark(leg.to, link) } else { None };
            let [low, high] = if link.is_backward() { [end, start] } else { [start, end] };
            if chain.segments().len() > 1 {
                let within = strictly_between(&chain, chains.shape_points(&chain), low, high);
                match link.is_backward() {
                    false => path.nodes.extend(within),
                    true => path.nodes.extend(within.iter().rev()),
                }
            }
            match end {
                Some(_) => self.visit(path, leg.to),
                None => path.nodes.push(chains.node_of(chain.ends(link.is_backward())[1])),
            }
            if let (Some(sum), Some(costs)) = (&mut path.second_cost, &self.0.shape.second_costs) {
                *sum += cost_between(&chain, costs.way(link.is_backward()), low, high);
            }
        }
    }
}

/// Where no turn is forbidden, a route turns round only on roads of no weight, and need not.
#[cold]
fn without_u_turns(links: &[Link], [from, to]: [Spot; 2]) -> Vec<Link> {
    let mut kept: Vec<Link> = Vec::new();
    for (at, &link) in links.iter().enumerate() {
        let is_from_start = kept.len() == 1 && from.chain().is_some();
        let is_to_end = at + 1 == links.len() && to.chain().is_some();
        if kept.last() != Some(&link.reversed()) {
            kept.push(link);
        } else if is_from_start {
            // It passes its start again, so it can set out this way.
            kept[0] = link;
        } else if !is_to_end {
            kept.pop();
        }
    }
    kept
}

/// Those of a chain's shape points that are past one mark and short of another.
fn strictly_between<'a>(
    chain: &Chain,
    shape_points: &'a [u32],
    low: Option<Mark>,
    high: Option<Mark>,
) -> &'a [u32] {
    let first = chain.segments().start;
    let start = low.map_or(0, |mark| (mark.next_segment() - first) as usize);
    let end = high.map_or(shape_points.len(), |mark| (mark.segment - first) as usize);
    shape_points.get(start..end).unwrap_or_default()
}

fn cost_between(chain: &Chain, costs: &[f32], low: Option<Mark>, high: Option<Mark>) -> f64 {
    let cost = |segment: u32| f64::from(costs[segment as usize]);
    let first = low.map_or(chain.segments().start, |mark| mark.segment);
    let end = high.map_or(chain.segments().end, |mark| mark.segment + 1);
    let before = low.map_or(0.0, |mark| mark.fraction * cost(mark.segment));
    let after = high.map_or(0.0, |mark| (1.0 - mark.fraction) * cost(mark.segment));
    ((first..end).map(cost).sum::<f64>() - before - after).max(0.0)
}
