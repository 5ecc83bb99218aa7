//! How a path rises and falls.

use geom::{Point3, Units};

use crate::{Path, Place, Space, Stencil};

/// A step shorter than this share of the mean has no slope worth the name. A geodesic that grazes a
/// vertex has such steps, whose direction is only rounding.
const SPECK: f64 = 1e-6;

/// A path seen from the side: its length, its climb, and its height at each point. All is in metres,
/// whatever the coordinates are, and whatever the path costs.
///
/// ```
/// use graph::{Point3, Profile, Units};
///
/// let points = [[0.0, 0.0, 100.0], [30.0, 0.0, 140.0], [30.0, 12.0, 135.0]].map(Point3::from);
/// let profile = Profile::of_points(&points, Units::METRES);
/// assert_eq!((profile.length(), profile.ascent(), profile.descent()), (63.0, 40.0, 5.0));
/// assert_eq!(profile.max_slope().round(), 53.0);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Profile {
    stations: Vec<Station>,
    length: f64,
    ascent: f64,
    descent: f64,
    max_slope: f64,
}

/// One point of a [`Profile`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Station {
    /// The metres in plan from the start of the path.
    pub along: f64,
    /// Its height, in metres.
    pub height: f64,
}

impl Profile {
    /// Measures each step of `path` as `space` does. Where that has no costs, the length is the
    /// path's own. `None` on a bare graph, and for a path that is not on the space.
    pub fn new(path: &Path, space: &Space) -> Option<Self> {
        let units = space.units()?;
        let ground = space.ground();
        let places = path.places();
        let points = path.points();
        if points.len() != places.len() || !places.iter().all(|&place| ground.contains(place)) {
            return None;
        }
        let own_run = |from: Place, to: Place| match ground.stencil() {
            Some(stencil) => run_on_grid(stencil, from, to),
            None => {
                let start = ground.metric_position(from)?;
                Some(start.xy().distance(ground.metric_position(to)?.xy()))
            }
        };
        let runs = places.windows(2).zip(points.windows(2)).map(|(ends, at)| {
            own_run(ends[0], ends[1]).unwrap_or_else(|| units.ground_length(at[0].xy(), at[1].xy()))
        });
        let mut profile = Self::measure(points, units, runs);
        if space.costs().is_none() {
            // An oracle rounds the lengths that it stores, and one path should have one length.
            profile.length = path.length();
        }
        Some(profile)
    }

    /// Measures the line through `points`, for a caller who has no space.
    pub fn of_points(points: &[Point3], units: Units) -> Self {
        let runs = points.windows(2).map(|at| units.ground_length(at[0].xy(), at[1].xy()));
        Self::measure(points, units, runs)
    }

    /// `runs` has each step's length in plan.
    fn measure(points: &[Point3], units: Units, runs: impl Iterator<Item = f64>) -> Self {
        let mut heights = points.iter().map(|point| point.z * units.height_unit());
        let Some(height) = heights.next() else { return Self::default() };
        let mut last = Station { along: 0.0, height };
        let mut profile = Self { stations: Vec::with_capacity(points.len()), ..Self::default() };
        profile.stations.push(last);
        for (run, height) in runs.zip(heights) {
            let rise = height - last.height;
            profile.length += (run * run + rise * rise).sqrt();
            profile.ascent += if rise > 0.0 { rise } else { 0.0 };
            profile.descent += if rise < 0.0 { -rise } else { 0.0 };
            last = Station { along: last.along + run, height };
            profile.stations.push(last);
        }
        profile.max_slope = profile.steepest_step().atan().to_degrees();
        profile
    }

    /// As rise over run, which is infinite up a wall.
    fn steepest_step(&self) -> f64 {
        let speck = SPECK * self.length / self.stations.len() as f64;
        let gradients = self.stations.windows(2).filter_map(|ends| {
            let run = ends[1].along - ends[0].along;
            let rise = (ends[1].height - ends[0].height).abs();
            (run + rise > speck).then(|| rise / run)
        });
        gradients.fold(0.0, f64::max)
    }

    /// The length over the ground, in three dimensions.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// The sum of the rises.
    pub fn ascent(&self) -> f64 {
        self.ascent
    }

    /// The sum of the falls, as a positive number.
    pub fn descent(&self) -> f64 {
        self.descent
    }

    /// The slope of the steepest step, up or down, in degrees from 0 to 90.
    pub fn max_slope(&self) -> f64 {
        self.max_slope
    }

    /// One for each of the path's points.
    pub fn stations(&self) -> &[Station] {
        &self.stations
    }
}

/// The length in plan of a step between neighbouring cells, across the antimeridian too.
fn run_on_grid(stencil: &Stencil, from: Place, to: Place) -> Option<f64> {
    let from = from.node()?.get();
    let to = to.node()?.get();
    let slot = stencil.neighbours(from).iter().position(|&neighbour| neighbour == to)?;
    Some(stencil.plan_squared(from)[slot].sqrt())
}
