use std::path::PathBuf;

use anyhow::{Context, Result};
use vip_tree::{DoorId, VenueError, VipTree};

use crate::kinds::Facts;
use crate::settings::Settings;

/// The arguments of `oracles update` that only venues take.
#[derive(clap::Args, Default, PartialEq)]
pub(in crate::kinds) struct DoorChanges {
    /// Doors to remove for good, with their links
    #[arg(long, value_name = "IDS", allow_hyphen_values = true)]
    remove_door: Vec<String>,
    /// A GeoJSON file of doors to add
    #[arg(long, value_name = "FILE")]
    pub add_doors: Option<PathBuf>,
    /// Doors to close, with commas between them
    #[arg(long, value_name = "IDS", allow_hyphen_values = true)]
    close_door: Vec<String>,
    /// Doors to open again
    #[arg(long, value_name = "IDS", allow_hyphen_values = true)]
    open_door: Vec<String>,
}

type Change = fn(&mut VipTree, DoorId) -> Result<(), VenueError>;

impl DoorChanges {
    /// In the order of the fields.
    pub(super) fn apply(&self, tree: &mut VipTree, settings: &Settings) -> Result<Facts> {
        let mut counts =
            vec![("doors removed", change(tree, &self.remove_door, VipTree::remove_door)?)];
        if let Some(path) = &self.add_doors {
            let doors = oracles_io::venue::read_doors(settings.open_text(path)?)?;
            counts.push(("doors added", doors.len()));
            let added = doors.into_iter().try_for_each(|door| tree.add_door(door).map(drop));
            added.with_context(|| path.display().to_string())?;
        }
        counts.push(("doors closed", change(tree, &self.close_door, VipTree::close_door)?));
        counts.push(("doors opened", change(tree, &self.open_door, VipTree::open_door)?));
        Ok(counts
            .into_iter()
            .filter(|count| count.1 > 0)
            .map(|(name, count)| (name, count.to_string()))
            .collect())
    }
}

fn change(tree: &mut VipTree, typed: &[String], change: Change) -> Result<usize> {
    let venue = tree.venue();
    // An id wins, even if it has a comma.
    let names = typed.iter().flat_map(|list| {
        list.splitn(if venue.door_named(list).is_some() { 1 } else { usize::MAX }, ',')
    });
    let find = |name: &str| {
        venue.door_named(name.trim()).with_context(|| format!("no door has the id {name:?}"))
    };
    let doors: std::collections::BTreeSet<DoorId> = names.map(find).collect::<Result<_>>()?;
    doors.iter().try_for_each(|&door| change(tree, door))?;
    Ok(doors.len())
}
