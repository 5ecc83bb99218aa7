//! Lowest-cost routes that a driver can follow.
//!
//! 1. Price each arc by the zones that it crosses, and build a [`Router`] on those prices.
//! 2. A place along an arc divides its price as the zones do, and not as its length.
//!
//! An arc that is free is given a token price, so that a route does not wander within a safe zone.
//! Prices are rounded to a *grain* that is many tokens, and so are answers, which drops the tokens.

use distance_labels::{Router, WeightError};
use graph::junctions::Spot;
use graph::{NodeId, Oracle, RoadMap, RoadPath, RoadPoint};
use rayon::prelude::*;

use super::overlay::Overlay;
use crate::work::Work;
use crate::{Route, ZoneError, Zones};

/// A token has this many more decimal places than a grain.
const TOKEN_DECIMALS: i32 = 4;
/// Prices need wide words, so labels are kept only for as many junctions as this pays for.
const LABEL_BYTES_A_JUNCTION: u64 = 128;
/// A town's labels are all kept.
const LEAST_LABEL_BYTES: u64 = 16 << 20;

/// Exact lowest-cost routes between any two places on a [`RoadMap`], by its rules. It is immutable
/// and cheap to clone, and a cost takes a few microseconds at most.
///
/// An arc is taken as the straight line between its nodes, and each part of it that is inside a zone
/// costs α times its share of the arc's weight. Costs are in the unit of the arcs. Each arc's is rounded,
/// by at most 10⁻¹⁰ of the heaviest arc or 10⁻¹² of them all.
///
/// ```
/// use graph::{Graph, NodeId, RoadMap, RoadNetwork, Units};
/// use safezone::{Zone, ZoneRouter, Zones};
///
/// let [a, b] = [0, 1].map(NodeId::new);
/// let road = RoadNetwork::new(Graph::from_edges(2, [(a, b, 100.0)])?)?
///     .with_positions([[0.0, 0.0], [100.0, 0.0]], Units::METRES)?;
/// let map = RoadMap::new(road)?;
/// let park = Zones::new([Zone::disc([50.0, 0.0], 20.0)], Units::METRES)?;
///
/// let router = ZoneRouter::builder(&park, &map).alpha(0.5).build()?;
/// assert_eq!(router.distance(map.snap([10.0, 3.0])?, map.snap([50.0, 3.0])?), Some(30.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ZoneRouter {
    zones: Zones,
    alpha: f64,
    /// At its full weights.
    map: RoadMap,
    router: Router,
    grains_a_unit: f64,
}

/// The options of a [`ZoneRouter`].
#[derive(Clone, Debug)]
#[must_use]
pub struct ZoneRouterBuilder<'a> {
    zones: Zones,
    map: RoadMap,
    alpha: f64,
    work: Work<'a>,
}

impl<'a> ZoneRouterBuilder<'a> {
    crate::build_options!();

    /// Builds it in parallel.
    ///
    /// # Errors
    /// α is not from 0 to 1, the roads have no positions or are in other coordinates than the zones,
    /// or the build was cancelled or ran out of its memory.
    pub fn build(self) -> Result<ZoneRouter, ZoneError> {
        let Self { zones, map, alpha, work } = self;
        let prices = Prices::new(&zones, &map, alpha)?;
        let priced = map.with_weights(prices.arcs()).map_err(ZoneError::Weights)?;
        let labels = LABEL_BYTES_A_JUNCTION * map.junctions().state_count() as u64;
        let held = priced.size_in_bytes() as u64;
        let memory = work.max_memory.saturating_sub(held);
        let builder = Router::builder(priced).label_memory(labels.max(LEAST_LABEL_BYTES));
        let router = builder.max_memory(memory).progress(work.reporter.callback()).build();
        let router = router.map_err(|fault| match WeightError::from(fault).into() {
            ZoneError::Memory { needed, .. } => {
                ZoneError::Memory { needed: needed.saturating_add(held), limit: work.max_memory }
            }
            other => other,
        })?;
        Ok(ZoneRouter { zones, alpha, map, router, grains_a_unit: prices.grains_a_unit })
    }
}

/// What each arc of a map costs.
struct Prices {
    /// Plain numbers take a third of the room of ids.
    arcs: Vec<([u32; 2], Option<f64>)>,
    grains_a_unit: f64,
}

impl Prices {
    fn new(zones: &Zones, map: &RoadMap, alpha: f64) -> Result<Self, ZoneError> {
        let Overlay { projection, pricing } =
            Overlay::new(zones, map.units().zip(map.bounds()), alpha)?;
        let positions = map.positions().unwrap_or_default();
        let points: Vec<_> = positions.par_iter().map(|&at| projection.project(at)).collect();
        let mut arcs =
            Vec::from_iter(map.arcs().map(|(from, to, it)| ([from.get(), to.get()], it)));

        // An arc's tokens must fit an `f64`, and a route's the map's whole numbers.
        let weights = || arcs.iter().filter_map(|arc| arc.1);
        let most_tokens = (1e17 / weights().sum::<f64>()).min(1e15 / weights().fold(0.0, f64::max));
        let decimals = most_tokens.abs().log10().min(18.0).floor() as i32 - TOKEN_DECIMALS;
        let grains_a_unit = 10_f64.powi(decimals.max(map.junctions().decimals()));
        let token = (grains_a_unit * 10_f64.powi(TOKEN_DECIMALS)).recip();

        arcs.par_iter_mut().for_each(|([from, to], weight)| {
            let Some(weight) = weight else { return };
            // Both ways are measured alike, so that two-way roads can share their labels.
            let [a, b] = [*from.min(to), *from.max(to)].map(|node| points[node as usize]);
            let rate = pricing.rate(a, b);
            if rate < 1.0 && *weight > 0.0 {
                *weight = token.max((*weight * rate * grains_a_unit).round() / grains_a_unit);
            }
        });
        Ok(Self { arcs, grains_a_unit })
    }

    fn arcs(&self) -> impl Iterator<Item = (NodeId, NodeId, Option<f64>)> + '_ {
        self.arcs.iter().map(|&([from, to], price)| (NodeId::new(from), NodeId::new(to), price))
    }
}

impl ZoneRouter {
    /// Starts a build, with α = 0.
    pub fn builder<'a>(zones: impl Into<Zones>, map: impl Into<RoadMap>) -> ZoneRouterBuilder<'a> {
        ZoneRouterBuilder {
            zones: zones.into(),
            map: map.into(),
            alpha: 0.0,
            work: Work::default(),
        }
    }

    /// The same zones, for [new weights and closures](RoadMap::with_weights). The weights are the
    /// arcs' full ones.
    ///
    /// # Errors
    /// A change does not fit the map.
    pub fn with_weights(
        &self,
        changes: impl IntoIterator<Item = (NodeId, NodeId, Option<f64>)>,
    ) -> Result<Self, ZoneError> {
        let map = self.map.with_weights(changes).map_err(ZoneError::Weights)?;
        let prices = Prices::new(&self.zones, &map, self.alpha)?;
        let router = self.router.with_weights(prices.arcs())?;
        Ok(Self { map, router, grains_a_unit: prices.grains_a_unit, ..self.clone() })
    }

    fn overlay(&self) -> Option<Overlay<'_>> {
        Overlay::new(&self.zones, self.map.units().zip(self.map.bounds()), self.alpha).ok()
    }

    fn line(&self, [from, to]: [NodeId; 2]) -> Option<[geom::Point2; 2]> {
        Some([self.map.position(from)?, self.map.position(to)?])
    }

    fn locate(&self, place: RoadPoint) -> Option<Spot> {
        let graph = self.router.map().junctions();
        if place.node().is_some() {
            return graph.locate(place);
        }
        let share = self.overlay()?.share(self.line(place.ends())?, place.fraction());
        graph.locate_priced(place, share)
    }

    fn without_tokens(&self, cost: f64) -> f64 {
        (cost * self.grains_a_unit).round() / self.grains_a_unit
    }

    /// The least cost. `None` if there is no way, or a place is not on the map.
    pub fn distance(&self, from: impl Into<RoadPoint>, to: impl Into<RoadPoint>) -> Option<f64> {
        let ticks = self.router.ticks(self.locate(from.into())?, self.locate(to.into())?)?;
        Some(self.without_tokens(self.router.map().junctions().length(ticks)))
    }

    /// The lowest-cost route, with its arcs split where they cross a zone's border.
    pub fn path(&self, from: impl Into<RoadPoint>, to: impl Into<RoadPoint>) -> Option<Route> {
        self.route_along(&self.road_path(from, to)?)
    }

    /// The same route as the [priced map](Self::priced_map) has it, with its second cost.
    pub fn road_path(
        &self,
        from: impl Into<RoadPoint>,
        to: impl Into<RoadPoint>,
    ) -> Option<RoadPath> {
        let start = self.locate(from.into())?;
        let leg = self.router.leg(start, self.locate(to.into())?)?;
        Some(self.router.map().junctions().path(start, &[leg]))
    }

    /// Splits a [`road_path`](Self::road_path) where it crosses the zones' borders. `None` if it is
    /// not on this map.
    pub fn route_along(&self, path: &RoadPath) -> Option<Route> {
        let overlay = self.overlay()?;
        let mut route = Route::starting_at(*path.points().first()?);
        for arc in path.arcs() {
            let weight = self.map.weight(arc.from, arc.to)?;
            overlay.follow(&mut route, self.line([arc.from, arc.to])?, weight, arc.start..arc.end);
        }
        route.nodes = path.nodes().collect();
        route.cost = self.without_tokens(path.distance());
        Some(route)
    }

    /// The roads, at their full weights.
    pub fn map(&self) -> &RoadMap {
        &self.map
    }

    /// The roads with their costs for weights. A free arc has a token one, too small to show in answers.
    pub fn priced_map(&self) -> &RoadMap {
        self.router.map()
    }

    /// The zones.
    pub fn zones(&self) -> &Zones {
        &self.zones
    }

    /// The cost of a unit inside a zone that has no α of its own.
    pub fn alpha(&self) -> f64 {
        self.alpha
    }

    /// The memory that it holds or has mapped beyond its map and zones.
    pub fn size_in_bytes(&self) -> usize {
        self.router.size_in_bytes() + self.router.map().size_in_bytes()
    }
}

/// Costs and routes between any two places.
impl Oracle for ZoneRouter {
    type Source = RoadPoint;
    type Target = RoadPoint;
    type Path = Route;

    fn distance(&self, from: RoadPoint, to: RoadPoint) -> Option<f64> {
        Self::distance(self, from, to)
    }

    fn path(&self, from: RoadPoint, to: RoadPoint) -> Option<Route> {
        Self::path(self, from, to)
    }
}
