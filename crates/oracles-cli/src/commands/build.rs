use anyhow::Context;
use clap::builder::{PossibleValue, PossibleValuesParser};

use super::update::check_index_output;
use crate::console::Stats;
use crate::kinds::{self, KINDS, Recipe};
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Build {
    /// The kind of index
    #[arg(value_parser = kind_names())]
    kind: String,
    #[command(flatten)]
    recipe: Recipe,
}

fn kind_names() -> PossibleValuesParser {
    PossibleValuesParser::new(
        KINDS
            .iter()
            .filter(|kind| kind.build.is_some())
            .map(|kind| PossibleValue::new(kind.name).help(kind.about)),
    )
}

impl Build {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let (kind, recipe) = (kinds::named(&self.kind)?, &self.recipe);
        recipe.check(kind)?;
        check_index_output(&recipe.output, &recipe.inputs())?;
        kind.build.context("this kind is not built from files")?(recipe, settings)
    }
}
