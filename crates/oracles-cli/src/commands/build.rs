use clap::builder::{PossibleValue, PossibleValuesParser};
use oracles_io::output::OutputFile;

use crate::console::Stats;
use crate::kinds::{self, KINDS, Recipe};
use crate::output::refuse_to_replace;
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
        KINDS.iter().map(|kind| PossibleValue::new(kind.name).help(kind.about)),
    )
}

impl Build {
    pub(super) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        let (kind, recipe) = (kinds::named(&self.kind)?, &self.recipe);
        recipe.check(kind)?;
        refuse_to_replace(&recipe.output, &recipe.inputs())?;
        // An output that cannot be written should fail now, not after a long build.
        drop(OutputFile::create(&recipe.output)?);
        (kind.build)(recipe, settings)
    }
}
