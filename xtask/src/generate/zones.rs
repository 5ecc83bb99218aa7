//! `cargo xtask gen zones`

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use graph::{Point2, Rect};
use xtask::zones::{self, Spread};

const AREA: Rect = Rect { min: Point2::new(0.0, 0.0), max: Point2::new(1e6, 1e6) };
const TOWNS: usize = 1000;

#[derive(clap::Args)]
pub(crate) struct Desert {
    /// How many zones there are
    #[arg(long, default_value_t = 10_000, value_parser = clap::value_parser!(u32).range(1..=50_000_000))]
    count: u32,
    /// Where they fall
    #[arg(long, value_enum, default_value_t = Spread::Gaussian)]
    spread: Spread,
    /// Write polygons of this many corners as GeoJSON, in place of discs as CSV
    #[arg(long, value_parser = clap::value_parser!(u16).range(3..))]
    corners: Option<u16>,
    /// The rows of NAME.pairs.csv
    #[arg(long, default_value_t = 100)]
    pairs: u32,
    /// The same seed gives the same files
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// NAME.csv or NAME.geojson, beside which goes NAME.pairs.csv
    #[arg(short, long)]
    output: PathBuf,
}

impl Desert {
    pub(super) fn write(&self) -> Result<()> {
        let towns = zones::points(AREA, TOWNS, self.seed.wrapping_add(1));
        let discs = zones::discs(&towns, self.count as usize, self.spread, self.seed);
        super::write_file(&self.output, |file| {
            let Some(corners) = self.corners else {
                writeln!(file, "id,x,y,radius")?;
                let mut rows = discs.iter().enumerate();
                return Ok(rows.try_for_each(|(id, disc)| {
                    writeln!(file, "z{id},{},{},{}", disc.centre.x, disc.centre.y, disc.radius)
                })?);
            };
            write!(file, r#"{{"type":"FeatureCollection","planar":true,"features":["#)?;
            for (id, zone) in zones::polygons(&discs, corners.into(), self.seed).iter().enumerate()
            {
                let ring = &zone.parts()[0][0];
                let ring: Vec<[f64; 2]> =
                    ring.iter().chain(&ring[..1]).map(|&at| at.into()).collect();
                let (comma, geometry) = (
                    if id == 0 { "" } else { "," },
                    format!(r#"{{"type":"Polygon","coordinates":[{ring:?}]}}"#),
                );
                writeln!(
                    file,
                    r#"{comma}{{"type":"Feature","properties":{{"id":"z{id}"}},"geometry":{geometry}}}"#
                )?;
            }
            Ok(writeln!(file, "]}}")?)
        })?;
        super::write_file(&self.output.with_extension("pairs.csv"), |file| {
            writeln!(file, "from_x,from_y,to_x,to_y")?;
            let ends = zones::points(AREA, 2 * self.pairs as usize, self.seed.wrapping_add(2));
            Ok(ends.chunks_exact(2).try_for_each(|it| {
                writeln!(file, "{},{},{},{}", it[0].x, it[0].y, it[1].x, it[1].y)
            })?)
        })
    }
}
