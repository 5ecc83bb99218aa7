//! Where results go: standard output, or a file that appears only when it is complete.

use std::fmt;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

use oracles_index::Index;
use oracles_io::output::OutputFile;
use oracles_io::results::RouteWriter;

use crate::BadUsage;

/// A distance as a CSV cell, which is empty if there is none.
pub(crate) struct DistanceCell(pub(crate) Option<f64>);

impl fmt::Display for DistanceCell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map_or(Ok(()), |distance| distance.fmt(formatter))
    }
}

/// Opens a GeoJSON collection for the routes of `index`.
pub(crate) fn route_writer<W: Write>(output: W, index: &Index) -> io::Result<RouteWriter<W>> {
    let system = index.coordinates();
    let writer = RouteWriter::new(output, system.is_lon_lat, system.epsg)?;
    Ok(if system.has_heights { writer } else { writer.without_heights() })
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
