//! The arguments of `build` that price a surface's steps, or leave some out.

use oracles_index::Builder;

#[derive(clap::Args)]
#[command(next_help_heading = "Costs on a surface")]
pub(super) struct CostOptions {
    /// Leave out steps that are steeper than this, up or down
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    max_slope: Option<f64>,
    /// Leave out ground that is steeper than this, even along its contours
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    max_ground_slope: Option<f64>,
    /// Leave out diagonal steps between two cells that are holes or impassable
    #[arg(long)]
    seal_diagonals: bool,
}

impl CostOptions {
    pub(super) fn apply<'a>(&self, builder: Builder<'a>) -> Builder<'a> {
        builder
            .max_slope(self.max_slope)
            .max_ground_slope(self.max_ground_slope)
            .seal_diagonals(self.seal_diagonals)
    }
}
