//! Generated roads as files in the DIMACS format.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use graph::{NodeId, RoadNetwork};
use oracles_io::output::OutputFile;

/// What the format calls a node.
pub fn number(node: NodeId) -> u32 {
    node.get() + 1
}

/// Writes the arcs to `name` with the extension `gr`, and the positions, which must be in metres, with `co`.
///
/// # Errors
/// A file cannot be written.
pub fn write(roads: &RoadNetwork, name: &Path) -> Result<()> {
    let graph = roads.graph();
    let mut arcs = OutputFile::create(name.with_extension("gr"))?;
    writeln!(arcs, "p sp {} {}", graph.node_count(), graph.arc_count())?;
    for (from, to, length) in graph.arcs() {
        writeln!(arcs, "a {} {} {length}", number(from), number(to))?;
    }
    arcs.commit()?;

    let mut positions = OutputFile::create(name.with_extension("co"))?;
    writeln!(positions, "p aux sp co {}", graph.node_count())?;
    for (node, at) in (1..).zip(roads.positions().unwrap_or_default()) {
        // The format's unit is a millionth of a degree, and this puts the roads on the equator.
        writeln!(positions, "v {node} {} {}", 9.0 * at.x + 2e7, 9.0 * at.y)?;
    }
    Ok(positions.commit()?)
}
