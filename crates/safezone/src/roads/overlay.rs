//! Zones laid over roads: what each part of an arc costs.

use std::ops::Range;

use geom::{Point2, Projection, Rect, Units};

use crate::zones::Pricing;
use crate::{Route, Zone, ZoneError, ZoneId, Zones};

pub(super) struct Overlay<'a> {
    /// From the roads' coordinates to the zones' plane.
    pub projection: Projection,
    pub pricing: Pricing<'a>,
}

impl<'a> Overlay<'a> {
    /// Checks that the zones go with roads that have these units and bounds.
    pub(super) fn new(
        zones: &'a Zones,
        roads: Option<(Units, Rect)>,
        alpha: f64,
    ) -> Result<Self, ZoneError> {
        ZoneError::check_road_alpha(alpha)?;
        let (units, bounds) = roads.ok_or(ZoneError::NoPositions)?;
        let projection = match (units.plan_unit(), zones.units().plan_unit()) {
            (Some(_), Some(_)) => Projection::new(units, Point2::default()),
            _ if units.is_lon_lat() == zones.units().is_lon_lat()
                && units.plan_unit() == zones.units().plan_unit() =>
            {
                zones.0.projection_near(bounds.centre())
            }
            _ => return Err(ZoneError::MixedUnits),
        };
        Ok(Self { projection, pricing: Pricing { layout: &zones.0, alpha } })
    }

    /// What each of some parts of an arc costs, for each unit of the whole arc's weight. It is
    /// infinite for a part that enters a closed zone.
    pub(super) fn rates<const N: usize>(
        &self,
        line: [Point2; 2],
        parts: [Range<f64>; N],
    ) -> [f64; N] {
        let [from, to] = line.map(|point| self.projection.project(point));
        let mut start = 0.0;
        let mut rates = [0.0; N];
        self.pricing.split(from, to, |step| {
            for (rate, part) in rates.iter_mut().zip(&parts) {
                let shared = step.end.min(part.end) - part.start.max(start);
                if shared > 0.0 {
                    *rate += shared * step.alpha;
                }
            }
            start = step.end;
        });
        rates
    }

    /// The first closed zone that holds the point `fraction` of the way along an arc.
    pub(super) fn closed_zone_at(&self, line: [Point2; 2], fraction: f64) -> Option<ZoneId> {
        let [from, to] = line.map(|point| self.projection.project(point));
        let layout = self.pricing.layout;
        let pieces = layout.pieces_at(from + (to - from) * fraction);
        let closed = pieces.filter(|&piece| self.pricing.alpha_of(piece) == Zone::CLOSED);
        closed.map(|piece| layout.pieces[piece as usize].zone).min()
    }

    /// Takes a route on over `part` of an arc of this `length`, with a leg for each zone.
    pub(super) fn follow(
        &self,
        route: &mut Route,
        line: [Point2; 2],
        length: f64,
        part: Range<f64>,
    ) {
        let [from, to] = line.map(|point| self.projection.project(point));
        let mut start = part.start;
        self.pricing.split(from, to, |mut step| {
            step.end = step.end.min(part.end);
            if step.end > start {
                // An open route is in a closed zone only for a sliver of rounding at its rim.
                if step.alpha == Zone::CLOSED {
                    step.piece = None;
                    step.alpha = 1.0;
                }
                let zone = step.piece.map(|piece| self.pricing.layout.pieces[piece as usize].zone);
                route.extend(
                    step.point(line[0], line[1]),
                    zone,
                    length * (step.end - start),
                    step.alpha,
                );
                start = step.end;
            }
        });
    }
}

/// Whether any zone may be closed, when those without an α of their own have `alpha`.
#[inline]
pub(super) fn may_close(zones: &Zones, alpha: f64) -> bool {
    alpha == Zone::CLOSED || zones.0.has_closed_zone
}

/// The price of an arc whose mean α is `rate`. A closed zone closes even an arc of no weight.
pub(super) fn price(weight: f64, rate: f64) -> f64 {
    // Parts at an α of 1 need not sum to just 1.
    let is_full_price = (1.0..=1.0 + 4.0 * f64::EPSILON).contains(&rate);
    match rate {
        Zone::CLOSED => Zone::CLOSED,
        _ if is_full_price => weight,
        _ => weight * rate,
    }
}
