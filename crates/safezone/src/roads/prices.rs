//! What each arc of a map costs.
//!
//! An arc that is free is given a token price, so that a route does not wander within a safe zone.
//! Prices are rounded to a *grain* that is many tokens, and so are answers, which drops the tokens.

use graph::{NodeId, RoadMap};
use rayon::prelude::*;

use super::overlay::{Overlay, price};
use crate::{ZoneError, Zones};

/// A token has this many more decimal places than a grain.
const TOKEN_DECIMALS: i32 = 4;

pub(super) struct Prices {
    /// Plain numbers take a third of the room of ids. A closed arc has no price.
    arcs: Vec<([u32; 2], Option<f64>)>,
    pub grains_a_unit: f64,
}

impl Prices {
    pub(super) fn new(zones: &Zones, map: &RoadMap, alpha: f64) -> Result<Self, ZoneError> {
        let Overlay { projection, pricing } =
            Overlay::new(zones, map.units().zip(map.bounds()), alpha)?;
        let positions = map.positions().unwrap_or_default();
        let points: Vec<_> = positions.par_iter().map(|&at| projection.project(at)).collect();
        let mut arcs =
            Vec::from_iter(map.arcs().map(|(from, to, it)| ([from.get(), to.get()], it)));
        let exact_price = |&([from, to], weight): &([u32; 2], Option<f64>)| {
            let Some(weight) = weight else { return f64::INFINITY };
            // Both ways are measured alike, so that two-way roads can share their labels.
            let [a, b] = [from.min(to), from.max(to)].map(|node| points[node as usize]);
            price(weight, pricing.rate(a, b))
        };
        let exact: Vec<f64> = arcs.par_iter().map(exact_price).collect();

        // An arc's tokens must fit an `f64`, and a route's the map's whole numbers.
        let dearer = || {
            let both = arcs.iter().zip(&exact);
            both.filter_map(|(arc, &price)| Some(arc.1?.max(price)).filter(|it| it.is_finite()))
        };
        let most_tokens = (1e17 / dearer().sum::<f64>()).min(1e15 / dearer().fold(0.0, f64::max));
        let decimals = most_tokens.abs().log10().min(18.0).floor() as i32 - TOKEN_DECIMALS;
        let grains_a_unit = 10_f64.powi(decimals.max(map.junctions().decimals()));
        let token = (grains_a_unit * 10_f64.powi(TOKEN_DECIMALS)).recip();

        for ((_, weight), price) in arcs.iter_mut().zip(exact) {
            if *weight != Some(price) {
                let rounded = (price * grains_a_unit).round() / grains_a_unit;
                *weight = price.is_finite().then(|| rounded.max(token));
            }
        }
        Ok(Self { arcs, grains_a_unit })
    }

    pub(super) fn arcs(&self) -> impl Iterator<Item = (NodeId, NodeId, Option<f64>)> + '_ {
        self.arcs.iter().map(|&([from, to], price)| (NodeId::new(from), NodeId::new(to), price))
    }
}
