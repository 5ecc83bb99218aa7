//! Lowest-cost paths in the open plane.
//!
//! Where every α is 0, `safe` answers exactly. Otherwise `preferred` finds a line within 1+ε, guided by
//! distances from `safe`. Either way the cost that is reported is measured along the line.

mod preferred;
mod safe;
mod scan;
#[cfg(feature = "serde")]
mod stored;

use std::sync::Arc;

use geom::{Point2, Projection};
use graph::Oracle;

use self::preferred::Preferred;
pub use self::preferred::through_disc;
use self::safe::Safe;
use crate::work::Work;
use crate::zones::{Layout, Pricing, steps};
use crate::{Route, ZoneError, Zones};

const DEFAULT_EPSILON: f64 = 0.01;

/// Lowest-cost paths between any two points of the plane. It is immutable and cheap to clone.
///
/// Where every α is 0 the answer is exact. Otherwise it is the true cost of a real line, never more than
/// the straight line's, and each query proves it within 1+ε of the best. Costs are in metres.
///
/// The proof allows for four *short legs* in the best line, such as a step over a narrow gap or across
/// the tip of a corner. Each further one may add ε/8 of the cost. A trip that costs under a hundredth of
/// the distance between its ends may be off by ε of that hundredth. `docs/preferred-zones.md` has the
/// argument.
///
/// A query among scattered zones takes a few milliseconds. One whose way is through hundreds of zones
/// that overlap, or along narrow gaps, can take seconds, on rayon's threads.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "stored::Stored", into = "stored::Stored"))]
pub struct ZoneOracle {
    index: Arc<Index>,
    alpha: f64,
    epsilon: f64,
}

#[derive(Debug)]
struct Index {
    zones: Zones,
    built_alpha: f64,
    has_priced_zone: bool,
    safe: Safe,
    preferred: Option<Preferred>,
}

/// The options of a [`ZoneOracle`].
#[derive(Clone, Debug)]
#[must_use]
pub struct ZoneOracleBuilder<'a> {
    zones: Zones,
    alpha: f64,
    epsilon: f64,
    work: Work<'a>,
}

impl<'a> ZoneOracleBuilder<'a> {
    crate::build_options!();

    /// Allows a path through preferred zones to cost up to `1 + epsilon` times the best. The default is
    /// 0.01, and the least is [`ZoneOracle::LEAST_EPSILON`]. A finer one slows queries, and not the build.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// Builds it in parallel, in about O(n log n). It takes longer if the zones are tiny compared with
    /// the gaps between them, since few pairs can then be skipped for a third zone that lies between.
    ///
    /// # Errors
    /// α is not from 0 to 1, ε is too small, or the build was cancelled or ran out of its memory.
    pub fn build(self) -> Result<ZoneOracle, ZoneError> {
        let Self { zones, alpha, epsilon, work } = self;
        check_epsilon(epsilon)?;
        ZoneError::check_alpha(alpha, 1.0)?;
        zones.check_for_plane()?;
        let safe = Safe::build(&zones.0, &work)?;
        let is_needed = alpha > 0.0 || has_priced_zone(&zones.0);
        let pricing = Pricing { layout: &zones.0, alpha };
        let preferred = is_needed.then(|| Preferred::build(pricing, &safe, &work)).transpose()?;
        ZoneOracle::assemble(zones, alpha, safe, preferred).at_epsilon(epsilon)
    }
}

fn check_epsilon(epsilon: f64) -> Result<(), ZoneError> {
    let is_valid = epsilon >= ZoneOracle::LEAST_EPSILON && epsilon.is_finite();
    is_valid.then_some(()).ok_or(ZoneError::Epsilon(epsilon))
}

fn has_priced_zone(layout: &Layout) -> bool {
    layout.pieces.iter().any(|piece| piece.alpha > Some(0.0))
}

impl ZoneOracle {
    /// The finest ε. A best line among preferred zones can only be approached, so 0 is not possible.
    pub const LEAST_EPSILON: f64 = 1e-4;

    /// Starts a build, with α = 0.
    pub fn builder<'a>(zones: impl Into<Zones>) -> ZoneOracleBuilder<'a> {
        let work = Work::default();
        ZoneOracleBuilder { zones: zones.into(), alpha: 0.0, epsilon: DEFAULT_EPSILON, work }
    }

    fn assemble(zones: Zones, alpha: f64, safe: Safe, preferred: Option<Preferred>) -> Self {
        let has_priced_zone = has_priced_zone(&zones.0);
        Self {
            index: Arc::new(Index { zones, built_alpha: alpha, has_priced_zone, safe, preferred }),
            alpha,
            epsilon: DEFAULT_EPSILON,
        }
    }

    /// The same index, asked at another α, in constant time. Zones that have their own α keep it.
    ///
    /// # Errors
    /// `alpha` is not from 0 to the one that it was built for.
    pub fn at_alpha(&self, alpha: f64) -> Result<Self, ZoneError> {
        ZoneError::check_alpha(alpha, self.index.built_alpha)?;
        Ok(Self { alpha, ..self.clone() })
    }

    /// The same index, asked at another ε, in constant time.
    ///
    /// # Errors
    /// `epsilon` is under [`LEAST_EPSILON`](Self::LEAST_EPSILON), or not finite.
    pub fn at_epsilon(&self, epsilon: f64) -> Result<Self, ZoneError> {
        check_epsilon(epsilon)?;
        Ok(Self { epsilon, ..self.clone() })
    }

    /// The ε of the guarantee, where it [is not exact](Self::is_exact).
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// The cost of a metre inside a zone that has no α of its own.
    pub fn alpha(&self) -> f64 {
        self.alpha
    }

    /// The zones.
    pub fn zones(&self) -> &Zones {
        &self.index.zones
    }

    /// Whether every α is 0, so that answers are exact.
    pub fn is_exact(&self) -> bool {
        self.preferred().is_none()
    }

    /// How many gaps between zones are kept, each being the safest way between its two ends.
    pub fn edge_count(&self) -> usize {
        self.index.safe.crossings.len()
    }

    /// The memory that it holds beyond its zones, in bytes, roughly.
    pub fn size_in_bytes(&self) -> usize {
        self.index.safe.bytes() + self.index.preferred.as_ref().map_or(0, Preferred::bytes)
    }

    /// The cost of the [path](Self::path). Where it is exact, the line is not drawn.
    ///
    /// # Errors
    /// A point is not a possible position, or in lon/lat is over about 1,250 km from the zones' middle.
    pub fn distance(
        &self,
        from: impl Into<Point2>,
        to: impl Into<Point2>,
    ) -> Result<f64, ZoneError> {
        let given = [from.into(), to.into()];
        let layout = &*self.index.zones.0;
        let (projection, ends) = layout.project_ends(given)?;
        let mut cost = 0.0;
        self.travel(ends, false, |from, to, _, alpha| {
            cost += alpha * projection.ground_length(from, to)
        });
        Ok(cost)
    }

    /// A line between two points, in the zones' own coordinates: the cheapest where the oracle
    /// [is exact](Self::is_exact), and otherwise within 1+ε of that. Its legs are straight between its points,
    /// which in lon/lat are at most 500 m apart. Inside safe zones every line is free, so there it is
    /// a sensible one rather than the shortest.
    ///
    /// # Errors
    /// As for [`distance`](Self::distance).
    pub fn path(&self, from: impl Into<Point2>, to: impl Into<Point2>) -> Result<Route, ZoneError> {
        let given = [from.into(), to.into()];
        let layout = &*self.index.zones.0;
        let (projection, ends) = layout.project_ends(given)?;
        let mut route = Route::starting_at(given[0]);
        let mut cost = 0.0;
        self.travel(ends, true, |from, to, piece, alpha| {
            cost += alpha * projection.ground_length(from, to);
            let zone = piece.map(|piece| layout.pieces[piece as usize].zone);
            for (point, length) in in_steps(&projection, from, to) {
                route.extend(point, zone, length, alpha);
            }
        });
        route.cost = cost;
        route.end_at(given[1]);
        Ok(route)
    }

    fn preferred(&self) -> Option<&Preferred> {
        self.index.preferred.as_ref().filter(|_| self.alpha > 0.0 || self.index.has_priced_zone)
    }

    /// Reports each straight part of the path, with its piece and its α. Free parts may be left out.
    fn travel(
        &self,
        ends: [Point2; 2],
        is_whole: bool,
        mut report: impl FnMut(Point2, Point2, Option<u32>, f64),
    ) {
        let layout = &*self.index.zones.0;
        let safe = &self.index.safe;
        let mut at = ends[0];
        let mut go = |to: Point2, piece: Option<u32>, alpha: f64| {
            if to != at {
                report(std::mem::replace(&mut at, to), to, piece, alpha);
            }
        };
        if let Some(preferred) = self.preferred() {
            let pricing = Pricing { layout, alpha: self.alpha };
            for &[from, to] in preferred
                .line(pricing, safe, ends, self.epsilon)
                .windows(2)
                .filter_map(<[_]>::first_chunk)
            {
                pricing.split(from, to, |step| go(step.point(from, to), step.piece, step.alpha));
            }
            return;
        }
        for stay @ [entry, exit] in safe.stays(layout, ends) {
            go(entry.0, None, 1.0);
            if is_whole {
                safe.walk(layout, stay, |(point, piece)| go(point, Some(piece), 0.0));
            }
            go(exit.0, Some(exit.1), 0.0);
        }
        go(ends[1], None, 1.0);
    }
}

/// Costs and routes between positions. One that is impossible, or too far away, has `None`.
impl Oracle for ZoneOracle {
    type Source = Point2;
    type Target = Point2;
    type Path = Route;

    fn distance(&self, from: Point2, to: Point2) -> Option<f64> {
        Self::distance(self, from, to).ok()
    }

    fn path(&self, from: Point2, to: Point2) -> Option<Route> {
        Self::path(self, from, to).ok()
    }
}

/// A straight line of the plane in the data's own coordinates: each step's end, and its length.
fn in_steps(
    projection: &Projection,
    from: Point2,
    to: Point2,
) -> impl Iterator<Item = (Point2, f64)> {
    let count = steps(projection, from.distance(to));
    let at = move |step| {
        if step == count { to } else { from + (to - from) * (step as f64 / count as f64) }
    };
    (1..=count).map(move |step| {
        (projection.unproject(at(step)), projection.ground_length(at(step - 1), at(step)))
    })
}
