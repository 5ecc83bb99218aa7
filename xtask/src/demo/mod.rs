//! `cargo xtask demo`: each setting builds an oracle on generated data, asks it, and draws a map.

mod guides;
mod indoor;
mod roads;
mod terrain;
mod zones;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::builder::PossibleValuesParser;

/// Prints what it does, and writes its picture to the file that it is given.
type Demo = fn(&Path) -> Result<()>;

#[rustfmt::skip]
const SETTINGS: &[(&str, Demo)] = &[
    ("terrain", terrain::run),
    ("roads", roads::run),
    ("indoor", indoor::run),
    ("zones", zones::run),
];

#[derive(clap::Args)]
pub(crate) struct Command {
    /// The one setting to show [default: all]
    #[arg(value_parser = PossibleValuesParser::new(SETTINGS.iter().map(|setting| setting.0)))]
    setting: Option<String>,
    /// Draw the pictures of the manual's guides instead
    #[arg(long, conflicts_with = "setting")]
    guides: bool,
    /// The folder for the pictures [default: target/demo, or docs/images with --guides]
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
}

impl Command {
    pub(crate) fn run(self) -> Result<()> {
        let (demos, usual_folder) =
            if self.guides { (guides::PICTURES, "docs/images") } else { (SETTINGS, "target/demo") };
        let folder = self.output.unwrap_or_else(|| crate::shell::workspace().join(usual_folder));
        fs::create_dir_all(&folder).with_context(|| folder.display().to_string())?;
        for (name, demo) in demos {
            if self.setting.as_ref().is_none_or(|chosen| chosen == name) {
                let picture = folder.join(format!("{name}.svg"));
                demo(&picture)?;
                println!("  The map is in {}", picture.display());
            }
        }
        Ok(())
    }
}
