use std::path::PathBuf;

use anyhow::{Result, bail};
use graph::{HeightGrid, Space, TriangleMesh};
use oracles_io::surface;
use xtask::{maze, terrain};

use crate::Dataset;

/// An elevation model of 680,000 points, 30 m apart.
pub const MOUNTAINS: Dataset<HeightGrid> = Dataset {
    real_name: "mackay.tif",
    files: &["data/terrain/mackay.tif"],
    read: read_grid,
    generated_name: "generated mountains",
    generate: || terrain::fractal(738, 919, 30.0, 1),
};

/// A mesh of 100,000 faces.
pub const MESH: Dataset<Space> = Dataset {
    real_name: "EP_50373.off",
    files: &["data/terrain/EP_50373.off"],
    read: |files| Ok(surface::read(&files[0], &Default::default())?.space),
    generated_name: "a generated mesh of 100,000 faces",
    generate: || TriangleMesh::from_grid(&terrain::fractal(225, 225, 30.0, 2)).unwrap().into(),
};

/// A flat maze of 500 by 500 cells.
pub const MAZE: Dataset<HeightGrid> = Dataset {
    real_name: "maze.tif",
    files: &["expected/hard_terrain/maze.tif"],
    read: read_grid,
    generated_name: "a generated maze",
    generate: || maze::maze(50, 1),
};

/// Steep hills of 500 by 500 cells.
pub const HILLS: Dataset<HeightGrid> = Dataset {
    real_name: "hills.tif",
    files: &["expected/hard_terrain/hills.tif"],
    read: read_grid,
    generated_name: "generated steep hills",
    generate: || terrain::steep_hills(500, 1),
};

fn read_grid(files: &[PathBuf]) -> Result<HeightGrid> {
    match surface::read(&files[0], &Default::default())?.space {
        Space::Grid(grid) => Ok(grid),
        _ => bail!("{} is not a raster", files[0].display()),
    }
}
