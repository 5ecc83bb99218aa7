//! One paper's experiments: `experiments PAPER FOLDER [--full]`, as `cargo xtask experiment` runs it.
//!
//! `papers` sweeps the parameters, `benches::reference` has the slow answers that each oracle is checked
//! against, and `output` writes the tables and the chart.

mod accuracy;
mod output;
mod papers;
mod results;
mod timing;

use std::path::Path;

use anyhow::Result;

use papers::Scale;

fn main() -> Result<()> {
    // Cargo adds `--bench`.
    let (flags, words): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|word| word.starts_with("--"));
    let [paper, folder] = &words[..] else {
        // A plain `cargo bench` comes here.
        eprintln!("the experiments are run by `cargo xtask experiment PAPER`");
        return Ok(());
    };
    let scale = if flags.iter().any(|flag| flag == "--full") { Scale::Full } else { Scale::Quick };
    let results = papers::run(paper, scale)?;
    output::write(&results, &Path::new(folder).join(paper))
}
