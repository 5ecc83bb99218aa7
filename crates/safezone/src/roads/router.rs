//! Lowest-cost routes that a driver can follow.
//!
//! 1. Price each arc by the zones that it crosses (`prices`), and build a [`Router`] on those prices.
//! 2. A query puts its places on the priced map (`ends`), and asks that router.

use distance_labels::{Router, WeightError};
use graph::junctions::{Leg, Spot};
use graph::{NodeId, Oracle, RoadMap, RoadPath, RoadPoint};

use super::ends::{Maps, Trip};
use super::prices::Prices;
use crate::work::Work;
use crate::{Route, ZoneError, ZoneId, Zones};

/// Prices need wide words, so labels are kept only for as many junctions as this pays for.
const LABEL_BYTES_A_JUNCTION: u64 = 128;
/// A town's labels are all kept.
const LEAST_LABEL_BYTES: u64 = 16 << 20;

/// Exact lowest-cost routes between any two places on a [`RoadMap`], by its rules. It is immutable
/// and cheap to clone, and a cost takes a few microseconds at most.
///
/// An arc is taken as the straight line between its nodes, and each part of it that is inside a zone
/// costs α times its share of the arc's weight. Costs are in the unit of the arcs. Each arc's is rounded,
/// by at most 10⁻¹⁰ of the dearest arc or 10⁻¹² of them all.
///
/// Where zones overlap, the greatest α above 1 counts, or else the least. No route enters a
/// [closed](crate::Zone::CLOSED) zone, though one may start or end on an arc that goes on into it.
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
    #[cfg_attr(feature = "serde", serde(with = "crate::zones::stored_alpha"))]
    alpha: f64,
    /// At its full weights.
    map: RoadMap,
    pub(super) router: Router,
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
    /// α is out of range, the roads have no positions or are in other coordinates than the zones,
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
        self.repriced(map, self.alpha)
    }

    /// The same roads and zones at another α, above or below this one's. Zones that have their own α
    /// keep it. It takes as long as [new weights](Self::with_weights), and then answers just as a
    /// new build would.
    ///
    /// # Errors
    /// `alpha` is out of range.
    pub fn at_alpha(&self, alpha: f64) -> Result<Self, ZoneError> {
        if alpha == self.alpha {
            return Ok(self.clone());
        }
        self.repriced(self.map.clone(), alpha)
    }

    fn repriced(&self, map: RoadMap, alpha: f64) -> Result<Self, ZoneError> {
        let zones = self.zones.clone();
        let prices = Prices::new(&zones, &map, alpha)?;
        let router = self.router.with_weights(prices.arcs())?;
        Ok(Self { zones, alpha, map, router, grains_a_unit: prices.grains_a_unit })
    }

    #[inline]
    fn maps(&self) -> Maps<'_> {
        Maps { zones: &self.zones, alpha: self.alpha, full: &self.map, priced: self.router.map() }
    }

    fn without_tokens(&self, cost: f64) -> f64 {
        (cost * self.grains_a_unit).round() / self.grains_a_unit
    }

    /// The first closed zone that a place is in, or on the rim of. No route starts or ends there.
    pub fn closed_zone_at(&self, place: impl Into<RoadPoint>) -> Option<ZoneId> {
        self.maps().closed_zone_at(place.into())
    }

    /// The least cost. `None` if there is no way, or a place is not on the map.
    pub fn distance(&self, from: impl Into<RoadPoint>, to: impl Into<RoadPoint>) -> Option<f64> {
        self.distance_by([from.into(), to.into()], |from, to| self.router.ticks(from, to))
    }

    /// `route` measures a trip on the priced map.
    #[inline]
    pub(super) fn distance_by(
        &self,
        [from, to]: [RoadPoint; 2],
        route: impl FnOnce(Spot, Spot) -> Option<u64>,
    ) -> Option<f64> {
        let Trip { from, to, stubs, direct } = self.maps().trip(from, to)?;
        let ticks = if direct.is_some() { 0 } else { route(from, to)? };
        Some(self.without_tokens(self.router.map().junctions().length(ticks) + stubs))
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
        self.road_path_by([from.into(), to.into()], |from, to| self.router.leg(from, to))
    }

    /// `route` finds a trip's way on the priced map.
    pub(super) fn road_path_by(
        &self,
        [from, to]: [RoadPoint; 2],
        route: impl FnOnce(Spot, Spot) -> Option<Leg>,
    ) -> Option<RoadPath> {
        let Trip { from, to, stubs, direct } = self.maps().trip(from, to)?;
        let leg = match direct {
            Some(link) => Leg { to, links: vec![link], ticks: 0 },
            None => route(from, to)?,
        };
        Some(self.router.map().junctions().path(from, &[leg]).heavier_by(stubs))
    }

    /// Splits a [`road_path`](Self::road_path) where it crosses the zones' borders. `None` if it is
    /// not on this map.
    pub fn route_along(&self, path: &RoadPath) -> Option<Route> {
        let maps = self.maps();
        let overlay = maps.overlay()?;
        let mut route = Route::starting_at(*path.points().first()?);
        for arc in path.arcs() {
            let weight = self.map.weight(arc.from, arc.to)?;
            overlay.follow(&mut route, maps.line([arc.from, arc.to])?, weight, arc.start..arc.end);
        }
        route.nodes = path.nodes().collect();
        route.cost = self.without_tokens(path.distance());
        Some(route)
    }

    /// The roads, at their full weights.
    pub fn map(&self) -> &RoadMap {
        &self.map
    }

    /// The roads with their costs for weights. A free arc has a token one, too small to show in
    /// answers, and an arc that enters a closed zone is closed.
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
