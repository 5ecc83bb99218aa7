//! The table of positions that GMNS and OSMnx keep beside a table of edges.

use std::path::{Path, PathBuf};

use graph::Units;

use super::list::EdgeList;
use crate::Error;
use crate::features::System;
use crate::places::{self, Role, SiteColumns};
use crate::roads::Source;
use crate::roads::format::text;
use crate::table::{Header, Table};

const NUMBER: &[&str] = &["node_id", "osmid", "node", "vertex", "vertex_id", "id"];

/// Gives `list` the positions in the table beside the file, and says whether there are any. The
/// edges may well do without them, so a fault is only a warning.
pub(super) fn read_beside(source: &Source<'_>, list: &mut EdgeList) -> bool {
    let Some(path) = beside(source.path) else { return false };
    let mut placed = EdgeList::new(System { units: list.units, crs: list.crs.clone() });
    match read(&path, source, &mut placed) {
        Ok(()) => *list = placed,
        Err(fault) => source.warn(format_args!("the positions beside it are not used: {fault}")),
    }
    !list.positions.is_empty()
}

/// `node.csv` for `link.csv`, `town_nodes.csv` for `town_edges.csv`, and so on.
fn beside(path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?.to_str()?;
    let words = [("link", "node"), ("edge", "node"), ("Link", "Node"), ("Edge", "Node")];
    let mut paths = words.into_iter().filter_map(|(edge, node)| {
        let (before, after) = name.rsplit_once(edge)?;
        Some(path.with_file_name([before, node, after].concat()))
    });
    paths.find(|path| path.is_file())
}

fn read(path: &Path, edges: &Source<'_>, list: &mut EdgeList) -> Result<(), Error> {
    let options = edges.options;
    let source = Source::new(path, options, options.dialect, options.max_memory)?;
    let accepts = |header: &Header| header.has(NUMBER) && Role::ONLY.has_location(header);
    let mut table = Table::new(text(&source)?, "node_id,x_coord,y_coord", accepts)?;
    let number = table.require(NUMBER)?;
    let site = SiteColumns::find(&table, Role::ONLY, places::Options::default())?;
    if site.is_lon_lat() && options.units.is_none() && !list.units.is_some_and(Units::is_lon_lat) {
        *list = EdgeList::new(System { units: Some(Units::LON_LAT), crs: None });
    }
    while let Some(row) = table.next_row()? {
        let Some(position) = site.position(row)? else { continue };
        let point = list.point_of(&position);
        list.check_point(point).map_err(|why| row.invalid(why))?;
        list.place(row.vertex(number)?, point).map_err(|why| row.invalid(why))?;
        source.afford(list.positions.len() as u64, "nodes", 80)?;
    }
    Ok(())
}
