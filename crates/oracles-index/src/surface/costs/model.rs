//! From the options of a build, and the files that they name, to a model.

use graph::CostModel;
use oracles_io::{BaseMap, Cost, costs};

use crate::error::Result;
use crate::job::Job;
use crate::memory::MemoryLimit;
use crate::recipe::Recipe;

/// An option that is not given leaves the caller's own model as it is. The friction may take all of
/// the `spare` memory.
pub(super) fn read(
    recipe: &Recipe,
    map: &BaseMap,
    spare: MemoryLimit,
    job: &mut Job<'_>,
) -> Result<CostModel> {
    let options = &recipe.costs;
    let mut model = measure(recipe, job)?;
    if let Some(degrees) = options.max_slope {
        model = model.max_slope(degrees);
    }
    if let Some(degrees) = options.max_ground_slope {
        model = model.max_ground_slope(degrees);
    }
    if options.seals_diagonals {
        model = model.seal_diagonals(true);
    }
    model = model.avoid(recipe.read_barriers(map, job)?);
    if let Some(path) = &options.friction {
        let options = costs::Options::default().dialect(recipe.reading.dialect).max_memory(spare.0);
        let file = costs::read_friction(path, map, &options)?;
        job.warn_of_each(&file.warnings);
        model = model.friction(&file.raster);
    }
    Ok(model)
}

fn measure(recipe: &Recipe, job: &mut Job<'_>) -> Result<CostModel> {
    let options = &recipe.costs;
    if let Some(path) = &options.table {
        let reading = costs::Options::default().dialect(recipe.reading.dialect);
        let file = costs::read_table(path, &reading)?;
        job.warn_of_each(&file.warnings);
        return Ok(CostModel::from_table(file.table));
    }
    Ok(match options.measure {
        Some(Cost::Time) => CostModel::walking_time(),
        _ => options.model.clone().unwrap_or_default(),
    })
}
