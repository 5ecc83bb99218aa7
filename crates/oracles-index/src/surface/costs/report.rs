//! What costs have done to a surface, in words.

use graph::{CostMeasure, CostSummary, CostSurface, Obstacle, Space};
use oracles_io::surface::Coordinates;
use rayon::prelude::*;

use crate::answers::Facts;
use crate::job::Job;
use crate::surface::ground;

/// Each obstacle, as it follows a number of points.
const OBSTACLES: [(Obstacle, &str); 4] = [
    (Obstacle::SteepGround, "on ground that is too steep"),
    (Obstacle::Avoided, "in shapes to avoid"),
    (Obstacle::NoFriction, "where the friction has no data"),
    (Obstacle::BeyondFriction, "beyond the friction raster"),
];

/// What a distance is in.
pub(in crate::surface) fn unit_name(summary: &CostSummary, coordinates: &Coordinates) -> String {
    let unit = match summary.measure {
        CostMeasure::Length => ground::unit_name(coordinates),
        CostMeasure::WalkingTime => "seconds",
        CostMeasure::Table => "the cost table's own",
        _ => "the cost function's own",
    };
    if summary.has_friction { format!("{unit}, times friction") } else { unit.into() }
}

pub(in crate::surface) fn facts(costs: &CostSurface) -> Facts {
    let summary = costs.summary();
    let measure = match summary.measure {
        CostMeasure::Length => "length",
        CostMeasure::WalkingTime => "walking time, by Tobler's function",
        CostMeasure::Table => "a table of slopes",
        _ => "a function of slope",
    };
    let friction = if summary.has_friction { ", times friction" } else { "" };
    let ways = if costs.is_symmetric() { "cost the same" } else { "differ" };
    let degrees = |limit: Option<f64>| limit.map(|limit| format!("{limit} degrees"));
    let facts = [
        ("cost", Some(format!("{measure}{friction}"))),
        ("the two ways", Some(ways.into())),
        ("max slope", degrees(summary.max_slope)),
        ("max ground slope", degrees(summary.max_ground_slope)),
        ("shapes avoided", (summary.barriers > 0).then(|| summary.barriers.to_string())),
        ("diagonals", summary.seals_diagonals.then(|| "sealed".into())),
        ("passable points", Some(costs.node_count().to_string())),
        ("impassable points", impassable_points(costs)),
    ];
    facts.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}

/// The number of points that have this obstacle.
pub(super) fn count(costs: &CostSurface, obstacle: Obstacle) -> usize {
    costs.ground().nodes().filter(|&node| costs.obstacle(node) == Some(obstacle)).count()
}

/// How many points are impassable for each reason, if any are.
fn impassable_points(costs: &CostSurface) -> Option<String> {
    let counted = OBSTACLES.map(|(obstacle, reason)| (count(costs, obstacle), reason));
    let found = counted.into_iter().filter(|&(count, _)| count > 0);
    found.map(|(count, reason)| format!("{count} {reason}")).reduce(|all, next| all + ", " + &next)
}

/// Options that leave out most of a surface are more often a slip, such as a ratio for degrees.
pub(super) fn warn_of_what_is_left_out(costs: &CostSurface, job: &mut Job<'_>) {
    let points = costs.ground().node_count();
    let passable = costs.node_count();
    if 2 * passable < points {
        let reasons = impassable_points(costs).unwrap_or_default();
        return job.warn(format_args!(
            "most of the surface is left out: only {passable} of its {points} points are passable, \
             with {reasons}"
        ));
    }
    let steps = count_steps(costs.ground());
    let kept = count_steps(&costs.into());
    if 2 * kept < steps {
        job.warn(format_args!(
            "most of the surface is left out: only {kept} of its {steps} steps can be taken"
        ));
    }
}

fn count_steps(space: &Space) -> usize {
    let nodes = (0..space.node_bound() as u32).into_par_iter().map(|number| space.node_id(number));
    let steps_from = |node| {
        let mut steps = 0;
        space.for_each_arc(node, |_, _| steps += 1);
        steps
    };
    nodes.filter(|&node| space.contains(node)).map(steps_from).sum()
}
