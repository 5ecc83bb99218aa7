//! Paths when travel inside zones has a price: the SPPZ query of the paper's section 5.
//!
//! The paper places entries and exits in one greedy pass, and promises nothing. Here a query keeps the
//! best line so far, and works until a lower bound proves it within 1+ε:
//!
//! 1. The straight line is the first, and no line is cheaper than the least α over its length.
//! 2. `coarse` bounds the cost by whole groups of zones. Where they are small, that is enough.
//! 3. `fine` bounds it by ever smaller parts of the rims that are left.
//!
//! Each bound comes with a path, which `refine` turns into a good line. That need not be a best one, so
//! the guarantee rests on the bounds alone.

mod coarse;
mod fine;
mod hug;
mod inset;
mod refine;
mod single_disc;

use geom::Point2;

use self::coarse::Coarse;
use self::fine::Rims;
use self::inset::off_the_rims;
use self::refine::refine;
pub use self::single_disc::through_disc;
use super::safe::Safe;
use crate::ZoneError;
use crate::work::Work;
use crate::zones::Pricing;

/// For each group, those that a best line may go straight to.
pub(super) type Links = std::sync::Arc<crate::work::Rows<u32>>;

/// A cost under this share of the distance between the ends is rounding.
const ROUNDING: f64 = 1e-9;
/// This share of ε is kept back, to pay for moving the proved line off the rims.
const INSET_SHARE: f64 = 1e-3;

#[derive(Debug)]
pub(super) struct Preferred {
    coarse: Coarse,
    rims: Rims,
    /// The least α that a zone has of its own, and whether any has none.
    least_own_alpha: f64,
    has_unpriced_zone: bool,
}

/// A query, and the best line that has been found for it.
struct Best<'a> {
    pricing: Pricing<'a>,
    ends: [Point2; 2],
    epsilon: f64,
    least_alpha: f64,
    line: Vec<Point2>,
    cost: f64,
    /// The error that ε allows is a share of the line's cost, or of this if it is more.
    least_scale: f64,
}

impl Best<'_> {
    /// The line is proved once no line can be cheaper than this.
    fn target(&self) -> f64 {
        let error = self.cost.max(self.least_scale) * self.epsilon / (1.0 + self.epsilon);
        // Through free zones the best line may cost nothing, and this one only rounding.
        self.cost - error - self.rounding()
    }

    fn rounding(&self) -> f64 {
        ROUNDING * self.ends[0].distance(self.ends[1])
    }

    /// Optimises a line, and takes it if it is then better.
    fn consider(&mut self, line: Vec<Point2>) {
        let (line, cost) = refine(self.pricing, line);
        if cost < self.cost {
            self.line = line;
            self.cost = cost;
        }
    }
}

impl Preferred {
    fn unlinked(pricing: Pricing, safe: &Safe) -> Self {
        let pieces = &pricing.layout.pieces;
        Self {
            coarse: Coarse::new(pricing, safe),
            rims: Rims::new(pricing),
            least_own_alpha: pieces.iter().filter_map(|piece| piece.alpha).fold(1.0, f64::min),
            has_unpriced_zone: pieces.iter().any(|piece| piece.alpha.is_none()),
        }
    }

    pub(super) fn build(pricing: Pricing, safe: &Safe, work: &Work) -> Result<Self, ZoneError> {
        let mut index = Self::unlinked(pricing, safe);
        index.coarse.link(work)?;
        let needed = (safe.bytes() + index.bytes()) as u64;
        let limit = work.max_memory;
        if needed > limit { Err(ZoneError::Memory { needed, limit }) } else { Ok(index) }
    }

    #[cfg(feature = "serde")]
    pub(super) fn links(&self) -> Links {
        self.coarse.links.clone()
    }

    #[cfg(feature = "serde")]
    pub(super) fn from_stored(pricing: Pricing, safe: &Safe, links: Links) -> Option<Self> {
        let count = safe.groups.len();
        links.is_sound(count, |_| true).then_some(())?;
        let is_sound = |group: u32| {
            let row = links.row(group);
            let listed = row.strip_suffix(&[crate::NONE]).unwrap_or(row);
            listed.iter().all(|&link| (link as usize) < count)
        };
        (0..count as u32).all(is_sound).then_some(())?;
        let mut index = Self::unlinked(pricing, safe);
        index.coarse.links = links;
        Some(index)
    }

    pub(super) fn bytes(&self) -> usize {
        self.coarse.bytes() + self.rims.bytes()
    }

    /// A line within 1+ε of the cheapest.
    pub(super) fn line(
        &self,
        pricing: Pricing,
        safe: &Safe,
        ends: [Point2; 2],
        epsilon: f64,
    ) -> Vec<Point2> {
        let shared_alpha = if self.has_unpriced_zone { pricing.alpha } else { 1.0 };
        let least_alpha = self.least_own_alpha.min(shared_alpha);
        let straight = pricing.line_cost(&ends);
        if straight <= least_alpha * ends[0].distance(ends[1]) {
            return ends.to_vec();
        }
        let inset_stretch = 1.0 + INSET_SHARE * epsilon;
        let epsilon = (1.0 + epsilon) / inset_stretch - 1.0;
        let line = ends.to_vec();
        let mut best =
            Best { pricing, ends, epsilon, least_alpha, line, cost: straight, least_scale: 0.0 };
        if let Some(corridor) = self.coarse.prove(safe, &mut best) {
            fine::prove(&mut best, &corridor, &self.rims);
        }
        let limit = best.cost * inset_stretch + best.rounding();
        let (line, cost) =
            off_the_rims(pricing, &best.line, limit).unwrap_or((best.line, best.cost));
        if cost < straight { line } else { ends.to_vec() }
    }
}
