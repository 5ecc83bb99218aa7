//! Safe zones, spread as in the paper's experiments.

use std::f64::consts::{PI, TAU};

use graph::{Point2, Rect};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use safezone::{Disc, Zone};

/// The zones' areas add up to this share of the whole.
pub const COVER: f64 = 0.008;
/// A cluster's standard deviation, as a share of the side.
const CLUSTER: f64 = 1.0 / 60.0;

/// Where the zones' centres fall.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Spread {
    /// Anywhere
    Uniform,
    /// In a bell around each town
    Gaussian,
    /// The same, with the nth town getting 1/n as many as the first
    Zipf,
}

/// `count` points anywhere in `area`.
pub fn points(area: Rect, count: usize, seed: u64) -> Vec<Point2> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut point = || {
        Point2::new(area.width() * random.random::<f64>(), area.height() * random.random::<f64>())
    };
    (0..count).map(|_| area.min + point()).collect()
}

/// `count` discs over the extent of `towns`, of which there must be some.
pub fn discs(towns: &[Point2], count: usize, spread: Spread, seed: u64) -> Vec<Disc> {
    let (area, mut random) = (
        Rect::around(towns.iter().copied()).expect("some towns"),
        ChaCha8Rng::seed_from_u64(!seed),
    );
    let side = (area.width() * area.height()).sqrt();
    // A factor from 0.5 to 1.5 has a mean square of 13/12.
    let radius = side * (COVER / (count as f64 * PI * 13.0 / 12.0)).sqrt();
    let disc = |anywhere| {
        let town = match spread {
            Spread::Uniform => None,
            Spread::Gaussian => towns.choose(&mut random),
            Spread::Zipf => towns.get((towns.len() as f64).powf(random.random()) as usize - 1),
        };
        let [x, y] = [0; 2].map(|_| crate::places::bell(&mut random) * CLUSTER * side);
        Disc::new(
            town.map_or(anywhere, |&town| town + Point2::new(x, y)),
            radius * random.random_range(0.5..1.5),
        )
    };
    points(area, count, seed).into_iter().map(disc).collect()
}

/// For each disc, a polygon of about its area, which is often concave.
pub fn polygons(discs: &[Disc], corners: usize, seed: u64) -> Vec<Zone> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let polygon = |disc: &Disc| {
        let corner = |at: usize| {
            let angle = TAU * (at as f64 + random.random_range(0.0..0.8)) / corners as f64;
            disc.centre
                + Point2::new(angle.cos(), angle.sin())
                    * (disc.radius * random.random_range(0.75..1.35))
        };
        Zone::polygon([(0..corners).map(corner).collect::<Vec<_>>()])
    };
    discs.iter().map(polygon).collect()
}
