//! From the options of a build to a surface with costs.

use graph::{CostError, CostMeasure, CostSurface, Obstacle, Space};
use oracles_io::surface::Coordinates;
use oracles_io::{BaseMap, Cost};

use super::model;
use super::report::{count, warn_of_what_is_left_out};
use super::sizes::pricing_bytes;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::recipe::Recipe;
use crate::surface::ground::space_bytes;

/// The ground with the recipe's costs, or the ground itself if they would change nothing.
pub(in crate::surface) fn apply(
    ground: Space,
    coordinates: &Coordinates,
    recipe: &Recipe,
    job: &mut Job<'_>,
) -> Result<Space> {
    let options = &recipe.costs;
    let has_diagonals = ground.stencil().is_some();
    if options.seals_diagonals && !has_diagonals {
        job.warn("`seal_diagonals()` has no effect on a surface that is not a grid");
    }
    let mut effective = options.given().filter(|&name| name != "seal_diagonals" || has_diagonals);
    if options.measure != Some(Cost::Time) && effective.next().is_none() {
        return Ok(ground);
    }

    let needed = space_bytes(&ground) + pricing_bytes(&ground);
    let spare = job.limits.memory.afford("pricing the surface", needed)?;
    let map = BaseMap::of_surface(&ground, coordinates);
    let map = map.ok_or_else(|| Error::oracle(CostError::NoGround))?;
    let model = job.read(|job| model::read(recipe, &map, spare, job))?;
    let costs = job.work(|_| CostSurface::new(ground, &model));
    let costs = costs.map_err(|fault| blame(fault, recipe))?;
    job.work(|job| warn_of_doubts(&costs, coordinates, recipe, job));
    Ok(costs.into())
}

/// Names the file that a fault is about.
fn blame(fault: CostError, recipe: &Recipe) -> Error {
    let friction = recipe.costs.friction.as_ref();
    let friction = friction.filter(|_| matches!(fault, CostError::FrictionMisses { .. }));
    Error::oracle(fault).about(friction.unwrap_or(&recipe.input).display())
}

fn warn_of_doubts(
    costs: &CostSurface,
    coordinates: &Coordinates,
    recipe: &Recipe,
    job: &mut Job<'_>,
) {
    if costs.summary().measure == CostMeasure::WalkingTime && !coordinates.in_metres() {
        job.warn(format_args!(
            "{}: its units are not known, and walking times take them to be metres; state the \
             units if that is wrong",
            recipe.input.display()
        ));
    }
    if costs.summary().has_friction
        && let uncovered @ 1.. = count(costs, Obstacle::BeyondFriction)
    {
        let file = recipe.costs.friction.as_ref().unwrap_or(&recipe.input);
        job.warn(format_args!(
            "{}: the friction covers only part of the surface; {uncovered} of its {} points are \
             beyond it, and are impassable",
            file.display(),
            costs.ground().node_count()
        ));
    }
    warn_of_what_is_left_out(costs, job);
}
