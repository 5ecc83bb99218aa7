//! `cargo xtask gen campus`

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use oracles_io::output::OutputFile;
use xtask::campus;

const CATEGORIES: [&str; 6] = ["cafe", "printer", "toilet", "atm", "water", "locker"];

#[derive(clap::Args)]
pub(crate) struct Campus {
    /// About how many doors it has
    #[arg(long, default_value_t = 83_000, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    doors: u32,
    /// The rows of NAME.objects.csv
    #[arg(long, default_value_t = 360)]
    objects: u32,
    /// The same seed gives the same files
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// NAME.geojson
    #[arg(short, long)]
    output: PathBuf,
}

impl Campus {
    pub(super) fn write(&self) -> Result<()> {
        let venue = campus::campus(self.doors as usize, self.seed);
        let mut plan = OutputFile::create(&self.output)?;
        oracles_io::venue::write(&venue, &[], &mut plan)?;

        let mut table = OutputFile::create(self.output.with_extension("objects.csv"))?;
        writeln!(table, "id,x,y,level,category")?;
        for (id, spot) in
            campus::spots(&venue, self.objects as usize, self.seed).into_iter().enumerate()
        {
            let (at, level) = (spot.position(), venue.rooms()[spot.room().index()].level);
            writeln!(
                table,
                "o{id},{},{},{level},{}",
                at.x,
                at.y,
                CATEGORIES[id % CATEGORIES.len()]
            )?;
        }
        Ok(plan.commit().and_then(|()| table.commit())?)
    }
}
