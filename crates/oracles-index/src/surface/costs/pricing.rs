//! From the options of a build to a surface with costs.

use graph::{CostMeasure, CostModel, CostSurface, Space};
use oracles_io::Cost;
use oracles_io::surface::Coordinates;

use super::report::warn_of_what_is_left_out;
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
    job.limits.memory.afford("pricing the surface", needed)?;
    let model = model(recipe);
    let costs = job.work(|_| CostSurface::new(ground, &model));
    let costs = costs.map_err(|fault| Error::oracle(fault).about(recipe.input.display()))?;
    if costs.summary().measure == CostMeasure::WalkingTime && !coordinates.in_metres() {
        job.warn(format_args!(
            "{}: its units are not known, and walking times take them to be metres; state the \
             units if that is wrong",
            recipe.input.display()
        ));
    }
    job.work(|job| warn_of_what_is_left_out(&costs, job));
    Ok(costs.into())
}

/// An option that is not given leaves the caller's own model as it is.
fn model(recipe: &Recipe) -> CostModel {
    let options = &recipe.costs;
    let mut model = match options.measure {
        Some(Cost::Time) => CostModel::walking_time(),
        _ => options.model.clone().unwrap_or_default(),
    };
    if let Some(degrees) = options.max_slope {
        model = model.max_slope(degrees);
    }
    if let Some(degrees) = options.max_ground_slope {
        model = model.max_ground_slope(degrees);
    }
    if options.seals_diagonals {
        model = model.seal_diagonals(true);
    }
    model
}
