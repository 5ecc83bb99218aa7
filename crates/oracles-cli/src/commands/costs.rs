//! The arguments of `build` that price a surface's steps, or leave some out.

use std::path::{Path, PathBuf};

use oracles_index::Builder;

#[derive(clap::Args)]
#[command(next_help_heading = "Costs on a surface")]
pub(super) struct CostOptions {
    /// The cost of a metre in plan at each slope: CSV with slope,cost, in degrees from downhill to up
    #[arg(long, value_name = "FILE.csv")]
    cost_table: Option<PathBuf>,
    /// Multiply each step's cost by this raster, in which no data is impassable
    #[arg(long, value_name = "RASTER")]
    friction: Option<PathBuf>,
    /// Leave out steps that are steeper than this, up or down
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    max_slope: Option<f64>,
    /// Leave out ground that is steeper than this, even along its contours. The kinds on faces do so at every update too
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    max_ground_slope: Option<f64>,
    /// Leave out steps, or faces, that touch these lines or polygons, in any vector format. May be repeated
    #[arg(long, value_name = "FILE")]
    avoid: Vec<PathBuf>,
    /// Leave out diagonal steps between two cells that are holes or impassable
    #[arg(long)]
    seal_diagonals: bool,
}

impl CostOptions {
    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        self.cost_table.iter().chain(&self.friction).chain(&self.avoid).map(PathBuf::as_path)
    }

    pub(super) fn apply<'a>(&self, mut builder: Builder<'a>) -> Builder<'a> {
        builder = self.cost_table.iter().fold(builder, Builder::cost_table);
        builder = self.friction.iter().fold(builder, Builder::friction);
        builder = self.avoid.iter().fold(builder, Builder::avoid);
        builder
            .max_slope(self.max_slope)
            .max_ground_slope(self.max_ground_slope)
            .seal_diagonals(self.seal_diagonals)
    }
}
