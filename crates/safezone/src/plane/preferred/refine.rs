//! Optimises where a line enters and leaves its zones: after section 5.3.1 of the paper, which makes one
//! pass. Here each round:
//!
//! 1. Drops the points that are not worth a visit, and puts a *knot* wherever the price changes.
//! 2. Slides each knot along its rim, as if its two legs kept their prices.
//! 3. Where they would not, tries a few smaller moves at their true cost.
//!
//! A round is kept only if the whole line's true cost falls, and rounds end when it hardly does.

use geom::Point2;

use super::hug::hug;
use crate::zones::Pricing;

const ROUNDS: usize = 24;
const SWEEPS: usize = 400;
/// A round that saves less than this share is the last.
const CONVERGED: f64 = 1e-7;
const ROUNDING: f64 = 1e-11;

/// A point of a line, and the α from there to the next.
#[derive(Clone, Copy)]
struct Knot {
    point: Point2,
    alpha: f64,
    /// The piece whose rim it is on, if the price changes here.
    rim: Option<u32>,
}

/// The improved line, and its cost.
pub(super) fn refine(pricing: Pricing, mut line: Vec<Point2>) -> (Vec<Point2>, f64) {
    let mut cost = f64::INFINITY;
    for _ in 0..ROUNDS {
        let mut knots = tie(pricing, &straighten(pricing, &hug(pricing, &line)));
        let held = slide_freely(pricing, &mut knots);
        let next = move_with_care(pricing, &knots, &held);
        let next_cost = pricing.line_cost(&next);
        let before = cost;
        if next_cost < cost {
            line = next;
            cost = next_cost;
        }
        if next_cost >= before * (1.0 - CONVERGED) {
            break;
        }
    }
    (line, cost)
}

/// Drops the points that are not worth a visit, up to three in a row.
fn straighten(pricing: Pricing, line: &[Point2]) -> Vec<Point2> {
    let mut kept: Vec<(Point2, f64)> = vec![(line[0], 0.0)];
    for &point in &line[1..] {
        let offers = kept.iter().enumerate().rev().take(4);
        let offers = offers.map(|(at, &(from, cost))| (at, cost + pricing.cost(from, point)));
        let best = offers
            .reduce(|best, offer| if offer.1 <= best.1 * (1.0 + ROUNDING) { offer } else { best });
        if let Some((at, cost)) = best {
            kept.truncate(at + 1);
            kept.push((point, cost));
        }
    }
    kept.into_iter().map(|kept| kept.0).collect()
}

/// The line with a knot at each bend and at each change of price.
fn tie(pricing: Pricing, line: &[Point2]) -> Vec<Knot> {
    let mut knots = Vec::<Knot>::new();
    let mut last_piece = None;
    for &[from, to] in line.windows(2).filter_map(<[_]>::first_chunk) {
        let mut point = from;
        pricing.split(from, to, |step| {
            let before = knots.last().map_or(step.alpha, |knot| knot.alpha);
            if point == from || before != step.alpha {
                let cheaper = if step.alpha < before { step.piece } else { last_piece };
                knots.push(Knot {
                    point,
                    alpha: step.alpha,
                    rim: cheaper.filter(|_| before != step.alpha),
                });
            }
            point = step.point(from, to);
            last_piece = step.piece;
        });
    }
    knots.push(Knot { point: line[line.len() - 1], alpha: 1.0, rim: None });
    knots
}

/// Where the two legs of the middle knot pull it. Each leg's cost lies under a paraboloid that touches
/// it now, and this is the lowest point of their sum; so the rim's nearest point to it is no dearer.
fn pull([before, own, after]: [Knot; 3]) -> Point2 {
    let [back, on] = [before, after].map(|knot| knot.point - own.point);
    let weights = [before.alpha * on.length(), own.alpha * back.length()];
    own.point
        + (back * weights[0] + on * weights[1])
            * (weights[0] + weights[1]).max(f64::MIN_POSITIVE).recip()
}

fn around(knots: &[Knot], at: usize) -> [Knot; 3] {
    [knots[at - 1], knots[at], knots[at + 1]]
}

/// Slides knots along their rims as if each leg kept its price. Those whose legs turn out not to are
/// held where they were; returns which.
fn slide_freely(pricing: Pricing, knots: &mut [Knot]) -> Vec<bool> {
    let mut held: Vec<bool> = knots.iter().map(|knot| knot.rim.is_none()).collect();
    loop {
        let mut slid = knots.to_vec();
        let mut is_restless = vec![true; knots.len()];
        for _ in 0..SWEEPS {
            let mut has_moved = false;
            for at in (1..slid.len() - 1).filter(|&at| !held[at]) {
                let (true, Some(rim)) = (std::mem::take(&mut is_restless[at]), slid[at].rim) else {
                    continue;
                };
                let three @ [before, own, after] = around(&slid, at);
                slid[at].point = pricing.layout.shape(rim).nearest_on_rim(pull(three));
                let shorter = own.point.distance(before.point).min(own.point.distance(after.point));
                if slid[at].point.distance(own.point) > 1e-5 * shorter {
                    is_restless[at - 1..=at + 1].fill(true);
                    has_moved = true;
                }
            }
            if !has_moved {
                break;
            }
        }
        let mut is_sound = true;
        for at in 1..slid.len() {
            let [from, to] = [slid[at - 1], slid[at]];
            if !(held[at - 1] && held[at]) && pricing.rate(from.point, to.point) > from.alpha + 1e-6
            {
                held[at - 1] = true;
                held[at] = true;
                is_sound = false;
            }
        }
        if is_sound {
            knots.copy_from_slice(&slid);
            return held;
        }
    }
}

/// Tries a few moves for each held knot: along its rim, or cutting its corner.
fn move_with_care(pricing: Pricing, knots: &[Knot], held: &[bool]) -> Vec<Point2> {
    let mut line = vec![knots[0].point];
    for at in 1..knots.len() - 1 {
        let from = line[line.len() - 1];
        let own = knots[at].point;
        let to = knots[at + 1].point;
        let mut best = [own; 2];
        if held[at] {
            let price = |[a, b]: [Point2; 2]| {
                pricing.cost(from, a) + pricing.cost(a, b) + pricing.cost(b, to)
            };
            let mut least = price(best) * (1.0 - CONVERGED);
            let mut attempt = |points: [Point2; 2]| {
                let cost = price(points);
                if cost < least {
                    best = points;
                    least = cost;
                }
            };
            let goal = pull(around(knots, at));
            let shorter = own.distance(from).min(own.distance(to));
            let toward =
                |end: Point2, length: f64| own + (end - own) * (length / own.distance(end));
            for share in [1.0, 0.4, 0.1, 0.02] {
                let moved = own + (goal - own) * share;
                attempt(
                    [knots[at]
                        .rim
                        .map_or(moved, |rim| pricing.layout.shape(rim).nearest_on_rim(moved));
                        2],
                );
                if shorter > 0.0 {
                    attempt([from, to].map(|end| toward(end, shorter * share)));
                    attempt([from, own + (to - own) * share]);
                    attempt([own + (from - own) * share, to]);
                }
            }
        }
        line.extend(best);
    }
    line.push(knots[knots.len() - 1].point);
    // The ends stay two points even if they are the same.
    let end = line.pop();
    line.dedup();
    line.extend(end);
    line
}
