//! What the finished searches say about the distances from a new source.
//!
//! Every pair of POIs is bounded once, so this is the one part of the build that is quadratic. To keep
//! it small, the hubs' distances are copied in single precision to the rows of each [tile](Tiles).
//! One row then bounds a whole tile, and a far tile is done with after the first few.
//!
//! Everything is named for the outward way. The inward one is the same on the reversed space.

use certified::{BothWays, Way, rounded_up};
use graph::Space;
use pulp::{Arch, Simd, WithSimd};

use super::hub::Hub;
use super::tiles::{LANES, LaneSet, Tiles, lanes_where};

/// Takes back a distance's rounding up, and the error of the sums behind it and of one difference.
const LOWERED: f32 = 1.0 - 4.0 * f32::EPSILON;
/// Takes back the rounding of a sum and a product.
const RAISED: f64 = 1.0 + 4.0 * f32::EPSILON as f64;
/// Rows that are applied between two looks at whether a tile is done with.
const ROWS_A_LOOK: usize = 4;

type Lanes = [f32; LANES];

/// A distance rounded up, or NaN, which bounds nothing, if arithmetic on it could overflow or underflow.
fn single(distance: f64) -> f32 {
    let is_safe = distance == 0.0 || (1e-30..1e37).contains(&distance);
    if is_safe { rounded_up(distance) } else { f32::NAN }
}

/// The hubs that have a member in one tile, with a row for each.
struct Rows {
    /// Ascending.
    hubs: Vec<u32>,
    /// NaN for a POI that is not a member.
    distances: BothWays<Vec<Lanes>>,
    members: BothWays<Vec<LaneSet>>,
}

impl Rows {
    /// The row of a hub that is no earlier than any other here.
    fn row_of_latest(&mut self, hub: u32, ways: &[Way]) -> usize {
        if self.hubs.last() != Some(&hub) {
            self.hubs.push(hub);
            for &way in ways {
                self.distances.get_mut(way).push([f32::NAN; LANES]);
                self.members.get_mut(way).push(0);
            }
        }
        self.hubs.len() - 1
    }
}

/// The distances of the hubs so far.
pub(super) struct Known<'a> {
    tiles: &'a Tiles,
    rows: Vec<Rows>,
    ways: Vec<Way>,
    /// For each hub, its count of members if its search ran out of nodes. It then has every later POI
    /// that a member of it can reach.
    exhaustive: BothWays<Vec<Option<usize>>>,
}

impl<'a> Known<'a> {
    pub(super) fn new(space: &Space, tiles: &'a Tiles) -> Self {
        let empty = |_| Rows {
            hubs: Vec::new(),
            distances: BothWays::new(space, |_| Vec::new()),
            members: BothWays::new(space, |_| Vec::new()),
        };
        let exhaustive = BothWays::new(space, |_| Vec::new());
        let ways = exhaustive.iter().map(|(way, _)| way).collect();
        Self { tiles, rows: tiles.iter().map(empty).collect(), ways, exhaustive }
    }

    /// The ways that each source searches.
    pub(super) fn ways(&self) -> &[Way] {
        &self.ways
    }

    /// Takes in one of the next source's hubs. It has one for each way.
    pub(super) fn add(&mut self, way: Way, hub: &Hub, is_exhaustive: bool) {
        let rank = self.exhaustive[way].len() as u32;
        self.exhaustive.get_mut(way).push(is_exhaustive.then_some(hub.members.len()));
        for (poi, distance) in hub.entries() {
            let (tile, lane) = self.tiles.locate(poi);
            let rows = &mut self.rows[tile];
            let row = rows.row_of_latest(rank, &self.ways);
            rows.distances.get_mut(way)[row][lane] = single(distance);
            rows.members.get_mut(way)[row] |= 1 << lane;
        }
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        let row_count: usize = self.rows.iter().map(|rows| rows.hubs.len()).sum();
        row_count * (size_of::<u32>() + self.ways.len() * size_of::<(Lanes, LaneSet)>())
    }

    /// The bounds from `source`, for a search that runs one `way`. `legs` is kept between calls.
    pub(super) fn seen_from<'b>(
        &'b self,
        source: usize,
        way: Way,
        epsilon: f64,
        legs: &'b mut Vec<Legs>,
    ) -> View<'b> {
        let (tile, lane) = self.tiles.locate(source);
        let own = &self.rows[tile];
        legs.resize(self.exhaustive[way].len(), Legs::NONE);
        for (row, &hub) in own.hubs.iter().enumerate() {
            legs[hub as usize] = Legs {
                to_hub: own.distances[way.opposite()][row][lane],
                from_hub: own.distances[way][row][lane],
            };
        }
        let hubs = own.hubs.iter().zip(&own.members[way]);
        let narrowest = hubs
            .filter(|&(_, members)| members >> lane & 1 == 1)
            .filter_map(|(&hub, _)| Some((self.exhaustive[way][hub as usize]?, hub)))
            .min();
        View {
            rows: &self.rows,
            own_hubs: &own.hubs,
            legs,
            way,
            // Much less could take a product below the smallest float.
            shrink: rounded_up(RAISED / (1.0 + epsilon.min(1e6))),
            exhaustive_hub: narrowest.map(|(_, hub)| hub),
        }
    }
}

/// The distances between a source and one hub. NaN is unknown.
#[derive(Clone, Copy)]
pub(super) struct Legs {
    to_hub: f32,
    from_hub: f32,
}

impl Legs {
    const NONE: Self = Self { to_hub: f32::NAN, from_hub: f32::NAN };
}

/// [`Known`], as one source sees it.
pub(super) struct View<'a> {
    rows: &'a [Rows],
    own_hubs: &'a [u32],
    /// By hub.
    legs: &'a mut [Legs],
    way: Way,
    /// An upper bound times this must not exceed the lower.
    shrink: f32,
    exhaustive_hub: Option<u32>,
}

impl Drop for View<'_> {
    fn drop(&mut self) {
        self.own_hubs.iter().for_each(|&hub| self.legs[hub as usize] = Legs::NONE);
    }
}

impl View<'_> {
    /// Fills `all` with the bounds of each tile, for its `wanted` lanes.
    pub(super) fn bound_all(&self, wanted: impl Fn(usize) -> LaneSet, all: &mut Vec<TileBounds>) {
        all.resize_with(self.rows.len(), || TileBounds::unknown(0));
        Arch::new().dispatch(BoundAll { view: self, wanted, all });
    }

    /// The lanes of a tile that the source may reach. That rules out those which a search missed that
    /// passed the source and ran out of nodes. Without this, one POI on an island would have every
    /// search cover the whole space.
    #[inline(always)]
    fn in_reach(&self, tile: usize) -> LaneSet {
        let Some(hub) = self.exhaustive_hub else { return LaneSet::MAX };
        let rows = &self.rows[tile];
        rows.hubs.binary_search(&hub).map_or(0, |row| rows.members[self.way][row])
    }

    /// Bounds the distances to the `wanted` lanes of a tile, until all are within 1+ε or no hub is left.
    #[inline(always)]
    fn bound(&self, tile: usize, wanted: LaneSet) -> TileBounds {
        let rows = &self.rows[tile];
        let from_hubs = &rows.distances[self.way];
        let to_hubs = &rows.distances[self.way.opposite()];
        let mut bounds = TileBounds::unknown(wanted);
        let mut applied = 0;
        for ((&hub, from_hub), to_hub) in rows.hubs.iter().zip(from_hubs).zip(to_hubs) {
            let legs = self.legs[hub as usize];
            if legs.to_hub.is_nan() && legs.from_hub.is_nan() {
                continue;
            }
            bounds.apply(legs, from_hub, to_hub);
            applied += 1;
            if applied % ROWS_A_LOOK == 0 && !bounds.is_any_open(self.shrink) {
                break;
            }
        }
        bounds.open = lanes_where(|lane| bounds.is_open(lane, self.shrink));
        // Bounds are not negative, so they order as their bits do, which compare in vectors.
        bounds.least =
            f32::from_bits(bounds.lower.map(f32::to_bits).into_iter().fold(!0, u32::min));
        bounds
    }
}

/// A struct, not a closure, so that its body is sure to be inlined where wide vectors are enabled.
struct BoundAll<'a, Wanted> {
    view: &'a View<'a>,
    wanted: Wanted,
    all: &'a mut [TileBounds],
}

impl<Wanted: Fn(usize) -> LaneSet> WithSimd for BoundAll<'_, Wanted> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { view, wanted, all } = self;
        for (tile, bounds) in all.iter_mut().enumerate() {
            *bounds = view.bound(tile, wanted(tile) & view.in_reach(tile));
        }
    }
}

/// The bounds on the distances from a source to the POIs of one tile.
pub(super) struct TileBounds {
    lower: Lanes,
    upper: Lanes,
    /// The least of `lower`.
    least: f32,
    /// The lanes whose bounds are over 1+ε apart.
    pub(super) open: LaneSet,
}

impl TileBounds {
    /// A lane that is not wanted gets bounds that hold, and that no search reaches.
    #[inline(always)]
    fn unknown(wanted: LaneSet) -> Self {
        let lower = |lane: usize| if wanted & (1 << lane) != 0 { 0.0 } else { f32::INFINITY };
        Self {
            lower: std::array::from_fn(lower),
            upper: [f32::INFINITY; LANES],
            least: 0.0,
            open: 0,
        }
    }

    /// Comparisons with NaN are false, so an unknown distance changes nothing.
    #[inline(always)]
    fn apply(&mut self, legs: Legs, from_hub: &Lanes, to_hub: &Lanes) {
        let greater = |new: f32, old: f32| if new > old { new } else { old };
        let least_to_hub = legs.to_hub * LOWERED;
        for lane in 0..LANES {
            let through = legs.to_hub + from_hub[lane];
            self.upper[lane] = if through < self.upper[lane] { through } else { self.upper[lane] };
            let behind = from_hub[lane] * LOWERED - legs.from_hub;
            let beyond = least_to_hub - to_hub[lane];
            self.lower[lane] = greater(beyond, greater(behind, self.lower[lane]));
        }
    }

    #[inline(always)]
    fn is_open(&self, lane: usize, shrink: f32) -> bool {
        self.upper[lane] * shrink > self.lower[lane]
    }

    #[inline(always)]
    fn is_any_open(&self, shrink: f32) -> bool {
        // Without a branch for each lane, this is a few vector instructions.
        (0..LANES).fold(false, |any, lane| any | self.is_open(lane, shrink))
    }

    /// A length that the best way through a hub does not exceed.
    #[inline]
    pub(super) fn upper(&self, lane: usize) -> f64 {
        f64::from(self.upper[lane]) * RAISED
    }

    /// The wanted lanes that may be within `radius`.
    #[inline]
    pub(super) fn within(&self, radius: f64) -> LaneSet {
        if f64::from(self.least) > radius {
            return 0;
        }
        let radius = rounded_up(radius).min(f32::MAX);
        lanes_where(|lane| self.lower[lane] <= radius)
    }
}
