//! Costs among discs, by searches that join everything to everything.

use std::f64::consts::TAU;

use graph::Point2;
use safezone::Disc;

const POINTS_A_RIM: u32 = 32;
const WIDENING: f64 = 1.02;

/// The least length outside the discs, exactly.
pub fn safe_cost(discs: &[Disc], [from, to]: [Point2; 2]) -> f64 {
    let discs = [discs, &[Disc::new(to, 0.0)]].concat();
    let goal = discs.len() - 1;
    safe_costs(&discs, from, Some(goal))[goal]
}

/// The least length outside the discs on the way to each, by Dijkstra's algorithm on all their gaps.
/// It stops at the `goal`, if there is one.
fn safe_costs(discs: &[Disc], from: Point2, goal: Option<usize>) -> Vec<f64> {
    let mut costs = vec![f64::INFINITY; discs.len()];
    let mut open =
        Vec::from_iter(discs.iter().enumerate().map(|(at, &it)| (at, it, f64::INFINITY)));
    let (mut here, mut cost) = (Disc::new(from, 0.0), 0.0);
    while !open.is_empty() {
        let mut nearest = (0, f64::INFINITY);
        for (place, (_, disc, best)) in open.iter_mut().enumerate() {
            let gap = here.centre.distance(disc.centre) - here.radius - disc.radius;
            *best = best.min(cost + gap.max(0.0));
            if *best < nearest.1 {
                nearest = (place, *best);
            }
        }
        let number;
        (number, here, cost) = open.swap_remove(nearest.0);
        costs[number] = cost;
        if goal == Some(number) {
            break;
        }
    }
    costs
}

/// A point that a line may bend at.
struct Bend {
    position: Point2,
    /// The least cost so far from the start.
    cost: f64,
    /// No line from here to the end costs less.
    rest: f64,
}

/// The cost of the best line that bends only at some points of the rims. It is a little above the least
/// of all lines.
///
/// A line costs α times its length, and 1 − α times its length outside the discs. So the straight
/// distance and the safe cost together bound any part of a trip. Only points whose bound is within a
/// limit are searched, and the limit grows until the best line is within it too.
pub fn preferred_cost(discs: &[Disc], alpha: f64, [from, to]: [Point2; 2]) -> f64 {
    let bound = |straight: f64, safe: f64| alpha * straight + (1.0 - alpha) * safe;
    let [safe_from_start, safe_to_end] = [from, to].map(|end| safe_costs(discs, end, None));
    let bends_within = |limit: f64| {
        let mut bends = vec![Bend { position: to, cost: f64::INFINITY, rest: 0.0 }];
        for (number, &disc) in discs.iter().enumerate() {
            for position in rim(disc) {
                let rest = bound(position.distance(to), safe_to_end[number]);
                if bound(from.distance(position), safe_from_start[number]) + rest <= limit {
                    bends.push(Bend { position, cost: f64::INFINITY, rest });
                }
            }
        }
        bends
    };

    let straight = from.distance(to);
    let by_each_disc = safe_from_start.iter().zip(&safe_to_end).map(|(there, on)| there + on);
    let mut limit = WIDENING * bound(straight, by_each_disc.fold(straight, f64::min));
    loop {
        let cost = search(bends_within(limit), discs, alpha, [from, to]);
        if cost <= limit {
            return cost;
        }
        limit = cost.min(WIDENING * limit);
    }
}

/// A* on the straight steps between all of the `open` bends, of which the end is one.
fn search(mut open: Vec<Bend>, discs: &[Disc], alpha: f64, [from, to]: [Point2; 2]) -> f64 {
    let (mut here, mut cost) = (from, 0.0);
    while here != to {
        let around = Vec::from_iter(discs.iter().filter(|disc| holds(disc, here)));
        let mut best = (0, f64::INFINITY);
        for (place, bend) in open.iter_mut().enumerate() {
            let stays_inside = around.iter().any(|disc| holds(disc, bend.position));
            let rate = if stays_inside { alpha } else { 1.0 };
            bend.cost = bend.cost.min(cost + rate * here.distance(bend.position));
            if bend.cost + bend.rest < best.1 {
                best = (place, bend.cost + bend.rest);
            }
        }
        Bend { position: here, cost, .. } = open.swap_remove(best.0);
    }
    cost
}

fn rim(disc: Disc) -> impl Iterator<Item = Point2> {
    let angles = (0..POINTS_A_RIM).map(|at| TAU * f64::from(at) / f64::from(POINTS_A_RIM));
    angles.map(move |angle| disc.centre + Point2::new(angle.cos(), angle.sin()) * disc.radius)
}

/// Allows for the rounding of a point on the rim.
fn holds(disc: &Disc, point: Point2) -> bool {
    disc.centre.distance(point) <= disc.radius * (1.0 + 1e-9)
}

/// What a line costs, at `alpha` a metre inside any disc and 1 outside.
pub fn cost_along(discs: &[Disc], alpha: f64, line: &[Point2]) -> f64 {
    let step_cost = |step: &[Point2]| {
        let length = step[0].distance(step[1]);
        if length == 0.0 {
            return 0.0;
        }
        length - (1.0 - alpha) * length_inside(discs, step[0], step[1])
    };
    line.windows(2).map(step_cost).sum()
}

fn length_inside(discs: &[Disc], from: Point2, to: Point2) -> f64 {
    let length = from.distance(to);
    let direction = (to - from) * length.recip();
    let chord = |disc: &Disc| {
        let offset = disc.centre - from;
        let (along, aside) = (direction.dot(offset), direction.cross(offset));
        let half =
            (aside.abs() < disc.radius).then(|| (disc.radius.powi(2) - aside.powi(2)).sqrt())?;
        Some([along - half, along + half].map(|end| end.clamp(0.0, length)))
    };
    let mut chords = Vec::from_iter(discs.iter().filter_map(chord));
    chords.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let (mut inside, mut reached) = (0.0, 0.0_f64);
    for [start, end] in chords {
        inside += (end - start.max(reached)).max(0.0);
        reached = reached.max(end);
    }
    inside
}
