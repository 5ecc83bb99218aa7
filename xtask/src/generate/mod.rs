//! `cargo xtask gen`

mod campus;
mod raster;
mod roads;
mod zones;

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, Subcommand, value_parser};
use graph::{Place, Space};
use oracles_io::output::OutputFile;
use oracles_io::surface::{self, Options, SurfaceFile};
use xtask::{places, terrain};

/// Well within what a grid can number.
const MOST_CELLS: f64 = 1e9;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Fractal mountains, in metres
    Terrain {
        /// Cells from west to east
        #[arg(long, default_value_t = 1000, value_parser = value_parser!(u32).range(1..=1 << 24))]
        columns: u32,
        /// Cells from north to south
        #[arg(long, default_value_t = 1000, value_parser = value_parser!(u32).range(1..=1 << 24))]
        rows: u32,
        /// The size of a cell, in metres
        #[arg(long, default_value_t = 30.0)]
        spacing: f64,
        /// The same seed gives the same file
        #[arg(long, default_value_t = 1)]
        seed: u64,
        /// A .tif or .asc file
        #[arg(short, long)]
        output: PathBuf,
    },
    /// A raster with finer or coarser cells
    Resample {
        /// A raster, or points on a grid
        surface: PathBuf,
        /// About how many cells with data the result has
        #[arg(long, value_parser = value_parser!(u32).range(100..))]
        points: u32,
        /// A .tif or .asc file
        #[arg(short, long)]
        output: PathBuf,
    },
    /// A town or a country in the DIMACS format, with POIs and trips
    Roads(roads::Town),
    /// Buildings as venue GeoJSON, with objects
    Campus(campus::Campus),
    /// Safe zones that cover 0.8% of a square of 1,000 km, with pairs of places
    Zones(zones::Desert),
    /// Points of interest on a surface, as `id,x,y`
    Pois(Sample),
    /// Pairs of places on a surface, as `from_x,from_y,to_x,to_y`
    Pairs {
        #[command(flatten)]
        sample: Sample,
        /// Write `from_id,to_id` instead, among this many POIs as `gen pois` names them
        #[arg(long, value_name = "POIS", value_parser = value_parser!(u32).range(1..))]
        among: Option<u32>,
    },
}

#[derive(Args)]
pub(crate) struct Sample {
    /// Any surface that `oracles` reads
    surface: PathBuf,
    /// The number of rows
    #[arg(long, default_value_t = 500)]
    count: u32,
    /// Gather the places in clusters
    #[arg(long)]
    clustered: bool,
    /// The same seed gives the same file
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// A .csv file
    #[arg(short, long)]
    output: PathBuf,
}

impl Command {
    pub(crate) fn run(self) -> Result<()> {
        match self {
            Self::Terrain { columns, rows, spacing, seed, output } => {
                ensure!((1e-6..=1e6).contains(&spacing), "--spacing must be from 1e-6 to 1e6");
                check_size(f64::from(columns) * f64::from(rows))?;
                let grid = terrain::fractal(columns as usize, rows as usize, spacing, seed);
                raster::write(&output, &grid, None)
            }
            Self::Resample { surface, points, output } => resample(&surface, points, &output),
            Self::Roads(town) => town.write(),
            Self::Campus(campus) => campus.write(),
            Self::Zones(desert) => desert.write(),
            Self::Pois(sample) => sample.write_pois(),
            Self::Pairs { sample, among: None } => sample.write_pairs(),
            Self::Pairs { sample, among: Some(pois) } => sample.write_poi_pairs(pois),
        }
    }
}

fn resample(input: &Path, points: u32, output: &Path) -> Result<()> {
    let SurfaceFile { space: Space::Grid(grid), coordinates, .. } = open(input)? else {
        bail!("{}: only a raster, or points on a grid, can be resampled", input.display());
    };
    let cells = grid.layout().columns() * grid.layout().rows();
    check_size(f64::from(points) * cells as f64 / grid.node_count() as f64)?;
    raster::write(output, &terrain::resample(&grid, points as usize), Some(&coordinates))
}

fn check_size(cells: f64) -> Result<()> {
    ensure!(cells <= MOST_CELLS, "{cells:.0} cells are too many; the limit is {MOST_CELLS}");
    Ok(())
}

impl Sample {
    fn write_pois(&self) -> Result<()> {
        let space = open(&self.surface)?.space;
        let places = self.draw(&space, self.count as usize);
        let row = |(index, &place)| format!("p{index},{}", cells(&space, place));
        self.write("id,x,y", places.iter().enumerate().map(row))
    }

    fn write_pairs(&self) -> Result<()> {
        let space = open(&self.surface)?.space;
        let places = self.draw(&space, 2 * self.count as usize);
        let row = |ends: &[Place]| format!("{},{}", cells(&space, ends[0]), cells(&space, ends[1]));
        self.write("from_x,from_y,to_x,to_y", places.chunks_exact(2).map(row))
    }

    fn write_poi_pairs(&self, pois: u32) -> Result<()> {
        use rand::{RngExt, SeedableRng};
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(self.seed);
        let mut poi = || random.random_range(0..pois);
        self.write("from_id,to_id", (0..self.count).map(|_| format!("p{},p{}", poi(), poi())))
    }

    fn draw(&self, space: &Space, count: usize) -> Vec<Place> {
        let spread = if self.clustered { places::clustered } else { places::uniform };
        spread(space, count, self.seed)
    }

    fn write(&self, header: &str, mut rows: impl Iterator<Item = String>) -> Result<()> {
        write_file(&self.output, |file| {
            writeln!(file, "{header}")?;
            Ok(rows.try_for_each(|row| writeln!(file, "{row}"))?)
        })
    }
}

fn cells(space: &Space, place: Place) -> String {
    let position = space.position(place).expect("a surface's places have positions");
    format!("{},{}", position.x, position.y)
}

fn open(path: &Path) -> Result<SurfaceFile> {
    let surface = surface::read(path, &Options::default())?;
    surface.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    Ok(surface)
}

fn write_file(path: &Path, fill: impl FnOnce(&mut OutputFile) -> Result<()>) -> Result<()> {
    let mut file = OutputFile::create(path)?;
    fill(&mut file).with_context(|| format!("cannot write {}", path.display()))?;
    Ok(file.commit()?)
}
