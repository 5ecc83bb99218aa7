//! Zones laid over roads: what each part of an arc costs.

use std::ops::Range;

use geom::{Point2, Projection, Rect, Units};

use crate::zones::Pricing;
use crate::{Route, ZoneError, Zones};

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
        ZoneError::check_alpha(alpha, 1.0)?;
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

    /// The share of an arc's cost that lies in the first `fraction` of it.
    pub(super) fn share(&self, line: [Point2; 2], fraction: f64) -> f64 {
        let [from, to] = line.map(|point| self.projection.project(point));
        let mut start = 0.0;
        let mut before = 0.0;
        let mut whole = 0.0;
        self.pricing.split(from, to, |step| {
            before += (step.end.min(fraction) - start).max(0.0) * step.alpha;
            whole += (step.end - start) * step.alpha;
            start = step.end;
        });
        if whole > 0.0 { before / whole } else { fraction }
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
