//! The best way through one disc: section 5.3 of the paper.

use std::f64::consts::FRAC_PI_2;

use geom::{Disc, Point2};

/// Where the cheapest line between two points outside a disc enters and leaves it, when a metre inside
/// costs `alpha`, from 0 to 1. `None` if the disc saves nothing, or holds one of the points.
///
/// This is the paper's equation 5, solved by false position.
///
/// ```
/// use safezone::{Disc, through_disc};
///
/// let park = Disc::new([0.0, 0.0], 5.0);
/// let [entry, exit] = through_disc(park, 0.0, [-9.0, 12.0], [12.0, -9.0]).unwrap();
/// assert!(entry.distance([-3.0, 4.0].into()) < 1e-9 && exit.distance([4.0, -3.0].into()) < 1e-9);
/// assert_eq!(through_disc(park, 0.5, [-9.0, 12.0], [9.0, 12.0]), None);
/// ```
pub fn through_disc(
    disc: Disc,
    alpha: f64,
    from: impl Into<Point2>,
    to: impl Into<Point2>,
) -> Option<[Point2; 2]> {
    let ends = [from.into(), to.into()];
    let [a, d] = ends.map(|end| end - disc.centre);
    (a.length() >= disc.radius && d.length() >= disc.radius && (0.0..=1.0).contains(&alpha))
        .then_some(())?;
    let angle = a.cross(d).atan2(a.dot(d));
    // By Snell's law both outer legs pass the centre at α times the chord's distance from it. That
    // gives how far round the rim each one meets it, for a chord of this half angle.
    let turns = |half: f64| {
        let sine = alpha * half.cos();
        [a, d].map(|end| (sine * disc.radius / end.length()).acos() - sine.acos())
    };
    let excess = |half: f64| (angle.abs() - turns(half).iter().sum::<f64>()) / 2.0 - half;
    let mut bracket = [0.0, FRAC_PI_2].map(|half| (half, excess(half)));
    (bracket[0].1 > 0.0).then_some(())?;
    let mut half = FRAC_PI_2;
    for step in 0..100 {
        let [(low, above), (high, below)] = bracket;
        // Every third step bisects, since false position can crawl from one side.
        half = low + (high - low) * if step % 3 == 2 { 0.5 } else { above / (above - below) };
        let value = excess(half);
        if value.abs() < 1e-14 {
            break;
        }
        bracket[usize::from(value < 0.0)] = (half, value);
    }
    let on_rim = |end: Point2, turn: f64| {
        let bearing = end.y.atan2(end.x) + turn * angle.signum();
        disc.centre + Point2::new(bearing.cos(), bearing.sin()) * disc.radius
    };
    let [entry, exit] = [on_rim(a, turns(half)[0]), on_rim(d, -turns(half)[1])];
    let cost = ends[0].distance(entry) + alpha * entry.distance(exit) + exit.distance(ends[1]);
    (cost < ends[0].distance(ends[1])).then_some([entry, exit])
}
