//! What is on the way, when no route may touch some shapes.
//!
//! The trip and its detour are measured round the shapes. The labels' distances are lower bounds, which
//! rule out most POIs, and each of the rest takes two routes.

use graph::{NodeId, PoiId, RoadPoint};
use ssad::{AvoidingLabels, AvoidingRouter};

use crate::{BlockOracle, Detour, Hit, InPathOracle, InPathRouter};

/// Ticks between places of some type.
struct Measures<Bound, Exact> {
    lower_bound: Bound,
    exact: Exact,
    decimals: i32,
}

impl<Bound, Exact> Measures<Bound, Exact> {
    /// Each in-path POI with its extra ticks.
    fn hits<P: Copy>(
        &self,
        [from, to]: [P; 2],
        pois: impl Iterator<Item = (PoiId, P)>,
        detour: Detour,
    ) -> Vec<(PoiId, u64)>
    where
        Bound: Fn(P, P) -> Option<u64>,
        Exact: Fn(P, P) -> Option<u64>,
    {
        let Some(shortest) = (self.exact)(from, to) else { return Vec::new() };
        let limit = detour.limit(shortest, self.decimals);
        let within =
            |there: u64, onward| Some(there.saturating_add(onward)).filter(|&it| it <= limit);
        let hit = |(id, poi)| {
            let at_least = (self.lower_bound)(poi, to)?;
            within((self.lower_bound)(from, poi)?, at_least)?;
            let there = (self.exact)(from, poi)?;
            within(there, at_least)?;
            let through = within(there, (self.exact)(poi, to)?)?;
            Some((id, through.saturating_sub(shortest)))
        };
        pois.filter_map(hit).collect()
    }
}

fn ids(count: usize) -> impl Iterator<Item = PoiId> {
    (0..count as u32).map(PoiId::new)
}

fn among_nodes(
    avoiding: &AvoidingLabels,
    ends: [NodeId; 2],
    pois: impl Iterator<Item = (PoiId, NodeId)>,
    detour: Detour,
) -> Vec<Hit> {
    let roads = avoiding.labels().roads();
    let measures = Measures {
        lower_bound: |from, to| avoiding.labels().ticks(from, to),
        exact: |from, to| avoiding.ticks(from, to),
        decimals: roads.decimals(),
    };
    let hits = measures.hits(ends, pois, detour).into_iter();
    hits.map(|(id, extra)| Hit { id, extra: roads.length(extra) }).collect()
}

impl InPathRouter {
    /// As [`in_path`](Self::in_path), by the routes of `avoiding`, which is made from this one's
    /// [`router`](Self::router). It takes a distance for each POI, and two routes for each that may be
    /// in-path.
    pub fn in_path_avoiding(
        &self,
        avoiding: &AvoidingRouter,
        from: impl Into<RoadPoint>,
        to: impl Into<RoadPoint>,
        detour: Detour,
    ) -> Vec<Hit> {
        let graph = avoiding.map().junctions();
        let Some(ends) = graph.locate(from.into()).zip(graph.locate(to.into())) else {
            return Vec::new();
        };
        let measures = Measures {
            lower_bound: |from, to| avoiding.router().ticks(from, to),
            exact: |from, to| Some(avoiding.leg(from, to)?.ticks),
            decimals: graph.decimals(),
        };
        let pois = ids(self.id_count()).filter_map(|id| Some((id, graph.locate(self.poi(id)?)?)));
        let hits = measures.hits(ends.into(), pois, detour).into_iter();
        hits.map(|(id, extra)| Hit { id, extra: graph.length(extra) }).collect()
    }
}

impl InPathOracle {
    /// As [`InPathRouter::in_path_avoiding`]. `avoiding` is made from this one's [`labels`](Self::labels).
    pub fn in_path_avoiding(
        &self,
        avoiding: &AvoidingLabels,
        from: NodeId,
        to: NodeId,
        detour: Detour,
    ) -> Vec<Hit> {
        let pois = ids(self.id_count()).filter_map(|id| Some((id, self.poi(id)?)));
        among_nodes(avoiding, [from, to], pois, detour)
    }
}

impl BlockOracle {
    /// As [`InPathOracle::in_path_avoiding`], for the build's detour. The blocks play no part.
    pub fn in_path_avoiding(
        &self,
        avoiding: &AvoidingLabels,
        from: NodeId,
        to: NodeId,
    ) -> Vec<Hit> {
        let pois = ids(self.id_count()).filter_map(|id| Some((id, self.poi(id)?)));
        among_nodes(avoiding, [from, to], pois, self.detour())
    }
}
