//! A module for each paper, named as its guide is. Each sweeps one parameter at a time.

mod changing_terrain;
mod indoors;
mod point_clouds;
mod roads;
mod zones;

use anyhow::{Result, bail};
use graph::PoiId;

use crate::results::Results;

#[derive(Clone, Copy)]
pub(crate) enum Scale {
    Quick,
    Full,
}

impl Scale {
    fn pick<T>(self, quick: T, full: T) -> T {
        match self {
            Self::Quick => quick,
            Self::Full => full,
        }
    }
}

pub(crate) fn run(paper: &str, scale: Scale) -> Result<Results> {
    match paper {
        "point-clouds" => point_clouds::run(scale),
        "changing-terrain" => changing_terrain::run(scale),
        "roads" => roads::run(scale),
        "indoors" => indoors::run(scale),
        "zones" => zones::run(scale),
        _ => bail!("there are no experiments for {paper:?}"),
    }
}

/// The values of ε in both papers on terrain.
const EPSILONS: [f64; 6] = [0.05, 0.1, 0.25, 0.5, 0.75, 1.0];

/// `count` pairs of `pois` POIs, in no order that a branch predictor can learn.
fn poi_pairs(pois: u32, count: u32) -> Vec<[PoiId; 2]> {
    let scrambled =
        |number: u32| (number.wrapping_mul(2_654_435_761).rotate_left(number % 13)) % pois;
    (0..count).map(|pair| [2 * pair, 2 * pair + 1].map(|end| PoiId::new(scrambled(end)))).collect()
}
