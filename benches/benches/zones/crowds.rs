//! Safe zones that overlap deeply, or have very many corners.

use std::f64::consts::TAU;

use benches::{Report, best_of, cost, duration};
use graph::{Point2, Rect};
use safezone::Zone;
use xtask::zones::points;

use crate::build;

/// `radius` is of the angle.
fn ring(centre: Point2, corners: u32, radius: impl Fn(f64) -> f64) -> Zone {
    let angles = (0..corners).map(|at| TAU * f64::from(at) / f64::from(corners));
    let corner = |angle: f64| centre + Point2::new(angle.cos(), angle.sin()) * radius(angle);
    Zone::polygon([angles.map(corner)])
}

/// Centres in squares of 1 km, which lie along a diagonal.
fn heaped(count: usize, heaps: usize) -> impl Iterator<Item = Point2> {
    let square = Rect { min: Point2::default(), max: Point2::new(1000.0, 1000.0) };
    let moved = move |(at, centre)| centre + square.max * (2 * (at % heaps)) as f64;
    points(square, count, 1).into_iter().enumerate().map(moved)
}

pub(crate) fn run(report: &mut Report) {
    // One heap is one group, which has no gaps to find.
    for (heaps, name, targets) in [(1, "one heap", ["2 s", "1 s"]), (2, "two heaps", ["", ""])] {
        let polygons = heaped(3000, heaps).map(|centre| ring(centre, 12, |_| 300.0));
        let radii = (200..400).cycle().map(f64::from);
        let discs = heaped(10_000, heaps).zip(radii).map(|(at, radius)| Zone::disc(at, radius));
        let scenes =
            [("3,000 polygons", polygons.collect()), ("10,000 discs", Vec::from_iter(discs))];
        for ((what, zones), target) in scenes.into_iter().zip(targets) {
            let (_, built) = best_of(3, || build(&zones, 0.0));
            report.row(&format!("{what} in {name}: build"), duration(built.cpu), "", target);
        }
    }

    let wavy =
        |x| ring(Point2::new(x, 0.0), 100_000, |angle| 1000.0 + 100.0 * (20.0 * angle).sin());
    let zones = [0.0, 3000.0].map(wavy);
    let (oracle, built) = cost(|| build(&zones, 0.0));
    report.row("Two zones of 100,000 corners: build", duration(built.cpu), "", "");
    // The first path through a polygon also cuts it into triangles.
    for (which, target) in [("the first path", "1 s"), ("a later path", "")] {
        let (_, took) = cost(|| oracle.path([-1500.0, 0.0], [4500.0, 100.0]).unwrap());
        report.row(
            &format!("Two zones of 100,000 corners: {which}"),
            duration(took.cpu),
            "",
            target,
        );
    }
}
