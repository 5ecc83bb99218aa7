//! Where results go: standard output, or a file that appears only when it is complete.

use std::fmt;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

use oracles_index::Index;
use oracles_io::output::OutputFile;
use oracles_io::results::RouteWriter;

use crate::BadUsage;
use crate::console::warn;
use crate::settings::Settings;

/// A distance as a CSV cell, which is empty if there is none.
pub(crate) struct DistanceCell(pub(crate) Option<f64>);

impl fmt::Display for DistanceCell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map_or(Ok(()), |distance| distance.fmt(formatter))
    }
}

/// The format of routes.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum RouteFormat {
    Geojson,
    /// Tracks, in WGS84
    Gpx,
}

impl RouteFormat {
    /// That which the name of an output asks for.
    pub(crate) fn of(path: Option<&Path>) -> Self {
        let extension = path.and_then(Path::extension).unwrap_or_default();
        if extension.eq_ignore_ascii_case("gpx") { Self::Gpx } else { Self::Geojson }
    }

    /// Starts a file of the routes of `index`.
    pub(crate) fn writer<W: Write>(
        self,
        output: W,
        index: &Index,
        settings: &Settings,
    ) -> anyhow::Result<RouteWriter<W>> {
        let system = settings.output_system(index.output_system())?;
        if system.crs().is_none() && index.names_its_system() {
            warn(
                "the input's coordinate system has no definition, so the output states none; \
                  build with --crs, or assign it in your GIS program",
            );
        }
        let writer = match self {
            Self::Geojson => RouteWriter::geojson(output, system)?,
            Self::Gpx => RouteWriter::gpx(output, system)?,
        };
        // Indoors the third coordinate is a level, which GPX would call an elevation.
        let is_level = self == Self::Gpx && index.access().is_some();
        Ok(if index.coordinates().has_heights && !is_level {
            writer
        } else {
            writer.without_heights()
        })
    }
}

/// Closes a file of routes, and says why its positions may be off.
pub(crate) fn finish_routes(writer: RouteWriter<impl Write>) -> io::Result<()> {
    writer.system().warning().into_iter().for_each(warn);
    writer.finish()
}

/// Holds everything until it is flushed, so that an error never leaves half a line.
pub(crate) struct Output {
    pending: Vec<u8>,
    file: Option<OutputFile>,
}

impl Output {
    /// Standard output, unless there is a `path` other than `-`.
    pub(crate) fn open(path: Option<&Path>, inputs: &[Option<&Path>]) -> anyhow::Result<Self> {
        let path = path.filter(|&path| path != Path::new("-"));
        path.map(|path| refuse_to_replace(path, inputs)).transpose()?;
        Ok(Self { pending: Vec::new(), file: path.map(OutputFile::create).transpose()? })
    }

    pub(crate) fn finish(mut self) -> anyhow::Result<()> {
        self.flush()?;
        Ok(self.file.map_or(Ok(()), OutputFile::commit)?)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.file {
            Some(file) => file
                .write_all(&self.pending)
                .map_err(|cause| io::Error::new(cause.kind(), file.error(cause)))?,
            None => {
                io::stdout().write_all(&self.pending).and_then(|()| io::stdout().flush()).map_err(
                    |cause| io::Error::new(cause.kind(), format!("standard output: {cause}")),
                )?
            }
        }
        self.pending.clear();
        Ok(())
    }
}

/// An index that cannot be written should fail now, not after long work.
pub(crate) fn check_index_output(path: &Path, inputs: &[Option<&Path>]) -> anyhow::Result<()> {
    anyhow::ensure!(path != Path::new("-"), BadUsage("an index needs a file; - is none".into()));
    refuse_to_replace(path, inputs)?;
    Ok(OutputFile::create(path).map(drop)?)
}

/// Refuses an output file that is one of the inputs.
pub(crate) fn refuse_to_replace(output: &Path, inputs: &[Option<&Path>]) -> Result<(), BadUsage> {
    let Ok(target) = fs::canonicalize(output) else { return Ok(()) };
    if inputs.iter().flatten().any(|input| fs::canonicalize(input).is_ok_and(|at| at == target)) {
        return Err(BadUsage(format!("{} is an input; give -o another name", output.display())));
    }
    Ok(())
}
