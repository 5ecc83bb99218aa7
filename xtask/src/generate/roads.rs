//! `cargo xtask gen roads`

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use oracles_io::output::OutputFile;
use xtask::country::country;
use xtask::dimacs::{self, number};
use xtask::roads;

#[derive(clap::Args)]
pub(crate) struct Town {
    /// Make many towns, joined by main roads, in which four nodes in five are shape points
    #[arg(long)]
    country: bool,
    /// About how many nodes it has
    #[arg(long, default_value_t = 10_000, value_parser = clap::value_parser!(u32).range(4..=50_000_000))]
    nodes: u32,
    /// The rows of NAME.pois.csv
    #[arg(long, default_value_t = 100)]
    pois: u32,
    /// The rows of NAME.trips.csv
    #[arg(long, default_value_t = 1000)]
    trips: u32,
    /// The same seed gives the same files
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// NAME.gr, beside which go NAME.co and the two tables
    #[arg(short, long)]
    output: PathBuf,
}

impl Town {
    pub(super) fn write(&self) -> Result<()> {
        let generate = if self.country { country } else { roads::town };
        let town = generate(self.nodes as usize, self.seed);
        dimacs::write(&town, &self.output)?;

        let pois = roads::nodes(&town, self.pois as usize, self.seed.wrapping_add(1))
            .into_iter()
            .enumerate();
        self.write_file(
            "pois.csv",
            "id,vertex",
            pois.map(|(id, node)| format!("p{id},{}", number(node))),
        )?;
        let trips = roads::trips(&town, self.trips as usize, self.seed.wrapping_add(2)).into_iter();
        self.write_file(
            "trips.csv",
            "from_vertex,to_vertex",
            trips.map(|(a, b)| format!("{},{}", number(a), number(b))),
        )
    }

    fn write_file(
        &self,
        extension: &str,
        header: &str,
        lines: impl Iterator<Item = String>,
    ) -> Result<()> {
        let mut file = OutputFile::create(self.output.with_extension(extension))?;
        [header.into()].into_iter().chain(lines).try_for_each(|line| writeln!(file, "{line}"))?;
        Ok(file.commit()?)
    }
}
