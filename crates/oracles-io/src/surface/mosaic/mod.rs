//! Several rasters on one grid, read as one.
//!
//! Each tile is opened twice: first for its place and its coordinate system, and again when the
//! mosaic's rows reach it. Its rows go straight into the one grid, and it is dropped after its last.

mod layout;
mod rows;
mod system;
mod tile;

use std::collections::BTreeMap;
use std::path::Path;

use self::layout::Placed;
use self::rows::Rows;
use self::system::System;
use self::tile::{Tile, open};
use super::encoding::Encoding;
use super::raster::Raster;
use super::{Source, SurfaceFile, inputs};
use crate::Error;

/// Reads two or more `sources`, which messages call `name` as a whole.
pub(super) fn read(name: &Path, sources: &[Source]) -> Result<SurfaceFile, Error> {
    let mut tiles = Vec::new();
    let mut systems = Vec::new();
    for source in sources {
        let Raster { layout, declared, .. } = open(source)?;
        tiles.push(Tile { source, layout });
        systems.push(System::of(source, declared)?);
    }
    let leader = system::reconcile(sources, &systems)?;
    let (layout, placed) = layout::arrange(&tiles, systems[leader].full_turn())?;
    refuse_layers(sources, &placed)?;

    let whole = sources[leader].renamed(name);
    let mut rows = Rows::new(sources, &placed, layout.columns());
    let raster = Raster {
        layout,
        declared: open(&sources[leader])?.declared,
        // The tiles have been decoded, and their holes are NaN.
        encoding: Encoding::plain(Some(f64::NAN)),
        rows: Box::new(|row, values| rows.read(row, values)),
    };
    let mut surface = raster.read(&whole)?;
    rows.warn(&whole);
    surface.warnings.extend(whole.take_warnings());
    surface.warnings.extend(condensed_warnings(sources));
    Ok(surface)
}

/// A zip's rasters of the very same cells are no tiles, but heights and, say, their quality.
fn refuse_layers(sources: &[Source], placed: &[Placed]) -> Result<(), Error> {
    let mut seen = BTreeMap::new();
    for (source, place) in sources.iter().zip(placed) {
        let Some((archive, _)) = inputs::split_at_archive(source.path) else { continue };
        if let Some(earlier) = seen.insert((archive, place), source.path) {
            return Err(Error::Unsupported {
                file: archive.into(),
                reason: format!(
                    "it has several rasters of the same cells; give the one that is meant, as {} \
                     or {}",
                    earlier.display(),
                    source.path.display()
                ),
            });
        }
    }
    Ok(())
}

/// What hundreds of tiles have in common is said once.
fn condensed_warnings(sources: &[Source]) -> Vec<String> {
    let mut by_reason: BTreeMap<String, (&Path, usize)> = BTreeMap::new();
    for source in sources {
        let name = format!("{}: ", source.path.display());
        for warning in source.take_warnings() {
            let reason = warning.strip_prefix(&name).unwrap_or(&warning);
            by_reason.entry(reason.into()).or_insert((source.path, 0)).1 += 1;
        }
    }
    let condense = |(reason, (first, count)): (String, (&Path, usize))| match count {
        1 => format!("{}: {reason}", first.display()),
        _ => format!("{} and {} more: {reason}", first.display(), count - 1),
    };
    by_reason.into_iter().map(condense).collect()
}
